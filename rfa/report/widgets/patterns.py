"""One polarization's pattern at one frequency: maps over (u, v), and cuts with the mask's bounds."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rfa.analysis.figures import Cut, Figures, PatternMap, PatternPlots
from rfa.analysis.reliability import TRUSTED_DB
from rfa.antenna.quantity import Quantity
from rfa.base.arrays import Floats
from rfa.report.widgets.blocks import Block
from rfa.report.widgets.chart import Chart, Note, Raster, Series, broken_line
from rfa.report.widgets.colours import BLUE, GREEN, INK, ORANGE, PINK, VERMILION, WHITE, ColourScale
from rfa.report.widgets.coverage_map import coverage_map, weakest_words
from rfa.report.widgets.mask_grid import mask_grid
from rfa.report.widgets.numbers import brief, counted, fixed
from rfa.report.widgets.performance import figure_facts, level
from rfa.report.widgets.scales import Axis, outer_edges
from rfa.report.widgets.sidelobe_mark import with_sidelobe
from rfa.report.widgets.trust import UNTRUSTED, marked, untrusted_span
from rfa.synthesis.mask import Mask
from rfa.synthesis.target import Target

U_LABEL, V_LABEL = "u = sin θ cos φ", "v = sin θ sin φ"
_DEPTH_DB = 50  # from the top of a scale to its foot
_FEWEST_MAPPED = 5  # points of a bound
_SLIVER = 0.3  # of a cut
_VIOLATION_DB = 0.005  # less would be written as 0.00


@dataclass(frozen=True)
class BeamView:
    """What the patterns of one polarization share, so that frequencies can be compared by eye."""

    target: Target
    outline: tuple[Series, ...]  # round the coverage, if there is one
    gain_limits_dbi: tuple[float, float]
    quantity: Quantity
    marks: tuple[Series, ...]  # of a plane wave's directions


def beam_view(target: Target, figures: tuple[Figures, ...], specular_uv: Floats) -> BeamView:
    top_dbi = 5 * math.ceil(max(each.peak_gain_dbi for each in figures) / 5 + 0.1)
    rings = list(target.outline_uv)
    if not rings and target.judged is not None and not len(target.directions_uv):
        rings = mask_grid(target.judged).outline(target.judged)
    outline = (Series("Coverage", *broken_line(rings), "thin", INK),) if rings else ()
    marks = _wave_directions(specular_uv) if figures[0].scattering else ()
    return BeamView(target, outline, (top_dbi - _DEPTH_DB, top_dbi), figures[0].quantity, marks)


def pattern_blocks(view: BeamView, pattern: PatternPlots, figures: Figures) -> list[Block]:
    at = f" at {brief(figures.ghz, 'GHz')}"
    marks = (*view.outline, *_wanted_directions(view.target), *_violations(view.target.judged, pattern))
    marks += _named_places(pattern, figures)
    floor = f"A level under {fixed(figures.peak_gain_dbi + TRUSTED_DB, 1, view.quantity.unit)} is {UNTRUSTED}."
    near = _gain_map("Co-polar gain round the beam" + at, pattern.close_up, view, (_theta_circles()[-1], *marks))
    whole = _gain_map(
        "Co-polar gain in all directions" + at, pattern.whole, view, (*_theta_circles(), *marks, *view.marks)
    )
    on_dark = (*_theta_circles(), *(replace(series, label="", colour=WHITE) for series in view.outline))
    cross = _gain_map("Cross-polar gain" + at, pattern.whole, view, on_dark, cross=True)
    cross = replace(cross, caption=floor)
    near = _with_worst(replace(near, caption=_mask_caption(view.target.judged, figures)), figures)
    whole = _with_worst(
        replace(whole, caption=f"The circles are θ = 30° and 60°; the rim is the horizon. {floor}"), figures
    )
    cuts = _cut_charts(pattern.cuts, figures, view.gain_limits_dbi)
    if view.target.north_rad is None:
        return [near, whole, *cuts, cross, figure_facts(figures)]
    title, weakest = f"{view.quantity.title} over the coverage{at}", figures.mask.weakest if figures.mask else None
    on_earth = coverage_map(title, view.target, pattern.close_up, view.quantity, weakest)
    return [on_earth, near, *cuts, whole, cross, figure_facts(figures)]


def mask_charts(mask: Mask, quantity: Quantity) -> list[Block]:
    """Return a map of each bound that the mask has."""
    grid = mask_grid(mask)
    charts: list[Block] = []
    for name, bound_db, is_gain in (
        ("Lower", mask.lower_db, mask.lower_is_gain),
        ("Upper", mask.upper_db, mask.upper_is_gain),
    ):
        given = bound_db[np.isfinite(bound_db)]
        if len(given) >= _FEWEST_MAPPED:
            limits = (math.floor(given.min() - 0.5), math.ceil(given.max() + 0.5))
            scale = ColourScale(f"{name} bound, {quantity.unit if is_gain else 'dB from the peak'}", limits)
            u, v = grid.limits
            raster = Raster(grid.image(bound_db), u, v, scale)
            caption = (
                f"It holds at {len(given):,} of the mask's {counted(len(mask), 'point')}. White has no such bound."
            )
            charts.append(_uv_chart(f"{name} bound of the mask", raster, (), caption))
    return charts


def _gain_map(
    title: str, levels: PatternMap, view: BeamView, marks: tuple[Series, ...], *, cross: bool = False
) -> Chart:
    scale = ColourScale(view.quantity.label, view.gain_limits_dbi, step=10)
    values = (levels.cross_dbi if cross else levels.co_dbi).astype(float)
    raster = Raster(values, outer_edges(levels.u), outer_edges(levels.v), scale, smooth=True)
    return _uv_chart(view.quantity.worded(title), raster, marks)


def _uv_chart(title: str, raster: Raster, marks: tuple[Series, ...], caption: str = "") -> Chart:
    u, v = Axis(U_LABEL, raster.x_limits), Axis(V_LABEL, raster.y_limits)
    return Chart(title, u, v, marks, raster=raster, caption=caption, to_scale=True, places="uv")


def _theta_circles() -> tuple[Series, ...]:
    turn = np.linspace(0, 2 * np.pi, 73)
    circle = np.stack([np.cos(turn), np.sin(turn)], axis=-1)
    inner = broken_line([circle * np.sin(np.radians(theta)) for theta in (30, 60)])
    return Series("", *inner, "thin", "#ffffff66"), Series("", *broken_line([circle]), "thick", WHITE)


def _wanted_directions(target: Target) -> tuple[Series, ...]:
    u, v = target.directions_uv.T
    return (Series("Direction wanted", u, v, "specks", INK),)


def _wave_directions(specular_uv: Floats) -> tuple[Series, ...]:
    u, v = specular_uv[:, None]
    return Series("Source", -u, -v, "points", ORANGE), Series("Specular direction", u, v, "points", VERMILION)


def _named_places(pattern: PatternPlots, figures: Figures) -> tuple[Series, ...]:
    places = []
    if pattern.sidelobe_uv is not None and level(figures.sidelobe_db) is not None:
        name = f"{marked(figures.sidelobe_db, 1, 'dB')} from the peak"
        places.append(("Highest sidelobe", pattern.sidelobe_uv, PINK, name))
    if figures.mask and (weakest := figures.mask.weakest):
        places.append(("Weakest place", weakest.uv, VERMILION, weakest_words(weakest, figures.quantity)))
    return tuple(Series(label, [u], [v], "points", colour, [name]) for label, (u, v), colour, name in places)


def _violations(mask: Mask | None, pattern: PatternPlots) -> tuple[Series, ...]:
    if mask is None or pattern.mask_violation_db is None:
        return ()
    above, below = pattern.mask_violation_db > _VIOLATION_DB, pattern.mask_violation_db < -_VIOLATION_DB
    return (
        Series("Above the mask", mask.u[above], mask.v[above], "flags", VERMILION),
        Series("Below the mask", mask.u[below], mask.v[below], "flags", INK),
    )


def _mask_caption(mask: Mask | None, figures: Figures) -> str:
    score = figures.mask
    if mask is None or score is None:
        return f"The peak is {fixed(figures.peak_gain_dbi, 2, figures.quantity.unit)}."
    if score.worst_db <= _VIOLATION_DB:
        return f"The pattern keeps to its mask at all {counted(len(mask), 'point')}."
    u, v = score.worst_uv
    return (
        f"The pattern breaks its mask at {score.violated_points:,} of {counted(len(mask), 'point')}, "
        f"by {fixed(score.worst_db, 2, 'dB')} at worst (u = {fixed(u, 3)}, v = {fixed(v, 3)})."
    )


def _with_worst(chart: Chart, figures: Figures) -> Chart:
    """Name the worst violation, if it is on this map."""
    if figures.mask is None or figures.mask.worst_db <= _VIOLATION_DB:
        return chart
    u, v = figures.mask.worst_uv
    across, up = chart.x_scale.percent(u), chart.y_scale.percent(v)
    if not (0 <= across <= 100 and 2 <= up <= 98):
        return chart
    text = f"worst, {fixed(figures.mask.worst_db, 2, 'dB')}"
    return replace(chart, notes=(Note(text, u, v, "left" if across > 50 else "right"),))


def _cut_charts(cuts: tuple[Cut, ...], figures: Figures, limits_dbi: tuple[float, float]) -> list[Chart]:
    """Return the cuts from horizon to horizon, and before them their middles if the beam would be a sliver."""
    whole = [_cut_chart(cut, figures, limits_dbi) for cut in cuts]
    windows = [_round_the_beam(cut) for cut in cuts]
    if all(np.ptp(window) > _SLIVER * np.ptp(cut.position) for cut, window in zip(cuts, windows, strict=True)):
        return [_with_sidelobe(chart, cut, figures) for chart, cut in zip(whole, cuts, strict=True)]
    near = [
        replace(chart, title=f"{chart.title}: the beam", x=Axis(cut.axis, window))
        for chart, cut, window in zip(whole, cuts, windows, strict=True)
    ]
    return [_with_sidelobe(chart, cut, figures) for chart, cut in zip([*near, *whole], cuts * 2, strict=True)]


def _with_sidelobe(chart: Chart, cut: Cut, figures: Figures) -> Chart:
    in_coverage = None if cut.lower_dbi is None else np.isfinite(cut.lower_dbi)
    return with_sidelobe(chart, cut.position, cut.co_dbi, figures, in_coverage)


def _round_the_beam(cut: Cut) -> tuple[float, float]:
    """Return the stretch that holds the beam or the coverage, and its first few sidelobes."""
    is_shaped = cut.lower_dbi is not None and np.isfinite(cut.lower_dbi).any()
    inside = np.flatnonzero(cut.co_dbi >= np.nanmax(cut.co_dbi) - (10 if is_shaped else 3))
    low, high = cut.position[np.clip((inside[0] - 1, inside[-1] + 1), 0, len(cut.position) - 1)]
    surround = (high - low) * (1 if is_shaped else 5)
    return max(low - surround, cut.position[0]), min(high + surround, cut.position[-1])


def _cut_chart(cut: Cut, figures: Figures, limits_dbi: tuple[float, float]) -> Chart:
    series = [Series("Co-polar", cut.position, cut.co_dbi, "line", BLUE)]
    has_cross = bool(np.any(cut.cross_dbi > limits_dbi[0]))
    if has_cross:
        series.insert(0, Series("Cross-polar", cut.position, cut.cross_dbi, "thin", ORANGE))
    if cut.periodic_dbi is not None:
        series.insert(0, Series("Co-polar, periodic model", cut.position, cut.periodic_dbi, "thin", GREEN))
    broken = np.zeros(len(cut.position), dtype=bool)
    if cut.upper_dbi is not None:
        series.append(Series("Upper bound", cut.position, cut.upper_dbi, "dashed", INK))
        broken |= cut.co_dbi > cut.upper_dbi + _VIOLATION_DB
    if cut.lower_dbi is not None:
        series.append(Series("Lower bound", cut.position, cut.lower_dbi, "dotted", INK))
        broken |= cut.co_dbi < cut.lower_dbi - _VIOLATION_DB
    remarks = [] if has_cross else ["The cross-polar level is below the scale."]
    if figures.mask is not None and figures.mask.worst_db > _VIOLATION_DB:
        series.append(Series("Outside the bounds", cut.position[broken], cut.co_dbi[broken], "flags", VERMILION))
    elif broken.any():
        remarks.append("The cut crosses a bound only between the mask's points, where it is not judged.")
    ends = (float(cut.position[0]), float(cut.position[-1]))
    x = Axis(cut.axis, ends, step=30 if ends[1] - ends[0] > 100 else None)
    title = f"{cut.name}, at {brief(figures.ghz, 'GHz')}"
    y, spans = Axis(figures.quantity.label, limits_dbi), (untrusted_span(figures.peak_gain_dbi),)
    return Chart(title, x, y, tuple(series), spans, caption=" ".join(remarks))
