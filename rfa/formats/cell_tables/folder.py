"""A folder's files: which to read, and what their names add to them."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from rfa.base.codes import files as codes
from rfa.base.codes.cell_tables import TABLE_AMBIGUOUS
from rfa.base.diagnostics import RfaError
from rfa.formats.cell_tables import tep, touchstone
from rfa.formats.cell_tables.options import TableOptions
from rfa.formats.cell_tables.series import FILE_NAME, FIRST_COLUMN, Series, Variable, role_of
from rfa.formats.cell_tables.wide import holds_design_frequency
from rfa.formats.text.decoding import portable_path
from rfa.formats.text.units import GHZ_PER, MM_PER, unit_key

_TEXT_FILE = re.compile(r"(?!\.|~\$|readme|notes?\b).*\.(csv|tsv|txt|dat|tab)", re.IGNORECASE)
_NUMBER_IN_NAME = re.compile(r"(?:(theta|phi)[ _=]?)?([0-9]+(?:[.,p][0-9]+)?)(?=[ _]?([^\W\d_]*))", re.IGNORECASE)


def stem(name: str) -> str:
    return _base(name).rpartition(".")[0]


def _base(name: str) -> str:
    return portable_path(name).rpartition("/")[2]


def table_files(files: Mapping[str, bytes]) -> list[str]:
    """Of a folder, return the Touchstone or .tep files if there are any, and otherwise the text files."""
    names = list(files)
    if len(files) != 1:
        visible = [name for name in files if not _base(name).startswith(".")]
        names = [name for name in visible if touchstone.EXTENSION.search(name)]
        names = names or [name for name in visible if tep.EXTENSION.search(name)]
        names = names or [name for name in files if _TEXT_FILE.fullmatch(_base(name))]
    if not names:
        message = "the folder has no Touchstone files, and no .tep, .csv, .txt or .dat"
        raise RfaError(codes.NOT_TEXT(message, "name the folder that holds the sweep", key="element.table.file"))
    return names


def with_names(found: list[Series], options: TableOptions) -> list[Series]:
    """Add the settings in the files' names to those that the files state themselves."""
    files = list(dict.fromkeys(series.file for series in found))
    in_name = dict(zip(files, _settings_in_names([stem(file) for file in files]), strict=True))
    if _sweeps_frequency(found, in_name, options):
        found = [replace(series, variables=tuple(map(_as_frequency, series.variables))) for series in found]
    named = []
    for series in found:
        stated = {"frequency" if own.unit in GHZ_PER else role_of(own.name) for own in series.variables}
        added = tuple(variable for variable in in_name[series.file] if variable.name not in stated)
        named.append(replace(series, variables=series.variables + added))
    return named


def _settings_in_names(stems: list[str]) -> list[list[Variable]]:
    """Return what differs between names such as `patch_4p5mm_theta20`: a frequency, angles, and one other number."""
    numbers = [[_in_name(*found) for found in _NUMBER_IN_NAME.findall(stem)] for stem in stems]
    places = zip(*numbers, strict=True) if len({len(found) for found in numbers}) == 1 else ()
    differing = [place for place in places if len({variable.values for variable in place}) > 1]
    names = [place[0].name for place in differing]
    distinct = [place for place in differing if names.count(place[0].name) == 1]
    return [[place[index] for place in distinct] for index in range(len(stems))]


def _in_name(angle: str, number: str, after: str) -> Variable:
    value, unit = float(re.sub("[,pP]", ".", number)), unit_key(after)
    if angle:
        return Variable(angle.lower(), value, "deg")
    if unit in GHZ_PER:
        return Variable("frequency", value, unit)
    return Variable(FILE_NAME, value, unit if unit in MM_PER else "")


def _sweeps_frequency(found: list[Series], in_name: dict[str, list[Variable]], options: TableOptions) -> bool:
    """Say whether the first column of files without a header is the frequency, as it is with a file for each size."""
    firsts = [np.asarray(own.values) for series in found for own in series.variables if own.name == FIRST_COLUMN]
    numbers = [own for variables in in_name.values() for own in variables if own.name == FILE_NAME]
    if not firsts or not numbers or {"size", "frequency"}.intersection(options.names):
        return False
    if not len(np.intersect1d(firsts[0], firsts[-1])[1:]):
        return False  # one sweep, saved in parts
    largest_mm = max(float(number.values) * MM_PER.get(number.unit, 0.0) for number in numbers)
    are_sizes = options.size_unit != "auto" or largest_mm >= options.period_mm / 5
    if are_sizes and holds_design_frequency(firsts[0], options.design_ghz):
        return True
    message = "the files have no headers, so their first column may be the frequency or the size"
    hint = "add headers, such as ghz,phase_deg; or, if the numbers in their names are the sizes, set "
    hint += f'columns = {{ frequency = "{FIRST_COLUMN}" }} and size_unit = "mm"'
    raise RfaError(TABLE_AMBIGUOUS(message, hint, file=found[0].file, line=int(found[0].lines[0])))


def _as_frequency(variable: Variable) -> Variable:
    return replace(variable, name="frequency") if variable.name == FIRST_COLUMN else variable
