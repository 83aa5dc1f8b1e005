"""Where the cells stand, and which designs can be solved whole."""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Floats, Ints
from rfa.cell.design import CellDesign
from rfa.cell.full import has_basis
from rfa.cell.galerkin.surroundings import densest_wavenumber
from rfa.cell.general.sums import room_at
from rfa.elements.shapes import extent_mm

_OFF_GRID = 1e-3  # of a period
_WIDEST_CELL_WAVELENGTHS = 3.0  # across a cell, in its densest dielectric
_MOST_ASPECT = 4.0  # of the longer period to the shorter


class UnsupportedBoardError(ValueError):
    """A design or a layout that the solver does not take. The message says why."""


@dataclass(frozen=True)
class Board:
    """Any n cells of a lattice, without their sizes. A triangular one is a checkerboard of the columns and rows."""

    design: CellDesign
    index: Ints  # (n, 2): each cell's column and row, from 0
    first_mm: Floats  # (2,): the centre of column 0 and row 0
    rotation_rad: Floats  # (n,) of each cell's copper

    @classmethod
    def at(cls, design: CellDesign, xy_mm: Floats, rotation_rad: Floats | None = None) -> "Board":
        """Return the board whose cells have these (n, 2) centres, in this order."""
        if xy_mm.ndim != 2 or xy_mm.shape[1] != 2 or len(xy_mm) == 0 or not np.isfinite(xy_mm).all():
            raise UnsupportedBoardError(f"the cells' centres must be finite and of shape (n, 2), not {xy_mm.shape}")
        first_mm = xy_mm.min(axis=0).astype(float)
        steps = (xy_mm - first_mm) / design.lattice.pitch_mm
        index = np.rint(steps).astype(np.int64)
        is_between_cells = (index - index[0]).sum(axis=1) % design.lattice.cells_in_room != 0
        strays = np.flatnonzero((np.abs(steps - index).max(axis=1) > _OFF_GRID) | is_between_cells)
        if len(strays):
            x_mm, y_mm = xy_mm[strays[0]]
            kind = "triangular" if design.is_triangular else "rectangular"
            raise UnsupportedBoardError(f"the cell at ({x_mm:g}, {y_mm:g}) mm is off the {kind} grid")
        if len(np.unique(index, axis=0)) < len(index):
            raise UnsupportedBoardError("two cells stand in the same place")
        return cls(design, index, first_mm, np.zeros(len(index)) if rotation_rad is None else rotation_rad)

    def __len__(self) -> int:
        return len(self.index)

    @property
    def is_turned(self) -> bool:
        return bool(self.rotation_rad.any())

    @property
    def counts(self) -> tuple[int, int]:
        """The columns and rows of the smallest grid that holds the cells."""
        columns, rows = self.index.max(axis=0) + 1
        return int(columns), int(rows)

    @property
    def pitch_mm(self) -> tuple[float, float]:
        """Between the columns, and between the rows."""
        return self.design.lattice.pitch_mm

    @property
    def offsets(self) -> Ints:
        """(offset, 2): the columns and rows from a cell that carries a current to each neighbour that it drives."""
        return np.array(self.design.lattice.near_steps)

    @property
    def xy_mm(self) -> Floats:
        return np.asarray(self.first_mm + self.index * self.pitch_mm)

    @property
    def cell_area_mm2(self) -> float:
        return self.design.period_mm[0] * self.design.period_mm[1]

    @property
    def level_count(self) -> int:
        return len(self.design.stack.copper_on)

    def axis_mm(self, axis: int, in_cell_mm: Floats) -> Floats:
        """Return, along one axis, the positions of these offsets from the centre of every column or row."""
        centres_mm = self.first_mm[axis] + self.pitch_mm[axis] * np.arange(self.counts[axis])
        return np.asarray(np.add.outer(centres_mm, in_cell_mm).ravel())


def why_unsupported(design: CellDesign, size_mm: Floats, ghz: float, rotation_rad: Floats | None = None) -> str | None:
    """Return why cells of these (n, size_count) sizes cannot be solved whole, or None if they can."""
    period_mm = design.period_mm
    if max(period_mm) > _MOST_ASPECT * min(period_mm):
        return f"one period is more than {_MOST_ASPECT:g} times the other"
    wavelengths = max(period_mm) * densest_wavenumber(design.stack, ghz) / (2 * np.pi)
    if wavelengths > _WIDEST_CELL_WAVELENGTHS:
        return (
            f"at {ghz:g} GHz the cell is {wavelengths:.3g} wavelengths across in its dielectric, "
            f"and the solver takes up to {_WIDEST_CELL_WAVELENGTHS:g}"
        )
    cells = np.column_stack([size_mm, np.zeros(len(size_mm)) if rotation_rad is None else rotation_rad])
    reasons = (why_no_basis(design, tuple(cell[:-1]), cell[-1]) for cell in np.unique(cells, axis=0).tolist())
    return next(filter(None, reasons), None)


def why_no_basis(design: CellDesign, size_mm: tuple[float, ...], rotation_rad: float = 0.0) -> str | None:
    named = " by ".join(f"{size:g}" for size in size_mm)
    shape = design.family.shape(size_mm) if np.isfinite(size_mm).all() else ()
    if not shape or min(min(extent_mm(trace.outer)) for trace in shape) <= 0:
        return f"at size {named} mm the cell has no copper"
    if not has_basis(shape):
        return f"at size {named} mm the copper is neither all rectilinear, with few corners, nor all arcs or ellipses"
    if room_at(shape, design.lattice, rotation_rad) <= 0:
        return f"at size {named} mm the copper reaches the edge of its cell"
    return None
