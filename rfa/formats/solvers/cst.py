"""Macros for CST Studio. The code is in templates/export, and this gives it the statements that draw the model."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import numpy as np

from rfa.formats.solvers import unit_cell
from rfa.formats.solvers.feed_patterns import feed_ffs, phase_centre_mm
from rfa.formats.solvers.loads import load_sheets
from rfa.formats.solvers.model import (
    AntennaModel,
    CellModel,
    CellShape,
    Feed,
    PlacedLoad,
    PlaneWave,
    Stackup,
    plain_number,
)
from rfa.formats.solvers.regions import Chain, Loop, Oval, Point, Rectangle, by_foil, region
from rfa.formats.solvers.scripts import basic, render
from rfa.layout.copper import Placed

# Visual Basic limits the length of a procedure and of a line.
_STATEMENTS_A_PROCEDURE = 150
_POINTS_A_STATEMENT = 16
_BAND_MARGIN = 0.02  # CST needs a range, even for one frequency

Block = list[str]  # the statements that draw one thing


def antenna_files(model: AntennaModel) -> dict[str, bytes]:
    stackup = model.stackup
    blocks = [*_dielectrics(stackup, model.laminate)]
    blocks += _sheets("ground", stackup.ground.z_mm, model.ground)
    blocks += _elements(stackup, model.copper, model.loads)
    sources = [_source(source, f"feed_{number}.ffs") for number, source in enumerate(model.sources, start=1)]
    files = {
        "cst_antenna.bas": _macro("cst_antenna.bas.j2", model=model, procedures=_procedures(blocks), sources=sources)
    }
    for number, source in enumerate(model.sources, start=1):
        if isinstance(source, Feed):
            files[f"feed_{number}.ffs"] = feed_ffs(source)
    return files


def cell_files(model: CellModel) -> dict[str, bytes]:
    stackup, plate = model.stackup, [unit_cell.footprint(model.lattice)]

    def drawn(shape: CellShape) -> list[Block]:
        inside = unit_cell.within_cell(shape, model.lattice)
        return _procedures(_elements(stackup, inside.copper, inside.loads))

    ground_mm, port_mm = stackup.ground.z_mm, unit_cell.port_height_mm(model)
    blocks = [*_dielectrics(stackup, plate, with_air=True), *_slab("air", "Vacuum", 0.0, port_mm, plate)]
    blocks += _slab("ground", _metal(stackup), ground_mm - stackup.copper_thickness_mm, ground_mm, plate)
    (first_mm, _), second_mm = model.lattice.vectors_mm
    macro = _macro(
        "cst_cell.bas.j2",
        model=model,
        unit_cell=unit_cell,
        band=_band(model.ghz),
        lattice=(first_mm, math.hypot(*second_mm), math.degrees(math.atan2(second_mm[1], second_mm[0]))),
        stack=[statement for block in blocks for statement in block],
        shapes=[drawn(shape) for shape in (unit_cell.calibration_strip(model), *model.shapes)],
    )
    return {"cst_cell.bas": macro}


def _macro(template: str, model: AntennaModel | CellModel, **values: object) -> bytes:
    return render(template, model=model, metal=_metal(model.stackup), **values).replace(b"\n", b"\r\n")


def _metal(stackup: Stackup) -> str:
    return "PEC" if stackup.conductivity_s_per_m is None else "rfa_copper"


def _band(ghz: Sequence[float]) -> tuple[float, float]:
    return round(ghz[0] * (1 - _BAND_MARGIN), 6), round(ghz[-1] * (1 + _BAND_MARGIN), 6)


def _call(procedure: str, *arguments: str | float) -> str:
    return f"{procedure} {', '.join(map(basic, arguments))}"


def _source(source: Feed | PlaneWave, pattern_file: str) -> tuple[str, Block]:
    statements = [_call("SetBand", *_band(source.ghz))]
    statements += [_call("WatchFarField", ghz) for ghz in source.ghz]
    if isinstance(source, Feed):
        place = (" ".join(map(plain_number, vector)) for vector in (phase_centre_mm(source), *source.axes[[2, 0]]))
        return source.name, [*statements, _call("PlaceFeed", pattern_file, *place)]
    field = source.drive @ source.axes
    # By the IEEE's rule, a right-handed field turns from its real part to minus its imaginary part.
    turn = float(np.cross(field.real, -field.imag) @ source.direction)
    hand = "" if abs(turn) < 0.1 else "Right" if turn > 0 else "Left"
    vectors = (
        " ".join(map(plain_number, vector)) for vector in (source.direction, field.real / np.linalg.norm(field.real))
    )
    return source.name, [*statements, _call("LightWithWave", *vectors, hand, source.design_ghz)]


def _procedures(blocks: Iterable[Block]) -> list[Block]:
    statements = [statement for block in blocks for statement in block]
    starts = range(0, len(statements), _STATEMENTS_A_PROCEDURE)
    return [statements[start : start + _STATEMENTS_A_PROCEDURE] for start in starts]


def _dielectrics(stackup: Stackup, plates: Sequence[Placed], *, with_air: bool = False) -> Iterator[Block]:
    for layer in stackup.dielectrics:
        if with_air or not layer.is_air:
            yield from _slab(layer.name, f"rfa_{layer.name}", layer.bottom_mm, layer.top_mm, plates)


def _slab(name: str, material: str, bottom_mm: float, top_mm: float, plates: Sequence[Placed]) -> Iterator[Block]:
    """A sheet at half height is thickened both ways, so it does not matter which way the sheet faces."""
    yield [_call("StartLayer", name, material, (bottom_mm + top_mm) / 2)]
    for placed in plates:
        yield [*_island(placed), _call("Thicken", top_mm - bottom_mm)]


def _sheets(name: str, z_mm: float, islands: Sequence[Placed]) -> Iterator[Block]:
    yield [f"StartLayer {basic(name)}, Metal, {basic(z_mm)}"]
    yield from map(_island, islands)


def _elements(stackup: Stackup, copper: Sequence[Placed], loads: Sequence[PlacedLoad]) -> Iterator[Block]:
    sheets = list(load_sheets(loads))
    for foil, islands in by_foil(stackup, copper):
        yield from _sheets(f"copper_{foil.name}", foil.z_mm, islands)
        for sheet in sheets:
            if stackup.levels[sheet.level] != foil:
                continue
            if sheet.form == "short":
                yield [*_curves(sheet.rectangle), "Fill"]
            else:
                form = "RLCSerial" if sheet.form == "series" else "RLCParallel"
                values = f"{sheet.r_ohm:.9g}", f"{sheet.l_nh * 1e-9:.9g}", f"{sheet.c_pf * 1e-12:.9g}"
                yield [_call("AddLoad", *map(_listed, sheet.terminals_mm), form, *values)]


def _island(placed: Placed) -> Block:
    curves = region(placed)
    statements = [*_curves(curves.outer), "Fill"]
    for hole in curves.holes:
        statements += [*_curves(hole), "CutOut"]
    return statements


def _curves(loop: Loop) -> Iterator[str]:
    if isinstance(loop, Rectangle):
        yield _call("DrawRectangle", loop.left_mm, loop.bottom_mm, loop.right_mm, loop.top_mm)
    elif not isinstance(loop, Oval):
        yield from _chain(loop)
    elif loop.major_mm == loop.minor_mm:
        yield _call("DrawCircle", *loop.centre_mm, loop.major_mm)
    else:
        turn_rad = math.radians(loop.rotation_deg)
        yield _call(
            "DrawEllipse", *loop.centre_mm, loop.major_mm, loop.minor_mm, math.cos(turn_rad), math.sin(turn_rad)
        )


def _chain(chain: Chain) -> Iterator[str]:
    for is_straight, group in groupby(chain, key=lambda edge: edge.centre_mm is None):
        run = list(group)
        if is_straight:
            corners = [run[0].start_mm, *(edge.end_mm for edge in run)]
            for start in range(0, len(run), _POINTS_A_STATEMENT):
                yield _call("DrawLines", _listed(corners[start : start + _POINTS_A_STATEMENT + 1]))
            continue
        for edge in run:
            sense = "CounterClockwise" if edge.is_anticlockwise else "Clockwise"
            yield _call("DrawArc", _listed([edge.centre_mm or edge.start_mm, edge.start_mm, edge.end_mm]), sense)


def _listed(points_mm: Iterable[Point]) -> str:
    return " ".join(plain_number(value) for point in points_mm for value in point)
