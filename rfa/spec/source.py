"""A spec's file as plain data, before it is validated, and the way back from a key to its line."""

import copy
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from rfa.base.codes.spec import BAD_OVERRIDE, INPUT_TOO_LARGE
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.limits import MAX_NESTING, MAX_SPEC_BYTES
from rfa.formats.text.decoding import code_page_warning, decode, portable_path
from rfa.formats.text.document import Document, Place
from rfa.formats.text.json_document import read_json
from rfa.formats.text.toml_document import read_toml
from rfa.spec.listing import shortened

# Where a finding goes when the spec leaves out the whole table that it is about.
_NEAREST_TABLES = {"fabrication": ("element",), "require": ("beam", "layout"), "beam": ("layout",)}
_UNNAMED = "reflectarray"


@dataclass(frozen=True)
class Source:
    path: Path  # as the user gave it
    data: dict[str, Any]  # with the overrides applied
    places: dict[str, Place]
    findings: tuple[Diagnostic, ...]  # of the text alone, located
    overridden: tuple[str, ...] = ()
    unread_keys: tuple[str, ...] = ()
    is_text: bool = True  # if not, it came from Python: it has no lines, and `path` only gives its folder
    attached: dict[str, bytes] = field(default_factory=dict)  # files that it names and that are not on the disk
    kept: dict[str, bytes] = field(default_factory=dict)  # its files as they were once read, whatever the disk has now

    def locate(self, diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
        """Give each finding a file and a line. A data file's path becomes relative to where the spec's is."""
        return tuple(self._located(diagnostic) for diagnostic in diagnostics)

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Locate the diagnostics of an error that is raised inside."""
        try:
            yield
        except RfaError as error:
            raise RfaError(*self.locate(error.diagnostics)) from None

    def _located(self, diagnostic: Diagnostic) -> Diagnostic:
        if diagnostic.file == str(self.path) and diagnostic.line:
            return diagnostic
        if diagnostic.file in self.attached:
            return _at_array_index(diagnostic)
        if diagnostic.file:
            file = os.path.normpath(self.path.parent / portable_path(diagnostic.file))
            return replace(diagnostic, file=file, line=diagnostic.line or 1, col=diagnostic.col or 1)
        if not self.is_text:
            return diagnostic
        key = diagnostic.key
        while key and key not in self.places:
            key = key.rpartition(".")[0]
        nearest = _NEAREST_TABLES.get(diagnostic.key.partition(".")[0], ())
        key = key or next((table for table in nearest if table in self.places), "")
        line, col = self.places.get(key, (1, 1))
        was_set = any(within(diagnostic.key, overridden) for overridden in self.overridden)
        message = f"{diagnostic.message} (from --set)" if was_set else diagnostic.message
        return replace(diagnostic, message=message, file=str(self.path), line=line, col=col)


def _at_array_index(diagnostic: Diagnostic) -> Diagnostic:
    """Arrays are attached as a table with one line of headings."""
    place = f"{diagnostic.file} at index {diagnostic.line - 2}" if diagnostic.line > 1 else diagnostic.file
    message = re.sub(r"in line (\d+)", lambda found: f"at index {int(found[1]) - 2}", diagnostic.message)
    return replace(diagnostic, message=f"{place}: {message}", file="", line=0, col=0)


def within(key: str, table: str) -> bool:
    return key == table or key.startswith(f"{table}.")


def parse_document(content: bytes, path: Path) -> Document:
    """Parse TOML or JSON, told apart by the first character. Only a file that is not text raises."""
    text = decode(content, str(path), max_bytes=MAX_SPEC_BYTES)
    is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
    return read_json(text) if is_json else read_toml(text)


def parse_source(content: bytes, path: Path, overrides: Mapping[str, Any] | None = None) -> Source:
    """Return a spec's data with the overrides, by dotted key, applied. An override of None removes its key."""
    document = parse_document(content, path)
    problems = [replace(problem, file=str(path)) for problem in shortened(document.problems)]
    encoding = code_page_warning(content, str(path))
    if document.data is None:
        raise RfaError(*encoding, *problems)
    data = document.data
    data.pop("$schema", None)
    data.setdefault("name", path.stem)
    problems += [replace(problem, file=str(path), line=1, col=1) for problem in _apply(data, overrides or {})]
    overridden = tuple(map(_dotted, overrides or ()))
    return Source(path, data, document.places, (*encoding, *problems), overridden, document.unread_keys)


def data_source(spec: Any, folder: Path, overrides: Mapping[str, Any] | None = None) -> Source:
    """Return the data of a mapping or a loaded spec, whose files are in `folder`, with the overrides applied."""
    try:
        data = _as_parsed(spec)
    except RecursionError:
        raise RfaError(INPUT_TOO_LARGE("the spec holds itself, or is nested too deeply", "give plain data")) from None
    data.pop("$schema", None)
    data.setdefault("name", _UNNAMED)
    problems = _apply(data, overrides or {})
    return Source(folder / _UNNAMED, data, {}, tuple(problems), tuple(map(_dotted, overrides or ())), is_text=False)


def _apply(data: dict[str, Any], overrides: Mapping[str, Any]) -> list[Diagnostic]:
    """Apply the overrides, and return what was wrong with them."""
    if not isinstance(overrides, Mapping) or not all(isinstance(key, str) for key in overrides):
        hint = 'write them as in {"beam.theta_deg": 20}'
        raise RfaError(BAD_OVERRIDE("the overrides are not a mapping of dotted keys to values", hint))
    problems: list[Diagnostic] = []
    for key, value in overrides.items():
        try:
            _override(data, key, _as_parsed(value))
        except RfaError as error:
            problems += error.diagnostics
    return problems


def _dotted(key: str) -> str:
    return key.replace("[", ".").replace("]", "")


def _as_parsed(value: Any) -> Any:
    """Return a Python value as a parser would give it: lists for tuples and arrays, text for paths."""
    if hasattr(value, "model_fields_set"):
        # A table of a loaded spec gives only what was stated, as its defaults may depend on what is overridden.
        stated = {name: item for name, item in value if name in value.model_fields_set}
        return _as_parsed(stated)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Mapping):
        return {str(name): _as_parsed(item) for name, item in value.items()}
    if isinstance(value, tuple | list):
        return [_as_parsed(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else copy.copy(value)


def _override(data: dict[str, Any], key: str, value: Any) -> None:
    names = _dotted(key).split(".")
    if "" in names or len(names) > MAX_NESTING:
        raise RfaError(BAD_OVERRIDE(f"cannot set `{key}`: it is not a dotted key", "write it as in beam.theta_deg"))
    holder: Any = data
    for depth, name in enumerate(names):
        slot = _slot(holder, name, key, ".".join(names[:depth]))
        is_last = depth == len(names) - 1
        if isinstance(holder, list) and slot == len(holder):
            holder.append({})
        elif isinstance(holder, dict) and slot not in holder:
            if value is None:
                return
            _refuse_later_item(key, names, depth)
            holder[slot] = [] if not is_last and names[depth + 1].isdecimal() else {}
        if not is_last:
            holder = holder[slot]
        elif value is None:
            del holder[slot]
        else:
            holder[slot] = value


def _refuse_later_item(key: str, names: list[str], depth: int) -> None:
    """A list that the spec lacks can only be begun at its first item."""
    if any(name.isdecimal() and name.strip("0") for name in names[depth + 1 :]):
        missing = ".".join(names[: depth + 1])
        message = f"cannot set `{key}`: the spec does not state `{missing}`"
        raise RfaError(BAD_OVERRIDE(message, f"set all of `{missing}`, or change a key that the spec has"))


def _slot(holder: Any, name: str, key: str, parent: str) -> str | int:
    if isinstance(holder, dict):
        return name
    if not isinstance(holder, list):
        raise RfaError(BAD_OVERRIDE(f"cannot set `{key}`: `{parent}` is a single value", f"set `{parent}` itself"))
    if name.isdecimal() and len(name) < 10 and int(name) <= len(holder):
        return int(name)
    message = f"cannot set `{key}`: `{parent}` is a list of {len(holder)}"
    raise RfaError(BAD_OVERRIDE(message, f"name an item by its number, from 0, as in {parent}.0"))
