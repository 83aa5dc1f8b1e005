"""What drawing a mask and synthesis will cost. The constants are fitted to the runs in benchmarks/speed.md."""

from rfa.base.cost import Estimate
from rfa.synthesis.problem import Problem

# For one evaluation, and for each cell and each point of the mask.
GRADIENT_S = 8e-8
POPULATION_S = 1.5e-8
ONE_MOVE_S = 1e-9  # of annealing, which changes one cell

_BYTES_A_POINT = 250  # the mask, the weights, the fields and the bounds
_NODE_S, _NODE_BYTES = 1e-6, 60


def grid_estimate(node_count: int) -> Estimate:
    what = f"sampling the beam's mask at {node_count:,} directions"
    return Estimate(what, _NODE_S * node_count, _NODE_BYTES * node_count, "use fewer cells", "aperture.cells")


def synthesis_estimate(problem: Problem, evaluations: int, point_s: float, *, keeps_factors: bool = False) -> Estimate:
    """A heuristic keeps the factors of every point for every row and column, in single precision."""
    cells, points = len(problem.sites), len(problem.mask)
    factor_bytes = 8 * points * sum(problem.sites.grid.counts) if keeps_factors else 0
    return Estimate(
        what=f"synthesis of {cells:,} cells for {points:,} directions, in up to {evaluations:,} evaluations,",
        cpu_s=evaluations * (cells + points) * point_s,
        held_bytes=_BYTES_A_POINT * (cells + points) + factor_bytes,
        hint="lower synthesis.evaluations, or use fewer cells",
        key="aperture.cells",
    )
