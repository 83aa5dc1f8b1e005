"""Rotation with the other features, and the specs that it refuses."""

import numpy as np
import pytest
from files import pattern_writers
from turned_designs import BARS, GHZ, IDEAL, at_design, codes, designed, turned_spec

import rfa

pytestmark = pytest.mark.slow

FIXED = BARS | {"size_mm": 4.73}
RECTANGLES = {"family": "rectangle", "control": "rotation"}
TURNED_IDEAL = IDEAL | {"control": "rotation"}
BAND = {"design_ghz": GHZ, "band_ghz": [19.5, 20.5], "points": 3}


@pytest.mark.parametrize(("hand", "sign"), [("rhcp", 1), ("lhcp", -1)])
def test_ideal_plates_turn_by_half_their_phase_and_lose_nothing(hand, sign, tmp_path):
    result = designed(TURNED_IDEAL, polarization=hand)
    result.write(tmp_path)
    cells = np.genfromtxt(tmp_path / "cells.csv", delimiter=",", names=True)
    apart = np.exp(1j * np.radians(2 * sign * cells["rotation_deg"] - cells["required_deg"]))
    assert np.abs(np.angle(apart, deg=True)).max() < 1.5  # an oblique ray sees the axes a little askew
    shifters = designed(IDEAL, polarization=hand)
    assert at_design(result)["gain_dbi"] == pytest.approx(at_design(shifters)["gain_dbi"], abs=0.03)
    assert result.summary["feed"]["polarization"] == hand != shifters.summary["feed"]["polarization"]


def test_each_size_is_corrected_unless_the_spec_gives_one():
    found, fixed = designed(), designed(FIXED)
    assert np.ptp(found.layout.size_mm) > 0.05 and set(fixed.layout.size_mm) == {4.73}
    assert at_design(found)["specular_lobe"]["unconverted_db"] < at_design(fixed)["specular_lobe"]["unconverted_db"] - 3
    assert found.summary["phase_error_rms_deg"] < 0.05 and fixed.summary["phase_error_rms_deg"] < 0.05


def test_the_unconverted_wave_is_the_feeds_mirror_image():
    """A plate far from half a wave is a mirror, and a mirror's gain is the feed's own: 2 (2q + 1)."""
    result = designed(BARS | {"size_mm": 2.0}, cells=24, feed=turned_spec(cells=12)["feed"])
    assert at_design(result)["specular_lobe"]["gain_dbi"] == pytest.approx(10 * np.log10(26), abs=1.0)
    assert not result.passed and {"RFA584", "RFA964"} <= set(codes(result))


def test_a_dimension_that_is_found_is_the_same_for_the_cell_and_a_given_layout():
    spec = turned_spec(BARS | {"size_mm": 4.7, "free": {"width_mm": [0.4, 2.0]}})
    result = rfa.design(spec, jobs=1)
    width_mm = result.summary["element"]["found_dimensions"]["width_mm"]
    assert set(result.layout["width_mm"]) == {width_mm}
    (cell,) = rfa.solve_cell(spec, [4.7], jobs=1).reflection
    assert abs(np.angle(-cell[0, 0] / cell[1, 1], deg=True)) < 10
    assert at_design(rfa.analyse(spec, result.layout, jobs=1)) == at_design(result)


def test_a_given_layout_is_turned_and_needs_no_size_that_the_spec_gives(tmp_path):
    spec = turned_spec(FIXED)
    result = rfa.design(spec, jobs=1)
    angles = {name: result.layout[name] for name in ("x_mm", "y_mm", "rotation_deg")}
    assert at_design(rfa.analyse(spec, angles, jobs=1)) == at_design(result)
    mirrored = rfa.analyse(spec, angles | {"rotation_deg": -angles["rotation_deg"]}, jobs=1)
    assert at_design(mirrored)["gain_dbi"] < at_design(result)["gain_dbi"] - 10

    result.write(tmp_path / "a")
    rfa.analyse(spec, angles | {"rotation_deg": angles["rotation_deg"] + 2}, jobs=1).write(tmp_path / "b")
    cells = rfa.diff(tmp_path / "a", tmp_path / "b").cells
    assert (cells.moved, cells.largest_rotation_change_deg) == (100, pytest.approx(2))
    report = (tmp_path / "a" / "report.html").read_text()
    assert "RHCP feed, RHCP beam" in report and "Specular lobe" in report


def test_rectangles_on_a_triangular_lattice_keep_their_gap_at_any_angles():
    aperture = {"cells": [8, 8], "period_mm": 6.5, "lattice": "triangular"}
    result = designed(RECTANGLES, cells=8, aperture=aperture, fabrication={"min_feature_mm": 0.8})
    assert np.hypot(result.layout.size_mm, result.layout.size_y_mm).max() <= 6.5 - 0.8 + 1e-6
    assert result.passed and at_design(result)["axial_ratio_db"] < 1


@pytest.mark.parametrize(("drive", "is_mirrored"), [((1, -1j), False), ((1, 1j), True)])
def test_a_tabulated_feed_must_have_the_beams_own_hand(drive, is_mirrored, tmp_path):
    horn = pattern_writers.horn(drive=np.array(drive) / np.sqrt(2))
    path = tmp_path / "horn.ffd"
    path.write_text(pattern_writers.ffd(horn, np.arange(0, 181, 5), np.arange(0, 361, 30), ghz=(GHZ,)))
    feed = {"model": "file", "file": str(path), "position_mm": [-21.0, 0.0, 70.0], "polarization": "rhcp"}
    result = designed(TURNED_IDEAL, feed=feed)
    assert any("mirror image" in finding.message for finding in result.diagnostics) == is_mirrored
    assert at_design(result)["gain_dbi"] == pytest.approx(at_design(designed(IDEAL))["gain_dbi"], abs=0.1)


def test_an_etching_error_moves_a_board_of_one_size():
    result = designed(FIXED, fabrication={"tolerance_mm": 0.1}, tolerance={"trials": 100})
    assert 0.02 < at_design(result)["gain_dbi"] - result.summary["tolerance"]["mean_gain_dbi"] < 1


def test_a_shaped_beam_is_met_and_its_rotations_optimised_over_the_band():
    beam = {"kind": "pencil", "theta_deg": 18.0, "phi_deg": 0.0, "sidelobe_db": -24.0}
    synthesis = {"optimize_ghz": [19.5, 20.0, 20.5], "optimize_evaluations": 600, "evaluations": 600}
    summary = designed(FIXED, cells=14, frequency=BAND, beam=beam, synthesis=synthesis).summary
    before, after = (sum(row["mask"]["error_db2"] for row in summary[key]) for key in ("unoptimised", "frequencies"))
    assert after < before / 2


def test_a_linear_beam_keeps_its_gain_and_loses_its_cross_polar_field():
    """The whole board judges, as the angles were chosen to null the periodic model's cross-polar field."""
    bars = BARS | {"size_mm": [4.0, 5.4]}
    keys = {"cells": 8, "polarization": "x", "toward_deg": (30.0, 50.0), "analysis": {"model": "whole-board"}}
    upright, turned = (designed(bars | {"control": control}, **keys) for control in ("size", "rotation"))
    assert at_design(turned)["cross_polar_db"] < at_design(upright)["cross_polar_db"] - 6
    assert at_design(turned)["gain_dbi"] == pytest.approx(at_design(upright)["gain_dbi"], abs=0.1)
    assert 0.5 < np.abs(turned.layout.rotation_deg).max() <= 15
    assert "RFA967" in codes(turned)


@pytest.mark.parametrize(
    ("spec", "code", "key"),
    [
        (turned_spec({"family": "patch", "control": "rotation"}), "RFA960", "element.control"),
        (turned_spec({"family": "cross", "width_mm": 1.0, "control": "rotation"}), "RFA960", "element.control"),
        (turned_spec(BARS | {"size_mm": [1.0, 2.5]}), "RFA963", "element.size_mm"),
        (turned_spec(RECTANGLES | {"size_mm": 6.0, "size_y_mm": 4.0}), "RFA962", "element.size_mm"),
        (turned_spec(FIXED, polarization="x"), "RFA961", "element.size_mm"),
        (turned_spec(TURNED_IDEAL, polarization="x"), "RFA961", "element.control"),
        (turned_spec(BARS | {"true_time_delay": True}), "RFA961", "element.true_time_delay"),
        (turned_spec(BARS | {"free": {"width_mm": [0.5, 1.0]}}, polarization="y"), "RFA961", "element.free"),
        (turned_spec(BARS | {"table": {"file": __file__}}), "RFA961", "element.control"),
        (turned_spec(synthesis={"optimize_model": "whole-board"}), "RFA961", "synthesis.optimize_model"),
    ],
)
def test_what_cannot_work_is_refused_by_name(spec, code, key):
    with pytest.raises(rfa.RfaError) as caught:
        rfa.design(spec, jobs=1)
    assert (code, key) in [(finding.code, finding.key) for finding in caught.value.diagnostics]


def test_one_size_needs_rotation():
    with pytest.raises(rfa.RfaError, match="must be a range"):
        rfa.load_spec(turned_spec({"family": "patch", "size_mm": 4.0}))


def test_a_table_of_turned_copper_is_not_taken_for_upright(tmp_path):
    bars = BARS | {"control": "size"}
    sizes_mm = np.linspace(3.5, 5.5, 9).tolist()
    table = rfa.solve_cell(turned_spec(bars, polarization="x"), sizes_mm, rotation_deg=[40], jobs=1)
    (tmp_path / "table.csv").write_text(table.to_csv())
    with pytest.raises(rfa.RfaError, match="turned by 40 degrees"):
        designed(bars | {"table": {"file": str(tmp_path / "table.csv")}}, polarization="x")


def test_the_splits_of_two_rings_can_be_sought_though_the_spec_states_neither():
    element = rfa.load_spec(turned_spec({"family": "split-ring", "count": 2, "control": "rotation"})).element
    assert element.with_dimensions({"split1_deg": 20.0, "split2_deg": 50.0}).split_deg == (20.0, 50.0)
