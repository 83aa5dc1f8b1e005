"""The board before it has any copper, which the spec alone decides."""

from dataclasses import replace

import numpy as np

from rfa.antenna.sites import Sites, lattice_sites
from rfa.layout.outline import Outline, board_outline
from rfa.layout.tiling import Tiling, board_tiling
from rfa.spec.models.aperture import Aperture
from rfa.spec.models.fabrication import Fabrication


def rectangle_sites(aperture: Aperture) -> Sites:
    """Return every cell of the aperture's rectangle, whatever its shape."""
    return lattice_sites(aperture.cell_lattice, aperture.grid_counts)


def shaped_sites(aperture: Aperture) -> Sites:
    """Return the aperture's cells, before keep-outs."""
    whole = rectangle_sites(aperture)
    return whole.within_ellipse(aperture.sides_mm) if aperture.shape == "ellipse" else whole


def blank_board(aperture: Aperture, table: Fabrication, cells: Sites | None = None) -> tuple[Sites, Outline, Tiling]:
    """Return the aperture before keep-outs, the board's edge and its seams. Raises `RfaError` if impossible.

    Where given `cells` are off their sites, the board and its seams follow them.
    """
    sites = shaped_sites(aperture)
    sides_mm = sites.bounds_mm if aperture.size_mm is None else aperture.sides_mm
    if cells is not None and cells.grid.offset_mm is not None:
        sites = _moved_like(sites, cells)
        sides_mm = max(sides_mm[0], cells.bounds_mm[0]), max(sides_mm[1], cells.bounds_mm[1])
    outline = board_outline(sites, sides_mm, table.margin_mm, table.corner_radius_mm, is_round=table.outline == "round")
    return sites, outline, board_tiling(sites, outline, table.panel_sides_mm)


def _moved_like(sites: Sites, cells: Sites) -> Sites:
    grid = sites.grid
    offset_mm = np.column_stack([cells.grid.line_offsets_mm(0)[grid.ix], cells.grid.line_offsets_mm(1)[grid.iy]])
    return replace(sites, grid=replace(grid, offset_mm=offset_mm))


def margin_share(aperture: Aperture, table: Fabrication) -> float:
    """Return the area of the board round the aperture, over the aperture's."""
    sites, outline, _ = blank_board(aperture, table)
    return max(outline.area_mm2 / (len(sites) * sites.cell_area_mm2) - 1, 0.0)
