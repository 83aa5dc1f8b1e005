"""Colours that readers with any colour vision can tell apart, and values as images."""

import base64
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from rfa.base.arrays import Floats
from rfa.formats.results.png import Bytes, write_png

# Okabe and Ito's set without its yellow, which a white page swallows.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222")
BLUE, VERMILION, GREEN, PINK, ORANGE, SKY, INK = SERIES
GREY = "#7b8794"
WHITE = "#ffffff"

MapName = Literal["sequential", "cyclic", "diverging"]

# Evenly spaced stops. Lightness carries the value, and opposite halves differ along blue to orange, never red to green.
_STOPS: dict[MapName, tuple[str, ...]] = {
    "sequential": ("#1d1147", "#3a3a85", "#2f648f", "#218b8d", "#36b07e", "#8fd04f", "#f9e83a"),
    "cyclic": ("#2b1a3d", "#46409a", "#5583c4", "#9cc1db", "#ece7e3", "#e3b184", "#c4683f", "#822c4a", "#2b1a3d"),
    "diverging": ("#0b4a8b", "#4a90c8", "#abcde6", "#f1f1ef", "#f6c39a", "#dd7b38", "#96370a"),
}
_LEVELS = 255  # one more index stands for no value


@dataclass(frozen=True)
class ColourScale:
    """`label` names the quantity and its unit. Values past the limits take the colour of the nearer end."""

    label: str
    limits: tuple[float, float]
    colours: MapName = "sequential"
    step: float | None = None  # between ticks

    def image_url(self, values: Floats) -> str:
        """Return (x, y) values, both axes rising, as an image with y up. NaN is clear."""
        low, high = self.limits
        fraction = np.clip((values - low) / (high - low), 0, 1)
        indices = np.where(np.isnan(fraction), _LEVELS, np.rint(fraction * (_LEVELS - 1)))
        return image_url(indices.astype(np.uint8), _palette(self.colours))

    @property
    def bar_url(self) -> str:
        return _bar_url(self.colours)


def phase_scale(label: str) -> ColourScale:
    return ColourScale(label, (-180, 180), "cyclic", step=90)


def image_url(indices: Bytes, palette_rgba: Bytes) -> str:
    """Return (x, y) palette indices, both axes rising, as a data URL with y up."""
    png = write_png(np.ascontiguousarray(indices.T[::-1]), palette_rgba)
    return "data:image/png;base64," + base64.b64encode(png).decode()


def ordered_colours(count: int) -> tuple[str, ...]:
    """Return dark to light colours for curves that have an order, as frequencies and angles do."""
    return tuple("#" + bytes(colour).hex() for colour in _ramp("sequential", np.linspace(0.08, 0.84, count)))


@cache
def _palette(name: MapName) -> Bytes:
    """Return RGBA for each level, and last a clear colour."""
    opaque = np.pad(_ramp(name, np.linspace(0, 1, _LEVELS)), ((0, 0), (0, 1)), constant_values=255)
    return np.pad(opaque, ((0, 1), (0, 0)))


@cache
def _bar_url(name: MapName) -> str:
    return image_url(np.arange(_LEVELS, dtype=np.uint8)[:, None], _palette(name))


def _ramp(name: MapName, fractions: Floats) -> Bytes:
    stops = np.array([list(bytes.fromhex(stop[1:])) for stop in _STOPS[name]])
    positions = np.linspace(0, 1, len(stops))
    channels = [np.interp(fractions, positions, channel) for channel in stops.T]
    return np.rint(np.stack(channels, axis=-1)).astype(np.uint8)
