"""What the stages that visit every cell will cost. The constants are fitted to the builds in benchmarks/speed.md."""

from rfa.base.cost import Estimate
from rfa.elements.offsets import contours
from rfa.elements.shapes import Shape
from rfa.layout.paths import contour_path

_CELL_S, _CELL_BYTES = 2e-5, 1000  # the far field's grid, and the rows of cells.csv
_FIELD_S, _FIELD_BYTES = 8e-6, 200  # for a cell, a frequency and a polarization
_CORNER_S, _CORNER_BYTES = 2e-6, 100  # to draw, check and write a corner of the copper
_OUTLINE_S = 2.5e-5
_TRIAL_S, _TRIAL_S_A_CELL = 2e-4, 1.2e-7
_TRIAL_BYTES = 100  # of one case's figures


def analysis_estimate(cells: int, frequencies: int, polarizations: int) -> Estimate:
    fields = cells * frequencies * polarizations
    return Estimate(
        what=f"analysing {cells:,} cells at {frequencies} {'frequency' if frequencies == 1 else 'frequencies'}",
        cpu_s=_CELL_S * cells + _FIELD_S * fields,
        held_bytes=_CELL_BYTES * cells + _FIELD_BYTES * fields,
        hint="use fewer cells or frequencies",
        key="aperture.cells",
    )


def copper_estimate(cells: int, shape: Shape) -> Estimate:
    """`shape` stands for those of all the cells."""
    outlines = contours(shape)
    corners = cells * sum(len(contour_path(outline)) for outline in outlines)
    return Estimate(
        what=f"drawing and writing the {corners:,} corners of {cells:,} cells",
        cpu_s=_OUTLINE_S * cells * len(outlines) + _CORNER_S * corners,
        held_bytes=_CORNER_BYTES * corners,
        hint="use fewer cells, or a shape with fewer corners",
        key="aperture.cells",
    )


def trials_estimate(trials: int, cells: int, cases: int) -> Estimate:
    """A case is a polarization at a frequency."""
    return Estimate(
        what=f"running {trials:,} tolerance trials of {cells:,} cells",
        cpu_s=trials * cases * (_TRIAL_S + _TRIAL_S_A_CELL * cells),
        held_bytes=_TRIAL_BYTES * trials * cases,
        hint="lower tolerance.trials",
        key="tolerance.trials",
    )
