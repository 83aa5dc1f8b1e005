"""The unit cells worth screening: a first set on every stack, and the neighbours of those that do well."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from rfa.base.arrays import LIGHT_MM_GHZ
from rfa.jobs.propose.request import LEAST_MARGIN_MM, Request
from rfa.jobs.propose.stacks import Process, StockStack, price, processes, stock_stacks
from rfa.jobs.rounding import significant

Kind = Literal["patch", "ring-patch", "dipoles", "stacked-patch", "split-ring"]

_PERIOD_WAVELENGTHS = 0.45
_LONGEST_WAVELENGTHS = 0.52  # at the highest frequency: no second mode up to 67 degrees from the normal
_SHORTER, _LONGER = 0.82, 1.12  # the periods tried round a good cell's
_TWO_RESONANCES_WAVELENGTHS = 0.105  # a thinner stack makes a second resonance too steep to use
_FINE_FIRST = 0.075  # the standard process' gap over the period, above which the search starts with the fine one
_FINE_MATTERS = 0.025
_TIGHT_SIZE = 1.3  # the limit over the usual side, below which whole cells must fill the board
_ROW_PITCH = math.sqrt(3) / 2
_PROPORTIONS: dict[Kind, tuple[tuple[float, float], ...]] = {  # the first is tried on every stack
    "patch": ((0.0, 0.0),),
    "ring-patch": ((0.075, 0.042), (0.045, 0.075)),  # a track and a gap, over the period
    "dipoles": ((0.11, 0.07),),
    "stacked-patch": ((1.0, 0.7), (1.0, 0.85)),  # each patch over the size
    "split-ring": ((0.17, 20.0), (0.11, 45.0)),  # the track over the period, and each split in degrees
}


@dataclass(frozen=True)
class Cell:
    kind: Kind
    stack: StockStack
    process: Process
    period_mm: float  # between neighbours
    is_triangular: bool = False
    proportions: int = 0  # which of its kind's

    @property
    def is_turned(self) -> bool:
        return self.kind == "split-ring"

    @property
    def row_pitch_mm(self) -> float:
        return self.period_mm * (_ROW_PITCH if self.is_triangular else 1.0)

    @property
    def price(self) -> float:
        return price(self.stack, self.process, 2 if self.kind == "stacked-patch" else 1)

    @property
    def seam_gap_mm(self) -> float:
        """Between neighbours, for a cut between two tiles to pass."""
        return 2 * self.process.rules.edge_clearance_mm

    def element(self) -> dict[str, Any]:
        """Return its `[element]`, without the range of sizes."""
        first, second = _PROPORTIONS[self.kind][self.proportions]
        table: dict[str, Any] = {"family": self.kind}
        match self.kind:
            case "ring-patch" | "dipoles":
                table |= {"width_mm": self._etchable_mm(first), "gap_mm": self._etchable_mm(second)}
            case "stacked-patch":
                table |= {"ratios": [first, second], "layers": [1, 3]}
            case "split-ring":
                table |= {"control": "rotation", "width_mm": self._etchable_mm(first), "split_deg": second}
        return table

    def _etchable_mm(self, share: float) -> float:
        return max(significant(share * self.row_pitch_mm, 2), self.process.min_feature_mm)


def first_cells(request: Request) -> list[Cell]:
    period_mm = _filling(usual_period_mm(request), request)
    allowed = processes(request)
    process = allowed[-1] if allowed[0].min_feature_mm > _FINE_FIRST * period_mm else allowed[0]
    stacks = stock_stacks(request)
    return [Cell(kind, stack, process, period_mm) for stack in stacks for kind in _kinds(stack, request)]


def neighbours(cell: Cell, request: Request) -> list[Cell]:
    """Return the cell with one thing changed: its period, lattice, process, proportions or family."""
    changed = [replace(cell, period_mm=_filling(share * cell.period_mm, request)) for share in (_SHORTER, _LONGER)]
    if request.is_linear or cell.is_turned:  # square copper on a triangular lattice treats x and y unlike
        changed.append(replace(cell, is_triangular=True, period_mm=significant(cell.period_mm / _ROW_PITCH)))
    allowed = processes(request)
    if allowed[0].min_feature_mm > _FINE_MATTERS * cell.period_mm:
        changed += [replace(cell, process=process) for process in allowed]
    changed += [replace(cell, proportions=index) for index in range(len(_PROPORTIONS[cell.kind]))]
    if cell.kind == "ring-patch" and request.is_linear:
        changed.append(replace(cell, kind="dipoles", proportions=0))
    return [each for each in changed if each != cell]


def _kinds(stack: StockStack, request: Request) -> Iterator[Kind]:
    is_thick = stack.optical_mm >= _TWO_RESONANCES_WAVELENGTHS * request.wavelength_mm
    is_single = len(stack.sheets) == 1
    if not is_single and not stack.has_spacer:
        yield "stacked-patch"
        return
    if is_single or not is_thick:
        yield "patch"
    if is_thick:
        yield "ring-patch"
    if is_thick and is_single and request.is_circular:
        yield "split-ring"


def usual_period_mm(request: Request) -> float:
    shortest_wavelength_mm = LIGHT_MM_GHZ / request.span_ghz[1]
    return min(_PERIOD_WAVELENGTHS * request.wavelength_mm, _LONGEST_WAVELENGTHS * shortest_wavelength_mm)


def _filling(period_mm: float, request: Request) -> float:
    """Return the period in few digits; under a tight limit on size, shortened until whole cells fill the board."""
    if request.max_size_mm is None or request.max_size_mm > _TIGHT_SIZE * request.usual_side_mm + 2 * period_mm:
        return significant(period_mm)
    room_mm = request.max_size_mm - 2 * LEAST_MARGIN_MM
    filling_mm = room_mm / math.ceil(room_mm / period_mm)
    step_mm = 10.0 ** (math.floor(math.log10(filling_mm)) - 2)
    return significant(math.floor(filling_mm / step_mm) * step_mm)
