"""`[element]` models for the families that other packages add: a dataclass's fields become its keys."""

import dataclasses
from collections.abc import Iterable
from typing import Annotated, Any, ClassVar, Literal, Self, get_args, get_type_hints

from pydantic import AliasChoices, BaseModel, ConfigDict, Field, create_model, model_validator
from pydantic.json_schema import SkipJsonSchema

from rfa.base.entry_points import installed_families
from rfa.elements.family import Family
from rfa.elements.plugins import family_class
from rfa.spec.models.element_base import CellSetting, SweptElement
from rfa.spec.models.fields import Flag, Number, Whole

_STRICT = {float: Number, int: Whole, bool: Flag}
# No plug-in may have a field of these names. Any other that rfa uses is the plug-in's, as it may have had it first.
_RESERVED = ("family", "size_mm", "solver", "layers", "conductivity_s_per_m", "table", "true_time_delay")
_OWN = "plugins_own_"  # before the attribute that holds such a field


class PluginElement(SweptElement):
    def to_family(self, cell: CellSetting) -> Family:
        return self.plugin_family()

    def plugin_family(self) -> Family:
        own_keys = type(self).model_fields.keys() - SweptElement.model_fields.keys()
        return family_class(self.family)(**{key.removeprefix(_OWN): getattr(self, key) for key in own_keys})

    @model_validator(mode="after")
    def _accepted_by_the_family(self) -> Self:
        self.plugin_family()  # a ValueError from its `__post_init__` is reported at the table
        return self


class _BrokenElement(PluginElement):
    """A package that fails to load spoils only the specs that name its family."""

    model_config = ConfigDict(extra="ignore")
    cause: ClassVar[str]

    def plugin_family(self) -> Family:
        raise ValueError(f'the package that adds the family "{self.family}" could not be loaded: {self.cause}')


def family_name(model: type[BaseModel]) -> str:
    return str(get_args(model.model_fields["family"].annotation)[0])


def plugin_models(built_in: Iterable[type[BaseModel]]) -> list[type[PluginElement]]:
    """Return a model for each installed family. A built-in name cannot be taken over."""
    taken = set(map(family_name, built_in))
    models = [_model(name) for name in sorted(installed_families()) if name not in taken]
    globals().update({model.__name__: model for model in models})  # so that specs pickle for the workers
    return models


def _model(name: str) -> type[PluginElement]:
    title = "Element_" + "".join(letter if letter.isalnum() else "_" for letter in name)
    tag: Any = (Literal[name], ...)
    try:
        return create_model(title, __base__=PluginElement, __module__=__name__, family=tag, **_keys(name))
    except Exception as error:
        broken = create_model(title, __base__=_BrokenElement, __module__=__name__, family=tag)
        broken.cause = f"{type(error).__name__}: {error}"
        return broken


def _keys(name: str) -> dict[str, Any]:
    family: Any = family_class(name)
    types = get_type_hints(family)
    keys: dict[str, Any] = {}
    for field in dataclasses.fields(family):
        if field.name in _RESERVED:
            raise TypeError(f"its field {field.name} is a key that every family has; give it another name")
        if field.init:
            keys |= _key(field.name, _STRICT.get(types[field.name], types[field.name]), _default(field))
    return keys


def _key(name: str, annotation: Any, default: Any) -> dict[str, Any]:
    """Return the model's fields for one key. Where it takes a key of rfa's, that one stays at its default."""
    if name not in SweptElement.model_fields and not hasattr(SweptElement, name):
        return {name: (annotation, default)}
    spellings = AliasChoices(name, _OWN + name)  # as a spec has it, and as a copy of the model does
    fields = {_OWN + name: (annotation, Field(default, validation_alias=spellings))}
    if displaced := SweptElement.model_fields.get(name):
        hidden = Field(displaced.default, validation_alias=f"displaced {name}", exclude=True)
        fields[name] = (Annotated[Any, SkipJsonSchema()], hidden)  # type: ignore[type-arg]
    return fields


def _default(field: dataclasses.Field[Any]) -> Any:
    if field.default_factory is not dataclasses.MISSING:
        return field.default_factory()
    return ... if field.default is dataclasses.MISSING else field.default
