"""Each cell's share of the specular wave, on the whole board and as the periodic model has it."""

from dataclasses import dataclass

import numpy as np

from rfa.analysis.whole_board.illumination import cell_means, sample_points_mm, times, waves_toward
from rfa.analysis.whole_board.periodic import periodic_currents
from rfa.analysis.whole_board.solution import Solution
from rfa.base.arrays import Complexes, Floats, wavenumber
from rfa.base.workers import one_blas_thread

_DIMMEST = 0.03  # of the strongest incident field: a dimmer cell's error is measured against this


@dataclass(frozen=True)
class CellFields:
    """(W, n, 2) tangential fields at the cells' centres, each averaged over its cell along its own ray."""

    incident: Complexes
    whole_board: Complexes  # reflected
    periodic: Complexes  # reflected, were every other cell like this one

    @property
    def periodic_error(self) -> Floats:
        """(W, n): the difference over the incident field. 0.1 is like 6 degrees of phase, and 2 like 180."""
        incident = np.linalg.norm(self.incident, axis=-1)
        floor = _DIMMEST * incident.max(axis=1, keepdims=True) + np.finfo(float).tiny
        return np.asarray(np.linalg.norm(self.whole_board - self.periodic, axis=-1) / np.maximum(incident, floor))


def cell_fields(solution: Solution) -> CellFields:
    system, model = solution.system, solution.system.model
    board = model.board
    direction = cell_means(model, solution.illumination.direction)
    transverse_k = wavenumber(model.ghz) * direction
    stack = waves_toward(board.design.stack, model.ghz, direction)
    along_x, along_y = (np.exp(1j * np.outer(transverse_k[:, axis], model.grids.coarse_mm[axis])) for axis in (0, 1))

    def radiated(currents: Complexes) -> Complexes:
        means = np.einsum("ncxy,nx,ny->nc", solution.sources(currents), along_x, along_y) / board.cell_area_mm2
        return np.asarray(times(stack.radiate, means.reshape(len(board), -1, 2)).sum(axis=1))

    in_cell_mm = sample_points_mm(board, model.ghz).reshape(len(board), -1, 2) - board.xy_mm[:, None]
    to_centre = np.exp(1j * (in_cell_mm * transverse_k[:, None]).sum(axis=-1)).reshape(-1, 1)
    incident = np.array([cell_means(model, field * to_centre) for field in solution.illumination.field])
    with one_blas_thread():
        whole = [radiated(currents) for currents in solution.currents]
        tested = np.array([system.tested(system.as_field(drive)) for drive in solution.drives])
        periodic = [
            radiated(currents) for currents in periodic_currents(solution.preconditioner.system, direction, tested)
        ]
    bare = times(stack.bare, incident)
    return CellFields(incident, bare + np.array(whole), bare + np.array(periodic))
