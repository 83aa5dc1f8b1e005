"""The openEMS scripts, really run, beside rfa's own solvers."""

import json
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from export.models import drawn, spec_of
from export.system_python import run_with

import rfa
from rfa.antenna.sources.cos_q import CosQ
from rfa.antenna.sources.equivalent import equivalent_array, radiated_power
from rfa.formats.solvers.openems import antenna_files

THICK = [{"thickness_mm": 3.175, "permittivity": 2.2, "loss_tangent": 0.01}]


def run(path, **settings):
    return run_with("openEMS", Path(__file__).with_name("in_openems.py"), path, json.dumps(settings))


@pytest.mark.parametrize("model", [CosQ(4, 4), CosQ(20, 14)])
def test_the_equivalent_array_radiates_the_feed_s_power(model):
    array = equivalent_array(model, 10.0, np.array([1, -1j]) / np.sqrt(2))
    assert array.error < 0.04
    assert radiated_power(array, array.moments, 10.0) == pytest.approx(1, abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["split rings", "stacked tiles", "rings"])
def test_openems_is_given_every_layer(kind, tmp_path):
    board, path = drawn(kind), tmp_path / "openems_antenna.py"
    path.write_bytes(antenna_files(board.model)[0][path.name])
    within_mm = 0.05 if kind == "stacked tiles" else 0.01  # straight edges move to suit the mesh
    run(path, SOLVE=False, STEP=0.3, FEATURE=0)
    model = ElementTree.parse(next(tmp_path.glob("*/*/model.xml")))
    for level, foil in enumerate(board.model.stackup.levels):
        drawings = model.findall(f".//*[@Name='{foil.name}']/Primitives/Polygon")
        corners = [[(float(at.get("X1")), float(at.get("X2"))) for at in each] for each in drawings]
        board.assert_cells(shapely.union_all([shapely.Polygon(each).buffer(0) for each in corners]), level, within_mm)
        assert {float(each.get("Elevation")) for each in drawings} == {foil.z_mm}
        assert np.abs(np.array(model.find(".//ZLines").text.split(","), dtype=float) - foil.z_mm).min() < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lattice", "element", "size_mm"),
    [
        ("rectangular", {"family": "rectangle", "size_mm": [5.0, 11.0]}, list(product([6.0, 8.0, 10.0], repeat=2))),
        ("triangular", {"family": "patch", "size_mm": [5.0, 11.0], "copper": "sheet"}, [6.0, 7.0, 8.0]),
    ],
)
def test_the_cell_reads_back_as_rfa_solves_it(lattice, element, size_mm, tmp_path):
    """On this mesh a size is about 0.04 mm out, and the phase moves by up to 110 degrees for each mm.

    A constant conductivity makes the laminate's 5 % too high at 9.5 GHz, and the loss at a
    sheet's edge depends on the mesh.
    """
    spec = spec_of(
        "patches", stack=THICK, element=element, aperture={"cells": [3, 2], "period_mm": 14.0, "lattice": lattice}
    )
    points = {"size_mm": size_mm, "ghz": [9.5, 10.0]}
    run(rfa.export(spec, "openems", tmp_path, cell=True, jobs=1, **points).files[0], PERIODS=[16, 60])
    own = rfa.solve_cell(spec, **points).reflection
    table = rfa.solve_cell(
        spec, overrides={"element.table.file": str(tmp_path / "openems_cell.csv")}, **points
    ).reflection
    ratio = np.diagonal(table, axis1=1, axis2=2) / np.diagonal(own, axis1=1, axis2=2)
    assert np.abs(np.angle(ratio, deg=True)).max() < 5
    assert np.abs(np.log(np.abs(ratio)) / np.log(np.abs(np.diagonal(own, axis1=1, axis2=2)))).max() < 0.15


COARSE = {"STEP": 1.0, "AIR_STEPS": 10, "MAX_PERIODS": 12, "PHI_DEG": [0]}
NO_COPPER = {"COPPER": {}, "MARKS": {}, "LAMINATE": [], "DIELECTRICS": [["air", "", -3.175, 0, 1, 0]], "STEP": 2.0}


def small_board(feed, cells=(4, 3)):
    return spec_of(
        "patches",
        stack=THICK,
        aperture={"cells": list(cells), "period_mm": 14.0},
        element={"family": "patch", "size_mm": [4.0, 12.0]},
        feed=feed,
        beam={"kind": "pencil", "theta_deg": 15.0},
        fabrication={"margin_mm": 1.0, "orientation_mark": False, "fiducials": False},
    )


def cut(spec, folder, **settings):
    """Return theta, and the co-polar and cross-polar levels, in the plane phi = 0."""
    run(rfa.export(spec, "openems", folder, jobs=1).files[0], **COARSE | settings)
    return np.loadtxt(folder / "openems_antenna_1.csv", delimiter=",", skiprows=1).T[2:]


@pytest.mark.slow
def test_the_feed_alone_has_its_gain_its_aim_and_its_hand(tmp_path):
    """A mirror sends a left-handed beam on from a right-handed feed. Its gain is 2 (2q + 1) cos^2q, less the loss."""
    feed = {"model": "cos-q", "q": 3.0, "position_mm": [-5.0, 0.0, 15.0], "aim_mm": [0.0, 0.0], "loss_db": 1.0}
    spec = small_board(feed | {"polarization": "lhcp"}, cells=(2, 2))
    boresight_deg = 180 - np.degrees(np.arctan(5 / 15))
    off_deg = np.array([-30, -15, 0, 15, 30])
    theta_deg = (boresight_deg + off_deg).tolist()
    _, left_dbi, right_dbi = cut(spec, tmp_path, **NO_COPPER, GROUND=[], THETA_DEG=theta_deg)
    assert right_dbi == pytest.approx(10 * np.log10(14 * np.cos(np.radians(off_deg)) ** 6) - 1, abs=0.4)
    assert (left_dbi < right_dbi - 25).all()


@pytest.mark.slow
def test_the_ground_alone_scatters_a_plane_wave_as_physical_optics_says(tmp_path):
    wave = {"model": "plane-wave", "theta_deg": 20.0, "phi_deg": 180.0, "polarization": "y"}
    theta_deg, co_dbsm, _ = cut(small_board(wave, cells=(6, 6)), tmp_path, **NO_COPPER)
    area_m2 = 0.0854**2 * np.cos(np.radians(20))
    assert co_dbsm.max() == pytest.approx(10 * np.log10(4 * np.pi * area_m2**2 / 0.02998**2), abs=0.6)
    assert theta_deg[co_dbsm.argmax()] == pytest.approx(20, abs=2)


@pytest.mark.slow
def test_a_lit_board_has_the_beam_that_rfa_predicts(tmp_path):
    """The board is under two wavelengths across, on a coarse mesh. A wrong sign or scale would miss by far more."""
    spec = small_board({"model": "cos-q", "q": 3.0, "position_mm": [-8.0, 0.0, 35.0], "polarization": "y"})
    theta_deg, co_dbi, _ = cut(spec, tmp_path, THETA_DEG=list(range(-60, 61)))
    wanted_dbi = 20 * np.log10(np.abs(rfa.design(spec, jobs=1).pattern(theta_deg, 0 * theta_deg)[0]))
    assert co_dbi.max() == pytest.approx(wanted_dbi.max(), abs=1.0)
    assert theta_deg[co_dbi.argmax()] == pytest.approx(theta_deg[wanted_dbi.argmax()], abs=4)
