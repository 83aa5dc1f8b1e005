"""What the periodic model misses of how the whole board's field changes with the sizes.

It is a matrix of low rank, learnt by Broyden's updates: from each step taken, and from each adjoint solve.
"""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Complexes, Floats

_MOST_TERMS = 24


@dataclass(frozen=True)
class Correction:
    """A change of the N sizes adds `(rows @ change) @ fields` to the M values of the field."""

    fields: Complexes  # (K, M)
    rows: Floats  # (K, N) in 1/mm

    @classmethod
    def none(cls, value_count: int, size_count: int) -> "Correction":
        return cls(np.zeros((0, value_count), dtype=complex), np.zeros((0, size_count)))

    def field(self, change_mm: Floats) -> Complexes:
        return np.asarray((self.rows @ change_mm.ravel()) @ self.fields)

    def gradient(self, pull: Complexes) -> Floats:
        """Return (N,): the gradient of Re(pull . field). `pull` is the cost's derivative by the field."""
        return np.asarray((self.fields @ pull).real @ self.rows)

    def with_gradient(self, pull: Complexes, wanted: Floats) -> "Correction":
        """Return the least change that gives this pull the wanted gradient."""
        strength = np.vdot(pull, pull).real
        if strength == 0:
            return self
        kept = self._with_room()
        return kept._with_term(pull.conj() / strength, wanted.ravel() - kept.gradient(pull))

    def with_step(self, change_mm: Floats, unit_mm: Floats, wanted: Complexes) -> "Correction":
        """Return the least change, with the sizes measured in `unit_mm`, that gives this step the wanted field."""
        length_squared = ((change_mm / unit_mm) ** 2).sum()
        if length_squared == 0:
            return self
        kept = self._with_room()
        return kept._with_term(wanted - kept.field(change_mm), (change_mm / unit_mm**2).ravel() / length_squared)

    def _with_room(self) -> "Correction":
        return Correction(self.fields[1 - _MOST_TERMS :], self.rows[1 - _MOST_TERMS :])

    def _with_term(self, field: Complexes, row: Floats) -> "Correction":
        return Correction(np.vstack([self.fields, field]), np.vstack([self.rows, row]))
