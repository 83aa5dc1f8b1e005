"""From a spec to the cell's response: the sizes that may be used, and the solver or table that answers for them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain

import numpy as np

from rfa.base.arrays import Floats
from rfa.base.codes import elements as codes
from rfa.base.codes.rotation import NO_ROOM_TO_TURN
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.cell.design import CellDesign, Domain, Response
from rfa.cell.solve import fit_response
from rfa.elements.lattice import Lattice
from rfa.elements.sizes import Range, etchable_ranges, joined_ranges, largest_size_mm, shape_at, smallest_feature_mm
from rfa.resolve.cell_design import CELL_KEYS, cell_design
from rfa.spec.models.element_base import PrintedElement
from rfa.spec.models.spec import Spec

RESPONSE_KEYS = (
    *CELL_KEYS,
    "frequency.design_ghz",
    "fabrication.min_feature_mm",
    "fabrication.etch_compensation_mm",
    "fabrication.edge_clearance_mm",
    "fabrication.panel_mm",
)

_SMALLEST_SIZE = 1 / 12  # of the period: below it an element barely scatters
_SMALLEST_OF_SEVERAL = 1 / 4  # where a shape has more sizes than one, as its table is then slow to make
LEAST_GAP = 1 / 40  # of the period, between neighbours, when rfa picks the sizes
_ROUND_STEP = 1 / 40  # of the period
_DRAWN_MM = 1e-6  # by which a size is rounded when it is drawn


def cell_response(
    spec: Spec,
    files: Mapping[str, bytes],
    design: CellDesign,
    ghz: tuple[float, ...],
    max_theta_rad: float,
    *,
    etchable_only: bool = True,
    other_sizes_mm: tuple[Range, ...] = (),
    turns: bool = False,
) -> tuple[Response, Domain, tuple[Diagnostic, ...]]:
    """Return the response over `size_mm`, or with none given over every size that fits; and what was found.

    The response also holds over `other_sizes_mm`, which stay outside the domain. If the copper `turns`, it holds at
    any rotation, and only for sizes that have room for that.
    """
    element = spec.element
    assert isinstance(element, PrintedElement)
    response: Response | None = None
    unturnable: tuple[Diagnostic, ...] = ()
    if element.table is None:
        is_range = element.size_mm is not None and element.size_mm[0] < element.size_mm[1]
        sizes_mm = element.size_mm if element.size_mm and is_range else widest_range(spec, design)
        if turns:
            sizes_mm, unturnable = _turning_range(spec, design, sizes_mm)
    else:
        from rfa.resolve.imported_table import imported_response

        response, sizes_mm = imported_response(spec, files, design, ghz, max_theta_rad)
    is_stated = element.size_mm is not None or element.table is not None
    ranges_mm, findings = _etchable(spec, design, sizes_mm, is_stated) if etchable_only else ((sizes_mm,), ())
    domain = Domain(ranges_mm, ghz, max_theta_rad, turns)
    response = response or fit_response(
        design, replace(domain, size_ranges_mm=joined_ranges(ranges_mm + other_sizes_mm))
    )
    return response, domain, (*unturnable, *findings, *response.diagnostics)


def sizes_beyond_spec(spec: Spec, files: Mapping[str, bytes], size_mm: Floats) -> tuple[Range, ...]:
    """Return ranges that hold those of a layout's sizes which a design may not use. They end on round sizes."""
    design, element = cell_design(spec, files), spec.element
    if design is None or not isinstance(element, PrintedElement) or element.table is not None or element.free:
        return ()
    if element.is_switchable:
        return ()
    sizes_mm, turns = element.size_mm or widest_range(spec, design), element.control == "rotation"
    if turns:
        sizes_mm, _ = _turning_range(spec, design, sizes_mm)
    usable_mm, _ = _etchable(spec, design, sizes_mm, is_stated=False)
    step_mm = _ROUND_STEP * min(design.period_mm)
    smallest_mm, largest_mm = float(size_mm.min()), float(size_mm.max())
    low_mm = (
        max(math.floor(smallest_mm / step_mm) * step_mm, min(design.family.sweep_start_mm(), smallest_mm))
        or smallest_mm
    )
    roomy_mm = largest_size_mm(design.family, design.lattice, step_mm / 2, turns=turns)
    high_mm = max(min(math.ceil(largest_mm / step_mm) * step_mm, roomy_mm), largest_mm)
    ends_mm = [min(low_mm, usable_mm[0][0]), *chain(*usable_mm), max(high_mm, usable_mm[-1][1])]
    is_usable = np.any([(size_mm > low - _DRAWN_MM) & (size_mm < high + _DRAWN_MM) for low, high in usable_mm], axis=0)
    others_mm = size_mm[~is_usable]
    gaps_mm = zip(ends_mm[::2], ends_mm[1::2], strict=True)
    return tuple((low, high) for low, high in gaps_mm if ((others_mm >= low) & (others_mm <= high)).any())


def etchable_feature_mm(spec: Spec) -> float:
    """The rule holds on the artwork, whose tracks or gaps the compensation narrows."""
    return spec.fabrication.min_feature_mm + 2 * abs(spec.fabrication.etch_compensation_mm)


def seam_gap_mm(spec: Spec) -> float:
    """Return the gap between neighbours that a cut between two tiles needs, if the board may be tiled."""
    rules = spec.fabrication
    return 2 * (rules.edge_clearance_mm + max(rules.etch_compensation_mm, 0.0)) if rules.panel_mm else 0.0


def spacing_lattice(spec: Spec, design: CellDesign) -> Lattice:
    """Return the lattice in which neighbours must keep apart. A seam runs straight between rows."""
    return Lattice(design.period_mm) if spec.fabrication.panel_mm else design.lattice


def widest_range(spec: Spec, design: CellDesign) -> Range:
    period_mm = min(design.period_mm)
    high_mm = largest_size_mm(
        design.family, spacing_lattice(spec, design), max(LEAST_GAP * period_mm, seam_gap_mm(spec))
    )
    smallest = _SMALLEST_SIZE if design.family.size_count == 1 else _SMALLEST_OF_SEVERAL
    start_mm = design.family.sweep_start_mm()
    low_mm = start_mm if design.family.is_cyclic_sweep else max(min(smallest * period_mm, high_mm / 2), start_mm)
    if high_mm < start_mm + 0.01 * period_mm:
        message = f"no size of the element leaves room to its neighbours in a {period_mm:g} mm cell"
        raise RfaError(codes.ELEMENT_TOO_LARGE(message, "widen period_mm, or give size_mm", key="element"))
    return low_mm, high_mm


def turning_room_mm(spec: Spec, design: CellDesign, *, is_stated: bool) -> float:
    """Return the gap that neighbours must keep at any pair of rotations. Sizes that the spec states may use it all."""
    if is_stated:
        return etchable_feature_mm(spec)
    at_seam_mm = seam_gap_mm(spec) + design.lattice.spacing_mm - spacing_lattice(spec, design).spacing_mm
    return max(etchable_feature_mm(spec), LEAST_GAP * min(design.period_mm), at_seam_mm)


def _turning_range(spec: Spec, design: CellDesign, sizes_mm: Range) -> tuple[Range, tuple[Diagnostic, ...]]:
    """Return the part of a range that has room to turn. What is left out is noted only if the user stated it."""
    is_stated = getattr(spec.element, "size_mm", None) is not None
    room_mm = turning_room_mm(spec, design, is_stated=is_stated)
    low_mm, high_mm = sizes_mm
    largest_mm = largest_size_mm(design.family, design.lattice, room_mm, turns=True)
    if largest_mm >= high_mm:
        return sizes_mm, ()
    message = f"sizes over {largest_mm:.4g} mm would come within {room_mm:.3g} mm of a neighbour at some rotation"
    key = "element.size_mm" if is_stated else "element.control"
    if largest_mm <= low_mm + LEAST_GAP * min(design.period_mm):
        raise RfaError(NO_ROOM_TO_TURN(f"{message}, which leaves too few", "widen period_mm", key=key))
    skipped = codes.SIZES_SKIPPED(f"{message}, so they are not used", "a wider period would allow more", key=key)
    return (low_mm, largest_mm), (skipped,) if is_stated else ()


def _etchable(
    spec: Spec, design: CellDesign, sizes_mm: Range, is_stated: bool
) -> tuple[tuple[Range, ...], tuple[Diagnostic, ...]]:
    """Return the ranges that can be etched. Skipped sizes are noted only if the user stated them."""
    least_mm = etchable_feature_mm(spec)
    ranges_mm = etchable_ranges(design.family, design.lattice, sizes_mm, least_mm)
    if _breaks_rule_by_design(design, sizes_mm, ranges_mm):
        finest_mm = smallest_feature_mm(shape_at(design.family, sum(sizes_mm) / 2), design.lattice)
        message = (
            f"the element has a track or gap under the {least_mm:g} mm that can be etched at most of its sizes: "
            f"{finest_mm:.3g} mm in the middle of their range"
        )
        hint = "widen the element's tracks and gaps, or choose a finer process"
        return (sizes_mm,), (codes.NOTHING_ETCHABLE(message, hint, key="fabrication.min_feature_mm"),)
    ends_mm = [sizes_mm[0], *chain(*ranges_mm), sizes_mm[1]]
    skipped_mm = [(low, high) for low, high in zip(ends_mm[::2], ends_mm[1::2], strict=True) if low < high]
    if not skipped_mm or not is_stated:
        return ranges_mm, ()
    skipped = ", ".join(f"{low:.4g} to {high:.4g}" for low, high in skipped_mm)
    message = f"sizes {skipped} mm have a track or gap under {least_mm:g} mm, so they are not used"
    return ranges_mm, (codes.SIZES_SKIPPED(message, "a finer process would allow more", key="element.size_mm"),)


def _breaks_rule_by_design(design: CellDesign, sizes_mm: Range, ranges_mm: tuple[Range, ...]) -> bool:
    """Return whether stepping over sizes would leave another element than the one asked for, or none.

    A ring too narrow to etch leaves only the small patch that it is born as. The geometry's rules must refuse that.
    """
    if not ranges_mm:
        return True
    kept_mm = sum(high - low for low, high in ranges_mm)
    simpler = len(shape_at(design.family, ranges_mm[-1][1])) < len(shape_at(design.family, sizes_mm[1]))
    return kept_mm < (0.5 if simpler else 0.25) * (sizes_mm[1] - sizes_mm[0])
