"""A design curve on which the reader picks a range of sizes, and the lines of the spec that take it."""

import math
from dataclasses import dataclass
from typing import ClassVar

from rfa.elements.sizes import Range
from rfa.report.widgets.chart import Chart

_STEPS_A_MM = 1000


@dataclass(frozen=True)
class SizeRange:
    """The chart's bold curve is the phase at the design frequency."""

    kind: ClassVar[str] = "range"

    chart: Chart
    offered_mm: Range
    etchable_mm: tuple[Range, ...]

    @property
    def first_mm(self) -> Range:
        return _inward(self.offered_mm)

    @property
    def limits_mm(self) -> Range:
        return _inward((self.chart.x_scale.low, self.chart.x_scale.high))


def _inward(range_mm: Range) -> Range:
    low, high = (round(end * _STEPS_A_MM, 6) for end in range_mm)
    return math.ceil(low) / _STEPS_A_MM, math.floor(high) / _STEPS_A_MM
