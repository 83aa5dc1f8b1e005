"""Designs on a triangular lattice, from the spec to the files."""

import math

import numpy as np
import pytest
import shapely
from beam_designs import write_flat_top
from boards import gerber_image
from gerbonara import GerberFile

import rfa
from rfa.antenna.sites import lattice_sites
from rfa.base.arrays import LIGHT_MM_GHZ
from rfa.elements.lattice import Lattice
from rfa.report.widgets.board import cell_map
from rfa.spec.checks.lattice import onset_ghz
from rfa.synthesis.phase_model import roughness

RISE = math.sqrt(3) / 2
WAVELENGTH_MM = LIGHT_MM_GHZ / 10
TRIANGULAR = {"aperture.lattice": "triangular"}
LARGE = {"feed.q": 10.0, "feed.position_mm": [-80.0, 30.0, 330.0], "beam.theta_deg": 20.0, "beam.phi_deg": 40.0}
DIPOLES = {
    "aperture": {"cells": [9, 10], "period_mm": [8.0, 6.0], "lattice": "triangular"},
    "element": {"family": "dipole", "width_mm": 1.0, "size_mm": [7.0, 11.0]},
    "feed.polarization": "y",
    "feed.position_mm": [-10.0, 0.0, 70.0],
}


def design(path, changes):
    return rfa.design(path, overrides=changes, jobs=1)


def gain_dbi(result):
    return result.summary["frequencies"][0]["gain_dbi"]


def codes(result):
    return {finding.code for finding in result.diagnostics}


def elements_of(folder, within_mm):
    """Return the islands of every tile's top copper whose centres lie within these distances of the axes."""
    images = [gerber_image(GerberFile.open(path)) for path in (folder / "fab").glob("*-F_Cu.gbr")]
    islands = np.concatenate([shapely.get_parts(image) for image in images])
    return islands[(np.abs(shapely.get_coordinates(shapely.centroid(islands))) < within_mm).all(axis=1)]


@pytest.mark.parametrize("radiation", ["matched", "e-field"])
@pytest.mark.parametrize(
    ("square", "triangles"),
    [
        ({"cells": [26, 26], "period_mm": 13.0}, {"cells": [24, 28], "period_mm": 13 * (676 / 672 / RISE) ** 0.5}),
        (
            {"size_mm": 340, "period_mm": 13.0, "shape": "ellipse"},
            {"size_mm": 340, "period_mm": 14, "shape": "ellipse"},
        ),
    ],
)
def test_ideal_cells_give_the_gain_of_a_rectangular_lattice_of_the_same_area(tiny_spec, square, triangles, radiation):
    common = LARGE | {"analysis.radiation": radiation}
    wanted = design(tiny_spec(), common | {"aperture": square})
    found = design(tiny_spec(), common | {"aperture": triangles | {"lattice": "triangular"}})
    assert gain_dbi(found) == pytest.approx(gain_dbi(wanted), abs=0.1)


def test_the_grating_lobe_stands_where_the_reciprocal_lattice_puts_it(tiny_spec):
    # Equilateral triangles of side a repeat a beam at 2 wavelengths / (sqrt(3) a), toward 30, 90, 150 ... degrees.
    period_mm, beam_uv = 27.0, 0.6 * np.array([math.cos(0.45), math.sin(0.45)])
    lobe_uv = beam_uv - WAVELENGTH_MM / (RISE * period_mm) * np.array([RISE, 0.5])
    beam = {"beam.theta_deg": math.degrees(math.asin(0.6)), "beam.phi_deg": math.degrees(0.45)}
    aperture = {"aperture": {"cells": [16, 18], "period_mm": period_mm, "lattice": "triangular"}}
    result = design(tiny_spec(), LARGE | beam | aperture)
    u, v = np.meshgrid(*[np.linspace(-0.95, 0.95, 191)] * 2)
    elsewhere = (np.hypot(u, v) < 0.95) & (np.hypot(u - beam_uv[0], v - beam_uv[1]) > 0.2)
    u, v = u[elsewhere], v[elsewhere]
    co_polar, _ = result.pattern(np.degrees(np.arcsin(np.hypot(u, v))), np.degrees(np.arctan2(v, u)))
    highest = np.abs(co_polar).argmax()
    np.testing.assert_allclose((u[highest], v[highest]), lobe_uv, atol=0.01)
    assert result.summary["frequencies"][0]["sidelobe_db"] > -3
    assert "RFA130" in codes(result)


@pytest.mark.parametrize("phi_deg", [30, 90, 150, -30])
def test_a_grating_lobe_sets_in_as_on_rows_of_their_distance_apart(phi_deg):
    sine, phi_rad = 0.5, math.radians(phi_deg)
    direction = sine * math.cos(phi_rad), sine * math.sin(phi_rad)
    found_ghz = onset_ghz(direction, Lattice((20.0, 20 * RISE), is_triangular=True))
    assert found_ghz == pytest.approx(LIGHT_MM_GHZ / (20 * RISE * (1 + sine)))


def test_a_period_too_long_for_squares_suits_triangles(tiny_spec):
    steered = {"aperture.period_mm": 21.0, "beam.theta_deg": 30.0}
    assert "RFA130" in codes(design(tiny_spec(), steered))
    assert "RFA130" not in codes(design(tiny_spec(), steered | TRIANGULAR))


def test_the_gerber_has_the_cells_of_the_table_which_reads_back_as_the_same_board(tiny_spec, tmp_path):
    path = tiny_spec(patches=True)
    changes = TRIANGULAR | {"aperture.period_mm": 13.0, "output.aperture_field": True}
    built = rfa.build(path, tmp_path / "out", overrides=changes, jobs=1)
    cells = np.genfromtxt(built.folder / "cells.csv", delimiter=",", names=True)
    assert len(cells) == 48
    np.testing.assert_allclose(np.sort(cells["x_mm"][cells["iy"] == 0]), 13 * (np.arange(8) - 3.75))
    np.testing.assert_allclose(np.sort(cells["x_mm"][cells["iy"] == 1]), 13 * (np.arange(8) - 3.25))
    np.testing.assert_allclose(cells["y_mm"], 13 * RISE * (cells["iy"] - 2.5), atol=1e-6)

    bounds_mm = shapely.bounds(elements_of(built.folder, (52.0, 33.0)))
    centres_mm = np.column_stack([cells["x_mm"], cells["y_mm"]] * 2)
    wanted_mm = centres_mm + np.outer(cells["size_mm"], [-0.5, -0.5, 0.5, 0.5])
    assert len(bounds_mm) == len(cells)
    assert np.abs(bounds_mm[:, None] - wanted_mm).max(axis=-1).min(axis=0).max() < 1e-5

    fields = np.genfromtxt(built.folder / "fields" / "aperture.csv", delimiter=",", names=True)
    np.testing.assert_allclose(fields["x_mm"], cells["x_mm"], atol=1e-3)
    again = rfa.analyse(path, built.folder / "cells.csv", overrides=changes, jobs=1)
    assert gain_dbi(again) == pytest.approx(gain_dbi(built), abs=1e-3)
    with pytest.raises(rfa.RfaError, match="no cell lies at"):
        mirrored = {"x_mm": -cells["x_mm"], "y_mm": cells["y_mm"], "size_mm": cells["size_mm"]}
        rfa.analyse(path, mirrored, overrides=changes, jobs=1)


def test_a_seam_takes_the_cells_that_it_crosses_and_no_copper(tiny_spec, tmp_path):
    changes = TRIANGULAR | {"aperture.period_mm": 13.0, "fabrication.panel_mm": [80.0, 60.0]}
    built = rfa.build(tiny_spec(patches=True), tmp_path / "out", overrides=changes, jobs=1)
    assert built.passed and "RFA920" in codes(built)
    assert built.summary["aperture"]["removed_cells"] == 3  # one seam, through every other of six rows
    assert len(list((built.folder / "fab").glob("*-F_Cu.gbr"))) == 4
    assert len(elements_of(built.folder, (52.0, 33.0))) == built.summary["cells"] == 45


def test_a_keep_out_is_clear_of_copper_that_reaches_from_the_next_row(tiny_spec, tmp_path):
    # The keep-out lies within one cell's own rectangle, between the ends of two dipoles of the rows beside it.
    hole = {"x_mm": 4.4, "y_mm": 3.0, "diameter_mm": 1.0, "keep_out_diameter_mm": 3.0}
    changes = DIPOLES | {"fabrication.holes": [hole]}
    built = rfa.build(tiny_spec(patches=True), tmp_path / "out", overrides=changes, jobs=1)
    assert built.passed
    assert built.summary["aperture"]["removed_cells"] == 3
    assert shapely.distance(shapely.Point(4.4, 3.0), elements_of(built.folder, (38.0, 30.0))).min() >= 1.5


def test_sizes_are_held_against_the_shifted_neighbours(tiny_spec):
    path = tiny_spec(patches=True)
    wide = TRIANGULAR | {"element.size_mm": [5.0, 11.0]}  # the rows are 10.39 mm apart
    assert rfa.load_spec(path, overrides=wide | {"element.outline": "circle"}).element.size_mm == (5.0, 11.0)
    square = [{"points_mm": [[-1, -1], [1, -1], [1, 1], [-1, 1]]}]
    for changes in (wide, wide | {"element.family": "custom", "element.polygons": square}):
        with pytest.raises(rfa.RfaError, match="no gap in its 12 mm triangular cell") as caught:
            rfa.load_spec(path, overrides=changes)
        assert "under 10.39" in caught.value.diagnostics[-1].hint


@pytest.mark.parametrize("method", [{}, {"synthesis.method": "pso", "synthesis.evaluations": 4000}])
def test_a_shaped_beam_comes_out_as_on_a_rectangular_lattice(tiny_spec, tmp_path, method):
    changes = {"beam": write_flat_top(tmp_path), "aperture.period_mm": [12.0, 12.0], "synthesis.evaluations": 300}
    rows = [design(tiny_spec(), changes | method | each).summary["frequencies"][0] for each in ({}, TRIANGULAR)]
    assert rows[1]["min_gain_dbi"] > rows[0]["min_gain_dbi"] - 1


@pytest.mark.slow
def test_optimising_on_the_whole_board_gains(tiny_spec):
    small = DIPOLES | {"aperture.cells": [6, 6], "element.size_mm": [8.0, 10.0], "analysis.model": "whole-board"}
    optimised = {"synthesis.optimize_model": "whole-board", "synthesis.optimize_evaluations": 4}
    path = tiny_spec(patches=True)
    assert gain_dbi(design(path, small | optimised)) > gain_dbi(design(path, small)) + 0.01


def test_roughness_sees_a_bend_along_each_line_of_cells():
    sites = lattice_sites(Lattice((10.0, 10 * RISE), is_triangular=True), (13, 8))
    plane_rad = sites.xy_mm @ (0.3, -0.2)
    assert roughness(sites, np.exp(1j * plane_rad))[0] == pytest.approx(0, abs=1e-12)
    # A cell in the middle, turned by t, bends each of three lines by t, -2 t and t.
    bump = np.arange(len(sites)) == sites.nearest(np.zeros((1, 2)))[0]
    value, gradient = roughness(sites, np.exp(1j * (plane_rad + 0.5 * bump)))
    assert value * len(sites) == pytest.approx(2 * (1 - math.cos(0.5)) + 1 - math.cos(1.0))
    assert gradient[bump] * len(sites) == pytest.approx(2 * math.sin(0.5) + 2 * math.sin(1.0))


def test_the_sites_know_their_neighbours_their_rim_and_their_picture():
    sites = lattice_sites(Lattice((10.0, 10 * RISE), is_triangular=True), (10, 6))
    first, second = sites.neighbour_pairs()
    apart_mm = np.linalg.norm(sites.xy_mm[:, None] - sites.xy_mm, axis=-1)
    np.testing.assert_allclose(apart_mm[first, second], 10)
    assert 2 * len(first) == np.isclose(apart_mm, 10).sum()
    assert sites.on_rim.sum() == 5 * 6 - 3 * 4
    np.testing.assert_array_equal(sites.nearest(sites.xy_mm + np.array([4.0, -3.0])), np.arange(len(sites)))
    picture = cell_map(sites, np.arange(len(sites), dtype=float))
    np.testing.assert_array_equal(picture[:, 1], [np.nan, *np.repeat(np.flatnonzero(sites.grid.iy == 1), 2)])
