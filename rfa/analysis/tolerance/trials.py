"""The figures of many slightly different antennas at once.

The nominal pattern says where to look, so that a trial costs a small grid and not a search. Each figure is sampled in
the same way on the nominal antenna too, and only its change is added to the exact nominal value.
"""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from rfa.analysis.judging import Judge, MaskView
from rfa.analysis.lobes import axial_ratio_db, separation_deg
from rfa.analysis.sidelobes import Tile
from rfa.analysis.survey import Peak
from rfa.analysis.tolerance.trial_scattering import TrialScattering
from rfa.antenna.array_factor import SeparableFactor
from rfa.antenna.axis_sum import steering
from rfa.antenna.polarization import jones
from rfa.antenna.quantity import CROSS_SECTION
from rfa.antenna.radiation.radiator import Radiator
from rfa.base.arrays import Bools, Complexes, Floats, SingleComplexes, power_db, wavenumber
from rfa.synthesis.mask import Mask, mask_figures, violation_db

_SIDELOBE_LINES = 96  # along u and along v: those of the survey that hold the highest sidelobes
_EXACT_SIDELOBES = 12
_SHOULDERS = 4
_MOST_MASK_POINTS = 12_000
_WORST_MASK_POINTS = 16
_FEWEST_COVERED = 200  # a coverage that thinning would leave with fewer points is kept whole
_NEVER_NEGATIVE = ("mask_worst_db", "mask_error_db2", "axial_ratio_db", "pointing_error_deg")


class _Window:
    """A fixed grid of directions. Single precision is ample for a spread, and twice as quick."""

    def __init__(self, judge: Judge, u: Floats, v: Floats, counted: Bools | bool = True) -> None:
        """The gain is zero at the nodes that are not `counted`."""
        self._factor = SeparableFactor(judge.radiator.sites.grid, judge.radiator.ghz, u, v, dtype=np.complex64)
        self._weights = judge.radiator.weights(u[:, None], v[None, :]).astype(np.complex64) * counted

    def gains(self, sources: Complexes, components: int) -> Floats:
        """Return (components, T, U, V) from (T, K, n) sources: the co-polar gain, and then the cross-polar."""
        factor = self._factor.crossed(sources)
        return np.array([np.abs((weights * factor).sum(axis=1)) ** 2 for weights in self._weights[:components]])

    def highest_gain(self, sources: Complexes) -> Floats:
        """Return (T,): the highest co-polar gain. It works in place, as this is most of a trial's time."""
        terms = self._factor.crossed(sources)
        np.multiply(self._weights[0], terms, out=terms)
        field = terms[:, 0]
        for index in range(1, terms.shape[1]):
            field += terms[:, index]
        return np.asarray(np.abs(field).max(axis=(1, 2)) ** 2)


class TrialJudge:
    """Judges variations of one polarization at one frequency."""

    def __init__(self, judge: Judge, nominal: Mapping[str, float]) -> None:
        self._judge = judge
        self.reflected = judge.field.on_cells
        self._nominal = nominal
        self._tilt_of_phase = _tilt_fit(judge)
        self._beams = [_beam_window(judge, peak) for peak in judge.lobe_peaks or [judge.peak]]
        self._sidelobes = _sidelobe_window(judge, judge.sidelobes.highest) if judge.sidelobes.highest else None
        tiles = [Tile(tile.beam, tile.u[::2], tile.v[::2]) for tile in judge.sidelobes.shoulders[:_SHOULDERS]]
        self._shoulders = [(_Window(judge, tile.u, tile.v), tile) for tile in tiles]
        self._mask = _thinned(judge.mask, judge.mask_gains[0]) if judge.target.judged is not None else None
        self._mask_view = MaskView(judge.radiator, self._mask) if self._mask is not None else None
        self._unchanged = self._sampled(self.reflected[None].astype(np.complex64), np.zeros((1, len(self.reflected))))

    def figures(self, reflected: Complexes, added_rad: Floats) -> dict[str, Floats]:
        """Return each figure, (T,), from (T, n, 2) fields and the (T, n) phase that errors have added to them."""
        sampled = self._sampled(reflected, added_rad)
        changes = {name: values - self._unchanged[name] for name, values in sampled.items() if name in self._nominal}
        figures = {name: self._nominal[name] + change for name, change in changes.items()}
        for name in figures.keys() & _NEVER_NEGATIVE:
            figures[name] = np.maximum(figures[name], 0)
        gain_change_db = figures["gain_dbi"] - self._nominal["gain_dbi"]
        if "aperture_efficiency" in self._nominal:
            figures["aperture_efficiency"] = self._nominal["aperture_efficiency"] * 10 ** (gain_change_db / 10)
        return figures

    def _sampled(self, reflected: Complexes, added_rad: Floats) -> dict[str, Floats]:
        judge, radiator = self._judge, self._judge.radiator
        sources = radiator.sources(reflected)
        # The beam is turned back to where it was, so that a main lobe that has moved is not taken for a sidelobe.
        shift_uv = added_rad @ self._tilt_of_phase
        centred = sources * _turned_back(radiator, shift_uv)[:, None]
        beams = [window.gains(centred, components=2) for window in self._beams]
        peak = np.max([co.max(axis=(1, 2)) for co, _ in beams], axis=0).astype(float)

        figures: dict[str, Floats] = {}
        if self._mask is not None and self._mask_view is not None:
            on_mask = self._mask_view.gains(sources)
            score = mask_figures(self._mask, on_mask[0])
            figures |= {"mask_worst_db": score.worst_db, "mask_error_db2": score.error_db2}
        if self._mask is not None and judge.is_shaped:
            wanted = on_mask[..., self._mask.covered]
            peak = np.maximum(peak, on_mask[0].max(axis=-1))
            cross = wanted[1].max(axis=-1)
            figures["min_gain_dbi"] = score.min_gain_dbi
        else:
            wanted = np.abs(radiator.at(sources, *judge.target.directions_uv.T).swapaxes(0, 1)) ** 2
            cross = np.max([_inside_half_power(*gains) for gains in beams], axis=0)
            figures["min_gain_dbi"] = power_db(wanted[0].min(axis=-1))
            peaks_uv = np.array([lobe.uv for lobe in judge.lobe_peaks]) + shift_uv[:, None]
            figures["pointing_error_deg"] = separation_deg(peaks_uv, judge.target.directions_uv).max(axis=-1)

        figures["gain_dbi"] = figures["min_gain_dbi"] if len(judge.lobe_peaks) == 1 else power_db(peak)
        figures["cross_polar_db"] = power_db(cross / peak)
        shoulder = self._highest_shoulder(sources if judge.is_shaped else centred, peak)  # a coverage does not move
        figures["sidelobe_db"] = power_db(np.maximum(self._highest_sidelobe(centred), shoulder) / peak)
        if judge.channel.source.quantity == CROSS_SECTION:
            figures["min_rcs_dbsm"] = figures["min_gain_dbi"]
            figures |= self._scattering.figures(centred, wanted[0])
        if judge.is_circular:
            figures["axial_ratio_db"] = axial_ratio_db(wanted).max(axis=-1)
        return figures

    @cached_property
    def _scattering(self) -> TrialScattering:
        return TrialScattering(self._judge)

    def _highest_sidelobe(self, sources: Complexes) -> Floats:
        if self._sidelobes is None:
            return np.zeros(len(sources))
        return self._sidelobes.highest_gain(sources)

    def _highest_shoulder(self, sources: Complexes, peak: Floats) -> Floats:
        highest = np.zeros(len(sources))
        to_nominal = self._judge.peak.gain / peak  # a shoulder's mean slope is taken from the nominal beam
        for window, tile in self._shoulders:
            gains = window.gains(sources, components=1)[0] * to_nominal[:, None, None]
            highest = np.maximum(highest, tile.counted_gains(gains).max(axis=(1, 2)) / to_nominal)
        return np.asarray(highest)


def _turned_back(radiator: Radiator, shift_uv: Floats) -> SingleComplexes:
    """Return (T, n): the factors that undo (T, 2) shifts of the beam."""
    grid = radiator.sites.grid
    along_x, along_y = (
        steering(grid.axis_mm(axis), radiator.ghz, shift_uv[:, axis]).astype(np.complex64) for axis in (0, 1)
    )
    factors = grid.gather(along_x[:, :, None] * along_y[:, None, :])
    if grid.offset_mm is not None:
        factors *= np.exp(1j * wavenumber(radiator.ghz) * shift_uv @ grid.offset_mm.T)
    return factors


def _inside_half_power(co: Floats, cross: Floats) -> Floats:
    return np.asarray((cross * (co >= co.max(axis=(1, 2), keepdims=True) / 2)).max(axis=(1, 2)))


def _tilt_fit(judge: Judge) -> Floats:
    """Return (n, 2): from added phases to the beam's shift in (u, v), by a plane fitted with amplitude weights."""
    radiator = judge.radiator
    weights = np.abs(judge.field.on_cells @ jones(radiator.polarization).conj())
    offsets_mm = radiator.sites.xy_mm - weights @ radiator.sites.xy_mm / max(weights.sum(), 1e-300)
    weighted_mm = offsets_mm * weights[:, None]
    return np.asarray(-weighted_mm @ np.linalg.pinv(offsets_mm.T @ weighted_mm) / wavenumber(radiator.ghz))


def _beam_window(judge: Judge, peak: Peak) -> _Window:
    """Return a grid centred on a peak that holds its half-power contour."""
    survey = judge.survey
    rows, columns = np.nonzero(survey.half_power_region(peak))
    reach_uv = np.abs(np.stack([survey.u[rows], survey.v[columns]], axis=-1) - peak.uv).max(axis=0) + survey.step
    u, v = peak.uv[:, None] + reach_uv[:, None] * np.linspace(-1, 1, 21)
    return _Window(judge, u, v)


def _sidelobe_window(judge: Judge, highest: Peak) -> _Window:
    """Return a grid through the highest sidelobes. Its nodes on the main beam do not count."""
    survey = judge.survey
    beam_nodes = np.zeros(survey.co.shape, dtype=bool)
    beam_nodes[survey.nodes(judge.main_beam.uv)] = True
    sidelobe_nodes = ~survey.basins(beam_nodes)
    starts_uv, _ = survey.candidates(sidelobe_nodes)
    exact_uv = np.array([peak.uv for peak in (highest, *survey.climb(starts_uv[:_EXACT_SIDELOBES]))])
    levels = survey.co * sidelobe_nodes
    rows, columns = (np.argsort(-levels.max(axis=axis), kind="stable")[:_SIDELOBE_LINES] for axis in (1, 0))
    u, v = np.union1d(survey.u[rows], exact_uv[:, 0]), np.union1d(survey.v[columns], exact_uv[:, 1])
    beyond_skirt = sidelobe_nodes[survey.nodes(np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1))]
    beyond_skirt &= ~judge.main_beam.is_near(u, v)
    return _Window(judge, u, v, beyond_skirt & (judge.field.gain_on_grid(u, v)[0] <= highest.gain * 1.001))


def _thinned(mask: Mask, gain: Floats) -> Mask:
    """Return a large mask with fewer of its rows and columns, or fewer of its points if they are scattered.

    The points that decide the figures of the nominal (P,) gains stay.
    """
    if len(mask) <= _MOST_MASK_POINTS:
        return mask
    (u_values, row), (v_values, column) = (np.unique(values, return_inverse=True) for values in (mask.u, mask.v))
    if len(u_values) * len(v_values) > 100 * len(mask):
        kept = np.arange(len(mask)) % math.ceil(len(mask) / _MOST_MASK_POINTS) == 0
    else:
        stride = int(np.ceil(np.sqrt(len(mask) / _MOST_MASK_POINTS)))
        kept = (row % stride == 0) & (column % stride == 0)
    if (kept & mask.covered).sum() < _FEWEST_COVERED:
        kept |= mask.covered
    kept[np.argsort(-np.abs(violation_db(mask, gain)), kind="stable")[:_WORST_MASK_POINTS]] = True
    kept[[gain.argmax(), np.where(mask.covered, gain, np.inf).argmin()]] = True
    return mask.take(kept)
