"""What is said of a drawing that was read: what was assumed, and what was left out."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from rfa.antenna.sites import Sites
from rfa.base.arrays import Bools, Complexes, Floats, Ints
from rfa.base.codes import layouts as codes
from rfa.base.diagnostics import Diagnostic
from rfa.layout.arcs import as_points, as_xy
from rfa.layout.keepouts import cells_kept
from rfa.layout.matching.description import copper_words
from rfa.layout.matching.fitting import Fits
from rfa.layout.matching.search import fits_a_cell, hull_of, piece_centres
from rfa.resolve.drawn.board import LEAST_TOLERANCE_MM, DrawnBoard, places_words, site_of
from rfa.spec.blank_board import blank_board, rectangle_sites, shaped_sites
from rfa.spec.models.spec import Spec

_NOTICEABLE_MM = 0.005


@dataclass(frozen=True)
class LeftOver:
    """The copper that is in no cell."""

    places: Complexes  # (m,) of one piece at each of the aperture's sites that has any
    misses_mm: Floats  # (m,)
    marks: int  # the pieces outside the aperture


def left_over(spec: Spec, board: DrawnBoard, origin: complex) -> LeftOver:
    copper, aperture = board.copper, shaped_sites(spec.aperture)
    strays = np.concatenate([copper.pieces[~board.is_matched], copper.loose])
    misses_mm = np.concatenate([board.found.miss_mm[~board.is_matched], np.full(len(copper.loose), np.inf)])
    # A large piece counts where it lies among the cells, as one that joins several does. A frame does not.
    is_large = ~fits_a_cell(strays, aperture.lattice)
    cells_hull = hull_of(board.cells.centre)
    strays[is_large] = shapely.point_on_surface(shapely.intersection(strays[is_large], cells_hull))
    is_there = ~shapely.is_empty(strays)
    centres = piece_centres(strays[is_there])
    sites = site_of(centres, board, spec)
    is_on_site = (np.abs(as_xy(centres - sites)) < np.divide(aperture.period_mm, 2)).all(axis=1)
    is_inside = is_on_site & _is_in(aperture, sites - origin)
    is_inside |= shapely.intersects_xy(cells_hull, centres.real, centres.imag)
    _, one_a_site = np.unique(sites[is_inside].round(1), return_index=True)
    chosen = np.flatnonzero(is_inside)[one_a_site]
    return LeftOver(centres[chosen], misses_mm[is_there][chosen], len(strays) - int(is_inside.sum()))


def _is_in(aperture: Sites, points: Complexes) -> Bools:
    site = aperture.nearest(as_xy(points))
    is_near = (np.abs(as_xy(points) - aperture.xy_mm[site]) < np.divide(aperture.period_mm, 2)).all(axis=1)
    return np.asarray((site >= 0) & is_near)


def unmatched_copper(board: DrawnBoard, left: LeftOver, tolerance_mm: float, *, is_fatal: bool) -> Diagnostic:
    points, misses_mm = left.places, left.misses_mm
    misses_mm = misses_mm[np.isfinite(misses_mm) & (misses_mm > tolerance_mm)]
    message = f"at {len(points):,} of the aperture's sites is copper that is no shape of the family"
    message += f", and {len(board.cells.centre):,} have one that is" if is_fatal else ", and it is left out"
    message += f": {places_words(board.copper, points)}"
    message += f"; the file has {copper_words(board.copper.pieces)}" if is_fatal else ""
    hint = "check the element's family and dimensions, and the drawing there"
    if len(misses_mm):
        hint += (
            f"; the nearest shapes miss by up to {misses_mm.max():.3g} mm, "
            f"and a layout.tolerance_mm above that (it is {tolerance_mm:.3g}) takes them"
        )
    return (
        codes.OTHER_FAMILY(message, hint, key="element.family") if is_fatal else codes.COPPER_UNMATCHED(message, hint)
    )


def how_it_was_read(
    spec: Spec, board: DrawnBoard, origin: complex, how: str, growth_mm: float, marks: int
) -> Diagnostic:
    table, copper = spec.layout, board.copper
    assert table is not None
    changes = ["mirrored in x"] * bool(table.mirror) + [f"turned by {table.rotation_deg:g}°"] * bool(table.rotation_deg)
    message = (
        f"read {len(board.cells.centre):,} cells from {copper.source}, "
        f"{' and then '.join(changes) or 'taken as seen from the feed'}; "
        f"the aperture's centre is at {copper.place(origin)} mm in the file, {how}"
    )
    if (miss_mm := board.cells.miss_mm.max()) > LEAST_TOLERANCE_MM:
        message += f"; edges are up to {miss_mm:.2g} mm from the family's"
    message += f"; {growth_mm:g} mm of etch compensation is taken off" if growth_mm else ""
    message += f"; {marks:,} {'piece' if marks == 1 else 'pieces'} outside the aperture ignored" if marks else ""
    return codes.ARTWORK_READ(message, "layout.origin_mm, rotation_deg, mirror and layers state otherwise")


def empty_sites(spec: Spec, site: Ints, origin: complex, board: DrawnBoard, unmatched: int) -> Iterator[Diagnostic]:
    """Holes leave sites empty by design, and so do seams across a triangular lattice."""
    whole = rectangle_sites(spec.aperture)
    shaped, _, tiling = blank_board(spec.aperture, spec.fabrication)
    is_wanted = cells_kept(shaped, spec.fabrication.holes, whole.lattice.room_mm[1])
    if whole.is_triangular:
        reach_mm = 0.49 * np.array(whole.lattice.room_mm)
        is_wanted &= tiling.seam_distance_mm(np.hstack([shaped.xy_mm - reach_mm, shaped.xy_mm + reach_mm])) > 0
    empty = np.setdiff1d(whole.nearest(shaped.xy_mm[is_wanted]), site)
    if len(empty) > unmatched:
        places = places_words(board.copper, as_points(whole.xy_mm[empty]) + origin)
        message = f"{len(empty):,} of the aperture's sites have no cell, and radiate nothing: about {places}"
        yield codes.SITES_EMPTY(message, "check that all the panels are given, and aperture.shape")


def other_width(cells: Fits) -> Iterator[Diagnostic]:
    surplus_mm = float(np.median(cells.surplus_mm))
    if abs(surplus_mm) > _NOTICEABLE_MM:
        side = "outside" if surplus_mm > 0 else "inside"
        message = (
            f"the copper's edges lie {abs(surplus_mm):.3f} mm {side} the family's on average, and its own are analysed"
        )
        hint = "check the element's widths and gaps, or state the file's layout.etch_compensation_mm"
        yield codes.OTHER_WIDTH(message, hint)
