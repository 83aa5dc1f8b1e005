"""Cell tables in columns: an HFSS report in long or wide form, a plain table, and the CSV of `rfa cell`."""

import re

import numpy as np

from rfa.base.codes import files as codes
from rfa.base.diagnostics import RfaError
from rfa.formats.cell_tables.series import CO_POLAR, Label, Series, Variable, heading_variables, is_named, label_of
from rfa.formats.numeric_table import NumericTable
from rfa.formats.text import bad_number, parse_number, quoted
from rfa.formats.units import RAD_PER, split_unit

_BY = re.compile(r"\s*[xX×]\s*")


def read_columns(table: NumericTable, value_names: tuple[str | None, ...] = ()) -> list[Series]:
    """Return a series for each column of results. `value_names` are results, whatever their headings say."""
    if not table.text.has_header:
        return _without_header(table)
    variables: list[Variable] = []
    results = []
    for column, heading in enumerate(table.text.header):
        text, settings = heading_variables(heading)
        label = label_of(text)
        if label is None and len(table.text.header) == 2 and split_unit(text)[1] in RAD_PER:
            label = Label(CO_POLAR, "phase", split_unit(text)[1])  # beside a size, an angle can be nothing else
        if label or settings or "(" in split_unit(text)[0] or any(is_named(heading, name) for name in value_names):
            results.append((column, label, settings))
        elif heading:
            variables += _variables(table, column)

    found = []
    for column, label, settings in results:
        if label is None and not table.holds_numbers(column):
            continue
        # In the wide form, a variation that was not solved at a row leaves its cell empty.
        values = table.numbers(column, empty=np.nan if settings else None)
        rows = np.isfinite(values) if settings else slice(None)
        own = tuple(Variable(swept.name, np.asarray(swept.values)[rows], swept.unit) for swept in variables)
        heading = table.text.header[column]
        found.append(Series(heading, label, values[rows], own + settings, table.text.file, table.lines[rows]))
    if not found:
        message = f"the table has no phase, nor any other reflection: {table.text.describe_columns()}"
        hint = "call the column phase_deg, or name it in element.table.columns.phase"
        raise RfaError(codes.TABLE_NO_PHASE(message, hint, file=table.text.file, line=table.text.header_line))
    return [series for series in found if len(series.values)]


def _variables(table: NumericTable, column: int) -> list[Variable]:
    """Return a column of settings: none for remarks, and two for sizes written `AxB`."""
    heading = table.text.header[column]
    name, unit = split_unit(heading)
    sides = [_BY.split(row[column]) for row in table.text.rows]
    if not any(len(pair) == 2 and None not in map(parse_number, pair) for pair in sides):
        return [Variable(name, table.numbers(column), unit)] if table.holds_numbers(column) else []
    sizes = np.empty((len(sides), 2))
    for index, pair in enumerate(sides):
        numbers = [parse_number(side) for side in pair]
        if None in numbers or len(numbers) > 2:
            what, cell = f"column {quoted(heading)}", table.text.rows[index][column]
            raise bad_number(cell, what, file=table.text.file, line=table.text.lines[index])
        sizes[index] = numbers
    return [Variable(f"{name}_x", sizes[:, 0], unit), Variable(f"{name}_y", sizes[:, 1], unit)]


def _without_header(table: NumericTable) -> list[Series]:
    """Read a size and a phase, and perhaps a magnitude, which varies far less than a phase."""
    text = table.text
    if len(text.header) not in (2, 3):
        message = f"the table has {len(text.header)} columns, and no header that names as many"
        hint = "add one, such as size_mm,ghz,magnitude_db,phase_deg"
        raise RfaError(codes.BAD_COLUMN(message, hint, file=text.file, line=text.header_line))
    size = (Variable("size", table.numbers(0), split_unit(text.header[0])[1]),)
    by_range = sorted(range(1, len(text.header)), key=lambda column: -np.ptp(table.numbers(column).clip(-1e9, 1e9)))
    labels = (Label(CO_POLAR, "phase", ""), Label(CO_POLAR, "magnitude", ""))
    return [
        Series(f"column {column + 1}", label, table.numbers(column), size, text.file, table.lines)
        for column, label in zip(by_range, labels, strict=False)
    ]
