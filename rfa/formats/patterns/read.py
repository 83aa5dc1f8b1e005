"""Any pattern file. Its content tells its format; its extension only settles what the content does not."""

from collections.abc import Callable

from rfa.formats.number_lines import NumberLines, read_number_lines
from rfa.formats.numeric_table import read_numeric_table
from rfa.formats.patterns.columns import read_columns
from rfa.formats.patterns.common import PatternFile, check_sample_count
from rfa.formats.patterns.cst_ffs import looks_like_ffs, read_ffs
from rfa.formats.patterns.feko_ffe import looks_like_ffe, read_ffe
from rfa.formats.patterns.grasp_cut import looks_like_cut, read_cut
from rfa.formats.patterns.hfss_ffd import looks_like_ffd, read_ffd

Reader = Callable[[NumberLines], PatternFile]

_FORMATS: dict[str, tuple[Callable[[NumberLines], bool], Reader]] = {
    "ffe": (looks_like_ffe, read_ffe),
    "ffs": (looks_like_ffs, read_ffs),
    "ffd": (looks_like_ffd, read_ffd),
    "cut": (looks_like_cut, read_cut),
}


def read_pattern(data: bytes, file: str, copolar_axis: str = "x") -> PatternFile:
    """Return a file's patterns in its own order. `copolar_axis` is for tables with a co- and a cross-polar column."""
    lines = read_number_lines(data, file)
    reader = next((reader for looks_like, reader in _FORMATS.values() if looks_like(lines)), None)
    extension = file.rpartition(".")[2].lower()
    if reader is None and extension in _FORMATS:
        reader = _FORMATS[extension][1]
    result = reader(lines) if reader else read_columns(read_numeric_table(data, lines), copolar_axis)
    check_sample_count(sum(grid.field.size // 2 for grid in result.grids), file, 0)
    return result
