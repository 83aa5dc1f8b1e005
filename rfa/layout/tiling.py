"""A board that is larger than the panel, cut along cell borders into as few and as even tiles as possible.

On a triangular lattice a seam along y follows the borders in every other row, and crosses a cell in each of the rest.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from rfa.antenna.sites import Sites
from rfa.base.arrays import Bools, Floats, Ints
from rfa.base.codes.fabrication import PANEL_TOO_SMALL
from rfa.base.diagnostics import RfaError
from rfa.layout.outline import Outline, Window

MAX_TILES = 400
_ROUNDING_MM = 1e-9


@dataclass(frozen=True)
class Tiling:
    """A grid of windows, ordered by column and then row. The outer ones reach to infinity."""

    x_seams_mm: tuple[float, ...] = ()
    y_seams_mm: tuple[float, ...] = ()

    def windows(self) -> list[tuple[str, Window]]:
        """Return each window with its name."""
        xs, ys = (-np.inf, *self.x_seams_mm, np.inf), (-np.inf, *self.y_seams_mm, np.inf)
        places = list(product(range(len(xs) - 1), range(len(ys) - 1)))
        return [
            (f"{_letters(column)}{row + 1}" * (len(places) > 1), (xs[column], ys[row], xs[column + 1], ys[row + 1]))
            for column, row in places
        ]

    def window_of(self, xy_mm: Floats) -> Ints:
        column, row = np.searchsorted(self.x_seams_mm, xy_mm[:, 0]), np.searchsorted(self.y_seams_mm, xy_mm[:, 1])
        return np.asarray(column * (len(self.y_seams_mm) + 1) + row, dtype=np.int64)

    def crossed(self, sites: Sites) -> Bools:
        """Return (n,): whether a seam along y runs through each cell's centre."""
        apart_mm = np.abs(sites.xy_mm[:, :1] - np.array(self.x_seams_mm))
        return np.asarray((apart_mm < sites.period_mm[0] / 4).any(axis=1))

    def seam_distance_mm(self, bounds_mm: Floats) -> Floats:
        """Return (n,): how far each of (n, 4) boxes is from the nearest seam; negative if one crosses it."""
        distance_mm = np.full(len(bounds_mm), np.inf)
        for axis, seams_mm in enumerate((self.x_seams_mm, self.y_seams_mm)):
            for seam_mm in seams_mm:
                to_seam_mm = np.maximum(bounds_mm[:, axis] - seam_mm, seam_mm - bounds_mm[:, axis + 2])
                distance_mm = np.minimum(distance_mm, to_seam_mm)
        return distance_mm


def board_tiling(aperture: Sites, outline: Outline, panel_mm: tuple[float, float] | None) -> Tiling:
    if panel_mm is None:
        return Tiling()
    x_seams, y_seams = (_seams_mm(aperture, axis, outline.size_mm[axis], panel_mm[axis]) for axis in (0, 1))
    count = (len(x_seams) + 1) * (len(y_seams) + 1)
    if count > MAX_TILES:
        message = f"the panel would cut the board into {count} tiles, and the limit is {MAX_TILES}"
        raise RfaError(PANEL_TOO_SMALL(message, "use a larger panel_mm", key="fabrication.panel_mm"))
    return Tiling(x_seams, y_seams)


def _seams_mm(aperture: Sites, axis: int, side_mm: float, panel_mm: float) -> tuple[float, ...]:
    moved_mm = aperture.grid.line_offsets_mm(axis)
    borders_mm = aperture.grid.axis_mm(axis)[:-1] + aperture.period_mm[axis] / 2 + (moved_mm[:-1] + moved_mm[1:]) / 2
    if aperture.is_triangular and axis == 0:
        borders_mm = borders_mm[:-1]  # the last runs through the last column, with no cell beyond it
    stops_mm = np.r_[-side_mm / 2, borders_mm, side_mm / 2]
    reach_mm = panel_mm + _ROUNDING_MM
    least_mm = np.diff(stops_mm).max()
    if least_mm > reach_mm:
        message = f"a tile needs {least_mm:g} mm along {'xy'[axis]} for a cell and the margin, not {panel_mm:g} mm"
        raise RfaError(PANEL_TOO_SMALL(message, "use a larger panel_mm or less margin", key="fabrication.panel_mm"))

    # Whole panels laid from the far end give the fewest tiles, and the lowest that each seam may lie.
    lowest_mm = [stops_mm[-1]]
    while lowest_mm[-1] - stops_mm[0] > reach_mm:
        lowest_mm.append(stops_mm[np.searchsorted(stops_mm, lowest_mm[-1] - reach_mm)])

    seams_mm = [stops_mm[0]]
    for tiles_after in range(len(lowest_mm) - 1, 0, -1):
        last_mm = seams_mm[-1]
        allowed_mm = borders_mm[(borders_mm >= lowest_mm[tiles_after]) & (borders_mm <= last_mm + reach_mm)]
        even_mm = last_mm + (stops_mm[-1] - last_mm) / (tiles_after + 1)
        seams_mm.append(allowed_mm[np.abs(allowed_mm - even_mm).argmin()])
    return tuple(float(seam_mm) for seam_mm in seams_mm[1:])


def _letters(column: int) -> str:
    """Name a column as a spreadsheet does."""
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
