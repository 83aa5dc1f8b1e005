"""From a spec with a layout and measurements to the problem that a fit solves."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rfa.analysis.fit.antenna import Use
from rfa.analysis.fit.board import BoardPriors, board_unknowns
from rfa.analysis.fit.feed import FittedFeed
from rfa.analysis.fit.model import Problem
from rfa.analysis.fit.readings import Case
from rfa.analysis.fit.setup import range_readings, thinned_sweep
from rfa.analysis.fit.unknowns import Unknown, Unknowns
from rfa.analysis.lobes import angles_deg
from rfa.analysis.measured.peak import peak_uv
from rfa.analysis.measured.records import GainSweep, Measurement, Scan
from rfa.base.codes.running import BAD_OPTION
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.formats.results.cache_entry import Entry
from rfa.jobs.loading import LoadedSpec
from rfa.resolve.cell_design import cell_design
from rfa.resolve.measured_cuts import CutFile
from rfa.resolve.measurements import Setting, measurements
from rfa.resolve.overlays import setting_of
from rfa.spec.channels import lead_name, placed
from rfa.spec.models.frequency import Frequency
from rfa.spec.models.spec import Spec
from rfa.stages.cache.store import Store
from rfa.stages.channels.run import open_run
from rfa.stages.runner import Run

# The priors, as standard deviations, unless `[tolerance]` states more.
_PERMITTIVITY_SHARE = 0.04
_THICKNESS_SHARE = 0.05
_OVER_ETCH_MM = 0.04
_OVER_ETCH_PERIODS = 0.01  # the most, as a fine cell is made by a fine process
_MOST_SCANS = 5  # frequencies of one file
_SAME_GHZ = 1e-6  # as a share

Read = CutFile | GainSweep | Scan


@dataclass(frozen=True)
class Measured:
    """One channel that has measurements. Without `[[channels]]` it is the spec's own."""

    index: int  # in `[[channels]]`
    spec: Spec  # as it sees the spec
    use: Use
    setting: Setting


@dataclass(frozen=True)
class Posed:
    problem: Problem
    channels: tuple[Measured, ...]  # in the order of the problem's uses
    findings: tuple[Diagnostic, ...]

    @property
    def beams_deg(self) -> dict[Case, tuple[float, float] | None]:
        return {case: self.channels[case.use].setting.beams_deg[case.wave] for case in self.problem.cases}


def posed(loaded: LoadedSpec, store: Store, held: Collection[str]) -> Posed:
    """`held` names what is known to be as the spec states it."""
    spec, board_run = loaded.spec, open_run(loaded.spec, loaded.files, store)
    channels: list[Measured] = []
    measured: list[tuple[int, Measurement]] = []
    findings = list(loaded.findings)
    for index, (name, run) in enumerate(board_run.channels.items()):
        entries = {
            f"output.measured.{place}": entry
            for place, entry in enumerate(spec.output.measured)
            if not name or (entry.channel or lead_name(spec)) == name
        }
        if not entries:
            continue
        setting = setting_of(run.artifact("requirement").channels, run.artifact("target"))
        reads = [
            each for key, entry in entries.items() for each in _usable(measurements(entry, key, loaded.files, setting))
        ]
        ghz = _distinct([ghz for read in reads for ghz in _frequencies(read, setting)], setting.design_ghz)
        with _in_channel(spec, index):
            use = _use(run, loaded.files, store, ghz)
        measured += [(len(channels), _measurement(read, setting, use)) for read in reads]
        channels.append(Measured(index, run.completed_spec(), use, setting))
        findings += run.artifact("given").diagnostics

    channels = _with_feeds_named(spec, channels)
    uses = tuple(each.use for each in channels)
    readings, of_range = range_readings(uses, measured)
    unknowns = _without([*_antenna_unknowns(spec, uses), *of_range], held)
    return Posed(Problem(uses, readings, unknowns), tuple(channels), tuple(dict.fromkeys(findings)))


@contextmanager
def _in_channel(spec: Spec, index: int) -> Iterator[None]:
    try:
        yield
    except RfaError as error:
        if not spec.channels:
            raise
        raise RfaError(*(placed(spec, index, finding) for finding in error.diagnostics)) from None


def _usable(read: CutFile | GainSweep | tuple[Scan, ...]) -> Sequence[Read]:
    """Each frequency costs several solves, so a file of many gives only a few."""
    if isinstance(read, tuple):
        return [read[place] for place in np.unique(np.linspace(0, len(read) - 1, _MOST_SCANS).round().astype(int))]
    return [thinned_sweep(read) if isinstance(read, GainSweep) else read]


def _frequencies(read: Read, setting: Setting) -> list[float]:
    if isinstance(read, CutFile):
        return [read.stated_ghz or setting.design_ghz]
    return [float(ghz) for ghz in np.atleast_1d(read.ghz)]


def _distinct(measured_ghz: Sequence[float], design_ghz: float) -> tuple[float, ...]:
    kept = [design_ghz]
    for ghz in measured_ghz:
        if all(abs(ghz - other) > _SAME_GHZ * ghz for other in kept):
            kept.append(ghz)
    return tuple(sorted(kept))


def _use(run: Run, files: Mapping[str, bytes], store: Store, ghz: tuple[float, ...]) -> Use:
    """Analyse the drawn board by the periodic model, at these frequencies in place of its band."""
    spec = run.completed_spec()
    tables = {
        "frequency": Frequency(design_ghz=spec.frequency.design_ghz),
        "require": spec.require.model_copy(update={"at_ghz": ghz}),
        "synthesis": spec.synthesis.model_copy(update={"optimize_ghz": ()}),
        "analysis": spec.analysis.model_copy(update={"model": "periodic", "radiation": "matched"}),
    }
    supplied = {name: partial(_entry, run, name) for name in ("plate", "given")}
    own = Run(spec.model_copy(update=tables), files, store, supplied=supplied)
    channels, response = own.artifact("requirement").channels, own.artifact("tables").response
    design = cell_design(spec, files) if response is not None else None
    return Use(
        channels, FittedFeed(channels[0].source), own.artifact("layout"), own.artifact("periodic"), design, response
    )


def _entry(run: Run, name: str) -> Entry | None:
    return run.entry(name) if run.digest(name) else None


def _measurement(read: Read, setting: Setting, use: Use) -> Measurement:
    if not isinstance(read, CutFile):
        return read
    wave = read.named.wave
    beam_deg = setting.beams_deg[wave] or drawn_peak_deg(use, wave)
    return read.cut(read.stated_ghz or setting.design_ghz, beam_deg)


def drawn_peak_deg(use: Use, wave: int) -> tuple[float, float]:
    """Return the theta and phi of the drawn board's beam, at the design frequency."""
    field = use.drawn_field(Case(0, wave, use.channels[wave].design_index))
    near_uv = peak_uv(field)
    u, v = near_uv[:, None] + field.lobe_uv[:, None] * np.linspace(-0.3, 0.3, 121)
    row, column = np.unravel_index(field.gain_on_grid(u, v)[0].argmax(), (len(u), len(v)))
    return angles_deg(np.array([u[row], v[column]]))


def _with_feeds_named(spec: Spec, channels: Sequence[Measured]) -> list[Measured]:
    """Channels with the same `[feed]` share one feed. Of several feeds, each is named after its first channel."""
    owners = [next(other for other in channels if other.spec.feed == each.spec.feed).index for each in channels]
    if len(set(owners)) == 1:
        return list(channels)
    feeds = (
        replace(each.use.feed, owner=spec.channels[owner].name) for each, owner in zip(channels, owners, strict=True)
    )
    return [replace(each, use=replace(each.use, feed=feed)) for each, feed in zip(channels, feeds, strict=True)]


def _antenna_unknowns(spec: Spec, uses: Sequence[Use]) -> list[Unknown]:
    stated, design = spec.tolerance, uses[0].design
    of_feeds = (each for use in uses for each in use.feed.unknowns(stated.feed_position_mm, stated.feed_aim_deg))
    unknowns = list({each.name: each for each in of_feeds}.values())
    if design is None:
        return unknowns
    priors = BoardPriors(
        permittivity_share=max(_PERMITTIVITY_SHARE, stated.permittivity_percent / 100),
        thickness_share=max(_THICKNESS_SHARE, stated.thickness_percent / 100),
        over_etch_mm=max(min(_OVER_ETCH_MM, _OVER_ETCH_PERIODS * min(design.period_mm)), stated.over_etch_mm),
    )
    return [*board_unknowns(design, priors), *unknowns]


def _without(unknowns: Sequence[Unknown], held: Collection[str]) -> Unknowns:
    """A name may be cut to some of its words: `feed` holds all of the feed's position, and `thickness` each layer's."""

    def is_named(unknown: Unknown, name: str) -> bool:
        return f"_{name.replace('-', '_')}_" in f"_{unknown.name.replace('.', '_')}_" or name == unknown.name

    holdable = [each for each in unknowns if not each.is_nuisance or each.name == "calibration_db"]
    for name in held:
        if not any(is_named(each, name) for each in holdable):
            hint = f"choose from {', '.join(each.name for each in holdable)}"
            raise RfaError(BAD_OPTION(f"there is no unknown {name[:80]!r} to hold", hint))
    dropped = [each for each in holdable if any(is_named(each, name) for name in held)]
    free = tuple(each for each in unknowns if each not in dropped)
    if all(each.is_nuisance for each in free):
        raise RfaError(BAD_OPTION("everything is held, so there is nothing to fit", "hold fewer"))
    return Unknowns(free)
