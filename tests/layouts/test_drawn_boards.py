"""Where a drawn board is, which way round, and what is said when it is not the spec's."""

import io
import zipfile

import numpy as np
import pytest
from layouts.drawn_boards import (
    SIZE_MM,
    XY_MM,
    assert_is_the_board,
    at,
    gerber,
    own_files,
    patches,
    read,
    refusal,
    region,
    said,
    spec_of,
    square,
)

BOARD = gerber(patches())
CORNER_MM = np.array([131.7, -84.2])


def test_a_board_with_its_origin_at_a_corner_is_centred_aloud():
    given = read(gerber(patches(XY_MM + CORNER_MM)))
    assert_is_the_board(given)
    assert "centre is at (131.7, -84.2) mm in the file, the middle of the cells" in said(given)["RFA723"]


def test_a_stated_origin_may_put_the_cells_off_centre():
    given = read(gerber(patches(XY_MM + CORNER_MM)), spec_of(layout={"origin_mm": [130.7, -84.2]}))
    assert_is_the_board(given, xy_mm=XY_MM + np.array([1.0, 0.0]))


def test_the_copper_is_mirrored_and_then_turned():
    """(x, y) in the file goes to (-x, y), and then to (-y, -x)."""
    in_file = -XY_MM[:, ::-1] + CORNER_MM
    layout = {"mirror": True, "rotation_deg": 90, "origin_mm": CORNER_MM.tolist()}
    assert_is_the_board(read(gerber(patches(in_file)), spec_of(layout=layout)))


def test_cells_on_the_bottom_must_say_from_which_side_they_are_seen():
    bottom = "%TF.FileFunction,Copper,L2,Bot*%\n" + gerber(patches(XY_MM * (-1, 1)))
    assert "layout.mirror" in refusal(bottom).hint
    assert_is_the_board(read(bottom, spec_of(layout={"mirror": True})))


def test_marks_of_a_cell_s_shape_are_not_cells():
    marks = patches(np.array([(36.0, 30.0), (-33.0, 2.0), (12.0, -30.0)]), [1.0, 2.0, 1.0])
    given = read(gerber(patches() + marks))
    assert_is_the_board(given)
    assert "3 pieces outside the aperture ignored" in said(given)["RFA723"]


def test_lettering_beside_a_cell_does_not_hide_it():
    strokes = np.column_stack([np.linspace(-28, -20, 80), np.full(80, -23.0)])
    given = read(gerber(patches() + patches(strokes, np.full(80, 0.05))))
    assert_is_the_board(given)
    assert "-23) mm in the file" in said(given)["RFA731"]


def test_a_ring_round_every_patch_is_no_mark():
    files = own_files(spec_of({"family": "ring-patch", "width_mm": 0.3, "gap_mm": 0.3}), SIZE_MM)
    assert "20 squares with a hole" in refusal(files).message


@pytest.mark.parametrize("gap_mm", [0.5, 5.0, 17.0])
def test_cells_of_several_pieces_are_found_on_each_panel(gap_mm):
    spec = spec_of({"family": "dipoles"}, fabrication={"panel_mm": 60.0})
    shifts_mm = {"*-B?-*": [gap_mm, 0.0], "*-?2-*": [0.0, 2.0]}
    given = read(own_files(spec, SIZE_MM), spec_of({"family": "dipoles"}, {"shifts_mm": shifts_mm}))
    is_right = given.layout.sites.xy_mm[:, 0] > -12 + 1e-6
    assert is_right.sum() == 12
    assert_is_the_board(given, xy_mm=XY_MM + (np.column_stack([is_right, XY_MM[:, 1] > 0]) - 0.5) * (gap_mm, 2.0))
    assert "RFA721" in said(given)


def test_cells_that_each_lie_a_little_off_their_sites():
    xy_mm = XY_MM + np.random.default_rng(0).uniform(-0.3, 0.3, XY_MM.shape)
    assert_is_the_board(read(gerber(patches(xy_mm)), spec_of(layout={"origin_mm": [0, 0]})), xy_mm=xy_mm)


def test_a_cell_of_another_shape_is_left_out_with_its_place():
    xy_mm = XY_MM + CORNER_MM
    notch = "%LPC*%\n" + region(square(*xy_mm[0] + (2.5, 0), 1.0))
    text = gerber(patches(xy_mm) + notch)
    given = read(text)
    assert_is_the_board(given, SIZE_MM[1:], XY_MM[1:])
    assert "(107.7, -102.2) mm in the file" in said(given)["RFA731"]
    assert_is_the_board(read(text, spec_of(layout={"tolerance_mm": 0.6})), within_mm=0.1)


def test_a_missing_cell_is_told():
    assert "1 of the aperture's sites have no cell" in said(read(gerber(patches(XY_MM[1:], SIZE_MM[1:]))))["RFA732"]


def test_a_missing_tile_of_a_triangular_board_is_told():
    spec = spec_of(lattice="triangular", fabrication={"panel_mm": [200.0, 45.0], "margin_mm": 12.0})
    files = own_files(spec, SIZE_MM)
    assert list(said(read(files, spec))) == ["RFA723"]
    assert "RFA732" in said(read({name: data for name, data in files.items() if "-A1-" in name}, spec))


def test_a_triangular_board_may_start_with_its_shifted_row():
    xy_mm = (XY_MM + np.outer(np.where(np.arange(20) % 2, -3.0, 3.0), (1, 0))) * (1, 0.9)
    layout = read(gerber(patches(xy_mm)), spec_of(lattice="triangular", period_mm=[12.0, 10.8])).layout
    np.testing.assert_allclose(layout.sites.xy_mm[layout.values[:, 0].argsort()], xy_mm, rtol=0, atol=0.002)


def test_copper_that_is_wider_throughout_is_told():
    ring = {"family": "rings", "count": 1, "width_mm": 0.8}
    files = own_files(spec_of(ring, fabrication={"etch_compensation_mm": 0.025}), SIZE_MM)
    assert "0.025 mm outside" in said(read(files, spec_of(ring)))["RFA733"]
    assert_is_the_board(read(files, spec_of(ring, {"etch_compensation_mm": 0.025})))


@pytest.mark.parametrize(
    ("spec", "code", "words"),
    [
        (spec_of(period_mm=12.1), "RFA728", "the file has a rectangular lattice of 12 x 12 mm"),
        (spec_of(period_mm=[12.0, 30.0]), "RFA728", "lattice of 12 x 12 mm"),
        (spec_of(period_mm=6.0), "RFA728", "lattice of 12 x 12 mm"),
        (spec_of(lattice="triangular"), "RFA728", "the file has a rectangular lattice"),
        (spec_of(layout={"rotation_deg": 30}), "RFA728", "turned by 30°"),
        (spec_of(layout={"unit": "inch"}), "RFA728", "lattice of 304.8 x 304.8 mm"),
        (spec_of({"family": "patch", "outline": "circle"}), "RFA729", "20 squares"),
        (spec_of({"family": "dipoles"}), "RFA729", "20 pieces of copper"),
        (spec_of(cells=[6, 4]), "RFA730", "20 cells in 5 columns and 4 rows"),
        (spec_of(cells=[3, 4]), "RFA730", "20 cells in 5 columns and 4 rows"),
        (spec_of(layout={"origin_mm": [-30, -24]}), "RFA730", "about (-30, -24) mm"),
        (spec_of({"family": "stacked-patch", "ratios": [1.0, 0.7]}, layers=2), "RFA726", "copper on 2 layers"),
        (spec_of({"family": "ideal"}), "RFA734", "ideal cells have none"),
    ],
)
def test_another_board_is_refused_with_what_the_file_has(spec, code, words):
    finding = refusal(BOARD, spec)
    assert finding.code == code
    assert words in finding.message


def test_a_ground_plane_with_slots_is_told_from_patches():
    sheet = gerber(f"{region(square(0, 0, 90))}%LPC*%\n{patches()}")
    assert "a sheet of copper with 20 holes" in refusal(sheet).message


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def test_the_copper_is_picked_from_a_board_house_s_archive():
    others = {
        "out/b.GTS": gerber(patches(size_mm=SIZE_MM + 0.2)),
        "out/b.GBL": gerber(region(square(0, 0, 90))),
        "out/b.drl": "M48\nMETRIC\n%\nX1.0Y2.0\nM30\n",
        "__MACOSX/out/._b.GTL": gerber(f"{at(0, 0)}D03*\n"),
    }
    assert_is_the_board(read(zipped(others | {"out/b.GTL": BOARD})))
    assert "lies on that of" in refusal(zipped({"old/b.GTL": BOARD, "new/b.GTL": BOARD})).message
    assert "holds no Gerber or DXF" in refusal(zipped({"notes.txt": "none"})).message
    assert "the archive cannot be read" in refusal(zipped({"b.GTL": BOARD})[:200]).message


def test_a_table_does_not_pass_over_the_keys_of_a_drawing_in_silence():
    table = "x_mm,y_mm,size_mm\n0,6,7\n"
    assert "layout.mirror" in said(read(table, spec_of(layout={"mirror": True})))["RFA735"]
