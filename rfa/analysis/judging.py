"""The figures of one polarization at one frequency, against what its beam must do."""

from dataclasses import replace

import numpy as np

from rfa.analysis.aperture_field import ApertureField
from rfa.analysis.budget import blockage_db, efficiency_budget, shadow
from rfa.analysis.figures import Figures, Lobe, MaskScore, Scattering, Weakest
from rfa.analysis.lobes import angles_deg, axial_ratio_db, beamwidths_deg, cross_polar_gain, separation_deg
from rfa.analysis.scattering import scattering
from rfa.analysis.sidelobes import MainBeam, Sidelobes, find_sidelobes
from rfa.analysis.specular import specular_lobe
from rfa.analysis.survey import Peak, Survey
from rfa.antenna.array_factor import ArrayFactor
from rfa.antenna.channel import Channel
from rfa.antenna.illumination import PlacedFeed
from rfa.antenna.polarization import jones
from rfa.antenna.quantity import CROSS_SECTION
from rfa.antenna.radiation.radiator import Radiator
from rfa.base.arrays import Bools, Complexes, Floats, power_db
from rfa.base.threads import cached_property
from rfa.synthesis.mask import Mask, mask_figures, violation_db
from rfa.synthesis.resolution import Resolution
from rfa.synthesis.target import Target

_MET_WITHIN_DB = 0.005  # a smaller violation rounds to nothing


class MaskView:
    """A radiator's gains at a mask's points."""

    def __init__(self, radiator: Radiator, mask: Mask) -> None:
        self._array_factor = ArrayFactor(radiator.sites.grid, radiator.ghz, mask.u, mask.v)
        self._weights = radiator.weights(mask.u, mask.v)

    def gains(self, sources: Complexes) -> Floats:
        """Return (2, ..., P), co- and cross-polar, from (..., K, n) sources."""
        field = np.einsum("ckp,...kp->c...p", self._weights, self._array_factor.forward(sources))
        return np.asarray(field.real**2 + field.imag**2)


class Judge:
    """Each step is worked out when it is first asked for."""

    def __init__(self, field: ApertureField, channel: Channel, frequency: int, target: Target) -> None:
        self.field, self.channel, self.frequency, self.target = field, channel, frequency, target
        self.radiator = field.radiator
        self.incident = channel.incident[frequency]
        self.is_stated = target.is_stated
        if not self.is_stated:  # the beam is then wherever the peak is
            self.target = replace(target, directions_uv=self.peak.uv[None])
        self.is_shaped = not len(self.target.directions_uv)
        self.is_circular = channel.polarization_out in ("rhcp", "lhcp")

    @cached_property
    def survey(self) -> Survey:
        return Survey(self.field)

    @cached_property
    def peak(self) -> Peak:
        return self.survey.highest() or Peak(np.zeros(2), 1e-30)

    @cached_property
    def lobe_peaks(self) -> list[Peak]:
        """The peak of each pencil beam."""
        if len(self.target.directions_uv) == 1 and self._peak_is_the_beam():
            return [self.peak]
        return [self._lobe_peak(index) for index in range(len(self.target.directions_uv))]

    @cached_property
    def half_power_regions(self) -> list[Bools]:
        return [self.survey.half_power_region(peak) for peak in self.lobe_peaks]

    @cached_property
    def main_beam(self) -> MainBeam:
        amplitude = np.linalg.norm(self.incident, axis=-1)
        beamwidth_uv = Resolution.of(self.channel.sites, self.radiator.ghz, amplitude).effective_beamwidth
        if self.is_shaped:
            return MainBeam(self.coverage_uv, self.wanted_gains[0], beamwidth_uv, is_pencil=False)
        peaks_uv = np.array([peak.uv for peak in self.lobe_peaks])
        gains = np.array([peak.gain for peak in self.lobe_peaks])
        return MainBeam(peaks_uv, gains, beamwidth_uv, is_pencil=len(gains) == 1)

    @cached_property
    def sidelobes(self) -> Sidelobes:
        return find_sidelobes(self.survey, self.main_beam)

    @property
    def sidelobe_db(self) -> float:
        return _db(self.sidelobes.highest.gain / self.peak.gain if self.sidelobes.highest else 0.0)

    @property
    def mask(self) -> Mask:
        assert self.target.judged is not None
        return self.target.judged

    @cached_property
    def coverage_uv(self) -> Floats:
        return np.asarray(np.stack([self.mask.u, self.mask.v], axis=-1)[self.mask.covered])

    @cached_property
    def mask_gains(self) -> Floats:
        """(2, P)"""
        return MaskView(self.radiator, self.mask).gains(self.field.sources)

    @cached_property
    def wanted_gains(self) -> Floats:
        """(2, B) toward each pencil beam, or at each point of the coverage."""
        if self.is_shaped:
            return self.mask_gains[:, self.mask.covered]
        return self.field.gain_at(self.target.directions_uv)

    @property
    def min_gain_dbi(self) -> float:
        if self.is_shaped:
            return float(mask_figures(self.mask, self.mask_gains[0]).min_gain_dbi)
        return _db(self.wanted_gains[0].min())

    def figures(self, at_design: "Judge") -> Figures:
        """`at_design` judges the same antenna at the design frequency, from which the squint is measured."""
        is_pencil = len(self.target.directions_uv) == 1
        stated = Peak(self.target.directions_uv[0], self.wanted_gains[0, 0]) if is_pencil else self.peak
        budget = efficiency_budget(self.channel, self.frequency, self.field.on_cells, stated.uv, stated.gain)
        radiated = self.survey.radiated_fraction()
        lobes = tuple(self._lobe(index) for index in range(len(self.target.directions_uv)))
        squints_deg = [
            float(separation_deg(here.uv, there.uv))
            for here, there in zip(self.lobe_peaks, at_design.lobe_peaks, strict=True)
        ]
        pointing_errors_deg = [lobe.pointing_error_deg for lobe in lobes if lobe.pointing_error_deg is not None]
        peak_theta_deg, peak_phi_deg = angles_deg(self.peak.uv)
        return Figures(
            ghz=self.radiator.ghz,
            gain_dbi=_db(stated.gain),
            peak_gain_dbi=_db(self.peak.gain),
            peak_theta_deg=peak_theta_deg,
            peak_phi_deg=peak_phi_deg,
            min_gain_dbi=self.min_gain_dbi,
            directivity_dbi=_db(self.peak.gain) - _db(radiated),
            radiated_fraction=radiated,
            aperture_efficiency=float(stated.gain / 10 ** (budget.area_dbi / 10)),
            sidelobe_db=self.sidelobe_db,
            cross_polar_db=_db(self._cross_polar_gain() / self.peak.gain),
            axial_ratio_db=float(axial_ratio_db(self.wanted_gains).max()) if self.is_circular else None,
            pointing_error_deg=max(pointing_errors_deg, default=None),
            squint_deg=max(squints_deg, default=None),
            beamwidth_deg=max((lobe.beamwidth_deg for lobe in lobes), key=max, default=None),
            blockage_db=max(self._blockage_db(peak.uv) for peak in self.lobe_peaks or [self.peak]),
            budget=budget,
            lobes=lobes,
            mask=self._mask_score() if self.target.judged is not None else None,
            specular_lobe=specular_lobe(self.field, self.channel, self.peak.gain) if self.channel.converts else None,
            scattering=self.scattering if self.channel.source.quantity == CROSS_SECTION else None,
        )

    @cached_property
    def scattering(self) -> Scattering:
        beams_uv = self.coverage_uv if self.is_shaped else self.target.directions_uv
        return scattering(self.survey, self.channel, beams_uv, self.wanted_gains[0], is_shaped=self.is_shaped)

    def _peak_is_the_beam(self) -> bool:
        """Return whether the highest lobe is a single pencil beam's, and not a grating or specular lobe."""
        stated_uv = self.target.directions_uv[0]
        if np.all(np.abs(self.peak.uv - stated_uv) <= self._squint_uv(0) + 3 * self.field.lobe_uv):
            return True
        return bool(self.survey.half_power_region(self.peak)[self.survey.nodes(stated_uv)])

    def _squint_uv(self, index: int) -> Floats:
        """Return (2,): how far a pencil beam moves at this frequency if its cells keep their phases."""
        weights = np.linalg.norm(self.incident, axis=-1)
        mean_specular_uv = np.average(self.channel.rays.specular_uv, axis=0, weights=weights)
        detuning = abs(self.channel.design_ghz / self.radiator.ghz - 1)
        return np.asarray(detuning * np.abs(self.target.directions_uv[index] - mean_specular_uv))

    def _lobe_peak(self, index: int) -> Peak:
        """Return the highest peak that is within a beam's possible squint, and nearer it than the other beams."""
        survey, stated_uv = self.survey, self.target.directions_uv
        reach_uv = self._squint_uv(index) + self.field.lobe_uv
        rows = np.flatnonzero(np.abs(survey.u - stated_uv[index, 0]) <= reach_uv[0])
        columns = np.flatnonzero(np.abs(survey.v - stated_uv[index, 1]) <= reach_uv[1])
        distances = [np.hypot(survey.u[rows, None] - u, survey.v[columns] - v) for u, v in stated_uv]
        allowed = np.zeros(survey.co.shape, dtype=bool)
        allowed[np.ix_(rows, columns)] = np.argmin(distances, axis=0) == index
        return survey.highest(allowed) or survey.climb(stated_uv[index : index + 1])[0]

    def _lobe(self, index: int) -> Lobe:
        peak = self.lobe_peaks[index]
        theta_deg, phi_deg = angles_deg(peak.uv)
        off_deg = float(separation_deg(peak.uv, self.target.directions_uv[index]))
        return Lobe(
            gain_dbi=_db(self.wanted_gains[0, index]),
            peak_gain_dbi=_db(peak.gain),
            peak_theta_deg=theta_deg,
            peak_phi_deg=phi_deg,
            pointing_error_deg=off_deg if self.is_stated else None,
            beamwidth_deg=beamwidths_deg(self.survey, peak),
        )

    def _cross_polar_gain(self) -> float:
        if self.is_shaped:
            return float(self.wanted_gains[1].max())
        beams = zip(self.lobe_peaks, self.half_power_regions, strict=True)
        return max(cross_polar_gain(self.survey, peak, region) for peak, region in beams)

    def _blockage_db(self, uv: Floats) -> float:
        feed = self.channel.source
        if not isinstance(feed, PlacedFeed):
            return 0.0
        hidden = shadow(self.channel.sites, feed.position_mm, feed.size_mm, feed.is_round, uv)
        return blockage_db(np.abs(self.field.on_cells @ jones(self.radiator.polarization).conj()), hidden)

    def _mask_score(self) -> MaskScore:
        figures = mask_figures(self.mask, self.mask_gains[0])
        violation = np.abs(violation_db(self.mask, self.mask_gains[0]))
        worst = violation.argmax()
        return MaskScore(
            error_db2=float(figures.error_db2),
            worst_db=float(figures.worst_db),
            min_gain_dbi=float(figures.min_gain_dbi),
            worst_uv=(float(self.mask.u[worst]), float(self.mask.v[worst])),
            violated_points=int((violation > _MET_WITHIN_DB).sum()),
            weakest=self._weakest() if self.is_shaped and np.isfinite(self.mask.lower_db).any() else None,
        )

    def _weakest(self) -> Weakest:
        gains = self.wanted_gains[0]
        uv, mount = self.coverage_uv[gains.argmin()], self.target.mount
        longitude_deg, latitude_deg = mount.places_deg(uv[None])[0].tolist() if mount else (None, None)
        return Weakest(_db(gains.min()), (float(uv[0]), float(uv[1])), latitude_deg, longitude_deg)


def _db(ratio: float) -> float:
    return float(power_db(np.asarray(ratio)))
