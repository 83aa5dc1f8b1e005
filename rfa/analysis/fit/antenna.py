"""The antenna under test, solved with any errors: whole, or by the periodic model."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from rfa.analysis.aperture_field import ApertureField
from rfa.analysis.fit.board import built_design, variation_of
from rfa.analysis.fit.feed import FittedFeed
from rfa.analysis.fit.readings import Case
from rfa.analysis.fit.unknowns import Changes
from rfa.analysis.measured.records import unit_vectors
from rfa.analysis.periodic import PeriodicSolution, field_of_cells
from rfa.analysis.whole_board.board import Board
from rfa.analysis.whole_board.channels import BoardTask, as_diagnostics, feed_illumination
from rfa.analysis.whole_board.model import prepare
from rfa.analysis.whole_board.radiation import ReflectedField
from rfa.analysis.whole_board.radiator import BoardRadiator
from rfa.analysis.whole_board.solution import solve
from rfa.antenna.channel import Channel, feed_channel
from rfa.antenna.source import Source
from rfa.antenna.waves import reflect
from rfa.base.arrays import Complexes, Floats, power_db
from rfa.base.parallel import parallel_map
from rfa.cell.design import CellDesign, CellPoints, Response
from rfa.cell.plates.variation import varied_plates
from rfa.cell.variation import Variation, varied_reflection
from rfa.layout.cells import Layout

_TOLERANCE = 2e-4  # tighter than a build's, as solves are subtracted from each other


@dataclass(frozen=True)
class Use:
    """The board as drawn, under one feed, at the frequencies that were measured and that of its design."""

    channels: tuple[Channel, ...]  # one for each wave
    feed: FittedFeed
    layout: Layout
    cells: PeriodicSolution
    design: CellDesign | None  # None, with the response, where the cells have no copper that rfa solves
    response: Response | None

    def drawn_field(self, case: Case) -> ApertureField:
        return self.cells.field(case.wave, self.channels[case.wave], case.frequency)


@dataclass(frozen=True)
class Radiating:
    """One case, solved."""

    field: ApertureField
    xy_mm: Floats  # (m, 2) of its sources


@dataclass(frozen=True)
class _CellsTask:
    use: Use
    frequencies: tuple[int, ...]
    source: Source
    variation: Variation


def periodic_fields(
    uses: Sequence[Use], cases: Sequence[Case], boards: Sequence[Changes]
) -> list[dict[Case, Radiating]]:
    """Return each board's fields. The cells keep the angles of the drawn feed."""
    frequencies = {
        case.use: tuple(sorted({each.frequency for each in cases if each.use == case.use})) for case in cases
    }
    tasks = {}
    for number, changes in enumerate(boards):
        for index, wanted in frequencies.items():
            use = uses[index]
            variation = variation_of(use.design, changes) if use.design else Variation()
            tasks[number, index] = _CellsTask(use, wanted, use.feed.built(changes), variation)
    reflections = dict(zip(tasks, parallel_map(_reflections, list(tasks.values()), "fit: cells"), strict=True))

    def radiating(number: int, case: Case) -> Radiating:
        task = tasks[number, case.use]
        channel = _lit_by(task.source, task.use.channels[case.wave])
        reflection = reflections[number, case.use][task.frequencies.index(case.frequency)]
        reflected = reflect(reflection, channel.incident[case.frequency])
        field = field_of_cells(task.use.cells.radiation, channel, case.frequency, reflected)
        return Radiating(field, channel.sites.xy_mm)

    return [{case: radiating(number, case) for case in cases} for number in range(len(boards))]


def whole_fields(uses: Sequence[Use], cases: Sequence[Case], boards: Sequence[Changes]) -> list[dict[Case, Radiating]]:
    """Return each board's fields, with all of its copper solved at once."""
    tasks: dict[tuple[int, int, int], BoardTask] = {}
    alike = defaultdict(list)  # boards that differ only in their feeds share a matrix
    for number, changes in enumerate(boards):
        of_board = changes.points[changes.unknowns.of_role("board")].tobytes()
        for key, task in board_tasks(uses, cases, changes).items():
            tasks[number, *key] = task
            alike[of_board, *key].append((number, *key))
    groups = parallel_map(_reflected, [[tasks[key] for key in keys] for keys in alike.values()], "fit: whole board")
    solved = dict(zip(chain(*alike.values()), chain(*groups), strict=True))

    def radiating(number: int, case: Case) -> Radiating:
        key, use = (number, case.use, case.frequency), uses[case.use]
        channel, reflected = use.channels[case.wave], solved[key]
        radiator = BoardRadiator.of(reflected, channel.polarization_out)
        sources = radiator.wave_sources(tasks[key].polarizations.index(channel.polarization_in))
        nodes_mm = np.meshgrid(reflected.axis_mm(0), reflected.axis_mm(1), indexing="ij")
        field = replace(use.drawn_field(case), radiator=radiator, sources=sources)
        return Radiating(field, np.stack(nodes_mm, axis=-1).reshape(-1, 2))

    return [{case: radiating(number, case) for case in cases} for number in range(len(boards))]


def board_tasks(uses: Sequence[Use], cases: Sequence[Case], changes: Changes) -> dict[tuple[int, int], BoardTask]:
    """Return a solve for each use and frequency."""
    tasks = {}
    for index, frequency in dict.fromkeys((case.use, case.frequency) for case in cases):
        use = uses[index]
        assert use.design is not None
        waves = sorted({case.wave for case in cases if (case.use, case.frequency) == (index, frequency)})
        with as_diagnostics(key=""):
            design = built_design(use.design, variation_of(use.design, changes))
            board = Board.at(design, use.layout.sites.xy_mm, use.layout.rotation_rad)
        ghz, polarizations = use.channels[0].ghz[frequency], (use.channels[wave].polarization_in for wave in waves)
        source = use.feed.built(changes)
        tasks[index, frequency] = BoardTask(board, use.layout.size_mm, float(ghz), source, tuple(polarizations))
    return tasks


def whole_gain_dbi(
    design: CellDesign, layout: Layout, channels: Sequence[Channel], beam_deg: tuple[float, float]
) -> float:
    """Return a board's gain toward a theta and a phi at the design frequency: the mean of its waves'."""
    with as_diagnostics(key=""):
        board = Board.at(design, layout.sites.xy_mm, layout.rotation_rad)
    polarizations = tuple(channel.polarization_in for channel in channels)
    (reflected,) = _reflected(
        [BoardTask(board, layout.size_mm, channels[0].design_ghz, channels[0].source, polarizations)]
    )
    u, v, _ = unit_vectors(np.array(beam_deg[:1]), np.array(beam_deg[1:])).T
    radiators = [BoardRadiator.of(reflected, channel.polarization_out) for channel in channels]
    fields = [radiator.at(radiator.wave_sources(wave), u, v)[0] for wave, radiator in enumerate(radiators)]
    return float(power_db(np.abs(fields) ** 2).mean())


def _reflected(tasks: Sequence[BoardTask]) -> list[ReflectedField]:
    """The tasks differ only in their feeds."""
    board, ghz, size_mm = tasks[0].board, tasks[0].ghz, tasks[0].size_mm
    with as_diagnostics(key=""):
        model = prepare(board, ghz, size_mm)
        lit = (feed_illumination(board, ghz, task.feed, task.polarizations) for task in tasks)
        return [solve(model, size_mm, each, tolerance=_TOLERANCE).reflected for each in lit]


def _reflections(task: _CellsTask) -> Complexes:
    """Return (frequencies, n, 2, 2)."""
    use, first = task.use, task.use.channels[0]
    drawn = use.cells.reflections[0][list(task.frequencies)]
    if use.design is None or use.response is None or task.variation == Variation():
        return drawn
    rays, ghz = first.rays, first.ghz[list(task.frequencies), None]
    points = CellPoints.broadcast(use.layout.size_mm, ghz, rays.theta_rad, rays.phi_rad, use.layout.rotation_rad)
    if first.converts:
        return varied_plates(use.design, points, drawn.reshape(-1, 2, 2), task.variation).reshape(drawn.shape)
    return varied_reflection(use.design, use.response, points, task.variation).reshape(drawn.shape)


def _lit_by(source: Source, channel: Channel) -> Channel:
    if source is channel.source:
        return channel
    ghz, polarization = channel.ghz.tolist(), channel.polarization_out
    return feed_channel(source, channel.sites, polarization, ghz, channel.design_index, converts=channel.converts)
