"""Which of a table's columns are which entries of the reflection, and on what scale."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from rfa.base.arrays import Floats
from rfa.base.codes import files as codes
from rfa.base.diagnostics import Code, Diagnostic, RfaError
from rfa.cell.imported_grid import Basis
from rfa.formats.cell_tables.options import TableOptions
from rfa.formats.cell_tables.series import CO_POLAR, CROSS_POLAR, Label, Series, Term, Terminal, is_named, unit_in
from rfa.formats.headings import Part, amplitude, words
from rfa.formats.text import quoted

Entry = tuple[int, int]
Parts = dict[Part, list[Series]]

_PLACES = {"x": 0, "y": 1, "tm": 0, "te": 1}
_MOST_RADIANS = 25.0  # a phase that never passes this is no use in degrees


@dataclass(frozen=True)
class Entries:
    """The series of each entry. Magnitudes are linear and phases in radians; an entry has those, or `re` and `im`."""

    basis: Basis
    parts: dict[Entry, Parts]
    diagnostics: tuple[Diagnostic, ...]


def choose_entries(found: list[Series], options: TableOptions) -> Entries:
    by_term: dict[Term, Parts] = defaultdict(lambda: defaultdict(list))
    for series in _as_named(found, options):
        if series.label is not None:
            by_term[series.label.term][series.label.part].append(series)
    basis, places = _places(by_term, options.modes)
    lone_terms = [term for term, (row, column) in places.items() if row == column]
    if len(lone_terms) == 1 and CO_POLAR in by_term:
        by_term[lone_terms[0]] = {**by_term[CO_POLAR], **by_term[lone_terms[0]]}  # such as `S11 [dB]` beside `Phase`

    usable = {entry: parts for term, entry in places.items() if (parts := _complete(by_term[term], entry))}
    if not any(row == column for row, column in usable):
        raise _no_phase(found)
    findings = []
    if left_out := [_first(by_term[term]) for term, entry in places.items() if entry not in usable]:
        message = f"{', '.join(quoted(series.heading) for series in left_out)} lacks its other part, and is left out"
        findings.append(_at(codes.TABLE_ASSUMED, left_out[0], message, "export magnitude and phase"))
    if bare := [parts["phase"][0] for parts in usable.values() if set(parts) == {"phase"}]:
        message = "the table has no magnitude, so the cells are taken as lossless"
        findings.append(_at(codes.TABLE_ASSUMED, bare[0], message, "add it, as a column or with phase_file"))
    converted = _converted(usable, options, findings)
    return Entries(basis, converted, tuple(findings))


def _at(code: Code, series: Series, message: str, hint: str) -> Diagnostic:
    return code(message, hint, file=series.file, line=max(int(series.lines[0]) - 1, 1))


def _first(parts: Parts) -> Series:
    return next(group[0] for group in parts.values() if group)


def _listed(found: list[Series]) -> str:
    headings = list(dict.fromkeys(re.sub(r" \([0-9]+\)| - \S+=.*", "", series.heading) for series in found))
    return ", ".join(map(quoted, headings[:8])) + (", ..." if len(headings) > 8 else "")


def _no_phase(found: list[Series]) -> RfaError:
    message = f"the table has no phase of a co-polar reflection, only {_listed(found)}"
    hint = "export ang_deg or cang_deg as well; give a separate file as phase_file, or name the column in columns.phase"
    return RfaError(_at(codes.TABLE_NO_PHASE, found[0], message, hint))


def _as_named(found: list[Series], options: TableOptions) -> list[Series]:
    """Return only the columns that the spec names as the reflection, if it names any."""
    if "phase" not in options.names and "magnitude" not in options.names:
        return found
    chosen: list[Series] = []
    part: Part
    for part in ("phase", "magnitude"):
        name = options.names.get(part)
        named = [series for series in found if is_named(series.heading, name)]
        if name and not named:
            message = f"the table has no column {quoted(name)}; its results are {_listed(found)}"
            raise RfaError(codes.BAD_COLUMN(message, "spell it as the file does", key=f"element.table.columns.{part}"))
        if not name:
            terms = {series.label.term for series in found if series.label and _is_any(series, options)} or {CO_POLAR}
            named = [s for s in found if s.label and s.label.part == part and s.label.term in terms]
            named = named if len({series.heading for series in named}) == 1 or terms != {CO_POLAR} else []
        chosen += [replace(s, label=Label(CO_POLAR, part, unit_in(words(s.heading), part))) for s in named]
    return chosen


def _is_any(series: Series, options: TableOptions) -> bool:
    return any(is_named(series.heading, options.names.get(part)) for part in ("phase", "magnitude"))


def _places(by_term: dict[Term, Parts], modes: str) -> tuple[Basis, dict[Term, Entry]]:
    """Return the basis of the best-named terms, and each one's place in the matrix."""
    for kind in ("xy", "te-tm"):
        if terms := [term for term in by_term if term.kind == kind]:
            places = {term: (_PLACES[term.out[0]], _PLACES[term.into[0]]) for term in terms}
            return "xy" if kind == "xy" else "modes", places
    terms = [term for term in by_term if term.kind == "ports"]
    numbers = _mode_numbers([term.out for term in terms if term.out == term.into])
    if not numbers:
        return "co", {term: entry for term, entry in ((CO_POLAR, (0, 0)), (CROSS_POLAR, (1, 0))) if term in by_term}
    names = ("te-tm" if modes == "auto" else modes).split("-")
    place = {terminal: _PLACES[names[number - 1]] for terminal, number in numbers.items()}
    places = {term: (place[term.out], place[term.into]) for term in terms if term.out in place and term.into in place}
    return "xy" if "x" in names else "modes", places


def _mode_numbers(reflecting: list[Terminal]) -> dict[Terminal, int]:
    """Return the terminals that are modes 1 and 2 of the port above the cell. Without modes, ports 1 and 2 are."""
    if any(mode for _, mode in reflecting):
        port = min((port for port, mode in reflecting if mode), key=lambda name: (name != "zmax", name))
        return {(port, 1): 1, (port, 2): 2}
    ports = sorted({port for port, _ in reflecting}, key=lambda name: (len(name), name))
    if len(ports) == 1 and ports[0].endswith("2"):
        return {(ports[0], 0): 2}
    return {(port, 0): number for number, port in enumerate(ports[:2], start=1)}


def _complete(parts: Parts, entry: Entry) -> Parts | None:
    """Return the parts that make a complex value. A co-polar phase will do alone."""
    wanted: tuple[Part, ...]
    for wanted in (("magnitude", "phase"), ("re", "im"), ("phase",)):
        if all(parts.get(part) for part in wanted) and (len(wanted) == 2 or entry[0] == entry[1]):
            return {part: _one_of_each(parts[part]) for part in wanted}
    return None


def _one_of_each(group: list[Series]) -> list[Series]:
    """A report may give a magnitude both in dB and not. Columns of one file on different scales keep the first's."""
    scale = {series.file: series.label and series.label.unit for series in reversed(group)}
    return [series for series in group if (series.label and series.label.unit) == scale[series.file]]


def _converted(usable: dict[Entry, Parts], options: TableOptions, findings: list[Diagnostic]) -> dict[Entry, Parts]:
    unsaid: dict[Part, list[Series]] = defaultdict(list)
    for parts in usable.values():
        for part, group in parts.items():
            unsaid[part] += [series for series in group if series.label and not series.label.unit]
    units = {"phase": options.phase_unit, "magnitude": options.magnitude_scale}
    if unsaid["phase"] and options.phase_unit == "auto":
        units["phase"] = "rad" if max(np.abs(s.values).max() for s in unsaid["phase"]) < _MOST_RADIANS else "deg"
        if units["phase"] == "rad":
            message = "the phase has no unit and is too small to be in degrees, so it is read as radians"
            findings.append(_at(codes.TABLE_ASSUMED, unsaid["phase"][0], message, "set phase_unit to say so"))
    if unsaid["magnitude"] and options.magnitude_scale == "auto":
        values = np.concatenate([series.values for series in unsaid["magnitude"]])
        units["magnitude"] = "db" if values.min() < 0 or not values.any() else "linear"
    return {
        entry: {
            part: [replace(s, values=_plain(s.values, (s.label and s.label.unit) or units.get(part))) for s in group]
            for part, group in parts.items()
        }
        for entry, parts in usable.items()
    }


def _plain(values: Floats, unit: str | None) -> Floats:
    if unit == "deg":
        return np.radians(values)
    if unit in ("db", "loss"):
        return amplitude(values if unit == "db" else -np.abs(values))
    return values.clip(-1e50, 1e50)
