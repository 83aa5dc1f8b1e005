"""The `summary` stage: summary.json and cells.csv, of whatever the stages before it have found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING, Any

import numpy as np

from rfa.analysis.codebook import Codebook
from rfa.analysis.copper_cost import CopperCost
from rfa.analysis.lobes import angles_deg
from rfa.analysis.periodic import PeriodicSolution
from rfa.analysis.reliability import Reliability
from rfa.analysis.results import ChannelCheck, Check, Fields, Tolerance
from rfa.analysis.whole_board.channels import SolvedFrequency, WholeBoard
from rfa.antenna.channel import Illumination
from rfa.antenna.illumination import PlacedFeed
from rfa.antenna.polarization import slant_deg, spec_name
from rfa.antenna.quantity import Quantity
from rfa.antenna.sources.cos_q import CosQ
from rfa.antenna.sources.feed import FeedModel
from rfa.antenna.sources.horn import Horn
from rfa.base.diagnostics import Diagnostic
from rfa.base.version import VERSION
from rfa.cell.design import Stack
from rfa.cell.each_cell import allowed_sizes_mm
from rfa.cell.states import CellStates
from rfa.cell.table import CellTables
from rfa.formats.results.cell_columns import cell_columns
from rfa.formats.results.cells_csv import write_cells
from rfa.formats.results.measured_rows import cut_row, sweep_row
from rfa.formats.results.states_summary import codebook_files, codebook_section, states_section
from rfa.formats.results.summary import write_summary
from rfa.layout.cells import Layout, Sampling
from rfa.resolve.cell_design import CELL_KEYS, cell_design
from rfa.spec.copper import copper_model
from rfa.spec.models.element_base import PrintedElement
from rfa.spec.models.spec import Spec
from rfa.spec.switching import state_source
from rfa.stages.stage import Stage

if TYPE_CHECKING:
    from rfa.cell.plates.plate import Plate
    from rfa.layout.board import Geometry
    from rfa.synthesis.method import Phases

Section = dict[str, Any]


@dataclass(frozen=True)
class Summary:
    files: dict[str, bytes]
    diagnostics: tuple[Diagnostic, ...] = ()


def run(
    spec: Spec,
    files: Mapping[str, bytes],
    findings: tuple[Diagnostic, ...],
    plate: "Plate | None",
    illumination: Illumination,
    synthesis: "Phases | None",
    tables: CellTables | None,
    lookup: Layout | None,
    layout: Layout | None,
    periodic: PeriodicSolution | None,
    whole_board: WholeBoard | None,
    check: Check | None,
    reliability: Reliability | None,
    copper: CopperCost | None,
    tolerance: Tolerance | None,
    geometry: "Geometry | None",
    states: CellStates | None = None,
    codebook: Codebook | None = None,
    fields: Fields | None = None,
) -> Summary:
    layout = layout or lookup
    design = cell_design(spec, files) if layout else None
    verdicts = (*(check.verdicts if check else ()), *(tolerance.verdicts if tolerance else ()))
    channels = [_channel(each, index, whole_board) for index, each in enumerate(check.channels)] if check else []
    quantity = check.channels[0].figures[0].quantity if check else illumination.channels[0].source.quantity
    content: Section = {
        "name": spec.name,
        "rfa": VERSION,
        "passed": not any(finding.severity == "error" for finding in findings),
        "cells": len(illumination.sites),
        "design_ghz": illumination.channels[0].design_ghz,
        "analysis": _analysis(spec, reliability, quantity),
        "aperture": _aperture(spec, illumination),
        "feed": _feed(illumination),
        "synthesis": {"method": synthesis.method, "evaluations": synthesis.evaluations} if synthesis else None,
        "element": _element(spec, plate, tables, layout, periodic),
        "copper": _copper(spec, design.stack, copper) if design else None,
        **(channels[0] if channels else {"frequencies": []}),
        "y_polarization": channels[1] if len(channels) > 1 else None,
        "tolerance": _tolerance(tolerance, quantity) if tolerance else None,
        "fabrication": _fabrication(geometry) if geometry and geometry.board else None,
        "measured": _measured(fields, illumination.channels[0].source.quantity) if fields else None,
        "requirements": [vars(verdict) | {"met": verdict.met} for verdict in verdicts],
        "diagnostics": [{name: value for name, value in vars(finding).items() if value} for finding in findings],
    }
    first, written = illumination.channels[0], {}
    if states is not None:
        content["element"] |= {"states": states_section(states, first)}
    if states is not None and codebook is not None:
        content["codebook"], written = (
            codebook_section(codebook, states, first),
            codebook_files(codebook, states, first),
        )
    wanted_rad = synthesis.phase_rad if synthesis else None
    columns = cell_columns(illumination, design.family if design else None, wanted_rad, layout, periodic)
    if states is not None and states.fixed_rad is not None:
        columns["fixed_offset_deg"] = np.degrees(states.fixed_rad)
    return Summary({"summary.json": write_summary(content), "cells.csv": write_cells(columns), **written})


def _analysis(spec: Spec, reliability: Reliability | None, quantity: Quantity) -> Section:
    section: Section = {"model": spec.analysis.model, "radiation": spec.analysis.radiation}
    if reliability is None or reliability.gain_db is None:
        return section
    return section | {
        f"{quantity.stem}_uncertainty_db": reliability.gain_db,
        "sidelobe_uncertainty_db": reliability.sidelobe_db,
        "weaknesses": reliability.reasons,
    }


def _aperture(spec: Spec, illumination: Illumination) -> Section:
    sites = illumination.sites
    return {
        "cells": sites.counts,
        "period_mm": sites.period_mm,
        "lattice": spec.aperture.lattice,
        "size_mm": spec.aperture.sides_mm,
        "removed_cells": illumination.removed_cells,
    }


def _feed(illumination: Illumination) -> Section:
    """Each efficiency, and the gain, is the channels' mean at the design frequency."""
    channels = illumination.channels
    first, feed = channels[0], channels[0].source
    at_design = first.design_index
    polarization = {
        "polarization": spec_name(first.source_polarization) if len(channels) == 1 else "dual",
        "slant_deg": slant_deg(first.source_polarization),
    }
    if not isinstance(feed, PlacedFeed):
        theta_deg, phi_deg = angles_deg(-feed.specular_uv)
        return {"model": "plane-wave", **polarization, "theta_deg": theta_deg, "phi_deg": phi_deg}
    return {
        **polarization,
        "loss_db": feed.loss_db or None,
        "aim_mm": feed.aim_mm,
        "spillover_efficiency": fmean(channel.spillover_efficiency[at_design] for channel in channels),
        "illumination_efficiency": fmean(channel.illumination_efficiency[at_design] for channel in channels),
        "edge_taper_db": illumination.edge_taper_db,
        "gain_dbi": fmean(channel.source_gain_dbi[at_design] for channel in channels),
        "position_mm": feed.position_mm,
        "phase_centre_mm": feed.phase_centre_mm(first.design_ghz),
        "max_incidence_deg": math.degrees(first.rays.theta_rad.max()),
        **_feed_beam(feed.model),
    }


def _feed_beam(model: FeedModel) -> Section:
    """What an edge taper may have set."""
    if isinstance(model, CosQ) and model.q_e == model.q_h:
        return {"q": model.q_e}
    if isinstance(model, Horn):
        mouth_mm = model.mouth_mm if model.kind == "pyramidal" else model.mouth_mm[0]
        return {"aperture_mm": mouth_mm, "length_mm": model.length_mm}
    return {}


def _element(
    spec: Spec, plate: "Plate | None", tables: CellTables | None, layout: Layout | None, cells: PeriodicSolution | None
) -> Section:
    section: Section = {"family": spec.element.family}
    if tables and tables.domain.size_ranges_mm:
        section |= {"size_ranges_mm": allowed_sizes_mm(tables), "range_is_automatic": tables.picked_range}
    if spec.element.control == "rotation":
        section |= {"control": "rotation", "found_dimensions": plate.dimensions if plate and plate.dimensions else None}
    if layout is None:
        return section
    if layout.rotation_rad is not None:
        section["used_rotation_deg"] = math.degrees(layout.rotation_rad.min()), math.degrees(layout.rotation_rad.max())
    if layout.swept_mm.size:
        section["used_size_mm"] = layout.swept_mm.min(), layout.swept_mm.max()
    if free := [(parameter, values) for parameter, values in layout.sizes if parameter.is_free]:
        section["free"] = {each.name: {"bounds": each.bounds, "used": (used.min(), used.max())} for each, used in free}
    if layout.intent and layout.intent.sampling:
        section["surrogate"] = _surrogate(layout.intent.sampling)
    if intent := layout.intent:
        section |= {
            "phase_range_deg": math.degrees(intent.phase_range_rad),
            "phase_offset_deg": [math.degrees(offset) for offset in intent.offset_rad],
            "delay_range_deg": math.degrees(intent.delay_range_rad),
        }
    return section | {"truncated_cells": layout.truncated.sum(), "solver_error": cells.solver_error if cells else None}


def _copper(spec: Spec, stack: Stack, cost: CopperCost | None) -> Section:
    element, foil = spec.element, stack.foil
    assert isinstance(element, PrintedElement)
    section: Section = {"model": "table", "solder_mask": stack.layers[-1] if stack.has_mask else None}
    if state_source(element) == "stated":
        return section | {"model": "stated"}
    if element.table is not None:
        return section
    section |= {"model": copper_model(element, spec.stack), "conductivity_s_per_m": stack.conductivity_s_per_m}
    if foil is not None:
        section |= {
            "thickness_mm": foil.thickness_mm,
            "finish": spec.fabrication.finish,
            "roughness_um": [face.roughness_um for face in (foil.ground, *(level.bonded for level in foil.levels))],
        }
    if cost is not None and cost.loss_db is not None:
        section["real_copper_cost"] = vars(cost) | {"diagnostics": None}
    return section


def _surrogate(sampling: Sampling) -> Section:
    errors_deg = zip(("median", "p95", "max"), map(math.degrees, sampling.error_rad), strict=True)
    return {"ghz": sampling.ghz, "shapes": sampling.shapes, "error_deg": dict(errors_deg)}


def _channel(channel: ChannelCheck, index: int, whole_board: WholeBoard | None) -> Section:
    return {
        "polarization": spec_name(channel.polarization),
        "phase_error_rms_deg": channel.phase_error_rms_deg,
        "truncation_loss_db": channel.truncation_loss_db,
        "bandwidths": [vars(band) | {"width_ghz": band.width_ghz} for band in channel.bandwidths],
        "frequencies": channel.figures,
        "unoptimised": channel.unoptimised,
        "periodic": channel.periodic,
        "power_balance": [_power(each, index) for each in whole_board.frequencies] if whole_board else None,
    }


def _power(solved: SolvedFrequency, index: int) -> Section:
    """One channel's shares of the feed's power, or of what a plane wave brings, and how its solve converged."""
    power = solved.power
    return {
        "ghz": solved.reflected.ghz,
        "caught": power.caught[index],
        "radiated": power.radiated[index],
        "absorbed": power.absorbed[index],
        "surface_waves": power.surface_waves[index],
        "unexplained": power.unexplained[index],
        "iterations": solved.iterations[index],
        "residual": solved.residuals[index],
    }


def _tolerance(tolerance: Tolerance, quantity: Quantity) -> Section:
    return {
        "trials": tolerance.trials,
        quantity.key("mean_gain_dbi"): tolerance.mean_gain_dbi,
        "yield": None if tolerance.is_partial else tolerance.yield_fraction,
        "yield_interval": None if tolerance.is_partial else tolerance.yield_interval,
        "spreads": {
            spread.key: {"nominal": spread.nominal, "mean": spread.mean, **spread.percentiles}
            for spread in tolerance.spreads
        },
        "ranked_by": tolerance.ranked_by or None,
        "causes": tolerance.causes,
    }


def _measured(fields: Fields, quantity: Quantity) -> list[Section] | None:
    return [*(cut_row(cut, quantity) for cut in fields.measured), *map(sweep_row, fields.sweeps)] or None


def _fabrication(geometry: "Geometry") -> Section:
    return {
        "smallest_track_mm": geometry.smallest_track_mm,
        "smallest_gap_mm": geometry.smallest_gap_mm,
        "clearances": [vars(row) | {"cells": None} for row in geometry.clearances],
    }


STAGE = Stage(("name", "analysis", "aperture", *CELL_KEYS), run)
