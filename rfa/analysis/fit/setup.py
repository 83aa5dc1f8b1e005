"""From measurements to readings, with the unknowns of the range that took them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rfa.analysis.fit.antenna import Use
from rfa.analysis.fit.model import beam_cosine
from rfa.analysis.fit.readings import Case, Part, Reading
from rfa.analysis.fit.scan_view import ScanView
from rfa.analysis.fit.unknowns import CALIBRATION, MOUNT, Role, Unknown
from rfa.analysis.fit.views import Directions, Peak, View
from rfa.analysis.measured.peak import peak_uv
from rfa.analysis.measured.records import GainSweep, Measurement, PatternSamples, Scan
from rfa.base.arrays import LIGHT_MM_GHZ, Floats, Ints

# The priors, as standard deviations.
_MOUNT_DEG = 1.0
_ZERO_DEG = 0.5
_ASIDE_DEG = 0.5
_CALIBRATION_DB = 0.5
_DRIFT_DB = 0.1
_FLOOR_DB = 15.0
_SCAN_SHIFT_SHARE = 0.01  # of the board's side
_PROBE_EXPONENT = 1.0

_MOST_SWEPT = 11  # frequencies of a sweep
_MOST_SAMPLES = 750  # of a cut
_LOWEST_DB = 100.0  # under a cut's peak: lower levels stand for no reading
_ZERO = "theta_zero_deg"


def thinned_sweep(sweep: GainSweep) -> GainSweep:
    """Return a long sweep at a few of its frequencies, each smoothed by a parabola through those beside it."""
    if len(sweep.ghz) <= _MOST_SWEPT:
        return sweep
    even_ghz = np.linspace(sweep.ghz[0], sweep.ghz[-1], _MOST_SWEPT)
    kept = np.unique(np.abs(sweep.ghz - even_ghz[:, None]).argmin(axis=1))
    level_db = sweep.level_db[kept]
    for row, ghz in enumerate(sweep.ghz[kept]):
        near = np.abs(sweep.ghz - ghz) <= (even_ghz[1] - even_ghz[0]) / 2
        if near.sum() >= 5:
            level_db[row] = np.polynomial.Polynomial.fit(sweep.ghz[near], sweep.level_db[near], 2)(ghz)
    angles_deg = None if sweep.angles_deg is None else sweep.angles_deg[kept]
    return replace(sweep, ghz=sweep.ghz[kept], level_db=level_db, angles_deg=angles_deg)


def range_readings(
    uses: Sequence[Use], measured: Sequence[tuple[int, Measurement]]
) -> tuple[tuple[Reading, ...], list[Unknown]]:
    """Each measurement comes with the index of its use."""
    planes = {_plane_deg(each) for _, each in measured if isinstance(each, PatternSamples) and not each.is_conical}
    range_ = _Range(uses, sees_zero=len(planes) > 2)  # two planes cannot tell the positioner's zero from the mount
    readings = tuple(range_.reading(index, each) for index, each in measured)
    mount = [
        Unknown(name, f"mounting angle toward {axis}", "°", "place", _MOUNT_DEG)
        for name, axis in zip(MOUNT, "xy", strict=True)
    ]
    return readings, [*mount, *range_.nuisances.values()]


def _plane_deg(cut: PatternSamples) -> float:
    return round(cut.fixed_deg, 1) % 180


@dataclass
class _Range:
    uses: Sequence[Use]
    sees_zero: bool
    nuisances: dict[str, Unknown] = field(default_factory=dict)

    def reading(self, use: int, measurement: Measurement) -> Reading:
        if isinstance(measurement, PatternSamples):
            return self._cut(use, measurement)
        if isinstance(measurement, GainSweep):
            return self._sweep(use, measurement)
        assert isinstance(measurement, Scan)
        return self._scan(use, measurement)

    def _cut(self, use: int, cut: PatternSamples) -> Reading:
        kept = np.flatnonzero(cut.level_db > cut.level_db.max() - _LOWEST_DB)
        kept = kept[:: int(np.ceil(len(kept) / _MOST_SAMPLES))]
        cut = replace(cut, theta_deg=cut.theta_deg[kept], phi_deg=cut.phi_deg[kept], level_db=cut.level_db[kept])
        view = Directions(cut.theta_deg, cut.phi_deg)
        if self.sees_zero:
            view = replace(view, zero=self._nuisance(_ZERO, "positioner's zero", "°", "place", _ZERO_DEG))
        if not cut.is_conical:
            name, title = f"phi_{cut.fixed_deg:zg}_aside_deg", f"lean of the plane φ = {cut.fixed_deg:zg}°"
            view = replace(view, aside=self._nuisance(name, title, "°", "place", _ASIDE_DEG))
        values = 10 ** (cut.level_db / 20)
        levels = None
        if not cut.is_relative:
            drift = self._nuisance(f"{cut.key}.drift_db", f"drift in {cut.label}", "dB", "receiver", _DRIFT_DB)
            levels = self._calibration(), drift
        parts = (Part(self._case(use, cut.wave, cut.ghz), view),)
        return self._with_floor(Reading(cut, parts, values, (np.arange(len(values)),), levels), cut.key)

    def _sweep(self, use: int, sweep: GainSweep) -> Reading:
        parts = []
        for row, ghz in enumerate(sweep.ghz.tolist()):
            case = self._case(use, sweep.wave, ghz)
            view: View
            if sweep.angles_deg is None:
                drawn = self.uses[use].drawn_field(case)
                view = Peak(peak_uv(drawn), drawn.lobe_uv)
            else:
                view = Directions(sweep.angles_deg[row, :1], sweep.angles_deg[row, 1:], _ZERO)
            parts.append(Part(case, view))
        levels = None if sweep.is_relative else (self._calibration(),)
        return Reading(sweep, tuple(parts), 10 ** (sweep.level_db / 20), (np.arange(len(parts)),), levels)

    def _scan(self, use: int, scan: Scan) -> Reading:
        case = self._case(use, scan.wave, scan.ghz)
        drawn = self.uses[use].drawn_field(case)
        prior_mm = _SCAN_SHIFT_SHARE * max(drawn.sides_mm)
        shift = tuple(
            self._nuisance(f"{scan.key}.{axis}_mm", f"shift of {scan.label} along {axis}", "mm", "place", prior_mm)
            for axis in "xyz"
        )
        probe = self._nuisance("probe_q", "exponent of the probe's pattern", "", "place", _PROBE_EXPONENT)
        view = ScanView(scan, drawn.sides_mm, beam_cosine(peak_uv(drawn)), shift, probe)
        values = scan.values / np.abs(scan.values).max()
        reading = Reading(scan, (Part(case, view),), values, _rows_and_columns(scan), None)
        if scan.has_phase:
            return reading
        return self._with_floor(replace(reading, values=np.maximum(np.abs(values), 1e-9)), f"{scan.key}.{scan.ghz:g}")

    def _with_floor(self, reading: Reading, owner: str) -> Reading:
        """A floor can lie only a little above the lowest levels."""
        usual = float(np.percentile(np.abs(reading.values), 2)) / 3
        title = f"noise floor of {reading.measurement.label}"
        name = f"{owner}.floor_db"
        self.nuisances[name] = Unknown(name, title, "dB", "receiver", _FLOOR_DB, 20 * np.log10(usual), is_nuisance=True)
        return replace(reading, floor=name, usual_floor=usual)

    def _calibration(self) -> str:
        return self._nuisance(CALIBRATION, "range's gain calibration", "dB", "receiver", _CALIBRATION_DB)

    def _nuisance(self, name: str, title: str, unit: str, role: Role, prior: float) -> str:
        self.nuisances.setdefault(name, Unknown(name, title, unit, role, prior, is_nuisance=True))
        return name

    def _case(self, use: int, wave: int, ghz: float) -> Case:
        return Case(use, wave, int(np.abs(self.uses[use].channels[wave].ghz - ghz).argmin()))


def _rows_and_columns(scan: Scan) -> tuple[Ints, Ints]:
    """A scanner's lines may waver."""
    x_mm, y_mm = scan.points_mm[:, :2].T

    def line(along_mm: Floats) -> Floats:
        return np.asarray(np.round((along_mm - along_mm[0]) * 8 * scan.ghz / LIGHT_MM_GHZ))

    return np.lexsort((x_mm, line(y_mm))), np.lexsort((y_mm, line(x_mm)))
