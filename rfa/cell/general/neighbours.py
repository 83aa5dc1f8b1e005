"""The reaction of copper to its neighbouring copies, through the part of the kernel that only just reaches them."""

from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.cell.galerkin.basis import Kernel
from rfa.cell.galerkin.ewald import FAR_REACH, near_kernel
from rfa.cell.general.basis import CopperBasis, by_level
from rfa.cell.general.sums import difference

_RANGE = 5.5  # of a near kernel, times its split
_MIDDLE_SPLIT = 3.0  # times the wide one: above it only the nearest neighbours count, so the modes can be fewer
_MODES_AT_ONCE = 1024


def neighbour_couplings(
    basis: CopperBasis,
    currents: Floats,
    kernels: Sequence[Kernel],
    steps_mm: Floats,
    splits: tuple[float, float],
    diameter_mm: float,
) -> Complexes:
    """Return (kernel, step, r, r) through the near kernel of the first split. That of the second reaches no neighbour.

    The (N, r) currents test their own copies at each of the (step, 2) places.
    """
    wide, narrow = splits
    distances_mm = np.linalg.norm(steps_mm, axis=1)
    couplings = np.zeros((len(kernels), len(steps_mm), currents.shape[1], currents.shape[1]), dtype=complex)
    for low, high in pairwise(sorted({wide, min(_MIDDLE_SPLIT * wide, narrow), narrow})):
        reached = distances_mm - diameter_mm < _RANGE / low
        if reached.any():
            band = [difference(near_kernel(kernel, low), near_kernel(kernel, high)) for kernel in kernels]
            length_mm = distances_mm[reached].max() + diameter_mm + _RANGE / low
            couplings[:, reached] += band_couplings(
                basis, currents, band, steps_mm[reached], length_mm, FAR_REACH * high
            )
    return couplings


def band_couplings(
    basis: CopperBasis, currents: Floats, kernels: list[Kernel], steps_mm: Floats, length_mm: float, highest_k: float
) -> Complexes:
    """The same through kernels that end at `highest_k`, and that no image reaches through from `length_mm` away."""
    modes = _half_plane(2 * np.pi / length_mm, highest_k)
    chunks = np.array_split(modes, 1 + len(modes) // _MODES_AT_ONCE)
    return np.asarray(sum(_summed(basis, currents, kernels, steps_mm, chunk) for chunk in chunks) * 2 / length_mm**2)


def _half_plane(step: float, radius: float) -> Floats:
    """Return (m, 2) modes, rising in length. With their opposites they are a square grid."""
    axis = step * (np.arange(np.ceil(radius / step)) + 0.5)
    modes = np.stack(np.meshgrid(axis, np.concatenate([-axis, axis])), axis=-1).reshape(-1, 2)
    lengths = np.linalg.norm(modes, axis=1)
    return modes[np.argsort(lengths, kind="stable")[: np.count_nonzero(lengths <= radius)]]


def _summed(basis: CopperBasis, currents: Floats, band: list[Kernel], steps_mm: Floats, modes: Floats) -> Complexes:
    """Return (kernel, step, r, r): the sum of the kernel times the real part of conj(F_i) F_j exp(j k . step)."""
    level_count, rank = int(basis.level.max()) + 1, currents.shape[1]
    spectrum = basis.spectrum(modes, by_level(currents, basis.level, level_count)).reshape(len(modes), 2, -1, rank)
    charge = np.einsum("mc,mclr->mlr", modes, spectrum).astype(np.complex64)
    spectrum = spectrum.astype(np.complex64)
    values = np.array([kernel(np.sum(modes**2, axis=1)) for kernel in band])  # (kernel, 2, m, level, level)
    phases = np.exp(1j * steps_mm @ modes.T)
    total = np.zeros((len(band), len(steps_mm), rank * rank), dtype=complex)
    for test, source in product(range(level_count), repeat=2):
        of_currents = sum(_outer(spectrum[:, axis, test], spectrum[:, axis, source]) for axis in (0, 1))
        for part, products in enumerate((of_currents, _outer(charge[:, test], charge[:, source]))):
            total += _real_products(values[:, part, :, test, source], phases, np.asarray(products))
    return total.reshape(len(band), len(steps_mm), rank, rank)


def _outer(test: Complexes, source: Complexes) -> Complexes:
    return (test.conj()[:, :, None] * source[:, None]).reshape(len(test), -1)


def _real_products(values: Complexes, phases: Complexes, products: Complexes) -> Complexes:
    """Return [g, s, p] = sum over m of values[g, m] Re(phases[s, m] products[m, p])."""
    parts = np.stack([values.real, values.imag])[:, :, None]
    on_real, on_imaginary = (
        (parts * part).astype(np.float32).reshape(-1, len(products)) for part in (phases.real, phases.imag)
    )
    summed = on_real @ products.real.copy() - on_imaginary @ products.imag.copy()
    real, imaginary = summed.reshape(2, len(values), len(phases), -1)
    return np.asarray(real + 1j * imaginary)
