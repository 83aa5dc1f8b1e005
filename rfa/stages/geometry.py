"""The `geometry` stage: the board's shapes, and the fabrication rules on them."""

from dataclasses import dataclass

from rfa.base.diagnostics import Diagnostic
from rfa.layout.board import Board, Clearance


@dataclass(frozen=True)
class Geometry:
    board: Board | None  # None for ideal phase shifters
    smallest_track_mm: float | None = None  # of the cells' copper
    smallest_gap_mm: float | None = None  # inside a cell or between two; None if no two pieces of copper are neighbours
    clearances: tuple[Clearance, ...] = ()  # a row for each rule that has something to measure
    diagnostics: tuple[Diagnostic, ...] = ()
