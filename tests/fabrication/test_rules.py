"""The rules, against distances worked by hand."""

import math

import pytest
from boards import RING_PATCH, board_spec, build

from rfa.spec.checks import fabrication as checks
from rfa.spec.models.spec import Spec

PATCH = {"family": "patch"}
DISC = {"family": "patch", "outline": "circle"}


def _errors(board):
    return [finding for finding in board.geometry.diagnostics if finding.severity == "error"]


def _smallest(board, rule):
    (row,) = (row for row in board.geometry.clearances if row.rule == rule)
    return row.smallest_mm


def _hole(x_mm, y_mm, diameter_mm, **keys):
    return {"x_mm": x_mm, "y_mm": y_mm, "diameter_mm": diameter_mm, **keys}


def test_smallest_track_and_gap():
    rings = build().geometry
    assert (rings.smallest_track_mm, rings.smallest_gap_mm) == (0.9, 0.5)
    patches = build(PATCH, (3, 1), sizes=(2.0, 4.0)).geometry
    assert (patches.smallest_track_mm, patches.smallest_gap_mm) == (2.0, 12 - (3 + 4) / 2)
    assert build(PATCH, (1, 1)).geometry.smallest_gap_mm is None


@pytest.mark.parametrize("element", [PATCH, DISC])
def test_a_gap_between_cells_names_both_cells_and_both_numbers(element):
    board = build(element, (3, 1), sizes=(11.7, 11.98))
    (error,) = _errors(board)
    assert error.code == "RFA301"
    assert (
        error.message == "gap between cells is 0.09 mm at cell (1, 0) and cell (2, 0), under min_feature_mm = 0.15 mm"
    )
    assert not _errors(build(element, (3, 1), sizes=(11.7, 11.98), process="fine"))


def test_a_dimension_exactly_on_its_limit_passes():
    element = RING_PATCH | {"width_mm": 0.15, "gap_mm": 0.15}
    assert not _errors(build(element, sizes=(11.849999, 11.85)))


def test_a_stated_rule_overrides_the_preset():
    (error,) = _errors(build(RING_PATCH | {"width_mm": 0.09}, process="fine", min_feature_mm=0.1))
    assert error.code == "RFA302"
    assert error.message == "track is 0.09 mm at cell (0, 0), under min_feature_mm = 0.1 mm; the worst of 6 places"


def test_copper_on_different_layers_has_no_gap_between():
    element = {"family": "stacked-patch", "ratios": [1.0, 0.5]}
    assert build(element, (2, 1), layers=2, sizes=(10.0, 10.0)).geometry.smallest_gap_mm == 2.0


def test_compensation_counts_against_the_gap():
    (error,) = _errors(build(RING_PATCH | {"gap_mm": 0.2}, etch_compensation_mm=0.04))
    assert "gap inside a cell is 0.12 mm" in error.message and "etch compensation" in error.message


def test_copper_to_the_edge_a_seam_and_a_rounded_corner():
    (error,) = _errors(build(PATCH, sizes=(6.0, 11.6), margin_mm=0.0))
    assert error.message == "copper to edge is 0.2 mm at cell (2, 1), under edge_clearance_mm = 0.3 mm"
    (error,) = _errors(build(PATCH, (2, 1), sizes=(6.0, 11.6), panel_mm=[30.0, 40.0]))
    assert error.message == "copper to edge is 0.2 mm at cell (1, 0), under edge_clearance_mm = 0.3 mm"
    cut = build(PATCH, (2, 2), sizes=(10.0, 10.0), margin_mm=0.0, corner_radius_mm=6.0)
    assert _smallest(cut, "copper to edge") == pytest.approx(6 - 5 * math.sqrt(2), abs=1e-6)
    round_copper = build(DISC, (2, 2), sizes=(10.0, 10.0), margin_mm=0.0, corner_radius_mm=6.0)
    assert _smallest(round_copper, "copper to edge") == 1.0


@pytest.mark.parametrize(("element", "clear_mm"), [(PATCH, 7.1 - 5.9 - 1), (DISC, math.hypot(7.1, 3) - 5.9 - 1)])
def test_copper_to_a_hole(element, clear_mm):
    board = build(element, (1, 1), sizes=(11.8, 11.8), holes=[_hole(7.1, 3.0, 2.0, keep_out_diameter_mm=2.0)])
    assert _smallest(board, "copper to hole") == pytest.approx(clear_mm, abs=1e-6)
    assert [(error.code, error.key) for error in _errors(board)] == [("RFA304", "fabrication.holes.0")] * (
        clear_mm < 0.3
    )


def test_holes_against_the_edge_each_other_and_the_drill():
    holes = [_hole(26.9, 0.0, 2.0), _hole(-23.0, 0.0, 2.0), _hole(-23.0, 2.2, 2.0), _hole(0.0, 17.0, 0.4)]
    board = build(holes=holes)
    found = {error.code: error.key for error in _errors(board)}
    assert found == {"RFA305": "fabrication.holes.0", "RFA306": "fabrication.holes.2", "RFA307": "fabrication.holes.3"}
    assert [_smallest(board, rule) for rule in ("hole to edge", "hole to hole", "hole diameter")] == [0.1, 0.2, 0.4]


def test_a_hole_on_a_seam_is_refused():
    (error,) = _errors(build(cells=(4, 2), panel_mm=50.0, holes=[_hole(0.0, 17.0, 3.0)]))
    assert error.code == "RFA305"


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"holes": [_hole(30.0, 0.0, 3.0)]}, "RFA320"),
        ({"holes": [_hole(25.0, 25.0, 3.0)], "outline": "round"}, "RFA320"),
        ({"holes": [_hole(0.0, 0.0, 3.0, keep_out_diameter_mm=1.0)]}, "RFA321"),
        ({"panel_mm": 21.0}, "RFA322"),
        ({"panel_mm": 24.0, "cells": (60, 60)}, "RFA322"),
        ({"corner_radius_mm": 23.0}, "RFA323"),
        ({"corner_radius_mm": 2.0, "outline": "round"}, "RFA323"),
        ({"cells": (2000, 1)}, "RFA324"),
    ],
)
def test_an_impossible_board_is_refused_from_the_spec_alone(keys, code):
    spec = Spec.model_validate(board_spec(**keys))
    findings = [
        *checks.keep_outs_hold_their_holes(spec.fabrication),
        *checks.only_a_rectangle_has_corners(spec.fabrication),
        *checks.board_holds_its_holes(spec.aperture, spec.element, spec.fabrication),
    ]
    assert [finding.code for finding in findings] == [code]
