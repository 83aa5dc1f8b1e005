"""From a spec to what is asked of its board."""

from rfa.antenna.lattice import aperture_lattice
from rfa.cell.design import Stack
from rfa.layout.board import Hole
from rfa.layout.plan import BoardPlan, Rules
from rfa.spec.models.fabrication import Fabrication
from rfa.spec.models.spec import Spec

PLAN_KEYS = ("name", "aperture", "fabrication")


def process_rules(table: Fabrication) -> Rules:
    return Rules(table.min_feature_mm, table.edge_clearance_mm, table.hole_clearance_mm, table.min_hole_mm)


def board_plan(spec: Spec, stack: Stack) -> BoardPlan:
    table, aperture = spec.fabrication, spec.aperture
    return BoardPlan(
        name=spec.name,
        aperture=aperture_lattice(aperture.cells, aperture.periods_mm, aperture.shape),
        level_count=len(stack.copper_on),
        rules=process_rules(table),
        margin_mm=table.margin_mm,
        is_round=table.outline == "round",
        corner_radius_mm=table.corner_radius_mm,
        panel_mm=table.panel_sides_mm,
        holes=tuple(Hole(hole.x_mm, hole.y_mm, hole.diameter_mm, hole.keep_out_radius_mm) for hole in table.holes),
        orientation_mark=table.orientation_mark,
        fiducials=table.fiducials,
        alignment_hole_mm=table.alignment_hole_mm if len(stack.layers) > 1 else 0.0,
        etch_compensation_mm=table.etch_compensation_mm,
    )
