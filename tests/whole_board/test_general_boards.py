"""Whole boards of turned copper, of copper with no symmetry, and of cells that differ in several dimensions."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest
from general_cells import GENERAL
from small_boards import DESIGNS, GHZ, THICK, centred_board, plane_waves, random_sizes

from rfa.analysis.whole_board.board import UnsupportedBoardError
from rfa.analysis.whole_board.cells import cell_fields
from rfa.analysis.whole_board.gradient import size_gradient
from rfa.analysis.whole_board.model import prepare
from rfa.analysis.whole_board.power import power_balance
from rfa.analysis.whole_board.solution import solve
from rfa.cell.design import CellDesign, CellPoints
from rfa.cell.solve import solve as solve_cells
from rfa.elements.family import Family
from rfa.elements.shapes import Box, Trace

TOWARD = np.array([0.3, 0.2])
U, V = np.random.default_rng(0).uniform(-0.7, 0.7, (2, 40))


@dataclass(frozen=True)
class Frames(Family):
    """A frame's two sides and its width."""

    size_count = 3

    def shape(self, size_mm):
        x_mm, y_mm, width_mm = size_mm
        return (Trace(Box(x_mm, y_mm), (Box(x_mm - 2 * width_mm, y_mm - 2 * width_mm),)),)


def solved(board, size_mm, **options):
    return solve(prepare(board, GHZ, size_mm, **options), size_mm, plane_waves(board, TOWARD), tolerance=1e-7)


@cache
def small_solution(name, kind):
    """`few` turned cells are each sampled alone, and `many` are interpolated in their rotation."""
    design, range_mm = GENERAL[name]
    board = centred_board(design, {"few": (3, 3), "many": (7, 6), "upright": (5, 4)}[kind], holes=[1])
    if kind != "upright":
        board = replace(board, rotation_rad=np.random.default_rng(3).uniform(-4, 4, len(board)))
    return solved(board, random_sizes(board, range_mm))


def assert_like_periodic_cells(solution):
    board, fields = solution.system.model.board, cell_fields(solution)
    theta_rad, phi_rad = np.arcsin(np.hypot(*TOWARD)), np.arctan2(TOWARD[1], TOWARD[0])
    points = CellPoints.broadcast(solution.size_mm[:6], GHZ, theta_rad, phi_rad, board.rotation_rad[:6])
    expected = np.einsum("nab,wnb->wna", solve_cells(board.design, points), fields.incident[:, :6])
    np.testing.assert_allclose(fields.periodic[:, :6], expected, rtol=0, atol=0.01)
    power = power_balance(solution)
    np.testing.assert_allclose(power.absorbed / power.caught, 0, atol=1e-3)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("split-ring", "many"), ("triangular-bars", "many"), ("dipoles", "upright"), ("stacked-ellipses", "few")],
)
def test_each_cell_among_its_like_is_the_periodic_cell_and_no_power_is_lost(name, kind):
    solution = small_solution(name, kind)
    assert all(table.panel.is_one_cell == (kind == "few") for table in solution.system.model.tables)
    assert_like_periodic_cells(solution)


def test_cells_that_differ_in_three_dimensions_are_solved_each_alone():
    board = centred_board(CellDesign((12.0, 12.0), THICK, Frames()), (4, 3))
    size_mm = np.random.default_rng(1).uniform((6, 6, 0.5), (9, 9, 1.5), (len(board), 3))
    assert_like_periodic_cells(solved(board, size_mm))
    with pytest.raises(UnsupportedBoardError, match="cannot be varied"):
        prepare(board, GHZ, size_mm, ranges_mm=((6.0, 9.0),))


@pytest.mark.slow
def test_rectangles_turned_by_quarters_radiate_as_upright_ones_with_their_sides_exchanged():
    design, _ = DESIGNS["rectangle"]
    board = centred_board(design, (5, 4), holes=[3])
    random = np.random.default_rng(4)
    size_mm, quarters = random.uniform(6.5, 11.0, (len(board), 2)), random.integers(0, 4, len(board))
    upright = solved(board, np.where(quarters[:, None] % 2, size_mm[:, ::-1], size_mm))
    turned = solved(replace(board, rotation_rad=quarters * np.pi / 2), size_mm)
    expected = upright.reflected.spectrum(U, V)
    np.testing.assert_allclose(turned.reflected.spectrum(U, V), expected, rtol=0, atol=3e-3 * np.abs(expected).max())


def test_the_gradient_of_lopsided_copper_agrees_with_differences():
    design, range_mm = GENERAL["dipoles"]
    board = centred_board(design, (4, 3))
    solution = solved(board, random_sizes(board, range_mm), ranges_mm=(range_mm,))

    def objective(size_mm):
        moved = solve(solution.system.model, size_mm, solution.illumination, start=solution, tolerance=1e-8)
        return (np.abs(moved.reflected.spectrum(U, V)) ** 2).sum()

    gradient = size_gradient(solution, U, V, 2 * solution.reflected.spectrum(U, V), tolerance=1e-7)
    step_mm = 1e-4 * np.random.default_rng(2).standard_normal(solution.size_mm.shape)
    difference = (objective(solution.size_mm + step_mm) - objective(solution.size_mm - step_mm)) / 2
    assert (gradient.per_mm * step_mm).sum() == pytest.approx(difference, rel=1e-3)
