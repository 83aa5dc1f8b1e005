"""Scripts from their templates. A user's text enters one only as a string literal of its language, in ASCII."""

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from rfa.base.resources import resource_folder
from rfa.base.version import VERSION
from rfa.formats.solvers.model import plain_number

if TYPE_CHECKING:
    from jinja2 import Environment

_LINE_COLUMNS = 110


def render(template: str, **values: Any) -> bytes:
    return _environment().get_template(template).render(**values).encode("ascii")


def python(value: Any, indent: int = 0) -> str:
    """Return a literal: on one line if it fits, and otherwise with a line for each item."""
    flat = one_line(value)
    if len(flat) + indent <= _LINE_COLUMNS or not isinstance(value, dict | list):
        return flat
    margin = " " * (indent + 4)
    if isinstance(value, dict):
        rows = [f"{margin}{one_line(key)}: {python(item, indent + 4)},\n" for key, item in value.items()]
        return "{\n" + "".join(rows) + " " * indent + "}"
    if all(isinstance(item, int | float) for item in value):
        return (
            "[\n"
            + "".join(f"{margin}{row}\n" for row in _filled(f"{one_line(item)}," for item in value))
            + " " * indent
            + "]"
        )
    return "[\n" + "".join(f"{margin}{python(item, indent + 4)},\n" for item in value) + " " * indent + "]"


def one_line(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return one_line(tuple(value.tolist()))
    if isinstance(value, dict):
        return "{" + ", ".join(f"{one_line(key)}: {one_line(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(one_line, value))}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(one_line, value))}{',' * (len(value) == 1)})"
    if isinstance(value, complex):
        return f"complex({plain_number(value.real)}, {plain_number(value.imag)})"
    if isinstance(value, str):
        return '"' + value.encode("unicode_escape").decode().replace('"', '\\"') + '"'
    return plain_number(value) if isinstance(value, float) else repr(value)


def basic(value: str | float) -> str:
    """Return a string of Visual Basic. A number is one too, as CST takes it, so that no locale changes its point."""
    if not isinstance(value, str):
        return f'"{plain_number(value)}"'
    units = np.frombuffer(value.encode("utf-16-le", "surrogatepass"), dtype="<u2").tolist()
    spelt = (chr(unit).replace('"', '""') if 32 <= unit < 127 else f'" & ChrW({unit}) & "' for unit in units)
    return f'"{"".join(spelt)}"'


def history(commands: str) -> str:
    """Return the statements of a macro that add these lines to CST's history."""
    return "".join(f"    Add {basic(line.removeprefix('    '))}\n" for line in commands.splitlines())


def _filled(words: Iterable[str]) -> list[str]:
    rows = [""]
    for word in words:
        if len(rows[-1]) + len(word) > _LINE_COLUMNS - 10:
            rows.append("")
        rows[-1] = f"{rows[-1]} {word}".lstrip()
    return rows


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(resource_folder("templates") / "export"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(version=VERSION)
    environment.filters.update(python=python, basic=basic, history=history, number=plain_number)
    return environment
