"""From outlines as the user drew them to a family, or to what is wrong with them and where."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from rfa.base.codes import pixel as codes
from rfa.base.diagnostics import Code, Diagnostic, RfaError
from rfa.base.limits import MAX_ELEMENT_VERTICES
from rfa.elements.custom import Custom
from rfa.elements.shapes import Circle, Contour, Polygon, Trace

Point = tuple[float, float]

MAX_OUTLINES = 128
_TOUCHING = 1e-6  # of the drawing's size: closer than this is the same place
_MOST_FINDINGS = 10


@dataclass(frozen=True)
class Place:
    """Where an outline was written: a key of the spec, or a line of a file."""

    name: str
    key: str = ""
    file: str = ""
    line: int = 0

    def finding(self, code: Code, message: str, hint: str) -> Diagnostic:
        return code(message, hint, key=self.key, file=self.file, line=self.line)


@dataclass(frozen=True)
class Outline:
    """A closed line, in the drawing's own coordinates."""

    vertices: tuple[Point, ...]
    place: Place
    level: int = 0
    circle: tuple[Point, float] | None = None  # its centre and diameter, if the vertices only stand for one


@dataclass(frozen=True)
class Drawing:
    outlines: tuple[Outline, ...]
    # For each outline, the one that it is said to be a hole in. Without this, nesting alone decides.
    holes_in: tuple[int | None, ...] | None = None

    @property
    def bounds(self) -> tuple[Point, Point]:
        xs, ys = zip(*(vertex for outline in self.outlines for vertex in outline.vertices), strict=True)
        return (min(xs), min(ys)), (max(xs), max(ys))

    @property
    def longer_side(self) -> float:
        low, high = self.bounds
        return max(high[0] - low[0], high[1] - low[1])


def drawn_family(drawing: Drawing, centre: Point | None, drawn_size: float | None) -> Custom:
    """Return the family, or raise every fault of the drawing. `centre` and `drawn_size` are in the drawing's unit."""
    _raise_any(_too_large(drawing))
    tolerance = _TOUCHING * drawing.longer_side
    corners = [_without_repeats(outline.vertices, tolerance) for outline in drawing.outlines]
    _raise_any(_not_simple(drawing, corners))
    polygons = [shapely.Polygon(vertices) for vertices in corners]
    _raise_any(_meetings(drawing, polygons, tolerance))
    containers = _containers(drawing, polygons)
    _raise_any(_wrongly_nested(drawing, containers, corners))
    if centre is None:
        _raise_any(_off_centre(drawing))

    origin = centre or (0.0, 0.0)
    contours = [_contour(*pair, origin, tolerance) for pair in zip(drawing.outlines, corners, strict=True)]
    order = sorted(range(len(polygons)), key=lambda index: (drawing.outlines[index].level, -polygons[index].area))
    traces = tuple(
        Trace(
            contours[index],
            tuple(contours[hole] for hole in order if containers[hole][:1] == [index]),
            drawing.outlines[index].level,
        )
        for index in order
        if len(containers[index]) % 2 == 0
    )
    return Custom(traces, drawn_size or drawing.longer_side)


def leaves_cell(
    drawing: Drawing, family: Custom, centre: Point | None, size_mm: float, period_mm: Point
) -> Diagnostic | None:
    """Return the vertex that lies furthest out, if at this size it reaches the edge of the cell."""
    scale = size_mm / family.drawn_size_mm
    reaches = [np.abs(np.subtract(outline.vertices, centre or 0.0)) * 2 / period_mm for outline in drawing.outlines]
    index = int(np.argmax([reach.max() for reach in reaches]))
    vertex, axis = np.unravel_index(reaches[index].argmax(), reaches[index].shape)
    share = scale * reaches[index].max()
    if share < 1 - 1e-9:
        return None
    outline = drawing.outlines[index]
    point = point_text(outline.vertices[vertex])
    return outline.place.finding(
        codes.POLYGON_LEAVES_CELL,
        f"{outline.place.name} leaves its cell: at size {size_mm:g} mm its point {point} "
        f"lies {share * period_mm[axis] / 2:.4g} mm from the centre along {'xy'[axis]}, "
        f"and the {period_mm[0]:g} x {period_mm[1]:g} mm cell ends at {period_mm[axis] / 2:g} mm",
        f"keep size_mm under {size_mm / share:.4g}, move centre_mm, or widen period_mm",
    )


def point_text(point: Sequence[float]) -> str:
    return f"({round(point[0], 9) + 0.0:.6g}, {round(point[1], 9) + 0.0:.6g})"


def too_many(place: Place, count: str, what: str, limit: int) -> Diagnostic:
    return place.finding(
        codes.TOO_MANY_VERTICES,
        f"the element has {count} {what}, over the limit of {limit:,}",
        "draw one cell only, and leave out detail too fine to etch",
    )


def _raise_any(findings: Iterator[Diagnostic]) -> None:
    if found := [finding for finding, _ in zip(findings, range(_MOST_FINDINGS), strict=False)]:
        raise RfaError(*found)


def _too_large(drawing: Drawing) -> Iterator[Diagnostic]:
    count = sum(len(outline.vertices) for outline in drawing.outlines)
    if count > MAX_ELEMENT_VERTICES:
        largest = max(drawing.outlines, key=lambda outline: len(outline.vertices))
        yield too_many(largest.place, f"{count:,}", "vertices", MAX_ELEMENT_VERTICES)
    elif len(drawing.outlines) > MAX_OUTLINES:
        yield too_many(drawing.outlines[MAX_OUTLINES].place, f"{len(drawing.outlines):,}", "outlines", MAX_OUTLINES)


def _without_repeats(vertices: tuple[Point, ...], tolerance: float) -> list[Point]:
    steps = pairwise((*vertices, vertices[0]))
    return [this for this, after in steps if abs(this[0] - after[0]) + abs(this[1] - after[1]) > tolerance]


def _not_simple(drawing: Drawing, corners: list[list[Point]]) -> Iterator[Diagnostic]:
    for outline, vertices in zip(drawing.outlines, corners, strict=True):
        place = outline.place
        if len(vertices) < 3 or shapely.MultiPoint(vertices).convex_hull.area <= _TOUCHING**2 * drawing.longer_side**2:
            message = f"{place.name} has no area: its {len(outline.vertices)} points lie on one line"
            yield place.finding(codes.POLYGON_CROSSES, message, "give a track its width, as an outline round it")
        elif crossing := re.search(r"\[(\S+) (\S+)]", shapely.is_valid_reason(shapely.Polygon(vertices))):
            message = (
                f"{place.name} crosses or touches itself at {point_text([float(crossing[1]), float(crossing[2])])}"
            )
            hint = "list the points in order round the outline, and give a hole an outline of its own"
            yield place.finding(codes.POLYGON_CROSSES, message, hint)


def _meetings(drawing: Drawing, polygons: list[shapely.Polygon], tolerance: float) -> Iterator[Diagnostic]:
    rings = [polygon.exterior for polygon in polygons]
    pairs = shapely.STRtree(rings).query(rings, predicate="dwithin", distance=tolerance)
    for later, earlier in sorted(pairs.T.tolist()):
        one, other = drawing.outlines[later], drawing.outlines[earlier]
        if earlier < later and one.level == other.level:
            where = point_text(shapely.shortest_line(rings[later], rings[earlier]).coords[0])
            message = f"{one.place.name} meets {other.place.name} at {where}"
            if drawing.holes_in and drawing.holes_in[later] == earlier:
                yield one.place.finding(codes.HOLE_OUTSIDE, message, "move the hole in, or draw it as a notch")
            else:
                yield one.place.finding(codes.POLYGONS_OVERLAP, message, "join them into one outline, or leave a gap")


def _containers(drawing: Drawing, polygons: list[shapely.Polygon]) -> list[list[int]]:
    """Return for each outline those on its level that lie round it, the nearest first."""
    by_area = sorted(range(len(polygons)), key=lambda index: polygons[index].area)
    levels = [outline.level for outline in drawing.outlines]
    return [
        [other for other in by_area if levels[other] == level and polygons[other].contains_properly(polygon)]
        for polygon, level in zip(polygons, levels, strict=True)
    ]


def _wrongly_nested(drawing: Drawing, containers: list[list[int]], corners: list[list[Point]]) -> Iterator[Diagnostic]:
    said = drawing.holes_in
    if said is None:
        return
    for index, (outline, around) in enumerate(zip(drawing.outlines, containers, strict=True)):
        place, owner = outline.place, said[index]
        subject = f"{place.name}, at {point_text(corners[index][0])},"
        if owner is not None and owner not in around:
            message = f"{subject} does not lie inside {drawing.outlines[owner].place.name}"
            yield place.finding(codes.HOLE_OUTSIDE, message, "a hole has the same coordinates as its polygon")
        elif around and (around[0] != owner if owner is not None else said[around[0]] is None):
            message = f"{subject} lies inside {drawing.outlines[around[0]].place.name}"
            hint = "an opening goes in its polygon's holes_mm, and copper inside an opening is a polygon of its own"
            yield place.finding(codes.POLYGONS_OVERLAP, message, hint)


def _off_centre(drawing: Drawing) -> Iterator[Diagnostic]:
    low, high = drawing.bounds
    if not all(start < 0 < end for start, end in zip(low, high, strict=True)):
        middle = point_text([(start + end) / 2 for start, end in zip(low, high, strict=True)])
        yield drawing.outlines[0].place.finding(
            codes.OFF_CENTRE,
            f"the copper runs from {point_text(low)} to {point_text(high)}, to one side of the cell's centre at (0, 0)",
            f"draw it round the origin, or say with centre_mm which point is the centre: its middle is {middle}",
        )


def _contour(outline: Outline, corners: list[Point], origin: Point, tolerance: float) -> Contour:
    if outline.circle and np.allclose(outline.circle[0], origin, rtol=0, atol=tolerance):
        return Circle(outline.circle[1])
    return Polygon(tuple((x - origin[0], y - origin[1]) for x, y in corners))
