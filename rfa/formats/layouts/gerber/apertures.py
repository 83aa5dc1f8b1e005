"""The shapes of standard apertures and of macros, in the file's unit about the aperture's origin."""

import cmath
import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import shapely
from shapely import affinity

from rfa.formats.layouts.gerber.arithmetic import evaluate
from rfa.formats.layouts.painting import areas_of, geometries, lines_of
from rfa.layout.arcs import Paths

STANDARD = {"C": 1, "R": 2, "O": 2, "P": 2}  # how many numbers each needs
_NEEDED = {1: 4, 2: 6, 20: 6, 21: 5, 22: 5, 4: 2, 5: 5, 6: 8, 7: 5}  # by each primitive, before its rotation
_MOST_CORNERS = 1000
_MOST_RINGS = 100
_LARGEST = 1e9


def standard_shape(letter: str, numbers: Sequence[float]) -> Any:
    """Raises ValueError where the numbers make no such aperture."""
    _refuse_unless_lengths(numbers, STANDARD[letter], f"the aperture {letter}")
    if letter == "C":
        shape, hole = _disc(numbers[0]), numbers[1:]
    elif letter == "R":
        shape, hole = _box(*numbers[:2]), numbers[2:]
    elif letter == "O":
        shape, hole = _obround(*numbers[:2]), numbers[2:]
    else:
        upright = _regular(numbers[1], numbers[0])
        shape, hole = affinity.rotate(upright, sum(numbers[2:3]), origin=(0, 0)), numbers[3:]
    return shape.difference(_disc(hole[0]) if len(hole) == 1 else _box(*hole[:2])) if hole else shape


def macro_shape(statements: Sequence[str], numbers: Sequence[float]) -> Any:
    """A primitive that is not exposed erases those before it, and nothing under the flash."""
    shape = shapely.Polygon()
    for code, values in _primitives(statements, numbers):
        if code not in _NEEDED:
            raise ValueError(f"its macro has the primitive {code}, which Gerber does not")
        needed = _NEEDED[code] if code != 4 or len(values) < 2 else 2 + 2 * (round(values[1]) + 1)
        _refuse_unless_lengths(values, needed, f"its macro's primitive {code}")
        part = affinity.rotate(_primitive(code, values[:needed]), sum(values[needed : needed + 1]), origin=(0, 0))
        is_exposed = code in (6, 7) or values[0] != 0
        shape = shape.union(part) if is_exposed else shape.difference(part)
    return shape


def _refuse_unless_lengths(numbers: Sequence[float], needed: int, what: str) -> None:
    if len(numbers) < needed:
        raise ValueError(f"{what} needs {needed} numbers, and has {len(numbers)}")
    if not all(abs(number) < _LARGEST for number in numbers):
        raise ValueError(f"{what} has a number that is no length")


def _primitives(statements: Sequence[str], numbers: Sequence[float]) -> Iterator[tuple[int, list[float]]]:
    variables = dict(enumerate(numbers, start=1))
    for statement in statements:
        if statement.startswith("$"):
            name, _, expression = statement.partition("=")
            variables[int(name[1:])] = evaluate(expression, variables)
        elif statement and not statement.startswith("0"):  # 0 begins a comment
            code, *values = (evaluate(field, variables) for field in statement.rstrip(",").split(","))
            yield round(code), values


def _primitive(code: int, values: Sequence[float]) -> Any:
    match code, values:
        case 1, [_, diameter, x, y]:
            return affinity.translate(_disc(diameter), x, y)
        case 2 | 20, [_, width, *ends]:
            return shapely.LineString([ends[:2], ends[2:]]).buffer(width / 2, cap_style="flat")
        case 21, [_, width, height, x, y]:
            return affinity.translate(_box(width, height), x, y)
        case 22, [_, width, height, x, y]:
            return affinity.translate(_box(width, height), x + width / 2, y + height / 2)
        case 5, [_, corners, x, y, diameter]:
            return affinity.translate(_regular(corners, diameter), x, y)
        case 6, [x, y, diameter, width, gap, count, hair, length]:
            outers = [diameter - 2 * index * (width + gap) for index in range(min(round(count), _MOST_RINGS))]
            rings = [_disc(outer).difference(_disc(outer - 2 * width)) for outer in outers]
            return affinity.translate(shapely.union_all([*rings, _box(hair, length), _box(length, hair)]), x, y)
        case 7, [x, y, outer, inner, gap]:
            cuts = shapely.union_all([_disc(inner), _box(gap, 2 * outer), _box(2 * outer, gap)])
            return affinity.translate(_disc(outer).difference(cuts), x, y)
    outline = list(zip(values[2::2], values[3::2], strict=True))
    return areas_of(geometries(shapely.LineString(outline)))[0] if len(outline) > 3 else shapely.Polygon()


@cache
def _unit_disc() -> Any:
    paths = Paths()
    paths.add_circle(0j, 0.5)
    return areas_of(lines_of(paths))[0]


def _disc(diameter: float) -> Any:
    return shapely.transform(_unit_disc(), lambda xy: xy * diameter) if diameter > 0 else shapely.Polygon()


def _box(width: float, height: float) -> Any:
    return shapely.box(-width / 2, -height / 2, width / 2, height / 2) if min(width, height) > 0 else shapely.Polygon()


def _obround(width: float, height: float) -> Any:
    end = _disc(min(width, height))
    x, y = max(width - height, 0) / 2, max(height - width, 0) / 2
    return shapely.union(affinity.translate(end, x, y), affinity.translate(end, -x, -y)).convex_hull


def _regular(corners: float, diameter: float) -> Any:
    if not 3 <= corners <= _MOST_CORNERS:
        raise ValueError(f"a regular polygon cannot have {corners:g} corners")
    points = [cmath.rect(diameter / 2, math.tau * index / round(corners)) for index in range(round(corners))]
    return shapely.Polygon([(point.real, point.imag) for point in points] if diameter > 0 else None)
