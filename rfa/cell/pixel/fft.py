"""Convolution over the cell, on FFTW plans that are made once and reused."""

from functools import lru_cache
from threading import get_ident

import numpy as np
import pyfftw

from rfa.base.arrays import Complexes, Floats
from rfa.cell.pixel.mesh import Mesh


class _Plans:
    """Estimated plans, on one thread. A measured plan depends on timings, and would change a result's last bits."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.space = pyfftw.empty_aligned(shape, dtype=complex)
        self.spectrum = pyfftw.empty_aligned(shape, dtype=complex)
        settings = {"axes": (-2, -1), "flags": ("FFTW_ESTIMATE", "FFTW_DESTROY_INPUT"), "threads": 1}
        self.forward = pyfftw.FFTW(self.space, self.spectrum, direction="FFTW_FORWARD", **settings)
        self.backward = pyfftw.FFTW(self.spectrum, self.space, direction="FFTW_BACKWARD", **settings)


@lru_cache(maxsize=4)
def _plans(shape: tuple[int, ...], thread: int) -> _Plans:
    """Return plans with buffers of their own for each thread."""
    return _Plans(shape)


def spectrum_of(mesh: Mesh, sources: Complexes) -> Complexes:
    """Return the sources' (level, 3, nx, ny) spectrum, in a buffer that the next call overwrites."""
    plans = _plans(mesh.array_shape, get_ident())
    plans.space.fill(0)
    np.add.at(plans.space.reshape(-1), mesh.places, sources)
    plans.forward.execute()
    return np.asarray(plans.spectrum)


def convolve(mesh: Mesh, kernel: Complexes | Floats, sources: Complexes) -> Complexes:
    """Return the field that the sources make at each of their own places."""
    plans = _plans(mesh.array_shape, get_ident())
    spectrum = spectrum_of(mesh, sources)
    if mesh.level_count == 1:
        spectrum *= kernel[0]
    else:
        spectrum[:] = sum(kernel[:, level] * spectrum[level] for level in range(mesh.level_count))
    plans.backward.execute()
    return np.asarray(plans.space.reshape(-1)[mesh.places] * (1 / np.prod(mesh.grid.counts)))


def source_phases(mesh: Mesh, transverse_k: Floats) -> Complexes:
    """Return exp(+j kt . r) at the centre of each source's pixel."""
    along_x, along_y = (np.exp(1j * transverse_k[axis] * mesh.grid.centres_mm(axis)) for axis in (0, 1))
    in_grid = np.outer(along_x, along_y).ravel()
    return np.asarray(in_grid[mesh.places % len(in_grid)])
