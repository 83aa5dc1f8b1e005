"""One cut out of a measured pattern file."""

from dataclasses import dataclass, replace

import numpy as np

from rfa.analysis.measured.records import Measurement, PatternSamples
from rfa.antenna.polarization import Polarization, jones, orthogonal
from rfa.antenna.sources.tabulated.grid import PatternGrid, power
from rfa.base.arrays import Complexes, Floats, power_db
from rfa.base.codes import files as codes
from rfa.base.codes.fit import BAD_MEASUREMENT
from rfa.base.diagnostics import RfaError
from rfa.spec.models.output import MeasuredCut

_SAME_PLANE_DEG = 0.05
_ON_AXIS_DEG = 0.5  # a beam this near the normal has no plane of its own


@dataclass(frozen=True)
class CutFile:
    entry: MeasuredCut
    named: Measurement
    grids: tuple[PatternGrid, ...]
    polarization: Polarization
    sweeps_phi: bool  # its one angle is named phi, and stands as the grids' theta
    states_dbsm: bool | None  # None under a feed

    @property
    def stated_ghz(self) -> float | None:
        grids = _numbered(self.grids, self.entry, self.named.key)
        return self.entry.ghz or (grids[0].ghz if len(grids) == 1 else None)

    def cut(self, ghz: float, beam_deg: tuple[float, float]) -> PatternSamples:
        """`beam_deg` is the peak's theta and phi, which choose the cut where the spec does not."""
        entry, named = self.entry, self.named
        grids = _at_frequency(_numbered(self.grids, entry, named.key), ghz, entry.file, named.key)
        is_cone_alone = all(len(grid.theta_deg) == 1 < len(grid.phi_deg) for grid in grids)
        is_conical = entry.theta_deg is not None or self.sweeps_phi or is_cone_alone
        theta_deg, phi_deg, field = self._conical(grids, beam_deg) if is_conical else self._polar(grids, beam_deg)
        level_db = power_db(np.abs(_co_polar(field, self.polarization)) ** 2, floor_db=-300)

        names_its_unit = grids[0].is_gain if self.states_dbsm is None else self.states_dbsm
        is_absolute = names_its_unit and abs(level_db.max()) > 0.01
        is_relative = entry.levels == "relative" or (entry.levels == "auto" and not is_absolute)
        theta_deg, phi_deg = np.array(np.broadcast_arrays(theta_deg, phi_deg))
        return PatternSamples(
            named.label, named.key, named.wave, ghz, theta_deg, phi_deg, level_db, is_relative, is_conical
        )

    def _polar(self, grids: list[PatternGrid], beam_deg: tuple[float, float]) -> tuple[Floats, Floats, Complexes]:
        entry, key = self.entry, self.named.key
        beam_phi_deg = round(beam_deg[1]) % 180 if beam_deg[0] > _ON_AXIS_DEG else 0
        phi_deg = _plane(grids, beam_phi_deg) if entry.phi_deg is None else entry.phi_deg
        theta_deg, field = _cut_through(grids, phi_deg, entry.angle_offset_deg, entry.file, key)
        return theta_deg, np.array([phi_deg]), field

    def _conical(self, grids: list[PatternGrid], beam_deg: tuple[float, float]) -> tuple[Floats, Floats, Complexes]:
        """Phi runs from half a turn before the beam to half a turn after it."""
        entry, key = self.entry, self.named.key
        if entry.phi_deg is not None:
            message = f"{entry.file} is read as a conical cut, along which phi varies"
            hint = "give theta_deg for a conical cut, or phi_deg for one through the normal"
            raise RfaError(BAD_MEASUREMENT(message, hint, key=f"{key}.phi_deg"))
        theta_deg, phi_deg, field = _cone(grids, entry, key, beam_deg[0])
        middle_deg = round(beam_deg[1] + 180 * (theta_deg < 0)) % 360
        from_middle_deg = (phi_deg + entry.angle_offset_deg - middle_deg + 180) % 360 - 180
        phi_deg, first = np.unique((middle_deg + from_middle_deg).round(6) + 0.0, return_index=True)
        if len(phi_deg) < 2 or not 0 < abs(theta_deg) < 90:
            message = f"{entry.file} has no conical cut at theta = {theta_deg:g}"
            raise RfaError(BAD_MEASUREMENT(message, "give levels at several phi, on a cone about the normal", key=key))
        return np.array([theta_deg]), phi_deg, field[first]


def _cone(grids: list[PatternGrid], entry: MeasuredCut, key: str, beam_deg: float) -> tuple[float, Floats, Complexes]:
    """Return a cone's theta, its phis and its (S, 2) field. A file with one angle has phi as that angle."""
    if not grids[0].has_phi:
        if entry.theta_deg is None:
            message = f"{entry.file} is a cut along phi, and does not say at which theta"
            raise RfaError(BAD_MEASUREMENT(message, f"give theta_deg; the beam is at {beam_deg:.3g}", key=key))
        return entry.theta_deg, grids[0].theta_deg, grids[0].field[:, 0]
    held_deg = np.concatenate([grid.theta_deg for grid in grids])
    wanted_deg = beam_deg if entry.theta_deg is None else entry.theta_deg
    theta_deg = float(held_deg[np.abs(held_deg - wanted_deg).argmin()])
    if entry.theta_deg is not None and abs(theta_deg - wanted_deg) > _SAME_PLANE_DEG:
        message = f"{entry.file} has no cut at theta = {wanted_deg:g}; its nearest is {theta_deg:g}"
        raise RfaError(codes.OUTPUT_REQUEST(message, "choose one that it has", key=f"{key}.theta_deg"))
    phis, fields = [], []
    for grid in grids:
        for sign in (1, -1):  # the other half of the cone may be at negative theta
            for row in np.flatnonzero(np.abs(sign * grid.theta_deg - theta_deg) < _SAME_PLANE_DEG)[:1]:
                columns = slice(None) if grid.known is None else grid.known[row]
                phis.append(grid.phi_deg[columns] + 180 * (sign < 0))
                fields.append(grid.field[row, columns])
    return theta_deg, np.concatenate(phis), np.concatenate(fields)


def _numbered(grids: tuple[PatternGrid, ...], cut: MeasuredCut, key: str) -> tuple[PatternGrid, ...]:
    """Return the patterns that the spec allows. One chosen by its number is at the spec's frequency, if it has one."""
    if cut.pattern is None:
        return grids
    if cut.pattern > len(grids):
        message = f"there is no pattern {cut.pattern}, as {cut.file} holds {len(grids)}"
        raise RfaError(codes.OUTPUT_REQUEST(message, "count from 1", key=f"{key}.pattern"))
    grid = grids[cut.pattern - 1]
    return (replace(grid, ghz=cut.ghz or grid.ghz),)


def _at_frequency(grids: tuple[PatternGrid, ...], ghz: float, file: str, key: str) -> list[PatternGrid]:
    choose = f"choose one by its place in the file: set pattern, from 1 to {len(grids)}, in this [[output.measured]]"
    if len(grids) > 1 and any(grid.ghz is None for grid in grids):
        message = f"{file} holds {len(grids)} patterns, and does not state the frequency of each"
        raise RfaError(codes.OUTPUT_REQUEST(message, choose, key=key))
    apart_ghz = [abs((grid.ghz or ghz) - ghz) for grid in grids]
    if min(apart_ghz) >= 0.005 * ghz:
        message = f"{file} has no pattern at {ghz:g} GHz; it has {', '.join(f'{grid.ghz:g}' for grid in grids[:20])}"
        raise RfaError(codes.OUTPUT_REQUEST(message, f"set ghz to one that is analysed, or {choose}", key=key))
    return [grid for grid, apart in zip(grids, apart_ghz, strict=True) if apart == min(apart_ghz)]


def _plane(grids: list[PatternGrid], beam_phi_deg: float) -> float:
    """Return the file's plane that is nearest the beam's."""
    if not grids[0].has_phi:
        return float(beam_phi_deg)
    phi_deg = np.concatenate([grid.phi_deg for grid in grids])
    apart = np.abs(np.sin(np.radians(phi_deg - beam_phi_deg))).round(9)
    return float(phi_deg[np.lexsort((np.abs(phi_deg - beam_phi_deg), apart))[0]])


def _sides(grid: PatternGrid, phi_deg: float) -> dict[int, tuple[Floats, Complexes]]:
    """Return the signed thetas and the field of the cuts at phi (1) and at phi + 180 (-1), where the file has them."""
    signed_deg = (grid.theta_deg + 180) % 360 - 180
    apart_deg = np.abs((grid.phi_deg - phi_deg + 180) % 360 - 180) if grid.has_phi else np.zeros(1)
    sides = {}
    for sign, is_in_plane in ((1, apart_deg < _SAME_PLANE_DEG), (-1, apart_deg > 180 - _SAME_PLANE_DEG)):
        if is_in_plane.any():
            column = int(np.argmax(is_in_plane))
            rows = slice(None) if grid.known is None else grid.known[:, column]
            sides[sign] = (sign * signed_deg[rows], grid.field[rows, column])
    return sides


def _cut_through(
    grids: list[PatternGrid], phi_deg: float, offset_deg: float, file: str, key: str
) -> tuple[Floats, Complexes]:
    """Return the signed thetas in front of the board, and the (S, 2) field there."""
    sides: dict[int, tuple[Floats, Complexes]] = {}
    for grid in grids:
        own = _sides(grid, phi_deg)
        if own.keys() & sides.keys():
            message = f"{file} holds several patterns at this frequency with a cut at phi = {phi_deg:g}"
            hint = "choose one by its place in the file: set pattern, from 1, in this [[output.measured]]"
            raise RfaError(codes.OUTPUT_REQUEST(message, hint, key=key))
        sides |= own
    if not sides:
        held = [f"{phi:g}" for grid in grids for phi in grid.phi_deg]
        message = f"{file} has no cut at phi = {phi_deg:g}; it has {', '.join(held[:20])}"
        raise RfaError(codes.OUTPUT_REQUEST(message, "choose one of them", key=f"{key}.phi_deg"))
    thetas, fields = zip(*sides.values(), strict=True)
    signed_deg = (np.concatenate(thetas) + offset_deg + 180) % 360 - 180
    theta_deg, first = np.unique(signed_deg.round(6) + 0.0, return_index=True)
    field = np.concatenate(fields)[first]
    in_front = np.abs(theta_deg) <= 90
    if in_front.sum() < 2:
        message = f"{file} has no angles within 90 degrees of the board's normal"
        raise RfaError(codes.OUTPUT_REQUEST(message, "measure theta from the normal, in degrees", key=key))
    return theta_deg[in_front], field[in_front]


def _co_polar(field: Complexes, polarization: Polarization) -> Complexes:
    """Return the part of the field in the polarization of its peak, whichever axes the range used."""
    peak = field[np.argmax(power(field))]
    names: tuple[Polarization, ...] = ("x", "y", "rhcp", "lhcp", polarization, orthogonal(polarization))
    nearest = max((jones(name).conj() for name in names), key=lambda vector: abs(peak @ vector))
    return np.asarray(field @ nearest)
