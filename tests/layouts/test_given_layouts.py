"""A board that exists: its table, its mistakes, and what it does when something else changes."""

import csv
import json

import numpy as np
import pytest
from files import table_writers

import rfa

IN_PROCESS = {"jobs": 1}


def columns_of(path):
    with path.open() as stream:
        rows = list(csv.DictReader(stream))
    return {name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0]}


def gain_dbi(result):
    return result.summary["frequencies"][0]["gain_dbi"]


def write_rows(path, rows, header="x_mm,y_mm,size_mm"):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return path


def grid_rows(size_mm=7.0):
    return [[x, y, size_mm] for x in range(-42, 43, 12) for y in range(-30, 31, 12)]


@pytest.mark.parametrize(
    ("patches", "changes"),
    [
        (True, []),
        (False, []),
        (False, ["--set", "feed.polarization=dual", "--set", "beam_y={theta_deg=30,phi_deg=90}"]),
        (True, ["--set", "element.family=rectangle", "--set", "feed.polarization=dual"]),
    ],
    ids=["patch", "ideal", "ideal with two beams", "rectangle"],
)
def test_a_build_s_own_cells_give_its_figures_and_its_copper(tiny_spec, run_rfa, tmp_path, patches, changes):
    spec = tiny_spec(patches=patches)
    assert run_rfa("build", spec, "-o", "made", "-j", 1, *changes).status == 0
    assert run_rfa("analyse", spec, "--layout", "made/cells.csv", "-o", "again", "-j", 1, *changes).status == 0
    made, again = (json.loads((tmp_path / name / "summary.json").read_text()) for name in ("made", "again"))
    for first, second in ((made, again), (made.get("y_polarization", made), again.get("y_polarization", again))):
        for key in ("gain_dbi", "sidelobe_db"):
            assert second["frequencies"][0][key] == pytest.approx(first["frequencies"][0][key], abs=1e-4)
    assert "synthesis" not in again
    copper = sorted((tmp_path / "made").glob("fab/*.gbr"))
    assert bool(copper) == patches
    assert all(path.read_bytes() == (tmp_path / "again/fab" / path.name).read_bytes() for path in copper)


def test_a_feed_moved_sideways_turns_the_beam_by_the_beam_deviation_factor(tiny_spec):
    """To first order the phase tilts by k d sin(psi), of which the lit aperture's best plane turns the beam (Ruze)."""
    focal_mm, moved_mm, q = 300.0, 15.0, 8.0
    centred = {"aperture.cells": [31, 31], "aperture.shape": "ellipse", "beam.theta_deg": 0.0, "feed.q": q}
    centred |= {"feed.position_mm": [0.0, 0.0, focal_mm], "feed.aim_mm": [0.0, 0.0]}
    board = rfa.design(tiny_spec(), overrides=centred, **IN_PROCESS)
    moved = rfa.analyse(tiny_spec(), board.layout, overrides=centred | {"feed.position_mm.0": moved_mm}, **IN_PROCESS)

    radius_mm = np.linspace(0, 31 * 6, 2001)
    cosine = focal_mm / np.hypot(radius_mm, focal_mm)
    weight = cosine ** (q + 1) * radius_mm**3
    deviation_factor = (weight * cosine).sum() / weight.sum()
    figures = moved.summary["frequencies"][0]
    assert 0.85 < deviation_factor < 0.95
    assert abs(figures["peak_phi_deg"]) == pytest.approx(180, abs=0.1)
    assert figures["peak_theta_deg"] == pytest.approx(deviation_factor * np.degrees(moved_mm / focal_mm), rel=0.015)
    np.testing.assert_array_equal(moved.layout["achieved_deg"], board.layout["achieved_deg"])


def test_with_no_beam_the_figures_are_the_peak_s(tiny_spec, tmp_path):
    errors = {"fabrication.tolerance_mm": 0.05, "tolerance.trials": 10}
    board = rfa.design(tiny_spec(patches=True), overrides=errors, **IN_PROCESS)
    blind = rfa.analyse(tiny_spec(patches=True), board.layout, overrides=errors | {"beam": None}, **IN_PROCESS)
    stated, found = board.summary["frequencies"][0], blind.summary["frequencies"][0]
    assert found["gain_dbi"] == pytest.approx(stated["peak_gain_dbi"], abs=1e-5)
    assert found["sidelobe_db"] == pytest.approx(stated["sidelobe_db"], abs=1e-5)
    assert "pointing_error_deg" not in found
    assert "No beam stated" in (blind.write(tmp_path / "out").folder / "report.html").read_text("utf-8")
    with pytest.raises(rfa.RfaError, match="RFA530"):
        rfa.analyse(tiny_spec(), board.layout, overrides={"beam": None, "require.max_pointing_error_deg": 1.0})
    with pytest.raises(rfa.RfaError, match=r"RFA105 the table \[beam\] is missing"):
        rfa.design(tiny_spec(), overrides={"beam": None})


def test_rows_come_in_any_order_and_missing_cells_are_holes(tiny_spec, tmp_path):
    spec = tiny_spec(patches=True)
    board = rfa.design(spec, **IN_PROCESS)
    kept = np.random.default_rng(0).permutation(48)[:40]
    rows = [["note", board.layout.size_mm[cell], board.layout.y_mm[cell], board.layout.x_mm[cell]] for cell in kept]
    write_rows(tmp_path / "board.csv", rows, header="remark,Size (mm),y_mm,x_mm")
    holed = rfa.build(tiny_spec('[layout]\nfile = "board.csv"\n', patches=True), tmp_path / "out", **IN_PROCESS)
    assert (holed.summary["cells"], holed.summary["aperture"]["removed_cells"]) == (40, 8)
    np.testing.assert_array_equal(
        columns_of(holed.folder / "cells.csv")["size_mm"], board.layout.size_mm[np.sort(kept)]
    )
    assert gain_dbi(board) - gain_dbi(holed) == pytest.approx(-20 * np.log10(40 / 48), abs=0.5)


def test_sizes_that_a_design_may_not_use_are_solved_all_the_same(tiny_spec):
    spec = tiny_spec(patches=True)
    x_mm, y_mm, _ = np.transpose(grid_rows())
    size_mm = np.linspace(2.0, 11.0, 48)
    result = rfa.analyse(spec, {"x_mm": x_mm, "y_mm": y_mm, "size_mm": size_mm}, **IN_PROCESS)
    fields = result.aperture_field()
    for cell in (0, 24, 47):
        offset_mm = np.array([x_mm[cell] + 20, y_mm[cell]])
        theta_deg, phi_deg = np.degrees([np.arctan2(np.hypot(*offset_mm), 90), np.arctan2(*offset_mm[::-1])])
        (solved,) = rfa.solve_cell(spec, [size_mm[cell]], theta_deg=[theta_deg], phi_deg=[phi_deg], jobs=1).reflection
        expected = solved @ fields.incident[cell]
        assert np.linalg.norm(fields.reflected[cell] - expected) < 0.005 * np.linalg.norm(expected)


@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        ([-37.0, -6, 7.0], "RFA670", "the nearest is at (-42, -6) mm"),
        ([54, -6, 7.0], "RFA670", "no cell lies at (54, -6) mm"),
        ([-42, -30, 7.0], "RFA671", "also in line 2"),
        ([-42, -6, 12.0], "RFA672", "leaves no gap"),
        ([-42, -6, 0], "RFA672", "leaves no copper"),
        ([-42, -6, 0.007], "RFA672", "not in metres"),
        ([-42, -6, ""], "RFA604", "size_mm"),
    ],
)
def test_a_bad_row_is_refused_at_its_line(tiny_spec, run_rfa, tmp_path, row, code, words):
    rows = grid_rows()
    rows[2] = row
    write_rows(tmp_path / "board.csv", rows)
    outcome = run_rfa("analyse", tiny_spec(patches=True), "--layout", "board.csv")
    assert outcome.status == 2
    assert f"board.csv:4:1: error {code}" in outcome.err
    assert words in outcome.err
    assert not (tmp_path / "build").exists()


def test_a_size_beyond_an_imported_table_is_refused_at_its_line(tiny_spec, run_rfa, tmp_path):
    (tmp_path / "table.csv").write_text(table_writers.plain())
    rows = grid_rows()
    rows[5][2] = 11.5
    write_rows(tmp_path / "board.csv", rows)
    outcome = run_rfa(
        "analyse", tiny_spec("[element.table]\nfile = 'table.csv'\n", patches=True), "--layout", "board.csv"
    )
    assert outcome.status == 2
    assert "board.csv:7:1: error RFA672" in outcome.err


def test_a_column_that_the_family_cannot_follow_is_not_dropped_in_silence(tiny_spec, tmp_path):
    path = write_rows(tmp_path / "board.csv", [[*row, 5.0] for row in grid_rows()], "x_mm,y_mm,size_mm,size_y_mm")
    assert "RFA673" in [found.code for found in rfa.analyse(tiny_spec(patches=True), path, **IN_PROCESS).diagnostics]


def test_analyse_needs_a_layout(tiny_spec, run_rfa):
    outcome = run_rfa("analyse", tiny_spec())
    assert outcome.status == 2
    assert "no layout" in outcome.err


def test_a_sweep_and_a_diff_keep_the_copper(tiny_spec, run_rfa, tmp_path):
    spec = tiny_spec(patches=True)
    assert run_rfa("build", spec, "-o", "made", "-j", 1).status == 0
    varied = ["--vary", "feed.position_mm.0=-20,10", "-j", 1]
    assert run_rfa("sweep", spec, "--layout", "made/cells.csv", *varied, "-o", "fixed").status == 0
    with (tmp_path / "fixed/sweep.csv").open() as stream:
        in_place, moved = (float(row["gain_dbi"]) for row in csv.DictReader(stream))
    alone = rfa.analyse(spec, tmp_path / "made/cells.csv", overrides={"feed.position_mm.0": 10.0}, **IN_PROCESS)
    assert moved == pytest.approx(gain_dbi(alone), abs=1e-5)
    assert moved < in_place - 3

    other = tmp_path / "other.toml"
    other.write_text(spec.read_text().replace("3.38", "3.55"))
    change = rfa.diff(spec, other, layout=tmp_path / "made/cells.csv", **IN_PROCESS)
    assert (change.cells.shared, change.cells.moved) == (48, 0)
    assert change.cells.largest_phase_change_deg > 10


@pytest.mark.parametrize("patches", [False, True])
def test_a_stated_offset_is_added_to_every_phase(tiny_spec, tmp_path, patches):
    """Thesis 5.2.2: the phase is k (path - x u) plus a constant."""
    changes = {"synthesis.phase_offset_deg": 230.0}
    made = rfa.build(tiny_spec(patches=patches), tmp_path / "out", overrides=changes, until="refine", **IN_PROCESS)
    cells = columns_of(made.folder / "cells.csv")
    path_mm = np.sqrt((cells["x_mm"] + 20) ** 2 + cells["y_mm"] ** 2 + 90**2)
    expected_deg = 360 * (path_mm - cells["x_mm"] * np.sin(np.radians(12))) / 29.9792458 + 230
    np.testing.assert_allclose((cells["required_deg"] - expected_deg + 180) % 360, 180, atol=1e-4)
    assert made.summary["element"]["phase_offset_deg"] == [-130.0]
