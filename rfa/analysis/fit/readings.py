"""What a receiver made of the field: one file's values, on its own scale and above its own floor."""

from dataclasses import dataclass

import numpy as np

from rfa.analysis.fit.noise import Noise, estimated_noise
from rfa.analysis.fit.unknowns import Changes
from rfa.analysis.fit.views import View
from rfa.analysis.measured.records import Measurement, PatternSamples, Scan
from rfa.base.arrays import Complexes, Floats, Ints

Values = Floats | Complexes
_FIRST_NOISE = 0.05  # of the peak, before anything fits


@dataclass(frozen=True)
class Case:
    """One wave of one use of the board, at one of its frequencies. Each is an index."""

    use: int
    wave: int
    frequency: int


@dataclass(frozen=True)
class Part:
    case: Case
    view: View


@dataclass(frozen=True)
class Reading:
    measurement: Measurement
    parts: tuple[Part, ...]  # their values follow one another
    values: Values  # (M,) amplitudes, unless the phase was measured too
    orders: tuple[Ints, ...]  # of the samples, so that neighbours follow each other along each axis
    levels: tuple[str, ...] | None  # the unknowns in dB that add to its level; None if its scale is free
    floor: str = ""  # the unknown by which its floor lies above `usual_floor`
    usual_floor: float = 0.0

    def scale(self, fields: Complexes, changes: Changes, noise: Noise) -> Values:
        """Return (..., 1), from the board's (..., M) fields to the file's unit. A free scale is the best one."""
        if self.levels is not None:
            return np.asarray(10 ** (changes.of(self.levels).sum(axis=-1, keepdims=True) / 20))
        weights = noise.weights**2
        if np.iscomplexobj(self.values):
            overlap = (weights * fields.conj()) @ self.values
        else:
            above_floor = np.sqrt(np.maximum(self.values**2 - self._floor(changes) ** 2, 0))
            weights = (
                weights * np.abs(above_floor / self.values) ** 2
            )  # a sample in the floor says nothing of the scale
            overlap = (weights * np.abs(fields) * above_floor).sum(axis=-1)
        return np.asarray(overlap / ((weights * np.abs(fields) ** 2).sum(axis=-1) + 1e-300))[..., None]

    def predicted(self, fields: Complexes, changes: Changes, noise: Noise) -> Values:
        scaled = self.scale(fields, changes, noise) * fields
        return scaled if np.iscomplexobj(self.values) else np.hypot(np.abs(scaled), self._floor(changes))

    def residuals(self, fields: Complexes, changes: Changes, noise: Noise) -> Floats:
        """Return (..., M or 2 M), each of unit variance."""
        errors = (self.values - self.predicted(fields, changes, noise)) * noise.weights
        return np.concatenate([errors.real, errors.imag], axis=-1) if np.iscomplexobj(errors) else errors.real

    def first_noise(self) -> Noise:
        """Return a noise so wide that only the main beam counts, and a search does not lose itself in sidelobes."""
        deviation = np.full(len(self.values), _FIRST_NOISE * np.abs(self.values).max())
        return Noise(deviation, max(len(self.values) / 100, 1.0))

    def noise_left(self, predicted: Values, fitted: float) -> Noise:
        has_floor = isinstance(self.measurement, PatternSamples | Scan)
        return estimated_noise(self.values - predicted, np.abs(predicted), self.orders, fitted, has_floor=has_floor)

    def _floor(self, changes: Changes) -> Floats:
        return np.asarray(self.usual_floor * 10 ** (changes[self.floor][..., None] / 20))
