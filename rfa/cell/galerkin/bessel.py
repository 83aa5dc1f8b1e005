"""Bessel functions of many orders at once, by recurrence: far quicker than one call an order."""

import numpy as np
from scipy import special

from rfa.base.arrays import Floats

_SMALLEST = 1e-7  # keeps the highest order clear of underflow
_FEW = 2  # arguments, which do not repay a recurrence


def bessel_j(count: int, x: Floats) -> Floats:
    """Return J_0 to J_(count - 1) at real x: (count, *x.shape)."""
    magnitude = np.maximum(np.abs(x), _SMALLEST).ravel()
    if x.size <= _FEW:
        values = np.asarray(special.jv(np.arange(count)[:, None], magnitude))
    else:
        values = _by_recurrence(count, 0.0, magnitude, special.j0(magnitude), special.j1(magnitude))
    values[1::2] *= np.where(x.ravel() < 0, -1.0, 1.0)
    return values.reshape(count, *x.shape)


def spherical_j(count: int, x: Floats) -> Floats:
    """Return the spherical j_0 to j_(count - 1) at x > 0: (count, len(x))."""
    x = np.maximum(x, _SMALLEST)
    scale = np.sqrt(2 * x / np.pi)  # J_(n + 1/2) over j_n
    zeroth = np.sin(x) / x
    return _by_recurrence(count, 0.5, x, scale * zeroth, scale * (zeroth - np.cos(x)) / x) / scale


def _by_recurrence(count: int, lowest: float, x: Floats, first: Floats, second: Floats) -> Floats:
    """Go up in order where x exceeds it, and down where it does not: each way is stable only there."""
    rows = max(count, 2)
    values = np.empty((rows, len(x)))
    values[0], values[1] = first, second
    inverse = 2 / np.maximum(x, 1.0)
    for order in range(1, rows - 1):
        values[order + 1] = (order + lowest) * inverse * values[order] - values[order - 1]

    small = np.flatnonzero(x < rows)
    inverse = 2 / x[small]
    falling = np.empty((rows, len(small)))
    falling[-1] = special.jv(rows - 1 + lowest, x[small])
    falling[-2] = special.jv(rows - 2 + lowest, x[small])
    for order in range(rows - 2, 0, -1):
        falling[order - 1] = (order + lowest) * inverse * falling[order] - falling[order + 1]
    values[:, small] = falling
    return values[:count]
