"""Whole builds that take files in and write fields out."""

import csv
import html
import json

import numpy as np
import pytest
from files import pattern_writers, table_writers
from files.table_writers import SIZES, degrees, resonator

from rfa.antenna.sources.tabulated.grid import power
from rfa.formats.patterns.read import read_pattern
from rfa.jobs.loading import load
from rfa.stages.cache.store import MemoryStore
from rfa.stages.runner import Run

FILE_FEED = 'model = "file"\nfile = "{}"'
TABLE = "\n[element.table]\nfile = 'table.csv'\n"


def artifact(path, stage, overrides=None):
    loaded = load(path, overrides)
    return Run(loaded.spec, loaded.files, MemoryStore()).artifact(stage)


def gain_dbi(path):
    return artifact(path, "check").channels[0].figures[0].gain_dbi


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new), encoding="utf-8")
    return path


@pytest.mark.parametrize("theta_from", [0, -180])
def test_one_feed_in_every_format_gives_the_gain_of_its_cos_q(tiny_spec, theta_from):
    expected = gain_dbi(tiny_spec())
    angles = np.arange(theta_from, 181, 5.0), np.arange(0, 180 if theta_from else 361, 15.0)
    for name in ("theta-phi.cut", "horn.ffd", "horn.ffs", "horn.ffe", "cst.txt", "planes.csv"):
        path = edit(tiny_spec(), 'model = "cos-q"\nq = 6.0', FILE_FEED.format(name))
        path.with_name(name).write_text(pattern_writers.FORMATS[name](pattern_writers.horn(6), *angles))
        assert gain_dbi(path) == pytest.approx(expected, abs=0.05), name


def test_a_file_is_found_by_a_windows_path_with_spaces_and_accents(tiny_spec, run_rfa):
    path = edit(tiny_spec(), 'model = "cos-q"\nq = 6.0', "model = 'file'\nfile = 'mis bocinas\\cónica 1.CUT'")
    (path.parent / "mis bocinas").mkdir()
    text = pattern_writers.cut(pattern_writers.horn(), np.arange(0, 21, 2.0), [0, 90])
    (path.parent / "mis bocinas" / "cónica 1.CUT").write_text(text, encoding="utf-16")
    outcome = run_rfa("build", path, "-j", 1, "--until", "export")
    assert outcome.status == 0
    assert "cells are taken as unlit" in outcome.err


def test_a_table_at_a_port_5_mm_up_gives_the_same_layout(tiny_spec):
    layouts = []
    for height_mm, lower_deg in ((0, 0), (5, 120.083)):
        path = tiny_spec(f"{TABLE}reference_height_mm = {height_mm}\n", patches=True)
        phase_deg = (degrees(resonator(SIZES)) - lower_deg + 180) % 360 - 180
        path.with_name("table.csv").write_text(table_writers.plain(phase_deg=phase_deg))
        layouts.append(np.column_stack([artifact(path, "layout").size_mm, artifact(path, "periodic").achieved_rad[0]]))
    assert np.ptp(layouts[0][:, 0]) > 1
    np.testing.assert_allclose(layouts[0], layouts[1], atol=1e-4)


def test_a_folder_and_a_pair_of_files_give_the_same_layout(tiny_spec, tmp_path):
    files = {
        **table_writers.touchstone_folder(),
        "cst run/a.txt": table_writers.cst("Magnitude"),
        "cst run/b.txt": table_writers.cst("Phase"),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    sizes = [
        artifact(tiny_spec(f"\n[element.table]\n{keys}\n", patches=True), "lookup").size_mm
        for keys in ("file = '.\\sweep\\'", "file = 'cst run'", "file = 'cst run/a.txt'\nphase_file = 'cst run/b.txt'")
    ]
    np.testing.assert_allclose(sizes[1:], [sizes[0]] * 2, atol=1e-3)


def test_a_noisy_table_of_322_degrees_builds_and_the_report_states_the_38_it_lacks(tiny_spec, run_rfa):
    path = edit(tiny_spec(TABLE, patches=True), "size_mm = [5.0, 10.0]\n", "")
    phase_deg = np.interp(degrees(resonator(SIZES)), degrees(resonator(SIZES[[-1, 0]])), (-170, 152))
    phase_deg[27] = phase_deg[26] + 12
    path.with_name("table.csv").write_text(table_writers.plain(phase_deg=phase_deg))
    outcome = run_rfa("build", path, "-j", 1, "-o", "out")
    assert outcome.status == 0
    assert "RFA215" not in outcome.err  # the missing degrees cost next to nothing
    assert "cannot reach 38°" in html.unescape((path.parent / "out/report.html").read_text(encoding="utf-8"))


def test_a_table_from_rfa_cell_agrees_with_the_solver_and_a_wrong_plane_is_named(tiny_spec, run_rfa):
    sizes = ",".join(f"{size:g}" for size in np.arange(5, 10.1, 0.25))
    path = tiny_spec(patches=True)
    path.with_name("table.csv").write_text(run_rfa("cell", path, "--size-mm", sizes).out)
    path = tiny_spec(TABLE, patches=True)
    fields = artifact(path, "fields")
    table = fields.table
    np.testing.assert_allclose(np.interp(table.solved_size_mm, table.size_mm, table.used_deg), table.solved_deg, atol=1)
    assert not fields.diagnostics
    (finding,) = artifact(path, "fields", {"element.table.reference_height_mm": -2.0}).diagnostics
    assert "should be 2.00 mm more" in finding.hint


@pytest.mark.parametrize("polarization", ["y", "rhcp"])
def test_the_far_field_is_written_alike_in_every_format(tiny_spec, run_rfa, polarization):
    output = '\n[output]\nfar_field = ["cut", "ffd", "csv"]\naperture_field = true\nphi_step_deg = 30\n'
    path = edit(tiny_spec(output), "q = 6.0", f'q = 6.0\npolarization = "{polarization}"')
    assert (
        run_rfa("build", edit(path, "phi_deg = 0.0", "phi_deg = 240.0"), "-o", "out", "--until", "export").status == 0
    )
    out = path.parent / "out"
    gain = 10 ** (json.loads((out / "summary.json").read_text())["frequencies"][0]["gain_dbi"] / 10)
    cut, ffd, table = (
        read_pattern((out / f"fields/far-field.{kind}").read_bytes(), kind).grids[0] for kind in ("cut", "ffd", "csv")
    )

    def toward(grid, theta_deg, phi_deg):
        return grid.field[list(grid.theta_deg).index(theta_deg), list(grid.phi_deg).index(phi_deg)]

    co_polar = {"y": [0, 1], "rhcp": [0.5**0.5, 1j * 0.5**0.5]}[polarization]
    assert (cut.ghz, ffd.ghz, table.ghz) == (10, 10, 10)
    assert abs(toward(table, 12, 240)[0]) ** 2 == pytest.approx(gain, rel=3e-3)
    assert toward(cut, -12, 60) @ co_polar == pytest.approx(toward(table, 12, 240)[0], rel=1e-4)
    # Peak volts for a watt: the intensity |rE|^2 / 2 eta is gain / 4 pi.
    in_volts = toward(cut, -12, 60) * np.sqrt(2 * 376.7303 / (4 * np.pi))
    np.testing.assert_allclose(toward(ffd, 12, 240), in_volts, atol=1e-4)
    assert not power(ffd.field)[ffd.theta_deg > 90].any()

    # The aperture field points the beam: its phase falls by k sin(theta) a mm along phi.
    rows = list(csv.DictReader((out / "fields/aperture.csv").open()))
    x_mm, y_mm, real, imaginary = (
        np.array([float(row[name]) for row in rows]) for name in ("x_mm", "y_mm", "ey_re_v_per_m", "ey_im_v_per_m")
    )
    along_mm = x_mm * np.cos(np.radians(240)) + y_mm * np.sin(np.radians(240))
    steered = (real + 1j * imaginary) * np.exp(2j * np.pi / 29.9792 * np.sin(np.radians(12)) * along_mm)
    assert abs(steered.sum()) > 0.99 * abs(steered).sum()


def test_a_measured_cut_is_laid_over_the_prediction(tiny_spec):
    path = tiny_spec('\n[output]\nfar_field = ["cut"]\nphi_step_deg = 90\n')
    written = artifact(path, "fields").files["fields/far-field.cut"]
    (grid,) = read_pattern(written, "a.cut").grids
    level_db = pattern_writers.decibels(grid.field[:, 0, 0]) - 47
    path.with_name("range.csv").write_text(
        "Azimuth;S21 (dB)\n" + pattern_writers.rows(grid.theta_deg, level_db, separator=";")
    )
    path.with_name("all.cut").write_bytes(written)
    cuts = "\n[[output.measured]]\nfile = 'range.csv'\n[[output.measured]]\nfile = 'all.cut'\nphi_deg = 180\n"
    relative, absolute = artifact(tiny_spec(cuts), "fields").measured
    assert (relative.relative, absolute.relative) == (True, False)
    assert max(relative.rms_db, absolute.rms_db) < 1e-3
    assert relative.theta_deg[relative.measured_dbi.argmax()] == pytest.approx(12, abs=1)
    assert absolute.theta_deg[absolute.measured_dbi.argmax()] == pytest.approx(-12, abs=1)


def test_a_far_field_past_the_limit_is_refused_at_its_key(tiny_spec, run_rfa):
    outcome = run_rfa(
        "build", tiny_spec('\n[output]\nfar_field = ["csv"]\ntheta_step_deg = 0.01\nphi_step_deg = 0.05\n')
    )
    assert outcome.status == 2
    assert "tiny.toml:25:1: error RFA603" in outcome.err


@pytest.mark.parametrize(("theta_deg", "warns"), [(0, False), (30, True)])
def test_a_table_of_normal_incidence_warns_only_of_oblique_rays(tiny_spec, run_rfa, theta_deg, warns):
    path = tiny_spec('[element.table]\nfile = "normal.csv"\nreference_height_mm = 0.0\n', patches=True)
    path.with_name("normal.csv").write_text("size_mm,phase_deg\n5,130\n6,100\n7,-10\n8,-130\n10,-165\n")
    outcome = run_rfa("cell", path, "--size-mm", 7, "--theta-deg", theta_deg, "-j", 1)
    assert outcome.status == 0
    assert ("only normal incidence" in outcome.err) == warns
