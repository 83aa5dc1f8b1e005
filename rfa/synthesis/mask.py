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

    @property
    def covered(self) -> Bools:
        """(P,) the coverage: the points with a lower bound, or else those with the highest upper bound."""
        bounded = np.isfinite(self.lower_db)
        return bounded if bounded.any() else np.asarray(self.upper_db == self.upper_db.max())


@dataclass(frozen=True)
class MaskFigures:
    """Each has the shape of the batch of patterns judged: () for one."""

    error_db2: Floats  # the mean over the points of the squared violation
    worst_db: Floats  # the largest violation; 0 inside the mask
    min_gain_dbi: Floats  # the lowest gain where there is a lower bound; the peak if there is none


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
    return np.asarray(np.maximum(gain_dbi - upper_dbi, 0.0) - np.maximum(lower_dbi - gain_dbi, 0.0))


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
