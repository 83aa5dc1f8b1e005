"""A kernel of short range as a sum of Gaussians, which are Gaussians in space too."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.cell.galerkin.basis import Kernel

_WIDTH_RATIO = 1.45
_SAMPLES_A_GAUSSIAN = 5
_TAPER_SHARE = 0.45  # of the reach: the scale of the taper
_NARROWEST = 1.5  # the least width, times that scale


@dataclass(frozen=True)
class GaussianSum:
    """Terms exp(-(k w / 2)^2), which in space are exp(-(d / w)^2) / (pi w^2)."""

    reach: float  # rad/mm; the kernel is tapered toward it as `tail_weights` tapers a sum
    range_mm: float  # beyond which the kernel is negligible

    @cached_property
    def widths_mm(self) -> Floats:
        narrowest_mm = _NARROWEST / (_TAPER_SHARE * self.reach)
        count = 1 + int(np.ceil(np.log(self.range_mm / 2 / narrowest_mm) / np.log(_WIDTH_RATIO)))
        return np.geomspace(narrowest_mm, self.range_mm / 2, count)

    def weights(self, near: Kernel) -> tuple[Complexes, Complexes]:
        """Return (term, level, level) for each of the kernel's two parts."""
        k, fit = self._fit
        current, charge = near(k**2)
        return np.tensordot(fit, current, axes=1), np.tensordot(fit, charge, axes=1)

    @cached_property
    def _fit(self) -> tuple[Floats, Floats]:
        """Return wavenumbers, and the matrix from a kernel there to the weights. Kernels fall as about 1 / k."""
        scale = _TAPER_SHARE * self.reach
        k = np.geomspace(0.2 / self.range_mm, 5 * scale, _SAMPLES_A_GAUSSIAN * len(self.widths_mm))
        importance = k + 6 / self.range_mm
        terms = np.exp(-((np.outer(k, self.widths_mm) / 2) ** 2))
        taper = 2 * _taper(k / scale) - _taper(2 * k / scale)
        return k, np.linalg.pinv(importance[:, None] * terms, rtol=1e-12) * importance * taper


def _taper(x: Floats) -> Floats:
    return np.asarray(np.exp(-(x**2)) * (1 + x**2 + x**4 / 2))
