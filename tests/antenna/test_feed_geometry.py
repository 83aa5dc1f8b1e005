"""A feed stated by `f_over_d`, `offset_deg` and `edge_taper_db`."""

import math

import numpy as np
import pytest

import rfa

# 20 by 10 cells of 15 mm: 300 by 150 mm.
BOARD = {
    "frequency": {"design_ghz": 10.0},
    "aperture": {"cells": [20, 10], "period_mm": 15.0},
    "element": {"family": "ideal"},
    "beam": {"theta_deg": 10.0},
}
DISC = {"size_mm": 900.0, "period_mm": 10.0, "shape": "ellipse"}


def summary_of(feed, **tables):
    return rfa.design(BOARD | tables | {"feed": feed}).summary


def refusal_of(feed):
    with pytest.raises(rfa.RfaError) as refused:
        summary_of(feed)
    return refused.value.diagnostics[-1]


@pytest.mark.parametrize(
    ("angles", "position_mm"),
    [
        ({}, [0, 0, 300]),
        ({"offset_deg": 30.0}, [-150, 0, 150 * math.sqrt(3)]),
        ({"offset_deg": -30.0}, [150, 0, 150 * math.sqrt(3)]),
        ({"offset_deg": 30.0, "offset_phi_deg": 90.0}, [0, -150, 150 * math.sqrt(3)]),
    ],
)
def test_the_ratio_and_the_offset_place_the_feed(angles, position_mm):
    by_ratio = summary_of({"q": 8.0, "f_over_d": 1.0, **angles})
    by_position = summary_of({"q": 8.0, "position_mm": position_mm})
    np.testing.assert_allclose(by_ratio["feed"]["position_mm"], position_mm, atol=1e-3)
    assert by_ratio["frequencies"][0]["gain_dbi"] == pytest.approx(by_position["frequencies"][0]["gain_dbi"], abs=1e-3)


@pytest.mark.parametrize("taper_db", [10.0, -10.0])
def test_the_taper_of_a_disc_gives_the_closed_form_exponent(taper_db):
    # At the rim the field is cos^q / r, and the tangential part of a Ludwig-3 vector is 1 - (1 - cos) cos^2 phi.
    # The rim's cells lie about half a period inside the circle, which is known to 1 mm, or 0.5 % in q.
    cosine = math.cos(math.atan(445.5 / 900))
    droop = 1 - cosine
    tangential_power = 1 - droop + 3 * droop**2 / 8
    q = math.log(0.1 / tangential_power) / (2 * math.log(cosine)) - 1
    feed = summary_of({"f_over_d": 1.0, "edge_taper_db": taper_db}, aperture=DISC)["feed"]
    assert feed["q"] == pytest.approx(q, rel=0.01)
    assert feed["edge_taper_db"] == pytest.approx(-10, abs=0.02)


@pytest.mark.parametrize(
    "feed",
    [
        {"f_over_d": 0.9, "offset_deg": 25.0, "polarization": "rhcp"},
        {"position_mm": [-80.0, 20.0, 260.0], "polarization": "dual"},
        {"f_over_d": 0.9, "aim_mm": [10.0, 0.0], "model": "horn", "kind": "corrugated"},
        {"q": 9.0, "offset_deg": 20.0},
    ],
)
def test_the_taper_asked_for_is_the_taper_reported(feed):
    assert summary_of(feed | {"edge_taper_db": 8.0})["feed"]["edge_taper_db"] == pytest.approx(-8, abs=0.05)


def test_the_ratio_is_to_a_horns_phase_centre_and_its_mouth_stands_nearer():
    horn = {"model": "horn", "gain_dbi": 18.0, "f_over_d": 1.5, "offset_deg": 30.0, "aim_mm": [0.0, 0.0]}
    feed = summary_of(horn)["feed"]
    np.testing.assert_allclose(feed["phase_centre_mm"], [-225, 0, 225 * math.sqrt(3)], atol=1e-2)
    assert np.linalg.norm(feed["position_mm"]) < 445


def test_missing_cells_do_not_move_the_feed():
    spec = BOARD | {"feed": {"f_over_d": 0.8, "offset_deg": 20.0, "edge_taper_db": 9.0}}
    holes = {"fabrication": {"holes": [{"x_mm": 140.0, "y_mm": 60.0, "diameter_mm": 20.0}]}}
    whole, holed = rfa.design(spec), rfa.design(spec | holes)
    assert len(holed.layout.x_mm) < len(whole.layout.x_mm)
    for key in ("q", "position_mm", "aim_mm"):
        assert holed.summary["feed"][key] == whole.summary["feed"][key]


def test_a_found_distance_is_checked_for_a_second_floquet_mode():
    wide = {"aperture": {"cells": [12, 12], "period_mm": 21.0}, "feed": {"q": 1.0, "edge_taper_db": 12.0}}
    assert any("second Floquet mode" in each.message for each in rfa.design(BOARD | wide).diagnostics)


@pytest.mark.parametrize(
    ("feed", "words"),
    [
        ({"q": 8.0, "f_over_d": 1.0, "position_mm": [0, 0, 300]}, "either position_mm or f_over_d"),
        ({"q": 8.0, "offset_deg": 10.0, "position_mm": [0, 0, 300]}, "either position_mm or offset_deg"),
        ({"q": 8.0, "f_over_d": 1.0, "edge_taper_db": 10.0}, "are both given"),
        ({"edge_taper_db": 10.0}, "alone does not fix"),
        ({"f_over_d": 1.0}, "needs either q"),
        ({"q": 8.0, "offset_deg": 10.0}, "position_mm"),
        ({"f_over_d": 0.2, "edge_taper_db": 1.0}, "it is at least"),
        ({"f_over_d": 90.0, "edge_taper_db": 20.0}, "it is at most"),
        ({"model": "horn", "f_over_d": 1.5, "edge_taper_db": 25.0, "aim_mm": [0, 0]}, "it is at most"),
        ({"model": "horn", "gain_dbi": 22.0, "position_mm": [-60, 0, 30], "aim_mm": [0, 0]}, "reaches down to z = -"),
    ],
)
def test_a_feed_that_is_overstated_or_cannot_be_made_is_refused(feed, words):
    refusal = refusal_of(feed)
    assert words in refusal.message
    assert refusal.key.startswith("feed")


def test_a_setting_replaces_the_other_way_of_stating_the_feed(tiny_spec):
    spec = rfa.load_spec(tiny_spec(), overrides={"feed.f_over_d": 0.9, "feed.edge_taper_db": 9})
    assert (spec.feed.position_mm, spec.feed.q, spec.feed.f_over_d) == (None, None, 0.9)


def test_horns_smaller_than_their_waveguide_are_passed_over():
    horn = {"model": "horn", "waveguide_mm": [60.0, 40.0], "f_over_d": 1.5, "edge_taper_db": 6.0, "aim_mm": [0, 0]}
    assert summary_of(horn)["feed"]["edge_taper_db"] == pytest.approx(-6, abs=0.05)
