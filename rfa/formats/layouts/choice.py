"""Which layers of an artwork hold each level of the element. A level has several where a board is made as tiles."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

from rfa.base.codes.layouts import LAYERS_UNCLEAR
from rfa.base.diagnostics import RfaError
from rfa.formats.layouts.artwork import Layer
from rfa.formats.text.decoding import quoted

_FEW = 0.25  # of the pieces of the fullest layer: a ground, or marks


def is_named(name: str, pattern: str) -> bool:
    return name.casefold() == pattern.casefold() or fnmatchcase(name.casefold(), pattern.casefold())


def file_name(layer: Layer) -> str:
    return PurePosixPath(layer.file).name


def listed(names: Iterable[str], most: int = 12) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more


def chosen_layers(layers: Sequence[Layer], level_count: int, stated: Sequence[str] | None) -> list[list[Layer]]:
    """Return the layers of each level, from the lowest."""
    if stated is not None:
        return _stated(layers, level_count, stated)
    stacks: dict[int | str, list[Layer]] = {}
    for layer in [layer for layer in layers if layer.may_be_copper] or layers:
        stacks.setdefault(layer.number or layer.name, []).append(layer)
    counts = {key: sum(len(layer.copper.pieces) for layer in stack) for key, stack in stacks.items()}
    full = [key for key, count in counts.items() if count >= _FEW * max(counts.values())]
    if len(full) == level_count and (level_count == 1 or all(isinstance(key, int) for key in full)):
        return [stacks[key] for key in sorted(full, reverse=True)]
    found = listed(f"{quoted(stack[0].name)} ({counts[key]:,} pieces)" for key, stack in stacks.items()) or "nothing"
    message = f"the element has copper on {_layers(level_count)}, and the artwork has {found}"
    hint = 'name the cells\' layers or files from the lowest up, as in layers = ["INNER", "TOP"]'
    if len(full) < level_count:
        hint = "give all the element's layers together: one DXF file, or a folder or a zip of Gerber files"
    raise RfaError(LAYERS_UNCLEAR(message, hint, key="layout.file"))


def _stated(layers: Sequence[Layer], level_count: int, patterns: Sequence[str]) -> list[list[Layer]]:
    if len(patterns) != level_count:
        message = f"this names {_layers(len(patterns))}, and the element has copper on {level_count}"
        raise RfaError(LAYERS_UNCLEAR(message, "name one for each, from the lowest up", key="layout.layers"))
    levels = [[layer for layer in layers if _answers_to(layer, pattern)] for pattern in patterns]
    for index, pattern in enumerate(patterns):
        if not levels[index]:
            hint = f"it has {listed(quoted(layer.name) for layer in layers) or 'none'}"
            message = f"the artwork has no layer or file named {quoted(pattern)}"
            raise RfaError(LAYERS_UNCLEAR(message, hint, key=f"layout.layers.{index}"))
    return levels


def _answers_to(layer: Layer, pattern: str) -> bool:
    return any(is_named(name, pattern) for name in (layer.name, layer.own_name) if name)


def _layers(count: int) -> str:
    return "1 layer" if count == 1 else f"{count} layers"
