"""A proposal's spec as commented TOML."""

import json
import textwrap
from collections.abc import Iterator
from typing import Any

from rfa.analysis.proposal import Proposal
from rfa.jobs.propose.request import Request
from rfa.jobs.propose.spec_tables import Design, design_spec

_WIDTH = 118
_ELEMENT_REMARKS = {
    "patch": "a square, whose side sets the phase",
    "ring-patch": "a ring round a patch: two resonances, for a full turn of phase",
    "dipoles": "three parallel bars, whose lengths set the phase",
    "stacked-patch": "a patch on each laminate",
    "split-ring": "a half-wave plate, turned to set the phase; rfa finds its size",
}


def spec_text(design: Design, proposal: Proposal, request: Request) -> str:
    heading = (
        f"Asked for: {request}.",
        f"Of the proposals: {proposal.title}.",
        f"{proposal.cells:,} {proposal.element} on a board {proposal.board_mm:g} mm square, "
        f"with the feed {proposal.height_mm:.0f} mm above it.",
    )
    lines = [f"# {line}" for sentence in heading for line in textwrap.wrap(sentence, _WIDTH)]
    remarks = _remarks(design, proposal, request)
    for name, value in design_spec(design, request, proposal.name).items():
        if isinstance(value, dict):
            lines += ["", f"[{name}]", *_pairs(value, name, remarks)]
        elif isinstance(value, list):
            for index, layer in enumerate(value):
                remark = "  # from the ground plane up" if index == 0 and len(value) > 1 else ""
                lines += ["", f"[[{name}]]{remark}", *_pairs(layer, name, remarks)]
        else:
            lines.append(f"{name} = {json.dumps(value)}")
    return "\n".join(lines) + "\n"


def _pairs(table: dict[str, Any], name: str, remarks: dict[str, str]) -> Iterator[str]:
    for key, value in table.items():
        remark = remarks.get(f"{name}.{key}")
        yield f"{key} = {json.dumps(value)}" + (f"  # {remark}" if remark else "")


def _remarks(design: Design, proposal: Proposal, request: Request) -> dict[str, str]:
    feed_hand = "the same hand" if design.cell.is_turned else "the other hand"
    remarks = {
        "frequency.band_ghz": "analysed wider than required, to show the bandwidth",
        "element.family": _ELEMENT_REMARKS[design.cell.kind],
        "feed.model": f'stands for a feed of {proposal.feed_gain_dbi:.1f} dBi; before you order, use "horn" or "file"',
        "fabrication.tolerance_mm": "this and [tolerance] are typical: ask your board house",
        "fabrication.alignment_hole_mm": "one layer is patterned, so there is nothing to register",
        "fabrication.panel_mm": f"the board is made as {proposal.tiles} tiles",
    }
    if design.cell.stack.sheets[-1].material == "FR-4":
        remarks["tolerance.permittivity_percent"] = "FR-4 differs from maker to maker: measure yours, and state it"
    if request.is_circular:
        remarks["feed.polarization"] = f"of the beam; the feed has {feed_hand}"
    if request.theta_deg is None:
        remarks["beam.theta_deg"] = "the feed's mirror image, so that the beam does not move with frequency"
    return remarks
