"""Pydantic's errors as diagnostics: one a mistake, in the spec's own words, with what was probably meant."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, get_origin

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from rfa.base.codes import spec as codes
from rfa.base.diagnostics import Diagnostic
from rfa.formats.text.document import KeyPath, dotted
from rfa.spec.annotations import alternatives, choices, is_table, item_of, selected_by, selector, tables_of
from rfa.spec.models.spec import Spec
from rfa.spec.suggestions import closest, closest_key, in_other_unit, unknown_key_hint

_KINDS = {
    "float_type": "a number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "string_unicode": "valid Unicode text",
    "tuple_type": "a list",
    "list_type": "a list",
    "dict_type": "a table",
    "model_type": "a table",
    "model_attributes_type": "a table",
    "finite_number": "a finite number",
}
_BOUNDS = {
    "greater_than": ("gt", "more than"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "less than"),
    "less_than_equal": ("le", "at most"),
}
_LENGTHS = {
    "too_short": ("min_length", "at least", "items"),
    "too_long": ("max_length", "at most", "items"),
    "string_too_short": ("min_length", "at least", "characters"),
    "string_too_long": ("max_length", "at most", "characters"),
}
_FREQUENCY_UNITS = (("Hz", 1e9), ("kHz", 1e6), ("MHz", 1e3))


@dataclass(frozen=True)
class _Mistake:
    """An error, and where in the models it lies."""

    error: ErrorDetails
    path: KeyPath  # without the labels that pydantic gives to a union's members
    table: type[BaseModel]  # the innermost table on the way that holds a key of the path
    siblings: tuple[type[BaseModel], ...]  # the other kinds that this table could have been
    annotation: Any

    @property
    def key(self) -> str:
        return dotted(self.path)

    @property
    def kind(self) -> str:
        return self.error["type"]

    @property
    def manual(self) -> str:
        """What the manual says of the key."""
        path = self.path[:2] if self.path[:2] == ("element", "free") else self.path  # its keys are the user's
        name = next((part for part in reversed(path) if isinstance(part, str)), "")
        field = self.table.model_fields.get(name)
        return (
            f"{name}: {' '.join(field.description.split())}"
            if field and field.description
            else "see docs/reference/spec.md"
        )


def describe_errors(errors: Sequence[ErrorDetails], data: dict[str, Any]) -> list[Diagnostic]:
    """`data` is the whole spec, which shows where a misplaced key could go."""
    by_key: dict[KeyPath, list[_Mistake]] = {}
    for error in errors:
        mistake = _traced(error)
        by_key.setdefault(mistake.path, []).append(mistake)
    parents = {path[:length] for path in by_key for length in range(len(path))}
    misspelt = {
        (*path[:-1], closest_key(str(path[-1]), first.table))
        for path, (first, *_) in by_key.items()
        if first.kind == "extra_forbidden"
    }
    # A list with a bad item, or a key that is only misspelt, would otherwise be reported twice.
    kept = [group for path, group in by_key.items() if path not in parents]
    kept = [group for group in kept if not (group[0].kind == "missing" and group[0].path in misspelt)]
    return list(dict.fromkeys(_described(group, data) for group in kept))


def pointed_wholes(errors: Sequence[ErrorDetails]) -> dict[KeyPath, int]:
    """Return the whole numbers that were refused only for a point, as in the `35.0` that many JSON writers give."""
    refused = [error for error in errors if error["type"] == "int_type" and isinstance(error["input"], float)]
    return {_traced(error).path: int(error["input"]) for error in refused if error["input"].is_integer()}


def meant_keys(errors: Sequence[ErrorDetails]) -> dict[KeyPath, str]:
    """Return the key that each misspelt one stands for, where its value can be taken as it is."""
    unknown = [_traced(error) for error in errors if error["type"] == "extra_forbidden"]
    guesses = {mistake.path: closest_key(str(mistake.path[-1]), mistake.table) for mistake in unknown}
    return {path: meant for path, meant in guesses.items() if meant and not in_other_unit(str(path[-1]), meant)}


def meant_kinds(errors: Sequence[ErrorDetails]) -> dict[KeyPath, str]:
    """Return what each misspelt `family`, `model` or `kind` stands for."""
    meant = {}
    for mistake in (_traced(error) for error in errors if error["type"] == "union_tag_invalid"):
        name, allowed = _kinds(mistake)
        if guess := closest(mistake.error["ctx"]["tag"], allowed):
            meant[*mistake.path, name] = guess
    return meant


def doubtful_keys(errors: Sequence[ErrorDetails]) -> set[str]:
    """Return the dotted keys whose value, stated or by default, may not be the one meant."""
    keys = set()
    for mistake in map(_traced, errors):
        keys.add(mistake.key)
        keys.update(f"{mistake.key}.{name}" for name in _named_keys(mistake))
        if mistake.kind == "extra_forbidden" and (meant := closest_key(str(mistake.path[-1]), mistake.table)):
            keys.add(dotted((*mistake.path[:-1], meant)))
    return keys


def _named_keys(mistake: _Mistake) -> list[str]:
    """Return, for a broken rule between the keys of a table, those that its message names."""
    if mistake.kind != "value_error":
        return []
    known = {name for table in tables_of(mistake.annotation) for name in table.model_fields}
    return [word for word in re.findall(r"\w+", mistake.error["msg"]) if word in known]


def _traced(error: ErrorDetails) -> _Mistake:
    annotation: Any = Spec
    table: type[BaseModel] = Spec
    siblings: list[type[BaseModel]] = []
    kinds: list[type[BaseModel]] = []
    path: list[str | int] = []
    for part in error["loc"]:
        members: list[Any] = alternatives(annotation) or [None]
        if len(members) > 1:
            annotation, kinds = _member(members, str(part)), [member for member in members if is_table(member)]
            continue
        if is_table(members[0]):
            table, siblings, kinds = members[0], kinds, []
            field = table.model_fields.get(str(part))
            annotation = field.annotation if field else None
        else:
            annotation = item_of(members[0], part) if isinstance(part, int) else None
        path.append(part)
    return _Mistake(error, tuple(path), table, tuple(siblings), annotation)


def _member(members: list[Any], label: str) -> Any:
    """Return the member of a union that pydantic's label stands for, or None for a plain value."""
    tables = [member for member in members if is_table(member)]
    key = selector(tables)
    for table in tables:
        if table.__name__ in label or (key and label in selected_by(table, key)):
            return table
    if "tuple[" in label:
        return next((member for member in members if get_origin(member) is tuple), None)
    open_ended = [table for table in tables if key and not selected_by(table, key)]
    return open_ended[0] if open_ended else None


def _described(group: list[_Mistake], data: dict[str, Any]) -> Diagnostic:
    """Describe the errors at one key. A union has one for each member: the most telling is the one that fits."""
    mistake = next((mistake for mistake in group if mistake.kind not in _KINDS), None)
    if mistake is None:
        return _wrong_type(group)
    if mistake.kind == "extra_forbidden":
        hint = unknown_key_hint(mistake.path, mistake.error["input"], mistake.table, mistake.siblings, data)
        where = f" in [{dotted(mistake.path[:-1])}]" if len(mistake.path) > 1 else ""
        return codes.UNKNOWN_KEY(f"unknown key `{str(mistake.path[-1])[:80]}`{where}", hint, key=mistake.key)
    if mistake.kind == "missing":
        return _missing(mistake)
    if mistake.kind in ("literal_error", "union_tag_invalid", "union_tag_not_found"):
        return _unknown_choice(mistake)
    if mistake.kind in _BOUNDS or mistake.kind in _LENGTHS:
        return _out_of_range(mistake)
    return _broken_rule(mistake)


def _broken_rule(mistake: _Mistake) -> Diagnostic:
    """A rule between keys is reported at the last stated one that it names."""
    reason, _, hint = mistake.error["msg"].removeprefix("Value error, ").partition("\nhint: ")
    named, table = _named_keys(mistake), mistake.error["input"]
    stated = [name for name in named if isinstance(table, dict) and name in table]
    blamed = mistake
    if named:
        name = stated[-1] if stated else named[0]
        owner = next(kind for kind in tables_of(mistake.annotation) if name in kind.model_fields)
        blamed = replace(mistake, path=(*mistake.path, name), table=owner)
    return codes.INVALID_VALUE(f"`{mistake.key}`: {reason}", hint or blamed.manual, key=blamed.key)


def _wrong_type(group: list[_Mistake]) -> Diagnostic:
    mistake, value = group[0], group[0].error["input"]
    kinds = list(dict.fromkeys(_KINDS[member.kind] for member in group))
    wanted = "a finite number" if "a finite number" in kinds else " or ".join(kinds)
    hint = mistake.manual
    if isinstance(value, str) and "number" in wanted and any(map(str.isdigit, value)):
        hint = "write the number without quotes or a unit: its unit is in the key's name"
    elif isinstance(value, dict) and wanted == "a list":
        hint = f"head each item [[{mistake.key}]], with double brackets"
    elif isinstance(value, list) and wanted == "a table" and value and isinstance(value[0], dict):
        hint = f"head it [{mistake.key}], with single brackets"
    return codes.WRONG_TYPE(f"`{mistake.key}` must be {wanted}, not {_shown(value)}", hint, key=mistake.key)


def _missing(mistake: _Mistake) -> Diagnostic:
    parent = dotted(mistake.path[:-1])
    if isinstance(mistake.path[-1], int):
        message = f"`{parent}` has too few items: {_shown(mistake.error['input'])}"
        return codes.OUT_OF_RANGE(message, mistake.manual, key=parent)
    message = f"[{parent}] is missing `{mistake.path[-1]}`" if parent else f"the table [{mistake.key}] is missing"
    return codes.MISSING_KEY(message, f"add {mistake.manual}", key=mistake.key)


def _unknown_choice(mistake: _Mistake) -> Diagnostic:
    key, value, allowed = mistake.key, mistake.error["input"], choices(mistake.annotation)
    if mistake.kind != "literal_error":
        name, allowed = _kinds(mistake)
        key = f"{key}.{name}"
        value = value.get(name) if isinstance(value, dict) else None
        if value is None:
            return codes.MISSING_KEY(f"[{mistake.key}] is missing `{name}`", _choose_from(allowed), key=key)
    meant = closest(str(value), [str(choice) for choice in allowed])
    hint = f"did you mean `{meant}`?" if meant else _choose_from(allowed) if allowed else mistake.error["msg"]
    return codes.UNKNOWN_CHOICE(f"`{key}` cannot be {_shown(value)}", hint, key=key)


def _kinds(mistake: _Mistake) -> tuple[str, tuple[str, ...]]:
    """Return the key that selects among the tables that could stand here, and its values."""
    tables = tables_of(mistake.annotation)
    name = selector(tables) or "kind"
    return name, tuple(tag for table in tables for tag in selected_by(table, name))


def _choose_from(allowed: Sequence[Any]) -> str:
    return f"choose from {', '.join(map(_shown, allowed))}"


def _out_of_range(mistake: _Mistake) -> Diagnostic:
    value, context = mistake.error["input"], mistake.error["ctx"]
    if mistake.kind in _LENGTHS:
        bound, words, things = _LENGTHS[mistake.kind]
        message = f"`{mistake.key}` takes {words} {context[bound]:,} {things}, but has {len(value):,}"
        return codes.OUT_OF_RANGE(message if value else f"`{mistake.key}` is empty", mistake.manual, key=mistake.key)
    bound, words = _BOUNDS[mistake.kind]
    message = f"`{mistake.key}` must be {words} {context[bound]:,.10g}, not {_shown(value)}"
    if "_ghz" in mistake.key and bound == "le" and value < 1e15:
        unit, scale = next((pair for pair in _FREQUENCY_UNITS if value >= pair[1]), _FREQUENCY_UNITS[-1])
        hint = f"frequencies are in GHz: if this is in {unit}, write {value / scale:g}"
        return codes.FREQUENCY_UNIT(message, hint, key=mistake.key)
    return codes.OUT_OF_RANGE(message, mistake.manual, key=mistake.key)


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "a table"
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except ValueError:
        return "a number of thousands of digits"
    return text if len(text) <= 60 else f"{text[:57]}..."
