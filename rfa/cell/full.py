"""Full solves by Galerkin's method, each shape in the quickest basis that takes it."""

import numpy as np

from rfa.base.arrays import Complexes, distinct_rows
from rfa.base.cost import Estimate, expect
from rfa.base.parallel import parallel_map
from rfa.base.threads import thread_results
from rfa.cell.design import CellDesign, CellPoints
from rfa.cell.galerkin import annular, cost, direct
from rfa.cell.general import choice
from rfa.cell.general import cost as general_cost
from rfa.cell.general import direct as general
from rfa.elements.shapes import Shape

_POINTS_A_TASK = 24
_FEW_POINTS = 50
_MOST_THREADS = 3  # half of a solve is Python, which runs one thread at a time


def has_basis(shape: Shape) -> bool:
    return direct.has_basis(shape) or choice.has_basis(shape)


def is_symmetric(shape: Shape, *, turns: bool) -> bool:
    """Return whether the copper keeps the mirror planes of its cell, and has one of the bases that use them."""
    return direct.has_basis(shape) and (not turns or all(map(annular.is_annular, shape)))


def solve_points(design: CellDesign, points: CellPoints, extra: int = 0) -> Complexes:
    """Return the (n, 2, 2) reflections by full solves, spread over the workers. `extra` raises every order."""
    if len(points) >= _FEW_POINTS:
        expect(_estimate(design, points))
    order = np.lexsort(points.size_mm.T)
    chunks = [order[start : start + _POINTS_A_TASK] for start in range(0, len(order), _POINTS_A_TASK)]
    results = parallel_map(_solve_chunk, [(design, points.take(chunk), extra) for chunk in chunks], "full solves")
    reflection = np.empty((len(points), 2, 2), dtype=complex)
    for chunk, result in zip(chunks, results, strict=True):
        reflection[chunk] = result
    return reflection


def _solve_chunk(task: tuple[CellDesign, CellPoints, int]) -> Complexes:
    design, points, extra = task
    sizes_mm, source = distinct_rows(points.size_mm)
    shapes = [design.family.shape(tuple(size_mm)) for size_mm in sizes_mm.tolist()]

    def solved(index: int) -> Complexes:
        return solve_shape(design, shapes[index], points.take(source == index), extra)

    # A lone chunk is solved outside the workers. It then takes threads, if its solver shares nothing between shapes.
    is_threaded = all(map(has_basis, shapes))
    threads = min(len(shapes), _MOST_THREADS) if is_threaded else 1
    reflection = np.empty((len(points), 2, 2), dtype=complex)
    for index, result in enumerate(thread_results(solved, range(len(shapes)), threads)):
        reflection[source == index] = result
    return reflection


def solve_shape(design: CellDesign, shape: Shape, points: CellPoints, extra: int = 0) -> Complexes:
    """Return the (n, 2, 2) reflection of one shape; the points' sizes are not read."""
    if is_symmetric(shape, turns=points.is_turned):
        return direct.solve_shape(design, shape, points, extra)
    if choice.has_basis(shape):
        return general.solve_shape(design, shape, points, extra)
    from rfa.cell.pixel.solve import solve as solve_pixels  # for an odd shape among those that have a basis

    return solve_pixels(design, points)


def full_solve_cost(design: CellDesign, shape: Shape, ghz: float, *, turns: bool) -> tuple[float, float]:
    """Return the CPU seconds and the bytes of one solve. The pixel solver announces its own."""
    costs = cost if is_symmetric(shape, turns=turns) else general_cost
    return costs.full_solve_cost(design, shape, ghz) if has_basis(shape) else (0.0, 0.0)


def _estimate(design: CellDesign, points: CellPoints) -> Estimate:
    """The middle size stands for all."""
    ghz, middle = float(points.ghz.max()), np.argsort(points.size_mm[:, 0], kind="stable")[len(points) // 2]
    shape = design.family.shape(tuple(points.size_mm[middle].tolist()))
    solve_s, solve_bytes = full_solve_cost(design, shape, ghz, turns=points.is_turned)
    what, hint = f"solving {len(points):,} cells in full", cost.cheaper_cell_hint(design, ghz)
    return Estimate(what, len(points) * solve_s, 0.0, hint, "element", tasks=len(points), task_bytes=solve_bytes)
