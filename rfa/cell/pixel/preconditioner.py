"""An approximate inverse of the impedance, which keeps the iterations few however fine the grid is.

Currents that carry charge (stars) are capacitive and those that close on themselves (loops) are inductive, and the two
differ by 1 / (k0 pitch)^2. A sparse Laplacian on the mask tells them apart exactly; each is then inverted by FFT, as if
the copper filled the plane.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from rfa.base.arrays import Complexes
from rfa.cell.design import Stack
from rfa.cell.pixel.fft import convolve
from rfa.cell.pixel.kernels import statics
from rfa.cell.pixel.mesh import Mesh


class Preconditioner:
    def __init__(self, mesh: Mesh, stack: Stack) -> None:
        self._mesh = mesh
        self._inverse = statics(stack, mesh.grid).inverse
        self._scales = np.sqrt(mesh.weights)
        rooftop_weights, pixel_weights = np.split(mesh.weights, [mesh.rooftop_count])
        self._flow = (sparse.diags_array(rooftop_weights) @ mesh.divergence.T).tocsr()
        laplacian = mesh.divergence @ self._flow

        # Each island of copper keeps a net charge of zero, and its potential is pinned at its best-joined pixel.
        count, island = connected_components(laplacian, directed=False)
        self._members = sparse.csr_array((np.ones(len(island)), (island, np.arange(len(island)))))
        self._island = island
        self._shares = pixel_weights / (self._members @ pixel_weights)[island]
        diagonal = laplacian.diagonal()
        order = np.lexsort((-diagonal, island))
        pinned = order[np.searchsorted(island[order], np.arange(count))]
        pins = sparse.csr_array((diagonal[pinned], (pinned, pinned)), shape=laplacian.shape)
        self._laplacian = splu(
            (laplacian + pins).tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )

    def currents(self, fields: Complexes, k0: float) -> Complexes:
        """Return roughly the currents whose impedance gives these fields on the rooftops."""
        mesh = self._mesh
        potential = self._potential(self._flow.T @ fields)
        circulating = fields - mesh.divergence.T @ potential
        potential -= (self._members @ (self._shares * potential))[self._island]
        drive = np.concatenate([circulating * (-1j / k0), potential * (1j * k0)])
        sources = self._scales * convolve(mesh, self._inverse, self._scales * drive)
        loops, charges = np.split(sources, [mesh.rooftop_count])
        charges -= self._shares * (self._members @ charges)[self._island]
        return loops + self.star_currents(charges - mesh.divergence @ loops)

    def star_currents(self, divergence: Complexes) -> Complexes:
        """Return the least currents that have this divergence."""
        return np.asarray(self._flow @ self._potential(divergence))

    def _potential(self, divergence: Complexes) -> Complexes:
        parts = self._laplacian.solve(np.stack([divergence.real, divergence.imag], axis=-1))
        return np.asarray(parts[:, 0] + 1j * parts[:, 1])
