"""The grating lobes of a lattice: the other directions in which cells phased toward one direction also radiate."""

import math
from functools import lru_cache

import numpy as np

from rfa.antenna.sites import Sites, Vector
from rfa.base.arrays import LIGHT_MM_GHZ, Bools, Floats

_COUNTLESS_LOBES = 9.0  # square wavelengths in a cell, from which the sum over its lobes is taken as an integral


def scaled_admittance(u: Floats, v: Floats) -> Floats:
    """Return (2, 2, ...) M: a plane wave's admittance on (Ex, Ey), over that of free space, times cos(theta)."""
    u, v = np.broadcast_arrays(u, v)
    return np.array([[1 - v**2, u * v], [u * v, 1 - u**2]])


def grating_steps_uv(sites: Sites, ghz: float) -> Floats:
    """Return (G, 2): every step of the reciprocal lattice that can lead from one visible direction to another."""
    return _steps_uv(sites.vectors_mm, ghz).copy()


@lru_cache(maxsize=64)  # a search for a peak asks at every step
def _steps_uv(vectors_mm: tuple[Vector, Vector], ghz: float) -> Floats:
    vectors = np.array(vectors_mm) * ghz / LIGHT_MM_GHZ  # in wavelengths
    highest_orders = np.floor(2 * np.linalg.norm(vectors, axis=1)).astype(int)
    orders = np.indices(2 * highest_orders + 1).reshape(2, -1).T - highest_orders
    steps_uv = orders[orders.any(axis=1)] @ np.linalg.inv(vectors).T
    return np.asarray(steps_uv[np.linalg.norm(steps_uv, axis=1) < 2])


def beamwidth_uv(sites: Sites, ghz: float) -> float:
    """Return the wavelength over the side of a square of the board's area."""
    return LIGHT_MM_GHZ / ghz / math.sqrt(len(sites) * sites.cell_area_mm2)


def has_grating_lobe(sites: Sites, ghz: float, uv: Floats, margin_uv: float = 0.0) -> Bools:
    """Return (m,) for (m, 2) directions. A lobe up to `margin_uv` beyond the horizon counts."""
    found = np.zeros(len(uv), dtype=bool)
    for step_uv in grating_steps_uv(sites, ghz):
        found |= np.linalg.norm(uv + step_uv, axis=1) < 1 + margin_uv
        if found.all():
            break
    return found


def grating_admittance(sites: Sites, ghz: float, u: Floats, v: Floats) -> Floats:
    """Return (2, 2, ...): the sum of the admittances of each direction's grating lobes. It is (2, 2) if constant."""
    wavelength_mm = LIGHT_MM_GHZ / ghz
    cell_area = sites.cell_area_mm2 / wavelength_mm**2
    if cell_area > _COUNTLESS_LOBES:
        return np.asarray(cell_area * 4 * np.pi / 3 * np.eye(2))
    width_uv = beamwidth_uv(sites, ghz)
    steps_uv = grating_steps_uv(sites, ghz)
    if not len(steps_uv):
        return np.zeros((2, 2))
    u, v = np.broadcast_arrays(u, v)
    total = np.zeros((2, 2, *u.shape))
    for step_u, step_v in steps_uv:
        lobe_u, lobe_v = u + step_u, v + step_v
        in_sight = lobe_u**2 + lobe_v**2 < 1 + width_uv
        total[:, :, in_sight] += _lobe_admittance(lobe_u[in_sight], lobe_v[in_sight], width_uv)
    return total


def _lobe_admittance(u: Floats, v: Floats, width_uv: float) -> Floats:
    """Return (2, 2, m): cos(theta) for the TE wave, and its inverse for the TM wave.

    The inverse has no bound, but a board cannot tell the last beamwidth from the horizon. A lobe that straddles the
    horizon counts by its share in sight.
    """
    sine_squared = u**2 + v**2
    te = np.sqrt(np.maximum(1 - sine_squared, 0))
    share_in_sight = np.clip((1 + width_uv - sine_squared) / (2 * width_uv), 0, 1)
    tm = share_in_sight / np.sqrt(np.maximum(1 - sine_squared, min(2 * width_uv, 1.0)))
    along_plane = np.array([[u * u, u * v], [u * v, v * v]]) / np.maximum(sine_squared, 1e-12)
    return np.asarray(te * np.eye(2)[..., None] + (tm - te) * along_plane)
