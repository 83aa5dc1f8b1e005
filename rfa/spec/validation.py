"""From plain data to a `Spec`, with every mistake that can be found on the way."""

import importlib
import inspect
import pkgutil
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from rfa.base.codes.spec import NEWER_FORMAT
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.version import VERSION
from rfa.formats.document import KeyPath
from rfa.spec import checks
from rfa.spec.mistakes import describe_errors, meant_keys, pointed_wholes
from rfa.spec.models.spec import SPEC_FORMAT, Spec
from rfa.spec.source import Source, within

Check = Callable[..., Iterable[Diagnostic]]


@dataclass(frozen=True)
class Validation:
    spec: Spec | None  # None if a table is invalid
    tables: dict[str, Any]  # the top-level keys that are valid
    findings: tuple[Diagnostic, ...]  # by key, not located


def validate(source: Source) -> Validation:
    """Validate each table, and run every physical check whose tables are valid."""
    stated = source.data.get("format")
    if isinstance(stated, int | float) and SPEC_FORMAT < stated < 2**63 and stated == int(stated):
        message = f"the spec has format {stated}, but rfa {VERSION} reads formats up to {SPEC_FORMAT}"
        return Validation(None, {}, (NEWER_FORMAT(message, "upgrade rfa", key="format"),))
    data = source.data
    spec, errors = _attempt(data)
    if wholes := pointed_wholes(errors):
        data = _replaced(data, (), wholes)
        spec, errors = _attempt(data)
    mistakes = describe_errors(errors)
    tables = dict(vars(spec)) if spec else _valid_tables(_respelt(data, (), meant_keys(errors)))
    for key in source.unread_keys:  # their values are stand-ins
        mistakes = [mistake for mistake in mistakes if not within(mistake.key, key)]
        tables.pop(key.partition(".")[0], None)
    return Validation(spec, tables, (*mistakes, *_physical_findings(tables)))


def _attempt(data: dict[str, Any]) -> tuple[Spec | None, list[ErrorDetails]]:
    try:
        return Spec.model_validate(data), []
    except ValidationError as error:
        return None, error.errors(include_url=False)


def _replaced(value: Any, path: KeyPath, values: dict[KeyPath, int]) -> Any:
    if isinstance(value, dict):
        return {name: _replaced(item, (*path, name), values) for name, item in value.items()}
    if isinstance(value, list):
        return [_replaced(item, (*path, index), values) for index, item in enumerate(value)]
    return values.get(path, value)


def _respelt(value: Any, path: KeyPath, meant: dict[KeyPath, str]) -> Any:
    """Mend the misspelt keys, so that a slip of the hand does not hide its table's physical mistakes."""
    if isinstance(value, list):
        return [_respelt(item, (*path, index), meant) for index, item in enumerate(value)]
    if not isinstance(value, dict):
        return value
    misspelt_first = sorted(value, key=lambda name: (*path, name) not in meant)  # so that a key spelt right wins
    return {meant.get((*path, name), name): _respelt(value[name], (*path, name), meant) for name in misspelt_first}


def _valid_tables(data: dict[str, Any]) -> dict[str, Any]:
    tables = {}
    for name, field in Spec.model_fields.items():
        if name in data:
            try:
                holder = Spec.model_construct()
                Spec.__pydantic_validator__.validate_assignment(holder, name, data[name])
            except ValidationError:
                continue
            tables[name] = getattr(holder, name)
        elif not field.is_required():
            tables[name] = field.get_default(call_default_factory=True)
    return tables


def _physical_findings(tables: dict[str, Any]) -> Iterator[Diagnostic]:
    for check in _checks():
        wanted = inspect.signature(check).parameters
        if all(name in tables for name in wanted):
            try:
                yield from check(**{name: tables[name] for name in wanted})
            except RfaError as error:
                yield from error.diagnostics


def _checks() -> Iterator[Check]:
    for module in pkgutil.iter_modules(checks.__path__):
        yield from importlib.import_module(f"{checks.__name__}.{module.name}").CHECKS
