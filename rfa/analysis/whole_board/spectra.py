"""Currents as their transforms on the modes of a supercell that holds the neighbours, and as fine point sources.

Every current is even or odd in x and in y, so one quadrant of modes holds it. The modes lie at odd multiples of half
a step, so that none is on an axis. In space the currents are real, which makes the board's matrix symmetric.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, product

import numpy as np

from rfa.analysis.whole_board.currents import PanelCurrents
from rfa.analysis.whole_board.kernel import SplitKernel
from rfa.analysis.whole_board.points import CellGrids, spectrum_fits
from rfa.analysis.whole_board.quadrants import PARITIES, Parity, current_parity, quadrant
from rfa.base.arrays import Complexes, Floats, Ints, Singles
from rfa.cell.galerkin.basis import Basis
from rfa.cell.galerkin.rectilinear import RectilinearBasis
from rfa.elements.lattice import Lattice

_MODES_AT_ONCE = 1024
_FLAT = 0.5  # the share of the modes that the taper leaves whole


@dataclass(frozen=True)
class Spectra:
    """m currents. The true transform, with exp(+j k . r), is `modes` times `transform_phase(parity)`."""

    parity: Ints  # (m, 2)
    modes: Singles  # (m, level, 2, X, Y), tapered toward the last mode
    fine: Floats  # (m, level, 2, x, y)

    def of_parity(self, parity: tuple[int, int]) -> Ints:
        return np.flatnonzero((self.parity == parity).all(axis=1))


@dataclass(frozen=True)
class OneParity:
    """m currents of the same parity."""

    modes: Singles  # (m, level, 2, X, Y)
    quadrant: Floats  # (m, Q) of their fine sources

    def __len__(self) -> int:
        return len(self.modes)

    @property
    def flat_modes(self) -> Singles:
        return self.modes.reshape(len(self), np.prod(self.modes.shape[1:]))


def transform_phase(parity: tuple[int, int]) -> complex:
    """A current whose charge is even through the centre is odd itself, so its transform is imaginary."""
    return 1j if parity[0] == parity[1] else 1


def supercell_sides_mm(lattice: Lattice, box_mm: tuple[float, float]) -> tuple[float, float]:
    """Return sides that leave a period between a cell's copper and the image of its furthest neighbour's."""
    furthest_mm = np.max(lattice.near_steps, axis=0) * lattice.pitch_mm
    width_mm, height_mm = furthest_mm + box_mm + lattice.period_mm
    return float(width_mm), float(height_mm)


def mode_wavenumbers(side_mm: float, count: int) -> Floats:
    return np.asarray((np.arange(count) + 0.5) * 2 * np.pi / side_mm)


def mode_axes(supercell_mm: tuple[float, float], reach: float) -> tuple[Floats, Floats]:
    kx, ky = (mode_wavenumbers(side_mm, round(reach * side_mm / (2 * np.pi))) for side_mm in supercell_mm)
    return kx, ky


def sample_spectra(
    basis: Basis,
    currents: PanelCurrents,
    level_count: int,
    axes: tuple[Floats, Floats],
    split: SplitKernel,
    grids: CellGrids,
) -> Spectra:
    """Return a panel's currents at one of its nodes. The axes must reach the window's end."""
    return _tapered(_transforms(basis, currents, level_count, axes), currents.parity, axes, split, grids)


def parity_parts(
    above: Complexes, below: Complexes, axes: tuple[Floats, Floats], split: SplitKernel, grids: CellGrids
) -> Spectra:
    """Return four parts of each real current, from its (r, level, 2, X, Y) transform at (kx, ky) and at (kx, -ky)."""
    even_in_y, odd_in_y = (above + below) / 2, (above - below) / 2
    by_symmetry = {(0, 0): even_in_y.real, (1, 0): even_in_y.imag, (0, 1): odd_in_y.imag, (1, 1): odd_in_y.real}
    # Along its own direction a current has the other parity than its charge.
    parts = [np.stack([by_symmetry[1 - x, y][:, :, 0], by_symmetry[x, 1 - y][:, :, 1]], axis=2) for x, y in PARITIES]
    modes = np.stack(parts, axis=1).reshape(-1, *above.shape[1:])
    return _tapered(modes, np.tile(PARITIES, (len(above), 1)), axes, split, grids)


def _tapered(modes: Floats, parity: Ints, axes: tuple[Floats, Floats], split: SplitKernel, grids: CellGrids) -> Spectra:
    fine = _fine_sources(modes, parity, axes, split, grids)
    tapered = modes.astype(np.float32)
    tapered *= np.outer(_taper(axes[0]), _taper(axes[1])).astype(np.float32)
    return Spectra(parity, tapered, fine)


def gathered(parts: list[Spectra], kind: Parity) -> list[OneParity]:
    """Return the currents of one parity in turn, with those of successive parts joined where their modes are alike."""
    groups = []
    for _, alike in groupby(parts, key=lambda part: part.modes.shape[1:]):
        members = [(part, part.of_parity(kind)) for part in alike]
        modes = np.concatenate([part.modes[rows] for part, rows in members])
        groups.append(OneParity(modes, np.concatenate([quadrant(part.fine[rows]) for part, rows in members])))
    return groups


def mixed(groups: list[OneParity], weights: Floats) -> OneParity:
    """Return new currents: the sums of all the groups' m currents times (m, new) weights."""
    counts = np.max([group.modes.shape[1:] for group in groups], axis=0)
    modes = np.zeros((weights.shape[1], *counts), dtype=np.float32)
    by_group = np.split(weights, np.cumsum([len(group) for group in groups])[:-1])
    for group, weight in zip(groups, by_group, strict=True):
        x_count, y_count = group.modes.shape[-2:]
        modes[..., :x_count, :y_count] += np.tensordot(weight.T.astype(np.float32), group.modes, axes=1)
    return OneParity(modes, weights.T @ np.concatenate([group.quadrant for group in groups]))


def _transforms(basis: Basis, currents: PanelCurrents, level_count: int, axes: tuple[Floats, Floats]) -> Floats:
    """Return (r, level, 2, X, Y)."""
    if isinstance(basis, RectilinearBasis):
        return basis.spectra_on_grid(*axes, currents.coefficients, level_count)
    kx, ky = (values.ravel() for values in np.meshgrid(*axes, indexing="ij"))
    rank = currents.coefficients.shape[1]
    by_level = currents.coefficients[:, :, None] * (basis.level[:, None, None] == np.arange(level_count))
    by_level = by_level.reshape(len(basis.level), -1)
    chunks = np.array_split(np.arange(len(kx)), 1 + len(kx) // _MODES_AT_ONCE)
    values = [basis.spectrum(kx[chunk], ky[chunk]).reshape(-1, len(by_level)) @ by_level for chunk in chunks]
    shaped = np.concatenate(values).reshape(len(axes[0]), len(axes[1]), 2, rank, level_count)
    return np.ascontiguousarray(shaped.transpose(3, 4, 2, 0, 1))


def _fine_sources(
    modes: Floats, parity: Ints, axes: tuple[Floats, Floats], split: SplitKernel, grids: CellGrids
) -> Floats:
    fit_x, fit_y = (
        _fine_fits(tuple(points_mm), tuple(k[k < split.end]), tuple(split.window(k[k < split.end])))
        for points_mm, k in zip(grids.fine_mm, axes, strict=True)
    )
    banded = modes[..., : fit_x.shape[-1], : fit_y.shape[-1]]
    sources = np.zeros((*modes.shape[:3], len(fit_x[0]), len(fit_y[0])))
    for kind, component in product(PARITIES, (0, 1)):
        members = (parity == kind).all(axis=1)
        odd_x, odd_y = current_parity(kind, component)
        sign = (transform_phase(kind) / 1j ** (odd_x + odd_y)).real
        sources[members, :, component] = sign * fit_x[odd_x] @ banded[members, :, component] @ fit_y[odd_y].T
    return sources


@lru_cache(maxsize=2)
def _fine_fits(points_mm: tuple[float, ...], k: tuple[float, ...], window: tuple[float, ...]) -> Floats:
    """These are the same for every node of a model."""
    return spectrum_fits(np.array(points_mm), np.array(k), np.sqrt(window))


def _taper(k: Floats) -> Floats:
    """Smooth a current over less than the gap to its neighbours, whose field cannot tell the difference."""
    share = k / (k[-1] + k[0])
    return np.asarray(np.cos(np.pi / 2 * np.clip((share - _FLAT) / (1 - _FLAT), 0, 1)) ** 2)
