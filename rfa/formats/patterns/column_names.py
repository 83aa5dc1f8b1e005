"""What each column of a pattern table holds, from its heading."""

import re
from dataclasses import dataclass
from typing import Literal

from rfa.formats.headings import PART_WORDS, Part, part_of, split_settings, words
from rfa.formats.units import GHZ_PER, RAD_PER, VOLTS_PER, name_key, split_unit

Axis = Literal["theta", "phi", "frequency"]

_AXES: dict[str, Axis] = {
    **dict.fromkeys(("theta", "th", "angle", "ang", "thetaangle", "angletheta", "offaxis", "offaxisangle"), "theta"),
    **dict.fromkeys(("phi", "phiangle", "anglephi", "cut"), "phi"),
    **dict.fromkeys(("f", "freq", "frequency", "ghz", "mhz", "hz"), "frequency"),
}
# A range's cut is often named after its positioner.
_POSITIONERS = ("az", "azimuth", "el", "elevation", "deg", "degrees", "position")
_PLANES = {"e": 0.0, "h": 90.0, "d": 45.0, "diagonal": 45.0}
_COMPONENTS = {
    "theta": ("theta", "th", "t"),
    "phi": ("phi", "p"),
    "co": ("co", "copol", "copolar", "copolarization"),
    "cross": ("cross", "crosspol", "crosspolar", "crosspolarization", "xpol", "cx", "xp"),
    "x": ("x", "l3x", "horiz", "horizontal", "hor"),
    "y": ("y", "l3y", "verti", "vertical", "vert", "ver"),
    "right": ("right", "rhcp", "rhc"),
    "left": ("left", "lhcp", "lhc"),
    "total": ("total", "tot", ""),
}
_COMPONENT_OF = {name: component for component, names in _COMPONENTS.items() for name in names}
_POWER = r"(?:reali[sz]ed)?gain|grlz|rlzd|directivity|dir|power"
_QUANTITY = re.compile(rf"^(?:{_POWER}|r?e)?(.*?)(?:{_POWER})?$")
_FILLERS = {
    *("plane", "pattern", "level", "field", "cut", "measured", "meas", "simulated", "normalized", "normalised"),
    *("norm", "relative", "rel", "in", "part", "linear", "deg", "rad", "m", "s21", "value", *VOLTS_PER, *PART_WORDS),
}


@dataclass(frozen=True)
class ValueColumn:
    column: int
    component: str  # a key of `_COMPONENTS`
    part: Part
    unit: str  # "db", "dbi", "linear", or "" for a level; "deg" or "rad" for a phase
    is_power: bool  # a gain or a directivity, rather than a field
    factor: float  # to volts
    phi_deg: float | None  # where the heading names the plane
    ghz: float | None
    in_named_plane: bool = False  # the E plane or the H plane


def axis_of(heading: str) -> Axis | None:
    name, unit = split_unit(heading)
    key = name_key(" ".join(words(name)))
    if unit in GHZ_PER:
        return "frequency"
    if unit and unit not in RAD_PER:
        return None
    return _AXES.get(key)


def is_positioner(heading: str) -> bool:
    return name_key(split_unit(heading)[0]) in _POSITIONERS


def value_column(column: int, heading: str) -> ValueColumn | None:
    """Return what a column holds, or None if it is no part of a field."""
    text, settings = split_settings(heading)
    stated = {name.lower(): quantity for name, quantity in settings.items()}
    frequency = stated.get("freq") or stated.get("frequency") or stated.get("f")
    ghz = frequency[0] * GHZ_PER.get(frequency[1], 1.0) if frequency else None
    phi_deg = stated["phi"][0] if "phi" in stated else None
    text = re.sub(
        r"(?i)\b([ehd])(plane)", r"\1 \2", re.sub(r"(?i)(?<![a-z])phi[ _]?(-?[0-9]+)(deg|°)?", r" @\1 ", text)
    )
    if numbered := re.search(r"@(-?[0-9]+)|(-?[0-9]+)[ _]?(?:deg|°)", text):
        phi_deg, text = float(numbered[1] or numbered[2]), text.replace(numbered[0], " ")

    said = words(text)
    rest = [word for word in said if word not in _FILLERS]
    planes = [word for word in rest if word in _PLANES]
    # A lone `E` is the plane; in `Abs(E)` and `E theta` it is the field.
    alone = all(word in (*_PLANES, "co", "cross", "gain", "pol") for word in rest) and "abs" not in said
    named = bool(planes) and phi_deg is None and ("plane" in said or (alone and not {"co", "cross"} & set(rest)))
    if named:
        phi_deg = _PLANES[planes[0]]
        rest.remove(planes[0])
    joined = "".join(rest)
    quantity = _QUANTITY.match(joined)
    component = _COMPONENT_OF.get(joined) or _COMPONENT_OF.get(quantity[1] if quantity else "?")
    if component is None or not (said or phi_deg is not None):
        return None

    part = part_of(said) or ("phase" if {"deg", "rad"} & set(said) else "magnitude")
    is_power = bool(re.search(_POWER, joined))
    if part == "phase":
        unit = "rad" if "rad" in said else "deg"
    elif "dbi" in said or ("db" in said and is_power and "power" not in joined and "(" in heading and "[]" in heading):
        unit = "dbi"  # HFSS writes a gain as `dB(GainTotal) []`
    elif "db" in said:
        unit = "db"
    else:
        unit = "linear" if {"linear", "abs", "mag", "field", *VOLTS_PER} & set(said) or "[]" in heading else ""
    factor = VOLTS_PER.get(name_key(split_unit(text)[1]).removesuffix("m"), 1.0)  # V and V/m alike
    return ValueColumn(column, component, part, unit, is_power, factor, phi_deg, ghz, named)
