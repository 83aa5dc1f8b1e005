"""Which pieces of copper make each cell.

One cell is sought first, and the lattice through it sorts all the other pieces into cells. What then matches nothing
may lie on another panel, whose lattice is shifted, so the search starts again among those pieces.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from rfa.antenna.placing import neighbour_steps_mm
from rfa.base.arrays import Bools, Complexes, Floats, Ints
from rfa.elements.free import value_count
from rfa.elements.lattice import Lattice
from rfa.layout.arcs import as_points, as_xy
from rfa.layout.matching.fitting import Fits, fit_cells
from rfa.layout.matching.model import CopperModel
from rfa.layout.matching.moments import moments
from rfa.layout.matching.rings import polygon_rings

_LARGEST = 1.3  # of a cell's room: a larger piece is a frame or a ground
_WINDOWS = 25  # places for a cell round one of its pieces, along x and along y
_WINDOWS_FITTED = 4
_FIRST_TRIES, _LATER_TRIES = 25, 60  # pieces that may fail to start a search, before any cell is found and after
_MOST_ROUNDS = 60
_CELLS_AT_ONCE = 2000
_IN_STEP = 0.005  # of the spacing: cells of one panel
_NEAR_SITE = 0.25  # of the spacing: a cell that lies alone off its panel's lattice


@dataclass(frozen=True)
class Found:
    """n cells among k pieces."""

    fits: Fits
    cell_of_piece: Ints  # (k,) or -1
    miss_mm: Floats  # (k,) by which the nearest shape that was tried with each piece missed; infinite if none was


def piece_centres(pieces: NDArray[Any]) -> Complexes:
    bounds_mm = shapely.bounds(pieces)
    return as_points(bounds_mm[:, :2] + bounds_mm[:, 2:]) / 2


def hull_of(points: Complexes) -> Any:
    return shapely.convex_hull(shapely.multipoints(as_xy(points)))


def fits_a_cell(pieces: NDArray[Any], lattice: Lattice) -> Bools:
    bounds_mm = shapely.bounds(pieces)
    return np.asarray((bounds_mm[:, 2:] - bounds_mm[:, :2]).max(axis=1) < _LARGEST * max(lattice.room_mm))


def nearest_nodes(points: Complexes, lattice: Lattice) -> Complexes:
    """Return the nearest node of the lattice through the origin. A triangular one is two rectangular ones."""
    width_mm, height_mm = lattice.room_mm

    def of_rectangles(shift: complex) -> Complexes:
        moved = points - shift
        return shift + width_mm * np.rint(moved.real / width_mm) + 1j * height_mm * np.rint(moved.imag / height_mm)

    even = of_rectangles(0j)
    if not lattice.is_triangular:
        return even
    odd = of_rectangles(complex(*lattice.vectors_mm[1]))
    return np.where(np.abs(points - even) <= np.abs(points - odd), even, odd)


def find_cells(pieces: NDArray[Any], level: Ints, model: CopperModel, tolerance_mm: float) -> Found:
    """`pieces` are shapely's polygons. A mark that has the family's shape is found too: see `in_array`."""
    search = _Search(pieces, level, model, tolerance_mm)
    failures, rounds = 0, 0
    for piece in np.random.default_rng(0).permutation(len(pieces)).tolist():
        if failures >= (_LATER_TRIES if rounds else _FIRST_TRIES) or rounds >= _MOST_ROUNDS:
            break
        if search.is_free[piece]:
            centre = search.cell_with(piece)
            if centre is None:
                failures += 1
            else:
                search.take_lattice_through(centre)
                rounds += 1
    return Found(Fits.joined(search.fits), search.cell_of_piece, search.miss_mm)


def in_array(centre: Complexes, lattice: Lattice) -> Bools:
    """Return (n,): which shapes stand in a lattice. Fiducials and the strokes of letters do not."""
    pairs = neighbour_steps_mm(as_xy(centre), lattice) if len(centre) else []
    if not any(len(first) for first, _, _ in pairs):
        return np.zeros(len(centre), dtype=bool)
    first, second = np.concatenate([pair[:2] for pair in pairs], axis=1)
    step = centre[second] - centre[first]
    off_mm = np.abs(step - nearest_nodes(step, lattice))
    is_in_step = off_mm <= max(_IN_STEP * lattice.spacing_mm, 3 * float(np.median(off_mm)))
    firm = centre[np.union1d(first[is_in_step], second[is_in_step])]
    step = centre - firm[KDTree(as_xy(firm)).query(as_xy(centre))[1]]
    node = nearest_nodes(step, lattice)
    off_mm, reach_mm = np.abs(step - node), _NEAR_SITE * lattice.spacing_mm
    is_within = shapely.dwithin(hull_of(firm), shapely.points(as_xy(centre)), reach_mm)
    return np.asarray((step == 0) | ((node != 0) & is_within & (off_mm < reach_mm)))


class _Search:
    def __init__(self, pieces: NDArray[Any], level: Ints, model: CopperModel, tolerance_mm: float) -> None:
        self._rings, self._centre = polygon_rings(pieces, level), piece_centres(pieces)
        self._area_mm2 = shapely.area(pieces)
        self._model, self._tolerance_mm = model, tolerance_mm
        self._tree = KDTree(as_xy(self._centre))
        self._failed: set[bytes] = set()
        self.is_free = fits_a_cell(pieces, model.lattice)
        self.cell_of_piece = np.full(len(pieces), -1)
        self.miss_mm = np.full(len(pieces), np.inf)
        self.fits = [Fits(np.zeros((0, value_count(model.family))), np.zeros(0, dtype=complex), *np.zeros((3, 0)))]

    def cell_with(self, piece: int) -> complex | None:
        """Take the cell that this piece is part of, if there is one, and return its centre."""
        lattice, own = self._model.lattice, self._centre[piece]
        near = np.array(sorted(self._tree.query_ball_point([own.real, own.imag], np.hypot(*lattice.room_mm))))
        near = near[self.is_free[near]]
        shares = np.linspace(-0.5, 0.5, _WINDOWS)
        centres = own + np.add.outer(shares * lattice.room_mm[0], 1j * shares * lattice.room_mm[1]).ravel()
        members = nearest_nodes(self._centre[near] - centres[:, None], lattice) == 0
        members = np.unique(members[members[:, near == piece][:, 0]], axis=0)
        groups = self._worth_fitting([near[row] for row in members])
        if len(groups) > _WINDOWS_FITTED:
            lengths, _ = moments(self._rings.gathered(groups), self._model.family.level_count)
            apart_mm = self._model.nearest(lengths, 1)[0][:, 0]
            # A part of a cell may match too, as a ring's patch alone does, but then so does the whole.
            most = np.flatnonzero(np.array([len(group) for group in groups]) == max(map(len, groups)))
            chosen = {*np.argsort(apart_mm)[:_WINDOWS_FITTED].tolist(), int(most[apart_mm[most].argmin()])}
            groups = [groups[index] for index in sorted(chosen)]
        if not groups:
            return None
        groups.sort(key=len, reverse=True)
        fits = self._fitted(groups)
        matches = np.flatnonzero(fits.miss_mm <= self._tolerance_mm)[:1]
        self._take(groups, fits, matches)
        return complex(fits.centre[matches[0]]) if len(matches) else None

    def take_lattice_through(self, centre: complex) -> None:
        free = np.flatnonzero(self.is_free)
        _, label = np.unique(nearest_nodes(self._centre[free] - centre, self._model.lattice), return_inverse=True)
        order = np.argsort(label, kind="stable")
        groups = np.split(free[order], np.flatnonzero(np.diff(label[order])) + 1)
        groups = self._worth_fitting(list(map(self._without_marks, groups)))
        for start in range(0, len(groups), _CELLS_AT_ONCE):
            some = groups[start : start + _CELLS_AT_ONCE]
            fits = self._fitted(some)
            self._take(some, fits, np.flatnonzero(fits.miss_mm <= self._tolerance_mm))

    def _without_marks(self, group: Ints) -> Ints:
        """Return the largest pieces, where lettering beside a cell makes more than any cell has."""
        most = self._model.samples.piece_counts[1]
        return group if len(group) <= most else np.sort(group[np.argsort(-self._area_mm2[group])[:most]])

    def _worth_fitting(self, groups: list[Ints]) -> list[Ints]:
        fewest, most = self._model.samples.piece_counts
        return [group for group in groups if fewest <= len(group) <= most and group.tobytes() not in self._failed]

    def _fitted(self, groups: list[Ints]) -> Fits:
        fits = fit_cells(self._rings.gathered(groups), self._model, self._tolerance_mm)
        np.fmin.at(self.miss_mm, np.concatenate(groups), np.repeat(fits.miss_mm, list(map(len, groups))))
        self._failed.update(groups[index].tobytes() for index in np.flatnonzero(fits.miss_mm > self._tolerance_mm))
        return fits

    def _take(self, groups: list[Ints], fits: Fits, matches: Ints) -> None:
        for cell, index in enumerate(matches.tolist(), start=sum(len(part.centre) for part in self.fits)):
            self.cell_of_piece[groups[index]], self.is_free[groups[index]] = cell, False
        self.fits.append(fits.take(matches))
