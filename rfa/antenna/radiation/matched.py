"""The `matched` model: each cell's wave is handed to the observer's across the step between their admittances.

A cell's reflection is that into its specular wave, of admittance Yi, while a steered board radiates into a wave of
another, Yr. With Ym the mean of Yi over the board, the spectrum of the tangential field is

    (Yr + Yg + Ym)^-1  sum over cells of  (Yi + Ym) E exp(jk (ux + vy))  times a cell's area

For a plain phase gradient that is the known 2 Yi / (Yi + Yr). A cell has no pattern of its own. Yg is the admittance of
the direction's grating lobes, if it has any: they load the same cells, so they share the power and add none.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfa.antenna.channel import Channel
from rfa.antenna.radiation.grating import grating_admittance, scaled_admittance
from rfa.antenna.radiation.radiator import Radiator, ludwig_terms
from rfa.base.arrays import LIGHT_MM_GHZ, Complexes, Floats, SingleComplexes


@dataclass(frozen=True)
class Matched(Radiator):
    """K is 2. The sources are divided by 2 Ym and the weights multiplied by it, so that a source is about its field."""

    mean_admittance: Floats  # (2, 2) Ym
    transfer: Floats  # (2, 2, n) from each cell's field to its source

    @classmethod
    def of(cls, channel: Channel, frequency: int) -> "Matched":
        """Ym is weighted by the incident amplitude, so that the model stays linear in the reflections."""
        u, v = channel.rays.specular_uv.T
        admittance = scaled_admittance(u, v) / np.cos(channel.rays.theta_rad)
        mean = np.average(admittance, axis=-1, weights=np.linalg.norm(channel.incident[frequency], axis=-1))
        transfer = np.tensordot(np.linalg.inv(2 * mean), admittance + mean[..., None], axes=1)
        return cls(channel.sites, float(channel.ghz[frequency]), channel.polarization_out, mean, transfer)

    def sources(self, reflected: Complexes) -> Complexes:
        from_x, from_y = reflected[..., None, :, 0], reflected[..., None, :, 1]
        transfer = self._single_transfer if reflected.dtype == np.complex64 else self.transfer
        return np.asarray(transfer[:, 0] * from_x + transfer[:, 1] * from_y)

    @cached_property
    def _single_transfer(self) -> SingleComplexes:
        return self.transfer.astype(np.complex64)

    def ludwig_weights(self, u: Floats, v: Floats) -> Floats:
        """With w = cos(theta), Yr is M / w, M is the square of the Ludwig matrix L, and det L is w.

        So with the load A = Yg + Ym, and also on the horizon,

            L (Yr + A)^-1 = w (adj(L) + L adj(A)) / (w (1 + det A) + trace(adj(M) A))
        """
        grating, mean = grating_admittance(self.sites, self.ghz, u, v), self.mean_admittance
        load_xx, load_yy, load_xy = (grating[entry] + mean[entry] for entry in ((0, 0), (1, 1), (0, 1)))
        determinant = load_xx * load_yy - load_xy**2
        cosine = np.sqrt(np.maximum(1 - u**2 - v**2, 0))
        trace = load_xx * (1 - u**2) + load_yy * (1 - v**2) - 2 * load_xy * u * v
        denominator = np.maximum(cosine * (1 + determinant) + trace, 1e-9)  # it is near 0 only beyond the horizon
        unit_field = np.sqrt(4 * np.pi) * self.sites.cell_area_mm2 * self.ghz / LIGHT_MM_GHZ
        xx, yy, xy = ludwig_terms(u, v, unit_field * cosine / denominator)
        of_currents = np.array(
            [
                [yy + xx * load_yy - xy * load_xy, xy * (load_xx - 1) - xx * load_xy],
                [xy * (load_yy - 1) - yy * load_xy, xx + yy * load_xx - xy * load_xy],
            ]
        )
        return np.asarray((2 * mean @ of_currents.reshape(2, 2, -1)).reshape(of_currents.shape))
