"""One seeded run of a heuristic: its budget, its best design so far, and its first population."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from rfa.base.arrays import Ints, Singles
from rfa.base.codes.heuristics import POPULATION_TOO_LARGE
from rfa.base.diagnostics import RfaError
from rfa.synthesis.heuristics.fitness import Fitness
from rfa.synthesis.heuristics.kernels import TURN
from rfa.synthesis.heuristics.orthogonal_array import orthogonal_rows
from rfa.synthesis.method import Tally

MAX_POPULATION_PHASES = 25_000_000  # individuals times cells: a swarm of this size takes half a gigabyte


@dataclass
class Run:
    fitness: Fitness
    start: str
    start_levels: int
    budget: int  # evaluations
    random: np.random.Generator
    tally: Tally
    best_rad: Singles  # (n,)
    best_fitness: float

    @property
    def cells(self) -> int:
        return len(self.best_rad)

    @property
    def remaining(self) -> int:
        return self.budget - self.tally.evaluations

    def evaluate(self, phase_rad: Singles) -> Singles:
        """Return the (I,) fitness of (I, n) phases, as one batch. Members beyond the budget get infinity."""
        fitness = np.full(len(phase_rad), np.inf, dtype=np.float32)
        count = min(len(phase_rad), self.remaining)
        if count > 0:
            fitness[:count] = self.fitness(phase_rad[:count])
            best = np.argmin(fitness)
            self.record(count, phase_rad[best], float(fitness[best]))
        return fitness

    def record(self, evaluations: int, phase_rad: Singles, fitness: float) -> None:
        """Count some evaluations, of which this design was the best."""
        error_db2 = np.inf
        if fitness < self.best_fitness:
            self.best_rad, self.best_fitness = phase_rad.copy(), fitness
            error_db2 = self.fitness.error_db2(phase_rad, fitness)
        self.tally.spend(evaluations, error_db2)

    def uniform(self, *shape: int) -> Singles:
        """Return numbers drawn evenly from 0 to 1."""
        return self.random.random(shape, dtype=np.float32)

    def tournament(self, fitness: Singles, count: int) -> Ints:
        """Return the fitter of each of `count` random pairs."""
        first, second = self.random.integers(len(fitness), size=(2, count))
        return np.asarray(np.where(fitness[first] <= fitness[second], first, second))

    def population_size(self, stated: int | None, default: float, key: str) -> int:
        """Return the size that the spec states at `key`, or else the default, cut down to what memory allows."""
        most = MAX_POPULATION_PHASES // self.cells
        if stated is None:
            return max(10, min(round(default), most))
        if stated > most:
            message = f"a population of {stated:,} on {self.cells:,} cells is over {MAX_POPULATION_PHASES:,} phases"
            raise RfaError(POPULATION_TOO_LARGE(message, f"use a population of at most {most:,}", key=key))
        return stated

    def first_population(self, size: int) -> tuple[Singles, Singles]:
        """Return (size, n) phases drawn by the run's start (thesis 3.9.2), and their (size,) fitness."""
        phase_rad = self.first_candidates(size)
        fitness = self.evaluate(phase_rad)
        kept = fittest(fitness, size)
        return phase_rad[kept], fitness[kept]

    def first_candidates(self, size: int) -> Singles:
        """Return the phases, not yet judged, whose `size` fittest make the first population."""
        if self.start == "orthogonal-array":
            levels = orthogonal_rows(self.random, size, self.cells, self.start_levels)
            return ((levels + 0.5) * (TURN / self.start_levels)).astype(np.float32)
        phase_rad = TURN * self.uniform(size, self.cells)
        return np.concatenate([phase_rad, TURN - phase_rad]) if self.start == "opposition" else phase_rad


def fittest(fitness: Singles, count: int) -> Ints:
    """Return the indices of the `count` fittest, in their present order."""
    return np.sort(np.argsort(fitness, kind="stable")[:count])


class Search(Protocol):
    """A heuristic with its settings. Its state is a dataclass of arrays and numbers, so that a checkpoint holds it."""

    def begin(self, run: Run) -> Any:
        """Return the first state."""
        ...

    def step(self, run: Run, state: Any) -> Any:
        """Spend at least one evaluation, and return the next state. `state` may be changed."""
        ...
