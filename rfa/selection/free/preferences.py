"""What makes one cell better than another of the same phases. Each cost is a share of the cell's field."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

from rfa.base.arrays import Floats, Ints

_USUAL_ETCH = 1 / 400  # of the period: the error assumed for a sensitive cell, whatever the spec's tolerance
_YIELD_DEVIATIONS = 4.0  # of the spec's own error, when the yield is to be optimised
_JUMP_COST = 0.03  # for each neighbour of quite another shape, beside which the periodic model does not hold
_JUMP = 0.15  # of the period: the change of shape that costs half of that
_STRAY_COST = 0.01  # for free dimensions that lie a whole range from their nominal values; it only breaks ties


@dataclass(frozen=True)
class Preferences:
    scale_mm: Floats  # (D,) the change of size that moves the copper as far as a unit of each value does
    period_mm: float
    etch_mm: float  # the error assumed in each dimension, to penalise sensitive cells
    nominal: Floats  # (D,)
    stray_stiffness: Floats  # (D,)
    pairs: tuple[Ints, Ints]  # of neighbours, each pair both ways round

    @classmethod
    def of(
        cls, scale_mm: Floats, period_mm: float, etch_mm: float, free: Floats, bounds: Floats, pairs: tuple[Ints, Ints]
    ) -> "Preferences":
        """`free` are the nominal values of the last dimensions, and `pairs` hold each two neighbours once."""
        size_count = len(scale_mm) - len(free)
        stiffness = _STRAY_COST / np.ptp(bounds, axis=0) ** 2 * (np.arange(len(scale_mm)) >= size_count)
        both_ways = np.concatenate(pairs), np.concatenate(pairs[::-1])
        return cls(scale_mm, period_mm, etch_mm, np.clip(np.pad(free, (size_count, 0)), *bounds), stiffness, both_ways)

    def own_cost(self, values: Floats, phase_slope: Floats, share: Floats) -> Floats:
        """Return (m,): the mean loss to etching, by (m, F, 2, D) slopes, and the cost of straying from nominal."""
        variance = ((phase_slope * self.etch_mm / self.scale_mm) ** 2).sum(axis=-1)
        etched = (share * -np.expm1(-variance / 2)).sum(axis=(1, 2))
        return np.asarray(etched + (values - self.nominal) ** 2 @ self.stray_stiffness)

    def jump_costs(self, one: Floats, other: Floats) -> Floats:
        """Return the cost of every row of `one` beside every row of `other`."""
        return _saturated(cdist(one / self._jump, other / self._jump, "sqeuclidean"))

    def neighbour_cost(self, values: Floats, around: Floats) -> Floats:
        """Return (n,): the cost of giving each cell these values while its neighbours have those of `around`."""
        costs = _saturated(self._squared_steps(values, around))
        return np.asarray(np.bincount(self.pairs[0], costs, len(values)), dtype=float)

    def neighbour_pull(self, values: Floats) -> tuple[Floats, Floats]:
        """Return the (n, D) gradient of `neighbour_cost`, and the (n, D) curvature of a parabola that lies above it."""
        weight = 2 * _JUMP_COST / (1 + self._squared_steps(values, values)) ** 2
        weights = csr_array((weight, self.pairs), shape=(len(values), len(values)))
        total = np.bincount(self.pairs[0], weight, len(values))[:, None]
        return (total * values - weights @ values) / self._jump**2, total / self._jump**2

    @property
    def _jump(self) -> Floats:
        return _JUMP * self.period_mm / self.scale_mm

    def _squared_steps(self, values: Floats, around: Floats) -> Floats:
        cell, neighbour = self.pairs
        return np.asarray((((values[cell] - around[neighbour]) / self._jump) ** 2).sum(axis=1))


def charged_etch_mm(period_mm: float, etch_rms_mm: float) -> float:
    return float(np.hypot(_USUAL_ETCH * period_mm, _YIELD_DEVIATIONS * etch_rms_mm))


def _saturated(squared_step: Floats) -> Floats:
    """A jump where the phase wraps cannot be avoided, so a larger one costs no more."""
    return _JUMP_COST * squared_step / (1 + squared_step)
