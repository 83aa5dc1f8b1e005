"""A reflector's figures against closed forms and reciprocity."""

import numpy as np
import pytest
from reflectors import PATCHES, WAVELENGTH_M, cos, db, figures, plate_m2, reflector

import rfa

WHOLE = {"analysis": {"model": "whole-board"}}


@pytest.mark.parametrize(
    ("theta_deg", "phi_deg", "polarization"),
    [(0.0, 0.0, "x"), (35.0, 0.0, "y"), (55.0, 130.0, "rhcp"), (-25.0, 40.0, "slant"), (55.0, 130.0, "dual")],
)
def test_a_flat_plate_is_a_mirror(theta_deg, phi_deg, polarization):
    row = figures(rfa.design(reflector((theta_deg, phi_deg), (theta_deg, phi_deg + 180), polarization)))
    assert row["rcs_dbsm"] == pytest.approx(db(plate_m2() * cos(theta_deg) ** 2), abs=1e-4)
    assert row["efficiency"] == pytest.approx(1.0, abs=1e-5)
    assert row["specular_db"] == pytest.approx(0.0, abs=1e-4)
    assert row["losses"]["phase_db"] == pytest.approx(0.0, abs=1e-6)


@pytest.mark.parametrize("radiation", ["e-field", "e-and-h"])
def test_the_other_models_of_radiation_hold_on_the_normal_and_warn(radiation):
    result = rfa.design(reflector(beam=(0.0, 0.0), analysis={"radiation": radiation}))
    assert figures(result)["rcs_dbsm"] == pytest.approx(db(plate_m2()), abs=1e-4)
    assert [each.code for each in result.diagnostics] == ["RFA984"]


def test_a_plate_on_a_triangular_lattice_counts_its_own_area():
    aperture = {"lattice": "triangular", "period_mm": 13.0, "size_mm": 150.0, "shape": "ellipse"}
    result = rfa.design(reflector((30.0, 70.0), (30.0, 250.0), aperture=aperture))
    expected = plate_m2(result.summary["cells"], 0.013**2 * np.sqrt(3) / 2) * cos(30) ** 2
    assert figures(result)["rcs_dbsm"] == pytest.approx(db(expected), abs=0.01)


def test_a_plate_has_the_pattern_of_physical_optics():
    # sigma = 4 pi (A / wavelength)^2 cos(in) cos(out) sinc^2 near the lobe, where the forms of obliquity agree to 1 %.
    result = rfa.design(reflector((30.0, 180.0), (30.0, 0.0), "y", cells=(40, 10)))
    theta_deg = np.linspace(27, 33, 13)
    lobe = np.sinc(0.48 / WAVELENGTH_M * (np.sin(np.radians(theta_deg)) - 0.5)) ** 2
    expected = plate_m2(400) * cos(30) * cos(theta_deg) * lobe
    np.testing.assert_allclose(np.abs(result.pattern(theta_deg, 0.0).co) ** 2, expected, rtol=0.01)
    assert result.cut().unit == "dBsm"


@pytest.mark.parametrize("polarization", ["x", "y"])
def test_a_phase_gradient_loses_a_quarter_at_70_degrees(polarization):
    row = figures(rfa.design(reflector(beam=(70.0, 0.0), polarization=polarization)))
    assert row["efficiency"] == pytest.approx(4 * cos(70) / (1 + cos(70)) ** 2, abs=1e-4)
    assert row["stray_lobes"] == []  # its sidelobes are none
    assert row["ideal_rcs_dbsm"] == pytest.approx(db(plate_m2() * cos(70)), abs=1e-4)


def test_turned_half_wave_plates_steer_a_circular_wave():
    element = {"family": "ideal", "control": "rotation"}
    result = rfa.design(reflector((20.0, 180.0), (20.0, 90.0), "rhcp", element=element))
    assert result.summary["feed"]["polarization"] == "rhcp"
    assert figures(result)["efficiency"] == pytest.approx(1.0, abs=0.01)


def test_a_square_wave_of_phase_has_the_lobes_of_its_fourier_series():
    # Two cells of 0 and two of 180 degrees: orders +1 and -1 are equal, and there is no order 0.
    spec = reflector(beam=(np.degrees(np.arcsin(WAVELENGTH_M / 0.048)).item(), 0.0), polarization="y", cells=(32, 8))
    layout = rfa.design(spec).layout
    stripes_deg = 180.0 * (np.floor(layout.x_mm / 24) % 2)
    row = figures(rfa.analyse(spec, {"x_mm": layout.x_mm, "y_mm": layout.y_mm, "phase_deg": stripes_deg}))
    mirror_lobe = row["stray_lobes"][0]
    assert mirror_lobe["theta_deg"] == pytest.approx(spec["beam"]["theta_deg"], abs=0.3)
    assert abs(mirror_lobe["phi_deg"]) == pytest.approx(180.0, abs=0.1)
    assert row["stray_lobe_db"] == pytest.approx(0.0, abs=0.05)
    assert row["specular_db"] < -80
    assert all(lobe["level_db"] < -20 for lobe in row["stray_lobes"][1:])


def test_two_beams_share_the_power():
    beams = [{"theta_deg": 25.0, "phi_deg": 0.0}, {"theta_deg": 25.0, "phi_deg": 90.0}]
    row = figures(rfa.design(reflector(beam={"kind": "multi", "beams": beams}, cells=(16, 16))))
    # The best phases for two equal beams put 4 / pi^2 of the power into each.
    assert row["efficiency"] == pytest.approx(8 / np.pi**2, abs=0.04)
    assert row["lobes"][0]["rcs_dbsm"] == pytest.approx(row["lobes"][1]["rcs_dbsm"], abs=0.3)


def test_a_whole_board_of_like_patches_is_a_plate():
    spec = reflector((30.0, 180.0), (30.0, 0.0), "dual", **PATCHES, **WHOLE)
    x_mm, y_mm = np.meshgrid(12.0 * (np.arange(12) - 5.5), 12.0 * (np.arange(10) - 4.5))
    result = rfa.analyse(spec, {"x_mm": x_mm.ravel(), "y_mm": y_mm.ravel(), "size_mm": np.full(120, 5.0)})
    for channel in (result.summary, result.summary["y_polarization"]):
        assert channel["frequencies"][0]["rcs_dbsm"] == pytest.approx(db(plate_m2() * cos(30) ** 2), abs=0.1)


@pytest.mark.slow
def test_source_and_observer_can_change_places_on_the_whole_board():
    source, observers = (20.0, 160.0), [(60.0, 30.0), (45.0, -100.0)]  # the beam, and a sidelobe 25 dB lower
    forward = rfa.design(reflector(source, observers[0], "dual", cells=(7, 6), **PATCHES, **WHOLE))

    def matrix(result, toward):
        (xx, yx), (yy, xy) = (result.pattern(*toward, polarization=each) for each in "xy")
        return np.array([[xx, xy], [yx, yy]])

    for observer in observers:
        backward = rfa.analyse(reflector(observer, source, "dual", cells=(7, 6), **PATCHES, **WHOLE), forward.layout)
        # The solves stop at a residual of 0.001.
        peak = np.abs(matrix(forward, observers[0])).max()
        np.testing.assert_allclose(matrix(backward, source).T, matrix(forward, observer), atol=1e-3 * peak)


@pytest.mark.slow
def test_the_optimiser_beats_the_phase_gradient_at_70_degrees_without_making_power():
    synthesis = {"optimize_model": "whole-board", "evaluations": 6}
    summary = rfa.design(
        reflector(beam=(70.0, 0.0), polarization="y", cells=(16, 8), **PATCHES, synthesis=synthesis)
    ).summary
    (before,), (after,), (power,) = (summary[key] for key in ("unoptimised", "frequencies", "power_balance"))
    assert after["efficiency"] > max(before["efficiency"], 4 * cos(70) / (1 + cos(70)) ** 2) + 0.03
    assert power["unexplained"] > -0.1
