"""The angles of incidence of an imported table: its modes, the cell's symmetry, and which angles serve a ray."""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Complexes, Floats, Ints
from rfa.cell.design import CellDesign
from rfa.elements.shapes import Box, Circle, Contour, corners_mm

NORMAL_RAD = 1e-4  # a theta below this is normal incidence; solvers are often given 0.001 degrees for 0


@dataclass(frozen=True)
class Symmetry:
    """A cell's mirrors: none (0), about both axes (2), or about the diagonals too (4).

    With 4, reflections are stored along and across the plane of incidence, where they vary least with phi.
    """

    mirrors: int

    def fold(self, phi_rad: Floats) -> tuple[Floats, Floats]:
        """Return the phi that stands for each, and the sign that the cross-polar entries take there."""
        if not self.mirrors:
            return phi_rad % (2 * np.pi), np.ones_like(phi_rad)
        period = 2 * np.pi / self.mirrors
        offset = (phi_rad + period / 2) % period - period / 2
        return np.abs(offset), np.where(offset < 0, -1.0, 1.0)

    def folded(self, reflection: Complexes, phi_rad: Floats) -> Complexes:
        """Return (..., 2, 2) reflections in x and y as they are stored. `phi_rad` broadcasts to the leading axes."""
        local = _rotated(reflection, -phi_rad) if self.mirrors == 4 else reflection
        return local * self._signs(phi_rad)

    def unfolded(self, stored: Complexes, phi_rad: Floats) -> Complexes:
        local = stored * self._signs(phi_rad)
        return _rotated(local, phi_rad) if self.mirrors == 4 else local

    def _signs(self, phi_rad: Floats) -> Floats:
        return np.where(np.eye(2, dtype=bool), 1.0, self.fold(phi_rad)[1][..., None, None])


@dataclass(frozen=True)
class Incidences:
    """A table's incidences, by plane. Normal incidence belongs to every plane."""

    symmetry: Symmetry
    phi_rad: Floats  # (P,) rising, folded
    theta_rad: tuple[Floats, ...]  # rising, for each plane
    index: tuple[Ints, ...]  # the incidence that each of those is

    @property
    def is_normal_only(self) -> bool:
        return all(theta_rad[-1] < NORMAL_RAD for theta_rad in self.theta_rad)

    def neighbours(self, theta_rad: Floats, phi_rad: Floats) -> tuple[Ints, Floats]:
        """Return (k, n) incidences and their weights: linear in phi and in sin^2 theta, and level beyond the ends."""
        count = len(self.phi_rad)
        folded_rad = self.symmetry.fold(phi_rad)[0]
        if self.symmetry.mirrors:
            place = np.interp(folded_rad, self.phi_rad, np.arange(count))
        else:
            from_first = (folded_rad - self.phi_rad[0]) % (2 * np.pi)
            place = np.interp(from_first, np.append(self.phi_rad - self.phi_rad[0], 2 * np.pi), np.arange(count + 1))
        lower, share = place.astype(np.int64), place % 1
        below, above = self._in_plane(lower % count, theta_rad), self._in_plane((lower + 1) % count, theta_rad)
        incidences = np.concatenate([below[0], above[0]])
        weights = np.concatenate([below[1] * (1 - share), above[1] * share])
        used = weights.any(axis=1)
        return incidences[used], weights[used]

    def _in_plane(self, planes: Ints, theta_rad: Floats) -> tuple[Ints, Floats]:
        incidences, weights = np.zeros((2, len(planes)), dtype=np.int64), np.zeros((2, len(planes)))
        for plane in np.unique(planes):
            rays, index = planes == plane, self.index[plane]
            place = np.interp(np.sin(theta_rad[rays]) ** 2, np.sin(self.theta_rad[plane]) ** 2, np.arange(len(index)))
            lower = place.astype(np.int64)
            incidences[:, rays] = index[lower], index[np.minimum(lower + 1, len(index) - 1)]
            weights[:, rays] = 1 - place % 1, place % 1
        return incidences, weights


def by_plane(symmetry: Symmetry, theta_rad: Floats, phi_rad: Floats) -> Incidences:
    """Arrange (N,) incidences. Of those that the symmetry makes alike, the first is kept."""
    normal = np.flatnonzero(theta_rad < NORMAL_RAD)[:1]
    folded_rad = symmetry.fold(phi_rad)[0].round(9)
    oblique = theta_rad >= NORMAL_RAD
    planes_rad = np.unique(folded_rad[oblique]) if oblique.any() else np.zeros(1)
    indices = []
    for plane_rad in planes_rad:
        members = np.concatenate([normal, np.flatnonzero(oblique & (folded_rad == plane_rad))])
        indices.append(members[np.unique(theta_rad[members], return_index=True)[1]])
    return Incidences(symmetry, planes_rad, tuple(theta_rad[index] for index in indices), tuple(indices))


def modes_to_xy(scattering: Complexes, theta_rad: Floats, phi_rad: Floats) -> Complexes:
    """Return tangential reflections from (..., 2, 2) power-normalised ones of the (TM, TE) Floquet modes.

    TM's tangential field lies along (cos phi, sin phi) and TE's along (-sin phi, cos phi), in and out alike.
    """
    root_impedance = np.stack([np.cos(theta_rad) ** 0.5, np.cos(theta_rad) ** -0.5], axis=-1)
    return _rotated(scattering * root_impedance[..., :, None] / root_impedance[..., None, :], phi_rad)


def xy_to_modes(reflection: Complexes, theta_rad: Floats, phi_rad: Floats) -> Complexes:
    """The inverse of `modes_to_xy`."""
    root_admittance = np.stack([np.cos(theta_rad) ** -0.5, np.cos(theta_rad) ** 0.5], axis=-1)
    return np.asarray(_rotated(reflection, -phi_rad) * root_admittance[..., :, None] / root_admittance[..., None, :])


def cell_mirrors(design: CellDesign, size_mm: float) -> int:
    """Return the `Symmetry.mirrors` of the cell, with every number of its size the same."""
    shape = design.family.shape((size_mm,) * design.family.size_count)
    contours = [(trace.level, contour) for trace in shape for contour in (trace.outer, *trace.holes)]
    marks = {(level, round(x, 5), round(y, 5)) for level, contour in contours for x, y in _landmarks(contour)}
    if not all((level, -x, y) in marks and (level, x, -y) in marks for level, x, y in marks):
        return 0
    is_square = design.lattice.pitch_mm[0] == design.lattice.pitch_mm[1]
    return 4 if is_square and all((level, y, x) in marks for level, x, y in marks) else 2


def _landmarks(contour: Contour) -> tuple[tuple[float, float], ...]:
    if isinstance(contour, Circle):
        return ()
    if isinstance(contour, Box):
        return tuple((x * contour.x_mm / 2, y * contour.y_mm / 2) for x in (-1, 1) for y in (-1, 1))
    return corners_mm(contour)


def _rotated(matrix: Complexes, angle_rad: Floats) -> Complexes:
    """Return a matrix given in axes turned by an angle, in the unturned ones."""
    cosine, sine = np.cos(angle_rad), np.sin(angle_rad)
    turn = np.stack([np.stack([cosine, -sine], axis=-1), np.stack([sine, cosine], axis=-1)], axis=-2)
    return np.asarray(turn @ matrix @ turn.swapaxes(-1, -2))
