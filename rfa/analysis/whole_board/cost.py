"""The time and memory that a solve will take, from the board's size and shapes alone."""

from dataclasses import dataclass

import numpy as np

from rfa.analysis.whole_board.board import Board
from rfa.analysis.whole_board.board_panels import checked_panels
from rfa.analysis.whole_board.convolution import padded_counts
from rfa.analysis.whole_board.currents import panel_resolution
from rfa.analysis.whole_board.kernel import SplitKernel
from rfa.analysis.whole_board.krylov import restart_steps
from rfa.analysis.whole_board.model import copper_box_mm, neighbour_reaches
from rfa.analysis.whole_board.panels import Panel
from rfa.analysis.whole_board.points import cell_grids
from rfa.analysis.whole_board.sampling import has_mirror_planes, panel_room_mm
from rfa.analysis.whole_board.spectra import mode_axes, supercell_sides_mm
from rfa.analysis.whole_board.tabulation import SAMPLED_NODES
from rfa.base.arrays import Floats
from rfa.cell.design import CellDesign
from rfa.cell.galerkin.direct import make_basis
from rfa.cell.general import choice
from rfa.elements.sizes import Range

# What is known only after the work, at its usual value.
_RANK = 32  # currents in a cell, for each level
_STEPS_A_ROOT_CELL = 0.1  # of the iteration, over the square root of the number of cells
_LEAST_STEPS = 6

# Seconds on one core of an AMD EPYC.
_FIXED_S = 0.4
_A_NODE_S = 0.008
_A_PANEL_S = 0.02
_AN_ENTRY_S = 2e-6  # of a panel's full matrix, where the copper has no symmetry
_SAMPLED_PANELS = 12
_A_TRANSFORM_S = 2e-8  # one basis function at one mode
_A_POINT_A_STEP_S = 3e-8  # one channel at one point of the padded grid
_AN_UNKNOWN_A_STEP_S = 3e-6  # with the preconditioner's inner steps


@dataclass(frozen=True)
class Cost:
    """For one frequency on one core. The times hold to a factor of about three, as the iterations vary."""

    prepare_s: float
    solve_s: float  # all the waves; a gradient takes as long again
    memory_bytes: float


def estimate(
    board: Board, ghz: float, size_mm: Floats, *, ranges_mm: tuple[Range, ...] = (), wave_count: int = 1
) -> Cost:
    """Return the cost of `prepare` and of one `solve` with these arguments. It refuses what they would refuse."""
    design, levels = board.design, board.level_count
    split = SplitKernel.of(design, ghz)
    panels = checked_panels(board, ghz, size_mm, ranges_mm)
    nodes = np.array([panel.node_count for panel in panels])
    box_mm = copper_box_mm(design, panels)
    supercell_mm = supercell_sides_mm(design.lattice, box_mm)
    axes = [mode_axes(supercell_mm, reach) for reach in neighbour_reaches(design, split, panels)]
    modes = np.array([len(kx) * len(ky) for kx, ky in axes])
    sampled = np.unique(np.linspace(0, len(panels) - 1, _SAMPLED_PANELS).astype(int))
    panel_s = np.mean([_panel_s(design, ghz, panels[index], modes[index]) for index in sampled])
    prepare_s = _FIXED_S * levels + len(panels) * panel_s

    rank, channels = _RANK * levels, 2 * levels
    unknowns = len(board) * rank
    points = float(np.prod(padded_counts(board, cell_grids(design, ghz, split, box_mm))))
    steps = _LEAST_STEPS + _STEPS_A_ROOT_CELL * np.sqrt(len(board))
    solve_s = wave_count * steps * (_A_POINT_A_STEP_S * channels * points + _AN_UNKNOWN_A_STEP_S * unknowns)

    # Bytes: the spectra of all nodes and of the largest panel's in the making; then the kernel, the fields and GMRES.
    held = min(nodes @ modes, 4 * SAMPLED_NODES * modes.max()) if panels[0].is_one_cell else nodes @ modes
    preparing = rank * channels * (4 * held + 24 * (nodes * modes).max()) + 4000 * channels * modes.max()
    on_grid = points * channels * (40 * channels + 48)
    krylov = 16 * unknowns * min(2 * steps, restart_steps(unknowns))
    solving = on_grid + krylov + unknowns * (16 * rank + 400 * wave_count)
    return Cost(float(prepare_s), float(solve_s), float(1.5e8 * levels + max(preparing, solving)))


def _panel_s(design: CellDesign, ghz: float, panel: Panel, mode_count: int) -> float:
    shape, levels = design.family.shape(panel.middle_mm), len(design.stack.copper_on)
    if has_mirror_planes(design, panel):
        functions = len(make_basis(shape, design.lattice, panel_resolution(design, ghz, panel)).level)
        currents_s = _A_PANEL_S
    else:
        resolution = choice.choose_resolution(design, shape, ghz, panel_room_mm(design, panel))
        count = len(choice.make_basis(shape, design.lattice, resolution).level)
        functions, currents_s = 2 * count, _A_PANEL_S + _AN_ENTRY_S * count**2  # two quadrants of modes
    return currents_s + len(panel.nodes_mm) * len(panel.sampled_rotations_rad) * (
        _A_NODE_S + _A_TRANSFORM_S * levels * mode_count * functions
    )
