"""Particle swarm optimisation (thesis 3.4)."""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Singles
from rfa.synthesis.heuristics import kernels
from rfa.synthesis.heuristics.kernels import Flight, Swarm
from rfa.synthesis.heuristics.run import Run

_WALLS = {
    "reflecting": kernels.REFLECTING,
    "absorbing": kernels.ABSORBING,
    "invisible": kernels.INVISIBLE,
    "boundary": kernels.BOUNDARY,
    "periodic": kernels.PERIODIC,
}
# Thesis table 3.1: the best population, as a share of the cells.
_TUNED_CELLS = (150, 900, 1400, 3600, 6400, 10_000)
_TUNED_SHARE = (0.50, 0.40, 0.30, 0.25, 0.16, 0.12)
_NEIGHBOUR_SHARE = 0.2  # thesis 3.4.3: from here up, a local swarm does as well as a global one


@dataclass
class Particles:
    position: Singles  # (I, n)
    velocity: Singles
    fitness: Singles  # (I,)
    best_position: Singles  # (I, n) each particle's own
    best_fitness: Singles  # (I,)


@dataclass(frozen=True)
class Pso:
    population: int | None
    inertia: float
    cognitive: float
    social: float
    max_velocity_deg: float
    wall: str
    update: str
    topology: str
    neighbours: int | None
    tournament: bool

    def begin(self, run: Run) -> Particles:
        position, fitness = run.first_population(self.size(run))
        velocity = (2 * run.uniform(*position.shape) - 1) * np.float32(np.radians(self.max_velocity_deg))
        return Particles(position, velocity, fitness, position.copy(), fitness.copy())

    def size(self, run: Run) -> int:
        tuned = run.cells * float(np.interp(run.cells, _TUNED_CELLS, _TUNED_SHARE))
        return run.population_size(self.population, tuned, "synthesis.pso.population")

    def step(self, run: Run, state: Particles) -> Particles:
        size = len(state.position)
        swarm, flight = Swarm(**vars(state)), self._flight(size)
        draws = run.uniform(min(size, run.remaining), 2, run.cells)
        if self.update == "asynchronous":
            kernels.fly_in_turn(run.fitness.pattern, run.fitness.bounds, swarm, flight, draws)
            best = np.argmin(state.best_fitness)
            run.record(len(draws), state.best_position[best], float(state.best_fitness[best]))
        else:
            kernels.fly_together(swarm, flight, draws)
            state.fitness = run.evaluate(state.position)
            improved = state.fitness < state.best_fitness
            state.best_position[improved] = state.position[improved]
            state.best_fitness[improved] = state.fitness[improved]
        if self.tournament:
            # Winners are copied whole: a particle sent elsewhere with its old memory never settles.
            winners = run.tournament(state.best_fitness, size)
            return Particles(**{name: values[winners] for name, values in vars(state).items()})
        return state

    def _flight(self, size: int) -> Flight:
        neighbours = self.neighbours or max(2, round(_NEIGHBOUR_SHARE * size))
        return Flight(
            inertia=np.float32(self.inertia),
            cognitive=np.float32(self.cognitive),
            social=np.float32(self.social),
            max_velocity_rad=np.float32(np.radians(self.max_velocity_deg)),
            wall=_WALLS[self.wall],
            reach=min(neighbours, size) // 2 if self.topology == "local" else 0,
        )
