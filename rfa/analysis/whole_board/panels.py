"""Boxes of sizes within which a shape changes gently, so that all that depends on it can be interpolated."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from rfa.base.arrays import Bools, Floats
from rfa.cell.design import CellDesign
from rfa.cell.galerkin import direct
from rfa.cell.galerkin.surroundings import densest_wavenumber
from rfa.cell.general import choice
from rfa.cell.general.polygons import strip_widths_mm
from rfa.cell.polynomial import cardinal, chebyshev_nodes, tensor_weights
from rfa.elements.lattice import Lattice
from rfa.elements.measures import neighbour_gap_mm, smallest_gap_mm, smallest_track_mm, turning_gap_mm
from rfa.elements.shapes import Plus, Shape, extent_mm
from rfa.elements.sizes import Range

_NODES = {1: 6, 2: 5}  # along each size, by the number of sizes
_MOST_RATIO = 2.6  # by which a width or a gap may change across a panel
_MOST_TRAVEL_RAD = 1.2  # of an edge across a panel, in the densest dielectric
_MOST_TRAVEL_PERIODS = {1: 0.1, 2: 0.07}  # the same, by the number of sizes: the window is as wide as a period
_NARROWEST = 1e-4  # of a period: a panel this narrow holds a break, and is given one shape
_LEAST_ROOM = 0.02  # of a period: copper with less room to turn is not graded further
_BELOW = 0.999  # times the smallest size is the lowest end, so that even a board of one size has a slope
_ROUNDING_MM = 1e-9
_INSIDE_MM = 1e-5  # a panel's ends are looked at from this far inside, as a feature may first appear there


@dataclass(frozen=True)
class Panel:
    """The sizes above `low_mm` and up to `high_mm`, with a tensor grid of Chebyshev nodes, each at some rotations."""

    low_mm: tuple[float, ...]
    high_mm: tuple[float, ...]
    order: int  # nodes along each size
    rotations_rad: tuple[float, ...] = (0.0,)  # the only one that it holds, or an even number spread over a turn

    @property
    def node_count(self) -> int:
        return int(self.order ** len(self.low_mm) * len(self.rotations_rad))

    @property
    def sampled_rotations_rad(self) -> tuple[float, ...]:
        """Half a turn only changes the sign of some parities, so the second half follows from the first."""
        return self.rotations_rad[: max(len(self.rotations_rad) // 2, 1)]

    @property
    def is_one_cell(self) -> bool:
        return bool(np.nextafter(self.low_mm[0], np.inf) == self.high_mm[0])

    def holds(self, size_mm: Floats, rotation_rad: Floats) -> Bools:
        at_its_rotation = rotation_rad == self.rotations_rad[0] if len(self.rotations_rad) == 1 else True
        return self.holds_sizes(size_mm) & at_its_rotation

    def holds_sizes(self, size_mm: Floats) -> Bools:
        return np.asarray(((size_mm > self.low_mm) & (size_mm <= self.high_mm)).all(axis=1))

    @property
    def nodes_mm(self) -> list[tuple[float, ...]]:
        return list(product(*(nodes.tolist() for nodes in self._axes_mm)))

    @property
    def outer_nodes_mm(self) -> list[tuple[float, ...]]:
        """The nodes nearest to the corners."""
        return list(product(*(sorted({float(nodes[0]), float(nodes[-1])}) for nodes in self._axes_mm)))

    @property
    def middle_mm(self) -> tuple[float, ...]:
        return tuple((low + high) / 2 for low, high in zip(self.low_mm, self.high_mm, strict=True))

    def weights(self, size_mm: Floats, rotation_rad: Floats, slope_along: int | None = None) -> Floats:
        """Return the (n, nodes) weights that interpolate to these cells, or their derivatives by one size."""
        if self.is_one_cell:
            return np.ones((len(size_mm), 1))
        factors = []
        for axis, (low_mm, high_mm) in enumerate(zip(self.low_mm, self.high_mm, strict=True)):
            scale = 2 / (high_mm - low_mm)
            at_nodes = np.polynomial.chebyshev.chebvander(chebyshev_nodes(-1, 1, self.order), self.order - 1)
            series = np.linalg.inv(at_nodes)
            if axis == slope_along:
                series = np.polynomial.chebyshev.chebder(series, scl=scale)
            factors.append(np.polynomial.chebyshev.chebval((size_mm[:, axis] - low_mm) * scale - 1, series).T)
        if len(self.rotations_rad) > 1:
            factors.append(cardinal(rotation_rad[:, None] - self.rotations_rad, len(self.rotations_rad) // 2))
        return tensor_weights(*factors)

    @property
    def _axes_mm(self) -> list[Floats]:
        return [chebyshev_nodes(low, high, self.order) for low, high in zip(self.low_mm, self.high_mm, strict=True)]


def size_panels(
    design: CellDesign, ghz: float, size_mm: Floats, ranges_mm: tuple[Range, ...], *, turns: bool = False
) -> list[Panel]:
    """Return disjoint panels that hold the (n, size_count) sizes, and all whose numbers lie in the ranges."""
    ends_mm = [end for both in ranges_mm for end in both]
    high_mm = [max([float(sizes.max()), *ends_mm]) + _ROUNDING_MM for sizes in size_mm.T]
    low_mm = [min([float(sizes.min()), *ends_mm]) * _BELOW for sizes in size_mm.T]
    waiting = [Panel(tuple(low_mm), tuple(high_mm), _NODES[size_mm.shape[1]])]
    panels = []
    while waiting:
        panel = waiting.pop()
        if not (panel.holds_sizes(size_mm).any() or _meets(panel, ranges_mm)):
            continue
        cut = _at_break(design, panel) or _at_middle(design, ghz, panel, turns)
        if cut is None:
            panels.append(panel)
        elif panel.high_mm[cut[0]] - panel.low_mm[cut[0]] < _NARROWEST * min(design.period_mm):
            panels.append(Panel(panel.low_mm, panel.high_mm, 1))
        else:
            waiting += _halves(panel, *cut)
    return sorted(panels, key=lambda panel: panel.low_mm)


def _meets(panel: Panel, ranges_mm: tuple[Range, ...]) -> bool:
    sides = zip(panel.low_mm, panel.high_mm, strict=True)
    return all(any(low < end and start <= high for start, end in ranges_mm) for low, high in sides)


def _halves(panel: Panel, axis: int, cut_mm: float) -> list[Panel]:
    def moved(ends_mm: tuple[float, ...]) -> tuple[float, ...]:
        return (*ends_mm[:axis], cut_mm, *ends_mm[axis + 1 :])

    lower = Panel(panel.low_mm, moved(panel.high_mm), panel.order)
    upper = Panel(moved(panel.low_mm), panel.high_mm, panel.order)
    return [lower, upper]


def _at_break(design: CellDesign, panel: Panel) -> tuple[int, float] | None:
    """Return an axis and a size inside the panel at which the family says that its shape changes abruptly."""
    for axis, break_mm in product(range(len(panel.low_mm)), design.family.breaks_mm()):
        if panel.low_mm[axis] + _INSIDE_MM < break_mm < panel.high_mm[axis] - _INSIDE_MM:
            return axis, break_mm
    return None


def _at_middle(design: CellDesign, ghz: float, panel: Panel, turns: bool) -> tuple[int, float] | None:
    """Return the axis along which the shape changes most and its middle, or None if it changes gently on all."""
    changes = _changes(design, ghz, panel, turns)
    worst = int(np.argmax(changes))
    return (worst, panel.middle_mm[worst]) if changes[worst] > 1 else None


def order_for(design: CellDesign, ghz: float, panel: Panel) -> int:
    """Return fewer nodes than usual for a panel of turned copper that hardly changes across it."""
    change = min(float(_changes(design, ghz, panel, turns=True).max()), 1.0)
    return min(int(np.ceil(2 + 4 * change)), panel.order)


def _changes(design: CellDesign, ghz: float, panel: Panel, turns: bool) -> Floats:
    """Return how much the shape changes along each axis: 1 is the most that a panel may hold."""
    sides = [(low + _INSIDE_MM, high - _INSIDE_MM) for low, high in zip(panel.low_mm, panel.high_mm, strict=True)]
    changes = np.zeros(len(sides))
    for corner, axis in product(product(*sides), range(len(sides))):
        line = [(*corner[:axis], size, *corner[axis + 1 :]) for size in np.linspace(*sides[axis], 3).tolist()]
        shapes = [design.family.shape(size) for size in line]
        changes[axis] = max(changes[axis], _change(design, ghz, shapes, turns))
    return changes


def _change(design: CellDesign, ghz: float, shapes: list[Shape], turns: bool) -> float:
    if len({_topology(shape) for shape in shapes}) > 1 or not shapes[0]:
        return np.inf
    lengths = _lengths_mm if direct.has_basis(shapes[0]) else _general_lengths_mm
    lengths_mm = np.array([lengths(shape, design.lattice) for shape in shapes])
    if turns:
        rooms_mm = [max(turning_gap_mm(shape, design.lattice), _LEAST_ROOM * min(design.period_mm)) for shape in shapes]
        lengths_mm = np.column_stack([lengths_mm, np.divide(rooms_mm, 2)])
    shortest_mm, longest_mm = np.maximum([lengths_mm.min(axis=0), lengths_mm.max(axis=0)], 1e-9)
    by_ratio = np.log(longest_mm / shortest_mm).max() / np.log(_MOST_RATIO)
    by_wavelength_mm = _MOST_TRAVEL_RAD / densest_wavenumber(design.stack, ghz)
    most_travel_mm = min(by_wavelength_mm, _MOST_TRAVEL_PERIODS[design.family.size_count] * min(design.period_mm))
    return float(max(by_ratio, (longest_mm - shortest_mm).max() / most_travel_mm))


def _topology(shape: Shape) -> object:
    if not direct.has_basis(shape) and choice.has_basis(shape):
        return choice.topology(shape)
    return tuple((trace.level, type(trace.outer), *map(type, trace.holes)) for trace in shape)


def _lengths_mm(shape: Shape, lattice: Lattice) -> list[float]:
    """Return the steps from the centre to the cell's edge, from one edge of copper to the next, on every level."""
    lengths_mm = []
    for level, axis in product(sorted({trace.level for trace in shape}), (0, 1)):
        contours = [contour for trace in shape if trace.level == level for contour in (trace.outer, *trace.holes)]
        sides_mm = [extent_mm(contour)[axis] for contour in contours]
        sides_mm += [contour.width_mm for contour in contours if isinstance(contour, Plus)]
        lengths_mm += (np.diff([0.0, *sorted(sides_mm), lattice.room_mm[axis]]) / 2).tolist()
    if lattice.is_triangular:  # the next row's elements stand within that room
        lengths_mm.append(neighbour_gap_mm(shape, lattice) / 2)
    return lengths_mm


def _general_lengths_mm(shape: Shape, lattice: Lattice) -> list[float]:
    """The same for copper of no symmetry: its tracks and gaps, and half of each width."""
    widths_mm = [side_mm for trace in shape for side_mm in extent_mm(trace.outer)]
    if choice.has_basis(shape) and not choice.is_curved(shape):
        widths_mm = strip_widths_mm(shape)
    gap_mm = min(smallest_gap_mm(shape), lattice.spacing_mm)
    return [smallest_track_mm(shape) / 2, gap_mm / 2, neighbour_gap_mm(shape, lattice) / 2, *np.divide(widths_mm, 2)]
