"""TICRA's .tep files, against the closed forms of a grounded slab and of a grid of wires."""

import numpy as np
import pytest
from export.models import spec_of

import rfa
from rfa.base.diagnostics import RfaError
from rfa.cell.imported.angles import modes_to_xy
from rfa.cell.solve import solve
from rfa.formats.cell_tables.options import TableOptions
from rfa.formats.cell_tables.read import read_cell_table
from rfa.jobs.loading import load
from rfa.resolve.cell_design import cell_design

OPTIONS = TableOptions(design_ghz=10.0, period_mm=12.0, ghz=10.0)
THETA_DEG, PHI_DEG = (0.0, 20.0, 40.0, 60.0), (0.0, 30.0, 60.0, 90.0, 120.0, 150.0)


def front(path):
    """Return (n, 8): the complex numbers of each line [SFront], in the file's order."""
    rows = [line.split()[1:] for line in path.read_text().splitlines() if line.startswith("[SFront]")]
    return np.array(rows, dtype=float).view(complex)


def test_a_speck_of_copper_reflects_as_the_grounded_slab(tmp_path):
    angles = {"theta_deg": THETA_DEG, "phi_deg": [0.0, 90.0]}
    (path,) = rfa.export(spec_of("patches"), "tep", tmp_path, size_mm=[0.1], ghz=[9.0, 11.0], jobs=1, **angles).files
    assert path.read_text().splitlines()[:7] == [
        "[Title] Electrical Properties of Periodic Unit Cell",
        "[Version] 1.0.0",
        "[Name] size_0p1mm",
        "[Class] periodic_unit_cell",
        "[Frequencies] 2",
        "[ParameterSweeps] 0",
        "[IncidenceAngles] 0.000000 60.000000 4 0.000000 90.000000 2 [deg]",
    ]
    k, theta = 2 * np.pi * np.array([9.0, 11.0])[:, None, None] / 299.792458, np.radians(THETA_DEG)
    permittivity = 3.4 * (1 - 0.002j)
    kz = np.sqrt(permittivity - np.sin(theta) ** 2)
    shorted = 1j * np.tan(k * kz * 1.5)
    te, tm = shorted / kz * np.cos(theta), shorted * kz / permittivity / np.cos(theta)  # over the impedance of air
    values = front(path).reshape(2, 2, 4, 8)  # by frequency, phi and theta
    assert values[..., 0] == pytest.approx(np.repeat((te - 1) / (te + 1), 2, axis=1), abs=1e-4)
    assert values[..., 3] == pytest.approx(np.repeat((tm - 1) / (tm + 1), 2, axis=1), abs=1e-4)
    assert np.abs(values[..., [1, 2, 4, 5, 6, 7]]).max() < 1e-4


def test_the_cross_polar_terms_turn_with_phi_as_in_ticra_s_own_files(tmp_path):
    """At normal incidence theirs have S11(phi) = S11 cos^2 + S22 sin^2 + S12 sin 2 phi, with the terms at phi = 0."""
    spec = spec_of("ellipses", stack=[{"thickness_mm": 1.5, "permittivity": 3.4, "loss_tangent": 0.0}])
    points = {"size_mm": [(9.0, 4.0)], "rotation_deg": [20.0], "theta_deg": [0.0, 40.0], "phi_deg": PHI_DEG}
    (path,) = rfa.export(spec, "tep", tmp_path, jobs=1, **points).files
    normal, oblique = front(path).reshape(6, 2, 8).swapaxes(0, 1)[..., :4]
    (te, cross, _, tm), phi = normal[0], np.radians(PHI_DEG)
    assert abs(cross) > 0.1
    assert normal[:, 0] == pytest.approx(
        te * np.cos(phi) ** 2 + tm * np.sin(phi) ** 2 + cross * np.sin(2 * phi), abs=1e-6
    )
    assert (np.abs(oblique.reshape(-1, 2)) ** 2).sum(axis=1) == pytest.approx(1, abs=1e-6)  # power-normalised


def periodic_file(reflection, header="[Name] wires"):
    """A cell that reflects x with so much and y with 1j, at normal incidence, in the modes that QUPES writes."""
    lines = ["[Title] Electrical Properties of Periodic Unit Cell", "[Version] 1.0.0", header, "[Class] any"]
    lines += ["[Frequencies] 1", "[ParameterSweeps] 0", "[IncidenceAngles] 0.000 0.000 1 30.000 30.000 1 [deg]", " "]
    cosine, sine = np.cos(np.pi / 6), np.sin(np.pi / 6)
    modes = np.array([[sine, -cosine], [cosine, sine]])  # TE and TM
    numbers = np.r_[(modes @ np.diag([reflection, 1j]) @ modes.T).ravel(), np.zeros(4)].view(float)
    row = "".join(f"{number:14.8f}" for number in numbers)
    return "\n".join([*lines, "[Frequency]  1   10000.0 [MHz]", f"[SFront]{row}", f"[SRear]{row}", ""]).encode()


def surface_file(reflection):
    """The same in GRASP's older form, whose reflected unit vectors point against the incident ones."""
    lines = ["TICRA-EL_PROP-V1.0", " el_prop values for object wires", "  1  12  0.0E+00"]
    for phi in np.radians(np.arange(0, 360, 30)):
        theta_phi = np.array([[np.cos(phi), np.sin(phi)], [-np.sin(phi), np.cos(phi)]])
        rows = np.r_[-theta_phi @ np.diag([reflection, 1j]) @ theta_phi.T, np.zeros((6, 2))].view(float)
        lines += ["".join(f"{number:14.6f}" for number in row) for row in rows]
    return "\n".join([*lines, ""]).encode()


@pytest.mark.parametrize("write", [periodic_file, surface_file])
def test_both_kinds_are_read_with_the_size_in_the_file_s_name(write):
    files = {"cells/wires_4.5mm.tep": write(-1), "cells/wires_6mm.tep": write(-0.6 + 0.8j), "cells/notes.txt": b"1 2"}
    rows, _ = read_cell_table(files, OPTIONS)
    points = rows.points
    assert set(points.size_mm[:, 0]) == {4.5, 6.0} and set(points.ghz) == {10.0}
    wanted = [np.diag([-1 if size_mm == 4.5 else -0.6 + 0.8j, 1j]) for size_mm in points.size_mm[:, 0]]
    assert modes_to_xy(rows.reflection, points.theta_rad, points.phi_rad) == pytest.approx(np.array(wanted), abs=2e-6)


def test_a_lopsided_cell_comes_back_from_its_own_files_whatever_they_are_called(tmp_path):
    spec = spec_of("patches", element={"family": "stub-patch", "size_mm": [2.0, 3.0], "patch_mm": 6.0})
    points = {"size_mm": [2.0, 2.5, 3.0], "theta_deg": [0.0, 40.0], "phi_deg": [30.0, 120.0, 210.0, 300.0]}
    for path, name in zip(rfa.export(spec, "tep", tmp_path, jobs=1, **points).files, "cab", strict=True):
        path.rename(path.with_stem(name))
    rows, _ = read_cell_table({path.name: path.read_bytes() for path in tmp_path.glob("*.tep")}, OPTIONS)
    own = solve(cell_design(load(spec).spec, {}), rows.points)
    assert len(own) == 24 and np.abs(own[:, 0, 1] - own[:, 1, 0]).max() > 1e-3
    assert modes_to_xy(rows.reflection, rows.points.theta_rad, rows.points.phi_rad) == pytest.approx(own, abs=1e-6)


def test_the_name_that_rfa_writes_gives_every_setting():
    sides = [(4.0, 5.0), (4.5, 5.0), (4.0, 6.25)]
    names = [f"[Name] size_x_{x:g}mm_size_y_{y:g}mm_gap_0p3mm".replace(".", "p") for x, y in sides]
    files = {f"{letter}.tep": periodic_file(-1, name) for letter, name in zip("abc", names, strict=True)}
    rows, _ = read_cell_table(files, TableOptions(design_ghz=10.0, period_mm=12.0, size_count=2, where={"gap": 0.3}))
    assert sorted(map(tuple, rows.points.size_mm.tolist())) == sorted(sides)


@pytest.mark.parametrize(
    ("data", "code", "words"),
    [
        (periodic_file(-1).replace(b"Sweeps] 0", b"Sweeps] 1"), "RFA675", "a file for each size"),
        (periodic_file(-1).replace(b"0.00000000", b"0.35000000"), "RFA675", "no ground"),
        (surface_file(-1) + surface_file(-1).partition(b"\n")[2], "RFA676", "which frequency"),
        (periodic_file(-1).replace(b"[Frequencies] 1", b"[Frequencies] 2"), "RFA6", "[Frequency] 2 of 2"),
        (periodic_file(-1).replace(b"0.000 1 30", b"0.000 9e9 30"), "RFA6", "cut short"),
        (periodic_file(-1).replace(b"[MHz]", b""), "RFA6", "unit"),
        (periodic_file(-1).replace(b"[SRear]", b"[SFront]"), "RFA6", "by turns"),
        (periodic_file(-1).replace(b"[IncidenceAngles]", b"[Angles]"), "RFA6", "no line [IncidenceAngles]"),
        (periodic_file(-1)[:-60], "RFA6", "needs 16"),
        (surface_file(-1)[:-600], "RFA6", "cut short"),
        (periodic_file(-1), "RFA6", "no swept size"),
    ],
)
def test_what_cannot_be_read_is_refused_at_its_line(data, code, words):
    with pytest.raises(RfaError) as raised:
        read_cell_table({"one.tep": data}, OPTIONS)
    (found,) = raised.value.diagnostics
    assert found.code.startswith(code) and words in str(found)
    assert found.file == "one.tep" and found.line >= 1
