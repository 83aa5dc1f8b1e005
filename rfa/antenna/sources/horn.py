"""Horns, by the aperture method: the guide's mode with a quadratic phase, radiated as both equivalent currents.

The power through the mouth is 1, as in the textbook gain formulas.

The far field of a pyramidal or conical horn then holds about 0.98 of that at 20 dBi, 0.96 at 15 dBi and 0.9 at 12 dBi,
and the rest counts as spillover. A cell's incidence is that of the ray from the phase centre at the design frequency.

A horn made for a gain has a mouth whose square is 3 wavelengths times the distance from the apex; 2 in a pyramidal
horn's E plane, and 3.9 for a corrugated horn.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.optimize import brentq
from scipy.special import j0, jv

from rfa.antenna.sources.feed import FeedModel
from rfa.antenna.sources.waveguides import TE11_ROOT
from rfa.base.arrays import LIGHT_MM_GHZ, Complexes, Floats, wavenumber

HornKind = Literal["pyramidal", "conical", "corrugated"]

_HE11_ROOT = 2.4048255577  # the first zero of J0
_CHUNK_PAIRS = 1 << 12  # small enough that the temporaries stay in the processor's cache

# The horn with most gain for its length has mouth^2 = this x wavelength x apex distance, in the H and E planes.
_BEST_FLARE = {"pyramidal": (3.0, 2.0), "conical": (3.0, 3.0), "corrugated": (3.9, 3.9)}


@dataclass(frozen=True)
class Horn(FeedModel):
    """Sides are in the H plane and then the E plane; a round horn has its diameter twice.

    A pyramidal horn is turned to suit each linear part of the drive.
    """

    kind: HornKind
    mouth_mm: tuple[float, float]
    throat_mm: tuple[float, float]
    length_mm: float

    def field(self, points_mm: Floats, ghz: float, drive: Complexes) -> Complexes:
        sources_mm, moments = self._sources(ghz, drive)
        step = max(1, _CHUNK_PAIRS // len(sources_mm))
        parts = (points_mm[start : start + step] for start in range(0, len(points_mm), step))
        return np.concatenate([_huygens_field(part, sources_mm, moments, wavenumber(ghz)) for part in parts])

    def pattern(self, theta_rad: Floats, phi_rad: Floats, ghz: float, drive: Complexes) -> Complexes:
        sources_mm, moments = self._sources(ghz, drive)
        k = wavenumber(ghz)
        uv = np.sin(theta_rad)[:, None] * np.stack([np.cos(phi_rad), np.sin(phi_rad)], axis=-1)
        obliquity = 1j * k / (4 * np.pi) * (1 + np.cos(theta_rad))
        return np.asarray(obliquity[:, None] * (np.exp(1j * k * uv @ sources_mm.T) @ moments))

    def phase_centre_mm(self, ghz: float) -> float:
        """Return the far field's centre of curvature on boresight, averaged over the two planes."""
        sources_mm, moments = self._sources_along_x(ghz)
        mean_square_mm2 = (sources_mm**2).sum(axis=-1) @ moments[:, 0] / moments[:, 0].sum()
        centre_mm = float(wavenumber(ghz) * mean_square_mm2.imag / 2)
        apex_mm = 1 / max(*self._curvatures_per_mm, 1e-12)
        return max(min(centre_mm, 0.0), -apex_mm)

    @property
    def _curvatures_per_mm(self) -> tuple[float, float]:
        """One over the distance from the apex to the mouth, in the H and E planes."""
        h_plane, e_plane = (1 - np.divide(self.throat_mm, self.mouth_mm)) / self.length_mm
        return float(h_plane), float(e_plane)

    def _sources(self, ghz: float, drive: Complexes) -> tuple[Floats, Complexes]:
        """Return (S, 2) points on the mouth, and (Ex, Ey) there times the area that each stands for."""
        points_mm, moments = self._sources_along_x(ghz)
        quarter_turn = np.array([[0.0, 1.0], [-1.0, 0.0]])
        parts = [(points_mm, moments * drive[0]), (points_mm @ quarter_turn, moments @ quarter_turn * drive[1])]
        driven = [part for part, share in zip(parts, drive, strict=True) if share != 0]
        return np.concatenate([points for points, _ in driven]), np.concatenate([moments for _, moments in driven])

    def _sources_along_x(self, ghz: float) -> tuple[Floats, Complexes]:
        k = wavenumber(ghz)
        h_curvature, e_curvature = self._curvatures_per_mm
        h_order = _quadrature_order(k, self.mouth_mm[0], h_curvature)
        if self.kind == "pyramidal":
            e_order = _quadrature_order(k, self.mouth_mm[1], e_curvature)
            points_mm, areas_mm2, mode = _rectangular_mode(self.mouth_mm, (h_order, e_order))
        else:
            points_mm, areas_mm2, mode = _round_mode(self.mouth_mm[0] / 2, h_order, self.kind == "corrugated")
        power = areas_mm2 @ (mode**2).sum(axis=-1)
        lag_mm = points_mm**2 @ np.array([e_curvature, h_curvature]) / 2
        return points_mm, mode * (areas_mm2 * np.exp(-1j * k * lag_mm) / np.sqrt(power))[:, None]


def shortest_horn(kind: HornKind, throat_mm: tuple[float, float], gain_dbi: float, ghz: float) -> Horn | None:
    """Return the optimum horn with this gain, or None if its throat alone has more."""
    wavelength_mm = LIGHT_MM_GHZ / ghz
    throat = np.array(throat_mm)

    def horn(length_mm: float) -> Horn:
        mouth = throat / 2 + np.sqrt(throat**2 / 4 + np.array(_BEST_FLARE[kind]) * wavelength_mm * length_mm)
        return Horn(kind, (float(mouth[0]), float(mouth[1])), throat_mm, length_mm)

    def excess_db(length_mm: float) -> float:
        return float(10 * np.log10(horn(length_mm).gain(ghz, np.array([1, 0], dtype=complex))) - gain_dbi)

    shortest_mm, longest_mm = 0.01 * wavelength_mm, 10 ** (gain_dbi / 10) * wavelength_mm / 5
    if excess_db(shortest_mm) > 0:
        return None
    return horn(round(brentq(excess_db, shortest_mm, longest_mm, xtol=1e-9), 6))


def _quadrature_order(k: float, side_mm: float, curvature_per_mm: float) -> int:
    """Return how many Gauss points follow the phase across a side, toward any direction."""
    flare = min(side_mm * curvature_per_mm / 2, 2.0)
    return int(np.ceil(k * side_mm * (1 + flare) / 4)) + 6


def _rectangular_mode(sides_mm: tuple[float, float], orders: tuple[int, int]) -> tuple[Floats, Floats, Floats]:
    """Return the points, areas and (Ex, Ey) of TE10, with the H plane along y."""
    (h_nodes, h_weights), (e_nodes, e_weights) = leggauss(orders[0]), leggauss(orders[1])
    across_e, across_h = (values.ravel() for values in np.meshgrid(e_nodes, h_nodes, indexing="ij"))
    points_mm = np.stack([across_e * sides_mm[1] / 2, across_h * sides_mm[0] / 2], axis=-1)
    areas_mm2 = np.outer(e_weights, h_weights).ravel() * sides_mm[0] * sides_mm[1] / 4
    return points_mm, areas_mm2, np.stack([np.cos(np.pi / 2 * across_h), np.zeros_like(across_h)], axis=-1)


def _round_mode(radius_mm: float, order: int, corrugated: bool) -> tuple[Floats, Floats, Floats]:
    """Return the points, areas and (Ex, Ey) of HE11 or TE11."""
    nodes, weights = leggauss(order // 2 + 3)
    spokes = 4 * (order // 2 + 1)
    radius = np.repeat((nodes + 1) / 2, spokes)
    angle_rad = np.tile(2 * np.pi * np.arange(spokes) / spokes, len(nodes))
    points_mm = radius_mm * radius[:, None] * np.stack([np.cos(angle_rad), np.sin(angle_rad)], axis=-1)
    areas_mm2 = np.repeat(weights, spokes) * radius * np.pi * radius_mm**2 / spokes
    if corrugated:
        return points_mm, areas_mm2, np.stack([j0(_HE11_ROOT * radius), np.zeros_like(radius)], axis=-1)
    even, twisted = j0(TE11_ROOT * radius), jv(2, TE11_ROOT * radius)
    mode = np.stack([even + twisted * np.cos(2 * angle_rad), twisted * np.sin(2 * angle_rad)], axis=-1)
    return points_mm, areas_mm2, mode


def _huygens_field(points_mm: Floats, sources_mm: Floats, moments: Complexes, k: float) -> Complexes:
    """Return (n, 3): the exact field of an electric and a magnetic dipole at each source, phased to radiate to +z."""
    dx, dy, dz = points_mm[:, :1] - sources_mm[:, 0], points_mm[:, 1:2] - sources_mm[:, 1], points_mm[:, 2:]
    inverse = 1 / np.sqrt(dx**2 + dy**2 + dz**2)
    ray_x, ray_y, ray_z = dx * inverse, dy * inverse, dz * inverse
    near = inverse / (1j * k)
    green = np.exp(-1j * k / inverse) * inverse * (1j * k / (4 * np.pi))
    static = near * (1 + near)
    parallel = (green * (1 + static + (1 + near) * ray_z)) @ moments
    along_ray = green * (ray_x * moments[:, 0] + ray_y * moments[:, 1])
    radial = along_ray * (1 + 3 * static)
    field_x = parallel[:, 0] - (radial * ray_x).sum(axis=-1)
    field_y = parallel[:, 1] - (radial * ray_y).sum(axis=-1)
    field_z = -(radial * ray_z + along_ray * (1 + near)).sum(axis=-1)
    return np.stack([field_x, field_y, field_z], axis=-1)
