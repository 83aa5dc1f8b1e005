"""Each cell's phase error, from a scan.

The fitted errors give each cell's change. The scan and the fit's own prediction of it are both carried back to the
board, and their ratio there adds what the fit does not explain, blurred over half a wavelength or more.
"""

from dataclasses import dataclass

import numpy as np

from rfa.analysis.fit.descent import Optimum
from rfa.analysis.fit.scan_view import ScanView
from rfa.antenna.polarization import jones
from rfa.antenna.sites import Sites
from rfa.base.arrays import Floats, power_db, wrap_rad

_DIMMEST = 0.03  # of the strongest field: where the board is dimmer, the ratio is drawn toward 1


@dataclass(frozen=True)
class PhaseMap:
    """The built board less the drawn one, (n,) each, without the phase that all cells share. Positive is a lead."""

    label: str
    ghz: float
    sites: Sites
    explained_deg: Floats  # by the fitted laminate, etch and feed
    unexplained_deg: Floats
    unexplained_db: Floats  # the same part of the amplitude
    field_db: Floats  # of the drawn board, from its strongest cell's: a dim cell's figures are noisy

    @property
    def x_mm(self) -> Floats:
        return self.sites.xy_mm[:, 0]

    @property
    def y_mm(self) -> Floats:
        return self.sites.xy_mm[:, 1]

    @property
    def phase_error_deg(self) -> Floats:
        return np.degrees(wrap_rad(np.radians(self.explained_deg + self.unexplained_deg)))

    def rms_deg(self, values_deg: Floats) -> float:
        """Weighted by each cell's amplitude."""
        return float(np.sqrt(np.average(values_deg**2, weights=10 ** (self.field_db / 20))))


def phase_maps(best: Optimum) -> list[PhaseMap]:
    """Return one for each scan that has phases."""
    antenna, maps = best.model.antenna, []
    changes = antenna.unknowns.at(best.point)
    for reading, predicted in zip(antenna.problem.readings, best.predicted, strict=True):
        part = reading.parts[0]
        if not isinstance(part.view, ScanView) or not part.view.scan.has_phase:
            continue
        quick = antenna.quick[part.case]
        sites = antenna.problem.uses[part.case.use].layout.sites
        points = np.array([np.zeros_like(best.point), best.point])
        drawn, built = quick.reflected(points) @ jones(quick.radiator.polarization).conj()
        change = built * drawn.conj()

        measured, fitted = part.view.on_board(np.array([reading.values, predicted]), changes, sites.xy_mm)
        dimmest = (_DIMMEST * np.abs(fitted).max()) ** 2
        ratio = (measured * fitted.conj() + dimmest) / (np.abs(fitted) ** 2 + dimmest)
        ratio *= np.exp(best.point[antenna.unknowns.of_role("cells")] @ quick.error_shapes)  # these explain nothing
        maps.append(
            PhaseMap(
                label=reading.measurement.label,
                ghz=part.view.scan.ghz,
                sites=sites,
                explained_deg=np.angle(change * np.exp(-1j * np.angle(change.sum())), deg=True),
                unexplained_deg=np.angle(ratio, deg=True),
                unexplained_db=power_db(np.abs(ratio) ** 2),
                field_db=power_db(np.abs(drawn / np.abs(drawn).max()) ** 2),
            )
        )
    return maps
