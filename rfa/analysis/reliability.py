"""How far the periodic model can be trusted on a design, at its design frequency.

The thresholds and the uncertainties are read from `python -m benchmarks.model_error`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rfa.analysis.figures import Figures, Verdict
from rfa.antenna.channel import Channel
from rfa.antenna.radiation.grating import beamwidth_uv, has_grating_lobe
from rfa.antenna.radiation.models import RadiationModel
from rfa.base.arrays import LIGHT_MM_GHZ, Floats
from rfa.base.diagnostics import Diagnostic
from rfa.cell.design import Stack

TRUSTED_DB = -30.0  # from the peak: a lower level can be 10 dB off, and leaves out the board's edge and the struts

_STEEP_DEG = 47.0
_THICK_WAVELENGTHS = 0.17
_JUMP = 0.25  # of the span of the sizes on the board
_LEAST_JUMP = 0.03  # of the period
_MANY_JUMPS = 0.32
_MUCH_POWER = 0.1


@dataclass(frozen=True)
class Uncertainty:
    """The errors against the whole board, either way, that nine in ten of the study's designs stay within."""

    gain_db: float
    sidelobe_db: float


_ORDINARY: dict[RadiationModel, Uncertainty] = {
    "matched": Uncertainty(0.3, 1.5),
    "e-field": Uncertainty(1.3, 2.5),
    "e-and-h": Uncertainty(1.2, 2.0),
}
_WEAK: dict[RadiationModel, Uncertainty] = {
    "matched": Uncertainty(0.6, 5.5),
    "e-field": Uncertainty(4.0, 4.5),
    "e-and-h": Uncertainty(1.7, 5.0),
}
_UNDERSAMPLED: dict[RadiationModel, Uncertainty] = {
    "matched": Uncertainty(2.5, 4.0),
    "e-field": Uncertainty(3.5, 4.0),
    "e-and-h": Uncertainty(2.5, 4.0),
}


@dataclass(frozen=True)
class Reliability:
    """The uncertainties are None where the study says nothing: for ideal or switchable cells, or a whole board."""

    gain_db: float | None = None
    sidelobe_db: float | None = None
    reasons: tuple[str, ...] = ()  # why the periodic model is weak on this design, if it is
    diagnostics: tuple[Diagnostic, ...] = ()


@dataclass(frozen=True)
class Traits:
    """The properties that affect the periodic model's error. Each is the worst of the design's beams and channels."""

    beam_deg: float  # from the normal
    thickness_wavelengths: float  # of the stack, in its own dielectrics
    jump_share: float  # of the pairs of neighbours, weighted by their illumination
    has_grating_lobe: bool  # or the flank of one, on the horizon
    second_mode_share: float  # of the power caught, by cells that can reflect it into a second Floquet mode

    @property
    def is_undersampled(self) -> bool:
        return self.has_grating_lobe or self.second_mode_share > _MUCH_POWER


def design_traits(
    stack: Stack, size_mm: Floats, channel: Channel, figures: Sequence[Figures], cycle_mm: float | None = None
) -> Traits:
    """`size_mm` is (n, size_count), and `figures` are each channel's at the design frequency.

    Sizes that are `cycle_mm` apart are the same shape.
    """
    wavelength_mm = LIGHT_MM_GHZ / channel.design_ghz
    peaks = [peak for each in figures for peak in each.lobes or [each]]
    theta_rad, phi_rad = np.radians([(peak.peak_theta_deg, peak.peak_phi_deg) for peak in peaks]).T
    beams_uv = np.sin(theta_rad)[:, None] * np.column_stack([np.cos(phi_rad), np.sin(phi_rad)])
    optical_mm = sum(layer.thickness_mm * math.sqrt(layer.permittivity) for layer in stack.layers)
    margin_uv = beamwidth_uv(channel.sites, channel.design_ghz) / 2
    return Traits(
        beam_deg=math.degrees(theta_rad.max()),
        thickness_wavelengths=optical_mm / wavelength_mm,
        jump_share=_jump_share(size_mm, channel, cycle_mm),
        has_grating_lobe=bool(has_grating_lobe(channel.sites, channel.design_ghz, beams_uv, margin_uv).any()),
        second_mode_share=_second_mode_share(channel),
    )


def weaknesses(traits: Traits) -> Iterator[str]:
    """Yield a short phrase for each reason why the periodic model is weak on a design."""
    if traits.beam_deg > _STEEP_DEG:
        yield f"a beam {traits.beam_deg:.0f}° from the normal"
    if traits.thickness_wavelengths > _THICK_WAVELENGTHS:
        yield f"a stack {traits.thickness_wavelengths:.2f} wavelengths thick in its dielectric"
    if traits.jump_share > _MANY_JUMPS:
        yield f"jumps in size between {traits.jump_share:.0%} of neighbours"
    if traits.has_grating_lobe:
        yield "a grating lobe"
    if traits.second_mode_share > _MUCH_POWER:
        yield f"a second Floquet mode in the cells that catch {traits.second_mode_share:.0%} of the power"


def uncertainty(traits: Traits, radiation: RadiationModel) -> Uncertainty:
    if traits.is_undersampled:
        return _UNDERSAMPLED[radiation]
    return (_WEAK if any(weaknesses(traits)) else _ORDINARY)[radiation]


def figure_error(verdict: Verdict, error: Uncertainty) -> float:
    """Return how far off a verdict's figure may be, in its own unit: 0 where the study says nothing of it."""
    errors = {
        "min_gain_dbi": error.gain_db,
        "min_rcs_dbsm": error.gain_db,
        "min_focusing_gain_db": error.gain_db,
        "min_field_v_per_m": verdict.value * (1 - 10 ** (-error.gain_db / 20)),
        "min_power_density_w_per_m2": verdict.value * (1 - 10 ** (-error.gain_db / 10)),
        "min_efficiency": verdict.value * (1 - 10 ** (-error.gain_db / 10)),
        "max_specular_db": error.sidelobe_db,
        "max_stray_lobe_db": math.inf,  # the model misses most of them
        "max_sidelobe_db": error.sidelobe_db,
        "max_mask_violation_db": error.sidelobe_db,
    }
    return errors.get(verdict.key, 0.0)


def _jump_share(size_mm: Floats, channel: Channel, cycle_mm: float | None) -> float:
    first, second = channel.sites.neighbour_pairs()
    amplitude = np.linalg.norm(channel.incident[channel.design_index], axis=-1)
    weights = amplitude[first] + amplitude[second]
    step_mm = np.abs(size_mm[first] - size_mm[second]).max(axis=-1)
    if cycle_mm is not None:
        step_mm = np.minimum(step_mm, cycle_mm - step_mm)
    is_jump = step_mm > max(_JUMP * np.ptp(size_mm), _LEAST_JUMP * min(channel.sites.period_mm))
    return float(weights[is_jump].sum() / weights.sum()) if weights.any() else 0.0


def _second_mode_share(channel: Channel) -> float:
    has_second_mode = has_grating_lobe(channel.sites, channel.design_ghz, channel.rays.specular_uv)
    caught = channel.caught[channel.design_index]
    return float(caught[has_second_mode].sum() / (caught.sum() or 1.0))
