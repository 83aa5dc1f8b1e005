"""A given layout beside the features that were made for designs."""

import html
import re
import shlex
import shutil

import pytest

import rfa

LAYOUT = '[layout]\nfile = "board.csv"\n'


@pytest.fixture
def made(tiny_spec, tmp_path):
    """The folder of a build of patches, whose cells are also in board.csv."""
    folder = rfa.build(tiny_spec(patches=True), tmp_path / "made", jobs=1).folder
    shutil.copy(folder / "cells.csv", tmp_path / "board.csv")
    return folder


def without_beam(path):
    text = path.read_text()
    path.write_text(text[: text.index("[beam]")] + LAYOUT)
    return path


@pytest.mark.parametrize(
    "changes",
    [
        {"feed.polarization": "rhcp"},
        {"aperture.shape": "ellipse"},
        {"fabrication.holes": [{"x_mm": 0.0, "y_mm": 0.0, "diameter_mm": 3.0, "keep_out_diameter_mm": 20.0}]},
    ],
    ids=["circular", "ellipse", "keep-out"],
)
def test_a_design_s_layout_gives_its_figures_and_no_warning(tiny_spec, changes):
    spec = tiny_spec(patches=True)
    designed = rfa.design(spec, overrides=changes, jobs=1)
    again = rfa.analyse(spec, designed.layout, overrides=changes, jobs=1)
    for key in ("gain_dbi", "sidelobe_db", "cross_polar_db"):
        assert again.summary["frequencies"][0][key] == designed.summary["frequencies"][0][key]
    assert "RFA674" not in [found.code for found in again.diagnostics]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"aperture.shape": "ellipse"}, "(-42, -30) mm lies outside"),
        ({"fabrication.holes": [{"x_mm": 0.0, "y_mm": 0.0, "diameter_mm": 2.0}]}, "there are 4 such cells"),
    ],
)
def test_cells_that_a_design_would_leave_out_are_kept_with_a_warning(tiny_spec, made, changes, words):
    result = rfa.analyse(tiny_spec(patches=True), made, overrides=changes, jobs=1)
    (warning,) = (found for found in result.diagnostics if found.code == "RFA674")
    assert words in warning.message
    assert result.summary["cells"] == 48


@pytest.mark.parametrize("flags", [["--until", "tables"], ["--set", "element={family='ideal'}", "--set", "stack=[]"]])
def test_a_run_does_not_write_over_the_sizes_that_it_was_given(tiny_spec, run_rfa, made, flags):
    before = (made / "cells.csv").read_bytes()
    command = ["analyse", tiny_spec(patches=True), "--layout", made / "cells.csv", "-o", made, "-j", 1]
    outcome = run_rfa(*command, *flags)
    assert outcome.status == 2
    assert "is the layout" in outcome.err
    assert (made / "cells.csv").read_bytes() == before
    assert run_rfa(*command, "--set", "feed.q=7").status == 0


def test_a_missing_layout_is_not_blamed_on_the_spec(tiny_spec, run_rfa):
    outcome = run_rfa("analyse", tiny_spec(), "--layout", "nowhere.csv")
    assert outcome.status == 2
    assert outcome.err.startswith("nowhere.csv:")


def test_a_baseline_catches_changed_copper_at_the_layout_s_line(tiny_spec, made, tmp_path):
    spec = without_beam(tiny_spec(patches=True))
    assert rfa.check([spec], baselines="update", jobs=1)[0].status == "passed"
    board = tmp_path / "board.csv"
    board.write_text("\n".join(board.read_text().splitlines()[:-12]))
    (checked,) = rfa.check([spec], jobs=1)
    lines = {found.line for found in checked.diagnostics if found.code == "RFA712"}
    assert lines == {spec.read_text().splitlines().index("[layout]") + 1}


def test_the_unit_cell_needs_no_layout_file(tiny_spec, run_rfa):
    assert run_rfa("cell", without_beam(tiny_spec(patches=True)), "--size-mm", 7, "-j", 1).status == 0


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (["sweep", "tiny.toml", "--vary", "synthesis.phase_offset_deg=0,90"], "nothing is designed"),
        (["sweep", "tiny.toml", "--vary", "layout.file=a.csv,b.csv", "--layout", "made"], "leave out --layout"),
        (["sweep", "tiny.toml", "--vary", "aperture.period_mm=13,14"], "(line 2 of board.csv)"),
        (["diff", "made", "made", "--layout", "board.csv"], "both sides are finished builds"),
        (["compare", "tiny.toml"], "states no beam"),
    ],
)
def test_what_cannot_work_on_a_given_board_is_refused(tiny_spec, run_rfa, made, command, words):
    without_beam(tiny_spec(patches=True))
    outcome = run_rfa(*command, "-j", 1)
    assert outcome.status == 2
    assert words in outcome.err


def test_the_command_on_a_given_boards_sweep_page_runs_and_keeps_the_board(run_rfa, made, tmp_path):
    run_rfa("sweep", "tiny.toml", "--layout", "made/fab", "--vary", "feed.q=5,7", "-o", "swept", "-j", 1)
    page = html.unescape((tmp_path / "swept" / "sweep.html").read_text(encoding="utf-8"))
    command = re.search(r">rfa (\w+ tiny.toml[^<]*)<", page)[1]
    outcome = run_rfa(*shlex.split(command), "-j", 1)
    assert outcome.status == 0, outcome.err
    assert "read 48 cells" in outcome.err


def test_a_boards_other_files_are_named_and_not_read_as_tables(run_rfa, made):
    rfa.export("tiny.toml", "kicad", made / "fab", jobs=1)
    for name, kind in [("tiny-NPTH.drl", "drill"), ("tiny-job.gbrjob", "job file"), ("board.kicad_pcb", "KiCad")]:
        outcome = run_rfa("analyse", "tiny.toml", "--layout", made / "fab" / name, "-j", 1)
        assert outcome.status == 2
        assert "RFA725" in outcome.err and kind in outcome.err
