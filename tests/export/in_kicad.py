"""Run by the Python that has KiCad's own module: print what KiCad makes of each board or library, as JSON."""

import json
import re
import sys
from pathlib import Path

import pcbnew


def pad_rings(footprints, origin):
    return [ring for each in footprints for pad in each.Pads() for ring in rings(pad.GetEffectivePolygon(), origin)]


def rings(shape, origin):
    """Return each outline, in mm from the origin and with y up. KiCad has cut in to its holes."""
    outlines = (shape.Outline(index) for index in range(shape.OutlineCount()))
    return [[place(outline.CPoint(at), origin) for at in range(outline.PointCount())] for outline in outlines]


def place(point, origin):
    return (point.x - origin.x) / 1e6, (origin.y - point.y) / 1e6


def board_facts(path):
    board = pcbnew.LoadBoard(str(path))
    origin = board.GetDesignSettings().GetAuxOrigin()
    footprints = {each.GetReference(): each for each in board.GetFootprints()}
    cells = [each for name, each in footprints.items() if name.startswith("CELL")]
    drawn = [(item, each.GetPosition()) for each in cells for item in each.GraphicalItems()]
    inner = [(item.GetPolyShape(), at) for item, at in drawn if item.GetLayer() == pcbnew.In1_Cu]
    outline = pcbnew.SHAPE_POLY_SET()
    report, saved = path.with_suffix(".rpt"), path.with_name("saved.kicad_pcb")
    pcbnew.WriteDRCReport(board, str(report), pcbnew.EDA_UNITS_MILLIMETRES, True)
    facts = {
        "title": board.GetTitleBlock().GetTitle(),
        "layers": board.GetCopperLayerCount(),
        "is_closed": board.GetBoardPolygonOutlines(outline),
        "outline": rings(outline, origin),
        "top": pad_rings(cells, origin),
        "inner": [ring for shape, at in inner for ring in rings(shape, origin - at)],
        "ground": rings(board.Zones()[0].GetFilledPolysList(pcbnew.B_Cu), origin),
        "pads": {
            name: [
                (pad.GetName(), *place(pad.GetPosition(), origin), pad.GetDrillSizeX() / 1e6, pad.GetNetname())
                for pad in each.Pads()
            ]
            for name, each in footprints.items()
        },
        "values": {name: each.GetValue() for name, each in footprints.items()},
        "faults": re.findall(r"^\[(\w+)\]", report.read_text(), re.MULTILINE),
    }
    pcbnew.ZONE_FILLER(board).Fill(board.Zones())
    board.Save(str(saved))
    facts["refilled"] = rings(board.Zones()[0].GetFilledPolysList(pcbnew.B_Cu), origin)
    return facts | {"stackup": re.search(r"\(stackup.*?\(copper_finish", saved.read_text(), re.DOTALL)[0]}


def footprint_facts(path):
    footprint = pcbnew.FootprintLoad(str(path.parent), path.stem)
    return {"top": pad_rings([footprint], footprint.GetPosition())}


readers = {".kicad_pcb": board_facts, ".kicad_mod": footprint_facts}
print(json.dumps({name: readers[Path(name).suffix](Path(name)) for name in sys.argv[1:]}))
