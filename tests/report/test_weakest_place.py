"""A contour's weakest place, in the summary."""

import numpy as np
import pytest

import rfa
from rfa.synthesis.earth import View


def test_a_direction_gives_the_place_that_plane_geometry_does():
    # In the equator's plane the Earth is a circle: the law of sines gives the longitude seen 5 degrees east of nadir.
    off_rad = np.radians(5)
    east_deg = np.degrees(np.arcsin(42164.137 / 6378.137 * np.sin(off_rad)) - off_rad)
    past_the_limb = [-0.3, 0, np.sqrt(0.91)]
    places_deg = View(170.0, 0.0, 35786.0).places_deg(np.array([[-np.sin(off_rad), 0, np.cos(off_rad)], past_the_limb]))
    limb_deg = np.degrees(np.arccos(6378.137 / 42164.137))
    assert places_deg == pytest.approx(np.array([[170 + east_deg - 360, 0], [170 + limb_deg - 360, 0]]), abs=1e-6)


def test_places_and_directions_undo_each_other_on_the_ellipsoid():
    view, places_deg = View(20.0, 50.0, 900.0), np.array([[25.0, 58.0], [12.0, 44.0]])
    assert view.places_deg(view.directions(places_deg)) == pytest.approx(places_deg, abs=1e-9)


def test_the_weakest_place_of_a_turned_board_is_the_far_corner_of_its_coverage():
    # A board of 4 by 4 cells has one broad lobe, which falls away from the normal across a coverage that lies off it.
    beam = {"kind": "contour", "longitude_deg": 10.0, "latitude_deg": 40.0, "altitude_km": 800.0}
    beam |= {
        "polygon_deg": [[9, 39], [11, 39], [11, 41.5], [9, 41]],
        "theta_deg": 15.0,
        "phi_deg": 200.0,
        "north_deg": 245.0,
    }
    spec = {
        "frequency": {"design_ghz": 10.0},
        "aperture": {"cells": [4, 4], "period_mm": 14.0},
        "element": {"family": "ideal"},
        "feed": {"model": "plane-wave", "theta_deg": 0.0},
    }
    flat = rfa.design(spec | {"beam": {"kind": "pencil", "theta_deg": 0.0}}, jobs=1).layout
    result = rfa.analyse(spec | {"beam": beam}, flat, jobs=1)
    mask = result.summary["frequencies"][0]["mask"]
    weakest = mask["weakest"]
    u, v = weakest["uv"]
    toward = result.pattern(np.degrees(np.arcsin(np.hypot(u, v))), np.degrees(np.arctan2(v, u)))
    assert weakest["rcs_dbsm"] == mask["min_rcs_dbsm"] == pytest.approx(20 * np.log10(abs(toward.co)), abs=1e-3)
    # North is at 245 degrees in (u, v), so east, in the mirror image, is at 335, and the tilt points north-west.
    assert (weakest["longitude_deg"], weakest["latitude_deg"]) == pytest.approx((9, 41), abs=0.25)
