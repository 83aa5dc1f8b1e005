"""The stretch of a design curve that gives a full turn and holds it best over the band (thesis 4.5.4)."""

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.cell.merit import phase_difference_rad, relative_difference_rad, sensitivity, spurious

_SPARE_RAD = np.radians(4)  # over a turn, for what interpolation misses
_FLAT_TAIL_RAD = np.radians(1)
_RESONANCE_COST_RAD = np.radians(1000)  # if every angle and frequency met one at every size
_SPREAD = 0.004  # of the period: with no band, the cost is the phase that this change of size moves


def useful_range(size_mm: Floats, co_polar: Complexes, phase_rad: Floats, design_index: int, period_mm: float) -> slice:
    """Return the sizes to use. `co_polar` is (F, T, P, S), and `phase_rad` (T, P, S) at the design frequency.

    The turn must be whole at every angle that has one. If the element has no full turn, all of it is used.
    """
    curves = phase_rad.reshape(-1, len(size_mm))
    wanted_rad = np.minimum(2 * np.pi + _SPARE_RAD, np.abs(curves[:, -1] - curves[:, 0]) - _FLAT_TAIL_RAD)
    middle = co_polar.shape[1] // 2
    drift_rad = phase_difference_rad(co_polar[:, 0, 0], design_index)
    steepness = sensitivity(size_mm, phase_rad[middle, 0])
    resonant = spurious(co_polar[:, 1:], co_polar[:, :1]).mean(axis=(0, 1, 2))

    best, least_cost = slice(0, len(size_mm)), np.inf
    for first in range(len(size_mm) - 1):
        spanned = (np.abs(curves[:, first:] - curves[:, first : first + 1]) >= wanted_rad[:, None]).all(axis=0)
        if not spanned[1:].any():
            break
        window = slice(first, first + 2 + int(np.argmax(spanned[1:])))
        banded = len(co_polar) > 1
        cost = (
            relative_difference_rad(drift_rad[:, window]) if banded else steepness[window].max() * _SPREAD * period_mm
        )
        cost += _RESONANCE_COST_RAD * resonant[window].mean()
        if cost < least_cost:
            best, least_cost = window, cost
    return best
