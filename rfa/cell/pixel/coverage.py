"""Exactly how much of each pixel, and of each side of a pixel, a polygon covers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Floats


@dataclass(frozen=True)
class Coverage:
    """Each array ends in (nx, ny). The last two are means along the outline inside each pixel."""

    sides: Floats  # (2, ...): the covered fraction of the low-x side and of the low-y side
    areas: Floats
    facing_x: Floats  # the square of the x part of the outline's unit normal
    slant: Floats  # |sin| of twice the outline's angle: 0 along an axis, 1 on a diagonal


def coverage(rings: Sequence[Floats], counts: tuple[int, int]) -> Coverage:
    """Each ring is (n, 2) and closed, in pixels from the grid's corner, with the copper on its left."""
    paths = [_cut_at_grid_lines(ring) for ring in rings]
    steps = np.concatenate([np.diff(path, axis=0) for path in paths])
    middles = np.concatenate([(path[1:] + path[:-1]) / 2 for path in paths])
    pixels = np.clip(np.floor(middles).astype(int), 0, np.array(counts) - 1)

    def binned(values: Floats) -> Floats:
        totals = np.zeros(counts)
        np.add.at(totals, (pixels[:, 0], pixels[:, 1]), values)
        return totals

    # Green's theorem: a piece of outline covers, or uncovers, everything on its low side.
    rises = binned(steps[:, 1])
    x_sides = np.cumsum(rises[::-1], axis=0)[::-1]
    y_sides = np.cumsum(binned(-steps[:, 0])[:, ::-1], axis=1)[:, ::-1]
    areas = x_sides - rises + binned(steps[:, 1] * (middles[:, 0] - pixels[:, 0]))

    lengths = np.hypot(*steps.T) + 1e-12
    outline = binned(lengths) + 1e-12
    facing_x = binned(steps[:, 1] ** 2 / lengths) / outline
    slant = binned(2 * np.abs(steps.prod(axis=1)) / lengths) / outline
    return Coverage(np.clip([x_sides, y_sides], 0, 1), np.clip(areas, 0, 1), facing_x, slant)


def _cut_at_grid_lines(ring: Floats) -> Floats:
    """Return the ring with a vertex added wherever it passes from one pixel to the next."""
    places = [np.arange(len(ring), dtype=float)]  # along the ring, counted in vertices
    for values in ring.T:
        start, end = values[:-1], values[1:]
        first_line = np.floor(np.minimum(start, end)) + 1
        crossings = np.maximum(np.ceil(np.maximum(start, end)) - first_line, 0).astype(int)
        side = np.repeat(np.arange(len(start)), crossings)
        line = first_line[side] + np.arange(len(side)) - (np.cumsum(crossings) - crossings)[side]
        places.append(side + (line - start[side]) / (end - start)[side])
    ordered = np.sort(np.concatenate(places))
    return np.stack([np.interp(ordered, places[0], values) for values in ring.T], axis=-1)
