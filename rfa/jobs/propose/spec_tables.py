"""The tables of a proposal's spec."""

import math
from dataclasses import dataclass
from typing import Any

from rfa.elements.sizes import Range
from rfa.jobs.propose.cells import Cell
from rfa.jobs.propose.optics import Placing
from rfa.jobs.propose.request import LEAST_MARGIN_MM, Request

Tables = dict[str, Any]

_MARGIN_SHARE = 0.03  # of the aperture's side
_MARGIN_RANGE_MM = (5.0, 10.0)
_TIGHT_MARGIN_MM = 3.0  # still enough for the alignment holes of stacked patches
_TRIALS = 200


@dataclass(frozen=True)
class Design:
    """An antenna, short of what a build works out."""

    cell: Cell
    placing: Placing
    side_mm: float  # of the aperture
    size_mm: Range | None  # of the element
    edge_taper_db: float | None = None  # what `placing.q` gives on this lattice, once that is known


def margin_mm(side_mm: float, request: Request) -> float:
    """Return the board's border: the usual one, or what the limit on size leaves."""
    usual_mm = min(max(round(_MARGIN_SHARE * request.usual_side_mm), _MARGIN_RANGE_MM[0]), _MARGIN_RANGE_MM[1])
    if request.max_size_mm is None:
        return float(usual_mm)
    if request.usual_side_mm + 2 * usual_mm > request.max_size_mm:
        usual_mm = _TIGHT_MARGIN_MM
    left_mm = math.floor(100 * (request.max_size_mm - side_mm) / 2 + 1e-6) / 100
    return float(max(min(usual_mm, left_mm), LEAST_MARGIN_MM))


def board_mm(side_mm: float, request: Request) -> float:
    return round(side_mm + 2 * margin_mm(side_mm, request), 6)


def is_tiled(side_mm: float, request: Request) -> bool:
    return board_mm(side_mm, request) > min(request.panel_mm)


def cell_spec(cell: Cell, request: Request) -> Tables:
    """Return a spec that is only good for its unit cell."""
    side_mm = 10 * cell.period_mm
    design = Design(cell, Placing(False, 1.0, 0.0, 0.0, 0.0, q=6.0), side_mm, None)
    tables = design_spec(design, request, "cell")
    will_be_tiled = is_tiled(min(request.usual_side_mm, request.max_size_mm or math.inf), request)
    if will_be_tiled:
        tables["fabrication"]["panel_mm"] = 2 * side_mm
    return tables


def design_spec(design: Design, request: Request, name: str) -> Tables:
    cell, placing = design.cell, design.placing
    has_band = request.band_ghz is not None
    return {
        "format": 1,
        "name": name,
        "frequency": {"design_ghz": request.ghz, "band_ghz": list(request.span_ghz), "points": 5},
        "aperture": _aperture(design),
        "stack": [{"material": layer.material, "thickness_mm": layer.thickness_mm} for layer in cell.stack.layers],
        "element": _element(design, request),
        "feed": _feed(design, request),
        "beam": {"theta_deg": placing.theta_deg, "phi_deg": placing.phi_deg},
        "fabrication": _fabrication(design, request),
        "tolerance": {
            "over_etch_mm": cell.process.over_etch_mm,
            "permittivity_percent": cell.stack.permittivity_percent,
            "trials": _TRIALS,
        },
        "require": {
            **({"at_ghz": list(request.required_ghz)} if has_band else {}),
            "min_gain_dbi": request.gain_dbi,
            **({"max_axial_ratio_db": request.axial_ratio_db} if request.is_circular else {}),
        },
    }


def _aperture(design: Design) -> Tables:
    table: Tables = {"size_mm": design.side_mm, "period_mm": design.cell.period_mm}
    if design.cell.is_triangular:
        table["lattice"] = "triangular"
    if design.placing.is_round:
        table["shape"] = "ellipse"
    return table


def _element(design: Design, request: Request) -> Tables:
    cell, has_seams = design.cell, is_tiled(design.side_mm, request)
    table = cell.element()
    if design.size_mm is not None:
        low_mm, high_mm = design.size_mm
        if has_seams:
            high_mm = min(high_mm, cell.row_pitch_mm - cell.seam_gap_mm)
        decimals = max(2 - math.floor(math.log10(cell.period_mm)), 1)
        steps = 10**decimals
        table["size_mm"] = [math.ceil(low_mm * steps) / steps, math.floor(high_mm * steps) / steps]
    return table


def _feed(design: Design, request: Request) -> Tables:
    placing = design.placing
    table: Tables = {"model": "cos-q", "f_over_d": placing.f_over_d, "offset_deg": placing.offset_deg}
    if placing.offset_deg and placing.phi_deg:
        table["offset_phi_deg"] = placing.phi_deg
    table |= {"q": placing.q} if design.edge_taper_db is None else {"edge_taper_db": design.edge_taper_db}
    return table | {"polarization": request.polarization}


def _fabrication(design: Design, request: Request) -> Tables:
    process, border_mm = design.cell.process, margin_mm(design.side_mm, request)
    table: Tables = {"process": process.name}
    if process.min_feature_mm != process.rules.min_feature_mm:
        table["min_feature_mm"] = process.min_feature_mm
    table |= {"tolerance_mm": process.tolerance_mm, "margin_mm": border_mm}
    if design.cell.stack.has_spacer:
        table["alignment_hole_mm"] = 0
    if is_tiled(design.side_mm, request):
        table["panel_mm"] = list(request.panel_mm)
    return table
