"""The hybrid: the micro-genetic algorithm's best individual joins a new swarm (thesis 3.9.1)."""

from dataclasses import dataclass

from rfa.synthesis.heuristics.genes import Generation
from rfa.synthesis.heuristics.micro_ga import MicroGa
from rfa.synthesis.heuristics.pso import Particles, Pso
from rfa.synthesis.heuristics.run import Run


@dataclass(frozen=True)
class MicroGaPso:
    micro_ga: MicroGa
    pso: Pso
    micro_ga_share: float

    def begin(self, run: Run) -> Generation:
        self.pso.size(run)  # a swarm that is too large is refused now, not after the first part
        return self.micro_ga.begin(run)

    def step(self, run: Run, state: Generation | Particles) -> Generation | Particles:
        if isinstance(state, Particles):
            return self.pso.step(run, state)
        if run.tally.evaluations < self.micro_ga_share * run.budget:
            return self.micro_ga.step(run, state)
        swarm = self.pso.begin(run)
        swarm.position[0] = swarm.best_position[0] = run.best_rad
        swarm.fitness[0] = swarm.best_fitness[0] = run.best_fitness
        return swarm
