"""The `geometry` stage: the board's shapes, and the fabrication rules on them."""

from collections.abc import Mapping
from functools import cache

from rfa.analysis.board_cost import copper_estimate
from rfa.base.cost import expect
from rfa.elements.shapes import turned
from rfa.layout.board import Geometry
from rfa.layout.cells import Layout
from rfa.resolve.board_plan import PLAN_KEYS, board_plan
from rfa.resolve.cell_design import CELL_KEYS, cell_design
from rfa.spec.models.spec import Spec
from rfa.stages.stage import Stage


def run(spec: Spec, files: Mapping[str, bytes], layout: Layout) -> Geometry:
    design = cell_design(spec, files)
    if design is None:
        return Geometry(None)
    from rfa.layout import assembly, rules  # they bring shapely

    plan = board_plan(spec, design.stack, layout.sites)
    shape_of = cache(design.family.shape)
    largest = shape_of(tuple(layout.size_mm[layout.size_mm[:, 0].argmax()].tolist()))
    expect(copper_estimate(len(layout.size_mm), largest))
    shapes = [shape_of(tuple(size_mm)) for size_mm in layout.size_mm.tolist()]
    drawn = shapes if layout.rotation_rad is None else list(map(turned, shapes, layout.rotation_rad.tolist()))
    board, omissions = assembly.assemble(plan, layout.sites, drawn)
    # A cell's own tracks and gaps are measured upright, where that is exact; all other rules are measured on the board.
    clearances, violations = rules.Inspection(plan, layout.sites, shapes, board).findings()

    def smallest_mm(*kinds: rules.Rule) -> float | None:
        names = [kind.name for kind in kinds]
        return min((row.smallest_mm for row in clearances if row.rule in names), default=None)

    track_mm, gap_mm = smallest_mm(rules.TRACK), smallest_mm(rules.GAP_INSIDE, rules.GAP_BETWEEN)
    return Geometry(board, track_mm, gap_mm, tuple(clearances), (*violations, *omissions))


STAGE = Stage((*CELL_KEYS, *PLAN_KEYS), run)
