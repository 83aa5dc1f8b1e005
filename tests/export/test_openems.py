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
    assert array.error < 0.02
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
    """On this mesh an edge is about 0.03 mm out, and the phase moves by up to 60 degrees for each mm of size."""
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
    assert np.abs(20 * np.log10(np.abs(ratio))).max() < 0.03
