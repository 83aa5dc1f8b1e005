"""Currents on discs and circular rings: azimuthal harmonics times edge-singular radial functions.

A function's transform is L(k) cos(n a - q) along the wavevector and T(k) sin(n a - q) across it, where a is the
wavevector's angle and q is 0 or a quarter turn. These do not separate in x and y, so the sum is split: the part of the
kernel too short to reach a neighbour is one radial integral for each harmonic, and the rest has few modes.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from rfa.base.arrays import Complexes, Floats, Ints
from rfa.cell.galerkin.basis import Kernel, Resolution, tail_weights
from rfa.cell.galerkin.bessel import bessel_j, spherical_j
from rfa.cell.galerkin.ewald import FAR_REACH, floquet_modes, near_kernel
from rfa.cell.galerkin.surroundings import Surroundings
from rfa.elements.lattice import Lattice
from rfa.elements.measures import neighbour_gap_mm
from rfa.elements.shapes import Circle, Shape, Trace, extent_mm

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

_MOST_ORDERS = 14
_MOST_HARMONICS = 14
_MOST_REACH = 3000.0  # times the radius
_LEAST_GAP = 1 / 30  # of the period: the split is made no shorter, as only a point of the rim comes that near
_MODES_AT_ONCE = 1024
_GAUSS = np.polynomial.legendre.leggauss(16)


def is_annular(trace: Trace) -> bool:
    return len(trace.holes) <= 1 and all(isinstance(contour, Circle) for contour in (trace.outer, *trace.holes))


def resolution(shape: Shape, around: list[Surroundings], lattice: Lattice, extra: int) -> Resolution:
    """Return each trace's (radial order, highest harmonic), and a reach that resolves the narrowest."""
    orders, reach = [], 0.0
    for trace, near in zip(shape, around, strict=True):
        inner_mm, outer_mm = _radii(trace)
        width_mm = outer_mm - inner_mm
        slenderness = width_mm / min(near.gap_mm, near.height_mm)
        curvature = math.log(outer_mm / inner_mm) if inner_mm else 0.0
        radial = math.ceil(1.7 + math.sqrt(slenderness) + near.wavenumber * width_mm / 3 + curvature)
        crowding = math.sqrt(outer_mm / neighbour_gap_mm((trace,), lattice))
        harmonic = math.ceil(1.5 + 1.5 * crowding + near.wavenumber * outer_mm)
        orders.append((min(radial, _MOST_ORDERS) + extra, min(harmonic, _MOST_HARMONICS) + extra))
        reach = max(reach, (48 + 6 * radial**2) / width_mm, 12 / near.gap_mm)
    return Resolution(tuple(orders), min(reach, _MOST_REACH / max(_radii(trace)[1] for trace in shape)))


def _radii(trace: Trace) -> tuple[float, float]:
    return (extent_mm(trace.holes[0])[0] / 2 if trace.holes else 0.0), extent_mm(trace.outer)[0] / 2


@dataclass(frozen=True)
class _Radial:
    """A trace's R radial functions at K wavenumbers."""

    harmonic: Ints  # (R,)
    along: Floats  # (R, K) L
    across: Floats  # (R, K) T


class AnnularBasis:
    def __init__(self, shape: Shape, lattice: Lattice, resolution: Resolution) -> None:
        self._shape = shape
        self._lattice = lattice
        self._resolution = resolution
        self._radius_mm = max(_radii(trace)[1] for trace in shape)
        self._gap_mm = max(neighbour_gap_mm(shape, lattice), _LEAST_GAP * lattice.spacing_mm)
        self._splines: CubicSpline | None = None

        parts = self._radial_parts(np.array([1 / self._radius_mm]))
        harmonic = np.concatenate([part.harmonic for part in parts])
        level = np.repeat([trace.level for trace in shape], [len(part.harmonic) for part in parts])
        # Harmonic 0 has only one turn of each function: q = 0 if it flows radially, a quarter if round the centre.
        flows_round = np.concatenate([part.along[:, 0] == 0 for part in parts])
        unturned = np.flatnonzero((harmonic > 0) | ~flows_round)
        turned = np.flatnonzero((harmonic > 0) | flows_round)
        self.row = np.concatenate([unturned, turned])
        self.quarter = np.repeat([0, 1], [len(unturned), len(turned)])
        self.harmonic = harmonic[self.row]
        self.level: Ints = level[self.row]
        self.parity: Ints = np.stack([(self.harmonic + self.quarter) % 2, self.quarter], axis=-1)

    def spectrum(self, kx: Floats, ky: Floats) -> Floats:
        along, across = self._polar_spectrum(kx, ky)
        angle = np.arctan2(ky, kx)[:, None]
        cos, sin = np.cos(angle), np.sin(angle)
        return np.stack([along * cos - across * sin, along * sin + across * cos], axis=1)

    def projected_spectrum(self, kx: Floats, ky: Floats, currents: Floats, level_count: int) -> Floats:
        on_levels = np.hstack([currents * (self.level == level)[:, None] for level in range(level_count)])
        return np.reshape(self.spectrum(kx, ky).reshape(-1, len(currents)) @ on_levels, (len(kx), 2, level_count, -1))

    def matrix(self, kernel: Kernel, transverse_k: Floats, smooth_from: float) -> Complexes:
        split = self._split(smooth_from)
        matrix = self._own_cell(near_kernel(kernel, split))
        for squared, along, across in self._far_spectra(transverse_k, split):
            matrix += _far_sum(kernel, split, squared, along, across, self.level)
        return matrix

    def projected(
        self, kernels: list[Kernel], transverse_ks: Floats, smooth_from: float, currents: Floats
    ) -> Complexes:
        split = self._split(smooth_from)
        # Each current is cut into its part on each level, and the parts' products are added at the end.
        levels, rank = np.unique(self.level), currents.shape[1]
        parts = np.hstack([currents * (self.level == level)[:, None] for level in levels])
        own = np.array([parts.T @ self._own_cell(near_kernel(kernel, split)) @ parts for kernel in kernels])
        matrices = np.repeat(own[:, None], len(transverse_ks), axis=1)
        for column, transverse_k in enumerate(transverse_ks):
            for squared, along, across in self._far_spectra(transverse_k, split):
                reduced = along @ parts, across @ parts, np.repeat(levels, rank)
                matrices[:, column] += [_far_sum(kernel, split, squared, *reduced) for kernel in kernels]
        return np.asarray(matrices.reshape(*matrices.shape[:2], len(levels), rank, len(levels), rank).sum(axis=(2, 4)))

    def _split(self, smooth_from: float) -> float:
        return max(3.5 / self._gap_mm, smooth_from)

    def _far_spectra(self, transverse_k: Floats, split: float) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Yield, a chunk of modes at a time, their squared wavenumbers and the transforms along and across them."""
        modes = transverse_k + floquet_modes(self._lattice, transverse_k, transverse_k, (FAR_REACH + 0.2) * split)
        self._radial_splines(float(np.linalg.norm(modes, axis=1).max()))
        for chunk in np.array_split(modes, 1 + len(modes) // _MODES_AT_ONCE):
            yield np.sum(chunk**2, axis=1), *self._polar_spectrum(chunk[:, 0], chunk[:, 1])

    def _own_cell(self, near: Kernel) -> Complexes:
        """Return the sum over modes of a kernel that reaches no neighbour, as an integral over the plane."""
        k, weights, along, across = self._integrand
        current, charge = near(k**2)
        current, charge = current * weights[:, None, None], charge * (weights * k**2)[:, None, None]
        matrix = np.zeros((len(self.level), len(self.level)), dtype=complex)
        kinds = 2 * self.harmonic + self.quarter
        for kind in np.unique(kinds):
            members = np.flatnonzero(kinds == kind)
            rows, level = self.row[members], self.level[members]
            block = _weighted_products(along[rows].T, current + charge, level)
            block += _weighted_products(across[rows].T, current, level)
            matrix[np.ix_(members, members)] = block * (2 * np.pi if kind < 2 else np.pi)
        return matrix

    def radial_integrand(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Return nodes in k, weights for an integral over the plane by (2 pi)^2, and each `row` of L and T there."""
        k, weights, along, across = self._integrand
        return k, weights / self._lattice.cell_area_mm2, along, across

    @cached_property
    def _integrand(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Return Gauss nodes in k, their weights with the density of modes, and L and T there."""
        reach = max(self._resolution.reach, 40 / self._gap_mm)
        edges = [0.0, min(4 / self._radius_mm, 2 / self._gap_mm)]
        while edges[-1] < reach:
            edges.append(edges[-1] + min(edges[-1], 16 / self._radius_mm))
        half_widths = np.diff(edges)[:, None] / 2
        k = (np.array(edges[:-1])[:, None] + half_widths * (1 + _GAUSS[0])).ravel()
        density = self._lattice.cell_area_mm2 / (2 * np.pi) ** 2
        weights = (half_widths * _GAUSS[1]).ravel() * k * density * tail_weights(k / reach)
        along, across = self._radial(k)
        return k, weights, along, across

    def _polar_spectrum(self, kx: Floats, ky: Floats) -> tuple[Floats, Floats]:
        """Return (m, N) parts of the transforms along and across each wavevector."""
        k = np.hypot(kx, ky)
        radial = self._radial_splines(float(k.max()))(k)
        turns = np.exp(1j * np.arctan2(ky, kx)[:, None] * np.arange(self.harmonic.max() + 1))
        turn = np.concatenate([turns, -1j * turns], axis=1)[:, self.harmonic + self.quarter * turns.shape[1]]
        return radial[:, 0, self.row] * turn.real, radial[:, 1, self.row] * turn.imag

    def _radial_splines(self, highest_k: float) -> "CubicSpline":
        """Return L and T against k, on a grid of fixed step that is extended when it is too short."""
        if self._splines is None or self._splines.x[-4] < highest_k:
            from scipy.interpolate import CubicSpline  # slow to import, and a rectilinear cell never needs it

            step = 0.2 / self._radius_mm
            k = 1e-6 + step * np.arange(16 + int(1.1 * highest_k / step))
            self._splines = CubicSpline(k, np.stack(self._radial(k)).transpose(2, 0, 1))
        return self._splines

    def _radial(self, k: Floats) -> tuple[Floats, Floats]:
        parts = self._radial_parts(k)
        return np.concatenate([part.along for part in parts]), np.concatenate([part.across for part in parts])

    def _radial_parts(self, k: Floats) -> list[_Radial]:
        parts = []
        for trace, (order, highest) in zip(self._shape, self._resolution.orders, strict=True):
            inner_mm, outer_mm = _radii(trace)
            parts.append(
                _ring(inner_mm, outer_mm, order, highest, k) if inner_mm else _disc(outer_mm, order, highest, k)
            )
        return parts


def _far_sum(kernel: Kernel, split: float, squared: Floats, along: Floats, across: Floats, level: Ints) -> Complexes:
    """Return the sum over some modes of what the near kernel leaves out."""
    near = near_kernel(kernel, split)
    current, charge = (whole - part for whole, part in zip(kernel(squared), near(squared), strict=True))
    with_charge = current + charge * squared[:, None, None]
    return _weighted_products(along, with_charge, level) + _weighted_products(across, current, level)


def _weighted_products(values: Floats, coupling: Complexes, level: Ints) -> Complexes:
    """Return [i, j] = sum over m of values[m, i] coupling[m, level[i], level[j]] values[m, j]."""
    products = np.empty((len(level), len(level)), dtype=complex)
    for source in np.unique(level):
        rows = level == source
        weighted = np.ascontiguousarray(coupling[:, source, level] * values)
        products[rows] = (values[:, rows].T @ weighted.view(float)).view(complex)
    return products


def _disc(radius_mm: float, order: int, highest: int, k: Floats) -> _Radial:
    """Gradients, curls, and for each harmonic above 0 one current that is neither; all in closed form."""
    x = k * radius_mm
    bessel = spherical_j(highest + 2 * order + 1, x) * radius_mm
    nothing = np.zeros_like(x)
    functions = []
    for n in range(highest + 1):
        functions += [(n, bessel[n + 2 * i] / x, nothing) for i in range(1, order)]
        functions += [(n, nothing, bessel[n + 2 * i + 1]) for i in range(order - 1)]
        functions += [(n, bessel[n] / x, -bessel[n] / x)] if n else []
    harmonic, along, across = zip(*functions, strict=True)
    return _Radial(np.array(harmonic), np.array(along), np.array(across))


def _ring(inner_mm: float, outer_mm: float, order: int, highest: int, k: Floats) -> _Radial:
    """Chebyshev profiles in log r, over r: as on a straight strip, the loops among them are exact."""
    along = np.empty((highest + 1, 2 * order - 1, len(k)))
    across = np.empty_like(along)
    half_log = math.log(outer_mm / inner_mm) / 2
    for chunk in np.array_split(np.arange(len(k)), 1 + len(k) // 256):
        sweep_rad = k[chunk].max() * min(outer_mm * half_log, outer_mm - inner_mm)
        count = order + 6 + int(0.6 * sweep_rad)
        theta = np.pi * (np.arange(count) + 0.5) / count
        radius_mm = math.sqrt(inner_mm * outer_mm) * np.exp(half_log * np.cos(theta))
        outward = half_log * np.sin(np.outer(np.arange(1, order), theta)) * np.sin(theta) * radius_mm / count
        circling = np.cos(np.outer(np.arange(order), theta)) * radius_mm / count

        bessel = bessel_j(highest + 2, np.outer(radius_mm, k[chunk]))
        below = np.concatenate([-bessel[1:2], bessel[:-2]])
        slope, ratio = (below - bessel[1:]) / 2, (below + bessel[1:]) / 2  # Jn'(x) and n Jn(x) / x
        along[:, :, chunk] = np.concatenate([outward @ slope, -circling @ ratio], axis=1)
        across[:, :, chunk] = np.concatenate([-outward @ ratio, circling @ slope], axis=1)
    harmonic = np.repeat(np.arange(highest + 1), 2 * order - 1)
    return _Radial(harmonic, along.reshape(-1, len(k)), across.reshape(-1, len(k)))
