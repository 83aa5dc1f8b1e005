"""The edges of the copper of many cells, as closed polygons. A point is the complex number x + jy, in mm."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from rfa.base.arrays import Bools, Complexes, Floats, Ints
from rfa.elements.shapes import Arc, Circle, Contour, Ellipse, Shape, corners_mm
from rfa.layout.arcs import Paths, as_points

# A prime count of chords to a circle, so that they fall at every place along those of a drawing's circle.
_CHORD_RAD = np.pi / 37
_ELLIPSE_RAD = np.linspace(0, 2 * np.pi, 102)
_ELLIPSE_SWELLING = np.sqrt(_ELLIPSE_RAD[1] / np.sin(_ELLIPSE_RAD[1]))


@dataclass(frozen=True)
class Rings:
    """r rings, in the order of their owners. Each repeats its first point, and may run either way round."""

    points: Complexes  # (m,)
    counts: Ints  # (r,) of points
    owner: Ints  # (r,) a piece of copper or a cell, from 0
    level: Ints  # (r,)
    is_hole: Bools  # (r,)
    owner_count: int

    @cached_property
    def first(self) -> Ints:
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def _first_of_owner(self) -> Ints:
        return np.searchsorted(self.owner, np.arange(self.owner_count + 1))

    @cached_property
    def is_edge(self) -> Bools:
        """(m,) the points at which an edge starts."""
        is_edge = np.ones(len(self.points), dtype=bool)
        is_edge[self.first + self.counts - 1] = False
        return is_edge

    @property
    def areas_mm2(self) -> Floats:
        """(r,) within each ring."""
        local = self.points - np.repeat(self.points[self.first], self.counts)
        return np.abs(np.add.reduceat((local.conj() * np.roll(local, -1)).imag, self.first)) / 2

    def gathered(self, groups: Sequence[Ints]) -> "Rings":
        """Return the rings of each group of owners as those of one."""
        owners = np.concatenate(groups)
        starts, ends = self._first_of_owner[owners], self._first_of_owner[owners + 1]
        rings = _runs(starts, ends - starts)
        owner = np.repeat(np.repeat(np.arange(len(groups)), list(map(len, groups))), ends - starts)
        points = self.points[_runs(self.first[rings], self.counts[rings])]
        return Rings(points, self.counts[rings], owner, self.level[rings], self.is_hole[rings], len(groups))


def polygon_rings(polygons: NDArray[Any], level: Ints) -> Rings:
    """Each of shapely's polygons is an owner."""
    rings, owner = shapely.get_rings(polygons, return_index=True)
    counts = shapely.get_num_coordinates(rings).astype(np.int64)
    is_hole = np.diff(owner, prepend=-1) == 0
    return Rings(as_points(shapely.get_coordinates(rings)), counts, owner, level[owner], is_hole, len(polygons))


def shape_rings(shapes: Sequence[Shape]) -> Rings:
    """Each shape is an owner."""
    paths, labels = Paths(), []
    for owner, shape in enumerate(shapes):
        for trace in shape:
            for index, contour in enumerate((trace.outer, *trace.holes)):
                _add(paths, contour)
                labels.append((owner, trace.level, index > 0))
    points, ring = paths.flattened(_CHORD_RAD)
    owners, level, is_hole = np.array(labels, dtype=np.int64).reshape(-1, 3).T
    return Rings(points, np.bincount(ring.astype(np.int64)), owners, level, is_hole.astype(bool), len(shapes))


def _add(paths: Paths, contour: Contour) -> None:
    if isinstance(contour, Circle):
        paths.add_circle(0j, contour.diameter_mm / 2)
    elif isinstance(contour, Arc):
        half_rad = contour.span_rad / 2
        along = [cmath.rect(0.5, contour.middle_rad + side * half_rad) for side in (-1, 0, 1)]
        outer = [contour.outer_diameter_mm * point for point in along]
        inner = [contour.inner_diameter_mm * point for point in along[::-1]]
        paths.add([*outer, *inner, outer[0]], [half_rad, half_rad, 0.0, -half_rad, -half_rad])
    elif isinstance(contour, Ellipse):
        upright = contour.x_mm * np.cos(_ELLIPSE_RAD[:-1]) + 1j * contour.y_mm * np.sin(_ELLIPSE_RAD[:-1])
        points = (upright * cmath.rect(_ELLIPSE_SWELLING / 2, contour.rotation_rad)).tolist()
        paths.add([*points, points[0]])
    else:
        corners = [complex(x, y) for x, y in corners_mm(contour)]
        paths.add([*corners, corners[0]])


def _runs(starts: Ints, counts: Ints) -> Ints:
    """Return so many numbers in a row from each start."""
    return np.asarray(np.arange(counts.sum()) + np.repeat(starts - (np.cumsum(counts) - counts), counts))
