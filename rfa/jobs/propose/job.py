"""Search for antennas that meet a request, and write the best few as specs, with a page that compares them."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from rfa.analysis.proposal import Proposal, Shortfall
from rfa.base.codes import proposals as codes
from rfa.base.codes.running import FOREIGN_FILE
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.progress import advance, listening
from rfa.jobs.compiling import compile_source
from rfa.jobs.inputs import AnyPath
from rfa.jobs.options import open_store, working
from rfa.jobs.output import check_writable, default_folder, own_files, write_output
from rfa.jobs.propose.awards import NAMES, awarded, measured
from rfa.jobs.propose.choice import candidates, worth_building
from rfa.jobs.propose.estimates import Screened
from rfa.jobs.propose.fitting import Fitted, fit_all, open_design
from rfa.jobs.propose.request import PANEL_MM, Request, flag, request_problems
from rfa.jobs.propose.screening import search_cells
from rfa.jobs.propose.shortfall import physical_shortfall, searched_shortfall
from rfa.jobs.propose.spec_tables import Design
from rfa.jobs.propose.spec_text import spec_text
from rfa.report.pages.proposals import Asked, Exhibit, proposals_page, table_text
from rfa.resolve.cell_design import cell_design
from rfa.spec.source import parse_source
from rfa.stages.cache.store import MemoryStore, Store
from rfa.stages.events import watching
from rfa.stages.order import STAGES
from rfa.stages.runner import Run

PAGE, RECORD = "proposals.html", "proposals.json"
RECORD_FORMAT = 1

_JOB = "propose"
_MOST_ROUNDS = 3
_FAIR_YIELD = 0.9
_FAIR_EFFICIENCY = 0.2


@dataclass(frozen=True)
class Proposals:
    """What a search found and wrote. As text it is the table of its proposals."""

    request: dict[str, Any]  # by the arguments' names
    proposals: tuple[Proposal, ...] = field(repr=False)
    shortfall: Shortfall | None  # why there are none, if so
    folder: Path
    files: tuple[Path, ...] = field(repr=False)
    diagnostics: tuple[Diagnostic, ...] = field(repr=False)

    @property
    def passed(self) -> bool:
        return bool(self.proposals)

    @property
    def specs(self) -> tuple[Path, ...]:
        """The file of each proposal, in their order."""
        return tuple(self.folder / f"{proposal.name}.toml" for proposal in self.proposals)

    def __str__(self) -> str:
        return table_text(self.proposals) if self.proposals else "no proposal"


def propose(
    ghz: float,
    gain_dbi: float,
    output: AnyPath | None = None,
    *,
    band_ghz: Sequence[float] | None = None,
    polarization: str = "x",
    theta_deg: float | None = None,
    phi_deg: float | None = None,
    max_axial_ratio_db: float | None = None,
    max_size_mm: float | None = None,
    max_height_mm: float | None = None,
    max_layers: int | None = None,
    materials: str | Sequence[str] = (),
    process: str | None = None,
    min_feature_mm: float | None = None,
    panel_mm: float | Sequence[float] | None = None,
    cache_dir: AnyPath | None = None,
    use_cache: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Proposals:
    """Write a few specs that have `gain_dbi` over the band, each verified by a build, to `output` or `build/proposals`.

    Bad input raises `RfaError`. A request that nothing meets does not: the result then has a `shortfall`.
    """
    panel = _as_tuple(PANEL_MM if panel_mm is None else panel_mm)
    request = _checked(
        ghz=ghz,
        gain_dbi=gain_dbi,
        band_ghz=None if band_ghz is None else _as_tuple(band_ghz),
        polarization=polarization,
        theta_deg=theta_deg,
        phi_deg=phi_deg,
        max_axial_ratio_db=max_axial_ratio_db,
        max_size_mm=max_size_mm,
        max_height_mm=max_height_mm,
        max_layers=max_layers,
        materials=_as_tuple(materials or ()),
        process=process,
        min_feature_mm=min_feature_mm,
        panel_mm=2 * panel if len(panel) == 1 else panel,
    )
    folder = Path(output) if output is not None else default_folder("proposals")
    check_writable(folder)
    _refuse_foreign_files(folder)

    store = open_store(cache_dir) if use_cache else MemoryStore()
    with working(jobs, scheduler):
        found = physical_shortfall(request) or _search(request, store)
        shortfall, exhibits = (
            (found, []) if isinstance(found, Shortfall) else (None, _exhibits(found, request, store, folder))
        )
    proposals = tuple(exhibit.proposal for exhibit in exhibits)
    findings = tuple(_findings(request, proposals, shortfall))
    result = Proposals(asdict(request), proposals, shortfall, folder, (), findings)
    asked = Asked(str(request), request.gain_dbi, request.required_ghz, _limits(request))
    files = {f"{exhibit.proposal.name}.toml": exhibit.text.encode() for exhibit in exhibits}
    files |= {PAGE: proposals_page(asked, exhibits, shortfall, findings), RECORD: f"{as_json(result)}\n".encode()}
    diagnostics = (*findings, *store.warnings(), *write_output(folder, files, job=_JOB))
    return replace(result, files=tuple(folder / name for name in sorted(files)), diagnostics=diagnostics)


def as_json(result: Proposals) -> str:
    record = {
        "format": RECORD_FORMAT,
        "passed": result.passed,
        "request": result.request,
        "proposals": [{"file": f"{each.name}.toml", **_rounded(asdict(each))} for each in result.proposals],
        "shortfall": asdict(result.shortfall) if result.shortfall else None,
        "diagnostics": [asdict(diagnostic) for diagnostic in result.diagnostics],
    }
    return json.dumps(record, indent=2)


def _rounded(figures: dict[str, Any]) -> dict[str, Any]:
    return {key: round(value, 6) if isinstance(value, float) else value for key, value in figures.items()}


def _as_tuple(values: Any) -> tuple[Any, ...]:
    return tuple(values) if isinstance(values, Iterable) and not isinstance(values, str) else (values,)


def _checked(**fields: Any) -> Request:
    """Return the request with plain floats, whatever kind of number it was given."""
    if problems := request_problems(Request(**fields)):
        raise RfaError(*problems)
    for name, value in fields.items():
        if value is not None and name.endswith(("ghz", "_dbi", "_deg", "_db", "_mm")):
            fields[name] = tuple(map(float, value)) if isinstance(value, tuple) else float(value)
        elif value is not None and name == "max_layers":
            fields[name] = int(value)
    return Request(**fields)


def _refuse_foreign_files(folder: Path) -> None:
    """Writing would refuse these too, but only after the search."""
    own = own_files(folder, _JOB)
    for name in (PAGE, RECORD, *(f"{name}.toml" for name in NAMES)):
        if name not in own and os.path.lexists(folder / name):
            message = f"rfa did not write what is at {folder / name}, and will not replace it"
            raise RfaError(FOREIGN_FILE(message, "move it away, or choose another folder with -o"))


def _search(request: Request, store: Store) -> list[Design] | Shortfall:
    """Build the most promising boards. Where one fails, learn from it and choose again."""
    cells = search_cells(request, store)
    met: list[Fitted] = []
    failed: list[Fitted] = []
    for _ in range(_MOST_ROUNDS):
        untried = [each for each in cells if all(each.cell != failure.candidate.cell for failure in failed)]
        chosen = worth_building(candidates(untried, request), [each.candidate for each in met])
        fitted = fit_all(chosen, request, store)
        met += [each for each in fitted if each.meets(request)]
        failures = [each for each in fitted if not each.meets(request)]
        failed += failures
        cells = [_corrected(each, failures) for each in cells]
        if not failures or len(met) > 1:
            break
    if not met and failed and all(each.refusal for each in failed):  # as for want of memory: no fault of the request
        raise RfaError(*failed[0].refusal)
    designs = dict.fromkeys(each.probe.design for each in met if each.probe)
    return list(designs) or searched_shortfall(request, cells, failed, store)


def _corrected(screened: Screened, failures: Sequence[Fitted]) -> Screened:
    """Lower a cell's estimate by what a build of the same family on the same stack fell short of its own."""
    for failure in failures:
        candidate, probe, cell = failure.candidate, failure.probe, screened.cell
        if probe is not None and (cell.kind, cell.stack) == (candidate.cell.kind, candidate.cell.stack):
            estimate_dbi = float(np.interp(probe.design.side_mm, candidate.sides_mm, candidate.level_dbi))
            return screened.corrected(max(estimate_dbi - probe.level_dbi, 0.0))
    return screened


def _exhibits(designs: Sequence[Design], request: Request, store: Store, folder: Path) -> list[Exhibit]:
    """Name the designs, and build each spec to its fabrication files, from the very text that is to be written."""
    with watching(None):
        runs = [open_design(design, request, store, "geometry") for design in designs]
        figures = [measured(design, run, request) for design, run in zip(designs, runs, strict=True)]
        proposals = awarded(figures, [design.cell.stack.is_plain for design in designs])
        exhibits = []
        for place, proposal in proposals.items():
            text = spec_text(designs[place], proposal, request)
            with listening(None):
                built = compile_source(parse_source(text.encode(), folder / f"{proposal.name}.toml"), store, STAGES)
            if not built.passed:
                raise RfaError(*built.diagnostics)
            exhibits.append(_exhibit(replace(proposal, diagnostics=built.diagnostics), text, runs[place]))
            advance("writing proposals", len(exhibits), len(proposals))
    return exhibits


def _exhibit(proposal: Proposal, text: str, run: Run) -> Exhibit:
    design = cell_design(run.completed_spec(), {})
    assert design is not None
    channel = run.artifact("requirement").channels[0]
    return Exhibit(proposal, text, run.artifact("check"), channel.source, run.artifact("layout"), design.family)


def _limits(request: Request) -> tuple[tuple[str, str], ...]:
    names = ("max_axial_ratio_db", "max_size_mm", "max_height_mm", "max_layers", "min_feature_mm")
    limits = [(flag(name), f"{value:g}") for name in names if (value := getattr(request, name)) is not None]
    worded = ((flag("process"), request.process), (flag("materials"), ", ".join(request.materials)))
    return (*limits, *((name, words) for name, words in worded if words))


def _findings(request: Request, proposals: Sequence[Proposal], shortfall: Shortfall | None) -> Iterator[Diagnostic]:
    if shortfall is not None:
        limits = " and ".join(map(flag, shortfall.limits))
        message = f"{request.gain_dbi:g} dBi is out of reach, bound by {limits}: {shortfall.reason}"
        yield codes.OUT_OF_REACH(message, "; or ".join(shortfall.remedies))
    for each in proposals:
        yield from (finding for finding in each.diagnostics if finding.severity == "warning")
        if each.margin_db < each.gain_uncertainty_db - 0.05:
            message = (
                f"{each.name}.toml has {each.margin_db:.2f} dB in hand, "
                f"and the model may be {each.gain_uncertainty_db:g} dB off"
            )
            yield codes.THIN_MARGIN(message, 'ease a limit, or check it with analysis.model = "whole-board"')
        if each.yield_fraction < _FAIR_YIELD:
            message = f"{each.name}.toml meets the request in only {each.yield_fraction:.0%} of the tolerance trials"
            yield codes.LOW_YIELD(message, "ease a limit, or agree closer tolerances with the board house")
        efficiency = each.aperture_efficiency * 10 ** ((each.lowest_gain_dbi - each.gain_dbi) / 10)
        if efficiency < _FAIR_EFFICIENCY:
            message = f"{each.name}.toml has an aperture efficiency of only about {efficiency:.0%} at its lowest gain"
            yield codes.LOW_EFFICIENCY(message, "a narrower band or an easier limit would allow a smaller board")
