"""What the best fit leaves unexplained."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rfa.analysis.fit.descent import Optimum
from rfa.analysis.fit.noise import shared_part
from rfa.analysis.measured.records import GainSweep, Measurement, PatternSamples

Verdict = Literal["explained", "partly explained", "not explained"]
VERDICTS: tuple[Verdict, ...] = ("explained", "partly explained", "not explained")

# Of the systematic error, over the measured field's rms: from which a file is partly explained, and not at all.
_LIMITS = 0.03, 0.12
_PERIODIC_LIMITS = 0.15, 0.3
_SWEEP_LIMITS = 0.05, 0.12  # of all its error, as a few frequencies cannot show which is systematic
_MOST_ERROR = 0.4  # of any kind
_BEAM_SHARE = 0.1  # of the beam's peak: a cut that misses the beam is judged against this
_LEAST_RANGE = 0.5  # of its peak: a file whose floor is higher shows no pattern


@dataclass(frozen=True)
class Misfit:
    """Of one reading. The errors are rms amplitudes, over that of the measurement."""

    measurement: Measurement
    error: float
    systematic: float  # the part that neighbouring samples share
    noise_db: float  # the estimated deviation of a sample at the peak
    independent_samples: float
    outliers: int
    is_blank: bool  # it shows no pattern above its floor
    verdict: Verdict


def misfits(best: Optimum) -> list[Misfit]:
    antenna, found = best.model.antenna, []
    changes = antenna.unknowns.at(best.point)
    for reading, fields, predicted, noise in zip(
        antenna.problem.readings, best.fields, best.predicted, best.noises, strict=True
    ):
        errors, scale = reading.values - predicted, abs(reading.scale(fields, changes, noise).item())
        size = float(np.sqrt(np.mean(np.abs(reading.values) ** 2)))
        if isinstance(reading.measurement, PatternSamples):
            size = max(size, _BEAM_SHARE * scale * antenna.quick[reading.parts[0].case].peak_amplitude)
        error = float(np.sqrt(np.mean(np.abs(errors) ** 2))) / size
        systematic = shared_part(errors, reading.orders) / size

        judged, limits = systematic, _PERIODIC_LIMITS if antenna.problem.is_periodic else _LIMITS
        if isinstance(reading.measurement, GainSweep):
            judged, limits = error, _SWEEP_LIMITS
        is_blank = bool(scale * np.abs(fields).max() < _LEAST_RANGE * np.abs(predicted).max())
        verdict = VERDICTS[2 if is_blank or error > _MOST_ERROR else int(np.searchsorted(limits, judged))]

        peak = int(np.abs(predicted).argmax())
        noise_db = float(20 * np.log10(1 + noise.deviation[peak] / max(abs(predicted[peak]), 1e-300)))
        outliers = int(np.sum(np.asarray(noise.trust) < 0.5))
        samples = len(errors) / noise.samples_per_error
        found.append(Misfit(reading.measurement, error, systematic, noise_db, samples, outliers, is_blank, verdict))
    return found


def is_hopeless(best: Optimum) -> bool:
    """Return whether some file is so far from the fit that no better model of the same errors will reach it."""
    return any(each.verdict == "not explained" and each.error > 0.3 for each in misfits(best))
