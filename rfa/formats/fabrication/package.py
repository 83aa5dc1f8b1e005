"""All the files of one board or tile. Layers are named as KiCad names them, which board houses' uploaders know."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from rfa.formats.fabrication import gerber
from rfa.formats.fabrication.archive import checksums, zipped
from rfa.formats.fabrication.dxf import layout_dxf
from rfa.formats.fabrication.excellon import drill_file, drill_function
from rfa.formats.fabrication.fab_note import fabrication_note
from rfa.formats.fabrication.feed_drawing import feed_drawing
from rfa.formats.fabrication.feed_table import FeedMount
from rfa.formats.fabrication.gdsii import layout_gdsii
from rfa.formats.fabrication.gerber_job import job_file
from rfa.formats.fabrication.pdf import mask_pdf
from rfa.formats.fabrication.placement import placement_file
from rfa.formats.fabrication.svg import mask_svg
from rfa.layout.board import Board, Tile
from rfa.layout.copper import Placed
from rfa.layout.etch_mask import MaskPage
from rfa.layout.layers import CopperLayer, copper_layers, mask_openings
from rfa.layout.order import Order
from rfa.layout.parts import tile_parts
from rfa.layout.paths import Island

_MAX_STEM = 48


@dataclass(frozen=True)
class MaskChoice:
    format: Literal["pdf", "svg"]
    positive: bool
    mirrored: bool


@dataclass(frozen=True)
class Choices:
    dxf_version: str
    gdsii: bool
    mask: MaskChoice | None


@dataclass(frozen=True)
class _File:
    ending: str  # of its name
    data: bytes
    content: str  # for the note
    function: str = ""  # for the job file, if it belongs there


def feed_drawings(order: Order, board: Board, mounts: Sequence[FeedMount]) -> dict[str, bytes]:
    """Return the drawing of each feed, by its file's name. They are numbered as the channels are, if several."""
    files = {}
    for number, mount in enumerate(mounts, 1):
        suffix = f"-{number}-{_stem(mount.channel)}" if len(mounts) > 1 else ""
        name = f"{_stem(order.name)}-feed-drawing{suffix}.svg"
        files[name] = feed_drawing(order.name, board, order.thickness_mm, mount)
    return files


def tile_package(
    order: Order, board: Board, tile_index: int, choices: Choices, drawings: Mapping[str, bytes] | None = None
) -> dict[str, bytes]:
    """Return the files by name, with the whole antenna's `drawings`. The zip holds all the others."""
    tile = board.tiles[tile_index]
    stem = _stem(order.name) + (f"-{tile.name}" if tile.name else "")
    artwork = copper_layers(board, tile_index, order.rules.hole_clearance_mm, artwork=True)
    finished = copper_layers(board, tile_index, order.rules.hole_clearance_mm, artwork=False)

    soldered = tile_parts(board, tile_index, order.footprints) if order.footprints else []
    parts = _for_board_house(order, tile, artwork, [pad for part in soldered for pad in part.pads()])
    functions = {stem + part.ending: part.function for part in parts}
    parts.append(_File("-job.gbrjob", job_file(order, tile, functions), "Gerber job file, with the stack"))
    parts.append(_File("-mm.dxf", layout_dxf(tile, finished, choices.dxf_version), "finished copper, for reference"))
    if soldered:
        parts.append(_File("-top-pos.csv", placement_file(soldered), f"placement of {len(soldered):,} parts, in mm"))
    if choices.gdsii:
        parts.append(_File("-layout.gds", layout_gdsii(tile, finished, stem), "finished copper, for reference"))
    if choices.mask:
        parts += (_mask(order, tile, layer, choices.mask) for layer in artwork)

    files = {stem + part.ending: part.data for part in parts}
    contents = {stem + part.ending: part.content for part in parts}
    files |= drawings or {}
    contents |= dict.fromkeys(drawings or {}, "where the feed goes, for assembly")
    files[f"{stem}-fabrication-note.txt"] = fabrication_note(order, board, tile, contents)
    files[f"{stem}-checksums.sha256"] = checksums(files)
    files[f"{stem}-fab.zip"] = zipped(files)
    return files


def _for_board_house(order: Order, tile: Tile, layers: list[CopperLayer], pads: list[Placed]) -> list[_File]:
    parts = []
    for layer in layers:
        data = gerber.copper_gerber(layer, order.name)
        parts.append(_File(f"-{_name(layer)}.gbr", data, f"copper L{layer.number}", gerber.copper_function(layer)))
    parts += _solder_masks(order, tile, layers, pads)
    if pads:
        paste = gerber.mask_gerber(pads, gerber.PASTE_FUNCTION, order.name)
        parts.append(_File("-F_Paste.gbr", paste, "solder paste, on the parts' pads", gerber.PASTE_FUNCTION))
    if len(tile.back_legend):
        legend = gerber.back_legend_gerber(tile.back_legend, order.name)
        parts.append(_File("-B_Silkscreen.gbr", legend, "bottom legend", gerber.BACK_LEGEND_FUNCTION))
    profile = gerber.profile_gerber(tile.outline, order.name)
    parts.append(_File("-Edge_Cuts.gbr", profile, "profile", gerber.PROFILE_FUNCTION))
    drill = drill_file(tile.holes, len(layers))
    return [*parts, _File("-NPTH.drl", drill, "unplated holes, Excellon", drill_function(len(layers)))]


def _solder_masks(order: Order, tile: Tile, layers: list[CopperLayer], pads: list[Placed]) -> Iterator[_File]:
    if order.solder_mask is None:
        # A board house clips a legend from every opening of the mask, so a back that is printed gets no such file.
        content = "no solder mask: one opening over the whole board"
        openings = {side: [Placed(Island(tile.outline), 0, 0, 0)] for side in ("F" if len(tile.back_legend) else "FB")}
    else:
        content = f"solder mask, open only at {'pads, ' * bool(pads)}holes and fiducials"
        openings = {"F": mask_openings(tile, layers[0]) + pads, "B": mask_openings(tile, layers[-1])}
    for side, open_areas in openings.items():
        function = gerber.MASK_FUNCTIONS[side]
        yield _File(f"-{side}_Mask.gbr", gerber.mask_gerber(open_areas, function, order.name), content, function)


def _mask(order: Order, tile: Tile, layer: CopperLayer, choice: MaskChoice) -> _File:
    mirrored = choice.mirrored and not layer.is_ground  # the ground faces down, so its top view is already right
    style = ("positive" if choice.positive else "negative") + "-mirrored" * mirrored
    write = mask_pdf if choice.format == "pdf" else mask_svg
    data = write(MaskPage(tile, layer, choice.positive, mirrored), f"{order.name}: L{layer.number}, {style}")
    return _File(f"-L{layer.number}-{style}.{choice.format}", data, f"etching mask of L{layer.number}, at 1:1")


def _name(layer: CopperLayer) -> str:
    return "B_Cu" if layer.is_ground else "F_Cu" if layer.number == 1 else f"In{layer.number - 1}_Cu"


def _stem(name: str) -> str:
    """Return ASCII letters, digits, `_` and inner `-`, which every file system and CAM program takes."""
    unaccented = "".join(part for part in unicodedata.normalize("NFKD", name) if not unicodedata.combining(part))
    return re.sub(r"[^A-Za-z0-9_]+", "-", unaccented).strip("-")[:_MAX_STEM].rstrip("-") or "board"
