"""The HFSS scripts and CST macros, run against stand-ins: what they draw, and what comes back as a cell table."""

import math
import subprocess
import sys

import numpy as np
import pytest
import shapely
from export.mock_cst import run_macro
from export.mock_hfss import run_script
from export.models import AWKWARD, CHANGES, area_of, assert_same, drawn, spec_of

import rfa
from rfa.antenna.polarization import jones
from rfa.base.arrays import wavenumber
from rfa.formats.patterns.read import read_pattern
from rfa.formats.solvers import cst, hfss, openems
from rfa.jobs.loading import load
from rfa.resolve.cell_design import cell_design


def written(files, folder):
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return folder / next(iter(files))


def in_hfss(kind, folder):
    app, names = run_script(written(hfss.antenna_files(drawn(kind).model), folder), SOLVE=True)
    assert names["NAME"] == AWKWARD
    return app


def in_cst(kind, folder, **settings):
    return run_macro(written(cst.antenna_files(drawn(kind).model), folder), **settings)


def merged(bodies):
    (z,) = {(round(body.bottom, 9), round(body.top, 9)) for body in bodies}
    return shapely.union_all([body.area for body in bodies]), *z


@pytest.mark.parametrize("kind", CHANGES)
@pytest.mark.parametrize("solver", ["hfss", "cst"])
def test_every_layer_is_drawn_in_its_place(solver, kind, tmp_path):
    board = drawn(kind)
    if solver == "hfss":
        app = in_hfss(kind, tmp_path)
        design = app.designs["source_1"]
        sheets = {
            foil: design.sheets(f"{foil}_metal") for foil in ("L1", "L2", "ground") if f"{foil}_1" in design.bodies
        }
        permittivities = {name: material.permittivity for name, material in app.materials.found.items()}
        bodies = design.bodies.values()
    else:
        app = in_cst(kind, tmp_path)
        assert app.messages[0].encode("utf-16", "surrogatepass").decode("utf-16") == f"Drawing {AWKWARD}"
        sheets = {"L1": app.layer("copper_L1"), "L2": app.layer("copper_L2"), "ground": app.layer("ground")}
        permittivities = {name: each.Epsilon for name, each in app.materials.items() if each.Type == "Normal"}
        bodies = app.bodies.values()

    stack = board.design.stack
    faces_mm = np.cumsum([0, *(layer.thickness_mm for layer in stack.layers)])
    faces_mm -= faces_mm[-1]
    for level, under in enumerate(stack.copper_on):
        area, bottom, top = merged(sheets[f"L{len(stack.copper_on) - level}"])
        assert bottom == top == pytest.approx(faces_mm[under + 1])
        board.assert_cells(area, level, within_mm=0.002 if kind != "diodes" else 0.003)
    ground, bottom, _ = merged(sheets["ground"])
    assert bottom == pytest.approx(faces_mm[0])
    holes = board.geometry.board.holes
    for layer, lower, upper in zip(stack.layers, faces_mm, faces_mm[1:], strict=False):
        if layer.permittivity > 1:
            area, *heights = merged(
                [body for body in bodies if permittivities.get(body.material) == layer.permittivity]
            )
            assert heights == pytest.approx([lower, upper])
            assert np.ptp(np.reshape(area.bounds, (2, 2)), axis=0) == pytest.approx(board.geometry.board.size_mm)
            for hole in holes:
                centre = shapely.Point(hole.x_mm, hole.y_mm)
                assert area.distance(centre) == pytest.approx(hole.diameter_mm / 2, abs=1e-3)
                assert ground.distance(centre) == pytest.approx(hole.diameter_mm / 2 + 0.3, abs=1e-3)


@pytest.mark.parametrize("kind", ["patches", "split rings", "stacked tiles", "ellipses"])
@pytest.mark.parametrize("solver", ["hfss", "cst"])
def test_the_far_field_source_lights_the_board_as_rfa_s_feed_does(solver, kind, tmp_path):
    """Far out along a ray to the board, the file's field in the solver's axes must be the feed's own."""
    channel, number = drawn(kind).channels[-1], len(drawn(kind).channels)
    if solver == "hfss":
        design = in_hfss(kind, tmp_path).designs[f"source_{number}"]
        system, path = design.systems["feed"], design.boundaries["feed"][1].assignment
        origin, x_axis, z_axis = system.origin, system.x_pointing, np.cross(system.x_pointing, system.y_pointing)
        assert not design.bodies["feed_mouth"].settings.is_model
    else:
        given = in_cst(kind, tmp_path, SourceNumber=number).objects["FarfieldSource"].given
        origin, x_axis, z_axis, path = (given[key] for key in ("SetPosition", "SetPhi0XYZ", "SetTheta0XYZ", "Import"))
    rows = np.array([line.split() for line in (tmp_path / path).read_text().splitlines() if len(line.split()) in (4, 6)
                     and line[0] != "/"], dtype=float)  # fmt: skip
    theta, phi = np.radians([14, 40])
    row = rows[7 * 73 + 8] if solver == "hfss" else rows[(rows[:, :2] == [40, 14]).all(axis=1)][0, 2:]
    x, z = np.array(x_axis), np.array(z_axis)
    along, across = np.cos(phi) * x + np.sin(phi) * np.cross(z, x), np.cos(phi) * np.cross(z, x) - np.sin(phi) * x
    volts = complex(*row[:2]) * (np.cos(theta) * along - np.sin(theta) * z) + complex(*row[2:]) * across

    feed, far_mm = channel.source, 1e8
    axes, drive = feed.mounted(channel.polarization_in)
    ray = np.sin(theta) * along + np.cos(theta) * z
    point = origin + far_mm * ray / np.linalg.norm(ray) - feed.position_mm
    toward = axes @ point / np.linalg.norm(point)
    wanted = feed.model.field((axes @ point)[None], 10.0, drive)[0] @ axes * far_mm * math.sqrt(2 * 376.73)
    assert toward[2] > 0.9
    assert volts * np.exp(-1j * wavenumber(10.0) * far_mm) == pytest.approx(wanted, abs=2e-3 * np.linalg.norm(wanted))
    assert len(read_pattern((tmp_path / path).read_bytes(), "feed").grids) == 1


def test_a_circular_plane_wave_arrives_from_its_direction_with_its_hand(tmp_path):
    """The beam is to leave left-handed, so the wave arrives right-handed."""
    (channel,) = drawn("rings").channels
    theta, phi = np.radians([25, 40])
    heading = -np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    design = in_hfss("rings", tmp_path).designs["source_1"]
    field = 0
    for name, (level, phase) in design.levels.items():
        wave = design.boundaries[name][1]
        assert wave.propagation_vector == pytest.approx(heading)
        field += float(level) * np.exp(1j * np.radians(float(phase.removesuffix("deg")))) * np.array(wave.polarization)
    assert field[:2] == pytest.approx(1e3 * channel.incident[0].mean(axis=0) / np.mean(_phases(channel)))
    assert np.cross(field.real, -field.imag) @ heading == pytest.approx(0.5)

    given = in_cst("rings", tmp_path).objects["PlaneWave"].given
    assert (given["Polarization"], given["CircularDirection"]) == ("Circular", "Right")
    assert given["Normal"] == pytest.approx(heading)
    assert np.dot(given["EVector"], heading) == pytest.approx(0, abs=1e-8)
    assert np.vdot(jones("lhcp"), drawn("rings").model.sources[0].leaving) == pytest.approx(1)


def _phases(channel):
    return np.exp(-1j * wavenumber(10.0) * channel.rays.path_mm)


@pytest.mark.parametrize("solver", ["hfss", "cst"])
def test_each_cell_s_load_has_the_impedance_of_its_state(solver, tmp_path):
    board, omega = drawn("diodes"), 2 * np.pi * 10e9
    if solver == "hfss":
        design = in_hfss("diodes", tmp_path).designs["source_1"]
        calls = [call for kind, call in design.boundaries.values() if kind == "rlc"]
        assert all(np.subtract(*call.start_direction)[1] == 0 for call in calls)
        loads = [
            (design.bodies[call.assignment].area, call.rlc_type, call.resistance, call.inductance, call.capacitance)
            for call in calls
        ]
    else:
        found = in_cst("diodes", tmp_path).loads
        loads = [(area, each.SetType.removeprefix("RLC"), each.SetR, each.SetL, each.SetC) for area, each in found]
    wanted = [1j * omega * 0.05e-9 + 1 / (1 / 3000 + 1j * omega * 0.03e-12), 2 + 1j * omega * 0.05e-9]
    for centre, (state,) in zip(board.sites.xy_mm, board.layout.values, strict=True):
        total = 0
        for area, form, ohm, henry, farad in loads:
            if area.within(shapely.box(*(centre - [0.1501, 0.2001]), *(centre + np.array([0.1501, 0.2001])))):
                parts = [
                    part for part in (ohm, henry and 1j * omega * henry, farad and 1 / (1j * omega * farad)) if part
                ]
                total += sum(parts) if form == "Serial" else 1 / sum(1 / part for part in parts)
        assert total == pytest.approx(wanted[int(state)])


@pytest.mark.parametrize(("lattice", "te_sign"), [("rectangular", -1), ("triangular", 1)])
@pytest.mark.parametrize(("solver", "run"), [("hfss", run_script), ("cst", run_macro)])
def test_the_cell_s_results_read_straight_back(solver, run, lattice, te_sign, tmp_path):
    """Whichever way the solver points its TE mode, the cross-polar terms must come back with rfa's sign."""
    spec = spec_of("patches", aperture={"cells": [3, 2], "period_mm": 15.0, "lattice": lattice})
    spec["element"]["size_mm"] = [6.5, 7.4]
    points = {"size_mm": [6.5, 7.0, 7.4], "ghz": [9.8, 10.0], "theta_deg": [0.0, 35.0], "phi_deg": [30.0]}
    run(rfa.export(spec, solver, tmp_path, cell=True, jobs=1, **points).files[0], te_sign)
    own = rfa.solve_cell(spec, **points).reflection
    table = rfa.solve_cell(spec, overrides={"element.table.file": str(tmp_path / f"{solver}_cell.csv")}, **points)
    assert np.abs(own[:, 0, 1]).max() > 0.02
    assert table.reflection == pytest.approx(own, abs=1e-5)
    assert {found.code for found in table.diagnostics} <= {"RFA646", "RFA648"}  # they ask for more planes and sizes


@pytest.mark.parametrize("solver", ["hfss", "cst"])
def test_copper_that_leaves_a_slanted_cell_comes_back_on_its_other_side(solver, tmp_path):
    spec = spec_of("rings", aperture={"cells": [3, 2], "period_mm": [14.0, 9.0], "lattice": "triangular"})
    path = rfa.export(spec, solver, tmp_path, cell=True, size_mm=[10.0], jobs=1).files[0]
    if solver == "hfss":
        design = run_script(path, SOLVE=False)[0].designs["shape_1"]
        found, cell = merged(design.sheets("L1_metal"))[0], design.bodies["air"].area
    else:
        app = run_macro(path, SolveNow=False)
        found, cell = merged(app.layer("copper_L1"))[0], app.layer("air")[0].area
    element = area_of(cell_design(load(spec).spec, {}).family.shape((10.0,)))
    steps = [(14 * i + 7 * j, 9 * j) for i in (-1, 0, 1) for j in (-1, 0, 1)]
    assert not cell.contains(element)
    assert_same(found, cell & shapely.union_all([shapely.affinity.translate(element, *step) for step in steps]))


def test_the_port_has_every_mode_that_propagates(tmp_path):
    """At a period of 0.7 wavelengths and 40 degrees, order (-1, 0) does too."""
    spec = spec_of("patches", aperture={"cells": [3, 2], "period_mm": [21.0, 12.0]})
    path = rfa.export(spec, "hfss", tmp_path, cell=True, size_mm=[7.0], theta_deg=[40.0], jobs=1).files[0]
    assert run_script(path, SOLVE=False)[0].designs["shape_1"].boundaries["Floquet"][1].modes == 4


def test_the_scripts_are_clean_python(tmp_path):
    model = drawn("diodes").model
    written(hfss.antenna_files(model) | openems.antenna_files(drawn("patches").model)[0], tmp_path)
    for solver in ("hfss", "openems"):
        rfa.export(spec_of("patches"), solver, tmp_path, cell=True, size_mm=[7.0], theta_deg=[0.0], jobs=1)
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select", "F,B,W", tmp_path]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
    assert len(list(tmp_path.glob("*.py"))) == 4
