"""One channel judged at each of its frequencies."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from rfa.analysis.aperture_field import ApertureField, Solution
from rfa.analysis.bandwidth import gain_bandwidth
from rfa.analysis.figures import Figures, PatternPlots
from rfa.analysis.focus.figures import FocusPlots
from rfa.analysis.focus.judging import FocusJudge
from rfa.analysis.judging import Judge
from rfa.analysis.patterns import pattern
from rfa.analysis.periodic import PeriodicSolution, field_of_cells
from rfa.analysis.results import ChannelCheck
from rfa.antenna.channel import Channel
from rfa.base.progress import advance
from rfa.base.threads import thread_results
from rfa.layout.cells import Intent
from rfa.synthesis.target import Target

Plots = TypeVar("Plots")

_SAMPLES_FOR_THREADS = 2000  # with fewer, the time goes to Python, which runs one thread at a time
_MOST_THREADS = 4  # each holds a survey


def check_channel(
    solution: Solution, cells: PeriodicSolution, index: int, channel: Channel, target: Target, intent: Intent | None
) -> ChannelCheck:
    """Judge the channel that has this index on `solution`. Its cells' phases are those of the periodic model."""

    def with_plots(judge: Judge | FocusJudge) -> PatternPlots | FocusPlots:
        if isinstance(judge, FocusJudge):
            return judge.plots()
        return pattern(judge, None if solution is cells else cells.field(index, channel, judge.frequency))

    def figures_of(other: Solution) -> tuple[Figures, ...]:
        return tuple(measured for measured, _ in _judged_band(other, index, channel, target, lambda _: None))

    figures, plots = zip(*_judged_band(solution, index, channel, target, with_plots), strict=True)
    periodic = None if solution is cells else figures_of(cells)
    unoptimised = None if solution.unoptimised is None else figures_of(solution.unoptimised)

    gain_dbi = np.array([measured.min_gain_dbi for measured in figures])
    drops_db = (1.0, 3.0) if len(figures) > 1 else ()
    return ChannelCheck(
        polarization=channel.polarization_out,
        figures=figures,
        patterns=plots if target.point_mm is None else (),
        bandwidths=tuple(gain_bandwidth(channel.ghz, gain_dbi, channel.design_index, drop_db) for drop_db in drops_db),
        unoptimised=unoptimised,
        periodic=periodic,
        phase_error_rms_deg=_phase_error_rms_deg(cells, index, intent) if intent else None,
        truncation_loss_db=_truncation_loss_db(cells, index, channel, target, intent) if intent else None,
        near_fields=() if target.point_mm is None else plots,
    )


def judge_of(field: ApertureField, channel: Channel, frequency: int, target: Target) -> Judge | FocusJudge:
    return (Judge if target.point_mm is None else FocusJudge)(field, channel, frequency, target)


def _judged_band(
    solution: Solution, index: int, channel: Channel, target: Target, draw: Callable[[Judge | FocusJudge], Plots]
) -> list[tuple[Figures, Plots]]:
    """Return each frequency's figures, and what `draw` makes of its judge. No judge is kept, as a survey is large."""

    def judge_at(frequency: int) -> Judge | FocusJudge:
        return judge_of(solution.field(index, channel, frequency), channel, frequency, target)

    at_design = judge_at(channel.design_index)
    if isinstance(at_design, Judge):
        _ = at_design.lobe_peaks  # every frequency's squint needs them, so they are found before the threads start

    def judged(frequency: int) -> tuple[Figures, Plots]:
        judge = at_design if frequency == channel.design_index else judge_at(frequency)
        if isinstance(judge, FocusJudge):
            return judge.figures(), draw(judge)
        assert isinstance(at_design, Judge)
        return judge.figures(at_design), draw(judge)

    count = len(channel.ghz)
    is_large = isinstance(at_design, Judge) and len(at_design.radiator.sites) >= _SAMPLES_FOR_THREADS
    results = []
    for result in thread_results(judged, range(count), min(count, _MOST_THREADS) if is_large else 1):
        results.append(result)
        advance("patterns" if target.point_mm is None else "near fields", len(results), count)
    return results


def _phase_error_rms_deg(cells: PeriodicSolution, index: int, intent: Intent) -> float:
    return float(np.degrees(np.sqrt(np.mean(cells.phase_error_rad(intent)[index] ** 2))))


def _truncation_loss_db(cells: PeriodicSolution, index: int, channel: Channel, target: Target, intent: Intent) -> float:
    """Return what the lowest gain would regain at the design frequency if the truncated cells had their phases."""
    if not intent.truncated.any():
        return 0.0
    frequency = channel.design_index
    as_drawn = cells.field(index, channel, frequency)
    correction = np.exp(-1j * cells.phase_error_rad(intent)[index] * intent.truncated)
    mended = field_of_cells(cells.radiation, channel, frequency, as_drawn.on_cells * correction[:, None])
    mended_dbi, drawn_dbi = (judge_of(field, channel, frequency, target).min_gain_dbi for field in (mended, as_drawn))
    return mended_dbi - drawn_dbi
