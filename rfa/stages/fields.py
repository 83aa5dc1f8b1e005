"""The `fields` stage: fields written for other tools, and the user's files set beside rfa's own results."""

from collections.abc import Iterator, Mapping
from dataclasses import fields

import numpy as np

from rfa.analysis.aperture_field import SolvedAntenna
from rfa.analysis.measured.overlay import Overlay, SweepOverlay
from rfa.analysis.periodic import PeriodicSolution
from rfa.analysis.results import Check, Fields
from rfa.analysis.whole_board.channels import WholeBoard, judged_solution
from rfa.antenna.channel import Channel, Illumination
from rfa.antenna.illumination import PlacedFeed
from rfa.base.codes import files as codes
from rfa.base.diagnostics import Diagnostic
from rfa.cell.imported.comparison import compare_table
from rfa.cell.table import CellTables
from rfa.formats.results.field_files import FieldRequest, field_files, near_field_files
from rfa.resolve.cell_design import CELL_KEYS, cell_design
from rfa.spec.models.spec import Spec
from rfa.stages.stage import Stage
from rfa.synthesis.target import Targets


def run(
    spec: Spec,
    files: Mapping[str, bytes],
    illumination: Illumination,
    target: Targets,
    tables: CellTables,
    periodic: PeriodicSolution,
    whole_board: WholeBoard | None,
    check: Check,
) -> Fields:
    antenna, output = SolvedAntenna(judged_solution(periodic, whole_board), illumination.channels), spec.output
    measured: tuple[Overlay, ...] = ()
    sweeps: tuple[SweepOverlay, ...] = ()
    if output.measured:
        from rfa.resolve.overlays import overlays  # it brings the readers

        measured, sweeps = overlays(output.measured, files, antenna, target, check)
    design = cell_design(spec, files) if getattr(spec.element, "table", None) else None
    table, findings = compare_table(tables.response, design) if design else (None, ())
    request = FieldRequest(**{key.name: getattr(output, key.name) for key in fields(FieldRequest)})
    unlit = _beyond_the_pattern(illumination.channels[0])
    return Fields(
        field_files(antenna, request) | near_field_files(antenna, target.channels, request),
        measured,
        table,
        (*findings, *unlit),
        sweeps,
    )


def _beyond_the_pattern(channel: Channel) -> Iterator[Diagnostic]:
    """Warn of cells that lie further from the feed's boresight than its file reaches."""
    feed = channel.source
    if not isinstance(feed, PlacedFeed):
        return
    reach_rad, boresight = getattr(feed.model, "reach_rad", np.pi), feed.boresight
    rays = np.pad(channel.sites.xy_mm, ((0, 0), (0, 1))) - feed.phase_centre_mm(channel.design_ghz)
    off_axis_rad = np.arctan2(np.linalg.norm(np.cross(rays, boresight), axis=-1), rays @ boresight)
    count = int((off_axis_rad > reach_rad).sum())
    if count:
        message = (
            f"the pattern ends at theta {np.degrees(reach_rad):.4g}, but the aperture reaches "
            f"{np.degrees(off_axis_rad.max()):.0f}: {count:,} cells are taken as unlit"
        )
        yield codes.PATTERN_DOUBTFUL(message, "export theta from 0 to 180", key="feed.file")


STAGE = Stage(reads=("output", *CELL_KEYS), run=run)
