"""The files that KiCad opens: a project for each tile, or a library with a footprint for each shape of the cell."""

import json
from collections.abc import Mapping, Sequence

from rfa.base.progress import advance
from rfa.formats.fabrication.kicad.board import KicadBoard
from rfa.formats.fabrication.kicad.footprints import cell_items
from rfa.formats.fabrication.kicad.syntax import ARC_ERROR_NM, FORMAT_VERSION, string
from rfa.layout.board import Board
from rfa.layout.copper import Placed
from rfa.layout.order import Order
from rfa.layout.paths import NM_PER_MM
from rfa.layout.plan import Rules

_NOT_FAULTS = (
    *("lib_footprint_issues", "lib_footprint_mismatch"),  # the footprints are in no library
    *("zone_has_empty_net", "isolated_copper"),  # nothing joins the ground until the user does
    "solder_mask_bridge",  # a board with no mask has one opening over all of its nets
)


def board_files(order: Order, board: Board) -> dict[str, bytes]:
    files = {}
    for index, tile in enumerate(board.tiles):
        stem = f"board-{tile.name}" if tile.name else "board"
        files[f"{stem}.kicad_pcb"] = KicadBoard(order, board, index).text().encode()
        files[f"{stem}.kicad_pro"] = _project(f"{stem}.kicad_pro", order.rules)
        advance("writing boards", index + 1, len(board.tiles))
    return files


def library_files(cells: Mapping[str, Sequence[Placed]], level_count: int) -> dict[str, bytes]:
    files = {}
    for name, islands in cells.items():
        items = cell_items("CELL**", name, islands, level_count, [""] * len(islands))
        head = f'(footprint {string(name)} (version {FORMAT_VERSION}) (generator rfa) (layer "F.Cu")'
        files[f"cells.pretty/{name}.kicad_mod"] = ("\n  ".join([head, *items]) + "\n)\n").encode()
    return files


def _project(name: str, rules: Rules) -> bytes:
    """Return the process's rules, for KiCad's own check of what the user adds."""
    limits = {
        "max_error": ARC_ERROR_NM / NM_PER_MM,
        "min_clearance": rules.min_feature_mm,
        "min_track_width": rules.min_feature_mm,
        "min_copper_edge_clearance": rules.edge_clearance_mm,
        "min_hole_clearance": rules.hole_clearance_mm,
        "min_hole_to_hole": rules.hole_clearance_mm,
        "min_through_hole_diameter": rules.min_hole_mm,
    }
    default_class = {
        "name": "Default",
        "clearance": rules.min_feature_mm,
        "track_width": rules.min_feature_mm,
        "via_drill": rules.min_hole_mm,
        "via_diameter": round(rules.min_hole_mm + 2 * rules.min_feature_mm, 6),
    }
    settings = {"meta": {"version": 2}, "rules": limits, "rule_severities": dict.fromkeys(_NOT_FAULTS, "ignore")}
    project = {
        "meta": {"filename": name, "version": 1},
        "board": {"design_settings": settings},
        "net_settings": {"meta": {"version": 2}, "classes": [default_class]},
    }
    return f"{json.dumps(project, indent=2)}\n".encode()
