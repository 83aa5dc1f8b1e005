"""A chart as plain data, and its layout as SVG paths and percentages.

Only the curves are SVG, stretched over the plot. Labels are HTML, so they keep their size on any screen.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from rfa.base.arrays import Floats
from rfa.report.widgets.colours import GREY, SERIES, ColourScale
from rfa.report.widgets.paths import SIDE, Steps, in_view, line_path, marked_indices, marks_path
from rfa.report.widgets.scales import Axis, Scale, fit_scale

_MOST_BINS = 32

Style = Literal["line", "thin", "bold", "thick", "dashed", "dotted", "points", "line-points", "specks", "flags", "area"]
_MARKED: tuple[Style, ...] = ("points", "line-points", "specks", "flags")
_JOINED: tuple[Style, ...] = ("line", "thin", "bold", "thick", "dashed", "dotted", "line-points", "area")
_CYCLED: tuple[Style, ...] = ("line", "dashed", "dotted")


@dataclass(frozen=True)
class Series:
    """NaN breaks the curve. An `area` fills the polygon through its points. With no label it is not in the legend."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Style = "line"
    colour: str | None = None  # by default the next of `colours.SERIES`
    names: Sequence[str] = ()  # of each marked point, told when a reader points at it
    in_legend: bool = True


@dataclass(frozen=True)
class Span:
    """Stretches of one axis, shaded right across the plot."""

    label: str
    ranges: tuple[tuple[float, float], ...]
    colour: str = GREY
    axis: Literal["x", "y"] = "x"


@dataclass(frozen=True)
class Guide:
    """A line across the plot at one value of x or of y."""

    label: str
    axis: Literal["x", "y"]
    value: float
    colour: str = GREY


@dataclass(frozen=True)
class Note:
    """Words at a point of the plot. Any but a centred one moves off its `side` if it would cover something there."""

    text: str
    x: float
    y: float
    side: Literal["centre", "above", "below", "left", "right"] = "centre"


@dataclass(frozen=True)
class Raster:
    """An image under the curves. `values` is (x, y), both rising and evenly spaced; the limits are its outer edges."""

    values: Floats
    x_limits: tuple[float, float]
    y_limits: tuple[float, float]
    scale: ColourScale
    smooth: bool = False
    is_drawn: bool = True  # otherwise it serves the readout and the download alone


@dataclass(frozen=True)
class Stroke:
    """A series or a span, laid out."""

    label: str
    style: str
    colour: str
    path: str
    marks: str = ""
    names: Sequence[str] = ()
    in_legend: bool = True


@dataclass(frozen=True)
class Chart:
    kind: ClassVar[str] = "chart"

    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...] = ()
    spans: tuple[Span, ...] = ()
    guides: tuple[Guide, ...] = ()
    notes: tuple[Note, ...] = ()
    raster: Raster | None = None
    caption: str = ""
    to_scale: bool = False  # a unit is as long along x as along y
    wide: bool = False  # takes a whole row
    grid: bool = True
    places: str = ""  # what else chart.js can tell of a point: "uv" gives its angles, and "earth ..." its place
    picks: str = ""  # the label of the `Snippets` in which a click on a named point picks that name

    @cached_property
    def x_scale(self) -> Scale:
        marked = any(series.style in ("points", "line-points") for series in self.series)
        padding = 0.04 if self.to_scale or marked or self.x.padded else 0.0
        return fit_scale(self.x, self._values("x"), padding)

    @cached_property
    def y_scale(self) -> Scale:
        return fit_scale(self.y, self._values("y"), padding=0.06)

    @property
    def aspect(self) -> float:
        """Width over height, when the chart is to scale."""
        return round((self.x_scale.high - self.x_scale.low) / (self.y_scale.high - self.y_scale.low), 4)

    @property
    def raster_box(self) -> tuple[float, float, float, float]:
        """The image's left, bottom, width and height in percent."""
        assert self.raster is not None
        left, right = map(self.x_scale.percent, self.raster.x_limits)
        bottom, top = map(self.y_scale.percent, self.raster.y_limits)
        return left, bottom, round(right - left, 2), round(top - bottom, 2)

    @cached_property
    def steps(self) -> tuple[Steps, Steps]:
        return Steps.along(self.x_scale), Steps.along(self.y_scale)

    @property
    def transform(self) -> str:
        """From the steps of the series' paths to the plot, whose y runs down."""
        (x_factor, x_offset), (y_factor, y_offset) = (steps.to_plot for steps in self.steps)
        return f"matrix({x_factor:.7g} 0 0 {-y_factor:.7g} {x_offset:z.2f} {SIDE - y_offset:.2f})"

    @property
    def grid_path(self) -> str:
        uprights = (f"M{round(tick.percent * SIDE / 100)} 0V{SIDE}" for tick in self.x_scale.ticks)
        levels = (f"M0 {round(SIDE - tick.percent * SIDE / 100)}H{SIDE}" for tick in self.y_scale.ticks)
        return "".join((*uprights, *levels))

    @cached_property
    def backdrop(self) -> tuple[Stroke, ...]:
        """The spans and the guides, in SVG units."""
        spans = [Stroke(span.label, "span", span.colour, self._span_path(span)) for span in self._shaded_spans()]
        guides = [Stroke(guide.label, "guide", guide.colour, self._guide_path(guide)) for guide in self.guides]
        return (*spans, *guides)

    @cached_property
    def strokes(self) -> tuple[Stroke, ...]:
        """The series, in `steps`, from the back to the front."""
        strokes = []
        uncoloured = 0
        for series in self.series:
            style, colour = series.style, series.colour
            if colour is None:
                lap, place = divmod(uncoloured, len(SERIES))
                colour = SERIES[place]
                style = _CYCLED[lap % len(_CYCLED)] if style == "line" else style
                uncoloured += 1
            strokes.append(self._stroke(series, style, colour))
        return tuple(strokes)

    @property
    def legend(self) -> list[Stroke]:
        drawn = (stroke for stroke in (*self.backdrop, *self.strokes) if stroke.path or stroke.marks)
        return [stroke for stroke in drawn if stroke.label and stroke.in_legend]

    def _values(self, axis: Literal["x", "y"]) -> Floats:
        parts = [np.asarray(getattr(series, axis), dtype=float).ravel() for series in self.series]
        parts.append(np.array([guide.value for guide in self.guides if guide.axis == axis], dtype=float))
        return np.concatenate(parts)

    def _stroke(self, series: Series, style: Style, colour: str) -> Stroke:
        across, up = self.steps
        points = np.stack([across.of(series.x), up.of(series.y)], axis=-1)
        path = ""
        if style in _JOINED:
            path = line_path(points if style == "area" else in_view(points, across.count), across.count)
        marked = marked_indices(points, (across.count, up.count)) if style in _MARKED or len(points) == 1 else []
        names = [series.names[index] for index in marked] if series.names else []
        return Stroke(series.label, style, colour, path, marks_path(points[marked]), names, series.in_legend)

    def _span_percents(self, span: Span) -> list[list[float]]:
        scale = self.x_scale if span.axis == "x" else self.y_scale
        return [[min(max(scale.percent(end), 0), 100) for end in ends] for ends in span.ranges]

    def _shaded_spans(self) -> list[Span]:
        """Leave out a span that would shade nothing, or every x."""
        shares = ((span, sum(high - low for low, high in self._span_percents(span))) for span in self.spans)
        return [span for span, share in shares if share > 0 and (share < 99.5 or span.axis == "y")]

    def _span_path(self, span: Span) -> str:
        edges = [[round(SIDE * end / 100) for end in ends] for ends in self._span_percents(span)]
        if span.axis == "y":
            return "".join(f"M0 {SIDE - low}H{SIDE}V{SIDE - high}H0Z" for low, high in edges)
        return "".join(f"M{left} 0H{right}V{SIDE}H{left}Z" for left, right in edges)

    def _guide_path(self, guide: Guide) -> str:
        if guide.axis == "x":
            return f"M{round(SIDE * self.x_scale.percent(guide.value) / 100)} 0V{SIDE}"
        return f"M0 {round(SIDE * (1 - self.y_scale.percent(guide.value) / 100))}H{SIDE}"


def broken_line(pieces: list[Floats]) -> tuple[Floats, Floats]:
    """Return the x and y of one series that draws each (n, 2) piece apart."""
    gap = np.full((1, 2), np.nan)
    points = np.concatenate([gap, *(part for piece in pieces for part in (piece, gap))])
    return points[:, 0], points[:, 1]


def histogram(label: str, values: Floats, colour: str) -> tuple[Series, float]:
    """Return the share of the values in each bin, in percent, and the tallest of those shares."""
    spread = max(np.ptp(values), 1e-3)  # equal values still get a bar
    bins = min(_MOST_BINS, 2 + int(1.5 * np.sqrt(len(values))))
    counts, edges = np.histogram(values, bins, (values.min(), values.min() + spread))
    shares = 100 * counts / len(values)
    return Series(label, np.repeat(edges, 2), np.pad(np.repeat(shares, 2), 1), "area", colour), float(shares.max())
