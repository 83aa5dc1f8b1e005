"""`rfa diff`, and the files of format 1 that every later release must open."""

import json
import shutil
from pathlib import Path

import pytest

import rfa
from rfa.jobs.output import write_output

STORED = Path(__file__).parent / "stored"


def changed(path, old, new):
    other = path.with_name("other.toml")
    other.write_text(path.read_text().replace(old, new))
    return other


def test_a_spec_equals_its_own_build(tiny_spec, run_rfa):
    spec = tiny_spec(patches=True)
    run_rfa("build", spec, "-o", "out", "-j", 1)
    for build in ("out", "out/summary.json"):
        outcome = run_rfa("diff", spec, build, "-j", 1)
        assert outcome.status == 0
        assert outcome.out == "tiny\nBoth designs pass.\nNo figure changed.\n0 of 48 cells moved.\n"


def test_a_smaller_aperture_loses_gain_cells_and_a_requirement(tiny_spec, run_rfa):
    before = tiny_spec("[require]\nmin_gain_dbi = 16.0\n")
    after = changed(before, "[8, 6]", "[4, 4]")
    result = rfa.diff(before, after, jobs=1)
    gain = next(figure for figure in result.figures if figure.key == "gain_dbi")
    assert (gain.trend, gain.ghz) == ("worse", 10)
    assert (result.passed, result.newly_missed) == ((True, False), ("min_gain_dbi",))
    assert (result.cells.shared, result.cells.added, result.cells.removed) == (16, 0, 32)
    markdown = run_rfa("diff", before, after, "--format", "markdown", "-j", 1).out
    row = next(line for line in markdown.splitlines() if "gain at 10 GHz" in line)
    assert [entry.strip() for entry in row.split("|")[4:6]] == [f"{gain.after - gain.before:+.2f}", "**worse**"]
    assert json.loads(run_rfa("diff", after, before, "--format", "json", "-j", 1).out)["newly_met"] == ["min_gain_dbi"]


def test_a_moved_cell_is_counted_and_measured(tmp_path):
    shutil.copytree(STORED, tmp_path / "b")
    header, first, *rest = (STORED / "cells.csv").read_text().splitlines()
    values = first.split(",")
    values[8] = str(float(values[8]) + 0.25)
    (tmp_path / "b/cells.csv").write_text("\n".join([header, ",".join(values), *rest]))
    cells = rfa.diff(STORED, tmp_path / "b").cells
    assert (cells.moved, cells.largest_size_change_mm) == (1, 0.25)


@pytest.mark.parametrize(
    "text", [None, "{}", '{"format": 9}', '{"format": 1, "name": "x", "diagnostics": [], "frequencies": [1]}']
)
def test_a_folder_that_is_no_build_is_refused(tmp_path, run_rfa, text):
    if text:
        (tmp_path / "summary.json").write_text(text)
    outcome = run_rfa("diff", STORED, ".")
    assert outcome.status == 2
    assert ("RFA711" if text else "RFA101") in outcome.err


def test_the_stored_spec_baseline_and_summary_still_open():
    (result,) = rfa.check(STORED, jobs=1)
    assert result.status == "passed"
    gain = next(figure for figure in rfa.diff(STORED, result.path, jobs=1).figures if figure.key == "gain_dbi")
    assert gain.before == pytest.approx(gain.after, abs=0.5)


def test_the_stored_manifest_still_marks_rfas_own_files(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    assert write_output(tmp_path, {"summary.json": b"{}"}) == ()
    assert sorted(path.name for path in tmp_path.glob("[a-z]*")) == [
        "spec.toml",
        "spec.toml.baseline.json",
        "summary.json",
    ]
