"""The cells of the aperture, on a regular grid centred on the origin."""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Floats, Ints


@dataclass(frozen=True)
class Lattice:
    """The n cells present on an nx by ny grid, ordered by ix and then iy. Indices count from 0 at -x, -y."""

    counts: tuple[int, int]
    period_mm: tuple[float, float]
    ix: Ints
    iy: Ints

    def __len__(self) -> int:
        return len(self.ix)

    def axis_mm(self, axis: int) -> Floats:
        """Return the centres of the grid's columns (axis 0, x) or rows (axis 1, y)."""
        count = self.counts[axis]
        return (np.arange(count, dtype=float) - (count - 1) / 2) * self.period_mm[axis]

    @property
    def xy_mm(self) -> Floats:
        """(n, 2) cell centres."""
        return np.stack([self.axis_mm(0)[self.ix], self.axis_mm(1)[self.iy]], axis=-1)
