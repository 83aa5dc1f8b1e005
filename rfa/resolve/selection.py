"""From the spec to the way in which its cells are chosen."""

import math
from dataclasses import replace

from rfa.cell.design import CellDesign
from rfa.cell.plates.plate import Plate
from rfa.cell.table import CellTables
from rfa.elements.free import FreeFamily
from rfa.elements.parameters import size_parameters
from rfa.resolve.turning import refuse_isotropic
from rfa.selection.curve.selector import CurveSelector
from rfa.selection.descent.goal import Goal
from rfa.selection.free.nominal import NominalSelector
from rfa.selection.ideal import IdealSelector
from rfa.selection.rotation.selector import IdealPlateSelector, PlateSelector
from rfa.selection.selector import Selector, Wanted
from rfa.spec.models.element_base import PrintedElement
from rfa.spec.models.spec import Spec
from rfa.synthesis.method import Phases
from rfa.synthesis.target import Targets

GOAL_KEYS = (
    "synthesis.optimize_ghz",
    "synthesis.optimize_yield",
    "synthesis.optimize_evaluations",
    "synthesis.margin_db",
    "require.max_cross_polar_db",
    "require.max_sidelobe_db",
    "fabrication.tolerance_mm",
)


def selector(spec: Spec, design: CellDesign | None, tables: CellTables, plate: Plate | None = None) -> Selector:
    """Reads `element` and `feed.polarization`."""
    if design is None or tables.response is None or not isinstance(spec.element, PrintedElement):
        return IdealPlateSelector() if spec.element.control == "rotation" else IdealSelector()
    if plate is not None:
        return PlateSelector(design, tables.response, plate)
    if spec.element.control == "rotation":
        refuse_isotropic(spec, design)
        # A turn gives most to a cell whose idle side reflects half a turn from the other.
        return CurveSelector(design, tables.response, tables, spec.element.true_time_delay, idle_lead_rad=math.pi)
    if isinstance(design.family, FreeFamily):
        nominal = replace(design, family=design.family.nominal)
        sizes = CurveSelector(nominal, tables.response, tables, spec.element.true_time_delay)
        return NominalSelector(sizes, design.family, size_parameters(design.family, tables.bounds_mm))
    return CurveSelector(design, tables.response, tables, spec.element.true_time_delay)


def wanted_phases(spec: Spec, synthesis: Phases) -> Wanted:
    """Reads `synthesis.phase_offset_deg`."""
    offset_deg = spec.synthesis.phase_offset_deg
    return Wanted(synthesis.phase_rad, None if offset_deg is None else math.radians(offset_deg))


def wants_optimisation(spec: Spec) -> bool:
    return bool(spec.synthesis.optimize_ghz) or spec.synthesis.optimize_yield


def optimisation_goal(spec: Spec, targets: Targets) -> Goal:
    """Reads `GOAL_KEYS`."""
    settings = spec.synthesis
    tolerance_mm = spec.fabrication.tolerance_mm if settings.optimize_yield else None
    return Goal(
        targets=targets.channels,
        ghz=settings.optimize_ghz,
        margin_db=settings.margin_db,
        max_cross_polar_db=spec.require.max_cross_polar_db,
        etch_rms_mm=(tolerance_mm or 0.0) / math.sqrt(3),  # of a uniform error
        evaluations=settings.optimize_evaluations,
        # The trials are judged on it, so the yield cannot be raised without it.
        max_sidelobe_db=spec.require.max_sidelobe_db if settings.optimize_yield else None,
    )
