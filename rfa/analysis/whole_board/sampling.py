"""A panel's currents at its nodes, for copper with the cell's two mirror planes and for any other."""

from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import product

import numpy as np

from rfa.analysis.whole_board.currents import PHASE_STEPS, SMALLEST_SHARE, PanelCurrents, panel_currents
from rfa.analysis.whole_board.kernel import remembered
from rfa.analysis.whole_board.neighbours import NearKernel
from rfa.analysis.whole_board.panels import Panel
from rfa.analysis.whole_board.spectra import Spectra, mode_axes, parity_parts, sample_spectra
from rfa.base.arrays import Complexes, Floats, Ints
from rfa.cell.design import CellDesign
from rfa.cell.full import is_symmetric
from rfa.cell.galerkin import direct
from rfa.cell.galerkin.basis import Basis, Resolution
from rfa.cell.galerkin.ewald import FAR_REACH, near_kernel
from rfa.cell.general.basis import by_level, turned_by
from rfa.cell.general.choice import choose_resolution
from rfa.cell.general.currents import by_energy, evanescent_drives, principal_currents
from rfa.cell.general.direct import ShapeSolver
from rfa.cell.general.neighbours import band_couplings
from rfa.cell.general.sums import difference, room_at, wide_split
from rfa.elements.lattice import Lattice
from rfa.elements.measures import neighbour_gap_mm, turning_gap_mm
from rfa.elements.shapes import Shape

_LEAST_SOLUTIONS = 6  # where the panel has several nodes


@dataclass(frozen=True)
class PanelJob:
    design: CellDesign
    ghz: float
    panel: Panel
    reach: float  # the highest wavenumber between neighbours
    near: NearKernel

    @cached_property
    def shapes(self) -> list[Shape]:
        return [self.design.family.shape(size_mm) for size_mm in self.panel.nodes_mm]

    @property
    def axes(self) -> tuple[Floats, Floats]:
        return mode_axes(self.near.supercell_mm, self.reach)

    @property
    def level_count(self) -> int:
        return len(self.design.stack.copper_on)


def has_mirror_planes(design: CellDesign, panel: Panel) -> bool:
    shapes = (design.family.shape(size_mm) for size_mm in panel.outer_nodes_mm)
    return all(is_symmetric(shape, turns=any(panel.rotations_rad)) for shape in shapes)


def panel_room_mm(design: CellDesign, panel: Panel) -> float:
    """Return the least gap that the panel's shapes leave to a like neighbour."""
    shapes = [design.family.shape(size_mm) for size_mm in panel.outer_nodes_mm]
    if len(panel.rotations_rad) > 1:
        return min(turning_gap_mm(shape, design.lattice) for shape in shapes)
    return min(room_at(shape, design.lattice, panel.rotations_rad[0]) for shape in shapes)


class SymmetricSampler:
    """Each current is even or odd in x and in y. Round copper is the same at every rotation."""

    parts = 1  # of each current, in its spectra

    def __init__(self, job: PanelJob) -> None:
        self.job = job
        self._currents: PanelCurrents = panel_currents(job.design, job.ghz, job.panel)
        self._upper_kernel = remembered(job.near.split.upper)
        # With a period of room between a cell and its images, the periodic sum is that of the cell alone.
        room_mm = min(job.design.period_mm)
        self._apart = Lattice((job.near.box_mm[0] + room_mm, job.near.box_mm[1] + room_mm))

    @staticmethod
    def half_turn_signs(parity: Ints) -> Ints:
        return np.ones(len(parity), dtype=np.int64)

    def _basis(self, size: int) -> Basis:
        return direct.make_basis(self.job.shapes[size], self._apart, self._currents.resolution)

    def upper(self, size: int) -> Complexes:
        """Return the (r, r) coupling within the cell above the window, at one of the panel's sizes."""
        split, coefficients = self.job.near.split, self._currents.coefficients
        upper = self._basis(size).projected([self._upper_kernel], np.zeros((1, 2)), split.end, coefficients)[0, 0]
        return np.asarray(upper / self._apart.cell_area_mm2)

    def spectra(self, size: int, rotation_rad: float) -> Spectra:
        job = self.job
        return sample_spectra(
            self._basis(size), self._currents, job.level_count, job.axes, job.near.split, job.near.grids
        )


class GeneralSampler:
    """Each current is the sum of four parts, one of each parity."""

    parts = 4

    def __init__(self, job: PanelJob) -> None:
        self.job = job
        design, room_mm = job.design, panel_room_mm(job.design, job.panel)
        resolutions = (choose_resolution(design, shape, job.ghz, room_mm) for shape in job.shapes)
        self._resolution = reduce(Resolution.at_least, resolutions)
        self._split = max(wide_split(design, job.ghz), job.near.split.end / FAR_REACH)
        self._near_kernel = near_kernel(direct.stack_kernel(design.stack, job.ghz), self._split)
        solvers = [self._solver(size) for size in range(len(job.shapes))]
        energy = by_energy(solvers[len(solvers) // 2].basis, self._near_kernel)
        self._currents = principal_currents(self._solutions(solvers), energy, SMALLEST_SHARE)
        self._upper = [self._upper_of(solver) for solver in solvers]

    @staticmethod
    def half_turn_signs(parity: Ints) -> Ints:
        return np.asarray(1 - 2 * (parity.sum(axis=1) % 2))

    def _solver(self, size: int) -> ShapeSolver:
        return ShapeSolver(self.job.design, self.job.shapes[size], self._resolution)

    def _solutions(self, solvers: list[ShapeSolver]) -> list[Complexes]:
        """Return periodic solutions, with the neighbours nearly in phase and nearly in antiphase."""
        job, solutions = self.job, []
        count = len(PHASE_STEPS) if job.panel.node_count == 1 else max(_LEAST_SOLUTIONS, len(solvers))
        for turn in range(count):
            solver = solvers[-1 - turn % len(solvers)]
            transverse_k = 2 * np.pi * np.divide(PHASE_STEPS[turn % len(PHASE_STEPS)], job.design.period_mm)
            matrix = solver.matrix(job.ghz, transverse_k, self._sampled_rotation_rad(solver.shape, turn))
            uniform = solver.basis.spectrum(np.zeros((1, 2)))[0].conj().T
            drives = np.hstack([uniform, evanescent_drives(job.design, solver.basis, job.ghz, turn)])
            solutions.append(np.asarray(np.linalg.solve(matrix, drives), dtype=complex))
        return solutions

    def _sampled_rotation_rad(self, shape: Shape, turn: int) -> float:
        """Copper with no room to turn stands nearly upright, where it is much quicker to solve."""
        rotations_rad, lattice = self.job.panel.rotations_rad, self.job.design.lattice
        if len(rotations_rad) > 1:
            return 2.4 * turn + 0.1  # by the golden angle
        is_confined = turning_gap_mm(shape, lattice) <= 0 < neighbour_gap_mm(shape, lattice)
        return 0.0 if is_confined else rotations_rad[0]

    def _upper_of(self, solver: ShapeSolver) -> Complexes:
        """The kernel above the window is a near one, and a remainder that has few modes."""
        near, currents = self.job.near, self._currents
        remainder = difference(near.split.upper, self._near_kernel)
        length_mm = float(np.hypot(*near.box_mm)) + min(self.job.design.period_mm)
        rest = band_couplings(solver.basis, currents, [remainder], np.zeros((1, 2)), length_mm, FAR_REACH * self._split)
        own = solver.basis.own(self._near_kernel) + solver.basis.of_loads(self.job.ghz)
        return np.asarray(currents.T @ own @ currents + rest[0, 0])

    def upper(self, size: int) -> Complexes:
        return self._upper[size]

    def spectra(self, size: int, rotation_rad: float) -> Spectra:
        job, basis = self.job, self._solver(size).basis
        kx, ky = job.axes
        modes = np.array(list(product(kx, np.concatenate([ky, -ky]))))
        upright = basis.spectrum(
            turned_by(modes, -rotation_rad), by_level(self._currents, basis.level, job.level_count)
        )
        transform = turned_by(np.eye(2), rotation_rad).T @ upright
        by_quadrant = transform.reshape(len(kx), 2, len(ky), 2, job.level_count, -1).transpose(1, 5, 4, 3, 0, 2)
        return parity_parts(by_quadrant[0], by_quadrant[1], job.axes, job.near.split, job.near.grids)


Sampler = SymmetricSampler | GeneralSampler


def sampler_for(job: PanelJob) -> Sampler:
    return SymmetricSampler(job) if has_mirror_planes(job.design, job.panel) else GeneralSampler(job)
