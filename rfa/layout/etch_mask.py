"""The page of an etching mask: one copper layer, the line to cut along, and a bar to check the printer's scale."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from rfa.elements.shapes import Box, Trace
from rfa.layout.board import Tile
from rfa.layout.copper import Placed
from rfa.layout.layers import CopperLayer, disc
from rfa.layout.outline import Window
from rfa.layout.paths import NM_PER_MM, Path, bounds_nm, to_nm, trace_island

CUT_LINE_MM = 0.1
_BAR_MM = 50.0
_BORDER_MM = 5.0
_TEXT_MM = 2.5
_LEAST_WIDTH_MM = 70.0  # of the page, for the bar and the caption


@dataclass(frozen=True)
class MaskPage:
    tile: Tile
    layer: CopperLayer
    positive: bool  # the copper is black
    mirrored: bool  # in x

    @property
    def cut_line(self) -> Path:
        return self.tile.outline

    @property
    def window_mm(self) -> Window:
        left, bottom, right, top = (value / NM_PER_MM for value in bounds_nm(self.tile.outline))
        side_mm = max(_BORDER_MM, (_LEAST_WIDTH_MM - (right - left)) / 2)
        return left - side_mm, bottom - 3 * _BORDER_MM, right + side_mm, top + _BORDER_MM

    def coats(self) -> Iterator[tuple[bool, Iterable[Placed]]]:
        """Yield, in the order of painting, whether a coat is copper or bare, and its islands."""
        yield True, chain(self.layer.conductors(), self.layer.marks())
        yield False, self.layer.cutouts
        drill_guides = (disc(hole.x_mm, hole.y_mm, min(0.5, hole.diameter_mm / 2)) for hole in self.tile.holes)
        yield True, chain(drill_guides, self._caption())

    def _caption(self) -> Iterator[Placed]:
        from rfa.layout.lettering import text_islands  # it brings shapely, which the report's drawing does without

        left, bottom, right, _ = self.window_mm
        middle_nm = to_nm((left + right) / 2)
        yield Placed(trace_island(Trace(Box(_BAR_MM, 1.0))), middle_nm, to_nm(bottom + 2 * _BORDER_MM), 0)
        text = f"{_BAR_MM:g} MM - L{self.layer.number} FROM THE TOP"
        for island in text_islands(text, _TEXT_MM):
            yield Placed(island, middle_nm, to_nm(bottom + 1.2 * _BORDER_MM), 0)
