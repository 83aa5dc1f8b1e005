"""Smooth approximations of the cells' reflection, fast enough for an optimiser. F frequencies, n cells, D numbers.

`Curves` holds over a family's whole range, roughly. `Tangents` is exact where it was solved, and holds nearby.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from rfa.base.arrays import Bools, Complexes, Floats, Ints

# From sizes (m, D) and the (m, 2) direction cosines of their rays to the (F, m, 2, 2) reflections.
Solver = Callable[[Floats, Floats], Complexes]

_KNOT_RAD = np.radians(25)  # of phase between two samples of a curve
_FLAT_RANGE_RAD = 0.5  # added over the whole range of sizes, so that a flat stretch still gets samples
_MOST_KNOTS = 96
_MOST_CURVES = 250  # cells of nearly one incidence share a curve
_NUDGE_MM = 0.001


@dataclass(frozen=True)
class CellState:
    """The cells at some positions, with the slopes by those positions."""

    reflection: Complexes  # (F, n, 2, 2)
    slope: Complexes  # (D, F, n, 2, 2)
    sensitivity: Floats  # (F, n, 2) for x and for y incident: |d reflection / d size|^2, in 1/mm^2
    sensitivity_slope: Floats | None  # (D, F, n, 2)


class Cells(Protocol):
    """A position is a scaled size: a unit of it changes the phase by about a radian."""

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """The (n, D) lowest and highest positions."""
        ...

    def at(self, position: Floats) -> CellState: ...


class Curves:
    """Cubic curves of each cell's reflection against its one size, through samples evenly spaced in phase."""

    def __init__(self, solve: Solver, incidence_uv: Floats, size_mm: Floats, normal: Complexes) -> None:
        """`normal` is the (F, S, 2, 2) reflection at normal incidence, at S rising sizes that resolve its phase."""
        steps = np.abs(np.diff(normal, axis=1)).max(axis=(2, 3)).mean(axis=0)
        arc_rad = np.append(0.0, np.cumsum(steps + _FLAT_RANGE_RAD * np.diff(size_mm) / np.ptp(size_mm)))
        count = int(np.clip(arc_rad[-1] / _KNOT_RAD + 2, 4, _MOST_KNOTS))
        self._step = arc_rad[-1] / (count - 1)
        self._knots_mm = np.interp(np.linspace(0, arc_rad[-1], count), arc_rad, size_mm)

        shared_uv, self._curve = _shared_incidence(incidence_uv)
        solved = solve(np.tile(self._knots_mm, len(shared_uv))[:, None], np.repeat(shared_uv, count, axis=0))
        self._samples = np.moveaxis(solved.reshape(-1, len(shared_uv), count, 2, 2), 0, 2)  # (G, S, F, 2, 2)
        by_size = np.gradient(self._samples, self._knots_mm, axis=1, edge_order=2)
        self._reflection = _cubics(self._samples)
        self._sensitivity = _cubics((np.abs(by_size) ** 2).sum(axis=-2))
        self._sizes = _cubics(self._knots_mm[None])

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        lowest = np.zeros((len(self._curve), 1))
        return lowest, lowest + self._step * (len(self._knots_mm) - 1)

    def position(self, size_mm: Floats) -> Floats:
        return np.asarray(np.interp(size_mm, self._knots_mm, self._step * np.arange(len(self._knots_mm))))

    def size_mm(self, position: Floats) -> Floats:
        return np.asarray(self._evaluate(self._sizes, np.zeros_like(self._curve), position)[0][:, None])

    def at(self, position: Floats) -> CellState:
        reflection, slope = self._evaluate(self._reflection, self._curve, position)
        sensitivity, its_slope = self._evaluate(self._sensitivity, self._curve, position)
        return CellState(
            reflection.swapaxes(0, 1),
            slope.swapaxes(0, 1)[None],
            sensitivity.swapaxes(0, 1),
            its_slope.swapaxes(0, 1)[None],
        )

    def other_branch(self, position: Floats, cells: Ints) -> tuple[Floats, Floats]:
        """Return, for these cells, the position at least half a turn away that reflects most alike, and how unlike."""
        now = self._evaluate(self._reflection, self._curve[cells], position[cells])[0]
        knots = self._step * np.arange(len(self._knots_mm))
        unlike = np.empty((len(cells), len(knots)))
        for knot in range(len(knots)):
            difference = self._samples[self._curve[cells], knot] - now
            unlike[:, knot] = (np.abs(difference) ** 2).sum(axis=(2, 3)).mean(axis=1)
        unlike[np.abs(knots - position[cells]) < np.pi] = np.inf
        return knots[unlike.argmin(axis=-1)], np.sqrt(unlike.min(axis=-1) / 2)

    def _evaluate(self, cubics: np.ndarray, curve: Ints, position: Floats) -> tuple[np.ndarray, np.ndarray]:
        """Return the values (m, ...) and their slopes."""
        knot = np.clip((position[:, 0] / self._step).astype(int), 0, cubics.shape[1] - 1)
        t = position[:, 0] / self._step - knot
        ones = np.ones_like(t)
        powers = np.array([[ones, t, t**2, t**3], np.array([0 * t, ones, 2 * t, 3 * t**2]) / self._step])
        coefficients = cubics[curve, knot]
        flat = coefficients.reshape(len(t), 4, -1).view(float)
        both = (powers.transpose(2, 0, 1) @ flat).view(cubics.dtype).reshape(len(t), 2, *coefficients.shape[2:])
        return both[:, 0], both[:, 1]


def _cubics(samples: np.ndarray) -> np.ndarray:
    """Return (G, S - 1, 4, ...) coefficients from (G, S, ...). They are local, so a stray resonance spoils little."""
    slopes = np.gradient(samples, axis=1, edge_order=2)
    rise, first, second = np.diff(samples, axis=1), slopes[:, :-1], slopes[:, 1:]
    terms = [samples[:, :-1], first, 3 * rise - 2 * first - second, first + second - 2 * rise]
    return np.ascontiguousarray(np.stack(terms, axis=2))


def _shared_incidence(incidence_uv: Floats) -> tuple[Floats, Ints]:
    """Round the incidences ever more coarsely until few are left. Return those, and each cell's index among them."""
    step = 0.01
    while True:
        nodes, index = np.unique(np.round(incidence_uv / step), axis=0, return_inverse=True)
        if len(nodes) <= _MOST_CURVES:
            return nodes * step, index.ravel()
        step *= 1.2


@dataclass(frozen=True)
class Solved:
    """Cells solved at their own sizes and incidences."""

    size_mm: Floats  # (n, D)
    reflection: Complexes  # (F, n, 2, 2)
    by_size: Complexes  # (D, F, n, 2, 2) in 1/mm

    @classmethod
    def at(cls, solve: Solver, incidence_uv: Floats, size_mm: Floats, ends_mm: tuple[Floats, Floats]) -> "Solved":
        """The slopes are taken inward from `ends_mm`, the (n, D) sizes between which each cell may be solved."""
        reflection = solve(size_mm, incidence_uv)
        nudges_mm = np.where(ends_mm[1] - size_mm >= size_mm - ends_mm[0], _NUDGE_MM, -_NUDGE_MM)
        slopes = []
        for axis in np.eye(size_mm.shape[1]):
            nudged = solve(size_mm + nudges_mm * axis, incidence_uv)
            slopes.append((nudged - reflection) / (nudges_mm @ axis)[:, None, None])
        return cls(size_mm, reflection, np.array(slopes))

    @property
    def steepness(self) -> Floats:
        """(n, D) in 1/mm: the fastest change of any entry at any frequency."""
        return np.asarray(np.abs(self.by_size).max(axis=(1, 3, 4)).T)

    def replaced(self, cells: Ints, other: "Solved", chosen: Bools) -> "Solved":
        """Return these cells, with those of `cells` that are `chosen` as `other` has them."""
        size_mm, reflection, by_size = self.size_mm.copy(), self.reflection.copy(), self.by_size.copy()
        size_mm[cells[chosen]] = other.size_mm[chosen]
        reflection[:, cells[chosen]] = other.reflection[:, chosen]
        by_size[:, :, cells[chosen]] = other.by_size[:, :, chosen]
        return Solved(size_mm, reflection, by_size)


class Tangents:
    """Extrapolates the phase of solved cells linearly in their sizes. Position 0 is the solved size."""

    def __init__(
        self,
        solved: Solved,
        ends_mm: tuple[Floats, Floats],
        reach_rad: float,
        longest_unit_mm: float,
        etched: slice = slice(None),
    ) -> None:
        """No cell passes its `ends_mm`, nor moves by over `reach_rad`, each radian being at most `longest_unit_mm`.

        An error of etching changes the `etched` numbers of a cell alike.
        """
        self._solved = solved
        self.unit_mm = 1 / np.maximum(solved.steepness, 1 / longest_unit_mm)
        lowest, highest = ((end_mm - solved.size_mm) / self.unit_mm for end_mm in ends_mm)
        self.bounds = np.clip(lowest, -reach_rad, 0.0), np.clip(highest, 0.0, reach_rad)
        self._sensitivity = (np.abs(solved.by_size[etched].sum(axis=0)) ** 2).sum(axis=-2)

        # The slope of each column is a rate of phase, fitted by least squares, and a remainder that is added linearly.
        power = np.maximum((np.abs(solved.reflection) ** 2).sum(axis=-2, keepdims=True), 1e-9)
        self._phase_rate = (solved.by_size * solved.reflection.conj()).imag.sum(axis=-2, keepdims=True) / power
        self._remainder = solved.by_size - 1j * self._phase_rate * solved.reflection

    def size_mm(self, position: Floats) -> Floats:
        return self._solved.size_mm + position * self.unit_mm

    def at(self, position: Floats) -> CellState:
        moved_mm = (position * self.unit_mm).T[:, None, :, None, None]
        turned = np.exp(1j * (self._phase_rate * moved_mm).sum(axis=0))
        reflection = turned * (self._solved.reflection + (self._remainder * moved_mm).sum(axis=0))
        by_size = 1j * self._phase_rate * reflection + turned * self._remainder
        return CellState(reflection, by_size * self.unit_mm.T[:, None, :, None, None], self._sensitivity, None)
