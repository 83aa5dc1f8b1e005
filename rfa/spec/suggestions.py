"""What was probably meant by a key or a value that does not exist."""

import difflib
import re
from collections.abc import Iterator, Sequence

from pydantic import BaseModel

from rfa.formats.document import KeyPath
from rfa.formats.text import plain_characters
from rfa.spec.annotations import selected_by, selector, tables_of
from rfa.spec.models.spec import Spec

_UNIT = re.compile(r"_(mm|cm|m|um|in|inch|mil|mils|km|hz|khz|mhz|ghz|deg|rad|db|dbi|db2)$")
_OTHER_NAMES = {
    "eps": "permittivity",
    "eps_r": "permittivity",
    "epsilon": "permittivity",
    "epsilon_r": "permittivity",
    "er": "permittivity",
    "dk": "permittivity",
    "dielectric_constant": "permittivity",
    "df": "loss_tangent",
    "tan_delta": "loss_tangent",
    "tand": "loss_tangent",
    "pitch": "period_mm",
    "spacing": "period_mm",
    "height": "thickness_mm",
    "substrate": "stack",
    "frequency": "design_ghz",
    "freq": "design_ghz",
    "path": "file",
}


def closest(word: str, known: Sequence[str]) -> str | None:
    by_folded = {name.lower(): name for name in known}
    matches = difflib.get_close_matches(plain_characters(word[:100]).strip().lower(), by_folded, n=1, cutoff=0.66)
    return by_folded[matches[0]] if matches else None


def closest_key(name: str, table: type[BaseModel]) -> str | None:
    known = list(table.model_fields)
    stem = _stem(name)
    same = [key for key in known if _stem(key) == stem or key == _OTHER_NAMES.get(stem)]
    return same[0] if same else closest(name, known)


def in_other_unit(name: str, meant: str) -> bool:
    unit = _UNIT.search(name.lower())
    return unit is not None and not meant.endswith(unit.group())


def unknown_key_hint(path: KeyPath, table: type[BaseModel], siblings: Sequence[type[BaseModel]]) -> str:
    """`siblings` are the other kinds that the table could have been, such as the other families."""
    name = str(path[-1])
    key = selector(list(siblings))
    kinds = [tag for other in siblings if key and name in other.model_fields for tag in selected_by(other, key)]
    if kinds:
        return f"it belongs to {key} = {' or '.join(f'{chr(34)}{kind}{chr(34)}' for kind in kinds)}"
    homes = list(dict.fromkeys(home for home, other in _tables(Spec, "") if name in other.model_fields))
    meant = closest_key(name, table)
    if meant and (not homes or _stem(meant) == _stem(name) or (closest(name, [meant]) and len(homes) > 1)):
        return f"did you mean `{meant}`?" + (" Convert the value to that unit." if in_other_unit(name, meant) else "")
    if homes:
        return f"it belongs {' or '.join(f'in [{home}]' if home else 'above the first table' for home in homes)}"
    return f"the keys here are {', '.join(table.model_fields)}"


def _stem(key: str) -> str:
    return _UNIT.sub("", key.strip().lower().replace("-", "_").replace(" ", "_"))


def _tables(table: type[BaseModel], key: str) -> Iterator[tuple[str, type[BaseModel]]]:
    yield key, table
    for name, field in table.model_fields.items():
        for inner in tables_of(field.annotation):
            yield from _tables(inner, f"{key}.{name}" if key else name)
