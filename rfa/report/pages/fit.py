"""A fit as a page, and its maps of phase error as pictures."""

import base64
from collections.abc import Sequence

import numpy as np

from rfa.analysis.fit.outcome import Curve, Outcome
from rfa.analysis.fit.phase_map import PhaseMap
from rfa.analysis.fit.uncertainty import COVERAGE, Estimate
from rfa.analysis.measured.overlay import Overlay
from rfa.antenna.quantity import Quantity
from rfa.base.arrays import Floats
from rfa.base.diagnostics import Diagnostic
from rfa.formats.results.fit_files import (
    HEADINGS,
    INTERVAL,
    Corrected,
    estimate_row,
    phase_map_stems,
    picture_limit_deg,
    verdict_of,
)
from rfa.report.pages.design.measured import cut_charts, sweep_chart
from rfa.report.widgets.blocks import (
    Block,
    Files,
    Findings,
    Listing,
    Marked,
    Page,
    Section,
    Table,
    Text,
    Tile,
    Tiles,
    Tone,
    Verdict,
)
from rfa.report.widgets.board import cell_map
from rfa.report.widgets.chart import Chart, Raster, Series
from rfa.report.widgets.colours import GREY, ColourScale
from rfa.report.widgets.numbers import brief, counted, fixed, percent
from rfa.report.widgets.scales import Axis

_TONES: dict[str, Tone] = {
    **dict.fromkeys(("determined", "explained"), "good"),
    **dict.fromkeys(("confounded", "partly explained"), "warn"),
    "not seen": "plain",
    "not explained": "bad",
}
_HEADLINES = {
    "explained": "These errors explain the measurements",
    "partly explained": "These errors explain most of the measurements",
    "not explained": "No errors of these kinds explain the measurements",
}
_STRONG = 0.85  # a correlation that is marked
_PICTURE_PIXELS = 700


def fit_page(
    name: str,
    outcome: Outcome,
    findings: Sequence[Diagnostic],
    corrected: Corrected | None,
    written: Sequence[str] = (),
) -> Page:
    verdict = verdict_of(outcome, findings)
    model = "periodic" if outcome.is_periodic else "whole-board"
    found: list[Block] = [_tiles(outcome), _estimates_table(outcome.estimates)] if corrected else []
    curves = [chart for curve in outcome.curves for chart in _curve_charts(curve, outcome.quantity)]
    sections = [
        Section("Errors", [*found, *([Findings(findings)] if findings else [])]),
        Section("Measurements", [_misfits_table(outcome), *curves]),
        Section("Phase errors", [chart for each in outcome.phase_maps for chart in _map_charts(each)]),
    ]
    if corrected:
        sections.append(Section("Uncertainty", [_correlation_table(outcome), _nuisances_table(outcome.nuisances)]))
        sections.append(Section("Second board", _second_board(corrected, outcome.quantity)))
    if written:
        sections.append(Section("Files", [Files("", [(path, _file_content(path)) for path in written])]))
    subtitle = f"{counted(len(outcome.misfits), 'measurement')}, fitted by the {model} model"
    detail = "" if corrected else "The best attempt is drawn below. There is no corrected spec."
    sections = [section for section in sections if section.blocks]
    return Page("Fit", name, subtitle, sections, Verdict(_TONES[verdict], _HEADLINES[verdict], detail))


def _file_content(path: str) -> str:
    if path.startswith("corrected."):
        return "the spec of the second board, to build"
    return "the fit's figures, for scripts" if path == "fit.json" else "the phase errors that a scan shows"


def phase_pictures(maps: Sequence[PhaseMap]) -> dict[str, bytes]:
    """Return a PNG of each, to scale and from the feed's side, in the colours of the page's map."""
    pictures = {}
    for stem, each in zip(phase_map_stems(maps), maps, strict=True):
        values, sides_mm = cell_map(each.sites, each.phase_error_deg), np.array(each.sites.bounds_mm)
        for axis, pixels in enumerate(np.ceil(_PICTURE_PIXELS * sides_mm / sides_mm.max()).astype(int)):
            values = values.take(np.arange(pixels) * values.shape[axis] // pixels, axis=axis)
        pictures[f"{stem}.png"] = base64.b64decode(_phase_scale(each).image_url(values).partition(",")[2])
    return pictures


def _second_board(corrected: Corrected, quantity: Quantity) -> list[Block]:
    words = "Leave the feed where it is. The mounting angles are the range's, and are not corrected."
    if corrected.gains_dbi:
        first, second = (fixed(gain_dbi, 2, quantity.unit) for gain_dbi in corrected.gains_dbi)
        words = (
            f"Solved whole with the fitted errors, it gives {second}, where the first was drawn for {first}. {words}"
        )
    return [Text(words), Listing(corrected.file, corrected.text)]


def _tiles(outcome: Outcome) -> Tiles:
    gains, unit = outcome.gains, outcome.quantity.unit
    at = f"at {brief(gains.ghz, 'GHz')}"
    return Tiles(
        [
            Tile("As drawn", fixed(gains.drawn_dbi), unit, at),
            Tile("As built", fixed(gains.built_dbi), unit, f"with the fitted errors, on a true mount, {at}"),
            Tile(
                "Lost", fixed(gains.drawn_dbi - gains.built_dbi), "dB", f"to the laminate, the etch and the feed, {at}"
            ),
            Tile(
                "Risk to a second board",
                fixed(gains.remaining_loss_db),
                "dB",
                f"on average, as the fit is uncertain, {at}",
            ),
        ]
    )


def _estimates_table(estimates: Sequence[Estimate]) -> Table:
    rows: list[list[str | Marked]] = []
    for each in estimates:
        title, status, *figures = estimate_row(each)
        alone = f"±{brief(COVERAGE * each.sigma_alone, digits=2)}"
        figures = [figure.replace("-", "−") for figure in figures]
        rows.append([title[0].upper() + title[1:], Marked(status, _TONES[status]), *figures, alone])
    caption = f"{INTERVAL} The last column is what it would be if all the others were known."
    return Table("The errors", (*HEADINGS, "Alone"), rows, caption, text_columns=2)


def _misfits_table(outcome: Outcome) -> Table:
    rows: list[list[str | Marked]] = [
        [
            each.measurement.label,
            Marked(each.verdict, _TONES[each.verdict]),
            percent(each.error),
            percent(each.systematic),
            fixed(each.noise_db),
            fixed(each.independent_samples, 0),
            str(each.outliers),
        ]
        for each in outcome.misfits
    ]
    headings = ("File", "Verdict", "Error", "Systematic", "Noise at the peak, dB", "Independent samples", "Outliers")
    caption = "The errors are rms amplitudes, over the measurement's. The systematic part is shared by neighbours."
    return Table("What the fit leaves", headings, rows, caption, text_columns=2)


def _curve_charts(curve: Curve, quantity: Quantity) -> list[Chart]:
    overlay = curve.overlay
    if isinstance(overlay, Overlay):
        drawn = Series("As drawn", overlay.swept_deg, curve.drawn_dbi, "thin", GREY)
        return cut_charts(overlay, quantity, "Fitted", [drawn])
    drawn = Series("As drawn", overlay.predicted_ghz, curve.drawn_dbi, "thin", GREY)
    return [sweep_chart(overlay, quantity, "Fitted", [drawn])]


def _phase_scale(phases: PhaseMap) -> ColourScale:
    limit_deg = picture_limit_deg(phases)
    return ColourScale("Phase error, °", (-limit_deg, limit_deg), "diverging")


def _map_charts(phases: PhaseMap) -> list[Chart]:
    x_mm, y_mm = ((-side_mm / 2, side_mm / 2) for side_mm in phases.sites.bounds_mm)

    def chart(title: str, values_deg: Floats, caption: str) -> Chart:
        raster = Raster(cell_map(phases.sites, values_deg), x_mm, y_mm, _phase_scale(phases))
        return Chart(
            f"{title}: {phases.label}, at {brief(phases.ghz, 'GHz')}",
            Axis("x, mm", x_mm),
            Axis("y, mm", y_mm),
            raster=raster,
            caption=f"{fixed(phases.rms_deg(values_deg), 1, '°')} rms. {caption}",
            to_scale=True,
            grid=False,
        )

    blurred = "A scan blurs this over half a wavelength or more. A damaged cell or a bow shows here."
    return [
        chart(
            "Each cell's error", phases.phase_error_deg, "Built less drawn, from the feed's side. Positive is a lead."
        ),
        chart("What the fit does not explain", phases.unexplained_deg, blurred),
    ]


def _correlation_table(outcome: Outcome) -> Table:
    rows = []
    for place, (each, values) in enumerate(zip(outcome.estimates, outcome.correlation.tolist(), strict=True)):
        entries = [Marked(fixed(value), "warn") if abs(value) > _STRONG else fixed(value) for value in values[:place]]
        rows.append([f"{place + 1}. {each.title}", *entries, *[""] * (len(values) - place - 1)])
    headings = ("Unknown", *(str(number) for number in range(1, len(rows))))
    return Table("Correlations", headings, rows, "Near ±1, one error can stand in for the other.", wide=False)


def _nuisances_table(nuisances: Sequence[Estimate]) -> Table:
    rows = [[row[0], row[3].replace("-", "−"), row[5]] for row in map(estimate_row, nuisances)]
    caption = "These are fitted too, so that they are not taken for errors of the board."
    return Table("The range and the horn", ("Unknown", "Fitted", "Uncertainty"), rows, caption, wide=False)
