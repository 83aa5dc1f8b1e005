"""Where a sampled pattern's beam lies, against the axis that it is said to have.

RFA583 stops fabrication when the beam's centre is over 45, 25 or 10 degrees off and the axis is 0.5, 1.5 or 10 dB below
the peak, in that order, or when the axis lies in a null of 20 dB. A lesser squint or dip builds.
"""

from dataclasses import dataclass

import numpy as np

from rfa.antenna.sources.tabulated.grid import power
from rfa.antenna.sources.tabulated.planes import HalfPlanes
from rfa.antenna.sources.tabulated.spline import AXES, directions

_MAIN_BEAM = 0.25  # of the peak power
_NULL_DB = 20.0
# A beam is off its axis when its centre is further out than one of these angles, and the axis that many dB down.
_OFF_AXIS = ((45.0, 0.5), (25.0, 1.5), (10.0, 10.0))


@dataclass(frozen=True)
class BeamDirection:
    peak_theta_deg: float
    peak_phi_deg: float
    centre_theta_deg: float  # of the main beam's power; near 0 for a ring round a dip
    axis_down_db: float  # the level on the axis, below the peak

    @property
    def is_squinted_far(self) -> bool:
        return any(self.centre_theta_deg > angle and self.axis_down_db > down for angle, down in _OFF_AXIS)

    @property
    def has_null_on_axis(self) -> bool:
        return self.axis_down_db > _NULL_DB


def beam_direction(planes: HalfPlanes) -> BeamDirection:
    """Measure half-planes that go all round the axis."""
    level = power(planes.field)
    row, column = np.unravel_index(np.argmax(level), level.shape)
    theta_rad, phi_rad = np.meshgrid(np.radians(planes.theta_deg), np.radians(planes.phi_deg), indexing="ij")
    phi_widths = planes.gaps_deg + np.roll(planes.gaps_deg, 1)
    solid_angles = (np.sin(theta_rad) + 1e-6) * np.outer(np.gradient(planes.theta_deg), phi_widths)
    weights = np.where(level >= _MAIN_BEAM * level.max(), level, 0) * solid_angles
    x, y, z = np.einsum("tp,tpc->c", weights, directions(theta_rad, phi_rad))
    axis_share = max(level[0].mean() / level.max(), 1e-20)
    return BeamDirection(
        peak_theta_deg=float(planes.theta_deg[row]),
        peak_phi_deg=float(planes.phi_deg[column]),
        centre_theta_deg=float(np.degrees(np.arctan2(np.hypot(x, y), z))),
        axis_down_db=float(-10 * np.log10(axis_share)),
    )


def nearest_axis(theta_deg: float, phi_deg: float) -> tuple[str, float]:
    """Return the one of `AXES` that is nearest a direction, and the angle between them in degrees."""
    ray = directions(np.radians([theta_deg]), np.radians([phi_deg]))[0]
    cosines = {name: float(ray @ axes[2]) for name, axes in AXES.items()}
    axis = max(cosines, key=lambda name: cosines[name])
    return axis, float(np.degrees(np.arccos(min(cosines[axis], 1.0))))
