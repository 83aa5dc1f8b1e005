"""Ideal phase shifters as unknowns of a descent."""

import numpy as np

from rfa.antenna.lattice import Lattice
from rfa.base.arrays import Complexes, Floats
from rfa.synthesis.descent import Radiated
from rfa.synthesis.objective import Cost
from rfa.synthesis.problem import Problem

_DIMMEST = 0.05  # amplitude, of the mean, below which a cell is scaled as if it were this bright
_ROUGHNESS_NEPERS = 0.02  # the price of a roughness of 1 at a smoothness of 1


def unit_rad(amplitude: Floats) -> Floats:
    """Return (n,) radians to a unit of the search: a dim cell matters less, so it takes longer steps."""
    return np.asarray(np.maximum(amplitude / amplitude.mean(), _DIMMEST) ** -0.5)


def roughness(lattice: Lattice, phasor: Complexes) -> tuple[float, Floats]:
    """Return the mean of 1 - cos(second difference of phase) over the cells, and its (n,) gradient by phase.

    It is 0 for a plane wavefront, about 1 for random phases, and blind to whole turns.
    """
    board = lattice.on_grid(phasor)
    gradient = np.zeros(lattice.counts)
    total = 0.0
    for rows, slopes in ((board, gradient), (board.T, gradient.T)):
        steps = rows[1:] * rows[:-1].conj()
        bends = steps[1:] * steps[:-1].conj()  # zero where a cell is absent
        total += np.count_nonzero(bends) - bends.real.sum()
        slopes[2:] += bends.imag
        slopes[1:-1] -= 2 * bends.imag
        slopes[:-2] += bends.imag
    return float(total) / (2 * len(lattice)), gradient[lattice.ix, lattice.iy] / (2 * len(lattice))


class PhaseModel:
    def __init__(self, problem: Problem, smoothness: float) -> None:
        self._problem = problem
        self._price = smoothness * _ROUGHNESS_NEPERS
        self.unit_rad = unit_rad(np.linalg.norm(problem.sources, axis=0))

    def radiate(self, unknowns: Floats) -> Radiated:
        problem = self._problem
        phasor = np.exp(1j * (unknowns * self.unit_rad))
        excited = problem.sources * phasor
        rough, by_rough = roughness(problem.lattice, phasor)

        def gradient(cost: Cost, reward: float) -> Floats:
            at_cells = problem.steering.transposed(problem.weights * cost.pull)
            by_phase = reward * self._price * by_rough - (at_cells * excited).imag.sum(axis=0)
            return np.asarray(by_phase * self.unit_rad)

        field = (problem.weights * problem.steering.forward(excited)).sum(axis=0)
        return Radiated(field, gradient, drawback=self._price * rough)
