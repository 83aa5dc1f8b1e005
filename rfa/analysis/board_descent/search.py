"""The descent: an adjoint solve for the exact gradient, a step on the local model, and a solve that tests the step.

A step is kept only if the whole board's own cost falls. Its length is set as Levenberg and Marquardt set it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rfa.analysis.board_descent.correction import Correction
from rfa.analysis.board_descent.local_model import LocalModel, PeriodicPatterns, Step
from rfa.analysis.board_descent.patterns import BoardPatterns
from rfa.analysis.whole_board.krylov import MOST_STEPS, NotConvergedError
from rfa.analysis.whole_board.solution import Solution
from rfa.base.arrays import Complexes, Floats
from rfa.base.parallel import Result
from rfa.base.threads import thread_map
from rfa.cell.table import drawable_mm
from rfa.synthesis.objective import Cost, Emphasis, MaskedPattern, Objective

_FOR_GAIN = Emphasis(reward=0.02, amplitude=0.0)
_FIRST = Emphasis(reward=1e-2, amplitude=0.5)
_LAST = Emphasis(reward=1e-4, amplitude=0.0)

_FIRST_STEP_RAD = 0.4  # rms, if the cost were linear
_GOOD, _POOR = 0.6, 0.25  # a step's actual fall in cost, over the predicted one
_LONGER, _SHORTER, _AFTER_FAILURE = 0.4, 1.5, 3.0  # factors on the damping
_WORTHWHILE_NEPERS = 1e-5  # of gain, predicted for a step
_PATIENCE = 6  # a solve may take this many times the iterations of the first
_LEAST_MOST_STEPS = 100


@dataclass(frozen=True)
class SearchState:
    """All that the search needs to go on to the same end. Each tuple has an entry for each frequency."""

    size_mm: Floats
    currents: tuple[Complexes, ...]
    levels: Floats
    corrections: tuple[Correction, ...]
    pulls: tuple[Complexes, ...]  # of the adjoint solve at these sizes; empty before it
    gradients: tuple[Floats, ...]  # for those pulls, in 1/mm
    damping: float  # 0 before the first step
    most_steps: int  # of a solve
    evaluations: int  # solves and adjoint solves so far
    is_stationary: bool


def has_bounds(patterns: Sequence[MaskedPattern]) -> bool:
    """Return whether any pattern has constraints beyond a plain pencil beam's gain."""
    return any(
        each.cross_count or each.mask.upper_db.any() or np.isfinite(each.mask.lower_db).any() for each in patterns
    )


class Search:
    def __init__(self, boards: Sequence[BoardPatterns], periodic: PeriodicPatterns, evaluations: int) -> None:
        self._boards, self._periodic, self._evaluations = boards, periodic, evaluations
        patterns = [model.pattern for model in periodic.all]
        self._objective = Objective(patterns)
        self._has_bounds = has_bounds(patterns)
        self.state: SearchState
        self.solutions: list[Solution]
        self._local: LocalModel

    def begin(self, size_mm: Floats) -> None:
        self.solutions = self._each(lambda index: self._boards[index].solve(size_mm))
        self._local = self._local_model(size_mm, self.solutions)
        iterations = max(max(solution.iterations) for solution in self.solutions)
        self.state = SearchState(
            size_mm=size_mm,
            currents=tuple(solution.currents for solution in self.solutions),
            levels=self._objective.first_levels(self._local.field),
            corrections=tuple(Correction.none(len(field), size_mm.size) for field in self._local.fields),
            pulls=(),
            gradients=(),
            damping=0.0,
            most_steps=int(np.clip(_PATIENCE * iterations, _LEAST_MOST_STEPS, MOST_STEPS)),
            evaluations=1,
            is_stationary=False,
        )

    def resume(self, state: SearchState) -> None:
        self.state = state
        self.solutions = self._each(lambda index: self._boards[index].restored(state.size_mm, state.currents[index]))
        self._local = self._local_model(state.size_mm, self.solutions)

    @property
    def is_done(self) -> bool:
        needed = 1 if self.state.pulls else 2
        return self.state.is_stationary or self.state.evaluations + needed > self._evaluations

    @property
    def shortfall(self) -> float:
        """The rank of the present sizes by the goal, lowest first."""
        return self._objective.shortfall(self._local.field, self._local.spread)

    def step(self) -> None:
        emphasis, local = self._emphasis(), self._local
        self._objective.prepare(local.field, self.state.levels, emphasis)
        levels, cost = local.fitted(self._objective, self.state.levels, emphasis.reward)
        self.state = replace(self.state, levels=levels)
        if not self.state.pulls:
            self._solve_adjoint(cost)
        self._match_gradients()
        state = self.state
        step = local.step(self._objective, state.corrections, levels, state.damping, emphasis.reward)
        if cost.value - step.cost > _WORTHWHILE_NEPERS * emphasis.reward:
            self._try(step, cost, emphasis)
        else:
            self.state = replace(state, is_stationary=not self._has_bounds, evaluations=state.evaluations + 1)

    def _emphasis(self) -> Emphasis:
        """The penalty on bounds starts small, so that the sizes can move far, and rises each round."""
        if not self._has_bounds:
            return _FOR_GAIN
        share = self.state.evaluations / self._evaluations
        reward = _FIRST.reward * (_LAST.reward / _FIRST.reward) ** share
        return Emphasis(reward, _FIRST.amplitude * max(1 - 2 * share, 0.0))

    def _solve_adjoint(self, cost: Cost) -> None:
        state, local = self.state, self._local
        pulls = local.by_frequency(cost.pull)

        def gradient(index: int) -> Floats:
            try:
                return self._boards[index].gradient(self.solutions[index], pulls[index], state.most_steps)
            except NotConvergedError:  # the step is tested all the same
                return local.periodic_gradient(index, pulls[index])

        gradients = self._each(gradient)
        slope = np.sqrt(np.mean((np.sum(gradients, axis=0) * local.unit_mm) ** 2))
        self.state = replace(
            state,
            pulls=tuple(pulls),
            gradients=tuple(gradients),
            damping=state.damping or float(slope) / _FIRST_STEP_RAD,
            evaluations=state.evaluations + 1,
        )

    def _match_gradients(self) -> None:
        state = self.state
        corrections = [
            state.corrections[index].with_gradient(pull, exact - self._local.periodic_gradient(index, pull))
            for index, (pull, exact) in enumerate(zip(state.pulls, state.gradients, strict=True))
        ]
        self.state = replace(state, corrections=tuple(corrections))

    def _try(self, step: Step, before: Cost, emphasis: Emphasis) -> None:
        size_mm = drawable_mm(step.size_mm, self._periodic.family.domain)
        state = replace(self.state, evaluations=self.state.evaluations + 1)
        try:
            solutions = self._each(
                lambda index: self._boards[index].solve(size_mm, self.solutions[index], state.most_steps)
            )
        except NotConvergedError:
            self.state = replace(state, damping=state.damping * _AFTER_FAILURE)
            return
        reached = self._local_model(size_mm, solutions)
        levels, after = reached.fitted(self._objective, step.levels, emphasis.reward)
        state = replace(state, corrections=self._learnt(reached))
        agreement = (before.value - after.value) / (before.value - step.cost)
        if not agreement > 0:
            self.state = replace(state, damping=state.damping * _AFTER_FAILURE)
            return
        factor = _LONGER if agreement > _GOOD else _SHORTER if agreement < _POOR else 1.0
        self.solutions, self._local = solutions, reached
        self.state = replace(
            state,
            size_mm=size_mm,
            currents=tuple(solution.currents for solution in solutions),
            levels=levels,
            pulls=(),
            gradients=(),
            damping=state.damping * factor,
        )

    def _learnt(self, reached: LocalModel) -> tuple[Correction, ...]:
        """Return the corrections that would have predicted this step's field."""
        local = self._local
        change_mm = reached.size_mm - local.size_mm
        foreseen = local.periodic_changes(reached.size_mm)
        parts = zip(self.state.corrections, reached.fields, local.fields, foreseen, strict=True)
        return tuple(
            correction.with_step(change_mm, local.unit_mm, there - here - periodic)
            for correction, there, here, periodic in parts
        )

    def _local_model(self, size_mm: Floats, solutions: Sequence[Solution]) -> LocalModel:
        fields = self._each(lambda index: self._boards[index].field(solutions[index]))
        return LocalModel(self._periodic, size_mm, fields)

    def _each(self, at_frequency: Callable[[int], Result]) -> list[Result]:
        return thread_map(at_frequency, range(len(self._boards)))
