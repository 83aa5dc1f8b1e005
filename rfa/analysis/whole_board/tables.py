"""What the matrix needs of each panel's currents."""

from dataclasses import dataclass

import numpy as np

from rfa.analysis.whole_board.neighbours import NearKernel
from rfa.analysis.whole_board.panels import Panel
from rfa.analysis.whole_board.points import CellGrids, point_coupling
from rfa.analysis.whole_board.precision import AnyComplexes, AnyFloats, real_times_complex
from rfa.analysis.whole_board.quadrants import QuadrantCoupling, quadrants_of_parts
from rfa.base.arrays import Complexes, Floats


@dataclass(frozen=True)
class PanelTable:
    """A panel's r currents at each of its nodes."""

    panel: Panel
    moments: AnyFloats  # (node, r, R + coarse sources): in the neighbours' common space, then on the coarse grid
    own: AnyComplexes  # (node, r, r): the coupling within a cell, less what the coarse grid gives
    alone: AnyComplexes  # (node, r, r): the whole of it
    alike: AnyComplexes  # (node, offset, r, r): as `own`, with each neighbour, were it of the same size

    @property
    def rank(self) -> int:
        return int(self.own.shape[1])

    def in_single_precision(self) -> "PanelTable":
        own, alone, alike = (matrices.astype(np.complex64) for matrices in (self.own, self.alone, self.alike))
        return PanelTable(self.panel, self.moments.astype(np.float32), own, alone, alike)


@dataclass(frozen=True)
class TableMaker:
    grids: CellGrids
    neighbour_coupling: Complexes  # (offset, R, R)
    opposites: tuple[int, ...]  # the index of the offset that is minus each
    on_grid: Complexes  # couples the coarse sources within one cell
    own_error: QuadrantCoupling  # what that misses of the fine ones

    @classmethod
    def of(cls, near: NearKernel, neighbour_coupling: Complexes) -> "TableMaker":
        on_grid = point_coupling(near.smooth, near.grids.coarse_mm, np.zeros(2))
        steps = list(near.lattice.near_steps)
        opposites = tuple(steps.index((-x, -y)) for x, y in steps)
        return cls(near.grids, neighbour_coupling, opposites, on_grid, near.grid_error.between((0, 0)))

    def table(self, panel: Panel, upper: Complexes, fine: Floats, near_moments: Floats) -> PanelTable:
        """`upper` is the (node, r, r) coupling within a cell above the window. The others are by current."""
        nodes, rank = upper.shape[:2]
        own = upper.copy()
        for kind, part in quadrants_of_parts(fine).items():
            missed = real_times_complex(part, self.own_error[kind, kind]).reshape(nodes, rank, -1)
            own += real_times_complex(part.reshape(nodes, rank, -1), missed.swapaxes(1, 2))
        near = near_moments.reshape(nodes, rank, -1)
        coarse = self.grids.coarsened(fine).reshape(nodes, rank, -1)
        alone = own + real_times_complex(coarse, self.on_grid) @ coarse.swapaxes(1, 2)
        return PanelTable(panel, np.concatenate([near, coarse], axis=-1), own, alone, self._alike(near))

    def _alike(self, near: Floats) -> Complexes:
        """Return (node, offset, r, r) from (node, r, R) moments. By reciprocity, opposite offsets are transposes."""
        nodes, rank, count = near.shape
        alike = np.empty((nodes, len(self.opposites), rank, rank), dtype=complex)
        for offset, opposite in enumerate(self.opposites):
            if offset < opposite:
                felt = real_times_complex(near.reshape(-1, count), self.neighbour_coupling[offset])
                alike[:, opposite] = real_times_complex(near, felt.reshape(near.shape).swapaxes(1, 2))
                alike[:, offset] = alike[:, opposite].swapaxes(1, 2)
        return alike
