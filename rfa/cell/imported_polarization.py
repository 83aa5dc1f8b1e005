"""From the entries that a table holds to the reflection in x and y."""

import numpy as np

from rfa.base.arrays import Complexes
from rfa.base.codes import files as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.cell.imported_angles import NORMAL_RAD, Symmetry, modes_to_xy
from rfa.cell.imported_grid import TableGrid, TableRows
from rfa.cell.imported_use import TableUse, about_table

_BOTH = "export the reflection of both polarizations"


def in_xy(grid: TableGrid, rows: TableRows, mirrors: int, use: TableUse) -> tuple[Complexes, list[Diagnostic]]:
    """Return the grid's reflections as tangential (Ex, Ey), and what was assumed of a polarization that it lacks."""
    if rows.lone is None and rows.basis == "xy":
        return grid.reflection, []
    if rows.lone is None:
        each = (-1, *(1,) * len(grid.axes_mm))
        reflection = modes_to_xy(grid.reflection, grid.theta_rad.reshape(each), grid.phi_rad.reshape(each))
        return reflection, _check_mode_order(reflection, use)
    if len(grid.axes_mm) == 2:
        return _from_two_sides(grid, mirrors, use), _oblique_warning(grid, rows)

    axis = rows.lone if rows.basis == "xy" else use.axis
    if mirrors < 4 and (use.needs_both or axis != use.axis):
        held = "one polarization" if use.needs_both else "xy"[axis] * 2
        message = f"the table holds only {held}, but the feed is {use.polarization} and the cell differs in x and y"
        raise RfaError(about_table(codes.TABLE_RANGE, message, _BOTH))
    if mirrors < 4:
        message = "the table holds one polarization, which stands in for the other in the cross-polar figures"
        return grid.reflection, [about_table(codes.TABLE_ASSUMED, message, _BOTH), *_oblique_warning(grid, rows)]
    partners = _mirror_partners(grid) if rows.basis != "modes" else None
    if partners is None:
        return grid.reflection, _oblique_warning(grid, rows)
    reflection = grid.reflection.copy()
    reflection[..., 1 - axis, 1 - axis] = grid.reflection[:, partners][..., axis, axis]
    return reflection, []


def phase_travel(reflection: Complexes, axis: int) -> float:
    """Return how far a phase moves along an axis, in all."""
    along = np.moveaxis(reflection, axis, 0)
    return float(np.nansum(np.abs(np.angle(along[1:] * along[:-1].conj()))))


def _from_two_sides(grid: TableGrid, mirrors: int, use: TableUse) -> Complexes:
    """A rectangle's lone reflection is of the side that it follows. The other is that of the rectangle turned."""
    lone = grid.reflection[..., 0, 0]
    axis = int(phase_travel(lone, 3) > phase_travel(lone, 2))
    reflection = grid.reflection.copy()
    if mirrors == 4 and np.array_equal(grid.axes_mm[0], grid.axes_mm[1]):
        reflection[..., 1 - axis, 1 - axis] = lone.swapaxes(2, 3)
    elif use.needs_both or axis != use.axis:
        message = f"the table holds only {'xy'[axis] * 2}, and its cell or its sweeps differ in x and y"
        raise RfaError(about_table(codes.TABLE_RANGE, message, _BOTH))
    return reflection


def _mirror_partners(grid: TableGrid) -> list[int] | None:
    """Return each incidence's image in the diagonal, where xx is the other's yy; None if the table lacks one."""
    phi_rad = Symmetry(2).fold(grid.phi_rad)[0]
    is_image = np.isclose(phi_rad[:, None] + phi_rad, np.pi / 2) | (grid.theta_rad < NORMAL_RAD)
    matches = is_image & np.isclose(grid.theta_rad[:, None], grid.theta_rad)
    return [int(np.argmax(row)) for row in matches] if matches.any(axis=1).all() else None


def _oblique_warning(grid: TableGrid, rows: TableRows) -> list[Diagnostic]:
    if grid.theta_rad.max() < NORMAL_RAD:
        return []
    held = ("TM", "TE")[rows.lone or 0] if rows.basis == "modes" else "one polarization"
    message = f"the table holds only {held} at oblique incidence, where the two differ; it is used for both"
    return [about_table(codes.TABLE_HELD, message, _BOTH)]


def _check_mode_order(reflection: Complexes, use: TableUse) -> list[Diagnostic]:
    """A size moves the phase of the polarization along it. If it moves the other's, the modes are swapped."""
    along = 2 + use.axis if reflection.ndim == 6 else 2
    own, other = (phase_travel(reflection[..., entry, entry], along) for entry in (use.axis, 1 - use.axis))
    if own >= other / 3:
        return []
    message = f"with its modes read as TE and TM, the size hardly moves the table's phase for {'xy'[use.axis]}"
    hint = 'at phi = 0, TE is y and TM is x; set modes = "tm-te" or "x-y" if mode 1 is x, or "te-tm" to insist'
    return [about_table(codes.TABLE_DOUBTFUL, message, hint)]
