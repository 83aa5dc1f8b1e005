"""Cells, parts and holes as footprints. Each island on the top layer is a pad, so that a track can start from it."""

from collections.abc import Iterator, Sequence

import shapely

from rfa.formats.fabrication.kicad.stackup import copper_layer
from rfa.formats.fabrication.kicad.syntax import length, point, points, string
from rfa.formats.solvers.regions import Oval, Rectangle, polygon_nm, region
from rfa.layout.board import Hole
from rfa.layout.copper import Placed
from rfa.layout.parts import Part
from rfa.layout.paths import NM_PER_MM, Island, bounds_nm, to_nm

_ETCHED = "(attr board_only exclude_from_pos_files exclude_from_bom)"  # an update from a schematic leaves it alone
_FONT = "(effects (font (size 0.5 0.5) (thickness 0.08)))"
_MASK_RELIEF_MM = 0.1
_LARGEST_ANCHOR_NM = 500_000


def cell_items(
    reference: str, value: str, islands: Sequence[Placed], level_count: int, nets: Sequence[str]
) -> list[str]:
    """Return what lies inside a cell's footprint. `nets` has a clause, perhaps empty, for each island."""
    items = [_ETCHED, *_texts(reference, value)]
    for number, (placed, net) in enumerate(zip(islands, nets, strict=True), start=1):
        if placed.level == level_count - 1:
            items.append(_pad(number, placed.island, net))
        else:  # KiCad has no pad on an inner layer alone
            layer = copper_layer(placed.level, level_count)
            items.append(f'(fp_poly {points(placed.island)} (layer "{layer}") (width 0) (fill solid))')
    return items


def part_items(part: Part, nets: Sequence[str]) -> list[str]:
    """Pads are placed in the part's own axes, where pin 1 is toward -x."""
    footprint = part.footprint
    unturn = (-1j) ** (footprint.rotation_deg // 90)
    pads = []
    for ((left, right), (bottom, top)), net in zip(footprint.pads, nets, strict=True):
        centre = (complex(left + right, bottom + top) / 2 - complex(*footprint.centre_mm)) * unturn * NM_PER_MM
        size = complex(right - left, top - bottom) * unturn * NM_PER_MM
        place = f"(at {point(centre.real, centre.imag)} {footprint.rotation_deg})"
        body = f"smd rect {place} (size {length(abs(size.real))} {length(abs(size.imag))})"
        pads.append(f'(pad "{1 + (centre.real > 0)}" {body} (layers "F.Cu" "F.Paste" "F.Mask"){net})')
    return ["(attr smd board_only)", *_texts(f"D{part.number}", footprint.part), *sorted(pads)]


def hole_items(reference: str, hole: Hole, clearance_mm: float) -> list[str]:
    size = length(to_nm(hole.diameter_mm))
    margins = f"(solder_mask_margin {_MASK_RELIEF_MM}) (clearance {length(to_nm(clearance_mm))})"
    pad = f'(pad "" np_thru_hole circle (at 0 0) (size {size} {size}) (drill {size}) (layers *.Cu *.Mask) {margins})'
    reach = length(to_nm(hole.keep_out_radius_mm))
    head_room = f'(fp_circle (center 0 0) (end {reach} 0) (layer "F.CrtYd") (width 0.05) (fill none))'
    return [_ETCHED, *_texts(reference, f"{hole.purpose} hole"), head_room, pad]


def _texts(reference: str, value: str) -> Iterator[str]:
    yield f'(fp_text reference {string(reference)} (at 0 0) (layer "F.Fab") hide {_FONT})'
    yield f'(fp_text value {string(value)} (at 0 0) (layer "F.Fab") hide {_FONT})'


def _pad(number: int, island: Island, net: str) -> str:
    """The mask covers it, where there is one."""
    placed, ending = Placed(island, 0, 0, 0), f'(layers "F.Cu"){net}'
    curves = region(placed)
    left, bottom, right, top = bounds_nm(island.outer)
    is_circle = isinstance(curves.outer, Oval) and curves.outer.major_mm == curves.outer.minor_mm
    if not curves.holes and (is_circle or isinstance(curves.outer, Rectangle)):
        place = (
            f"(at {point((left + right) / 2, (bottom + top) / 2)}) (size {length(right - left)} {length(top - bottom)})"
        )
        return f'(pad "{number}" smd {"circle" if is_circle else "rect"} {place} {ending})'
    (x_nm, y_nm), anchor_nm = _anchor(polygon_nm(placed))
    shape = f"(gr_poly {points(island, -x_nm, -y_nm)} (width 0) (fill yes))"
    hole = curves.holes[0] if len(curves.holes) == 1 else None
    if is_circle and isinstance(hole, Oval) and hole.major_mm == hole.minor_mm and hole.centre_mm == (0, 0):
        width_nm = right - to_nm(hole.major_mm)
        ring = f"(center {point(-x_nm, -y_nm)}) (end {point(right - width_nm / 2 - x_nm, -y_nm)})"
        shape = f"(gr_circle {ring} (width {length(width_nm)}) (fill none))"
    anchor = f"(at {point(x_nm, y_nm)}) (size {length(anchor_nm)} {length(anchor_nm)})"
    options = "(options (clearance outline) (anchor circle))"
    return f'(pad "{number}" smd custom {anchor} {ending} {options}\n      (primitives {shape}))'


def _anchor(polygon: shapely.Polygon) -> tuple[tuple[int, int], int]:
    """Return the centre and the diameter of a dot that the copper hides, since a custom pad must have one."""
    inside = polygon.point_on_surface()
    diameter_nm = min(round(polygon.boundary.distance(inside)), _LARGEST_ANCHOR_NM)
    return (round(inside.x), round(inside.y)), max(diameter_nm, 1)
