"""PyAEDT scripts for HFSS. The code is in templates/export, and this gives it the model as tables."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from rfa.base.arrays import LIGHT_MM_GHZ
from rfa.formats.solvers import unit_cell
from rfa.formats.solvers.feed_patterns import feed_ffd, phase_centre_mm
from rfa.formats.solvers.loads import load_sheets
from rfa.formats.solvers.model import AntennaModel, CellModel, CellShape, Feed, PlacedLoad, PlaneWave, Stackup
from rfa.formats.solvers.regions import Loop, Oval, Rectangle, by_foil, extent_mm, region
from rfa.formats.solvers.scripts import render
from rfa.layout.copper import Placed

_AIR_WAVELENGTHS = 0.3  # between the board and the radiation boundary


def antenna_files(model: AntennaModel) -> dict[str, bytes]:
    patterns = {number: source for number, source in enumerate(model.sources, start=1) if isinstance(source, Feed)}
    script = render(
        "hfss_antenna.py.j2",
        model=model,
        **_stackup(model.stackup),
        sources=[_source(source, f"feed_{number}.ffd") for number, source in enumerate(model.sources, start=1)],
        extent_mm=extent_mm(model.laminate),
        laminate=_islands(model.laminate),
        copper=_copper(model.stackup, model.copper) | {"ground": _islands(model.ground)},
        loads=_loads(model.stackup, model.loads),
    )
    return {"hfss_antenna.py": script} | {f"feed_{number}.ffd": feed_ffd(feed) for number, feed in patterns.items()}


def cell_files(model: CellModel) -> dict[str, bytes]:
    def drawn(shape: CellShape) -> dict[str, Any]:
        inside = unit_cell.within_cell(shape, model.lattice)
        copper, loads = _copper(model.stackup, inside.copper), _loads(model.stackup, inside.loads)
        return {"values": shape.values, "copper": copper, "loads": loads}

    script = render(
        "hfss_cell.py.j2",
        model=model,
        **_stackup(model.stackup),
        unit_cell=unit_cell,
        shapes=[drawn(shape) for shape in model.shapes],
        strip=drawn(unit_cell.calibration_strip(model)),
    )
    return {"hfss_cell.py": script}


def _stackup(stackup: Stackup) -> dict[str, Any]:
    foils = (*reversed(stackup.levels), stackup.ground)
    return {
        "dielectrics": [
            (layer.name, layer.material, layer.bottom_mm, layer.top_mm, layer.permittivity, layer.loss_tangent)
            for layer in stackup.dielectrics
        ],
        "foils": {foil.name: {"z": foil.z_mm, "roughness_um": foil.roughness_um} for foil in foils},
    }


def _source(source: Feed | PlaneWave, pattern_file: str) -> dict[str, Any]:
    air_mm = round(_AIR_WAVELENGTHS * LIGHT_MM_GHZ / source.ghz[0], 3)
    common = {"name": source.name, "ghz": list(source.ghz), "design_ghz": source.design_ghz, "air_mm": air_mm}
    if isinstance(source, PlaneWave):
        parts = [
            (axis, round(abs(share), 9), round(float(np.angle(share, deg=True)), 6))
            for axis, share in zip(source.axes, source.drive.tolist(), strict=True)
            if abs(share) > 1e-9
        ]
        return common | {"direction": source.direction, "waves": parts}
    return common | {
        "pattern": pattern_file,
        "phase_centre": phase_centre_mm(source),
        "x_axis": source.axes[0],
        "y_axis": source.axes[1],
        "mouth_ahead": -source.model.phase_centre_mm(source.design_ghz),
        "mouth": source.mouth_mm,
        "is_round": source.is_round,
    }


def _copper(stackup: Stackup, copper: Iterable[Placed]) -> dict[str, list[tuple[Any, ...]]]:
    return {foil.name: _islands(islands) for foil, islands in by_foil(stackup, copper)}


def _islands(islands: Sequence[Placed]) -> list[tuple[Any, ...]]:
    return [tuple(map(_loop, (each.outer, *each.holes))) for each in map(region, islands)]


def _loop(loop: Loop) -> tuple[Any, ...]:
    if isinstance(loop, Rectangle):
        return "rectangle", loop.left_mm, loop.bottom_mm, loop.right_mm, loop.top_mm
    if isinstance(loop, Oval):
        if loop.major_mm == loop.minor_mm:
            return "circle", *loop.centre_mm, loop.major_mm
        return "ellipse", *loop.centre_mm, loop.major_mm, loop.minor_mm, loop.rotation_deg
    return "path", *(edge.start_mm + (edge.middle_mm if edge.centre_mm else ()) for edge in loop)


def _loads(stackup: Stackup, loads: Iterable[PlacedLoad]) -> list[tuple[Any, ...]]:
    return [
        (
            stackup.levels[each.level].name,
            _loop(each.rectangle)[1:],
            each.along,
            each.form,
            each.r_ohm,
            each.l_nh,
            each.c_pf,
        )
        for each in load_sheets(loads)
    ]
