"""A planar near-field scan: a table with a row for each place of the probe."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.formats.patterns.column_names import axis_of
from rfa.formats.patterns.table_axes import axis_values, column_refusal
from rfa.formats.text.decoding import quoted
from rfa.formats.text.headings import PART_WORDS, Part, amplitude, part_of, words
from rfa.formats.text.numeric_table import NumericTable
from rfa.formats.text.units import MM_PER, VOLTS_PER, name_key, split_unit

Component = Literal["x", "y", "probe"]  # the last is whatever one probe took

_COMPONENTS: dict[str, Component] = {
    **dict.fromkeys(("x", "ex", "h", "horizontal"), "x"),
    **dict.fromkeys(("y", "ey", "vertical"), "y"),
    **dict.fromkeys(("", "e", "co", "copol", "copolar", "probe", "s21", "s12"), "probe"),
}
_FILLERS = {*PART_WORDS, *VOLTS_PER, "per", "m", "deg", "rad", "linear", "dbm", "field", "level", "part", "measured"}
_PLACE = re.compile(r"(?:probe|pos|position)?([xyz])(?:pos|position|axis)?")


@dataclass(frozen=True)
class ScanFile:
    xy_mm: Floats  # (m, 2)
    z_mm: Floats | None  # (m,)
    ghz: Floats | None  # (m,)
    fields: dict[Component, Complexes]  # (m,) each; NaN where a cell is empty
    with_phase: frozenset[Component]


def looks_like_scan(table: NumericTable) -> bool:
    has_angle = any(axis_of(heading) == "theta" for heading in table.text.header)
    return {"x", "y"} <= _place_columns(table).keys() and not has_angle


def read_scan(table: NumericTable) -> ScanFile:
    places = _place_columns(table)
    if not {"x", "y"} <= places.keys():
        message = f"the scan lacks the probe's x and y: {table.text.describe_columns()}"
        raise column_refusal(table, message, "name its columns, such as x_mm, y_mm, amplitude_db, phase_deg")
    at_mm = {axis: _lengths_mm(table, column) for axis, column in places.items()}
    header = table.text.header
    frequency = next((column for column, heading in enumerate(header) if axis_of(heading) == "frequency"), None)
    ghz = None if frequency is None else axis_values(table, "frequency", frequency)

    columns = _value_columns(table, {*places.values(), frequency})
    if not columns:
        message = f"the scan has no field: {table.text.describe_columns()}"
        raise column_refusal(table, message, "give amplitude_db and phase_deg, or re and im, or ex_re, ex_im and so on")
    fields = {component: _field(table, parts) for component, parts in columns.items()}
    with_phase = frozenset(component for component, parts in columns.items() if parts.keys() & {"phase", "im"})
    return ScanFile(np.column_stack([at_mm["x"], at_mm["y"]]), at_mm.get("z"), ghz, fields, with_phase)


def _place_columns(table: NumericTable) -> dict[str, int]:
    places: dict[str, int] = {}
    for column, heading in enumerate(table.text.header):
        name, unit = _name_and_unit(heading)
        if (found := _PLACE.fullmatch(name_key(name))) and (not unit or unit in MM_PER):
            places.setdefault(found[1], column)
    return places


def _name_and_unit(heading: str) -> tuple[str, str]:
    """In `x_m` the m is a unit."""
    heading = heading.strip()
    return (heading[:-2], "m") if heading.lower().endswith("_m") else split_unit(heading)


def _lengths_mm(table: NumericTable, column: int) -> Floats:
    heading = table.text.header[column]
    name, unit = _name_and_unit(heading)
    if not unit:
        message = f"column {quoted(heading)} has no unit, and scanners write mm, metres and inches"
        raise column_refusal(table, message, f"name it {name}_mm, {name}_m or {name}_in")
    return np.asarray(table.numbers(column).clip(-1e9, 1e9) * MM_PER[unit])


def _value_columns(table: NumericTable, taken: set[int | None]) -> dict[Component, dict[Part, int]]:
    found: dict[Component, dict[Part, int]] = defaultdict(dict)
    for column, heading in enumerate(table.text.header):
        said = words(heading)
        component = _COMPONENTS.get("".join(word for word in said if word not in _FILLERS))
        part = part_of(said) or _part_by_unit(said)
        if column in taken or component is None or part is None:
            continue
        if part in found[component]:
            other = table.text.header[found[component][part]]
            raise column_refusal(table, f"{quoted(other)} and {quoted(heading)} give the same thing", "keep one")
        found[component][part] = column
    return found


def _part_by_unit(said: list[str]) -> Part | None:
    if {"deg", "rad"} & set(said):
        return "phase"
    return "magnitude" if {"dbm", "linear"} & set(said) else None


def _field(table: NumericTable, parts: dict[Part, int]) -> Complexes:
    header = table.text.header

    def values(part: Part) -> Floats:
        return table.numbers(parts[part], empty=np.nan, nan_is_empty=True).clip(-1e100, 1e100)

    if "re" in parts and "im" in parts:
        return np.asarray(values("re") + 1j * values("im"))
    if "magnitude" not in parts:
        lone = quoted(header[next(iter(parts.values()))])
        raise column_refusal(table, f"column {lone} is only part of a field", "give re with im, or a level with it")
    level = _magnitudes(table, header[parts["magnitude"]], values("magnitude"))
    if "phase" not in parts:
        return level.astype(complex)
    return np.asarray(level * np.exp(1j * _phases_rad(table, header[parts["phase"]], values("phase"))))


def _magnitudes(table: NumericTable, heading: str, values: Floats) -> Floats:
    said = set(words(heading))
    if said & {"db", "dbi", "dbm"}:
        return amplitude(values)
    if said & {"linear", *VOLTS_PER} and not (values < 0).any():
        return values
    message = f"column {quoted(heading)} " + (
        "is linear, but has negative values" if said & {"linear", *VOLTS_PER} else "does not say whether it is in dB"
    )
    raise column_refusal(table, message, "name it amplitude_db or amplitude_linear")


def _phases_rad(table: NumericTable, heading: str, values: Floats) -> Floats:
    said = words(heading)
    if "rad" in said:
        return values
    if "deg" not in said and not (np.abs(values) > 2 * np.pi + 0.01).any():
        message = f"column {quoted(heading)} has no unit, and its values may be in radians"
        raise column_refusal(table, message, "name it phase_rad or phase_deg")
    return np.asarray(np.radians(values))
