"""A tile's copper layers, numbered as a board house does: from the top, with the ground last."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rfa.base.arrays import Bools
from rfa.layout.board import Board, Tile
from rfa.layout.copper import NO_CELL, Copper, Placed, pack
from rfa.layout.paths import Island, bounds_nm, circle_path, has_area, to_nm

_MASK_RELIEF_MM = 0.1


@dataclass(frozen=True)
class CopperLayer:
    number: int  # from 1
    is_ground: bool
    copper: Copper
    chosen: Bools  # the islands of `copper` that lie on this layer of this tile
    cutouts: tuple[Placed, ...] = ()  # taken out of the ground round each hole; they may overlap

    @property
    def conducting(self) -> Copper:
        """The cells' islands, or the ground."""
        return self.copper.take(np.flatnonzero(self.chosen & (self.is_ground | (self.copper.cell != NO_CELL))))

    @property
    def marking(self) -> Copper:
        return self.copper.take(np.flatnonzero(self.chosen & (not self.is_ground) & (self.copper.cell == NO_CELL)))

    def conductors(self) -> Iterator[Placed]:
        return self.conducting.placed()

    def marks(self) -> Iterator[Placed]:
        return self.marking.placed()


def copper_layers(board: Board, tile_index: int, hole_clearance_mm: float, *, artwork: bool) -> list[CopperLayer]:
    """Return the layers as the artwork draws them, or as they should be after etching."""
    copper = board.artwork if artwork else board.copper
    on_tile = board.tile_of_island == tile_index
    layers = [
        CopperLayer(board.level_count - level, False, copper, on_tile & (copper.level == level))
        for level in reversed(range(board.level_count))
    ]
    tile = board.tiles[tile_index]
    ground = pack([Placed(Island(tile.ground), 0, 0, 0)] if has_area(tile.ground) else [])
    cutouts = tuple(disc(hole.x_mm, hole.y_mm, hole.diameter_mm + 2 * hole_clearance_mm) for hole in tile.holes)
    return [*layers, CopperLayer(board.level_count + 1, True, ground, np.ones(len(ground), dtype=bool), cutouts)]


def mask_openings(tile: Tile, outer: CopperLayer) -> list[Placed]:
    """Return where a solder mask leaves the board bare: round each hole, and each fiducial of an outer layer."""
    openings = [disc(hole.x_mm, hole.y_mm, hole.diameter_mm + 2 * _MASK_RELIEF_MM) for hole in tile.holes]
    for mark in outer.marks():
        if all(bulge for _, _, bulge in mark.island.outer):  # a fiducial: the lettering has straight strokes
            left, _, right, _ = bounds_nm(mark.island.outer)
            openings.append(replace(mark, island=Island(circle_path(right - left))))
    return openings


def disc(x_mm: float, y_mm: float, diameter_mm: float) -> Placed:
    return Placed(Island(circle_path(to_nm(diameter_mm / 2))), to_nm(x_mm), to_nm(y_mm), 0)
