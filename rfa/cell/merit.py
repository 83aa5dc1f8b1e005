"""The figures of merit of a design curve (thesis 4.3). Phases are continuous along the last axis, the size."""

import numpy as np

from rfa.base.arrays import Bools, Complexes, Floats

_RESONANCE_RAD = np.radians(25)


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

    A main resonance only shifts with angle. A spurious one turns the phase quickly where the normal curve is quiet.
    """
    steps = np.angle(oblique[..., 1:] * oblique[..., :-1].conj())
    normal_steps = np.angle(normal[..., 1:] * normal[..., :-1].conj())
    against = (steps * np.sign(normal_steps.sum(axis=-1, keepdims=True))) < -_RESONANCE_RAD / 3
    sudden = against | (np.abs(steps) > 2 * np.abs(normal_steps) + _RESONANCE_RAD)
    padded = np.pad(sudden, [(0, 0)] * (sudden.ndim - 1) + [(1, 1)])
    return np.asarray(padded[..., 1:] | padded[..., :-1])
