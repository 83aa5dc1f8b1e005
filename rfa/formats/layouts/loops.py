"""Copper that is drawn as its outlines: lines are joined into loops, and a loop within another is a hole in it."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from rfa.base.arrays import Bools, Floats, Ints
from rfa.formats.layouts.painting import HAIRLINE_MM, Geometries, areas_of, geometries, linked, painted, polygons_in

_JOIN_MM = 2 * HAIRLINE_MM
_FRAME_CELLS = 2.5  # a loop so many cells across is no cell's
_BORDER_SLACK = 1e-3


def filled(lines: Geometries, solids: Geometries, period_mm: tuple[float, float]) -> tuple[Geometries, Geometries]:
    """Return the pieces of copper, and the lines that close no loop. `solids` are copper as they stand."""
    lines = lines[shapely.length(lines) > _JOIN_MM]
    ends = _ends(lines)
    is_closed = np.hypot(*(ends[:, 0] - ends[:, 1]).T) <= _JOIN_MM
    joined, loose = _loops_of(lines[~is_closed])
    loops = polygons_in(areas_of(np.concatenate([lines[is_closed], joined])))
    loops = loops[_originals(np.column_stack([shapely.bounds(loops), _centroids(loops)]))]

    outer, inner = shapely.STRtree(loops).query(loops)
    outer, inner = _nested(loops, outer, inner)
    is_frame = _is_frame(loops, outer, period_mm)
    depth = np.bincount(inner[~is_frame[outer]], minlength=len(loops))
    order = np.flatnonzero(~is_frame)[np.argsort(depth[~is_frame], kind="stable")]
    is_dark = np.concatenate([depth[order] % 2 == 0, np.ones(len(solids), dtype=bool)])
    return painted(np.concatenate([loops[order], solids]), is_dark), loose


def _ends(lines: Geometries) -> Floats:
    """Return (n, 2, 2): the first point of each line, and the last."""
    return np.stack([shapely.get_coordinates(shapely.get_point(lines, index)) for index in (0, -1)], axis=1)


def _centroids(shapes: Geometries) -> Floats:
    return np.asarray(shapely.get_coordinates(shapely.centroid(shapes)))


def _likes(marks: Floats) -> Ints:
    """Return for each row the first of those that are the same but for rounding."""
    distinct, first, source = np.unique(marks, axis=0, return_index=True, return_inverse=True)
    label = linked(len(distinct), *KDTree(distinct).query_pairs(_JOIN_MM, p=np.inf, output_type="ndarray").T)
    earliest = np.full(len(distinct), len(marks))
    np.minimum.at(earliest, label, first)
    return np.asarray(earliest[label][source.ravel()])


def _originals(marks: Floats) -> Bools:
    """A hatch repeats its outline, and a solid's export has both its faces."""
    return np.asarray(_likes(marks) == np.arange(len(marks))) if len(marks) else np.zeros(0, dtype=bool)


def _loops_of(lines: Geometries) -> tuple[Geometries, Geometries]:
    """Return the loops that open lines make end to end, and the lines that are left."""
    if not len(lines):
        return geometries(), geometries()
    ends = _ends(lines).reshape(-1, 2)
    joint = _likes(ends)
    xy, line = shapely.get_coordinates(lines, return_index=True)
    first = np.flatnonzero(np.diff(line, prepend=-1))
    xy[first], xy[np.append(first[1:], len(xy)) - 1] = ends[joint[::2]], ends[joint[1::2]]
    lines = np.asarray(shapely.linestrings(xy, indices=line))

    joints = np.sort(joint.reshape(-1, 2), axis=1)
    original = _likes(np.column_stack([joints, _centroids(lines)]))
    is_original = original == np.arange(len(lines))
    meeting = np.bincount(joints[is_original].ravel(), minlength=len(ends))
    # Two pieces that abut each have a line along their seam, which bounds no copper.
    is_seam = (np.bincount(original, minlength=len(lines)) > 1) & (meeting[joints] > 2).all(axis=1)
    faces, *others = shapely.polygonize_full(lines[is_original & ~is_seam])
    cuts, dangles, crossed = (shapely.get_parts(other) for other in others)
    loops = np.concatenate([shapely.get_exterior_ring(shapely.get_parts(faces)), crossed])
    return loops, np.concatenate([cuts, dangles])


def _nested(loops: Geometries, outer: Ints, inner: Ints) -> tuple[Ints, Ints]:
    """Return those of these pairs in which one loop lies wholly within the other."""
    bounds = shapely.bounds(loops)
    may_hold = ((bounds[inner] - bounds[outer]) * (1, 1, -1, -1) > 0).all(axis=1)
    outer, inner = outer[may_hold], inner[may_hold]
    shapely.prepare(loops[outer])
    holds = shapely.contains_properly(loops[outer], loops[inner])
    return outer[holds], inner[holds]


def _is_frame(loops: Geometries, outer: Ints, period_mm: tuple[float, float]) -> Bools:
    """Return (n,): the edge of a board or a panel, and a border that is drawn round a cell."""
    bounds = shapely.bounds(loops)
    sides_mm = bounds[:, 2:] - bounds[:, :2]
    is_border = (np.abs(np.sort(sides_mm, axis=1) / sorted(period_mm) - 1) < _BORDER_SLACK).all(axis=1)
    is_border &= shapely.area(loops) > (1 - 4 * _BORDER_SLACK) * sides_mm.prod(axis=1)
    holds_others = np.bincount(outer, minlength=len(loops)) > 0
    return np.asarray(is_border | (holds_others & (sides_mm.max(axis=1) > _FRAME_CELLS * max(period_mm))))
