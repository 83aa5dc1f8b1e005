"""The patterns near a solved board, at a thousandth of the cost of solving it. It chooses each step.

    field = the whole board's + the periodic model's change + the correction

The correction gives it the whole board's exact gradient. The periodic model adds what a gradient cannot tell: how the
phases curve, and which other bounds a step would violate.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, minimize

from rfa.analysis.board_descent.correction import Correction
from rfa.base.arrays import Complexes, Floats
from rfa.selection.descent.cells import CellState, Tangents
from rfa.selection.descent.model import CopperModel, PatternModel
from rfa.selection.descent.sizes import CellRange
from rfa.synthesis.objective import Cost, Objective
from rfa.synthesis.phase_model import unit_rad

_REACH_RAD = 0.7  # of any cell in one step
_LONGEST_UNIT = 0.15  # of the range of sizes: the most that counts as a radian where the phase is flat
_LEVEL_UNIT = 0.05  # nepers; scales a level so that the cost is as sensitive to it as to a size
_CALLS = 120
_LEVEL_CALLS = 60


@dataclass(frozen=True)
class PeriodicPatterns:
    """The periodic model of the patterns that are optimised."""

    family: CellRange
    incidence_uv: Floats
    by_frequency: tuple[tuple[PatternModel, ...], ...]  # each channel's, at each frequency
    etch_rms_mm: float

    @property
    def all(self) -> list[PatternModel]:
        return [model for models in self.by_frequency for model in models]


@dataclass(frozen=True)
class Step:
    size_mm: Floats
    levels: Floats
    cost: float  # as predicted


class LocalModel:
    """`fields` are the whole board's at `size_mm`, one for each frequency."""

    def __init__(self, periodic: PeriodicPatterns, size_mm: Floats, fields: Sequence[Complexes]) -> None:
        self._periodic, self.size_mm, self.fields = periodic, size_mm, fields
        family = periodic.family
        solved = family.solved(periodic.incidence_uv, size_mm)
        longest_unit_mm = _LONGEST_UNIT * float(np.ptp(family.size_mm))
        self._cells = Tangents(solved, family.ends_mm(size_mm), _REACH_RAD, longest_unit_mm)
        self._here = self._cells.at(np.zeros_like(size_mm))
        self._periodic_fields = self._periodic_at(self._here)
        self.spread = CopperModel(self._cells, periodic.all, periodic.etch_rms_mm).observed(self._here)[1]
        amplitude = np.linalg.norm([model.incident for model in periodic.all], axis=(0, 2))
        self._unit_rad = unit_rad(amplitude)[:, None]
        self.unit_mm = self._unit_rad * self._cells.unit_mm  # a unit of any size matters about equally

    @property
    def field(self) -> Complexes:
        return np.concatenate(self.fields)

    def by_frequency(self, pull: Complexes) -> list[Complexes]:
        return np.split(pull, np.cumsum([len(field) for field in self.fields])[:-1])

    def periodic_gradient(self, frequency: int, pull: Complexes, state: CellState | None = None) -> Floats:
        """Return (n, D) in 1/mm, from the cost's derivative by one frequency's field."""
        models = self._periodic.by_frequency[frequency]
        ends = np.cumsum([len(model.pattern.mask) + model.pattern.cross_count for model in models])[:-1]
        slope = (state or self._here).slope[:, frequency]
        parts = [model.gradient(part, slope) for model, part in zip(models, np.split(pull, ends), strict=True)]
        return np.asarray(np.sum(parts, axis=0).T / self._cells.unit_mm)

    def periodic_changes(self, size_mm: Floats) -> list[Complexes]:
        """Return each frequency's change of field on the way to these sizes."""
        return self._changes(self._cells.at((size_mm - self.size_mm) / self._cells.unit_mm))

    def cost(
        self, objective: Objective, corrections: Sequence[Correction], change_mm: Floats, levels: Floats
    ) -> tuple[Cost, Floats]:
        """Return the cost after a change of the sizes, and its (n, D) gradient in 1/mm."""
        state = self._cells.at(change_mm / self._cells.unit_mm)
        parts = zip(self.fields, self._changes(state), corrections, strict=True)
        field = np.concatenate([solved + change + correction.field(change_mm) for solved, change, correction in parts])
        cost = objective.cost(field, levels, self.spread)
        gradient = np.zeros_like(change_mm)
        for frequency, pull in enumerate(self.by_frequency(cost.pull)):
            gradient += self.periodic_gradient(frequency, pull, state)
            gradient += corrections[frequency].gradient(pull).reshape(gradient.shape)
        return cost, gradient

    def step(
        self, objective: Objective, corrections: Sequence[Correction], levels: Floats, damping: float, scale: float
    ) -> Step:
        """Minimise the cost plus `damping` / 2 times the squared length of the step. `scale` is a cost that matters."""
        shape, count = self.size_mm.shape, self.size_mm.size

        def damped(point: Floats) -> tuple[float, Floats]:
            units = point[:count]
            change_mm = units.reshape(shape) * self.unit_mm
            cost, per_mm = self.cost(objective, corrections, change_mm, levels + point[count:] * _LEVEL_UNIT)
            gradient = np.append((per_mm * self.unit_mm).ravel() + damping * units, cost.by_level * _LEVEL_UNIT)
            return float(cost.value + damping * (units @ units) / 2) / scale, gradient / scale

        lowest, highest = ((bound / self._unit_rad).ravel() for bound in self._cells.bounds)
        free = np.full(len(levels), np.inf)
        bounds = Bounds(np.append(lowest, -free), np.append(highest, free))
        options = {"maxfun": _CALLS, "ftol": 1e-8, "gtol": 0.0}
        end = minimize(
            damped, np.zeros(count + len(levels)), jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
        units = end.x[:count]
        size_mm = self.size_mm + units.reshape(shape) * self.unit_mm
        return Step(size_mm, levels + end.x[count:] * _LEVEL_UNIT, end.fun * scale - damping * (units @ units) / 2)

    def fitted(self, objective: Objective, levels: Floats, scale: float) -> tuple[Floats, Cost]:
        """Return the levels that suit the solved field best, and its cost with them."""
        field = self.field

        def by_levels(trial: Floats) -> tuple[float, Floats]:
            cost = objective.cost(field, trial, self.spread)
            return cost.value / scale, cost.by_level / scale

        options = {"maxfun": _LEVEL_CALLS, "ftol": 1e-12, "gtol": 1e-4}
        best = minimize(by_levels, levels, jac=True, method="L-BFGS-B", options=options).x
        return best, objective.cost(field, best, self.spread)

    def _periodic_at(self, state: CellState) -> list[Complexes]:
        return [
            np.concatenate([model.field(reflection) for model in models])
            for models, reflection in zip(self._periodic.by_frequency, state.reflection, strict=True)
        ]

    def _changes(self, state: CellState) -> list[Complexes]:
        return [there - here for there, here in zip(self._periodic_at(state), self._periodic_fields, strict=True)]
