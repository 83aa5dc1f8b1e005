"""The genetic algorithm, in binary and real coding (thesis 3.6)."""

from dataclasses import dataclass

import numpy as np

from rfa.synthesis.heuristics.genes import Breeding, Generation, Genes
from rfa.synthesis.heuristics.kernels import TURN
from rfa.synthesis.heuristics.run import Run

_POPULATION_SHARE = 0.45  # thesis 3.6.1: between 0.4 and 0.5 of the cells
_LARGEST_POPULATION = 1200  # that the thesis ran
_NON_UNIFORMITY = 5  # Michalewicz's exponent: how quickly a real mutation shrinks as the run goes on


@dataclass(frozen=True)
class Ga(Breeding):
    population: int | None
    mutation: str
    mutation_probability: float
    creep_deg: float
    elitism: bool

    def begin(self, run: Run) -> Generation:
        tuned = min(_POPULATION_SHARE * run.cells, _LARGEST_POPULATION)
        return self.first_generation(run, run.population_size(self.population, tuned, "synthesis.ga.population"))

    def step(self, run: Run, state: Generation) -> Generation:
        children = self.children(run, state, len(state.genes) - self.elitism)
        chosen = np.flatnonzero(run.uniform(children.size) < self.mutation_probability)
        children.flat[chosen] = self.mutated(run.random, children.flat[chosen], run.remaining / run.budget)
        if self.elitism:
            return self.with_elite(run, state, children)
        return Generation(children, run.evaluate(self.decode(children)))

    def mutated(self, random: np.random.Generator, genes: Genes, share_left: float) -> Genes:
        """Return the (G,) genes, each mutated, when this share of the run is still to come."""
        count = len(genes)
        if not self.binary:
            toward = np.where(random.random(count) < 0.5, 0, TURN)
            reach = 1 - random.random(count) ** (share_left**_NON_UNIFORMITY)
            return np.asarray(genes + (toward - genes) * reach)
        if self.mutation == "jump":
            return np.asarray(genes ^ (1 << random.integers(self.bits, size=count)))
        levels = 1 << self.bits
        most = max(1, round(levels * self.creep_deg / 360))
        creep = random.choice([-1, 1], count) * random.integers(1, most + 1, count)
        return np.asarray((genes + creep) % levels)
