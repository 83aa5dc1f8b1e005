"""Which combinations of a family's sizes and free dimensions may be drawn. A cell's D values are a row."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfa.base.arrays import Bools, Floats
from rfa.elements.family import Family
from rfa.elements.free import free_dimensions, plain_family
from rfa.elements.lattice import Lattice
from rfa.elements.measures import has_overlap, neighbour_gap_mm, smallest_gap_mm, smallest_track_mm
from rfa.elements.shapes import Shape
from rfa.elements.sizes import Range

_DIGITS = 4  # of a value that is drawn
_DRAWN = 1e-6  # by which a table of cells may round one
_SLACK_MM = 1e-9  # rounding in a subtraction must not fail a feature that equals the rule
_SOLVABLE_MM = 1e-3
_MOST_TRIES = 30  # for each sample wanted
_BISECTIONS = 4
_NUDGE = 1e-3  # of a value's range


@dataclass(frozen=True)
class Limits:
    sizes_mm: Range
    least_feature_mm: float  # of any track or gap inside a cell
    least_neighbour_gap_mm: float
    lattice: Lattice  # in which that gap is measured

    @classmethod
    def loosest(cls, lattice: Lattice) -> "Limits":
        """Return those of whatever can be solved."""
        return cls((_SOLVABLE_MM, max(lattice.period_mm)), _SOLVABLE_MM, _SOLVABLE_MM, lattice)


@dataclass(frozen=True)
class AllowedCells:
    family: Family
    limits: Limits

    @cached_property
    def bounds(self) -> Floats:
        """(2, D) the lowest values and the highest."""
        free = [dimension.bounds for dimension in free_dimensions(self.family)]
        return np.array([*[self.limits.sizes_mm] * self.family.size_count, *free]).T

    def shape(self, values: tuple[float, ...]) -> Shape:
        """Return the copper, or none where the family has no such cell."""
        try:
            family, sizes_mm = plain_family(self.family, values)
            return family.shape(sizes_mm) if all(map(family.sweeps_through, sizes_mm)) else ()
        except (ValueError, ArithmeticError):
            return ()

    def bound(self, values: Floats) -> Bools:
        """Return which rows lie within the bounds."""
        return np.asarray(((values > self.bounds[0] - _DRAWN) & (values < self.bounds[1] + _DRAWN)).all(axis=1))

    def hold(self, values: Floats) -> Bools:
        """Return which rows are cells that fit the lattice and can be etched, whether or not within the bounds."""
        distinct, source = np.unique(values, axis=0, return_inverse=True)
        verdicts = [self._keeps_limits(self.shape(tuple(row))) for row in distinct.tolist()]
        return np.array(verdicts, dtype=bool)[source.ravel()]

    def drawable(self, values: Floats) -> Floats:
        """Return the nearest rows that lie within the bounds, and that a table of cells holds exactly."""
        return np.asarray(np.clip(values.round(_DIGITS), *self.bounds).round(_DIGITS + 2))

    def toward(self, start: Floats, end: Floats) -> Floats:
        """Return the rows of `end`; for one that breaks a limit, an allowed row on the way to it from `start`."""
        reached = self.drawable(end)
        stopped = np.flatnonzero(~self.hold(reached))
        good, bad = start[stopped], reached[stopped]
        for _ in range(_BISECTIONS):
            middle = self.drawable((good + bad) / 2)
            holds = self.hold(middle)[:, None]
            good, bad = np.where(holds, middle, good), np.where(holds, bad, middle)
        reached[stopped] = good
        return reached

    def sample(self, count: int) -> Floats:
        """Return up to `count` allowed rows. Any first few of them are spread evenly too."""
        low, high = self.bounds
        found = np.empty((0, len(low)))
        for batch in range(_MOST_TRIES):
            tried = self.drawable(low + (high - low) * even_shares(batch * count, count, len(low)))
            found = np.concatenate([found, tried[self.hold(tried)]])
            if len(found) >= count:
                break
        return found[:count]

    def travel_mm(self, values: Floats) -> Floats:
        """Return (D,): how far a unit of each value moves an edge of the copper, at the mean of these cells."""
        from rfa.elements.travel import edge_travel_mm  # it brings shapely

        steps = _NUDGE * np.ptp(self.bounds, axis=0)
        travels_mm = np.full((len(values), len(steps)), np.nan)
        for index, row in enumerate(values):
            shape = self.shape(tuple(row.tolist()))
            for axis, nudged in enumerate(row + np.diag(np.where(row > self.bounds.mean(axis=0), -steps, steps))):
                travels_mm[index, axis] = edge_travel_mm(shape, self.shape(tuple(nudged.tolist())))
        known = np.isfinite(travels_mm)
        return np.asarray(np.where(known, travels_mm, 0.0).sum(axis=0) / np.maximum(known.sum(axis=0), 1) / steps)

    def _keeps_limits(self, shape: Shape) -> bool:
        least_mm = self.limits.least_feature_mm - _SLACK_MM
        return (
            bool(shape)
            and neighbour_gap_mm(shape, self.limits.lattice) >= self.limits.least_neighbour_gap_mm - _SLACK_MM
            and smallest_track_mm(shape) >= least_mm
            and smallest_gap_mm(shape) >= least_mm
            and not has_overlap(shape)
        )


def even_shares(first: int, count: int, axes: int) -> Floats:
    """Return (count, axes) points of the unit cube: multiples of the powers of a generalised golden ratio, modulo 1."""
    ratio = 2.0
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / (axes + 1))
    return np.asarray((0.5 + np.arange(first, first + count)[:, None] * ratio ** -np.arange(1.0, axes + 1)) % 1)
