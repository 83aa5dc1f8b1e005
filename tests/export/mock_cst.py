"""A stand-in for CST Studio. It takes only the commands of CST's VBA reference below, and draws with shapely."""

import math
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import shapely
import shapely.affinity
from export.basic import builtins, to_python
from export.floquet import port_matrices
from export.models import arc_points, oval

_CURVE = "Reset/0 Name Curve Create/0 "
# Each object's methods, with the number of arguments where that is not one.
COMMANDS = {
    "Units": "Geometry Frequency Time",
    "Background": "Type Epsilon Mu XminSpace XmaxSpace YminSpace YmaxSpace ZminSpace ZmaxSpace",
    "Material": "Reset/0 Name FrqType Type SetMaterialUnit/2 Epsilon Mu Kappa "
    "TanD TanDFreq TanDGiven TanDModel Create/0",
    "Component": "New",
    "Curve": "NewCurve",
    "WCS": "ActivateWCS SetNormal/3 SetOrigin/3 SetUVector/3",
    "Rectangle": _CURVE + "Xrange/2 Yrange/2",
    "Circle": _CURVE + "Radius Xcenter Ycenter Segments",
    "Ellipse": _CURVE + "XRadius YRadius Xcenter Ycenter Segments",
    "Polygon": _CURVE + "Point/2 LineTo/2",
    "Line": _CURVE + "X1 Y1 X2 Y2",
    "Arc": _CURVE + "Orientation Xcenter Ycenter X1 Y1 X2 Y2 UseAngle Segments",
    "CoverCurve": _CURVE + "Component Material",
    "Solid": "Subtract/2 ThickenSheetAdvanced/4",
    "Pick": "PickEdgeOnCurveFromId/3",
    "LumpedFaceElement": "Reset/0 SetName SetType SetR SetL SetC SetP1/4 SetP2/4 Create/0",
    "Boundary": "Xmin Xmax Ymin Ymax Zmin Zmax SetPeriodicBoundaryAngles/2 SetPeriodicBoundaryAnglesDirection "
    "UnitCellFitToBoundingBox UnitCellDs1 UnitCellDs2 UnitCellAngle",
    "FloquetPort": "Reset/0 SetPolarizationIndependentOfScanAnglePhi/2 SetSortCode SetCustomizedListFlag Port "
    "SetNumberOfModesConsidered SetDistanceToReferencePlane SetUseCircularPolarization",
    "Solver": "FrequencyRange/2",
    "FDSolver": "SetMethod/2 Stimulation/2 ResetExcitationList/0 AddToExcitationList/2 AutoNormImpedance "
    "MeshAdaptionTet ResetSampleIntervals AddSampleInterval/5 Start/0",
    "MeshAdaption3D": "SetType MaxPasses MaxDeltaS",
    "Monitor": "Reset/0 Name Domain FieldType Frequency Create/0",
    "FarfieldSource": "Reset/0 Name Id UseCopyOnly SetPosition/3 SetTheta0XYZ/3 SetPhi0XYZ/3 Import UseMultipoleFFS "
    "SetMultipoleCalcMode SetAlignmentType Store/0",
    "PlaneWave": "Reset/0 Normal/3 EVector/3 Polarization ReferenceFrequency CircularDirection Store/0",
}


@dataclass
class Body:
    area: shapely.Geometry
    bottom: float
    top: float
    material: str


class Commands:
    """One of CST's objects. It remembers each method's last arguments, as numbers where they are."""

    def __init__(self, cst, kind):
        counts = {name: int(count or 1) for name, _, count in (word.partition("/") for word in COMMANDS[kind].split())}
        vars(self).update(_cst=cst, _kind=kind, _counts=counts, given={}, calls=[])

    def __getattr__(self, method):
        def call(*arguments):
            assert len(arguments) == self._counts[method], f"{self._kind}.{method}"
            values = tuple(map(_number, arguments))
            if method == "Reset":
                self.given.clear()
                self.calls.clear()
            self.given[method] = values[0] if len(values) == 1 else values
            self.calls.append((method, values))
            if action := getattr(self._cst, f"_{self._kind}_{method}", None):
                action(SimpleNamespace(**self.given), *values)

        return call


def _number(text):
    try:
        return float(text)
    except ValueError:
        return text


class MockCst:
    def __init__(self, te_sign):
        self.te_sign, self.parameters, self.history, self.messages, self.results = te_sign, {}, [], [], None
        self._clear()

    def _clear(self):
        self.objects = {kind: Commands(self, kind) for kind in COMMANDS}
        self.materials, self.components, self.curves, self.bodies, self.loads, self.picks = {}, [], {}, {}, [], []

    def _replay(self, code):
        exec(code, self.objects | self.parameters | {"ChangeSolverType": self.messages.append})

    def add_to_history(self, _caption, commands):
        self.history.append(compile(to_python(commands), "history", "exec"))
        self._replay(self.history[-1])
        return True

    def rebuild(self):
        self._clear()
        for code in self.history:
            self._replay(code)

    def layer(self, component):
        return [body for name, body in self.bodies.items() if name.partition(":")[0] == component]

    def _add_item(self, given, points):
        axes = self.objects["WCS"].given
        assert axes["ActivateWCS"] == "local" and axes["SetNormal"] == (0, 0, 1)
        (x, y, z), turn = axes["SetOrigin"], complex(*axes["SetUVector"][:2])
        assert given.Name not in self.curves[given.Curve]
        self.curves[given.Curve][given.Name] = [complex(x, y) + turn * complex(*point) for point in points], z

    def _Material_Create(self, given):
        self.materials[given.Name] = given

    def _Component_New(self, _, name):
        assert name not in self.components
        self.components.append(name)

    def _Curve_NewCurve(self, _, name):
        assert self.curves.setdefault(name, {}) == {}

    def _Rectangle_Create(self, given):
        (left, right), (bottom, top) = given.Xrange, given.Yrange
        self._add_item(given, shapely.box(left, bottom, right, top).exterior.coords)

    def _Circle_Create(self, given):
        self._add_item(given, oval(given.Xcenter, given.Ycenter, given.Radius, given.Radius).exterior.coords)

    def _Ellipse_Create(self, given):
        self._add_item(given, oval(given.Xcenter, given.Ycenter, given.XRadius, given.YRadius).exterior.coords)

    def _Polygon_Create(self, given):
        self._add_item(given, [at for method, at in self.objects["Polygon"].calls if method in ("Point", "LineTo")])

    def _Line_Create(self, given):
        self._add_item(given, [(given.X1, given.Y1), (given.X2, given.Y2)])

    def _Arc_Create(self, given):
        is_anticlockwise, end = {"CounterClockwise": True, "Clockwise": False}[given.Orientation], (given.X2, given.Y2)
        points = arc_points((given.Xcenter, given.Ycenter), (given.X1, given.Y1), end, is_anticlockwise)
        self._add_item(given, [*points, end])

    def _CoverCurve_Create(self, given):
        curve, item = given.Curve.split(":")
        assert item in self.curves[curve] and given.Component in self.components
        assert given.Material in (*self.materials, "PEC", "Vacuum")
        runs, heights = zip(*self.curves[curve].values(), strict=True)
        assert all(abs(run[0] - before[-1]) < 1e-7 for before, run in zip(runs[-1:] + runs[:-1], runs, strict=True))
        area, (z,) = shapely.Polygon([(at.real, at.imag) for run in runs for at in run[:-1]]), set(heights)
        assert area.is_valid and f"{given.Component}:{given.Name}" not in self.bodies
        self.bodies[f"{given.Component}:{given.Name}"] = Body(area, z, z, given.Material)
        self.curves[curve].clear()

    def _Solid_Subtract(self, _, blank, tool):
        self.bodies[blank].area -= self.bodies.pop(tool).area

    def _Solid_ThickenSheetAdvanced(self, _, name, side, thickness, _clears_picks):
        assert side == "Centered"
        self.bodies[name].bottom -= thickness / 2
        self.bodies[name].top += thickness / 2

    def _Pick_PickEdgeOnCurveFromId(self, _, name, *_ids):
        curve, item = name.split(":")
        self.picks.append(self.curves[curve][item][0])

    def _LumpedFaceElement_Create(self, given):
        assert len(self.picks) == 2
        corners = shapely.MultiPoint([(at.real, at.imag) for edge in self.picks for at in edge])
        self.loads.append((corners.convex_hull, given))
        self.picks = []

    def _FDSolver_Start(self, _):
        """Solve whatever the history drew, with its port, and at its boundary's angles."""
        walls, port = (SimpleNamespace(**self.objects[kind].given) for kind in ("Boundary", "FloquetPort"))
        assert {walls.Xmin, walls.Xmax, walls.Ymin, walls.Ymax} == {"unit cell"} and port.Port == "Zmax"
        assert walls.SetPeriodicBoundaryAnglesDirection == "outward"
        angle_rad = math.radians(walls.UnitCellAngle)
        second = walls.UnitCellDs2 * math.cos(angle_rad), walls.UnitCellDs2 * math.sin(angle_rad)
        vectors = np.array([(walls.UnitCellDs1, 0), second])
        (air,), (ground,), (copper,) = map(self.layer, ("air", "ground", "copper_L1"))
        assert (
            np.isclose(np.linalg.det(vectors), air.area.area) and air.area.centroid.distance(shapely.Point(0, 0)) < 1e-9
        )
        slabs = [body for body in self.bodies.values() if body.material.startswith("rfa_dielectric")]
        assert np.allclose([ground.top, copper.bottom], [slabs[0].bottom, slabs[-1].top])
        layers = [
            (s.top - s.bottom, self.materials[s.material].Epsilon, self.materials[s.material].TanD) for s in slabs
        ]
        ghz = sorted(values[0] for method, values in self.objects["FDSolver"].calls if method == "AddSampleInterval")
        angles = [self.parameters[name] for name in walls.SetPeriodicBoundaryAngles]
        height_mm = air.top + port.SetDistanceToReferencePlane - copper.bottom
        self.results = ghz, port_matrices(copper.area, layers, vectors, ghz, *angles, height_mm, self.te_sign)

    def result(self, path, _run):
        paths = {rf"1D Results\S-Parameters\SZmax({i + 1}),Zmax({j + 1})": (i, j) for i in (0, 1) for j in (0, 1)}
        ghz, values = self.results[0], self.results[1][:, *paths[path]]
        parts = {"GetX": ghz, "GetYRe": values.real.tolist(), "GetYIm": values.imag.tolist()}
        return SimpleNamespace(GetN=len(ghz), **{name: each.__getitem__ for name, each in parts.items()})


def run_macro(path, te_sign=1, **settings):
    cst = MockCst(te_sign)
    names = builtins() | {
        "SETTINGS": settings,
        "MacroDir": str(path.parent),
        "AddToHistory": cst.add_to_history,
        "ReportInformationToWindow": cst.messages.append,
        "StoreDoubleParameter": cst.parameters.__setitem__,
        "Rebuild": cst.rebuild,
        "DeleteResults": lambda: setattr(cst, "results", None),
        "GetLastResultID": lambda: "3D:RunID:0",
        "Resulttree": SimpleNamespace(GetResultFromTreeItem=cst.result),
        "FDSolver": SimpleNamespace(Start=lambda: cst.objects["FDSolver"].Start()),
    }
    exec(to_python(path.read_text("ascii")), names)
    names["Main"]()
    return cst
