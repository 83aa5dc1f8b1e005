"""Measurements of every kind are read, and their differences from the prediction are given in figures."""

import json

import numpy as np
import pytest
from conftest import TINY_SPEC

import rfa
from rfa.analysis.measured.overlay import cut_figures
from rfa.formats.measurements.read import read_measured

ANGLE = np.arange(-90, 90.1, 0.25)


def table(header, *columns):
    return (
        header + "\n" + "".join(",".join(f"{value:.8g}" for value in row) + "\n" for row in zip(*columns, strict=True))
    )


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    """A beam 3 degrees wide, 12 degrees from the normal."""
    path = tmp_path_factory.mktemp("overlay") / "spec.toml"
    text = TINY_SPEC.replace("[8, 6]", "[48, 12]").replace("90.0]", "500.0]")
    path.write_text(text.replace("design_ghz = 10.0", "design_ghz = 10.0\nband_ghz = [9.5, 10.5]\npoints = 3"))
    return path, rfa.design(path, jobs=1)


def gain_dbi(board, theta_deg, phi_deg, ghz=None):
    return 20 * np.log10(np.abs(board[1].pattern(theta_deg, phi_deg, ghz).co) + 1e-9)


def laid_over(board, text, **keys):
    board[0].with_name("range.csv").write_text(text)
    return rfa.design(board[0], overrides={"output.measured": [{"file": "range.csv", **keys}]}, jobs=1)


def test_the_figures_of_a_uniform_line_source_are_the_textbooks():
    # sin(x) / x is 0.886 nulls wide at half power (0.884 at 3 dB), and its first sidelobe is at -13.26 dB.
    figures = cut_figures(ANGLE, 30 + 20 * np.log10(np.abs(np.sinc((ANGLE - 7.1) / 4)) + 1e-9))
    assert figures.peak_dbi == pytest.approx(30, abs=0.01)
    assert figures.pointing_deg == pytest.approx(7.1, abs=0.01)
    assert figures.beamwidth_deg == pytest.approx(4 * 0.8845, abs=0.01)
    assert figures.sidelobe_db == pytest.approx(-13.26, abs=0.05)


def test_noise_is_not_taken_for_a_sidelobe_and_a_short_cut_has_none():
    level_db = 20 * np.log10(np.abs(np.sinc(ANGLE / 20)) + 1e-9) + np.random.default_rng(0).normal(0, 0.2, len(ANGLE))
    assert cut_figures(ANGLE, level_db).sidelobe_db == pytest.approx(-13.26, abs=0.6)
    short = cut_figures(ANGLE[350:370], level_db[350:370])
    assert (short.beamwidth_deg, short.sidelobe_db) == (None, None)


def test_a_weaker_beam_that_points_further_out_is_told_so_in_the_summary_and_on_the_page(board, tmp_path):
    result = laid_over(board, table("theta_deg,gain_dbi", ANGLE, gain_dbi(board, ANGLE - 0.5, 0) - 0.8))
    (row,) = result.summary["measured"]
    assert row["difference"] == pytest.approx(
        {"peak_gain_db": -0.8, "pointing_deg": 0.5, "beamwidth_deg": 0, "sidelobe_db": 0}, abs=0.01
    )
    page = (result.write(tmp_path).folder / "report.html").read_text()
    assert "range.csv: φ = 0°, at 10\N{NO-BREAK SPACE}GHz: the beam" in page
    assert "+0.50" in page
    assert json.loads((tmp_path / "summary.json").read_text())["measured"] == [row]


def test_the_offset_is_added_to_the_files_angles(board):
    text = table("azimuth,level_db", ANGLE + 168, gain_dbi(board, ANGLE, 0) - 60)
    (row,) = laid_over(board, text, angle_offset_deg=-168).summary["measured"]
    assert row["rms_db"] < 1e-4
    assert "peak_gain_db" not in row["difference"]


@pytest.mark.parametrize("heading", ["phi_deg", "angle_deg", "theta_deg,phi_deg"])
def test_a_conical_cut_is_whole_across_phi_zero(board, heading):
    phi_deg = np.arange(0, 360, 2.0)
    columns = [np.full(len(phi_deg), 12.0)] * ("theta" in heading) + [phi_deg, gain_dbi(board, 12, phi_deg - 4)]
    keys = {} if "theta" in heading else {"theta_deg": 12}
    (row,) = laid_over(board, table(f"{heading},gain_dbi", *columns), **keys).summary["measured"]
    assert row["theta_deg"] == 12
    assert row["difference"]["pointing_deg"] == pytest.approx(4, abs=0.01)


@pytest.mark.parametrize(("heading", "keys"), [("Gain (dBi)", {}), ("gain_db", {"theta_deg": 11, "phi_deg": 5})])
def test_gain_against_frequency_is_compared_in_its_direction(board, heading, keys):
    angles_deg = keys.get("theta_deg", 12), keys.get("phi_deg", 0)
    gains = [gain_dbi(board, *angles_deg, ghz) - 0.3 for ghz in (10.5, 10, 9.5)]
    (row,) = laid_over(board, table(f"Freq [MHz],{heading}", [10500, 10000, 9500], gains), **keys).summary["measured"]
    assert (row["kind"], row["frequencies_compared"]) == ("gain", 3)
    assert (row["mean_db"], row["rms_db"]) == pytest.approx((-0.3, 0.3), abs=1e-4)


def test_a_peak_gain_is_compared_with_the_peak(board):
    rows = board[1].summary["frequencies"]
    text = table("ghz,peak_gain_dbi", [row["ghz"] for row in rows], [row["peak_gain_dbi"] for row in rows])
    assert laid_over(board, text).summary["measured"][0]["rms_db"] < 0.002


@pytest.mark.parametrize(
    ("text", "component"),
    [
        ("x_mm,y_mm,amplitude_db,phase_deg\n10,-20,6.0206,90\n", "probe"),
        ("X (m);Y (m);Re(S21);Im(S21)\n0,01;-0,02;0;2\n", "probe"),
        ("x_m,y_m,Ey_mag_linear,Ey_phase_rad,ez_re\n0.01,-0.02,2,1.570796,5\n", "y"),
        ("x_cm,y_cm,ex_re_v_per_m,ex_im_v_per_m,sz_w_per_m2\n1,-2,0,2,7\n", "x"),
    ],
)
def test_a_scans_columns_are_read_in_any_of_their_forms(text, component):
    scan = read_measured(text.encode(), "scan.csv", "auto", "x").content
    np.testing.assert_allclose(scan.xy_mm, [[10, -20]])
    assert list(scan.fields) == [component]
    np.testing.assert_allclose(scan.fields[component], [2j], atol=1e-5)


SCAN = "".join(f"{20 * x},{20 * y},-3,40\n" for x in range(6) for y in range(6))


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("x,y,amplitude_db,phase_deg\n" + SCAN, {"z_mm": 90}, "has no unit"),
        ("x_mm,y_mm,amplitude,phase_deg\n" + SCAN, {"z_mm": 90}, "whether it is in dB"),
        ("x_mm,y_mm,amplitude_db,phase_deg\n" + SCAN, {}, "how far the scan was"),
        ("x_mm,y_mm,amplitude_db,phase_deg\n" + SCAN, {"z_mm": 9}, "the model holds from 59.96 mm"),
        ("x_mm,y_mm,amplitude_db,phase_deg\n" + SCAN, {"z_mm": 90, "phi_deg": 0}, "no use for phi_deg"),
        ("ghz,gain_dbi\n9,20\n10,21\n9,20\n", {"kind": "gain"}, "9 GHz is in the table twice"),
        ("ghz,gain_dbi,realized_gain_dbi\n9,20,19\n10,21,20\n", {}, "several levels"),
        ("phi_deg,gain_dbi\n0,20\n10,18\n", {}, "give theta_deg; the beam is at 12"),
        ("theta_deg,phi_deg,gain_dbi\n12,0,20\n12,10,18\n", {"theta_deg": 14}, "its nearest is 12"),
    ],
)
def test_a_measurement_that_leaves_a_doubt_is_refused(board, text, keys, words):
    with pytest.raises(rfa.RfaError, match=words):
        laid_over(board, text, **keys)


def test_megahertz_under_a_heading_of_gigahertz_are_refused(board):
    with pytest.raises(rfa.RfaError, match="from 9500 to 10500 GHz"):
        laid_over(board, table("ghz,gain_dbi", [9500, 10500], [18, 18]))
