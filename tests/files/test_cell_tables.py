"""A table from another solver must give back the cell that it was written from."""

from pathlib import Path

import numpy as np
import pytest
from files import table_writers as write
from files.pattern_writers import decibels, rows
from files.table_writers import BAND, SIZES, degrees, resonator

from rfa.base.diagnostics import RfaError
from rfa.cell.design import CellDesign, CellPoints, Layer, Stack
from rfa.cell.imported.setup import table_response
from rfa.cell.imported.use import TableUse
from rfa.elements.patches import Dipole, Patch, Rectangle
from rfa.formats.cell_tables.options import TableOptions
from rfa.formats.cell_tables.read import read_cell_table
from rfa.formats.results.cell_csv import write_cell_csv

STACK = Stack((Layer(1.524, 3.38),), (0,))
PATCH = Patch()
BETWEEN = np.linspace(2, 11, 47)


class Imported:
    def __init__(self, files, family=PATCH, polarization="x", band=(10.0,), theta_deg=0.0, use=None, **options):
        files = files if isinstance(files, dict) else {"table.csv": files}
        self.design = CellDesign((12.0, 12.0), STACK, family)
        options = TableOptions(10.0, 12.0, family.size_count, **options)
        table, findings = read_cell_table({name: text.encode() for name, text in files.items()}, options)
        use = TableUse(self.design, polarization, band, 10.0, np.radians(theta_deg), **use or {})
        self.response = table_response(table, use)
        self.findings = (*findings, *self.response.diagnostics)
        self.said = "\n".join(f"{finding.severity} {finding.message}" for finding in self.findings)

    def at(self, size_mm, ghz=10.0, theta_deg=0.0, phi_deg=0.0):
        sizes = np.reshape(size_mm, (len(size_mm), -1))
        points = CellPoints.broadcast(sizes, ghz, np.radians(theta_deg), np.radians(phi_deg))
        return self.response.reflection(self.design, points)


def refusal(*given, **keys):
    with pytest.raises(RfaError) as caught:
        Imported(*given, **keys)
    return caught.value.diagnostics[0]


def assert_close(found, expected, within=0.005):
    np.testing.assert_allclose(found, expected, rtol=0, atol=within)


SWEEPS = {
    "HFSS long": write.hfss_long,
    "HFSS linear, cumulative": lambda: write.hfss_long(("cang_deg", "mag")),
    "HFSS real and imaginary": lambda: write.hfss_long(("re", "im"), "S(Port1,Port1)"),
    "HFSS radians, both scales": lambda: write.hfss_long(("dB", "mag", "ang_rad"), "S(1,1)"),
    "HFSS unquoted": lambda: write.hfss_long().replace('"', ""),
    "HFSS wide": write.hfss_wide,
    "HFSS wide by frequency": lambda: write.hfss_wide(sweeps_size=True),
    "CST": lambda: {"cst/a.txt": write.cst("Magnitude"), "cst/b.txt": write.cst("Phase")},
    "CST through a spreadsheet": lambda: {
        f"cst/{part}.txt": write.cst(part).replace('#"Frequency / GHz"\t', '"#""Frequency / GHz""",').replace("\t", ",")
        for part in ("Magnitude", "Phase")
    },
    "CST aligned": lambda: {"cst/a.txt": write.cst_aligned("abs,dB"), "cst/b.txt": write.cst_aligned("arg,degrees")},
    "Touchstone HFSS": lambda: {**write.touchstone_folder(), "sweep/notes.txt": "Run on Monday"},
    "Touchstone CST": lambda: write.touchstone_folder("! Parameters = {{h=1.5; L={size}}}\n", form="RI"),
    "Touchstone by name": lambda: write.touchstone_folder("", "v2_patch_{size}mm.S1P", form="DB"),
}


@pytest.mark.parametrize("name", SWEEPS)
def test_every_format_gives_the_cell_between_its_sizes_and_frequencies(name):
    table = Imported(SWEEPS[name](), band=(9.6, 10.0), theta_deg=30.0)
    for ghz in (9.6, 10.0):
        assert_close(table.at(BETWEEN, ghz), resonator(BETWEEN, ghz)[:, None, None] * np.eye(2))
    assert table.response.main.range_mm == (2, 11)
    assert "only normal incidence" in table.said
    assert "only one frequency" not in table.said


@pytest.mark.parametrize(
    "header",
    [
        "",
        "size,phase\n",
        "Patch length (mm),Reflection phase (°)\n",
        "Sweep of 3 May\n\nL_mm,Phase_deg\n",
        "a / mm,S11 [deg]\n",
        "L,ReflectionPhase\n",
        "w [mm],Angle [deg]\n",
        "size,phase\nmm,deg\n",
        "% L [mm], arg(S11)\n",
        "diameter_mm,phase at 10 GHz\n",
    ],
)
def test_a_plain_table_is_found_under_the_names_that_people_use(header):
    table = Imported(write.plain(header=header), band=(9.0, 10.0))
    assert_close(table.at(BETWEEN)[:, 0, 0], np.exp(1j * np.angle(resonator(BETWEEN))))
    assert "lossless" in table.said
    assert "only one frequency" in table.said


def test_sizes_and_phases_without_units_are_not_guessed_silently():
    assert "read as radians" in Imported(write.plain(phase_deg=np.angle(resonator(SIZES)), header="size,phase\n")).said
    in_metres = write.plain(SIZES / 1000, degrees(resonator(SIZES)), "size,phase\n")
    assert "size_unit" in refusal(in_metres).hint
    assert Imported(in_metres, size_unit="m").response.main.range_mm == (2, 11)


def test_numbers_that_only_count_the_files_are_not_sizes():
    assert "may only count" in refusal(write.touchstone_folder("")).message


def test_a_table_with_only_a_magnitude_is_refused_for_having_no_phase():
    finding = refusal(write.hfss_long(("dB",), "S(1,1)"))
    assert (finding.code, finding.line) == ("RFA640", 1)
    assert "no phase" in finding.message


def floquet_report(size_mm, theta_deg, phi_deg, entries):
    names = [f'"{part}({write.FLOQUET.format(*modes)}) []"' for modes in entries for part in ("re", "im")]
    values = [part for value in entries.values() for part in (value.real, value.imag)]
    header = ",".join(["L [mm]", "scan_theta [deg]", "scan_phi [deg]", *names])
    return header + "\n" + rows(size_mm, theta_deg, phi_deg, *values, separator=",")


def test_co_and_cross_polar_columns_are_resolved_by_name():
    te, tm, cross = resonator(SIZES, resonant_mm=9), resonator(SIZES), 0.01j * resonator(SIZES)
    text = floquet_report(SIZES, 0, 0, {(2, 1): cross, (1, 2): 2 * cross, (2, 2): tm, (1, 1): te})
    assert_close(Imported(text).at(SIZES), np.moveaxis([[tm, cross], [2 * cross, te]], -1, 0), 1e-6)
    assert_close(Imported(text, modes="x-y").at(SIZES)[:, 0, 0], te, 1e-6)


def test_plain_co_and_cross_polar_columns_are_resolved_by_name():
    value = resonator(SIZES)
    text = "size_mm,cross_pol_db,cross_pol_phase_deg,co_pol_db,co_pol_phase_deg\n"
    text += rows(SIZES, -60, 33, decibels(value), degrees(value), separator=",")
    assert_close(Imported(text).at(SIZES)[:, 0, 0], value, 1e-6)


def reference_patch():
    table = np.loadtxt(Path(__file__).parents[1] / "reference/patch.csv", delimiter=",", skiprows=1)
    return table[:, :4].T, (10 ** (table[:, 4::2] / 20) * np.exp(1j * np.radians(table[:, 5::2]))).reshape(-1, 2, 2)


def test_floquet_modes_become_the_independent_solvers_x_and_y():
    (size_mm, _, theta_deg, phi_deg), expected = reference_patch()
    # A unit wave's tangential field is cos(theta) along the plane for TM, and 1 across it for TE.
    theta, phi = np.radians([theta_deg, phi_deg])
    waves = np.moveaxis(
        [[-np.sin(phi), np.cos(theta) * np.cos(phi)], [np.cos(phi), np.cos(theta) * np.sin(phi)]], -1, 0
    )
    modal = np.linalg.inv(waves) @ expected @ waves
    assert_close(modal[:, 0, 1], modal[:, 1, 0], 1e-3)  # reciprocity shows that these are power-normalised
    text = floquet_report(size_mm, theta_deg, phi_deg, {(i + 1, j + 1): modal[:, i, j] for i in (0, 1) for j in (0, 1)})
    assert_close(Imported(text).at(size_mm, 10.0, theta_deg, phi_deg), expected, 1e-4)


def test_what_rfa_cell_writes_is_read_back_and_serves_the_mirrored_angles():
    (size_mm, ghz, theta_deg, phi_deg), expected = reference_patch()
    points = CellPoints(size_mm[:, None], ghz, np.radians(theta_deg), np.radians(phi_deg))
    table = Imported(write_cell_csv(points, expected).decode())
    assert_close(table.at(size_mm, 10.0, theta_deg, phi_deg), expected, 1e-4)
    assert_close(table.at(size_mm, 10.0, theta_deg, 180 - phi_deg), expected * [[1, -1], [-1, 1]], 1e-4)
    assert_close(table.at(size_mm, 10.0, theta_deg, 90 - phi_deg), expected[:, ::-1, ::-1], 1e-4)


def tilted(size_mm, theta_deg, slope):
    return resonator(size_mm, resonant_mm=7 + slope * np.sin(np.radians(theta_deg)) ** 2)


def test_one_plane_of_te_and_tm_serves_every_plane_and_is_held_beyond_its_last_theta():
    size_mm, theta_deg = write.grid(SIZES, [0, 10, 20, 30])
    text = floquet_report(
        size_mm, theta_deg, 0, {(1, 1): tilted(size_mm, theta_deg, 1), (2, 2): tilted(size_mm, theta_deg, -1)}
    )
    table = Imported(text, theta_deg=40)
    assert_close(table.at(BETWEEN, 10.0, 22, 90)[:, 0, 0], tilted(BETWEEN, 22, 1))
    assert_close(table.at(BETWEEN, 10.0, 22, 180)[:, 0, 0], tilted(BETWEEN, 22, -1))
    assert_close(table.at(BETWEEN, 10.0, 40, 0)[:, 1, 1], tilted(BETWEEN, 30, 1))
    assert "warning the table has theta 0 to 30" in table.said


def test_a_lone_xx_over_both_planes_gives_yy_by_symmetry():
    size_mm, theta_deg, phi_deg = write.grid(SIZES, [0, 30], [0, 90])
    phase_deg = degrees(tilted(size_mm, theta_deg, np.where(phi_deg, 1, -1)))
    text = "size_mm,scan_ang_theta,phi_deg,xx_deg\n" + rows(size_mm, theta_deg, phi_deg, phase_deg, separator=",")
    table = Imported(text, polarization="y", theta_deg=30)
    assert_close(degrees(table.at(SIZES, 10.0, 30, 180)[:, 1, 1]), degrees(tilted(SIZES, 30, 1)), 1e-4)
    assert "warning" not in table.said


def test_the_reference_plane_moves_by_twice_the_path_at_each_angle():
    size_mm, theta_deg = write.grid(SIZES, [0, 40])
    at_port = resonator(size_mm) * np.exp(-1j * np.radians(120.083) * np.cos(np.radians(theta_deg)))
    table = Imported(floquet_report(size_mm, theta_deg, 0, {(1, 1): at_port, (2, 2): at_port}), use={"height_mm": 5.0})
    assert_close(table.at(size_mm, 10.0, theta_deg)[:, 0, 0], resonator(size_mm), 1e-4)


@pytest.mark.parametrize("has_band", [False, True])
def test_the_opposite_time_convention_is_detected_before_the_plane_moves(has_band):
    def opposite(size_mm, ghz=10.0):
        return (resonator(size_mm, ghz) * np.exp(-1j * np.radians(12.0083 * ghz))).conj()

    text = write.hfss_long(cell=opposite) if has_band else write.plain(phase_deg=degrees(opposite(SIZES)))
    table = Imported(text, use={"height_mm": 5.0})
    assert_close(degrees(table.at(SIZES)[:, 0, 0]), degrees(resonator(SIZES)), 0.01)
    assert "warning the table's phase rises" in table.said


def test_a_phase_that_rises_with_size_but_falls_with_frequency_is_left_alone():
    table = Imported(write.hfss_long(cell=lambda size_mm, ghz: resonator(13 - size_mm, ghz)))
    assert_close(table.at(SIZES)[:, 0, 0], resonator(13 - SIZES), 1e-6)


def test_noise_that_steps_backwards_leaves_a_curve_that_falls_strictly():
    phase_deg = degrees(resonator(SIZES))
    phase_deg[30] = phase_deg[29] + 11.7
    table = Imported(write.plain(phase_deg=phase_deg))
    smooth_deg = degrees(table.at(np.linspace(2, 11, 2000))[:, 0, 0])
    assert np.diff(smooth_deg).max() < 0
    assert_close(degrees(table.at(SIZES)[:, 0, 0]), degrees(resonator(SIZES)), 7)
    assert "steps backwards by up to 11.7" in table.said


def test_a_phase_is_unwrapped_over_several_turns_and_past_a_coarse_step():
    phase_deg = np.array([170, 150, 90, -110, -180, -260, -400, -540, -600.0])
    table = Imported(write.plain(np.arange(2, 11.0), (phase_deg + 180) % 360 - 180))
    assert table.response.main.span_deg == pytest.approx(770)
    assert "moves 200 degrees between 4 and 5 mm" in table.said


def test_a_missing_combination_is_filled_and_reported():
    size_mm, theta_deg = (np.delete(values, 41) for values in write.grid(SIZES, [0, 30]))
    table = Imported(floquet_report(size_mm, theta_deg, 0, dict.fromkeys([(1, 1), (2, 2)], resonator(size_mm))))
    assert_close(table.at(SIZES, 10.0, 30)[:, 0, 0], resonator(SIZES), 0.01)
    assert "1 of the table's 74 combinations" in table.said


def test_two_swept_lengths_must_be_told_apart_by_the_spec():
    size_mm, height_mm = write.grid(SIZES, [1.0, 2.0])
    text = "L [mm],h [mm],phase [deg]\n" + rows(
        size_mm, height_mm, degrees(resonator(size_mm * height_mm)), separator=","
    )
    assert "which is the size" in refusal(text).message
    assert '"h" = ' in refusal(text, names={"size": "L"}).hint
    assert_close(degrees(Imported(text, where={"h": 1}).at(SIZES)[:, 0, 0]), degrees(resonator(SIZES)), 1e-4)


def test_two_phases_must_be_told_apart_by_the_spec():
    text = "size_mm,phase old,phase new\n" + rows(SIZES, 50, degrees(resonator(SIZES)), separator=",")
    assert "could be the reflection" in refusal(text).message
    table = Imported(text, names={"phase": "Phase New"})
    assert_close(degrees(table.at(SIZES)[:, 0, 0]), degrees(resonator(SIZES)), 1e-4)


def test_a_lone_column_serves_both_polarizations_only_of_a_symmetric_family():
    assert_close(Imported(write.hfss_long(), polarization="dual").at(SIZES)[:, 1, 1], resonator(SIZES), 1e-6)
    assert "one polarization" in refusal(write.hfss_long(), Dipole(1.0), "rhcp").message
    assert_close(Imported(write.bars(SIZES), Dipole(1.0), "rhcp").at(SIZES)[:, 1, 1], resonator(SIZES, 10, 9), 1e-6)


@pytest.mark.parametrize(("family", "cause"), [(Dipole(1.0), "the other way round"), (PATCH, "serves both")])
def test_a_mode_that_the_size_does_not_move_is_not_designed_with(family, cause):
    table = Imported(floquet_report(SIZES, 0, 0, {(1, 1): resonator(SIZES), (2, 2): resonator(SIZES / 9)}), family)
    assert_close(table.at(SIZES)[:, 0, 0], resonator(SIZES), 1e-6)
    assert cause in table.said


def test_a_rectangle_is_interpolated_in_both_sides():
    def cell(a_mm, b_mm):
        return resonator(a_mm + 0.1 * b_mm)

    a_mm, b_mm = write.grid(SIZES, SIZES)
    reflection = np.zeros((len(a_mm), 2, 2), dtype=complex)
    reflection[:, 0, 0], reflection[:, 1, 1] = cell(a_mm, b_mm), cell(b_mm, a_mm)
    both = write_cell_csv(CellPoints.broadcast(np.column_stack([a_mm, b_mm]), 10, 0, 0), reflection).decode()
    lone = "Lx [mm],Ly [mm],S11 [dB],S11 [deg]\n"
    lone += rows(a_mm, b_mm, decibels(cell(b_mm, a_mm)), degrees(cell(b_mm, a_mm)), separator=",")
    sides = np.random.default_rng(0).uniform(2, 11, (50, 2))
    for text in (both, lone):
        found = Imported(text, Rectangle(), "dual").at(sides)
        assert_close(found[:, 0, 0], cell(*sides.T))
        assert_close(found[:, 1, 1], cell(*sides.T[::-1]))


def test_a_rectangle_reads_each_side_from_a_table_of_squares():
    table = Imported(write.hfss_long(), Rectangle(), "dual")
    assert_close(table.at([[5.0, 8.0]])[0], np.diag(resonator(np.array([5.0, 8.0]))), 1e-6)
    assert "as if the other did not matter" in table.said


@pytest.mark.parametrize("ports", [2, 4])
def test_a_touchstone_matrix_keeps_its_order(ports):
    comments = "".join(f"! Port[{n + 1}] = FloquetPort{n // 2 + 1}:{n % 2 + 1}\n" for n in range(ports))
    files = {}
    for size in SIZES:
        matrix = np.full((len(BAND), ports, ports), 0.5 + 0j)
        matrix[:, :2, :2] = [[resonator(size, 10, 9), 0.01], [0.02, resonator(size)]]
        files[f"sweep/{size}.s{ports}p"] = write.touchstone(matrix, f"! L = {size}mm\n{comments}")
    assert_close(Imported(files).at([6.0])[0], [[resonator(6.0), 0.02], [0.01, resonator(6.0, 10, 9)]], 1e-6)


def test_nothing_is_extrapolated_silently():
    assert "does not reach the design frequency" in refusal(write.bars(SIZES, 12.0)).message
    assert "at 12 GHz the cells keep" in Imported(write.hfss_long(), band=(10.0, 12.0)).said
    table = Imported(write.plain(), use={"size_mm": (1.0, 10.0)})
    assert table.response.main.range_mm == (2, 10)
    assert "warning the table covers sizes of 2 to 11 mm, not 1 to 10" in table.said
    assert refusal(write.plain(), use={"size_mm": (0.5, 1.5)}).key == "element.size_mm"


def test_a_magnitude_that_no_passive_cell_has_is_refused():
    text = "size_mm,magnitude,phase_deg\n" + rows(SIZES, 98.0, degrees(resonator(SIZES)), separator=",")
    assert "passive" in refusal(text).message


@pytest.mark.parametrize(("name", "is_round"), [("Radius [mm]", False), ("r_out [mm]", True)])
def test_a_swept_radius_is_questioned_and_can_be_doubled(name, is_round):
    points = zip(SIZES / 2, degrees(resonator(SIZES)), strict=True)
    text = f"{name},phase_deg\n" + "".join(f"{radius},{phase}\n" for radius, phase in points)
    assert "named like half of it" in Imported(text, is_round=is_round).said
    doubled = Imported(text, is_round=is_round, size_factor=2.0)
    assert "named like half of it" not in doubled.said
    assert_close(doubled.at(SIZES)[:, 0, 0], np.exp(1j * np.angle(resonator(SIZES))))
