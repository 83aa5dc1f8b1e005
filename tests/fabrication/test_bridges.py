"""Any island, with any holes, comes apart into the same copper."""

import pytest
import shapely
from boards import assert_same_copper, bulged_polygon, trace_polygon
from hypothesis import given, settings
from hypothesis import strategies as st

from rfa.elements.shapes import Box, Circle, Plus, Polygon, Trace
from rfa.layout.bridges import cut_in, solid_pieces
from rfa.layout.copper import Placed, pack
from rfa.layout.paths import edges, trace_island
from rfa.layout.solids import solids

# Few coordinates, so that bridges often meet corners, run along edges and join each other.
_corners = st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2)), min_size=3, max_size=5, unique=True)
_holes = st.dictionaries(st.tuples(st.integers(-2, 1), st.integers(-1, 0)), _corners, min_size=1, max_size=6)
_outers = st.sampled_from(
    [Box(14, 9), Circle(17), Plus(16, 8), Polygon(((-8, -4), (0, -3.5), (7, -5), (9, 4), (-7, 5)))]
)


def _polygon(path):
    return bulged_polygon([(x / 1e6, y / 1e6, bulge) for x, y, bulge in path])


def _assert_comes_apart(trace):
    island, wanted = trace_island(trace), trace_polygon(trace)
    pieces = [_polygon(piece) for piece in solid_pieces(island)]
    assert all(piece.is_valid for piece in pieces)
    assert len(pieces) <= len(trace.holes) + 1
    assert sum(piece.area for piece in pieces) == pytest.approx(wanted.area, rel=1e-4)
    assert_same_copper(shapely.union_all(pieces), wanted)

    boundary = cut_in(island)
    assert _polygon(boundary).area == pytest.approx(wanted.area, rel=1e-4)
    steps = {(start[:2], end[:2]) for start, end in edges(boundary)}
    cuts = [(start, end) for start, end in steps if (end, start) in steps]
    assert len(cuts) == 2 * len(trace.holes)
    assert all(start[1] == end[1] for start, end in cuts)
    assert all(wanted.buffer(1e-3).contains(shapely.LineString([(x / 1e6, y / 1e6) for x, y in cut])) for cut in cuts)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(_outers, _holes)
def test_polygon_holes(outer, corners_by_place):
    hulls = [
        shapely.MultiPoint([(3 * column + x, 3 * row + y) for x, y in corners]).convex_hull
        for (column, row), corners in corners_by_place.items()
    ]
    holes = tuple(Polygon(tuple(hull.exterior.coords[:-1])) for hull in hulls if hull.area)
    _assert_comes_apart(Trace(outer, holes))


@pytest.mark.parametrize("y_mm", [0.0, 0.7, 2.0, -2.0])  # through the circle's vertices, its arcs, and tangent to it
def test_bridges_that_land_on_a_round_hole(y_mm):
    beside = [Polygon(((3 * side, y_mm), (4 * side, y_mm + 0.5), (4 * side, y_mm - 0.5))) for side in (1, -1)]
    _assert_comes_apart(Trace(Circle(11), (Circle(4), *beside)))


@pytest.mark.parametrize("bridging", [solid_pieces, lambda island: [cut_in(island)]])
def test_a_batch_is_bridged_as_each_of_its_islands_would_be(bridging, monkeypatch):
    monkeypatch.setattr("rfa.layout.solids._VERTICES_AT_ONCE", 150)
    traces = []
    for size in (1.0, 1.7, 2.0, 2.6, 3.0):
        beside = Polygon(((3, -1), (4, -1), (4, size / 2), (3, size / 2)))
        slanted = Polygon(((0, -size), (size, 0.3), (-1, 1)))
        holes = [(), (Box(size, 2),), (Box(2, size), beside), (Circle(size),), (slanted,)]
        traces += [Trace(outer, each) for outer in (Box(9, 7 + size), Circle(9 + size), Plus(12, 7)) for each in holes]
    placed = [Placed(trace_island(trace), index, -index, 0) for index, trace in enumerate(traces)]
    found = []
    for batch in solids(pack(placed), bridging):
        vertices = zip(*batch.vertex_nm.T.tolist(), batch.bulge.tolist(), strict=True)
        for (x_nm, _), count in zip(batch.origin_nm, batch.vertex_count, strict=True):
            found.append((x_nm, tuple(next(vertices) for _ in range(count))))
    assert found == [(each.x_nm, path) for each in placed for path in bridging(each.island)]


def test_a_hole_that_wraps_round_another():
    hook = Polygon(((-3, -3), (3, -3), (3, 3), (-3, 3), (-3, 2), (2, 2), (2, -2), (-3, -2)))
    _assert_comes_apart(Trace(Box(10, 10), (hook, Box(1, 1))))
