"""Rewrite the parts of the manual that come from the code: `python docs/generate.py`.

Each part is the end of its page, below `MARKER`. A test fails when one is out of date.
"""

import argparse
import importlib
import json
import pkgutil
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, get_origin

from pydantic import BaseModel, TypeAdapter
from pydantic.fields import FieldInfo

from rfa.base import codes
from rfa.base.diagnostics import Code
from rfa.cli.main import command_parsers
from rfa.spec.annotations import alternatives, selected_by, selector, tables_of
from rfa.spec.models.plugin_element import PluginElement
from rfa.spec.models.spec import Spec

MARKER = "<!-- Everything below is written by `python docs/generate.py`. -->"

_FOLDER = Path(__file__).parent / "reference"
_TYPES = {
    "number": "number",
    "integer": "integer",
    "string": "text",
    "boolean": "true or false",
    "object": "table",
}
_BOUNDS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_GENERAL_BOUND = 1e6  # the page states this bound once
_GENERAL_TEXT_LENGTH = 2000  # and this one
_FEWEST_SHARING_COMMANDS = 3
_KEY_HEADINGS = ("Key", "Value", "Default", "Meaning")

Tables = list[type[BaseModel]]
Key = tuple[str, FieldInfo]


def pages() -> dict[Path, str]:
    """Return each generated page as it should be."""
    parts = {"spec.md": _spec_reference(), "diagnostics.md": _code_table(), "commands.md": _command_reference()}
    heads = {name: (_FOLDER / name).read_text("utf-8").partition(MARKER)[0] for name in parts}
    return {_FOLDER / name: "\n\n".join([heads[name] + MARKER, *blocks]) + "\n" for name, blocks in parts.items()}


def all_codes() -> list[Code]:
    modules = [
        importlib.import_module(f"{codes.__name__}.{found.name}") for found in pkgutil.iter_modules(codes.__path__)
    ]
    found = {value for module in modules for value in vars(module).values() if isinstance(value, Code)}
    return sorted(found, key=lambda code: code.id)


def _code_table() -> list[str]:
    return [_table(("Code", "Severity", "Meaning"), ((code.id, code.severity, code.summary) for code in all_codes()))]


def _command_reference() -> Iterator[str]:
    """An argument that several commands take in the same sense is described once."""
    parsers = command_parsers()
    arguments = {name: _arguments(parser) for name, parser in parsers.items()}
    uses = Counter(row for rows in arguments.values() for row in rows)
    shared = [row for row, count in uses.items() if count >= _FEWEST_SHARING_COMMANDS]
    yield "## Shared arguments"
    yield _table(("Argument", "Meaning"), shared)
    for name, parser in parsers.items():
        yield f"## `rfa {name}`"
        yield f"{parser.description[0].upper()}{parser.description[1:]}."
        if own := [row for row in arguments[name] if row not in shared]:
            yield _table(("Argument", "Meaning"), own)
        if taken := [row[0] for row in arguments[name] if row in shared]:
            yield f"[Shared](#shared-arguments): {', '.join(taken)}."


def _arguments(parser: argparse.ArgumentParser) -> list[tuple[str, str]]:
    actions = [action for action in parser._actions if action.dest not in ("help", "quiet")]
    return [(f"`{_usage(action)}`", action.help % {}) for action in actions]


def _usage(action: argparse.Action) -> str:
    value = action.metavar or ("{" + ",".join(action.choices) + "}" if action.choices else action.dest.upper())
    if not action.option_strings:
        return {"?": f"[{value}]", "*": f"[{value} ...]"}.get(action.nargs, value)
    return ", ".join(action.option_strings) + ("" if action.nargs == 0 else f" {value}")


def _spec_reference() -> Iterator[str]:
    yield "## The top level"
    yield _key_table(Spec.model_fields.items())
    yield from _inner_sections(Spec.model_fields.items(), "", seen=[])


def _inner_sections(fields: Iterable[Key], parent: str, seen: list[Tables]) -> Iterator[str]:
    """A table that may stand in several places, as `[require]` does, is described at the outermost."""
    new = []
    for name, field in fields:
        tables = [table for table in tables_of(field.annotation) if not issubclass(table, PluginElement)]
        if tables and tables not in seen:
            seen.append(tables)
            new.append((f"{parent}.{name}" if parent else name, field, tables))
    for key, field, tables in new:
        is_list = any(get_origin(member) is tuple for member in alternatives(field.annotation))
        yield f"{'###' if parent else '##'} " + (f"`[[{key}]]`" if is_list else f"`[{key}]`")
        if kind_key := selector(tables):
            yield from _kinds(tables, kind_key)
        else:
            yield _key_table(tables[0].model_fields.items())
        yield from _inner_sections([each for table in tables for each in table.model_fields.items()], key, seen)


def _kinds(tables: Tables, kind_key: str) -> Iterator[str]:
    """Describe a table that has several kinds. The keys that kinds share come first, once."""
    kinds = {selected_by(table, kind_key)[0]: table for table in tables}
    takers: dict[tuple[str, ...], list[str]] = {}
    for kind, table in kinds.items():
        for name, field in table.model_fields.items():
            if name != kind_key:
                takers.setdefault(_key_row(name, field), []).append(kind)
    groups: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
    for row, its_kinds in takers.items():
        groups.setdefault(tuple(its_kinds), []).append(row)

    yield f"`{kind_key}` is one of " + ", ".join(f"[`{kind}`](#{kind})" for kind in kinds) + "."
    for group in sorted((group for group in groups if len(group) > 1), key=len, reverse=True):
        yield f"Keys of {_kinds_in_words(group, list(kinds), kind_key)}:"
        yield _table(_KEY_HEADINGS, groups[group])
    for kind, table in kinds.items():
        yield f"### `{kind}`"
        yield _words(table.__doc__ or table.model_fields[kind_key].description)
        if (kind,) in groups:
            yield _table(_KEY_HEADINGS, groups[kind,])


def _kinds_in_words(group: tuple[str, ...], kinds: list[str], kind_key: str) -> str:
    others = [kind for kind in kinds if kind not in group]
    if not others:
        return f"every `{kind_key}`"
    if len(others) < len(group):
        return f"every `{kind_key}` but " + ", ".join(f"`{kind}`" for kind in others)
    return ", ".join(f"`{kind}`" for kind in group)


def _key_table(fields: Iterable[Key]) -> str:
    return _table(_KEY_HEADINGS, (_key_row(name, field) for name, field in fields))


def _key_row(name: str, field: FieldInfo) -> tuple[str, ...]:
    return f"`{name}`", _value(field), _default(name, field), _words(field.description)


def _default(name: str, field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if field.default_factory or field.default in (None, ()) or isinstance(field.default, BaseModel) or name == "name":
        return ""
    return f"`{json.dumps(field.default)}`"


def _value(field: FieldInfo) -> str:
    schema = TypeAdapter(field.rebuild_annotation()).json_schema()
    if not tables_of(field.annotation):
        return _described(schema)
    if bool in alternatives(field.annotation):
        return "true, false or a table"
    lists = [member for member in schema.get("anyOf", [schema]) if member.get("type") == "array"]
    return f"list of {_count(lists[0], 'Items')} tables".replace("  ", " ") if lists else "table"


def _count(schema: dict[str, Any], things: str) -> str:
    """Return how many items, keys or characters are allowed, or nothing if any number is."""
    least, most = schema.get(f"min{things}"), schema.get(f"max{things}")
    if most is None:
        return f"{least} or more" if least else ""
    return f"{least} to {most:,}" if least else f"up to {most:,}"


def _described(schema: dict[str, Any]) -> str:
    if "anyOf" in schema:
        return ", or ".join(_described(member) for member in schema["anyOf"] if member.get("type") != "null")
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{json.dumps(choice)}`" for choice in schema.get("enum", [schema.get("const")]))
    if "prefixItems" in schema:
        items = [_described(item) for item in schema["prefixItems"]]
        return f"list of {len(items)} ({'; '.join(dict.fromkeys(items))})"
    if schema["type"] == "array":
        count = _count(schema, "Items")
        return f"list{f' of {count}' if count else ''} ({_described(schema['items'])})"
    if schema["type"] == "object" and isinstance(schema.get("additionalProperties"), dict):
        names = _count(schema.get("propertyNames", {}), "Length")
        keys = f"{_count(schema, 'Properties')} keys" + (f" of {names} characters" if names else "")
        return f"table of {keys.strip()} ({_described(schema['additionalProperties'])})"
    if schema.get("maxLength") == _GENERAL_TEXT_LENGTH:
        return "text"
    if schema["type"] == "string" and (count := _count(schema, "Length")):
        return f"text of {count} characters"
    stated = {name: schema[name] for name in _BOUNDS if name in schema}
    if schema["type"] == "number":
        stated = {name: bound for name, bound in stated.items() if abs(bound) != _GENERAL_BOUND}
    bounds = [f"{_BOUNDS[name]} {_number(bound)}" for name, bound in stated.items()]
    if stated.keys() == {"minimum", "maximum"}:
        bounds = [f"{_number(stated['minimum'])} to {_number(stated['maximum'])}"]
        if schema["type"] == "number":
            return bounds[0]
    return f"{_TYPES[schema['type']]} {', '.join(bounds)}".strip()


def _number(bound: float) -> str:
    return f"{int(bound):,}" if bound == int(bound) else f"{bound:g}"


def _words(text: str | None) -> str:
    return " ".join((text or "").split())


def _table(headings: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    """Not lined up, so that a change to one row changes one line."""
    lines = [headings, ("---",) * len(headings), *rows]
    return "\n".join("| " + " | ".join(entry.replace("|", "\\|") for entry in line) + " |" for line in lines)


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
