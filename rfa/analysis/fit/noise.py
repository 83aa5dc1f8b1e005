"""The noise of one file, estimated from what a fit leaves of it.

A sample's variance is spread^2 (|value|^2 + floor^2): an error in dB, and a stray signal that is added to the field.
Errors that neighbouring samples share, such as the model's own, count once.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Complexes, Floats, Ints

_FLOORS = np.geomspace(3e-3, 10, 36)  # of the peak
_USUAL_SPREAD = 0.017  # 0.15 dB at the peak, which counts as a few samples: a short file cannot tell its own noise
_USUAL_SAMPLES = 3.0
_SHORT_FILE = 20  # samples: in a longer one, that counts for less and less
_OUTLIER = 3.0  # standard deviations, beyond which a sample's pull no longer grows
_WILD = 6.0  # times the median error, beyond which a sample no longer raises the estimate of the noise
_FEWEST_INDEPENDENT = 6


@dataclass(frozen=True)
class Noise:
    deviation: Floats  # (M,) of each sample, or of each part of a complex one
    samples_per_error: float = 1.0  # how many neighbours share one independent error
    trust: Floats | float = 1.0  # (M,) under 1 for an outlier
    least: Floats | float = 0.0  # (M,) the model's own error, as the deviation of independent samples

    @property
    def weights(self) -> Floats:
        """(M,) by which the errors are multiplied before they are squared."""
        return np.asarray(
            np.sqrt(self.trust) / np.maximum(np.sqrt(self.samples_per_error) * self.deviation, self.least)
        )


def estimated_noise(
    errors: Floats | Complexes, amplitudes: Floats, orders: Sequence[Ints], fitted: float, *, has_floor: bool
) -> Noise:
    """`orders` list the samples so that neighbours follow each other. `fitted` unknowns' worth was used up on them."""
    parts = 2 if np.iscomplexobj(errors) else 1
    peak = max(float(amplitudes.max()), 1e-300)
    shapes = (amplitudes / peak) ** 2 + (_FLOORS[:, None] if has_floor else _FLOORS[:1, None]) ** 2
    squares = np.abs(errors / peak) ** 2 / parts / shapes
    squares = np.minimum(squares, _WILD**2 * np.median(squares, axis=1, keepdims=True) + 1e-300)
    best = int(np.argmin(np.log(squares.mean(axis=1)) + np.log(shapes).mean(axis=1)))  # the likeliest floor

    usual_samples = _USUAL_SAMPLES * min(_SHORT_FILE / len(errors), 1.0) ** 2
    usual = usual_samples * _USUAL_SPREAD**2 / shapes[best].max()
    freedom = max(parts * len(errors) - fitted, 0.0) + usual_samples
    deviation = peak * np.sqrt(shapes[best] * (parts * squares[best].sum() + usual) / freedom)
    trust = _OUTLIER / np.maximum(np.abs(errors) / deviation / np.sqrt(parts), _OUTLIER)
    shared = np.prod([correlation_length((trust * errors / deviation)[order]) for order in orders])
    return Noise(deviation, float(np.clip(shared, 1, max(len(errors) / _FEWEST_INDEPENDENT, 1))), trust)


def shared_part(errors: Floats | Complexes, orders: Sequence[Ints]) -> float:
    """Return the rms of the errors that neighbours have in common, beyond what chance would give them."""
    shared = 0.0
    for order in orders:
        products = np.real(errors[order][1:] * errors[order][:-1].conj())
        if len(products):
            shared = max(shared, products.mean() - 2 * products.std() / np.sqrt(len(products)))
    return float(np.sqrt(shared))


def correlation_length(errors: Floats | Complexes) -> float:
    """Return 1 plus twice the sum of the autocorrelation, for as long as that stands out from chance."""
    spectrum = np.abs(np.fft.fft(errors, 2 * len(errors))) ** 2
    covariance = np.fft.ifft(spectrum).real[: len(errors)]
    correlation = covariance[1:] / max(covariance[0], 1e-300)
    is_chance = np.append(correlation < 2 / np.sqrt(len(errors)), True)
    return float(1 + 2 * correlation[: is_chance.argmax()].sum())
