"""The figures of a codebook's B beams, under C channels at F frequencies."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rfa.analysis.aperture_field import ApertureField
from rfa.analysis.bandwidth import gain_bandwidth
from rfa.analysis.judging import Judge
from rfa.analysis.lobes import axial_ratio_db
from rfa.analysis.periodic import PeriodicSolution, field_of_cells, periodic_solution
from rfa.analysis.verdicts import Reading, named_figures
from rfa.analysis.whole_board.board import Board
from rfa.analysis.whole_board.channels import BoardTask, solve_frequency
from rfa.analysis.whole_board.radiator import BoardRadiator
from rfa.antenna.channel import Channel
from rfa.antenna.quantity import GAIN
from rfa.antenna.radiation.models import RadiationModel, cell_radiator
from rfa.antenna.waves import reflect
from rfa.base.arrays import LIGHT_MM_GHZ, Floats, Ints, power_db
from rfa.base.diagnostics import Diagnostic
from rfa.base.parallel import parallel_map
from rfa.cell.states import CellStates, States
from rfa.selection.states.codebook import BeamStates
from rfa.selection.states.model import steering_factors
from rfa.synthesis.sphere import direction_uv
from rfa.synthesis.target import Target

BeamFigures = dict[str, Floats]  # (B, C, F) by the names that the rules use; NaN where one was not measured

# The figures that need only the gains toward a beam, and no search of its pattern.
AIMED_FIGURES = ("gain_dbi", "min_gain_dbi", "min_rcs_dbsm", "aperture_efficiency", "axial_ratio_db")

_CHUNK_ENTRIES = 1 << 16
_BEAMS_A_TASK = 32


@dataclass(frozen=True)
class Codebook:
    angles_deg: Floats  # (B, 2) theta and phi, as the spec states them
    chosen: BeamStates
    figures: BeamFigures
    design_index: int
    diagnostics: tuple[Diagnostic, ...] = ()

    @property
    def gain_dbi(self) -> Floats:
        """(B,) at the design frequency; of two polarizations, the lower."""
        return np.asarray(self.figures["gain_dbi"][:, :, self.design_index].min(axis=1))

    @property
    def highest_sidelobe_db(self) -> float:
        """At the design frequency, among the beams whose patterns were searched."""
        return float(np.nanmax(self.figures["sidelobe_db"][:, :, self.design_index]))

    def target(self, beam: int) -> Target:
        return Target("pencil", direction_uv(*np.radians(self.angles_deg[beam]))[None])

    def name(self, beam: int) -> str:
        return "beam {} (theta = {:g}°, phi = {:g}°)".format(beam, *self.angles_deg[beam])


@dataclass(frozen=True)
class SwitchedBoard:
    """It pickles, so it can go to a worker."""

    states: CellStates
    channels: tuple[Channel, ...]
    radiation: RadiationModel
    whole: Board | None  # if all the copper is solved at once, for each beam

    def cells(self, chosen: Ints | States) -> PeriodicSolution:
        """Return the periodic model's solution when the cells are in these (n,) states."""
        reflection = np.array([self.states.in_states(index, chosen) for index in range(len(self.channels[0].ghz))])
        return periodic_solution(self.radiation, self.channels, (reflection,) * len(self.channels))

    def fields(self, chosen: States, frequency: int) -> list[ApertureField]:
        """Return each channel's field when the cells are in these (n,) states."""
        reflection, first = self.states.in_states(frequency, chosen), self.channels[0]
        fields = [
            field_of_cells(self.radiation, channel, frequency, reflect(reflection, channel.incident[frequency]))
            for channel in self.channels
        ]
        if self.whole is None:
            return fields
        polarizations = tuple(channel.polarization_in for channel in self.channels)
        task = BoardTask(
            self.whole, chosen[:, None].astype(float), float(first.ghz[frequency]), first.source, polarizations
        )
        reflected = solve_frequency(task).reflected
        radiators = [BoardRadiator.of(reflected, channel.polarization_out) for channel in self.channels]
        return [
            ApertureField(radiator, radiator.wave_sources(index), field.on_cells, field.sides_mm)
            for index, (radiator, field) in enumerate(zip(radiators, fields, strict=True))
        ]


def aimed_figures(board: SwitchedBoard, chosen: States, beams_uv: Floats) -> BeamFigures:
    """Return `AIMED_FIGURES` by the periodic model, from (B, n) states."""
    first = board.channels[0]
    gains = np.empty((2, len(chosen), len(board.channels), len(first.ghz)))
    for index, frequency in np.ndindex(gains.shape[2:]):
        gains[:, :, index, frequency] = _aimed_gains(board, board.channels[index], frequency, chosen, beams_uv)
    area_gain = 4 * np.pi * len(first.sites) * first.sites.cell_area_mm2 * (first.ghz / LIGHT_MM_GHZ) ** 2
    gain_dbi = power_db(gains[0])
    figures = {"gain_dbi": gain_dbi, first.source.quantity.key("min_gain_dbi"): gain_dbi}
    if first.source.quantity == GAIN:
        figures["aperture_efficiency"] = gains[0] / area_gain
    return figures | ({"axial_ratio_db": axial_ratio_db(gains)} if first.polarization_out in ("rhcp", "lhcp") else {})


def _aimed_gains(board: SwitchedBoard, channel: Channel, frequency: int, chosen: States, beams_uv: Floats) -> Floats:
    """Return (2, B): co- and cross-polar."""
    radiator, cells = cell_radiator(board.radiation, channel, frequency), np.arange(chosen.shape[1])
    each_state = (board.states.in_states(frequency, np.full(len(cells), state)) for state in range(len(board.states)))
    sources = np.stack([radiator.sources(reflect(each, channel.incident[frequency])) for each in each_state], axis=1)
    factor = np.empty((len(sources), len(chosen)), dtype=complex)
    step = max(1, _CHUNK_ENTRIES // len(cells))
    for start in range(0, len(chosen), step):
        part = slice(start, start + step)
        steering = steering_factors(radiator, beams_uv[part])
        factor[:, part] = np.einsum("kbn,bn->kb", sources[:, chosen[part], cells], steering)
    return np.asarray(np.abs((radiator.weights(*beams_uv.T) * factor).sum(axis=1)) ** 2)


def searched_figures(
    board: SwitchedBoard,
    chosen: States,
    beams_uv: Floats,
    beams: Ints,
    frequencies: Sequence[int],
    wanted: Collection[str],
) -> BeamFigures:
    """Return the figures of some beams at some frequencies, each judged as a build's one beam is."""
    step = _BEAMS_A_TASK if board.whole is None else 1
    parts = [beams[start : start + step] for start in range(0, len(beams), step)]
    only_sidelobes = set(wanted) == {"sidelobe_db"}
    tasks = [(board, chosen[part], beams_uv[part], tuple(frequencies), only_sidelobes) for part in parts]
    results = parallel_map(_judged, tasks, "judging beams") if len(tasks) > 1 else map(_judged, tasks)
    shape = len(chosen), len(board.channels), len(board.channels[0].ghz)
    figures: BeamFigures = {}
    for part, result in zip(parts, results, strict=True):
        for (row, index, frequency), values in result.items():
            for name, value in values.items():
                if name not in figures:
                    figures[name] = np.full(shape, np.nan)
                figures[name][part[row], index, frequency] = value
    return figures


def _judged(
    task: tuple[SwitchedBoard, States, Floats, tuple[int, ...], bool],
) -> dict[tuple[int, int, int], dict[str, float]]:
    board, chosen, beams_uv, frequencies, only_sidelobes = task
    found = {}
    for row, (states, uv) in enumerate(zip(chosen, beams_uv, strict=True)):
        for frequency in frequencies:
            for index, field in enumerate(board.fields(states, frequency)):
                judge = Judge(field, board.channels[index], frequency, Target("pencil", uv[None]))
                values = {"sidelobe_db": judge.sidelobe_db} if only_sidelobes else named_figures(judge.figures(judge))
                found[row, index, frequency] = values
    return found


def bandwidths_ghz(codebook: Codebook, channel: Channel, drop_db: float) -> Floats:
    """Return (B, C)."""
    return np.apply_along_axis(
        lambda gain_dbi: gain_bandwidth(channel.ghz, gain_dbi, channel.design_index, drop_db).width_ghz,
        -1,
        codebook.figures["gain_dbi"],
    )


def extreme_readings(
    codebook: Codebook, channels: tuple[Channel, ...], frequencies: Sequence[int], wanted: Collection[str]
) -> Iterator[tuple[int, Reading]]:
    """Yield the lowest and the highest of each wanted figure in each case, with the beam that has it."""
    cases: list[tuple[str, float | None, Floats]] = [
        (name, float(channels[0].ghz[frequency]), values[:, :, frequency])
        for name, values in codebook.figures.items()
        for frequency in frequencies
        if name in wanted
    ]
    for drop_db in (1.0, 3.0):
        if (name := f"bandwidth_{drop_db:g}db_ghz") in wanted:
            cases.append((name, None, bandwidths_ghz(codebook, channels[0], drop_db)))
    for name, ghz, values in cases:
        for channel, of_beams in zip(channels, values.T, strict=True):
            polarization = channel.polarization_out if len(channels) > 1 else None
            for beam in (int(of_beams.argmin()), int(of_beams.argmax())):
                yield beam, Reading({name: float(of_beams[beam])}, ghz, polarization)
