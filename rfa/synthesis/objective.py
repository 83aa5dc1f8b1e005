"""The cost that gradient synthesis minimises: a penalty on every bound, less a reward for the lowest gain.

A maximum has no gradient, so the peak of each pattern and the lowest gain of each beam are unknowns of their own,
the *levels*, tied to the pattern by further bounds: nothing passes the peak, one point (the anchor) reaches it,
and nothing in the coverage is under the lowest gain. Levels and bounds are natural logarithms of amplitude.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfa.antenna.focal_point import Spot
from rfa.base.arrays import Complexes, Floats, Ints
from rfa.synthesis.mask import Mask, shortfall

NEPERS_PER_DB = np.log(10) / 20

_TINY = 1e-30  # keeps the exact null of a pattern finite
_PEAK_STIFFNESS = 2.0
_RESERVE_DB = 0.004  # a descent that ends this near to its bounds is inside the mask
_STATED, _FLOOR, _PEAK, _ANCHOR = range(4)  # the roles of a bound


@dataclass(frozen=True)
class MaskedPattern:
    """One pattern to be held. Its field is the co-polar one at the mask's points, then any cross-polar one."""

    mask: Mask
    beam: int = 0  # patterns of one beam, at several frequencies, share their lowest gain
    cross_polar_db: float | None = None  # a ceiling, relative to the peak, on `cross_count` more values
    cross_count: int = 0
    spot: Spot | None = None  # of a focused beam: where the mask's points are, whose (u, v) then only place them in it
    weight: float = 1.0  # of its beam's lowest gain, against the other beams'


@dataclass(frozen=True)
class Emphasis:
    """How the cost weighs things, which a descent changes from round to round."""

    reward: float  # for a neper of lowest gain; about the mean violation in the coverage that it is worth
    amplitude: float  # 1 measures a violation in amplitude, which is easy to descend; 0 measures it in dB
    exact: bool = False  # learn every bound's multiplier after the round, so that all come to be met


@dataclass(frozen=True)
class Cost:
    value: float
    pull: Complexes  # the value changes by the real part of pull . d(field)
    by_level: Floats
    by_spread: Floats | None


class Objective:
    """An augmented Lagrangian over C bounds, each on one value of the patterns' concatenated fields."""

    def __init__(self, patterns: Sequence[MaskedPattern]) -> None:
        self._patterns = patterns
        self._beam_count = max(pattern.beam for pattern in patterns) + 1
        weights = np.array([weight for _, weight in sorted({each.beam: each.weight for each in patterns}.items())])
        self._beam_weights = weights / weights.mean()
        sizes = [len(pattern.mask) + pattern.cross_count for pattern in patterns]
        self._offsets = np.concatenate([[0], np.cumsum(sizes)])
        rows = np.hstack([row for index in range(len(patterns)) for row in self._rows(index)])
        point, sign, bound_db, level, self._role, owner = rows[:, np.argsort(rows[1], kind="stable")].copy(order="C")
        self._ceilings = slice(int(np.searchsorted(sign, 0)), None)
        self._point, self._level, self._owner = point.astype(int), level.astype(int), owner.astype(int)
        self._sign = sign
        self._spread_sign = sign * (self._role < _PEAK)
        self._bound = bound_db * NEPERS_PER_DB
        self._beam_point_count = sum(len(pattern.mask.beam_points) for pattern in patterns)
        self._weight = np.ones(len(sign))
        self._shift = np.zeros(len(sign))
        self._emphasis = Emphasis(reward=0.0, amplitude=0.0)

    @property
    def level_count(self) -> int:
        return self._beam_count + len(self._patterns)

    def _rows(self, index: int) -> list[Floats]:
        """Return (6, c) blocks of point, sign, bound in dB, level, role and pattern. Level -1 is 0 dBi."""
        pattern, peak = self._patterns[index], self._beam_count + index
        mask = pattern.mask

        def block(points: Ints, sign: int, bound_db: Floats | float, level: int, role: int) -> Floats:
            return np.array(np.broadcast_arrays(points + self._offsets[index], sign, bound_db, level, role, index))

        inside = mask.tightened(_RESERVE_DB)
        lower_db, upper_db = inside.lower_db, inside.upper_db
        below = np.flatnonzero(np.isfinite(lower_db))
        above = np.flatnonzero(upper_db < (np.inf if mask.upper_is_gain else 0))
        free = np.flatnonzero((upper_db >= 0) | mask.upper_is_gain)
        crossed = len(mask) + np.arange(pattern.cross_count)
        return [
            block(below, -1, lower_db[below], -1 if mask.lower_is_gain else peak, _STATED),
            block(above, 1, upper_db[above], -1 if mask.upper_is_gain else peak, _STATED),
            block(crossed, 1, (pattern.cross_polar_db or 0.0) - _RESERVE_DB, peak, _STATED),
            block(free, 1, 0.0, peak, _PEAK),
            block(mask.beam_points[:1], -1, 0.0, peak, _ANCHOR),
            block(mask.beam_points, -1, 0.0, pattern.beam, _FLOOR),
        ]

    def first_levels(self, field: Complexes) -> Floats:
        """Return levels that suit a field which may still be far from its mask."""
        levels = np.full(self.level_count, np.inf)
        for index, pattern in enumerate(self._patterns):
            mask = pattern.mask
            amplitude = np.abs(field[self._offsets[index] + mask.beam_points]) + _TINY
            shape_db = np.where(np.isfinite(mask.lower_db), mask.lower_db, 0.0)[mask.beam_points]
            shape = np.exp((shape_db - shape_db.max()) * NEPERS_PER_DB)
            top = np.sqrt(np.mean(amplitude**2) / np.mean(shape**2))
            levels[self._beam_count + index] = np.log(min(1.15 * top, amplitude.max()))
            levels[pattern.beam] = min(levels[pattern.beam], np.log(top * shape.min()))
        return levels

    def prepare(self, field: Complexes, levels: Floats, emphasis: Emphasis) -> None:
        """Set the weights for a round that starts at this field, and anchor each peak where it now is."""
        anchors = np.flatnonzero(self._role == _ANCHOR)
        for index, pattern in enumerate(self._patterns):
            allowed = self._offsets[index] + _may_peak(pattern.mask)
            self._point[anchors[index]] = allowed[np.argmax(np.abs(field[allowed]))]
        below_peak = self._bound + np.append(levels, 0.0)[self._level] - levels[self._beam_count + self._owner]
        weight = np.exp(emphasis.amplitude * np.clip(below_peak, -7.0, 0.0))
        weight[self._role >= _PEAK] = _PEAK_STIFFNESS
        # A multiplier is a shift times its weight, and is in proportion to the reward.
        scale = emphasis.reward / self._emphasis.reward if self._emphasis.reward else 0.0
        self._shift *= scale * self._weight / weight
        if not emphasis.exact:
            self._shift[self._role == _STATED] = 0.0
        self._weight, self._emphasis = weight, emphasis

    def learn(self, field: Complexes, levels: Floats, spread: Floats | None = None) -> None:
        """Update the multipliers from the field that a round ended with."""
        self._shift = np.maximum(self._residuals(np.abs(field) + _TINY, levels, spread)[0], 0.0)

    def shortfall(self, field: Complexes, spread: Floats | None = None) -> float:
        """Rank a field as `mask.shortfall` does, over all the patterns and by their true peaks."""
        amplitude = np.abs(field) + _TINY
        levels = np.zeros(self.level_count)
        for index, pattern in enumerate(self._patterns):
            levels[self._beam_count + index] = np.log(amplitude[self._offsets[index] :][: len(pattern.mask)].max())
        excess_db = self._excess(amplitude, levels, spread) / NEPERS_PER_DB
        violation_db = np.maximum((self._sign * excess_db)[self._role == _STATED] - _RESERVE_DB, 0.0)
        floors = self._role == _FLOOR
        lowest_dbi = [excess_db[floors & (self._level == beam)].min() for beam in range(self._beam_count)]
        return shortfall(
            float(violation_db @ violation_db) / len(field), float(np.mean(self._beam_weights * lowest_dbi))
        )

    def _excess(self, amplitude: Floats, levels: Floats, spread: Floats | None) -> Floats:
        """Return how far each bound's point is above that bound, in nepers."""
        excess = np.log(amplitude)[self._point] - self._bound - np.append(levels, 0.0)[self._level]
        if spread is not None:
            excess += self._spread_sign * np.log1p(spread / amplitude)[self._point]
        return np.asarray(excess)

    def _residuals(self, amplitude: Floats, levels: Floats, spread: Floats | None) -> tuple[Floats, Floats]:
        """Return each bound's residual, positive where it is active, and that residual's slope by log amplitude."""
        excess = self._excess(amplitude, levels, spread)
        slope = self._sign * self._weight
        residual = slope * excess
        if self._emphasis.amplitude:
            ceilings = self._ceilings
            ratio = np.exp(np.minimum(excess[ceilings], 50.0))
            residual[ceilings] = slope[ceilings] * (ratio - 1)
            slope[ceilings] *= ratio
        return residual + self._shift, slope

    def cost(self, field: Complexes, levels: Floats, spread: Floats | None = None) -> Cost:
        """Return the cost and its gradients. Each amplitude must keep its bounds when it is off by its `spread`."""
        amplitude = np.abs(field) + _TINY
        residual, slope = self._residuals(amplitude, levels, spread)
        pressing = np.flatnonzero(residual > 0)
        residual, points = residual[pressing], self._point[pressing]
        force = residual * slope[pressing] / self._beam_point_count
        by_level = np.zeros(self.level_count)
        by_level -= np.bincount(self._level[pressing] + 1, force, self.level_count + 1)[1:]
        by_log_amplitude: Floats = np.asarray(np.bincount(points, force, len(field)), dtype=float)
        by_spread = None
        if spread is not None:
            by_spread = np.bincount(points, force * self._spread_sign[pressing], len(field)) / (amplitude + spread)
            by_log_amplitude = by_log_amplitude - by_spread * spread

        reward = self._emphasis.reward / self._beam_count
        by_level[: self._beam_count] -= reward * self._beam_weights
        penalty = (residual @ residual - self._shift @ self._shift) / (2 * self._beam_point_count)
        value = float(penalty - reward * (self._beam_weights * levels[: self._beam_count]).sum())
        return Cost(value, field.conj() * (by_log_amplitude / amplitude**2), by_level, by_spread)


def _may_peak(mask: Mask) -> Ints:
    """Return the points whose upper bound lets the peak lie there, or comes nearest to it."""
    highest = mask.upper_db.max()
    return np.flatnonzero(mask.upper_db >= (-np.inf if mask.upper_is_gain else min(highest, 0.0)))
