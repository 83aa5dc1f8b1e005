"""Optimise all of the cells' values against the patterns themselves: a mask, or a pencil beam's lowest gain."""

from collections.abc import Iterator, Sequence

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.base.progress import advance
from rfa.selection.descent.cells import Solved, Tangents
from rfa.selection.descent.model import CopperModel, PatternModel
from rfa.selection.free.library import Verified
from rfa.selection.free.search import Search
from rfa.synthesis.descent import Descent
from rfa.synthesis.mask import MaskFigures, mask_figures
from rfa.synthesis.objective import Emphasis, Objective

# Each round's emphasis, its share of the calls, and its trust region in radians. Every cell is solved after each group.
_GROUPS = (
    (
        (Emphasis(0.03, amplitude=1.0), 100, 0.4),
        (Emphasis(0.01, amplitude=0.5), 200, 0.4),
        (Emphasis(0.01, amplitude=0.5), 200, 0.3),
        (Emphasis(0.003, amplitude=0.5), 250, 0.3),
        (Emphasis(0.003, amplitude=0.5, exact=True), 250, 0.2),
        (Emphasis(0.001, amplitude=0.5, exact=True), 300, 0.15),
    ),
    ((Emphasis(1e-3, amplitude=0.0), 300, 0.15), (Emphasis(1e-4, amplitude=0.0), 400, 0.08)),
    ((Emphasis(1e-5, amplitude=0.0), 400, 0.04),),
)
PASSES = len(_GROUPS)

_LONGEST_UNIT = 0.04  # of the period: the most that counts as a radian where the phase is flat
_DEFAULT_WORK = 1.2e8  # evaluations times (cells plus points), over all the patterns
_DEFAULT_EVALUATIONS = (1_000, 5_000)
_INSIDE_DB = 0.01
# Of a dB of the patterns' mean gain, in a shortfall: a quarter of a dB of the lowest. Cells that follow the band
# could otherwise lose much gain at its upper end for almost none at its lower.
_MEAN_GAIN_WORTH = 0.025


class PatternSearch:
    """The models' frequencies index those of the search."""

    def __init__(self, search: Search, models: Sequence[PatternModel], etch_rms_mm: float) -> None:
        self._search, self._models, self._etch_rms_mm = search, models, etch_rms_mm
        self._objective = Objective([model.pattern for model in models])
        self._levels: Floats | None = None

    def best_from(self, verified: Verified, evaluations: int | None) -> Verified:
        """Return cells that are no worse than these."""
        if evaluations is None:
            work = sum(len(verified.values) + len(model.pattern.mask) for model in self._models)
            evaluations = int(np.clip(_DEFAULT_WORK / work, *_DEFAULT_EVALUATIONS))
        share = evaluations / (2 * sum(calls for group in _GROUPS for _, calls, _ in group))
        tried = [verified]
        for done, group in enumerate(_GROUPS, start=1):
            values = verified.values
            for emphasis, calls, reach_rad in group:
                values = self._descend(verified, values, emphasis, int(calls * share), reach_rad)
            if self._asks_gain_alone and self.shortfall(verified, values) >= self.shortfall(verified):
                break  # the solves would be wasted
            verified = self._verify(verified, values)
            tried.append(verified)
            advance("optimising the copper", done, PASSES)
        return min(tried, key=self.shortfall)

    def shortfall(self, verified: Verified, values: Floats | None = None) -> float:
        """Rank these cells, or the surrogate's prediction for them at other values. The lowest is best."""
        values = verified.values if values is None else values
        tangents = self._tangents(verified, values, 0.0)
        state = tangents.at(np.zeros_like(values))
        rank = self._objective.shortfall(*CopperModel(tangents, self._models, self._etch_rms_mm).observed(state))
        gains_dbi = [figures.min_gain_dbi for figures in self._figures(state.reflection)]
        return rank - _MEAN_GAIN_WORTH * float(np.mean(gains_dbi))

    def keeps_masks(self, verified: Verified) -> bool:
        return all(figures.worst_db <= _INSIDE_DB for figures in self._figures(verified.reflection.swapaxes(0, 1)))

    @property
    def _asks_gain_alone(self) -> bool:
        masks = [model.pattern.mask for model in self._models]
        is_bounded = any(np.isfinite(mask.lower_db).any() or mask.upper_db.any() for mask in masks)
        return not is_bounded and not any(model.pattern.cross_count for model in self._models)

    def _figures(self, reflection: Complexes) -> Iterator[MaskFigures]:
        """Judge each pattern of (F, n, 2, 2) reflections."""
        for model in self._models:
            mask = model.pattern.mask
            yield mask_figures(mask, np.abs(model.field(reflection[model.frequency])[: len(mask)]) ** 2)

    def _descend(self, verified: Verified, values: Floats, emphasis: Emphasis, calls: int, reach_rad: float) -> Floats:
        tangents = self._tangents(verified, values, reach_rad)
        model = CopperModel(tangents, self._models, self._etch_rms_mm)
        descent = Descent(model, self._objective, model.unknowns(np.zeros_like(values)), _no_history)
        if self._levels is not None:
            descent.levels = self._levels
        descent.descend(emphasis, calls)
        self._levels = descent.levels
        reached = tangents.size_mm(model.position(descent.unknowns)) / self._search.likes.scale_mm
        return self._search.allowed.toward(values, reached)

    def _verify(self, before: Verified, values: Floats) -> Verified:
        """Solve the cells. One that has stepped onto a narrow resonance, which the surrogate lacks, goes back."""
        search, every = self._search, np.arange(len(values))
        after = Verified(values, search.library.solve(values, every))
        foreseen = search.library.anchored(before)(values).diagonal
        back = np.flatnonzero(search.is_surprise(np.angle(after.diagonal * foreseen.conj())))
        return after.replaced(back, before.values[back], before.reflection[back])

    def _tangents(self, verified: Verified, values: Floats, reach_rad: float) -> Tangents:
        """Return the cells near these values. Each value is scaled to the change of size that it is worth."""
        search = self._search
        scale_mm, size_count = search.likes.scale_mm, search.allowed.family.size_count
        predicted = search.library.anchored(verified)(values)
        half_change = np.sqrt(predicted.diagonal / verified.diagonal)
        reflection = half_change[..., :, None] * verified.reflection * half_change[..., None, :]
        rate = predicted.phase_slope / scale_mm
        by_value = 0.5j * (rate[:, :, :, None] + rate[:, :, None, :]) * reflection[..., None]
        solved = Solved(values * scale_mm, reflection.swapaxes(0, 1), by_value.transpose(4, 1, 0, 2, 3))
        low_mm, high_mm = search.allowed.bounds * scale_mm
        longest_mm = _LONGEST_UNIT * search.likes.period_mm
        return Tangents(solved, (low_mm, high_mm), reach_rad, longest_mm, etched=slice(size_count))


def _no_history(field: Complexes) -> None:
    """Do nothing: the rounds already fit the budget, and no history is needed."""
