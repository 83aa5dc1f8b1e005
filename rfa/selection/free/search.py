"""Give every cell the values that hold its phase best over the band.

A first library of solves is spread over all the allowed values. Then the board is designed on the surrogate, those of
its cells that the library knows least are solved and added, and so on until the surrogate predicts them. Last, every
cell is solved, and those that miss are corrected.
"""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Bools, Complexes, Floats, Ints
from rfa.base.progress import advance
from rfa.cell.surrogate import Kernel
from rfa.elements.allowed import AllowedCells
from rfa.selection.free.aims import Aims
from rfa.selection.free.candidates import Candidates
from rfa.selection.free.library import Library, Verified
from rfa.selection.free.preferences import Preferences
from rfa.selection.free.tuning import tuned

FIRST_SHAPES = 50  # for each of a cell's values
ADDED_SHAPES = 20  # in each round, likewise
MOST_ROUNDS = 6

_LEAST_ROUNDS = 3
_FORETOLD_RAD = np.radians(2)  # the median error of a round's solves, which are of the least known cells
_TUNING_STEPS = 8
_CORRECTIONS = 3
_WORTH_A_SOLVE = 1e-3  # of a cell's field
_CLEARLY = 3e-3  # of the beam's field
_SURPRISE_RAD = np.radians(15)  # a cell that the surrogate misses by this much lies on a narrow resonance
_SURPRISE_COST = 0.05
_REACH = 0.05  # of the period: how far a correction may move the copper


@dataclass(frozen=True)
class Found:
    verified: Verified
    error_rad: Floats  # (n,) the surrogate's, on each cell as first chosen, at its worst frequency
    reachable_rad: Floats  # the phases that the candidates have at the design frequency


@dataclass
class Search:
    library: Library
    allowed: AllowedCells
    aims: Aims
    likes: Preferences
    pool: Floats  # (N, D) allowed values, spread evenly
    offset_rad: Floats  # (F, 2) the best so far

    def run(self, kernel: Kernel) -> Found:
        values, candidates = self._explore(kernel)
        every = np.arange(len(values))
        verified = Verified(values, self.library.solve(values, every))
        error_rad = self.worst_rad(self.library.error_rad(values, every, verified.reflection))
        return Found(self._corrected(verified, candidates), error_rad, candidates.design_phases_rad)

    def or_else(self, verified: Verified, values: Floats, diagonal: Complexes) -> Verified:
        """Return these cells, unless some others are clearly better. Their (n, F, 2) reflections are known."""
        is_better = self._board_cost(values, diagonal) < self._board_cost(verified.values, verified.diagonal) - _CLEARLY
        if not (is_better and self.allowed.bound(values).all() and self.allowed.hold(values).all()):
            return verified
        self.offset_rad = self.aims.best_offset_rad(diagonal)
        return Verified(values, self.library.solve(values, np.arange(len(values))))

    def _explore(self, kernel: Kernel) -> tuple[Floats, Candidates]:
        """Return (n, D) allowed values that the surrogate has not been fitted to, and the last candidates."""
        library, cell_count = self.library, len(self.aims.amplitude)
        first = self.pool[: FIRST_SHAPES * self.pool.shape[1]]
        library.start(kernel, first, np.random.default_rng(0).integers(cell_count, size=len(first)))
        for round_ in range(1, MOST_ROUNDS + 1):
            start, values, _ = self._design()
            cells = library.least_known(values, np.arange(cell_count), ADDED_SHAPES * values.shape[1])
            if not len(cells):
                break
            added = self.allowed.toward(start[cells], values[cells])
            reflection = library.solve(added, cells)
            missed_rad = self.worst_rad(library.error_rad(added, cells, reflection))
            library.learn(added, cells, reflection)
            advance("sampling the free dimensions", round_, MOST_ROUNDS)
            if round_ >= _LEAST_ROUNDS and np.median(missed_rad) < _FORETOLD_RAD:
                break
        start, values, candidates = self._design()
        return self.allowed.toward(start, values), candidates

    def _corrected(self, verified: Verified, candidates: Candidates) -> Verified:
        """Move the cells whose full solves show that they can do better. A move is kept only if a solve confirms it."""
        library, every = self.library, np.arange(len(verified.values))
        for _ in range(_CORRECTIONS):
            self.offset_rad = self.aims.best_offset_rad(verified.diagonal)
            surprised = self.is_surprise(library.error_rad(verified.values, every, verified.reflection))
            cost = self._cost(verified.values, verified.diagonal, verified.values) + _SURPRISE_COST * surprised
            values, foreseen = self._corrections(verified, candidates, np.flatnonzero(surprised))
            cells = np.flatnonzero(foreseen < cost - _WORTH_A_SOLVE)
            if not len(cells):
                break
            reflection = library.solve(values[cells], cells)
            trial = verified.replaced(cells, values[cells], reflection)
            is_surprise = self.is_surprise(library.error_rad(values[cells], cells, reflection))
            trial_cost = self._cost(values, trial.diagonal, verified.values)[cells] + _SURPRISE_COST * is_surprise
            kept = trial_cost < cost[cells]
            verified = verified.replaced(cells[kept], values[cells[kept]], reflection[kept])
        self.offset_rad = self.aims.best_offset_rad(verified.diagonal)
        return verified

    def worst_rad(self, error_rad: Floats) -> Floats:
        """Return (m,): the largest of (m, F, 2) errors, in a polarization that counts."""
        return np.asarray(np.abs(error_rad[:, self.aims.share > 0]).max(axis=1))

    def is_surprise(self, error_rad: Floats) -> Bools:
        return np.asarray(self.worst_rad(error_rad) > _SURPRISE_RAD)

    def _design(self) -> tuple[Floats, Floats, Candidates]:
        """Return each cell's candidate, its values once tuned, which may break a rule, and all the candidates."""
        library = self.library
        shapes = np.unique(np.concatenate([self.pool, library.surrogate.values]), axis=0)
        candidates = Candidates(library.surrogate, shapes, library.uv, self.aims, self.likes)
        self.offset_rad = candidates.best_offset_rad(self.offset_rad)
        start = candidates.choose(self.offset_rad)
        values = tuned(
            library.predict, start, self.allowed.bounds, self.aims, self.offset_rad, self.likes, _TUNING_STEPS
        )
        self.offset_rad = self.aims.best_offset_rad(library.predict(values).diagonal)
        return start, values, candidates

    def _corrections(self, verified: Verified, candidates: Candidates, surprised: Ints) -> tuple[Floats, Floats]:
        """Return new (n, D) values and their predicted costs. A badly predicted cell restarts from another shape."""
        start, reflection = verified.values.copy(), verified.reflection.copy()
        if len(surprised):
            start[surprised] = candidates.choose_apart(surprised, self.offset_rad, start[surprised])
            predicted = self.library.surrogate.at(start[surprised], self.library.uv[surprised]).diagonal
            reflection[surprised] = predicted[..., None] * np.eye(2)
        predict = self.library.anchored(Verified(start, reflection))
        reach = _REACH * self.likes.period_mm / self.likes.scale_mm
        bounds = np.clip([start - reach, start + reach], *self.allowed.bounds)
        values = tuned(predict, start, bounds, self.aims, self.offset_rad, self.likes, _TUNING_STEPS // 2)
        values = self.allowed.toward(start, values)
        return values, self._cost(values, predict(values).diagonal, verified.values)

    def _cost(self, values: Floats, diagonal: Complexes, around: Floats) -> Floats:
        own = self.likes.own_cost(values, self.library.predict(values).phase_slope, self.aims.share)
        return self.aims.loss(diagonal, self.offset_rad) + own + self.likes.neighbour_cost(values, around)

    def _board_cost(self, values: Floats, diagonal: Complexes) -> float:
        """Return the share of the beam's field that the cells lose to their phases and to etching."""
        aims = self.aims
        own = self.likes.own_cost(values, self.library.predict(values).phase_slope, aims.share)
        return float(aims.amplitude @ (aims.loss(diagonal, aims.best_offset_rad(diagonal)) + own))
