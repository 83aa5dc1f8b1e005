"""The board as it will be made: a picture for the first screen, and a layout to zoom into and point at."""

import base64
import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from rfa.antenna.sites import Sites
from rfa.base.arrays import Floats, Ints
from rfa.report.widgets.colours import ColourScale
from rfa.report.widgets.copper import Copper
from rfa.report.widgets.scales import Scale

_ASPECTS = (1.15, 2.2)  # of the frame round the board, whatever the board's own shape
_MOST_FLAGS = 2000


@dataclass(frozen=True)
class Artwork:
    """What a board has besides its cells, as SVG paths in mm with y up."""

    bounds_mm: tuple[float, float, float, float]  # left, bottom, right, top
    laminate: str = ""
    marks: str = ""
    holes: str = ""


@dataclass(frozen=True)
class CellMap:
    """One value for each cell, as a colour."""

    name: str
    values: Floats  # (n,)
    scale: ColourScale


@dataclass(frozen=True)
class Reading:
    """One value for each cell, told when a reader points at it."""

    name: str
    values: Floats  # (n,)
    decimals: int = 1
    unit: str = ""
    words: tuple[str, ...] = ()  # if given, a value is an index into these


@dataclass(frozen=True)
class BoardView:
    """The board from the feed's side. With no copper, as of ideal cells, `stand_in` is drawn."""

    kind: ClassVar[str] = "board"

    title: str
    sites: Sites
    artwork: Artwork
    copper: Copper | None
    stand_in: CellMap
    caption: str = ""

    @cached_property
    def picture_url(self) -> str:
        return self.copper.picture_url() if self.copper else self.layer_url(self.stand_in)

    @property
    def picture_sides_mm(self) -> tuple[float, float]:
        return self.copper.picture_sides_mm if self.copper else self.sites.bounds_mm

    def layer_url(self, layer: CellMap) -> str:
        return layer.scale.image_url(cell_map(self.sites, layer.values))

    @cached_property
    def frame(self) -> tuple[Scale, Scale]:
        """The x and y axes, a little beyond the board."""
        left, bottom, right, top = self.artwork.bounds_mm
        padding = 0.04 * max(right - left, top - bottom)
        width, height = right - left + padding, top - bottom + padding
        width, height = max(width, height * _ASPECTS[0]), max(height, width / _ASPECTS[1])
        x, y = (left + right) / 2, (bottom + top) / 2
        return Scale("x, mm", x - width / 2, x + width / 2), Scale("y, mm", y - height / 2, y + height / 2)

    @property
    def view_box(self) -> list[float]:
        """The frame as SVG has it, with y down."""
        x, y = self.frame
        return [round(value, 4) for value in (x.low, -y.high, x.high - x.low, y.high - y.low)]


@dataclass(frozen=True)
class Flags:
    """Cells to draw attention to."""

    label: str
    cells: Ints  # indices into the lattice
    colour: str


@dataclass(frozen=True)
class LayoutView:
    kind: ClassVar[str] = "layout"

    board: BoardView
    layers: tuple[CellMap, ...]
    readings: tuple[Reading, ...]
    flags: tuple[Flags, ...] = ()

    def flag_path(self, flags: Flags) -> str:
        """Return a frame round each cell, or round an even sample of very many."""
        sites = self.board.sites
        stride = math.ceil(len(flags.cells) / _MOST_FLAGS)
        cells = flags.cells[::stride]
        width, height = sites.period_mm
        corners = (sites.xy_mm[cells] - (width / 2, height / 2)).tolist()
        return "".join(f"M{x:.2f} {y:.2f}h{width:g}v{height:g}h{-width:g}Z" for x, y in corners)

    def script_data(self) -> dict[str, object]:
        """Return what layout.js reads. Its arrays cover the grid, ix first; shape 0 is an absent cell."""
        sites, copper = self.board.sites, self.board.copper
        shape = copper.index + 1 if copper else np.ones(len(sites), dtype=np.int64)
        return {
            "counts": sites.grid.counts,
            "period": sites.period_mm,
            "pitch": sites.grid.pitch_mm,
            "portrait": (sites.period_mm[0], max(sites.period_mm[1], copper.height_mm if copper else 0.0)),
            "paths": copper.paths() if copper else [],
            "shape": _packed(sites.grid.spread(shape)),
            "readings": [self._reading_data(reading) for reading in self.readings],
        } | self._offset_data()

    def _offset_data(self) -> dict[str, object]:
        offset_mm = self.board.sites.grid.offset_mm
        if offset_mm is None:
            return {}
        return {"offsets": [self._reading_data(Reading("", along_mm, decimals=6)) for along_mm in offset_mm.T]}

    def _reading_data(self, reading: Reading) -> dict[str, object]:
        steps = np.rint(np.nan_to_num(reading.values) * 10**reading.decimals).astype(np.int64)
        return {
            "steps": _packed(self.board.sites.grid.spread(steps - steps.min())),
            "first": int(steps.min()),
            "decimals": reading.decimals,
            "unit": reading.unit,
            "words": reading.words,
        }


def cell_map(sites: Sites, values: Floats) -> Floats:
    """Return an image of (n,) values over `sites.bounds_mm`, x first, with NaN where a cell is absent."""
    on_grid = np.where(sites.grid.spread(np.ones(len(sites), dtype=bool)), sites.grid.spread(values), np.nan)
    if not sites.is_triangular:
        return on_grid
    padded = np.pad(on_grid, ((1, 1), (0, 0)), constant_values=np.nan)
    return np.asarray(np.fmax(padded[:-1], padded[1:]))  # a cell is two columns wide


def _packed(counts: Ints) -> dict[str, object]:
    """Return whole numbers of 0 or more in base 64, each in as few little-endian bytes as the largest needs."""
    width = np.min_scalar_type(int(counts.max())).itemsize
    return {"width": width, "base64": base64.b64encode(counts.astype(f"<u{width}").tobytes()).decode()}
