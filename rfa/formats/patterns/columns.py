"""Patterns as tables: CST's ASCII far field, an HFSS report, rfa's own CSV, and plain E- and H-plane cuts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rfa.antenna.feeds.pattern_grid import Basis, PatternGrid, power, to_ludwig, turned
from rfa.base.arrays import Complexes, Floats, Ints, power_db
from rfa.base.codes import files as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.formats.headings import amplitude
from rfa.formats.numeric_table import NumericTable
from rfa.formats.patterns.column_names import Axis, ValueColumn, axis_of, is_positioner, value_column
from rfa.formats.patterns.common import PatternFile, number_rows, on_grid
from rfa.formats.text import quoted
from rfa.formats.units import GHZ_PER, RAD_PER, name_key, split_unit

_PAIRS: tuple[tuple[str, str, Basis], ...] = (
    ("theta", "phi", "theta-phi"),
    ("x", "y", "ludwig"),
    ("co", "cross", "ludwig"),
    ("right", "left", "circular"),
)
_UNNAMED = {2: ("theta", "level"), 3: ("theta", "E plane", "H plane")}
_CSV_HEADER = "ghz,theta_deg,phi_deg,co_dbi,co_deg,cross_dbi,cross_deg\n"

Piece = tuple[Floats, Floats, Complexes]  # theta, phi and the (n, 2) field


def read_columns(table: NumericTable, copolar_axis: str = "x") -> PatternFile:
    """Return a pattern for each frequency. A cut that names no plane is put at phi = 0."""
    header = table.text.header if table.text.has_header else _UNNAMED.get(len(table.text.header), ())
    axes = _find_axes(table, header)
    others = (column for column in range(len(header)) if column not in axes.values())
    values = [value for column in others if (value := value_column(column, header[column]))]
    if any(name_key(heading).startswith(("absdir", "absg")) for heading in header):
        values = [replace(value, is_power=True) for value in values]  # CST names the quantity on the total alone
    values = [value for value in values if table.holds_numbers(value.column)]
    names, basis = _choose_components(table, values)
    values = [value for value in values if value.component in names or (value.component == "total" and "co" in names)]

    pieces: dict[float | None, list[Piece]] = defaultdict(list)
    for ghz, piece in _pieces(table, header, axes, values, names):
        pieces[ghz].append(piece)
    has_phase = any(value.part in ("phase", "im") for value in values)
    has_phi = "phi" in axes or any(value.phi_deg is not None for value in values)
    levels = [value for value in values if value.part == "magnitude"]
    is_gain = bool(levels) and all(v.unit == "dbi" or (v.is_power and v.unit == "linear") for v in levels)
    grids = []
    for ghz, parts in pieces.items():
        theta_deg, phi_deg, field = parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True))
        grid = on_grid(theta_deg, phi_deg, field, table.text.file, int(table.lines[0]))
        field = _ludwig_field(grid, basis)
        if names[0] == "co" and copolar_axis == "y":
            field = field[..., ::-1]
        grids.append(replace(grid, field=field, ghz=ghz, is_gain=is_gain, has_phase=has_phase, has_phi=has_phi))
    return PatternFile(tuple(grids), tuple(_assumptions(table, values, names, copolar_axis)))


def write_csv(grids: list[PatternGrid]) -> bytes:
    """Return a row a direction. The grids' two components are written as co- and cross-polar."""
    parts = [_CSV_HEADER]
    for grid in grids:
        theta_deg, phi_deg = np.meshgrid(grid.theta_deg, grid.phi_deg)
        field = grid.field.swapaxes(0, 1).reshape(-1, 2)
        level_db = power_db(np.abs(field) ** 2).round(4)
        phase_deg = np.where(level_db > -120, np.angle(field, deg=True), 0).round(3)
        settings = (np.full(len(field), grid.ghz), theta_deg.ravel(), phi_deg.ravel())
        rows = np.stack([*settings, level_db[:, 0], phase_deg[:, 0], level_db[:, 1], phase_deg[:, 1]], axis=-1)
        parts.append(number_rows(rows, ",", "%.10g"))
    return "".join(parts).encode()


def _refusal(table: NumericTable, message: str, hint: str) -> RfaError:
    return RfaError(codes.BAD_COLUMN(message, hint, file=table.text.file, line=table.text.header_line))


def _find_axes(table: NumericTable, header: tuple[str, ...]) -> dict[Axis, int]:
    axes: dict[Axis, int] = {}
    for column, heading in enumerate(header):
        axis = axis_of(heading)
        if axis in axes:
            raise _refusal(
                table, f"{quoted(header[axes[axis]])} and {quoted(heading)} both give the {axis}", "keep one"
            )
        if axis:
            axes[axis] = column
    positioners = [column for column, heading in enumerate(header) if is_positioner(heading)]
    if "theta" not in axes and len(positioners) == 1:
        axes["theta"] = positioners[0]
    if "theta" not in axes:
        message = f"the file is in no pattern format, and as a table it has no theta: {table.text.describe_columns()}"
        raise _refusal(table, message, "name the columns, such as theta_deg, e_plane_db, h_plane_db")
    return axes


def _choose_components(table: NumericTable, values: list[ValueColumn]) -> tuple[tuple[str, str], Basis]:
    """Return the two components to read, preferring a pair with phases. A total stands for the co-polar part."""
    levels = {value.component for value in values if value.part in ("magnitude", "re")}
    phased = levels & {value.component for value in values if value.part in ("phase", "im")}
    for first, second, basis in _PAIRS:
        if {first, second} <= phased:
            return (first, second), basis
    if levels & {"co", "total"}:
        return ("co", "cross"), "ludwig"
    for first, second, basis in _PAIRS[1::2]:
        if levels & {first, second}:
            return (first, second), basis
    lacks = "no phase for its theta and phi components" if levels else "no column of field or gain"
    hint = "give two components with their phases, or levels such as e_plane_db and h_plane_db"
    raise _refusal(table, f"the table has {lacks}: {table.text.describe_columns()}", hint)


def _pieces(
    table: NumericTable,
    header: tuple[str, ...],
    axes: dict[Axis, int],
    values: list[ValueColumn],
    names: tuple[str, str],
) -> Iterator[tuple[float | None, Piece]]:
    """Yield the samples of each group of columns, at each frequency."""
    angles = {axis: _degrees(table, header, axes[axis]) for axis in axes if axis != "frequency"}
    groups: dict[tuple[float | None, float | None], list[ValueColumn]] = defaultdict(list)
    for value in values:
        groups[value.phi_deg, value.ghz].append(value)
    for (phi_deg, ghz), group in groups.items():
        if any(value.component == "co" and value.part == "magnitude" for value in group):
            group = [value for value in group if value.component != "total" or value.part == "phase"]
        field = np.zeros((len(table.lines), 2), dtype=complex)
        for axis, name in enumerate(names):
            parts = [value for value in group if value.component.replace("total", "co") == name]
            field[:, axis] = _component(table, header, parts)
        phis = angles["phi"] if phi_deg is None and "phi" in angles else np.full(len(field), phi_deg or 0.0)
        for frequency, rows in _frequencies(table, header, axes, ghz):
            piece = field[rows]
            if group[0].in_named_plane:
                # Cuts measured one by one share no phase reference.
                piece = piece * np.exp(-1j * np.angle(piece[np.argmin(np.abs(angles["theta"][rows])), 0]))
            yield frequency, (angles["theta"][rows], phis[rows], piece)


def _degrees(table: NumericTable, header: tuple[str, ...], column: int) -> Floats:
    values = table.numbers(column)
    return np.degrees(values.clip(-1e9, 1e9)) if split_unit(header[column])[1] == "rad" else values


def _frequencies(
    table: NumericTable, header: tuple[str, ...], axes: dict[Axis, int], stated: float | None
) -> list[tuple[float | None, Ints | slice]]:
    if "frequency" not in axes:
        return [(stated, slice(None))]
    name, unit = split_unit(header[axes["frequency"]])
    values = table.numbers(axes["frequency"])
    factor = GHZ_PER.get(unit or name.lower(), 1.0 if values.max() < 1e3 else 1e-3 if values.max() < 1e6 else 1e-9)
    if values.min() <= 0:
        line = int(table.lines[values.argmin()])
        raise RfaError(codes.BAD_NUMBER("the frequency is not positive", "correct it", file=table.text.file, line=line))
    if values.min() == values.max():
        return [(float(values[0]) * factor, slice(None))]
    order = np.argsort(values, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(values[order])) + 1)
    return [(float(values[rows[0]]) * factor, rows) for rows in groups]


def _component(table: NumericTable, header: tuple[str, ...], columns: list[ValueColumn]) -> Complexes:
    parts: dict[str, ValueColumn] = {}
    for column in columns:
        if column.part in parts:
            both = f"{quoted(header[parts[column.part].column])} and {quoted(header[column.column])}"
            raise _refusal(table, f"{both} give the same part of the field", "keep one of them")
        parts[column.part] = column
    numbers = {part: table.numbers(column.column) for part, column in parts.items()}
    if "re" in parts and "im" in parts:
        return np.asarray(numbers["re"] * parts["re"].factor + 1j * numbers["im"] * parts["im"].factor)
    if "magnitude" not in parts:
        if parts:
            raise _refusal(table, f"{quoted(header[columns[0].column])} lacks its other part", "export both parts")
        return np.zeros(len(table.lines), dtype=complex)
    level = _amplitudes(table, header, parts["magnitude"], numbers["magnitude"])
    if "phase" not in parts:
        return level.astype(complex)
    field = numbers["phase"] * (1j * RAD_PER[parts["phase"].unit])
    np.exp(field, out=field)
    field *= level
    return np.asarray(field)


def _amplitudes(table: NumericTable, header: tuple[str, ...], column: ValueColumn, values: Floats) -> Floats:
    if column.unit in ("db", "dbi") or values.min() < 0:
        return amplitude(values)
    if not column.unit and not column.is_power:
        message = f"column {quoted(header[column.column])} has no unit and no negative value: it may be dB or linear"
        raise _refusal(table, message, "end its name with _db, or with _linear for a field ratio")
    if not column.unit:
        message = f"column {quoted(header[column.column])} has no unit and no negative value: it may be dBi or linear"
        raise _refusal(table, message, "end its name with _dbi, or with _linear for a power ratio")
    return np.sqrt(values) if column.is_power else values * column.factor


def _ludwig_field(grid: PatternGrid, basis: Basis) -> Complexes:
    """Circular components are built on theta and phi or on Ludwig-3: only the right reading is steady on axis."""
    field = to_ludwig(grid.field, grid.phi_deg, basis)
    if basis != "circular":
        return field
    axis = field[np.argmin(np.abs(grid.theta_deg))]
    as_spherical = turned(axis, np.radians(grid.phi_deg))
    steadier = power(as_spherical.mean(axis=0)) > power(axis.mean(axis=0))
    return turned(field, np.radians(grid.phi_deg)) if steadier else field


def _assumptions(
    table: NumericTable, values: list[ValueColumn], names: tuple[str, str], copolar_axis: str
) -> Iterator[Diagnostic]:
    file, line = table.text.file, table.text.header_line
    if not table.text.has_header:
        message = f"the table has no header; its columns are read as {', '.join(_UNNAMED[len(table.text.header)])}"
        yield codes.PATTERN_ASSUMED(message, "add a header to say otherwise", file=file, line=line)
    elif names[0] == "co" and all(value.phi_deg is None or not value.in_named_plane for value in values):
        message = f"the file does not say which way its co-polar field points; it is taken along {copolar_axis}"
        hint = "set feed.copolar_axis if that is wrong, as it exchanges the E and H planes"
        yield codes.PATTERN_ASSUMED(message, hint, file=file, line=line)
