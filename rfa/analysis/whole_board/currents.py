"""The few dozen currents that stand for a panel's hundreds of basis functions.

They are the principal parts of periodic solutions: at several sizes, with the neighbours nearly in phase and nearly in
antiphase, and lit by visible and by evanescent waves. So they hold what unlike neighbours excite as well.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import product

import numpy as np

from rfa.analysis.whole_board.kernel import remembered
from rfa.analysis.whole_board.panels import Panel
from rfa.base.arrays import Complexes, Floats, Ints
from rfa.cell.design import CellDesign
from rfa.cell.galerkin.basis import Basis, Kernel, Resolution
from rfa.cell.galerkin.direct import choose_resolution, make_basis, stack_kernel
from rfa.cell.galerkin.ewald import near_kernel
from rfa.cell.galerkin.surroundings import densest_wavenumber
from rfa.cell.reduced.currents import EnergyBasis, energy_bases

PHASE_STEPS = ((0.11, 0.14), (0.43, 0.39))  # in turns from one cell to the next, along x and y
SMALLEST_SHARE = 1e-2  # of the solutions that a current must hold to be kept; the error goes as its square


@dataclass(frozen=True)
class PanelCurrents:
    """r combinations of N basis functions, each of one parity.

    Each is scaled to its usual strength, with 1 for unit stored energy. An error in any entry of the matrix, or of the
    residual, then matters about equally.
    """

    resolution: Resolution
    coefficients: Floats  # (N, r)
    parity: Ints  # (r, 2): 1 where the charge is odd in x, and in y


def panel_resolution(design: CellDesign, ghz: float, panel: Panel) -> Resolution:
    shapes = [design.family.shape(size_mm) for size_mm in panel.outer_nodes_mm]
    return reduce(Resolution.at_least, [choose_resolution(design, shape, ghz) for shape in shapes])


def panel_currents(design: CellDesign, ghz: float, panel: Panel) -> PanelCurrents:
    resolution = panel_resolution(design, ghz, panel)
    sizes_mm = [panel.middle_mm, *(() if panel.is_one_cell else panel.outer_nodes_mm)]
    bases = [make_basis(design.family.shape(size_mm), design.lattice, resolution) for size_mm in sizes_mm]
    smooth_from = 2.5 * densest_wavenumber(design.stack, ghz)
    by_parity = energy_bases(bases[0], near_kernel(stack_kernel(design.stack, ghz), smooth_from), smooth_from)

    kernel = remembered(stack_kernel(design.stack, ghz))
    solutions = [
        _periodic_solutions(design, ghz, kernel, basis, np.array(turns), by_parity)
        for basis, turns in product(bases, PHASE_STEPS)
    ]
    snapshots = np.hstack(solutions) / np.sqrt(len(solutions))
    kept = [_principal_currents(snapshots, energy) for energy in by_parity]
    parity = np.repeat([energy.parity for energy in by_parity], [part.shape[1] for part in kept], axis=0)
    # The periodic matrix is a cell's reaction times its area.
    coefficients = np.hstack(kept) * np.sqrt(design.period_mm[0] * design.period_mm[1])
    return PanelCurrents(resolution, coefficients, parity)


def _periodic_solutions(
    design: CellDesign, ghz: float, kernel: Kernel, basis: Basis, turns: Floats, by_parity: list[EnergyBasis]
) -> Complexes:
    """Return (N, m): the currents that the lowest Floquet harmonics drive, each scaled to its importance."""
    densest = densest_wavenumber(design.stack, ghz)
    steps = 2 * np.pi / np.array(design.period_mm)
    most = np.maximum(np.rint(densest / steps), 1).astype(int)
    orders = np.array(list(product(*(range(-count, count + 1) for count in most))))
    harmonics = (turns + orders) * steps

    spectrum = basis.spectrum(harmonics[:, 0], harmonics[:, 1])
    drives = np.stack([spectrum * (basis.level == level) for level in np.unique(basis.level)])
    matrix = basis.matrix(kernel, turns * steps, 2.5 * densest)
    solutions = np.linalg.solve(matrix, drives.reshape(-1, len(matrix)).T)

    energies = sum((np.abs(one.coordinates @ solutions[one.members]) ** 2).sum(axis=0) for one in by_parity)
    importance = 1 / (1 + (harmonics**2).sum(axis=1) / max(densest, steps.min() / 2) ** 2)
    importance = np.broadcast_to(importance[:, None], drives.shape[:-1]).ravel()
    return np.asarray(solutions * importance / np.sqrt(energies))


def _principal_currents(snapshots: Complexes, energy: EnergyBasis) -> Floats:
    """Return (N, r) of one parity. Loops stay apart from the rest, since a blend of the two can resonate falsely."""
    coordinates = energy.coordinates @ snapshots[energy.members]
    columns = []
    for kind in (energy.is_loop, ~energy.is_loop):
        parts = np.hstack([coordinates[kind].real, coordinates[kind].imag])
        directions, shares, _ = np.linalg.svd(parts, full_matrices=False)
        scaled = directions * np.minimum(shares, 1)
        columns.append(energy.currents[:, kind] @ scaled[:, shares > SMALLEST_SHARE])
    kept = np.hstack(columns)
    currents = np.zeros((len(snapshots), kept.shape[1]))
    currents[energy.members] = kept
    return currents
