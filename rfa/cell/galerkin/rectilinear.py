"""Currents on rectangles, rectangular rings and crosses.

Each function is a profile in x times a profile in y, so a block of the matrix is two matrix products.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from rfa.base.arrays import Complexes, Floats, Ints
from rfa.cell.galerkin.basis import Kernel, Resolution
from rfa.cell.galerkin.profiles import Profiles, mode_sums, off_zero
from rfa.cell.galerkin.surroundings import Surroundings
from rfa.elements.lattice import Lattice
from rfa.elements.shapes import Box, Plus, Shape, Trace, extent_mm

_MOST_ORDERS = 20
_MOST_MODES = 2000  # on each side of each axis
_KEPT_SUMS = 3  # with the newest, those of both axes of both sets of modes


def is_rectilinear(trace: Trace) -> bool:
    if isinstance(trace.outer, Plus):
        return not trace.holes and trace.outer.length_mm > trace.outer.width_mm
    return len(trace.holes) <= 1 and all(isinstance(contour, Box) for contour in (trace.outer, *trace.holes))


def resolution(shape: Shape, around: list[Surroundings], lattice: Lattice, extra: int) -> Resolution:
    """Return each trace's (centre, outer) orders in x and then y, and a reach that resolves the finest of them."""
    most_reach = _MOST_MODES * 2 * math.pi / max(lattice.period_mm)
    orders, reach = [], 0.0
    for trace, near in zip(shape, around, strict=True):
        wanted = _axis_orders(trace, 0, near, extra) + _axis_orders(trace, 1, near, extra)
        spans = [(centre, (outer - centre) / 2) for centre, outer in (_half_widths(trace, 0), _half_widths(trace, 1))]
        intervals = list(zip(wanted, spans[0] + spans[1], strict=True))
        # A profile too fine for the sum would let current spill over the edge, so a sliver gets fewer.
        orders.append(tuple(min(order, _resolved(most_reach, half_mm)) for order, half_mm in intervals))
        reach = max(reach, 12 / near.gap_mm, *(_reach(half_mm, order) for order, half_mm in intervals if order))
    return Resolution(tuple(orders), min(reach, most_reach))


def _reach(half_width_mm: float, order: int) -> float:
    """A Bessel function reaches its asymptote, and the sum its 1/M tail, near the square of its order."""
    return (32 + 2 * order**2) / half_width_mm


def _resolved(reach: float, half_width_mm: float) -> int:
    return 2 + int(math.sqrt(reach * half_width_mm) / 2) if reach * half_width_mm > 4 else 1


def _axis_orders(trace: Trace, axis: int, near: Surroundings, extra: int) -> tuple[int, int]:
    """Chebyshev profiles of order p resolve a length of about 1/p^2 of their interval at its ends."""
    centre_mm, outer_mm = _half_widths(trace, axis)
    other_centre_mm, other_outer_mm = _half_widths(trace, 1 - axis)
    if outer_mm == centre_mm:
        detail_mm = min(near.gap_mm, near.height_mm, 2 * other_outer_mm)
        return _order(2.4 + near.wavenumber * centre_mm / 2 + 1.1 * math.sqrt(2 * centre_mm / detail_mm), extra), 0
    band_mm = outer_mm - centre_mm
    detail_mm = min(near.gap_mm, near.height_mm, band_mm, other_outer_mm - other_centre_mm)
    if isinstance(trace.outer, Plus):
        detail_mm = max(detail_mm, centre_mm / 6)  # short arms leave only a notch, which matters little
    centre = 1.5 + near.wavenumber * centre_mm / 2 + 1.8 * math.sqrt(2 * centre_mm / detail_mm)
    outer = 1.2 + near.wavenumber * band_mm / 4 + 1.25 * math.sqrt(band_mm / min(detail_mm, 4 * other_centre_mm))
    if isinstance(trace.outer, Plus):  # all of a cross's current crowds past its inner corners
        centre, outer = centre + 1, outer + 3
    return _order(centre, extra), _order(min(outer, _MOST_ORDERS / 2), extra)


def _order(wanted: float, extra: int) -> int:
    return min(math.ceil(wanted), _MOST_ORDERS) + extra


def _half_widths(trace: Trace, axis: int) -> tuple[float, float]:
    outer_mm = extent_mm(trace.outer)[axis] / 2
    if isinstance(trace.outer, Plus):
        return trace.outer.width_mm / 2, outer_mm
    return (extent_mm(trace.holes[0])[axis] / 2 if trace.holes else outer_mm), outer_mm


@dataclass(frozen=True)
class _Block:
    """Every product of some x profiles and some y profiles, as currents along one axis."""

    axis: int
    level: int
    x_rows: Ints
    y_rows: Ints
    unknowns: slice

    def by_y_first(self, values: Floats) -> Floats:
        """Return the block's rows of (N, r) values, with the x profile running fastest and not the y profile."""
        on_grid = values[self.unknowns].reshape(len(self.x_rows), len(self.y_rows), -1)
        return on_grid.swapaxes(0, 1).reshape(len(self.x_rows) * len(self.y_rows), -1)


@dataclass(frozen=True)
class _ModeSet:
    """A rectangular set of Floquet modes, which P wavenumbers in x and Q in y stand for."""

    x_sums: Floats  # (row, row, P)
    y_sums: Floats  # (row, row, Q)
    # (level, level, Q, P, kernel): between two currents along x, one along x and one along y, and two along y
    couplings: tuple[Complexes, Complexes, Complexes]

    def summed_over_y(self, one: _Block, other: _Block) -> Complexes:
        """Return (y rows of one, P, y rows of the other, kernel)."""
        coupling = self.couplings[one.axis + other.axis][one.level, other.level]
        y_sums = self.y_sums[one.y_rows[:, None], other.y_rows]
        summed = y_sums.reshape(-1, len(coupling)) @ coupling.reshape(len(coupling), -1).view(float)
        return np.reshape(summed.view(complex), (*y_sums.shape[:2], *coupling.shape[1:])).swapaxes(1, 2)


class RectilinearBasis:
    def __init__(self, shape: Shape, lattice: Lattice, resolution: Resolution) -> None:
        self._lattice = lattice
        self._reach = resolution.reach
        self._sums: dict[tuple[int, float, float], tuple[Floats, Floats]] = {}
        pairs = list(zip(shape, resolution.orders, strict=True))
        self._x = [Profiles(*_half_widths(trace, 0), orders[0], orders[1]) for trace, orders in pairs]
        self._y = [Profiles(*_half_widths(trace, 1), orders[2], orders[3]) for trace, orders in pairs]
        self._blocks = _blocks(shape, self._x, self._y)
        self._x_row = np.concatenate([np.repeat(block.x_rows, len(block.y_rows)) for block in self._blocks])
        self._y_row = np.concatenate([np.tile(block.y_rows, len(block.x_rows)) for block in self._blocks])
        sizes = [len(block.x_rows) * len(block.y_rows) for block in self._blocks]
        self._axis = np.repeat([block.axis for block in self._blocks], sizes)
        self.level: Ints = np.repeat([block.level for block in self._blocks], sizes)

    @cached_property
    def parity(self) -> Ints:
        in_x = np.concatenate([profiles.parity for profiles in self._x])[self._x_row]
        in_y = np.concatenate([profiles.parity for profiles in self._y])[self._y_row]
        return np.stack([in_x, in_y], axis=-1)

    def spectrum(self, kx: Floats, ky: Floats) -> Floats:
        kx, ky = off_zero(kx), off_zero(ky)
        charge = (_spectra(self._x, kx)[self._x_row] * _spectra(self._y, ky)[self._y_row]).T
        return np.stack([charge * (self._axis == 0) / kx[:, None], charge * (self._axis == 1) / ky[:, None]], axis=1)

    def spectra_on_grid(self, kx: Floats, ky: Floats, currents: Floats, level_count: int) -> Floats:
        """Return (r, level, 2, X, Y) for (N, r) currents. It is quick, as each charge is a product of two profiles."""
        in_x = np.concatenate([profiles.spectra(kx) for profiles in self._x])
        in_y = np.concatenate([profiles.spectra(ky) for profiles in self._y])
        weights = np.zeros((currents.shape[1], level_count, 2, len(in_x), len(in_y)))
        weights[:, self.level, self._axis, self._x_row, self._y_row] = currents.T
        along_x = (in_x / kx).T @ weights[:, :, 0] @ in_y
        along_y = in_x.T @ weights[:, :, 1] @ (in_y / ky)
        return np.stack([along_x, along_y], axis=2)

    def projected_spectrum(self, kx: Floats, ky: Floats, currents: Floats, level_count: int) -> Floats:
        """The wavevectors should share few values of kx and of ky, as those of a lattice do."""
        (x_values, row), (y_values, column) = (np.unique(off_zero(k), return_inverse=True) for k in (kx, ky))
        on_grid = self.spectra_on_grid(x_values, y_values, currents, level_count)
        return on_grid.transpose(3, 4, 2, 1, 0)[row, column]

    def matrix(self, kernel: Kernel, transverse_k: Floats, smooth_from: float) -> Complexes:
        matrix = np.empty((len(self.level), len(self.level)), dtype=complex)
        for one, other, block in self._upper_blocks([kernel], transverse_k, smooth_from):
            values = block[..., 0].swapaxes(0, 1).reshape(-1, block.shape[2])
            matrix[one.unknowns, other.unknowns] = values
            matrix[other.unknowns, one.unknowns] = values.T
        return matrix

    def projected(
        self, kernels: list[Kernel], transverse_ks: Floats, smooth_from: float, currents: Floats
    ) -> Complexes:
        rank = currents.shape[1]
        tests = {block.unknowns.start: block.by_y_first(currents) for block in self._blocks}
        halves = np.empty((len(kernels), len(transverse_ks), rank, rank), dtype=complex)
        for column, transverse_k in enumerate(transverse_ks):
            tested = np.zeros((len(self.level), len(kernels) * 2, rank))  # real and imaginary parts, side by side
            for one, other, block in self._upper_blocks(kernels, transverse_k, smooth_from):
                test = tests[one.unknowns.start] * (0.5 if one is other else 1.0)
                products = block.view(float).reshape(len(test), -1).T @ test
                tested[other.unknowns] += products.reshape(block.shape[2], 2 * len(kernels), rank)
            parts = (currents.T @ tested.reshape(len(tested), -1)).reshape(rank, len(kernels), 2, rank)
            halves[:, column] = (parts[:, :, 0] + 1j * parts[:, :, 1]).swapaxes(0, 1)
        return halves + halves.swapaxes(2, 3)

    def _upper_blocks(
        self, kernels: list[Kernel], transverse_k: Floats, smooth_from: float
    ) -> Iterator[tuple[_Block, _Block, Complexes]]:
        """Yield the blocks on and above the diagonal of each kernel's symmetric matrix.

        The values are (y rows of one block, its x rows, unknowns of the other, kernel).
        """
        sets = [self._mode_set(kernels, transverse_k + shift, smooth_from) for shift in self._lattice.mode_shifts]
        x_sums = np.concatenate([modes.x_sums for modes in sets], axis=-1)
        for one, other in combinations_with_replacement(self._blocks, 2):
            over_y = np.concatenate([modes.summed_over_y(one, other) for modes in sets], axis=1)
            yield one, other, _block_sum(x_sums[one.x_rows[:, None], other.x_rows], over_y)

    def _mode_set(self, kernels: list[Kernel], shift: Floats, smooth_from: float) -> _ModeSet:
        kx, x_sums = self._mode_sums(0, float(shift[0]), smooth_from)
        ky, y_sums = self._mode_sums(1, float(shift[1]), smooth_from)
        values = np.array([kernel(kx[:, None] ** 2 + ky**2) for kernel in kernels])
        current, charge = np.ascontiguousarray(values.transpose(1, 4, 5, 3, 2, 0))
        couplings = charge + current / kx[:, None] ** 2, charge, charge + current / ky[:, None, None] ** 2
        return _ModeSet(x_sums, y_sums, couplings)

    def _mode_sums(self, axis: int, shift: float, smooth_from: float) -> tuple[Floats, Floats]:
        """These do not depend on the kernel, so the last few are kept for the next frequency."""
        if self._x == self._y and self._lattice.pitch_mm[0] == self._lattice.pitch_mm[1]:
            axis = 0  # a square cell has the same sums along both
        key = (axis, shift, smooth_from)
        if key not in self._sums:
            self._sums = dict(list(self._sums.items())[-_KEPT_SUMS:])
            profiles = (self._x, self._y)[axis]
            self._sums[key] = mode_sums(profiles, shift, self._lattice.pitch_mm[axis], smooth_from, self._reach)
        return self._sums[key]


def _spectra(profiles: list[Profiles], k: Floats) -> Floats:
    distinct, inverse = np.unique(k, return_inverse=True)
    return np.concatenate([one.spectra(distinct) for one in profiles])[:, inverse]


def _block_sum(x_sums: Floats, over_y: Complexes) -> Complexes:
    """Return [j, i, (k, l), kernel] = sum over p of x_sums[i, k, p] over_y[j, p, l, kernel], in real products."""
    x_flat = x_sums.reshape(-1, x_sums.shape[-1])
    y_flat = np.ascontiguousarray(over_y).reshape(*over_y.shape[:2], -1)
    return np.reshape((x_flat @ y_flat.view(float)).view(complex), (len(over_y), len(x_sums), -1, over_y.shape[-1]))


def _blocks(shape: Shape, x_profiles: list[Profiles], y_profiles: list[Profiles]) -> list[_Block]:
    blocks: list[_Block] = []
    x_start = y_start = start = 0
    for trace, in_x, in_y in zip(shape, x_profiles, y_profiles, strict=True):
        along_x = [(0, along, across) for along, across in _strips(trace, in_x, in_y)]
        along_y = [(1, across, along) for along, across in _strips(trace, in_y, in_x)]
        for axis, x_rows, y_rows in along_x + along_y:
            stop = start + len(x_rows) * len(y_rows)
            if stop > start:
                blocks.append(_Block(axis, trace.level, x_start + x_rows, y_start + y_rows, slice(start, stop)))
            start = stop
        x_start += len(in_x.parity)
        y_start += len(in_y.parity)
    return blocks


def _strips(trace: Trace, along: Profiles, across: Profiles) -> list[tuple[Ints, Ints]]:
    """Return the profiles along and across each strip of copper that a current can run down."""
    if trace.holes:
        return [(along.throughout, across.outer), (along.within_outer, across.centre)]
    if isinstance(trace.outer, Plus):
        return [(along.throughout, across.centre), (along.within_centre, across.outer)]
    return [(along.throughout, across.centre)]
