"""Gain against frequency: a table with a row for each frequency."""

import re
from dataclasses import dataclass, replace

import numpy as np

from rfa.base.arrays import Floats
from rfa.base.codes import files as codes
from rfa.base.diagnostics import RfaError
from rfa.formats.patterns.column_names import ValueColumn, axis_of, is_positioner, value_column
from rfa.formats.patterns.table_axes import axis_values, column_refusal, find_axes
from rfa.formats.text.decoding import parse_number, quoted
from rfa.formats.text.headings import words
from rfa.formats.text.numeric_table import NumericTable

_PEAK_WORDS = re.compile(r"(?i)peak|max(imum)?")
_WILDEST_DB = 200.0


@dataclass(frozen=True)
class SweepFile:
    ghz: Floats  # (F,) rising
    level_db: Floats
    angles_deg: Floats | None  # (F, 2) theta and phi, if the table has theta
    is_absolute: bool  # its heading names a gain or a cross-section
    is_peak: bool  # its heading says so


def looks_like_sweep(table: NumericTable) -> bool:
    """A pattern repeats each frequency down the table, or has its angles across it."""
    header = table.text.header
    column = next((column for column, heading in enumerate(header) if axis_of(heading) == "frequency"), None)
    if column is None or len(np.unique(table.numbers(column))) < len(table.lines):
        return False
    places = [value.place for value in _levels(table)]
    return not any(map(parse_number, header)) and len({place.theta_deg for place in places}) <= 1


def read_sweep(table: NumericTable) -> SweepFile:
    if not table.text.has_header and len(table.text.header) == 2:
        table = replace(table, text=replace(table.text, header=("frequency", "level_db")))
    axes = find_axes(table)
    if "frequency" not in axes:
        message = f"the table has no frequency: {table.text.describe_columns()}"
        raise column_refusal(table, message, "name its columns ghz and gain_dbi")
    level = _level_column(table)
    ghz, level_db = axis_values(table, "frequency", axes["frequency"]), _decibels(table, level)
    _refuse_repeats(table, ghz)
    order = np.argsort(ghz)
    order = order[~np.isnan(level_db[order])]
    if not len(order):
        raise column_refusal(table, f"column {quoted(level.heading)} is empty", "export it again")

    angles_deg = None
    if "theta" in axes:
        theta_deg = axis_values(table, "theta", axes["theta"])
        phi_deg = axis_values(table, "phi", axes["phi"]) if "phi" in axes else np.full(len(ghz), np.nan)
        angles_deg = np.column_stack([theta_deg, phi_deg])[order]
    elif level.place.theta_deg is not None:
        stated = level.place.theta_deg, np.nan if level.place.phi_deg is None else level.place.phi_deg
        angles_deg = np.tile(stated, (len(order), 1))
    heading = table.text.header[level.column]
    names_gain = level.unit == "dbi" or "gain" in level.quantity or "dbsm" in words(heading)
    is_absolute = names_gain and not level.is_normalized and abs(float(np.nanmax(level_db))) > 0.01
    return SweepFile(ghz[order], level_db[order], angles_deg, is_absolute, bool(_PEAK_WORDS.search(heading)))


def _levels(table: NumericTable) -> list[ValueColumn]:
    headings = [(column, heading) for column, heading in enumerate(table.text.header) if not axis_of(heading)]
    values = [value_column(column, _PEAK_WORDS.sub(" ", heading)) for column, heading in headings if heading]
    return [value for value in values if value and value.part == "magnitude" and not is_positioner(value.heading)]


def _level_column(table: NumericTable) -> ValueColumn:
    levels = [value for value in _levels(table) if value.component != "cross" and value.quantity != "directivity"]
    levels = [value for value in levels if value.component == "co"] or levels
    if len(levels) == 1:
        return levels[0]
    problem = "several levels that may be the gain" if levels else "no level column"
    message = f"the table has {problem}: {table.text.describe_columns()}"
    raise column_refusal(table, message, "give one column beside the frequency, such as gain_dbi")


def _decibels(table: NumericTable, level: ValueColumn) -> Floats:
    """An empty cell is NaN."""
    values = table.numbers(level.column, empty=np.nan, nan_is_empty=True)
    if level.unit == "linear":
        with np.errstate(divide="ignore", invalid="ignore"):
            level_db = np.where(values <= 0, -np.inf, (10 if level.is_power else 20) * np.log10(values))
    else:
        level_db = values * (level.factor if level.unit else 1.0)
    if (is_wild := np.abs(level_db) > _WILDEST_DB).any():
        row = int(is_wild.argmax())
        message = f"{values[row]:g} is no level that a range measures"
        raise RfaError(codes.BAD_NUMBER(message, "remove the row", file=table.text.file, line=int(table.lines[row])))
    return np.asarray(level_db)


def _refuse_repeats(table: NumericTable, ghz: Floats) -> None:
    _, first_rows = np.unique(ghz, return_index=True)
    if len(repeats := np.setdiff1d(np.arange(len(ghz)), first_rows)):
        message = f"{ghz[repeats[0]]:g} GHz is in the table twice"
        line = int(table.lines[repeats[0]])
        raise RfaError(codes.BAD_ROW(message, "keep one row for each frequency", file=table.text.file, line=line))
