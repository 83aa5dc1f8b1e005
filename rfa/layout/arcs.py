"""Many paths of lines and arcs as polygons, all at once. A point is the complex number x + jy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rfa.base.arrays import Complexes, Floats, Ints

_CHORD_RAD = math.radians(5)
_STRAIGHT_RAD = 1e-7


@dataclass
class Paths:
    """Paths that are collected one by one. A closed one repeats its first point."""

    points: list[complex] = field(default_factory=list)
    sweeps_rad: list[float] = field(default_factory=list)  # of the edge that starts at each point, anticlockwise
    counts: list[int] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.counts)

    def add(self, points: Sequence[complex], sweeps_rad: Sequence[float] = ()) -> None:
        """Edges that have no sweep are straight. An arc is under a whole turn."""
        self.points += points
        self.sweeps_rad += [*sweeps_rad, *[0.0] * (len(points) - len(sweeps_rad))]
        self.counts.append(len(points))

    def add_circle(self, centre: complex, radius: float) -> None:
        self.add([centre + radius, centre - radius, centre + radius], [math.pi, math.pi])

    def flattened(self, chord_rad: float = _CHORD_RAD) -> tuple[Complexes, Ints]:
        """Return the points, and the path of each. An arc keeps its ends and the area that it bounds."""
        start, sweep_rad = np.array(self.points, dtype=complex), np.array(self.sweeps_rad, dtype=float)
        path = np.repeat(np.arange(len(self)), self.counts)
        is_arc = np.abs(sweep_rad) > _STRAIGHT_RAD
        if not is_arc.any():
            return start, path
        sweep_rad = np.where(is_arc, sweep_rad, 1.0)
        steps = np.where(is_arc, np.maximum(np.ceil(np.abs(sweep_rad) / chord_rad - 1e-3), 2), 1).astype(np.int64)
        chord = np.roll(start, -1) - start
        centre = start + chord / 2 * (1 + 1j / np.tan(sweep_rad / 2))
        radial = (start - centre) * _swelling(sweep_rad, np.maximum(steps, 2))

        edge = np.repeat(np.arange(len(start)), steps)
        step = np.arange(len(edge)) - (np.cumsum(steps) - steps)[edge]
        on_arc = centre[edge] + radial[edge] * np.exp(1j * (sweep_rad / steps)[edge] * step)
        return np.where(step == 0, start[edge], on_arc), path[edge]


def _swelling(sweep_rad: Floats, steps: Ints) -> Floats:
    """Return s, the inner points' radius over the arc's: the chords' fan has the area sin(step) (2 s + (n - 2) s^2)."""
    wanted = sweep_rad / np.sin(sweep_rad / steps)
    return np.asarray(wanted / (1 + np.sqrt(1 + (steps - 2) * wanted)))


def as_xy(points: Complexes) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def as_points(xy: Floats) -> Complexes:
    return np.asarray(xy[..., 0] + 1j * xy[..., 1])
