"""Small boards with every kind of curve, layer and source, drawn without solving anything."""

import math
import tomllib
from functools import cache

import numpy as np
import shapely
import shapely.affinity

from rfa.elements.parameters import ROTATION, STATE, size_parameters
from rfa.elements.shapes import Arc, Circle, Ellipse, corners_mm, turned
from rfa.jobs.loading import load
from rfa.layout.cells import Layout
from rfa.resolve.cell_design import cell_design
from rfa.resolve.feeds import feed_channels
from rfa.resolve.solid_model import antenna_model
from rfa.spec.blank_board import blank_board
from rfa.stages import geometry
from rfa.stages.export import board_order

AWKWARD = 'a "b" \'c\' \\n\\ \n""" {{ x }} é 天 😀 ) #1'
BASE = """
format = 1
name = "board"
frequency = { design_ghz = 10.0 }
aperture = { cells = [3, 2], period_mm = 12.0 }
stack = [{ thickness_mm = 1.5, permittivity = 3.4, loss_tangent = 0.002 }]
element = { family = "patch", size_mm = [4.0, 10.0] }
feed = { model = "cos-q", q = 5.0, position_mm = [-20.0, 8.0, 60.0], aim_mm = [0.0, 0.0] }
beam = { kind = "pencil", theta_deg = 10.0 }
fabrication = { margin_mm = 8.0, holes = [{ x_mm = 22.0, y_mm = 15.5, diameter_mm = 2.0, keep_out_diameter_mm = 3.0 }] }
"""
HORN = 'model = "horn", aperture_mm = [60.0, 45.0], length_mm = 50.0, position_mm = [-20, 8, 150], aim_mm = [0, 0]'
CHANGES = {
    "patches": "",
    "split rings": """
        aperture = { cells = [3, 2], period_mm = 12.0, lattice = "triangular" }
        element = { family = "split-ring", control = "rotation", size_mm = [6.0, 9.0], copper = "real" }
        feed = { model = "horn", kind = "conical", gain_dbi = 14, polarization = "rhcp", position_mm = [9, 25, 150] }
        fabrication = { margin_mm = 5.0, outline = "round", solder_mask = true }
    """,
    "stacked tiles": f"""
        stack = [
            {{ thickness_mm = 2.0, permittivity = 1.0 }},
            {{ thickness_mm = 0.5, permittivity = 3.0 }},
            {{ thickness_mm = 1.0, permittivity = 2.2 }},
        ]
        element = {{ family = "stacked-patch", ratios = [1.0, 0.7], size_mm = [4.0, 10.0] }}
        feed = {{ kind = "pyramidal", polarization = "y", {HORN} }}
        fabrication = {{ margin_mm = 8.0, corner_radius_mm = 3.0, panel_mm = [34.0, 60.0] }}
    """,
    "ellipses": """
        element = { family = "rectangle", outline = "ellipse", size_mm = [4.0, 10.0] }
        feed = { model = "cos-q", q = 5.0, polarization = "dual", position_mm = [-20.0, 8.0, 60.0] }
    """,
    "rings": """
        element = { family = "ring-patch", outline = "circle", width_mm = 0.6, gap_mm = 0.5, size_mm = [6.0, 10.0] }
        feed = { model = "plane-wave", theta_deg = 25.0, phi_deg = 40.0, polarization = "lhcp" }
    """,
    "diodes": """
        [element]
        family = "dipole"
        size_mm = 8.0
        width_mm = 2.0
        loads = [{ gap_mm = 0.3, width_mm = 0.4, part = "PIN \\"diode\\"", reversed = true }]
        states = [{ r_ohm = 3000.0, l_nh = 0.05, c_pf = 0.03, circuit = "parallel" }, { r_ohm = 2.0, l_nh = 0.05 }]
    """,
}
ROTATED = ("split rings", "ellipses")


def spec_of(kind, **changes):
    return tomllib.loads(BASE) | tomllib.loads(CHANGES[kind]) | changes


class Drawn:
    """A board whose cells all differ, so that no mirror or turn maps it onto itself."""

    def __init__(self, kind):
        self.spec = load(spec_of(kind, name=AWKWARD)).spec
        self.design = cell_design(self.spec, {})
        self.sites = blank_board(self.spec.aperture, self.spec.fabrication)[0]
        self.layout = self._layout(kind)
        self.geometry = geometry.run(self.spec, {}, self.layout)
        self.channels = feed_channels(self.spec, {}, self.sites)[0]
        named = [("", channel) for channel in self.channels]
        self.model = antenna_model(self.spec, self.design, self.geometry, self.layout, named)
        self.order = board_order(self.spec, self.design, self.geometry)

    def _layout(self, kind):
        count = len(self.sites)
        if kind == "diodes":
            return Layout(self.sites, (STATE,), (np.arange(count)[:, None] < 2).astype(float))
        parameters = size_parameters(self.design.family)
        columns = [np.linspace(6.5, 9.0, count), np.linspace(8.0, 4.0, count)][: len(parameters)]
        if kind in ROTATED:
            parameters, columns = (*parameters, ROTATION), [*columns, np.linspace(10, 140, count)]
        return Layout(self.sites, parameters, np.column_stack(columns))

    def cells(self, level):
        """Return the cells' copper on a level, straight from the family's shapes."""
        turns_rad = np.zeros(len(self.sites)) if self.layout.rotation_rad is None else self.layout.rotation_rad
        areas = []
        for size_mm, turn_rad, (x, y) in zip(self.layout.size_mm, turns_rad, self.sites.xy_mm, strict=True):
            shape = turned(self.design.family.shape(tuple(size_mm)), turn_rad)
            areas.append(shapely.affinity.translate(area_of(shape, level), x, y))
        return shapely.union_all(areas)

    def assert_cells(self, found, level, within_mm=0.002):
        """`found` may also hold the marks in the margin."""
        wanted = self.cells(level)
        near = shapely.union_all([part for part in shapely.get_parts(found) if part.distance(wanted) < 0.5])
        assert_same(near, wanted, within_mm)


@cache
def drawn(kind):
    return Drawn(kind)


def area_of(shape, level=0):
    traces = [trace for trace in shape if trace.level == level]
    return shapely.union_all([shapely.Polygon(ring(each.outer), list(map(ring, each.holes))) for each in traces])


def ring(contour):
    turns = np.exp(2j * np.pi * np.arange(360) / 360)
    if isinstance(contour, Circle):
        points = contour.diameter_mm / 2 * turns
    elif isinstance(contour, Ellipse):
        points = (contour.x_mm * turns.real + 1j * contour.y_mm * turns.imag) / 2 * np.exp(1j * contour.rotation_rad)
    elif isinstance(contour, Arc):
        along = np.exp(1j * (contour.middle_rad + contour.span_rad * np.linspace(-0.5, 0.5, 360)))
        points = np.r_[contour.outer_diameter_mm * along, contour.inner_diameter_mm * along[::-1]] / 2
    else:
        return corners_mm(contour)
    return np.column_stack([points.real, points.imag])


def assert_same(found, wanted, within_mm=0.002):
    """Two areas differ by no more than a band so wide along their edges."""
    assert wanted.area > 0
    assert found.symmetric_difference(wanted).area < within_mm * wanted.length


def oval(x, y, major, minor, rotation_deg=0.0):
    return shapely.Polygon(np.array(ring(Ellipse(2 * major, 2 * minor, math.radians(rotation_deg)))) + np.array([x, y]))


def arc_points(centre, start, end, is_anticlockwise):
    """Return the points from `start` to just before `end`."""
    first, last = complex(*start) - complex(*centre), complex(*end) - complex(*centre)
    assert abs(abs(first) - abs(last)) < 1e-6
    sweep = np.angle(last / first) % (2 * np.pi) - (0 if is_anticlockwise else 2 * np.pi)
    points = complex(*centre) + first * np.exp(1j * sweep * np.arange(90) / 90)
    return list(zip(points.real, points.imag, strict=True))
