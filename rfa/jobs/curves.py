"""The design curves of one or more specs' unit cells, and their figures of merit."""

import math
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from rfa.base.codes.elements import BAD_CELL_POINT, NO_PRINTED_CELL
from rfa.base.codes.free import NOMINAL_CURVES
from rfa.base.codes.states import STATES_NOT_PAIRED
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.workers import one_blas_thread
from rfa.cell.study import Merit, Study, Subject, study_cell
from rfa.elements.free import free_dimensions
from rfa.elements.sizes import etchable_ranges
from rfa.formats.results.cache_entry import digest_of, pack, unpack
from rfa.formats.results.curves_csv import write_curves_csv, write_merit_csv
from rfa.formats.text.plain_text import one_line
from rfa.formats.text.rows import markdown_table
from rfa.jobs.cell_loading import completed, incidence_problems, load_cell
from rfa.jobs.inputs import AnyPath, AnySpec
from rfa.jobs.loading import LoadedSpec
from rfa.jobs.options import open_store, swept, working
from rfa.jobs.output import check_writable, default_folder, write_output
from rfa.report.pages.cell_words import cell_description, cell_polarization
from rfa.report.pages.curves import Entry, curves_page, merit_rows
from rfa.report.widgets.page import render_page
from rfa.resolve.cell_design import cell_design
from rfa.resolve.cell_response import RESPONSE_KEYS, cell_response, etchable_feature_mm
from rfa.resolve.frequencies import analysed_ghz
from rfa.spec.models.spec import Spec
from rfa.spec.parts import plain, restricted
from rfa.stages.cache.keys import content_key
from rfa.stages.cache.store import Store
from rfa.stages.runner import Run

MAX_SPECS = 12
MAX_CURVES = 3000  # of one spec: frequencies times thetas times phis
PHI_DEG = (0.0, 45.0, 90.0)
_THETA_STEP_DEG = 10
_WIDEST_THETA_DEG = 40  # with no feed to say
_BAND = (0.95, 1.05)  # of the design frequency, when the spec has no other


@dataclass(frozen=True)
class CellMerit:
    """One spec's figures of merit."""

    name: str
    whole: Merit  # over all its sizes
    useful: Merit | None  # over the full turn that holds best over the band
    bandwidth_ghz: float
    spurious_resonances: int


@dataclass(frozen=True)
class DesignCurves:
    """What `curves` found and wrote. As text it is the table of figures."""

    cells: tuple[CellMerit, ...]
    folder: Path
    files: tuple[Path, ...] = field(repr=False)
    diagnostics: tuple[Diagnostic, ...] = field(repr=False)
    _table: str = field(repr=False)

    def __str__(self) -> str:
        return self._table


@dataclass(frozen=True)
class Studied:
    """What the cache keeps of one spec."""

    study: Study
    diagnostics: tuple[Diagnostic, ...]


@dataclass(frozen=True)
class _Grid:
    ghz: tuple[float, ...]
    theta_deg: tuple[float, ...]
    phi_deg: tuple[float, ...]


def curves(
    specs: AnySpec | Sequence[AnySpec],
    output: AnyPath | None = None,
    *,
    ghz: Sequence[float] | None = None,
    theta_deg: Sequence[float] | None = None,
    phi_deg: Sequence[float] = PHI_DEG,
    overrides: Mapping[str, Any] | None = None,
    cache_dir: AnyPath | None = None,
    use_cache: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> DesignCurves:
    """Sample each spec's cell, and write to `output`, or `build/NAME-curves`. A spec needs no feed or beam.

    The design frequency and normal incidence are always among those sampled. Bad input raises `RfaError`.
    """
    ghz, theta_deg, phi_deg = swept(ghz=ghz, theta_deg=theta_deg, phi_deg=phi_deg)
    listed = [specs] if isinstance(specs, str | os.PathLike | Mapping | Spec) else list(specs)
    if problems := list(_option_problems(len(listed), ghz, theta_deg, phi_deg)):
        raise RfaError(*problems)
    cells = _load_all(listed, overrides)
    names = _distinct([loaded.spec.name for loaded, _ in cells])
    folder = Path(output) if output is not None else default_folder(f"{names[0]}-curves")
    check_writable(folder)

    store = open_store(cache_dir, use_cache)
    entries, findings, located = [], [], []
    with working(jobs, scheduler):
        for name, (stated, has_feed) in zip(names, cells, strict=True):
            with stated.locating():
                loaded = completed(stated, store)
                thetas = _default_thetas(loaded, has_feed, store) if theta_deg is None else theta_deg
                grid = _Grid(_frequencies(loaded, ghz), _rising(0.0, *thetas), _rising(*phi_deg))
                studied = _cached_study(loaded, grid, store)
            description = cell_description(loaded.spec, is_imported=_is_imported(loaded))
            entries.append(
                Entry(name, description, studied.study, cell_polarization(loaded.spec), _is_imported(loaded))
            )
            findings += [*loaded.findings, *studied.diagnostics]
            located += [*loaded.source.findings, *loaded.locate((*loaded.findings, *studied.diagnostics))]

    studies = [entry.study for entry in entries]
    files = {
        "curves.html": render_page(curves_page(entries, findings)),
        "curves.csv": write_curves_csv(studies),
        "merit.csv": write_merit_csv(names, studies),
    }
    diagnostics = (*located, *store.warnings(), *write_output(folder, files, job="curves"))
    headings, rows = merit_rows(entries)
    table = markdown_table(list(map(one_line, headings)), rows)
    written = tuple(folder / name for name in sorted(files))
    return DesignCurves(tuple(map(_cell_merit, entries)), folder, written, diagnostics, table)


def _option_problems(
    spec_count: int, ghz: Sequence[float] | None, theta_deg: Sequence[float] | None, phi_deg: Sequence[float]
) -> Iterator[Diagnostic]:
    if not 1 <= spec_count <= MAX_SPECS:
        yield BAD_CELL_POINT(f"{spec_count} specs were given", f"give from 1 to {MAX_SPECS}")
    if not len(phi_deg):
        yield BAD_CELL_POINT("no angle phi was given", "give at least one")
    yield from incidence_problems(() if ghz is None else ghz, () if theta_deg is None else theta_deg, phi_deg)


def _load_all(specs: Sequence[AnySpec], overrides: Mapping[str, Any] | None) -> list[tuple[LoadedSpec, bool]]:
    """Load every spec before any is solved, so that one run tells of all their mistakes."""
    cells: list[tuple[LoadedSpec, bool]] = []
    problems: list[Diagnostic] = []
    for spec in specs:
        try:
            loaded, has_feed = load_cell(spec, overrides)
        except RfaError as error:
            problems += error.diagnostics
            continue
        cells.append((loaded, has_feed))
        if loaded.spec.element.is_switchable:
            message = "switchable cells have one size, and so no design curves"
            hint = "`rfa cell` solves each state at any sizes, and a build's report shows the states over the band"
            problems += loaded.locate([STATES_NOT_PAIRED(message, hint, key="element")])
        elif loaded.spec.element.family == "ideal":
            hint = 'choose a printed family, such as "patch"'
            problems += loaded.locate(
                [NO_PRINTED_CELL("ideal cells have no design curves", hint, key="element.family")]
            )
    if problems:
        raise RfaError(*problems)
    return cells


def _distinct(names: list[str]) -> list[str]:
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({number})" for number, name in enumerate(names, start=1)]


def _rising(*values: float) -> tuple[float, ...]:
    return tuple(sorted({float(value) for value in values}))


def _is_imported(loaded: LoadedSpec) -> bool:
    return getattr(loaded.spec.element, "table", None) is not None


def _frequencies(loaded: LoadedSpec, asked_ghz: Sequence[float] | None) -> tuple[float, ...]:
    design_ghz, analysed = loaded.spec.frequency.design_ghz, analysed_ghz(loaded.spec)
    if asked_ghz is not None:
        return _rising(design_ghz, *asked_ghz)
    if len(analysed) > 1 or _is_imported(loaded):
        return analysed
    return _rising(design_ghz, *(round(design_ghz * ratio, 9) for ratio in _BAND))


def _default_thetas(loaded: LoadedSpec, has_feed: bool, store: Store) -> list[float]:
    """Return steps out to the widest incidence that the spec's feed gives."""
    widest_deg: float = 0 if _is_imported(loaded) else _WIDEST_THETA_DEG
    if has_feed:
        widest_deg = round(math.degrees(Run(loaded.spec, loaded.files, store).artifact("incidence").max_theta_rad), 9)
    return [*range(0, math.ceil(widest_deg), _THETA_STEP_DEG), widest_deg]


def _cached_study(loaded: LoadedSpec, grid: _Grid, store: Store) -> Studied:
    count = len(grid.ghz) * len(grid.theta_deg) * len(grid.phi_deg)
    if count > MAX_CURVES:
        message = f"those frequencies and angles make {count:,} curves, and the limit is {MAX_CURVES:,}"
        raise RfaError(BAD_CELL_POINT(message, "give fewer with --ghz, --theta-deg or --phi-deg", key="frequency"))
    files = {path: digest_of([data]) for path, data in loaded.files.items()}
    key = content_key("curves", [plain(restricted(loaded.spec, RESPONSE_KEYS)), files, vars(grid)])
    entry = store.get(key)
    if entry is None:
        with one_blas_thread():
            entry = pack(_study(loaded, grid))
        store.put(key, entry)
    studied: Studied = unpack(entry)
    return studied


def _study(loaded: LoadedSpec, grid: _Grid) -> Studied:
    spec, theta_rad = loaded.spec, np.radians(grid.theta_deg)
    design = cell_design(spec, loaded.files)
    assert design is not None
    response, domain, findings = cell_response(
        spec, loaded.files, design, grid.ghz, float(theta_rad[-1]), etchable_only=False
    )
    if free := free_dimensions(design.family):
        values = ", ".join(f"{dimension.name} = {dimension.nominal:g}" for dimension in free)
        hint = "for others, give the dimensions fixed values with --set"
        findings += (
            NOMINAL_CURVES(f"the curves are those of the nominal cell, with {values}", hint, key="element.free"),
        )
    least_mm = etchable_feature_mm(spec)
    subject = Subject(
        design=design,
        response=response,
        domain=domain,
        design_index=int(np.abs(np.array(grid.ghz) - spec.frequency.design_ghz).argmin()),
        axis=int(spec.feed.polarization == "y"),
        etchable_mm=etchable_ranges(design.family, design.lattice, domain.size_ranges_mm[0], least_mm),
        is_imported=_is_imported(loaded),
    )
    return Studied(study_cell(subject, theta_rad, np.radians(grid.phi_deg)), findings)


def _cell_merit(entry: Entry) -> CellMerit:
    study = entry.study
    return CellMerit(
        entry.name, study.whole, study.useful, study.band_ghz[1] - study.band_ghz[0], len(study.resonances)
    )
