"""The micro-genetic algorithm: no mutation, and a restart whenever the population has converged (thesis 3.6)."""

from dataclasses import dataclass

import numpy as np

from rfa.synthesis.heuristics.genes import Breeding, Generation
from rfa.synthesis.heuristics.kernels import TURN
from rfa.synthesis.heuristics.run import Run

_POPULATION = 800  # thesis table 3.4: the best single run


@dataclass(frozen=True)
class MicroGa(Breeding):
    population: int | None
    restart_diversity: float

    def begin(self, run: Run) -> Generation:
        size = run.population_size(self.population, _POPULATION, "synthesis.micro_ga.population")
        return self.first_generation(run, size)

    def step(self, run: Run, state: Generation) -> Generation:
        count = len(state.genes) - 1
        if self.diversity(state) < self.restart_diversity:
            return self.with_elite(run, state, self.encode(TURN * run.uniform(count, run.cells)))
        return self.with_elite(run, state, self.children(run, state, count))

    def diversity(self, generation: Generation) -> float:
        """Return the share of the others' bits, or real genes, that differ from the best individual's."""
        genes = generation.genes
        best = genes[np.argmin(generation.fitness)]
        differing = np.bitwise_count(genes ^ best).sum() / self.bits if self.binary else np.sum(genes != best)
        return float(differing / (genes.size - len(best)))
