"""`auto`: gradient synthesis from geometrical-optics starts. It meets the mask, then raises the lowest gain.

1. The starts have a diverging, a converging or a saddle-shaped wavefront. Later ones vary these at random.
   From the first, 40 steps toward a mask tightened by 1 dB give an early design that meets most masks. A budget too
   small for the steps below goes on from that design.
2. Each start gets a short descent, with the violations measured in amplitude.
3. The first start, and the best two of those that beat it, go on. An augmented Lagrangian, minimised by L-BFGS, meets
   every bound at the highest minimum gain. The peak and that gain are unknowns too, which keeps the cost smooth.
4. A last descent minimises, in dB, whatever is still violated.

Designs are ranked by the mask first. A dB of gain is worth a tenth of the rms violation, so an impossible mask is not
approached by throwing power away. At a `smoothness` of 1, random phases would have to bring 0.17 dB more gain than a
plane wavefront. Under `dual` with one beam, the phases are then fitted to both patterns, with a second budget.

The pattern is summed by matrix products, because they are exact at any mask's points, where a bare FFT samples only its
own grid.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.base.cost import expect
from rfa.base.progress import advance
from rfa.synthesis.cost import GRADIENT_S, synthesis_estimate
from rfa.synthesis.descent import Descent, Round
from rfa.synthesis.mask import mask_error_db2, mask_figures, shortfall
from rfa.synthesis.method import Solution, Tally
from rfa.synthesis.objective import Emphasis, MaskedPattern, Objective
from rfa.synthesis.phase_model import PhaseModel
from rfa.synthesis.problem import Problem
from rfa.synthesis.starts import starts

# From an optical start, a short descent toward a tighter mask, with almost no reward for gain, soon meets most masks.
_APPROACH: Round = Emphasis(0.001, amplitude=0.7), 40
_APPROACH_MARGIN_DB = 1.0
_APPROACH_LEVEL_UNIT = 0.5  # nepers, over the root of the cell count: each cell's phase matters less as that grows
# Violations measured in amplitude converge easily, and show which starting point is best.
_SCOUT: tuple[Round, ...] = ((Emphasis(0.03, amplitude=1.0), 80), (Emphasis(0.01, amplitude=0.5), 220))
# The multipliers then bring every bound to be met, at the highest gain that allows it.
_RAISE: tuple[Round, ...] = tuple(
    (Emphasis(reward, amplitude=0.5, exact=True), 300) for reward in (0.01, 0.01, 0.003, 0.003, 0.001)
)
# Any remaining violation is minimised in dB, the unit of the reported error.
_SETTLE: tuple[Round, ...] = tuple((Emphasis(reward, amplitude=0.0), 200) for reward in (1e-3, 1e-3, 1e-4, 1e-5))

_FINALISTS = 2
_MOST_STARTS = 16
_DEFAULT_WORK = 1.4e8  # evaluations times (cells plus points)
_DEFAULT_EVALUATIONS = (3_000, 24_000)


@dataclass(frozen=True)
class Auto:
    start_count: int | None = None  # None is as many as the evaluations allow
    smoothness: float = 1.0

    def __call__(self, problem: Problem, *, seed: int, evaluations: int | None) -> Solution:
        scouting, finishing = 2 * _calls(_SCOUT), 2 * _calls(_RAISE + _SETTLE)
        most_starts = self.start_count or (_MOST_STARTS if evaluations is None else evaluations)
        if evaluations is None and self.start_count:
            evaluations = 2 * _calls([_APPROACH]) + self.start_count * scouting + (1 + _FINALISTS) * finishing
        elif evaluations is None:
            evaluations = int(np.clip(_DEFAULT_WORK / (len(problem.sites) + len(problem.mask)), *_DEFAULT_EVALUATIONS))
        expect(synthesis_estimate(problem, evaluations, GRADIENT_S))
        search = _Search([problem], self.smoothness, Tally(), evaluations)
        phases = starts(problem, np.random.default_rng(seed))

        # The first starting point is run to convergence, so that a good design exists early.
        optical_rad = next(phases)
        first = search.begin(search.approach(optical_rad))
        if search.left >= scouting + finishing:  # given the time, the start itself leads to a little more gain
            first = search.begin(optical_rad)
        search.run(first, _SCOUT, later=_RAISE + _SETTLE)
        first_cost = first.cost
        before = search.left
        search.finish(first)
        reserve = max(before - search.left, scouting)

        finalists: list[Descent] = []
        for phase_rad in islice(phases, most_starts - 1):
            if search.left < scouting + reserve * max(len(finalists), 1):
                break
            scout = search.begin(phase_rad)
            search.run(scout, _SCOUT)
            if scout.cost < first_cost:
                finalists = sorted([*finalists, scout], key=lambda descent: descent.cost)[:_FINALISTS]
        for finalist in finalists:
            search.finish(finalist)
        return search.tally.solution(search.best_rad)

    def share(self, problems: Sequence[Problem], phase_rad: Floats, *, evaluations: int | None) -> Solution:
        """Go on from the phases of one polarization to phases that serve all these, which have one mask."""
        search = _Search(problems, self.smoothness, Tally(), evaluations or _DEFAULT_EVALUATIONS[0])
        return search.tally.solution(search.improve(phase_rad))


def polish(problem: Problem, phase_rad: Floats, tally: Tally, evaluations: int) -> Floats:
    """Return these phases, or better ones that a descent from them finds in at most `evaluations` more."""
    return _Search([problem], 0.0, tally, evaluations).improve(phase_rad)


def _calls(rounds: Sequence[Round]) -> int:
    return sum(calls for _, calls in rounds)


class _Search:
    """Descents that share a budget, and the best design that any has reached. The problems have one mask."""

    def __init__(self, problems: Sequence[Problem], smoothness: float, tally: Tally, evaluations: int) -> None:
        self._problems, self._mask = problems, problems[0].mask
        self._patterns = [MaskedPattern(self._mask, beam) for beam in range(len(problems))]
        self._model = PhaseModel(problems, smoothness)
        self._budget = evaluations
        self._limit = tally.evaluations + evaluations
        self._best_shortfall = np.inf
        self.tally = tally
        self.best_rad = np.zeros(len(problems[0].sites))

    @property
    def left(self) -> int:
        return self._limit - self.tally.evaluations

    def approach(self, phase_rad: Floats) -> Floats:
        """Return phases near these that come quickly into the mask, so that even a small budget may meet it."""
        emphasis, calls = _APPROACH
        model = PhaseModel(self._problems, smoothness=0.0, single=True)
        inside = self._mask.tightened(_APPROACH_MARGIN_DB)
        objective = Objective([MaskedPattern(inside, beam) for beam in range(len(self._problems))])
        level_unit = _APPROACH_LEVEL_UNIT / np.sqrt(len(phase_rad))
        descent = Descent(model, objective, phase_rad / model.unit_rad, self._watch, level_unit=level_unit)
        descent.descend(emphasis, min(calls, (self.left - 1) // 2))
        return descent.unknowns * model.unit_rad

    def begin(self, phase_rad: Floats) -> Descent:
        descent = Descent(self._model, Objective(self._patterns), phase_rad / self._model.unit_rad, self._watch)
        self._judge(descent)
        return descent

    def run(self, descent: Descent, rounds: Sequence[Round], later: Sequence[Round] = ()) -> None:
        """Run the rounds, all shortened alike if the budget would not last for them and the `later` ones."""
        for index, (emphasis, calls) in enumerate(rounds):
            share = self.left / (2 * _calls([*rounds[index:], *later]))
            # A round too short to learn any curvature is wasted, so a small budget goes to the first rounds.
            allowed = min(max(int(calls * min(share, 1.0)), 40), (self.left - 1) // 2)
            if allowed >= 2:
                descent.descend(emphasis, allowed)
                self._judge(descent)
            advance("synthesis", self._budget - self.left, self._budget)

    def finish(self, descent: Descent) -> None:
        self.run(descent, _RAISE, later=_SETTLE)
        if self._figures(descent.field)[0] > 0:
            self.run(descent, _SETTLE)

    def improve(self, phase_rad: Floats) -> Floats:
        descent = self.begin(phase_rad)
        self.run(descent, _SCOUT[1:], later=_RAISE + _SETTLE)
        self.finish(descent)
        return self.best_rad

    def _figures(self, field: Complexes) -> tuple[float, float]:
        """Return the error and the lowest gain, each as the mean over the problems."""
        figures = mask_figures(self._mask, np.abs(field.reshape(-1, len(self._mask))) ** 2)
        return float(figures.error_db2.mean()), float(figures.min_gain_dbi.mean())

    def _watch(self, field: Complexes) -> None:
        error_db2 = np.inf
        if self.tally.row_is_due:
            error_db2 = mask_error_db2(self._mask, np.abs(field.reshape(-1, len(self._mask))) ** 2)
        self.tally.spend(2, error_db2)

    def _judge(self, descent: Descent) -> None:
        error_db2, min_gain_dbi = self._figures(descent.field)
        self.tally.spend(min(1, self.left), error_db2)
        rank = shortfall(error_db2, min_gain_dbi)
        if rank < self._best_shortfall:
            self._best_shortfall, self.best_rad = rank, descent.unknowns * self._model.unit_rad
