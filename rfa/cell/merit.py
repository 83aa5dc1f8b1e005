"""The figures of merit of a design curve (thesis 4.3). Phases are continuous along the last axis, the size."""

import numpy as np

from rfa.base.arrays import Bools, Complexes, Floats

_RESONANCE_RAD = np.radians(25)
_BAND_EDGE_RAD = np.radians(45)


def phase_range_rad(phase_rad: Floats) -> float:
    return float(np.ptp(phase_rad))


def sensitivity(size_mm: Floats, phase_rad: Floats) -> Floats:
    """Return the steepness of the curve at each size, in rad/mm."""
    return np.asarray(np.abs(np.gradient(phase_rad, size_mm, axis=-1)))


def phase_difference_rad(reflection: Complexes, design_index: int) -> Floats:
    """Return (F, S): how far the phase of (F, S) co-polar reflections has moved from the design frequency.

    It is followed along the size, so it holds however many turns it reaches near a resonance.
    """
    difference = np.unwrap(np.angle(reflection * reflection[design_index].conj()), axis=-1)
    first = np.unwrap(np.angle(reflection[:, 0]))
    return np.asarray(difference - difference[:, :1] + (first - first[design_index])[:, None])


def relative_difference_rad(difference_rad: Floats) -> float:
    """Return the most that two sizes drift apart at any frequency. Only this harms a pattern, not a common drift."""
    return float(np.ptp(difference_rad, axis=-1).max())


def spurious(oblique: Complexes, normal: Complexes) -> Bools:
    """Return where (..., S) co-polar reflections at oblique incidence resonate, and those at normal incidence do not.

    A main resonance only shifts with angle. A spurious one turns the phase quickly where the normal curve is flat.
    """
    steps = np.angle(oblique[..., 1:] * oblique[..., :-1].conj())
    normal_steps = np.angle(normal[..., 1:] * normal[..., :-1].conj())
    against = (steps * np.sign(normal_steps.sum(axis=-1, keepdims=True))) < -_RESONANCE_RAD / 3
    sudden = against | (np.abs(steps) > 2 * np.abs(normal_steps) + _RESONANCE_RAD)
    padded = np.pad(sudden, [(0, 0)] * (sudden.ndim - 1) + [(1, 1)])
    return np.asarray(padded[..., 1:] | padded[..., :-1])


def element_band_ghz(ghz: Floats, co_polar: Complexes, design_index: int) -> tuple[float, float, bool]:
    """Return the band in which one size's (F,) phase stays within 45 degrees of that at the design frequency.

    The flag says that it runs past the frequencies given, so that the true band is wider.
    """
    ends_ghz, open_ended = [], False
    for outward in (slice(design_index, None, -1), slice(design_index, None)):
        phase_rad = np.unwrap(np.angle(co_polar[outward]))
        furthest_rad = np.maximum.accumulate(np.abs(phase_rad - phase_rad[0]))
        ends_ghz.append(float(np.interp(_BAND_EDGE_RAD, furthest_rad, ghz[outward])))
        open_ended |= bool(furthest_rad[-1] < _BAND_EDGE_RAD)
    return ends_ghz[0], ends_ghz[1], open_ended


def unwrapped_curves_rad(co_polar: Complexes, design_index: int) -> Floats:
    """Return the phases of (F, T, P, S) curves, each on the same turn as its neighbours at the smallest size."""
    phase_rad = np.unwrap(np.angle(co_polar), axis=-1)
    start_rad = np.unwrap(np.unwrap(np.unwrap(phase_rad[..., 0], axis=0), axis=1), axis=2)
    start_rad += phase_rad[design_index, 0, 0, 0] - start_rad[design_index, 0, 0]
    return np.asarray(phase_rad - phase_rad[..., :1] + start_rad[..., None])
