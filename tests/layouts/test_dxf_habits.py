"""One board as different tools write DXF. Each must give the sizes that it was drawn with."""

import numpy as np
import pytest
from dxf_drawings import dxf
from ezdxf.math import Matrix44, rational_bspline_from_arc
from layouts.drawn_boards import SIZE_MM, XY_MM, assert_is_the_board, read, refusal, said, spec_of, square

SQUARE = {"family": "patch"}
ROUND = {"family": "patch", "outline": "circle"}
SQUARE_RING = {"family": "rings", "count": 1, "width_mm": 0.8}
RING = SQUARE_RING | {"outline": "circle"}


def board(cell, scale=1.0, besides=None, **options):
    def draw(space):
        for (x, y), size in zip(scale * XY_MM, scale * SIZE_MM, strict=True):
            cell(space, float(x), float(y), float(size))
        if besides:
            besides(space)

    return dxf(draw, **options)


def polyline(space, x, y, size, layer="0"):
    return space.add_lwpolyline(square(x, y, size), close=True, dxfattribs={"layer": layer})


def lines(space, corners):
    for index, corner in enumerate(corners):
        space.add_line(corners[index - 1], np.add(corner, 1e-4))


def nested_lines(space, x, y, size):
    lines(space, square(x, y, size))
    lines(space, square(x, y, size - 1.6)[::-1])


def exploded_halves(space, x, y, size):
    for radius in (size / 2, size / 2 - 0.8):
        space.add_arc((x, y), radius, 0, 180)
        space.add_arc((x, y), radius, 180, 0)
    for side in (1, 1, -1, -1):
        space.add_line((x + side * size / 2, y), (x + side * (size / 2 - 0.8), y))


def circles(space, x, y, size):
    space.add_circle((x, y), size / 2)
    space.add_circle((x, y), size / 2 - 0.8)


def hatch(space, x, y, size):
    paths = space.add_hatch().paths
    paths.add_polyline_path([(x - size / 2, y, 1), (x + size / 2, y, 1)])
    hole = paths.add_edge_path()
    hole.add_arc((x, y), size / 2 - 0.8, 100, 360, ccw=False)
    hole.add_arc((x, y), size / 2 - 0.8, 0, 100, ccw=False)


def donut(space, x, y, size):
    radius = size / 2 - 0.4
    space.add_lwpolyline([(x - radius, y, 1), (x + radius, y, 1)], "xyb", close=True, dxfattribs={"const_width": 0.8})


def triangles(space, x, y, size):
    first, second, third, fourth = square(x, y, size)
    space.add_solid([first, second, third])
    space.add_3dface([first, third, fourth])


def both_faces(space, x, y, size):
    for z in (1.524, 1.542):
        space.add_polyline3d([(*corner, z) for corner in square(x, y, size)], close=True)


def insert(space, x, y, size):
    if "CELL" not in space.doc.blocks:
        polyline(space.doc.blocks.new("SQUARE", base_point=(3, 0)), 3, 0, 1)
        space.doc.blocks.new("CELL").add_blockref("SQUARE", (0, 0), dxfattribs={"rotation": 90})
    space.add_blockref("CELL", (x, y), dxfattribs={"xscale": -size, "yscale": size, "layer": "METAL"})


def spline(space, x, y, size):
    space.add_spline().apply_construction_tool(rational_bspline_from_arc((x, y), size / 2))


def furniture(space):
    polyline(space, 0, 0, 90)
    polyline(space, 0, 0, 80)
    space.add_text("TOP").set_placement((0, 0))
    space.add_circle((35, 30), 0.5)
    space.add_line((-35, -30), (35, -30))
    for x, y in XY_MM:
        polyline(space, x, y, 12)
    polyline(space, 0, 0, 90, "GND")


HABITS = {
    "polylines among frames and text": (SQUARE, polyline, {"besides": furniture}),
    "binary": (SQUARE, polyline, {"fmt": "bin"}),
    "inches": (SQUARE, polyline, {"scale": 1 / 25.4, "units": 1}),
    "R12": (SQUARE, lambda space, *cell: space.add_polyline2d(square(*cell), close=True), {"version": "R12"}),
    "loose lines": (SQUARE_RING, nested_lines, {}),
    "exploded halves": (RING, exploded_halves, {}),
    "circles": (RING, circles, {}),
    "hatches": (RING, hatch, {}),
    "hatches with their outlines": (RING, lambda *cell: (hatch(*cell), circles(*cell)), {}),
    "wide polylines": (RING, donut, {}),
    "triangles": (SQUARE, triangles, {}),
    "both faces of a solid": (SQUARE, both_faces, {}),
    "mirrored blocks": (SQUARE, insert, {}),
    "facing down": (
        SQUARE,
        lambda space, x, y, size: polyline(space, -x, y, size).transform(Matrix44.scale(-1, 1, 1)),
        {},
    ),
    "splines": (ROUND, spline, {}),
    "ellipses": (ROUND, lambda space, x, y, size: space.add_ellipse((x, y), (0, size / 2), 1.0), {}),
}


@pytest.mark.parametrize("name", HABITS)
def test_each_habit_gives_the_board(name):
    element, cell, options = HABITS[name]
    given = read(board(cell, **options), spec_of(element))
    assert_is_the_board(given)
    assert set(said(given)) == {"RFA723", "RFA727" if name == "R12" else "RFA723"}


def test_a_script_s_bare_polylines():
    def entity(corners):
        return "0\nLWPOLYLINE\n8\nL1\n90\n4\n70\n1\n" + "".join(f"10\n{x}\n20\n{y}\n" for x, y in corners)

    entities = "".join(entity(square(x, y, size)) for (x, y), size in zip(XY_MM, SIZE_MM, strict=True))
    drawing = f"0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n"
    for header in ("", "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1015\n0\nENDSEC\n"):
        assert_is_the_board(read(header + drawing, spec_of(layout={"layers": ["L1"]})))


def test_an_array_of_one_block():
    def draw(space):
        polyline(space.doc.blocks.new("CELL"), 0, 0, 7)
        space.add_blockref("CELL", (24, -18), dxfattribs={"rotation": 90}).grid(size=(5, 4), spacing=(12, 12))

    given = read(dxf(draw))
    assert_is_the_board(given, np.full(20, 7.0))
    assert "the file's origin" in said(given)["RFA723"]


@pytest.mark.parametrize(("scale", "units", "unit"), [(1000, 0, "um"), (1 / 0.0254, 0, "mil"), (1, 6, "mm")])
def test_a_missing_or_impossible_unit_is_inferred_aloud(scale, units, unit):
    data = board(polyline, scale, units=units)
    assert f"is read in {unit}," in said(read(data))["RFA727"]
    stated = read(data, spec_of(layout={"unit": unit}))
    assert_is_the_board(stated)
    assert "RFA727" not in said(stated)


def test_layers_in_no_known_order_must_be_named():
    data = board(lambda space, x, y, size: (polyline(space, x, y, size, "M1"), polyline(space, x, y, 0.7 * size, "M2")))
    stack = {"family": "stacked-patch", "ratios": [1.0, 0.7]}
    assert "'M1' (20 pieces), 'M2' (20 pieces)" in refusal(data, spec_of(stack, layers=2)).message
    assert_is_the_board(read(data, spec_of(stack, {"layers": ["m1", "m2"]}, layers=2)))
    assert refusal(data, spec_of(stack, {"layers": ["M2", "M1"]}, layers=2)).code == "RFA729"
    assert "it has 'M1', 'M2'" in refusal(data, spec_of(layout={"layers": ["TOP"]})).hint


def test_files_of_one_layer_each_go_by_their_own_names():
    files = {f"board/b-{name}.dxf": board(polyline, scale) for name, scale in (("F_Cu", 1.0), ("F_Mask", 1.01))}
    assert_is_the_board(read(files))
    assert_is_the_board(read(files["board/b-F_Cu.dxf"], spec_of(layout={"layers": ["0"]})))


def test_a_cell_whose_outline_is_open_is_told_with_its_place():
    def cell(space, x, y, size):
        polyline(space, x, y, size).closed = (x, y) != (12, 6)

    assert "(12, 6) mm in the file" in said(read(board(cell)))["RFA731"]


def test_solid_models_are_refused_by_name():
    data = board(polyline, besides=lambda space: space.add_point((0, 0)))
    assert "has REGION entities" in refusal(data.replace(b"\nPOINT\n", b"\nREGION\n")).message
