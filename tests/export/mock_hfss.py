"""A stand-in for HFSS. Every call must fit PyAEDT's real signature, and it keeps what is drawn as shapely areas."""

import functools
import inspect
import runpy
from dataclasses import dataclass, field
from types import SimpleNamespace
from unittest.mock import patch

import ansys.aedt.core
import numpy as np
import shapely
import shapely.affinity
from ansys.aedt.core import Hfss
from ansys.aedt.core.generic.constants import IncidentWaveType, SolutionsHfss
from ansys.aedt.core.modeler.cad.object_3d import Object3d
from ansys.aedt.core.modeler.modeler_3d import Modeler3D
from ansys.aedt.core.modules.material import Material
from ansys.aedt.core.modules.material_lib import Materials
from ansys.aedt.core.modules.setup_templates import HFSSDrivenDefault
from ansys.aedt.core.visualization.post.post_hfss import PostProcessorHFSS
from ansys.aedt.core.visualization.post.solution_data import SolutionData
from export.floquet import port_matrices
from export.models import arc_points, oval


def like(real):
    """Give each method the arguments of its namesake in a real class, as one record with the defaults filled in."""

    def bound(name, method):
        signature = inspect.signature(getattr(real, name))

        @functools.wraps(method)
        def call(self, *arguments, **keywords):
            given = signature.bind(self, *arguments, **keywords)
            given.apply_defaults()
            values = {key: value for key, value in given.arguments.items() if key != "self"}
            assert name == "create_setup" or not values.get("kwargs"), f"{name} would ignore {values['kwargs']}"
            result = method(self, SimpleNamespace(**values))
            return True if result is None else result

        return call

    def decorate(mock):
        for name, method in list(vars(mock).items()):
            if inspect.isfunction(method) and not name.startswith("_"):
                setattr(mock, name, bound(name, method))
        return mock

    return decorate


class Settings:
    """Takes only the properties that a real class lets one set."""

    def __init__(self, real):
        vars(self)["_real"] = real

    def __setattr__(self, name, value):
        assert inspect.getattr_static(self._real, name).fset, name
        vars(self)[name] = value


@dataclass
class Body:
    area: shapely.Geometry
    bottom: float
    top: float
    system: str
    material: str | None = None
    settings: Settings = field(default_factory=lambda: Settings(Object3d))


@dataclass
class Design:
    bodies: dict = field(default_factory=dict)
    variables: dict = field(default_factory=dict)
    systems: dict = field(default_factory=dict)
    boundaries: dict = field(default_factory=dict)  # the kind and the arguments of each, by name
    system: str = "Global"
    ghz: list = field(default_factory=list)
    solved: set = field(default_factory=set)

    def sheets(self, boundary):
        return [self.bodies[name] for name in self.boundaries[boundary][1].assignment]


@like(Modeler3D)
class Modeler:
    def __init__(self, app):
        self._app = app

    def __setattr__(self, name, value):
        assert name == "_app" or (inspect.getattr_static(Modeler3D, name).fset and value == "mm")
        vars(self)[name] = value

    def __getitem__(self, name):
        return self._app.design.bodies[name].settings

    def _add(self, name, area, z):
        design = self._app.design
        assert name not in design.bodies and name.isidentifier() and area.is_valid
        design.bodies[name] = Body(area, z, z, design.system)

    def create_rectangle(self, call):
        (x, y, z), (width, height) = call.origin, call.sizes
        assert call.orientation == "XY"
        self._add(call.name, shapely.box(x, y, x + width, y + height), z)

    def create_circle(self, call):
        assert call.orientation == "XY"
        self._add(call.name, oval(*call.origin[:2], call.radius, call.radius), call.origin[2])

    def create_ellipse(self, call):
        assert call.orientation == "XY"
        self._add(call.name, oval(*call.origin[:2], call.major_radius, call.major_radius * call.ratio), call.origin[2])

    def create_polyline(self, call):
        assert call.cover_surface and call.points[0] == call.points[-1]
        (z,), corners, at = {point[2] for point in call.points}, [], 0
        for segment in call.segment_type:
            count = {"Line": 1, "Arc": 2}[segment]
            start, *rest = (point[:2] for point in call.points[at : at + count + 1])
            corners += [start] if segment == "Line" else _through(start, *rest)
            at += count
        assert at == len(call.points) - 1
        self._add(call.name, shapely.Polygon(corners), z)

    def create_box(self, call):
        self._add(call.name, shapely.box(*call.origin[:2], *np.add(call.origin, call.sizes)[:2]), call.origin[2])
        self._app.design.bodies[call.name].top += call.sizes[2]

    def rotate(self, call):
        assert (call.axis, call.units) == ("Z", "deg")
        body = self._app.design.bodies[call.assignment]
        body.area = shapely.affinity.rotate(body.area, call.angle, origin=(0, 0))

    def move(self, call):
        assert call.vector[2] == 0
        body = self._app.design.bodies[call.assignment]
        body.area = shapely.affinity.translate(body.area, *call.vector[:2])

    def subtract(self, call):
        assert not call.keep_originals
        bodies = self._app.design.bodies
        for tool in map(bodies.pop, call.tool_list):
            assert tool.bottom == bodies[call.blank_list].bottom
            bodies[call.blank_list].area -= tool.area

    def sweep_along_vector(self, call):
        assert call.sweep_vector[:2] == [0, 0]
        self._app.design.bodies[call.assignment].top += call.sweep_vector[2]

    def create_coordinate_system(self, call):
        assert (call.mode, call.reference_cs) == ("axis", "Global")
        self._app.design.systems[call.name] = call

    def set_working_coordinate_system(self, call):
        self._app.design.system = call.name

    def get_faceid_from_position(self, call):
        """The point stands for its face."""
        body, (x, y, z) = self._app.design.bodies[call.assignment], call.position
        is_on_wall = body.area.boundary.distance(shapely.Point(x, y)) < 1e-9
        assert is_on_wall != (min(abs(z - body.bottom), abs(z - body.top)) < 1e-9)
        return x, y, z


def _through(start, middle, end):
    a, b, c = complex(*start), complex(*middle), complex(*end)
    ratio = (c - a) / (b - a)
    centre = a + (b - a) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
    return arc_points((centre.real, centre.imag), start, end, ratio.imag > 0)


@like(Materials)
class Library:
    def __init__(self):
        self.found = {}

    def add_material(self, call):
        return self.found.setdefault(call.name, Settings(Material))


@like(SolutionData)
class Data:
    units_sweeps = {"Freq": "GHz"}  # noqa: RUF012

    def __init__(self, ghz, values):
        self._ghz, self._values = ghz, values

    def get_expression_data(self, call):
        return np.array(self._ghz), getattr(self._values[call.expression], call.formula)


@like(PostProcessorHFSS)
class Post:
    def __init__(self, app):
        self._app = app

    def get_solution_data(self, call):
        """Solve whatever the script drew, with its port, and at its lattice's angles."""
        design, app = self._app.design, self._app
        variables = {name: values[0] for name, values in call.variations.items() if name != "Freq"}
        assert call.setup_sweep_name == "Setup : Band" and tuple(variables.items()) in design.solved
        port, air = design.boundaries["Floquet"][1], design.bodies["air"]
        points = (port.lattice_origin, port.lattice_a_end, port.lattice_b_end)
        origin, *ends = np.array([[float(text.removesuffix("mm")) for text in point] for point in points])
        vectors = (ends - origin)[:, :2]
        assert not port.renormalize and port.assignment[2] == origin[2] == air.top
        assert np.isclose(abs(np.linalg.det(vectors)), air.area.area)
        pairs = [call for kind, call in design.boundaries.values() if kind == "lattice"]
        steps = sorted(np.abs(np.subtract(*pair.assignment))[:2].tolist() for pair in pairs)
        assert np.allclose(steps, sorted(np.abs(vectors).tolist()))
        ((phi, theta),) = {(pair.phase_delay_param1, pair.phase_delay_param2) for pair in pairs}
        theta_deg, phi_deg = (float(variables[name].removesuffix("deg")) for name in (theta, phi))

        slabs = sorted((body for body in design.bodies.values() if body.material in app.materials.found), key=_bottom)
        assert design.boundaries["ground_metal"][1].assignment[0][2] == slabs[0].bottom == air.bottom
        materials = [app.materials.found[slab.material] for slab in slabs]
        layers = [
            (s.top - s.bottom, m.permittivity, m.dielectric_loss_tangent) for s, m in zip(slabs, materials, strict=True)
        ]
        (copper,) = design.sheets("L1_metal")
        assert np.isclose(copper.bottom, slabs[-1].top)
        height_mm = air.top - port.deembed_distance - copper.bottom
        matrices = port_matrices(copper.area, layers, vectors, design.ghz, theta_deg, phi_deg, height_mm, app.te_sign)
        values = {f"S(Floquet:{i + 1},Floquet:{j + 1})": matrices[:, i, j] for i in (0, 1) for j in (0, 1)}
        return Data(design.ghz, {name: values[name] for name in call.expressions})


def _bottom(body):
    return body.bottom


@like(Hfss)
class MockHfss:
    def __init__(self, te_sign):
        self.te_sign, self.designs = te_sign, {}
        self.modeler, self.materials, self.post = Modeler(self), Library(), Post(self)

    def __call__(self, *arguments, **keywords):
        given = inspect.signature(Hfss).bind(*arguments, **keywords).arguments
        self.insert_design(given["design"], given["solution_type"])
        return self

    def __setitem__(self, name, value):
        self.design.variables[name] = value

    def _assign(self, kind, call):
        assert call.name not in self.design.boundaries
        self.design.boundaries[call.name] = kind, call

    def insert_design(self, call):
        assert call.solution_type == SolutionsHfss.DrivenModal and call.name not in self.designs
        self.design = self.designs[call.name] = Design()

    def assign_material(self, call):
        assert call.material in (*self.materials.found, "vacuum")
        self.design.bodies[call.assignment].material = call.material

    def assign_perfect_e(self, call):
        self._assign("perfect", call)

    def assign_finite_conductivity(self, call):
        self._assign("finite", call)

    def assign_lumped_rlc_to_sheet(self, call):
        assert f'``"{call.rlc_type}"``' in Hfss.assign_lumped_rlc_to_sheet.__doc__
        self._assign("rlc", call)

    def assign_radiation_boundary_to_objects(self, call):
        self._assign("radiation", call)

    def assign_lattice_pair(self, call):
        assert call.phase_delay == "UseScanAngle"
        self._assign("lattice", call)

    def create_floquet_port(self, call):
        self._assign("port", call)

    def far_field_wave(self, call):
        assert call.coordinate_system in self.design.systems
        self._assign("far field", call)

    def plane_wave(self, call):
        assert call.vector_format == "Cartesian"
        self._assign("plane wave", call)

    def edit_sources(self, call):
        assert call.incident_wave == IncidentWaveType.Scattered
        self.design.levels = call.assignment

    def create_setup(self, call):
        assert call.name == "Setup" and set(call.kwargs) <= set(HFSSDrivenDefault)

    def create_single_point_sweep(self, call):
        assert (call.setup, call.unit, call.name) == ("Setup", "GHz", "Band")
        self.design.ghz = list(call.freq)
        call.freq.pop(0)  # as PyAEDT does

    def analyze_setup(self, call):
        self.design.solved.add(tuple(self.design.variables.items()))

    def insert_infinite_sphere(self, call): ...

    def autosave_disable(self, call): ...

    def save_project(self, call): ...

    def release_desktop(self, call): ...


def run_script(path, te_sign=1, **settings):
    """Return the stand-in after a script has run against it, and the script's own names."""
    app = MockHfss(te_sign)
    with patch.object(ansys.aedt.core, "Hfss", app):
        main = runpy.run_path(str(path))["main"]
        main.__globals__.update(settings)
        main()
    return app, main.__globals__
