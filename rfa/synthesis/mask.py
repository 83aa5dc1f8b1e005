"""Bounds on the co-polar pattern, and how well a pattern keeps to them."""

from dataclasses import dataclass, replace

import numpy as np

from rfa.base.arrays import Bools, Floats, Ints, power_db


@dataclass(frozen=True)
class Mask:
    """Bounds at P directions. They are dB below the highest co-polar value among those points, or gains in dBi."""

    u: Floats  # (P,) sin(theta) cos(phi)
    v: Floats  # (P,) sin(theta) sin(phi)
    lower_db: Floats  # (P,) -inf is no bound
    upper_db: Floats  # (P,) +inf is no bound
    lower_is_gain: bool = False
    upper_is_gain: bool = False

    def __len__(self) -> int:
        return len(self.u)

    def take(self, index: Ints | Bools) -> "Mask":
        return replace(
            self, u=self.u[index], v=self.v[index], lower_db=self.lower_db[index], upper_db=self.upper_db[index]
        )

    def tightened(self, margin_db: float | Floats) -> "Mask":
        """Return the bounds moved inward by the margin, or by a quarter of the room where there is little."""
        room_db = np.full(len(self), np.inf)
        if self.lower_is_gain == self.upper_is_gain:
            room_db = self.upper_db - self.lower_db
        if not self.lower_is_gain:
            room_db = np.minimum(room_db, -self.lower_db)
        inward_db = np.clip(room_db / 4, 0.0, margin_db)
        at_peak = (self.upper_db >= 0) & (not self.upper_is_gain)  # no pattern can break such a bound
        upper_db = np.where(at_peak, self.upper_db, self.upper_db - inward_db)
        return replace(self, lower_db=self.lower_db + inward_db, upper_db=upper_db)

    @property
    def covered(self) -> Bools:
        """(P,) the coverage: the points with a lower bound, or else those with the highest upper bound."""
        bounded = np.isfinite(self.lower_db)
        return bounded if bounded.any() else np.asarray(self.upper_db == self.upper_db.max())

    @property
    def beam_points(self) -> Ints:
        """The points whose lowest gain is to be raised: the coverage, or only its middle if nothing bounds it below."""
        covered = np.flatnonzero(self.covered)
        if np.isfinite(self.lower_db).any():
            return covered
        u, v = self.u[covered], self.v[covered]
        return covered[[np.argmin(np.hypot(u - u.mean(), v - v.mean()))]]

    lit = beam_points


@dataclass(frozen=True)
class MaskFigures:
    """Each has the shape of the batch of patterns judged: () for one."""

    error_db2: Floats  # the mean over the points of the squared violation
    worst_db: Floats  # the largest violation; 0 inside the mask
    min_gain_dbi: Floats  # the lowest gain where there is a lower bound; the peak if there is none


def shortfall(error_db2: float, min_gain_dbi: float) -> float:
    """Return one number to rank designs by, lowest first: the mask, then the gain.

    A dB of gain is worth a tenth of the rms violation, so an impossible mask is not approached by wasting power.
    """
    return float(np.log(np.sqrt(error_db2) + 0.05) - 0.1 * min_gain_dbi)


def bounds_dbi(mask: Mask, gain_dbi: Floats) -> tuple[Floats, Floats]:
    """Return the lower and upper bounds as gains, each (..., P), for patterns (..., P) at the mask's points."""
    peak_dbi = gain_dbi.max(axis=-1, keepdims=True)
    unmoved = np.zeros_like(peak_dbi)
    lower_dbi = mask.lower_db + (unmoved if mask.lower_is_gain else peak_dbi)
    upper_dbi = mask.upper_db + (unmoved if mask.upper_is_gain else peak_dbi)
    return lower_dbi, upper_dbi


def violation_db(mask: Mask, gain: Floats) -> Floats:
    """Return (..., P): how far co-polar gains (..., P), as ratios, lie above (+) or below (-) the mask."""
    gain_dbi = power_db(gain, floor_db=-300.0)
    lower_dbi, upper_dbi = bounds_dbi(mask, gain_dbi)
    over, under = np.maximum(gain_dbi - upper_dbi, 0.0), np.maximum(lower_dbi - gain_dbi, 0.0)
    return np.where(over >= under, over, -under)  # a bound in dBi may cross a relative one


def mask_error_db2(mask: Mask, gain: Floats) -> float:
    """Return only the error of `mask_figures`, as the mean over any batch. It is quick enough for every step."""
    gain_dbi = power_db(gain, floor_db=-300.0)
    lower_dbi, upper_dbi = bounds_dbi(mask, gain_dbi)
    violation = np.maximum(np.maximum(gain_dbi - upper_dbi, lower_dbi - gain_dbi), 0.0).ravel()
    return float(violation @ violation) / len(violation)


def mask_figures(mask: Mask, gain: Floats) -> MaskFigures:
    """Judge co-polar gains (..., P), as ratios, at the mask's points."""
    violation = violation_db(mask, gain)
    bounded = np.isfinite(mask.lower_db)
    lowest = gain[..., bounded].min(axis=-1) if bounded.any() else gain.max(axis=-1)
    return MaskFigures(
        error_db2=np.asarray(np.mean(violation**2, axis=-1)),
        worst_db=np.asarray(np.abs(violation).max(axis=-1)),
        min_gain_dbi=power_db(lowest),
    )
