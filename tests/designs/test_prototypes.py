"""The three pencil-beam prototypes, built as written, against an independent model's gains."""

import csv
from pathlib import Path

import numpy as np
import pytest
from reference_cells import DESIGNS

import rfa
from rfa.cell.design import CellPoints
from rfa.cell.solve import solve

SPECS = Path(__file__).parents[2] / "specs"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    names = ("p1-patch", "p2-ring-patch", "p3-off-specular")
    return {name[:2]: rfa.build(SPECS / f"{name}.toml", tmp_path_factory.mktemp(name), jobs=1) for name in names}


def gain_dbi(build, ghz):
    return next(row["gain_dbi"] for row in build.summary["frequencies"] if row["ghz"] == ghz)


@pytest.mark.parametrize(("name", "expected_dbi"), [("p1", 28.75), ("p2", 28.89), ("p3", 27.72)])
def test_gain_with_real_cells(built, name, expected_dbi):
    assert built[name].passed
    assert gain_dbi(built[name], 10.0) == pytest.approx(expected_dbi, abs=0.05)
    assert list((built[name].folder / "fab").glob("*.gbr"))


def test_the_patches_lose_their_gain_at_the_top_of_the_band(built):
    assert 3 <= gain_dbi(built["p1"], 10.0) - gain_dbi(built["p1"], 11.5) <= 6


def test_the_drawn_cells_solved_afresh_have_their_required_phase(built):
    with (built["p2"].folder / "cells.csv").open() as file:
        rows = list(csv.DictReader(file))[::4]
    size_mm, theta_deg, phi_deg, required_deg = (
        np.array([float(row[key]) for row in rows]) for key in ("size_mm", "theta_deg", "phi_deg", "required_deg")
    )
    points = CellPoints.broadcast(size_mm[:, None], 10.0, np.radians(theta_deg), np.radians(phi_deg))
    error_deg = np.angle(
        solve(DESIGNS["ring-patch"], points)[:, 0, 0] / np.exp(1j * np.radians(required_deg)), deg=True
    )
    assert np.sqrt(np.mean(error_deg**2)) < 1
