"""The `report` stage of a board with channels."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

from rfa.base.diagnostics import Diagnostic
from rfa.report.pages.channels.board import Board
from rfa.report.pages.channels.page import channels_page
from rfa.report.pages.design.build import Build
from rfa.report.widgets.page import render_page
from rfa.resolve.cell_design import cell_design
from rfa.spec.models.spec import Spec
from rfa.stages.channels.comparison import Compared
from rfa.stages.report import Report
from rfa.stages.stage import Stage


def run(
    spec: Spec,
    specs: Sequence[Spec],
    files: Mapping[str, bytes],
    findings: tuple[Diagnostic, ...],
    artifacts: Sequence[Mapping[str, Any]],
    comparison: Compared,
    written: tuple[str, ...],
) -> Report:
    builds = tuple(
        Build(
            spec=own_spec,
            design=cell_design(own_spec, files),
            findings=findings,
            channel_count=len(specs),
            written=written,
            **{field.name: own[field.name] for field in fields(Build) if field.name in own},
        )
        for own_spec, own in zip(specs, artifacts, strict=True)
    )
    return Report(
        {"report.html": render_page(channels_page(Board(spec, builds, comparison.beams, comparison.tolerance)))}
    )


STAGE = Stage(reads=tuple(Spec.model_fields), run=run)
