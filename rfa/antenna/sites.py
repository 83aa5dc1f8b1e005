"""Where the cells are: their centres, their lattice, and the grid that fast transforms and pictures use."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from rfa.base.arrays import Bools, Floats, Ints
from rfa.elements.lattice import Lattice

Scalar = TypeVar("Scalar", bound=np.generic)
Vector = tuple[float, float]

ON_SITE = 1e-3  # of the pitch: room for rounded coordinates


@dataclass(frozen=True)
class Grid:
    """n of the nodes of an nx by ny grid centred on the origin, ordered by ix and then iy. Index 0 is at -x, -y."""

    counts: tuple[int, int]
    pitch_mm: tuple[float, float]
    ix: Ints
    iy: Ints
    offset_mm: Floats | None = None  # (n, 2) from each node to its cell, on a given board whose cells are not on them

    @property
    def xy_mm(self) -> Floats:
        """(n, 2) cell centres."""
        nodes_mm = np.stack([self.axis_mm(0)[self.ix], self.axis_mm(1)[self.iy]], axis=-1)
        return nodes_mm if self.offset_mm is None else nodes_mm + self.offset_mm

    @property
    def is_even(self) -> bool:
        """Whether `axis_mm` is evenly spaced, as an FFT needs."""
        return True

    def radiating(self, ghz: float) -> "Grid":
        """Return the grid for an array factor: this one, unless its cells are off their nodes."""
        if self.offset_mm is None:
            return self
        from rfa.antenna.displaced import uneven_grid

        if ghz not in self._last_radiating:
            self._last_radiating.clear()
            self._last_radiating[ghz] = uneven_grid(self, ghz)
        return self._last_radiating[ghz]

    @cached_property
    def _last_radiating(self) -> dict[float, "Grid"]:
        return {}

    def line_offsets_mm(self, axis: int) -> Floats:
        """Return how far the cells of each column (axis 0) or row are moved along that axis, on average."""
        if self.offset_mm is None:
            return np.zeros(self.counts[axis])
        lines, line, members = np.unique((self.ix, self.iy)[axis], return_inverse=True, return_counts=True)
        means_mm = np.bincount(line, self.offset_mm[:, axis]) / members
        return np.asarray(np.interp(np.arange(self.counts[axis]), lines, means_mm))

    def axis_mm(self, axis: int) -> Floats:
        """Return the positions of the columns (axis 0, x) or rows (axis 1, y)."""
        count = self.counts[axis]
        return (np.arange(count, dtype=float) - (count - 1) / 2) * self.pitch_mm[axis]

    def spread(self, values: NDArray[Scalar]) -> NDArray[Scalar]:
        """Return (..., nx, ny) from (..., n), with zero at the other nodes. It may be a view."""
        shape = (*values.shape[:-1], *self.counts)
        if len(self.ix) == self.counts[0] * self.counts[1]:
            return values.reshape(shape)
        spread = np.zeros(shape, dtype=values.dtype)
        spread[..., self.ix, self.iy] = values
        return spread

    def gather(self, values: NDArray[Scalar]) -> NDArray[Scalar]:
        """Return (..., n) from (..., nx, ny). It may be a view."""
        flat = values.reshape(*values.shape[:-2], -1)
        if len(self.ix) == flat.shape[-1]:
            return flat
        return np.take(flat, self.ix * self.counts[1] + self.iy, axis=-1)


@dataclass(frozen=True)
class Sites:
    """The n cells that a board has."""

    vectors_mm: tuple[Vector, Vector]  # of the lattice: each leads from a cell to a neighbour
    grid: Grid

    def __len__(self) -> int:
        return len(self.grid.ix)

    @property
    def xy_mm(self) -> Floats:
        """(n, 2) cell centres."""
        return self.grid.xy_mm

    @property
    def period_mm(self) -> tuple[float, float]:
        """The pitch in a row and between rows: the sides of the rectangle that each cell has to itself."""
        return self.vectors_mm[0][0], self.vectors_mm[1][1]

    @property
    def is_triangular(self) -> bool:
        return self.vectors_mm[1][0] != 0

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.period_mm, self.is_triangular)

    @property
    def cell_area_mm2(self) -> float:
        (first_x, first_y), (second_x, second_y) = self.vectors_mm
        return abs(first_x * second_y - first_y * second_x)

    @property
    def sides_mm(self) -> tuple[float, float]:
        """The sides of the whole aperture, with the cells that are absent and any gaps between panels."""
        grid = self.grid
        sides_mm = grid.counts[0] * grid.pitch_mm[0], grid.counts[1] * grid.pitch_mm[1]
        if grid.offset_mm is None:
            return sides_mm
        width_mm, height_mm = np.maximum(sides_mm, 2 * np.abs(self.xy_mm).max(axis=0) + grid.pitch_mm).tolist()
        return width_mm, height_mm

    @property
    def counts(self) -> tuple[int, int]:
        """The cells in the longest row of the whole aperture, and the rows."""
        columns, rows = self.grid.counts
        return (columns + 1) // 2 if self.is_triangular else columns, rows

    @property
    def bounds_mm(self) -> tuple[float, float]:
        """The sides of the rectangle that holds every cell. Shifted rows reach beyond `sides_mm`."""
        width_mm, height_mm = self.sides_mm
        return width_mm + self.vectors_mm[1][0], height_mm

    @property
    def on_rim(self) -> Bools:
        """(n,) the first and last cell of each row and of each column."""
        present = self.grid.spread(np.ones(len(self), dtype=bool))
        rim = np.zeros(len(self), dtype=bool)
        for axis in (0, 1):
            if axis == 1 and self.is_triangular:  # a cell covers half of each column beside its own
                beside = np.pad(present, ((1, 1), (0, 0)))
                present = present | beside[:-2] | beside[2:]
            rank = present.cumsum(axis=axis)
            rim |= self.grid.gather((rank == 1) | (rank == present.sum(axis=axis, keepdims=True)))
        return rim

    def neighbours(self, vector: int) -> tuple[Ints, Ints]:
        """Return the pairs of cells that lattice vector 0 or 1 leads from and to. Vector 2 is 1 less 0."""
        grid = self.grid
        steps_mm = (*self.vectors_mm, np.subtract(self.vectors_mm[1], self.vectors_mm[0]))
        step_x, step_y = np.rint(np.divide(steps_mm[vector], grid.pitch_mm)).astype(int)
        number = grid.spread(np.arange(1, len(self) + 1))  # 0 where there is no cell
        to_x, to_y = grid.ix + step_x, grid.iy + step_y
        inside = np.flatnonzero((to_x >= 0) & (to_x < grid.counts[0]) & (to_y >= 0) & (to_y < grid.counts[1]))
        reached = number[to_x[inside], to_y[inside]] - 1
        return inside[reached >= 0], reached[reached >= 0]

    def neighbour_pairs(self) -> tuple[Ints, Ints]:
        """Return every pair of cells that share a side, once."""
        first, second = np.concatenate([self.neighbours(vector) for vector in range(2 + self.is_triangular)], axis=1)
        return first, second

    def nearest(self, xy_mm: Floats) -> Ints:
        """Return (m,): the cell at the lattice's place nearest to each of (m, 2) points; -1 if it is absent."""
        grid = self.grid
        last = np.array(grid.counts) - 1
        place = xy_mm / grid.pitch_mm + last / 2
        ix, iy = np.clip(np.rint(place), 0, last).astype(np.int64).T
        if self.is_triangular and last[0]:
            is_to_right = (ix == 0) | ((place[:, 0] > ix) & (ix < last[0]))
            ix = ix + (ix + iy) % 2 * np.where(is_to_right, 1, -1)
        return np.asarray(grid.spread(np.arange(1, len(self) + 1))[ix, iy] - 1)

    def within_ellipse(self, sides_mm: tuple[float, float]) -> "Sites":
        """Return the cells whose centres lie in the ellipse of these diameters."""
        radius_squared = ((2 * self.xy_mm / sides_mm) ** 2).sum(axis=-1)
        return self.take(radius_squared <= 1 + 1e-12)

    def take(self, kept: Bools | Ints) -> "Sites":
        grid = self.grid
        offset_mm = None if grid.offset_mm is None else grid.offset_mm[kept]
        return replace(self, grid=replace(grid, ix=grid.ix[kept], iy=grid.iy[kept], offset_mm=offset_mm))


def lattice_sites(lattice: Lattice, counts: tuple[int, int]) -> Sites:
    """Return the cells on a grid of so many columns and rows.

    A triangular lattice is the checkerboard, from the corner at -x, -y, of a grid with columns half a period apart.
    """
    ix, iy = np.indices(counts).reshape(2, -1)
    whole = Sites(lattice.vectors_mm, Grid(counts, lattice.pitch_mm, ix, iy))
    return whole.take((ix + iy) % 2 == 0) if lattice.is_triangular else whole


def aperture_sites(
    counts: tuple[int, int], period_mm: tuple[float, float], shape: Literal["rectangle", "ellipse"] = "rectangle"
) -> Sites:
    """Return a whole rectangular lattice, or the cells whose centres lie in the ellipse that touches its four sides."""
    whole = lattice_sites(Lattice(period_mm), counts)
    return whole if shape == "rectangle" else whole.within_ellipse(whole.sides_mm)
