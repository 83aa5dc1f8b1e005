"""A focused beam at one frequency: its plane, its cuts, its length, and where its gain goes."""

import math

import numpy as np

from rfa.analysis.figures import Figures
from rfa.analysis.focus.figures import FocusPlots
from rfa.base.arrays import Floats
from rfa.report.widgets.blocks import Bar, Bars
from rfa.report.widgets.chart import Chart, Guide, Raster, Series
from rfa.report.widgets.colours import BLUE, INK, ORANGE, ColourScale
from rfa.report.widgets.numbers import brief, fixed, percent
from rfa.report.widgets.scales import Axis, outer_edges
from rfa.report.widgets.sidelobe_mark import with_sidelobe
from rfa.report.widgets.trust import untrusted_span

_GAIN = "Focusing gain, dB"
_DEPTH_DB = 40  # from the top of a scale to its foot
_BEAM_DEPTH_DB = 25


def focus_charts(plots: FocusPlots, figures: Figures, point_mm: Floats, highest_db: float) -> list[Chart]:
    """`highest_db` is that of the whole band, so that frequencies can be compared by eye."""
    focus, at = figures.focus, f" at {brief(figures.ghz, 'GHz')}"
    assert focus is not None
    top_db = 5 * math.ceil(highest_db / 5 + 0.1)
    scale = ColourScale(_GAIN, (top_db - _DEPTH_DB, top_db), step=10)
    wanted = (Series("Point wanted", point_mm[:1], point_mm[1:2], "specks", INK),)

    def plane_map(title: str, x_mm: Floats, y_mm: Floats, level_db: Floats, caption: str) -> Chart:
        raster = Raster(level_db, outer_edges(x_mm), outer_edges(y_mm), scale, smooth=True)
        x, y = Axis("x, mm", raster.x_limits), Axis("y, mm", raster.y_limits)
        is_shown = x_mm[0] <= point_mm[0] <= x_mm[-1] and y_mm[0] <= point_mm[1] <= y_mm[-1]
        return Chart(title + at, x, y, wanted if is_shown else (), raster=raster, caption=caption, to_scale=True)

    co_db, cross_db = plots.plane_db.astype(float)
    share = f"Its 10 dB contour holds {percent(focus.spot_power_fraction)} of the power."
    plane = f"The plane z = {brief(point_mm[2], 'mm')}, seen from +z."
    return [
        plane_map("The spot", plots.close_x_mm, plots.close_y_mm, plots.close_db.astype(float), share),
        plane_map("Co-polar near field", plots.x_mm, plots.y_mm, co_db, plane),
        *(_cut_chart(plots, figures, axis, at, scale.limits) for axis in (0, 1)),
        Chart(
            "Along the beam" + at,
            Axis("z, mm", (float(plots.beam_z_mm[0]), float(plots.beam_z_mm[-1]))),
            Axis(_GAIN, (top_db - _BEAM_DEPTH_DB, top_db)),
            (Series("Co-polar", plots.beam_z_mm, plots.beam_db, "line", BLUE),),
            guides=(Guide("Point wanted", "x", float(point_mm[2]), INK),),
            caption=f"It is brightest at z = {fixed(focus.peak_mm[2], 1, 'mm')}. "
            "Diffraction pulls a spot's peak toward the board, and a higher frequency moves it away.",
        ),
        plane_map("Cross-polar near field", plots.x_mm, plots.y_mm, cross_db, plane),
    ]


def _cut_chart(plots: FocusPlots, figures: Figures, axis: int, at: str, limits_db: tuple[float, float]) -> Chart:
    position_mm, (co_db, cross_db) = plots.cut_mm[axis], plots.cuts_db[:, axis]
    series = [Series("Co-polar", position_mm, co_db, "line", BLUE)]
    if has_cross := bool(np.any(cross_db > limits_db[0])):
        series.insert(0, Series("Cross-polar", position_mm, cross_db, "thin", ORANGE))
    across = Axis(f"{'xy'[axis]}, mm", (float(position_mm[0]), float(position_mm[-1])))
    caption = "" if has_cross else "The cross-polar level is below the scale."
    title, spans = f"Through the spot along {'xy'[axis]}{at}", (untrusted_span(figures.peak_gain_dbi),)
    chart = Chart(title, across, Axis(_GAIN, limits_db), tuple(series), spans, caption=caption)
    return with_sidelobe(chart, position_mm, co_db, figures)


def focus_bars(at: Figures, name: str = "") -> Bars:
    """`name` tells the polarization, where there are two."""
    budget, is_fed = at.budget, at.focus is not None and at.focus.is_fed
    terms = (
        ("Each cell's tilt and distance", budget.scan_db),
        *([("Loss before the feed", budget.feed_loss_db)] if budget.feed_loss_db else []),
        ("Spillover" if is_fed else "Tilt to the wave", budget.spillover_db),
        *([("Illumination taper", budget.taper_db)] if is_fed else []),
        ("Source's cross-polar part", budget.polarization_db),
        ("Element loss", budget.element_db),
        ("Phase errors", budget.phase_db),
        ("The rays' convergence, and the model's remainder", budget.model_db),
    )
    running_db = (budget.area_dbi + np.cumsum([0.0, *(term_db for _, term_db in terms)])).tolist()
    foot_db = min(running_db) - 0.4 * (max(running_db) - min(running_db))
    bars = [Bar("Area and distance", fixed(budget.area_dbi, 2, "dB"), foot_db, budget.area_dbi, total=True)]
    for (title, term_db), start_db in zip(terms, running_db, strict=False):
        text = fixed(term_db, 2, "dB", sign=True)
        bars.append(Bar(f"{title}, {percent(10 ** (term_db / 10))}", text, start_db, start_db + term_db))
    bars.append(Bar("Focusing gain", fixed(at.gain_dbi, 2, "dB"), foot_db, at.gain_dbi, total=True))
    caption = "The first bar is (area / wavelength / distance)², that of a distant board that is lit evenly."
    caption += " The feed's shadow is not in this budget." if is_fed else ""
    return Bars(f"Budget at {brief(at.ghz, 'GHz')}" + (f", {name}" if name else ""), bars, caption)
