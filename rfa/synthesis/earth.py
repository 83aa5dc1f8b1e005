"""The Earth as an antenna above it sees it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfa.base.arrays import Bools, Floats
from rfa.synthesis.sphere import lifted

Area = tuple[Floats, ...]  # rings (m, 2) of longitude and latitude in degrees: the outer one, then its holes

_EQUATOR_KM = 6378.137  # WGS 84
_POLE_KM = _EQUATOR_KM * (1 - 1 / 298.257223563)
_RADII_KM = np.array([_EQUATOR_KM, _EQUATOR_KM, _POLE_KM])
EQUATOR_OVER_POLE = _EQUATOR_KM / _POLE_KM
_LONGEST_EDGE_DEG = 0.25


def _up(places_deg: Floats) -> Floats:
    """Return (..., 3): the ellipsoid's normals at (..., 2) longitudes and geodetic latitudes."""
    longitude, latitude = np.moveaxis(np.radians(places_deg), -1, 0)
    across = np.cos(latitude)
    return np.stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)], axis=-1)


def _on_unit_sphere(places_deg: Floats) -> Floats:
    """Return places with the ellipsoid scaled to a unit sphere, which keeps lines of sight straight."""
    stretched = _up(places_deg) * _RADII_KM
    return np.asarray(stretched / np.linalg.norm(stretched, axis=-1, keepdims=True))


@dataclass(frozen=True)
class View:
    """Directions are in a right-handed frame with z straight down and y north, so x is west."""

    longitude_deg: float
    latitude_deg: float
    altitude_km: float

    @cached_property
    def _axes(self) -> Floats:
        down = -_up(np.array([self.longitude_deg, self.latitude_deg]))
        north = _up(np.array([self.longitude_deg, self.latitude_deg + 90]))
        return np.array([np.cross(north, down), north, down])

    @cached_property
    def _eye(self) -> Floats:
        """The antenna's position, scaled as the unit sphere is."""
        below = _on_unit_sphere(np.array([self.longitude_deg, self.latitude_deg]))
        return np.asarray(below - self.altitude_km * self._axes[2] / _RADII_KM)

    def sees(self, places_deg: Floats) -> Bools:
        return np.asarray(_on_unit_sphere(places_deg) @ self._eye >= 1)

    def directions(self, places_deg: Floats) -> Floats:
        """Return (m, 3) toward (m, 2) places. One behind the limb is moved onto it."""
        points = _on_unit_sphere(places_deg)
        return self._toward(np.where(self.sees(places_deg)[:, None], points, self._on_limb(points)))

    def limb(self, corners: int = 361) -> Floats:
        """Return (corners, 3): the Earth's rim."""
        turn = np.linspace(0, 2 * np.pi, corners)
        return self._toward(self._on_limb(np.stack([np.cos(turn), np.sin(turn)], axis=-1) @ self._axes[:2]))

    def rays(self, directions: Floats) -> tuple[Floats, Floats]:
        """Return the antenna's position and these (m, 3) directions, in the frame where the Earth is a unit sphere."""
        return self._eye, directions @ self._axes * (_EQUATOR_KM / _RADII_KM)

    def places_deg(self, directions: Floats) -> Floats:
        """Return the (m, 2) places seen in (m, 3) directions. One that passes the Earth gives the limb beside it."""
        eye, rays = self.rays(directions)
        rays /= np.linalg.norm(rays, axis=-1, keepdims=True)
        nearest = -rays @ eye
        half_chord_squared = nearest**2 - eye @ eye + 1
        points = eye + (nearest - np.sqrt(np.maximum(half_chord_squared, 0)))[:, None] * rays
        x, y, z = (np.where(half_chord_squared[:, None] < 0, self._on_limb(points), points) / _RADII_KM).T
        return np.asarray(np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])))

    def _on_limb(self, points: Floats) -> Floats:
        distance = np.linalg.norm(self._eye)
        axis = self._eye / distance
        aside = points - np.outer(points @ axis, axis)
        aside /= np.maximum(np.linalg.norm(aside, axis=-1, keepdims=True), 1e-12)
        return np.asarray(axis / distance + aside * np.sqrt(1 - 1 / distance**2))

    def _toward(self, points: Floats) -> Floats:
        rays = ((points - self._eye) * _RADII_KM) @ self._axes.T
        return np.asarray(rays / np.linalg.norm(rays, axis=-1, keepdims=True))


@dataclass(frozen=True)
class Mount:
    """A board above the Earth."""

    view: View
    to_board: Floats  # (3, 3) from the view's frame to the board's

    def places_deg(self, uv: Floats) -> Floats:
        """Return the (m, 2) longitudes and latitudes toward (m, 2) directions of the board."""
        return self.view.places_deg(lifted(uv) @ self.to_board)


def traced(ring_deg: Floats) -> Floats:
    """Return the ring closed and with short edges, each straight in longitude and latitude.

    An edge goes the short way, over the date line if need be, unless it is a whole turn long.
    """
    closed = np.concatenate([ring_deg, ring_deg[:1]])
    edges = np.diff(closed, axis=0)
    crosses = (np.abs(edges[:, 0]) > 180) & (np.abs(np.abs(edges[:, 0]) - 360) > 1e-6)
    edges[crosses, 0] -= 360 * np.round(edges[crosses, 0] / 360)
    pieces = np.maximum(np.ceil(np.abs(edges).max(axis=-1) / _LONGEST_EDGE_DEG), 1).astype(int)
    steps = np.repeat(edges / pieces[:, None], pieces, axis=0)
    return np.concatenate([closed[:1], closed[0] + np.cumsum(steps, axis=0)])


def place_name(longitude_deg: float | None = None, latitude_deg: float | None = None) -> str:
    """Return a place, a meridian or a parallel as a map would label it, such as `42.1°S 146.6°E`."""
    parts = []
    if latitude_deg is not None:
        parts.append(f"{round(abs(latitude_deg), 1):g}°{'S' if latitude_deg < 0 else 'N'}")
    if longitude_deg is not None:
        east_deg = 180 - (180 - longitude_deg) % 360
        parts.append(f"{round(abs(east_deg), 1):g}°{'W' if east_deg < 0 else 'E'}")
    return " ".join(parts)
