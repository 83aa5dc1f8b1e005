"""The coupling of a cell to its neighbours, less what the coarse grid already gives.

Seen from a neighbour, the currents of all sizes span only about a hundred dimensions. Each current is therefore
given by its moments in that common space, where one matrix for each offset serves the whole board.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy.linalg import eigh

from rfa.analysis.whole_board.kernel import SmoothKernel, SplitKernel, remembered
from rfa.analysis.whole_board.points import CellGrids
from rfa.analysis.whole_board.precision import AnyComplexes, real_times_complex
from rfa.analysis.whole_board.quadrants import PARITIES, GridError, Parity, QuadrantCoupling, couples
from rfa.analysis.whole_board.spectra import (
    OneParity,
    Spectra,
    gathered,
    mixed,
    mode_wavenumbers,
    supercell_sides_mm,
    transform_phase,
)
from rfa.base.arrays import Complexes, Floats, Ints, SingleComplexes, Singles
from rfa.cell.galerkin.basis import Kernel
from rfa.elements.lattice import Lattice

_PROBES = 16  # random currents of each parity, for each level
_SMALLEST_COUPLING = 7e-5  # that is kept, where a cell's strongest current has a coupling of about 1 to itself


@dataclass(frozen=True)
class Neighbours:
    moments: list[Floats]  # (m, R) for each of the spectra that the space was found from
    coupling: Complexes  # (offset, R, R)
    common: dict[Parity, OneParity]  # the R currents that span the space, in the order of PARITIES
    parity: Ints  # (R, 2)
    distinct_coupling: Complexes  # (distinct offset, R, R)


@dataclass(frozen=True)
class NearKernel:
    lattice: Lattice
    box_mm: tuple[float, float]  # holds any cell's copper
    split: SplitKernel
    smooth: SmoothKernel
    grids: CellGrids

    @property
    def supercell_mm(self) -> tuple[float, float]:
        return supercell_sides_mm(self.lattice, self.box_mm)

    @property
    def distinct_offsets(self) -> list[tuple[int, int]]:
        """The steps to the neighbours in the first quadrant. The others are their mirror images."""
        return sorted((step for step in self.lattice.near_steps if min(step) >= 0), key=lambda step: step[::-1])

    @cached_property
    def grid_error(self) -> GridError:
        return GridError(self.smooth, self.grids, self.lattice.pitch_mm)

    def upper_potentials(self, modes: Singles) -> tuple[SingleComplexes, SingleComplexes]:
        """Return the kernel above the window for current and for charge, each (level, level, X, Y), at these modes."""
        kx, ky = self.wavenumbers(modes)
        quadrant_mm2 = self.supercell_mm[0] * self.supercell_mm[1] / 4
        current, charge = (
            np.moveaxis(part / quadrant_mm2, (0, 1), (2, 3)).astype(np.complex64, order="C")
            for part in self._upper(kx[:, None] ** 2 + ky**2)
        )
        return current, charge

    @cached_property
    def _upper(self) -> Kernel:
        return remembered(self.split.upper)

    def upper_field(self, modes: Singles, current: AnyComplexes, charge: AnyComplexes) -> AnyComplexes:
        """Return minus the field of these potentials, from and in the shape (m, level, 2, X, Y)."""
        k = np.stack(np.meshgrid(*self.wavenumbers(modes), indexing="ij")).astype(np.float32)
        divergence = modes[:, :, :1] * k[0] + modes[:, :, 1:] * k[1]
        field = np.zeros(modes.shape, dtype=current.dtype)
        for level in range(modes.shape[1]):
            field += current[:, level, None] * modes[:, level, None]
            field += (charge[:, level, None] * k) * divergence[:, level, None]
        return field

    def wavenumbers(self, modes: Singles) -> tuple[Floats, Floats]:
        x_count, y_count = modes.shape[-2:]
        return mode_wavenumbers(self.supercell_mm[0], x_count), mode_wavenumbers(self.supercell_mm[1], y_count)


def neighbour_coupling(kernel: NearKernel, sampled: list[Spectra]) -> Neighbours:
    """Find the common space from what random currents in the neighbours excite, then the coupling within it."""
    errors = [kernel.grid_error.between(offset) for offset in kernel.distinct_offsets]
    currents = {kind: gathered(sampled, kind) for kind in PARITIES}
    responses = _responses(kernel, errors, currents, _random_currents(currents))
    directions = {kind: _strongest_directions(response) for kind, response in responses}
    common = {kind: mixed(currents[kind], directions[kind]) for kind in PARITIES}
    parity = np.repeat(PARITIES, [len(common[kind]) for kind in PARITIES], axis=0)

    distinct_coupling = _coupling_within(kernel, errors, common)
    distinct = dict(zip(kernel.distinct_offsets, distinct_coupling, strict=True))
    coupling = []
    for offset in kernel.lattice.near_steps:
        mirror = np.where(parity * offset < 0, -1, 1).prod(axis=1)
        coupling.append(np.outer(mirror, mirror) * distinct[abs(offset[0]), abs(offset[1])])
    return Neighbours(_moments(sampled, directions, common), np.array(coupling), common, parity, distinct_coupling)


def parity_slices(common: dict[Parity, OneParity]) -> dict[Parity, slice]:
    """Return where each parity's moments lie among all R."""
    stops = np.cumsum([len(common[kind]) for kind in PARITIES])
    return {kind: slice(stop - len(common[kind]), stop) for kind, stop in zip(PARITIES, stops, strict=True)}


def _moments(sampled: list[Spectra], directions: dict[Parity, Floats], common: dict[Parity, OneParity]) -> list[Floats]:
    parity = np.vstack([part.parity for part in sampled])
    moments = np.zeros((len(parity), sum(map(len, common.values()))))
    for kind, columns in parity_slices(common).items():
        moments[(parity == kind).all(axis=1), columns] = directions[kind]
    return np.split(moments, np.cumsum([len(part.parity) for part in sampled])[:-1])


def _random_currents(currents: dict[Parity, list[OneParity]]) -> dict[Parity, OneParity]:
    count = _PROBES * currents[0, 0][0].modes.shape[1]
    random = np.random.default_rng(0)
    return {
        kind: mixed(groups, random.standard_normal((sum(map(len, groups)), count)) / np.sqrt(count))
        for kind, groups in currents.items()
    }


def _responses(
    kernel: NearKernel,
    errors: list[QuadrantCoupling],
    currents: dict[Parity, list[OneParity]],
    probes: dict[Parity, OneParity],
) -> Iterator[tuple[Parity, Floats]]:
    """Yield for each parity the real and imaginary parts of its currents' couplings to the probes, at every offset.

    Above the window the stack's losses hardly change the shape of a field, so its reactive part stands for it.
    """
    current, charge = (part.imag for part in kernel.upper_potentials(probes[0, 0].modes))
    reactive = {kind: kernel.upper_field(probes[kind].modes, current, charge) for kind in PARITIES}
    waves = list(offset_waves(kernel, *kernel.wavenumbers(probes[0, 0].modes)))
    for kind in PARITIES:
        felt = [(index, source, sign * wave) for index, test, source, sign, wave in waves if test == kind]
        missed = [real_times_complex(probes[source].quadrant, errors[index][kind, source]) for index, source, _ in felt]
        fields = [(reactive[source], wave) for _, source, wave in felt]
        above = np.vstack([group.flat_modes @ _shifted(fields, group.modes.shape[1:]).T for group in currents[kind]])
        below = real_times_complex(np.vstack([group.quadrant for group in currents[kind]]), np.vstack(missed).T)
        yield kind, np.hstack([below.real, below.imag + above])


def _shifted(fields: list[tuple[Singles, Singles]], shape: tuple[int, ...]) -> Singles:
    """Return every field times its offset's factor, as rows over the modes of this (level, 2, X, Y) shape."""
    x_count, y_count = shape[-2:]
    shifted = np.empty((len(fields), len(fields[0][0]), *shape), dtype=np.float32)
    for rows, (field, wave) in zip(shifted, fields, strict=True):
        np.multiply(field[..., :x_count, :y_count], wave[:x_count, :y_count], out=rows)
    return shifted.reshape(-1, np.prod(shape))


def _strongest_directions(response: Floats) -> Floats:
    """Return the left singular vectors that are kept, and at least one. The smaller Gram matrix gives them quickly."""
    is_tall = len(response) > response.shape[1]
    gram = response.T @ response if is_tall else response @ response.T
    _, vectors = eigh(gram, subset_by_value=(_SMALLEST_COUPLING**2, np.inf), check_finite=False)
    strongest = vectors[:, ::-1] if vectors.size else np.linalg.eigh(gram).eigenvectors[:, -1:]
    return np.asarray(np.linalg.qr(response @ strongest).Q if is_tall else strongest)


def _coupling_within(kernel: NearKernel, errors: list[QuadrantCoupling], common: dict[Parity, OneParity]) -> Complexes:
    """Return (distinct offset, R, R), which is symmetric but for signs. Above the window it is a sum over modes."""
    places, potentials = parity_slices(common), kernel.upper_potentials(common[0, 0].modes)
    felt = {}
    for kind, currents in common.items():
        field = kernel.upper_field(currents.modes, *potentials)
        felt[kind] = np.ascontiguousarray(field.reshape(currents.flat_modes.shape).T)
    count = sum(map(len, common.values()))
    coupling = np.zeros((len(errors), count, count), dtype=complex)
    for index, test, source, sign, wave in offset_waves(kernel, *kernel.wavenumbers(common[0, 0].modes)):
        if test > source:
            continue
        shifted = (common[test].modes * (sign * wave)).reshape(common[test].flat_modes.shape)
        missed = real_times_complex(common[source].quadrant, errors[index][test, source])
        block = real_times_complex(common[test].quadrant, missed.T) + real_times_complex(shifted, felt[source])
        # By reciprocity the two change places at the opposite offset, which is this one turned through half a turn.
        coupling[index, places[source], places[test]] = (-1) ** (sum(test) + sum(source)) * block.T
        coupling[index, places[test], places[source]] = block
    return coupling


def offset_waves(kernel: NearKernel, kx: Floats, ky: Floats) -> Iterator[tuple[int, Parity, Parity, float, Singles]]:
    """Yield each distinct offset and two parities that it couples, with a sign and an (X, Y) factor on the modes.

    Folded into a quadrant, an offset's phase becomes a cosine or a sine along each axis.
    """
    for source_kind, test_kind, (index, offset) in product(PARITIES, PARITIES, enumerate(kernel.distinct_offsets)):
        odd = np.not_equal(source_kind, test_kind)
        if couples(test_kind, source_kind, offset):
            wave_x, wave_y = (
                (np.sin if is_odd else np.cos)(k * steps * pitch_mm)
                for is_odd, k, steps, pitch_mm in zip(odd, (kx, ky), offset, kernel.lattice.pitch_mm, strict=True)
            )
            phase = np.conj(transform_phase(test_kind)) * transform_phase(source_kind) * (-1j) ** odd.sum()
            yield index, test_kind, source_kind, float(phase.real), np.outer(wave_x, wave_y).astype(np.float32)
