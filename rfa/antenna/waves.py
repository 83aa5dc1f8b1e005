"""Plane waves at the board's face, by their tangential fields."""

import numpy as np

from rfa.base.arrays import Complexes, Floats


def reflect(reflection: Complexes, incident: Complexes) -> Complexes:
    """Return the (..., n, 2) reflected field from (..., n, 2, 2) reflections and (..., n, 2) incident fields."""
    return reflection[..., 0] * incident[..., :1] + reflection[..., 1] * incident[..., 1:]


def admit(field: Complexes, theta_rad: Floats, phi_rad: Floats) -> Complexes:
    """Return (Hy, -Hx), times the impedance of free space, of plane waves that leave with (..., n, 2) (Ex, Ey)."""
    return _scaled(field, np.cos(theta_rad), phi_rad)


def as_wave(field: Complexes, theta_rad: Floats, phi_rad: Floats) -> Complexes:
    """Return the wave along the normal that has the power and polarization of each (..., n, 2) tangential field."""
    return _scaled(field, np.sqrt(np.cos(theta_rad)), phi_rad)


def as_field(wave: Complexes, theta_rad: Floats, phi_rad: Floats) -> Complexes:
    """Invert `as_wave`."""
    return _scaled(wave, 1 / np.sqrt(np.cos(theta_rad)), phi_rad)


def power_density(field: Complexes, theta_rad: Floats, phi_rad: Floats) -> Floats:
    """Return (..., n): the power through a mm^2 of z = 0 from plane waves with (..., n, 2) tangential fields."""
    cos, sin, cos_theta = np.cos(phi_rad), np.sin(phi_rad), np.cos(theta_rad)
    tm = field[..., 0] * cos + field[..., 1] * sin
    te = field[..., 1] * cos - field[..., 0] * sin
    return np.asarray((tm.real**2 + tm.imag**2) / cos_theta + (te.real**2 + te.imag**2) * cos_theta)


def _scaled(field: Complexes, factor: Floats, phi_rad: Floats) -> Complexes:
    """Multiply the TE part of each field by its factor, and divide the TM part by it."""
    along = np.stack([np.cos(phi_rad), np.sin(phi_rad)], axis=-1)
    tm_part = (field * along).sum(axis=-1, keepdims=True) * along
    return np.asarray(tm_part / factor[:, None] + (field - tm_part) * factor[:, None])
