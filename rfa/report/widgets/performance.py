"""The antenna's figures over the band, and where its gain goes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from rfa.analysis.figures import Bandwidth, Figures, Verdict
from rfa.analysis.focus.figures import Focus
from rfa.analysis.reliability import TRUSTED_DB
from rfa.report.widgets.blocks import Bar, Bars, Facts, Table
from rfa.report.widgets.chart import Chart, Guide, Series
from rfa.report.widgets.colours import INK, SERIES
from rfa.report.widgets.coverage_map import place_words
from rfa.report.widgets.numbers import brief, fixed, percent
from rfa.report.widgets.scales import Axis
from rfa.report.widgets.trust import TRUSTED_AXIAL_RATIO_DB, footnoted, marked, untrusted_span

NOTHING_DB = -100.0  # a level this low is rounding error: there is no such lobe

Figure = Callable[[Figures], float | None]


@dataclass(frozen=True)
class BandFigures:
    """One polarization over the frequencies analysed. `name` is empty where it is the only one."""

    name: str
    figures: tuple[Figures, ...]
    unoptimised: tuple[Figures, ...] | None = None


@dataclass(frozen=True)
class _Column:
    heading: str
    figure: Figure
    decimals: int = 2
    floor: float | None = None  # below this the model cannot be trusted for it

    def text(self, at: Figures, unit: str = "") -> str:
        return marked(self.figure(at), self.decimals, unit, self.floor)


def level(value_db: float) -> float | None:
    return value_db if value_db > NOTHING_DB else None


def gain_name(figures: Figures) -> str:
    """Name `min_gain_dbi` for this kind of beam."""
    if figures.focus:
        return figures.quantity.title
    return figures.quantity.worded(
        {0: "Lowest coverage gain", 1: "Gain"}.get(len(figures.lobes), "Weakest beam's gain")
    )


def beamwidths(widths_deg: tuple[float, float]) -> str:
    return " × ".join(fixed(width, 1 if min(widths_deg) > 2 else 2) for width in widths_deg)


_WORST = _Column("Worst mask violation, dB", lambda at: at.mask.worst_db if at.mask else None)
_ERROR = _Column("Mask error, dB²", lambda at: at.mask.error_db2 if at.mask else None, 4)
_SIDELOBE = _Column("Sidelobes, dB", lambda at: level(at.sidelobe_db), 1, TRUSTED_DB)
_CROSS = _Column("Cross-polar, dB", lambda at: level(at.cross_polar_db), 1, TRUSTED_DB)
_AXIAL = _Column("Axial ratio, dB", lambda at: at.axial_ratio_db, 2, TRUSTED_AXIAL_RATIO_DB)
_SPECULAR = _Column(
    "Specular lobe, dB", lambda at: level(at.specular_lobe.level_db) if at.specular_lobe else None, 1, TRUSTED_DB
)
_OF_AN_ANTENNA = (
    _Column("Directivity, dBi", lambda at: at.directivity_dbi),
    _Column("Aperture efficiency, %", lambda at: 100 * at.aperture_efficiency if at.lobes else None, 1),
)


def _efficiency_percent(at: Figures) -> float | None:
    return None if at.scattering is None or at.scattering.efficiency is None else 100 * at.scattering.efficiency


_EFFICIENCY = _Column("Efficiency, %", _efficiency_percent, 1)
_MIRRORED = _Column(
    "Specular level, dB", lambda at: level(at.scattering.specular.level_db) if at.scattering else None, 1, TRUSTED_DB
)
_STRAY = _Column(
    "Highest stray lobe, dB", lambda at: level(at.scattering.stray_lobe_db) if at.scattering else None, 1, TRUSTED_DB
)
_OF_A_REFLECTOR = (_EFFICIENCY, _MIRRORED, _STRAY)


def _of_focus(heading: str, figure: Callable[[Focus], float], decimals: int = 1) -> _Column:
    return _Column(heading, lambda at: figure(at.focus) if at.focus else None, decimals)


_OFFSET = _of_focus("Spot's offset, mm", lambda focus: focus.spot_offset_mm)
_IN_SPOT = _of_focus("Power in the spot, %", lambda focus: 100 * focus.spot_power_fraction)
_OF_A_FOCUS = (
    _of_focus("Field, V/m", lambda focus: focus.field_v_per_m),
    _of_focus("Power density, W/m²", lambda focus: focus.power_density_w_per_m2),
    _OFFSET,
    _of_focus("Width along x, mm", lambda focus: focus.spot_width_mm[0]),
    _of_focus("Width along y, mm", lambda focus: focus.spot_width_mm[1]),
    _of_focus("Depth, mm", lambda focus: focus.spot_depth_mm),
    _of_focus("Peak's z, mm", lambda focus: focus.peak_mm[2]),
    _of_focus("Gain at the peak, dB", lambda focus: focus.peak_focusing_gain_db, 2),
    _IN_SPOT,
)


def _columns(figures: Sequence[Figures]) -> list[_Column]:
    if figures[0].focus:
        return _present(figures, _gain_column(figures), *_OF_A_FOCUS, _SIDELOBE, _CROSS, _AXIAL)
    return _present(
        figures,
        _gain_column(figures),
        _Column(figures[0].quantity.worded("Peak gain, dBi"), lambda at: at.peak_gain_dbi),
        *(_OF_A_REFLECTOR if figures[0].scattering else _OF_AN_ANTENNA),
        _Column("Peak θ, °", lambda at: at.peak_theta_deg),
        _Column("Peak φ, °", lambda at: at.peak_phi_deg if at.peak_theta_deg >= 0.005 else None),
        _Column("Pointing error, °", lambda at: at.pointing_error_deg),
        _Column("Squint, °", lambda at: at.squint_deg),
        _Column("Width in scan plane, °", lambda at: at.beamwidth_deg[0] if at.beamwidth_deg else None),
        _Column("Width across it, °", lambda at: at.beamwidth_deg[1] if at.beamwidth_deg else None),
        *(_SIDELOBE, _CROSS, _AXIAL, _SPECULAR, _WORST, _ERROR),
    )


def figure_facts(at: Figures) -> Facts:
    items = []
    for column in _columns([at]):
        name, _, unit = column.heading.rpartition(", ")
        items.append((name, column.text(at, unit)))
    if at.mask and at.mask.weakest:
        items.insert(1, ("Weakest place", place_words(at.mask.weakest)))
    return Facts(f"Figures at {brief(at.ghz, 'GHz')}", items, footnoted("", items))


def band_table(band: BandFigures, design_index: int) -> Table:
    columns = _columns(band.figures)
    rows = [[brief(at.ghz), *(each.text(at) for each in columns)] for at in band.figures]
    caption = "Sidelobe and cross-polar levels are relative to the co-polar peak."
    if band.figures[0].beamwidth_deg or band.figures[0].focus:
        caption += " The widths are at 3 dB."
    headings = ["GHz", *(column.heading for column in columns)]
    return Table(
        _titled("Figures at each frequency", band), headings, rows, footnoted(caption, rows), highlight=design_index
    )


def optimisation_table(band: BandFigures, optimised_ghz: Sequence[float]) -> Table:
    assert band.unoptimised is not None
    columns = _present(
        band.figures, _gain_column(band.figures), *_OF_A_REFLECTOR, _IN_SPOT, _WORST, _ERROR, _SIDELOBE, _CROSS
    )
    rows = [
        [brief(after.ghz), "yes" if any(abs(after.ghz - ghz) < 1e-6 for ghz in optimised_ghz) else "no"]
        + [_both(each, before, after, " → {}") for each in columns]
        for before, after in zip(band.unoptimised, band.figures, strict=True)
    ]
    return Table(
        _titled("Before and after optimising the copper", band),
        ["GHz", "Optimised", *(column.heading for column in columns)],
        rows,
        footnoted("Before: cells chosen at the design frequency alone. After: the copper as drawn.", rows),
        text_columns=2,
    )


def models_table(band: BandFigures, periodic: Sequence[Figures], design_index: int) -> Table:
    columns = _present(
        band.figures, _gain_column(band.figures), *_OF_A_REFLECTOR, _IN_SPOT, _WORST, _SIDELOBE, _CROSS, _AXIAL
    )
    rows = [
        [brief(whole.ghz), *(_both(each, whole, cells, " ({})") for each in columns)]
        for whole, cells in zip(band.figures, periodic, strict=True)
    ]
    headings = ["GHz", *(column.heading for column in columns)]
    caption = "The whole board's figures, with the periodic model's in brackets."
    return Table(_titled("The two models", band), headings, rows, footnoted(caption, rows), highlight=design_index)


def _both(column: _Column, first: Figures, second: Figures, joint: str) -> str:
    return column.text(first) + joint.format(column.text(second))


def lobes_table(band: BandFigures, frequency: int) -> Table:
    at = band.figures[frequency]
    rows = [
        [
            str(number),
            *map(fixed, (lobe.gain_dbi, lobe.peak_gain_dbi, lobe.peak_theta_deg, lobe.peak_phi_deg)),
            fixed(lobe.pointing_error_deg),
            beamwidths(lobe.beamwidth_deg),
        ]
        for number, lobe in enumerate(at.lobes, start=1)
    ]
    headings = ["Beam", "Gain, dBi", "Peak gain, dBi", "Peak θ, °", "Peak φ, °", "Pointing error, °", "3 dB widths, °"]
    headings = [at.quantity.worded(heading) for heading in headings]
    return Table(_titled(f"Each beam at {brief(at.ghz, 'GHz')}", band), headings, rows)


def band_charts(
    bands: Sequence[BandFigures],
    verdicts: Sequence[Verdict],
    required_ghz: Sequence[float],
    bandwidths: Sequence[Bandwidth],
) -> list[Chart]:
    """Return a chart against frequency for each figure that these beams have, with its required limit."""
    where = ", ".join(map(brief, required_ghz)) + " GHz" if len(required_ghz) <= 5 else "each of require.at_ghz"
    limits = {each.key: Guide(f"Required at {where}", "y", each.limit, INK) for each in verdicts}
    gain_caption = " ".join(f"{brief(each.drop_db, 'dB')} band: {_bandwidth_text(each)}." for each in bandwidths)
    plans = (
        (_gain_column(bands[0].figures), bands[0].figures[0].quantity.key("min_gain_dbi"), gain_caption),
        (_OFFSET, "max_spot_offset_mm", ""),
        (_MIRRORED, "max_specular_db", ""),
        (_WORST, "max_mask_violation_db", ""),
        (_SIDELOBE, "max_sidelobe_db", ""),
        (_AXIAL, "max_axial_ratio_db", ""),
    )
    charts = [_band_chart(bands, column, limits.get(key), caption) for column, key, caption in plans]
    charts = [chart for chart in charts if chart.series]
    if len(charts) % 2:
        charts.append(_band_chart(bands, _CROSS, limits.get("max_cross_polar_db"), ""))
    return [chart for chart in charts if chart.series]


def _bandwidth_text(bandwidth: Bandwidth) -> str:
    ends = f"{fixed(bandwidth.low_ghz)} to {fixed(bandwidth.high_ghz, 2, 'GHz')}"
    return f"{ends} and beyond" if bandwidth.open_ended else ends


def budget_bars(band: BandFigures, frequency: int) -> Bars:
    at = band.figures[frequency]
    budget = at.budget
    terms = (
        ("Beam tilt", budget.scan_db),
        *([("Loss before the feed", budget.feed_loss_db)] if budget.feed_loss_db else []),
        ("Spillover", budget.spillover_db),
        ("Illumination taper", budget.taper_db),
        ("Feed's cross-polar part", budget.polarization_db),
        ("Element loss", budget.element_db),
        ("Phase errors" if len(at.lobes) == 1 and at.mask is None else "Shaping and phase errors", budget.phase_db),
        ("Radiation model's remainder", budget.model_db),
    )
    running_dbi = [budget.area_dbi]
    steps = []
    for name, term_db in terms:
        running_dbi.append(running_dbi[-1] + term_db)
        text = fixed(term_db, 2, "dB", sign=True)
        steps.append(Bar(f"{name}, {percent(10 ** (term_db / 10))}", text, running_dbi[-2], running_dbi[-1]))
    foot_dbi = min(running_dbi) - 0.4 * (max(running_dbi) - min(running_dbi))
    bars = [
        Bar("Area, lit uniformly", fixed(budget.area_dbi, 2, "dBi"), foot_dbi, budget.area_dbi, total=True),
        *steps,
        Bar(
            f"{'Gain' if len(at.lobes) == 1 else 'Peak gain'}, {percent(at.aperture_efficiency)}",
            fixed(at.gain_dbi, 2, "dBi"),
            foot_dbi,
            at.gain_dbi,
            total=True,
        ),
    ]
    caption = (
        f"The model radiates {percent(at.radiated_fraction)} of the feed's power. It does not conserve power, and its "
        "remainder is no loss of the antenna's. The feed's shadow is not in this budget."
    )
    return Bars(_titled(f"Efficiency budget at {brief(at.ghz, 'GHz')}", band), bars, caption)


def _gain_column(figures: Sequence[Figures]) -> _Column:
    return _Column(f"{gain_name(figures[0])}, {figures[0].quantity.unit}", lambda at: at.min_gain_dbi)


def _present(figures: Sequence[Figures], *columns: _Column) -> list[_Column]:
    return [column for column in columns if any(column.figure(at) is not None for at in figures)]


def _titled(title: str, band: BandFigures) -> str:
    return f"{title}, {band.name}" if band.name else title


def _band_chart(bands: Sequence[BandFigures], column: _Column, limit: Guide | None, caption: str) -> Chart:
    series = []
    for band, colour in zip(bands, SERIES, strict=False):
        if not _present(band.figures, column):
            continue
        ghz = [at.ghz for at in band.figures]
        if band.unoptimised is not None:
            label = _titled("Before optimising", band)
            series.append(Series(label, ghz, _values(band.unoptimised, column), "dashed", colour))
        label = _titled("As drawn", band) if band.unoptimised or limit is not None else band.name
        series.append(Series(label, ghz, _values(band.figures, column), "line-points", colour))
    guides = () if limit is None else (limit,)
    title = column.heading.rpartition(", ")[0] + " against frequency"
    y = Axis(column.heading, least_span=1)
    if column in (_WORST, _AXIAL):
        highest = [np.nanmax(np.asarray(each.y)) for each in series] + [guide.value for guide in guides]
        y = Axis(column.heading, (0, 1.1 * max([*highest, 0.5])))
    spans = (untrusted_span(),) if column.floor == TRUSTED_DB else ()
    return Chart(title, Axis("Frequency, GHz"), y, tuple(series), spans, guides, caption=caption)


def _values(figures: Sequence[Figures], column: _Column) -> list[float]:
    values = map(column.figure, figures)
    return [float("nan") if value is None else value for value in values]
