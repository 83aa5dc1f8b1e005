"""The reduced model of a whole range of sizes: panels that passed their test, and the full solver elsewhere."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from rfa.base.arrays import Complexes, Floats, Ints, distinct_rows
from rfa.base.cost import expect
from rfa.base.diagnostics import Diagnostic
from rfa.base.parallel import parallel_map
from rfa.base.progress import advance
from rfa.base.threads import thread_results
from rfa.cell.design import CellDesign, CellPoints, Domain
from rfa.cell.full import solve_points
from rfa.cell.reduced.boxes import Bounds, fallback_note, first_boxes, halves, owners
from rfa.cell.reduced.cost import points_estimate, table_estimate
from rfa.cell.reduced.fit import PanelTask, fit_panel, panel_bytes, usual_order
from rfa.cell.reduced.panel import Panel, panel_reflection
from rfa.cell.reduced.spectral import Spectral, choose_spectral
from rfa.elements.measures import neighbour_gap_mm, smallest_gap_mm, smallest_track_mm
from rfa.elements.sizes import shape_at

_MOST_SPLITS = 2
_POINTS_A_TASK = 2048
_MOST_BYTES = 250e6


@dataclass(frozen=True)
class ReducedModel:
    spectral: Spectral
    panels: tuple[Panel, ...]
    bounds_mm: Floats  # (panel, low or high, D)
    diagnostics: tuple[Diagnostic, ...] = ()

    def reflection(self, design: CellDesign, points: CellPoints) -> Complexes:
        points.require_unturned()
        distinct, source, cross_sign = _first_quadrant(points)
        reflection = self._distinct_reflection(design, distinct)[source]
        reflection[:, 0, 1] *= cross_sign
        reflection[:, 1, 0] *= cross_sign
        return reflection

    def _distinct_reflection(self, design: CellDesign, points: CellPoints) -> Complexes:
        owner = owners(self.bounds_mm, points.size_mm)
        by_frequency = np.argsort(points.ghz, kind="stable")  # points of one frequency share part of the interpolation
        groups = [
            (panel, chunk)
            for index, panel in enumerate(self.panels)
            if len(members := by_frequency[owner[by_frequency] == index])
            for chunk in np.array_split(members, math.ceil(len(members) / _POINTS_A_TASK))
        ]
        is_large = len(points) >= _POINTS_A_TASK
        if groups and is_large:
            counts = [(panel, len(members)) for panel, members in groups]
            expect(points_estimate(design, self.spectral, counts, float(points.ghz.max())))

        def evaluate(group: tuple[Panel, Ints]) -> Complexes:
            return panel_reflection(design, self.spectral, group[0], points.take(group[1]))

        reflection = np.empty((len(points), 2, 2), dtype=complex)
        for index, result in enumerate(thread_results(evaluate, groups, len(groups) if is_large else 1)):
            reflection[groups[index][1]] = result
            if is_large:
                advance("solving cells", index + 1, len(groups))
        reflection[owner < 0] = solve_points(design, points.take(owner < 0))
        return reflection


def _first_quadrant(points: CellPoints) -> tuple[CellPoints, Ints, Floats]:
    """Return the distinct points once mirrored, each original's index among them, and the sign of its cross terms.

    The cell is its own mirror image in x and in y, so another quadrant of phi only turns that sign.
    """
    cos, sin = np.cos(points.phi_rad), np.sin(points.phi_rad)
    phi_rad = np.where(points.theta_rad == 0, 0.0, np.arctan2(np.abs(sin), np.abs(cos)))
    rows = np.column_stack([points.size_mm, points.ghz, np.abs(points.theta_rad), phi_rad]).round(10)
    rows, source = distinct_rows(rows)
    distinct = CellPoints(rows[:, :-3], rows[:, -3], rows[:, -2], rows[:, -1])
    return distinct, source, np.where(cos * sin < 0, -1.0, 1.0)


def fit_reduced_model(design: CellDesign, domain: Domain) -> ReducedModel:
    domain = Domain(domain.size_ranges_mm, domain.ghz, max(domain.max_theta_rad, 0.02))
    spectral = choose_spectral(design, domain)
    pending = first_boxes(design, domain.size_ranges_mm, partial(_features_mm, design))
    # Past the memory allowed, the smallest sizes go to the full solver: they have the fewest unknowns and cells.
    pending.sort(key=lambda bounds: math.prod(bounds[0]))
    box_count = len(pending)
    pending = pending[-math.ceil(_MOST_BYTES / panel_bytes(design, spectral, usual_order(design, spectral))) :]
    if pending:
        expect(table_estimate(design, domain, spectral, pending, left_out=box_count - len(pending)))
    fitted: list[tuple[Bounds, Panel]] = []
    missed: list[Bounds] = []
    for _ in range(1 + _MOST_SPLITS):
        pending.reverse()  # the largest sizes have the most unknowns, so they start first
        tasks = [PanelTask(design, domain, spectral, *bounds) for bounds in pending]
        outcomes = list(zip(pending, parallel_map(fit_panel, tasks, "reducing the cell"), strict=True))
        fitted += [(bounds, panel) for bounds, panel in outcomes if panel is not None]
        missed = [bounds for bounds, panel in outcomes if panel is None]
        pending = [half for bounds in missed for half in halves(bounds)]
    bounds_mm = np.array([bounds for bounds, _ in fitted]).reshape(-1, 2, design.family.size_count)
    return ReducedModel(spectral, tuple(panel for _, panel in fitted), bounds_mm, fallback_note(missed))


def _features_mm(design: CellDesign, size_mm: float) -> Floats:
    """Return the smallest track, gap and gap to a neighbour."""
    shape = shape_at(design.family, size_mm)
    features = [smallest_track_mm(shape), smallest_gap_mm(shape), neighbour_gap_mm(shape, design.lattice)]
    return np.array(features)
