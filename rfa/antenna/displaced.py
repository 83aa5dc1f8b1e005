"""Cells that lie off their nodes, as sources on a grid of uneven lines, so that the array factor still separates.

Within one column exp(jkux) is a smooth function of x. A few lines across the column's width therefore stand for all its
cells, each cell being shared among them by Lagrange's weights. Where the cells have few distinct x, as on panels with
gaps between them, the lines are those, and the sum is exact.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rfa.antenna.sites import Grid, Scalar
from rfa.base.arrays import Floats, Ints, wavenumber

_ERROR = 1e-8  # of each cell's term
_WIDEST_COSINE = 1.25  # a pattern is also sampled a little beyond the horizon
_SAME_LINE_DIGITS = 9


@dataclass(frozen=True, kw_only=True)
class UnevenGrid(Grid):
    """It serves the array factor alone: `counts` are its lines, and `gather` is the transpose of `spread`."""

    lines_mm: tuple[Floats, Floats]
    shares: Any  # sparse, (nodes, n)

    @property
    def is_even(self) -> bool:
        return False

    def axis_mm(self, axis: int) -> Floats:
        return self.lines_mm[axis]

    def spread(self, values: NDArray[Scalar]) -> NDArray[Scalar]:
        on_nodes = self.shares @ values.reshape(-1, values.shape[-1]).T
        return np.ascontiguousarray(on_nodes.T, dtype=values.dtype).reshape(*values.shape[:-1], *self.counts)

    def gather(self, values: NDArray[Scalar]) -> NDArray[Scalar]:
        on_cells = self.shares.T @ values.reshape(-1, math.prod(self.counts)).T
        return np.ascontiguousarray(on_cells.T, dtype=values.dtype).reshape(*values.shape[:-2], -1)


def uneven_grid(grid: Grid, ghz: float) -> UnevenGrid:
    xy_mm, k = grid.xy_mm, _WIDEST_COSINE * wavenumber(ghz)
    x_mm, column, x_share = _lines(xy_mm[:, 0], grid.ix, k)
    y_mm, row, y_share = _lines(xy_mm[:, 1], grid.iy, k)
    node = column[:, :, None] * len(y_mm) + row[:, None, :]
    share = x_share[:, :, None] * y_share[:, None, :]
    used = np.nonzero(share)
    shares = sparse.csr_array((share[used], (node[used], used[0])), shape=(len(x_mm) * len(y_mm), len(xy_mm)))
    return UnevenGrid((len(x_mm), len(y_mm)), grid.pitch_mm, grid.ix, grid.iy, lines_mm=(x_mm, y_mm), shares=shares)


def _lines(position_mm: Floats, column: Ints, k: float) -> tuple[Floats, Ints, Floats]:
    """Return the lines along one axis, and for each of n cells (n, m) of them with its share on each."""
    order = np.argsort(column, kind="stable")
    columns = np.split(order, np.flatnonzero(np.diff(column[order])) + 1)
    position_mm = position_mm.round(_SAME_LINE_DIGITS)
    lines_mm = [_column_lines_mm(position_mm[cells], k) for cells in columns]
    line = np.zeros((len(column), max(map(len, lines_mm))), dtype=np.int64)
    share = np.zeros(line.shape)
    first = 0
    for cells, own_mm in zip(columns, lines_mm, strict=True):
        line[cells, : len(own_mm)] = first + np.arange(len(own_mm))
        share[cells, : len(own_mm)] = _lagrange(own_mm, position_mm[cells])
        first += len(own_mm)
    return np.concatenate(lines_mm), line, share


def _column_lines_mm(position_mm: Floats, k: float) -> Floats:
    """Return the distinct positions, or Chebyshev's nodes if fewer of those keep within the error."""
    distinct_mm = np.unique(position_mm)
    low_mm, high_mm = distinct_mm[0], distinct_mm[-1]
    count = 1
    while count < len(distinct_mm) and 2 * (k * (high_mm - low_mm) / 4) ** count > _ERROR * math.factorial(count):
        count += 1
    if count == len(distinct_mm):
        return distinct_mm
    return np.asarray(
        (low_mm + high_mm) / 2 + (high_mm - low_mm) / 2 * np.cos(np.pi * (np.arange(count) + 0.5) / count)
    )


def _lagrange(lines_mm: Floats, position_mm: Floats) -> Floats:
    shares = np.empty((len(position_mm), len(lines_mm)))
    for index, line_mm in enumerate(lines_mm):
        others_mm = np.delete(lines_mm, index)
        shares[:, index] = ((position_mm[:, None] - others_mm) / (line_mm - others_mm)).prod(axis=1)
    return shares
