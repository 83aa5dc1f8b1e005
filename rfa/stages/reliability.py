"""The `reliability` stage: the periodic model's uncertainty on this design, and a finding where it is weak."""

from collections.abc import Mapping

import numpy as np

from rfa.analysis.figures import Verdict
from rfa.analysis.reliability import Reliability, Uncertainty, design_traits, figure_error, uncertainty, weaknesses
from rfa.analysis.results import Check
from rfa.analysis.whole_board.board import why_unsupported
from rfa.antenna.channel import Illumination
from rfa.antenna.quantity import unit_of_change
from rfa.base.arrays import Floats
from rfa.base.codes.reliability import VERDICT_IN_DOUBT, WEAK_MODEL
from rfa.base.diagnostics import Diagnostic
from rfa.cell.design import CellDesign
from rfa.elements.allowed import AllowedCells, Limits
from rfa.elements.family import cycle_mm
from rfa.elements.free import free_dimensions
from rfa.layout.cells import Layout
from rfa.resolve.cell_design import CELL_KEYS, cell_design
from rfa.spec.models.spec import Spec
from rfa.stages.stage import Stage

_TYPICAL_CELLS = 24


def run(
    spec: Spec, files: Mapping[str, bytes], illumination: Illumination, layout: Layout, check: Check
) -> Reliability:
    design = cell_design(spec, files)
    if design is None or spec.analysis.model == "whole-board" or spec.element.is_switchable:
        return Reliability()
    channel = illumination.channels[0]
    at_design = [each.figures[check.design_index] for each in check.channels]
    traits = design_traits(design.stack, _as_sizes_mm(design, layout), channel, at_design, cycle_mm(design.family))
    error, reasons = uncertainty(traits, spec.analysis.radiation), tuple(weaknesses(traits))
    if not reasons:
        return Reliability(error.gain_db, error.sidelobe_db)
    hint = _how_to_check(spec, design, layout, float(channel.ghz[-1]))
    return Reliability(error.gain_db, error.sidelobe_db, reasons, (_finding(reasons, error, check, hint),))


def _as_sizes_mm(design: CellDesign, layout: Layout) -> Floats:
    """Return the cells' values, each free one as the change of size that it is worth, about the mean size."""
    if not free_dimensions(design.family):
        return layout.size_mm
    values, count = layout.size_mm, design.family.size_count
    typical = values[np.unique(np.linspace(0, len(values) - 1, _TYPICAL_CELLS).astype(int))]
    travel_mm = AllowedCells(design.family, Limits.loosest(design.lattice)).travel_mm(typical)
    changes_mm = (values - values.mean(axis=0)) * travel_mm / (travel_mm[0] or 1.0)
    return np.column_stack([layout.swept_mm, layout.swept_mm.mean() + changes_mm[:, count:]])


def _finding(reasons: tuple[str, ...], error: Uncertainty, check: Check, hint: str) -> Diagnostic:
    """It is a warning only where the error could turn a requirement that is met into a miss."""
    quantity = check.channels[0].figures[0].quantity
    message = (
        f"the periodic model is weak on this design, which has {' and '.join(reasons)}: "
        f"its {quantity.name} may be {error.gain_db:g} dB off, and its sidelobe level {error.sidelobe_db:g} dB"
    )
    doubtful = next((verdict for verdict in check.verdicts if _is_in_doubt(verdict, error)), None)
    if doubtful is None:
        return WEAK_MODEL(message, hint, key="analysis.model")
    if doubtful.key == "max_stray_lobe_db":
        message += f", and it misses stray lobes that {doubtful.key} bounds"
    else:
        message += (
            f", while {doubtful.key} is met by only {doubtful.margin:.2f} {unit_of_change(doubtful.unit)}".rstrip()
        )
    return VERDICT_IN_DOUBT(message, hint, key=f"require.{doubtful.key}")


def _is_in_doubt(verdict: Verdict, error: Uncertainty) -> bool:
    return verdict.met and verdict.margin < figure_error(verdict, error)


def _how_to_check(spec: Spec, design: CellDesign, layout: Layout, highest_ghz: float) -> str:
    if getattr(spec.element, "table", None) is not None:
        obstacle: str | None = "it cannot use element.table"
    else:
        obstacle = why_unsupported(design, layout.size_mm, highest_ghz, layout.rotation_rad)
    if obstacle:
        return f"rfa's whole-board solver cannot check this element, as {obstacle}; use a full-wave solver"
    return 'check it with analysis.model = "whole-board", which solves all the copper at once'


STAGE = Stage(reads=("analysis", *CELL_KEYS), run=run)
