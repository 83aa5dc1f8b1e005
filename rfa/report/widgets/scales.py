"""From values to places along an axis, and the round numbers that label it."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rfa.base.arrays import Floats
from rfa.report.widgets.numbers import brief, fixed

_MOST_TICKS = 7  # as many labels as fit across a phone
_MOST_LETTERS = 36
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Axis:
    """`label` names the quantity and its unit. Without `limits` the axis fits the data."""

    label: str
    limits: tuple[float, float] | None = None
    log: bool = False
    step: float | None = None  # between ticks, doubled until they fit
    least_span: float = 0.0  # keeps a flat curve from being blown up into noise
    padded: bool = False  # leave room beyond the data along x, as y always does
    names: tuple[str, ...] = ()  # to write at 1, 2, 3 and so on, in place of those numbers


@dataclass(frozen=True)
class Tick:
    percent: float
    text: str


@dataclass(frozen=True)
class Scale:
    """An axis with its ends settled. On a log axis `low` and `high` are powers of ten."""

    label: str
    low: float
    high: float
    log: bool = False
    step: float | None = None
    names: tuple[str, ...] = ()

    def percent(self, value: float) -> float:
        """Return 0 at the low end and 100 at the high. On a log axis, zero lies on the low end."""
        place = float(value)
        if self.log:
            place = self.low if place <= 0 else math.log10(place)
        return round(100 * (place - self.low) / (self.high - self.low), 2) + 0.0

    @property
    def ticks(self) -> tuple[Tick, ...]:
        return _kept_ticks(self)

    def _fitting_ticks(self) -> tuple[Tick, ...]:
        if self.names and len(self.names) * max(map(len, self.names)) <= _MOST_LETTERS:
            return tuple(Tick(self.percent(place), name) for place, name in enumerate(self.names, start=1))
        span = self.high - self.low
        step = self.step or (max(1.0, round_step(span)) if self.log else round_step(span))
        while span / step > _MOST_TICKS + 1e-9:
            step *= 2
        ticks = self._ticks(step)
        is_crowded = sum(len(tick.text) for tick in ticks) > _MOST_LETTERS
        return self._ticks(round_step(1.01 * step * _MOST_TICKS)) if is_crowded and len(ticks) > 4 else ticks

    def _ticks(self, step: float) -> tuple[Tick, ...]:
        span = self.high - self.low
        multiples = range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)
        places = [multiple * step for multiple in multiples]
        return tuple(Tick(round(100 * (place - self.low) / span, 2) + 0.0, self._text(place, step)) for place in places)

    def _text(self, place: float, step: float) -> str:
        if not self.log:
            return fixed(place, max(0, -math.floor(math.log10(step) + 1e-9)))
        return brief(10.0**place) if abs(place) <= 3 else "10" + str(round(place)).translate(_SUPERSCRIPT)


# A page repeats its few scales at every frequency.
_kept_ticks = lru_cache(maxsize=256)(Scale._fitting_ticks)


def round_step(span: float) -> float:
    """Return the smallest of 1, 2 or 5 times a power of ten that cuts the span into few enough parts."""
    power = 10.0 ** math.floor(math.log10(span / _MOST_TICKS))
    return next(factor * power for factor in (1, 2, 5, 10) if span / (factor * power) <= _MOST_TICKS + 1e-9)


def fit_scale(axis: Axis, values: Floats, padding: float) -> Scale:
    """Return the axis over its limits, or over the values and a `padding` share of their span at each end."""
    ends = values if axis.limits is None else np.array(axis.limits, dtype=float)
    ends = ends[np.isfinite(ends)]
    if axis.log:
        ends = np.log10(ends[ends > 0])
    low, high = (float(ends.min()), float(ends.max())) if len(ends) else (0.0, 1.0)
    if axis.log and axis.limits is None:
        low, high = math.floor(low), max(math.ceil(high), math.floor(low) + 1)
    elif axis.limits is None:
        margin = max(padding * (high - low), (axis.least_span - (high - low)) / 2)
        low, high = low - margin, high + margin
    if high - low <= 1e-9 * max(1.0, abs(high)):
        low, high = low - 1, high + 1
    return Scale(axis.label, low, high, axis.log, axis.step, axis.names)


def outer_edges(centres: Floats) -> tuple[float, float]:
    """Return where a row of evenly spaced pixels starts and ends."""
    half_step = (centres[1] - centres[0]) / 2
    return float(centres[0] - half_step), float(centres[-1] + half_step)
