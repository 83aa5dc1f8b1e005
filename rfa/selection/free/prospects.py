"""Checks before a search of the free dimensions: whether it can succeed, and what it will cost."""

import numpy as np

from rfa.base.arrays import Floats
from rfa.base.codes import free as codes
from rfa.base.codes.elements import WRONG_POLARIZATION
from rfa.base.cost import Estimate, expect
from rfa.base.diagnostics import RfaError
from rfa.cell.design import CellDesign, CellPoints
from rfa.cell.full import full_solve_cost, has_basis
from rfa.cell.solve import are_fast
from rfa.elements.allowed import AllowedCells
from rfa.elements.free import free_dimensions
from rfa.selection.free.aims import SAME_BEAM, Aims, common_lead
from rfa.selection.free.library import Solver
from rfa.selection.free.search import ADDED_SHAPES, FIRST_SHAPES, MOST_ROUNDS

_POOL = 500  # candidates, for each of a cell's values
_FEWEST = 20  # likewise
_NOMINAL_CANDIDATES = 100
_TYPICAL_CELLS = 24
_LEAST_SCALE = 0.02  # of the sizes' range: the least that a free dimension's range is taken to be worth
_SAME_REFLECTION = 0.02


def candidate_pool(design: CellDesign, allowed: AllowedCells, nominal_cells: Floats) -> Floats:
    """Return (N, D) allowed values that are spread evenly, followed by some of the nominal board's."""
    value_count = nominal_cells.shape[1]
    spread = allowed.sample(_POOL * value_count)
    if len(spread) < _FEWEST * value_count:
        limits = allowed.limits
        message = (
            f"almost no cell within the bounds of element.free fits the lattice with tracks and gaps "
            f"of {limits.least_feature_mm:g} mm or more"
        )
        hint = "narrow the bounds and size_mm to values that can be drawn together, or choose a finer process"
        raise RfaError(codes.NOTHING_ALLOWED(message, hint, key="element.free"))
    nominal = np.unique(nominal_cells, axis=0)
    nominal = nominal[np.unique(np.linspace(0, len(nominal) - 1, _NOMINAL_CANDIDATES).astype(int))]
    pool = np.concatenate([spread, nominal[allowed.bound(nominal) & allowed.hold(nominal)]])
    has_bases = all(has_basis(allowed.shape(tuple(row))) for row in pool.tolist())
    if not (has_bases and are_fast(design, CellPoints.broadcast(pool, 1.0, 0.0, 0.0))):
        message = (
            "element.free needs thousands of full solves, and within its bounds this copper has shapes "
            "that only the pixel solver takes, which would need hours"
        )
        hint = "keep every edge along x or y, or every edge on a centred circle; or sweep one dimension at a time"
        raise RfaError(codes.FREE_NOT_PAIRED(message, hint, key="element.free"))
    return pool


def equivalent_sizes_mm(allowed: AllowedCells, pool: Floats) -> Floats:
    """Return (D,): the change of size that moves the copper as far as a unit of each value does."""
    travel_mm = allowed.travel_mm(pool[:_TYPICAL_CELLS])
    if not travel_mm.all():  # a ring that few cells have may still be there
        travel_mm = allowed.travel_mm(pool[: 16 * _TYPICAL_CELLS])
    for dimension, moved_mm in zip(
        free_dimensions(allowed.family), travel_mm[allowed.family.size_count :], strict=True
    ):
        if moved_mm == 0:
            message = f"{dimension.name} changes nothing in the copper of any cell that can be drawn"
            hint = "take it out of element.free, or let the element grow large enough to have that part"
            raise RfaError(codes.NOT_A_DIMENSION(message, hint, key=f"element.free.{dimension.name}"))
    ranges = np.ptp(allowed.bounds, axis=0)
    return np.asarray(np.maximum(travel_mm / (travel_mm[0] or 1.0), _LEAST_SCALE * ranges[0] / ranges))


def require_two_phases(solver: Solver, pool: Floats, aims: Aims) -> None:
    """Refuse two different beams from cells that reflect x and y alike, whatever their dimensions."""
    if abs(common_lead(aims.phase_rad[:, aims.design_index], aims.amplitude)) >= SAME_BEAM:
        return
    reflection = solver(CellPoints.broadcast(pool[:_TYPICAL_CELLS], aims.ghz[aims.design_index], 0.0, 0.0))
    if np.abs(reflection[:, 0, 0] - reflection[:, 1, 1]).max() < _SAME_REFLECTION:
        message = "the x and y beams need different phases, and no free dimension of this family tells x from y"
        hint = 'use family = "rectangle", or free the aspect_ratio of outline = "ellipse"'
        raise RfaError(WRONG_POLARIZATION(message, hint, key="element.family"))


def announce_cost(design: CellDesign, pool: Floats, aims: Aims, passes: int) -> None:
    """`passes` is how often every cell will be solved."""
    shapes = pool.shape[1] * (FIRST_SHAPES + ADDED_SHAPES * MOST_ROUNDS // 2) + passes * len(aims.amplitude)
    solves = shapes * len(aims.ghz)
    costs = [
        full_solve_cost(design, design.family.shape(tuple(row)), aims.ghz[-1], turns=False) for row in pool[:8].tolist()
    ]
    solve_s, solve_bytes = np.mean(costs, axis=0).tolist()
    what = f"choosing {pool.shape[1]} dimensions for each of {len(aims.amplitude):,} cells"
    hint = "free fewer dimensions, or name fewer frequencies in synthesis.optimize_ghz"
    expect(Estimate(what, solves * solve_s, 0.0, hint, "element.free", tasks=solves, task_bytes=solve_bytes))
