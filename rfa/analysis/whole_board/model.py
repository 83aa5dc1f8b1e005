"""All that a board's matrix needs at one frequency and that no cell's size changes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from rfa.analysis.whole_board.board import Board
from rfa.analysis.whole_board.board_panels import checked_panels
from rfa.analysis.whole_board.convolution import Convolution
from rfa.analysis.whole_board.kernel import SmoothKernel, SplitKernel
from rfa.analysis.whole_board.neighbours import NearKernel
from rfa.analysis.whole_board.panels import Panel
from rfa.analysis.whole_board.points import CellGrids, cell_grids
from rfa.analysis.whole_board.precision import AnyComplexes
from rfa.analysis.whole_board.sampling import PanelJob, panel_room_mm
from rfa.analysis.whole_board.tables import PanelTable
from rfa.analysis.whole_board.tabulation import tabulate
from rfa.base.arrays import Floats, Ints
from rfa.base.workers import one_blas_thread
from rfa.cell.design import CellDesign
from rfa.elements.shapes import extent_mm, turned
from rfa.elements.sizes import Range

Progress = Callable[[str, int, int], None]  # what is being done, steps done, steps in all

_REACH_GAPS = 12.0  # the highest wavenumber between neighbours, times the gap between them
_MOST_REACH_PERIODS = 300.0  # and times the period
_LEAST_REACH = 2.0  # times the window's end, so that the taper starts beyond it


@dataclass(frozen=True)
class Model:
    board: Board
    ghz: float
    split: SplitKernel
    grids: CellGrids
    tables: tuple[PanelTable, ...]
    neighbour_coupling: AnyComplexes  # (offset, R, R)
    near_parity: Ints  # (R, 2)
    convolution: Convolution

    @property
    def near_count(self) -> int:
        """R: how many of a cell's moments are for its neighbours."""
        return int(self.neighbour_coupling.shape[1])

    @property
    def source_shape(self) -> tuple[int, int, int]:
        """A cell's coarse sources: (channel, x, y), where a channel is a level's x or y."""
        return 2 * self.board.level_count, *self.grids.coarse_counts

    @cached_property
    def in_single_precision(self) -> "Model":
        single = np.complex64
        tables = tuple(table.in_single_precision() for table in self.tables)
        convolution = Convolution(self.convolution.spectrum.astype(single))
        coupling = self.neighbour_coupling.astype(single)
        return replace(self, tables=tables, neighbour_coupling=coupling, convolution=convolution)


def silent(_label: str, _done: int, _total: int) -> None:
    """Report no progress."""


def prepare(
    board: Board, ghz: float, size_mm: Floats, *, ranges_mm: tuple[Range, ...] = (), progress: Progress = silent
) -> Model:
    """Return a model that solves these (n, size_count) sizes, and any others whose numbers lie in the ranges."""
    with one_blas_thread():
        jobs = panel_jobs(board, ghz, checked_panels(board, ghz, size_mm, ranges_mm))
        near, steps = jobs[0].near, len(jobs) + 1
        tabulated = tabulate(jobs, lambda done: progress("whole board: cells", done, steps))
        convolution = Convolution.of(board, near.smooth, near.grids)
    progress("whole board: cells", steps, steps)
    neighbours = tabulated.neighbours
    return Model(
        board, ghz, near.split, near.grids, tabulated.tables, neighbours.coupling, neighbours.parity, convolution
    )


def panel_jobs(board: Board, ghz: float, panels: list[Panel]) -> list[PanelJob]:
    design = board.design
    split = SplitKernel.of(design, ghz)
    box_mm = copper_box_mm(design, panels)
    spans_mm = (board.counts + board.offsets.max(axis=0)) * board.pitch_mm + box_mm
    smooth = SmoothKernel(split, float(np.hypot(*spans_mm)))
    near = NearKernel(design.lattice, box_mm, split, smooth, cell_grids(design, ghz, split, box_mm))
    reaches = neighbour_reaches(design, split, panels)
    return [PanelJob(design, ghz, panel, reach, near) for panel, reach in zip(panels, reaches, strict=True)]


def copper_box_mm(design: CellDesign, panels: list[Panel]) -> tuple[float, float]:
    """Return the periods, or more where copper reaches between the next rows' elements."""
    extents_mm = [
        extent_mm(trace.outer)
        for panel in panels
        for size_mm, rotation_rad in product(panel.outer_nodes_mm, panel.rotations_rad)
        for trace in turned(design.family.shape(size_mm), rotation_rad)
    ]
    width_mm, height_mm = np.max([design.period_mm, *extents_mm], axis=0)
    return float(width_mm), float(height_mm)


def neighbour_reaches(design: CellDesign, split: SplitKernel, panels: list[Panel]) -> list[float]:
    """Return the highest wavenumber that each panel needs, were the largest shape of all its neighbour."""
    gaps_mm = np.array([panel_room_mm(design, panel) for panel in panels])
    wanted = np.minimum(_REACH_GAPS / ((gaps_mm + gaps_mm.min()) / 2), _MOST_REACH_PERIODS / min(design.period_mm))
    return [max(float(reach), _LEAST_REACH * split.end) for reach in wanted]
