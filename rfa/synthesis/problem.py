"""What every method of phase synthesis is given."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfa.antenna.array_factor import ArrayFactor
from rfa.antenna.sites import Sites
from rfa.base.arrays import Complexes, Floats
from rfa.synthesis.mask import Mask, mask_figures


@dataclass(frozen=True)
class Problem:
    """Find the phases of n cells that keep the co-polar pattern inside a mask of P points, at one frequency.

    The unknowns are the phases of the reflected field (thesis 3.4.2.2): the feed's own phase is already taken
    out of `sources`, so equal phases give a beam along the normal. The field at point p is the sum over the K
    components c and the cells i of weights[c, p] sources[c, i] exp(j phase[i]) exp(jk (u[p] x[i] + v[p] y[i])).
    """

    sites: Sites
    ghz: float
    mask: Mask
    sources: Complexes  # (K, n)
    weights: Complexes  # (K, P), scaled so that the squared magnitude of the field is the gain

    @cached_property
    def array_factor(self) -> ArrayFactor:
        return ArrayFactor(self.sites.grid, self.ghz, self.mask.u, self.mask.v)

    @property
    def single_array_factor(self) -> ArrayFactor:
        return ArrayFactor(self.sites.grid, self.ghz, self.mask.u, self.mask.v, dtype=np.complex64)

    def fingerprint(self) -> str:
        """Return a digest of the problem to six figures, so that another release's rounding does not change it."""
        mask, digest = self.mask, hashlib.sha256()
        bounds_db = np.clip([mask.lower_db, mask.upper_db], -1000, 1000)
        flags = np.array([mask.lower_is_gain, mask.upper_is_gain])
        for values in (self.ghz, self.sites.xy_mm, mask.u, mask.v, bounds_db, flags, self.sources, self.weights):
            scale = float(np.abs(values).max()) or 1.0
            digest.update(f"{np.shape(values)} {scale:.6g}".encode())
            # The factor is irrational, so that no round number falls on a tie.
            steps = np.array([np.real(values), np.imag(values)]) * (np.pi * 1e6 / scale)
            digest.update(np.rint(steps).astype("<i4").tobytes())
        return digest.hexdigest()

    def field(self, phase_rad: Floats) -> Complexes:
        """Return the co-polar field (..., P) of phases (..., n)."""
        excited = self.sources * np.exp(1j * phase_rad)[..., None, :]
        return np.asarray((self.weights * self.array_factor.forward(excited)).sum(axis=-2))

    def gain(self, phase_rad: Floats) -> Floats:
        """Return the co-polar gain (..., P), as a ratio, of phases (..., n)."""
        field = self.field(phase_rad)
        return field.real**2 + field.imag**2

    def error_db2(self, phase_rad: Floats) -> Floats:
        """Return the mask's error (...) of phases (..., n)."""
        return mask_figures(self.mask, self.gain(phase_rad)).error_db2
