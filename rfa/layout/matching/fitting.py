"""The values, the centre and the rotation of the family's shape that is nearest to each cell's copper.

Moments lead to it from far away, and settle it if they agree. Otherwise the edges are compared, and have the last word.
"""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Bools, Complexes, Floats, Ints, wrap_rad
from rfa.layout.matching.edges import Pose, fitted_to_edges
from rfa.layout.matching.model import CopperModel
from rfa.layout.matching.moments import best_turn_rad, moments
from rfa.layout.matching.rings import Rings

_STARTS = 4
_MOST_STEPS = 30
_NUDGE = 1e-5
_SETTLED_MM = 1e-4  # a step that moves the moments less is taken without a look at where it leads
_EXACT_MM = 1e-3
_LEAST_GAIN = 0.05  # of what is left, that a step must promise
_NEGLIGIBLE = 1e-5  # a singular value, beside the largest: that of a dimension which the shape does not have yet
_SAME_DIGITS = 5
_HOPELESS = 20  # tolerances, by which moments may differ though the edges do not


@dataclass(frozen=True)
class Fits:
    values: Floats  # (n, D)
    centre: Complexes  # (n,)
    rotation_rad: Floats  # (n,)
    miss_mm: Floats  # (n,) how far an edge is from the shape's; or what is left of the moments, if they settled it
    surplus_mm: Floats  # (n,) how far the edges lie outside the shape's, on average

    def take(self, kept: Bools | Ints) -> "Fits":
        return Fits(*(values[kept] for values in vars(self).values()))

    @classmethod
    def joined(cls, parts: list["Fits"]) -> "Fits":
        return cls(*(np.concatenate(each) for each in zip(*(vars(part).values() for part in parts), strict=True)))


def fit_cells(drawn: Rings, model: CopperModel, tolerance_mm: float) -> Fits:
    """Each owner of `drawn` is a cell. Those that have the same copper are fitted once."""
    lengths, centroid = moments(drawn, model.family.level_count)
    keys = np.hstack([lengths.real, lengths.imag]).round(_SAME_DIGITS) + 0.0
    _, first, source = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    source = source.ravel()
    fits = _fit_distinct(drawn, first, lengths[first], centroid[first], model, tolerance_mm).take(source)
    fits.centre[:] += centroid - centroid[first[source]]
    return fits


def _fit_distinct(
    drawn: Rings, cells: Ints, lengths: Complexes, centroid: Complexes, model: CopperModel, tolerance_mm: float
) -> Fits:
    values, doubt_mm = _best_of_starts(lengths, model, tolerance_mm)
    values = _in_usual_order(values, lengths, model)
    upright, own_centroid = model.moments(values)
    rotation_rad = _turn_rad(lengths, upright, model)
    left_mm = np.linalg.norm(_residual(lengths, upright, rotation_rad, model), axis=1)
    centre = centroid - own_centroid * np.exp(1j * rotation_rad)
    fits = Fits(values, centre, rotation_rad, left_mm.copy(), np.zeros(len(cells)))
    for index in np.flatnonzero(np.maximum(left_mm, doubt_mm) > _EXACT_MM).tolist():
        start = Pose(values[index], complex(centre[index]), float(rotation_rad[index]))
        is_hopeful = bool(left_mm[index] < _HOPELESS * tolerance_mm)
        own = drawn.gathered([cells[index : index + 1]])
        pose, fits.miss_mm[index], fits.surplus_mm[index] = fitted_to_edges(own, model, start, tolerance_mm, is_hopeful)
        values[index], centre[index], rotation_rad[index] = pose.values, pose.centre, pose.rotation_rad
    rotation_rad[:] = wrap_rad(rotation_rad)
    return fits


def _best_of_starts(drawn: Complexes, model: CopperModel, tolerance_mm: float) -> tuple[Floats, Floats]:
    """Return (n, D) values, and (n,) how far they may be off, given what is left between the moments."""
    _, starts = model.nearest(drawn, _STARTS)
    values, left_mm, doubt_mm = _descend(drawn, starts[:, 0], model)
    for start in starts.T[1:]:
        # What is left of a drawing's rounding is alike in all cells. One that has more may be in a false minimum.
        again = np.flatnonzero(left_mm > np.clip(3 * np.median(left_mm), _EXACT_MM, 2 * tolerance_mm))
        if len(again):
            found = _descend(drawn[again], start[again], model)
            is_better = found[1] < left_mm[again]
            for best, other in zip((values, left_mm, doubt_mm), found, strict=True):
                best[again[is_better]] = other[is_better]
    return values, doubt_mm


def _descend(drawn: Complexes, start: Ints, model: CopperModel) -> tuple[Floats, Floats, Floats]:
    """Gauss and Newton's method from these samples. Slopes are kept for as long as they serve."""
    values, upright = model.samples.values[start], model.samples.lengths[start]
    slopes = _slopes(values, upright, model)
    residual = _residual(drawn, upright, _turn_rad(drawn, upright, model), model)
    left_mm, doubt_mm = np.linalg.norm(residual, axis=1), np.full(len(drawn), np.inf)
    reach, is_stale, going = np.ones(len(drawn)), np.zeros(len(drawn), dtype=bool), np.arange(len(drawn))
    for _ in range(_MOST_STEPS):
        step, gain_mm, doubt_mm[going] = _step(residual[going], upright[going], slopes[going], model)
        step, gain_mm = step * reach[going, None], gain_mm * reach[going]
        is_last = (gain_mm < _SETTLED_MM) & (np.abs(step).max(axis=1) < _EXACT_MM)
        values[going[is_last]] = model.within_sweep(values[going[is_last]] + step[is_last])
        goes_on = ~is_last & (gain_mm > _LEAST_GAIN * left_mm[going])
        going, step = going[goes_on], step[goes_on]
        if not len(going):
            break
        tried = model.within_sweep(values[going] + step)
        lengths, _ = model.moments(tried)
        new = _residual(drawn[going], lengths, _turn_rad(drawn[going], lengths, model), model)
        share = np.where(lengths.any(axis=1), np.linalg.norm(new, axis=1) / left_mm[going], np.inf)
        moved, stuck = going[share < 1], going[share >= 1]
        values[moved], upright[moved], residual[moved] = tried[share < 1], lengths[share < 1], new[share < 1]
        left_mm[moved] *= share[share < 1]
        reach[moved], reach[stuck[~is_stale[stuck]]] = 1.0, reach[stuck[~is_stale[stuck]]] / 3
        is_stale[moved] = True
        if len(renewed := going[(share > 0.1) & is_stale[going]]):
            slopes[renewed], is_stale[renewed] = _slopes(values[renewed], upright[renewed], model), False
    return values, left_mm, doubt_mm


def _slopes(values: Floats, upright: Complexes, model: CopperModel) -> Complexes:
    """Return (n, F, D). Where the family ends or its shape jumps, they are taken the other way."""
    slopes = np.zeros((*upright.shape, values.shape[1]), dtype=complex)
    for axis, unit in enumerate(np.eye(values.shape[1])):
        rows = np.arange(len(values))
        for nudge in (_NUDGE, -_NUDGE):
            if len(rows):
                change = model.moments(values[rows] + nudge * unit)[0] - upright[rows]
                size_mm = np.linalg.norm(change, axis=1)
                is_smooth = (size_mm > 1e-12) & (size_mm < 1000 * _NUDGE)
                slopes[rows[is_smooth], :, axis] = change[is_smooth] / nudge
                rows = rows[~is_smooth]
    return slopes


def _step(
    residual: Complexes, upright: Complexes, slopes: Complexes, model: CopperModel
) -> tuple[Floats, Floats, Floats]:
    """Return the (n, D) step, how far it moves the moments, and the error of the values that the rest could hide."""
    count = slopes.shape[2]
    if model.turns:
        turning = 1j * model.harmonics * upright / (model.lattice.spacing_mm / 2)  # for each mm at the cell's edge
        slopes = np.concatenate([slopes, turning[..., None]], axis=2)
    matrix, wanted = np.concatenate([slopes.real, slopes.imag], axis=1), np.hstack([residual.real, residual.imag])
    inverse = np.linalg.pinv(matrix, rcond=_NEGLIGIBLE)
    step = np.einsum("ndf,nf->nd", inverse, wanted)
    change = np.einsum("nfd,nd->nf", matrix, step)
    doubt_mm = np.linalg.norm(wanted - change, axis=1) * np.linalg.norm(inverse, axis=(1, 2))
    # A symmetric shape has few moments, and with many dimensions it may meet them all though it is another shape.
    is_unchecked = count > 2 and (np.abs(matrix).max(axis=2) > _NEGLIGIBLE).sum(axis=1) <= count + 1
    return step[:, :count], np.linalg.norm(change, axis=1), np.where(is_unchecked, np.inf, doubt_mm)


def _turn_rad(drawn: Complexes, upright: Complexes, model: CopperModel) -> Floats:
    return best_turn_rad(drawn, upright, model.harmonics) if model.turns else np.zeros(len(drawn))


def _residual(drawn: Complexes, upright: Complexes, turn_rad: Floats, model: CopperModel) -> Complexes:
    """Return the drawn moments, turned back, less the shape's."""
    return np.asarray(drawn * np.exp(-1j * np.outer(turn_rad, model.harmonics)) - upright)


def _in_usual_order(values: Floats, drawn: Complexes, model: CopperModel) -> Floats:
    """A quarter turn may exchange two sizes. Keep the plate's order of them, or else that which is turned less."""
    if not model.turns or model.family.size_count != 2:
        return values
    both = np.array([values, values[:, [1, 0, *range(2, values.shape[1])]]])
    left_mm, cost = np.zeros((2, 2, len(values)))
    for index, each in enumerate(both):
        upright, _ = model.moments(each)
        turn_rad = _turn_rad(drawn, upright, model)
        left_mm[index] = np.linalg.norm(_residual(drawn, upright, turn_rad, model), axis=1)
        cost[index] = np.linalg.norm(each - model.usual, axis=1) if model.usual else np.abs(turn_rad)
    is_exchanged = (left_mm[1] < left_mm[0] + _SETTLED_MM) & (cost[1] < cost[0])
    return np.asarray(np.where(is_exchanged[:, None], both[1], both[0]))
