"""Cells that a format has no meaning for. They are refused before any long work."""

from rfa.base.codes.export import BEYOND_OPENEMS, NOTHING_TO_EXPORT, STATES_NOT_DRAWN
from rfa.base.diagnostics import RfaError
from rfa.spec.models.spec import Spec
from rfa.spec.switching import state_source


def refuse_unfit_cells(spec: Spec, to: str) -> None:
    if spec.element.family == "ideal":
        message = "ideal phase shifters have no copper to export"
        raise RfaError(NOTHING_TO_EXPORT(message, 'choose a printed family, such as "patch"', key="element.family"))
    source = state_source(spec.element)
    if source is None or to in ("step", "kicad"):
        return
    if source != "solved":
        message = "the states' reflections are given, and the copper alone would not reflect so"
        hint = "give [[element.loads]], and each state their circuit; or export to step or kicad"
        raise RfaError(STATES_NOT_DRAWN(message, hint, key="element"))
    if to == "openems":
        message = "openEMS 0.0.35 has no lumped inductor or series circuit for the cell's loads"
        raise RfaError(BEYOND_OPENEMS(message, "export to hfss or cst", key="element.loads"))
