"""The cells' reflection when the copper or the laminate is not quite as designed."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.cell.design import CellDesign, CellPoints, Domain, Response
from rfa.cell.each_cell import EachCellSolved, solve_distinct
from rfa.cell.solve import ReducedResponse, fit_response, fit_shapes, solve
from rfa.elements.allowed import AllowedCells, Limits
from rfa.elements.family import Family
from rfa.elements.lattice import Lattice
from rfa.elements.measures import neighbour_gap_mm
from rfa.elements.misdrawing import misdrawn, stays_apart
from rfa.elements.offsets import contour_count, contours, etch_changes_mm
from rfa.elements.shapes import Shape, extent_mm
from rfa.elements.sizes import Range, shape_at
from rfa.elements.switched import Switched

_SAMPLED_SIZES = 16
_SIZE_GAP_MM = 0.1  # sizes further apart than this, in a sorted list, need no model between them


@dataclass(frozen=True)
class Variation:
    """One change to every cell. Lengths change a contour's full width, but `over_etch_mm` is for each edge."""

    all_mm: float = 0.0  # every contour alike, so widths and gaps are kept (thesis 4.6.1, first scenario)
    active_mm: float = 0.0  # only what the sweep is moving
    contour: int | None = None  # one contour, as `offsets.contours` counts them
    contour_mm: float = 0.0
    over_etch_mm: float = 0.0
    permittivity_ratio: float = 1.0
    thickness_ratio: float = 1.0
    layer_ratios: tuple[tuple[float, float], ...] = ()  # each laminate's permittivity and thickness, times those two


@dataclass(frozen=True)
class _Misdrawn(Family):
    drawn: Family
    variation: Variation
    lattice: Lattice

    def shape(self, size_mm: tuple[float, ...]) -> Shape:
        shape = self.drawn.shape(size_mm)
        changes_mm = np.array(etch_changes_mm(shape, self.variation.over_etch_mm))
        changes_mm += self.variation.contour_mm * (np.arange(contour_count(shape)) == self.variation.contour)
        # Copper that would touch has no reflection to speak of: go as far as leaves it apart.
        for share in (1.0, 0.7, 0.5, 0.3, 0.1):
            varied = misdrawn(shape, (share * changes_mm).tolist(), share * self.variation.all_mm)
            if neighbour_gap_mm(varied, self.lattice) > 0 and stays_apart(varied, shape):
                return varied
        return shape

    @property
    def size_count(self) -> int:
        return self.drawn.size_count

    @property
    def level_count(self) -> int:
        return self.drawn.level_count

    def breaks_mm(self) -> tuple[float, ...]:
        return self.drawn.breaks_mm()

    def sweep_start_mm(self) -> float:
        return self.drawn.sweep_start_mm()


def varied_reflection(design: CellDesign, response: Response, points: CellPoints, variation: Variation) -> Complexes:
    """Return (n, 2, 2): the cells at `points`, which `response` covers, under one change."""
    if isinstance(design.family, Switched):
        return _varied_states(varied_design(design, variation), points)
    shift_mm = variation.active_mm
    if isinstance(response, EachCellSolved):
        return solve_distinct(varied_design(design, variation), _with_sizes_moved(design, points, shift_mm))
    if variation.all_mm and _size_moves_all(design.family, points.size_mm):
        shift_mm, variation = shift_mm + variation.all_mm, replace(variation, all_mm=0.0)
    if replace(variation, active_mm=0.0) == Variation():
        return _shifted(design, response, points, shift_mm)
    varied = varied_design(design, variation)
    if not isinstance(response, ReducedResponse):
        return _turned(_shifted(design, response, points, shift_mm), _sampled_change_rad(design, varied, points))
    ghz = tuple(np.unique(points.ghz).tolist())
    domain = Domain(_occupied_ranges(points.size_mm), ghz, float(points.theta_rad.max()), points.is_turned)
    return _shifted(varied, fit_response(varied, domain), points, shift_mm)


def _varied_states(varied: CellDesign, points: CellPoints) -> Complexes:
    domain = Domain((), tuple(np.unique(points.ghz).tolist()), float(points.theta_rad.max()))
    return _fitted_states(varied, domain, tuple(np.unique(points.size_mm).tolist())).reflection(varied, points)


@lru_cache(maxsize=64)  # every beam of a codebook asks for the same
def _fitted_states(varied: CellDesign, domain: Domain, states: tuple[float, ...]) -> Response:
    return fit_shapes(varied, domain, np.array(states)[:, None])


def _with_sizes_moved(design: CellDesign, points: CellPoints, shift_mm: float) -> CellPoints:
    """Move the sizes and leave the free dimensions. A cell that would no longer fit stays as it is."""
    if shift_mm == 0:
        return points
    moved = points.size_mm + shift_mm * (np.arange(points.size_mm.shape[1]) < design.family.size_count)
    fits = AllowedCells(design.family, Limits.loosest(design.lattice)).hold(moved)
    return replace(points, size_mm=np.where(fits[:, None], moved, points.size_mm))


def _size_moves_all(family: Family, size_mm: Floats) -> bool:
    """Return whether a step in size is the same step in every contour, all over these sizes."""

    def widths(size: float) -> Floats:
        return np.array([extent_mm(contour) for contour in contours(shape_at(family, size))])

    pairs = [(widths(size), widths(size + 1e-4)) for size in np.linspace(size_mm.min(), size_mm.max(), 12).tolist()]
    return all(one.shape == other.shape and np.allclose(other - one, 1e-4, atol=1e-7) for one, other in pairs)


def varied_design(design: CellDesign, variation: Variation) -> CellDesign:
    laminates = design.stack.laminates
    ratios = variation.layer_ratios or ((1.0, 1.0),) * len(laminates)
    layers = tuple(
        replace(
            layer,
            thickness_mm=layer.thickness_mm * variation.thickness_ratio * thickness,
            permittivity=max(layer.permittivity * variation.permittivity_ratio * permittivity, 1.0),
        )
        for layer, (permittivity, thickness) in zip(laminates, ratios, strict=True)
    )
    layers += design.stack.layers[len(layers) :]  # the laminate's tolerances are not the solder mask's
    family = _Misdrawn(design.family, variation, design.lattice)
    return replace(design, stack=replace(design.stack, layers=layers), family=family)


def _occupied_ranges(size_mm: Floats) -> tuple[Range, ...]:
    """Return ranges that hold these sizes, and stay out of the stretches that the lookup stepped over."""
    sizes = np.unique(size_mm)
    widest_mm = max(_SIZE_GAP_MM, 10 * float(np.ptp(sizes)) / len(sizes))
    runs = np.split(sizes, np.flatnonzero(np.diff(sizes) > widest_mm) + 1)
    return tuple((float(run[0]), float(run[-1])) for run in runs if len(run) > 1) or ((sizes[0], sizes[0] + 1e-3),)


def _shifted(design: CellDesign, response: Response, points: CellPoints, shift_mm: float) -> Complexes:
    """Return the reflection at other sizes. Past the sizes in use, the step the other way is mirrored."""
    if shift_mm == 0:
        return response.reflection(design, points)
    low_mm, high_mm = points.size_mm.min(), points.size_mm.max()
    outside = ((points.size_mm + shift_mm < low_mm) | (points.size_mm + shift_mm > high_mm)).any(axis=1)
    size_mm = np.clip(points.size_mm + np.where(outside, -shift_mm, shift_mm)[:, None], low_mm, high_mm)
    reflection = response.reflection(design, replace(points, size_mm=size_mm))
    nominal = response.reflection(design, points.take(outside))
    reflection[outside] = _turned(nominal, _change_rad(reflection[outside], nominal))
    return reflection


def _sampled_change_rad(design: CellDesign, varied: CellDesign, points: CellPoints) -> Floats:
    """Return (n, 2) changes of phase, interpolated between solves at normal incidence: for a slow solver or a table."""
    sizes_mm = np.unique(np.quantile(points.size_mm, np.linspace(0, 1, _SAMPLED_SIZES), method="nearest"))
    change_rad = np.zeros((len(points), 2))
    for ghz in np.unique(points.ghz):
        samples = CellPoints.broadcast(np.repeat(sizes_mm[:, None], design.family.size_count, axis=1), ghz, 0.0, 0.0)
        sampled_rad = _change_rad(solve(design, samples), solve(varied, samples))
        here = points.ghz == ghz
        for axis, column in enumerate((0, -1)):
            change_rad[here, axis] = np.interp(points.size_mm[here, column], sizes_mm, sampled_rad[:, axis])
    return change_rad


def _change_rad(before: Complexes, after: Complexes) -> Floats:
    return np.asarray(np.angle(np.diagonal(after * before.conj(), axis1=1, axis2=2)))


def _turned(reflection: Complexes, change_rad: Floats) -> Complexes:
    half = np.exp(0.5j * change_rad)
    return np.asarray(half[:, :, None] * reflection * half[:, None, :])
