"""The whole board through a build: its figures, its files, its refusals, and the baselines of other models."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import rfa
from rfa.analysis.equivalent_cells import equivalent_cells
from rfa.analysis.whole_board import channels, solution

BOARDS = Path(__file__).parents[1] / "reference" / "boards"
WHOLE = {"analysis.model": "whole-board"}


def decibels(field):
    return 20 * np.log10(np.abs(field))


@pytest.fixture(scope="module")
def steered():
    """The reference board on which the periodic models are furthest out."""
    return rfa.analyse(BOARDS / "steered-h" / "spec.json", overrides=WHOLE, jobs=1)


def test_a_reference_board_has_its_gain_and_its_cut(steered):
    assert steered.summary["frequencies"][0]["gain_dbi"] == pytest.approx(24.41, abs=0.1)
    reference = np.genfromtxt(BOARDS / "steered-h" / "cut.csv", delimiter=",", names=True)
    expected_dbi = reference["co_dbi"]
    strong = expected_dbi > expected_dbi.max() - 25
    co, _ = steered.pattern(reference["theta_deg"][strong], 90)
    np.testing.assert_allclose(decibels(co), expected_dbi[strong], atol=1.0)


def test_the_summary_gives_both_models_and_the_power_balance(steered):
    summary = steered.summary
    periodic = rfa.analyse(BOARDS / "steered-h" / "spec.json", jobs=1).summary
    assert (summary["analysis"]["model"], periodic["analysis"]["model"]) == ("whole-board", "periodic")
    assert summary["periodic"] == periodic["frequencies"]
    (balance,) = summary["power_balance"]
    assert (balance["caught"], balance["radiated"]) == pytest.approx((0.871, 0.848), abs=0.005)
    assert summary["frequencies"][0]["radiated_fraction"] == pytest.approx(balance["radiated"], abs=0.003)


def test_the_trials_start_from_the_whole_board_s_pattern(steered):
    (antenna,) = steered._antennas.values()
    whole, periodic = antenna.field(0, 0), antenna.solution.cells.field(0, antenna.channels[0], 0)
    theta_rad = np.radians(np.arange(-85, 86))
    wanted, before, after = (
        field.far_field(theta_rad, np.pi / 2)[0] for field in (whole, periodic, equivalent_cells(periodic, whole))
    )
    assert decibels(np.abs(before - wanted).max() / np.abs(wanted).max()) > -20
    assert decibels(np.abs(after - wanted).max() / np.abs(wanted).max()) < -30


def test_the_phase_of_the_far_field_is_referred_to_the_origin_on_a_lopsided_board(tiny_spec):
    spec = tiny_spec(patches=True)
    board = rfa.design(spec, jobs=1).layout
    half = {name: values[(board.x_mm > -20) & (board.y_mm < 20)] for name, values in board.items()}
    periodic, whole = (rfa.analyse(spec, half, overrides=each, jobs=1).pattern(12, 0).co for each in ({}, WHOLE))
    assert abs(np.angle(whole / periodic, deg=True)) < 15


def test_requirements_files_and_report_are_the_whole_board_s(tiny_spec, run_rfa, tmp_path):
    extra = '[analysis]\nmodel = "whole-board"\n[output]\nfar_field = ["csv"]\n[fabrication]\ntolerance_mm = 0.05\n'
    spec = tiny_spec(extra + "[tolerance]\ntrials = 20\n", patches=True)
    changes = ["--set", "feed.polarization=dual", "--set", "frequency.band_ghz=[9.5,10]", "--set", "frequency.points=2"]
    outcome = run_rfa("build", spec, "-o", "out", "-j", 2, *changes)
    assert outcome.status == 0
    assert "solving 48 cells whole at 2 frequencies will take" in outcome.err
    assert "whole board" in outcome.out
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    report = (tmp_path / "out/report.html").read_text("utf-8")
    assert all(words in report for words in ("Where the periodic model is wrong", "periodic model", "Power balance"))
    assert "Unlike neighbours" not in report

    both = (summary, summary["y_polarization"])
    whole_dbi, periodic_dbi = (min(each[key][1]["gain_dbi"] for each in both) for key in ("frequencies", "periodic"))
    assert summary["tolerance"]["spreads"]["min_gain_dbi"]["nominal"] == whole_dbi
    between = ["--set", f"require.min_gain_dbi={(whole_dbi + periodic_dbi) / 2}"]
    verdict = run_rfa("build", spec, "-o", "judged", "-j", 1, "--until", "check", *changes, *between)
    assert verdict.status == int(whole_dbi < periodic_dbi)

    far_field = np.loadtxt(tmp_path / "out/fields/far-field-x.csv", delimiter=",", skiprows=1)
    (toward_beam,) = far_field[(far_field[:, :3] == [10, 12, 0]).all(axis=1)]
    assert toward_beam[3] == pytest.approx(summary["frequencies"][1]["gain_dbi"], abs=1e-3)

    assert run_rfa("build", spec, "-o", "alone", "-j", 1, "--no-cache", *changes).status == 0
    assert (tmp_path / "alone/summary.json").read_bytes() == (tmp_path / "out/summary.json").read_bytes()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"element": {"family": "ideal"}, "stack": None}, "no copper"),
        ({"element.table.file": "tiny.toml"}, "element.table"),
    ],
)
def test_what_cannot_be_solved_whole_is_refused_by_name(tiny_spec, changes, words):
    with pytest.raises(rfa.RfaError) as raised:
        rfa.load_spec(tiny_spec(patches=True), overrides=WHOLE | changes)
    (found,) = [each for each in raised.value.diagnostics if each.severity == "error"]
    assert (found.code, found.key) == ("RFA800", "analysis.model")
    assert words in found.message


@pytest.mark.slow
def test_a_custom_shape_is_solved_whole_if_it_is_rectilinear_and_else_refused_before_it_is_designed(tiny_spec):
    def custom(points_mm):
        return {"element": {"family": "custom", "polygons": [{"points_mm": points_mm}], "size_mm": [7.0, 7.2]}}

    with pytest.raises(rfa.RfaError, match="custom element cannot be solved whole"):
        rfa.design(tiny_spec(patches=True), overrides=WHOLE | custom([[-4, -4], [4, -4], [0, 4]]), jobs=1)
    notched = custom([[-4, -4], [4, -4], [4, 2], [2, 2], [2, 4], [-4, 4]])
    result = rfa.design(tiny_spec(patches=True), overrides=WHOLE | notched, jobs=1)
    (power,) = result.summary["power_balance"]
    assert 0.7 * power["caught"] < power["radiated"] < 1.1 * power["caught"]


def test_an_unconverged_solve_is_no_result(tiny_spec, monkeypatch, tmp_path):
    monkeypatch.setattr(channels, "solve", lambda *given, **named: solution.solve(*given, most_steps=2, **named))
    with pytest.raises(rfa.RfaError, match="RFA801"):
        rfa.build(tiny_spec(patches=True), tmp_path / "out", overrides=WHOLE | {"beam.theta_deg": 13.0}, jobs=1)
    assert not (tmp_path / "out").exists()


def test_optimising_on_the_whole_board_implies_judging_on_it(tiny_spec):
    optimised = {"synthesis.optimize_model": "whole-board"}
    assert rfa.load_spec(tiny_spec(patches=True), overrides=optimised).analysis.model == "whole-board"
    with pytest.raises(rfa.RfaError, match="RFA803"):
        rfa.load_spec(tiny_spec(patches=True), overrides=optimised | {"analysis.model": "periodic"})


def test_a_baseline_of_the_first_release_is_held_under_its_model(tmp_path):
    for name in ("spec.toml", "spec.toml.baseline.json"):
        shutil.copy(Path(__file__).parents[1] / "repository/stored" / name, tmp_path)
    path = tmp_path / "spec.toml.baseline.json"
    baseline = json.loads(path.read_text())
    baseline["tolerances"]["gain_dbi"] = 0.001
    path.write_text(json.dumps(baseline))

    (held,) = rfa.check(tmp_path, jobs=1)
    assert held.status == "passed"
    assert "RFA713" not in [found.code for found in held.diagnostics]
    assert abs(held.summary["frequencies"][0]["gain_dbi"] - baseline["figures"][0]["value"]) > 0.01
    (note,) = [found for found in held.diagnostics if found.code == "RFA804"]
    assert 'radiation = "e-field"' in note.message
    assert "--update-baselines" in note.hint

    baseline["figures"][0]["value"] += 0.01
    path.write_text(json.dumps(baseline))
    assert rfa.check(tmp_path, jobs=1)[0].status == "failed"

    rfa.check(tmp_path, baselines="update", jobs=1)
    assert json.loads(path.read_text())["analysis"] == {"model": "periodic", "radiation": "matched"}
    assert "RFA804" not in [found.code for found in rfa.check(tmp_path, jobs=1)[0].diagnostics]
