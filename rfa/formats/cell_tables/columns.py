"""Cell tables in columns: an HFSS report in long or wide form, a plain table, and the CSV of `rfa cell`."""

import re
from dataclasses import replace

import numpy as np

from rfa.base.codes import files as codes
from rfa.base.diagnostics import RfaError
from rfa.formats.cell_tables import wide
from rfa.formats.cell_tables.options import TableOptions
from rfa.formats.cell_tables.series import (
    CO_POLAR,
    Label,
    Series,
    Variable,
    heading_variables,
    is_named,
    is_state,
    label_of,
    role_of,
)
from rfa.formats.text.decoding import bad_number, parse_number, quoted
from rfa.formats.text.numeric_table import NumericTable, numeric_table
from rfa.formats.text.units import GHZ_PER, RAD_PER, name_key, split_unit

_BY = re.compile(r"\s*[xX×]\s*")
_SUMMARY = re.compile(r"((grand )?totals?|average|mean):?", re.IGNORECASE)  # a spreadsheet's last row
_RESULT_ROLES = ("magnitude", "phase")
_LONGEST_TITLE = 500

Result = tuple[int, Label | None, tuple[Variable, ...]]  # a column, and the label and settings in its heading


def read_columns(table: NumericTable, titles: list[str], options: TableOptions) -> list[Series]:
    """Return a series for each column of results. `titles` are the lines of text above the table."""
    if transposed := wide.with_rows_as_columns(table.text):
        table = numeric_table(transposed)
    if table.text.has_header:
        found = _with_header(table, options)
    elif wide.looks_like_grid(table.text):
        found = wide.read_grid(table.text, options)
    else:
        found = _without_header(table, options)
    if not found:
        message = f"the table has no phase, nor any other reflection: {table.text.describe_columns()}"
        hint = "call the column phase_deg, or name it in element.table.columns.phase"
        raise RfaError(codes.TABLE_NO_PHASE(message, hint, file=table.text.file, line=table.text.header_line))
    in_titles = _title_settings(titles, options)
    return [_with_defaults(series, in_titles) for series in found]


def _with_header(table: NumericTable, options: TableOptions) -> list[Series]:
    result_names = [name for role, name in options.names.items() if role in _RESULT_ROLES]
    setting_names = [name for role, name in options.names.items() if role not in _RESULT_ROLES] + list(options.where)
    variables: list[Variable] = []
    results: list[Result] = []
    for column, heading in enumerate(table.text.header):
        text, settings = heading_variables(heading)
        label = label_of(text)
        if label is None and len(table.text.header) == 2 and split_unit(text)[1] in RAD_PER:
            label = Label(CO_POLAR, "phase", split_unit(text)[1])  # beside a size, an angle can be nothing else
        is_result = label or "(" in split_unit(text)[0] or any(is_named(heading, name) for name in result_names)
        if settings or (is_result and not any(is_named(heading, name) for name in setting_names)):
            results.append((column, label, settings))
        elif options.has_states and is_state(heading, options.names.get("state")) and not table.holds_numbers(column):
            variables.append(_named_states(table, column))
        elif heading:
            variables += _variables(table, column)
    phase_count = sum(label is not None and label.part == "phase" for _, label, _ in results)
    wanted = [result for result in results if result[1] or table.holds_numbers(result[0])]
    found = [_series(table, result, variables, phase_count) for result in wanted]
    return [series for series in found if len(series.values)]


def _series(table: NumericTable, result: Result, variables: list[Variable], phase_count: int) -> Series:
    """Return a column without the rows in which it has no value. Only a table's one phase must be whole."""
    column, label, settings = result
    is_co_polar = label is not None and label.term.out == label.term.into
    is_needed = label is not None and label.part == "phase" and phase_count == 1 and not settings
    nan_is_empty = bool(settings) or not is_co_polar or phase_count > 1
    values = table.numbers(column, empty=None if is_needed else np.nan, nan_is_empty=nan_is_empty and not is_needed)
    rows = np.isfinite(values) if table.matrix is None else slice(None)
    own = tuple(replace(swept, values=np.asarray(swept.values)[rows]) for swept in variables)
    heading = table.text.header[column]
    is_bare = bool(settings) and not name_key(heading_variables(heading)[0])  # such as `L=3mm`
    heading = "the grid" if is_bare else heading
    return Series(heading, label, values[rows], own + settings, table.text.file, table.lines[rows], is_bare)


def _title_settings(titles: list[str], options: TableOptions) -> list[Variable]:
    """Return what lines such as `# theta = 30, at 12 GHz` state, where they give a setting one value."""
    stated: dict[str, set[Variable]] = {}
    for title in titles:
        is_a_band = len(re.findall(r"[kmgt]hz", title, re.IGNORECASE)) > 1 or re.search(r"[0-9] ?(-|to) ?[0-9]", title)
        for variable in heading_variables(title[:_LONGEST_TITLE])[1]:
            if role_of(variable.name) != "frequency" and variable.unit not in GHZ_PER:
                stated.setdefault(name_key(variable.name), set()).add(variable)
            elif variable.unit in GHZ_PER and options.ghz is None and not is_a_band:
                stated.setdefault("frequency", set()).add(replace(variable, name="frequency"))
    return [variables.pop() for variables in stated.values() if len(variables) == 1]


def _with_defaults(series: Series, defaults: list[Variable]) -> Series:
    def key(variable: Variable) -> str:
        return "frequency" if variable.unit in GHZ_PER else role_of(variable.name) or name_key(variable.name)

    own = set(map(key, series.variables))
    added = tuple(variable for variable in defaults if key(variable) not in own)
    return replace(series, variables=series.variables + added)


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


def _named_states(table: NumericTable, column: int) -> Variable:
    """Number the words, such as `on` and `off`, as they first appear."""
    index_of: dict[str, int] = {}
    indices = [index_of.setdefault(row[column].strip(), len(index_of)) for row in table.text.rows]
    if _SUMMARY.fullmatch(last := table.text.rows[-1][column].strip()):
        message = f"the last row, {quoted(last)}, would be read as one more state"
        raise RfaError(codes.BAD_ROW(message, "remove it", file=table.text.file, line=table.text.lines[-1]))
    return Variable(table.text.header[column], np.array(indices, dtype=float), "", tuple(index_of))


def _without_header(table: NumericTable, options: TableOptions) -> list[Series]:
    """Read the columns that the spec names as `column 2` and so on; or else a sweep and one or two of values."""
    text = table.text
    headings = [f"column {number}" for number in range(1, len(text.header) + 1)]
    roles = {name_key(name): role for role, name in options.names.items()}
    role_at = [roles.get(name_key(heading)) for heading in headings]
    settings = [column for column, role in enumerate(role_at) if role and role not in _RESULT_ROLES]
    results = [column for column, role in enumerate(role_at) if role in _RESULT_ROLES]
    if role_at[0] is None and "size" not in role_at:
        settings.append(0)
    if "phase" not in role_at:
        results = [column for column in range(len(headings)) if column not in settings]
    if len(results) not in (1, 2):
        message = f"the table has {len(text.header)} columns, and no header that names as many"
        hint = r"add one, such as size_mm,ghz,magnitude_db,phase_deg; or begin a grid of phases with size_mm\ghz"
        raise RfaError(codes.BAD_COLUMN(message, hint, file=text.file, line=text.header_line))
    variables = tuple(Variable(headings[at], table.numbers(at), split_unit(text.header[at])[1]) for at in settings)
    return [
        Series(headings[column], None, table.numbers(column), variables, text.file, table.lines, is_bare=True)
        for column in results
    ]
