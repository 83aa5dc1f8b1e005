"""Figures of merit against closed forms and brute force."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from antenna.ideal_antennas import DISTANT_FEED, WAVELENGTH_MM, focusing_rad, judged, pencil, shifters, spec_with, uv_of
from numpy.polynomial.legendre import leggauss
from scipy import ndimage

from rfa.analysis.bandwidth import gain_bandwidth
from rfa.analysis.survey import Survey
from rfa.antenna.array_factor import array_factor_on_grid
from rfa.antenna.radiation.models import cell_radiator
from rfa.antenna.sites import aperture_sites
from rfa.stages import illumination
from rfa.synthesis.mask import Mask
from rfa.synthesis.target import Target

K = 2 * np.pi / WAVELENGTH_MM
BAND = {"band_ghz": [9.0, 11.0], "points": 3}


def uniform(cells, theta_deg=0.0, phi_deg=0.0, period_mm=10.0, shape="rectangle", **tables):
    aperture = {"cells": cells, "period_mm": period_mm, "shape": shape}
    return pencil(aperture=aperture, feed=DISTANT_FEED, beam={"theta_deg": theta_deg, "phi_deg": phi_deg}, **tables)


def far_field(antenna):
    return antenna.solution.field(0, antenna.channel, 0)


@pytest.mark.parametrize("model", ["e-field", "e-and-h"])
@pytest.mark.parametrize("polarization", ["x", "y", "rhcp"])
def test_the_field_is_that_of_the_equivalent_currents(model, polarization):
    """The vector potentials of each cell's currents, summed one by one in three dimensions."""
    spec = spec_with(aperture={"cells": [5, 4], "period_mm": [12.0, 15.0]}, feed={"polarization": polarization})
    lit = illumination.run(spec, {})
    random = np.random.default_rng(1)
    tangential = random.normal(size=(20, 2)) + 1j * random.normal(size=(20, 2))
    theta, phi = 0.7, 2.1
    ray = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])

    specular = np.column_stack([lit.sites.xy_mm - [-210, 0], np.full(20, 360)])
    specular /= np.linalg.norm(specular, axis=-1, keepdims=True)
    electric = np.column_stack([tangential, -(tangential * specular[:, :2]).sum(axis=-1) / specular[:, 2]])
    area = 12 * 15 * np.prod(np.sinc(ray[:2] * [12, 15] / WAVELENGTH_MM))
    weights = area * np.exp(1j * K * lit.sites.xy_mm @ ray[:2])
    magnetic_current = weights @ np.cross(electric, [0, 0, 1])
    electric_current = weights @ np.cross([0, 0, 1], np.cross(specular, electric))
    from_e, from_h = np.cross(ray, magnetic_current), np.cross(ray, np.cross(ray, electric_current))
    field = K / (4 * np.pi) * (2 * from_e if model == "e-field" else from_e + from_h) * np.sqrt(4 * np.pi)

    along_theta = np.array([np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)])
    e_theta, e_phi = field @ along_theta, field @ np.cross(ray, along_theta)
    x, y = e_theta * np.cos(phi) - e_phi * np.sin(phi), e_theta * np.sin(phi) + e_phi * np.cos(phi)
    expected = {"x": [x, y], "y": [y, x], "rhcp": np.array([x + 1j * y, x - 1j * y]) / np.sqrt(2)}[polarization]
    radiator = cell_radiator(model, lit.channels[0], 0)
    sources = radiator.sources(tangential)
    np.testing.assert_allclose(radiator.at(sources, ray[:1], ray[1:2])[:, 0], expected)
    np.testing.assert_allclose(radiator.on_grid(sources, ray[:1], ray[1:2])[:, 0, 0], expected)


@pytest.mark.parametrize("cells", [[40, 30], [150, 40]])
def test_a_uniform_rectangle(cells):
    figures = uniform(cells).figures
    sides = np.array(cells) * 10 / WAVELENGTH_MM
    assert figures.directivity_dbi == pytest.approx(10 * np.log10(4 * np.pi * sides.prod()), abs=0.1)
    assert figures.sidelobe_db == pytest.approx(-13.26, abs=0.01)  # in the E plane, where nothing else tapers it
    assert figures.beamwidth_deg == pytest.approx(np.degrees(2 * np.arcsin(0.44295 / sides)), rel=0.002)
    assert (figures.peak_theta_deg, figures.peak_phi_deg) == (0.0, 0.0)


def test_a_uniform_disc():
    figures = uniform([80, 80], shape="ellipse").figures
    assert figures.sidelobe_db == pytest.approx(-17.57, abs=0.15)  # the rim is a staircase
    assert figures.beamwidth_deg == pytest.approx([np.degrees(1.029 * WAVELENGTH_MM / 800)] * 2, rel=0.005)


def test_a_scanned_beam_widens_only_in_its_plane_of_scan():
    figures = uniform([100, 100], theta_deg=50.0, phi_deg=-90.0).figures
    broadside_deg = np.degrees(0.8859 * WAVELENGTH_MM / 1000)
    assert figures.beamwidth_deg == pytest.approx([broadside_deg / np.cos(np.radians(50)), broadside_deg], rel=0.005)
    assert (figures.peak_theta_deg, figures.peak_phi_deg) == pytest.approx(
        (50.0, -90.0), abs=0.1
    )  # the cell pulls it in


@pytest.mark.parametrize(
    ("cells", "period_mm", "theta_deg", "phi_deg"),
    [
        ([14, 9], 12.0, 29.0, 37.0),
        ([12, 12], 14.0, 72.0, 180.0),
        ([16, 5], 19.0, 28.0, 0.0),  # a grating lobe is rising over the horizon
        ([20, 1], 12.0, 20.0, 0.0),
        ([4, 3], 15.0, 40.0, -120.0),
    ],
)
def test_searches_agree_with_brute_force(cells, period_mm, theta_deg, phi_deg):
    beam = {"theta_deg": theta_deg, "phi_deg": phi_deg}
    antenna = pencil(aperture={"cells": cells, "period_mm": period_mm}, beam=beam)
    axis = np.linspace(-1, 1, 701)
    co, cross = far_field(antenna).gain_on_grid(axis, axis)
    labels, _ = ndimage.label(co >= co.max() / 2)
    main = labels == labels.flat[co.argmax()]
    sidelobes = (co == ndimage.maximum_filter(co, size=25)) & ~main
    figures = antenna.figures
    assert figures.peak_gain_dbi == pytest.approx(10 * np.log10(co.max()), abs=0.01)
    assert figures.sidelobe_db == pytest.approx(10 * np.log10(co[sidelobes].max() / co.max()), abs=0.1)
    assert figures.cross_polar_db == pytest.approx(10 * np.log10(cross[main].max() / co.max()), abs=0.3)


def test_a_grating_lobe_above_the_beam_is_not_taken_for_it():
    antenna = uniform([20, 20], theta_deg=50.0, period_mm=30.0)
    figures = antenna.figures
    assert figures.peak_theta_deg == pytest.approx(np.degrees(np.arcsin(WAVELENGTH_MM / 30 - uv_of(50, 0)[0])), abs=0.2)
    assert figures.sidelobe_db == pytest.approx(0, abs=1e-4)
    assert figures.pointing_error_deg < 1
    assert "RFA522" in [each.code for each in antenna.check.diagnostics]


def test_a_single_cell_has_a_beam_and_no_sidelobe():
    figures = uniform([1, 1], period_mm=20.0).figures
    assert figures.sidelobe_db == -120
    assert figures.aperture_efficiency == pytest.approx(10 ** (figures.budget.spillover_db / 10))


@pytest.mark.parametrize(
    ("cells", "theta_deg", "error_db"), [([3, 3], 0, 0.01), ([12, 10], 30, 0.01), ([12, 10], 75, 0.1)]
)
def test_the_radiated_power_matches_a_quadrature_in_angle(cells, theta_deg, error_db):
    """The errors are those that benchmarks/accuracy.md states; the last beam lies on the horizon."""
    field = far_field(uniform(cells, theta_deg=theta_deg))
    nodes, weights = leggauss(60)
    theta, phi = np.meshgrid((nodes + 1) * np.pi / 4, np.arange(90) * np.pi / 45, indexing="ij")
    gain = field.gain_at(np.sin(theta)[..., None] * np.stack([np.cos(phi), np.sin(phi)], axis=-1)).sum(axis=0)
    expected = (gain * np.sin(theta)).mean(axis=1) @ weights * np.pi / 8
    assert abs(10 * np.log10(Survey(field).radiated_fraction() / expected)) < error_db


def test_both_currents_keep_the_power_of_a_beam_far_from_specular():
    """With cells so small that their staircase of phase loses nothing, E alone keeps cos^2(29°) of a TM wave."""
    tables = {"aperture": {"cells": [140, 92], "period_mm": 3.0}, "beam": {"phi_deg": 90.0}}
    both = pencil(**tables, analysis={"radiation": "e-and-h"})
    assert both.figures.radiated_fraction == pytest.approx(both.channel.spillover_efficiency[0], abs=0.03)
    assert pencil(**tables).figures.radiated_fraction < 0.8


@pytest.mark.parametrize("phi_deg", [0.0, 90.0])
def test_the_budget_adds_up_and_its_remainder_is_the_power_that_the_model_loses(phi_deg):
    antenna = pencil(beam={"phi_deg": phi_deg})
    figures = antenna.figures
    assert sum(astuple(figures.budget)) == pytest.approx(figures.gain_dbi, abs=1e-9)
    kept_db = 10 * np.log10(figures.radiated_fraction / antenna.channel.spillover_efficiency[0])
    assert figures.budget.model_db == pytest.approx(kept_db, abs=0.05)


def test_the_budget_names_loss_and_phase_error():
    antenna = uniform([20, 20])
    error_rad = np.radians(30) * (-1.0) ** (antenna.lit.sites.grid.ix + antenna.lit.sites.grid.iy)
    cells = shifters(antenna.lit, antenna.cells.required_rad + error_rad, antenna.cells.required_rad)
    spoilt = judged(
        antenna.spec, antenna.lit, antenna.targets.channels[0], replace(cells, reflection=0.9 * cells.reflection)
    )
    assert spoilt.figures.budget.element_db == pytest.approx(20 * np.log10(0.9))
    assert spoilt.figures.budget.phase_db == pytest.approx(20 * np.log10(np.cos(np.radians(30))))
    assert spoilt.check.channels[0].phase_error_rms_deg == pytest.approx(30)


def test_truncation_costs_what_its_phase_errors_do():
    antenna = uniform([20, 20])
    truncated = antenna.lit.sites.grid.ix % 2 == 0
    required_rad = antenna.cells.required_rad
    cells = shifters(antenna.lit, required_rad + truncated * np.pi / 3, required_rad, truncated)
    check = judged(antenna.spec, antenna.lit, antenna.targets.channels[0], cells).check
    assert check.truncated_cells == 200
    assert check.channels[0].truncation_loss_db == pytest.approx(-20 * np.log10(np.cos(np.pi / 6)), abs=1e-4)
    assert "RFA521" in [each.code for each in check.diagnostics]


@pytest.mark.parametrize(("size_mm", "area_mm2"), [(100.0, np.pi * 2500), ([73.0, 118.0], 73 * 118), ([4.0, 4.0], 16)])
def test_blockage_is_the_share_of_the_aperture_in_shadow(size_mm, area_mm2):
    aperture = {"cells": [41, 41], "period_mm": 10.0}
    antenna = pencil(aperture=aperture, feed=DISTANT_FEED | {"size_mm": size_mm}, beam={"theta_deg": 0.0})
    assert antenna.figures.blockage_db == pytest.approx(-20 * np.log10(1 - area_mm2 / 410**2), rel=0.02)


def test_an_offset_feed_blocks_only_a_beam_sent_back_past_it():
    assert pencil().figures.blockage_db == 0
    assert "RFA520" in [each.code for each in pencil(beam={"phi_deg": 180.0}).check.diagnostics]


def test_fixed_phases_squint_as_a_grating_does():
    figures = uniform([60, 20], theta_deg=30.0, frequency=BAND).check.channels[0].figures
    expected_deg = np.abs(np.degrees(np.arcsin(0.5 * 10 / np.array([9, 10, 11]))) - 30)
    assert [each.squint_deg for each in figures] == pytest.approx(expected_deg, abs=0.02)


def test_bandwidth_of_a_parabola():
    ghz = np.linspace(8.5, 11.5, 7)
    gain_dbi = 30 - (ghz - 10) ** 2 / 0.7**2
    narrow, wide = (gain_bandwidth(ghz, gain_dbi, 3, drop_db) for drop_db in (1.0, 5.0))
    assert (narrow.low_ghz, narrow.high_ghz, narrow.open_ended) == pytest.approx((9.3, 10.7, False), abs=0.001)
    assert (wide.width_ghz, wide.open_ended) == (3.0, True)


def test_several_beams_are_measured_each_and_none_is_a_sidelobe():
    spec = spec_with(aperture={"cells": [40, 40], "period_mm": 10.0}, feed=DISTANT_FEED)
    lit = illumination.run(spec, {})
    beams_uv = np.array([uv_of(20, 0), uv_of(25, 180)])
    field = np.exp(1j * focusing_rad(lit, beams_uv[0])) + 0.5 * np.exp(1j * focusing_rad(lit, beams_uv[1]))
    cells = shifters(lit, np.angle(field))
    cells = replace(cells, reflection=cells.reflection * np.abs(field)[:, None, None] / 1.5)
    figures = judged(spec, lit, Target("multi", beams_uv), cells).figures
    assert [lobe.peak_theta_deg for lobe in figures.lobes] == pytest.approx([20, 25], abs=0.3)  # a tenth of their width
    assert figures.min_gain_dbi - figures.gain_dbi == pytest.approx(-6.1, abs=0.4)
    assert figures.sidelobe_db == pytest.approx(-13.26, abs=0.6)


def masked_uniform(**require):
    """A uniform aperture against a mask that is 2 dB too tight at the beam's edge and 6.74 dB at the first sidelobe."""
    antenna = uniform([60, 30])
    u = WAVELENGTH_MM / 600 * np.array([0.0, 0.44295, 1.4303, 2.0])
    mask = Mask(u, np.zeros(4), np.array([-1, -1.01, -np.inf, -np.inf]), np.array([0, 0, -20.0, -20]))
    return judged(spec_with(require=require), antenna.lit, Target("mask", mask=mask, judged=mask), antenna.cells)


def test_figures_of_a_mask():
    antenna = masked_uniform()
    figures = antenna.figures
    assert figures.mask.worst_db == pytest.approx(6.74, abs=0.01)
    assert figures.mask.error_db2 == pytest.approx((2**2 + 6.74**2) / 4, abs=0.03)
    assert figures.mask.violated_points == 2
    assert figures.min_gain_dbi == pytest.approx(figures.gain_dbi - 3.01, abs=0.01)
    assert figures.sidelobe_db == pytest.approx(-13.26, abs=0.01)
    assert (figures.beamwidth_deg, figures.pointing_error_deg, figures.lobes) == (None, None, ())
    assert np.nanmin(antenna.check.channels[0].patterns[0].cuts[0].upper_dbi) == pytest.approx(figures.gain_dbi - 20)


def test_a_missed_mask_says_where():
    (missed,) = [each for each in masked_uniform(max_mask_violation_db=1.0).check.diagnostics if each.code == "RFA543"]
    assert "6.74 dB" in missed.message
    assert "(0.071, 0.000)" in missed.message


def test_each_requirement_gives_one_finding_at_its_worst():
    require = {"at_ghz": [9.0, 10.0, 11.0], "min_gain_dbi": 28.9, "max_sidelobe_db": -5.0, "max_truncated_cells": 0}
    check = pencil(frequency=BAND, require=require).check
    worst = min(check.channels[0].figures, key=lambda figures: figures.gain_dbi)
    assert [(each.key, each.met) for each in check.verdicts] == [
        ("min_gain_dbi", False),
        ("max_sidelobe_db", True),
        ("max_truncated_cells", True),
    ]
    assert (check.verdicts[0].ghz, check.verdicts[0].margin) == (worst.ghz, worst.gain_dbi - 28.9)
    assert [(each.severity, each.key) for each in check.diagnostics] == [("error", "require.min_gain_dbi")]


def test_requirements_hold_at_the_design_frequency_by_default():
    assert not pencil(frequency=BAND, require={"min_gain_dbi": 28.9}).check.diagnostics


def test_figures_before_optimising_are_kept_beside_those_after():
    antenna = uniform([8, 8])
    cells = replace(antenna.cells, unoptimised=antenna.cells.reflection / 2)
    channel = judged(antenna.spec, antenna.lit, antenna.targets.channels[0], cells).check.channels[0]
    assert channel.figures[0].gain_dbi - channel.unoptimised[0].gain_dbi == pytest.approx(6.0206, abs=1e-3)


def test_cuts_and_maps_show_the_beam_where_it_is():
    antenna = uniform([120, 90], theta_deg=35.0, phi_deg=120.0)
    pattern, peak_dbi = antenna.check.channels[0].patterns[0], antenna.figures.peak_gain_dbi
    for cut, position in zip(pattern.cuts, (35.0, 0.0), strict=True):
        assert cut.position[cut.co_dbi.argmax()] == pytest.approx(position, abs=0.02)
        assert cut.co_dbi.max() == pytest.approx(peak_dbi, abs=0.001)
        assert np.all(np.diff(cut.position) > 0)
    assert "120°" in pattern.cuts[0].name
    for drawn in (pattern.whole, pattern.close_up):
        row, column = np.unravel_index(np.nanargmax(drawn.co_dbi), drawn.co_dbi.shape)
        assert (drawn.u[row], drawn.v[column]) == pytest.approx(uv_of(35, 120), abs=0.015)
        assert np.nanmax(drawn.co_dbi) == pytest.approx(peak_dbi, abs=0.5)


@pytest.mark.parametrize("counts", [(64, 47), (45, 80)])
def test_the_fft_route_equals_the_direct_sum(counts):
    sites = aperture_sites(counts, (21.0, 9.0), "ellipse")
    values = np.random.default_rng(0).normal(size=(2, len(sites))) + 0j
    u, v = -0.97 + np.arange(350) * WAVELENGTH_MM / 21 / 256, -0.3 + np.arange(120) * WAVELENGTH_MM / 9 / 128
    rows, columns = np.array([0, 17, 255, 256, 349]), np.array([119, 0, 5, 64, 77])
    direct = values @ np.exp(1j * K * sites.xy_mm @ np.array([u[rows], v[columns]]))
    np.testing.assert_allclose(
        array_factor_on_grid(sites.grid, 10.0, values, u, v)[:, rows, columns], direct, atol=1e-9
    )
