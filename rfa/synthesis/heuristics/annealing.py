"""Corana's simulated annealing (thesis 3.5). A move changes one phase, so it costs one pass over the mask's points."""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Floats, Ints, Singles
from rfa.synthesis.heuristics import kernels
from rfa.synthesis.heuristics.kernels import TURN
from rfa.synthesis.heuristics.run import Run


@dataclass
class Walk:
    phase_rad: Singles  # (n,)
    step_rad: Floats  # (n,) the most that a move changes each phase
    accepted: Ints  # (n,) moves taken since the steps were last adjusted
    temperature: float
    sweeps: int  # done so far


@dataclass(frozen=True)
class Annealing:
    temperature: float
    cooling: float
    sweeps: int
    adjustments: int
    step_gain: float
    step_deg: float

    def begin(self, run: Run) -> Walk:
        phase_rad, _ = run.first_population(1)
        step_rad = np.full(run.cells, np.radians(self.step_deg))
        return Walk(phase_rad[0], step_rad, np.zeros(run.cells, dtype=np.int64), self.temperature, 0)

    def step(self, run: Run, state: Walk) -> Walk:
        _sweep(run, state)
        if state.sweeps % self.sweeps == 0:
            state.step_rad = adjusted_steps(state.step_rad, state.accepted / self.sweeps, self.step_gain)
            state.accepted[:] = 0
        if state.sweeps % (self.sweeps * self.adjustments) == 0:
            state.temperature *= self.cooling
            state.phase_rad = run.best_rad.copy()
        return state


def _sweep(run: Run, walk: Walk) -> None:
    moves = min(run.cells, run.remaining)
    offset_rad = run.random.uniform(-1, 1, moves) * walk.step_rad[:moves]
    proposed_rad = ((walk.phase_rad[:moves] + offset_rad) % TURN).astype(np.float32)
    # Metropolis' rule (3.38): a rise is under T times an exponential draw with probability exp(-rise / T).
    allowance = (walk.temperature * run.random.standard_exponential(moves)).astype(np.float32)
    best_rad, fitness = run.best_rad.copy(), run.fitness
    best_fitness = kernels.anneal_sweep(
        fitness.pattern,
        fitness.bounds,
        fitness.factors,
        walk.phase_rad,
        proposed_rad,
        allowance,
        walk.accepted,
        best_rad,
        run.best_fitness,
    )
    run.record(moves, best_rad, best_fitness)
    walk.sweeps += 1


def adjusted_steps(step_rad: Floats, accepted_share: Floats, gain: float) -> Floats:
    """Lengthen the steps of which over 60 % were taken, and shorten those under 40 %. Half a turn reaches any phase."""
    longer = 1 + gain * np.maximum(accepted_share - 0.6, 0) / 0.4
    shorter = 1 + gain * np.maximum(0.4 - accepted_share, 0) / 0.4
    return np.asarray(np.minimum(step_rad * longer / shorter, np.pi))
