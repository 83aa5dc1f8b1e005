"""One cell's edges beside those of a family's shape: the least-squares fit, and the farthest that they stay apart."""

import cmath
from dataclasses import dataclass

import numpy as np
import shapely

from rfa.base.arrays import Complexes, Floats, Ints
from rfa.layout.arcs import as_xy
from rfa.layout.matching.model import CopperModel
from rfa.layout.matching.rings import Rings

_GAUSS = 0.5 + np.array([[-0.5], [0.5]]) / np.sqrt(3)  # here a chord that keeps its arc's area crosses the arc
_CHORDS = 32
_CORNER_RAD = 0.2
_MOST_STEPS = 5
_NUDGE = 1e-5
_SETTLED_MM = 5e-3  # edges are so nearly linear in the values that a smaller step leaves nothing to mend
_LEVELS_APART_MM = 1e4  # levels are laid side by side, so that the nearest edge is one of the same level
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True)
class Pose:
    values: Floats  # (D,)
    centre: complex
    rotation_rad: float


def fitted_to_edges(
    drawn: Rings, model: CopperModel, pose: Pose, tolerance_mm: float, is_hopeful: bool
) -> tuple[Pose, float, float]:
    """Return the better pose, how far apart the edges are at most, and the drawn copper's mean surplus at one."""
    for _ in range(_MOST_STEPS if is_hopeful else 0):
        pose, moved_mm = _improved(drawn, model, pose)
        if moved_mm < _SETTLED_MM:
            break
    shape = model.rings(pose.values[None])
    if not len(shape.counts):
        return pose, np.inf, 0.0
    points = _upright(drawn, pose)
    miss_mm = shapely.hausdorff_distance(_lines(drawn, points, tolerance_mm), _lines(shape, shape.points, tolerance_mm))
    perimeter_mm = np.abs(np.diff(shape.points))[shape.is_edge[:-1]].sum()
    surplus_mm = (_copper_mm2(drawn) - _copper_mm2(shape)) / perimeter_mm
    return pose, float(miss_mm) if miss_mm < _LEVELS_APART_MM / 2 else np.inf, float(surplus_mm)


def _improved(drawn: Rings, model: CopperModel, pose: Pose) -> tuple[Pose, float]:
    """Return the pose after one step of Gauss and Newton's method, and how far that moved an edge."""
    nudges = _NUDGE * np.eye(len(pose.values))
    shapes = model.rings(np.vstack([pose.values, pose.values + nudges]))
    shape = shapes.gathered([np.array([0])])
    if not len(shape.counts):
        return pose, 0.0
    edges, weight = _sampled_edges(shape)
    along = shape.points[edges + 1] - shape.points[edges]
    inward = np.tile(1j * along / np.abs(along), 2).conj()

    def on_edges(points: Complexes) -> Complexes:
        return np.asarray((1 - _GAUSS) * points[edges] + _GAUSS * points[edges + 1]).ravel()

    at = on_edges(shape.points)
    moves = [np.full(len(at), 1 + 0j), np.full(len(at), 1j), 1j * at * model.turns]
    for index, nudge in enumerate(nudges):
        change = _change(shape, shapes.gathered([np.array([index + 1])]))
        if not change.any():
            change = -_change(shape, model.rings((pose.values - nudge)[None]))
        moves.append(on_edges(change) / _NUDGE)
    slopes = (np.array(moves) * inward).real.T
    to_drawn = _to_nearest(on_edges(_side_by_side(shape, shape.points)), drawn, _upright(drawn, pose))
    weight = np.tile(weight, 2)
    step = np.linalg.lstsq(slopes * weight[:, None], (to_drawn * inward).real * weight, rcond=_NEGLIGIBLE)[0]

    values = model.within_sweep(pose.values + step[3:])
    centre = pose.centre + complex(*step[:2]) * cmath.rect(1, pose.rotation_rad)
    return Pose(values, centre, pose.rotation_rad + step[2] * model.turns), float(np.abs(slopes @ step).max())


def _sampled_edges(shape: Rings) -> tuple[Ints, Floats]:
    """Return where some edges start, and the root of the length that each stands for. Only chords are thinned out."""
    along = np.diff(shape.points, append=0) * shape.is_edge
    lengths_mm = np.abs(along)
    bends_rad = np.abs(np.angle(along[1:] * along[:-1].conj()))
    is_smooth = (bends_rad < _CORNER_RAD) & (lengths_mm[1:] * lengths_mm[:-1] > 0)
    is_chord = np.append(is_smooth, False) | np.append(False, is_smooth)
    sides, chords = np.flatnonzero(~is_chord & (lengths_mm > 1e-9)), np.flatnonzero(is_chord)
    reached_mm = np.cumsum(lengths_mm[chords])
    share_mm = reached_mm.max(initial=0) / _CHORDS
    picked, hits = np.unique(np.searchsorted(reached_mm, (np.arange(_CHORDS) + 0.5) * share_mm), return_counts=True)
    if not len(chords):
        return sides, np.sqrt(lengths_mm[sides])
    return np.append(sides, chords[picked]), np.sqrt(np.append(lengths_mm[sides], hits * share_mm))


def _change(shape: Rings, nudged: Rings) -> Complexes:
    """Return how each point moves; zero if the nudged shape has other points."""
    if np.array_equal(shape.counts, nudged.counts) and np.abs(nudged.points - shape.points).max() < 1000 * _NUDGE:
        return np.asarray(nudged.points - shape.points)
    return np.zeros_like(shape.points)


def _to_nearest(at: Complexes, rings: Rings, points: Complexes) -> Complexes:
    """Return the step from each of `at` to the nearest place on the rings."""
    points, edges = _side_by_side(rings, points), np.flatnonzero(rings.is_edge)
    start, along = points[edges], points[edges + 1] - points[edges]
    away = at[:, None] - start
    away -= along * np.clip((away * along.conj()).real / (np.abs(along) ** 2 + 1e-30), 0, 1)
    return np.asarray(-away[np.arange(len(at)), (away.real**2 + away.imag**2).argmin(axis=1)])


def _upright(drawn: Rings, pose: Pose) -> Complexes:
    return np.asarray((drawn.points - pose.centre) * cmath.rect(1, -pose.rotation_rad))


def _side_by_side(rings: Rings, points: Complexes) -> Complexes:
    return np.asarray(points + np.repeat(rings.level * _LEVELS_APART_MM, rings.counts))


def _lines(rings: Rings, points: Complexes, tolerance_mm: float) -> shapely.MultiLineString:
    """A ring that is just being born is left out: a drawing may have lost it to rounding."""
    areas_mm2 = rings.areas_mm2
    is_kept = areas_mm2 >= min(tolerance_mm**2, areas_mm2.max())
    ring = np.repeat(np.arange(len(rings.counts)), rings.counts)
    lines = np.asarray(shapely.linestrings(as_xy(_side_by_side(rings, points)), indices=ring))
    return shapely.MultiLineString(lines[is_kept].tolist())


def _copper_mm2(rings: Rings) -> float:
    return float(rings.areas_mm2 @ np.where(rings.is_hole, -1, 1))
