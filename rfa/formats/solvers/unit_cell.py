"""The piece of an endless array that a solver is given, and the Floquet port above it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import shapely

from rfa.base.arrays import LIGHT_MM_GHZ
from rfa.base.codes.export import LOAD_ON_BORDER
from rfa.base.diagnostics import RfaError
from rfa.elements.lattice import Lattice
from rfa.elements.shapes import Box, Trace
from rfa.formats.solvers.model import CellModel, CellShape, PlacedLoad
from rfa.formats.solvers.regions import Point, islands_of, polygon_nm
from rfa.layout.copper import Placed
from rfa.layout.paths import Island, to_nm, trace_island

# A solver's two modes are TE and TM, but it may point either one either way, which signs the cross-polar terms.
# A strip along x, lit almost squarely in a plane at 22.5 degrees to it, has 2 S(TE, TM) = S(TE, TE) - S(TM, TM)
# if the modes point as rfa's do, and the opposite sign if not.
CALIBRATION_DEG = (1.0, 22.5)
LEAST_THETA_DEG = 0.001  # stands for 0, where a solver is free to turn its modes

_STEPS = range(-2, 3)
_PORT_WAVELENGTHS = 0.5
_PORT_DECAY_DB = 20.0  # a mode that loses less on its way to the port is one of the port's own
_ORDERS = range(-4, 5)


def corners_mm(lattice: Lattice) -> list[Point]:
    """Return the parallelogram of the lattice's vectors about the origin, anticlockwise from its lower left."""
    (ax, ay), (bx, by) = ((round(x / 2, 6), round(y / 2, 6)) for x, y in lattice.vectors_mm)
    signs = (-1, -1), (1, -1), (1, 1), (-1, 1)
    return [(round(a * ax + b * bx, 6), round(a * ay + b * by, 6)) for a, b in signs]


def footprint(lattice: Lattice) -> Placed:
    return Placed(Island(tuple((to_nm(x), to_nm(y), 0.0) for x, y in corners_mm(lattice))), 0, 0, 0)


def within_cell(shape: CellShape, lattice: Lattice) -> CellShape:
    """Return what lies in the parallelogram. Copper that leaves it on one side comes back on the other."""
    loads = tuple(_load_within(load, lattice) for load in shape.loads)
    return replace(shape, copper=copper_within(shape.copper, lattice, polygon_nm(footprint(lattice))), loads=loads)


def copper_within(copper: Sequence[Placed], lattice: Lattice, window_nm: shapely.Polygon) -> tuple[Placed, ...]:
    """Return the endless array's copper in a window. An island that is not cut keeps its arcs."""
    found = []
    for placed in copper:
        outline = polygon_nm(placed)
        for x_mm, y_mm in _sites_mm(lattice):
            x_nm, y_nm = to_nm(x_mm), to_nm(y_mm)
            copy = shapely.transform(outline, lambda points, by=(x_nm, y_nm): points + by)  # type: ignore[misc]
            if window_nm.contains_properly(copy):
                found.append(replace(placed, x_nm=placed.x_nm + x_nm, y_nm=placed.y_nm + y_nm))
            elif window_nm.intersects(copy):
                found += islands_of(window_nm.intersection(copy), placed.level)
    return tuple(found)


def calibration_strip(model: CellModel) -> CellShape:
    """Return a strip along x on the top layer. It is about half a wave long, so that x and y reflect unalike."""
    in_row_mm, between_rows_mm = model.lattice.period_mm
    substrate = next(each for each in model.stackup.dielectrics if each.top_mm == model.stackup.levels[-1].z_mm)
    half_wave_mm = LIGHT_MM_GHZ / model.design_ghz / 2 / math.sqrt((substrate.permittivity + 1) / 2)
    strip = Trace(Box(min(half_wave_mm, 0.9 * in_row_mm), 0.1 * min(in_row_mm, between_rows_mm)))
    return CellShape((), (Placed(trace_island(strip), 0, 0, len(model.stackup.levels) - 1),))


def port_height_mm(model: CellModel) -> float:
    return round(_PORT_WAVELENGTHS * LIGHT_MM_GHZ / min(model.ghz), 3)


def port_mode_count(model: CellModel) -> int:
    """Return how many modes reach the port at some point of the sweep, since it reflects any that it lacks."""
    least_decay = _PORT_DECAY_DB * math.log(10) / 20 / port_height_mm(model) / (2 * math.pi)  # in turns per mm
    steps = [model.lattice.order_step(m, n) for m, n in product(_ORDERS, repeat=2)]
    turns_per_mm = max(model.ghz) / LIGHT_MM_GHZ
    counts = []
    for theta_deg, phi_deg in model.incidences_deg:
        along = turns_per_mm * math.sin(math.radians(theta_deg))
        x, y = along * math.cos(math.radians(phi_deg)), along * math.sin(math.radians(phi_deg))
        counts.append(sum(math.hypot(x + dx, y + dy) < math.hypot(turns_per_mm, least_decay) for dx, dy in steps))
    return 2 * max(counts)


def _sites_mm(lattice: Lattice) -> list[Point]:
    (ax, ay), (bx, by) = lattice.vectors_mm
    return sorted(((a * ax + b * bx, a * ay + b * by) for a, b in product(_STEPS, repeat=2)), key=_reach_mm)


def _reach_mm(point_mm: Point) -> float:
    return math.hypot(*point_mm)


def _load_within(load: PlacedLoad, lattice: Lattice) -> PlacedLoad:
    (left, right), (bottom, top) = load.bridge.spans_mm
    window = polygon_nm(footprint(lattice))
    for x_mm, y_mm in _sites_mm(lattice):
        rectangle = shapely.box(to_nm(left + x_mm), to_nm(bottom + y_mm), to_nm(right + x_mm), to_nm(top + y_mm))
        if window.contains_properly(rectangle):
            return replace(load, x_mm=x_mm, y_mm=y_mm)
    place = f"({load.bridge.load.x_mm:g}, {load.bridge.load.y_mm:g}) mm"
    message = f"the load at {place} lies across the unit cell's periodic boundary"
    raise RfaError(LOAD_ON_BORDER(message, "move it toward the cell's centre", key="element.loads"))
