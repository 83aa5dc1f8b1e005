"""A load's circuit as the rectangles that a solver takes: each a plain series or parallel R, L and C, or copper."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from rfa.elements.loads import Circuit
from rfa.formats.solvers.model import PlacedLoad
from rfa.formats.solvers.regions import Point, Rectangle

Form = Literal["series", "parallel", "short"]


@dataclass(frozen=True)
class LoadSheet:
    """A value of 0 leaves that part out."""

    level: int
    rectangle: Rectangle
    along: str
    form: Form
    r_ohm: float
    l_nh: float
    c_pf: float

    @property
    def terminals_mm(self) -> tuple[tuple[Point, Point], tuple[Point, Point]]:
        """The edge where the current enters, and the one where it leaves."""
        box = self.rectangle
        lower_left, lower_right = (box.left_mm, box.bottom_mm), (box.right_mm, box.bottom_mm)
        upper_left, upper_right = (box.left_mm, box.top_mm), (box.right_mm, box.top_mm)
        if self.along == "x":
            return (lower_left, upper_left), (lower_right, upper_right)
        return (lower_left, lower_right), (upper_left, upper_right)


def load_sheets(loads: Iterable[PlacedLoad]) -> Iterator[LoadSheet]:
    """Yield the sheets that fill each gap, end to end."""
    for placed in loads:
        load, (start_mm, end_mm) = placed.bridge.load, placed.bridge.along_mm
        parts = _parts(load.circuit)
        step_mm = (end_mm - start_mm) / len(parts)
        for index, part in enumerate(parts):
            spans_mm = (start_mm + index * step_mm, start_mm + (index + 1) * step_mm), placed.bridge.across_mm
            (left, right), (bottom, top) = spans_mm if load.along == "x" else spans_mm[::-1]
            corners = left + placed.x_mm, bottom + placed.y_mm, right + placed.x_mm, top + placed.y_mm
            yield LoadSheet(load.level, Rectangle(*(round(value, 6) for value in corners)), load.along, *part)


def _parts(circuit: Circuit) -> list[tuple[Form, float, float, float]]:
    short: tuple[Form, float, float, float] = ("short", 0.0, 0.0, 0.0)
    if circuit.form == "series" or circuit.c_pf is None:
        values = circuit.r_ohm, circuit.l_nh, circuit.c_pf or 0.0
        return [("series", *values) if any(values) else short]
    inductor: tuple[Form, float, float, float] = ("series", 0.0, circuit.l_nh, 0.0)
    if not circuit.r_ohm:  # it shorts the capacitor
        return [inductor if circuit.l_nh else short]
    pair: tuple[Form, float, float, float] = ("parallel", circuit.r_ohm, 0.0, circuit.c_pf)
    return [inductor, short, pair] if circuit.l_nh else [pair]
