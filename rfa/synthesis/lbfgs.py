"""Limited-memory BFGS in compact form.

A pattern and its gradient cost less than one step of scipy's L-BFGS-B at these sizes. Here a step is three products
of a vector with the stored pairs, and the run ends after an exact number of calls.
"""

from collections.abc import Callable

import numpy as np

from rfa.base.arrays import Floats

Function = Callable[[Floats], tuple[float, Floats]]  # the value and its gradient

_PAIRS = 12
_SUFFICIENT_DECREASE = 1e-4
_FIRST_STEP = 0.05  # the largest change of any variable, before there is a curvature to go by
_PATIENCE = 15  # steps over which progress is judged
_BACKTRACKS = 20


class _Curvature:
    """The inverse Hessian that the latest steps s and changes of gradient y imply (Byrd, Nocedal and Schnabel)."""

    def __init__(self, size: int) -> None:
        self._pairs = np.zeros((2, _PAIRS, size))  # s and y, in a ring of slots
        self._inverse = np.zeros((_PAIRS, _PAIRS))  # of the triangle of s[i] . y[j] with i no newer than j
        self._yy = np.zeros((_PAIRS, _PAIRS))
        self._sy = np.zeros(_PAIRS)
        self._scale = 0.0
        self._count = 0

    def _products(self, vector: Floats) -> Floats:
        return (self._pairs.reshape(2 * _PAIRS, -1) @ vector).reshape(2, _PAIRS)

    def learn(self, step: Floats, change: Floats) -> None:
        slot = self._count % _PAIRS
        self._count += 1
        self._pairs[0, slot], self._pairs[1, slot] = step, change
        sy, yy = self._products(change)
        self._inverse[slot], self._inverse[:, slot] = 0.0, 0.0
        self._inverse[:, slot] = -(self._inverse @ sy) / sy[slot]
        self._inverse[slot, slot] = 1 / sy[slot]
        self._yy[slot], self._yy[:, slot] = yy, yy
        self._sy[slot] = sy[slot]
        self._scale = sy[slot] / yy[slot]

    def direction(self, gradient: Floats) -> Floats:
        if not self._count:
            return np.asarray(-gradient * (_FIRST_STEP / max(np.abs(gradient).max(), 1e-300)))
        sg, yg = self._products(gradient)
        along_y = self._inverse @ sg
        along_s = self._inverse.T @ (self._sy * along_y + self._scale * (self._yy @ along_y - yg))
        amounts = np.concatenate([-along_s, self._scale * along_y])
        return np.asarray(amounts @ self._pairs.reshape(2 * _PAIRS, -1) - self._scale * gradient)


def minimise(function: Function, start: Floats, calls: int, tolerance: float) -> tuple[Floats, float]:
    """Return the best point and value found in at most `calls`, or once several steps gain under `tolerance`."""
    point = start
    value, gradient = function(point)
    calls -= 1
    curvature = _Curvature(len(start))
    values = [value]
    while calls > 0:
        direction = curvature.direction(gradient)
        slope = float(direction @ gradient)
        if not slope < 0:
            break
        length = 1.0
        for _ in range(min(calls, _BACKTRACKS)):
            step = length * direction
            new_value, new_gradient = function(point + step)
            calls -= 1
            if new_value <= value + _SUFFICIENT_DECREASE * length * slope:
                break
            length = _shortened(length, slope, new_value - value)
        else:
            break
        curvature.learn(step, _damped(step, new_gradient - gradient, length * slope))
        point, value, gradient = point + step, new_value, new_gradient
        values.append(value)
        if len(values) > _PATIENCE and values[-1 - _PATIENCE] - value < tolerance:
            break
    return point, value


def _shortened(length: float, slope: float, rise: float) -> float:
    """Return the minimum of the parabola through what the failed step showed, kept within a tenth and a half of it."""
    lowest = -slope * length**2 / (2 * (rise - slope * length))
    return min(lowest, length / 2) if lowest > length / 10 else length / 10


def _damped(step: Floats, change: Floats, fall: float) -> Floats:
    """Replace a negative curvature by a small positive one, so that the next step is longer."""
    lacking = -0.1 * fall - float(step @ change)
    return change + step * (lacking / float(step @ step)) if lacking > 0 else change
