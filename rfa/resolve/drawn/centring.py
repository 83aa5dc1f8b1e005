"""Where the aperture lies in a drawing, and which site each cell has."""

import numpy as np
from scipy.spatial import KDTree

from rfa.antenna.placing import assigned_sites, crowded
from rfa.antenna.sites import ON_SITE, Sites
from rfa.base.arrays import Bools, Complexes, Floats, Ints
from rfa.base.codes import layouts as codes
from rfa.base.diagnostics import RfaError
from rfa.layout.arcs import as_xy
from rfa.layout.keepouts import cells_kept
from rfa.layout.matching.search import fits_a_cell, piece_centres
from rfa.resolve.drawn.board import DrawnBoard, places_words, site_of
from rfa.spec.blank_board import rectangle_sites, shaped_sites
from rfa.spec.models.spec import Spec

_PLACE_DIGITS = 3
_MOST_STRAYS = 3


def aperture_centre(spec: Spec, board: DrawnBoard) -> tuple[complex, str]:
    """Return where the aperture's centre is, and how that is known."""
    assert spec.layout is not None
    if spec.layout.origin_mm is not None:
        return complex(*board.copper.matrix @ spec.layout.origin_mm), "as layout.origin_mm says"
    whole, xy_mm = rectangle_sites(spec.aperture), as_xy(board.cells.centre)
    pitch_mm = np.array(whole.grid.pitch_mm)
    if (np.abs(xy_mm - whole.xy_mm[whole.nearest(xy_mm)]) <= ON_SITE * pitch_mm).all():
        return 0j, "the file's origin, about which the cells lie on the aperture's sites"
    # Copper that matches no shape may still be the first or the last row.
    spanned_mm = np.concatenate([xy_mm, as_xy(_unmatched_sites(spec, board, reach=1.5))])
    designed = shaped_sites(spec.aperture)
    for cells_mm in (xy_mm, spanned_mm):
        for sites_mm in (designed.xy_mm, designed.xy_mm[cells_kept(designed, spec.fabrication.holes)], whole.xy_mm):
            if len(sites_mm) and _is_same_extent(cells_mm, sites_mm, pitch_mm):
                x_mm, y_mm = _middle_mm(cells_mm, pitch_mm) - (sites_mm.min(axis=0) + sites_mm.max(axis=0)) / 2
                return complex(x_mm, y_mm), "the middle of the cells"
    hint = f"correct {spec.aperture.extent_key}; or give layout.origin_mm, the aperture's centre in the file"
    raise RfaError(codes.OTHER_EXTENT(_extent_words(spec, board), hint, key=spec.aperture.extent_key))


def placed_cells(spec: Spec, board: DrawnBoard, origin: complex) -> tuple[Floats, Ints]:
    """Return each cell's centre on the aperture, and its site."""
    whole, xy_mm = rectangle_sites(spec.aperture), as_xy(board.cells.centre - origin)
    if (is_crowded := crowded(xy_mm, whole.lattice)).any():
        message = f"{is_crowded.sum():,} cells are much nearer to a neighbour than the period, at "
        message += places_words(board.copper, board.cells.centre[is_crowded])
        raise RfaError(codes.OTHER_LATTICE(message, "remove any mark that has a cell's shape", key="layout.file"))
    beyond_mm = np.maximum([-xy_mm.min(axis=0), xy_mm.max(axis=0)] - whole.xy_mm.max(axis=0), 0)
    is_lopsided = (np.abs(beyond_mm[0] - beyond_mm[1]) >= 0.99 * np.array(whole.period_mm)).any()
    site = None if is_lopsided else assigned_sites(xy_mm, whole)
    if site is None:
        message = f"{_extent_words(spec, board)} about {board.copper.place(origin)} mm"
        hint = f"correct {spec.aperture.extent_key}, or layout.origin_mm"
        raise RfaError(codes.OTHER_EXTENT(message, hint, key=spec.aperture.extent_key))
    return whole.xy_mm[site] + (xy_mm - whole.xy_mm[site]).round(_PLACE_DIGITS), site


def in_stray_lines(xy_mm: Floats, whole: Sites) -> Bools:
    """Return (n,): marks that happen to continue the lattice, as a few in a column or row beyond the aperture's."""
    is_stray = np.zeros(len(xy_mm), dtype=bool)
    for along_mm, pitch_mm, count in zip(xy_mm.T, whole.grid.pitch_mm, whole.grid.counts, strict=True):
        lines = _lines(along_mm, pitch_mm)
        while len(lines) > count:
            end = 0 if len(lines[0]) < len(lines[-1]) else -1
            if len(lines[end]) > _MOST_STRAYS or 2 * len(lines[end]) >= max(map(len, lines)):
                break
            is_stray |= np.isin(along_mm, lines.pop(end))
    return is_stray


def _lines(position_mm: Floats, pitch_mm: float) -> list[Floats]:
    """Return the positions in each column or row."""
    rising_mm = np.sort(position_mm)
    return np.split(rising_mm, np.flatnonzero(np.diff(rising_mm) > pitch_mm / 2) + 1)


def _middle_mm(xy_mm: Floats, pitch_mm: Floats) -> Floats:
    """Return the point halfway between the first column and the last, and between the first row and the last."""
    ends = [_lines(along_mm, pitch) for along_mm, pitch in zip(xy_mm.T, pitch_mm, strict=True)]
    return np.array([(np.median(lines[0]) + np.median(lines[-1])) / 2 for lines in ends])


def _is_same_extent(cells_mm: Floats, sites_mm: Floats, pitch_mm: Floats) -> bool:
    """Gaps between panels may widen the board, but add no column."""
    for cells, sites, pitch in zip(cells_mm.T, sites_mm.T, pitch_mm, strict=True):
        surplus = (np.ptp(cells) - np.ptp(sites)) / pitch
        if surplus < -0.5 or len(_lines(cells, pitch)) > round(np.ptp(sites) / pitch) + 1:
            return False
    return True


def _extent_words(spec: Spec, board: DrawnBoard) -> str:
    whole, xy_mm = rectangle_sites(spec.aperture), as_xy(board.cells.centre)
    pitch_mm = np.array(whole.grid.pitch_mm)
    columns, rows = (len(_lines(along_mm, pitch)) for along_mm, pitch in zip(xy_mm.T, pitch_mm, strict=True))
    return (
        f"the file has {len(xy_mm):,} cells in {columns} columns and {rows} rows, whose middle is at "
        f"{board.copper.place(complex(*_middle_mm(xy_mm, pitch_mm)))} mm; "
        f"the aperture has {whole.grid.counts[0]} columns and {whole.grid.counts[1]} rows"
    )


def _unmatched_sites(spec: Spec, board: DrawnBoard, reach: float) -> Complexes:
    """Return the sites within so many periods of a cell that have copper at their middle, and no cell."""
    pieces = board.copper.pieces[~board.is_matched]
    centres = piece_centres(pieces[fits_a_cell(pieces, spec.aperture.cell_lattice)])
    sites, period_mm = site_of(centres, board, spec), max(spec.aperture.periods_mm)
    is_near = KDTree(as_xy(board.cells.centre)).query(as_xy(sites))[0] < reach * period_mm
    return np.asarray(sites[is_near & (np.abs(centres - sites) < 0.01 * period_mm)])
