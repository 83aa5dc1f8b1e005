"""One size's reduced system, with the currents that cannot resonate eliminated (static condensation).

Let Z be the matrix less the ports' far part, U the currents' spectra in the ports' modes, and e the ports' field, so
that Z x = U e and the ports carry the current y = U^t x. Split x into the kept currents and the rest. Eliminating the
rest leaves a small symmetric matrix [[A, W], [W^t, P]], with

    A x = W e,    y = W^t x - P e.

What was eliminated has no resonance near the band, so A, W and P are smooth in size, frequency and wavevector.
"""

import numpy as np

from rfa.base.arrays import Complexes, Floats, SingleComplexes, wavenumber
from rfa.cell.design import CellDesign
from rfa.cell.galerkin.basis import Basis, Kernel
from rfa.cell.galerkin.direct import stack_kernel
from rfa.cell.galerkin.ewald import near_kernel
from rfa.cell.phase_steps import mirror_images, quadrant_wavevectors, sample_weights
from rfa.cell.polynomial import lagrange_weights
from rfa.cell.reduced.currents import PrincipalCurrents
from rfa.cell.reduced.spectral import Spectral, far_potentials


class Condenser:
    """Holds what the sizes of one design share. N is the count of wavevector nodes, and G that of frequency nodes."""

    def __init__(self, design: CellDesign, spectral: Spectral) -> None:
        self._design, self._spectral = design, spectral
        self._k0 = wavenumber(spectral.ghz_nodes)
        self._modes = spectral.node_wavevectors[:, None] + spectral.modes  # (N, M, 2)
        near_ghz = spectral.near_ghz_nodes
        self._near_kernels = [
            _remembering(near_kernel(stack_kernel(design.stack, ghz), spectral.split)) for ghz in near_ghz.tolist()
        ]
        # k0 times the near matrix is nearly linear in the square of the frequency.
        self._by_frequency = lagrange_weights(near_ghz**2, spectral.ghz_nodes**2) * wavenumber(near_ghz)
        self._by_step = sample_weights(design.lattice, spectral.node_wavevectors)

        smooth_modes = self._modes[:, spectral.port_count :]
        squared = np.sum(smooth_modes**2, axis=-1)
        along = smooth_modes / np.sqrt(squared)[..., None]
        self._to_polar = np.stack([along, along[..., ::-1] * (-1, 1)], axis=-2)  # (N, M, along or across, x or y)
        k0 = self._k0[:, None, None]
        current, charge = far_potentials(design.stack, spectral.split, k0, squared)
        polar = np.stack([current + charge * squared[..., None, None], current], axis=3)
        self._far_kernel = k0[..., None, None, None] * polar  # (G, N, M, along or across, level, level), times k0

    def condensed(self, basis: Basis, currents: PrincipalCurrents) -> SingleComplexes:
        """Return the upper triangles of (G, N) matrices [[k0 A, W], [W^t, k0 P]].

        The ports' rows go by mode, then x or y, then level.
        """
        port_count, level_count = self._spectral.port_count, len(self._design.stack.copper_on)
        kx, ky = self._modes.reshape(-1, 2).T
        spectra = basis.projected_spectrum(kx, ky, currents.weights, level_count)
        spectra = spectra.reshape(*self._modes.shape, level_count, -1)
        ports = spectra[:, :port_count].reshape(len(spectra), -1, spectra.shape[-1]).mT
        smooth = spectra[:, port_count:]
        polar = (self._to_polar @ smooth.reshape(*smooth.shape[:3], -1)).reshape(smooth.shape)
        by_frequency = zip(self._k0, self._near_samples(basis, currents), self._far_kernel, strict=True)
        condensed = []
        for k0, near, far_kernel in by_frequency:
            matrix = _far_matrix(far_kernel, polar)
            matrix += (self._by_step @ near.reshape(len(near), -1).view(float)).view(complex).reshape(matrix.shape)
            bordered = _eliminated(matrix, ports, currents.resonant_count, k0)
            rows, columns = np.triu_indices(bordered.shape[-1])
            condensed.append(bordered[:, rows, columns].astype(np.complex64, order="C"))
        return np.array(condensed)

    def _near_samples(self, basis: Basis, currents: PrincipalCurrents) -> Complexes:
        """Return (G, S, r, r): k0 times the near matrix, at all of the lattice's sampled wavevectors."""
        lattice = self._design.lattice
        in_quadrant = basis.projected(
            self._near_kernels, quadrant_wavevectors(lattice), 2 * self._spectral.split, currents.weights
        )
        source, mirrors = mirror_images(lattice)
        signs = np.where(mirrors[:, None] * currents.parity < 0, -1, 1).prod(axis=-1)  # (S, r)
        at_nodes = np.tensordot(self._by_frequency, in_quadrant, axes=1)
        return np.ascontiguousarray(at_nodes[:, source] * (signs[:, :, None] * signs[:, None, :]))


def _remembering(kernel: Kernel) -> Kernel:
    """Return the same kernel with a memory: the sizes of a panel mostly ask for it at the same wavenumbers."""
    known: dict[tuple[tuple[int, ...], bytes], tuple[Complexes, Complexes]] = {}

    def remembered(kt_squared: Floats) -> tuple[Complexes, Complexes]:
        key = kt_squared.shape, kt_squared.tobytes()
        if key not in known:
            known[key] = kernel(kt_squared)
        return known[key]

    return remembered


def _far_matrix(kernel: Complexes, spectra: Floats) -> Complexes:
    """Return (N, r, r): the modes' sum, from a (N, M, 2, level, level) kernel and (N, M, 2, level, r) spectra."""
    count, rank = len(spectra), spectra.shape[-1]
    field = kernel[..., :1] * spectra[..., :1, :]
    for level in range(1, spectra.shape[-2]):
        field += kernel[..., level, None] * spectra[..., level, None, :]
    field = np.ascontiguousarray(field).reshape(count, -1, rank)
    return np.asarray((spectra.reshape(count, -1, rank).mT @ field.view(float)).view(complex))


def _eliminated(matrix: Complexes, ports: Floats, kept: int, k0: float) -> Complexes:
    """Return (N, n, n) from k0 Z, (N, r, r), and U, (N, r, ports). The first `kept` currents stay."""
    size = kept + ports.shape[-1]
    bordered = np.zeros((len(matrix), size, size), dtype=complex)
    bordered[:, :kept, :kept] = matrix[:, :kept, :kept]
    bordered[:, :kept, kept:] = ports[:, :kept]
    bordered[:, kept:, :kept] = ports[:, :kept].mT
    coupling = np.concatenate([matrix[:, kept:, :kept], ports[:, kept:]], axis=-1)
    bordered -= coupling.mT @ np.linalg.solve(matrix[:, kept:, kept:], coupling)
    bordered[:, kept:, kept:] *= k0**2  # P / k0 has the loops' pole at zero frequency
    return bordered
