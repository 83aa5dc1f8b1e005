"""What real copper would cost a board that was designed as lossless, from full solves of a few of its cells.

Those cells span the sizes, and each stands for a like share of the illumination. The cost is at the design frequency,
for the worse polarization.
"""

from dataclasses import dataclass

import numpy as np

from rfa.analysis.periodic import cell_points
from rfa.antenna.channel import Channel
from rfa.base.arrays import Floats, Ints, power_db
from rfa.base.diagnostics import Diagnostic
from rfa.cell.design import CellDesign
from rfa.cell.solve import are_fast, solve
from rfa.layout.cells import Layout

SAMPLE_CELLS = 12
SAMPLE_CELLS_ON_PIXELS = 5  # where a solve is slow


@dataclass(frozen=True)
class CopperCost:
    """At the design frequency, for the worse polarization. A loss is positive. None where nothing was estimated."""

    loss_db: float | None = None  # what the copper absorbs, and so the cost once the board is designed for it
    as_drawn_db: float | None = None  # with the errors of phase too, were this very layout etched in it
    phase_error_rms_deg: float | None = None
    diagnostics: tuple[Diagnostic, ...] = ()


def copper_cost(lossless: CellDesign, real: CellDesign, layout: Layout, channels: tuple[Channel, ...]) -> CopperCost:
    first = channels[0]
    points = cell_points(first, layout.size_mm, layout.rotation_rad)
    count = SAMPLE_CELLS if are_fast(lossless, points) else SAMPLE_CELLS_ON_PIXELS
    cells, weights = _sample(layout, np.linalg.norm(first.incident[first.design_index], axis=-1), count)
    points = points.take(first.design_index * len(layout.sites) + cells)
    reflections = np.array([solve(lossless, points), solve(real, points)])

    costs = []
    for channel in channels:
        before, after = channel.co_polar_reflection(reflections)
        field = max(weights @ np.abs(before), 1e-300)
        turned = after * np.exp(-1j * np.angle(before))
        total = weights @ turned
        kept = np.array([weights @ np.abs(after), abs(total)]) / field
        error_deg = np.angle(turned * total.conj(), deg=True)
        costs.append([*-power_db(kept**2), np.sqrt(weights @ error_deg**2)])
    return CopperCost(*np.max(costs, axis=0).tolist())


def _sample(layout: Layout, amplitude: Floats, count: int) -> tuple[Ints, Floats]:
    """Return cells that span the sizes, each representing a similar share of the field; and those shares."""
    order = np.lexsort(layout.size_mm.T[::-1])
    reached = np.cumsum(amplitude[order])
    middles = (np.arange(count) + 0.5) / count * reached[-1]
    cells, repeats = np.unique(order[np.searchsorted(reached, middles)], return_counts=True)
    return cells, repeats / count
