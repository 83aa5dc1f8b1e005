"""The far field of samples on the board: one linear form for synthesis, optimisation and judging.

    field[co or cross] = sum over K of weights[K](u, v) * array factor of sources[K] at (u, v)

Fields are Ludwig-3, and scaled so that |field|^2 is gain.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from rfa.antenna.array_factor import array_factor_at, array_factor_on_grid
from rfa.antenna.polarization import Polarization, cross_jones, jones
from rfa.antenna.sites import Sites
from rfa.base.arrays import Complexes, Floats


@dataclass(frozen=True)
class Radiator(ABC):
    """How n samples radiate one polarization at one frequency. In results, axis `2` is (co-polar, cross-polar)."""

    sites: Sites
    ghz: float
    polarization: Polarization

    @abstractmethod
    def sources(self, reflected: Complexes) -> Complexes:
        """Return (..., K, n) from the (..., n, 2) reflected tangential field. It is linear, sample by sample."""

    @abstractmethod
    def ludwig_weights(self, u: Floats, v: Floats) -> Floats | Complexes:
        """Return (2, K, *shape): the weights of the Ludwig-3 x and y fields. Beyond the horizon they are zero."""

    def weights(self, u: Floats, v: Floats) -> Complexes:
        """Return (2, K, *shape) at `u` and `v`, which broadcast to that shape."""
        return np.asarray(self._polarized(u, v), dtype=complex)

    def _polarized(self, u: Floats, v: Floats) -> Floats | Complexes:
        """The same, left real for a linear polarization."""
        basis = np.array([jones(self.polarization), cross_jones(self.polarization)]).conj()
        ludwig = self.ludwig_weights(u, v)
        return np.reshape((basis if basis.imag.any() else basis.real) @ ludwig.reshape(2, -1), ludwig.shape)

    def on_grid(self, sources: Complexes, u: Floats, v: Floats, *, centred: bool = True) -> Complexes:
        """Return the (..., 2, U, V) field at every u with every v. Gains alone need no `centred` phase."""
        factor = array_factor_on_grid(self.sites.grid, self.ghz, sources, u, v, centred=centred)
        return _weighted_sum(self._polarized(u[:, None], v[None, :]), factor)

    def at(self, sources: Complexes, u: Floats, v: Floats) -> Complexes:
        """Return the (..., 2, M) field at the M points (u[m], v[m])."""
        factor = array_factor_at(self.sites.grid, self.ghz, sources, u, v)
        return _weighted_sum(self._polarized(u, v), factor)


def _weighted_sum(weights: Floats | Complexes, factor: Complexes) -> Complexes:
    """Return (..., 2, *shape) from (2, K, *shape) weights and (..., K, *shape) array factors."""
    flat_weights = weights.reshape(*weights.shape[:2], -1)
    flat_factor = factor.reshape(*factor.shape[: 1 - weights.ndim], 1, *flat_weights.shape[1:])
    field = flat_weights[:, 0] * flat_factor[..., 0, :]
    for index in range(1, weights.shape[1]):
        field += flat_weights[:, index] * flat_factor[..., index, :]
    return np.asarray(field.reshape(*field.shape[:-1], *weights.shape[2:]))


def ludwig_terms(u: Floats, v: Floats, scale: Floats) -> tuple[Floats, Floats, Floats]:
    """Return xx, yy and xy, times `scale`, of the matrix from a spectrum (Ex, Ey) over ground to its Ludwig-3 field."""
    cosine_squared = 1 - u**2 - v**2
    scale = scale * (cosine_squared > -1e-12)
    lean = scale / (1 + np.sqrt(np.maximum(cosine_squared, 0)))
    return scale - lean * v**2, scale - lean * u**2, lean * u * v
