"""From the series of a port to one 2x2 reflection at each distinct point."""

import numpy as np

from rfa.base.arrays import Bools, Complexes, Floats, Ints, wrap_rad
from rfa.base.codes import files as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.limits import MAX_TABLE_VALUES
from rfa.cell.design import CellPoints
from rfa.cell.imported.gaps import filled
from rfa.cell.imported.grid import TableRows
from rfa.cell.imported.impedance import StatedImpedance
from rfa.formats.cell_tables.entries import Entries, Port, choose_entries
from rfa.formats.cell_tables.options import TableOptions
from rfa.formats.cell_tables.series import Entry, Series, column_name
from rfa.formats.cell_tables.sweep import Sweep, find_sweep
from rfa.formats.text.decoding import quoted
from rfa.formats.text.headings import Part

_SAME = {"phase": np.radians(3)}  # repeated runs may differ by this, and other parts by 0.05
_WEAK = 0.03  # a cross-polar reflection under -30 dB
_SAME_RUNS = "export magnitude and phase, of every polarization, from the same runs and frequencies"


def table_rows(found: list[Series], port: Port, options: TableOptions) -> tuple[TableRows, tuple[Diagnostic, ...]]:
    entries = choose_entries(found, port, options)
    used = [series for parts in entries.parts.values() for group in parts.values() for series in group]
    if sum(len(series.values) for series in used) > MAX_TABLE_VALUES:
        message = f"the table has more than the limit of {MAX_TABLE_VALUES:,} values"
        raise RfaError(codes.TOO_LARGE(message, "export fewer frequencies", file=used[0].file))
    sweep = find_sweep(used, options)
    first, point = _distinct(sweep)
    points = sweep.points.take(first)
    row_of = _rows_by_point(entries, used, sweep, point)
    values = np.concatenate([series.values for series in used])[sweep.kept]
    parts = {entry: {part: _at(values, rows) for part, rows in own.items()} for entry, own in row_of.items()}

    diagonal = [row for row, column in parts if row == column]
    if sweep.has_states:
        _refuse_missing_magnitude(parts, points)
    reflection, gaps = _matrix(parts, points)
    whole = np.isfinite(reflection[:, 0, 0]) | np.isfinite(reflection[:, 1, 1])
    terminals = [series.label.term.out for series in used if series.label and series.label.term.kind == "ports"]
    is_assumed = bool(terminals) and options.modes == "auto"
    rows = TableRows(
        points=points.take(whole),
        reflection=reflection[whole],
        basis=entries.basis,
        lone=diagonal[0] if len(diagonal) == 1 else None,
        is_order_assumed=is_assumed,
        names_polarization=entries.basis != "co" and (not is_assumed or any(mode for _, mode in terminals)),
        impedance=_impedance(found, used, sweep, row_of, whole),
    )
    return rows, (*entries.diagnostics, *sweep.diagnostics, *_check_whole(whole), *gaps)


def _rows_by_point(entries: Entries, used: list[Series], sweep: Sweep, point: Ints) -> dict[Entry, dict[Part, Ints]]:
    """Return the row that gives each part of each entry at each point, or -1. Rows that repeat must agree."""
    columns = [(entry, part, group) for entry, parts in entries.parts.items() for part, group in parts.items()]
    values = np.concatenate([series.values for series in used])[sweep.kept]
    lengths = [sum(len(series.values) for series in group) for _, _, group in columns]
    column = np.repeat(np.arange(len(columns)), lengths)[sweep.kept]
    found: dict[Entry, dict[Part, Ints]] = {entry: {} for entry in entries.parts}
    for number, (entry, part, _) in enumerate(columns):
        rows = np.flatnonzero(column == number)
        row_of = np.full(point.max() + 1, -1)
        row_of[point[rows]] = rows
        apart = values[rows] - values[row_of[point[rows]]]
        clashes = rows[np.abs(wrap_rad(apart) if part == "phase" else apart) > _SAME.get(part, 0.05)]
        if len(clashes):
            raise _contradiction(used, sweep, int(clashes[0]), int(row_of[point[clashes[0]]]))
        found[entry][part] = row_of
    return found


def _at(values: Floats, rows: Ints) -> Floats:
    return np.where(rows >= 0, values[rows], np.nan)


def _distinct(sweep: Sweep) -> tuple[Ints, Ints]:
    """Return a row for each distinct point, and each row's point."""
    points = sweep.points
    keys = np.column_stack([points.ghz.round(6), points.theta_rad, points.phi_rad, points.size_mm.round(6)])
    order = np.lexsort(keys.T)
    is_new = np.concatenate([[True], np.diff(keys[order], axis=0).any(axis=1)])
    point = np.empty(len(order), dtype=np.int64)
    point[order] = np.cumsum(is_new) - 1
    return order[is_new], point


def _contradiction(used: list[Series], sweep: Sweep, one: int, other: int) -> RfaError:
    owner = np.repeat(np.arange(len(used)), [len(series.values) for series in used])[sweep.kept]
    line = np.concatenate([series.lines for series in used])[sweep.kept]
    here, there = used[owner[one]], used[owner[other]]
    named = "state {:g}" if sweep.has_states else "size {:g} mm"
    point = f"{named.format(sweep.points.size_mm[one, 0])} at {sweep.points.ghz[one]:g} GHz"
    differing = [setting for setting in sweep.others if setting.values[one] != setting.values[other]]
    if differing:
        name, values = differing[0].name, differing[0].values
        message = f"the table also sweeps {quoted(name)}, so {point} has several values"
        hint = f'keep one with where = {{ "{name}" = {values[one]:.9g} }}, or name its role under columns'
    elif here.file == there.file and line[one] == line[other]:
        message = (
            f"both {quoted(column_name(here.heading))} and {quoted(column_name(there.heading))} could be the reflection"
        )
        hint = "name the right one in columns.phase and columns.magnitude"
        if column_name(here.heading) == column_name(there.heading):
            hint = "give them different headings, such as xx_deg and yy_deg"
    else:
        elsewhere = f"line {line[other]}" + (f" of {there.file}" if there.file != here.file else "")
        message, hint = f"{point} has one value here, and another at {elsewhere}", "remove the wrong run"
    return RfaError(codes.TABLE_VALUES(message, hint, file=here.file, line=int(line[one])))


def _complex(parts: dict[Part, Floats]) -> Complexes:
    if "re" in parts:
        return np.asarray(parts["re"] + 1j * parts["im"])
    return np.asarray(parts.get("magnitude", 1.0) * np.exp(1j * parts["phase"]))


def _refuse_missing_magnitude(parts: dict[Entry, dict[Part, Floats]], points: CellPoints) -> None:
    """Sizes lie along a curve, but one state says nothing of another's loss."""
    for (row, column), own in parts.items():
        if row == column and "magnitude" in own:
            lacking = np.flatnonzero(np.isnan(own["magnitude"]) & np.isfinite(own["phase"]))
            if len(lacking):
                state, ghz = points.size_mm[lacking[0], 0], points.ghz[lacking[0]]
                message = f"state {state:g} has a phase at {ghz:g} GHz, and no magnitude"
                raise RfaError(codes.TABLE_VALUES(message, "give every state's, or none", key="element.table.file"))


def _matrix(parts: dict[Entry, dict[Part, Floats]], points: CellPoints) -> tuple[Complexes, list[Diagnostic]]:
    """Return (n, 2, 2), an entry standing in for its missing twin. Only a co-polar phase is left missing, as NaN."""
    reflection = np.zeros((len(points), 2, 2), dtype=complex)
    findings: list[Diagnostic] = []
    for (row, column), own in parts.items():
        values, gaps = _co_polar(own, points) if row == column else _cross_polar(own, points)
        findings += [finding for finding in gaps if finding not in findings]
        reflection[:, row, column] = values
        if (1 - row, 1 - column) not in parts:
            reflection[:, 1 - row, 1 - column] = values
    return reflection, findings


def _co_polar(parts: dict[Part, Floats], points: CellPoints) -> tuple[Complexes, list[Diagnostic]]:
    if "magnitude" not in parts:
        return _complex(parts), []
    lacking = np.isnan(parts["magnitude"]) & np.isfinite(parts["phase"])
    if not lacking.any():
        return _complex(parts), []
    if not (np.isfinite(parts["magnitude"]) & np.isfinite(parts["phase"])).any():
        message = "the table's columns have no size and frequency in common"
        raise RfaError(codes.TABLE_VALUES(message, _SAME_RUNS, key="element.table.file"))
    magnitude = filled(parts["magnitude"].astype(complex), points, hold=True).real
    magnitude[np.isnan(magnitude)] = np.nanmedian(parts["magnitude"])
    message = f"{lacking.sum():,} of the table's {len(points):,} points lack a magnitude, and take their neighbours'"
    finding = codes.TABLE_DOUBTFUL(message, _SAME_RUNS, key="element.table.file")
    return _complex({**parts, "magnitude": magnitude}), [finding]


def _cross_polar(parts: dict[Part, Floats], points: CellPoints) -> tuple[Complexes, list[Diagnostic]]:
    values = _complex(parts)
    lacking = np.isnan(values)
    if not lacking.any():
        return values, []
    code = codes.TABLE_ASSUMED if (np.abs(values[~lacking]) < _WEAK).all() else codes.TABLE_DOUBTFUL
    message = f"{lacking.sum():,} of the table's {len(points):,} points lack a cross-polar reflection; "
    message += "it is interpolated between those that have one, and is 0 beyond them"
    return np.nan_to_num(filled(values, points, hold=False)), [code(message, _SAME_RUNS, key="element.table.file")]


def _check_whole(whole: Bools) -> tuple[Diagnostic, ...]:
    if not whole.any():
        message = "the table's columns have no size and frequency in common"
        raise RfaError(codes.TABLE_VALUES(message, _SAME_RUNS, key="element.table.file"))
    message = f"{(~whole).sum():,} of the table's {len(whole):,} points lack a co-polar phase, and are left out"
    return () if whole.all() else (codes.TABLE_DOUBTFUL(message, _SAME_RUNS, key="element.table.file"),)


def _impedance(
    found: list[Series], used: list[Series], sweep: Sweep, row_of: dict[Entry, dict[Part, Ints]], whole: Bools
) -> StatedImpedance | None:
    """Return the reference impedance of each point's two modes, if any file names one."""
    naming = [series for series in used if series.reference]
    if not naming:
        return None
    by_series = [series.reference.ohm if series.reference else np.nan for series in used]
    ohm = np.repeat(by_series, [len(series.values) for series in used])[sweep.kept]
    by_mode = [_at(ohm, row_of[mode, mode]["phase"])[whole] for mode in (0, 1) if (mode, mode) in row_of]
    readings = {series.reference.reading for series in naming if series.reference}
    return StatedImpedance(
        ohm=np.column_stack([by_mode[0], by_mode[-1]]),
        reading=readings.pop() if len(readings) == 1 else None,
        has_higher_modes=any(series.label and series.label.term.out[1] > 2 for series in found),
        file=naming[0].file,
    )
