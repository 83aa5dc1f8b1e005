"""From `[[output.measured]]` to records of what was measured."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rfa.analysis.measured.records import GainSweep, Measurement, Scan
from rfa.antenna.polarization import Polarization, jones
from rfa.antenna.quantity import GAIN, Quantity
from rfa.antenna.radiation.plane_waves import NEAREST_WAVELENGTHS, widest_plane_mm
from rfa.base.arrays import LIGHT_MM_GHZ, Bools, Complexes, Floats
from rfa.base.codes.fit import BAD_MEASUREMENT
from rfa.base.codes.waves import OF_A_FEED, OF_A_WAVE
from rfa.base.diagnostics import RfaError
from rfa.formats.measurements.read import read_measured
from rfa.formats.measurements.scan import ScanFile
from rfa.formats.measurements.sweep import SweepFile
from rfa.formats.text.decoding import portable_path
from rfa.resolve.measured_cuts import CutFile
from rfa.resolve.named_files import one_file
from rfa.spec.models.output import MeasuredCut

_IDLE_KEYS = {
    "cut": ("z_mm", "time_convention"),
    "gain": ("ghz", "pattern", "z_mm", "time_convention"),
    "scan": ("theta_deg", "phi_deg", "angle_offset_deg", "pattern"),
}
_FEWEST_POINTS = 25
_SAME_GHZ = 0.005  # as a share
_FURTHEST_RATIO = 100.0  # of a frequency to the design's; a wrong unit makes it 1,000
_FLAT_WAVELENGTHS = 0.5  # the most that z may vary over one plane


@dataclass(frozen=True)
class Setting:
    """What a measurement leaves to the design, where it says nothing itself."""

    polarizations: tuple[Polarization, ...]  # of each wave's beam
    quantity: Quantity
    design_ghz: float
    beams_deg: tuple[tuple[float, float] | None, ...]  # each wave's theta and phi, if it is one pencil beam


def measurements(
    entry: MeasuredCut, key: str, files: Mapping[str, bytes], setting: Setting
) -> CutFile | GainSweep | tuple[Scan, ...]:
    """Return what the table at `key` names. Which cut a pattern file gives may still depend on the beam."""
    wave = int(entry.polarization == "y" and len(setting.polarizations) > 1)
    polarization = setting.polarizations[wave]
    data = one_file(files, entry.file, f"{key}.file")
    _refuse_other_unit(entry, key, setting.quantity)
    copolar_axis = "y" if polarization == "y" else "x"  # the E plane is that of the beam's field
    read = read_measured(data, entry.file, entry.kind, copolar_axis)
    named = Measurement(entry.label or portable_path(entry.file).rpartition("/")[2], key, wave)
    if isinstance(read.content, SweepFile):
        _refuse_idle_keys(entry, key, "gain")
        _refuse_far_frequencies(entry, key, read.content.ghz, setting.design_ghz)
        return _sweep(entry, named, read.content, setting.beams_deg[wave])
    if isinstance(read.content, ScanFile):
        _refuse_idle_keys(entry, key, "scan")
        _refuse_far_frequencies(entry, key, read.content.ghz, setting.design_ghz)
        return _scans(entry, named, read.content, read.ghz or setting.design_ghz, polarization)
    _refuse_idle_keys(entry, key, "cut")
    states_dbsm = None if setting.quantity == GAIN else b"dbsm" in data.lower()
    return CutFile(entry, named, read.content.grids, polarization, read.sweeps_phi, states_dbsm)


def _refuse_other_unit(entry: MeasuredCut, key: str, quantity: Quantity) -> None:
    unit = quantity.unit.lower()
    if entry.levels not in ("auto", "relative", unit):
        code = OF_A_WAVE if quantity == GAIN else OF_A_FEED
        message = (
            f'levels = "{entry.levels}" cannot be set beside this board\'s {quantity.name}, which is in {quantity.unit}'
        )
        raise RfaError(code(message, f'use "{unit}" or "relative"', key=f"{key}.levels"))


def _refuse_idle_keys(entry: MeasuredCut, key: str, kind: str) -> None:
    what = {"cut": "a cut", "gain": "gain against frequency", "scan": "a near-field scan"}[kind]
    for name in (*_IDLE_KEYS[kind], *(() if kind == "gain" else ("peak",))):
        if getattr(entry, name) != MeasuredCut.model_fields[name].default:
            message = f"{entry.file} holds {what}, which has no use for {name}"
            raise RfaError(BAD_MEASUREMENT(message, "remove the key, or state the file's kind", key=f"{key}.{name}"))


def _refuse_far_frequencies(entry: MeasuredCut, key: str, ghz: Floats | None, design_ghz: float) -> None:
    if ghz is not None and (ghz.min() > design_ghz * _FURTHEST_RATIO or ghz.max() < design_ghz / _FURTHEST_RATIO):
        message = f"{entry.file} runs from {ghz.min():g} to {ghz.max():g} GHz, and the design is at {design_ghz:g} GHz"
        hint = "give the frequencies' unit in their heading, as in Freq [MHz]"
        raise RfaError(BAD_MEASUREMENT(message, hint, key=f"{key}.file"))


def _sweep(entry: MeasuredCut, named: Measurement, file: SweepFile, beam_deg: tuple[float, float] | None) -> GainSweep:
    is_relative = entry.levels == "relative" or (entry.levels == "auto" and not file.is_absolute)
    angles_deg = _sweep_angles_deg(entry, named.key, file, beam_deg)
    return GainSweep(named.label, named.key, named.wave, file.ghz, file.level_db, angles_deg, is_relative)


def _sweep_angles_deg(
    entry: MeasuredCut, key: str, file: SweepFile, beam_deg: tuple[float, float] | None
) -> Floats | None:
    """The spec's angles come before the file's, and the file's before the beam's."""
    if entry.peak and entry.theta_deg is not None:
        raise RfaError(BAD_MEASUREMENT("the gain is at the peak or at theta_deg, not both", "remove one", key=key))
    is_aimed = entry.theta_deg is not None or file.angles_deg is not None
    if entry.peak or (not is_aimed and (beam_deg is None or (file.is_peak and entry.peak is None))):
        return None
    angles_deg = np.tile(beam_deg or (0.0, 0.0), (len(file.ghz), 1))
    if file.angles_deg is not None:
        angles_deg = np.where(np.isnan(file.angles_deg), angles_deg, file.angles_deg)
    for column, stated_deg in enumerate((entry.theta_deg, entry.phi_deg)):
        if stated_deg is not None:
            angles_deg[:, column] = stated_deg
    angles_deg[:, 0] += entry.angle_offset_deg
    if np.abs(angles_deg[:, 0]).max() >= 90:
        message = f"{entry.file} is at theta = {np.abs(angles_deg[:, 0]).max():g}, which is not in front of the board"
        raise RfaError(BAD_MEASUREMENT(message, "measure theta from the normal, in degrees", key=key))
    return angles_deg


def _scans(
    entry: MeasuredCut, named: Measurement, file: ScanFile, default_ghz: float, polarization: Polarization
) -> tuple[Scan, ...]:
    """Return one for each frequency, or for that which the spec chooses."""
    count = len(file.xy_mm)
    if entry.z_mm is None and file.z_mm is None:
        message = f"{entry.file} does not say how far the scan was from the board"
        raise RfaError(BAD_MEASUREMENT(message, "give z_mm, from the board's top face to the probe", key=named.key))
    z_mm = file.z_mm if entry.z_mm is None else np.full(count, entry.z_mm)
    assert z_mm is not None
    points_mm = np.column_stack([file.xy_mm, z_mm])
    values, probe, has_phase = _co_polar(file, polarization, conjugate=entry.time_convention == "-iwt")

    all_ghz = np.full(count, entry.ghz or default_ghz) if file.ghz is None else file.ghz
    scans = []
    for ghz in _scan_frequencies(entry, named.key, np.unique(all_ghz)):
        rows: Bools = (all_ghz == ghz) & ~np.isnan(values)
        scan = Scan(named.label, named.key, named.wave, ghz, points_mm[rows], values[rows], probe, has_phase)
        _refuse_unusable(scan, entry.file)
        scans.append(scan)
    return tuple(scans)


def _co_polar(file: ScanFile, polarization: Polarization, *, conjugate: bool) -> tuple[Complexes, Complexes, bool]:
    """Return the values nearest the beam's polarization that the file can give, their probe, and if they have phase."""
    fields = {name: field.conj() if conjugate else field for name, field in file.fields.items()}
    matched = jones(polarization).conj()
    if {"x", "y"} <= file.with_phase:
        return matched[0] * fields["x"] + matched[1] * fields["y"], matched, True
    nearness = {"probe": 1.1, "x": abs(matched[0]), "y": abs(matched[1])}
    name = max(fields, key=lambda name: (name in file.with_phase and nearness[name] > 0.5, nearness[name]))
    probe = matched if name == "probe" else jones(name)
    return fields[name], probe, name in file.with_phase


def _scan_frequencies(entry: MeasuredCut, key: str, held_ghz: Floats) -> list[float]:
    if entry.ghz is None:
        return list(held_ghz.tolist())
    nearest = float(held_ghz[np.abs(held_ghz - entry.ghz).argmin()])
    if abs(nearest - entry.ghz) > _SAME_GHZ * entry.ghz:
        held = ", ".join(f"{ghz:g}" for ghz in held_ghz[:20])
        message = f"{entry.file} has no scan at {entry.ghz:g} GHz; it has {held}"
        raise RfaError(BAD_MEASUREMENT(message, "choose one of them", key=f"{key}.ghz"))
    return [nearest]


def _refuse_unusable(scan: Scan, file: str) -> None:
    def refusal(problem: str, hint: str) -> RfaError:
        return RfaError(BAD_MEASUREMENT(f"the scan in {file} at {scan.ghz:g} GHz {problem}", hint, key=scan.key))

    if len(scan.values) < _FEWEST_POINTS or not np.abs(scan.values).any():
        raise refusal(f"has a field at fewer than {_FEWEST_POINTS} points", "give a row for each point of a plane")
    wavelength_mm = LIGHT_MM_GHZ / scan.ghz
    spans_mm, z_mm = np.ptp(scan.points_mm, axis=0), scan.points_mm[:, 2]
    if z_mm.min() < NEAREST_WAVELENGTHS * wavelength_mm:
        problem = f"is at z = {z_mm.min():g} mm, but the model holds from {NEAREST_WAVELENGTHS * wavelength_mm:.4g} mm"
        raise refusal(problem, "give z_mm, from the board's top face to the probe")
    if spans_mm[2] > _FLAT_WAVELENGTHS * wavelength_mm:
        raise refusal(f"runs from z = {z_mm.min():g} to {z_mm.max():g} mm", "give each plane a file of its own")
    reach_mm = np.abs(scan.points_mm[:, :2]).max()
    if spans_mm[:2].min() < wavelength_mm or reach_mm > widest_plane_mm(z_mm.min(), scan.ghz):
        problem = f"covers {spans_mm[0]:g} by {spans_mm[1]:g} mm, out to {reach_mm:g} mm from the board's axis"
        raise refusal(problem, "scan a plane, and check the unit of x and y")
