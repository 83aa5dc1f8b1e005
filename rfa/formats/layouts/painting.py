"""From what a drawing paints, dark and clear, to the pieces of copper that are left. Geometries are shapely's."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from rfa.base.arrays import Bools, Floats, Ints
from rfa.layout.arcs import Paths, as_xy

Geometries = NDArray[Any]

HAIRLINE_MM = 0.003  # no etched gap is so narrow: pieces this close were meant to abut
MOST_POINTS = 60_000_000
_PEN_QUARTER_CHORDS = 12


class TooManyPointsError(Exception):
    """Repeats would make more than `MOST_POINTS`."""


def geometries(*members: Any) -> Geometries:
    return np.array(members, dtype=object)


def lines_of(paths: Paths) -> Geometries:
    if not len(paths):
        return geometries()
    points, path = paths.flattened()
    return np.asarray(shapely.linestrings(as_xy(points), indices=path))


def areas_of(closed_lines: Geometries) -> Geometries:
    """Return the area within each line. One that goes in to a hole and back the same way leaves the hole open."""
    areas = np.full(len(closed_lines), shapely.Polygon(), dtype=object)
    has_area = shapely.get_num_coordinates(closed_lines) > 3
    if has_area.any():
        xy, line = shapely.get_coordinates(closed_lines[has_area], return_index=True)
        areas[has_area] = shapely.polygons(shapely.linearrings(xy, indices=line))
    is_odd = ~shapely.is_valid(areas)
    areas[is_odd] = shapely.make_valid(areas[is_odd], method="structure", keep_collapsed=False)
    return areas


def stroked(lines: Geometries, width: float | Floats) -> Geometries:
    """Return what a round pen leaves along each line."""
    return np.asarray(shapely.buffer(lines, np.divide(width, 2), quad_segs=_PEN_QUARTER_CHORDS))


def copies(originals: Geometries, offsets: Floats, matrices: Floats | None = None) -> Geometries:
    """Return (k m,): all m originals for each of (k, 2) offsets, after that copy's (k, 2, 2) matrix."""
    if len(offsets) * max(int(shapely.get_num_coordinates(originals).sum()), 1) > MOST_POINTS:
        raise TooManyPointsError

    def moved(xy: Floats) -> Floats:
        each = xy.reshape(len(offsets), -1, 2)
        turned = each if matrices is None else each @ matrices.swapaxes(1, 2)
        return np.asarray(turned + offsets[:, None]).reshape(-1, 2)

    return np.asarray(shapely.transform(np.tile(originals, len(offsets)), moved)) if len(originals) else originals


def mapped(originals: Geometries, matrix: Floats, offset: Any = (0.0, 0.0)) -> Geometries:
    return np.asarray(shapely.transform(originals, lambda xy: xy @ matrix.T + offset))


def turning(angle_deg: float) -> Floats:
    """Return the matrix that turns anticlockwise. Quarter turns are exact."""
    cos, sin = np.round([np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))], 15)
    return np.array([[cos, -sin], [sin, cos]])


def painted(areas: Geometries, is_dark: Bools) -> Geometries:
    """Return the polygons that areas in mm leave, in order: each clear one erases whatever came before it."""
    dark, clear = np.flatnonzero(is_dark), np.flatnonzero(~is_dark)
    left = areas.copy()
    if len(clear):
        under, over = shapely.STRtree(areas[clear]).query(areas[dark], predicate="intersects")
        is_later = clear[over] > dark[under]
        under, over = dark[under[is_later]], clear[over[is_later]]
        for pairs in groups_of(under):
            left[under[pairs[0]]] = shapely.difference(areas[under[pairs[0]]], shapely.union_all(areas[over[pairs]]))
    return _without_hairlines(_joined(polygons_in(left[dark])))


def polygons_in(areas: Any) -> Geometries:
    parts = shapely.get_parts(shapely.get_parts(areas))
    return np.asarray(parts[shapely.area(parts) > 0])


def groups_of(labels: Ints) -> list[Ints]:
    """Return the indices that have each label, by rising label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(labels) else []


def linked(count: int, first: Ints, second: Ints) -> Ints:
    """Return (count,) labels that are the same for whatever these pairs link."""
    links = sparse.coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64)


def _joined(polygons: Geometries) -> Geometries:
    if not len(polygons):
        return polygons
    boxes = shapely.box(*(shapely.bounds(polygons) + HAIRLINE_MM * np.array([-1, -1, 1, 1])).T)
    first, second = shapely.STRtree(polygons).query(boxes)
    first, second = first[first < second], second[first < second]
    shapely.prepare(polygons[first])
    meets = shapely.dwithin(polygons[first], polygons[second], HAIRLINE_MM)
    shapely.destroy_prepared(polygons)
    label = linked(len(polygons), first[meets], second[meets])
    is_alone = np.bincount(label)[label] == 1
    near = polygons[~is_alone]
    return np.concatenate(
        [polygons[is_alone], polygons_in([_union(near[each]) for each in groups_of(label[~is_alone])])]
    )


def _union(polygons: Geometries) -> Any:
    union = shapely.union_all(polygons)
    if shapely.get_num_geometries(union) > 1:
        return union.buffer(HAIRLINE_MM, join_style="mitre").buffer(-HAIRLINE_MM, join_style="mitre")
    return union


def _without_hairlines(polygons: Geometries) -> Geometries:
    """Fill the slivers that rounding leaves between strokes, and drop those that it leaves of erased copper."""
    if not len(polygons):
        return polygons
    rings, owner = shapely.get_rings(polygons, return_index=True)
    is_wide = 2 * shapely.area(shapely.polygons(rings)) > HAIRLINE_MM / 2 * shapely.length(rings)
    if not is_wide.all():
        is_kept = is_wide | (np.diff(owner, prepend=-1) != 0)
        polygons = np.asarray(shapely.polygons(rings[is_kept], indices=owner[is_kept]))
    return np.asarray(polygons[2 * shapely.area(polygons) > HAIRLINE_MM / 10 * shapely.length(polygons)])
