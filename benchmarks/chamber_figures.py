"""Each figure that the thesis gives of its four prototypes, read off a predicted pattern as it was off the measured.

Its losses are those of a cut's highest level, against the same at 10 GHz.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.signal import find_peaks

from rfa.analysis.aperture_field import ApertureField
from rfa.analysis.bandwidth import gain_bandwidth
from rfa.analysis.lobes import angles_deg
from rfa.analysis.survey import Survey
from rfa.base.arrays import Floats, power_db
from rfa.base.resources import resource_folder

Patterns = Callable[[str, float], ApertureField]  # of a prototype, at a frequency

GHZ = (8.5, 9.0, 9.5, 10.0, 10.5, 11.0, 11.5)
BEAM_PHI_DEG = {"p1": 0.0, "p2": 0.0, "p3": 90.0}
_MASK = np.genfromtxt(resource_folder("specs") / "masks" / "sector-cosec-805.csv", delimiter=",", skip_header=1)


@dataclass(frozen=True)
class Figure:
    title: str
    measured: str
    of: Callable[[Patterns], float]
    short_title: str = ""  # of those that the smaller tables repeat


def directions_uv(theta_deg: Floats | float, phi_deg: Floats | float) -> Floats:
    sine, phi_rad = np.broadcast_arrays(np.sin(np.radians(theta_deg)), np.radians(phi_deg))
    return np.stack([sine * np.cos(phi_rad), sine * np.sin(phi_rad)], axis=-1)


def plane_uv(phi_deg: float) -> Floats:
    return directions_uv(np.linspace(-85, 85, 851), phi_deg)


def cone_uv(theta_deg: float) -> Floats:
    return directions_uv(theta_deg, np.linspace(-180, 180, 901))


def loss_db(patterns: Patterns, name: str, ghz: float, cut_uv: Floats) -> float:
    at_design, here = (power_db(patterns(name, each).gain_at(cut_uv)[0]).max() for each in (10.0, ghz))
    return float(at_design - here)


def band_ghz(patterns: Patterns, name: str) -> float:
    levels_db = np.array([-loss_db(patterns, name, ghz, plane_uv(0.0)) for ghz in GHZ])
    return gain_bandwidth(np.array(GHZ), levels_db, GHZ.index(10.0), 1.0).width_ghz


def peak_dbi(field: ApertureField) -> float:
    return float(power_db(np.asarray(Survey(field).highest().gain)))


def pointing_deg(patterns: Patterns, name: str) -> tuple[float, float]:
    """Return how far the peak is from the stated direction, in theta and in phi."""
    theta_deg, phi_deg = angles_deg(Survey(patterns(name, 10.0)).highest().uv)
    return abs(theta_deg - 29.0), abs((phi_deg - BEAM_PHI_DEG[name] + 180) % 360 - 180)


def unwanted_db(patterns: Patterns, name: str) -> Floats:
    """Return the highest sidelobe and the highest cross-polar level in the two main cuts, against the peak."""
    field, levels_dbi = patterns(name, 10.0), []
    for cut_uv in (plane_uv(BEAM_PHI_DEG[name]), cone_uv(29.0)):
        co_dbi, cross_dbi = power_db(field.gain_at(cut_uv))
        lobes_dbi = np.sort(co_dbi[find_peaks(co_dbi)[0]])
        levels_dbi.append((lobes_dbi[-2], cross_dbi.max()))
    return np.max(levels_dbi, axis=0) - peak_dbi(field)


def p3_rise_db(patterns: Patterns) -> Floats:
    return unwanted_db(patterns, "p3") - (unwanted_db(patterns, "p1") + unwanted_db(patterns, "p2")) / 2


def beyond_coverage_bounds_db(field: ApertureField, uv: Floats) -> float:
    """Return the most by which the pattern leaves the mask, at those of the directions that lie in the coverage."""
    covered = _MASK[np.isfinite(_MASK[:, 2])]
    lower_db, upper_db = LinearNDInterpolator(covered[:, :2], covered[:, 2:])(uv).T
    level_db = power_db(field.gain_at(uv)[0]) - peak_dbi(field)
    return float(np.nanmax([lower_db - level_db, level_db - upper_db]))


def above_ceiling_db(field: ApertureField) -> float:
    outside = _MASK[_MASK[:, 3] == -18]
    return float(power_db(field.gain_at(outside[:, :2])[0]).max() - peak_dbi(field) + 18)


def _loss(name: str, ghz: float, measured: str, *, in_cone: bool = False) -> Figure:
    cut_uv, where = (cone_uv(29.0), "θ = 29°") if in_cone else (plane_uv(0.0), "φ = 0")
    title = f"{name}: loss at {ghz:g} GHz in the cut {where}, dB"
    return Figure(title, measured, lambda each: loss_db(each, name, ghz, cut_uv), f"{name}, {ghz:g} GHz")


_P4_CUTS_UV = np.concatenate([plane_uv(0.0), cone_uv(11.0), cone_uv(20.0)])

FIGURES = (
    _loss("p1", 8.5, "under 4.2"),
    _loss("p1", 11.5, "4.2"),
    Figure("p1: 1 dB band, GHz", "0.8", lambda each: band_ghz(each, "p1"), "p1, band"),
    Figure("p1: pointing error in θ, degrees", "none seen", lambda each: pointing_deg(each, "p1")[0]),
    Figure("p1: sidelobes in the main cuts, dB", "well above the design", lambda each: unwanted_db(each, "p1")[0]),
    _loss("p2", 8.5, "under 0.5"),
    _loss("p2", 11.5, "under 0.5"),
    Figure("p2: pointing error in θ, degrees", "under 1", lambda each: pointing_deg(each, "p2")[0]),
    Figure("p2: pointing error in φ, degrees", "none seen", lambda each: pointing_deg(each, "p2")[1]),
    Figure("p2: sidelobes in the main cuts, dB", "a little under p1's", lambda each: unwanted_db(each, "p2")[0]),
    _loss("p3", 8.5, "10", in_cone=True),
    Figure("p3: pointing error in θ, degrees", "1.4", lambda each: pointing_deg(each, "p3")[0]),
    Figure("p3: pointing error in φ, degrees", "1.1", lambda each: pointing_deg(each, "p3")[1]),
    Figure("p3: sidelobes above p1's and p2's, dB", "about 10", lambda each: p3_rise_db(each)[0]),
    Figure("p3: cross-polar level above p1's and p2's, dB", "about 10", lambda each: p3_rise_db(each)[1]),
    Figure(
        "p4: beyond the mask in the coverage, three cuts, dB",
        "4.39",
        lambda each: beyond_coverage_bounds_db(each("p4", 10.0), _P4_CUTS_UV),
        "p4, mask",
    ),
    Figure(
        "p4: beyond the mask in the whole coverage, dB",
        "nulls seen",
        lambda each: beyond_coverage_bounds_db(each("p4", 10.0), _MASK[:, :2]),
    ),
    Figure("p4: above the mask outside the beam, dB", "above it", lambda each: above_ceiling_db(each("p4", 10.0))),
    Figure(
        "p4: the peak's larger loss, at 8.5 or 11.5 GHz, dB",
        "none seen",
        lambda each: max(peak_dbi(each("p4", 10.0)) - peak_dbi(each("p4", ghz)) for ghz in (8.5, 11.5)),
    ),
)
