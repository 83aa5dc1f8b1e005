"""The files that the build wrote: what to send to the board house, and what the others hold."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

from rfa.report.pages.design.build import Build
from rfa.report.widgets.blocks import Block, Files, Section, Text

FILES = "Files"
_MOST_TILES_IN_FULL = 2

# By the pattern of a file's name. The first that fits counts.
_CONTENTS = {
    "*-fab.zip": "Gerber, drill and job files, with the fabrication note",
    "*-fabrication-note.txt": "the stack, finish and tolerances to order",
    "*-checksums.sha256": "a checksum of each file",
    "*-F_Cu.gbr": "top copper",
    "*-B_Cu.gbr": "ground plane",
    "*-In*_Cu.gbr": "inner copper",
    "*-?_Mask.gbr": "solder mask openings",
    "*-F_Paste.gbr": "solder paste",
    "*-B_Silkscreen.gbr": "legend on the back",
    "*-Edge_Cuts.gbr": "the board's outline",
    "*.drl": "holes, in Excellon",
    "*.gbrjob": "Gerber job file, with the stack",
    "*-top-pos.csv": "where the parts go",
    "*-L[0-9]*-*tive*": "etching mask, at 1:1",
    "*.dxf": "the finished copper, for CAD",
    "*.gds": "the finished copper, in GDSII",
    "*-feed-drawing*.svg": "where the feed goes, for assembly",
    "summary.json": "every figure, verdict and finding, for scripts",
    "cells.csv": "each cell's place, dimensions and phases",
    "codebook.csv": "each beam's direction, level and states",
    "codebook.bin": "the states, packed for a controller",
    "far-field*": "the far field, for other tools",
    "near-field*": "the field in the focal plane",
    "aperture*.csv": "the incident and reflected field on each cell",
}


def orders(written: Sequence[str]) -> list[str]:
    """Return the archive of each board or tile."""
    return [path for path in written if path.endswith("-fab.zip")]


def files_section(build: Build) -> Section:
    zips = orders(build.written)
    fabrication = [path for path in build.written if path.startswith("fab/") and path not in zips]
    drawings = [path for path in fabrication if "-feed-drawing" in path and path.endswith(".svg")]
    fabrication = [path for path in fabrication if path not in drawings]
    results = drawings + sorted(
        (path for path in build.written if not path.startswith("fab/")), key=lambda path: "/" in path
    )
    blocks: list[Block] = []
    if zips:
        each = "Order one board from each. " if len(zips) > 1 else ""
        caption = f"{each}Read the fabrication note first: it names the laminate and the finish."
        blocks.append(Files("Send to the board house", _described(zips), caption))
    elif any(finding.severity == "error" for finding in build.findings):
        blocks.append(Text("There is nothing to send to a board house until the design passes.", "bad"))
    else:
        blocks.append(Text("Ideal cells have no copper. Choose an element.family and a [[stack]] to get a board."))
    caption = "The links work while this page is in the folder that rfa wrote."
    blocks.append(
        Files("Results and drawings" if drawings else "Results", _described(results), caption, wide=not fabrication)
    )
    if len(zips) > _MOST_TILES_IN_FULL:
        stems = tuple(path.removesuffix("fab.zip") for path in zips[1:])
        first = [path for path in fabrication if not path.startswith(stems)]
        blocks.append(
            Files("Fabrication files, one by one", _described(first), "The other tiles' are named alike.", False)
        )
    elif fabrication:
        blocks.append(Files("Fabrication files, one by one", _described(fabrication), wide=False))
    return Section(FILES, blocks)


def _described(paths: Sequence[str]) -> list[tuple[str, str]]:
    return [(path, _content(PurePosixPath(path).name)) for path in paths]


def _content(name: str) -> str:
    return next((content for pattern, content in _CONTENTS.items() if fnmatchcase(name, pattern)), "")
