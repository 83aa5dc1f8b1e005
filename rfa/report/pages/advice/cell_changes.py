"""Changes to the cells. Most would need new cell solves, so they are tried at their best and give a bound."""

import math

import numpy as np

from rfa.analysis.what_if import quantised_rad
from rfa.report.pages.advice.study import Study, Trial
from rfa.report.widgets.numbers import brief, counted, fixed
from rfa.spec.models.element import IdealElement

_LOW_LOSS_TANGENT = 0.001  # as of a PTFE laminate
_MOST_BITS = 8
_MOST_OPTIMISED = 32  # frequencies


def less_absorption(study: Study) -> Trial:
    build = study.build
    design = build.design
    if design is not None and not build.is_imported and build.states is None:
        tangents = [layer.loss_tangent for layer in design.stack.layers]
        is_laminate_alone = design.stack.conductivity_s_per_m is None and not design.stack.has_mask
        if is_laminate_alone and max(tangents) > 1.5 * _LOW_LOSS_TANGENT:
            share = _LOW_LOSS_TANGENT / max(tangents)  # the loss in dB is in proportion to the tangent
            lossy = {index: float(f"{share * tangent:.3g}") for index, tangent in enumerate(tangents) if tangent}
            settings = {f"stack.{index}.loss_tangent": tangent for index, tangent in lossy.items()}
            keys = ", ".join(f"{key} = {tangent:g}" for key, tangent in settings.items())
            cases = study.changed(lambda case: case.with_absorption(share))
            return Trial(f"Use a laminate of lower loss, such as PTFE: {keys}.", cases, settings)
    return Trial(_absorption_words(study), study.changed(lambda case: case.with_absorption(0.0)), is_bound=True)


def true_phases(study: Study) -> Trial | None:
    """Return the cells with the phases that they should have, if those are known at this frequency."""
    intent = study.build.layout.intent
    if study.has_closed_form and study.has_beam:
        cases = study.changed(lambda case: case.with_phases(case.wanted_rad(case.frequency)))
    elif intent is not None and study.is_at_design:
        cases = tuple(case.with_phases(wanted) for case, wanted in zip(study.cases, intent.required_rad, strict=True))
    else:
        return None
    return Trial(phase_words(study), cases, _optimisation(study), is_bound=True)


def _optimisation(study: Study) -> dict[str, list[float]]:
    """Return the setting that fits the copper to the patterns, where that helps and is not yet asked for."""
    build, spec = study.build, study.build.spec
    is_printed = build.layout.intent is not None and build.design is not None and build.states is None
    if not is_printed or spec.channels or (study.is_at_design and (study.has_closed_form or build.is_optimised)):
        return {}
    wanted_ghz = {*spec.synthesis.optimize_ghz, *(spec.require.at_ghz or ()), *study.cases[0].channel.ghz.tolist()}
    is_new = len(spec.synthesis.optimize_ghz) < len(wanted_ghz) <= _MOST_OPTIMISED
    return {"synthesis.optimize_ghz": sorted(wanted_ghz)} if is_new else {}


def more_bits(study: Study) -> Trial | None:
    element, intent = study.build.spec.element, study.build.layout.intent
    if not isinstance(element, IdealElement) or not element.bits or element.bits >= _MOST_BITS:
        return None
    if intent is None or not study.may_redesign:
        return None
    bits, states = element.bits + 1, study.build.states
    fixed_rad = np.zeros(1) if states is None or states.fixed_rad is None else states.fixed_rad / 2
    cases = tuple(
        case.with_phases(quantised_rad(wanted_rad - fixed_rad, 2**bits) + fixed_rad)
        for case, wanted_rad in zip(study.cases, intent.required_rad, strict=True)
    )
    return Trial(f"Use finer phase shifters: element.bits = {bits}.", cases, {"element.bits": bits})


def phase_cause(study: Study) -> str:
    """Return why the cells miss their phases, as a sentence."""
    build, intent = study.build, study.build.layout.intent
    if not study.is_at_design:
        design = brief(build.channel.design_ghz, "GHz")
        return f"The cells have their phases at {design}; away from it, they and the paths to them drift apart."
    if intent is None:
        return "The cells are given, and their phases do not suit this source and beam."
    if build.states is not None:
        return f"Each cell has only {counted(len(build.states), 'state')}."
    if build.channel_count > 1 and build.spec.channels:
        return "The cells' phases are a compromise between the channels."
    if build.is_optimised:
        return "The copper was optimised, which trades the phases here for other aims."
    if build.check.truncated_cells:
        cells, span_deg = counted(build.check.truncated_cells, "cell"), math.degrees(intent.phase_range_rad)
        short = f"The sizes span {fixed(span_deg, 0, '°')} of phase, and " if span_deg < 359.5 else ""
        return f"{short or 'At their own incidence, '}{cells} cannot reach the phase needed."
    if len(study.cases) > 1 or build.channel.polarization_out not in ("x", "y"):
        return "A cell's two axes do not both have the phase needed."
    return "The cells miss the phases needed."


def phase_words(study: Study) -> str:
    """Return what brings the cells nearer their phases."""
    build = study.build
    if build.layout.intent is None:
        return "Leave out [layout], and rfa designs the cells for this source and beam."
    if not study.is_at_design:
        if build.design is None or build.states is not None:
            return "Move frequency.design_ghz toward this frequency, or bring the beam nearer the specular direction."
        return (
            f"Add {brief(study.figures.ghz, 'GHz')} to synthesis.optimize_ghz. A thicker stack.0.thickness_mm, or an "
            "element.family with more resonances, widens the band too."
        )
    if getattr(build.spec.element, "bits", None):
        return "Raise element.bits."
    if build.states is not None:
        return "Give the cell more states, or more even ones, in element.states."
    if build.channel_count > 1 and build.spec.channels:
        return "Raise this channel's weight, or give the cells more to vary with element.free."
    if build.is_optimised:
        return "Ask less of synthesis.optimize_ghz, or give the cells more to vary with element.free."
    if _optimisation(study):
        return "Fit the copper to the mask with synthesis.optimize_ghz, or widen element.size_mm."
    if build.spec.synthesis.phase_offset_deg is not None:
        return "Leave out synthesis.phase_offset_deg for rfa to choose, or widen element.size_mm."
    if build.is_imported:
        return "Sweep more sizes for element.table, until they span 360°."
    if build.check.truncated_cells:
        return 'Widen element.size_mm, or choose an element.family that passes 360°, such as "ring-patch".'
    return 'Use element.family = "rectangle", which has a size for each axis, or synthesis.optimize_ghz.'


def _absorption_words(study: Study) -> str:
    build = study.build
    if build.is_imported:
        return "Use a cell of lower loss: its reflections are given under [element]."
    if build.states is not None:
        return "Use parts of lower resistance in element.loads, or a laminate with a lower stack.0.loss_tangent."
    return (
        "Lower stack.0.loss_tangent or element.roughness_um, choose a fabrication.finish without nickel, or raise "
        "stack.0.thickness_mm, which weakens the resonance."
    )
