"""The corrected spec, tried before it is handed over.

A design picks its common phase offset by the periodic model, and on the whole board one offset gains a tenth of a dB or
two over another. So where a new pick would lose what the correction won, a few others are solved whole.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from rfa.analysis.fit.antenna import Use, whole_gain_dbi
from rfa.base.arrays import wrap_rad
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.jobs.fit.problem import Posed
from rfa.jobs.loading import load_source
from rfa.layout.cells import Layout
from rfa.resolve.cell_design import cell_design
from rfa.spec.models.beam import PencilBeam
from rfa.spec.models.spec import Spec
from rfa.spec.source import Source
from rfa.stages.cache.store import Store
from rfa.stages.channels.run import open_run
from rfa.stages.runner import Run

_REGAINED_DB = 0.05
_OTHER_OFFSETS_DEG = (0, 30, -30)  # from that which gives the cells the first board's phases


@dataclass(frozen=True)
class SecondBoard:
    errors: tuple[Diagnostic, ...] = ()  # that its build would stop at
    gains_dbi: tuple[float, float] | None = None  # whole, at the design frequency: the first as drawn, and this one
    offset_deg: float | None = None  # to be stated, if rfa's own pick is worse


def tried(source: Source, posed: Posed, store: Store, *, solves_whole: bool) -> SecondBoard:
    """Only a plain pencil beam is designed here. Any other may take long, and is read as far as its cell's tables."""
    try:
        loaded = load_source(source)
        run = open_run(loaded.spec, loaded.files, store).lead
        is_quick = _is_quick_to_design(loaded.spec)
        run.digest("geometry" if is_quick else "tables")
        errors = tuple(finding for finding in run.findings if finding.severity == "error")
        if errors or not (is_quick and solves_whole):
            return SecondBoard(errors)
        return _best_offset(run, loaded.files, store, posed.problem.uses[0])
    except RfaError as error:
        return SecondBoard(tuple(finding for finding in error.diagnostics if finding.severity == "error"))


def _is_quick_to_design(spec: Spec) -> bool:
    beams = [beam for beam in (spec.beam, spec.beam_y) if beam is not None]
    is_plain = all(isinstance(beam, PencilBeam) and beam.sidelobe_db is None and not beam.nulls for beam in beams)
    synthesis = spec.synthesis
    is_optimised = synthesis.optimize_ghz or synthesis.optimize_yield or synthesis.optimize_model == "whole-board"
    is_searched = is_optimised or spec.element.is_switchable or getattr(spec.element, "free", None)
    return len(beams) == 1 and is_plain and not (spec.channels or is_searched)


def _best_offset(run: Run, files: Mapping[str, bytes], store: Store, first: Use) -> SecondBoard:
    spec = run.completed_spec()
    assert isinstance(spec.beam, PencilBeam) and first.design is not None
    beam_deg, design = (spec.beam.theta_deg, spec.beam.phi_deg), cell_design(spec, files)
    assert design is not None
    channels = run.artifact("requirement").channels
    drawn_dbi = whole_gain_dbi(first.design, first.layout, first.channels, beam_deg)
    best = SecondBoard(gains_dbi=(drawn_dbi, whole_gain_dbi(design, run.artifact("layout"), channels, beam_deg)))
    for offset_deg in _other_offsets_deg(spec, run.artifact("layout"), first):
        assert best.gains_dbi is not None
        if best.gains_dbi[1] > drawn_dbi - _REGAINED_DB:
            break
        synthesis = spec.synthesis.model_copy(update={"phase_offset_deg": offset_deg})
        layout = Run(spec.model_copy(update={"synthesis": synthesis}), files, store).artifact("layout")
        gain_dbi = whole_gain_dbi(design, layout, channels, beam_deg)
        if gain_dbi > best.gains_dbi[1]:
            best = replace(best, gains_dbi=(drawn_dbi, gain_dbi), offset_deg=offset_deg)
    return best


def _other_offsets_deg(spec: Spec, second: Layout, first: Use) -> Iterator[float]:
    """An offset that the user states stays."""
    intent = second.intent
    if spec.synthesis.phase_offset_deg is not None or intent is None or len(second.sites) != len(first.layout.sites):
        return
    weights = np.abs(first.channels[0].co_polar_incident)
    apart_rad = np.angle(weights @ np.exp(1j * (first.cells.achieved_rad[0] - intent.required_rad[0])))
    like_first_deg = math.degrees(float(wrap_rad(intent.offset_rad[:1] + apart_rad)[0]))
    yield from (float(round(like_first_deg + step_deg) % 360) for step_deg in _OTHER_OFFSETS_DEG)
