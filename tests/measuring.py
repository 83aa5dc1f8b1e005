"""Small boards, and files as a range would write them."""

from pathlib import Path

import numpy as np

import rfa

WAVELENGTH_MM = 29.9792458
THETA_DEG = np.arange(-50, 50.1, 1.0)
IDEAL = {
    "name": "first",
    "frequency": {"design_ghz": 10.0},
    "aperture": {"cells": [14, 12], "period_mm": 13.0},
    "element": {"family": "ideal"},
    "feed": {"model": "cos-q", "q": 8.0, "position_mm": [0.0, 0.0, 180.0], "aim_mm": [0.0, 0.0]},
    "beam": {"kind": "pencil", "theta_deg": 0.0},
}
PATCHES = IDEAL | {
    "stack": [{"thickness_mm": 1.524, "permittivity": 3.38, "loss_tangent": 0.0025}],
    "element": {"family": "patch", "size_mm": [5.0, 10.0]},
}


def write_table(name, header, *columns):
    rows = np.column_stack([np.ravel(each) for each in columns])
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(name, rows, "%.7g", ",", header=header, comments="")
    return name


def cut(level_db, phi_deg, name="", heading="gain_dbi", **keys):
    """Write levels at THETA_DEG, with 0.05 dB of noise, and return their table of the spec."""
    noisy_db = level_db + np.random.default_rng(phi_deg).normal(0, 0.05, len(THETA_DEG))
    file = write_table(name or f"cut-{phi_deg}.csv", f"theta_deg,{heading}", THETA_DEG, noisy_db)
    return {"file": file, "phi_deg": phi_deg, **keys}


def gain_dbi(board, theta_deg, phi_deg, **keys):
    return 20 * np.log10(np.abs(board.pattern(theta_deg, phi_deg, **keys).co))


def principal_cuts(board):
    return [cut(gain_dbi(board, THETA_DEG, phi_deg), phi_deg) for phi_deg in (0, 90)]


def scan(board, x_mm, y_mm, z_mm=90.0, *, conjugate=False):
    field = 3e-3j * board.near_field(x_mm, y_mm, z_mm).e_v_per_m[..., 0]
    field = field.conj() if conjugate else field
    return {"file": write_table("scan.csv", "x_mm,y_mm,re,im", x_mm, y_mm, field.real, field.imag), "z_mm": z_mm}


def fit(spec, layout, measured, **options):
    return rfa.fit(spec | {"output": {"measured": measured}}, layout, "out", jobs=1, **options)


def codes(result):
    return {finding.code for finding in result.diagnostics}
