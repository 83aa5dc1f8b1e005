"""Real builds of a candidate, whose aperture is resized until it has the gain with a fair reserve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rfa.analysis.results import Check
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.parallel import current_workers, parallel_map
from rfa.base.progress import advance, listening
from rfa.formats.results.cache_entry import Entry
from rfa.jobs.loading import load_source
from rfa.jobs.propose.choice import Candidate
from rfa.jobs.propose.request import Request
from rfa.jobs.propose.spec_tables import Design, design_spec
from rfa.spec.source import data_source
from rfa.stages.cache.store import MemoryStore, Store
from rfa.stages.events import watching
from rfa.stages.order import STAGES
from rfa.stages.runner import Run

_MOST_SIZINGS = 3
_SHORT_DB = 0.05  # of the reserve: not worth another build
_SPARE_DB = 0.3  # beyond the reserve: likewise
_HIGHEST_SIDELOBE_DB = -10.0


@dataclass(frozen=True)
class Probe:
    """A design, built as far as its pattern."""

    design: Design
    level_dbi: float  # the lowest gain in the band required, less the feed's shadow
    reserve_db: float  # what it should keep in hand
    faults: tuple[str, ...]  # other than of gain


@dataclass(frozen=True)
class Fitted:
    """What became of a candidate. `probe` is its best build, if it could be built."""

    candidate: Candidate
    probe: Probe | None
    faults: tuple[str, ...]
    refusal: tuple[Diagnostic, ...] = ()  # why it could not be built

    def meets(self, request: Request) -> bool:
        return self.probe is not None and not self.faults and self.probe.level_dbi >= request.gain_dbi


def fit_all(candidates: Sequence[Candidate], request: Request, store: Store) -> list[Fitted]:
    """Workers may share no disk, so each hands back its stages for this process to cache."""
    if current_workers() is None or len(candidates) == 1 or _are_cached(candidates, request, store):
        fitted: list[Fitted] = []
        for candidate in candidates:
            advance("building candidates", len(fitted), len(candidates))
            fitted.append(_fit(candidate, request, store))
        advance("building candidates", len(fitted), len(candidates))
        return fitted

    def keep(_: int, result: tuple[Fitted, dict[str, Entry]]) -> None:
        for key, entry in result[1].items():
            store.put(key, entry)

    tasks = [(candidate, request) for candidate in candidates]
    return [fitted for fitted, _ in parallel_map(_fit_apart, tasks, "building candidates", on_result=keep)]


def open_design(design: Design, request: Request, store: Store, until: str) -> Run:
    loaded = load_source(data_source(design_spec(design, request, "proposal"), Path()))
    return Run(loaded.spec, {}, store, findings=loaded.findings, stages=STAGES[: STAGES.index(until) + 1])


def level_dbi(check: Check, request: Request) -> float:
    low_ghz, high_ghz = request.required_ghz[0], request.required_ghz[-1]
    in_band = [each for channel in check.channels for each in channel.figures if low_ghz <= each.ghz <= high_ghz]
    return min(each.min_gain_dbi - each.blockage_db for each in in_band)


def _are_cached(candidates: Sequence[Candidate], request: Request, store: Store) -> bool:
    try:
        with watching(None):
            runs = [
                open_design(_with_taper(each.design, request, store), request, store, "tables") for each in candidates
            ]
            return all(not run.has("plate") or store.head(run.key("plate")) for run in runs) and all(
                store.head(run.key("tables")) for run in runs
            )
    except RfaError:
        return False


def _fit_apart(task: tuple[Candidate, Request]) -> tuple[Fitted, dict[str, Entry]]:
    store = MemoryStore()
    return _fit(*task, store), store.entries


def _fit(candidate: Candidate, request: Request, store: Store) -> Fitted:
    with listening(None), watching(None):
        try:
            probe = _sized(candidate, request, store)
            fitted = Fitted(candidate, probe, probe.faults)
            if not fitted.meets(request):
                return fitted
            run = open_design(probe.design, request, store, "geometry")
            run.finish()
            return replace(fitted, faults=_errors(run.findings))
        except RfaError as error:
            return Fitted(candidate, None, _errors(error.diagnostics), error.diagnostics)


def _sized(candidate: Candidate, request: Request, store: Store) -> Probe:
    """Return the smallest build that keeps its reserve, or else the one with most gain."""
    probes: dict[float, Probe] = {}
    side_mm = candidate.design.side_mm
    while side_mm not in probes and len(probes) < _MOST_SIZINGS:
        probe = probes[side_mm] = _probe(replace(candidate.design, side_mm=side_mm), candidate, request, store)
        spare_db = probe.level_dbi - request.gain_dbi - probe.reserve_db
        if probe.faults or -_SHORT_DB <= spare_db <= _SPARE_DB:
            break
        expected_db = candidate.level_dbi - np.interp(side_mm, candidate.sides_mm, candidate.level_dbi) + spare_db
        is_enough = expected_db >= 0
        side_mm = float(candidate.sides_mm[is_enough.argmax() if is_enough.any() else expected_db.argmax()])
    sound = [each for each in probes.values() if not each.faults] or list(probes.values())
    ample = [each for each in sound if each.level_dbi >= request.gain_dbi + each.reserve_db - _SHORT_DB]
    return min(ample, key=lambda each: each.design.side_mm) if ample else max(sound, key=lambda each: each.level_dbi)


def _probe(design: Design, candidate: Candidate, request: Request, store: Store) -> Probe:
    design = _with_taper(design, request, store)
    run = open_design(design, request, store, "reliability")
    run.finish()
    check: Check = run.artifact("check")
    faults = _errors([finding for finding in run.findings if finding.key != "require.min_gain_dbi"])
    sidelobe_db = max(channel.figures[check.design_index].sidelobe_db for channel in check.channels)
    if sidelobe_db > _HIGHEST_SIDELOBE_DB:
        faults += (f"its sidelobes are only {-sidelobe_db:.1f} dB down",)
    reserve_db = run.artifact("reliability").gain_db + candidate.screened.losses.tolerance_db
    return Probe(design, level_dbi(check, request), reserve_db, faults)


def _with_taper(design: Design, request: Request, store: Store) -> Design:
    """State the feed by the taper that its q gives on this lattice. Rounded down, that never makes it larger."""
    illumination = open_design(design, request, store, "requirement").artifact("requirement")
    return replace(design, edge_taper_db=math.floor(-10 * illumination.edge_taper_db) / 10)


def _errors(findings: Sequence[Diagnostic]) -> tuple[str, ...]:
    return tuple(finding.message for finding in findings if finding.severity == "error")
