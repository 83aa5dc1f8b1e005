"""What the models' type annotations say: the tables behind a key, and the values that it takes."""

import types
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel


def bare(annotation: Any) -> Any:
    while get_origin(annotation) is Annotated:
        annotation = get_args(annotation)[0]
    return annotation


def alternatives(annotation: Any) -> list[Any]:
    """Return the members of a union, with no `None` and no `Annotated`. Anything else is its own only member."""
    annotation = bare(annotation)
    if get_origin(annotation) in (Union, types.UnionType):
        return [member for argument in get_args(annotation) for member in alternatives(argument)]
    return [] if annotation is types.NoneType else [annotation]


def is_table(annotation: Any) -> bool:
    return get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, BaseModel)


def tables_of(annotation: Any) -> list[type[BaseModel]]:
    """Return the tables that a key can hold, alone or in a list."""
    found = []
    for member in alternatives(annotation):
        if is_table(member):
            found.append(member)
        elif get_origin(member) is tuple:
            found.extend(tables_of(get_args(member)[0]))
    return found


def item_of(annotation: Any, index: int) -> Any:
    """Return the annotation of an item of a tuple, or None."""
    arguments = get_args(annotation) if get_origin(annotation) is tuple else ()
    if arguments[-1:] == (...,):
        return arguments[0]
    return arguments[index] if index < len(arguments) else None


def choices(annotation: Any) -> tuple[Any, ...]:
    literals = [member for member in alternatives(annotation) if get_origin(member) is Literal]
    return tuple(value for literal in literals for value in get_args(literal))


def selector(tables: list[type[BaseModel]]) -> str | None:
    """Return the key, such as `family`, whose value says which of several tables is meant."""
    for name in ("family", "model", "kind"):
        if len(tables) > 1 and all(name in table.model_fields for table in tables):
            return name
    return None


def selected_by(table: type[BaseModel], key: str) -> tuple[Any, ...]:
    return choices(table.model_fields[key].annotation)


def selected_table(tables: list[type[BaseModel]], stated: dict[str, Any]) -> type[BaseModel] | None:
    """Return the one of the tables that the stated keys select. Only `family` has no default, which is the first."""
    key = selector(tables)
    if key is None or (key not in stated and key != "family"):
        return tables[0] if tables else None
    return next((table for table in tables if stated.get(key) in selected_by(table, key)), None)
