"""Curves as SVG paths that also hold their data.

A point is a whole number of steps from the axis' origin, and a step is a power of ten. So the page reads the values
back from what it draws, and holds no second copy of them.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rfa.base.arrays import Floats
from rfa.report.widgets.scales import Scale

SIDE = 10_000  # of the plot, in SVG units
FURTHEST = 20  # lengths of the axis, either way, at which a value is cut off
_FEWEST_STEPS = 4000  # along an axis
_LOG_EXPONENT = -5
_MOST_POINTS = 2400  # a curve of more keeps the extremes of each stretch
_MARK_CELLS = 125  # along an axis: where marks crowd, one is kept in each


@dataclass(frozen=True)
class Steps:
    """A value is (`origin` + steps) times 10 to the `exponent`. On a log axis that is its logarithm, and -1 is zero."""

    scale: Scale
    exponent: int
    origin: int

    @classmethod
    def along(cls, scale: Scale) -> "Steps":
        exponent = _LOG_EXPONENT if scale.log else math.floor(math.log10((scale.high - scale.low) / _FEWEST_STEPS))
        return cls(scale, exponent, round(scale.low / 10.0**exponent))

    @property
    def count(self) -> float:
        """From one end of the axis to the other."""
        return (self.scale.high - self.scale.low) / 10.0**self.exponent

    @property
    def to_plot(self) -> tuple[float, float]:
        """The factor and the offset from steps to SVG units."""
        factor = SIDE / self.count
        return factor, factor * (self.origin - self.scale.low / 10.0**self.exponent)

    def of(self, values: ArrayLike) -> Floats:
        given = np.asarray(values, dtype=float).ravel()
        places = np.log10(np.where(given <= 0, 1.0, given)) if self.scale.log else given
        steps = np.clip(places / 10.0**self.exponent - self.origin, -FURTHEST * self.count, FURTHEST * self.count)
        return np.rint(np.where(given <= 0, -1, steps) if self.scale.log else steps)


def line_path(points: Floats, width: float) -> str:
    """Join (n, 2) points, in steps, on a plot that is `width` steps across. NaN breaks the line."""
    points = _thinned(points, width)
    repeats = np.flatnonzero((points[1:] == points[:-1]).all(axis=1)) + 1
    points = np.delete(points, repeats, axis=0)
    is_present = ~np.isnan(points.sum(axis=1))
    starts = np.flatnonzero(np.diff(is_present, prepend=False, append=False))
    pieces = (points[start:end].astype(np.int64) for start, end in starts.reshape(-1, 2).tolist())
    return "".join(map(_piece_path, pieces)).replace(" -", "-")


def marks_path(points: Floats) -> str:
    """Return a line of no length at each point: its cap is the mark, and does not stretch with the plot."""
    return ("M%d %dh0" * len(points)) % tuple(points.astype(np.int64).ravel().tolist())


def marked_indices(points: Floats, size: tuple[float, float]) -> list[int]:
    """Return the points that lie on a plot of this size; of very many, one for each crowd."""
    inside = np.flatnonzero(((points >= -1) & (points <= np.add(size, 1))).all(axis=1))
    if len(inside) > _MOST_POINTS:
        cells = points[inside] * _MARK_CELLS // size
        inside = inside[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    return list(inside.tolist())


def in_view(points: Floats, width: float) -> Floats:
    """Drop the start and the end of a curve where they lie beside the plot."""
    inside = np.flatnonzero((points[:, 0] >= 0) & (points[:, 0] <= width))
    return points[max(inside[0] - 1, 0) : inside[-1] + 2] if len(inside) else points


def _piece_path(points: np.ndarray) -> str:
    moves = np.diff(points, axis=0).ravel().tolist()
    start = "M{} {}".format(*points[0].tolist())
    return start + "l" + (" %d" * len(moves) % tuple(moves))[1:] if moves else start


def _thinned(points: Floats, width: float) -> Floats:
    """Keep a long curve's shape with fewer points: its peaks and nulls stay."""
    if len(points) <= _MOST_POINTS or not np.all(np.diff(points[:, 0]) >= 0) or np.isnan(points).any():
        return points
    column = (points[:, 0] * (_MOST_POINTS / 2 / width)).astype(int)
    by_height = np.lexsort((points[:, 1], column))
    starts = np.flatnonzero(np.diff(column, prepend=column[0] - 1))
    ends = np.append(starts[1:], len(points)) - 1
    kept = np.unique(np.concatenate([by_height[starts], by_height[ends], [0, len(points) - 1]]))
    return np.asarray(points[kept])
