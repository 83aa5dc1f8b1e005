"""The page of `rfa curves`: unit cells side by side, and then each in full."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfa.base.arrays import Floats, power_db
from rfa.base.diagnostics import Diagnostic
from rfa.cell.merit import phase_difference_rad, sensitivity
from rfa.cell.study import Merit, Study
from rfa.report.widgets.blocks import (
    Block,
    Choice,
    Files,
    Findings,
    Line,
    Option,
    Page,
    Points,
    Scoped,
    Section,
    Table,
    Text,
)
from rfa.report.widgets.chart import Chart, Series, Span
from rfa.report.widgets.colours import GREY, INK, SKY, VERMILION, ordered_colours
from rfa.report.widgets.design_curves import (
    PHASE_LABEL,
    SIZE_LABEL,
    Curves,
    angle_chart,
    by_frequency,
    frequency_chart,
    loss_chart,
)
from rfa.report.widgets.numbers import MISSING, brief, counted, degrees, fixed
from rfa.report.widgets.scales import Axis
from rfa.report.widgets.size_range import SizeRange

_SENSITIVITY_LABEL = "Sensitivity, °/mm"

_DEFINITIONS = (
    ("Phase range.", "The highest phase less the lowest, at the design frequency and normal incidence."),
    ("Sensitivity.", "The slope of that curve. An etching error times the slope is the phase error."),
    ("Element bandwidth.", "The band in which a resonant size's phase stays within 45° of its design value."),
    ("Absolute difference.", "The furthest that any size's phase moves from the design frequency, over the band."),
    (
        "Relative difference.",
        "The most that two sizes drift apart. Only this harms a pattern; a common drift does not.",
    ),
    ("Useful range.", "The full turn with the least relative difference, etchable and clear of spurious resonances."),
    (
        "Spurious resonance.",
        "A narrow one that only oblique incidence excites. The narrowest fall between the sizes sampled.",
    ),
)
_FILES = (("curves.csv", "the reflection at every size, frequency and angle"), ("merit.csv", "the figures of merit"))


@dataclass(frozen=True)
class Entry:
    """One spec's cell."""

    name: str
    description: str
    study: Study
    polarization: str = "x"
    is_imported: bool = False

    @cached_property
    def curves(self) -> Curves:
        study = self.study
        return Curves(study.size_mm, study.ghz, study.theta_rad, study.phi_rad, study.co_polar, study.design_index)

    @cached_property
    def difference_deg(self) -> Floats:
        """(F, S) at normal incidence."""
        return np.degrees(phase_difference_rad(self.study.co_polar[:, 0, 0], self.study.design_index))

    @property
    def phase_deg(self) -> Floats:
        """(S,) at the design frequency and normal incidence."""
        return np.asarray(self.curves.phase_deg[self.study.design_index, 0, 0])

    @property
    def spans(self) -> tuple[Span, ...]:
        study = self.study
        edges_mm = np.array([study.size_mm[0], *np.ravel(study.etchable_mm), study.size_mm[-1]]).reshape(-1, 2)
        unetchable = tuple((low, high) for low, high in edges_mm.tolist() if high > low + 1e-9)
        useful = (study.useful.size_mm,) if study.useful else ()
        return Span("Useful range", useful, SKY), Span("Cannot be etched", unetchable, GREY)


def curves_page(entries: Sequence[Entry], findings: Sequence[Diagnostic]) -> Page:
    several = len(entries) > 1
    merit: list[Block] = [Table("", *merit_rows(entries))]
    sections = [Section("Figures of merit", merit + (_side_by_side(entries) if several else []))]
    if findings:
        sections.append(Section("Findings", [Findings(findings)]))
    for entry in entries:
        blocks = Scoped([f"{entry.polarization}-polarized"], _in_full(entry, several))
        sections.append(Section(entry.name if several else "Curves", [blocks]))
    sections.append(Section("Definitions", [Points(_DEFINITIONS)]))
    sections.append(Section("Files", [Files("", _FILES)]))
    title = f"{len(entries)} unit cells" if several else entries[0].name
    subtitle = ", ".join(entry.name for entry in entries) if several else entries[0].description
    return Page("Design curves", title, subtitle, sections, brief=[Line("Model", _model(entries))])


def _model(entries: Sequence[Entry]) -> str:
    solved = "Each size is solved among copies of itself. On a board its neighbours differ, and so does its phase."
    imported = [entry.name for entry in entries if entry.is_imported]
    if len(imported) == len(entries):
        return "The curves are read from an imported table, as it is given."
    return solved + (f" The curves of {', '.join(imported)} are read from an imported table." if imported else "")


def merit_rows(entries: Sequence[Entry]) -> tuple[list[str], list[list[str]]]:
    """Return headings and rows: a row for each figure, and a column for each cell."""

    def useful(text: Callable[[Merit], str]) -> Callable[[Study], str]:
        return lambda study: text(study.useful) if study.useful else MISSING

    def banded(text: Callable[[Study], str]) -> Callable[[Study], str]:
        return lambda study: text(study) if len(study.ghz) > 1 else MISSING

    figures: dict[str, Callable[[Study], str]] = {
        "Design frequency, GHz": lambda study: brief(study.ghz[study.design_index]),
        "Band, GHz": banded(lambda study: f"{brief(study.ghz[0])} to {brief(study.ghz[-1])}"),
        "Sizes, mm": lambda study: _sizes(study.whole),
        "Phase range, °": lambda study: fixed(study.whole.phase_range_deg, 1),
        "Peak sensitivities, °/mm": lambda study: " / ".join(fixed(peak, 1) for peak in study.whole.peak_deg_per_mm),
        "They lie at, mm": lambda study: " / ".join(map(fixed, study.whole.peak_size_mm)),
        "Worst loss, dB": lambda study: fixed(study.whole.worst_loss_db, 3),
        "Element bandwidth, GHz": _bandwidth,
        "Absolute phase difference, °": banded(lambda study: fixed(study.whole.absolute_difference_deg, 1)),
        "Relative phase difference, °": banded(lambda study: fixed(study.whole.relative_difference_deg, 1)),
        "Useful range, mm": useful(_sizes),
        "Its phase range, °": useful(lambda merit: fixed(merit.phase_range_deg, 1)),
        "Its relative phase difference, °": banded(useful(lambda merit: fixed(merit.relative_difference_deg, 1))),
        "Spurious resonances": _first_resonance,
    }
    rows = [[name, *(text(entry.study) for entry in entries)] for name, text in figures.items()]
    return ["Figure", *(entry.name for entry in entries)], rows


def _sizes(merit: Merit) -> str:
    return " to ".join(map(fixed, merit.size_mm))


def _bandwidth(study: Study) -> str:
    width_ghz = study.band_ghz[1] - study.band_ghz[0]
    if width_ghz == 0:
        return MISSING
    share = fixed(100 * width_ghz / study.ghz[study.design_index], 1, "%")
    return f"{'over ' if study.band_is_open else ''}{fixed(width_ghz)} ({share})"


def _first_resonance(study: Study) -> str:
    if not study.resonances:
        return f"none found to θ = {degrees(study.theta_rad[-1], 0)}"
    theta = min(resonance.theta for resonance in study.resonances)
    smallest_mm = study.size_mm[min(resonance.size for resonance in study.resonances)]
    return f"from θ = {degrees(study.theta_rad[theta], 0)} and {fixed(smallest_mm, 2, 'mm')}"


def _side_by_side(entries: Sequence[Entry]) -> list[Block]:
    def label(entry: Entry) -> str:
        return f"{entry.name} ({brief(entry.study.ghz[entry.study.design_index], 'GHz')}, {entry.polarization})"

    def chart(title: str, y: Axis, values: Callable[[Entry], Floats]) -> Chart:
        series = tuple(Series(label(entry), entry.study.size_mm, values(entry)) for entry in entries)
        return Chart(title, Axis(SIZE_LABEL), y, series)

    def loss_db(entry: Entry) -> Floats:
        return power_db(np.abs(entry.study.co_polar[entry.study.design_index, 0, 0]) ** 2)

    def drift_deg(entry: Entry) -> Floats:
        return np.asarray(np.abs(entry.difference_deg).max(axis=0))

    return [
        chart("Design curves at normal incidence", Axis(PHASE_LABEL, step=45), lambda entry: entry.phase_deg),
        chart("Sensitivity", Axis(_SENSITIVITY_LABEL), lambda entry: sensitivity(entry.study.size_mm, entry.phase_deg)),
        chart("Phase difference, at its worst over each band", Axis("Absolute difference, °"), drift_deg),
        chart("Co-polar reflection", Axis("Magnitude, dB", least_span=0.05), loss_db),
    ]


def _in_full(entry: Entry, described: bool) -> list[Block]:
    study, curves, spans = entry.study, entry.curves, entry.spans
    blocks: list[Block] = [Text(entry.description)] if described else []
    offered_mm = (study.useful or study.whole).size_mm
    blocks += [
        SizeRange(frequency_chart(curves, 0, 0, spans), offered_mm, study.etchable_mm),
        _sensitivity_chart(entry),
    ]
    if len(study.ghz) > 1:
        blocks += _difference_charts(entry)
    blocks.append(loss_chart(curves, 0, 0, spans))
    if len(study.theta_rad) > 1:
        blocks.append(_resonance_chart(entry))
        options = [
            Option(brief(study.ghz[index], "GHz"), _by_angle(entry, index)) for index in curves.frequencies_shown
        ]
        blocks.append(Choice("Frequency", options, curves.frequencies_shown.index(study.design_index)))
    return blocks


def _sensitivity_chart(entry: Entry) -> Chart:
    study = entry.study
    steepness = sensitivity(study.size_mm, entry.phase_deg)
    series = (
        Series("", study.size_mm, steepness, "bold", INK),
        Series("Peaks", study.whole.peak_size_mm, study.whole.peak_deg_per_mm, "points", VERMILION),
    )
    title = f"Sensitivity at {brief(study.ghz[study.design_index], 'GHz')} and normal incidence"
    return Chart(title, Axis(SIZE_LABEL), Axis(_SENSITIVITY_LABEL, (0, 1.08 * np.max(steepness))), series, entry.spans)


def _difference_charts(entry: Entry) -> list[Block]:
    study, difference_deg = entry.study, entry.difference_deg
    low_mm, high_mm = (study.useful or study.whole).size_mm
    inside_deg = np.where((study.size_mm >= low_mm) & (study.size_mm <= high_mm), difference_deg, np.nan)
    middle_deg = (np.nanmax(inside_deg, axis=1) + np.nanmin(inside_deg, axis=1)) / 2
    y = Axis("Phase difference, °", least_span=2)
    absolute = by_frequency(entry.curves, difference_deg)
    relative = by_frequency(entry.curves, inside_deg - middle_deg[:, None])
    return [
        Chart("Absolute difference from the design frequency", Axis(SIZE_LABEL), y, absolute, entry.spans),
        Chart(
            "Relative difference in the useful range",
            Axis(SIZE_LABEL, (low_mm, high_mm)),
            y,
            relative,
            caption="Each frequency's common drift is taken out.",
        ),
    ]


def _resonance_chart(entry: Entry) -> Chart:
    study = entry.study
    series = []
    for frequency, colour in enumerate(ordered_colours(len(study.ghz))):
        found = [resonance for resonance in study.resonances if resonance.frequency == frequency]
        size_mm = study.size_mm[[resonance.size for resonance in found]]
        theta_deg = np.degrees(study.theta_rad[[resonance.theta for resonance in found]])
        shade = INK if frequency == study.design_index else colour
        series.append(Series(brief(study.ghz[frequency], "GHz"), size_mm, theta_deg, "points", shade))
    curve_count = study.co_polar[:, 1:, :, 0].size
    return Chart(
        "Spurious resonances",
        Axis(SIZE_LABEL, (study.size_mm[0], study.size_mm[-1])),
        Axis("Angle of incidence θ, °", (0, 1.08 * np.degrees(study.theta_rad[-1]))),
        tuple(series),
        entry.spans,
        caption=f"{len(study.resonances) or 'None'} found in {counted(curve_count, 'oblique curve')}.",
    )


def _by_angle(entry: Entry, frequency: int) -> list[Block]:
    study, curves = entry.study, entry.curves
    charts: list[Block] = []
    for phi in range(len(study.phi_rad)):
        found = [each for each in study.resonances if (each.frequency, each.phi) == (frequency, phi)]
        phase_deg = [curves.phase_deg[frequency, each.theta, phi, each.size] for each in found]
        marks = Series(
            "Spurious resonance", study.size_mm[[each.size for each in found]], phase_deg, "flags", VERMILION
        )
        charts.append(angle_chart(curves, frequency, phi, entry.spans, (marks,)))
    level_db = power_db(np.abs(study.cross_polar[frequency]).max(axis=1) ** 2)
    colours = ordered_colours(len(study.theta_rad))
    series = tuple(
        Series(f"θ = {degrees(theta_rad, 0)}", study.size_mm, level, "line", colour)
        for theta_rad, level, colour in zip(study.theta_rad, level_db, colours, strict=True)
        if level.max() > -60
    )
    if series:
        title = f"Cross-polar reflection at {brief(study.ghz[frequency], 'GHz')}, in its worst plane"
        charts.append(Chart(title, Axis(SIZE_LABEL), Axis("Magnitude, dB", (-60, 0)), series, entry.spans))
    return charts
