"""The whole antenna: design it as a build does, and hand its model to a writer."""

from rfa.base.diagnostics import Diagnostic
from rfa.cell.design import CellDesign
from rfa.formats.fabrication.kicad.project import board_files
from rfa.formats.solvers import cst, hfss, openems
from rfa.formats.solvers.step import write as step
from rfa.jobs.compiling import explaining, has_errors
from rfa.jobs.export.refusals import refuse_unfit_cells
from rfa.jobs.export.targets import SOLVERS, Made
from rfa.jobs.loading import load_source
from rfa.resolve.cell_design import cell_design
from rfa.resolve.solid_model import antenna_model
from rfa.spec.models.spec import Spec
from rfa.spec.source import Source
from rfa.stages.cache.store import Store
from rfa.stages.channels.run import open_run
from rfa.stages.export import board_order
from rfa.stages.order import STAGES, WRITING_STAGES
from rfa.stages.runner import Run

_STAGES = tuple(name for name in STAGES if name not in WRITING_STAGES)
_WRITERS = {"step": step.antenna_files, "hfss": hfss.antenna_files, "cst": cst.antenna_files}


def export_antenna(source: Source, to: str, store: Store) -> Made:
    """A design that fails has nothing that could be made from it. A solver's second opinion is what it needs most."""
    loaded = load_source(source)
    with loaded.locating():
        refuse_unfit_cells(loaded.spec, to)
    run = open_run(loaded.spec, loaded.files, store, findings=loaded.findings, stages=_STAGES)
    files: dict[str, bytes] = {}
    findings: tuple[Diagnostic, ...] = ()
    with explaining(source, run):
        run.finish()
        if to in SOLVERS or not has_errors(run.findings):
            spec = run.lead.completed_spec().model_copy(update={"name": loaded.spec.name})
            design = cell_design(spec, loaded.files)
            assert design is not None
            files, findings = _files(run, spec, design, to)
    return Made(loaded.spec.name, files, (*source.findings, *source.locate((*run.findings, *findings))))


def _files(run: Run, spec: Spec, design: CellDesign, to: str) -> tuple[dict[str, bytes], tuple[Diagnostic, ...]]:
    geometry = run.lead.artifact("geometry")
    if to == "kicad":
        return board_files(board_order(spec, design, geometry), geometry.board), ()
    channels = [(name, each) for name, own in run.channels.items() for each in own.artifact("requirement").channels]
    model = antenna_model(spec, design, geometry, run.lead.artifact("layout"), channels)
    return openems.antenna_files(model) if to == "openems" else (_WRITERS[to](model), ())
