"""The cells that were found in a drawing, and where they are in it."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from rfa.base.arrays import Bools, Complexes
from rfa.layout.arcs import as_xy
from rfa.layout.matching.fitting import Fits
from rfa.layout.matching.search import Found, nearest_nodes
from rfa.resolve.drawn.copper import DrawnCopper
from rfa.spec.models.spec import Spec

LEAST_TOLERANCE_MM = 0.01
_MOST_LISTED = 8


@dataclass(frozen=True)
class DrawnBoard:
    """The cells that were found, about the file's origin."""

    copper: DrawnCopper
    found: Found
    is_cell: Bools  # of `found.fits`
    cells: Fits

    @property
    def is_matched(self) -> Bools:
        """(k,) the pieces that are in a cell."""
        return np.asarray(np.append(self.is_cell, False)[self.found.cell_of_piece])


def site_of(points: Complexes, board: DrawnBoard, spec: Spec) -> Complexes:
    """Return for each point the nearest place on the lattice of the nearest cell."""
    nearest = board.cells.centre[KDTree(as_xy(board.cells.centre)).query(as_xy(points))[1]]
    return np.asarray(nearest + nearest_nodes(points - nearest, spec.aperture.cell_lattice))


def places_words(copper: DrawnCopper, points: Complexes) -> str:
    more = f", and {len(points) - _MOST_LISTED:,} more" if len(points) > _MOST_LISTED else ""
    return f"{', '.join(map(copper.place, points[:_MOST_LISTED].tolist()))} mm in the file{more}"
