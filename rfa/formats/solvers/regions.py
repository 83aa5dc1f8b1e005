"""Islands as the curves that a solid modeller has: rectangles, circles, ellipses, and chains of lines and arcs."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from rfa.formats.solvers.model import Foil, Stackup
from rfa.layout.copper import Placed
from rfa.layout.paths import (
    NM_PER_MM,
    QUARTER_TURN,
    Island,
    Path,
    arc_centre,
    bounds_nm,
    edges,
    flattened,
    has_area,
    moved,
    reversed_path,
    without_repeats,
)

Point = tuple[float, float]

_CUT_ERROR_NM = 1000.0  # of the polygon that stands for an arc, where copper has to be cut
_ELLIPSE_BOW_NM = 300.0  # a polygon that follows an ellipse this closely was drawn for one
_ROUNDING_NM = 2.0
_LEAST_AREA_NM2 = 1e6


@dataclass(frozen=True)
class Rectangle:
    left_mm: float
    bottom_mm: float
    right_mm: float
    top_mm: float


@dataclass(frozen=True)
class Oval:
    """An ellipse or a circle."""

    centre_mm: Point
    major_mm: float  # the semi-axes
    minor_mm: float
    rotation_deg: float = 0.0  # of the major axis, anticlockwise from x


@dataclass(frozen=True)
class Edge:
    start_mm: Point
    end_mm: Point
    centre_mm: Point | None = None  # of an arc
    is_anticlockwise: bool = True

    @property
    def middle_mm(self) -> Point:
        """The point halfway along. No arc is longer than a half turn."""
        start, end = complex(*self.start_mm), complex(*self.end_mm)
        middle = (start + end) / 2
        if self.centre_mm is not None:
            centre = complex(*self.centre_mm)
            outward = (end - start) / abs(end - start) * (-1j if self.is_anticlockwise else 1j)
            middle = centre + abs(start - centre) * outward
        return middle.real, middle.imag


Chain = tuple[Edge, ...]  # closed, with the material on its left
Loop = Rectangle | Oval | Chain


@dataclass(frozen=True)
class Region:
    outer: Loop
    holes: tuple[Loop, ...] = ()


def region(placed: Placed) -> Region:
    outer, *holes = (_loop(moved(path, placed.x_nm, placed.y_nm)) for path in placed.island.paths)
    return Region(outer, tuple(holes))


def by_foil(stackup: Stackup, copper: Iterable[Placed]) -> Iterator[tuple[Foil, list[Placed]]]:
    """Yield each patterned layer that has copper, from the top, with its islands."""
    islands = list(copper)
    for level, foil in reversed(list(enumerate(stackup.levels))):
        if on_level := [placed for placed in islands if placed.level == level]:
            yield foil, on_level


def extent_mm(islands: Iterable[Placed]) -> tuple[float, ...]:
    """Return the least x and y, then the greatest."""
    bounds = np.array([bounds_nm(moved(each.island.outer, each.x_nm, each.y_nm)) for each in islands]) / NM_PER_MM
    return (*bounds[:, :2].min(axis=0).tolist(), *bounds[:, 2:].max(axis=0).tolist())


def pierced(outline: Path, discs: Sequence[Placed]) -> list[Placed]:
    """Return a plate less some discs. Its arcs stay true unless the discs meet each other or its edge."""
    plate, cuts = Placed(Island(outline), 0, 0, 0), [polygon_nm(disc) for disc in discs]
    whole, taken = polygon_nm(plate), shapely.union_all(cuts)
    clear = whole.buffer(-2 * _CUT_ERROR_NM)
    grown = shapely.union_all([cut.buffer(2 * _CUT_ERROR_NM) for cut in cuts])
    if cuts and not (clear.contains(taken) and shapely.get_num_geometries(grown) == len(cuts)):
        return islands_of(whole.difference(taken), 0)
    holes = tuple(reversed_path(moved(disc.island.outer, disc.x_nm, disc.y_nm)) for disc in discs)
    return [Placed(Island(outline, holes), 0, 0, 0)]


def polygon_nm(placed: Placed, error_nm: float = _CUT_ERROR_NM) -> shapely.Polygon:
    outer, *holes = (flattened(moved(path, placed.x_nm, placed.y_nm), error_nm) for path in placed.island.paths)
    return shapely.Polygon(outer, holes)


def islands_of(geometry: shapely.Geometry, level: int) -> list[Placed]:
    """Return the pieces of an area in nm, without specks."""
    found = []
    for part in shapely.get_parts(shapely.orient_polygons(shapely.simplify(geometry, _ROUNDING_NM))):
        if isinstance(part, shapely.Polygon) and part.area > _LEAST_AREA_NM2:
            rings = (tuple((round(x), round(y), 0.0) for x, y in ring.coords[:-1]) for ring in shapely.get_rings(part))
            outer, *holes = map(without_repeats, rings)
            found.append(Placed(Island(outer, tuple(filter(has_area, holes))), 0, 0, level))
    return found


def _loop(path: Path) -> Loop:
    left, bottom, right, top = (value / NM_PER_MM for value in bounds_nm(path))
    if len(path) == 4 and all(
        not start[2] and (start[0] == end[0] or start[1] == end[1]) for start, end in edges(path)
    ):
        return Rectangle(left, bottom, right, top)
    if len(path) == 4 and all(math.isclose(abs(bulge), QUARTER_TURN) and bulge == path[0][2] for _, _, bulge in path):
        radius_mm = round((right - left) / 2, 9)
        return Oval((round(left + radius_mm, 9), round(bottom + radius_mm, 9)), radius_mm, radius_mm)
    return _ellipse(path) or tuple(_edges(path))


def _edges(path: Path) -> Iterator[Edge]:
    for start, end in edges(path):
        centre_mm = _in_mm(*arc_centre(start, end)) if start[2] else None
        yield Edge(_in_mm(*start[:2]), _in_mm(*end[:2]), centre_mm, start[2] >= 0)


def _in_mm(x_nm: float, y_nm: float) -> Point:
    return x_nm / NM_PER_MM, y_nm / NM_PER_MM


def _ellipse(path: Path) -> Oval | None:
    """Return the ellipse that the artwork draws as this polygon. Its hundreds of edges would swamp a mesher."""
    count = len(path)
    if count % 4 or count < 16 or any(bulge for _, _, bulge in path):
        return None
    points = np.array([complex(x, y) for x, y, _ in path])
    centre = (points[0] + points[count // 2]) / 2
    first, second = points[0] - centre, points[count // 4] - centre
    angles_rad = np.arange(count) * 2 * np.pi / count
    misfit_nm = np.abs(centre + first * np.cos(angles_rad) + second * np.sin(angles_rad) - points).max()
    minor, major = sorted((first, second), key=abs)
    skew_nm = abs((minor * major.conjugate()).real) / abs(major)
    bow_nm = abs(major) * (1 - math.cos(math.pi / count))
    if max(misfit_nm, skew_nm) > _ROUNDING_NM or bow_nm > _ELLIPSE_BOW_NM:
        return None
    rotation_deg = round(float(np.angle(major, deg=True)), 6) % 180
    major_mm, minor_mm = (round(float(abs(axis))) / NM_PER_MM for axis in (major, minor))
    return Oval(_in_mm(float(centre.real), float(centre.imag)), major_mm, minor_mm, rotation_deg)
