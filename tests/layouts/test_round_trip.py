"""A board of every family comes back from rfa's own Gerber and DXF files as the layout that was drawn."""

from dataclasses import dataclass

import numpy as np
import pytest
from layouts.drawn_boards import own_files, read, said, spec_of

import rfa
from rfa.elements.allowed import AllowedCells, Limits
from rfa.resolve import cell_design as designs
from rfa.resolve.cell_design import cell_design
from rfa.spec.blank_board import shaped_sites

HOOK = [[-4, -4], [4, -4], [4, 1], [2.5, 1], [2.5, -2], [-2, -2], [-2, 4], [-4, 4]]
CUSTOM = {"family": "custom", "polygons": [{"points_mm": HOOK}, {"points_mm": [[0, 2], [3, 2.5], [1, 4]]}]}
ARM = {"name": "arm_mm", "drawn_mm": 5.0, "moves": [{"corners_mm": [[4, 1], [2.5, 1]], "by": [0.0, 1.0]}]}
RINGS = {"count": 2, "width_mm": 0.6, "gap_mm": 0.5}
TURNED = {"control": "rotation"}

# The element, its sizes in mm, and for a turned one the angle after which its copper repeats.
FAMILIES = {
    "patch": ({"family": "patch"}, (1, 11)),
    "round patch": ({"family": "patch", "outline": "circle"}, (1, 11)),
    "dipole": ({"family": "dipole", "width_mm": 1.0}, (1, 11)),
    "cross": ({"family": "cross", "width_mm": 2.0}, (1, 11)),
    "rectangle": ({"family": "rectangle"}, (1, 11)),
    "ellipse": ({"family": "rectangle", "outline": "ellipse"}, (1, 11)),
    "stack": ({"family": "stacked-patch", "ratios": [1.0, 0.7, 0.5], "free": {"ratios2": [0.3, 1.0]}}, (3, 11)),
    "rings": ({"family": "rings", "outline": "circle", **RINGS}, (1, 11)),
    "evolving rings": ({"family": "rings", "sweep": "evolving", "outer_mm": 9.0, **RINGS}, (1, 28)),
    "ring-patch": ({"family": "ring-patch", "free": {"width_mm": [0.3, 1.2], "gap_mm": [0.3, 1.0]}}, (6, 11)),
    "split rings": ({"family": "split-ring", "count": 2, "splits": 2}, (7, 11)),
    "dipoles": ({"family": "dipoles", "ratios": [0.6, 1.0, 0.8], "free": {"ratios1": [0.4, 1.0]}}, (4, 11)),
    "stub patch": ({"family": "stub-patch", "width_mm": 0.5, "gap_mm": 0.5}, (0.5, 14)),
    "cross loop": ({"family": "cross-loop"}, (2, 11)),
    "phoenix": ({"family": "phoenix"}, (3, 11)),
    "custom": (CUSTOM, (3, 11)),
    "stretched": (CUSTOM | {"named_dimensions": [ARM], "free": {"arm_mm": [3.0, 5.0]}}, (7.5, 11)),
    "turned split ring": ({"family": "split-ring", "splits": 2} | TURNED, (6, 11), 180),
    "turned dipoles": ({"family": "dipoles", "ratios": [0.6, 1.0, 0.8]} | TURNED, (4, 9), 360),
    "turned custom": (CUSTOM | TURNED, (3, 8), 360),
}


def some_cells(spec, sizes_mm):
    design = cell_design(spec, {})
    count = len(shaped_sites(spec.aperture))
    values = AllowedCells(design.family, Limits(sizes_mm, 0.15, 0.4, design.lattice)).sample(count)
    assert len(values) == count
    return values + np.random.default_rng(0).uniform(0, 1e-3, values.shape)


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_comes_back_from_its_compensated_gerber(name):
    element, sizes_mm, *repeat_deg = FAMILIES[name]
    spec = spec_of(element, layers=3 if name == "stack" else 1, fabrication={"etch_compensation_mm": 0.02})
    values = some_cells(spec, sizes_mm)
    rotation_deg = np.random.default_rng(1).uniform(-180, 180, len(values)) if repeat_deg else None
    given = read(own_files(spec, values, rotation_deg), spec)

    assert list(said(given)) == ["RFA723"]
    assert given.layout.sites.grid.offset_mm is None
    np.testing.assert_allclose(given.layout.size_mm, values, rtol=0, atol=0.002)
    if repeat_deg:
        turns = (given.layout.values[:, -1] - rotation_deg) / repeat_deg[0]
        assert np.radians(np.abs(turns - np.rint(turns)).max() * repeat_deg[0]) * 5.5 < 0.002


@pytest.mark.parametrize("kept", [".dxf", ".zip", "_Cu.gbr"])
def test_the_tiles_of_a_stack_come_back_from_each_kind_of_file(kept):
    element = {"family": "ring-patch", "outline": "circle", "width_mm": 0.6, "gap_mm": 0.5}
    if kept != ".dxf":
        element = {"family": "stacked-patch", "ratios": [1.0, 0.7]}
    spec = spec_of(element, layers=2, fabrication={"etch_compensation_mm": 0.03, "panel_mm": 60.0})
    values = some_cells(spec, (4, 11))
    files = {name: data for name, data in own_files(spec, values).items() if name.endswith(kept)}
    assert len(files) >= 4
    np.testing.assert_allclose(read(files, spec).layout.values, values, rtol=0, atol=0.002)


def test_cells_that_reach_between_the_rows_of_a_round_triangular_board():
    element = {"family": "rectangle"}
    spec = spec_of(element, cells=[6, 7], period_mm=[8.0, 6.0], lattice="triangular", shape="ellipse")
    length_mm = np.linspace(5, 11, len(shaped_sites(spec.aperture)))
    values = np.column_stack([length_mm / 4, length_mm])
    layout = read(own_files(spec, values), spec).layout
    np.testing.assert_allclose(layout.values, values, rtol=0, atol=0.002)
    np.testing.assert_array_equal(layout.sites.xy_mm, shaped_sites(spec.aperture).xy_mm)


def test_a_slightly_turned_rectangle_keeps_its_x_and_y_sides():
    spec = spec_of({"family": "rectangle"} | TURNED)
    values, rotation_deg = some_cells(spec, (3, 8)), np.linspace(-12, 12, 20)
    layout = read(own_files(spec, values, rotation_deg), spec).layout
    np.testing.assert_allclose(layout.values, np.column_stack([values, rotation_deg]), rtol=0, atol=0.002)


@dataclass(frozen=True)
class Keyhole(rfa.Family):
    """It says nothing of itself but its shape, which is off centre and does not grow evenly."""

    def shape(self, size_mm):
        slot = rfa.Polygon(((0.5, -0.3), (0.5 + size_mm[0] ** 2 / 50, -0.3), (0.5, 0.6)))
        return (rfa.Trace(rfa.Circle(4 + 0.6 * size_mm[0]), (slot,)),)


def test_a_plug_in_needs_only_its_shape(monkeypatch):
    monkeypatch.setattr(designs, "_family", lambda *_: Keyhole())
    values = np.linspace(3, 11, 20)[:, None]
    np.testing.assert_allclose(read(own_files(spec_of(), values)).layout.values, values, rtol=0, atol=0.002)


def test_the_commands_take_the_artwork_and_give_the_design_s_figures(tiny_spec, run_rfa, tmp_path):
    spec = tiny_spec(patches=True)
    made = rfa.design(spec, jobs=1)
    made.write(tmp_path / "made")
    gain_dbi = made.summary["frequencies"][0]["gain_dbi"]
    again = rfa.analyse(spec, tmp_path / "made/fab/tiny-fab.zip", jobs=1)
    assert again.summary["frequencies"][0]["gain_dbi"] == pytest.approx(gain_dbi, abs=1e-3)

    turned = ("--layout", "made/fab", "--set", "layout.rotation_deg=180", "-j", 1)
    outcome = run_rfa("analyse", spec, *turned, "-o", "turned")
    assert "note RFA723 read 48 cells from 'tiny-F_Cu.gbr', turned by 180°" in outcome.err
    sizes_mm = np.genfromtxt(tmp_path / "turned/cells.csv", delimiter=",", names=True)["size_mm"]
    np.testing.assert_allclose(sizes_mm[::-1], made.layout.size_mm, rtol=0, atol=0.002)

    before = (tmp_path / "made/fab/tiny-F_Cu.gbr").read_bytes()
    outcome = run_rfa("analyse", spec, *turned, "-o", "made")
    assert outcome.status == 2 and "is the layout, and this run would replace it" in outcome.err
    assert (tmp_path / "made/fab/tiny-F_Cu.gbr").read_bytes() == before
