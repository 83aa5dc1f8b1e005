"""Ewald's split of a kernel into a part that is near in space and a part that has few modes."""

import numpy as np
from scipy.special import erf

from rfa.base.arrays import Complexes, Floats
from rfa.cell.galerkin.basis import Kernel

FAR_REACH = 2.6  # in units of the split: the two kernels differ by erfc of this, 2e-4, beyond


def softened(kt_squared: Floats, split: float) -> Floats:
    """Return the square of k / erf(k / split), which is k when large and never under 0.886 of the split."""
    k = np.sqrt(np.maximum(kt_squared, 1e-12 * split**2))
    return np.asarray((k / erf(k / split)) ** 2)


def near_kernel(kernel: Kernel, split: float) -> Kernel:
    """Return a kernel with no pole or branch point. In space it dies as erfc(split r / 2)."""

    def near(kt_squared: Floats) -> tuple[Complexes, Complexes]:
        return kernel(softened(kt_squared, split))

    return near


def floquet_modes(period_mm: tuple[float, float], low: Floats, high: Floats, radius: float) -> Floats:
    """Return the (m, 2) lattice vectors that come within `radius` of zero when shifted by anything in a box."""
    axes = []
    for period, least, most in zip(period_mm, low, high, strict=True):
        step = 2 * np.pi / period
        axes.append(step * np.arange(np.ceil((-radius - most) / step), np.floor((radius - least) / step) + 1))
    modes = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 2)
    nearest = modes + np.clip(-modes, low, high)
    return np.asarray(modes[np.linalg.norm(nearest, axis=1) <= radius])
