"""Any file from a range. Its columns tell its kind, unless the caller does."""

from dataclasses import dataclass, replace

from rfa.base.diagnostics import RfaError
from rfa.formats.measurements.scan import ScanFile, looks_like_scan, read_scan
from rfa.formats.measurements.sweep import SweepFile, looks_like_sweep, read_sweep
from rfa.formats.patterns.column_names import axis_of
from rfa.formats.patterns.columns import read_columns
from rfa.formats.patterns.common import PatternFile
from rfa.formats.patterns.ludwig import in_ludwig
from rfa.formats.patterns.read import ghz_above, own_reader, read_pattern
from rfa.formats.text.number_lines import NumberLines, read_number_lines
from rfa.formats.text.numeric_table import NumericTable, read_numeric_table
from rfa.formats.text.units import split_unit


@dataclass(frozen=True)
class MeasuredFile:
    content: PatternFile | SweepFile | ScanFile
    ghz: float | None = None  # of a scan, if a line above its table states it
    sweeps_phi: bool = False  # its one angle is named phi, and stands as the pattern's theta


def read_measured(data: bytes, file: str, kind: str, copolar_axis: str) -> MeasuredFile:
    """`kind` is "auto", "cut", "gain" or "scan"."""
    lines = read_number_lines(data, file)
    table = read_numeric_table(data, lines) if kind in ("gain", "scan") else _table_if_any(data, lines)
    if table is None:
        return MeasuredFile(read_pattern(data, file, copolar_axis))
    if kind == "scan" or (kind == "auto" and looks_like_scan(table)):
        return MeasuredFile(read_scan(table), ghz_above(table, lines))
    if kind == "gain" or (kind == "auto" and looks_like_sweep(table)):
        return MeasuredFile(read_sweep(table))
    try:
        return MeasuredFile(read_pattern(data, file, copolar_axis))
    except RfaError:
        axes = [axis_of(heading) for heading in table.text.header]
        if "theta" in axes or "phi" not in axes:
            raise
    return MeasuredFile(_along_phi(table, lines, axes.index("phi"), copolar_axis), sweeps_phi=True)


def _table_if_any(data: bytes, lines: NumberLines) -> NumericTable | None:
    """What is no table is left to the reader of patterns, which says best what is wrong with it."""
    if own_reader(lines):
        return None
    try:
        return read_numeric_table(data, lines)
    except RfaError:
        return None


def _along_phi(table: NumericTable, lines: NumberLines, column: int, copolar_axis: str) -> PatternFile:
    table.numbers(column)  # so that a mistake in it is told under its own name
    header = list(table.text.header)
    header[column] = f"theta {split_unit(header[column])[1]}"
    content = read_columns(replace(table, text=replace(table.text, header=tuple(header))), copolar_axis)
    grids = [replace(grid, ghz=grid.ghz or ghz_above(table, lines)) for grid in content.grids]
    return replace(content, grids=tuple(in_ludwig(grid, conjugate=False) for grid in grids))
