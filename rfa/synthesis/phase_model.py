"""Ideal phase shifters as unknowns of a descent."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from rfa.antenna.sites import Sites
from rfa.base.arrays import Complexes, Floats
from rfa.synthesis.descent import Radiated
from rfa.synthesis.objective import Cost
from rfa.synthesis.problem import Problem

_DIMMEST = 0.05  # amplitude, of the mean, below which a cell is scaled as if it were this bright
_ROUGHNESS_NEPERS = 0.02  # the price of a roughness of 1 at a smoothness of 1


def unit_rad(amplitude: Floats) -> Floats:
    """Return (n,) radians to a unit of the search: a dim cell matters less, so it takes longer steps."""
    return np.asarray(np.maximum(amplitude / amplitude.mean(), _DIMMEST) ** -0.5)


def roughness(sites: Sites, phasor: Complexes) -> tuple[float, Floats]:
    """Return the mean of 1 - cos(second difference of phase) over the cells, and its (n,) gradient by phase.

    It is 0 for a plane wavefront, about 1 for random phases, and blind to whole turns.
    """
    if sites.is_triangular:
        return _triangular_roughness(sites, phasor)
    board = sites.grid.spread(phasor)
    gradient = np.zeros(sites.grid.counts)
    total = _add_bends(board, gradient) + _add_bends(board.T, gradient.T)
    return total / (2 * len(sites)), gradient[sites.grid.ix, sites.grid.iy] / (2 * len(sites))


def _triangular_roughness(sites: Sites, phasor: Complexes) -> tuple[float, Floats]:
    """Take the differences along the rows and along both diagonals."""
    ix, iy, rows = sites.grid.ix, sites.grid.iy, sites.grid.counts[1]
    total, gradient = 0.0, np.zeros(len(sites))
    for place, line in ((ix // 2, iy), (iy, (ix + iy) // 2), (iy, (ix - iy) // 2 + rows // 2)):
        board = np.zeros((place.max() + 1, line.max() + 1), dtype=complex)
        board[place, line] = phasor
        slopes = np.zeros(board.shape)
        total += _add_bends(board, slopes)
        gradient += slopes[place, line]
    return total / (3 * len(sites)), gradient / (3 * len(sites))


def _add_bends(board: Complexes, slopes: Floats) -> float:
    """Return the sum of 1 - cos(second difference) along the first axis, and add its gradient to `slopes`."""
    steps = board[1:] * board[:-1].conj()
    bends = steps[1:] * steps[:-1].conj()  # zero where a cell is absent
    slopes[2:] += bends.imag
    slopes[1:-1] -= 2 * bends.imag
    slopes[:-2] += bends.imag
    return float(np.count_nonzero(bends) - bends.real.sum())


class PhaseModel:
    """One phase for each cell, which serves every problem. They have the same cells and the same mask."""

    def __init__(self, problems: Sequence[Problem], smoothness: float, *, single: bool = False) -> None:
        """With `single`, patterns are summed in single precision: enough to come near a mask, but not to converge."""
        first = problems[0]
        self._dtype = np.dtype(np.complex64 if single else np.complex128)
        self._sites = first.sites
        self._array_factor = first.single_array_factor if single else first.array_factor
        sources = np.array([problem.sources for problem in problems])
        self._sources: Complexes = sources.astype(self._dtype, copy=False)
        self._weights: Complexes = np.array([problem.weights for problem in problems], dtype=self._dtype)
        self._price = smoothness * _ROUGHNESS_NEPERS
        self.unit_rad = unit_rad(np.linalg.norm(sources, axis=(0, 1)))

    def radiate(self, unknowns: Floats) -> Radiated:
        phasor = _phasor(unknowns * self.unit_rad, self._dtype)
        excited = self._sources * phasor
        rough, by_rough = roughness(self._sites, phasor) if self._price else (0.0, 0.0)

        def gradient(cost: Cost, reward: float) -> Floats:
            pull = cost.pull.astype(self._dtype, copy=False).reshape(len(excited), 1, -1)
            at_cells = self._array_factor.transposed(self._weights * pull)
            by_phase = reward * self._price * by_rough - (at_cells * excited).imag.sum(axis=(0, 1))
            return np.asarray(by_phase * self.unit_rad)

        field = (self._weights * self._array_factor.forward(excited)).sum(axis=1).ravel()
        return Radiated(field.astype(complex, copy=False), gradient, drawback=self._price * rough)


def _phasor(phase_rad: Floats, dtype: DTypeLike) -> Complexes:
    """Return exp(j phase). numpy's tangent is vectorised, and its sine and cosine in double precision are not."""
    tangent = np.tan(phase_rad / 2)
    scale = 2 / (1 + tangent**2)
    phasor = np.empty(len(phase_rad), dtype=dtype)
    phasor.real, phasor.imag = scale - 1, scale * tangent
    return phasor
