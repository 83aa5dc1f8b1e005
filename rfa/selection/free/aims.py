"""The phases that n cells should have across the band, and what it costs to miss them. Axis `2` is (xx, yy)."""

from dataclasses import dataclass, replace

import numpy as np

from rfa.antenna.channel import Channel
from rfa.antenna.polarization import jones
from rfa.base.arrays import Bools, Complexes, Floats, Ints, wavenumber
from rfa.selection.selector import Wanted

SAME_BEAM = 0.95  # how nearly two channels' phases must agree for one reflection to serve both

_DESIGN_SHARE = 0.7  # of the cost, where there is a band
_PROBE_RATIO = 1.02  # with no band, the delay is read from a frequency this much higher
_PROBE_SHARE = 0.02
_IDLE_SHARE = 0.1  # of the polarization that a linear beam does not use: like phases keep the cross-polar field low


@dataclass(frozen=True)
class Aims:
    """Each frequency's phases matter only up to an offset that all the cells share: (F, 2), and found by the search."""

    ghz: Floats  # (F,) rising
    design_index: int
    phase_rad: Floats  # (n, F, 2)
    share: Floats  # (F, 2) of the cost; they add up to 1
    amplitude: Floats  # (n,) each cell's share of the beam's field
    is_dual: bool | Bools  # then x and y each have their own offsets; (F, 1) where that differs by frequency
    design_offset_rad: Floats | None  # (2,) if the spec fixes it
    light: Floats | None = None  # (n, F, 1) under several feeds: each one's share of its own field, over `amplitude`

    def take(self, cells: Ints | slice) -> "Aims":
        light = None if self.light is None else self.light[cells]
        return replace(self, phase_rad=self.phase_rad[cells], amplitude=self.amplitude[cells], light=light)

    def conjugate(self, offset_rad: Floats) -> Complexes:
        """Return (n, F, 2): the conjugate of the wanted reflection, weighted by the illumination."""
        turn = np.exp(-1j * (self.phase_rad + offset_rad))
        return np.asarray(turn if self.light is None else self.light * turn)

    def relative(self, diagonal: Complexes, offset_rad: Floats) -> Complexes:
        """Return (n, F, 2) reflections over the ones wanted."""
        return np.asarray(diagonal * self.conjugate(offset_rad))

    def loss(self, diagonal: Complexes, offset_rad: Floats) -> Floats:
        """Return (n,): the share of its field that each cell fails to add to the beam, over the band."""
        return np.asarray(1 - (self.share * self.relative(diagonal, offset_rad).real).sum(axis=(1, 2)))

    def best_offset_rad(self, diagonal: Complexes) -> Floats:
        field = np.tensordot(self.amplitude, self.relative(diagonal, np.zeros(1)), axes=1)
        return self.permitted_rad(field)

    def permitted_rad(self, field: Complexes) -> Floats:
        """Return the offsets that are nearest to the phases of (..., F, 2) fields."""
        offset_rad = np.angle(np.where(self.is_dual, field, (self.share * field).sum(axis=-1, keepdims=True)))
        if self.design_offset_rad is not None:
            offset_rad[..., self.design_index, :] = self.design_offset_rad
        return np.asarray(offset_rad)


def band_aims(channels: tuple[Channel, ...], wanted: Wanted, frequencies: Ints, size_count: int) -> Aims:
    """`frequencies` index the channels', and include the design's."""
    first = channels[0]
    ghz, design_index = first.ghz[frequencies], int(np.searchsorted(frequencies, first.design_index))
    by_channel = [_delayed_rad(*pair, frequencies) for pair in zip(channels, wanted.phase_rad, strict=True)]
    phase_rad = np.stack([by_channel[0], by_channel[-1]], axis=-1)
    if len(ghz) == 1:
        ghz, by_frequency = np.append(ghz, _PROBE_RATIO * ghz), np.array([1 - _PROBE_SHARE, _PROBE_SHARE])
        phase_rad = np.concatenate([phase_rad, _PROBE_RATIO * phase_rad], axis=1)
    else:
        by_frequency = np.full(len(ghz), (1 - _DESIGN_SHARE) / (len(ghz) - 1))
        by_frequency[design_index] = _DESIGN_SHARE
    by_axis = np.mean([np.abs(jones(channel.polarization_out)) ** 2 for channel in channels], axis=0)
    if size_count > 1:
        by_axis = np.maximum(by_axis, _IDLE_SHARE)
    amplitude = np.abs(first.co_polar_incident)
    amplitude /= amplitude.sum()
    lead = common_lead(phase_rad[:, design_index], amplitude)
    lead_rad = np.angle(lead) if size_count == 1 and abs(lead) >= SAME_BEAM else 0.0
    return Aims(
        ghz=ghz,
        design_index=design_index,
        phase_rad=phase_rad,
        share=np.outer(by_frequency, by_axis / by_axis.sum()),
        amplitude=amplitude,
        is_dual=len(channels) > 1,
        design_offset_rad=None if wanted.offset_rad is None else wanted.offset_rad + np.array([0.0, lead_rad]),
    )


def common_lead(phase_rad: Floats, amplitude: Floats) -> complex:
    """Return the mean lead of (n, 2) phases, x over y. Its modulus is near 1 if the two form the same beam."""
    return complex(amplitude @ np.exp(1j * (phase_rad[:, 0] - phase_rad[:, 1])))


def _delayed_rad(channel: Channel, wanted_rad: Floats, frequencies: Ints) -> Floats:
    """Return (n, F): a true time delay, less what the feed's own phase pattern gains off the design frequency."""
    ghz = channel.ghz[frequencies]
    co_polar = channel.incident[frequencies] @ jones(channel.polarization_in).conj()
    further_rad = np.outer(wavenumber(ghz - channel.design_ghz), channel.rays.path_mm)
    drift_rad = np.angle(co_polar * channel.co_polar_incident.conj() * np.exp(1j * further_rad))
    return np.asarray(np.outer(wanted_rad, ghz / channel.design_ghz) - drift_rad.T)
