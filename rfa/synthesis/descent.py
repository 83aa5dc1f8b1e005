"""Rounds of gradient descent on the objective, for any unknowns that radiate: phases, or the sizes of copper."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.synthesis.lbfgs import minimise
from rfa.synthesis.objective import Cost, Emphasis, Objective

_LEVEL_UNIT = 0.05  # nepers to a unit of the search, so that the cost is as sensitive to a level as to the rest
_WORTHWHILE_NEPERS = 1e-5  # a round ends early once several steps are worth less gain than this

Round = tuple[Emphasis, int]  # and the most calls that it may take


@dataclass(frozen=True)
class Radiated:
    field: Complexes  # as the objective takes it
    gradient: Callable[[Cost, float], Floats]  # by the unknowns, of the cost plus a reward times the drawback
    drawback: float = 0.0  # a penalty on the unknowns themselves, in nepers of gain
    spread: Floats | None = None  # how far fabrication errors may move each amplitude


class Model(Protocol):
    def radiate(self, unknowns: Floats) -> Radiated:
        """Radiate unknowns that are scaled so that a unit matters about equally in each."""
        ...


class Descent:
    """The state of one descent. `watch` is told the field of every call, each of which is two evaluations."""

    def __init__(
        self,
        model: Model,
        objective: Objective,
        unknowns: Floats,
        watch: Callable[[Complexes], None],
        *,
        level_unit: float = _LEVEL_UNIT,
    ) -> None:
        self.model, self.objective, self.unknowns = model, objective, unknowns
        self._level_unit = level_unit
        self.levels = objective.first_levels(self.field)
        self.cost = np.inf
        self._watch = watch

    @property
    def field(self) -> Complexes:
        return self.model.radiate(self.unknowns).field

    def cost_and_gradient(self, point: Floats, reward: float) -> tuple[float, Floats]:
        """Evaluate a point of the search: the unknowns, then the levels."""
        count = len(self.unknowns)
        radiated = self.model.radiate(point[:count])
        self._watch(radiated.field)
        cost = self.objective.cost(radiated.field, point[count:] * self._level_unit, radiated.spread)
        gradient = np.concatenate([radiated.gradient(cost, reward), cost.by_level * self._level_unit])
        return cost.value + reward * radiated.drawback, gradient

    @property
    def point(self) -> Floats:
        return np.concatenate([self.unknowns, self.levels / self._level_unit])

    def descend(self, emphasis: Emphasis, calls: int) -> None:
        """Run one round, and learn the multipliers from where it ends."""
        if calls < 2:
            return
        reward, count = emphasis.reward, len(self.unknowns)
        self.objective.prepare(self.field, self.levels, emphasis)
        end, self.cost = minimise(
            lambda point: self.cost_and_gradient(point, reward), self.point, calls, _WORTHWHILE_NEPERS * reward
        )
        self.unknowns, self.levels = end[:count], end[count:] * self._level_unit
        radiated = self.model.radiate(self.unknowns)
        self.objective.learn(radiated.field, self.levels, radiated.spread)
