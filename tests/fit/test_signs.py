"""Each error's sign and size, against a calculation by hand."""

import csv
import tomllib

import numpy as np
import pytest
from measuring import IDEAL, PATCHES, THETA_DEG, WAVELENGTH_MM, codes, cut, fit, gain_dbi, scan

import rfa

PLANE_MM = np.meshgrid(np.arange(-140, 141, 14.0), np.arange(-126, 127, 14.0))


@pytest.fixture(scope="module")
def ideal():
    return rfa.design(IDEAL, jobs=1)


def test_a_beam_read_at_a_larger_theta_is_a_board_that_leans_that_way(ideal):
    # Lean the board 0.8 degrees toward +x and 0.4 toward -y. What left it along its normal is now read there.
    def cut_of(phi_deg):
        u, v = np.sin(np.radians(THETA_DEG)) * [[np.cos(np.radians(phi_deg))], [np.sin(np.radians(phi_deg))]]
        u, v = (each - np.radians(lean) * np.cos(np.radians(THETA_DEG)) for each, lean in ((u, 0.8), (v, -0.4)))
        return cut(gain_dbi(ideal, np.degrees(np.arcsin(np.hypot(u, v))), np.degrees(np.arctan2(v, u))), phi_deg)

    found = fit(IDEAL, ideal.layout, [cut_of(0), cut_of(90)], hold=["feed"])
    assert list(found.estimates) == ["mount_x_deg", "mount_y_deg"]
    assert [each.value for each in found.estimates.values()] == pytest.approx([0.8, -0.4], abs=0.03)
    assert tomllib.loads(found.corrected_spec.read_text())["beam"] == IDEAL["beam"]


def test_a_feed_moved_along_x_turns_the_beam_the_other_way(ideal):
    # A scalar sum over cells that undo the path from (0, 0, 180), lit from (5, -3, 180).
    x_mm, y_mm, k = ideal.layout.x_mm, ideal.layout.y_mm, 2 * np.pi / WAVELENGTH_MM
    drawn_mm, moved_mm = np.sqrt(x_mm**2 + y_mm**2 + 180**2), np.sqrt((x_mm - 5) ** 2 + (y_mm + 3) ** 2 + 180**2)
    field = (180 / drawn_mm) ** 8 / moved_mm * np.exp(-1j * k * (moved_mm - drawn_mm))
    levels_db = [
        20 * np.log10(np.abs(np.exp(1j * k * np.outer(np.sin(np.radians(THETA_DEG)), along_mm)) @ field))
        for along_mm in (x_mm, y_mm)
    ]
    assert [THETA_DEG[level_db.argmax()] for level_db in levels_db] == [-1, 1]  # 5 / 180 is 1.6 degrees, less a little

    measured = [
        cut(level_db, phi_deg, heading="level_db") for level_db, phi_deg in zip(levels_db, (0, 90), strict=True)
    ]
    found = fit(IDEAL, ideal.layout, measured, hold=["mount"])
    position_mm = [found.estimates[f"feed_{axis}_mm"].value for axis in "xy"]
    assert position_mm == pytest.approx([5, -3], abs=0.25)
    assert rfa.load_spec(found.corrected_spec).feed.position_mm[:2] == pytest.approx(position_mm, abs=0.005)


@pytest.mark.slow
def test_over_etched_patches_are_smaller_lead_in_phase_and_are_drawn_larger_next_time():
    # Each edge retreats 0.04 mm, so a side loses 0.08 mm. The patch resonates higher, and its reflection leads.
    spec = PATCHES | {"fabrication": {"etch_compensation_mm": 0.01}, "analysis": {"model": "whole-board"}}
    drawn = rfa.design(spec, jobs=1)
    layout = drawn.layout
    built = rfa.analyse(spec, {"x_mm": layout.x_mm, "y_mm": layout.y_mm, "size_mm": layout.size_mm - 0.08}, jobs=1)
    found = fit(spec, layout, [scan(built, *PLANE_MM)], hold=["permittivity", "thickness"])
    assert found.estimates["over_etch_mm"].value == pytest.approx(0.04, abs=0.002)
    assert rfa.load_spec(found.corrected_spec).fabrication.etch_compensation_mm == pytest.approx(0.05, abs=0.002)

    lead_deg = np.angle(built.aperture_field().reflected[:, 0] / drawn.aperture_field().reflected[:, 0], deg=True)
    assert lead_deg.min() > 0 and lead_deg.max() > 10
    with (found.folder / "phase-error.csv").open() as file:
        mapped_deg = np.array([float(row["phase_error_deg"]) for row in csv.DictReader(file)])
    assert np.std(mapped_deg - lead_deg) < 0.5
    assert (found.folder / "phase-error.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("wavers_mm", [0.0, 2.0], ids=["grid", "wavering"])
def test_a_scan_shows_damaged_cells_where_they_are(ideal, wavers_mm):
    x_mm, y_mm = ideal.layout.x_mm, ideal.layout.y_mm
    is_damaged = (np.abs(x_mm - 26) < 26) & (np.abs(y_mm + 26) < 26)
    phase_deg = ideal.layout["achieved_deg"] + 25 * is_damaged
    built = rfa.analyse(IDEAL, {"x_mm": x_mm, "y_mm": y_mm, "achieved_deg": phase_deg}, jobs=1)
    places_mm = PLANE_MM + wavers_mm * np.random.default_rng(0).uniform(-1, 1, np.shape(PLANE_MM))
    (phases,) = fit(IDEAL, ideal.layout, [scan(built, *places_mm)], hold=["feed"]).phase_maps
    is_middle, is_far = np.hypot(x_mm - 26, y_mm + 26) < 13, (x_mm < -13) & (phases.field_db > -8)
    step_deg = phases.phase_error_deg[is_middle].mean() - phases.phase_error_deg[is_far].mean()
    assert step_deg == pytest.approx(25, abs=7)  # a tilt of the board takes up some of it


def test_a_scan_in_the_other_time_convention_is_not_explained_until_the_spec_says_so():
    spec = IDEAL | {"beam": {"kind": "pencil", "theta_deg": 15.0}}
    board = rfa.design(spec, jobs=1)
    measured = scan(board, *PLANE_MM, conjugate=True)
    assert "RFA875" in codes(fit(spec, board.layout, [measured]))
    assert fit(spec, board.layout, [measured | {"time_convention": "-iwt"}]).explained
