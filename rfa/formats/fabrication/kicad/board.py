"""One tile as a .kicad_pcb. The drill and grid origins are the aperture's centre, which is that of the Gerber files."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import shapely

from rfa.base.version import VERSION
from rfa.formats.fabrication.kicad import stackup
from rfa.formats.fabrication.kicad.footprints import cell_items, hole_items, part_items
from rfa.formats.fabrication.kicad.syntax import FORMAT_VERSION, length, point, points, string
from rfa.formats.solvers.regions import pierced, polygon_nm
from rfa.layout.board import Board
from rfa.layout.copper import NO_CELL, Placed
from rfa.layout.layers import copper_layers, mask_openings
from rfa.layout.order import Order
from rfa.layout.parts import Part, tile_parts
from rfa.layout.paths import Island, bounds_nm, edges, has_area, to_nm

_BORDER_NM = 25_000_000  # of paper round the board
_TITLE_BLOCK_NM = 40_000_000
_LEAST_PAPER_NM = 297_000_000, 210_000_000
_EDGE_WIDTH_MM = 0.05
_GROUND = "GND"
# KiCad would plot a curved pad as an aperture macro with more corners than some Gerber readers take.
_PLOTTING = "(pcbplotparams (useauxorigin true) (disableapertmacros true))"


class KicadBoard:
    def __init__(self, order: Order, board: Board, tile_index: int) -> None:
        self._order, self._board, self._tile = order, board, board.tiles[tile_index]
        self._islands = list(board.artwork.placed(board.tile_of_island == tile_index))
        self._layers = copper_layers(board, tile_index, order.rules.hole_clearance_mm, artwork=True)
        self._parts = tile_parts(board, tile_index, order.footprints) if order.footprints else []
        left, bottom, right, top = bounds_nm(self._tile.outline)
        self._origin_nm = _BORDER_NM - left, -_BORDER_NM - top  # with y up, as `point` takes it
        needed_nm = right - left + 2 * _BORDER_NM, top - bottom + 2 * _BORDER_NM + _TITLE_BLOCK_NM
        self._paper_nm = tuple(map(max, needed_nm, _LEAST_PAPER_NM))
        self._nets = ["", _GROUND]

    def text(self) -> str:
        items = [*self._cells(), *self._holes(), *self._marks(), *self._masks(), *self._edge(), *self._ground()]
        nets = [f"(net {number} {string(name)})" for number, name in enumerate(self._nets)]
        body = "".join(f"  {item}\n" for item in (*self._heading(), *nets, *items))
        return f"(kicad_pcb (version {FORMAT_VERSION}) (generator rfa)\n{body})\n"

    def _heading(self) -> Iterator[str]:
        order, origin = self._order, self._at(0, 0)
        covers_mm = sum(sheet.dielectric.thickness_mm for sheet in stackup.covers(order))
        yield f"(general (thickness {length(to_nm(order.thickness_mm - covers_mm))}))"
        yield f'(paper "User" {length(self._paper_nm[0])} {length(self._paper_nm[1])})'
        comments = [f"(comment {number} {string(text)})" for number, text in enumerate(self._comments(), start=1)]
        yield _block(f"title_block (title {string(f'{order.name} {self._tile.name}'.strip(' '))})", comments)
        yield _block("layers", stackup.layer_table(order))
        origins = f"(pad_to_mask_clearance 0) (aux_axis_origin {origin}) (grid_origin {origin})"
        yield _block(f"setup {origins}", [_block("stackup", stackup.stack_rows(order)), _PLOTTING])

    def _comments(self) -> Iterator[str]:
        order = self._order
        compensation = f", with each edge moved out by {order.etch_compensation_mm:g} mm for etching"
        yield f"Written by rfa {VERSION}" + compensation * bool(order.etch_compensation_mm)
        if stackup.has_empty_layer(order):
            yield f"In{order.layer_count - 1}.Cu has no copper: it only makes the number of layers even"
        if covers := stackup.covers(order):
            sheets = (f"{each.dielectric.thickness_mm:g} mm of {each.dielectric.permittivity:g}" for each in covers)
            yield f"Above F.Cu, and not in the stack-up, by permittivity from the top: {', '.join(sheets)}"
        if order.note:
            yield order.note

    def _at(self, x_nm: float, y_nm: float) -> str:
        return point(x_nm + self._origin_nm[0], y_nm + self._origin_nm[1])

    def _new_net(self, name: str) -> str:
        self._nets.append(name)
        return f" (net {len(self._nets) - 1} {string(name)})"

    def _footprint(self, name: str, place: str, items: Sequence[str]) -> str:
        return _block(f'footprint {string(name)} locked (layer "F.Cu") (at {place})', items)

    def _cells(self) -> Iterator[str]:
        level_count = self._board.level_count
        parts = {cell_nm: list(own) for cell_nm, own in groupby(self._parts, key=lambda part: part.cell_nm)}
        of_cells = (placed for placed in self._islands if placed.cell != NO_CELL)
        for cell, group in groupby(of_cells, key=lambda placed: placed.cell):
            islands, reference = list(group), f"CELL{cell + 1}"
            nets = [
                self._new_net(f"{reference}_{number}") if placed.level == level_count - 1 else ""
                for number, placed in enumerate(islands, start=1)
            ]
            centre_nm = islands[0].x_nm, islands[0].y_nm
            items = cell_items(reference, "cell", islands, level_count, nets)
            yield self._footprint("cell", self._at(*centre_nm), items)
            yield from (self._part(part, islands, nets) for part in parts.get(centre_nm, ()))

    def _part(self, part: Part, islands: Sequence[Placed], nets: Sequence[str]) -> str:
        """Each pad joins the net of the copper that it lies on."""
        outlines = [(polygon_nm(placed), net) for placed, net in zip(islands, nets, strict=True) if net]
        centres = [shapely.centroid(polygon_nm(pad)) for pad in part.pads()]
        joined = [next((net for outline, net in outlines if outline.contains(centre)), "") for centre in centres]
        place = f"{self._at(*map(to_nm, part.centre_mm))} {part.footprint.rotation_deg}"
        return self._footprint(part.footprint.package.replace(":", " ") or "load", place, part_items(part, joined))

    def _holes(self) -> Iterator[str]:
        for number, hole in enumerate(self._tile.holes, start=1):
            items = hole_items(f"H{number}", hole, self._order.rules.hole_clearance_mm)
            yield self._footprint("hole", self._at(to_nm(hole.x_mm), to_nm(hole.y_mm)), items)

    def _points(self, placed: Placed) -> str:
        return points(placed.island, placed.x_nm + self._origin_nm[0], placed.y_nm + self._origin_nm[1])

    def _polygon(self, placed: Placed, layer: str) -> str:
        return f'(gr_poly {self._points(placed)} (layer "{layer}") (width 0) (fill solid))'

    def _marks(self) -> Iterator[str]:
        for placed in self._islands:
            if placed.cell == NO_CELL:
                yield self._polygon(placed, stackup.copper_layer(placed.level, self._board.level_count))
        yield from (self._polygon(placed, "B.SilkS") for placed in self._tile.back_legend.placed())

    def _masks(self) -> Iterator[str]:
        """A shape on a mask layer is an opening. Holes and parts bring their own."""
        if self._order.solder_mask is None:
            bare = Placed(Island(self._tile.outline), 0, 0, 0)
            yield from (self._polygon(bare, f"{side}.Mask") for side in ("F" if len(self._tile.back_legend) else "FB"))
            return
        fiducials = mask_openings(self._tile, self._layers[0])[len(self._tile.holes) :]
        yield from (self._polygon(opening, "F.Mask") for opening in fiducials)

    def _edge(self) -> Iterator[str]:
        ending = f'(layer "Edge.Cuts") (width {_EDGE_WIDTH_MM})'
        for start, end in edges(self._tile.outline):
            first, last = self._at(*start[:2]), self._at(*end[:2])
            if not start[2]:
                yield f"(gr_line (start {first}) (end {last}) {ending})"
                continue
            chord = complex(end[0] - start[0], end[1] - start[1])
            middle = complex(*start[:2]) + chord / 2 * (1 - 1j * start[2])
            first, last = (last, first) if start[2] > 0 else (first, last)  # KiCad's run clockwise
            yield f"(gr_arc (start {first}) (mid {self._at(middle.real, middle.imag)}) (end {last}) {ending})"

    def _ground(self) -> Iterator[str]:
        """A zone, so that it makes way for the user's vias and tracks. It comes filled."""
        outline = self._tile.ground
        if not has_area(outline):
            return
        rules = self._order.rules
        items = [
            f"(connect_pads yes (clearance {length(to_nm(rules.min_feature_mm))}))",
            f"(min_thickness {length(to_nm(rules.min_feature_mm))}) (filled_areas_thickness no)",
            "(fill yes (thermal_gap 0.5) (thermal_bridge_width 0.5) (island_removal_mode 1))",
            f"(polygon {self._points(Placed(Island(outline), 0, 0, 0))})",
        ]
        filled = pierced(outline, self._layers[-1].cutouts)
        items += [f'(filled_polygon (layer "B.Cu") {self._points(piece)})' for piece in filled]
        yield _block(f'zone (net 1) (net_name "{_GROUND}") (layer "B.Cu") (name "ground") (hatch edge 0.5)', items)


def _block(head: str, items: Sequence[str]) -> str:
    return f"({head}" + "".join(f"\n    {item}" for item in items) + ")"
