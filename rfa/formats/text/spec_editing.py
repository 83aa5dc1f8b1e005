"""A user's TOML or JSON with other data in it, and as much of its own text as can stay."""

import difflib
import json
import re
import tomllib
from collections.abc import Mapping, MutableMapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

_TABLE_HEADER = re.compile(r"\s*\[+\s*[A-Za-z]")


def json_with(data: Mapping[str, Any]) -> str:
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"


def toml_with(text: str, data: Mapping[str, Any], *, keeps_old_lines: bool = False) -> str:
    """Return the text, changed to hold `data`. With `keeps_old_lines`, a line that goes stays as a comment."""
    text = text.replace("\r\n", "\n")
    try:
        document = tomlkit.parse(text)
        _bring_to(document, data)
        changed = tomlkit.dumps(document)
        changed = _with_old_lines(text, changed) if keeps_old_lines else changed
        if tomllib.loads(changed) == data:
            return changed
    except (TOMLKitError, tomllib.TOMLDecodeError):
        pass  # some mixtures of dotted keys and tables cannot be edited in place
    return "".join(f"{_as_comment(line)}\n" for line in text.splitlines()) + tomlkit.dumps(data)


def _bring_to(table: MutableMapping[str, Any], data: Mapping[str, Any]) -> None:
    for name in [name for name in table if name not in data]:
        del table[name]
    for name, value in data.items():
        old = table.get(name)
        if isinstance(old, MutableMapping) and isinstance(value, Mapping):
            _bring_to(old, value)
        elif _are_like_tables(old, value):
            for old_item, item in zip(table[name], value, strict=True):
                _bring_to(old_item, item)
        elif old != value:
            table[name] = value


def _are_like_tables(old: Any, new: Any) -> bool:
    are_lists = isinstance(old, list) and isinstance(new, list) and len(old) == len(new)
    return are_lists and all(isinstance(item, Mapping) for item in (*old, *new))


def _with_old_lines(before: str, after: str) -> str:
    old, new = before.splitlines(), after.splitlines()
    lines: list[str] = []
    for tag, start, end, new_start, new_end in difflib.SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        gone = old[start:end] if tag != "equal" else []
        # New keys stay with their own table, above any table that goes.
        split = next((index for index, line in enumerate(gone) if _TABLE_HEADER.match(line)), len(gone))
        lines += [*map(_as_comment, gone[:split]), *new[new_start:new_end], *map(_as_comment, gone[split:])]
    return "".join(f"{line}\n" for line in lines)


def _as_comment(line: str) -> str:
    return line if not line.strip() or line.lstrip().startswith("#") else f"# {line}"
