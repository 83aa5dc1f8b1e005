"""A feed as a small flat array of Huygens sources, for a time-domain solver that cannot take a pattern.

Each source is a Gaussian ball of electric and magnetic current, so it needs no mesh line of its own and may face any
way. A unit moment radiates the Ludwig-3 field j k (1 + cos theta) / (4 pi), times exp(-(k spread)^2 / 2).
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss

from rfa.antenna.sources.feed import FeedModel
from rfa.antenna.sources.horn import Horn
from rfa.base.arrays import LIGHT_MM_GHZ, Complexes, Floats, wavenumber

_PITCH_WAVELENGTHS = 0.45
_SPREAD_WAVELENGTHS = 1 / 14
_MOST_RINGS = 12  # the array's radius, in pitches
_GOOD_ERROR = 0.02
_DAMPING = 1e-3  # of the largest singular value: smaller ones would be superdirective
_WEAKEST = 3e-3  # of the strongest moment


@dataclass(frozen=True)
class EquivalentArray:
    """S sources in the feed's own axes."""

    points_mm: Floats  # (S, 3)
    moments: Complexes  # (S, 2) along x and y, at the frequency of the fit
    spread_mm: float  # the standard deviation of each ball
    error: float  # the rms difference from the feed's far field, over that field's rms


def equivalent_array(model: FeedModel, ghz: float, drive: Complexes) -> EquivalentArray:
    """Return the smallest array that follows the feed's pattern in front of it. A horn's lies in its mouth."""
    wavelength_mm = LIGHT_MM_GHZ / ghz
    plane_mm = 0.0 if isinstance(model, Horn) else model.phase_centre_mm(ghz)
    theta_rad, phi_rad, solid_angles = _directions(np.pi / 2, 4 * _MOST_RINGS)
    root_weights = np.sqrt(solid_angles)[:, None]
    wanted = root_weights * model.pattern(theta_rad, phi_rad, ghz, drive)
    spread_mm = _SPREAD_WAVELENGTHS * wavelength_mm
    fits: list[EquivalentArray] = []
    for rings in range(1, _MOST_RINGS + 1):
        points_mm = _disc_mm(rings + 0.5, _PITCH_WAVELENGTHS * wavelength_mm, plane_mm)
        patterns = root_weights * _patterns(points_mm, spread_mm, theta_rad, phi_rad, ghz)
        gram = patterns.conj().T @ patterns
        damping = _DAMPING**2 * np.linalg.norm(gram, 1) * np.eye(len(gram))
        moments = np.linalg.solve(gram + damping, patterns.conj().T @ wanted).astype(complex)
        moments[np.abs(moments) < _WEAKEST * np.abs(moments).max()] = 0
        error = float(np.linalg.norm(patterns @ moments - wanted) / np.linalg.norm(wanted))
        fits.append(EquivalentArray(points_mm, moments, spread_mm, error))
        if error < _GOOD_ERROR:
            break
    least = min(fit.error for fit in fits)  # a broad beam is cut off at the horizon, which no small array follows
    return next(fit for fit in fits if fit.error <= least + _GOOD_ERROR)


def radiated_power(array: EquivalentArray, moments: Complexes, ghz: float) -> float:
    """Return the integral of the squared pattern that the array has with these (S, 2) moments."""
    theta_rad, phi_rad, solid_angles = _directions(np.pi, 6 * _MOST_RINGS)
    field = _patterns(array.points_mm, array.spread_mm, theta_rad, phi_rad, ghz) @ moments
    return float(solid_angles @ (np.abs(field) ** 2).sum(axis=1))


def _disc_mm(radius: float, pitch_mm: float, z_mm: float) -> Floats:
    steps = np.arange(-int(radius), int(radius) + 1)
    x, y = (values.ravel() for values in np.meshgrid(steps, steps))
    inside = np.hypot(x, y) <= radius
    return np.column_stack([pitch_mm * x[inside], pitch_mm * y[inside], np.full(inside.sum(), z_mm)])


def _directions(widest_rad: float, count: int) -> tuple[Floats, Floats, Floats]:
    """Return the theta, phi and solid angle of points that integrate over a cap."""
    nodes, weights = leggauss(count)
    theta_rad = (nodes + 1) * widest_rad / 2
    spokes = 8 * _MOST_RINGS
    solid_angles = weights * np.sin(theta_rad) * widest_rad * np.pi / spokes
    phi_rad = 2 * np.pi * np.arange(spokes) / spokes
    return np.repeat(theta_rad, spokes), np.tile(phi_rad, count), np.repeat(solid_angles, spokes)


def _patterns(points_mm: Floats, spread_mm: float, theta_rad: Floats, phi_rad: Floats, ghz: float) -> Complexes:
    """Return (directions, S): the far field of a unit moment at each point."""
    k, sine = wavenumber(ghz), np.sin(theta_rad)
    toward = np.column_stack([sine * np.cos(phi_rad), sine * np.sin(phi_rad), np.cos(theta_rad)])
    element = 1j * k / (4 * np.pi) * (1 + toward[:, 2]) * np.exp(-((k * spread_mm) ** 2) / 2)
    return np.asarray(element[:, None] * np.exp(1j * k * toward @ points_mm.T))
