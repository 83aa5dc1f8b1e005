"""What every cell-table reader gives: columns of one part of one reflection, with the settings of each row."""

import re
from dataclasses import dataclass
from typing import Literal

from rfa.base.arrays import Floats
from rfa.formats.headings import Part, Quantity, part_of, split_settings, words
from rfa.formats.number_lines import Counts
from rfa.formats.text import NUMBER
from rfa.formats.units import GHZ_PER, MM_PER, name_key, parse_quantity, split_unit

Terminal = tuple[str, int]  # a port's name, and its mode from 1, or 0 if none is given

_HFSS_TERM = re.compile(r"(?<![a-z])st?\(\s*([^,():]+?)(?::(\d{1,4}))?\s*,\s*([^,():]+?)(?::(\d{1,4}))?\s*\)")
_CST_TERM = re.compile(r"(?<![a-z])s ?(zm[a-z]+|\d{1,4})(?:\((\d{1,4})\))?, ?(zm[a-z]+|\d{1,4})(?:\((\d{1,4})\))?")
_PLAIN_TERM = re.compile(r"(?:(?<![a-z])|(?<=mag)|(?<=db)|(?<=ang)|(?<=re)|(?<=im))s_?(\d)()(\d)()(?!\d)")
_AXES = re.compile(r"(?:r|s|g|gamma)?([xy])([xy])")
_MODES = re.compile(r"(?:r|s|g|gamma)?(te|tm)(te|tm)?")
_FREQUENCY = re.compile(rf"(?<![0-9.,])(?![+-]){NUMBER} ?[kmgt]hz", re.IGNORECASE)
_GLUED = re.compile(r"(?i)(?<=[a-z])(phase|magnitude)|(phase|magnitude)(?=[a-rt-z])")
_REFLECTION_WORDS = {"reflection", "refl", "gamma", "γ", "co", "copol", "copolar", "coefficient"}
_CROSS_WORDS = {"cross", "crosspol", "crosspolar", "xpol", "cx"}
_OTHER_RESULTS = {"imp", "impedance", "zo", "vswr", "delay", "transmission", "sensitivity", "slope", "error"}
_SETTING_WORDS = {"theta", "phi", "scan", "inc", "incidence", "tangent"}


@dataclass(frozen=True)
class Term:
    """One entry of a scattering matrix, as a file names it."""

    kind: Literal["ports", "xy", "te-tm", "unnamed"]
    out: Terminal = ("", 0)
    into: Terminal = ("", 0)


CO_POLAR = Term("unnamed", ("co", 0), ("co", 0))
CROSS_POLAR = Term("unnamed", ("cross", 0), ("co", 0))


@dataclass(frozen=True)
class Label:
    term: Term
    part: Part
    unit: str  # "db", "loss" (dB down), "linear", "deg", "rad", or empty if it is not said


@dataclass(frozen=True)
class Variable:
    name: str  # as the file spells it
    values: Floats | float  # one for each row, or one for all
    unit: str


@dataclass(frozen=True)
class Series:
    heading: str
    label: Label | None  # None for a column that is no reflection, which the spec may yet name
    values: Floats
    variables: tuple[Variable, ...]
    file: str
    lines: Counts


def as_variables(settings: dict[str, Quantity]) -> tuple[Variable, ...]:
    return tuple(Variable(name, value, unit) for name, (value, unit) in settings.items())


def heading_variables(heading: str) -> tuple[str, tuple[Variable, ...]]:
    """Split a heading from the settings in it, such as `r='8mm'`, or a bare frequency."""
    text, settings = split_settings(heading)
    if (found := _FREQUENCY.search(text)) and (quantity := parse_quantity(found[0])):
        text, settings = text.replace(found[0], " "), {**settings, "frequency": quantity}
    return text, as_variables(settings)


def is_named(heading: str, name: str | None) -> bool:
    """Say whether the spec's name for a column fits a heading, with or without its unit."""
    if name is None:
        return False
    text = heading_variables(heading)[0]
    return name_key(name) in (name_key(heading), name_key(text), name_key(split_unit(text)[0]))


def label_of(heading: str) -> Label | None:
    """Return which part of which reflection a heading names, or None if it names a setting or another result."""
    if split_unit(heading)[1] in (*MM_PER, *GHZ_PER):
        return None
    term, rest = _find_term(re.sub("[;\t]", ",", heading.lower()))  # as after a change of separator
    said = words(_GLUED.sub(r" \g<0> ", rest))
    if term is None:
        term = _term_in_words(said)
    if _OTHER_RESULTS.intersection(said) or (term is None and re.search(r"\b[a-z]+\(.*,.*\)", rest)):
        return None
    is_reflection = term is not None or bool(_REFLECTION_WORDS.intersection(said))
    part = part_of(said)
    if is_reflection and part in (None, "magnitude") and {"deg", "rad", "angle"}.intersection(said):
        part = "phase"
    if not is_reflection and (part is None or (_SETTING_WORDS.intersection(said) and "phase" not in said)):
        return None
    if term is None and (sides := {"x", "y"}.intersection(said)):
        term = Term("xy", (min(sides), 0), (min(sides), 0))
    return Label(term or CO_POLAR, part or "magnitude", unit_in(said, part or "magnitude"))


def unit_in(said: list[str], part: Part) -> str:
    choices = {"phase": ("deg", "rad"), "magnitude": ("loss", "db", "linear")}.get(part, ())
    return next((unit for unit in choices if unit in said), "")


def _find_term(heading: str) -> tuple[Term | None, str]:
    for pattern in (_HFSS_TERM, _CST_TERM, _PLAIN_TERM):
        if found := pattern.search(heading):
            term = Term("ports", (found[1], int(found[2] or 0)), (found[3], int(found[4] or 0)))
            return term, f"{heading[: found.start()]} {heading[found.end() :]}"
    return None, heading


def _term_in_words(said: list[str]) -> Term | None:
    if _CROSS_WORDS.intersection(said):
        return CROSS_POLAR
    for word in said:
        if axes := _AXES.fullmatch(word):
            return Term("xy", (axes[1], 0), (axes[2], 0))
    modes = [mode for word in said if (found := _MODES.fullmatch(word)) for mode in found.groups() if mode]
    return Term("te-tm", (modes[0], 0), (modes[-1], 0)) if modes else None
