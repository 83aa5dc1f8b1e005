"""The radiating aperture field, from either the periodic or the whole-board model."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from rfa.analysis.figures import Levels
from rfa.antenna.channel import Channel
from rfa.antenna.radiation.radiator import Radiator
from rfa.base.arrays import LIGHT_MM_GHZ, Complexes, Floats
from rfa.base.codes.files import OUTPUT_REQUEST
from rfa.base.diagnostics import RfaError

_CHUNK_NODES = 1 << 17


@dataclass(frozen=True)
class ApertureField:
    """One channel at one frequency. Gains are ratios, and the first axis of a result is (co-polar, cross-polar)."""

    radiator: Radiator  # with its own m sample points, which need not be the cells
    sources: Complexes  # (K, m)
    on_cells: Complexes  # (n, 2) the tangential field that each cell reflects, among copies of itself
    sides_mm: tuple[float, float]  # of the aperture

    @property
    def lobe_uv(self) -> Floats:
        """(2,) the distance between nulls along u and v: a wavelength over the aperture's side."""
        return np.asarray(LIGHT_MM_GHZ / self.radiator.ghz / np.array(self.sides_mm))

    @property
    def repeat_uv(self) -> Floats:
        """(2,) the distance at which the samples' array factor repeats."""
        return np.asarray(LIGHT_MM_GHZ / self.radiator.ghz / np.array(self.radiator.sites.grid.pitch_mm))

    def far_field(self, theta_rad: Floats, phi_rad: Floats) -> Complexes:
        """Return (2, ...) amplitudes whose squared moduli are gains. Behind the ground plane they are zero."""
        theta_rad, phi_rad = np.broadcast_arrays(theta_rad, phi_rad)
        sine = np.sin(theta_rad)
        field = self.radiator.at(self.sources, (sine * np.cos(phi_rad)).ravel(), (sine * np.sin(phi_rad)).ravel())
        return np.asarray(field.reshape(2, *sine.shape) * (np.cos(theta_rad) > -1e-12))

    def gain_at(self, uv: Floats) -> Floats:
        """Return (2, ...) at (..., 2) directions."""
        u, v = uv.reshape(-1, 2).T
        return np.asarray(np.abs(self.radiator.at(self.sources, u, v)) ** 2).reshape(2, *uv.shape[:-1])

    def gain_on_grid(self, u: Floats, v: Floats) -> Levels:
        """Return (2, U, V)."""
        gain = np.empty((2, len(u), len(v)), dtype=np.float32)
        step = max(1, _CHUNK_NODES // len(v))
        for start in range(0, len(u), step):
            field = self.radiator.on_grid(self.sources, u[start : start + step], v, centred=False)
            gain[:, start : start + step] = field.real**2 + field.imag**2
        return gain


class Solution(Protocol):
    """A layout, solved by one model under each of its channels."""

    @property
    def unoptimised(self) -> "Solution | None":
        """The layout before its copper was optimised, if it was."""
        ...

    def field(self, index: int, channel: Channel, frequency: int) -> ApertureField:
        """Return the field of the channel that has this index, at one of its frequencies."""
        ...


@dataclass(frozen=True)
class SolvedAntenna:
    """A solution with its channels. A field is made when it is asked for, as a large board's are large."""

    solution: Solution
    channels: tuple[Channel, ...]

    def field(self, index: int, frequency: int) -> ApertureField:
        return self.solution.field(index, self.channels[index], frequency)

    def frequency_index(self, index: int, ghz: float, key: str = "") -> int:
        """Return which of a channel's frequencies a user means, or refuse at `key` one that is not analysed."""
        analysed = self.channels[index].ghz
        nearest = int(np.argmin(np.abs(analysed - ghz)))
        if not abs(analysed[nearest] - ghz) <= 1e-4 * ghz:
            message = f"{ghz:g} GHz is not analysed; these are: {', '.join(f'{value:g}' for value in analysed)}"
            raise RfaError(OUTPUT_REQUEST(message, "choose one of them, or change [frequency]", key=key))
        return nearest
