"""Currents on pieces of concentric rings: edge-singular profiles in log r times such profiles in the angle.

With p and q two profiles and P and Q their integrals, a current is p Q / r round the centre or P q / r outward. Both
have the charge p q / r^2, so every loop lies exactly in the basis. For the copper's own reaction the kernel is fitted
by a sum of Gaussians, each of which is a convolution in the angle and nearly a product of that with a radial factor.
"""

import math
from dataclasses import dataclass
from itertools import accumulate, combinations_with_replacement, pairwise

import numpy as np
from scipy import fft

from rfa.base.arrays import Complexes, Floats, Ints
from rfa.base.threads import cached_property
from rfa.cell.galerkin.basis import Kernel, Resolution
from rfa.cell.galerkin.bessel import bessel_j
from rfa.cell.general.basis import Detail, Topology
from rfa.cell.general.gaussians import GaussianSum
from rfa.cell.polynomial import chebyshev_nodes, lagrange_weights
from rfa.elements.lattice import Lattice
from rfa.elements.shapes import Arc, Shape, Trace

_MOST_RADIAL_ORDERS = 10
_MOST_ANGULAR_ORDERS = 28
_MOST_REACH = 3000.0  # times the radius
_WIDTHS = 4.0  # of a Gaussian, beyond which it is negligible
_MODES_AT_ONCE = 512


def is_arc(trace: Trace) -> bool:
    return isinstance(trace.outer, Arc) and not trace.holes and trace.outer.inner_diameter_mm > 0


def topology(shape: Shape) -> Topology:
    return tuple(("arc", trace.level) for trace in shape)


def resolution(shape: Shape, detail: Detail, lattice: Lattice, extra: int) -> Resolution:
    """Return each arc's radial and angular orders, and a reach that resolves the narrowest."""
    orders, reach, largest_mm = [], 12 / detail.gap_mm, 0.0
    for arc in (trace.outer for trace in shape if isinstance(trace.outer, Arc)):
        width_mm = (arc.outer_diameter_mm - arc.inner_diameter_mm) / 2
        length_mm = arc.span_rad * arc.outer_diameter_mm / 2
        finest_mm = min(detail.gap_mm, detail.height_mm)
        curvature = math.log(arc.outer_diameter_mm / arc.inner_diameter_mm)
        radial = math.ceil(1.9 + math.sqrt(width_mm / finest_mm) + detail.wavenumber * width_mm / 3 + curvature)
        angular = math.ceil(
            3 + detail.wavenumber * length_mm / 4 + 1.5 * math.sqrt(length_mm / min(finest_mm, width_mm))
        )
        radial, angular = min(radial, _MOST_RADIAL_ORDERS) + extra, min(angular, _MOST_ANGULAR_ORDERS) + extra
        orders.append((radial, angular))
        reach = max(reach, (48 + 6 * radial**2) / width_mm, (48 + 6 * angular**2) / length_mm)
        largest_mm = max(largest_mm, arc.outer_diameter_mm / 2)
    return Resolution(tuple(orders), min(reach, _MOST_REACH / largest_mm))


def _quadrature(order: int, count: int, half_width: float) -> tuple[Floats, Floats, Floats]:
    """Return `count` nodes about 0, and weights that integrate against the profiles and against their integrals."""
    theta = np.pi * (np.arange(count) + 0.5) / count
    degrees = np.arange(1, order)[:, None]
    profiles = np.cos(np.arange(order)[:, None] * theta) / count
    integrals = -half_width * np.sin(degrees * theta) * np.sin(theta) / (degrees * count)
    return half_width * np.cos(theta), profiles, integrals


@dataclass(frozen=True)
class _Piece:
    """One arc. Its unknowns are the circling currents and then the outward ones, the angular order running fastest."""

    arc: Arc
    level: int
    radial_order: int
    angular_order: int

    @property
    def radii_mm(self) -> tuple[float, float]:
        return self.arc.inner_diameter_mm / 2, self.arc.outer_diameter_mm / 2

    @property
    def half_log(self) -> float:
        return math.log(self.radii_mm[1] / self.radii_mm[0]) / 2

    @property
    def circling_count(self) -> int:
        return self.radial_order * (self.angular_order - 1)

    @property
    def count(self) -> int:
        return self.circling_count + (self.radial_order - 1) * self.angular_order

    def radial(self, spacing_mm: float) -> tuple[Floats, Floats, Floats]:
        """Return radii no further apart than this, and the profiles' and their integrals' weights there."""
        count = self.radial_order + 2 + int(np.pi * self.half_log * self.radii_mm[1] / spacing_mm)
        offsets, profiles, integrals = _quadrature(self.radial_order, count, self.half_log)
        return math.sqrt(math.prod(self.radii_mm)) * np.exp(offsets), profiles, integrals

    def harmonics(self, count: int) -> Complexes:
        """Return the angular profiles' Fourier coefficients, from order 0. Their integrals' are j / n times these."""
        n = _harmonic_orders(count)
        shift = np.exp(1j * n * self.arc.middle_rad) * 1j ** np.arange(self.angular_order)[:, None]
        return np.asarray(bessel_j(self.angular_order, n * self.arc.span_rad / 2) * shift)

    def samples(self, highest_k: float) -> tuple[Floats, Floats]:
        """Return (Q, 2) points and the (Q, 2, count) weights that integrate each current times a wave."""
        radii_mm, across, across_integrals = self.radial(np.pi / highest_k / 0.55)
        half_span = self.arc.span_rad / 2
        count = self.angular_order // 2 + 8 + int(0.55 * highest_k * half_span * self.radii_mm[1])
        offsets, along, along_integrals = _quadrature(self.angular_order, max(count, self.angular_order), half_span)
        cos, sin = np.cos(self.arc.middle_rad + offsets), np.sin(self.arc.middle_rad + offsets)
        circling = np.einsum("pr,qa,ca->racpq", across * radii_mm, along_integrals, np.array([-sin, cos]))
        outward = np.einsum("pr,qa,ca->racpq", across_integrals * radii_mm, along, np.array([cos, sin]))
        points_mm = (radii_mm[:, None, None] * np.stack([cos, sin], axis=-1)).reshape(-1, 2)
        weights = [part.reshape(len(points_mm), 2, -1) for part in (circling, outward)]
        return points_mm, np.concatenate(weights, axis=-1)


@dataclass(frozen=True)
class _Reaction:
    """Two pieces through T terms, each a radial factor times an angular one. Rows: charge, circling, outward."""

    gaussian: Ints  # (T,) the one that each term belongs to
    radial: Floats  # (T, rows, rows)
    # (T, 4, profiles, profiles), with the Gaussian: alone; times the cosine between two angles; that between the
    # profiles' integrals; and times the sine, between a profile and an integral.
    angular: Floats


class ArcBasis:
    def __init__(self, shape: Shape, lattice: Lattice, resolution: Resolution) -> None:
        self._pieces = [
            _Piece(trace.outer, trace.level, *orders)
            for trace, orders in zip(shape, resolution.orders, strict=True)
            if isinstance(trace.outer, Arc)
        ]
        self._gaussians = GaussianSum(resolution.reach, lattice.spacing_mm)
        counts = [piece.count for piece in self._pieces]
        self._unknowns = [slice(*ends) for ends in pairwise(accumulate(counts, initial=0))]
        self.level: Ints = np.repeat([piece.level for piece in self._pieces], counts)

    def spectrum(self, k: Floats, currents: Floats | None = None) -> Complexes:
        """Shells of like wavenumber share a quadrature, so that the low ones take few points."""
        magnitude = np.linalg.norm(k, axis=1)
        order = np.argsort(magnitude, kind="stable")
        spectrum = np.zeros((len(k), 2, len(self.level) if currents is None else currents.shape[1]), dtype=complex)
        for shell in np.array_split(order, min(1 + len(k) // (2 * _MODES_AT_ONCE), 4)):
            for piece, unknowns in zip(self._pieces, self._unknowns, strict=True):
                points_mm, weights = piece.samples(max(float(magnitude[shell[-1]]), 1e-3))
                if currents is None:
                    spectrum[shell, :, unknowns] = _transform(k[shell], points_mm, weights)
                else:
                    spectrum[shell] += _transform(k[shell], points_mm, weights @ currents[unknowns])
        return spectrum

    def of_loads(self, ghz: float) -> float:
        return 0.0

    def own(self, near: Kernel) -> Complexes:
        current, charge = self._gaussians.weights(near)
        matrix = np.empty((len(self.level), len(self.level)), dtype=complex)
        for (first, second), reaction in self._reactions.items():
            one, other = self._pieces[first], self._pieces[second]
            place = reaction.gaussian, one.level, other.level
            block = _assembled(one, other, reaction, current[place], charge[place])
            matrix[self._unknowns[first], self._unknowns[second]] = block
            matrix[self._unknowns[second], self._unknowns[first]] = block.T
        return matrix

    @cached_property
    def _reactions(self) -> dict[tuple[int, int], _Reaction]:
        widths_mm = self._gaussians.widths_mm
        highest = _harmonic_count(max(piece.radii_mm[1] for piece in self._pieces), float(widths_mm.min()))
        harmonics = [piece.harmonics(highest) for piece in self._pieces]
        return {
            (one, other): _reaction(self._pieces[one], self._pieces[other], harmonics[one], harmonics[other], widths_mm)
            for one, other in combinations_with_replacement(range(len(self._pieces)), 2)
        }


def _transform(k: Floats, points_mm: Floats, weights: Floats) -> Complexes:
    """Return (m, 2, r) from (Q, 2, r). Single precision is ample for waves that reach the next cell."""
    flat = weights.reshape(len(points_mm), -1).astype(np.float32)
    parts = []
    for chunk in np.array_split(k, 1 + len(k) // _MODES_AT_ONCE):
        phase = (chunk @ points_mm.T).astype(np.float32)
        parts.append(np.cos(phase) @ flat + 1j * (np.sin(phase) @ flat))
    return np.concatenate(parts).reshape(len(k), 2, -1).astype(complex)


def _harmonic_orders(count: int) -> Floats:
    return np.maximum(np.arange(count), 1e-6)


def _harmonic_count(radius_mm: float, width_mm: float) -> int:
    return 10 + int(2 * _WIDTHS * radius_mm / width_mm)


def _reaction(
    one: _Piece, other: _Piece, harmonics: Complexes, other_harmonics: Complexes, widths_mm: Floats
) -> _Reaction:
    """A Gaussian is exp(-(r - r')^2 / w^2) times exp(2 r r' (cos(a - a') - 1) / w^2), interpolated in log(r r')."""
    products = np.log(np.multiply(one.radii_mm, other.radii_mm))
    log_nodes = chebyshev_nodes(products[0], products[1], 4 + math.ceil(2 * np.ptp(products)))
    apart_mm = max(one.radii_mm[0] - other.radii_mm[1], other.radii_mm[0] - one.radii_mm[1])
    reaching = np.flatnonzero(_WIDTHS * widths_mm > apart_mm)
    radius_mm = math.exp(products[1] / 2)
    radial, kernels = [], []
    for width_mm in widths_mm[reaching].tolist():
        radial.append(_radial_factors(one, other, log_nodes, width_mm))
        count = min(_harmonic_count(radius_mm, width_mm), harmonics.shape[1])
        kernels.append(_angular_kernels(2 * np.exp(log_nodes) / width_mm**2, count))
    angular = _angular_factors(harmonics, other_harmonics, kernels)
    return _Reaction(np.repeat(reaching, len(log_nodes)), np.concatenate(radial), angular)


def _radial_factors(one: _Piece, other: _Piece, log_nodes: Floats, width_mm: float) -> Floats:
    """Return (node, rows, rows), with the factor that gives the Gaussian a unit volume."""
    radii_mm, rows = [], []
    for piece in (one, other):
        radius_mm, profiles, integrals = piece.radial(width_mm)
        radii_mm.append(radius_mm)
        rows.append(np.vstack([profiles, profiles * radius_mm, integrals * radius_mm]))
    gaussian = np.exp(-((np.subtract.outer(*radii_mm) / width_mm) ** 2)) / (np.pi * width_mm**2)
    shares = lagrange_weights(log_nodes, np.log(np.outer(*radii_mm)).ravel()).T.reshape(-1, *gaussian.shape)
    return np.asarray(rows[0] @ (shares * gaussian) @ rows[1].T)


def _angular_kernels(sharpness: Floats, count: int) -> Floats:
    """Return (4, node, count): each harmonic's weight in the angular factors, for exp(sharpness (cos - 1))."""
    sample_count = fft.next_fast_len(2 * count + 2, real=True)
    cos = np.cos(2 * np.pi * np.arange(sample_count) / sample_count)
    series = fft.rfft(np.exp(np.outer(sharpness, cos - 1))).real / sample_count
    below, above = series[:, np.abs(np.arange(count) - 1)], series[:, 1 : count + 1]
    with_cosine, with_sine, n = (below + above) / 2, (below - above) / 2, _harmonic_orders(count)
    weights = np.array([series[:, :count], with_cosine, with_cosine / n**2, -with_sine / n])
    return np.asarray(weights * np.where(np.arange(count) > 0, 2, 1))


def _angular_factors(harmonics: Complexes, other_harmonics: Complexes, kernels: list[Floats]) -> Floats:
    """Return (T, 4, profiles, profiles). All the Gaussians share the products of the two pieces' harmonics."""
    sums = np.zeros((len(kernels), *kernels[0].shape[:2], len(harmonics) * len(other_harmonics)))
    for start in range(0, max(kernel.shape[-1] for kernel in kernels), _MODES_AT_ONCE):
        part = slice(start, start + _MODES_AT_ONCE)
        test, source = (
            np.stack([each[:, part].real.T, each[:, part].imag.T], -1) for each in (harmonics, other_harmonics)
        )
        products = (test @ source.mT).reshape(len(test), -1)  # Re(conj(one) other)
        for total, kernel in zip(sums, kernels, strict=True):
            weights = kernel[..., part]
            if weights.size:
                total += (weights.reshape(-1, weights.shape[-1]) @ products[: weights.shape[-1]]).reshape(total.shape)
    return sums.swapaxes(1, 2).reshape(-1, 4, len(harmonics), len(other_harmonics))


def _assembled(one: _Piece, other: _Piece, reaction: _Reaction, current: Complexes, charge: Complexes) -> Complexes:
    """Return the block between two pieces, from each term's weight in the kernel's two parts."""

    def rows(piece: _Piece, is_outward: bool) -> tuple[slice, slice, slice]:
        """Return the radial rows of the charge and of the current, and the angular rows."""
        radial = piece.radial_order
        if is_outward:
            return slice(1, radial), slice(2 * radial, None), slice(None)
        return slice(radial), slice(radial, 2 * radial), slice(1, None)

    def summed(weights: Complexes, radial: Floats, angular: Floats) -> Complexes:
        products = np.tensordot(weights[:, None, None] * radial, angular, axes=(0, 0)).transpose(0, 2, 1, 3)
        return products.reshape(radial.shape[1] * angular.shape[1], -1)

    def block(test_outward: bool, source_outward: bool) -> Complexes:
        of_charge, of_current, of_profiles = (
            (slice(None), *pair) for pair in zip(rows(one, test_outward), rows(other, source_outward), strict=True)
        )
        alone, outward, circling, mixed = reaction.angular.swapaxes(0, 1)
        between = mixed if test_outward != source_outward else outward if test_outward else circling
        electric = summed(charge, reaction.radial[of_charge], alone[of_profiles])
        return electric + summed(current, reaction.radial[of_current], between[of_profiles])

    return np.block([[block(test, source) for source in (False, True)] for test in (False, True)])
