"""A board of 900 split rings: its figures, its artwork, and the beam that its angles alone give."""

import csv
import json

import numpy as np
import pytest
from boards import region_polygon
from gerbonara import GerberFile
from turned_designs import GHZ, IDEAL, RINGS, at_design, designed, turned_spec

import rfa

pytestmark = pytest.mark.slow

PERIOD_MM, CELLS = 6.0, 30
TOWARD_DEG = (18.0, 35.0)  # off every plane of symmetry, so that a mirrored board would miss


@pytest.fixture(scope="module", params=["rhcp", "lhcp"])
def board(request, tmp_path_factory):
    spec = turned_spec(RINGS, cells=CELLS, period_mm=PERIOD_MM, polarization=request.param, toward_deg=TOWARD_DEG)
    folder = tmp_path_factory.mktemp(request.param)
    assert rfa.build(spec, output=folder, until="export", jobs=1).passed
    rows = list(csv.DictReader((folder / "cells.csv").read_text().splitlines()))
    cells = {name: np.array([float(row[name]) for row in rows]) for name in ("x_mm", "y_mm", "rotation_deg")}
    summary = json.loads((folder / "summary.json").read_text())
    return spec, summary, cells, drawn_angles_rad(next(folder.rglob("*-F_Cu.gbr")), cells)


def drawn_angles_rad(path, cells):
    """The line through each ring's splits, which is square to the line between its two halves' centroids."""
    centres = cells["x_mm"] + 1j * cells["y_mm"]
    halves = [[] for _ in centres]
    for region in GerberFile.open(path).objects:
        centroid = complex(*region_polygon(region).centroid.coords[0])
        nearest = np.abs(centres - centroid).argmin()
        if abs(centres[nearest] - centroid) < PERIOD_MM / 2:
            halves[nearest].append(centroid)
    return np.array([np.angle((one - other) * 1j) for one, other in halves])


def test_it_is_circular_and_has_the_gain_of_ideal_cells(board):
    spec, summary, _, _ = board
    hand, (figures,) = spec["feed"]["polarization"], summary["frequencies"]
    ideal = designed(IDEAL, cells=CELLS, period_mm=PERIOD_MM, polarization=hand, toward_deg=TOWARD_DEG)
    assert summary["cells"] == 900
    assert figures["axial_ratio_db"] < 1.0
    assert 0 < at_design(ideal)["gain_dbi"] - figures["gain_dbi"] < 0.5
    assert abs(figures["budget"]["model_db"]) < 0.1  # the budget's own terms explain the gain


def test_both_hands_and_the_specular_lobe_are_stated(board):
    spec, summary, _, _ = board
    hand, lobe = spec["feed"]["polarization"], summary["frequencies"][0]["specular_lobe"]
    assert summary["feed"]["polarization"] == summary["polarization"] == hand
    assert {lobe["polarization"], hand} == {"rhcp", "lhcp"}
    (feed_x, _, feed_z), (aim_x, _) = summary["feed"]["position_mm"], summary["feed"]["aim_mm"]
    assert lobe["theta_deg"] == pytest.approx(np.degrees(np.arctan2(aim_x - feed_x, feed_z)), abs=0.01)
    assert abs(lobe["phi_deg"]) < 1 and lobe["level_db"] < -30


def test_the_gerber_has_the_angles_of_the_table(board):
    _, _, cells, drawn_rad = board
    apart_deg = (np.degrees(drawn_rad) - cells["rotation_deg"] + 90) % 180 - 90
    assert np.abs(apart_deg).max() < 0.01
    assert np.ptp(cells["rotation_deg"]) > 170


def test_the_angles_alone_send_the_beam_where_it_was_asked_in_the_right_hand(board):
    """Each cell reflects the field along its splits with one sign and that across them with the other."""
    spec, summary, cells, drawn_rad = board
    x, y, k = cells["x_mm"], cells["y_mm"], 2 * np.pi * GHZ / 299.792458

    def circular(hand, first, travel):
        """By the IEEE's rule under exp(+jwt), a right-hand field is e1 - j e2, where e1 x e2 is along the travel."""
        return (np.array(first) + {"rhcp": -1j, "lhcp": 1j}[hand] * np.cross(travel, first))[:2]

    feed_x, feed_y, feed_z = spec["feed"]["position_mm"]
    path_mm = np.sqrt((x - feed_x) ** 2 + (y - feed_y) ** 2 + feed_z**2)
    arriving = circular(summary["feed"]["polarization"], [1, 0, 0], [0, 0, -1]) * np.exp(-1j * k * path_mm)[:, None]
    along = np.column_stack([np.cos(drawn_rad), np.sin(drawn_rad)])
    reflected = 2 * along * (arriving * along).sum(axis=1, keepdims=True) - arriving

    u = v = np.linspace(-0.7, 0.7, 281)
    to_u, to_v = np.exp(1j * k * np.outer(u, x)), np.exp(1j * k * np.outer(y, v))
    pattern = {
        hand: np.abs((to_u * (reflected @ circular(hand, [1, 0, 0], [0, 0, 1]).conj())) @ to_v)
        for hand in ("rhcp", "lhcp")
    }
    wanted = pattern.pop(spec["feed"]["polarization"])
    row, column = np.unravel_index(wanted.argmax(), wanted.shape)
    theta, phi = np.radians(TOWARD_DEG)
    assert np.hypot(u[row] - np.sin(theta) * np.cos(phi), v[column] - np.sin(theta) * np.sin(phi)) < 0.008  # of 0.07
    assert wanted.max() > 0.95 * 2 * len(x)  # nearly every cell adds in phase
    assert next(iter(pattern.values())).max() < 1e-6 * wanted.max()
