"""`rfa export` as its users meet it: folders, exit statuses, sweeps, and what it refuses."""

import re
import runpy
import shlex
from pathlib import Path

import numpy as np
import pytest
from export.mock_hfss import run_script
from export.models import spec_of

import rfa
from rfa.base.diagnostics import RfaError

STATED = {"family": "patch", "size_mm": 8.0, "states": [{"phase_deg": 0.0}, {"phase_deg": 180.0}]}


def test_the_manual_s_commands_run(run_rfa, tiny_spec, tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "export.md").read_text("utf-8")
    tiny_spec(patches=True, name="antenna.toml")
    for command in re.findall(r"^rfa (export .*?)(?: +#.*)?$", page, re.MULTILINE):
        outcome = run_rfa(*shlex.split(command), "-j", 1)
        assert outcome.status == 0 and outcome.out.startswith("wrote "), command
    assert {"tiny-step", "tiny-hfss-cell", "tiny-kicad"} <= {path.name for path in (tmp_path / "build").iterdir()}


def test_a_design_from_exported_tep_files_is_the_same_board(tiny_spec, tmp_path):
    spec = tiny_spec(patches=True)
    exported = rfa.export(spec, "tep", tmp_path / "cells", jobs=1)
    own = rfa.design(spec, jobs=1)
    again = rfa.analyse(spec, own.layout, overrides={"element.table.file": "cells"}, jobs=1)
    assert exported.passed and len(exported.files) > 12
    assert not [found for found in again.diagnostics if found.key.startswith("element.table")]
    gains_dbi = [each.summary["frequencies"][0]["gain_dbi"] for each in (own, again)]
    assert gains_dbi[1] == pytest.approx(gains_dbi[0], abs=0.02)


def test_a_failed_design_loses_what_could_be_made_and_keeps_its_model(run_rfa, tiny_spec, tmp_path):
    spec, failing = tiny_spec(patches=True), ("--set", "require.min_gain_dbi=40")
    for to in ("step", "kicad", "cst"):
        assert run_rfa("export", spec, "--to", to, "-o", "out", "-j", 1).status == 0
        outcome = run_rfa("export", spec, "--to", to, "-o", "out", "-j", 1, *failing)
        assert outcome.status == 1 and "the design fails" in outcome.out and "gain" in outcome.err
    assert sorted(path.name for path in (tmp_path / "out").glob("[!.]*")) == ["cst_antenna.bas", "feed_1.ffs"]
    assert run_rfa("export", spec, "--to", "step", "--cell", "--size-mm", 7, *failing).status == 0


def test_a_board_that_the_user_has_added_to_is_kept(tiny_spec, tmp_path):
    spec = tiny_spec(patches=True)
    board = rfa.export(spec, "kicad", tmp_path / "out", jobs=1).files[0]
    first = board.read_bytes()
    board.write_bytes(first + b"mine")
    rfa.export(spec, "kicad", tmp_path / "out", jobs=1)
    assert board.read_bytes() == first
    assert [path.read_bytes() for path in (tmp_path / "out" / "edited").iterdir()] == [first + b"mine"]


@pytest.mark.slow
def test_a_given_layout_and_every_channel_reach_the_model(tmp_path):
    feed = spec_of("patches")["feed"]
    channels = [
        {"name": "up"},
        {"name": 'do"wn', "feed": feed | {"position_mm": [25.0, 0.0, 60.0], "polarization": "y"}},
    ]
    x_mm, y_mm = (values.ravel() for values in np.meshgrid([-12.0, 0.0, 12.0], [-6.0, 6.0]))
    layout = {"x_mm": x_mm, "y_mm": y_mm, "size_mm": np.linspace(6.0, 8.5, 6)}
    app, names = run_script(
        rfa.export(spec_of("patches", channels=channels), "hfss", tmp_path, layout=layout, jobs=1).files[0]
    )
    assert [source["name"] for source in names["SOURCES"]] == ["up, x polarization", 'do"wn, y polarization']
    assert [design.systems["feed"].origin[0] for design in app.designs.values()] == [-20, 25]
    assert app.design.bodies["L1_1"].area.bounds == (-15, -9, -9, -3)


def test_the_default_sweep_follows_the_design_and_the_cell_s_symmetry(tiny_spec, tmp_path):
    names = runpy.run_path(str(rfa.export(tiny_spec(patches=True), "hfss", tmp_path, cell=True, jobs=1).files[0]))
    sizes_mm = [shape["values"][0] for shape in names["SHAPES"]]
    phase_deg = np.angle(rfa.solve_cell(tiny_spec(patches=True), sizes_mm).reflection[:, 0, 0], deg=True)
    assert (sizes_mm[0], sizes_mm[-1]) == (5, 10)
    assert np.abs(np.diff(np.unwrap(phase_deg, period=360))).max() < 41
    assert max(names["INCIDENCES"]) == (40, 45) and names["INCIDENCES"][:2] == [(0, 0), (13.333, 0)]


@pytest.mark.slow
def test_the_states_of_loaded_copper_come_back_as_a_table_of_states(tmp_path):
    spec = spec_of("diodes")
    angles = {"theta_deg": [0.0, 30.0], "phi_deg": [0.0, 90.0]}
    files = rfa.export(spec, "tep", tmp_path, jobs=1, **angles).files
    assert [path.name for path in files] == ["state_0.tep", "state_1.tep"]
    wave = {"feed": {"model": "plane-wave", "theta_deg": 30.0, "phi_deg": 180.0}}
    table = {"element": {"family": "ideal", "table": {"file": str(tmp_path)}}}
    own, again = (rfa.design(spec | wave | change, jobs=1).summary for change in ({}, table))
    assert again["frequencies"][0]["rcs_dbsm"] == pytest.approx(own["frequencies"][0]["rcs_dbsm"], abs=0.05)


@pytest.mark.parametrize(
    ("kind", "changes", "options", "code"),
    [
        ("patches", {}, {"to": "feko"}, "RFA850"),
        ("patches", {}, {"to": "hfss", "size_mm": [7.0]}, "RFA850"),
        ("patches", {}, {"to": "step", "cell": True, "ghz": [9.0]}, "RFA850"),
        ("patches", {}, {"to": "tep", "layout": "cells.csv"}, "RFA850"),
        ("patches", {}, {"to": "tep", "theta_deg": []}, "RFA850"),
        ("patches", {"element": {"family": "ideal"}}, {"to": "step"}, "RFA851"),
        ("patches", {"element": {"family": "ideal"}}, {"to": "tep"}, "RFA851"),
        ("patches", {"element": STATED}, {"to": "cst"}, "RFA852"),
        ("diodes", {}, {"to": "openems"}, "RFA853"),
        ("patches", {}, {"to": "openems", "cell": True, "size_mm": [7.0], "theta_deg": [20.0]}, "RFA853"),
        ("patches", {}, {"to": "openems", "cell": True, "size_mm": [7.0], "rotation_deg": [20.0]}, "RFA853"),
        ("patches", {}, {"to": "tep", "size_mm": [7.0], "theta_deg": [0.0, 10.0, 30.0]}, "RFA677"),
        ("patches", {}, {"to": "hfss", "cell": True, "size_mm": [13.0]}, "RFA2"),
        ("patches", {}, {"to": "cst", "cell": True, "theta_deg": [95.0]}, "RFA"),
    ],
)
def test_what_makes_no_sense_is_refused_by_name_and_writes_nothing(kind, changes, options, code, tmp_path):
    with pytest.raises(RfaError) as raised:
        rfa.export(spec_of(kind, **changes), output=tmp_path / "out", jobs=1, **options)
    assert raised.value.diagnostics[0].code.startswith(code)
    assert not (tmp_path / "out").exists()


def test_one_number_will_do_for_a_sweep_and_text_is_refused(tiny_spec, tmp_path):
    spec = tiny_spec(patches=True)
    assert len(rfa.export(spec, "step", tmp_path / "cell", cell=True, size_mm=7, jobs=1).files) == 1
    assert rfa.solve_cell(spec, 7, ghz=10, theta_deg=20, jobs=1).theta_deg.tolist() == [20]
    for job in (rfa.solve_cell, rfa.curves, lambda spec, ghz: rfa.export(spec, "tep", ghz=ghz)):
        with pytest.raises(rfa.RfaError, match="ghz takes numbers"):
            job(spec, ghz="10,11")
