"""The gain of ideal cells under many placings of a cos-q feed, at any size, by sums over a coarse aperture.

A placing's illumination and path delays scale with the aperture, so each is worked out once, on a side of 1. A cell
that is right at the design frequency is off by dk times its delay at another. That limits the band, and squints
the beam.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

import numpy as np

from rfa.base.arrays import LIGHT_MM_GHZ, Floats, power_db
from rfa.elements.lattice import Lattice
from rfa.spec.checks.lattice import onset_ghz

_F_OVER_D = (0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0)
_OFFSETS_DEG = (0.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0, 45.0)
_TAPERS_DB = (11.0, 8.5, 6.0, 4.5)  # the lighter ones are for small boards, whose feed must be small too
_EXPONENTS = np.geomspace(0.5, 120.0, 14)
_SAMPLES = 36  # along a side
_RIM_POINTS = 16
_DELAY_BINS = 96
_DETUNINGS = np.linspace(0.0, 6.0, 97) ** 2  # the side times the change of frequency, over the speed of light
_SHADOW_RADII = np.linspace(0.0, 0.5, 51)
_GRAZING_RAD = math.radians(60)
_FEED_EFFICIENCY = 0.8  # by which a build sizes a cos-q feed
_FEED_BODY = 1.15  # a real feed's width over that
_UNIT_LATTICES = (Lattice((1.0, 1.0)), Lattice((1.0, math.sqrt(3) / 2), True))


@dataclass(frozen=True)
class Placing:
    """The aperture's outline, the feed, and the beam."""

    is_round: bool
    f_over_d: float
    offset_deg: float
    theta_deg: float
    phi_deg: float  # of the beam, and of the plane of the offset
    q: float = 0.0
    taper_db: float = 0.0  # that q gives at the aperture's very edge

    @property
    def height_over_d(self) -> float:
        return self.f_over_d * math.cos(math.radians(self.offset_deg))

    @property
    def feed_gain(self) -> float:
        return 2 * (2 * self.q + 1)


@dataclass(frozen=True)
class Optics:
    """P placings over an aperture of side 1. Methods take S sides and F frequencies."""

    placings: tuple[Placing, ...]
    efficiency_db: Floats  # (P, detunings) over the gain of the whole square, lit uniformly
    hidden: Floats  # (P, radii) the share of the aperture's field within a radius of the feed's shadow
    mean_distance: Floats  # (P,)
    grazing_share: Floats  # (P,) of the power caught
    longest_period: Floats  # (P, 2) in wavelengths, of a square and a triangular lattice with a single Floquet mode

    def column(self, name: str) -> Floats:
        """Return (P, 1): a field of the placings."""
        return np.array([getattr(placing, name) for placing in self.placings], dtype=float)[:, None]

    def gain_dbi(self, sides_mm: Floats, design_ghz: float, ghz: Floats) -> Floats:
        """Return (P, S, F)."""
        detuning = np.outer(sides_mm, np.abs(ghz - design_ghz)) / LIGHT_MM_GHZ
        place = np.interp(detuning, _DETUNINGS, np.arange(len(_DETUNINGS)))
        below = np.minimum(place.astype(int), len(_DETUNINGS) - 2)
        share = place - below
        efficiency_db = (1 - share) * self.efficiency_db[:, below] + share * self.efficiency_db[:, below + 1]
        return np.asarray(efficiency_db + power_db(4 * np.pi * (np.outer(sides_mm, ghz) / LIGHT_MM_GHZ) ** 2))

    def blockage_db(self, sides_mm: Floats, ghz: float) -> Floats:
        """Return (P, S)."""
        radii = _FEED_BODY * self._feed_mm(ghz) / 2 / sides_mm
        hidden = [np.interp(each**2, _SHADOW_RADII**2, row) for each, row in zip(radii, self.hidden, strict=True)]
        return -power_db((1 - np.array(hidden)) ** 2)

    def far_field_ratio(self, sides_mm: Floats, ghz: float) -> Floats:
        """Return (P, S): the board's distance over that at which the feed's pattern holds."""
        return np.asarray(self.mean_distance[:, None] * sides_mm / (2 * self._feed_mm(ghz) ** 2 * ghz / LIGHT_MM_GHZ))

    def _feed_mm(self, ghz: float) -> Floats:
        return np.asarray(np.sqrt(self.column("feed_gain") / _FEED_EFFICIENCY) * LIGHT_MM_GHZ / ghz / np.pi)


@lru_cache(maxsize=4)
def all_optics(theta_deg: float | None, phi_deg: float) -> Optics:
    """With no `theta_deg` the beam is the feed's mirror image, which does not squint. Otherwise that is one choice."""
    offsets_deg = set(_OFFSETS_DEG)
    if theta_deg is not None and abs(theta_deg) <= _OFFSETS_DEG[-1]:
        offsets_deg.add(abs(theta_deg))
    signed_deg = [math.copysign(offset_deg, theta_deg or 1.0) + 0.0 for offset_deg in sorted(offsets_deg)]
    rows = []
    for is_round, f_over_d, offset_deg in product((True, False), _F_OVER_D, signed_deg):
        beam_deg = offset_deg if theta_deg is None else theta_deg
        view = _View(Placing(is_round, f_over_d, offset_deg, beam_deg, phi_deg))
        rows += [view.lit(q, taper_db) for q, taper_db in view.tapers().items()]
    placings, *columns = zip(*rows, strict=True)
    return Optics(placings, *map(np.array, columns))


class _View:
    """The aperture as the feed sees it, whatever the feed's beamwidth."""

    def __init__(self, placing: Placing) -> None:
        self._placing = placing
        points, rim = _aperture(placing.is_round)
        mirrored = _direction(placing.offset_deg, placing.phi_deg)
        feed = placing.f_over_d * mirrored * (-1, -1, 1)
        self._beam = _direction(placing.theta_deg, placing.phi_deg)
        rays, self._distance = _rays(feed, points)
        rim_rays, self._rim_distance = _rays(feed, rim)
        self._cos_incidence = -rays[:, 2]
        boresight = (self._cos_incidence / self._distance**2) @ rays  # the middle of the solid angle
        boresight /= np.linalg.norm(boresight)
        self._cos_feed = np.maximum(rays @ boresight, 1e-6)
        self._rim_cos_feed = np.maximum(rim_rays @ boresight, 1e-6)
        delay = self._distance - points @ self._beam
        self._delay_bin = np.round((delay - delay.min()) / np.ptp(delay) * (_DELAY_BINS - 1)).astype(int)
        self._detuned = np.exp(2j * np.pi * np.outer(_DETUNINGS, np.linspace(0, np.ptp(delay), _DELAY_BINS)))
        self._from_shadow = np.linalg.norm(np.cross(points - feed, self._beam), axis=-1)
        directions = [(u, v) for u, v, _ in (*rim_rays.tolist(), self._beam.tolist())]
        self._longest_period = [
            min(onset_ghz(direction, lattice) for direction in directions) / LIGHT_MM_GHZ for lattice in _UNIT_LATTICES
        ]

    def tapers(self) -> dict[float, float]:
        """Return each taper by the q that gives it. A feed that is very near has no q for the lighter ones."""
        field = self._cos_feed ** _EXPONENTS[:, None] / self._distance
        rim_field = self._rim_cos_feed ** _EXPONENTS[:, None] / self._rim_distance
        taper_db = -power_db((rim_field**2).mean(axis=1) / field.max(axis=1) ** 2)
        exponents = np.interp(_TAPERS_DB, np.maximum.accumulate(taper_db), _EXPONENTS).round(2)
        return dict(zip(exponents.tolist(), _TAPERS_DB, strict=True))

    def lit(self, q: float, taper_db: float) -> tuple[Placing, Floats, Floats, float, float, list[float]]:
        """Return a row of `Optics`."""
        placing = replace(self._placing, q=q, taper_db=taper_db)
        cos_in, cos_out = self._cos_incidence, self._beam[2]
        density = placing.feed_gain * self._cos_feed ** (2 * q) * cos_in / (4 * np.pi * self._distance**2)
        step = 2 * np.sqrt(cos_in * cos_out) / (cos_in + cos_out)  # from one wave's admittance to the other's
        field = np.sqrt(density * cos_out) * step / _SAMPLES**2
        by_delay = np.bincount(self._delay_bin, field, _DELAY_BINS)
        efficiency_db = np.minimum.accumulate(power_db(np.abs(self._detuned @ by_delay) ** 2))
        share = density / density.sum()
        grazing = float(share[cos_in < math.cos(_GRAZING_RAD)].sum())
        distance = float(share @ self._distance)
        return placing, efficiency_db, self._hidden(field / field.sum()), distance, grazing, self._longest_period

    def _hidden(self, share: Floats) -> Floats:
        """A shadow of a few samples is taken from its area, as the samples would miss it or overstate it."""
        order = np.argsort(self._from_shadow)
        within = np.interp(_SHADOW_RADII, self._from_shadow[order], np.cumsum(share[order]), left=0.0)
        is_small = _SHADOW_RADII < 2 / _SAMPLES
        first = int(is_small.sum())
        return np.asarray(np.where(is_small, within[first] * (_SHADOW_RADII / _SHADOW_RADII[first]) ** 2, within))


def _aperture(is_round: bool) -> tuple[Floats, Floats]:
    """Return (n, 3) points that fill the aperture, and points along its rim."""
    along = (np.arange(_SAMPLES) + 0.5) / _SAMPLES - 0.5
    x, y = (values.ravel() for values in np.meshgrid(along, along))
    points = np.column_stack([x, y, np.zeros_like(x)])
    angle_rad = np.arange(_RIM_POINTS) * 2 * np.pi / _RIM_POINTS
    rim = np.column_stack([np.cos(angle_rad), np.sin(angle_rad), np.zeros(_RIM_POINTS)]) / 2
    if is_round:
        return points[np.hypot(x, y) <= 0.5], rim
    return points, rim / (2 * np.abs(rim).max(axis=1, keepdims=True))


def _direction(theta_deg: float, phi_deg: float) -> Floats:
    theta_rad, phi_rad = math.radians(theta_deg), math.radians(phi_deg)
    sine = math.sin(theta_rad)
    return np.array([sine * math.cos(phi_rad), sine * math.sin(phi_rad), math.cos(theta_rad)])


def _rays(feed: Floats, points: Floats) -> tuple[Floats, Floats]:
    distance = np.linalg.norm(points - feed, axis=-1)
    return (points - feed) / distance[:, None], distance
