"""STEP files, read back by OpenCASCADE through gmsh."""

import math
from collections import defaultdict
from contextlib import contextmanager

import numpy as np
import pytest
from export.models import AWKWARD, CHANGES, drawn, spec_of

import rfa
from rfa.formats.solvers.step.write import antenna_files

try:
    import gmsh
except OSError:
    pytest.skip("gmsh needs the system's OpenGL and X libraries", allow_module_level=True)

FOIL_MM = 0.018


@contextmanager
def opened(data, folder):
    """Yield the tags of the solids, by the name of their part."""
    (folder / "read.step").write_bytes(data)
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.model.occ.importShapes(str(folder / "read.step"), highestDimOnly=False)
        gmsh.model.occ.synchronize()
        assert all(len(gmsh.model.getAdjacencies(2, face)[0]) == 1 for _, face in gmsh.model.getEntities(2))
        assert all(len(gmsh.model.getAdjacencies(1, edge)[0]) == 2 for _, edge in gmsh.model.getEntities(1))
        parts = defaultdict(list)
        for _, tag in gmsh.model.getEntities(3):
            name = gmsh.model.getEntityName(3, tag)
            parts[
                next(part for part in name.split("/") if part.startswith(("copper", "diel", "sold", "ground", "feed")))
            ].append(tag)
        yield parts, name
    finally:
        gmsh.finalize()


def weighed(tags):
    """Return the volume, and the centre of mass."""
    volumes = np.array([gmsh.model.occ.getMass(3, tag) for tag in tags])
    assert (volumes > 0).all()
    return volumes.sum(), volumes @ [gmsh.model.occ.getCenterOfMass(3, tag) for tag in tags] / volumes.sum()


@pytest.mark.parametrize("kind", CHANGES)
def test_the_solids_are_closed_and_have_the_board_s_volumes_and_hand(kind, tmp_path):
    board = drawn(kind)
    stack, holes = board.design.stack, board.geometry.board.holes
    faces_mm = np.cumsum([0, *(layer.thickness_mm for layer in stack.layers)])
    faces_mm -= faces_mm[-1]
    with opened(antenna_files(board.model)["antenna.step"], tmp_path) as (parts, name):
        assert name.startswith(f"Shapes/{AWKWARD}/")
        for level, under in enumerate(stack.copper_on):
            wanted, tags = board.cells(level), parts[f"copper_L{len(stack.copper_on) - level}"]
            cells = tags[: len(wanted.geoms)]  # the marks come after them
            volume, centre = weighed(cells)
            hangs = kind == "stacked tiles" and stack.layers[under].permittivity == 1
            assert volume == pytest.approx(wanted.area * FOIL_MM, rel=2e-4)
            assert centre == pytest.approx(
                [*wanted.centroid.coords[0], faces_mm[under + 1] + FOIL_MM * (0.5 - hangs)], abs=1e-3
            )
            moments = sum(np.reshape(gmsh.model.occ.getMatrixOfInertia(3, tag), (3, 3)) for tag in cells)
            assert -moments[0, 1] == pytest.approx(
                FOIL_MM * sum(map(_product_of_area, wanted.geoms)), rel=2e-3, abs=1e-6
            )

        (width, height), table = board.geometry.board.size_mm, board.spec.fabrication
        radius = width / 2 if table.outline == "round" else table.corner_radius_mm
        drilled = np.array([math.pi * hole.diameter_mm**2 / 4 for hole in holes])
        area = width * height - (4 - math.pi) * radius**2 - drilled.sum()
        balance = -drilled @ np.reshape([(hole.x_mm, hole.y_mm) for hole in holes], (-1, 2)) / area
        for number, layer in enumerate(stack.laminates, start=1):
            if layer.permittivity == 1:
                assert f"dielectric_{number}" not in parts
                continue
            volume, centre = weighed(parts[f"dielectric_{number}"])
            assert volume == pytest.approx(area * layer.thickness_mm, rel=1e-6)
            assert centre == pytest.approx([*balance, faces_mm[number - 1 : number + 1].mean()], abs=1e-5)
        assert len(parts["ground"]) == len(board.geometry.board.tiles)
        assert weighed(parts["ground"])[1][2] == pytest.approx(faces_mm[0] - FOIL_MM / 2)
        assert ("solder_mask" in parts, "feed" in parts) == (kind == "split rings", kind != "rings")


def _product_of_area(polygon):
    """Return the integral of x y about the centroid, whose sign a mirror changes."""
    total = 0
    for sign, ring in ((1, polygon.exterior), *((-1, hole) for hole in polygon.interiors)):
        x, y = (np.array(ring.coords) - polygon.centroid.coords[0]).T
        cross = x[:-1] * y[1:] - x[1:] * y[:-1]
        terms = x[:-1] * y[1:] + 2 * x[:-1] * y[:-1] + 2 * x[1:] * y[1:] + x[1:] * y[:-1]
        total += sign * np.sign(cross.sum()) * (cross @ terms) / 24
    return total


def test_a_horn_opens_at_its_position_toward_its_aim_with_its_e_plane_along_the_polarization(tmp_path):
    position = np.array([-20.0, 8.0, 150.0])
    boresight = -position / np.linalg.norm(position)
    own_x = np.array([1.0, 0, 0]) - boresight[0] * boresight
    own_x /= np.linalg.norm(own_x)
    with opened(antenna_files(drawn("stacked tiles").model)["antenna.step"], tmp_path) as (parts, _):
        points = gmsh.model.getBoundary([(3, parts["feed"][0])], combined=False, recursive=True)
        corners = np.array([gmsh.model.getValue(0, tag, []) for _, tag in points]) - position
    own = corners @ np.column_stack([own_x, np.cross(boresight, own_x), boresight])
    assert own[:, 2].max() == pytest.approx(0, abs=1e-6)
    assert np.abs(own[own[:, 2] > -1e-6, :2]).min(axis=0) == pytest.approx([30.0, 22.5])  # 45 mm in the E plane, y


def test_a_conical_horn_has_the_volume_of_its_wall(tmp_path):
    horn, wall = drawn("split rings").model.sources[0].model, 29.9792458 / 30
    mouth, throat = horn.mouth_mm[0], horn.throat_mm[0]
    with opened(antenna_files(drawn("split rings").model)["antenna.step"], tmp_path) as (parts, _):
        volume, _ = weighed(parts["feed"])
    assert volume == pytest.approx(
        math.pi * wall * (horn.length_mm * ((mouth + throat) / 2 + wall) + throat * (throat + wall))
    )


def test_a_triangular_cell_holds_one_element_s_copper(tmp_path):
    spec = spec_of("patches", aperture={"cells": [3, 2], "period_mm": 14.0, "lattice": "triangular"})
    (path,) = rfa.export(spec, "step", tmp_path, cell=True, size_mm=[10.0], jobs=1).files
    assert path.name == "size_10mm.step"
    with opened(path.read_bytes(), tmp_path) as (parts, _):
        assert len(parts["copper_L1"]) == 3
        assert weighed(parts["copper_L1"])[0] == pytest.approx(100 * FOIL_MM, rel=1e-6)
        assert weighed(parts["dielectric_1"])[0] == pytest.approx(14 * 14 * math.sqrt(3) / 2 * 1.5, rel=1e-6)
