"""Any cell table, from one file or several, as complex reflections at distinct points."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from rfa.base.arrays import Complexes, Floats, Ints, wrap_rad
from rfa.base.codes import files as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.limits import MAX_TABLE_VALUES
from rfa.cell.imported_grid import TableRows
from rfa.formats.cell_tables import touchstone
from rfa.formats.cell_tables.columns import read_columns
from rfa.formats.cell_tables.cst_text import looks_like_cst_text, read_cst_text
from rfa.formats.cell_tables.entries import Entry, choose_entries
from rfa.formats.cell_tables.options import TableOptions
from rfa.formats.cell_tables.series import CO_POLAR, Label, Series, Variable, unit_in
from rfa.formats.cell_tables.sweep import FILE_NAME, Sweep, find_sweep
from rfa.formats.headings import Part, words
from rfa.formats.number_lines import read_number_lines
from rfa.formats.numeric_table import read_numeric_table
from rfa.formats.text import portable_path, quoted
from rfa.formats.units import MM_PER, unit_key

_TEXT_FILE = re.compile(r"(?!\.|~\$|readme|notes?\b).*\.(csv|tsv|txt|dat|tab)", re.IGNORECASE)
_NUMBER_IN_NAME = re.compile(r"([0-9]+(?:[.,p][0-9]+)?)[ _]?([^\W\d_]*)")
_SAME = {"phase": np.radians(3)}  # repeated runs may differ by this, and other parts by 0.05


def read_series(data: bytes, file: str, value_names: tuple[str | None, ...] = ()) -> list[Series]:
    """Return the results in one file. Its content tells its format."""
    lines = read_number_lines(data, file)
    if touchstone.looks_like_touchstone(lines):
        return touchstone.read_touchstone(lines)
    if looks_like_cst_text(lines):
        return read_cst_text(lines)
    return read_columns(read_numeric_table(data, lines), value_names)


def read_cell_table(
    files: Mapping[str, bytes], options: TableOptions, phase_files: Mapping[str, bytes] | None = None
) -> tuple[TableRows, tuple[Diagnostic, ...]]:
    """Read a file or a folder's files, and perhaps others that hold the phase."""
    found = _read_all(files, options)
    if phase_files:
        found += _as_phase(_read_all(phase_files, options))
    entries = choose_entries(found, options)
    columns = [(entry, part, group) for entry, parts in entries.parts.items() for part, group in parts.items()]
    used = [series for _, _, group in columns for series in group]
    if sum(len(series.values) for series in used) > MAX_TABLE_VALUES:
        message = f"the table has more than the limit of {MAX_TABLE_VALUES:,} values"
        raise RfaError(codes.TOO_LARGE(message, "export fewer frequencies", file=used[0].file))
    sweep = find_sweep(used, options)
    first, point = _distinct(sweep)

    values = np.concatenate([series.values for series in used])[sweep.kept]
    lengths = [sum(len(series.values) for series in group) for _, _, group in columns]
    column = np.repeat(np.arange(len(columns)), lengths)[sweep.kept]
    parts: dict[Entry, dict[Part, Floats]] = {entry: {} for entry in entries.parts}
    for number, (entry, part, _) in enumerate(columns):
        rows = np.flatnonzero(column == number)
        row_of = np.full(len(first), -1)
        row_of[point[rows]] = rows
        apart = values[rows] - values[row_of[point[rows]]]
        clashes = rows[np.abs(wrap_rad(apart) if part == "phase" else apart) > _SAME.get(part, 0.05)]
        if len(clashes):
            raise _contradiction(used, sweep, int(clashes[0]), int(row_of[point[clashes[0]]]))
        parts[entry][part] = np.where(row_of >= 0, values[row_of], np.nan)

    reflection, lone = _matrix({entry: _complex(own) for entry, own in parts.items()})
    whole = np.isfinite(reflection.sum(axis=(1, 2)))
    findings = (*entries.diagnostics, *sweep.diagnostics, *_check_whole(int(whole.sum()), len(whole)))
    is_numbered = any(series.label and series.label.term.kind == "ports" for series in used)
    is_assumed = is_numbered and options.modes == "auto"
    return TableRows(sweep.points.take(first[whole]), reflection[whole], entries.basis, lone, is_assumed), findings


def _read_all(files: Mapping[str, bytes], options: TableOptions) -> list[Series]:
    """Of a folder, read the Touchstone files if there are any, and otherwise the text files."""
    base = {name: portable_path(name).rpartition("/")[2] for name in files}
    names = list(files)
    if len(files) != 1:
        names = [name for name in files if touchstone.EXTENSION.search(name) and not base[name].startswith(".")]
        names = names or [name for name in files if _TEXT_FILE.fullmatch(base[name])]
    if not names:
        message = "the folder has no Touchstone files, and no .csv, .txt or .dat"
        raise RfaError(codes.NOT_TEXT(message, "name the folder that holds the sweep", key="element.table.file"))
    in_names = _sizes_in_names([base[name].rpartition(".")[0] for name in names])
    found = []
    for name, extra in zip(names, in_names, strict=True):
        own = read_series(files[name], name, (options.names.get("magnitude"), options.names.get("phase")))
        if len(names) > 1 and "phase" in words(base[name]) and len({s.label and s.label.part for s in own}) == 1:
            own = _as_phase(own)
        found += [replace(series, variables=series.variables + extra) for series in own]
    return found


def _sizes_in_names(stems: list[str]) -> list[tuple[Variable, ...]]:
    """Return the one number that differs between the names, as in `patch_4p5mm`, if there is just one."""
    numbers = [_NUMBER_IN_NAME.findall(stem) for stem in stems]
    places = zip(*numbers, strict=True) if len({len(found) for found in numbers}) == 1 else ()
    differing = [place for place in places if len({number for number, _ in place}) > 1]
    if len(differing) != 1:
        return [()] * len(stems)
    units = [unit_key(unit) if unit_key(unit) in MM_PER else "" for _, unit in differing[0]]
    values = [float(re.sub("[,p]", ".", number)) for number, _ in differing[0]]
    return [(Variable(FILE_NAME, value, unit),) for value, unit in zip(values, units, strict=True)]


def _as_phase(found: list[Series]) -> list[Series]:
    """CST labels a phase that a template computed as a magnitude or a real part."""
    if any(series.label and series.label.part in ("phase", "im") for series in found):
        return found
    if any(series.label and series.label.unit in ("db", "loss") for series in found):
        return found
    terms = [series.label.term if series.label else CO_POLAR for series in found]
    labels = [Label(term, "phase", unit_in(words(s.heading), "phase")) for term, s in zip(terms, found, strict=True)]
    return [replace(series, label=label) for series, label in zip(found, labels, strict=True)]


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
    point = f"size {sweep.points.size_mm[one, 0]:g} mm at {sweep.points.ghz[one]:g} GHz"
    differing = [setting for setting in sweep.others if setting.values[one] != setting.values[other]]
    if differing:
        name, values = differing[0].name, differing[0].values
        message = f"the table also sweeps {quoted(name)}, so {point} has several values"
        hint = f'keep one with where = {{ "{name}" = {values[one]:g} }}, or name its role under columns'
    elif here.file == there.file and line[one] == line[other]:
        message = f"both {quoted(here.heading)} and {quoted(there.heading)} could be the reflection"
        hint = "name the right one in columns.phase and columns.magnitude"
    else:
        elsewhere = f"line {line[other]}" + (f" of {there.file}" if there.file != here.file else "")
        message, hint = f"{point} has one value here, and another at {elsewhere}", "remove the wrong run"
    return RfaError(codes.TABLE_VALUES(message, hint, file=here.file, line=int(line[one])))


def _complex(parts: dict[Part, Floats]) -> Complexes:
    if "re" in parts:
        return np.asarray(parts["re"] + 1j * parts["im"])
    return np.asarray(parts.get("magnitude", 1.0) * np.exp(1j * parts["phase"]))


def _matrix(entries: dict[Entry, Complexes]) -> tuple[Complexes, int | None]:
    """Return (n, 2, 2), an entry standing in for its missing twin, and the lone diagonal entry if there is one."""
    reflection = np.zeros((len(next(iter(entries.values()))), 2, 2), dtype=complex)
    for (row, column), values in entries.items():
        reflection[:, row, column] = values
        if (1 - row, 1 - column) not in entries:
            reflection[:, 1 - row, 1 - column] = values
    diagonal = [row for row, column in entries if row == column]
    return reflection, diagonal[0] if len(diagonal) == 1 else None


def _check_whole(whole: int, count: int) -> tuple[Diagnostic, ...]:
    hint = "export magnitude and phase, of every polarization, from the same runs and frequencies"
    if not whole:
        message = "the table's columns have no size and frequency in common"
        raise RfaError(codes.TABLE_VALUES(message, hint, key="element.table.file"))
    message = f"{count - whole:,} of the table's {count:,} points lack a part of their reflection, and are left out"
    return (codes.TABLE_DOUBTFUL(message, hint, key="element.table.file"),) if whole < count else ()
