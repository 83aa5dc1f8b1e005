"""A source as openEMS can drive it. Its signals are real, so a circular polarization is two runs, added afterwards."""

from typing import Any

import numpy as np

from rfa.antenna.sources.equivalent import EquivalentArray, equivalent_array, radiated_power
from rfa.base.arrays import Complexes, Floats
from rfa.base.codes.export import FEED_APPROXIMATED
from rfa.base.diagnostics import Diagnostic
from rfa.formats.solvers.model import Feed, PlaneWave

_ROUGH_ERROR = 0.1
_ELLIPTICAL = 0.05  # the minor axis of the polarization, for a major one of about 1


def wave_source(wave: PlaneWave) -> dict[str, Any]:
    is_linear = not wave.drive.imag.any()
    parts = [(1 + 0j, wave.drive.real @ wave.axes)] if is_linear else zip(wave.drive.tolist(), wave.axes, strict=True)
    return {"direction": wave.direction, "runs": [{"weight": weight, "field": field} for weight, field in parts]}


def feed_source(feed: Feed) -> tuple[dict[str, Any], tuple[Diagnostic, ...]]:
    array = equivalent_array(feed.model, feed.design_ghz, feed.drive)
    total = array.moments.sum(axis=0)
    is_linear = abs((total[0] * total[1].conj()).imag) < _ELLIPTICAL * (np.abs(total) ** 2).sum()
    parts = [array.moments] if is_linear else [array.moments * kept for kept in np.eye(2)]
    runs = [_delayed(part, feed.design_ghz) for part in parts]
    # The array has the feed's own level at the design frequency, and keeps that share of its power at the others.
    design_power = radiated_power(array, array.moments, feed.design_ghz) * 10 ** (-feed.loss_db / 10)
    powers = []
    for ghz in feed.ghz:
        moments = sum(weight * levels * np.exp(-2j * np.pi * ghz * delays_ns) for weight, levels, delays_ns in runs)
        powers.append(round(radiated_power(array, np.asarray(moments), ghz) / design_power, 6))
    source = {
        "direction": feed.axes[2],
        "spread": array.spread_mm,
        "power": powers,
        "runs": [
            {"weight": weight, "sources": _sources(feed, array, levels, delays)} for weight, levels, delays in runs
        ],
    }
    if array.error <= _ROUGH_ERROR:
        return source, ()
    message = f"the sources that stand for the feed differ from its pattern by {100 * array.error:.0f} % rms"
    return source, (FEED_APPROXIMATED(message, "the HFSS and CST models take the pattern itself", key="feed"),)


def _delayed(moments: Complexes, ghz: float) -> tuple[complex, Floats, Floats]:
    """Return a common phase, and (S, 2) signed levels and delays in ns that make the moments at this frequency."""
    strongest = moments.ravel()[np.abs(moments).argmax()]
    weight = complex(strongest / abs(strongest))
    turned = moments / weight
    signs = np.where(turned.real < 0, -1.0, 1.0)
    lag_turns = 0.25 - np.angle(turned * signs) / (2 * np.pi)  # from 0 to a half
    return 1j * weight, signs * np.abs(moments), lag_turns / ghz


def _sources(feed: Feed, array: EquivalentArray, levels: Floats, delays_ns: Floats) -> list[tuple[Any, ...]]:
    """Return each source's place and moment in the board's axes, and its delay."""
    places_mm = (feed.position_mm + array.points_mm @ feed.axes).round(4)
    return [
        (places_mm[index], (levels[index, axis] * feed.axes[axis]).round(6), round(float(delays_ns[index, axis]), 9))
        for index, axis in np.argwhere(levels != 0).tolist()
    ]
