"""A focused beam with each of the other features."""

import csv
import json

import numpy as np
import pytest
import tomlkit

import rfa
from rfa.analysis.focus.judging import FocusJudge
from rfa.analysis.periodic import field_of_cells
from rfa.analysis.tolerance.focus_trials import FocusTrialJudge
from rfa.analysis.verdicts import named_figures
from rfa.synthesis.target import Target

POINT_MM = [35.0, 10.0, 130.0]
IDEAL = {
    "format": 1,
    "name": "focus",
    "frequency": {"design_ghz": 10.0},
    "aperture": {"cells": [12, 12], "period_mm": 12.0},
    "element": {"family": "ideal"},
    "feed": {"q": 7.0, "position_mm": [-70.0, 0.0, 120.0]},
    "beam": {"kind": "focus", "point_mm": POINT_MM},
}
PATCHES = IDEAL | {
    "stack": [{"thickness_mm": 1.524, "permittivity": 3.38, "loss_tangent": 0.0025}],
    "element": {"family": "patch", "size_mm": [5.0, 10.0]},
}
WAVE = {"model": "plane-wave", "theta_deg": 20.0, "phi_deg": 180.0}
OF_THE_FAR_FIELD = {"gain_dbi", "min_gain_dbi", "rcs_dbsm", "directivity_dbi", "aperture_efficiency", "lobes"}


def design(spec, **overrides):
    return rfa.design(spec, overrides={key.replace("__", "."): value for key, value in overrides.items()}, jobs=1)


def spot(result):
    return result.summary["frequencies"][0]


def written(tmp_path, spec, name="focus.toml"):
    (tmp_path / name).write_text(tomlkit.dumps(spec), encoding="utf-8")
    return tmp_path / name


@pytest.mark.parametrize(
    "spec",
    [
        PATCHES,
        PATCHES | {"analysis": {"model": "whole-board"}},
        IDEAL | {"aperture": IDEAL["aperture"] | {"lattice": "triangular", "cells": [12, 14]}},
        IDEAL | {"analysis": {"radiation": "e-and-h"}},
        IDEAL
        | {"element": {"family": "ideal", "control": "rotation"}, "feed": IDEAL["feed"] | {"polarization": "lhcp"}},
    ],
    ids=["patches", "whole-board", "triangular", "e-and-h", "rotation"],
)
def test_each_board_focuses_nearly_as_ideal_cells_do(spec, tmp_path):
    result, ideal = design(spec), spot(design(IDEAL))
    assert result.passed
    assert spot(result)["focusing_gain_db"] == pytest.approx(ideal["focusing_gain_db"], abs=0.7)
    assert spot(result)["spot_width_mm"] == pytest.approx(ideal["spot_width_mm"], rel=0.1)
    assert not OF_THE_FAR_FIELD & set(spot(result))
    result.write(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Co-polar near field" in page
    assert "Directivity" not in page


@pytest.mark.parametrize("feed", [IDEAL["feed"] | {"loss_db": 2.0}, WAVE], ids=["feed", "wave"])
def test_the_file_the_summary_and_python_agree(feed, tmp_path):
    result = design(IDEAL | {"feed": feed, "beam": IDEAL["beam"] | {"plane_size_mm": [200.0, 100.0]}})
    result.write(tmp_path)
    rows = np.genfromtxt(tmp_path / "fields/near-field.csv", delimiter=",", names=True)
    assert (np.ptp(rows["x_mm"]), np.ptp(rows["y_mm"])) == (200, 100)
    middle = rows[len(rows) // 2]
    assert [middle["x_mm"], middle["y_mm"], middle["z_mm"]] == POINT_MM
    assert middle["co_db"] == pytest.approx(spot(result)["focusing_gain_db"], abs=0.05)
    field = result.near_field(rows["x_mm"], rows["y_mm"], POINT_MM[2])
    stored = np.column_stack([rows[f"e{axis}_re_v_per_m"] + 1j * rows[f"e{axis}_im_v_per_m"] for axis in "xyz"])
    assert np.abs(field.e_v_per_m - stored).max() < 1e-3 * np.abs(stored).max()
    assert rows["sz_w_per_m2"] == pytest.approx(field.power_density_w_per_m2[:, 2], abs=1e-3 * middle["sz_w_per_m2"])
    assert abs(spot(result)["budget"]["model_db"]) < 0.5
    assert result.cut().phi_deg == pytest.approx(np.degrees(np.arctan2(10, 35)), abs=5)


def test_dual_focuses_each_polarization_on_its_own_point(tmp_path):
    beam_y = {"kind": "focus", "point_mm": [20.0, -40.0, 150.0]}
    result = design(IDEAL | {"beam_y": beam_y}, feed__polarization="dual")
    assert spot(result)["spot_mm"] == pytest.approx(POINT_MM[:2], abs=4)
    assert result.summary["y_polarization"]["frequencies"][0]["spot_mm"] == pytest.approx([20, -40], abs=4)
    result.write(tmp_path)
    assert sorted(path.name for path in (tmp_path / "fields").iterdir()) == ["near-field-x.csv", "near-field-y.csv"]


def test_every_requirement_is_met_and_missed_by_its_own_figure():
    spec = IDEAL | {"aperture": {"cells": [18, 18], "period_mm": 12.0}}
    nominal = spot(design(spec))
    figures = {
        **{f"min_{key}": nominal[key] for key in ("focusing_gain_db", "field_v_per_m", "power_density_w_per_m2")},
        **{f"min_{key}": nominal[key] for key in ("spot_power_fraction", "spot_depth_mm")},
        **{f"max_{key}": nominal[key] for key in ("spot_offset_mm", "spot_depth_mm", "sidelobe_db", "cross_polar_db")},
        "max_spot_width_mm": max(nominal["spot_width_mm"]),
        "min_spot_width_mm": min(nominal["spot_width_mm"]),
    }
    for margin in (0.01, -0.01):
        require = {key: value - margin if key.startswith("min") else value + margin for key, value in figures.items()}
        verdicts = design(spec | {"require": require}).summary["requirements"]
        assert {each["key"]: each["met"] for each in verdicts} == dict.fromkeys(figures, margin > 0)


@pytest.mark.parametrize(
    ("tables", "code", "key"),
    [
        ({"beam": {"kind": "focus", "point_mm": [0.0, 0.0, 0.3]}}, "RFA986", "beam.point_mm"),
        ({"beam": {"kind": "focus", "point_mm": [900.0, 0.0, 100.0]}}, "RFA986", "beam.point_mm"),
        ({"beam": IDEAL["beam"] | {"plane_size_mm": 5e4}}, "RFA988", "beam.plane_size_mm"),
        ({"element": {"family": "ideal", "bits": 2}, "codebook": {"theta_deg": [9.0]}}, "RFA988", "codebook"),
        ({"require": {"min_gain_dbi": 20.0}}, "RFA988", "require.min_gain_dbi"),
        ({"require": {"max_beamwidth_deg": 5.0}}, "RFA988", "require.max_beamwidth_deg"),
        ({"require": {"min_rcs_dbsm": 5.0}, "feed": WAVE}, "RFA988", "require.min_rcs_dbsm"),
        (
            {"beam": {"kind": "pencil", "theta_deg": 0.0}, "require": {"max_spot_width_mm": 9.0}},
            "RFA988",
            "require.max_spot_width_mm",
        ),
        (
            {"beam_y": {"kind": "pencil", "theta_deg": 0.0}, "feed": IDEAL["feed"] | {"polarization": "dual"}},
            "RFA988",
            "beam_y.kind",
        ),
    ],
)
def test_refusals(tables, code, key):
    with pytest.raises(rfa.RfaError) as refusal:
        design(IDEAL | tables)
    assert [(each.code, each.key) for each in refusal.value.diagnostics if each.severity == "error"] == [(code, key)]


def test_a_distant_point_is_warned_of_and_has_the_pencil_beams_gain():
    far = design(IDEAL, beam__point_mm=[0.0, 0.0, 1e5])
    pencil = spot(design(IDEAL | {"beam": {"kind": "pencil", "theta_deg": 0.0}}))
    assert far.passed
    assert "RFA987" in [each.code for each in far.diagnostics]
    density = 10 ** (pencil["gain_dbi"] / 10) / (4 * np.pi * 100**2)
    assert spot(far)["power_density_w_per_m2"] == pytest.approx(density, rel=0.005)


def test_a_given_layout_is_judged_as_designed_and_the_gate_stops_a_scrambled_one():
    made = design(PATCHES)
    assert spot(rfa.analyse(PATCHES, made.layout, jobs=1)) == spot(made)
    scrambled = dict(made.layout, size_mm=np.random.default_rng(0).permutation(made.layout.size_mm))
    assert not rfa.analyse(PATCHES, scrambled, jobs=1).passed


def test_two_bit_cells_lose_what_their_steps_cost():
    loss_db = spot(design(IDEAL))["focusing_gain_db"] - spot(design(IDEAL, element__bits=2))["focusing_gain_db"]
    assert 0.5 < loss_db < -20 * np.log10(np.sinc(1 / 4))


def test_the_trials_follow_a_feed_that_is_really_moved():
    require = {"max_spot_offset_mm": 5.0, "min_yield": 0.99}
    made = design(PATCHES | {"tolerance": {"trials": 200, "feed_position_mm": 6.0}, "require": require})
    spreads = made.summary["tolerance"]["spreads"]
    moves = np.random.default_rng(1).uniform(-6, 6, (10, 3))
    aim_mm, place_mm = np.array(made.summary["feed"]["aim_mm"]), np.array(IDEAL["feed"]["position_mm"])
    feeds = [{"q": 7.0, "position_mm": list(place_mm + by), "aim_mm": list(aim_mm + by[:2])} for by in moves]
    moved = [spot(rfa.analyse(PATCHES | {"feed": feed}, made.layout, jobs=1)) for feed in feeds]
    assert spreads["spot_offset_mm"]["mean"] == pytest.approx(np.mean([at["spot_offset_mm"] for at in moved]), rel=0.25)
    gain_db = np.mean([at["focusing_gain_db"] for at in moved])
    assert made.summary["tolerance"]["mean_focusing_gain_db"] == pytest.approx(gain_db, abs=0.1)
    assert 0 < made.summary["tolerance"]["yield"] < 0.99
    assert not made.passed


def test_a_trial_has_the_figures_of_the_same_board_judged_in_full():
    (antenna,) = design(IDEAL)._antennas.values()
    channel, target = antenna.channels[0], Target("focus", point_mm=np.array(POINT_MM))

    def judge(reflected):
        return FocusJudge(field_of_cells("matched", channel, 0, reflected), channel, 0, target)

    nominal = judge(antenna.field(0, 0).on_cells)
    added_rad = np.random.default_rng(0).normal(0, 0.25, (4, len(channel.sites)))
    reflected = nominal.field.on_cells * np.exp(1j * added_rad)[..., None]
    trials = FocusTrialJudge(nominal, named_figures(nominal.figures())).figures(reflected, added_rad)
    exact = [named_figures(judge(each).figures()) for each in reflected]
    for name, error in (("min_focusing_gain_db", 0.02), ("sidelobe_db", 0.5), ("spot_offset_mm", 0.3)):
        assert trials[name] == pytest.approx([figures[name] for figures in exact], abs=error)


def test_optimising_over_a_band_raises_the_weakest_field():
    synthesis = {"optimize_ghz": [9.4, 10.0, 10.6], "optimize_evaluations": 300, "optimize_yield": True}
    tables = {"synthesis": synthesis, "fabrication": {"tolerance_mm": 0.02}, "tolerance": {"trials": 10}}
    summary = design(PATCHES | tables | {"require": {"max_cross_polar_db": -15.0}}).summary
    before, after = (min(row["focusing_gain_db"] for row in summary[key]) for key in ("unoptimised", "frequencies"))
    assert after > before + 0.05


@pytest.mark.slow
def test_the_whole_boards_optimiser_raises_the_field():
    summary = design(PATCHES | {"synthesis": {"optimize_model": "whole-board", "optimize_evaluations": 4}}).summary
    assert summary["frequencies"][0]["focusing_gain_db"] > summary["unoptimised"][0]["focusing_gain_db"] + 0.03


def test_cells_turned_under_a_linear_feed_lower_the_cross_polar_field():
    element = {"family": "dipole", "width_mm": 1.5, "size_mm": [5.0, 11.0]}
    spec = PATCHES | {
        "aperture": {"cells": [6, 6], "period_mm": 13.0},
        "beam": {"kind": "focus", "point_mm": [15, 25, 80]},
    }
    upright, turned = (spot(design(spec | {"element": element | more})) for more in ({}, {"control": "rotation"}))
    assert turned["cross_polar_db"] < upright["cross_polar_db"] - 1
    assert turned["focusing_gain_db"] > upright["focusing_gain_db"] - 0.5


def test_channels_focus_together_and_do_not_mix_with_far_beams(tmp_path):
    other = {"name": "b", "feed": IDEAL["feed"] | {"position_mm": [-70.0, 30.0, 120.0]}}
    spec = PATCHES | {"synthesis": {"optimize_evaluations": 200}}
    channels = [{"name": "a"}, other | {"beam": {"kind": "focus", "point_mm": [35.0, -20.0, 130.0]}}]
    result = design(spec | {"channels": channels})
    for each in result.summary["channels"]:
        assert each["frequencies"][0]["focusing_gain_db"] > spot(design(PATCHES))["focusing_gain_db"] - 0.7
    at_b = [np.linalg.norm(result.near_field(35, -20, 130, channel=name).e_v_per_m) for name in "ab"]
    assert at_b[1] > 2 * at_b[0]
    result.write(tmp_path)
    assert (tmp_path / "channel-b/fields/near-field.csv").exists()
    with pytest.raises(rfa.RfaError, match="cannot mix"):
        design(spec | {"channels": [{"name": "a"}, other | {"beam": {"kind": "pencil", "theta_deg": 20.0}}]})


def test_sweep_diff_and_baselines_use_the_spots_figures(run_rfa, tmp_path):
    path = written(tmp_path, IDEAL)
    assert run_rfa("sweep", path, "--vary", "feed.loss_db=0,1", "-o", "swept", "--jobs", 1).status == 0
    rows = list(csv.DictReader((tmp_path / "swept/sweep.csv").read_text(encoding="utf-8").splitlines()))
    assert "gain_dbi" not in rows[0]
    assert float(rows[0]["focusing_gain_db"]) - float(rows[1]["focusing_gain_db"]) == pytest.approx(1, abs=1e-3)

    lossy = IDEAL | {"feed": IDEAL["feed"] | {"loss_db": 1.0}}
    assert "focusing gain" in run_rfa("diff", path, written(tmp_path, lossy, "lossy.toml")).out
    assert run_rfa("check", path, "--update-baselines").status == 0
    stored = json.loads((tmp_path / "focus.toml.baseline.json").read_text(encoding="utf-8"))
    assert "focusing_gain_db" in json.dumps(stored)
    assert run_rfa("check", path).status == 0
    written(tmp_path, lossy)
    assert run_rfa("check", path).status == 1


def test_the_starter_builds_with_no_warning(tmp_path):
    (path,) = rfa.init(tmp_path, example="near-field-focus")
    result = rfa.design(path, jobs=1)
    assert result.passed
    assert not result.diagnostics
