"""Lowering a beam's highest lobes, by switching cells for which two states give nearly the same gain.

Each round finds the lobes near the highest, and ranks the cells by how much their second best state would lower those,
for the gain that it costs. The first few change state. A round that does not help is undone, and the next takes a
shorter step.
"""

from dataclasses import dataclass

import numpy as np

from rfa.antenna.array_factor import SeparableFactor
from rfa.base.arrays import LIGHT_MM_GHZ, Bools, Complexes, Floats, Ints, Singles, power_db
from rfa.selection.states.model import StateModel
from rfa.selection.states.offsets import Choice, turned
from rfa.synthesis.resolution import Resolution

USUAL_COST_DB = 0.05

_SAMPLES_A_LOBE = 2.5
_MAIN_LOBE = 1.2  # beamwidths from the beam
_USUAL_ROUNDS, _ROUNDS_IF_ASKED = 6, 30
_SQUARINGS = 4  # the norm is of order 16
_FAINTEST = 0.05  # of the highest lobe; lower powers would underflow
_FIRST_STEP, _LONGER, _SHORTER = 0.1, 1.3, 0.4  # a step is the share by which a round is to lower the lobes
_SPENT_A_ROUND = 0.5  # of what is left of the allowance
_TIE_BREAK = 0.05


class LobeView:
    """The beams' patterns on one grid over all of visible space."""

    def __init__(self, model: StateModel) -> None:
        self.model = model
        sites, ghz = model.radiator.sites, model.radiator.ghz
        halves = np.ceil(_SAMPLES_A_LOBE * np.array(sites.sides_mm) * ghz / LIGHT_MM_GHZ).astype(int)
        self.u, self.v = (np.linspace(-1, 1, 2 * half + 1) for half in halves)
        self.factor = SeparableFactor(sites.grid, ghz, self.u, self.v, dtype=np.complex64)
        self._cell_pattern = model.cell_pattern(self.u[:, None], self.v[None, :]).astype(np.float32)
        self._main_uv = _MAIN_LOBE * Resolution.of(sites, ghz, np.abs(model.mirrored)).effective_beamwidth

    @property
    def size(self) -> int:
        return int(self._cell_pattern.size)

    def weights(self, beams_uv: Floats) -> Singles:
        """Return (B, U, V): the cell's pattern over that toward each beam, and 0 on its main lobe."""
        along_u = ((self.u - beams_uv[:, :1]) / self._main_uv[0]) ** 2
        along_v = ((self.v - beams_uv[:, 1:]) / self._main_uv[1]) ** 2
        toward_beam = np.maximum(self.model.cell_pattern(*beams_uv.T), 1e-6).astype(np.float32)
        is_lobe = along_u[:, :, None] > 1 - along_v[:, None, :]
        return np.asarray(is_lobe * self._cell_pattern / toward_beam[:, None, None])


def with_lower_lobes(
    view: LobeView, beams_uv: Floats, aims: Complexes, first: Choice, cost_db: float | None
) -> tuple[Ints, Floats]:
    """Return (B, n) states, and each beam's highest lobe on the grid in dB from the beam.

    With no `cost_db`, a beam gives up a little of what the search for its offset won, and never more.
    """
    model, weights, aims = view.model, view.weights(beams_uv), turned(aims, first.offset_rad)
    second = _second_states(model.sources, aims, first.states)
    sources, others = model.chosen(first.states), model.chosen(second)
    pattern = _Pattern.of(view, sources, aims, weights)
    allowed_db = USUAL_COST_DB if cost_db is None else cost_db
    least_field = pattern.beam * 10 ** (-allowed_db / 20)
    if cost_db is None:
        least_field = np.maximum(least_field, first.usual_field)
    is_second, step = np.zeros(sources.shape, dtype=bool), np.full(len(sources), _FIRST_STEP)
    best, lowest = is_second.copy(), pattern.ratio
    rounds = _USUAL_ROUNDS if cost_db is None else _ROUNDS_IF_ASKED if cost_db else 0
    for _ in range(rounds):
        allowance = _SPENT_A_ROUND * (pattern.beam - least_field)
        changes = _changes(pattern, others - sources, aims, step, allowance, allowed_db**0.5)
        tried = _Pattern.of(view, np.where(changes, others, sources), aims, weights)
        is_better = (tried.norm * pattern.beam < pattern.norm * tried.beam) & (tried.beam >= least_field)
        changes &= is_better[:, None]
        sources, others = np.where(changes, others, sources), np.where(changes, sources, others)
        is_second ^= changes
        pattern.take(tried, is_better)
        is_lowest = pattern.ratio < lowest
        best[is_lowest], lowest[is_lowest] = is_second[is_lowest], pattern.ratio[is_lowest]
        step *= np.where(is_better, _LONGER, _SHORTER)
    return np.where(best, second, first.states), power_db(lowest.astype(float) ** 2)


@dataclass(frozen=True)
class _Pattern:
    """What a round needs to know of B beams."""

    beam: Floats  # (B,) its field
    highest: Floats  # (B,) the highest lobe's
    norm: Floats  # (B,) of all the lobes, which unlike the highest falls smoothly
    slope: Complexes  # (B, n) a change of source, times this, is the mean change of the lobes near the highest

    @classmethod
    def of(cls, view: LobeView, sources: Complexes, aims: Complexes, weights: Singles) -> "_Pattern":
        lobes = view.factor.crossed(sources)
        levels = np.abs(lobes) * weights
        highest = np.maximum(levels.max(axis=(1, 2)), np.float32(1e-15))
        shares = np.maximum(levels / highest[:, None, None], np.float32(_FAINTEST))
        for _ in range(_SQUARINGS):
            shares *= shares
        total = shares.sum(axis=(1, 2))
        slope = view.factor.crossed_transposed(lobes.conj() * (shares * weights**2))
        return cls(
            np.abs((sources * aims).sum(axis=-1)),
            highest,
            highest * total ** (0.5**_SQUARINGS),
            slope / (total * highest)[:, None],
        )

    @property
    def ratio(self) -> Floats:
        return self.highest / np.maximum(self.beam, 1e-15)

    def take(self, other: "_Pattern", beams: Bools) -> None:
        for name, values in vars(self).items():
            values[beams] = getattr(other, name)[beams]


def _second_states(sources: Complexes, aims: Complexes, first: Ints) -> Ints:
    reach = (sources[:, None] * aims).real
    np.put_along_axis(reach, first[None], -np.inf, axis=0)
    return np.asarray(reach.argmax(axis=0))


def _changes(
    pattern: _Pattern, steps: Complexes, aims: Complexes, share: Floats, allowance: Floats, least_cost: float
) -> Bools:
    """Return (B, n): the cells that lower the lobes by this share, within this much of the beam's field.

    Each change counts as costing `least_cost` of its size too, for what it does to the other lobes.
    A plane wave leaves whole rows of cells tied. They are taken in a scattered order, so that they raise no new lobe.
    """
    cost = -(steps * aims).real
    benefit = -(steps * pattern.slope).real - pattern.ratio[:, None] * cost
    scatter = 1 + _TIE_BREAK * np.random.default_rng(0).random(steps.shape[1], dtype=np.float32)
    merit = scatter * benefit / (np.maximum(cost, 0) + least_cost * np.abs(steps) + 1e-30)
    order = np.argsort(-merit, axis=-1)
    benefit, cost = (np.take_along_axis(values, order, axis=-1) for values in (benefit, cost))
    is_wanted = (benefit > 0) & (benefit.cumsum(axis=-1) - benefit < (share * pattern.highest)[:, None])
    changes = np.empty(steps.shape, dtype=bool)
    np.put_along_axis(changes, order, is_wanted & (cost.cumsum(axis=-1) <= allowance[:, None]), axis=-1)
    return changes
