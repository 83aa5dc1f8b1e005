"""What a file or a block paints, in order. The geometries of each kind are made together, which is far quicker."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from rfa.base.arrays import Bools, Floats
from rfa.formats.layouts.painting import (
    MOST_POINTS,
    Geometries,
    TooManyPointsError,
    areas_of,
    copies,
    geometries,
    lines_of,
    mapped,
    stroked,
)
from rfa.layout.arcs import Paths, as_xy


@dataclass(frozen=True, eq=False)
class Aperture:
    """Areas in mm about its origin, to be painted in order. Only a block has more than one."""

    areas: Geometries
    is_dark: Bools
    diameter_mm: float | None = None  # of a round pen

    def transformed(self, matrix: Floats) -> "Aperture":
        scale = float(np.sqrt(abs(np.linalg.det(matrix))))
        diameter_mm = None if self.diameter_mm is None else self.diameter_mm * scale
        return Aperture(mapped(self.areas, matrix), self.is_dark, diameter_mm)


@dataclass
class Image:
    """Each thing painted has a number, which is its place in `_is_dark`."""

    outlines: Paths = field(default_factory=Paths)  # drawn with a pen of no width
    _is_dark: list[bool] = field(default_factory=list)
    _regions: Paths = field(default_factory=Paths)
    _region_numbers: list[int] = field(default_factory=list)
    _strokes: Paths = field(default_factory=Paths)
    _stroke_pens: list[tuple[int, float]] = field(default_factory=list)
    _flashes: dict[Aperture, list[tuple[int, complex]]] = field(default_factory=dict)

    def fill(self, points: Sequence[complex], sweeps_rad: Sequence[float], is_dark: bool) -> None:
        self._regions.add([*points, points[0]] if points[0] != points[-1] else points, sweeps_rad)
        self._region_numbers.append(self._number(is_dark))

    def flash(self, aperture: Aperture, point: complex, is_dark: bool) -> None:
        self._flashes.setdefault(aperture, []).append((self._number(is_dark), point))

    def stroke(self, pen: Aperture, points: Sequence[complex], sweeps_rad: Sequence[float], is_dark: bool) -> None:
        if pen.diameter_mm == 0:
            self.outlines.add(points, sweeps_rad)
        elif pen.diameter_mm is not None:
            self._strokes.add(points, sweeps_rad)
            self._stroke_pens.append((self._number(is_dark), pen.diameter_mm))
        else:
            self.flash(_dragged(pen, points, sweeps_rad), 0j, is_dark)

    def as_aperture(self) -> Aperture:
        """Return all that was painted. Under clear polarity a block's dark and clear change places."""
        is_dark = np.array(self._is_dark, dtype=bool)
        stroke_numbers, widths_mm = np.array(self._stroke_pens).reshape(-1, 2).T
        areas = [areas_of(lines_of(self._regions)), stroked(lines_of(self._strokes), widths_mm)]
        numbers = [np.array(self._region_numbers, dtype=np.int64), stroke_numbers.astype(np.int64)]
        polarities = [is_dark[each] for each in numbers]
        if (
            sum(len(at) * shapely.get_num_coordinates(each.areas).sum() for each, at in self._flashes.items())
            > MOST_POINTS
        ):
            raise TooManyPointsError
        for aperture, flashes in self._flashes.items():
            own_numbers, points = (np.array(column) for column in zip(*flashes, strict=True))
            areas.append(copies(aperture.areas, as_xy(points)))
            numbers.append(np.repeat(own_numbers, len(aperture.areas)))
            polarities.append((is_dark[own_numbers, None] == aperture.is_dark).ravel())
        order = np.argsort(np.concatenate(numbers), kind="stable")
        return Aperture(np.concatenate(areas)[order], np.concatenate(polarities)[order])

    def _number(self, is_dark: bool) -> int:
        self._is_dark.append(is_dark)
        return len(self._is_dark) - 1


def _dragged(pen: Aperture, points: Sequence[complex], sweeps_rad: Sequence[float]) -> Aperture:
    """Return what a convex pen that is not round covers."""
    path, corners = Paths(), shapely.get_coordinates(pen.areas)
    if not len(corners):
        return Aperture(geometries(), np.ones(0, dtype=bool))
    path.add(points, sweeps_rad)
    at_points = as_xy(path.flattened()[0])[:, None] + corners
    hulls = shapely.convex_hull(shapely.linestrings(np.concatenate([at_points[:-1], at_points[1:]], axis=1)))
    return Aperture(np.asarray(hulls), np.ones(len(at_points) - 1, dtype=bool))
