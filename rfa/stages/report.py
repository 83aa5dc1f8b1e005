"""The `report` stage: the build as one HTML page."""

from collections.abc import Mapping
from dataclasses import dataclass

from rfa.analysis.codebook import Codebook
from rfa.analysis.copper_cost import CopperCost
from rfa.analysis.periodic import PeriodicSolution
from rfa.analysis.reliability import Reliability
from rfa.analysis.results import Check, Fields, Tolerance
from rfa.analysis.whole_board.channels import WholeBoard
from rfa.antenna.channel import Illumination
from rfa.base.diagnostics import Diagnostic
from rfa.cell.plates.plate import Plate
from rfa.cell.states import CellStates
from rfa.cell.table import CellTables
from rfa.layout.board import Geometry
from rfa.layout.cells import Layout
from rfa.report.pages.design.build import Build
from rfa.report.pages.design.page import design_page
from rfa.report.widgets.page import render_page
from rfa.resolve.cell_design import cell_design
from rfa.spec.models.spec import Spec
from rfa.stages.stage import Stage
from rfa.synthesis.method import Phases
from rfa.synthesis.target import Targets


@dataclass(frozen=True)
class Report:
    files: dict[str, bytes]
    diagnostics: tuple[Diagnostic, ...] = ()


def run(
    spec: Spec,
    files: Mapping[str, bytes],
    findings: tuple[Diagnostic, ...],
    plate: Plate | None,
    illumination: Illumination,
    target: Targets,
    synthesis: Phases | None,
    tables: CellTables,
    layout: Layout,
    periodic: PeriodicSolution,
    whole_board: WholeBoard | None,
    check: Check,
    reliability: Reliability,
    copper: CopperCost,
    tolerance: Tolerance,
    geometry: Geometry,
    fields: Fields,
    written: tuple[str, ...],
    states: CellStates | None = None,
    codebook: Codebook | None = None,
) -> Report:
    design = cell_design(spec, files)
    build = Build(
        spec=spec,
        design=design,
        illumination=illumination,
        target=target,
        synthesis=synthesis,
        tables=tables,
        layout=layout,
        periodic=periodic,
        whole_board=whole_board,
        check=check,
        reliability=reliability,
        copper=copper,
        tolerance=tolerance,
        geometry=geometry,
        fields=fields,
        findings=findings,
        plate=plate,
        states=states,
        codebook=codebook,
        written=written,
    )
    return Report({"report.html": render_page(design_page(build))})


STAGE = Stage(reads=tuple(Spec.model_fields), run=run)
