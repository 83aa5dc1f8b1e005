"""KiCad boards and footprints, as KiCad itself reads and checks them."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import shapely
from export.models import AWKWARD, CHANGES, area_of, assert_same, drawn, spec_of
from export.system_python import run_with

import rfa
from rfa.formats.fabrication.kicad.project import board_files
from rfa.layout.parts import tile_parts

pytestmark = pytest.mark.slow


def in_kicad(paths):
    return json.loads(run_with("pcbnew", Path(__file__).with_name("in_kicad.py"), *paths).splitlines()[-1])


@pytest.fixture(scope="module")
def tiles(tmp_path_factory):
    """What KiCad finds in each tile of each kind of board."""
    paths = {}
    for kind in CHANGES:
        folder = tmp_path_factory.mktemp("kicad")
        for name, data in board_files(drawn(kind).order, drawn(kind).geometry.board).items():
            (folder / name).write_bytes(data)
        paths[kind] = sorted(folder.glob("*.kicad_pcb"))
    found = in_kicad([path for each in paths.values() for path in each])
    return {kind: [found[str(path)] for path in each] for kind, each in paths.items()}


def area(tiles, key):
    return shapely.union_all([shapely.Polygon(ring).buffer(0) for tile in tiles for ring in tile[key]])


@pytest.mark.parametrize("kind", CHANGES)
def test_the_board_is_rfa_s_seen_from_the_top_and_passes_kicad_s_rules(kind, tiles):
    board, found = drawn(kind), tiles[kind]
    levels = board.geometry.board.level_count
    assert all(tile["is_closed"] and tile["layers"] == 2 * levels for tile in found)
    assert [tile["faults"] for tile in found] == [[]] * len(board.geometry.board.tiles)
    assert found[0]["title"].startswith(AWKWARD)
    board.assert_cells(area(found, "top"), levels - 1)
    if levels > 1:
        board.assert_cells(area(found, "inner"), 0)

    (width, height), table = board.geometry.board.size_mm, board.spec.fabrication
    radius = width / 2 if table.outline == "round" else table.corner_radius_mm
    assert area(found, "outline").area == pytest.approx(width * height - (4 - np.pi) * radius**2, rel=1e-3)
    drilled = sorted(
        pad[1:4] for tile in found for name, pads in tile["pads"].items() if name[0] == "H" for pad in pads
    )
    wanted = sorted((hole.x_mm, hole.y_mm, hole.diameter_mm) for hole in board.geometry.board.holes)
    assert np.allclose(drilled, wanted, rtol=0, atol=1e-6)
    for x, y, diameter in wanted:
        for fill in ("ground", "refilled"):
            assert area(found, fill).distance(shapely.Point(x, y)) == pytest.approx(diameter / 2 + 0.3, abs=0.01)


def test_the_stack_up_has_every_laminate(tiles):
    stackup = tiles["stacked tiles"][0]["stackup"]
    rows = re.findall(r"\(thickness ([\d.]+) locked\).*?\(epsilon_r ([\d.]+)\)", stackup, re.DOTALL)
    assert [tuple(map(float, row)) for row in rows] == [(1.0, 2.2), (0.5, 3.0), (2.0, 1.0)]
    assert re.findall(r'"(\w+\.Cu)" \(type "copper"\) \(thickness ([\d.]+)', stackup) == [
        ("F.Cu", "0.018"),
        ("In1.Cu", "0.018"),
        ("In2.Cu", "0"),
        ("B.Cu", "0.018"),
    ]


def test_a_part_sits_across_its_gap_on_the_nets_of_its_copper(tiles):
    (tile,), board = tiles["diodes"], drawn("diodes")
    for part in tile_parts(board.geometry.board, 0, board.order.footprints):
        first, second = tile["pads"][f"D{part.number}"]
        x_mm, y_mm = part.centre_mm
        assert (first[0], second[0], tile["values"][f"D{part.number}"]) == ("1", "2", 'PIN "diode"')
        assert [first[1:3], second[1:3]] == pytest.approx(
            np.array([[x_mm + 0.35, y_mm], [x_mm - 0.35, y_mm]])
        )  # reversed
        by_side = sorted(tile["pads"][f"CELL{part.number}"], key=lambda pad: -pad[1])
        assert [first[4], second[4]] == [pad[4] for pad in by_side]
        assert first[4] != second[4]


def test_a_cell_is_a_footprint_with_its_own_hand(tmp_path):
    spec = spec_of("ellipses")
    (path,) = rfa.export(spec, "kicad", tmp_path, cell=True, size_mm=[(9.0, 4.0)], rotation_deg=[-25.0], jobs=1).files
    assert path.name == "size_x_9mm_size_y_4mm_rotation_m25deg.kicad_mod"
    wanted = shapely.affinity.rotate(area_of(drawn("ellipses").design.family.shape((9.0, 4.0))), -25)
    assert_same(area(in_kicad([path]).values(), "top"), wanted)
