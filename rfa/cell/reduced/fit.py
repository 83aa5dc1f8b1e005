"""Make one panel: sample full solutions, keep the currents that matter, and test the result against more."""

from dataclasses import dataclass
from functools import partial, reduce
from itertools import product

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.cell.design import CellDesign, CellPoints, Domain
from rfa.cell.galerkin.basis import Basis, Resolution
from rfa.cell.galerkin.direct import choose_resolution, make_basis, solve_point, stack_kernel
from rfa.cell.galerkin.ewald import near_kernel
from rfa.cell.polynomial import chebyshev_nodes
from rfa.cell.reduced.condensing import Condenser
from rfa.cell.reduced.currents import energy_bases, principal_currents
from rfa.cell.reduced.panel import Panel, panel_reflection
from rfa.cell.reduced.probes import hardest_probes
from rfa.cell.reduced.spectral import Spectral
from rfa.elements.shapes import Shape

_SIZE_NODES = {1: 6, 2: 5}  # on each axis, by the number of axes
_KEPT_SHARE = 2e-2  # of a sampled current's energy norm; the reflection's error goes as its square
_RESONANT_BELOW = 2.0  # times the top frequency: a current that resonates higher is eliminated
_USUAL_RESONANT = 8  # currents, for each copper level
_ROUNDS = 2
_CANDIDATES = 96
_TESTS = 6


@dataclass(frozen=True)
class PanelTask:
    design: CellDesign
    domain: Domain
    spectral: Spectral
    low_mm: tuple[float, ...]
    high_mm: tuple[float, ...]


def panel_size_count(design: CellDesign) -> int:
    axes = design.family.size_count
    return int(_SIZE_NODES[axes] ** axes)


def usual_order(design: CellDesign, spectral: Spectral) -> int:
    return (_USUAL_RESONANT + 2 * spectral.port_count) * len(design.stack.copper_on)


def panel_bytes(design: CellDesign, spectral: Spectral, order: int) -> int:
    nodes = panel_size_count(design) * len(spectral.ghz_nodes) * len(spectral.k_nodes) ** 2
    return 4 * nodes * order * (order + 1)


def fit_panel(task: PanelTask) -> Panel | None:
    """Return a panel that agrees with the full solver, or None if the box is too large for one."""
    design = task.design
    count = _SIZE_NODES[len(task.low_mm)]
    nodes_mm = np.array([chebyshev_nodes(*ends, count) for ends in zip(task.low_mm, task.high_mm, strict=True)])
    sizes_mm = np.array(list(product(*nodes_mm)))
    shapes = [design.family.shape(tuple(size)) for size in sizes_mm.tolist()]
    if len({_topology(shape) for shape in shapes}) > 1:
        return None
    top_ghz = task.domain.ghz[-1]
    resolution = reduce(Resolution.at_least, (choose_resolution(design, shape, top_ghz) for shape in shapes))
    bases = [make_basis(shape, design.lattice, resolution) for shape in shapes]
    static = near_kernel(stack_kernel(design.stack, top_ghz), task.spectral.split)
    by_energy = energy_bases(bases[len(bases) // 2], static, 2 * task.spectral.split)
    snapshots = _snapshots(task, sizes_mm, bases)
    condenser = Condenser(design, task.spectral)

    for attempt in range(_ROUNDS):
        share, resonant_below = _KEPT_SHARE / 4**attempt, _RESONANT_BELOW * 2**attempt
        currents = principal_currents(np.hstack(snapshots), by_energy, share, resonant_below)
        panel = Panel(nodes_mm, np.stack([condenser.condensed(basis, currents) for basis in bases], axis=1))
        passed, more_snapshots = _test(task, panel, resolution, attempt)
        if passed:
            return panel
        snapshots += more_snapshots
    return None


def _topology(shape: Shape) -> tuple[tuple[type, int, int], ...]:
    return tuple((type(trace.outer), len(trace.holes), trace.level) for trace in shape)


def _snapshots(task: PanelTask, sizes_mm: Floats, bases: list[Basis]) -> list[Complexes]:
    """Return full solutions that, between the sizes, visit the ends of the band and of the angles."""
    low_ghz, high_ghz = task.domain.ghz[0], task.domain.ghz[-1]
    widest_rad = task.domain.max_theta_rad
    corners = [(high_ghz, 1.0, 0.25), (low_ghz, 1.0, 1.3), (high_ghz, 0.5, 1.0)]
    corners += [(high_ghz, 1.0, 1.3), (low_ghz, 0.5, 0.6), ((low_ghz + high_ghz) / 2, 1.0, 0.7)]
    each = 3 if sizes_mm.shape[1] == 1 else 1
    snapshots = []
    for index, (size_mm, basis) in enumerate(zip(sizes_mm, bases, strict=True)):
        for turn in range(each * index, each * (index + 1)):
            ghz, theta_share, phi_rad = corners[turn % len(corners)]
            point = CellPoints.broadcast(size_mm, ghz, theta_share * widest_rad, phi_rad)
            snapshots.append(solve_point(task.design.stack, basis, point)[1])
    return snapshots


def _test(task: PanelTask, panel: Panel, resolution: Resolution, seed: int) -> tuple[bool, list[Complexes]]:
    """Compare with full solves where the reflection moves fastest, and at the box's ends. Return their currents too."""
    design, domain = task.design, task.domain
    random = np.random.default_rng(seed)
    low_mm, high_mm = np.array(task.low_mm), np.array(task.high_mm)
    shares = random.uniform(size=(_CANDIDATES, len(low_mm)))
    shares[:2] = [[0.002], [0.998]]
    points = CellPoints(
        low_mm + shares * (high_mm - low_mm),
        random.choice(domain.ghz, _CANDIDATES),
        domain.max_theta_rad * random.uniform(size=_CANDIDATES) ** 0.3,
        random.uniform(0, np.pi / 2, _CANDIDATES),
    )
    reflect = partial(panel_reflection, design, task.spectral, panel)
    passed, snapshots = True, []
    for probe in hardest_probes(design, reflect, points, _TESTS):
        basis = make_basis(design.family.shape(probe.size_mm), design.lattice, resolution)
        full, currents = solve_point(design.stack, basis, probe.point)
        passed &= probe.agrees_with(full)
        snapshots.append(currents)
    return passed, snapshots
