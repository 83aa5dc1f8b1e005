"""Every family through the whole build, and the elements that cannot be built."""

import csv
import io

import numpy as np
import pytest
from conftest import TINY_SPEC
from reference_cells import reference_rows

import rfa

THIN = "[[stack]]\nthickness_mm = 1.524\npermittivity = 3.38\nloss_tangent = 0.0025\n"
THICK = "[[stack]]\nthickness_mm = 3.175\npermittivity = 2.17\n"
FILM = "[[stack]]\nthickness_mm = 0.05\npermittivity = 2.3\n"
RINGS = 'family = "rings"\nwidth_mm = 0.9\ngap_mm = 0.9\n'


@pytest.fixture
def write_spec(tmp_path):
    def write(stack, element):
        path = tmp_path / "spec.toml"
        path.write_text(TINY_SPEC.replace('[element]\nfamily = "ideal"\n', f"{stack}\n[element]\n{element}\n"))
        return path

    return write


def cell_rows(build):
    with (build.folder / "cells.csv").open() as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("stack", "element", "copper_files"),
    [
        (THIN, 'family = "patch"\noutline = "circle"\nsize_mm = [6.5, 9.5]', 2),
        (THIN, 'family = "dipole"\nwidth_mm = 2.0', 2),
        (THIN, 'family = "cross"\nwidth_mm = 2.0\nsize_mm = [7.0, 10.0]', 2),
        (
            THIN + FILM + THIN + FILM,
            'family = "stacked-patch"\nratios = [1, 0.7]\nlayers = [1, 3]\nsize_mm = [5, 10]',
            3,
        ),
        (THICK, RINGS + 'count = 1\noutline = "circle"\nsize_mm = [6.0, 9.0]\nconductivity_s_per_m = 5.8e7', 2),
        (THICK, RINGS + 'count = 2\nsweep = "independent"\nouter_mm = 10.5\nsize_mm = [6.0, 12.0]', 2),
    ],
    ids=["disc", "dipole", "cross", "stacked", "ring", "independent"],
)
def test_builds_to_fabrication_files_with_the_phases_it_reports(write_spec, tmp_path, stack, element, copper_files):
    spec = write_spec(stack, element.replace("gap_mm = 0.9\n", "") if "count = 1" in element else element)
    build = rfa.build(spec, tmp_path / "out", jobs=1)
    assert build.passed
    gerbers = [path.read_text() for path in (build.folder / "fab").glob("*.gbr")]
    assert sum("%TF.FileFunction,Copper," in text for text in gerbers) == copper_files

    for row in cell_rows(build)[::12]:
        angles = {"theta_deg": [float(row["theta_deg"])], "phi_deg": [float(row["phi_deg"])]}
        solved = rfa.solve_cell(spec, [float(row["size_mm"])], **angles).reflection[0, 0, 0]
        assert abs(np.angle(solved / np.exp(1j * np.radians(float(row["achieved_deg"]))), deg=True)) < 1


@pytest.mark.slow
def test_with_no_sizes_the_range_is_the_one_that_the_thesis_picks_by_eye(write_spec, tmp_path):
    # Thesis 4.5.4: 4.5 to 7.7 mm, for 13 to 15 GHz.
    spec = write_spec(THICK, 'family = "ring-patch"\nwidth_mm = 0.5\ngap_mm = 0.5')
    overrides = {"frequency.design_ghz": 14.0, "frequency.band_ghz": [13.0, 15.0], "frequency.points": 3}
    overrides |= {"feed.position_mm": [0.0, 0.0, 200.0], "feed.q": 20.0}
    build = rfa.build(spec, tmp_path / "out", overrides=overrides, until="refine", jobs=1)
    note = next(finding for finding in build.diagnostics if finding.code == "RFA214")
    low_mm, high_mm = (float(word) for word in note.message.split()[4:7:2])
    assert (low_mm, high_mm) == pytest.approx((4.5, 7.7), abs=0.3)


@pytest.mark.parametrize(
    ("element", "code", "line", "numbers"),
    [
        ('family = "patch"\nsize_mm = [2.0, 12.5]', "RFA201", "size_mm", ["12.5", "12 x 12"]),
        ('family = "rings"\ncount = 4\nwidth_mm = 1.0\ngap_mm = 1.0', "RFA202", "width_mm", ["14 mm", "12 mm"]),
        (RINGS + 'count = 2\nsweep = "evolving"\nsize_mm = [1, 50]', "RFA203", "size_mm", ["50", "33.6"]),
        ('family = "stacked-patch"\nratios = [1.0, 0.7]', "RFA204", "family", ["2 copper", "only 1"]),
        ('family = "patch"\nlayers = [2]', "RFA204", "layers", ["layer 2"]),
        ('family = "dipole"\nwidth_mm = 13', "RFA201", "width_mm", ["13 mm", "12 mm"]),
    ],
)
def test_an_impossible_element_is_named_at_its_line(write_spec, element, code, line, numbers):
    spec = write_spec(THICK, element)
    with pytest.raises(rfa.RfaError) as refusal:
        rfa.load_spec(spec)
    (finding,) = [each for each in refusal.value.diagnostics if each.severity == "error"]
    assert finding.code == code
    assert spec.read_text().splitlines()[finding.line - 1].startswith(line)
    assert all(number in finding.message for number in numbers)


def test_a_gap_too_fine_to_etch_fails_the_build(write_spec, run_rfa, tmp_path):
    spec = write_spec(THICK, 'family = "ring-patch"\nwidth_mm = 0.9\ngap_mm = 0.5\nsize_mm = [6.0, 8.0]')
    outcome = run_rfa("build", spec, "-o", "out", "-j", 1, "--set", "fabrication.min_feature_mm=0.6")
    assert outcome.status == 1
    assert not (tmp_path / "out" / "fab").exists()


def test_rfa_cell_prints_the_reference_file(write_spec, run_rfa):
    spec = write_spec(THIN, 'family = "patch"')
    outcome = run_rfa("cell", spec, "--size-mm", "4,7,7.5,8,10", "--theta-deg", "40", "--phi-deg", "70")
    rows = list(csv.DictReader(io.StringIO(outcome.out)))
    printed = [10 ** (float(row["yx_db"]) / 20) * np.exp(1j * np.radians(float(row["yx_deg"]))) for row in rows]
    np.testing.assert_allclose(printed, reference_rows("patch")[1][-5:, 1, 0], atol=0.02)


def test_rfa_cell_takes_both_sides_of_a_rectangle(write_spec, run_rfa):
    outcome = run_rfa("cell", write_spec(THIN, 'family = "rectangle"'), "--size-mm", "7x4,4x7")
    wide, tall = csv.DictReader(io.StringIO(outcome.out))
    assert (wide["size_mm"], wide["xx_deg"], wide["yy_deg"]) == ("7x4", tall["yy_deg"], tall["xx_deg"])


@pytest.mark.parametrize(
    "arguments", ["--size-mm 12", "--size-mm nan", "--size-mm 4x5", "--size-mm a", "--size-mm 4 --theta-deg 90"]
)
def test_rfa_cell_refuses_a_bad_point(write_spec, run_rfa, arguments):
    outcome = run_rfa("cell", write_spec(THIN, 'family = "patch"'), *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert "Traceback" not in outcome.err
