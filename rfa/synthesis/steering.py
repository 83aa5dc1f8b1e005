"""The array factor at a fixed set of directions, prepared once for many evaluations, and its adjoint."""

import numpy as np

from rfa.antenna.lattice import Lattice
from rfa.base.arrays import Complexes, Floats, Ints, wavenumber

# A matrix product is so much quicker than a gather that a grid with this many nodes to each point still wins.
_NODES_PER_POINT = 12


class Steering:
    """The sum over n cells of a source times exp(+jk (ux + vy)), at P directions.

    It separates in x and y. Where the directions share few values of u and v, it is two matrix products.
    """

    def __init__(self, lattice: Lattice, ghz: float, u: Floats, v: Floats) -> None:
        u_axis, self._iu = np.unique(u, return_inverse=True)
        v_axis, self._iv = np.unique(v, return_inverse=True)
        k = wavenumber(ghz)
        self._counts = lattice.counts
        self._cells = lattice.ix * lattice.counts[1] + lattice.iy
        self._nodes = self._iu * len(v_axis) + self._iv
        self._along_x = np.exp(1j * k * np.outer(u_axis, lattice.axis_mm(0)))  # (U, nx)
        self._along_y = np.exp(1j * k * np.outer(v_axis, lattice.axis_mm(1)))  # (V, ny)
        few_nodes = len(u_axis) * len(v_axis) <= _NODES_PER_POINT * len(u)
        self._on_grid = few_nodes and len(np.unique(self._nodes)) == len(u)
        if not self._on_grid:
            self._along_x, self._along_y = self.factors()
            self._iu = self._iv = np.arange(len(u))

    def factors(self) -> tuple[Complexes, Complexes]:
        """Return (P, nx) and (P, ny): cell (ix, iy) reaches point p with the product of [p, ix] and [p, iy]."""
        return self._along_x[self._iu], self._along_y[self._iv]

    def forward(self, sources: Complexes) -> Complexes:
        """Return (..., P) from sources (..., n)."""
        batch = sources.shape[:-1]
        nx, ny = self._counts
        board = _scattered(sources, self._cells, nx * ny).reshape(-1, nx, ny)
        rows = self._along_x @ board
        if not self._on_grid:
            return np.asarray(np.einsum("bpy,py->bp", rows, self._along_y)).reshape(*batch, -1)
        grid = rows.reshape(-1, ny) @ self._along_y.T
        return np.take(np.reshape(grid, (*batch, -1)), self._nodes, axis=-1)

    def transposed(self, values: Complexes) -> Complexes:
        """Return (..., n) from (..., P), by the transpose of `forward`. Nothing is conjugated."""
        batch = values.shape[:-1]
        u_count, v_count = len(self._along_x), len(self._along_y)
        if self._on_grid:
            grid = _scattered(values, self._nodes, u_count * v_count)
            rows = grid.reshape(-1, v_count) @ self._along_y
        else:
            rows = values[..., None] * self._along_y
        board = self._along_x.T @ rows.reshape(-1, u_count, self._counts[1])
        return np.take(np.reshape(board, (*batch, -1)), self._cells, axis=-1)


def _scattered(values: Complexes, index: Ints, size: int) -> Complexes:
    spread = np.zeros((*values.shape[:-1], size), dtype=complex)
    spread[..., index] = values
    return spread
