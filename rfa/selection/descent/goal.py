"""What the copper is optimised for, as the masks and ceilings that a descent holds each pattern to."""

from dataclasses import dataclass

import numpy as np

from rfa.antenna.channel import Channel
from rfa.antenna.focal_point import FocalPoint, Spot
from rfa.base.arrays import Floats, Ints
from rfa.synthesis.mask import Mask
from rfa.synthesis.objective import MaskedPattern
from rfa.synthesis.resolution import Resolution
from rfa.synthesis.target import Target

_CROSS_RESERVE_DB = 0.3  # the limit is judged between the points that are optimised too
_HALF_POWER_RADIUS = 0.55  # in effective beamwidths: a little more than a pencil beam's
_RIM_SAMPLES = 8  # round a focal spot
_BEAM_SAMPLES = 9  # across a plain pencil beam


@dataclass(frozen=True)
class Goal:
    targets: tuple[Target, ...]  # one for each channel
    ghz: tuple[float, ...]  # empty for the design frequency
    margin_db: float
    max_cross_polar_db: float | None
    etch_rms_mm: float  # the error in size that the patterns are to allow for
    evaluations: int | None
    max_sidelobe_db: float | None = None

    @property
    def holds_patterns(self) -> bool:
        """Whether matching each cell's phases is not enough."""
        has_mask = any(target.mask is not None for target in self.targets)
        return bool(self.ghz) or has_mask or self.max_sidelobe_db is not None

    def frequencies(self, channel: Channel) -> Ints:
        """Return the indices of the channel's frequencies that count."""
        return np.unique([np.argmin(np.abs(channel.ghz - ghz)) for ghz in self.ghz or (channel.design_ghz,)])

    def pattern(self, index: int, channel: Channel, frequency: int) -> tuple[MaskedPattern, Ints]:
        """Return what one pattern is held to, and those of its mask's points that have a cross-polar ceiling."""
        target = self.targets[index]
        if target.point_mm is not None:
            return self._spot_pattern(index, FocalPoint(channel, frequency, target.point_mm))
        amplitude = np.linalg.norm(channel.incident[frequency], axis=-1)
        resolution = Resolution.of(channel.sites, float(channel.ghz[frequency]), amplitude)
        radius = _HALF_POWER_RADIUS * resolution.effective_beamwidth
        mask = target.mask or _main_lobe(target.directions_uv[0], radius)
        if self.max_sidelobe_db is not None:
            from rfa.selection.descent.ceiling import under_ceiling  # it imports shapely

            mask = under_ceiling(mask, target, resolution, self.max_sidelobe_db)
        mask = mask.tightened(self.margin_db)
        if self.max_cross_polar_db is None:
            return MaskedPattern(mask, index), np.empty(0, dtype=np.int64)
        crossed = _in_beam(target, mask, radius)
        return MaskedPattern(mask, index, self.max_cross_polar_db - _CROSS_RESERVE_DB, len(crossed)), crossed

    def _spot_pattern(self, index: int, focal: FocalPoint) -> tuple[MaskedPattern, Ints]:
        """The field at the point is raised. A cross-polar ceiling holds there and round the half-power contour."""
        ceiling_db = None if self.max_cross_polar_db is None else self.max_cross_polar_db - _CROSS_RESERVE_DB
        rim = np.exp(2j * np.pi * np.arange(0 if ceiling_db is None else _RIM_SAMPLES) / _RIM_SAMPLES)
        places = _HALF_POWER_RADIUS * np.append(0.0, rim)
        offsets_mm = np.column_stack([places.real, places.imag]) * focal.width_mm
        spot = Spot(focal.point_mm + np.pad(offsets_mm, ((0, 0), (0, 1))), focal.probe)
        mask = Mask(places.real, places.imag, np.full(len(places), -np.inf), np.zeros(len(places)))
        crossed = np.arange(0 if ceiling_db is None else len(places))
        return MaskedPattern(mask, index, ceiling_db, len(crossed), spot=spot), crossed


def _main_lobe(uv: Floats, radius: Floats) -> Mask:
    """Return points over a pencil beam. They bound nothing, so the gain at the middle one is all that is raised."""
    across = np.linspace(-1, 1, _BEAM_SAMPLES)
    offsets = np.stack(np.meshgrid(across, across), axis=-1).reshape(-1, 2)
    points = uv + radius * offsets[np.hypot(*offsets.T) <= 1.1]
    return Mask(points[:, 0], points[:, 1], np.full(len(points), -np.inf), np.zeros(len(points)))


def _in_beam(wanted: Target, mask: Mask, radius: Floats) -> Ints:
    """Return the points where the cross-polar level counts: the coverage, or each pencil's 3 dB beam."""
    if not len(wanted.directions_uv):
        return np.flatnonzero(mask.covered)
    offsets = (np.stack([mask.u, mask.v], axis=-1)[:, None] - wanted.directions_uv) / radius
    return np.flatnonzero(np.linalg.norm(offsets, axis=-1).min(axis=1) <= 1.1)
