"""Python scripts for openEMS. The code is in templates/export, and this gives it the model as tables."""

from collections.abc import Iterable, Sequence
from typing import Any

import shapely
import shapely.affinity

from rfa.base.arrays import LIGHT_MM_GHZ
from rfa.base.codes.export import BEYOND_OPENEMS, STAIRCASE
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.formats.solvers.model import AntennaModel, CellModel, CellShape, Feed, Stackup
from rfa.formats.solvers.openems_sources import feed_source, wave_source
from rfa.formats.solvers.regions import by_foil, extent_mm, polygon_nm
from rfa.formats.solvers.scripts import render
from rfa.formats.solvers.unit_cell import copper_within
from rfa.layout.bridges import cut_in
from rfa.layout.copper import NO_CELL, Placed
from rfa.layout.paths import NM_PER_MM, edges, flattened, moved

_ARC_ERROR_NM = 5000.0  # far under any mesh step
_STEPS_A_FEATURE = 2.0  # across the narrowest track or gap
_BOARD_STEPS_A_WAVELENGTH = 50
_CELL_STEPS_A_WAVELENGTH = 120
_FINEST_SHARE = 0.05  # of the step that the wavelength asks for
_OVERHANG = 0.1  # of the quarter cell: copper is drawn so far beyond its walls
_LOPSIDED = 1e-3  # of the copper's area

Polygon = tuple[tuple[float, float], ...]


def antenna_files(model: AntennaModel) -> tuple[dict[str, bytes], tuple[Diagnostic, ...]]:
    sources = []
    findings = list(staircase_warning(placed for placed in model.copper if placed.cell != NO_CELL))
    for source in model.sources:
        driven, found = feed_source(source) if isinstance(source, Feed) else (wave_source(source), ())
        band = {"name": source.name, "ghz": list(source.ghz), "design_ghz": source.design_ghz}
        sources.append(band | {"co_polar": tuple(source.leaving.tolist())} | driven)
        findings += found
    wavelength_mm = LIGHT_MM_GHZ / max(source.design_ghz for source in model.sources)
    script = render(
        "openems_antenna.py.j2",
        model=model,
        **_stackup(model.stackup),
        step_mm=_step_mm(wavelength_mm / _BOARD_STEPS_A_WAVELENGTH, model.feature_mm),
        sources=sources,
        extent_mm=extent_mm(model.laminate),
        laminate=_polygons(model.laminate),
        ground=_polygons(model.ground),
        copper=_copper(model.stackup, (placed for placed in model.copper if placed.cell != NO_CELL)),
        marks=_copper(model.stackup, (placed for placed in model.copper if placed.cell == NO_CELL)),
    )
    return {"openems_antenna.py": script}, tuple(dict.fromkeys(findings))


def cell_files(model: CellModel) -> dict[str, bytes]:
    """The walls of a quarter of the cell are its mirrors. A triangular lattice has a mirror along each row."""
    x_mm, y_mm = (round(side_mm / 2, 4) for side_mm in model.lattice.room_mm)
    low, high = -_OVERHANG * NM_PER_MM, (1 + _OVERHANG) * NM_PER_MM
    window_nm = shapely.box(low * x_mm, low * y_mm, high * x_mm, high * y_mm)
    shapes = []
    for shape in model.shapes:
        _refuse_lopsided(model, shape)
        is_alike = x_mm == y_mm and _is_unchanged_by(shape.copper, (0, 1, 1, 0))
        step_mm = _step_mm(LIGHT_MM_GHZ / model.design_ghz / _CELL_STEPS_A_WAVELENGTH, shape.feature_mm)
        shapes.append(
            {
                "values": shape.values,
                "step": step_mm if _is_rectilinear(shape.copper) else step_mm / 2,
                "feature": round(min(shape.feature_mm, x_mm), 4),
                "polarizations": "x" if is_alike else "xy",
                "copper": _copper(model.stackup, copper_within(shape.copper, model.lattice, window_nm)),
            }
        )
    values = _stackup(model.stackup) | {"quarter_mm": (x_mm, y_mm), "shapes": shapes}
    return {"openems_cell.py": render("openems_cell.py.j2", model=model, **values)}


def staircase_warning(copper: Iterable[Placed]) -> tuple[Diagnostic, ...]:
    if _is_rectilinear(copper):
        return ()
    message = "openEMS makes a staircase of curved or slanted copper, so a thin ring's phase may be 15 degrees out"
    return (STAIRCASE(message, "narrow the script's mesh step until the result settles", key="element"),)


def _is_rectilinear(copper: Iterable[Placed]) -> bool:
    sides = (side for placed in copper for path in placed.island.paths for side in edges(path))
    return all(not start[2] and (start[0] == end[0] or start[1] == end[1]) for start, end in sides)


def _refuse_lopsided(model: CellModel, shape: CellShape) -> None:
    if not all(_is_unchanged_by(shape.copper, mirror) for mirror in ((-1, 0, 0, 1), (1, 0, 0, -1))):
        message = "openEMS has no periodic boundary, so it needs a cell that is its own mirror image in x and in y, "
        message += f"and {model.label(shape)} is not"
        raise RfaError(BEYOND_OPENEMS(message, "export the cell to hfss or cst, or the whole antenna", key="element"))


def _is_unchanged_by(copper: Sequence[Placed], matrix: tuple[int, int, int, int]) -> bool:
    for level in {placed.level for placed in copper}:
        area = shapely.union_all([polygon_nm(placed, 100.0) for placed in copper if placed.level == level])
        image = shapely.affinity.affine_transform(area, (*matrix, 0, 0))
        if area.symmetric_difference(image).area > _LOPSIDED * area.area:
            return False
    return True


def _step_mm(coarsest_mm: float, feature_mm: float) -> float:
    step_mm = min(coarsest_mm, max(feature_mm / _STEPS_A_FEATURE, _FINEST_SHARE * coarsest_mm))
    return float(f"{step_mm:.3g}")


def _stackup(stackup: Stackup) -> dict[str, Any]:
    return {
        "dielectrics": [
            (layer.name, layer.material, layer.bottom_mm, layer.top_mm, layer.permittivity, layer.loss_tangent)
            for layer in stackup.dielectrics
        ],
        "foils": {foil.name: foil.z_mm for foil in (*reversed(stackup.levels), stackup.ground)},
    }


def _copper(stackup: Stackup, copper: Iterable[Placed]) -> dict[str, list[Polygon]]:
    return {foil.name: _polygons(islands) for foil, islands in by_foil(stackup, copper)}


def _polygons(islands: Iterable[Placed]) -> list[Polygon]:
    paths = (flattened(moved(cut_in(each.island), each.x_nm, each.y_nm), _ARC_ERROR_NM) for each in islands)
    return [tuple((round(x / NM_PER_MM, 4), round(y / NM_PER_MM, 4)) for x, y in path) for path in paths]
