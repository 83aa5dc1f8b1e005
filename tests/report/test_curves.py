"""`rfa curves`, and the figures of merit against closed forms and the independent solver's values."""

import csv

import numpy as np
import pytest

import rfa
from rfa.cell.design import CellDesign, Layer, Stack
from rfa.cell.merit import element_band_ghz
from rfa.cell.resonances import peak_indices, spurious_resonances
from rfa.cell.study import merit_of, solved_band_ghz
from rfa.elements.patches import Dipole

CELL = """\
name = "{name}"
[frequency]
design_ghz = 10.0
[aperture]
period_mm = 12.0
[[stack]]
thickness_mm = 1.524
permittivity = 3.38
loss_tangent = 0.0025
[element]
family = "patch"
size_mm = [{sizes}]
"""


def resonance(x, centre, width):
    """A lossless resonance: the phase is -2 atan((x - centre) / width), a full turn whose peak slope is 2 / width."""
    return np.exp(-2j * np.arctan((x - centre) / width))


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    """The first prototype's cell, with no feed, beam or count of cells, beside a shorter sweep of it."""
    folder = tmp_path_factory.mktemp("curves")
    paths = [folder / "whole.toml", folder / "short.toml"]
    paths[0].write_text(CELL.format(name="p1", sizes="2.0, 11.0"))
    paths[1].write_text(CELL.format(name="=1+1</script>", sizes="6.0, 8.0"))
    return rfa.curves(paths, folder / "out", ghz=[11.5], theta_deg=[40], phi_deg=[90], jobs=1)


def test_the_figures_of_two_known_resonances():
    size_mm = np.linspace(0, 10, 2001)
    at_design = resonance(size_mm, 3, 0.2) * resonance(size_mm, 7, 0.1)
    drift_rad = np.radians(10 + size_mm)
    merit = merit_of(size_mm, 0.9 * np.array([at_design * np.exp(1j * drift_rad), at_design]), design_index=1)
    turned_rad = 2 * (np.arctan(3 / 0.2) + np.arctan(7 / 0.2) + np.arctan(7 / 0.1) + np.arctan(3 / 0.1))
    assert merit.phase_range_deg == pytest.approx(np.degrees(turned_rad))
    assert merit.peak_size_mm == pytest.approx((3, 7))
    assert merit.peak_deg_per_mm == pytest.approx(np.degrees([10, 20]), rel=0.003)  # each adds a little to the other
    assert (merit.absolute_difference_deg, merit.relative_difference_deg) == pytest.approx((20, 10))
    assert merit.worst_loss_db == pytest.approx(-20 * np.log10(0.9))


def test_ripples_are_not_peaks():
    x = np.linspace(0, 1, 201)
    assert peak_indices(np.exp(-(((x - 0.5) / 0.05) ** 2)) + 0.01 * (1 + np.cos(40 * np.pi * x))).tolist() == [100]
    assert peak_indices(x).tolist() == [200]


def test_the_element_band_ends_where_the_phase_has_moved_45_degrees():
    ghz = np.linspace(9, 11, 201)
    half_ghz = 0.5 * np.tan(np.radians(22.5))
    assert element_band_ghz(ghz, resonance(ghz, 10, 0.5), 100) == pytest.approx(
        (10 - half_ghz, 10 + half_ghz, False), abs=1e-4
    )
    assert element_band_ghz(ghz, resonance(ghz, 10, 50), 100) == (9, 11, True)


def test_a_wide_bar_has_the_bandwidth_that_the_thesis_gives():
    design = CellDesign((20.0, 20.0), Stack((Layer(1.52, 3.5),), (0,)), Dipole(10.0))
    low_ghz, high_ghz, _ = solved_band_ghz(design, 6.8, 10.0, axis=0)
    assert high_ghz - low_ghz == pytest.approx(0.26, rel=0.1)  # section 4.4.1; the margin is that for its peaks


@pytest.mark.parametrize("width_mm", [0.01, 0.1])
def test_a_spurious_resonance_is_found_and_a_shifted_main_one_is_not(width_mm):
    size_mm = np.linspace(2, 11, 301)
    normal, shifted = resonance(size_mm, 6, 0.6), resonance(size_mm, 5.8, 0.45)
    curves = np.array([normal, shifted, shifted * resonance(size_mm, 9.51, width_mm)])[None, :, None]
    (found,) = spurious_resonances(size_mm, curves)
    assert found.theta == 2
    assert size_mm[found.size] == pytest.approx(9.51, abs=0.05)


def test_the_prototype_cell_has_the_independent_solvers_range_and_peak(compared):
    merit = compared.cells[0].whole
    assert merit.phase_range_deg == pytest.approx(308.4, abs=1)
    assert max(merit.peak_deg_per_mm) == pytest.approx(190, rel=0.01)
    assert float(rows(compared.folder / "merit.csv")[0]["phase_range_deg"]) == pytest.approx(308.4, abs=1)


def test_the_csv_agrees_with_direct_solves_and_marks_a_real_resonance(compared):
    points = [row for row in rows(compared.folder / "curves.csv") if row["spec"] == "1"]
    assert {(row["ghz"], row["theta_deg"]) for row in points} == {(f, t) for f in ("10", "11.5") for t in ("0", "40")}
    curve = [row for row in points if (row["ghz"], row["theta_deg"]) == ("11.5", "40")]
    (marked_mm,) = [float(row["size_mm"]) for row in curve if row["spurious"] == "1"]
    sample = curve[: len(curve) * 3 // 4 : 25]
    sizes_mm = [*(float(row["size_mm"]) for row in sample), marked_mm, marked_mm - 0.5]
    solved = rfa.solve_cell(compared.folder.parent / "whole.toml", sizes_mm, ghz=[11.5], theta_deg=[40], phi_deg=[90])
    *direct, on, beside = solved.reflection[:, 0, 0]
    written = np.exp(1j * np.radians([float(row["phase_deg"]) for row in sample]))
    assert np.abs(np.angle(written / direct, deg=True)).max() < 0.5
    assert abs(on) < 0.9 < abs(beside)


def test_a_name_stays_text_in_the_table_and_the_page(compared, open_page):
    assert rows(compared.folder / "merit.csv")[1]["name"] == "'=1+1</script>"
    page = open_page(compared.folder / "curves.html", width=360)
    assert page.locator("th").all_inner_texts() == ["Figure", "p1", "=1+1</script>"]
    page.get_by_role("button", name="11.5 GHz").first.click()
    assert page.locator(".option:visible .legend", has_text="Spurious resonance").count() == 1
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_command_takes_its_angles_from_the_feed_and_adds_a_band(tiny_spec, run_rfa, tmp_path):
    spec = tiny_spec(patches=True)
    outcome = run_rfa("curves", spec, "--phi-deg", "0", "--set", "element.size_mm=[6.5, 7.5]", "-j", 1)
    assert outcome.status == 0
    assert "Phase range" in outcome.out and "curves.html" in outcome.err
    points = rows(tmp_path / "build" / "tiny-curves" / "curves.csv")
    assert {row["ghz"] for row in points} == {"9.5", "10", "10.5"}
    assert {row["theta_deg"] for row in points} == {"0", "10", "20", "30", "40"}  # the far corner is lit at 37 degrees


def test_an_imported_table_has_curves_too(tmp_path):
    size_mm = np.linspace(5, 9, 41)
    phase_deg = np.angle(resonance(size_mm, 7, 0.6), deg=True)
    np.savetxt(tmp_path / "t.csv", np.c_[size_mm, phase_deg], delimiter=",", header="size_mm,phase_deg", comments="")
    (tmp_path / "cell.toml").write_text(CELL.format(name="t", sizes="5.0, 9.0") + '[element.table]\nfile = "t.csv"\n')
    (cell,) = rfa.curves(tmp_path / "cell.toml", tmp_path / "out", jobs=1).cells
    assert cell.whole.phase_range_deg == pytest.approx(np.ptp(phase_deg), abs=1)
    assert cell.whole.peak_deg_per_mm == pytest.approx([np.degrees(2 / 0.6)], rel=0.03)


@pytest.mark.parametrize(
    "arguments, patches, words",
    [
        ([], False, "tiny.toml:12:1: error RFA207"),
        (["--theta-deg", "90"], True, "theta = 90"),
        (["--ghz", "nan"], True, "nan GHz"),
        (["--ghz", "ten"], True, "'ten' is not numbers"),
        (["--phi-deg", ",".join(map(str, range(300)))], True, "4,500 curves"),
        (["missing.toml"], True, "missing.toml"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(tiny_spec, run_rfa, tmp_path, arguments, patches, words):
    outcome = run_rfa("curves", tiny_spec(patches=patches), *arguments)
    assert outcome.status == 2
    assert words in outcome.err
    assert not (tmp_path / "build").exists()
