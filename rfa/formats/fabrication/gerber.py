"""Gerber X2, seen from the top. Coordinates are whole nanometres, and arcs are true arcs."""

import io
import uuid
from collections.abc import Iterable

import numpy as np

from rfa.base.version import VERSION
from rfa.formats.text.records import Records
from rfa.layout.bridges import cut_in
from rfa.layout.copper import Copper, Placed, pack
from rfa.layout.layers import CopperLayer
from rfa.layout.paths import Island, Path
from rfa.layout.solids import Solids, solids

PROFILE_FUNCTION = "Profile,NP"
BACK_LEGEND_FUNCTION = "Legend,Bot"
PASTE_FUNCTION = "Paste,Top"
MASK_FUNCTIONS = {"F": "Soldermask,Top", "B": "Soldermask,Bot"}
REVISION = "1"
_MAX_NAME = 80  # old readers have short line buffers; the job file has the whole name
_PEN = "%ADD10C,0.050000*%\n"


def project_guid(name: str) -> str:
    return str(uuid.uuid3(uuid.NAMESPACE_OID, f"rfa:{name!a}"))


def copper_function(layer: CopperLayer) -> str:
    side = "Bot" if layer.is_ground else "Top" if layer.number == 1 else "Inr"
    return f"Copper,L{layer.number},{side}"


def copper_gerber(layer: CopperLayer, name: str) -> bytes:
    out = _begin(copper_function(layer), name)
    out.write(_PEN + "D10*\n")  # never used, but a file with no aperture is taken for the obsolete RS-274-D
    _write_regions(out, layer.conducting, "Conductor")
    _write_regions(out, layer.marking, "NonConductor")
    if layer.cutouts:
        out.write("%LPC*%\n")
        _write_regions(out, pack(layer.cutouts), "AntiPad")
        out.write("%LPD*%\n")
    return _end(out)


def profile_gerber(outline: Path, name: str) -> bytes:
    out = _begin(PROFILE_FUNCTION, name)
    out.write(f"%TA.AperFunction,Profile*%\n{_PEN}%TD*%\nD10*\n")
    (profile,) = solids(pack([Placed(Island(outline), 0, 0, 0)]), _one_path)
    out.write(_contours(profile))
    return _end(out)


def back_legend_gerber(legend: Copper, name: str) -> bytes:
    out = _begin(BACK_LEGEND_FUNCTION, name)
    out.write(_PEN + "D10*\n")
    _write_regions(out, legend, "Material")
    return _end(out)


def mask_gerber(openings: Iterable[Placed], function: str, name: str) -> bytes:
    """A solder mask's image is where there is none, and a stencil's is where there is paste."""
    out = _begin(function, name)
    out.write(_PEN + "D10*\n")
    _write_regions(out, pack(openings), "Material")
    return _end(out)


def file_polarity(function: str) -> str:
    return "Negative" if function in MASK_FUNCTIONS.values() else "Positive"


def _begin(function: str, name: str) -> io.StringIO:
    out = io.StringIO()
    out.write(f"%TF.GenerationSoftware,rfa,rfa,{VERSION}*%\n")
    out.write(f"%TF.ProjectId,{_field(name[:_MAX_NAME])},{project_guid(name)},{REVISION}*%\n")
    out.write("%TF.SameCoordinates,Original*%\n")
    out.write(f"%TF.FileFunction,{function}*%\n")
    out.write(f"%TF.FilePolarity,{file_polarity(function)}*%\n")
    out.write("%FSLAX46Y46*%\n%MOMM*%\n%LPD*%\nG75*\n")
    return out


def _end(out: io.StringIO) -> bytes:
    out.write("M02*\n")
    return out.getvalue().encode("ascii")


def _field(text: str) -> str:
    """Escape all that a reader could take for syntax, even one that only searches the file for a command."""

    def escaped(character: str) -> str:
        if character.isascii() and (character.isalnum() or character in " -_.+()"):
            return character
        return f"\\u{ord(character):04X}" if ord(character) <= 0xFFFF else f"\\U{ord(character):08X}"

    return "".join(map(escaped, text))


def _write_regions(out: io.StringIO, copper: Copper, function: str) -> None:
    out.write(f"%TA.AperFunction,{function}*%\n")
    for paths in solids(copper, _one_path):
        out.write(_contours(paths, before="G36*\n", after="G37*\n"))
    out.write("%TD*%\n")


def _one_path(island: Island) -> list[Path]:
    return [cut_in(island)]


def _contours(paths: Solids, before: str = "", after: str = "") -> str:
    """Each contour states its own mode: gerbv has dropped a region that relied on the one before."""
    origin_nm, is_first, turn = paths.on_vertices(paths.origin_nm), paths.is_first, np.sign(paths.bulge)
    needs_mode = is_first | (turn != np.roll(turn, 1))
    edges = Records(len(turn))
    edges.add(before + "X%dY%dD02*\n", *(origin_nm + paths.vertex_nm).T, where=is_first)
    for mode, sign in (("G01*\n", 0), ("G02*\n", -1), ("G03*\n", 1)):
        edges.add(mode, where=needs_mode & (turn == sign))
    edges.add("X%dY%d", *(origin_nm + paths.end_nm).T)
    edges.add("I%dJ%d", *(paths.arc_centre_nm - paths.vertex_nm).T, where=turn != 0)
    edges.add("D01*\n")
    edges.add(after, where=paths.is_last)
    return edges.text()
