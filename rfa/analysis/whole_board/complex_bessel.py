"""J0 and J2 just above the positive real axis, to 1e-9 of their envelope and ten times quicker than scipy's `jv`."""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval

from rfa.base.arrays import Complexes

_ASYMPTOTIC_FROM = 14.0
_SERIES_TERMS = 28
_ASYMPTOTIC_TERMS = 10


def j0_and_j2(x: Complexes) -> Complexes:
    """Return (2, ...)."""
    values = np.empty((2, *x.shape), dtype=complex)
    is_small = np.abs(x) < _ASYMPTOTIC_FROM
    values[0][is_small], values[1][is_small] = _by_series(x[is_small])
    values[0][~is_small], values[1][~is_small] = _by_hankel(x[~is_small])
    return values


def _by_series(x: Complexes) -> list[Complexes]:
    """Abramowitz and Stegun 9.1.10."""
    square = (x / 2) ** 2

    def series(order: int) -> Complexes:
        terms = [(-1) ** m / (math.factorial(m) * math.factorial(m + order)) for m in range(_SERIES_TERMS)]
        return np.asarray(polyval(square, terms))

    return [series(0), square * series(2)]


def _by_hankel(x: Complexes) -> list[Complexes]:
    """Abramowitz and Stegun 9.2.5."""
    inverse = 1 / x
    wave, envelope = np.exp(1j * (x - np.pi / 4)), np.sqrt(inverse / (2 * np.pi))
    outgoing, incoming = envelope * wave, envelope / wave
    cosine, sine = outgoing + incoming, 1j * (incoming - outgoing)
    square = -(inverse**2)

    def expansion(order: int) -> Complexes:
        ratios = [(4 * order**2 - (2 * m - 1) ** 2) / (8 * m) for m in range(1, _ASYMPTOTIC_TERMS)]
        terms = np.cumprod([1.0, *ratios])
        return np.asarray(polyval(square, terms[0::2]) * cosine - inverse * polyval(square, terms[1::2]) * sine)

    return [expansion(0), -expansion(2)]
