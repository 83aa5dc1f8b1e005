"""From a spec to what is asked of its board."""

from rfa.antenna.sites import Sites
from rfa.cell.design import Stack
from rfa.layout.board import Hole
from rfa.layout.plan import BoardPlan, Rules
from rfa.spec.blank_board import blank_board
from rfa.spec.models.fabrication import Fabrication
from rfa.spec.models.spec import Spec

PLAN_KEYS = ("name", "aperture", "fabrication")


def process_rules(table: Fabrication) -> Rules:
    return Rules(table.min_feature_mm, table.edge_clearance_mm, table.hole_clearance_mm, table.min_hole_mm)


def board_plan(spec: Spec, stack: Stack, cells: Sites | None = None) -> BoardPlan:
    table = spec.fabrication
    aperture, outline, tiling = blank_board(spec.aperture, table, cells)
    return BoardPlan(
        name=spec.name,
        aperture=aperture,
        level_count=len(stack.copper_on),
        rules=process_rules(table),
        margin_mm=table.margin_mm,
        outline=outline,
        tiling=tiling,
        holes=tuple(Hole(hole.x_mm, hole.y_mm, hole.diameter_mm, hole.keep_out_radius_mm) for hole in table.holes),
        orientation_mark=table.orientation_mark,
        fiducials=table.fiducials,
        alignment_hole_mm=table.alignment_hole_mm if len(stack.laminates) > 1 else 0.0,
        etch_compensation_mm=table.etch_compensation_mm,
    )
