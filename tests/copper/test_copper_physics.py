"""Real copper against closed forms, boundary elements and finite elements, and its solvers against each other."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import thick_strip
from copper_cells import GHZ, PATCH, RING, design_of, loss_db, points_at, reflection, slab
from scipy.constants import mu_0, speed_of_light
from small_boards import centred_board, plane_waves

from rfa.analysis.whole_board.model import prepare
from rfa.analysis.whole_board.power import power_balance
from rfa.analysis.whole_board.solution import solve as solve_board
from rfa.base.arrays import wavenumber
from rfa.cell.design import Domain
from rfa.cell.full import solve_points
from rfa.cell.solve import fit_response, solve
from rfa.cell.stack import plane_wave, potentials, surface_impedance

OMEGA = 2e9 * np.pi * GHZ
FREE_OHM = mu_0 * speed_of_light
COPPER_OHM = np.sqrt(OMEGA * mu_0 / 2 / 5.8e7)  # 26 milliohms
SKIN_UM = 1e6 / (5.8e7 * COPPER_OHM)
SMOOTH = {"roughness_um": 0.0}
REAL = {"copper": "real"}


def ground_ohm(element, stack, **fabrication):
    """Return the resistance that absorbs as much as the bare ground does: 4 R / eta of the power."""
    stack = design_of(PATCH | element, stack, **fabrication).stack
    bare = plane_wave(stack, wavenumber(np.array([GHZ])), np.zeros(1), np.zeros(1)).bare[0, 0, 0]
    return (1 - abs(bare) ** 2) * FREE_OHM / 4


def test_a_smooth_ground_absorbs_as_its_skin_does():
    assert ground_ohm(SMOOTH, [slab(1e-4)], finish="ENIG") == pytest.approx(COPPER_OHM, rel=1e-3)  # bonded: no nickel


@pytest.mark.parametrize(
    ("element", "layer", "roughness_um"),
    [({"roughness_um": 0.5}, {}, 0.5), ({}, {"material": "RO4003C"}, 2.8), ({}, {"material": "RO3003"}, 2.0)],
)
def test_a_rough_ground_absorbs_as_hammerstad_and_jensen_say(element, layer, roughness_um):
    factor = 1 + 2 / np.pi * np.arctan(1.4 * (roughness_um / SKIN_UM) ** 2)
    stack = [slab(1e-4) | layer | {"loss_tangent": 0.0}]
    assert ground_ohm(element, stack) == pytest.approx(factor * COPPER_OHM, rel=1e-3)


def test_a_plated_ground_absorbs_as_a_chain_of_its_metals_does():
    chain = np.eye(2)
    for conductivity, thickness_m in ((4.1e7, 0.075e-6), (1.4e6, 4.5e-6), (5.8e7, 18e-6)):
        decay = np.sqrt(1j * OMEGA * mu_0 * conductivity)
        cosh, sinh, ohm = np.cosh(decay * thickness_m), np.sinh(decay * thickness_m), decay / conductivity
        chain = chain @ [[cosh, ohm * sinh], [sinh / ohm, cosh]]
    voltage, current = chain @ [FREE_OHM, 1]
    assert (voltage / current).real > 4 * COPPER_OHM
    assert ground_ohm(SMOOTH, [slab(2.0, 1.0)], finish="ENIG") == pytest.approx((voltage / current).real, rel=1e-3)


def test_a_film_much_thinner_than_its_skin_has_its_dc_resistance():
    ink = {"conductivity_s_per_m": 1e6}  # its skin is 5 um deep
    assert ground_ohm(ink, [slab(1e-4)], copper_thickness_mm=0.001) == pytest.approx(1.0, rel=0.01)


def strip_stack(width_mm, height_mm, copper_mm):
    """The metal is so good that its skin is thin even in a static field."""
    element = {"family": "dipole", "width_mm": width_mm} | SMOOTH
    stack = design_of(element, [slab(height_mm)], copper_thickness_mm=copper_mm).stack
    return replace(stack, conductivity_s_per_m=1e15)


def test_a_lone_strip_has_the_resistance_and_the_width_of_the_closed_forms():
    width_mm, copper_mm = 0.5, 0.005
    stack = strip_stack(width_mm, 30.0, copper_mm)
    series, _ = thick_strip.in_kernel(stack, width_mm)
    skin = surface_impedance(stack, np.asarray(thick_strip.SLOW_K0)).real
    logarithm = np.log(4 * np.pi * width_mm / copper_mm)
    lewin = (np.pi + logarithm) / (np.pi**2 * width_mm) + 1 / (2 * np.pi * 30.0)  # and the ground's share
    assert series.real / skin == pytest.approx(lewin, rel=0.05)

    thick, _ = thick_strip.in_kernel(replace(stack, conductivity_s_per_m=None), width_mm)
    thin, _ = thick_strip.in_kernel(replace(stack, conductivity_s_per_m=None, foil=None), width_mm)
    widening_mm = width_mm * np.expm1(2 * np.pi * (thin - thick).imag / thick_strip.SLOW_K0)
    assert widening_mm == pytest.approx(copper_mm / np.pi * (1 + logarithm), rel=0.05)  # Wheeler's


@pytest.mark.parametrize(
    "strip_mm", [(0.2, 1.5, 0.018), (0.2, 1.5, 0.07), (0.9, 3.2, 0.018), (2.0, 0.5, 0.035), (7.5, 1.5, 0.035)]
)
def test_a_microstrip_agrees_with_boundary_elements_on_the_solid(strip_mm):
    """The thickness is modelled to first order, and for the whole plane: to an eighth of its effect."""
    width_mm, height_mm, _ = strip_mm
    stack = strip_stack(*strip_mm)
    lossy, _ = thick_strip.in_kernel(stack, width_mm)
    skin = surface_impedance(stack, np.asarray(thick_strip.SLOW_K0)).real
    assert lossy.real / skin == pytest.approx(thick_strip.resistance(*strip_mm), rel=0.05)

    thick = thick_strip.in_kernel(replace(stack, conductivity_s_per_m=None), width_mm)
    thin = thick_strip.in_kernel(replace(stack, conductivity_s_per_m=None, foil=None), width_mm)
    changes = (thick[0] - thin[0]).imag / thick_strip.SLOW_K0, thick[1] - thin[1]
    expected = [
        thick_strip.elastance(*strip_mm, permittivity) - thick_strip.elastance(width_mm, height_mm, 0, permittivity)
        for permittivity in (1.0, 3.55)
    ]
    assert changes == pytest.approx(expected, rel=0.125)


def finite_elements(surface, width_mm=0.0, copper_mm=0.035):
    """Return rfa's cell and size, and EMerge's rows for it from the coarsest mesh to the finest."""
    with (Path(__file__).parents[1] / "reference/copper.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row.pop("surface") == surface]
    rows = [{key: float(value) for key, value in row.items()} for row in rows]
    rows = [row for row in rows if (row["width_mm"], row["copper_mm"]) == (width_mm, copper_mm)]
    finish = "ENIG" if surface == "enig" else "none"
    element = (RING if width_mm else PATCH) | SMOOTH
    design = design_of(element, [slab(rows[0]["height_mm"])], copper_thickness_mm=copper_mm, finish=finish)
    if surface == "rough":  # EMerge's outer face is smooth, and a spec's is not quite
        foil = design.stack.foil
        rough = replace(foil.ground, roughness_um=2.8)
        foil = replace(foil, ground=rough, levels=(replace(foil.levels[0], bonded=rough),))
        design = replace(design, stack=replace(design.stack, foil=foil))
    return design, rows[0]["size_mm"], rows


def extrapolated(rows, key):
    """To elements of no size, from two meshes of which the second is twice as fine."""
    coarse, fine = rows
    return 2 * fine[key] - coarse[key]


@pytest.mark.parametrize("copper_mm", [0.035, 0.105])
def test_a_resonant_patch_loses_what_finite_elements_say(copper_mm):
    """The extrapolation itself moves their loss by up to a tenth."""
    design, size_mm, rows = finite_elements("smooth", copper_mm=copper_mm)
    assert loss_db(reflection(design, size_mm)) == pytest.approx(-extrapolated(rows, "db"), rel=0.1)


def test_under_nickel_it_loses_no_less_than_finite_elements_say():
    """As benchmarks/accuracy.md states, rfa is 14 % higher: more of its loss is on the outer face."""
    design, size_mm, rows = finite_elements("enig")
    assert 1 < loss_db(reflection(design, size_mm)) / -extrapolated(rows, "db") < 1.15


def test_roughness_raises_that_loss_as_finite_elements_say():
    (rough, size_mm, rough_rows), (smooth, _, smooth_rows) = finite_elements("rough"), finite_elements("smooth")
    raised = loss_db(reflection(rough, size_mm)) / loss_db(reflection(smooth, size_mm))
    assert raised == pytest.approx(rough_rows[0]["db"] / smooth_rows[0]["db"], rel=0.03)


def test_thickness_turns_a_patchs_phase_as_finite_elements_say():
    cases = [finite_elements("smooth", copper_mm=copper_mm) for copper_mm in (0.035, 0.105)]
    solved_deg = [np.angle(reflection(design, size_mm), deg=True) for design, size_mm, _ in cases]
    expected_deg = [extrapolated(rows, "phase_deg") for _, _, rows in cases]
    assert np.diff(solved_deg) == pytest.approx(np.diff(expected_deg), rel=0.125)
    assert solved_deg == pytest.approx(expected_deg, abs=2.0)


def test_a_narrow_ring_moves_the_other_way_and_much_further():
    design, size_mm, rows = finite_elements("smooth", width_mm=0.3)
    sheet = replace(design, stack=replace(design.stack, foil=None))
    thick, thin = reflection(design, size_mm), reflection(sheet, size_mm)
    expected_deg = extrapolated(rows, "phase_deg") - np.angle(thin, deg=True)
    assert expected_deg > 45
    assert np.angle(thick / thin, deg=True) == pytest.approx(expected_deg, rel=0.125)
    assert loss_db(thick) == pytest.approx(-rows[-1]["db"], rel=0.15)  # the two meshes are 12 % apart


@pytest.mark.parametrize("element", [PATCH, RING])
def test_loss_and_thickness_have_converged_with_the_basis(element):
    design = design_of(element | REAL, [slab(0.813 if element is PATCH else 1.524)], finish="ENIG")
    points = points_at(7.35 if element is PATCH else 5.25)
    usual, finer = (solve_points(design, points, extra)[0, 0, 0] for extra in (0, 5))
    assert loss_db(usual) == pytest.approx(loss_db(finer), rel=0.02)
    assert abs(usual - finer) < 0.01


@pytest.mark.parametrize(
    ("element", "stack", "size_mm"),
    [
        (PATCH, [slab(0.813)], 7.35),
        (RING | {"outline": "circle", "width_mm": 0.6}, [slab(1.524)], 6.8),
        ({"family": "stacked-patch", "ratios": [1.0, 0.9]}, [slab(1.5), slab(0.8)], 7.0),
    ],
)
def test_every_cell_solver_gives_the_same_loss(element, stack, size_mm):
    design, points = design_of(element | REAL, stack, finish="ENIG"), points_at(size_mm, 0.4, 0.0)
    expected = solve(design, points)[0, 0, 0]
    reduced = fit_response(design, Domain(((size_mm - 0.2, size_mm + 0.2),), (GHZ,), 0.5))
    others = [
        reduced.reflection(design, points),
        solve(design, replace(points, rotation_rad=np.array([1e-3]))),
        solve(replace(design, solver="cg-fft"), points),
    ]
    assert loss_db(expected) > 0.05
    for other in others:
        assert loss_db(other[0, 0, 0]) == pytest.approx(loss_db(expected), rel=0.03)
        assert abs(other[0, 0, 0] - expected) < 0.03


def test_a_uniform_board_absorbs_what_its_cell_does():
    design = design_of(PATCH | REAL, [slab(1.524)], finish="ENIG")
    board = centred_board(design, (13, 13))
    size_mm = np.full((len(board), 1), 7.1)
    waves = plane_waves(board, np.zeros(2), tapered=True)
    power = power_balance(solve_board(prepare(board, GHZ, size_mm), size_mm, waves))
    lost = 1 - abs(reflection(design, 7.1)) ** 2
    assert power.absorbed[0] / power.caught[0] == pytest.approx(lost, rel=0.1)


@pytest.mark.parametrize(
    "stack", [[slab(0.2), slab(3.0, 10.2), slab(0.1)], [slab(2.0, 1.0), slab(0.5), slab(1.0, 1.0)]]
)
@pytest.mark.parametrize("copper_mm", [0.002, 0.018, 0.15])
def test_no_mode_gains_power_or_changes_its_kind(stack, copper_mm):
    element = {"family": "stacked-patch", "ratios": [1.0, 0.9], "layers": [1, 2]} | REAL
    design = design_of(element, stack, finish="ENIG", copper_thickness_mm=copper_mm)
    k = np.geomspace(1e-3, 1e4, 300)
    te, charge = potentials(design.stack, np.asarray(wavenumber(GHZ)), k**2)
    tm = te + charge * k[:, None, None] ** 2
    assert np.linalg.eigvalsh(np.array([te, tm]).real).min() > -1e-12
    assert np.linalg.eigvalsh(np.array([te, -tm]).imag[:, k > 1]).min() > 0


def test_the_kernel_is_analytic_off_the_real_axis():
    stack, k0 = design_of(PATCH | REAL, [slab(1.524)], solder_mask=True).stack, np.asarray(wavenumber(GHZ))
    steps = np.array([1e-5, 1e-5j])
    for centre in (0.02 + 0.01j, 0.3 + 0.05j, 30 + 1j):
        ahead, behind = (np.array(potentials(stack, k0, centre + sign * steps))[..., 0, 0] for sign in (1, -1))
        slopes = (ahead - behind) / steps
        np.testing.assert_allclose(slopes[:, 0], slopes[:, 1], rtol=1e-5)


def test_nickel_matters_where_the_outer_face_carries_current():
    def raised(element, height_mm, size_mm):
        designs = [design_of(element | SMOOTH, [slab(height_mm)], finish=finish) for finish in ("ENIG", "none")]
        plated, bare = (loss_db(reflection(design, size_mm)) for design in designs)
        return plated / bare

    # ENIG has 5.4 times the resistance. A low patch carries its current underneath, and a ring on every face.
    assert raised(PATCH, 0.2, 7.8) < 1.3
    assert 3 < raised(RING, 1.524, 5.25) < 5.4


@pytest.mark.parametrize("element", [PATCH, PATCH | REAL])
def test_a_solder_mask_is_the_same_layer_stated_in_the_stack(element):
    layer = {"thickness_mm": 0.03, "permittivity": 3.9, "loss_tangent": 0.02}
    masked = reflection(design_of(element, [slab(1.524)], solder_mask=layer, finish="ENIG"), 7.0, 0.4, 0.5)
    stated = reflection(design_of(element | {"layers": [1]}, [slab(1.524), layer], finish="ENIG"), 7.0, 0.4, 0.5)
    bare = reflection(design_of(element, [slab(1.524)]), 7.0, 0.4, 0.5)
    assert masked == pytest.approx(stated, abs=1e-9)
    assert np.angle(masked / bare, deg=True) < -5
