"""A layout solved whole under its channels, at each of their frequencies."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from rfa.analysis.aperture_field import ApertureField, Solution
from rfa.analysis.periodic import PeriodicSolution
from rfa.analysis.whole_board.board import Board, UnsupportedBoardError
from rfa.analysis.whole_board.cells import cell_fields
from rfa.analysis.whole_board.illumination import Illumination, sample_points_mm
from rfa.analysis.whole_board.krylov import NotConvergedError
from rfa.analysis.whole_board.model import prepare
from rfa.analysis.whole_board.power import PowerBalance, power_balance
from rfa.analysis.whole_board.radiation import ReflectedField
from rfa.analysis.whole_board.radiator import BoardRadiator
from rfa.analysis.whole_board.solution import solve
from rfa.antenna.channel import Channel
from rfa.antenna.polarization import Polarization
from rfa.antenna.source import Source
from rfa.base.arrays import Floats
from rfa.base.codes.whole_board import BOARD_NOT_CONVERGED, NOT_SOLVED_WHOLE
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.progress import advance


@dataclass(frozen=True)
class BoardTask:
    """One layout at one frequency. It pickles, so it can go to a worker."""

    board: Board
    size_mm: Floats
    ghz: float
    feed: Source
    polarizations: tuple[Polarization, ...]  # (W,) of the feed's waves, one for each channel


@dataclass(frozen=True)
class SolvedFrequency:
    """What is kept of a converged solve, for W channels."""

    reflected: ReflectedField
    power: PowerBalance
    iterations: tuple[int, ...]
    residuals: tuple[float, ...]
    periodic_error: Floats  # (W, n) each cell's reflected field less the periodic model's, over the incident field


@dataclass(frozen=True)
class WholeBoard:
    frequencies: tuple[SolvedFrequency, ...]
    unoptimised: tuple[SolvedFrequency, ...] | None = None  # the layout before its copper was optimised, if it was
    diagnostics: tuple[Diagnostic, ...] = ()


@dataclass(frozen=True)
class WholeBoardSolution:
    """The whole board's fields. The cells' own reflections still name the terms of the efficiency budget."""

    board: WholeBoard
    cells: PeriodicSolution

    @property
    def unoptimised(self) -> "WholeBoardSolution | None":
        if self.board.unoptimised is None or self.cells.unoptimised is None:
            return None
        return WholeBoardSolution(WholeBoard(self.board.unoptimised), self.cells.unoptimised)

    def field(self, index: int, channel: Channel, frequency: int) -> ApertureField:
        radiator = BoardRadiator.of(self.board.frequencies[frequency].reflected, channel.polarization_out)
        on_cells = self.cells.field(index, channel, frequency).on_cells
        return ApertureField(radiator, radiator.wave_sources(index), on_cells, channel.sites.sides_mm)


def judged_solution(periodic: PeriodicSolution, whole_board: WholeBoard | None) -> Solution:
    """Return the solution that the requirements are checked on."""
    return periodic if whole_board is None else WholeBoardSolution(whole_board, periodic)


def feed_illumination(board: Board, ghz: float, feed: Source, polarizations: tuple[Polarization, ...]) -> Illumination:
    """Return the feed's own field all over the cells, with the rays from its phase centre at this frequency."""
    points_mm = sample_points_mm(board, ghz)
    field = np.array([feed.incident(points_mm, ghz, polarization) for polarization in polarizations])
    direction = feed.rays(points_mm, ghz).specular_uv
    is_plane = not np.ptp(direction, axis=0).any()
    return Illumination(field, direction, direction[0] if is_plane else None)


def solve_frequency(task: BoardTask) -> SolvedFrequency:
    with as_diagnostics():
        model = prepare(task.board, task.ghz, task.size_mm, progress=advance)
        illumination = feed_illumination(task.board, task.ghz, task.feed, task.polarizations)
        solution = solve(model, task.size_mm, illumination, progress=advance)
    periodic_error = cell_fields(solution).periodic_error
    power = power_balance(solution)
    if illumination.plane_uv is not None:
        power = power.as_shares_of_caught()
    return SolvedFrequency(solution.reflected, power, solution.iterations, solution.residuals, periodic_error)


@contextmanager
def as_diagnostics(key: str = "analysis.model") -> Iterator[None]:
    """Turn the solver's refusals into findings at a key of the spec."""
    try:
        yield
    except UnsupportedBoardError as error:
        message = f"the board cannot be solved whole: {error}"
        raise RfaError(NOT_SOLVED_WHOLE(message, 'use the "periodic" model', key=key)) from None
    except NotConvergedError as error:
        hint = (
            "a thick, lossless slab or a period near a surface wave's resonance does this: give the laminate its loss"
        )
        raise RfaError(BOARD_NOT_CONVERGED(str(error), hint, key=key)) from None
