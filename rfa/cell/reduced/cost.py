"""What a reduced model will cost to fit and to use. The constants are fitted to timed panels of each family.

Cost follows the count of far modes, which grows as the permittivity times the cell's area, and the count of currents.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfa.base.cost import Estimate
from rfa.cell.design import CellDesign, Domain
from rfa.cell.galerkin.cost import cheaper_cell_hint, full_solve_cost
from rfa.cell.reduced.boxes import Bounds
from rfa.cell.reduced.fit import panel_bytes, panel_size_count, usual_order
from rfa.cell.reduced.panel import ENTRIES_AT_ONCE, Panel
from rfa.cell.reduced.spectral import Spectral

_POINT_S = 8e-6
_BYTE_S = 2e-11  # to interpolate a byte of one frequency's samples to a point
_SOLVE_S = 1e-9  # for the cube of a point's order
_PRODUCT_S = 0.6e-9  # to condense a node: for a mode, a level and an entry of the reduced matrix
_SOLVES_A_SIZE = 9  # a panel's snapshots, tests and near matrices cost this many full solves for each sampled size
_TABLE_SIZES = 60  # of a design curve, on a usual laminate
_USUAL_MODES = 65


@dataclass(frozen=True)
class _PanelCost:
    stored_bytes: float
    point_s: float
    working_bytes: float

    @classmethod
    def of(cls, design: CellDesign, spectral: Spectral, order: int) -> "_PanelCost":
        stored_bytes = panel_bytes(design, spectral, order)
        point_s = _POINT_S + _BYTE_S * stored_bytes / len(spectral.ghz_nodes) + _SOLVE_S * order**3
        # The panel's copy in double precision, and three arrays of a chunk's matrices.
        return cls(stored_bytes, point_s, 2 * stored_bytes + 3 * 16 * ENTRIES_AT_ONCE)


def table_estimate(
    design: CellDesign, domain: Domain, spectral: Spectral, boxes: Sequence[Bounds], left_out: int
) -> Estimate:
    """Estimate fitting these boxes of sizes and sampling a table. `left_out` more boxes go to the full solver."""
    top_ghz, crowding = domain.ghz[-1], len(spectral.modes) / _USUAL_MODES
    rank = round(36 * len(design.stack.copper_on) ** 0.5 * crowding**0.36)
    panel = _PanelCost.of(design, spectral, usual_order(design, spectral))
    solve_s, solve_bytes = full_solve_cost(design, design.family.shape(boxes[len(boxes) // 2][1]), top_ghz)
    node_s = _PRODUCT_S * len(spectral.modes) * len(design.stack.copper_on) * rank**2
    nodes = len(spectral.ghz_nodes) * len(spectral.k_nodes) ** 2
    fit_s = panel_size_count(design) * (nodes * node_s + _SOLVES_A_SIZE * solve_s)

    incidences = 1 + 4 * math.ceil(domain.max_theta_rad / np.radians(10))
    points = len(domain.ghz) * incidences * _TABLE_SIZES * crowding**0.25
    point_s = float(np.average([panel.point_s, solve_s], weights=[len(boxes), left_out]))
    return Estimate(
        what="making the cell's tables",
        cpu_s=len(boxes) * fit_s + points * point_s,
        held_bytes=len(boxes) * panel.stored_bytes,
        hint=cheaper_cell_hint(design, top_ghz),
        key="aperture.period_mm",
        tasks=len(boxes),
        task_bytes=max(panel.working_bytes, solve_bytes),
    )


def points_estimate(
    design: CellDesign, spectral: Spectral, groups: Sequence[tuple[Panel, int]], ghz: float
) -> Estimate:
    """Estimate solving groups of points, each given as its panel and its count."""
    costs = [_PanelCost.of(design, spectral, panel.order) for panel, _ in groups]
    counts = [count for _, count in groups]
    return Estimate(
        what=f"solving the cell at {sum(counts):,} sizes, angles and frequencies",
        cpu_s=sum(count * cost.point_s for count, cost in zip(counts, costs, strict=True)),
        held_bytes=2 * 64 * sum(counts),
        hint=cheaper_cell_hint(design, ghz),
        key="aperture.period_mm",
        tasks=len(groups),
        task_bytes=max(cost.working_bytes for cost in costs),
    )
