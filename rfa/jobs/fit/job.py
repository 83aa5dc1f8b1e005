"""Fit a board's errors to its measurements, and write what was found."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from rfa.analysis.fit.antenna import board_tasks
from rfa.analysis.fit.model import Antenna
from rfa.analysis.fit.outcome import Outcome, fitted
from rfa.analysis.fit.phase_map import PhaseMap
from rfa.analysis.fit.search import USUAL_SOLVES
from rfa.analysis.fit.uncertainty import Estimate
from rfa.analysis.whole_board import cost
from rfa.analysis.whole_board.channels import as_diagnostics
from rfa.base import cost as costs
from rfa.base.codes.fit import FIT_IS_PERIODIC, NOTHING_MEASURED
from rfa.base.codes.running import BAD_OPTION
from rfa.base.codes.whole_board import BOARD_NOT_CONVERGED, NOT_SOLVED_WHOLE
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.workers import one_blas_thread
from rfa.formats.results.fit_files import estimates_text, fit_files
from rfa.jobs.compiling import has_errors
from rfa.jobs.fit.corrected import corrected_spec
from rfa.jobs.fit.findings import fit_findings
from rfa.jobs.fit.problem import Posed, posed
from rfa.jobs.inputs import AnyPath, AnySpec, read_source
from rfa.jobs.layouts import AnyLayout, with_layout
from rfa.jobs.loading import load_source
from rfa.jobs.options import open_store, working
from rfa.jobs.output import check_writable, default_folder, write_output
from rfa.report.pages.fit import fit_page, phase_pictures
from rfa.report.widgets.page import render_page
from rfa.spec.source import Source
from rfa.stages.cache.store import MemoryStore

MODELS = ("auto", "whole-board", "periodic")


@dataclass(frozen=True)
class Fit:
    """What a fit found and wrote. Printed, it is the table of its estimates."""

    name: str
    explained: bool  # if not, the estimates mean nothing, and there is no corrected spec
    estimates: dict[str, Estimate]  # by name, such as "permittivity", "over_etch_mm" or "mount_x_deg"
    corrected_spec: Path | None
    folder: Path
    files: tuple[Path, ...] = field(repr=False)
    summary: dict[str, Any] = field(repr=False)  # the content of fit.json
    phase_maps: tuple[PhaseMap, ...] = field(repr=False)  # one for each scan
    diagnostics: tuple[Diagnostic, ...] = field(repr=False)

    def __str__(self) -> str:
        return estimates_text(self.estimates.values())


def fit(
    spec: AnySpec,
    layout: AnyLayout | None = None,
    output: AnyPath | None = None,
    *,
    hold: Collection[str] = (),
    model: str = "auto",
    overrides: Mapping[str, Any] | None = None,
    cache_dir: AnyPath | None = None,
    use_cache: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Fit:
    """Find the errors of a board that explain its `[[output.measured]]`, and write into `output`.

    `layout` is as for `analyse`. `hold` names what is known to be as the spec states it. `model` is "auto", which is
    the whole board's wherever that can be solved, "whole-board" or "periodic". Bad input raises `RfaError`; data that
    nothing explains do not.
    """
    if model not in MODELS:
        raise RfaError(BAD_OPTION(f"there is no model {model!r}", f"choose from {', '.join(MODELS)}"))
    source = with_layout(read_source(spec, overrides), layout)
    _require_inputs(source)
    loaded = load_source(source)
    folder = Path(output) if output is not None else default_folder(f"{loaded.spec.name}-fit")
    check_writable(folder)
    store = open_store(cache_dir) if use_cache else MemoryStore()
    with working(jobs, scheduler), loaded.locating(), one_blas_thread():
        problem = posed(loaded, store, [hold] if isinstance(hold, str) else hold or ())
        outcome, of_model = _outcome(problem, model)
        findings = [*problem.findings, *of_model, *fit_findings(outcome)]
        corrected = None
        if not has_errors(findings):
            corrected = corrected_spec(loaded, problem, outcome, folder, store)
            findings += corrected.findings

    name = loaded.spec.name
    files = fit_files(name, outcome, findings, corrected) | phase_pictures(outcome.phase_maps)
    files["fit.html"] = render_page(fit_page(name, outcome, findings, corrected, list(files)))
    warnings = write_output(folder, files, "fit")
    return Fit(
        name=name,
        explained=corrected is not None,
        estimates={each.name: each for each in outcome.estimates},
        corrected_spec=folder / corrected.file if corrected else None,
        folder=folder,
        files=tuple(folder / path for path in sorted(files)),
        summary=json.loads(files["fit.json"]),
        phase_maps=outcome.phase_maps,
        diagnostics=(*source.findings, *loaded.locate(findings), *store.warnings(), *warnings),
    )


def _require_inputs(source: Source) -> None:
    output = source.data.get("output")
    with source.locating():
        if "layout" not in source.data:
            hint = "give the board's cells.csv with --layout, or name it in the spec's [layout]"
            raise RfaError(NOTHING_MEASURED("a fit needs the layout of the board that was measured", hint))
        if output is None or (isinstance(output, dict) and not output.get("measured")):
            hint = 'add a table such as [[output.measured]] with file = "range/e-plane.csv"'
            raise RfaError(NOTHING_MEASURED("the spec names no measurement to fit to", hint, key="output"))


def _outcome(problem: Posed, model: str) -> tuple[Outcome, list[Diagnostic]]:
    notes = []
    if model != "periodic":
        try:
            _expect_whole(problem)
            return fitted(Antenna(problem.problem), problem.beams_deg), []
        except RfaError as error:
            refusal = error.diagnostics[0]
            if model == "whole-board" or refusal.code not in (NOT_SOLVED_WHOLE.id, BOARD_NOT_CONVERGED.id):
                raise
            hint = "the intervals include that model's usual error"
            notes.append(FIT_IS_PERIODIC(f"the fit uses the periodic model: {refusal.message}", hint, key="element"))
    return fitted(Antenna(problem.problem.by_periodic_model()), problem.beams_deg), notes


def _expect_whole(posed: Posed) -> None:
    """Refuse a board that cannot be solved whole, and otherwise say what it will cost."""
    problem = posed.problem
    if problem.uses[0].design is None or getattr(posed.channels[0].spec.element, "table", None) is not None:
        message = "the board cannot be solved whole: its cells' reflections are stated, and not solved from copper"
        raise RfaError(NOT_SOLVED_WHOLE(message, "use --model periodic", key="element"))
    tasks = board_tasks(problem.uses, problem.cases, problem.unknowns.at(np.zeros(len(problem.unknowns))))
    dearest = max(tasks.values(), key=lambda task: task.ghz)
    with as_diagnostics(key="element"):
        each = cost.estimate(dearest.board, dearest.ghz, dearest.size_mm, wave_count=len(dearest.polarizations))
    solves = len(tasks) * USUAL_SOLVES
    costs.expect(
        costs.Estimate(
            what=f"solving {len(dearest.board):,} cells whole about {solves} times",
            cpu_s=solves * (each.prepare_s + each.solve_s),
            held_bytes=0.0,
            hint="fit to fewer frequencies, or use --model periodic",
            key="output.measured",
            tasks=len(tasks) * max(len(problem.unknowns.of_role("board")), 1),
            task_bytes=each.memory_bytes,
        )
    )
