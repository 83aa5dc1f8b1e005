"""The cells of the aperture, on a regular grid centred on the origin."""

from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from rfa.base.arrays import Bools, Floats, Ints

Scalar = TypeVar("Scalar", bound=np.generic)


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

    @property
    def cell_area_mm2(self) -> float:
        return self.period_mm[0] * self.period_mm[1]

    @property
    def sides_mm(self) -> tuple[float, float]:
        """The sides of the whole grid."""
        return self.counts[0] * self.period_mm[0], self.counts[1] * self.period_mm[1]

    @property
    def on_rim(self) -> Bools:
        """(n,) the first and last cell of each row and of each column."""
        present = self.on_grid(np.ones(len(self), dtype=bool))
        rim = np.zeros(len(self), dtype=bool)
        for axis in (0, 1):
            rank = present.cumsum(axis=axis)
            ends = (rank == 1) | (rank == present.sum(axis=axis, keepdims=True))
            rim |= ends[self.ix, self.iy]
        return rim

    def take(self, kept: Bools) -> "Lattice":
        return Lattice(self.counts, self.period_mm, self.ix[kept], self.iy[kept])

    def on_grid(self, values: NDArray[Scalar]) -> NDArray[Scalar]:
        """Return (..., nx, ny) from (..., n), with zero where a cell is absent. It may be a view."""
        shape = (*values.shape[:-1], *self.counts)
        if len(self) == self.counts[0] * self.counts[1]:
            return values.reshape(shape)
        grid = np.zeros(shape, dtype=values.dtype)
        grid[..., self.ix, self.iy] = values
        return grid


def aperture_lattice(
    counts: tuple[int, int], period_mm: tuple[float, float], shape: Literal["rectangle", "ellipse"] = "rectangle"
) -> Lattice:
    """Return the whole grid, or the cells whose centres lie in the ellipse that touches its four sides."""
    ix, iy = np.indices(counts).reshape(2, -1)
    whole = Lattice(counts, period_mm, ix, iy)
    if shape == "rectangle":
        return whole
    radius_squared = ((2 * whole.xy_mm / whole.sides_mm) ** 2).sum(axis=-1)
    return whole.take(radius_squared <= 1 + 1e-12)
