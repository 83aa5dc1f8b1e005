"""A feed placed over the board, and how it lights the cells."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from rfa.antenna.polarization import Polarization, jones, slant_deg
from rfa.antenna.quantity import GAIN
from rfa.antenna.sites import Sites
from rfa.antenna.source import Rays, Source
from rfa.antenna.sources.feed import FeedModel
from rfa.antenna.waves import power_density
from rfa.base.arrays import Complexes, Floats, Ints

_AIM_BLOCKS = 24  # along each side: the aim is found on blocks of cells


@dataclass(frozen=True)
class PlacedFeed(Source):
    model: FeedModel
    position_mm: Floats  # (3,)
    boresight: Floats  # (3,) of unit length, toward the board
    size_mm: tuple[float, float] = (0.0, 0.0)  # along its own x and y
    is_round: bool = True
    loss_db: float = 0.0  # before the feed: its fields are those of a unit of power put in ahead of the loss

    quantity = GAIN

    @classmethod
    def aimed(cls, model: FeedModel, position_mm: tuple[float, ...], aim_mm: tuple[float, ...]) -> "PlacedFeed":
        position = np.array(position_mm, dtype=float)
        return cls(model, position, unit(np.array([*aim_mm, 0.0]) - position))

    @property
    def axes(self) -> Floats:
        """(3, 3): the rows are the feed's x, y and z."""
        along_x = unit(np.array([1.0, 0.0, 0.0]) - self.boresight[0] * self.boresight)
        return np.stack([along_x, np.cross(self.boresight, along_x), self.boresight])

    @property
    def aim_mm(self) -> Floats:
        reach = self.position_mm[2] / self.boresight[2]
        return np.asarray(np.round(self.position_mm[:2] - reach * self.boresight[:2], 9) + 0.0)

    @property
    def specular_uv(self) -> Floats:
        return self.boresight[:2]

    @property
    def lowest_mm(self) -> float:
        """The height of the lowest point of its mouth."""
        drops_mm = np.abs(self.axes[:2, 2]) * self.size_mm / 2
        return float(self.position_mm[2] - (np.hypot(*drops_mm) if self.is_round else drops_mm.sum()))

    def gain(self, ghz: float, polarization: Polarization) -> float:
        return self.model.gain(ghz, drive(polarization))

    def tilted(self, toward_rad: Floats) -> "PlacedFeed":
        """Return the feed with its boresight leaning toward its own x and y, by these small angles."""
        return replace(self, boresight=unit(self.boresight + np.tan(toward_rad) @ self.axes[:2]))

    def moved(self, by_mm: Floats) -> "PlacedFeed":
        return replace(self, position_mm=self.position_mm + by_mm)

    def phase_centre_mm(self, ghz: float) -> Floats:
        return self.position_mm + self.model.phase_centre_mm(ghz) * self.boresight

    def rays(self, xy_mm: Floats, ghz: float) -> Rays:
        centre_mm = self.phase_centre_mm(ghz)
        dx_mm, dy_mm = (xy_mm - centre_mm[:2]).T
        reach_mm = np.hypot(dx_mm, dy_mm)
        return Rays(np.arctan2(reach_mm, centre_mm[2]), np.arctan2(dy_mm, dx_mm), np.hypot(reach_mm, centre_mm[2]))

    def incident(self, xy_mm: Floats, ghz: float, polarization: Polarization) -> Complexes:
        """Return (n, 2) tangential (Ex, Ey) on z = 0, of the wave that a mirror sends on with this polarization."""
        axes, driven = self.mounted(polarization)
        points_mm = np.column_stack([xy_mm, np.zeros(len(xy_mm))]) - self.position_mm
        field = self.model.field(points_mm @ axes.T, ghz, driven) @ axes[:, :2]
        return np.asarray(field * 10 ** (-self.loss_db / 20))

    def mounted(self, polarization: Polarization) -> tuple[Floats, Complexes]:
        """Return the feed's axes and its drive in them. For a slant, the whole feed is rolled about its boresight."""
        if slant_deg(polarization) is None:
            return self.axes, drive(polarization)
        # Ludwig 3 about -z: unlike a projection, this keeps the slant's angle to the plane of incidence.
        wanted, boresight = np.append(jones(polarization).real, 0.0), self.boresight
        along = wanted - (wanted @ boresight) * (boresight - [0, 0, 1]) / (1 - boresight[2])
        if not self.model.rolls_with_slant:
            return self.axes, (self.axes[:2] @ along).astype(complex)
        return np.stack([along, np.cross(boresight, along), boresight]), drive(polarization)


def unit(vector: Floats) -> Floats:
    return np.asarray(vector / np.linalg.norm(vector))


def drive(polarization: Polarization) -> Complexes:
    """Return the feed's own polarization. It faces the board, so its y is the board's -y and a hand is reversed."""
    if slant_deg(polarization) is not None:  # the feed is rolled until its own x lies along the slant
        return jones("x")
    return np.asarray(jones(polarization) * np.array([1, -1]))


def taper_efficiency(field: Complexes) -> Floats:
    """Return (sum |E|)^2 / (n sum |E|^2) over the last axis."""
    amplitude = np.abs(field)
    return np.asarray(amplitude.sum(axis=-1) ** 2 / (field.shape[-1] * (amplitude**2).sum(axis=-1)))


def best_aim_mm(
    model: FeedModel,
    position_mm: tuple[float, float, float],
    sites: Sites,
    ghz: float,
    polarizations: tuple[Polarization, ...],
) -> tuple[float, float]:
    """Return the aim, to 0.01 mm, at which the cells catch most of the feed's power."""
    xy_mm, areas_mm2 = _quadrature(sites)
    offsets_mm = np.column_stack([xy_mm, np.zeros(len(xy_mm))]) - position_mm
    distances_mm = np.linalg.norm(offsets_mm, axis=-1)
    solid_angles = areas_mm2 * position_mm[2] / distances_mm**3
    middle = PlacedFeed(model, np.array(position_mm), unit((solid_angles / distances_mm) @ offsets_mm))
    span_rad = min(np.sqrt(solid_angles.sum()), 1.0) / 4

    def caught(tilt: Floats) -> float:
        feed = middle.tilted(tilt * span_rad)
        rays = feed.rays(xy_mm, ghz)
        incident = np.array([feed.incident(xy_mm, ghz, polarization) for polarization in polarizations])
        return float(np.mean(power_density(incident, rays.theta_rad, rays.phi_rad) @ areas_mm2))

    scale = max(caught(np.zeros(2)), 1e-30)

    def cost(tilt: Floats) -> float:
        # The slight pull to the middle decides where a narrow beam is caught whole over a range of aims.
        return float(1e-5 * tilt @ tilt - caught(tilt) / scale)

    options = {"gtol": 5e-6, "ftol": 1e-12, "eps": 1e-6, "maxfun": 300}
    best = minimize(cost, np.zeros(2), method="L-BFGS-B", bounds=[(-4, 4)] * 2, options=options)
    feed = middle.tilted(best.x * span_rad)
    x_mm, y_mm = (feed if feed.boresight[2] < 0 else middle).aim_mm
    return round(float(x_mm), 2) + 0.0, round(float(y_mm), 2) + 0.0


def _block_numbers(index: Ints, count: int) -> Floats:
    """Return which block each of `count` rows is in. The blocks are equal, and laid symmetrically about the middle."""
    width = math.ceil(count / _AIM_BLOCKS)
    from_middle = index - (count - 1) / 2
    if count % 2 == 0:
        return np.floor(from_middle / width)
    odd_width = width if width % 2 else width + 1  # so that a middle block is centred on the middle row
    return np.floor(from_middle / odd_width + 0.5)


def _quadrature(sites: Sites) -> tuple[Floats, Floats]:
    """Return points (m, 2) and areas (m,) that integrate over the cells: four Gauss points to a block of cells."""
    bands = []
    for index, count in zip((sites.grid.ix, sites.grid.iy), sites.grid.counts, strict=True):
        bands.append(_block_numbers(index, count))
    _, block = np.unique(bands[0] * 4 * _AIM_BLOCKS + bands[1], return_inverse=True)
    members = np.bincount(block)

    def mean(values: Floats) -> Floats:
        return np.stack([np.bincount(block, along) for along in values.T], axis=-1) / members[:, None]

    centroids_mm = mean(sites.xy_mm)
    variances_mm2 = mean((sites.xy_mm - centroids_mm[block]) ** 2) + np.square(sites.period_mm) / 12
    corners = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    points_mm = centroids_mm[:, None] + corners * np.sqrt(variances_mm2)[:, None]
    return points_mm.reshape(-1, 2), np.repeat(members * sites.cell_area_mm2 / 4, 4)
