"""The figures of many slightly different focusing boards at once.

As for a far field, each figure is sampled in the same way on the nominal board, and only its change counts.
"""

from collections.abc import Mapping

import numpy as np
from scipy import ndimage

from rfa.analysis.focus.judging import FocusJudge
from rfa.analysis.lobes import axial_ratio_db
from rfa.antenna.array_factor import SeparableFactor
from rfa.antenna.radiation.near_field import probe_couplings, probe_weights
from rfa.base.arrays import Complexes, Floats, power_db, wavenumber

_SPOT_SAMPLES = 15
_SKIRT = 0.1  # of the peak: below it, errors may raise a sidelobe inside the main lobe's region


class FocusTrialJudge:
    """Judges variations of one polarization at one frequency."""

    def __init__(self, judge: FocusJudge, nominal: Mapping[str, float]) -> None:
        focal, plane, radiator = judge.focal, judge.plane, judge.field.radiator
        self.reflected = judge.field.on_cells
        self._judge, self._nominal = judge, nominal
        self._to_point = probe_couplings(radiator, focal.probe, focal.point_mm[None])[:, 0]

        # Moving the spot by (x, y) adds this phase to each cell's field.
        self._phase_of_shift = wavenumber(focal.ghz) * (focal.directions - focal.shares @ focal.directions)[:, :2]
        weighted = self._phase_of_shift * focal.shares[:, None]
        self._shift_of_phase = weighted @ np.linalg.pinv(self._phase_of_shift.T @ weighted)

        waves = plane.waves
        self._factor = SeparableFactor(radiator.sites.grid, focal.ghz, waves.u, waves.v, dtype=np.complex64)
        risen = probe_weights(radiator, waves, focal.probe) * waves.delays(np.array([0.0, 0.0, plane.z_mm]))
        self._weights = risen.astype(np.complex64)
        width_mm = np.where(np.isfinite(plane.widths_mm), plane.widths_mm, focal.width_mm)
        spot_mm = plane.spot.xy_mm + np.outer(np.linspace(-0.55, 0.55, _SPOT_SAMPLES), width_mm)
        self._to_spot = [waves.across(axis, spot_mm[:, axis]).astype(np.complex64) for axis in (0, 1)]
        self._to_plane = [waves.across(*pair).astype(np.complex64) for pair in enumerate((plane.x_mm, plane.y_mm))]
        self._is_sidelobe = ~plane.main_lobe | (plane.on_nodes[0] < _SKIRT * plane.spot.gain)
        self._unchanged = self._sampled(self.reflected[None], np.zeros((1, len(self.reflected))))

    def figures(self, reflected: Complexes, added_rad: Floats) -> dict[str, Floats]:
        """Return each figure, (T,), from (T, n, 2) fields and the (T, n) phase that errors have added to them."""
        nominal, sampled = self._nominal, self._sampled(reflected, added_rad)
        figures = {name: nominal[name] + sampled[name] - self._unchanged[name] for name in sampled if name in nominal}
        if "axial_ratio_db" in figures:
            figures["axial_ratio_db"] = np.maximum(figures["axial_ratio_db"], 0)
        change_db = figures["min_focusing_gain_db"] - nominal["min_focusing_gain_db"]
        return figures | {
            "gain_dbi": figures["min_focusing_gain_db"],
            "field_v_per_m": nominal["field_v_per_m"] * 10 ** (change_db / 20),
            "power_density_w_per_m2": nominal["power_density_w_per_m2"] * 10 ** (change_db / 10),
        }

    def _sampled(self, reflected: Complexes, added_rad: Floats) -> dict[str, Floats]:
        judge = self._judge
        sources = judge.field.radiator.sources(reflected)
        at_point = np.abs(np.einsum("pkn,tkn->pt", self._to_point, sources)) ** 2
        # The spot is moved back to where it was, so that its flank is not taken for a sidelobe.
        shift_mm = added_rad @ self._shift_of_phase
        centred = sources * np.exp(-1j * shift_mm @ self._phase_of_shift.T)[:, None]
        amplitudes = (self._weights[:, None] * self._factor.crossed(centred)).sum(axis=2)
        co, cross = np.abs(self._to_spot[0] @ amplitudes @ self._to_spot[1].T) ** 2
        peak = co.max(axis=(1, 2))
        on_plane = np.abs(self._to_plane[0] @ amplitudes[0] @ self._to_plane[1].T) ** 2
        is_peak = on_plane == ndimage.maximum_filter(on_plane, (1, 3, 3))
        return {
            "min_focusing_gain_db": power_db(at_point[0]),
            "axial_ratio_db": axial_ratio_db(at_point),
            "spot_offset_mm": np.linalg.norm(judge.plane.spot.xy_mm + shift_mm - judge.focal.point_mm[:2], axis=-1),
            "cross_polar_db": power_db((cross * (co >= peak[:, None, None] / 2)).max(axis=(1, 2)) / peak),
            "sidelobe_db": power_db((on_plane * (is_peak & self._is_sidelobe)).max(axis=(1, 2)) / peak),
        }
