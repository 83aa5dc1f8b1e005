"""Directions as unit vectors (..., 3), and as their first two components (u, v)."""

import numpy as np

from rfa.base.arrays import Floats

_CONE_CORNERS = 96


def direction_uv(theta_rad: float, phi_rad: float) -> Floats:
    return np.asarray(np.sin(theta_rad) * np.array([np.cos(phi_rad), np.sin(phi_rad)]))


def lifted(uv: Floats) -> Floats:
    """Return the directions in front of the board that have these (..., 2) components."""
    w = np.sqrt(np.maximum(1 - (uv**2).sum(axis=-1, keepdims=True), 0.0))
    return np.concatenate([uv, w], axis=-1)


def flattened(directions: Floats) -> Floats:
    """Return (..., 2) components. A direction behind the board is moved to the horizon."""
    uv = directions[..., :2]
    radius = np.maximum(np.linalg.norm(uv, axis=-1, keepdims=True), 1e-12)
    return np.where(directions[..., 2:] < 0, uv / radius, uv)


def tilt(uv: Floats) -> Floats:
    """Return the (3, 3) rotation that takes the normal to the direction (u, v) by the shortest way."""
    u, v, w = lifted(uv)
    lean = 1 / (1 + w)
    return np.array([[1 - lean * u * u, -lean * u * v, u], [-lean * u * v, 1 - lean * v * v, v], [-u, -v, w]])


def roll(angle_rad: float) -> Floats:
    """Return the (3, 3) rotation about the normal, from +x towards +y."""
    cosine, sine = np.cos(angle_rad), np.sin(angle_rad)
    return np.array([[cosine, -sine, 0.0], [sine, cosine, 0.0], [0.0, 0.0, 1.0]])


def cone_uv(axis_uv: Floats, radius_rad: float) -> Floats:
    """Return (m, 2): the rim of the cone round a direction."""
    turn = np.linspace(0, 2 * np.pi, _CONE_CORNERS + 1)
    rim = lifted(np.sin(radius_rad) * np.stack([np.cos(turn), np.sin(turn)], axis=-1))
    return flattened(rim @ tilt(axis_uv).T)
