"""Boards with free dimensions. The main one is a strip across the 300 mm of the example, so it has all its delays."""

import csv
import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from conftest import TINY_SPEC

import rfa

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
BEST_FIXED_RATIOS = [1.0, 0.7, 0.5]  # see benchmarks/free_band.py
PLUGIN = """
from dataclasses import dataclass
import rfa

@dataclass(frozen=True)
class Oblong(rfa.Family):
    aspect: float

    def __post_init__(self):
        if self.aspect <= 0:
            raise ValueError("aspect must be positive")

    def shape(self, size_mm):
        return (rfa.Trace(rfa.Box(size_mm[0], self.aspect * size_mm[0])),)
"""


def strip(**element):
    spec = tomllib.loads((ROOT / "specs" / "three-dimensions.toml").read_text())
    spec["aperture"] = {"cells": [29, 2], "period_mm": 10.5}
    spec["frequency"]["points"] = 4
    spec["feed"]["q"] = 3.0  # so that the ends count as much as the rim of a disc, which has far more cells
    spec["beam"]["theta_deg"] = 28.0  # and so that their delays are as far from the brightest cell's
    spec["element"] |= element
    return spec


def width_ghz(result):
    return result.summary["bandwidths"][0]["width_ghz"]


def gains_dbi(result):
    return [figures["gain_dbi"] for figures in result.summary["frequencies"]]


@pytest.fixture(scope="module")
def board():
    return rfa.design(strip(), jobs=1)


def test_three_dimensions_widen_the_band_by_a_third(board):
    fixed = rfa.design(strip(free={}, ratios=BEST_FIXED_RATIOS), jobs=1)
    assert width_ghz(board) > 4 / 3 * width_ghz(fixed)
    assert gains_dbi(board)[1] > gains_dbi(fixed)[1] - 0.2  # and not by giving up the design frequency


def test_each_cell_has_the_phase_of_a_fixed_family_with_its_dimensions(board, tmp_path):
    board.write(tmp_path)
    with (tmp_path / "cells.csv").open() as file:
        rows = [{name: float(text) for name, text in row.items()} for row in csv.DictReader(file)]
    for row in rows[::7]:
        spec = strip(free={}, ratios=[1.0, row["ratios2"], row["ratios3"]], size_mm=[3.0, 4.0])
        angles = {"theta_deg": [row["theta_deg"]], "phi_deg": [row["phi_deg"]]}
        solved = rfa.solve_cell(spec, [row["size_mm"]], **angles, jobs=1).reflection[0, 0, 0]
        assert abs(np.angle(solved * np.exp(-1j * np.radians(row["achieved_deg"])), deg=True)) < 0.01
        assert row["patch2_mm"] == pytest.approx(row["ratios2"] * row["size_mm"], abs=1e-5)
    report = (tmp_path / "report.html").read_text()
    assert "Ratios 3" in report and "Shapes solved for the surrogate" in report


def test_the_cells_keep_their_bounds_and_the_rules_and_the_error_is_stated(board):
    element = board.summary["element"]
    for name, (low, high) in strip()["element"]["free"].items():
        assert low <= board.layout[name].min() < board.layout[name].max() <= high
        assert element["free"][name]["bounds"] == [low, high]
    assert board.passed and not any(rule["violations"] for rule in board.summary["fabrication"]["clearances"])
    assert 0 < element["surrogate"]["error_deg"]["median"] < 1


def test_the_layout_reads_back_and_a_changed_dimension_shows(board, tmp_path):
    assert gains_dbi(rfa.analyse(strip(), board.layout, jobs=1)) == pytest.approx(gains_dbi(board), abs=1e-6)
    changed = dict(board.layout, ratios3=np.where(board.layout.x_mm == 0, 0.25, board.layout.ratios3))
    board.write(tmp_path / "old")
    rfa.analyse(strip(), changed, jobs=1).write(tmp_path / "new")
    assert rfa.diff(tmp_path / "old", tmp_path / "new").cells.moved == 2
    with pytest.raises(rfa.RfaError, match="ratios3"):
        rfa.analyse(strip(), {name: values for name, values in board.layout.items() if name != "ratios3"})


def test_a_mask_is_held_over_the_band_better_than_by_the_size_alone():
    spec = tomllib.loads(TINY_SPEC)
    spec["frequency"] |= {"band_ghz": [9.5, 10.5], "points": 3}
    spec["aperture"]["cells"] = [12, 6]
    spec["stack"] = [{"thickness_mm": 3.0, "permittivity": 2.2}]
    spec["element"] = {"family": "dipole", "size_mm": [4.0, 11.6], "free": {"width_mm": [1.0, 10.0]}}
    spec["beam"]["sidelobe_db"] = -20.0
    summary = rfa.design(spec, jobs=1).summary
    drawn, before = (max(at["mask"]["worst_db"] for at in summary[key]) for key in ("frequencies", "unoptimised"))
    assert drawn < before / 2


def test_a_plug_in_forms_two_beams_through_a_free_field_on_two_workers(tmp_path):
    info = tmp_path / "oblong-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: oblong\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[rfa.families]\noblong = oblong:Oblong\n")
    (tmp_path / "oblong.py").write_text(PLUGIN)
    spec = tomllib.loads(TINY_SPEC)
    spec["stack"] = [{"thickness_mm": 1.524, "permittivity": 3.38}]
    spec["element"] = {"family": "oblong", "size_mm": [5.0, 10.0], "aspect": 1.0, "free": {"aspect": [0.5, 2.0]}}
    spec["feed"]["polarization"] = "dual"
    spec["beam_y"] = {"theta_deg": 20.0, "phi_deg": 90.0}
    (tmp_path / "spec.json").write_text(json.dumps(spec))
    command = [sys.executable, "-m", "rfa", "build", "spec.json", "-o", "out", "-j", "2"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    for channel in (summary, summary["y_polarization"]):
        assert channel["frequencies"][0]["pointing_error_deg"] < 3  # of a beam 20 degrees wide


def test_the_whole_board_judges_the_design_and_its_nominal_start():
    spec = tomllib.loads(TINY_SPEC) | {"analysis": {"model": "whole-board"}}
    spec["aperture"]["cells"] = [4, 4]
    spec["stack"] = [{"thickness_mm": 3.0, "permittivity": 2.2}]
    spec["element"] = {"family": "dipole", "size_mm": [6.0, 10.5], "free": {"width_mm": [3.0, 6.0]}}
    summary = rfa.design(spec, jobs=1).summary
    whole, nominal = (summary[key][0]["gain_dbi"] for key in ("frequencies", "unoptimised"))
    assert whole == pytest.approx(nominal, abs=0.5)  # at one frequency both have the same phases
    assert summary["power_balance"] and whole != summary["periodic"][0]["gain_dbi"]
