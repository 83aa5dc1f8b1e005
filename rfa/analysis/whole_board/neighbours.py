"""The coupling of a cell to its neighbours, less what the coarse grid already gives.

Seen from a neighbour, the currents of all sizes span only about a hundred dimensions. Each current is therefore
given by its moments in that common space, where one matrix for each offset serves the whole board.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from rfa.analysis.whole_board.kernel import SmoothKernel, SplitKernel
from rfa.analysis.whole_board.points import CellGrids, point_coupling
from rfa.analysis.whole_board.precision import real_times_complex
from rfa.analysis.whole_board.spectra import (
    PARITIES,
    Spectra,
    mixed,
    mode_wavenumbers,
    supercell_sides_mm,
    transform_phase,
)
from rfa.base.arrays import Complexes, Floats, Ints, SingleComplexes, Singles
from rfa.elements.lattice import Lattice

Parity = tuple[int, int]

_PROBES = 24  # random currents of each parity, for each level
_SMALLEST_COUPLING = 1e-4  # that is kept, where a cell's strongest current has a coupling of about 1 to itself


@dataclass(frozen=True)
class Neighbours:
    moments: list[Floats]  # for each panel, (m, R)
    coupling: Complexes  # (offset, R, R)
    common: Spectra  # the R currents that span the space, in the order of PARITIES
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

    def grid_error(self, offset: tuple[int, int]) -> Complexes:
        """Return the square matrix between fine sources of what the coarse grid misses below the window."""
        offset_mm = np.multiply(offset, self.lattice.pitch_mm)
        exact = point_coupling(self.smooth, self.grids.fine_mm, offset_mm)
        rough = point_coupling(self.smooth, self.grids.coarse_mm, offset_mm)
        one_channel = np.kron(*self.grids.coarsening)
        refining = np.kron(np.eye(len(rough) // len(one_channel)), one_channel).T
        return np.asarray(exact - real_times_complex(refining, real_times_complex(refining, rough.T).T))

    def upper_field(self, modes: Singles) -> SingleComplexes:
        """Return minus the field above the window, from and in the shape (m, level, 2, X, Y)."""
        kx, ky = self.wavenumbers(modes)
        quadrant_mm2 = self.supercell_mm[0] * self.supercell_mm[1] / 4
        current, charge = (
            np.moveaxis(part / quadrant_mm2, (0, 1), (2, 3)).astype(np.complex64)
            for part in self.split.upper(kx[:, None] ** 2 + ky**2)
        )
        k = np.stack(np.meshgrid(kx, ky, indexing="ij")).astype(np.float32)
        divergence = (modes * k).sum(axis=2, keepdims=True)
        field = np.zeros(modes.shape, dtype=np.complex64)
        for level in range(modes.shape[1]):
            field += current[:, level, None] * modes[:, level, None]
            field += charge[:, level, None] * divergence[:, level, None] * k
        return field

    def wavenumbers(self, modes: Singles) -> tuple[Floats, Floats]:
        x_count, y_count = modes.shape[-2:]
        return mode_wavenumbers(self.supercell_mm[0], x_count), mode_wavenumbers(self.supercell_mm[1], y_count)


def neighbour_coupling(kernel: NearKernel, panels: list[Spectra]) -> Neighbours:
    """Find the common space from what random currents in the neighbours excite, then the coupling within it."""
    errors = [kernel.grid_error(offset) for offset in kernel.distinct_offsets]
    responses = _couplings(kernel, errors, panels, _random_currents(panels))
    stacked = np.vstack([np.hstack(list(response)) for response in responses])
    parity = np.vstack([panel.parity for panel in panels])
    basis, basis_parity = _principal_moments(stacked, parity)
    moments = np.split(basis, np.cumsum([len(panel.parity) for panel in panels])[:-1])

    common = mixed(panels, moments, basis_parity)
    (distinct_coupling,) = _couplings(kernel, errors, [common], common)
    distinct = dict(zip(kernel.distinct_offsets, distinct_coupling, strict=True))
    coupling = []
    for offset in kernel.lattice.near_steps:
        mirror = np.where(basis_parity * offset < 0, -1, 1).prod(axis=1)
        coupling.append(np.outer(mirror, mirror) * distinct[abs(offset[0]), abs(offset[1])])
    return Neighbours(moments, np.array(coupling), common, distinct_coupling)


def _random_currents(panels: list[Spectra]) -> Spectra:
    count = _PROBES * panels[0].modes.shape[1]
    parity = np.repeat(PARITIES, count, axis=0)
    random = np.random.default_rng(0)
    alike = [(panel.parity[:, None] == parity).all(axis=-1) for panel in panels]
    return mixed(panels, [mask * random.standard_normal(mask.shape) / np.sqrt(count) for mask in alike], parity)


def _principal_moments(responses: Complexes, parity: Ints) -> tuple[Floats, Ints]:
    """Return (currents, R) real orthonormal columns that span the responses, and the parity of each."""
    columns, parities = [], []
    for kind in PARITIES:
        members = (parity == kind).all(axis=1)
        parts = np.hstack([responses[members].real, responses[members].imag])
        directions, strengths, _ = np.linalg.svd(parts, full_matrices=False)
        count = max(1, int(np.count_nonzero(strengths > _SMALLEST_COUPLING)))
        kept = np.zeros((len(parity), min(count, len(strengths))))
        kept[members] = directions[:, : kept.shape[1]]
        columns.append(kept)
        parities += [kind] * kept.shape[1]
    return np.hstack(columns), np.array(parities, dtype=np.int64).reshape(-1, 2)


def _couplings(
    kernel: NearKernel, grid_errors: list[Complexes], tests: list[Spectra], sources: Spectra
) -> list[Complexes]:
    """Return for each set of tests its (distinct offset, m, sources) coupling to the sources."""
    field = kernel.upper_field(sources.modes)
    fine = sources.fine.reshape(len(sources.fine), -1)
    missed = [real_times_complex(fine, error.T).T for error in grid_errors]
    couplings = []
    for test in tests:
        flat = test.fine.reshape(len(test.fine), -1)
        below = np.array([real_times_complex(flat, part) for part in missed])
        couplings.append(below + _upper_coupling(kernel, test, sources, field))
    return couplings


def _upper_coupling(kernel: NearKernel, test: Spectra, sources: Spectra, field: SingleComplexes) -> Complexes:
    """Sum over the supercell's modes."""
    kx, ky = kernel.wavenumbers(test.modes)
    coupling = np.zeros((len(kernel.distinct_offsets), len(test.parity), len(sources.parity)), dtype=complex)
    felt = {}
    for kind in PARITIES:
        columns = sources.of_parity(kind)
        by_column = field[columns, ..., : len(kx), : len(ky)].reshape(len(columns), test.modes[0].size)
        felt[kind] = np.ascontiguousarray(by_column.T)
    for index, test_kind, source_kind, phase, wave in offset_waves(kernel, kx, ky):
        rows, columns = test.of_parity(test_kind), sources.of_parity(source_kind)
        shifted = (test.modes[rows] * wave).reshape(len(rows), len(felt[source_kind]))
        coupling[index, rows[:, None], columns] = phase * real_times_complex(shifted, felt[source_kind])
    return coupling


def offset_waves(kernel: NearKernel, kx: Floats, ky: Floats) -> Iterator[tuple[int, Parity, Parity, complex, Singles]]:
    """Yield each distinct offset and two parities that it couples, with a constant and an (X, Y) factor on the modes.

    Folded into a quadrant, an offset's phase becomes a cosine or a sine along each axis.
    """
    for source_kind, test_kind, (index, offset) in product(PARITIES, PARITIES, enumerate(kernel.distinct_offsets)):
        odd = np.not_equal(source_kind, test_kind)
        if not (odd & np.equal(offset, 0)).any():
            wave_x, wave_y = (
                (np.sin if is_odd else np.cos)(k * steps * pitch_mm)
                for is_odd, k, steps, pitch_mm in zip(odd, (kx, ky), offset, kernel.lattice.pitch_mm, strict=True)
            )
            phase = np.conj(transform_phase(test_kind)) * transform_phase(source_kind) * (-1j) ** odd.sum()
            yield index, test_kind, source_kind, complex(phase), np.outer(wave_x, wave_y).astype(np.float32)
