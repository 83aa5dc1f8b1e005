"""One shape's impedance on a few dozen real currents, at any angle and any frequency of a band.

The Green's function is split in two. Its screened part reaches only the nearest neighbours, so a few phase shifts give
it at every angle, and it scales with frequency as an inductance and a capacitance do. The rest lives in the lowest
Floquet modes, which are summed exactly.
"""

import numpy as np

from rfa.base.arrays import Complexes, Floats, wavenumber
from rfa.cell.design import CellPoints
from rfa.cell.phase_steps import sample_wavevectors, sample_weights
from rfa.cell.pixel.fft import convolve, source_phases
from rfa.cell.pixel.kernels import pulse_spectrum, screened, wave_kernel
from rfa.cell.pixel.mesh import CHARGE, Mesh
from rfa.cell.pixel.system import System
from rfa.cell.polynomial import chebyshev_nodes, lagrange_weights
from rfa.cell.stack import plane_wave, potentials

_MODES_TO = 2.6  # times the screening wavenumber; past it the screening changes a mode by under 2e-4
_RANK_FLOOR = 3e-4
_DAMPING = 0.5
_CHUNK_BYTES = 30e6


class Projection:
    def __init__(self, system: System, snapshots: Complexes, band_ghz: tuple[float, float]) -> None:
        """`snapshots` is (n, rooftops): solved currents, whose real and imaginary parts span the model."""
        self._stack, self._mesh = system.stack, system.mesh
        self._lattice = self._mesh.grid.lattice
        sides_mm = np.array(self._mesh.grid.period_mm)
        self._centre_k = wavenumber(float(np.sqrt(band_ghz[0] * band_ghz[1])))
        top_k = wavenumber(band_ghz[1])
        densest = max(layer.permittivity for layer in self._stack.layers)
        self._screen_k = float(np.sqrt((4 * np.pi / min(self._lattice.period_mm)) ** 2 + 2 * densest * top_k**2))

        loops, stars = _real_basis(system, snapshots)
        self._loop_count = len(loops)
        currents = np.concatenate([loops, stars])
        sources = np.concatenate([currents, (self._mesh.divergence @ currents.T).T], axis=1)
        self._near = self._near_samples(sources)

        steps = 2 * np.pi / sides_mm
        orders = np.ceil(_MODES_TO * self._screen_k / steps)
        self._mode_k = [step * np.arange(-order, order + 1) for step, order in zip(steps, orders, strict=True)]
        order_sums = np.add.outer(*(np.arange(-order, order + 1) for order in orders)).ravel()
        self._modes = np.flatnonzero(order_sums % self._lattice.cells_in_room == 0)  # those that the lattice has
        reach = orders * steps + top_k
        counts = np.ceil(0.55 * reach * sides_mm).astype(int) + 12
        self._node_k = [chebyshev_nodes(-k, k, count) for k, count in zip(reach, counts, strict=True)]
        self._spectra = _spectra(self._mesh, sources, self._node_k)

        slow_k = np.array([0.2 * self._centre_k])
        still = np.zeros((1, 2))
        inductive, _ = self._impedances(slow_k, still, self._mode_spectra(still))
        self._star_inductance = self._on_stars(inductive)[0].imag / slow_k

    def evaluate(self, points: CellPoints) -> tuple[Complexes, Complexes]:
        """Return the (n, 2, 2) reflections and their (n,) denominators.

        A denominator vanishes where the cell resonates and is near 1 far from that. It hardly depends on the basis, so
        it and its product with the reflection are smooth in size and angle even where the reflection is not.
        """
        step = max(1, int(_CHUNK_BYTES * len(self._node_k[0]) / (len(self._mode_k[0]) * self._spectra.nbytes)))
        parts = [self._evaluate(points.take(slice(start, start + step))) for start in range(0, len(points), step)]
        return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])

    def _evaluate(self, points: CellPoints) -> tuple[Complexes, Complexes]:
        k0 = wavenumber(points.ghz)
        spectra = self._mode_spectra(points.transverse_k)
        inductive, capacitive = self._impedances(k0, points.transverse_k, spectra)
        impedance = inductive + capacitive

        wave = plane_wave(self._stack, k0, points.theta_rad, points.phi_rad)
        specular = spectra[:, spectra.shape[1] // 2, :, :CHARGE].reshape(len(points), -1, impedance.shape[-1])
        incident = specular.conj().mT @ wave.drive.reshape(len(points), -1, 2)
        currents = np.asarray(np.linalg.solve(impedance, incident), dtype=complex)
        mean_current = specular @ currents / self._mesh.grid.pixels_a_cell

        # For each mode of the copper this is z (z + 2r) / (z + r)^2: zero at resonance, and 1 - (r / z)^2 far from it.
        stars = self._on_stars(impedance)
        resistance = _DAMPING * k0[:, None, None] * self._star_inductance
        ratio = np.linalg.solve(stars + resistance, resistance)
        denominator = np.linalg.det(np.eye(stars.shape[-1]) - ratio @ ratio)
        return wave.reflection(mean_current.reshape(len(points), -1, 2, 2)), denominator

    def _on_stars(self, matrices: Complexes) -> Complexes:
        """Return what the currents that carry charge see, once the loops have adjusted to them."""
        loops, stars = slice(self._loop_count), slice(self._loop_count, None)
        adjusted = np.linalg.solve(matrices[:, loops, loops], matrices[:, loops, stars])
        return np.asarray(matrices[:, stars, stars] - matrices[:, stars, loops] @ adjusted)

    def _impedances(self, k0: Floats, transverse_k: Floats, spectra: Complexes) -> tuple[Complexes, Complexes]:
        """Return the (n, basis, basis) terms of the currents and of the charges."""
        near = np.tensordot(sample_weights(self._lattice, transverse_k), self._near, axes=1)
        kx, ky = (transverse_k[:, axis, None] + self._mode_k[axis] for axis in (0, 1))
        k_squared = (kx[:, :, None] ** 2 + ky[:, None, :] ** 2).reshape(len(k0), -1)[:, self._modes]
        whole = potentials(self._stack, k0[:, None], k_squared)
        in_near = potentials(self._stack, np.asarray(self._centre_k), screened(k_squared, self._screen_k))

        def term(index: int, channels: slice, scale: Floats) -> Complexes:
            rest = (whole[index] - in_near[index] * scale[:, None, None, None]) / self._mesh.grid.pixels_a_cell
            sources = spectra[:, :, :, channels]
            fields = sum(rest[..., level, None, None] * sources[:, :, None, level] for level in range(rest.shape[-1]))
            flat = (len(k0), -1, spectra.shape[-1])
            far = sources.conj().reshape(flat).mT @ np.reshape(fields, flat)
            return np.asarray(near[:, index] * scale[:, None, None] + far)

        return term(0, slice(CHARGE), k0 / self._centre_k), term(1, slice(CHARGE, None), self._centre_k / k0)

    def _mode_spectra(self, transverse_k: Floats) -> Complexes:
        """Return (n, mode, level, 3, basis). The middle mode is the specular one."""
        count = len(transverse_k)
        along_x, along_y = (
            lagrange_weights(nodes, (transverse_k[:, axis, None] + self._mode_k[axis]).ravel())
            for axis, nodes in enumerate(self._node_k)
        )
        nodes_x, nodes_y = self._spectra.shape[:2]
        real = along_x @ self._spectra.view(float).reshape(nodes_x, -1)
        real = along_y.reshape(count, 1, -1, nodes_y) @ real.reshape(count, len(self._mode_k[0]), nodes_y, -1)
        spectra = np.asarray(real.view(complex).reshape(count, -1, *self._spectra.shape[2:]))
        return spectra.take(self._modes, axis=1) if self._lattice.is_triangular else spectra

    def _near_samples(self, sources: Floats) -> Complexes:
        """Return (sample, 2, basis, basis): the screened terms of currents and of charges, at each wavevector."""
        mesh, count = self._mesh, self._mesh.rooftop_count
        series = mesh.series_at(self._stack, self._centre_k)
        samples = []
        wavevectors = sample_wavevectors(self._lattice)
        for transverse_k in wavevectors[: len(wavevectors) // 2 + 1]:
            kernel = wave_kernel(self._stack, mesh.grid, self._centre_k, transverse_k, self._screen_k)
            phases = source_phases(mesh, transverse_k)
            fields = np.empty(sources.shape[::-1], dtype=complex)
            for index, row in enumerate(sources):
                fields[:, index] = convolve(mesh, kernel, row * phases) * phases.conj() + series * row
            halves = (slice(count), slice(count, None))
            samples.append(np.stack([(sources[:, half] @ fields[half].view(float)).view(complex) for half in halves]))
        # By reciprocity, the opposite shift gives the transpose.
        return np.stack(samples + [sample.mT for sample in samples[-2::-1]])


def _real_basis(system: System, snapshots: Complexes) -> tuple[Floats, Floats]:
    """Return loops and stars apart: a mixture of the two could resonate at a frequency where the copper does not."""
    assert system.preconditioner is not None
    mesh = system.mesh
    snapshots = snapshots / np.linalg.norm(snapshots, axis=1, keepdims=True)
    charges = (mesh.divergence @ snapshots.T).T
    stars = np.stack([system.preconditioner.star_currents(row) for row in charges])
    rooftop_norms, pixel_norms = np.split(mesh.weights**-0.5, [mesh.rooftop_count])
    loops = snapshots - stars
    return (
        _independent(loops, loops * rooftop_norms, float(np.linalg.norm(snapshots * rooftop_norms, axis=1).min())),
        _independent(stars, charges * pixel_norms, float(np.linalg.norm(charges * pixel_norms, axis=1).min())),
    )


def _independent(currents: Complexes, measures: Complexes, scale: float) -> Floats:
    """Return real mixtures of the currents whose `measures` are orthonormal, less those that are negligible."""
    real_measures = np.concatenate([measures.real, measures.imag])
    squares, mixtures = np.linalg.eigh(real_measures @ real_measures.T)
    kept = squares > (_RANK_FLOOR * scale) ** 2
    return np.asarray((mixtures[:, kept] / np.sqrt(squares[kept])).T @ np.concatenate([currents.real, currents.imag]))


def _spectra(mesh: Mesh, sources: Floats, node_k: list[Floats]) -> Complexes:
    """Return (x node, y node, level, 3, basis): each current's integral with exp(+j k . r), over a pixel's area."""
    transforms = []  # for each axis, (3, node, pixel)
    for axis, k in enumerate(node_k):
        pitch_mm = mesh.grid.pitch_mm[axis]
        pulse = pulse_spectrum(k, pitch_mm)
        shapes = [pulse**2 * np.exp(-0.5j * k * pitch_mm) if channel == axis else pulse for channel in range(3)]
        transforms.append(np.array(shapes)[:, :, None] * np.exp(1j * k[:, None] * mesh.grid.centres_mm(axis)))
    size = int(np.prod(mesh.array_shape))
    images = (np.bincount(mesh.places, row, size).reshape(mesh.array_shape) for row in sources)
    spectra = np.stack([transforms[0] @ image @ transforms[1].mT for image in images], axis=-1)
    return np.ascontiguousarray(np.moveaxis(spectra, (2, 3), (0, 1)))
