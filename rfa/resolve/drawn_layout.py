"""From the copper of a Gerber or DXF to a row for each cell. Whatever was assumed or left out is said."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from rfa.antenna.placing import assigned_sites, crowded, keeps_period
from rfa.antenna.sites import ON_SITE, Sites
from rfa.base.arrays import Bools, Complexes, Floats, Ints
from rfa.base.codes import layouts as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.cell.design import CellDesign
from rfa.elements.free import free_dimensions
from rfa.formats.layouts.table import LayoutRows
from rfa.layout.arcs import as_points, as_xy
from rfa.layout.keepouts import cells_kept
from rfa.layout.matching.fitting import Fits
from rfa.layout.matching.model import CopperModel
from rfa.layout.matching.search import Found, find_cells, fits_a_cell, hull_of, in_array, nearest_nodes, piece_centres
from rfa.resolve.drawn_copper import DrawnCopper, drawn_copper
from rfa.resolve.drawn_mismatch import family_mismatch, lattice_mismatch
from rfa.spec.blank_board import blank_board, rectangle_sites, shaped_sites
from rfa.spec.models.spec import Spec

_TOLERANCE = 1 / 200  # of the shorter period
_LEAST_TOLERANCE_MM = 0.01
_MOST_UNMATCHED = 0.1  # of the cells
_NOTICEABLE_MM = 0.005
_SNAP_MM = 2e-3  # what a drawing's rounding may do to a value
_VALUE_DIGITS, _PLACE_DIGITS = 4, 3
_MOST_STRAYS = 3
_MOST_LISTED = 8


@dataclass(frozen=True)
class _Board:
    """The cells that were found, about the file's origin."""

    copper: DrawnCopper
    found: Found
    is_cell: Bools  # of `found.fits`
    cells: Fits

    @property
    def is_matched(self) -> Bools:
        """(k,) the pieces that are in a cell."""
        return np.asarray(np.append(self.is_cell, False)[self.found.cell_of_piece])


@dataclass(frozen=True)
class _LeftOver:
    """The copper that is in no cell."""

    places: Complexes  # (m,) of one piece at each of the aperture's sites that has any
    misses_mm: Floats  # (m,)
    marks: int  # the pieces outside the aperture


def drawn_rows(
    spec: Spec, files: Mapping[str, bytes], design: CellDesign, usual: tuple[float, ...]
) -> tuple[LayoutRows, Ints]:
    """Return the cells, and each one's site in the aperture's rectangle. `usual` are a half-wave plate's values."""
    table, lattice, turns = spec.layout, design.lattice, spec.element.control == "rotation"
    assert table is not None
    copper = drawn_copper(table, spec.aperture, design.family.level_count, files)
    growth_mm = table.etch_compensation_mm
    if growth_mm is None:
        growth_mm = spec.fabrication.etch_compensation_mm if copper.is_gerber else 0.0
    tolerance_mm = table.tolerance_mm or max(_TOLERANCE * min(lattice.period_mm), _LEAST_TOLERANCE_MM)
    found = find_cells(
        copper.pieces, copper.level, CopperModel(design.family, lattice, turns, growth_mm, usual), tolerance_mm
    )
    is_cell = in_array(found.fits.centre, lattice)
    is_cell[is_cell] = ~_in_stray_lines(as_xy(found.fits.centre[is_cell]), rectangle_sites(spec.aperture))
    board = _Board(copper, found, is_cell, found.fits.take(is_cell))
    try:
        _refuse_other_board(spec, board, tolerance_mm)
        origin, how = _origin(spec, board)
        xy_mm, site = _placed(spec, board, origin)
        left = _left_over(spec, board, origin)
        if len(left.places) > _MOST_UNMATCHED * (len(left.places) + len(site)):
            raise RfaError(_unmatched(board, left, tolerance_mm, is_fatal=True))
    except RfaError as error:
        raise RfaError(*copper.findings, *error.diagnostics) from None

    findings = [*copper.findings, _reading(spec, board, origin, how, growth_mm, left.marks)]
    findings += [_unmatched(board, left, tolerance_mm, is_fatal=False)] if len(left.places) else []
    findings += [*_empty_sites(spec, site, origin, board, len(left.places)), *_other_width(board.cells)]
    values = _snapped(board.cells, spec, design, usual)
    if turns:
        values = np.column_stack([values, np.degrees(board.cells.rotation_rad).round(_VALUE_DIGITS) + 0.0])
    located = tuple(finding if finding.file else replace(finding, file=table.file) for finding in findings)
    return LayoutRows(table.file, np.zeros(len(site), dtype=np.int64), xy_mm, values, located), site


def _refuse_other_board(spec: Spec, board: _Board, tolerance_mm: float) -> None:
    """The lattice is blamed only if the file's can be measured, and is another."""
    lattice, pieces, centres = spec.aperture.cell_lattice, board.copper.pieces, board.cells.centre
    area_mm2 = shapely.area(pieces) * fits_a_cell(pieces, lattice)
    is_most = area_mm2[board.is_matched].sum() > area_mm2.sum() / 2
    if is_most and keeps_period(as_xy(centres), lattice) and crowded(as_xy(centres), lattice).mean() < 0.5:
        return
    is_family = area_mm2[board.found.cell_of_piece >= 0].sum() > 0.9 * area_mm2.sum()
    other_lattice = lattice_mismatch(spec.aperture, board.copper, board.found.fits.centre if is_family else None)
    raise RfaError(other_lattice or family_mismatch(spec, board.copper, board.found, board.is_matched, tolerance_mm))


def _origin(spec: Spec, board: _Board) -> tuple[complex, str]:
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


def _lines(position_mm: Floats, pitch_mm: float) -> list[Floats]:
    """Return the positions in each column or row."""
    rising_mm = np.sort(position_mm)
    return np.split(rising_mm, np.flatnonzero(np.diff(rising_mm) > pitch_mm / 2) + 1)


def _in_stray_lines(xy_mm: Floats, whole: Sites) -> Bools:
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


def _extent_words(spec: Spec, board: _Board) -> str:
    whole, xy_mm = rectangle_sites(spec.aperture), as_xy(board.cells.centre)
    pitch_mm = np.array(whole.grid.pitch_mm)
    columns, rows = (len(_lines(along_mm, pitch)) for along_mm, pitch in zip(xy_mm.T, pitch_mm, strict=True))
    return (
        f"the file has {len(xy_mm):,} cells in {columns} columns and {rows} rows, whose middle is at "
        f"{board.copper.place(complex(*_middle_mm(xy_mm, pitch_mm)))} mm; "
        f"the aperture has {whole.grid.counts[0]} columns and {whole.grid.counts[1]} rows"
    )


def _placed(spec: Spec, board: _Board, origin: complex) -> tuple[Floats, Ints]:
    """Return each cell's centre on the aperture, and its site."""
    whole, xy_mm = rectangle_sites(spec.aperture), as_xy(board.cells.centre - origin)
    if (is_crowded := crowded(xy_mm, whole.lattice)).any():
        message = f"{is_crowded.sum():,} cells are much nearer to a neighbour than the period, at "
        message += _places(board.copper, board.cells.centre[is_crowded])
        raise RfaError(codes.OTHER_LATTICE(message, "remove any mark that has a cell's shape", key="layout.file"))
    beyond_mm = np.maximum([-xy_mm.min(axis=0), xy_mm.max(axis=0)] - whole.xy_mm.max(axis=0), 0)
    is_lopsided = (np.abs(beyond_mm[0] - beyond_mm[1]) >= 0.99 * np.array(whole.period_mm)).any()
    site = None if is_lopsided else assigned_sites(xy_mm, whole)
    if site is None:
        message = f"{_extent_words(spec, board)} about {board.copper.place(origin)} mm"
        hint = f"correct {spec.aperture.extent_key}, or layout.origin_mm"
        raise RfaError(codes.OTHER_EXTENT(message, hint, key=spec.aperture.extent_key))
    return whole.xy_mm[site] + (xy_mm - whole.xy_mm[site]).round(_PLACE_DIGITS), site


def _site_of(points: Complexes, board: _Board, spec: Spec) -> Complexes:
    """Return for each point the nearest place on the lattice of the nearest cell."""
    nearest = board.cells.centre[KDTree(as_xy(board.cells.centre)).query(as_xy(points))[1]]
    return np.asarray(nearest + nearest_nodes(points - nearest, spec.aperture.cell_lattice))


def _unmatched_sites(spec: Spec, board: _Board, reach: float) -> Complexes:
    """Return the sites within so many periods of a cell that have copper at their middle, and no cell."""
    pieces = board.copper.pieces[~board.is_matched]
    centres = piece_centres(pieces[fits_a_cell(pieces, spec.aperture.cell_lattice)])
    sites, period_mm = _site_of(centres, board, spec), max(spec.aperture.periods_mm)
    is_near = KDTree(as_xy(board.cells.centre)).query(as_xy(sites))[0] < reach * period_mm
    return np.asarray(sites[is_near & (np.abs(centres - sites) < 0.01 * period_mm)])


def _left_over(spec: Spec, board: _Board, origin: complex) -> _LeftOver:
    copper, aperture = board.copper, shaped_sites(spec.aperture)
    strays = np.concatenate([copper.pieces[~board.is_matched], copper.loose])
    misses_mm = np.concatenate([board.found.miss_mm[~board.is_matched], np.full(len(copper.loose), np.inf)])
    # A large piece counts where it lies among the cells, as one that joins several does. A frame does not.
    is_large = ~fits_a_cell(strays, aperture.lattice)
    cells_hull = hull_of(board.cells.centre)
    strays[is_large] = shapely.point_on_surface(shapely.intersection(strays[is_large], cells_hull))
    is_there = ~shapely.is_empty(strays)
    centres = piece_centres(strays[is_there])
    sites = _site_of(centres, board, spec)
    is_on_site = (np.abs(as_xy(centres - sites)) < np.divide(aperture.period_mm, 2)).all(axis=1)
    is_inside = is_on_site & _is_in(aperture, sites - origin)
    is_inside |= shapely.intersects_xy(cells_hull, centres.real, centres.imag)
    _, one_a_site = np.unique(sites[is_inside].round(1), return_index=True)
    chosen = np.flatnonzero(is_inside)[one_a_site]
    return _LeftOver(centres[chosen], misses_mm[is_there][chosen], len(strays) - int(is_inside.sum()))


def _is_in(aperture: Sites, points: Complexes) -> Bools:
    site = aperture.nearest(as_xy(points))
    is_near = (np.abs(as_xy(points) - aperture.xy_mm[site]) < np.divide(aperture.period_mm, 2)).all(axis=1)
    return np.asarray((site >= 0) & is_near)


def _unmatched(board: _Board, left: _LeftOver, tolerance_mm: float, *, is_fatal: bool) -> Diagnostic:
    points, misses_mm = left.places, left.misses_mm
    misses_mm = misses_mm[np.isfinite(misses_mm) & (misses_mm > tolerance_mm)]
    message = f"at {len(points):,} of the aperture's sites is copper that is no shape of the family"
    message += f", and only {len(board.cells.centre):,} have one that is" if is_fatal else ", and it is left out"
    message += f": {_places(board.copper, points)}"
    hint = "check the element's family and dimensions, and the drawing there"
    if len(misses_mm):
        hint += (
            f"; the nearest shapes miss by up to {misses_mm.max():.3g} mm, "
            f"and a layout.tolerance_mm above that (it is {tolerance_mm:.3g}) takes them"
        )
    return (
        codes.OTHER_FAMILY(message, hint, key="element.family") if is_fatal else codes.COPPER_UNMATCHED(message, hint)
    )


def _places(copper: DrawnCopper, points: Complexes) -> str:
    more = f", and {len(points) - _MOST_LISTED:,} more" if len(points) > _MOST_LISTED else ""
    return f"{', '.join(map(copper.place, points[:_MOST_LISTED].tolist()))} mm in the file{more}"


def _reading(spec: Spec, board: _Board, origin: complex, how: str, growth_mm: float, marks: int) -> Diagnostic:
    table, copper = spec.layout, board.copper
    assert table is not None
    changes = ["mirrored in x"] * bool(table.mirror) + [f"turned by {table.rotation_deg:g}°"] * bool(table.rotation_deg)
    message = (
        f"read {len(board.cells.centre):,} cells from {copper.source}, "
        f"{' and then '.join(changes) or 'taken as seen from the feed'}; "
        f"the aperture's centre is at {copper.place(origin)} mm in the file, {how}"
    )
    if (miss_mm := board.cells.miss_mm.max()) > _LEAST_TOLERANCE_MM:
        message += f"; edges are up to {miss_mm:.2g} mm from the family's"
    message += f"; {growth_mm:g} mm of etch compensation is taken off" if growth_mm else ""
    message += f"; {marks:,} {'piece' if marks == 1 else 'pieces'} outside the aperture ignored" if marks else ""
    return codes.ARTWORK_READ(message, "layout.origin_mm, rotation_deg, mirror and layers state otherwise")


def _empty_sites(spec: Spec, site: Ints, origin: complex, board: _Board, unmatched: int) -> Iterator[Diagnostic]:
    """Holes leave sites empty by design, and so do seams across a triangular lattice."""
    whole = rectangle_sites(spec.aperture)
    shaped, _, tiling = blank_board(spec.aperture, spec.fabrication)
    is_wanted = cells_kept(shaped, spec.fabrication.holes, whole.lattice.room_mm[1])
    if whole.is_triangular:
        reach_mm = 0.49 * np.array(whole.lattice.room_mm)
        is_wanted &= tiling.seam_distance_mm(np.hstack([shaped.xy_mm - reach_mm, shaped.xy_mm + reach_mm])) > 0
    empty = np.setdiff1d(whole.nearest(shaped.xy_mm[is_wanted]), site)
    if len(empty) > unmatched:
        places = _places(board.copper, as_points(whole.xy_mm[empty]) + origin)
        message = f"{len(empty):,} of the aperture's sites have no cell, and radiate nothing: about {places}"
        yield codes.SITES_EMPTY(message, "check that all the panels are given, and aperture.shape")


def _other_width(cells: Fits) -> Iterator[Diagnostic]:
    surplus_mm = float(np.median(cells.surplus_mm))
    if abs(surplus_mm) > _NOTICEABLE_MM:
        side = "outside" if surplus_mm > 0 else "inside"
        message = (
            f"the copper's edges lie {abs(surplus_mm):.3f} mm {side} the family's on average, and its own are analysed"
        )
        hint = "check the element's widths and gaps, or state the file's layout.etch_compensation_mm"
        yield codes.OTHER_WIDTH(message, hint)


def _snapped(cells: Fits, spec: Spec, design: CellDesign, usual: tuple[float, ...]) -> Floats:
    """Rounding must not carry a value past its bounds, nor make each of a plate's cells another shape to solve."""
    family, values = design.family, cells.values.round(_VALUE_DIGITS)
    bounds = [getattr(spec.element, "size_mm", None) or (-np.inf, np.inf)] * family.size_count
    bounds += [dimension.bounds for dimension in free_dimensions(family)]
    within = np.clip(values, *np.transpose(bounds))
    values = np.where(np.abs(within - values) <= _SNAP_MM, within, values)
    if not usual:
        return values
    rounding_mm = np.clip(4 * cells.miss_mm, 10.0**-_VALUE_DIGITS, _SNAP_MM)
    return np.where(np.abs(values - usual) <= rounding_mm[:, None], usual, values)
