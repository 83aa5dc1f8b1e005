"""Where a design curve resonates: its main peaks, and the spurious ones of oblique incidence (thesis 4.5)."""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Complexes, Floats, Ints
from rfa.cell.merit import spurious

_STRIDES = (1, 2, 4)  # `spurious` judges steps between samples, so a wide resonance shows only in wide steps


@dataclass(frozen=True)
class Resonance:
    """A spurious resonance, by its indices in (F, T, P, S) curves."""

    frequency: int
    theta: int
    phi: int
    size: int


def peak_indices(values: Floats, prominence: float = 0.03) -> Ints:
    """Return where (S,) values stand out by that share of their highest. If they never do, return their highest."""
    summits = 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))
    found = [index for index in summits.tolist() if _prominence(values, index) >= prominence * values.max()]
    return np.array(found or [int(values.argmax())], dtype=np.int64)


def _prominence(values: Floats, index: int) -> float:
    """Return how far the values must fall from a peak, either way, before they end or rise above it."""
    sides = (values[index::-1], values[index:])
    return float(values[index] - max(side[np.maximum.accumulate(side) <= values[index]].min() for side in sides))


def spurious_resonances(size_mm: Floats, co_polar: Complexes) -> tuple[Resonance, ...]:
    """Return the resonances of (F, T, P, S) curves that the first theta, normal incidence, does not have."""
    suspect = np.zeros(co_polar.shape, dtype=bool)
    for stride in _STRIDES:
        for first in range(stride):
            sampled = co_polar[..., first::stride]
            marked = spurious(sampled, sampled[:, :1])
            for offset in range(stride):
                stretch = suspect[..., first + offset :: stride]
                stretch |= marked[..., : stretch.shape[-1]]
    speed = np.abs(np.gradient(co_polar, size_mm, axis=-1))
    found = []
    for frequency, theta, phi in np.argwhere(suspect.any(axis=-1)).tolist():
        edges = np.flatnonzero(np.diff(suspect[frequency, theta, phi], prepend=False, append=False))
        for start, stop in edges.reshape(-1, 2).tolist():
            found.append(
                Resonance(frequency, theta, phi, start + int(speed[frequency, theta, phi, start:stop].argmax()))
            )
    return tuple(found)
