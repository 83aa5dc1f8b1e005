"""Optimise the cells' sizes themselves, against the patterns at several frequencies at once.

The coarse rounds use interpolated curves of each cell's whole range. Each fine round solves the cells again and
stays inside a smaller trust region about them, so that the result holds for the real copper.
"""

from collections.abc import Sequence

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.base.progress import advance
from rfa.selection.descent.cells import Cells, Curves, Tangents
from rfa.selection.descent.model import CopperModel, PatternModel
from rfa.selection.descent.sizes import CellRange
from rfa.synthesis.descent import Descent, Round
from rfa.synthesis.objective import Emphasis, Objective

_COARSE_ROUNDS: tuple[Round, ...] = (
    (Emphasis(0.03, amplitude=1.0), 100),
    (Emphasis(0.01, amplitude=0.5), 200),
    (Emphasis(0.01, amplitude=0.5), 200),
    (Emphasis(0.003, amplitude=0.5), 250),
    (Emphasis(0.003, amplitude=0.5), 250),
    (Emphasis(0.003, amplitude=0.5, exact=True), 300),
    (Emphasis(0.001, amplitude=0.5, exact=True), 300),
)
_REBRANCHED_ROUNDS = 4  # after each of the first rounds, a cell at an end of its range may go to another branch
_COARSE_REACH_RAD = 0.7  # the trust region of the coarse rounds for a family of two sizes, which has no curves
_FINE_ROUNDS: tuple[tuple[Round, float], ...] = (  # each with its trust region, in radians
    ((Emphasis(1e-3, amplitude=0.0), 300), 0.5),
    ((Emphasis(1e-4, amplitude=0.0), 400), 0.3),
    ((Emphasis(1e-5, amplitude=0.0), 400), 0.15),
    ((Emphasis(1e-5, amplitude=0.0), 300), 0.05),
)

_AT_END_RAD = 0.1
_MOST_UNLIKE = 0.6  # the rms difference in reflection that a change of branch may bring
_LONGEST_UNIT = 0.15  # of the range of sizes: the most that counts as a radian where the phase is flat
_DEFAULT_WORK = 1.2e8  # evaluations times (cells plus points), over all the patterns
_DEFAULT_EVALUATIONS = (1_000, 6_000)


def optimise_copper(
    family: CellRange,
    incidence_uv: Floats,
    models: Sequence[PatternModel],
    size_mm: Floats,
    *,
    etch_rms_mm: float = 0.0,
    evaluations: int | None = None,
) -> Floats:
    """Return (n, D) sizes that are no worse than `size_mm`. The patterns allow for an error of `etch_rms_mm`."""
    if np.ptp(family.size_mm) == 0:
        return size_mm
    if evaluations is None:
        work = sum(len(size_mm) + len(model.pattern.mask) for model in models)
        evaluations = int(np.clip(_DEFAULT_WORK / work, *_DEFAULT_EVALUATIONS))
    search = _Search(family, incidence_uv, models, size_mm, etch_rms_mm, evaluations)
    if size_mm.shape[1] == 1:
        search.search_curves()
    else:
        for round_ in _COARSE_ROUNDS:
            search.step(round_, _COARSE_REACH_RAD)
    for round_, reach_rad in _FINE_ROUNDS:
        search.step(round_, reach_rad)
    return search.best_mm


class _Search:
    def __init__(
        self,
        family: CellRange,
        incidence_uv: Floats,
        models: Sequence[PatternModel],
        size_mm: Floats,
        etch_rms_mm: float,
        evaluations: int,
    ) -> None:
        self._family = family
        self._incidence_uv = incidence_uv
        self._models = models
        self._etch_rms_mm = etch_rms_mm
        self._objective = Objective([model.pattern for model in models])
        self._levels: Floats | None = None
        self._planned = sum(calls for _, calls in _COARSE_ROUNDS) + sum(calls for (_, calls), _ in _FINE_ROUNDS)
        self._share, self._done = evaluations / (2 * self._planned), 0
        # A cell that was moved off a resonance may not come back over the size that it was moved to.
        self._limits_mm = np.full(size_mm.shape, -np.inf), np.full(size_mm.shape, np.inf)
        self._best_shortfall, self.best_mm = np.inf, size_mm
        self._solved = family.solved(incidence_uv, size_mm)
        self._judge()

    def search_curves(self) -> None:
        curves = Curves(self._family.solve, self._incidence_uv, self._family.size_mm, self._family.normal)
        position = curves.position(self._solved.size_mm)
        for index, round_ in enumerate(_COARSE_ROUNDS):
            position = self._descend(curves, position, round_)
            if index < _REBRANCHED_ROUNDS:
                position = _rebranched(curves, position)
        self._solve(curves.size_mm(position))

    def step(self, round_: Round, reach_rad: float) -> None:
        tangents = self._tangents(reach_rad)
        position = self._descend(tangents, np.zeros_like(self._solved.size_mm), round_)
        self._solve(tangents.size_mm(position))

    def _tangents(self, reach_rad: float) -> Tangents:
        lows_mm, highs_mm = self._family.ends_mm(self._solved.size_mm)
        ends_mm = np.maximum(lows_mm, self._limits_mm[0]), np.minimum(highs_mm, self._limits_mm[1])
        return Tangents(self._solved, ends_mm, reach_rad, _LONGEST_UNIT * float(np.ptp(self._family.size_mm)))

    def _descend(self, cells: Cells, position: Floats, round_: Round) -> Floats:
        emphasis, calls = round_
        model = CopperModel(cells, self._models, self._etch_rms_mm)
        descent = Descent(model, self._objective, model.unknowns(position), _no_history)
        if self._levels is not None:
            descent.levels = self._levels
        descent.descend(emphasis, int(calls * self._share))
        self._levels = descent.levels
        self._done += calls
        advance("optimising the copper", self._done, self._planned)
        return model.position(descent.unknowns)

    def _solve(self, size_mm: Floats) -> None:
        wanted = self._family.solved(self._incidence_uv, size_mm)
        self._solved = self._family.off_resonances(self._incidence_uv, wanted)
        moved_mm = self._solved.size_mm
        lowest_mm = np.where(moved_mm > wanted.size_mm, moved_mm, self._limits_mm[0])
        self._limits_mm = lowest_mm, np.where(moved_mm < wanted.size_mm, moved_mm, self._limits_mm[1])
        self._judge()

    def _judge(self) -> None:
        tangents = self._tangents(0.0)
        state = tangents.at(np.zeros_like(self._solved.size_mm))
        rank = self._objective.shortfall(*CopperModel(tangents, self._models, self._etch_rms_mm).observed(state))
        if rank < self._best_shortfall:
            self._best_shortfall, self.best_mm = rank, self._solved.size_mm


def _rebranched(curves: Curves, position: Floats) -> Floats:
    """Move the cells that are stuck at an end of the range to another size with the same phase."""
    lowest, highest = curves.bounds
    stopped = np.flatnonzero(np.minimum(position - lowest, highest - position) < _AT_END_RAD)
    if not len(stopped):
        return position
    other, unlike = curves.other_branch(position, stopped)
    moved = position.copy()
    moved[stopped, 0] = np.where(unlike < _MOST_UNLIKE, other, position[stopped, 0])
    return moved


def _no_history(field: Complexes) -> None:
    """Do nothing: the rounds already fit the budget, and no history is needed."""
