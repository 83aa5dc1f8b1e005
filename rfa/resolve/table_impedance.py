"""Whether a table's data were renormalised: by the spec, else by rfa's own solution of the cell, else by the file.

The first of these that applies decides:

1. The spec's `renormalized` or `reference_ohm`.
2. `R 0`, a comment that the data are not renormalised, or other port impedances in comments with no `R`: kept.
3. rfa's own solution, if the curve has its shape in one reading and plainly not in the other.
4. A comment that the data are renormalised, or port impedances equal to `R` or `[Reference]`: converted. Other port
   impedances, an `R` between 200 and 800 ohm, or no `R`: kept.

Otherwise the build stops with RFA649. So it does for a report that fits the solver only as 50 ohm data, and for
renormalised files that hold higher modes.
"""

from dataclasses import replace

import numpy as np

from rfa.base.arrays import Floats
from rfa.base.codes import files as codes
from rfa.base.codes.cell_tables import TABLE_IMPEDANCE
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.cell.design import CellDesign
from rfa.cell.imported.comparison import is_far_closer, misfit_deg, solved_sizes, solver_budget
from rfa.cell.imported.grid import TableRows
from rfa.cell.imported.impedance import Reading, StatedImpedance, mode_impedances_ohm, renormalized
from rfa.cell.imported.response import ImportedResponse, MainCurve
from rfa.cell.imported.setup import table_response
from rfa.cell.imported.use import TableUse
from rfa.spec.models.element_table import ElementTable

_SAME_REFLECTION = 0.01  # readings that differ by less than this need no choice
_MOST_MISFIT_DEG = 40.0  # beyond this the solver's cell is not the table's, and is no evidence


def response_of_free_wave(rows: TableRows, use: TableUse, table: ElementTable) -> ImportedResponse:
    """Return the table's response, converted back to the impedance of the free wave if it was renormalised."""
    stated = _stated(rows, table)
    if stated is None or table.renormalized is False:
        response = table_response(rows, use)
        return replace(response, may_be_renormalized=table.renormalized is None)
    converted = _converted(rows, stated.ohm)
    if np.nanmax(np.abs(converted.reflection - rows.reflection)) < _SAME_REFLECTION:
        return table_response(rows, use)
    if table.renormalized or table.reference_ohm:
        _refuse_higher_modes(stated)
        return table_response(converted, use)

    as_given = table_response(rows, use)
    by_solver = _by_solver(as_given.main, converted, use)
    reading = by_solver or stated.reading
    if reading is None:
        message = f"the file names a reference impedance of {_ohm(stated)} ohm, which some exporters write without "
        message += "renormalising, and rfa's own solution of the cell does not tell whether this one did"
        hint = "under [element.table], set renormalized = true to convert the data back, or renormalized = false"
        raise RfaError(TABLE_IMPEDANCE(message, hint, file=stated.file))
    if reading == "renormalized":
        _refuse_higher_modes(stated)
    response = as_given if reading == "modal" else table_response(converted, use)
    return replace(response, diagnostics=(_choice(reading, by_solver is not None, stated), *response.diagnostics))


def rows_of_free_wave(rows: TableRows, table: ElementTable) -> TableRows:
    """The same for a table of states, which has no curve to compare with rfa's own."""
    stated = _stated(rows, table)
    if stated is None or table.renormalized is False:
        return rows
    converted = _converted(rows, stated.ohm)
    reading = "renormalized" if table.renormalized or table.reference_ohm else stated.reading
    if reading == "modal" or np.nanmax(np.abs(converted.reflection - rows.reflection)) < _SAME_REFLECTION:
        return rows
    if not (table.renormalized or table.reference_ohm):
        message = f"the file names a reference impedance of {_ohm(stated)} ohm, which a measurement in free space and "
        message += "some exporters write without renormalising"
        hint = "under [element.table], set renormalized = true to convert the data back, or renormalized = false"
        raise RfaError(TABLE_IMPEDANCE(message, hint, file=stated.file))
    _refuse_higher_modes(stated)
    return converted


def _stated(rows: TableRows, table: ElementTable) -> StatedImpedance | None:
    if table.reference_ohm is None:
        if table.renormalized and rows.impedance is None:
            message = "renormalized is set, but the table names no impedance that its data refer to"
            raise RfaError(TABLE_IMPEDANCE(message, "give it: reference_ohm = 50", key="element.table.renormalized"))
        return rows.impedance
    if table.renormalized is False:
        message = "reference_ohm is given for data that are not renormalised"
        raise RfaError(TABLE_IMPEDANCE(message, "remove one of the two keys", key="element.table.reference_ohm"))
    has_higher_modes = rows.impedance is not None and rows.impedance.has_higher_modes
    return StatedImpedance(np.full((len(rows.points), 2), table.reference_ohm), None, has_higher_modes, table.file)


def _ohm(stated: StatedImpedance) -> str:
    return " and ".join(f"{ohm:g}" for ohm in np.unique(stated.ohm[np.isfinite(stated.ohm)])[:3])


def _converted(rows: TableRows, from_ohm: Floats) -> TableRows:
    to_ohm = mode_impedances_ohm(rows.points.theta_rad)
    if rows.basis != "modes":
        in_plane = np.cos(rows.points.phi_rad[:, None]) ** 2  # of x; y has the rest
        to_ohm = in_plane * to_ohm + (1 - in_plane) * to_ohm[:, ::-1]
    if rows.lone is not None:
        to_ohm = to_ohm[:, [rows.lone] * 2]
    from_ohm = np.where(from_ohm > 0, from_ohm, to_ohm)
    converted = renormalized(np.nan_to_num(rows.reflection), from_ohm, to_ohm)
    return replace(rows, reflection=np.where(np.isnan(rows.reflection), np.nan, converted))


def _refuse_higher_modes(stated: StatedImpedance) -> None:
    if stated.has_higher_modes:
        message = f"the data are renormalised to {_ohm(stated)} ohm, and so are their higher modes, which load the cell"
        hint = "export them without renormalising; or, if they never were, set renormalized = false"
        raise RfaError(TABLE_IMPEDANCE(message, hint, file=stated.file))


def _by_solver(as_given: MainCurve, converted: TableRows, use: TableUse) -> Reading | None:
    """Return the reading whose curve has the solver's shape, if one plainly has."""
    try:
        other = table_response(converted, use).main
        size_mm, solved = solved_sizes(as_given, use.design, _sample_sizes(as_given, use.design))
    except RfaError:
        return None  # no evidence: the file decides, or the user is asked
    if len(size_mm) < 4:
        return None
    modal_deg, converted_deg = (
        misfit_deg(np.interp(size_mm, main.size_mm, main.phase_rad), np.angle(solved)) for main in (as_given, other)
    )
    if modal_deg < _MOST_MISFIT_DEG and is_far_closer(modal_deg, converted_deg):
        return "modal"
    return "renormalized" if converted_deg < _MOST_MISFIT_DEG and is_far_closer(converted_deg, modal_deg) else None


def _sample_sizes(main: MainCurve, design: CellDesign) -> Floats:
    size_mm = main.size_mm[(main.size_mm >= main.range_mm[0]) & (main.size_mm <= main.range_mm[1])]
    count = min(len(size_mm), solver_budget(main, design))
    return np.asarray(size_mm[np.linspace(0, len(size_mm) - 1, count).round().astype(int)])


def _choice(reading: Reading, is_by_solver: bool, stated: StatedImpedance) -> Diagnostic:
    why = "as rfa's own solution of the cell confirms" if is_by_solver else "by what the file says of them"
    if reading == "modal":
        message = f"the data are taken as not renormalised to {_ohm(stated)} ohm, {why}"
        return codes.TABLE_ASSUMED(message, "set renormalized = false to confirm it", file=stated.file)
    message = f"the data are renormalised to {_ohm(stated)} ohm, {why}; they are converted back to the free wave's"
    return codes.TABLE_ASSUMED(message, "set renormalized = true to confirm it", file=stated.file)
