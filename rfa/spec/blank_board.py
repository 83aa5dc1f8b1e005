"""The board before it has any copper, which the spec alone decides."""

from rfa.antenna.lattice import Lattice, aperture_lattice
from rfa.layout.outline import Outline, board_outline
from rfa.layout.tiling import Tiling, board_tiling
from rfa.spec.models.aperture import Aperture
from rfa.spec.models.fabrication import Fabrication


def blank_board(aperture: Aperture, table: Fabrication) -> tuple[Lattice, Outline, Tiling]:
    """Return the aperture before keep-outs, the board's edge and its seams. Raises `RfaError` if impossible."""
    lattice = aperture_lattice(aperture.cells, aperture.periods_mm, aperture.shape)
    outline = board_outline(lattice, table.margin_mm, table.corner_radius_mm, is_round=table.outline == "round")
    return lattice, outline, board_tiling(lattice, outline, table.panel_sides_mm)
