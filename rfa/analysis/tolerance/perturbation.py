"""How errors change the reflected field, as polynomials that are quick to evaluate in thousands of trials.

An error t runs from -1 to 1 between its limits. It turns each cell's field by a phase, and adds what that leaves:
changes of amplitude and polarization. The phases of several errors add, and so do the remainders.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfa.base.arrays import Complexes, Floats, SingleComplexes, Singles


@dataclass(frozen=True)
class Effect:
    """The coefficients of t, t^2 ... t^J."""

    phase_rad: Floats  # (J, n)
    remainder: Complexes  # (J, n, 2)

    @classmethod
    def fitted(cls, levels: Floats, phase_rad: Floats, field: Complexes) -> "Effect":
        """Pass through (L, n, 2) fields and their (L, n) unwrapped phases at L levels of t. The middle level is 0."""
        middle = len(levels) // 2
        turn_rad = phase_rad - phase_rad[middle]
        remainder = field * np.exp(-1j * turn_rad)[..., None] - field[middle]
        to_coefficients = np.linalg.inv(np.vander(levels, increasing=True))[1:]
        return cls(to_coefficients @ turn_rad, np.tensordot(to_coefficients, remainder, axes=1))

    @cached_property
    def in_single(self) -> tuple[Singles, SingleComplexes]:
        """(J, n) and (J, 2, n): with the cells last, the loops are long."""
        return self.phase_rad.astype(np.float32), np.ascontiguousarray(self.remainder.mT, dtype=np.complex64)


def error_levels(count: int) -> Floats:
    """Return an odd number of Chebyshev levels from -1 to 1. Those of 2 count - 1 include them."""
    return np.asarray(np.round(np.sin(np.linspace(-np.pi / 2, np.pi / 2, count)), 12) + 0.0, dtype=float)


def perturbed(nominal: Complexes, errors: Sequence[tuple[Effect, Floats]]) -> tuple[Complexes, Floats]:
    """Return the (T, n, 2) field of T trials, and the (T, n) phase that the errors add to it.

    Each effect comes with its draws: (T, n) for an error in each cell, or (T, 1) for one that the board shares.
    Single precision is ample for a spread, and several times as quick.
    """
    trials = len(errors[0][1])
    phase_rad = np.zeros((trials, len(nominal)), dtype=np.float32)
    field = np.empty((trials, 2, len(nominal)), dtype=np.complex64)
    field[:] = nominal.T
    for effect, draws in errors:
        phase_terms, remainder_terms = effect.in_single
        levels = draws.astype(np.float32)
        phase_rad += _polynomial(phase_terms, levels)
        for_both_parts = levels if levels.shape[1] == 1 else _as_pairs(levels)
        field += _polynomial(remainder_terms.view(np.float32), for_both_parts[:, None]).view(np.complex64)
    turn = np.empty(phase_rad.shape, dtype=np.complex64)
    turn.real, turn.imag = np.cos(phase_rad), np.sin(phase_rad)
    field *= turn[:, None]
    return np.asarray(field.mT), np.asarray(phase_rad)


def _polynomial(terms: Singles, levels: Singles) -> Singles:
    """Return the sum of terms[j] levels^(j + 1), by Horner's rule."""
    total = terms[-1] * levels
    for term in terms[-2::-1]:
        total += term
        total *= levels
    return np.asarray(total)


def _as_pairs(levels: Singles) -> Singles:
    """Return (T, 2 n): each level twice, to scale the real and the imaginary part of a complex number."""
    return np.asarray((levels * np.complex64(1 + 1j)).view(np.float32))


def wilson_interval(passed: int, trials: int) -> tuple[float, float]:
    """Return Wilson's 95 % confidence interval of a proportion."""
    z = 1.959964
    middle = (passed + z**2 / 2) / (trials + z**2)
    half_width = z / (trials + z**2) * float(np.sqrt(passed * (trials - passed) / trials + z**2 / 4))
    return 0.0 if passed == 0 else middle - half_width, 1.0 if passed == trials else middle + half_width
