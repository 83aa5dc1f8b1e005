"""One variant of a sweep: the work that a worker does for it, and its row."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import TypeVar

from rfa.analysis.codebook import Codebook
from rfa.analysis.figures import Scattering
from rfa.analysis.focus.figures import Focus
from rfa.analysis.results import Check, Tolerance
from rfa.analysis.variant import Variant
from rfa.base.diagnostics import Diagnostic
from rfa.base.failures import diagnostics_of
from rfa.base.progress import listening
from rfa.formats.results.cache_entry import Entry
from rfa.spec.models.spec import Spec
from rfa.stages.cache.store import MemoryStore
from rfa.stages.channels.run import open_run
from rfa.stages.events import watching
from rfa.stages.order import stages_until
from rfa.stages.runner import Run

SHARED_STAGES = ("synthesis", "tables")  # slow, and often the same for many variants
FIRST_SHARED_STAGES = ("plate",)  # likewise, and the keys of the others need them

Result = TypeVar("Result")


@dataclass(frozen=True)
class Work:
    """All that a worker needs, as it may share no disk. `ready` holds artifacts that are made already, by stage."""

    spec: Spec
    files: Mapping[str, bytes]
    ready: Mapping[str, Entry]
    stage: str = ""

    def run(self) -> Run:
        store = MemoryStore()
        run = open_run(self.spec, self.files, store, stages=stages_until("geometry"))
        for stage, entry in self.ready.items():
            store.put(run.key(stage), entry)
        return run

    def has_any(self, stages: tuple[str, ...]) -> bool:
        return bool(open_run(self.spec, self.files, MemoryStore()).among(stages))


@dataclass(frozen=True)
class Failure:
    reason: str


def shared_keys(stages: tuple[str, ...], work: Work) -> dict[str, str] | Failure:
    """Return the cache key of each shared stage."""
    run = work.run()
    return _attempt(lambda: {stage: run.key(stage) for stage in run.among(stages)})


def shared_artifact(work: Work) -> Entry | Failure:
    return _attempt(lambda: work.run().entry(work.stage))


def judged(work: Work) -> Variant | Failure:
    """Build a variant as far as its fabrication rules. Its row has no values yet."""
    return _attempt(lambda: _row(work.run()))


def _attempt(work: Callable[[], Result]) -> Result | Failure:
    try:
        with listening(None), watching(None):
            return work()
    except Exception as error:  # whatever stops one variant, the others go on
        return Failure(errors_text(diagnostics_of(error)))


def lost(why: Diagnostic) -> Failure:
    """Return the outcome of work that ended its worker's process."""
    return Failure(errors_text([why]))


def errors_text(diagnostics: Sequence[Diagnostic]) -> str:
    return "; ".join(_error_text(each) for each in diagnostics if each.severity == "error")


def _error_text(error: Diagnostic) -> str:
    is_in_data_file = error.file and error.line > 1 and not error.key
    place = f" (line {error.line} of {PurePath(error.file).name})" if is_in_data_file else ""
    return f"{error.code} {error.message}{place}"


def _row(run: Run) -> Variant:
    run.finish()
    checks: list[Check] = [each.artifact("check") for each in run.channels.values()]
    tolerances: list[Tolerance] = [each.artifact("tolerance") for each in run.channels.values()]
    if run.has("comparison"):
        tolerances.append(run.artifact("comparison").tolerance)
    tolerance = tolerances[-1]  # the whole board's
    figures = [channel.figures[check.design_index] for check in checks for channel in check.channels]
    bands = [band for check in checks for channel in check.channels for band in channel.bandwidths if band.drop_db == 1]
    band = min(bands, key=lambda each: each.high_ghz - each.low_ghz, default=None)
    codebook: Codebook | None = run.lead.artifact("codebook")
    gains_dbi = [each.min_gain_dbi for each in figures] + ([float(codebook.gain_dbi.min())] if codebook else [])
    sidelobes_db = [each.sidelobe_db for each in figures] + ([codebook.highest_sidelobe_db] if codebook else [])
    reason = errors_text(run.findings)
    errors_db = [each.artifact("reliability").gain_db for each in run.channels.values()]
    row = Variant(
        values={},
        status="misses" if reason else "ok",
        reason=reason,
        cells=len(run.lead.artifact("requirement").sites),
        gain_dbi=min(gains_dbi),
        bandwidth_ghz=band.high_ghz - band.low_ghz if band else None,
        bandwidth_is_open=band is not None and band.open_ended,
        yield_fraction=tolerance.yield_fraction if tolerance.has_yield else None,
        sidelobe_db=max(sidelobes_db),
        cross_polar_db=max(each.cross_polar_db for each in figures),
        mask_worst_db=max((each.mask.worst_db for each in figures if each.mask), default=None),
        requirements=sum(len(each.verdicts) for each in checks) + sum(len(each.verdicts) for each in tolerances),
        uncertainty_db=max(filter(None, errors_db), default=None),
        channel_levels={
            name: min(channel.figures[check.design_index].min_gain_dbi for channel in check.channels)
            for name, check in zip(run.channels, checks, strict=True)
            if name
        },
    )
    if spots := [each.focus for each in figures if each.focus]:
        return _as_focused(row, spots)
    scattered = [each.scattering for each in figures if each.scattering]
    return _as_reflector(row, scattered) if scattered else row


def _as_focused(row: Variant, spots: Sequence[Focus]) -> Variant:
    widths_mm = [width_mm for spot in spots for width_mm in spot.spot_width_mm]
    shares = [spot.spot_power_fraction for spot in spots]
    return replace(
        row,
        gain_dbi=None,
        focusing_gain_db=row.gain_dbi,
        spot_width_mm=max(widths_mm) if all(map(math.isfinite, widths_mm)) else None,
        spot_power_fraction=min(shares) if all(map(math.isfinite, shares)) else None,
    )


def _as_reflector(row: Variant, scattered: Sequence[Scattering]) -> Variant:
    return replace(
        row,
        gain_dbi=None,
        rcs_dbsm=row.gain_dbi,
        efficiency=min((each.efficiency for each in scattered if each.efficiency is not None), default=None),
        specular_db=max(each.specular.level_db for each in scattered),
    )


def with_best_marked(variants: Sequence[Variant]) -> tuple[Variant, ...]:
    """Mark the Pareto front: among the variants that pass, or among those that were built if none does."""
    status = "ok" if any(variant.status == "ok" for variant in variants) else "misses"
    merits = {index: _merits(variant) for index, variant in enumerate(variants) if variant.status == status}
    front: list[tuple[float, ...]] = []
    for merit in sorted(set(merits.values()), reverse=True):  # whatever beats one comes before it
        if not any(all(theirs >= ours for theirs, ours in zip(other, merit, strict=True)) for other in front):
            front.append(merit)
    return tuple(replace(variant, best_trade_off=merits.get(index) in front) for index, variant in enumerate(variants))


def _merits(variant: Variant) -> tuple[float, ...]:
    figures = (
        variant.gain_dbi,
        variant.rcs_dbsm,
        variant.focusing_gain_db,
        variant.bandwidth_ghz,
        variant.yield_fraction,
    )
    return tuple(float("-inf") if figure is None else round(figure, 6) for figure in figures)
