"""The array factor: the sum over a grid's nodes of a value times exp(+jk (ux + vy)), and its transpose.

It separates in x and y, so it is two matrix products, or two FFTs where the directions are evenly spaced.
"""

import math

import numpy as np
from numpy.typing import DTypeLike
from scipy import fft

from rfa.antenna.axis_sum import DirectSum, FastSum, even_steering, steering
from rfa.antenna.sites import Grid
from rfa.base.arrays import LIGHT_MM_GHZ, Complexes, Floats, wavenumber

# A matrix product is so much quicker than a gather that a grid of directions with this many nodes to each one wanted
# still wins.
NODES_PER_DIRECTION = 12
_LONG_AXIS = 128  # nodes; a mask's directions grow with them, so a matrix product would grow as their square
# In terms of a matrix product: what each of an FFT's N log2 N steps costs, and what one complex exponential does.
_FFT_COST, _EXPONENTIAL_COST = 3, 30
_CHUNK_ENTRIES = 1 << 17  # bounds the temporaries of scattered directions to 2 MB each
_NODES_TO_SHARE = 2000  # from here on it pays to look for directions that share their u


class SeparableFactor:
    """The array factor for U values of u and V values of v, prepared once for many evaluations.

    The first sum runs along x. With `fast`, it runs along a long axis instead, by a non-uniform FFT.
    """

    def __init__(
        self, grid: Grid, ghz: float, u: Floats, v: Floats, *, dtype: DTypeLike = complex, fast: bool = False
    ) -> None:
        grid = grid.radiating(ghz)
        fast = fast and grid.is_even
        self._grid, self._dtype = grid, dtype
        self._y_first = fast and grid.counts[1] > max(grid.counts[0], _LONG_AXIS)
        first, second = (1, 0) if self._y_first else (0, 1)
        cosines = u, v
        self._row_count = len(cosines[first])
        self._first_sum: DirectSum | FastSum
        if fast and grid.counts[first] > _LONG_AXIS:
            self._first_sum = FastSum(wavenumber(ghz), cosines[first], grid.axis_mm(first))
        else:
            self._first_sum = DirectSum(_factors(grid, first, ghz, cosines[first], dtype))
        self._second_factors = _factors(grid, second, ghz, cosines[second], dtype)

    def crossed(self, values: Complexes) -> Complexes:
        """Return (..., U, V), at every u with every v, from (..., n)."""
        rows = self._rows(values)
        factor = rows.reshape(-1, rows.shape[-1]) @ self._second_factors.T
        return self._in_order(factor.reshape(*values.shape[:-1], self._row_count, -1))

    def paired(self, values: Complexes) -> Complexes:
        """Return (..., U), at each u with its own v, from (..., n)."""
        factor = np.einsum("bpy,py->bp", self._rows(values), self._second_factors)
        return np.asarray(factor.reshape(*values.shape[:-1], -1))

    def crossed_transposed(self, values: Complexes) -> Complexes:
        """Return (..., n) from (..., U, V)."""
        rows = self._in_order(values).reshape(-1, len(self._second_factors)) @ self._second_factors
        return self._nodes(rows).reshape(*values.shape[:-2], -1)

    def paired_transposed(self, values: Complexes) -> Complexes:
        """Return (..., n) from (..., U)."""
        return self._nodes(values[..., None] * self._second_factors).reshape(*values.shape[:-1], -1)

    def _rows(self, values: Complexes) -> Complexes:
        """Return (batch, cosines of the first axis, nodes of the second)."""
        spread = self._grid.spread(values.astype(self._dtype, copy=False))
        return self._first_sum.forward(self._in_order(spread.reshape(-1, *self._grid.counts)))

    def _nodes(self, rows: Complexes) -> Complexes:
        board = self._first_sum.transposed(rows.reshape(-1, self._row_count, rows.shape[-1]))
        return self._grid.gather(self._in_order(board))

    def _in_order(self, values: Complexes) -> Complexes:
        """Exchange the last two axes between (x, y) and the order of the sums."""
        return values.swapaxes(-1, -2) if self._y_first else values


class ArrayFactor:
    """The array factor toward P fixed directions. It is quickest where they share few values of u and of v."""

    def __init__(self, grid: Grid, ghz: float, u: Floats, v: Floats, *, dtype: DTypeLike = complex) -> None:
        u_values, self._row = np.unique(u, return_inverse=True)
        v_values, self._column = np.unique(v, return_inverse=True)
        self._grid, self._ghz, self._cosines = grid, ghz, (u_values, v_values)
        self._shape = len(u_values), len(v_values)
        self._node = self._row * len(v_values) + self._column
        few_nodes = len(u_values) * len(v_values) <= NODES_PER_DIRECTION * len(u)
        self._is_crossed = few_nodes and len(np.unique(self._node)) == len(u)
        cosines = self._cosines if self._is_crossed else (u, v)
        self._factor, self._dtype = SeparableFactor(grid, ghz, *cosines, dtype=dtype, fast=True), dtype

    def factors(self) -> tuple[Complexes, Complexes]:
        """Return (P, nx) and (P, ny): node (ix, iy) reaches direction p with the product of [p, ix] and [p, iy]."""
        along_x, along_y = (steering(self._grid.axis_mm(axis), self._ghz, self._cosines[axis]) for axis in (0, 1))
        return along_x[self._row], along_y[self._column]

    def forward(self, values: Complexes) -> Complexes:
        """Return (..., P) from (..., n)."""
        if not self._is_crossed:
            return self._factor.paired(values)
        return np.take(self._factor.crossed(values).reshape(*values.shape[:-1], -1), self._node, axis=-1)

    def transposed(self, values: Complexes) -> Complexes:
        """Return (..., n) from (..., P), by the transpose of `forward`. Nothing is conjugated."""
        if not self._is_crossed:
            return self._factor.paired_transposed(values)
        batch = values.shape[:-1]
        spread = np.zeros((*batch, self._shape[0] * self._shape[1]), dtype=self._dtype)
        spread[..., self._node] = values
        return self._factor.crossed_transposed(spread.reshape(*batch, *self._shape))


def array_factor_at(grid: Grid, ghz: float, values: Complexes, u: Floats, v: Floats) -> Complexes:
    """Return (..., M) from (..., n), once, at any number of directions (u[m], v[m])."""
    grid = grid.radiating(ghz)
    spread = grid.spread(values)
    result = np.empty((*values.shape[:-1], len(u)), dtype=complex)
    step = max(32, _CHUNK_ENTRIES // (values[..., 0].size * max(grid.counts)))
    for start in range(0, len(u), step):
        part = slice(start, start + step)
        along_y = _factors(grid, 1, ghz, -v[part], values.dtype)  # `vecdot` conjugates it back
        result[..., part] = np.vecdot(along_y, _summed_over_x(grid, ghz, spread, u[part]))
    return result


def _summed_over_x(grid: Grid, ghz: float, spread: Complexes, u: Floats) -> Complexes:
    """Return (..., M, ny) from (..., nx, ny)."""
    if spread.size < _NODES_TO_SHARE:
        return _factors(grid, 0, ghz, u, spread.dtype) @ spread
    distinct, source = np.unique(u, return_inverse=True)
    return (_factors(grid, 0, ghz, distinct, spread.dtype) @ spread)[..., source, :]


def _factors(grid: Grid, axis: int, ghz: float, cosines: Floats, dtype: DTypeLike) -> Complexes:
    """Return (cosines, nodes) along one axis, complex and as precise as `dtype`."""
    factors = (even_steering if grid.is_even else steering)(grid.axis_mm(axis), ghz, cosines)
    return np.ascontiguousarray(factors, dtype=np.promote_types(dtype, np.complex64))


def array_factor_on_grid(
    grid: Grid, ghz: float, values: Complexes, u: Floats, v: Floats, *, centred: bool = True
) -> Complexes:
    """Return (..., U, V) from (..., n), once, at every u with every v.

    Unless `centred`, the phase may be referred to a corner of the grid. That is quicker, and changes no gain.
    """
    grid = grid.radiating(ghz)
    by_u = _sum_along(grid, 0, ghz, grid.spread(values), u, centred)
    return _sum_along(grid, 1, ghz, by_u, v, centred)


def _sum_along(grid: Grid, axis: int, ghz: float, values: Complexes, cosines: Floats, centred: bool) -> Complexes:
    """Sum over one of the last two axes, which are the grid's: by an FFT where that is quicker, else by a product."""
    count, pitch_mm = grid.counts[axis], grid.pitch_mm[axis]
    length = _fft_length(LIGHT_MM_GHZ / ghz / pitch_mm, cosines)
    product_cost = (values.size + _EXPONENTIAL_COST * count) * len(cosines)
    if length < count or _FFT_COST * values.size / count * length * math.log2(length) > product_cost:
        factors = _factors(grid, axis, ghz, cosines, complex)
        return np.asarray(factors @ values if axis == 0 else values @ factors.T)
    along_axis = (-1, 1) if axis == 0 else (-1,)
    to_first_cosine = np.exp(1j * wavenumber(ghz) * pitch_mm * float(cosines[0]) * np.arange(count))
    spectrum = fft.ifft(values * to_first_cosine.reshape(along_axis), length, axis=axis - 2, norm="forward")
    if len(cosines) != length:
        spectrum = spectrum.take(np.arange(len(cosines)), axis=axis - 2, mode="wrap")
    if centred:
        spectrum *= steering(grid.axis_mm(axis)[:1], ghz, cosines).reshape(along_axis)
    return np.asarray(spectrum)


def _fft_length(repeat: float, cosines: Floats) -> int:
    """Return how many even steps of `cosines` fill one repeat of the array factor; 0 if no whole number does."""
    if len(cosines) < 2 or cosines[-1] <= cosines[0]:
        return 0
    first, last = float(cosines[0]), float(cosines[-1])
    length = round(repeat * (len(cosines) - 1) / (last - first))
    from_even = cosines - np.arange(len(cosines)) * (repeat / max(length, 1))
    return length if np.abs(from_even - first).max() < 1e-13 else 0
