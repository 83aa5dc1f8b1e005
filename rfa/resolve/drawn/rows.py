"""From the copper of a Gerber or DXF to a row for each cell."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import shapely

from rfa.antenna.placing import crowded, keeps_period
from rfa.base.arrays import Floats, Ints
from rfa.base.diagnostics import RfaError
from rfa.cell.design import CellDesign
from rfa.elements.free import free_dimensions
from rfa.formats.layouts.table import LayoutRows
from rfa.layout.arcs import as_xy
from rfa.layout.matching.fitting import Fits
from rfa.layout.matching.model import CopperModel
from rfa.layout.matching.search import find_cells, fits_a_cell, in_array
from rfa.resolve.drawn.board import LEAST_TOLERANCE_MM, DrawnBoard
from rfa.resolve.drawn.centring import aperture_centre, in_stray_lines, placed_cells
from rfa.resolve.drawn.copper import drawn_copper
from rfa.resolve.drawn.findings import empty_sites, how_it_was_read, left_over, other_width, unmatched_copper
from rfa.resolve.drawn.mismatch import family_mismatch, lattice_mismatch
from rfa.spec.blank_board import rectangle_sites
from rfa.spec.models.spec import Spec

_TOLERANCE = 1 / 200  # of the shorter period
_MOST_UNMATCHED = 0.1  # of the cells
_SNAP_MM = 2e-3  # what a drawing's rounding may do to a value
_VALUE_DIGITS = 4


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
    tolerance_mm = table.tolerance_mm or max(_TOLERANCE * min(lattice.period_mm), LEAST_TOLERANCE_MM)
    found = find_cells(
        copper.pieces, copper.level, CopperModel(design.family, lattice, turns, growth_mm, usual), tolerance_mm
    )
    is_cell = in_array(found.fits.centre, lattice)
    is_cell[is_cell] = ~in_stray_lines(as_xy(found.fits.centre[is_cell]), rectangle_sites(spec.aperture))
    board = DrawnBoard(copper, found, is_cell, found.fits.take(is_cell))
    try:
        _refuse_other_board(spec, board, tolerance_mm)
        origin, how = aperture_centre(spec, board)
        xy_mm, site = placed_cells(spec, board, origin)
        left = left_over(spec, board, origin)
        if len(left.places) > _MOST_UNMATCHED * (len(left.places) + len(site)):
            raise RfaError(unmatched_copper(board, left, tolerance_mm, is_fatal=True))
    except RfaError as error:
        raise RfaError(*copper.findings, *error.diagnostics) from None

    findings = [*copper.findings, how_it_was_read(spec, board, origin, how, growth_mm, left.marks)]
    findings += [unmatched_copper(board, left, tolerance_mm, is_fatal=False)] if len(left.places) else []
    findings += [*empty_sites(spec, site, origin, board, len(left.places)), *other_width(board.cells)]
    values = _snapped(board.cells, spec, design, usual)
    if turns:
        values = np.column_stack([values, np.degrees(board.cells.rotation_rad).round(_VALUE_DIGITS) + 0.0])
    located = tuple(finding if finding.file else replace(finding, file=table.file) for finding in findings)
    return LayoutRows(table.file, np.zeros(len(site), dtype=np.int64), xy_mm, values, located), site


def _refuse_other_board(spec: Spec, board: DrawnBoard, tolerance_mm: float) -> None:
    """The lattice is blamed only if the file's can be measured, and is another."""
    lattice, pieces, centres = spec.aperture.cell_lattice, board.copper.pieces, board.cells.centre
    area_mm2 = shapely.area(pieces) * fits_a_cell(pieces, lattice)
    is_most = area_mm2[board.is_matched].sum() > area_mm2.sum() / 2
    if is_most and keeps_period(as_xy(centres), lattice) and crowded(as_xy(centres), lattice).mean() < 0.5:
        return
    is_family = area_mm2[board.found.cell_of_piece >= 0].sum() > 0.9 * area_mm2.sum()
    other_lattice = lattice_mismatch(spec.aperture, board.copper, board.found.fits.centre if is_family else None)
    raise RfaError(other_lattice or family_mismatch(spec, board.copper, board.found, board.is_matched, tolerance_mm))


def _snapped(cells: Fits, spec: Spec, design: CellDesign, usual: tuple[float, ...]) -> Floats:
    """Rounding must not carry a value past its bounds, nor make each of a plate's cells another shape to solve."""
    family, values = design.family, cells.values.round(_VALUE_DIGITS)
    bounds = [getattr(spec.element, "size_mm", None) or (-np.inf, np.inf)] * family.size_count
    bounds += [dimension.bounds for dimension in free_dimensions(family)]
    within = np.clip(values, *np.transpose(bounds))
    values = np.where(np.abs(within - values) <= _SNAP_MM, within, values)
    if not usual:
        return values
    is_usual = np.abs(values - usual) <= _SNAP_MM
    is_shared = is_usual.mean(axis=0) > 0.9  # not the size that is corrected from cell to cell
    return np.where(is_usual & is_shared, usual, values)
