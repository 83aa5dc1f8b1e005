"""A layout optimised on the whole board, and never worse than it was."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rfa.analysis.board_descent.local_model import PeriodicPatterns
from rfa.analysis.board_descent.patterns import BoardPatterns
from rfa.analysis.board_descent.search import Search, SearchState, has_bounds
from rfa.analysis.board_descent.standing import Criteria, Standing
from rfa.analysis.board_descent.surplus import allowed_surplus, surplus
from rfa.analysis.whole_board.board import Board
from rfa.analysis.whole_board.channels import BoardTask, as_diagnostics, solve_frequency
from rfa.analysis.whole_board.cost import estimate
from rfa.antenna.radiation.models import RadiationModel
from rfa.base.arrays import Floats
from rfa.base.checkpoint import Checkpoint
from rfa.base.codes.board_descent import BOARD_NOT_IMPROVED
from rfa.base.codes.whole_board import BOARD_NOT_CONVERGED
from rfa.base.cost import Estimate, expect
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.parallel import parallel_map
from rfa.base.progress import advance
from rfa.base.threads import thread_map
from rfa.cell.design import CellDesign
from rfa.cell.table import CellTables
from rfa.layout.cells import Layout
from rfa.selection.descent.optimise import cell_range, pattern_model, with_optimised_sizes

_KEY = "synthesis.optimize_model"
_LABEL = "optimising the whole board"
_EVALUATIONS_FOR_GAIN, _EVALUATIONS_FOR_BOUNDS = 40, 100
_MOST_KEPT = 16
_MOST_CONFIRMATIONS = 4
_VERDICTS = 2  # as a rule: the start, and the end


@dataclass(frozen=True)
class OptimisedBoard:
    layout: Layout
    evaluations: int
    diagnostics: tuple[Diagnostic, ...] = ()


@dataclass(frozen=True)
class SavedRun:
    start_mm: Floats  # the board to beat
    start: Standing  # at every frequency of the verdict
    start_where_optimised: Standing
    search: SearchState
    kept_mm: tuple[Floats, ...] = ()  # each is better than the one before, and no worse than the start where optimised
    kept_shortfall: float | None = None  # of the last
    lost: tuple[str, ...] = ()  # the requirements that the last rejected sizes missed
    most_surplus: float | None = None  # under a plane wave: see `surplus.py`


@dataclass(frozen=True)
class BoardOptimiser:
    layout: Layout
    design: CellDesign
    tables: CellTables
    radiation: RadiationModel
    criteria: Criteria

    def run(self, checkpoint: Checkpoint, name: str) -> OptimisedBoard:
        """`name` is that of the checkpoint."""
        if np.ptp(self.tables.size_mm) == 0:
            return OptimisedBoard(self.layout, 0, (_not_improved("the cells have only one size to take"),))
        with as_diagnostics(_KEY):
            expect(self._estimate())
            advance(_LABEL, 0, self._evaluations)
            search = Search(self.boards(), self.periodic, self._evaluations)
            saved: SavedRun | None = checkpoint.load(name)
            if saved is None:
                saved = self._begin(search)
                checkpoint.save(saved, name)
            else:
                search.resume(saved.search)
        while not search.is_done:
            advance(_LABEL, search.state.evaluations, self._evaluations)
            search.step()
            saved = self._noted(saved, search)
            checkpoint.save(saved, name)
        del search  # its models are large
        advance(_LABEL, self._evaluations, self._evaluations)
        return self._confirmed(saved)

    def _begin(self, search: Search) -> SavedRun:
        """Start from the layout, or from its state before the periodic optimiser if that is better solved whole."""
        start_mm, intent = self.layout.values, self.layout.intent
        start, where_optimised = self._verdicts(start_mm)
        if intent is not None and intent.unoptimised is not None:
            earlier = self._verdicts(intent.unoptimised)
            if (len(earlier[0].missed), earlier[0].shortfall) < (len(start.missed), start.shortfall):
                start_mm, (start, where_optimised) = intent.unoptimised, earlier
        search.begin(start_mm)
        return SavedRun(start_mm, start, where_optimised, search.state, most_surplus=allowed_surplus(search.solutions))

    def _noted(self, saved: SavedRun, search: Search) -> SavedRun:
        """Keep the search's sizes if they are the best yet by the goal, and the verdict allows them."""
        size_mm, shortfall = search.state.size_mm, search.shortfall
        has_moved = not np.array_equal(size_mm, saved.search.size_mm)
        saved = replace(saved, search=search.state)
        if not has_moved or (saved.kept_shortfall is not None and shortfall >= saved.kept_shortfall):
            return saved
        if saved.most_surplus is not None and surplus(search.solutions) > saved.most_surplus:
            return saved
        pairs = zip(self.criteria.optimised, search.solutions, strict=True)
        reflected = {frequency: solution.reflected for frequency, solution in pairs}
        standing = self.criteria.standing(reflected, self._truncated_cells(size_mm))
        if not standing.is_no_worse_than(saved.start_where_optimised):
            return replace(saved, lost=standing.lost_from(saved.start_where_optimised))
        earlier_mm = saved.kept_mm if len(saved.kept_mm) < _MOST_KEPT else saved.kept_mm[::2]
        return replace(saved, kept_mm=(*earlier_mm, size_mm), kept_shortfall=shortfall)

    def _confirmed(self, saved: SavedRun) -> OptimisedBoard:
        """Solve the best sizes just as the verdict will. If they fail it, go half of the way back, and so on."""
        count, lost, evaluations = len(saved.kept_mm), saved.lost, saved.search.evaluations
        places = {count >> halvings for halvings in range(_MOST_CONFIRMATIONS)} - {0}
        for size_mm in (saved.kept_mm[place - 1] for place in sorted(places, reverse=True)):
            try:
                standing, _ = self._verdicts(size_mm)
            except RfaError as error:
                if error.diagnostics[0].code != BOARD_NOT_CONVERGED.id:
                    raise
                continue
            if standing.is_no_worse_than(saved.start):
                return OptimisedBoard(self._with_sizes(size_mm), evaluations)
            lost = standing.lost_from(saved.start)
        reason = f"none was found in {evaluations} evaluation{'s' * (evaluations != 1)}"
        if lost:
            reason = f"the better sizes found would miss {' and '.join(f'require.{key}' for key in lost)}"
        return OptimisedBoard(self._with_sizes(saved.start_mm), evaluations, (_not_improved(reason),))

    def _verdicts(self, size_mm: Floats) -> tuple[Standing, Standing]:
        """Return the standing of these sizes at all the verdict's frequencies, and at the optimised ones alone."""
        criteria, first = self.criteria, self.criteria.channels[0]
        waves = tuple(channel.polarization_in for channel in criteria.channels)
        tasks = [
            BoardTask(self._board, size_mm, float(first.ghz[frequency]), first.source, waves)
            for frequency in criteria.frequencies
        ]
        solved = parallel_map(solve_frequency, tasks, "whole board")
        reflected = {frequency: each.reflected for frequency, each in zip(criteria.frequencies, solved, strict=True)}
        truncated_cells = self._truncated_cells(size_mm)
        optimised = {frequency: reflected[frequency] for frequency in criteria.optimised}
        return criteria.standing(reflected, truncated_cells), criteria.standing(optimised, truncated_cells)

    def _truncated_cells(self, size_mm: Floats) -> int:
        is_limited = any(rule.figure == "truncated_cells" for rule, _ in self.criteria.limits)
        return int(self._with_sizes(size_mm).truncated.sum()) if is_limited else 0

    def _with_sizes(self, size_mm: Floats) -> Layout:
        return with_optimised_sizes(self.layout, size_mm, self.criteria.channels, self.design, self.tables)

    @cached_property
    def _board(self) -> Board:
        return Board.at(self.design, self.layout.sites.xy_mm, self.layout.rotation_rad)

    @cached_property
    def periodic(self) -> PeriodicPatterns:
        goal, channels = self.criteria.goal, self.criteria.channels
        frequencies = goal.frequencies(channels[0])
        models = tuple(
            tuple(pattern_model(goal, self.radiation, index, each, position) for index, each in enumerate(channels))
            for position in range(len(frequencies))
        )
        family = cell_range(self.design, self.tables, channels[0], frequencies)
        return PeriodicPatterns(family, channels[0].rays.specular_uv, models, goal.etch_rms_mm)

    @cached_property
    def _evaluations(self) -> int:
        is_bounded = has_bounds([model.pattern for model in self.periodic.all])
        return self.criteria.goal.evaluations or (_EVALUATIONS_FOR_BOUNDS if is_bounded else _EVALUATIONS_FOR_GAIN)

    def boards(self) -> list[BoardPatterns]:
        board, channels, periodic = self._board, self.criteria.channels, self.periodic

        def at(position: int) -> BoardPatterns:
            ghz = float(channels[0].ghz[self.criteria.optimised[position]])
            held = [(model.pattern, model.crossed) for model in periodic.by_frequency[position]]
            return BoardPatterns(board, self.layout.values, self.tables.domain.size_ranges_mm, channels, ghz, held)

        return thread_map(at, range(len(periodic.by_frequency)))

    def _estimate(self) -> Estimate:
        """The highest frequency stands for all. Every frequency's model is held throughout."""
        criteria, count = self.criteria, len(self.criteria.optimised)
        ghz = float(criteria.channels[0].ghz[criteria.optimised[-1]])
        ranges_mm, wave_count = self.tables.domain.size_ranges_mm, len(criteria.channels)
        cost = estimate(self._board, ghz, self.layout.values, ranges_mm=ranges_mm, wave_count=wave_count)
        searching_s = count * (cost.prepare_s + self._evaluations * cost.solve_s)
        frequencies = f"{count} {'frequency' if count == 1 else 'frequencies'}"
        return Estimate(
            what=f"optimising {len(self._board):,} cells whole at {frequencies}, in {self._evaluations:,} evaluations,",
            cpu_s=searching_s + _VERDICTS * len(criteria.frequencies) * (cost.prepare_s + cost.solve_s),
            held_bytes=count * cost.memory_bytes,
            hint="lower synthesis.optimize_evaluations, or list fewer optimize_ghz",
            key=_KEY,
            tasks=count,
            always_told=True,
        )


def _not_improved(reason: str) -> Diagnostic:
    hint = "raise optimize_evaluations, and list in optimize_ghz every frequency at which a requirement holds"
    return BOARD_NOT_IMPROVED(f"the board keeps the sizes that it began with: {reason}", hint, key=_KEY)
