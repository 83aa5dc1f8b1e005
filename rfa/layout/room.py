"""The free space of a tile, handed out a box at a time."""

from collections.abc import Iterable

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from rfa.layout.paths import NM_PER_MM, Path, flattened

_GRID_MM = 0.01  # places are rounded to this
_ARC_ERROR_NM = 5000


class Room:
    """A convex area less convex obstacles. A box keeps `gap_mm` from each obstacle, and then becomes one."""

    def __init__(self, edge: Path, edge_gap_mm: float, obstacles: Iterable[BaseGeometry], gap_mm: float) -> None:
        self._area = shapely.Polygon(np.array(flattened(edge, _ARC_ERROR_NM)) / NM_PER_MM).buffer(-edge_gap_mm)
        self._obstacles = list(obstacles)
        self._gap_mm = gap_mm

    def take(self, width_mm: float, height_mm: float, near_mm: tuple[float, float]) -> tuple[float, float] | None:
        """Return the free centre for a box that is nearest to `near_mm`, or None if it fits nowhere."""
        centres = self._free_centres(width_mm / 2 + _GRID_MM, height_mm / 2 + _GRID_MM)
        if centres.is_empty:
            return None
        nearest, _ = nearest_points(centres, shapely.Point(near_mm))
        x, y = (round(value / _GRID_MM) * _GRID_MM for value in (nearest.x, nearest.y))
        self._obstacles.append(shapely.box(x - width_mm / 2, y - height_mm / 2, x + width_mm / 2, y + height_mm / 2))
        return x, y

    def _free_centres(self, half_x_mm: float, half_y_mm: float) -> BaseGeometry:
        signs = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        corners_mm = signs * (half_x_mm, half_y_mm)
        inside = shapely.intersection_all([affinity.translate(self._area, x, y) for x, y in corners_mm])
        swept = [
            (shapely.get_coordinates(obstacle)[:, None] + corners_mm + signs * self._gap_mm).reshape(-1, 2)
            for obstacle in self._obstacles
        ]
        blocked = shapely.union_all([shapely.LineString(points).convex_hull for points in swept])
        return inside.difference(blocked)
