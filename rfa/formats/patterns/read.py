"""Any pattern file. Its content tells its format; its extension only settles what the content does not."""

import re
from collections.abc import Callable
from dataclasses import replace

from rfa.base.codes import files as codes
from rfa.base.diagnostics import RfaError
from rfa.formats.patterns.columns import read_columns
from rfa.formats.patterns.common import PatternFile, check_sample_count
from rfa.formats.patterns.cst_ffs import looks_like_ffs, read_ffs
from rfa.formats.patterns.feko_ffe import looks_like_ffe, read_ffe
from rfa.formats.patterns.grasp_cut import looks_like_cut, read_cut, title_ghz
from rfa.formats.patterns.grasp_grd import looks_like_grd, read_grd
from rfa.formats.patterns.hfss_ffd import looks_like_ffd, read_ffd
from rfa.formats.patterns.ludwig import in_ludwig
from rfa.formats.text.decoding import parse_number
from rfa.formats.text.number_lines import NumberLines, read_number_lines
from rfa.formats.text.numeric_table import NumericTable, read_numeric_table

Reader = Callable[[NumberLines], PatternFile]

_FORMATS: dict[str, tuple[Callable[[NumberLines], bool], Reader]] = {
    "grd": (looks_like_grd, read_grd),
    "ffe": (looks_like_ffe, read_ffe),
    "ffs": (looks_like_ffs, read_ffs),
    "ffd": (looks_like_ffd, read_ffd),
    "cut": (looks_like_cut, read_cut),
}


def read_pattern(data: bytes, file: str, copolar_axis: str = "x", time_convention: str = "+jwt") -> PatternFile:
    """Return a file's patterns in its own order, as Ludwig-3 components in exp(+jwt).

    `copolar_axis` is for tables that do not say which way their field points.
    """
    content = _read_any(data, file, copolar_axis)
    check_sample_count(sum(grid.field.size // 2 for grid in content.grids), file, 0)
    grids = tuple(in_ludwig(grid, conjugate=time_convention == "-iwt") for grid in content.grids)
    return replace(content, grids=grids)


def own_reader(lines: NumberLines) -> Reader | None:
    """Return the reader of a solver's own format, or None for what can only be a table."""
    reader = next((reader for looks_like, reader in _FORMATS.values() if looks_like(lines)), None)
    extension = lines.file.rpartition(".")[2].lower()
    return _FORMATS[extension][1] if reader is None and extension in _FORMATS else reader


def _read_any(data: bytes, file: str, copolar_axis: str) -> PatternFile:
    lines = read_number_lines(data, file)
    if reader := own_reader(lines):
        return reader(lines)
    table = _table(data, lines)
    content = read_columns(table, copolar_axis)
    if len(content.grids) > 1 or content.grids[0].ghz:
        return content
    return replace(content, grids=(replace(content.grids[0], ghz=ghz_above(table, lines)),))


def ghz_above(table: NumericTable, lines: NumberLines) -> float | None:
    """Return the frequency that one line above a table states, such as `# Frequency: 10 GHz`."""
    above = (index for index in range(min(len(lines), 50)) if lines.line_number(index) < table.text.header_line)
    stating = [text for index in above if re.search(r"(?i)freq|\bf *=", text := lines.text.get(index, "")[:200])]
    return title_ghz(stating[0]) if len(stating) == 1 else None


def _table(data: bytes, lines: NumberLines) -> NumericTable:
    try:
        return read_numeric_table(data, lines)
    except RfaError as error:
        counts = [_number_count(lines, index) for index in range(min(len(lines), 200))]
        if error.diagnostics[0].code != codes.BAD_ROW.id or 2 * counts.count(1) <= len(counts) or max(counts[-2:]) > 1:
            raise
    message = "the table has one column of numbers: it has no level column beside its angles, or no angles"
    hint = "give two columns, such as theta_deg and level_db"
    raise RfaError(codes.BAD_COLUMN(message, hint, file=lines.file, line=lines.line_number(counts.index(1))))


def _number_count(lines: NumberLines, index: int) -> int:
    cells = re.split(r'[\s,;|"]+', lines.text.get(index, "")[:2000])
    return lines.width(index) + sum(parse_number(cell) is not None for cell in cells)
