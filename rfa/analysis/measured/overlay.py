"""A measurement beside its prediction, and their differences in figures. Both are read off the same samples."""

from dataclasses import dataclass

import numpy as np

from rfa.antenna.polarization import Polarization
from rfa.base.arrays import Floats

COMPARED_DB = 20.0  # under the measured peak
_HALF_POWER_DB = 3.0
_TOP_DB = 1.0  # a parabola through the samples this near the peak averages their noise
_RISE_DB = 1.5  # from a minimum, before it counts as the end of the main beam and not as noise


@dataclass(frozen=True)
class CutFigures:
    """Angles are along the cut. A figure is None where the cut ends too soon to show it."""

    peak_dbi: float
    pointing_deg: float  # midway between the half-power points, or else of the highest sample
    beamwidth_deg: float | None
    sidelobe_db: float | None  # from the peak


@dataclass(frozen=True)
class Overlay:
    """Co-polar gains along one cut. A negative theta lies at phi + 180."""

    label: str
    ghz: float
    polarization: Polarization
    theta_deg: Floats  # (S,)
    phi_deg: Floats  # (S,)
    is_conical: bool  # phi rises along it; otherwise theta does
    measured_dbi: Floats
    predicted_dbi: Floats
    relative: bool  # whether the measurement's peak was moved onto the prediction's

    @property
    def swept_deg(self) -> Floats:
        return self.phi_deg if self.is_conical else self.theta_deg

    @property
    def fixed_deg(self) -> float:
        return float(self.theta_deg[0] if self.is_conical else self.phi_deg[0])

    @property
    def measured(self) -> CutFigures:
        return cut_figures(self.swept_deg, self.measured_dbi)

    @property
    def predicted(self) -> CutFigures:
        return cut_figures(self.swept_deg, self.predicted_dbi)

    @property
    def differences(self) -> dict[str, float | None]:
        """Measured less predicted, by the names of `CutFigures`. A relative cut says nothing of the peak."""
        measured, predicted = vars(self.measured), vars(self.predicted)
        known = [name for name in measured if measured[name] is not None and predicted[name] is not None]
        differences = dict.fromkeys(measured) | {name: measured[name] - predicted[name] for name in known}
        return differences | {"peak_dbi": None} if self.relative else differences

    @property
    def rms_db(self) -> float:
        """Their difference, where the measurement is within `COMPARED_DB` of its peak."""
        strong = self.measured_dbi >= self.measured_dbi.max() - COMPARED_DB
        return float(np.sqrt(np.mean((self.measured_dbi - self.predicted_dbi)[strong] ** 2)))


@dataclass(frozen=True)
class SweepOverlay:
    """Gain against frequency, each at its own frequencies."""

    label: str
    polarization: Polarization
    measured_ghz: Floats
    measured_dbi: Floats
    predicted_ghz: Floats
    predicted_dbi: Floats
    relative: bool  # whether the measurement was moved so that their mean difference is zero
    is_peak: bool  # of the peak at each frequency, and not of a stated direction

    @property
    def differences_db(self) -> Floats:
        """Measured less predicted, at those predicted frequencies that the measurement spans."""
        measured_dbi = np.interp(self.predicted_ghz, self.measured_ghz, self.measured_dbi)
        is_spanned = np.isclose(self.predicted_ghz, self.predicted_ghz.clip(*self.measured_ghz[[0, -1]]), rtol=1e-4)
        return np.asarray((measured_dbi - self.predicted_dbi)[is_spanned])

    @property
    def mean_db(self) -> float | None:
        return float(self.differences_db.mean()) if len(self.differences_db) and not self.relative else None

    @property
    def rms_db(self) -> float | None:
        return float(np.sqrt(np.mean(self.differences_db**2))) if len(self.differences_db) else None


def cut_figures(angle_deg: Floats, level_db: Floats) -> CutFigures:
    """The angles rise."""
    top = int(level_db.argmax())
    peak_db = _peak_db(angle_deg, level_db, top)
    sides = slice(top, None, -1), slice(top, None)
    left_deg, right_deg = (_crossing_deg(angle_deg[side], level_db[side], peak_db - _HALF_POWER_DB) for side in sides)
    beyond_db = np.concatenate([_beyond_main_beam(level_db[side]) for side in sides])
    sidelobe_db = float(beyond_db.max() - peak_db) if len(beyond_db) else None
    if left_deg is None or right_deg is None:
        return CutFigures(peak_db, float(angle_deg[top]), None, sidelobe_db)
    return CutFigures(peak_db, (left_deg + right_deg) / 2, right_deg - left_deg, sidelobe_db)


def _peak_db(angle_deg: Floats, level_db: Floats, top: int) -> float:
    if not 0 < top < len(level_db) - 1:
        return float(level_db[top])
    low = np.flatnonzero(level_db < level_db[top] - _TOP_DB)
    near = slice(low[low < top].max(initial=0), low[low > top].min(initial=len(level_db)) + 1)
    if np.ptp(level_db[near]) > 2 * _HALF_POWER_DB:  # too coarse, or too ragged, for a parabola
        return float(level_db[top])
    offset_deg = angle_deg[near] - angle_deg[top]
    parabola = np.polynomial.Polynomial.fit(offset_deg, level_db[near], 2)
    return float(parabola(np.linspace(offset_deg[0], offset_deg[-1], 201)).max())


def _crossing_deg(angle_deg: Floats, level_db: Floats, crossed_db: float) -> float | None:
    """Return where levels that start at the peak first fall to `crossed_db`."""
    below = np.flatnonzero(level_db[1:] <= crossed_db) + 1
    if not len(below):
        return None
    pair = [below[0], below[0] - 1]
    amplitudes = 10 ** ((level_db[pair] - crossed_db) / 20)  # a beam's flank is nearly straight in amplitude
    return float(np.interp(1.0, amplitudes, angle_deg[pair]))


def _beyond_main_beam(level_db: Floats) -> Floats:
    """Return what follows the first minimum, of levels that start at the peak."""
    lowest_db = np.minimum.accumulate(level_db)
    has_risen = (level_db > lowest_db + _RISE_DB) & (lowest_db < level_db[0] - 2 * _HALF_POWER_DB)
    return level_db[int(has_risen.argmax()) :] if has_risen.any() else level_db[:0]
