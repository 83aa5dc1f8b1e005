"""The wave that half-wave plates leave unconverted.

No rotation shifts its phase, so it leaves as from a plain mirror: in the other hand, as wide as the feed's own beam,
and about the specular direction.

Its level is taken along the mirrored rays of the cells lit within 6 dB of the brightest, wherever the beam is 20 dB
down.
"""

import numpy as np

from rfa.analysis.aperture_field import ApertureField
from rfa.analysis.figures import SpecularLobe
from rfa.analysis.lobes import angles_deg
from rfa.antenna.channel import Channel
from rfa.antenna.polarization import jones
from rfa.antenna.waves import as_wave
from rfa.base.arrays import power_db

_LIT_DB = -6.0  # the rays of the cells lit above this bound the lobe
_IN_BEAM = 0.01  # of the peak gain: above it, the other hand is the beam's own cross-polar field
_MOST_RAYS = 2000


def specular_lobe(field: ApertureField, channel: Channel, peak_gain: float) -> SpecularLobe:
    rays = channel.rays
    lit_uv = rays.specular_uv[channel.illumination_db >= _LIT_DB]
    co, cross = field.gain_at(lit_uv[:: 1 + len(lit_uv) // _MOST_RAYS])
    is_clear = co < _IN_BEAM * peak_gain
    gain = cross[is_clear].max() if is_clear.any() else cross.max()

    waves = as_wave(field.on_cells, rays.theta_rad, rays.phi_rad)
    unconverted = np.sum(np.abs(waves @ jones(channel.polarization_in).conj()) ** 2)
    share = unconverted / max(float(np.sum(np.abs(waves) ** 2)), 1e-300)
    gain_dbi, level_db, unconverted_db = power_db(np.array([gain, gain / peak_gain, share])).tolist()
    theta_deg, phi_deg = angles_deg(channel.source.specular_uv)
    return SpecularLobe(channel.polarization_in, theta_deg, phi_deg, gain_dbi, level_db, unconverted_db)
