"""The co-polar peak of a field, quickly, and smoothly in the field."""

import math

import numpy as np

from rfa.analysis.aperture_field import ApertureField
from rfa.antenna.radiation.radiator import Radiator
from rfa.base.arrays import Complexes, Floats

_SAMPLES_A_LOBE = 3
_CLOSE_STEPS = np.linspace(-1, 1, 25)  # in lobes


def peak_uv(field: ApertureField) -> Floats:
    """Return (2,), to a fraction of the beam's width."""
    u, v = (np.linspace(-1, 1, 2 * math.ceil(_SAMPLES_A_LOBE / lobe) + 1) for lobe in field.lobe_uv)
    gain = field.gain_on_grid(u, v)[0]
    row, column = np.unravel_index(gain.argmax(), gain.shape)
    return np.array([u[row], v[column]])


def peak_gains(radiator: Radiator, sources: Complexes, near_uv: Floats, lobe_uv: Floats) -> Floats:
    """Return (B,): the highest gain of (B, K, n) sources, within a lobe of a direction."""
    u, v = near_uv[:, None] + lobe_uv[:, None] * _CLOSE_STEPS
    gains = np.abs(radiator.on_grid(sources, u, v)[:, 0]) ** 2
    return np.array([_summit(np.log(gain + 1e-300)) for gain in gains])


def _summit(log_gain: Floats) -> float:
    """Return the gain at the top of a parabola along each axis through the highest node."""
    row, column = np.unravel_index(log_gain.argmax(), log_gain.shape)
    top = log_gain[row, column]
    for line, middle in ((log_gain[:, column], row), (log_gain[row], column)):
        if 0 < middle < len(line) - 1:
            before, here, after = line[middle - 1 : middle + 2]
            top += (after - before) ** 2 / (8 * max(2 * here - before - after, 1e-12))
    return float(np.exp(top))
