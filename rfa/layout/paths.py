"""Closed paths of lines and true arcs, in whole nanometres. Every file format draws these."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from rfa.elements.shapes import Arc, Box, Circle, Contour, Ellipse, Trace, corners_mm

NM_PER_MM = 1_000_000
QUARTER_TURN = math.tan(math.pi / 8)  # the bulge of a quarter circle
_ELLIPSE_ERROR_NM = 250.0  # of the polygon that stands for one, as Gerber has no ellipses
_STRAIGHT_NM = 5.0  # an arc that bows less is drawn as a line: a reader may take so short a one for a whole circle

# x, y, and the bulge of the edge that starts there: tan(sweep / 4), positive anticlockwise, 0 for a line.
# No arc crosses an axis through its own centre, so each one rises or falls steadily in x and in y.
Vertex = tuple[int, int, float]
Path = tuple[Vertex, ...]  # the first vertex is not repeated


@dataclass(frozen=True)
class Island:
    """One connected piece of copper. The copper is on the left: `outer` runs anticlockwise and `holes` clockwise."""

    outer: Path
    holes: tuple[Path, ...] = ()

    @property
    def paths(self) -> tuple[Path, ...]:
        return self.outer, *self.holes


def to_nm(length_mm: float) -> int:
    return round(length_mm * NM_PER_MM)


def edges(path: Path) -> Iterator[tuple[Vertex, Vertex]]:
    return zip(path, path[1:] + path[:1], strict=True)


def reversed_path(path: Path) -> Path:
    return tuple((end[0], end[1], -start[2] or 0.0) for start, end in edges(path))[::-1]


def moved(path: Path, dx: int, dy: int) -> Path:
    return tuple((x + dx, y + dy, bulge) for x, y, bulge in path)


def circle_path(radius: int) -> Path:
    return tuple((x, y, QUARTER_TURN) for x, y in ((radius, 0), (0, radius), (-radius, 0), (0, -radius)))


def without_repeats(vertices: Path) -> Path:
    """Return the path without its edges of no length."""
    return tuple(start for start, end in edges(vertices) if start[:2] != end[:2])


def contour_path(contour: Contour) -> Path:
    """Return the contour, anticlockwise."""
    if isinstance(contour, Circle):
        return circle_path(to_nm(contour.diameter_mm / 2))
    if isinstance(contour, Box):
        x, y = to_nm(contour.x_mm / 2), to_nm(contour.y_mm / 2)
        return (x, -y, 0.0), (x, y, 0.0), (-x, y, 0.0), (-x, -y, 0.0)
    if isinstance(contour, Arc):
        return _arc_path(contour)
    if isinstance(contour, Ellipse):
        return _ellipse_path(contour)
    path = without_repeats(tuple((to_nm(x), to_nm(y), 0.0) for x, y in corners_mm(contour)))
    twice_area = sum(start[0] * end[1] - end[0] * start[1] for start, end in edges(path))
    return path if twice_area > 0 else path[::-1]


def _arc_path(arc: Arc) -> Path:
    quarter_rad = math.pi / 2
    start_rad, end_rad = arc.middle_rad - arc.span_rad / 2, arc.middle_rad + arc.span_rad / 2
    axes = range(math.floor(start_rad / quarter_rad) + 1, math.ceil(end_rad / quarter_rad))
    angles_rad = [start_rad, *(axis * quarter_rad for axis in axes), end_rad]
    outer = _along_circle(arc.outer_diameter_mm / 2, angles_rad)
    return without_repeats(outer + _along_circle(arc.inner_diameter_mm / 2, angles_rad[::-1]))


def _along_circle(radius_mm: float, angles_rad: list[float]) -> Path:
    """Return a vertex at each angle. The edge from the last one is a line."""
    sweeps_rad = [after - angle for angle, after in pairwise(angles_rad)] + [0.0]
    vertices = []
    for angle_rad, sweep_rad in zip(angles_rad, sweeps_rad, strict=True):
        bow_nm = radius_mm * NM_PER_MM * (1 - math.cos(sweep_rad / 2))
        bulge = math.tan(sweep_rad / 4) if bow_nm > _STRAIGHT_NM else 0.0
        vertices.append((to_nm(radius_mm * math.cos(angle_rad)), to_nm(radius_mm * math.sin(angle_rad)), bulge))
    return tuple(vertices)


def _ellipse_path(ellipse: Ellipse) -> Path:
    """Return a polygon with its vertices on the ellipse, the ends of the axes among them."""
    a_nm, b_nm = ellipse.x_mm / 2 * NM_PER_MM, ellipse.y_mm / 2 * NM_PER_MM
    # It is a circle pressed flat, which only brings each chord nearer to its arc.
    quarter_steps = max(math.ceil(math.pi / 2 * math.sqrt(max(a_nm, b_nm) / (8 * _ELLIPSE_ERROR_NM))), 2)
    angles_rad = (math.pi / 2 * step / quarter_steps for step in range(4 * quarter_steps))
    turn = complex(math.cos(ellipse.rotation_rad), math.sin(ellipse.rotation_rad))
    points = (turn * complex(a_nm * math.cos(angle), b_nm * math.sin(angle)) for angle in angles_rad)
    return without_repeats(tuple((round(point.real), round(point.imag), 0.0) for point in points))


def trace_island(trace: Trace) -> Island:
    if not trace.holes:
        return Island(contour_path(trace.outer))
    holes = (reversed_path(contour_path(hole)) for hole in trace.holes)
    return Island(contour_path(trace.outer), tuple(hole for hole in holes if has_area(hole)))


def has_area(path: Path) -> bool:
    """Return False for what rounding has flattened, such as a hole that is just being born."""
    return len({x for x, _, _ in path}) > 1 and len({y for _, y, _ in path}) > 1


def arc_centre(start: Vertex, end: Vertex) -> tuple[float, float]:
    (x0, y0, bulge), (x1, y1, _) = start, end
    offset = (1 / bulge - bulge) / 4  # from the chord's middle, to its left, in chords
    return (x0 + x1) / 2 - offset * (y1 - y0), (y0 + y1) / 2 + offset * (x1 - x0)


def arc_radius(start: Vertex, end: Vertex) -> float:
    return math.dist(start[:2], end[:2]) * abs(1 / start[2] + start[2]) / 4


def flattened(path: Path, error_nm: float) -> list[tuple[float, float]]:
    """Return the vertices of a polygon that is nowhere farther than `error_nm` from the path."""
    points: list[tuple[float, float]] = []
    for start, end in edges(path):
        points.append((start[0], start[1]))
        if start[2]:
            points += _points_inside_arc(start, end, error_nm)
    return points


def _points_inside_arc(start: Vertex, end: Vertex, error_nm: float) -> list[tuple[float, float]]:
    (x, y), radius = arc_centre(start, end), arc_radius(start, end)
    first, sweep = math.atan2(start[1] - y, start[0] - x), 4 * math.atan(start[2])
    steps = math.ceil(abs(sweep) * math.sqrt(radius / (8 * error_nm)))  # a chord's sagitta is r a^2 / 8
    angles = (first + sweep * step / steps for step in range(1, steps))
    return [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]


def crossing(start: Vertex, end: Vertex, axis: int, value: int) -> int:
    """Return the other coordinate of the point where an edge crosses `value` along `axis` (0 for x)."""
    other = 1 - axis
    if not start[2]:
        share = (value - start[axis]) / (end[axis] - start[axis])
        return round(start[other] + share * (end[other] - start[other]))
    centre = arc_centre(start, end)
    reach = math.sqrt(max(arc_radius(start, end) ** 2 - (value - centre[axis]) ** 2, 0))
    return round(centre[other] + math.copysign(reach, (start[other] + end[other]) / 2 - centre[other]))


def split_edge(start: Vertex, end: Vertex, x: int, y: int) -> tuple[Vertex, Vertex]:
    """Return the two vertices that replace `start` when its edge is divided at (x, y)."""
    if not start[2]:
        return start, (x, y, 0.0)
    diameter = 2 * arc_radius(start, end)

    def bulge_to(vertex: Vertex) -> float:
        return math.copysign(math.tan(math.asin(math.dist(vertex[:2], (x, y)) / diameter) / 2), start[2])

    return (start[0], start[1], bulge_to(start)), (x, y, bulge_to(end))


def bounds_nm(path: Path) -> tuple[int, int, int, int]:
    """Return the least x and y, then the greatest."""
    xs, ys = [x for x, _, _ in path], [y for _, y, _ in path]
    return min(xs), min(ys), max(xs), max(ys)
