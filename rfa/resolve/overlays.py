"""A build's measurements beside its predictions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rfa.analysis.aperture_field import SolvedAntenna
from rfa.analysis.lobes import angles_deg
from rfa.analysis.measured.overlay import Overlay, SweepOverlay
from rfa.analysis.measured.peak import peak_gains, peak_uv
from rfa.analysis.measured.records import GainSweep
from rfa.analysis.results import Check
from rfa.antenna.channel import Channel
from rfa.base.arrays import power_db
from rfa.resolve.measured_cuts import CutFile
from rfa.resolve.measurements import Setting, measurements
from rfa.spec.models.output import MeasuredCut
from rfa.synthesis.target import Targets


def setting_of(channels: Sequence[Channel], targets: Targets) -> Setting:
    beams_uv = [target.directions_uv for target in targets.channels]
    beams_deg = tuple(angles_deg(uv[0]) if len(uv) == 1 else None for uv in beams_uv)
    polarizations = tuple(channel.polarization_out for channel in channels)
    return Setting(polarizations, channels[0].source.quantity, channels[0].design_ghz, beams_deg)


def overlays(
    entries: Sequence[MeasuredCut], files: Mapping[str, bytes], antenna: SolvedAntenna, targets: Targets, check: Check
) -> tuple[tuple[Overlay, ...], tuple[SweepOverlay, ...]]:
    """A scan is read, so that its mistakes are told, but only a fit shows it."""
    setting = setting_of(antenna.channels, targets)
    found = [measurements(entry, f"output.measured.{index}", files, setting) for index, entry in enumerate(entries)]
    cuts = tuple(_cut_overlay(each, antenna, check) for each in found if isinstance(each, CutFile))
    return cuts, tuple(_sweep_overlay(each, antenna) for each in found if isinstance(each, GainSweep))


def _cut_overlay(file: CutFile, antenna: SolvedAntenna, check: Check) -> Overlay:
    wave, key = file.named.wave, file.named.key
    channel = antenna.channels[wave]
    frequency = antenna.frequency_index(wave, file.stated_ghz or channel.design_ghz, f"{key}.ghz")
    figures = check.channels[wave].figures[frequency]
    cut = file.cut(float(channel.ghz[frequency]), (figures.peak_theta_deg, figures.peak_phi_deg))
    predicted, _ = antenna.field(wave, frequency).far_field(np.radians(cut.theta_deg), np.radians(cut.phi_deg))
    predicted_dbi = power_db(np.abs(predicted) ** 2)
    shift_db = predicted_dbi.max() - cut.level_db.max() if cut.is_relative else 0.0
    return Overlay(
        label=cut.label,
        ghz=cut.ghz,
        polarization=channel.polarization_out,
        theta_deg=cut.theta_deg,
        phi_deg=cut.phi_deg,
        is_conical=cut.is_conical,
        measured_dbi=cut.level_db + shift_db,
        predicted_dbi=predicted_dbi,
        relative=cut.is_relative,
    )


def _sweep_overlay(sweep: GainSweep, antenna: SolvedAntenna) -> SweepOverlay:
    channel = antenna.channels[sweep.wave]
    gains = np.array([_swept_gain(sweep, antenna, frequency) for frequency in range(len(channel.ghz))])
    overlay = SweepOverlay(
        label=sweep.label,
        polarization=channel.polarization_out,
        measured_ghz=sweep.ghz,
        measured_dbi=sweep.level_db,
        predicted_ghz=channel.ghz,
        predicted_dbi=power_db(gains),
        relative=sweep.is_relative,
        is_peak=sweep.angles_deg is None,
    )
    if not sweep.is_relative or not len(overlay.differences_db):
        return overlay
    return replace(overlay, measured_dbi=sweep.level_db - overlay.differences_db.mean())


def _swept_gain(sweep: GainSweep, antenna: SolvedAntenna, frequency: int) -> float:
    field = antenna.field(sweep.wave, frequency)
    if sweep.angles_deg is None:
        return float(peak_gains(field.radiator, field.sources[None], peak_uv(field), field.lobe_uv)[0])
    theta_deg, phi_deg = (
        np.interp([field.radiator.ghz], sweep.ghz, np.unwrap(column, period=360)) for column in sweep.angles_deg.T
    )
    return float(np.abs(field.far_field(np.radians(theta_deg), np.radians(phi_deg))[0, 0]) ** 2)
