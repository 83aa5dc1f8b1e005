"""Changes to a spec, as its file and the command line take them."""

import json
import os
import shlex
from collections.abc import Mapping
from typing import Any


def toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {toml_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)


def set_flags(settings: Mapping[str, Any]) -> str:
    """Return a `--set` for each dotted key, quoted for a POSIX shell."""
    return " ".join("--set " + shlex.quote(f"{key}={toml_value(value)}") for key, value in settings.items())


def build_command(spec: object, settings: Mapping[str, Any], layout: object = None) -> str:
    """Return the command that builds a spec so. What was given as no path stands as SPEC or LAYOUT."""
    words = ["rfa build" if layout is None else "rfa analyse", _path_word(spec, "SPEC")]
    if layout is not None:  # the default folder may be the one that holds the layout
        words += ["--layout", _path_word(layout, "LAYOUT"), "-o", "build/variant"]
    words.append(set_flags({key: value for key, value in settings.items() if value is not None}))
    if removed := [key for key, value in settings.items() if value is None]:
        words.append(f" # with {', '.join(removed)} left out of the spec")
    return " ".join(filter(None, words))


def _path_word(path: object, stand_in: str) -> str:
    return shlex.quote(os.fspath(path)) if isinstance(path, str | os.PathLike) else stand_in
