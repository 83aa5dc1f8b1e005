"""Free search with differential evolution (thesis 3.7)."""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Ints, Singles
from rfa.synthesis.heuristics.kernels import TURN
from rfa.synthesis.heuristics.run import Run

_POPULATION = 400  # thesis table 3.4: the best mean
_NOISE_RAD = np.float32(np.radians(1.0))  # equation 3.39 adds N(0, 1) to phases in degrees


@dataclass
class Herd:
    position: Singles  # (I, n) where each individual last looked
    marked: Singles  # (I, n) the best place that it has found
    marked_fitness: Singles  # (I,)


@dataclass(frozen=True)
class Fsde:
    population: int | None

    def begin(self, run: Run) -> Herd:
        size = run.population_size(self.population, _POPULATION, "synthesis.fsde.population")
        position, fitness = run.first_population(size)
        return Herd(position, position.copy(), fitness)

    def step(self, run: Run, state: Herd) -> Herd:
        state.position = _explored(run, state)
        fitness = run.evaluate(state.position)
        improved = fitness < state.marked_fitness
        state.marked[improved] = state.position[improved]
        state.marked_fitness[improved] = fitness[improved]

        worst = np.argmax(state.marked_fitness)
        opposite = TURN - state.marked[worst]
        opposite_fitness = run.evaluate(opposite[None])[0]
        if opposite_fitness < state.marked_fitness[worst]:
            state.marked[worst], state.marked_fitness[worst] = opposite, opposite_fitness
        return state


def _explored(run: Run, herd: Herd) -> Singles:
    """Return the next positions, by equation 3.39. The search turns from global to local as the run goes on."""
    size = len(herd.position)
    all_alike = herd.marked_fitness.min() == herd.marked_fitness.max()
    local = all_alike | (run.uniform(size) < 1 - run.remaining / run.budget)
    near, far = int(local.sum()), int((~local).sum())

    position = herd.marked.copy()
    position[local] += _NOISE_RAD * run.random.standard_normal((near, run.cells), dtype=np.float32)
    if far:
        one, other = run.random.integers(size, size=(2, far))
        stride = run.random.standard_exponential((far, 1), dtype=np.float32)  # ln(1 / rand)
        sensed = herd.marked[_sensed(run, herd.marked_fitness, far)]
        position[~local] = sensed + stride * (herd.position[one] - herd.position[other])
    return np.asarray(position - TURN * np.floor(position / TURN))


def _sensed(run: Run, fitness: Singles, count: int) -> Ints:
    """Return, for `count` random senses, a random marked place whose quality (1 the best, 0 the worst) reaches it."""
    order = np.argsort(fitness, kind="stable")
    shortfall = (fitness[order] - fitness.min()) / (fitness.max() - fitness.min())
    good_enough = np.searchsorted(shortfall, 1 - run.uniform(count), side="right")
    return np.asarray(order[run.random.integers(good_enough)])
