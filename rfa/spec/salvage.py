"""The sound keys of a table that has a mistake, so that the mistake does not hide the physical ones beside it."""

from collections.abc import Collection
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError

from rfa.spec.annotations import selected_table, tables_of
from rfa.spec.models.spec import Spec
from rfa.spec.parts import restricted
from rfa.spec.source import within


def salvaged(name: str, value: Any, doubtful: Collection[str]) -> Any:
    """Return a view of a top-level table on which the doubtful dotted keys do not exist, or None."""
    kinds = tables_of(Spec.model_fields[name].annotation)
    if name != "stack":
        return _view(kinds, value, name, doubtful)
    if not isinstance(value, list):
        return None
    layers = tuple(_view(kinds, item, f"{name}.{index}", doubtful) for index, item in enumerate(value))
    return None if any(layer is None for layer in layers) else layers


def _view(kinds: list[type[BaseModel]], table: Any, key: str, doubtful: Collection[str]) -> BaseModel | None:
    model = selected_table(kinds, table) if isinstance(table, dict) else None
    if model is None:
        return None
    sound = [name for name in model.model_fields if not any(within(other, f"{key}.{name}") for other in doubtful)]
    values = {}
    for name in set(sound) & set(table):
        try:
            values[name] = TypeAdapter(model.model_fields[name].rebuild_annotation()).validate_python(table[name])
        except ValidationError:
            sound.remove(name)
    view = restricted(model.model_construct(**values), sound)
    view.model_fields_set.intersection_update(values)
    return view
