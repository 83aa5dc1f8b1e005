"""Any cell table, from one file or several, as complex reflections at distinct points."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rfa.base.codes import files as codes
from rfa.base.codes.cell_tables import TABLE_AMBIGUOUS
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.cell.imported.grid import TableRows
from rfa.formats.cell_tables import folder, tep, touchstone
from rfa.formats.cell_tables.bare import with_roles
from rfa.formats.cell_tables.columns import read_columns
from rfa.formats.cell_tables.cst_text import looks_like_cst_text, read_cst_text
from rfa.formats.cell_tables.entries import Port, ports_of
from rfa.formats.cell_tables.named import as_named
from rfa.formats.cell_tables.options import TableOptions
from rfa.formats.cell_tables.rows import table_rows
from rfa.formats.cell_tables.series import CO_POLAR, Label, Series, unit_in
from rfa.formats.text.decoding import plain_characters, quoted
from rfa.formats.text.headings import Part, part_of, words
from rfa.formats.text.number_lines import NumberLines, read_number_lines
from rfa.formats.text.numeric_table import read_numeric_table

Read = tuple[TableRows, tuple[Diagnostic, ...]]

_TIME_FACTOR = re.compile(r"(?:exp|e\s*\^)\s*[({]?\s*([-+]?)\s*[ij][ *]*(?:w|ω|\\?omega)[ *]*t|([-+])[ij][wω]t", re.I)
_TITLE_LINES = 300
_IDLE_SHARE = 0.2  # a port whose reflection moves less than this share of another's does not see the element


def read_series(data: bytes, file: str, options: TableOptions | None = None) -> list[Series]:
    """Return the results in one file. Its content tells its format."""
    if tep.looks_like_tep(data):
        return tep.read_tep(data, file)
    return _series(data, read_number_lines(data, file), options or TableOptions(design_ghz=1.0, period_mm=1.0))


def read_cell_table(
    files: Mapping[str, bytes], options: TableOptions, phase_files: Mapping[str, bytes] | None = None
) -> Read:
    """Read a file or a folder's files, and perhaps others that hold the phase."""
    found, conventions = _read_all(files, options, "magnitude" if phase_files else None)
    if phase_files:
        phases, more = _read_all(phase_files, options, "phase")
        found, conventions = found + _as_phase(phases), conventions | more
    rows, findings = _at_the_element(as_named(found, options), options)
    rows = replace(rows, state_names=_state_names(found))
    return replace(rows, time_convention=conventions.pop() if len(conventions) == 1 else "auto"), findings


def _state_names(found: list[Series]) -> tuple[str, ...]:
    lists = {variable.words for series in found for variable in series.variables if variable.words}
    if len(lists) > 1:
        message = "the table's files name different states, or name them in different orders"
        raise RfaError(TABLE_AMBIGUOUS(message, "number the states, or put them in one file", key="element.table.file"))
    return lists.pop() if lists else ()


def _series(data: bytes, lines: NumberLines, options: TableOptions) -> list[Series]:
    if touchstone.looks_like_touchstone(lines):
        return touchstone.read_touchstone(lines)
    if looks_like_cst_text(lines):
        return read_cst_text(lines)
    table = read_numeric_table(data, lines)
    titles = [text for index, text in _top(lines) if lines.line_number(index) < table.text.header_line]
    return read_columns(table, titles, options)


def _top(lines: NumberLines) -> list[tuple[int, str]]:
    return [(index, lines.text[index][:2000]) for index in range(_TITLE_LINES) if index in lines.text]


def _read_all(
    files: Mapping[str, bytes], options: TableOptions, lone_part: Part | None
) -> tuple[list[Series], set[str]]:
    """Return the series of the files, and the time conventions that they state."""
    names = folder.table_files(files)
    found, conventions = [], set()
    for name in names:
        if tep.looks_like_tep(files[name]):
            found += tep.read_tep(files[name], name)
            conventions.add("+jwt")
            continue
        lines = read_number_lines(files[name], name)
        own = _series(files[name], lines, options)
        found += _by_file_name(own, name) if len(names) > 1 else own
        factors = [factor for _, text in _top(lines) for factor in _TIME_FACTOR.findall(plain_characters(text))]
        conventions |= {"-iwt" if "-" in signs else "+jwt" for signs in factors}
    found = folder.with_names(found, options)
    return found if "phase" in options.names else with_roles(found, options, lone_part), conventions


def _by_file_name(own: list[Series], name: str) -> list[Series]:
    """Label the one quantity in a file of a folder as the file's name does."""
    part = part_of(words(re.sub("[0-9]", " ", folder.stem(name))))
    are_bare = all(series.is_bare and series.label is None for series in own)
    if are_bare and len({series.heading for series in own}) == 1 and part in ("phase", "magnitude"):
        return [replace(series, label=Label(CO_POLAR, part, "")) for series in own]
    is_one_part = len({series.label and series.label.part for series in own}) == 1
    return _as_phase(own) if "phase" in words(folder.stem(name)) and is_one_part and not are_bare else own


def _as_phase(found: list[Series]) -> list[Series]:
    """CST labels a phase that a template computed as a magnitude or a real part."""
    if any(series.label and series.label.part in ("phase", "im") for series in found):
        return found
    if any(series.label and series.label.unit in ("db", "db10", "loss") for series in found):
        return found
    return [
        replace(s, label=Label(s.label.term if s.label else CO_POLAR, "phase", unit_in(s.heading, "phase")))
        for s in found
    ]


def _at_the_element(found: list[Series], options: TableOptions) -> Read:
    """Return the reflection at the port that faces the element. One behind the ground does not see its size."""
    ports = ports_of(found)
    if options.port is not None:
        return table_rows(found, _named_port(ports, options.port), options)
    first, *others = ports or [""]
    read = {first: table_rows(found, ports.get(first, {}), options)}
    if not others:
        return read[first]
    for name in others:
        with suppress(RfaError):  # a port that was exported only in part is no candidate
            read[name] = table_rows(found, ports[name], options)
    movement = {name: _movement(rows) for name, (rows, _) in read.items()}
    live = [name for name in read if movement[name] >= _IDLE_SHARE * max(movement.values())]
    has_modes = all(mode for _, mode in ports[first])
    if first in live and (len(live) == 1 or first == "zmax" or not has_modes):
        return read[first]
    if len(live) > 1:
        message = f"the size moves the reflection at both {quoted(live[0])} and {quoted(live[1])}"
        hint = f'name the port above the element: port = "{live[0]}", or "{live[1]}"'
        raise RfaError(TABLE_AMBIGUOUS(message, hint, key="element.table.file"))
    rows, findings = read[live[0]]
    message = f"the size does not move the reflection at port {quoted(first)}, so port {quoted(live[0])} is used"
    return rows, (*findings, codes.TABLE_ASSUMED(message, "set port to confirm it", key="element.table.file"))


def _named_port(ports: dict[str, Port], name: str) -> Port:
    if name.lower() not in ports:
        message = f"the table has no port {quoted(name)}; it has {', '.join(map(quoted, ports)) or 'none by name'}"
        raise RfaError(codes.BAD_COLUMN(message, "give one of those, or remove the key", key="element.table.port"))
    return ports[name.lower()]


def _movement(rows: TableRows) -> float:
    """Return the mean change of a co-polar reflection from one size to the next."""
    points = rows.points
    keys = np.column_stack([points.ghz, points.theta_rad, points.phi_rad])
    order = np.lexsort([*points.size_mm.T, *keys.T])
    steps = np.abs(np.diff(np.diagonal(rows.reflection[order], axis1=1, axis2=2), axis=0))
    same_wave = (np.diff(keys[order], axis=0) == 0).all(axis=1)
    return float(np.nan_to_num(steps[same_wave]).sum() / max(same_wave.sum(), 1))
