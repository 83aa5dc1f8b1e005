"""A measured cut beside the prediction in the same directions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import get_args

import numpy as np

from rfa.antenna.feeds.pattern_grid import PatternGrid, power
from rfa.antenna.polarization import Polarization, jones
from rfa.base.arrays import Complexes, Floats, power_db
from rfa.base.codes import files as codes
from rfa.base.diagnostics import RfaError
from rfa.formats.patterns.read import read_pattern
from rfa.formats.text import portable_path
from rfa.spec.models.output import MeasuredCut
from rfa.stages.antenna_artifacts import Check
from rfa.stages.support.field_files import Aperture
from rfa.stages.support.named_files import one_file

_COMPARED_DB = 20.0
_SAME_PLANE_DEG = 0.05


@dataclass(frozen=True)
class Overlay:
    """Co-polar gains along one cut. A negative theta lies at phi + 180."""

    label: str
    ghz: float
    polarization: Polarization
    phi_deg: float
    theta_deg: Floats  # (S,) rising
    measured_dbi: Floats
    predicted_dbi: Floats
    relative: bool  # whether the measurement's peak was moved onto the prediction's
    rms_db: float  # their difference, where the measurement is within 20 dB of its peak


def overlay(cut: MeasuredCut, key: str, files: Mapping[str, bytes], aperture: Aperture, check: Check) -> Overlay:
    """Return the cut that the spec gives at `key`, with its prediction."""
    requirement = aperture.requirement
    channel = int(cut.polarization == "y" and len(requirement.polarizations) > 1)
    grids = read_pattern(one_file(files, cut.file, f"{key}.file"), cut.file).grids
    stated_ghz = cut.ghz or (grids[0].ghz if len(grids) == 1 else None)
    frequency = aperture.frequency_index(stated_ghz, f"{key}.ghz") if stated_ghz else requirement.design_index
    ghz = float(requirement.ghz[frequency])
    grid = _at_frequency(grids, ghz, cut.file, key)

    figures = check.channels[channel].figures[frequency]
    beam_phi_deg = round(figures.peak_phi_deg) % 180 if figures.peak_theta_deg > 0.5 else 0
    phi_deg = _plane(grid, beam_phi_deg) if cut.phi_deg is None else cut.phi_deg
    theta_deg, field = _cut_through(grid, phi_deg, cut.file, key)
    measured_dbi = power_db(np.abs(_co_polar(field)) ** 2, floor_db=-300)
    predicted_dbi = power_db(
        np.abs(aperture.far_field(channel, frequency, theta_deg, np.array([phi_deg]))[:, 0, 0]) ** 2
    )

    in_dbi = grid.is_gain and abs(measured_dbi.max()) > 0.01
    relative = cut.levels == "relative" or (cut.levels == "auto" and not in_dbi)
    if relative:
        measured_dbi += predicted_dbi.max() - measured_dbi.max()
    strong = measured_dbi >= measured_dbi.max() - _COMPARED_DB
    rms_db = float(np.sqrt(np.mean((measured_dbi - predicted_dbi)[strong] ** 2)))
    label = cut.label or portable_path(cut.file).rpartition("/")[2]
    polarization = requirement.polarizations[channel]
    return Overlay(label, ghz, polarization, phi_deg, theta_deg, measured_dbi, predicted_dbi, relative, rms_db)


def _at_frequency(grids: tuple[PatternGrid, ...], ghz: float, file: str, key: str) -> PatternGrid:
    found = [grid for grid in grids if grid.ghz is None or abs(grid.ghz - ghz) < 0.005 * ghz]
    if not found or (len(found) > 1 and found[0].ghz is None):
        held = ", ".join(f"{grid.ghz:g}" if grid.ghz else "no frequency" for grid in grids[:20])
        message = f"{file} has no one pattern at {ghz:g} GHz; its patterns state {held}"
        raise RfaError(codes.OUTPUT_REQUEST(message, "set ghz, or export one frequency", key=key))
    return min(found, key=lambda grid: abs((grid.ghz or ghz) - ghz))


def _plane(grid: PatternGrid, beam_phi_deg: float) -> float:
    """Return the file's plane that is nearest the beam's."""
    if not grid.has_phi:
        return float(beam_phi_deg)
    apart = np.abs(np.sin(np.radians(grid.phi_deg - beam_phi_deg))).round(9)
    return float(grid.phi_deg[np.lexsort((np.abs(grid.phi_deg - beam_phi_deg), apart))[0]])


def _cut_through(grid: PatternGrid, phi_deg: float, file: str, key: str) -> tuple[Floats, Complexes]:
    """Return the signed thetas in front of the board, and the (S, 2) field there."""
    signed_deg = (grid.theta_deg + 180) % 360 - 180
    apart_deg = np.abs((grid.phi_deg - phi_deg + 180) % 360 - 180) if grid.has_phi else np.zeros(1)
    same, opposite = np.flatnonzero(apart_deg < _SAME_PLANE_DEG), np.flatnonzero(apart_deg > 180 - _SAME_PLANE_DEG)
    sides = [(sign * signed_deg, grid.field[:, found[0]]) for sign, found in ((1, same), (-1, opposite)) if len(found)]
    if not sides:
        message = f"{file} has no cut at phi = {phi_deg:g}; it has {', '.join(f'{phi:g}' for phi in grid.phi_deg[:20])}"
        raise RfaError(codes.OUTPUT_REQUEST(message, "choose one of them", key=f"{key}.phi_deg"))
    theta_deg, first = np.unique(np.concatenate([theta for theta, _ in sides]).round(6) + 0.0, return_index=True)
    field = np.concatenate([field for _, field in sides])[first]
    in_front = np.abs(theta_deg) <= 90
    if in_front.sum() < 2:
        message = f"{file} has no angles within 90 degrees of the board's normal"
        raise RfaError(codes.OUTPUT_REQUEST(message, "measure theta from the normal, in degrees", key=key))
    return theta_deg[in_front], field[in_front]


def _co_polar(field: Complexes) -> Complexes:
    """Return the part of the field in the polarization of its peak, whichever axes the range used."""
    peak = field[np.argmax(power(field))]
    nearest = max((jones(name).conj() for name in get_args(Polarization)), key=lambda vector: abs(peak @ vector))
    return np.asarray(field @ nearest)
