"""A reader's grid as Ludwig-3 components in exp(+jwt), with its poles and the gaps within its cuts filled."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import make_interp_spline

from rfa.antenna.sources.tabulated.grid import PatternGrid, power, to_ludwig, turned
from rfa.base.arrays import Complexes, Floats

_SAME_DEG = 1e-4


def in_ludwig(grid: PatternGrid, *, conjugate: bool = False) -> PatternGrid:
    """Convert a grid. The components are conjugated in their own basis, as a right-hand one stays right-hand."""
    field, basis = grid.field.conj() if conjugate else grid.field, grid.basis
    if basis == "circular or spherical":
        field = to_ludwig(field, grid.phi_deg, "circular")
        basis = "theta-phi" if _turns_with_phi(grid, field) else "ludwig"
    ludwig = to_ludwig(field, grid.phi_deg, basis)
    if basis == "theta-phi":
        _mend_poles(grid, field, ludwig)
    grid = replace(grid, field=ludwig, basis="ludwig")
    return grid if grid.known is None else _filled(grid)


def _ring(grid: PatternGrid, field: Complexes) -> tuple[Floats, Complexes]:
    """Return phi in radians and the (n, 2) samples of the first cone round the axis."""
    apart_deg = np.where(np.abs(grid.theta_deg) < _SAME_DEG, np.inf, np.abs(grid.theta_deg - _SAME_DEG))
    if grid.known is not None:
        apart_deg[grid.known.sum(axis=1) < 2] = np.inf
    row = int(np.argmin(apart_deg))
    held = slice(None) if grid.known is None else grid.known[row]
    return np.radians(grid.phi_deg[held]), field[row, held]


def _turns_with_phi(grid: PatternGrid, field: Complexes) -> bool:
    """Say whether two components lie along theta and phi: round the axis, only Ludwig-3 ones are constant."""
    phi_rad, ring = _ring(grid, field)
    return bool(power(turned(ring, phi_rad).mean(axis=0)) > 1.001 * power(ring.mean(axis=0)))


def _mend_poles(grid: PatternGrid, spherical: Complexes, ludwig: Complexes) -> None:
    """Correct `ludwig` where a file repeats one phi's components all round a pole, as GRASP's conical cuts do."""
    for row in np.flatnonzero(np.abs((grid.theta_deg + 90) % 180 - 90) < _SAME_DEG):
        held = spherical[row] if grid.known is None else spherical[row, grid.known[row]]
        is_repeated = len(held) > 1 and np.abs(held - held[0]).max() <= 1e-4 * np.abs(held).max()
        if not is_repeated or not _turns_with_phi(grid, spherical):
            continue
        # The components are those of phi = 0, or of the first phi: the cone beside the axis tells which.
        readings = [turned(held[0], np.radians(phi_deg)) for phi_deg in (0, grid.phi_deg[0])]
        beside = _ring(grid, ludwig)[1].mean(axis=0)
        if _is_back_pole(grid.theta_deg[row]):
            ludwig[row] = turned(held[0], 2 * np.radians(grid.phi_deg))
        else:
            ludwig[row] = min(readings, key=lambda reading: float(power(reading - beside)))


def _is_back_pole(theta_deg: float) -> bool:
    return abs(theta_deg % 360 - 180) < _SAME_DEG


def _filled(grid: PatternGrid) -> PatternGrid:
    """Give every cut the poles, which count as known, and interpolate along it. Beyond its ends it stays unknown."""
    assert grid.known is not None
    field, known = grid.field.copy(), grid.known.copy()
    for row in np.flatnonzero((np.abs((grid.theta_deg + 90) % 180 - 90) < _SAME_DEG) & known.any(axis=1)):
        given = int(np.argmax(known[row]))
        # Behind the antenna, the Ludwig-3 axes turn twice as fast as phi.
        turn_rad = 2 * np.radians(grid.phi_deg - grid.phi_deg[given]) * _is_back_pole(grid.theta_deg[row])
        beside = known[max(row - 1, 0) : row + 2].any(axis=0)
        lacking = beside & ~known[row]
        field[row, lacking] = turned(field[row, given], turn_rad)[lacking]
        known[row] |= lacking
    for column in np.flatnonzero(~known.all(axis=0) & (known.sum(axis=0) > 1)):
        held_deg, held = grid.theta_deg[known[:, column]], field[known[:, column], column]
        within = ~known[:, column] & (grid.theta_deg > held_deg[0]) & (grid.theta_deg < held_deg[-1])
        if within.any():
            spline = make_interp_spline(held_deg, held, k=min(3, len(held) - 1))
            field[within, column] = spline(grid.theta_deg[within])
    return replace(grid, field=field, known=None if known.all() else known)
