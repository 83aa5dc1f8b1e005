"""The narrowest copper and the narrowest gap of one cell."""

import math
from functools import lru_cache
from itertools import combinations
from typing import TYPE_CHECKING

from rfa.elements.shapes import Box, Circle, Contour, Plus, Polygon, Shape, extent_mm

if TYPE_CHECKING:
    from shapely import LinearRing

_CIRCLE_SIDES = 720  # only where a circle meets another kind of contour
_PAIRS_AT_ONCE = 4096
_FACING_COSINE = -0.5  # two edges bound a track or a slot when they run more than 120 degrees apart


def smallest_track_mm(shape: Shape) -> float:
    """Return the width of the narrowest copper."""
    widths = [math.inf]
    for trace in shape:
        widths.append(_narrowest_mm(trace.outer, inside=True))
        widths += [_narrowest_mm(hole, inside=False) for hole in trace.holes]
        widths += [_distance_mm(one, other) for one, other in combinations((trace.outer, *trace.holes), 2)]
    return min(widths)


def smallest_gap_mm(shape: Shape) -> float:
    """Return the narrowest hole, slot or gap inside the cell; infinite if there is none."""
    gaps = [math.inf]
    for trace in shape:
        gaps.append(_narrowest_mm(trace.outer, inside=False))
        gaps += [_narrowest_mm(hole, inside=True) for hole in trace.holes]
    for one, other in combinations(shape, 2):
        if one.level == other.level:
            gaps += [_distance_mm(a, b) for a in (one.outer, *one.holes) for b in (other.outer, *other.holes)]
    return min(gaps)


def neighbour_gap_mm(shape: Shape, period_mm: tuple[float, float]) -> float:
    """Return the least room that the element leaves to a neighbour that reaches as far; negative if it overlaps."""
    rooms = [period - side for trace in shape for period, side in zip(period_mm, extent_mm(trace.outer), strict=True)]
    return min(rooms, default=min(period_mm))


def _narrowest_mm(contour: Contour, *, inside: bool) -> float:
    """Return the narrowest place inside a contour, or between its own parts outside it."""
    if isinstance(contour, Polygon):
        return _facing_edges_mm(contour, inside=inside)
    if not inside:
        return math.inf
    return contour.width_mm if isinstance(contour, Plus) else min(extent_mm(contour))


def _distance_mm(one: Contour, other: Contour) -> float:
    if isinstance(one, Box | Circle) and type(one) is type(other):
        steps = [(a - b) / 2 for a, b in zip(extent_mm(one), extent_mm(other), strict=True)]
        if steps[0] * steps[1] >= 0:
            return min(map(abs, steps))
    return float(_ring(one).distance(_ring(other)))


def _ring(contour: Contour) -> "LinearRing":
    import shapely  # only free-form shapes pay for the import

    match contour:
        case Box():
            return shapely.box(-contour.x_mm / 2, -contour.y_mm / 2, contour.x_mm / 2, contour.y_mm / 2).exterior
        case Circle():
            return shapely.Point(0, 0).buffer(contour.diameter_mm / 2, quad_segs=_CIRCLE_SIDES // 4).exterior
        case _:
            return shapely.LinearRing(contour.vertices_mm)


@lru_cache(maxsize=512)
def _facing_edges_mm(polygon: Polygon, *, inside: bool) -> float:
    """Return the least distance between edges that face each other. A corner, however sharp, is not a track."""
    import numpy as np
    import shapely

    starts = np.array(polygon.vertices_mm)
    if shapely.LinearRing(starts).is_ccw != inside:
        starts = starts[::-1]  # the side to measure is now on every edge's left
    ends = np.roll(starts, -1, axis=0)
    along = (ends - starts) / np.maximum(np.linalg.norm(ends - starts, axis=1, keepdims=True), 1e-12)
    first, second = np.nonzero(np.triu(along @ along.T < _FACING_COSINE))
    left = along[:, ::-1] * (-1, 1)
    middles, half_lengths = (starts + ends) / 2, np.linalg.norm(ends - starts, axis=1) / 2
    at_least_mm = np.linalg.norm(middles[first] - middles[second], axis=1) - half_lengths[first] - half_lengths[second]
    edges = np.asarray(shapely.linestrings(np.stack([starts, ends], axis=1)))

    narrowest_mm = math.inf
    for pairs in np.array_split(np.argsort(at_least_mm), 1 + len(first) // _PAIRS_AT_ONCE):
        if not len(pairs) or at_least_mm[pairs[0]] >= narrowest_mm:
            break
        one, other = first[pairs], second[pairs]
        bridges = shapely.get_coordinates(shapely.shortest_line(edges[one], edges[other])).reshape(-1, 2, 2)
        across = bridges[:, 1] - bridges[:, 0]
        facing = (np.sum(across * left[one], axis=1) > 1e-9) & (np.sum(across * left[other], axis=1) < -1e-9)
        narrowest_mm = float(np.linalg.norm(across[facing], axis=1).min(initial=narrowest_mm))
    return narrowest_mm
