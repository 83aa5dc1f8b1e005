"""The job file, note, zip and masks, and names that try to be more than text."""

import hashlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from boards import RING_PATCH, assert_same_copper, build, gerber_image
from gerbonara import LayerStack
from gerbonara.layer_rules import MATCH_RULES
from PIL import Image

HOSTILE = [
    "</title></script>&",
    "x*%\n%LPC*%\nM02*",
    "a\r\n  0\nEOF",
    "=1+1",
    "../../up",
    "..",
    "C:\\x,(y)",
    "天线\0📡",
]


def test_the_zip_holds_every_file_and_the_checksums_are_right():
    board = build()
    files = {name.removeprefix("fab/"): data for name, data in board.files.items()}
    with zipfile.ZipFile(io.BytesIO(files.pop("demo-fab.zip"))) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == files
    listed = dict(line.split("  ")[::-1] for line in files.pop("demo-checksums.sha256").decode().splitlines())
    assert listed == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}


def test_a_cam_library_knows_the_layers_by_their_names():
    board = build({"family": "stacked-patch", "ratios": [1.0, 0.7]}, layers=2)
    endings = {"top copper": "F_Cu.gbr", "inner copper": "In1_Cu.gbr", "bottom copper": "B_Cu.gbr"}
    endings |= {"mechanical outline": "Edge_Cuts.gbr", "drill nonplated": "NPTH.drl"}
    for layer, ending in endings.items():
        matches = [name for name in board.files if re.fullmatch(MATCH_RULES["kicad"][layer], name, re.IGNORECASE)]
        assert matches == [f"fab/demo-{ending}"]


@pytest.mark.parametrize("layers", [1, 2])
def test_a_cam_library_opens_the_zip_as_a_whole_board(tmp_path, layers):
    board = build({"family": "stacked-patch", "ratios": [1.0, 0.7]} if layers > 1 else RING_PATCH, layers=layers)
    (tmp_path / "fab.zip").write_bytes(board.file(".zip"))
    stack = LayerStack.open(tmp_path / "fab.zip")
    assert len(stack.copper_layers) == layers + 1
    assert np.ravel(stack.board_bounds()) == pytest.approx([-28, -22, 28, 22], abs=0.03)


def test_the_solder_mask_is_open_over_the_whole_board():
    board = build()
    for side in ("-F_Mask.gbr", "-B_Mask.gbr"):
        assert board.gerber(side).file_attrs[".FilePolarity"] == ("Negative",)
        assert_same_copper(gerber_image(board.gerber(side)), shapely.box(-28, -22, 28, 22))
    printed = build(margin_mm=0.5).files
    assert "fab/demo-B_Silkscreen.gbr" in printed and "fab/demo-B_Mask.gbr" not in printed


def test_job_file_and_note_give_the_stack_with_its_film_and_cover():
    element = {"family": "stacked-patch", "ratios": [1.0, 0.7], "layers": [1, 3]}
    board = build(element, layers=4, tolerance_mm=0.05, finish="bare copper", note="Rush.\nThank you.")
    job = json.loads(board.file(".gbrjob"))
    plies = [ply["Name"] if ply["Type"] == "Copper" else ply["DielectricConstant"] for ply in job["MaterialStackup"]]
    assert plies == [3.38, "L1", 3.38, 3.38, "L2", 3.38, "L3"]
    assert job["GeneralSpecs"]["BoardThickness"] == pytest.approx(4 * 1.524 + 3 * 0.018)
    assert (job["GeneralSpecs"]["Size"], job["GeneralSpecs"]["LayerNumber"]) == ({"X": 56, "Y": 44}, 3)
    listed = {f"fab/{entry['Path']}" for entry in job["FilesAttributes"]}
    assert listed == {name for name in board.files if name.endswith((".gbr", ".drl"))}
    note = board.file("note.txt").decode()
    for words in ("permittivity 3.38", "18 um", "bare copper", "No solder mask", "+/-0.05 mm", "cover", "> Thank you."):
        assert words in note


@pytest.mark.parametrize("words", HOSTILE)
def test_hostile_words_stay_text(words):
    board = build(cells=(2, 1), name=words, note=words, finish=words, gdsii=True, etch_mask={"format": "svg"})
    assert all(re.fullmatch(r"fab/\w[\w-]*\.\w+", name, re.ASCII) for name in board.files)
    assert all(name.count("/") == 0 for name in zipfile.ZipFile(io.BytesIO(board.file(".zip"))).namelist())

    gerber = board.gerber("-F_Cu.gbr")
    name, _, _ = gerber.file_attrs[".ProjectId"]
    assert name.encode().decode("unicode_escape") == words
    assert_same_copper(board.in_aperture(gerber_image(gerber)), board.wanted())
    assert len(board.dxf().modelspace().query('*[layer=="OUTLINE"]')) == 1  # the last entity

    job = json.loads(board.file(".gbrjob"))["GeneralSpecs"]
    assert job["ProjectId"]["Name"] == job["Finish"] == words
    flush_left = [line for line in board.file("note.txt").decode().splitlines()[3:] if line[:1].strip()]
    assert flush_left == ["Board", "Stack, from the top", "Copper", "Holes", "Files", "From the designer"]
    title = ElementTree.fromstring(board.file("-L1-positive.svg"))[0]
    assert title.text.startswith(re.split(r"[\r\n\0]", words)[0]) and len(title) == 0


def test_another_process_writes_the_same_bytes():
    keys = {"gdsii": True, "etch_mask": {}, "layers": 2}
    script = f"import sys, boards; sys.stdout.buffer.write(boards.build(**{keys}).file('.zip'))"
    environment = os.environ | {"PYTHONHASHSEED": "4", "TZ": "UTC-9", "PYTHONPATH": str(Path(__file__).parent.parent)}
    other = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, check=True)
    assert other.stdout == build(**keys).file(".zip")


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="pdftoppm is not installed")
@pytest.mark.parametrize(("polarity", "mirrored"), [("positive", False), ("negative", True)])
def test_a_pdf_mask_prints_the_copper_at_full_size(tmp_path, polarity, mirrored):
    mask = {"polarity": polarity, "mirrored": mirrored}
    board = build(RING_PATCH | {"outline": "circle"}, (4, 2), name="a) /Type (", etch_mask=mask)
    (tmp_path / "mask.pdf").write_bytes(board.file(f"-L1-{polarity}{'-mirrored' * mirrored}.pdf"))
    command = ["pdftoppm", "-r", "254", "-gray", "mask.pdf", "page"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stderr == b""
    is_black = np.array(Image.open(tmp_path / "page-1.pgm")) < 128
    is_copper = is_black if polarity == "positive" else ~is_black
    # Ten pixels a mm. The board is 68 by 44 mm, with 5 mm of page above it and on each side.
    rows, columns = np.indices(is_copper.shape)
    x_mm, y_mm = ((columns + 0.5) / 10 - 39) * (-1 if mirrored else 1), 27 - (rows + 0.5) / 10
    assert is_copper[shapely.contains_xy(board.wanted().buffer(-0.1), x_mm, y_mm)].all()
    bare = shapely.box(-24, -12, 24, 12).difference(board.wanted().buffer(0.1))
    assert not is_copper[shapely.contains_xy(bare, x_mm, y_mm)].any()


def test_an_svg_mask_has_a_millimetre_for_its_unit():
    board = build({"family": "patch"}, (4, 2), etch_mask={"format": "svg", "polarity": "negative"})
    page = ElementTree.fromstring(board.file("-L1-negative.svg"))
    assert (page.get("width"), page.get("height")) == ("78.000000mm", "64.000000mm")
    assert [float(number) for number in page.get("viewBox").split()] == [-39, -27, 78, 64]
    drawing = page[1]
    assert (drawing.get("transform"), drawing[0].get("fill"), drawing[1].get("fill")) == ("scale(1 -1)", "#000", "#fff")
    corners = [np.array(re.findall(r"-?[\d.]+", path.get("d")), dtype=float) for path in drawing[1][:8]]
    assert_same_copper(shapely.union_all([shapely.Polygon(xy.reshape(-1, 2)) for xy in corners]), board.wanted())
