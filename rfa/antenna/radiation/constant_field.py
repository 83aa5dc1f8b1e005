"""The thesis' two models, in which each cell carries a constant field.

With P the Fourier transform of the tangential E, and C = jk exp(-jkr) / (2 pi r), `e-field` is

    E_theta = C (Px cos phi + Py sin phi)        E_phi = C cos theta (Py cos phi - Px sin phi)

In `e-and-h` each cell's H is that of a plane wave leaving in its specular direction. With Q the transform of eta H, the
field is the mean of that above and

    E_theta = C cos theta (Qy cos phi - Qx sin phi)        E_phi = -C (Qx cos phi + Qy sin phi)

Both lose a few per cent of the power to the steps of phase between cells.
"""

from dataclasses import dataclass

import numpy as np

from rfa.antenna.radiation.radiator import Radiator, ludwig_terms
from rfa.antenna.waves import admit
from rfa.base.arrays import LIGHT_MM_GHZ, Complexes, Floats


@dataclass(frozen=True)
class EField(Radiator):
    """The tangential E radiates over a ground plane. K is 2."""

    def sources(self, reflected: Complexes) -> Complexes:
        return np.swapaxes(reflected, -1, -2)

    def ludwig_weights(self, u: Floats, v: Floats) -> Floats:
        xx, yy, xy = ludwig_terms(u, v, _cell_pattern(self, u, v))
        return np.array([[xx, xy], [xy, yy]])


@dataclass(frozen=True)
class EAndH(Radiator):
    """Both equivalent currents radiate. K is 4."""

    theta_rad: Floats  # (n,) each cell's specular direction, which sets its H
    phi_rad: Floats

    def sources(self, reflected: Complexes) -> Complexes:
        both = np.concatenate([reflected, admit(reflected, self.theta_rad, self.phi_rad)], axis=-1)
        return np.swapaxes(both, -1, -2)

    def ludwig_weights(self, u: Floats, v: Floats) -> Floats:
        xx, yy, xy = ludwig_terms(u, v, _cell_pattern(self, u, v))
        return np.asarray(np.array([[xx, xy, yy, -xy], [xy, yy, -xy, xx]]) / 2)


def _cell_pattern(radiator: Radiator, u: Floats, v: Floats) -> Floats:
    """Return the far field of a unit field all over one cell."""
    wavelength_mm = LIGHT_MM_GHZ / radiator.ghz
    x_mm, y_mm = radiator.sites.period_mm
    pattern = np.sinc(u * x_mm / wavelength_mm) * np.sinc(v * y_mm / wavelength_mm)
    return np.asarray(np.sqrt(4 * np.pi) / wavelength_mm * x_mm * y_mm * pattern)
