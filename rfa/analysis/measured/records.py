"""Measurements as plain records. Their angles and places are the range's, which should be the board's too."""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Complexes, Floats


@dataclass(frozen=True)
class Measurement:
    label: str
    key: str  # its table in the spec
    wave: int  # the index of its channel: 1 for the y beam of a dual feed


@dataclass(frozen=True)
class PatternSamples(Measurement):
    """Co-polar levels along one cut. A negative theta lies at phi + 180."""

    ghz: float
    theta_deg: Floats  # (S,)
    phi_deg: Floats  # (S,)
    level_db: Floats  # (S,)
    is_relative: bool  # otherwise the levels are in dBi, or under a plane wave in dBsm
    is_conical: bool = False

    @property
    def swept_deg(self) -> Floats:
        """(S,) rising."""
        return self.phi_deg if self.is_conical else self.theta_deg

    @property
    def fixed_deg(self) -> float:
        return float(self.theta_deg[0] if self.is_conical else self.phi_deg[0])


@dataclass(frozen=True)
class GainSweep(Measurement):
    ghz: Floats  # (F,) rising
    level_db: Floats  # (F,)
    angles_deg: Floats | None  # (F, 2) theta and phi; None for the peak at each frequency
    is_relative: bool


@dataclass(frozen=True)
class Scan(Measurement):
    """What a probe took on one plane in front of the board, on any scale."""

    ghz: float
    points_mm: Floats  # (m, 3)
    values: Complexes  # (m,)
    probe: Complexes  # (2,) a value is this times (Ex, Ey)
    has_phase: bool


def unit_vectors(theta_deg: Floats, phi_deg: Floats) -> Floats:
    """Return (..., 3) directions."""
    theta_rad, phi_rad = np.radians(theta_deg), np.radians(phi_deg)
    sine = np.sin(theta_rad)
    return np.stack([sine * np.cos(phi_rad), sine * np.sin(phi_rad), np.cos(theta_rad)], axis=-1)
