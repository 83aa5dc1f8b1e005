"""What a Floquet port would report for a rectangular patch, by rfa's solver and the textbook's modes."""

import numpy as np

from rfa.base.arrays import wavenumber
from rfa.cell.design import CellDesign, CellPoints, Layer, Stack
from rfa.cell.solve import solve
from rfa.elements.patches import Rectangle


def port_matrices(patch, layers, vectors, ghz, theta_deg, phi_deg, height_mm, te_sign):
    """Return (F, 2, 2): TE and then TM, power-normalised, at a plane so far above the top of the stack.

    `layers` has the thickness, permittivity and loss tangent of each, from the ground up.
    """
    left, bottom, right, top = patch.bounds
    assert np.allclose([left, bottom], [-right, -top]) and np.isclose(patch.area, 4 * right * top)
    (in_row, zero), (shift, between_rows) = vectors
    assert abs(zero) < 1e-9 and min(abs(shift), abs(shift - in_row / 2)) < 1e-5
    stack = Stack(tuple(Layer(*layer) for layer in layers), (len(layers) - 1,))
    design = CellDesign((in_row, between_rows), stack, Rectangle(), is_triangular=abs(shift) > 1e-5)
    theta, phi = np.radians([theta_deg, phi_deg])
    tangential = solve(design, CellPoints.broadcast([2 * right, 2 * top], np.array(ghz, dtype=float), theta, phi))
    # A mode of unit power has a tangential field of the root of its impedance: 1 / cos for TE, and cos for TM.
    te = te_sign * np.array([-np.sin(phi), np.cos(phi)]) / np.sqrt(np.cos(theta))
    tm = np.array([np.cos(phi), np.sin(phi)]) * np.sqrt(np.cos(theta))
    modes = np.column_stack([te, tm])
    delay = np.exp(-2j * wavenumber(np.array(ghz, dtype=float)) * np.cos(theta) * height_mm)
    return np.linalg.inv(modes) @ tangential @ modes * delay[:, None, None]
