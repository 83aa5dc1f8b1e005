"""Every panel's table, and the neighbours' common space that they share."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rfa.analysis.whole_board.neighbours import Neighbours, neighbour_coupling
from rfa.analysis.whole_board.projection import Projection
from rfa.analysis.whole_board.sampling import PanelJob, Sampler, SymmetricSampler, has_mirror_planes, sampler_for
from rfa.analysis.whole_board.spectra import Spectra
from rfa.analysis.whole_board.tables import PanelTable, TableMaker
from rfa.base.arrays import Floats, Ints

SAMPLED_NODES = 36  # from which the common space is found, where it cannot be from all


@dataclass(frozen=True)
class Tabulated:
    tables: tuple[PanelTable, ...]
    neighbours: Neighbours


def is_held_whole(jobs: list[PanelJob]) -> bool:
    """Return whether the spectra of all the nodes are few and small enough to be held at once."""
    is_by_size = all(len(job.panel.rotations_rad) == 1 and not job.panel.is_one_cell for job in jobs)
    return is_by_size and all(has_mirror_planes(job.design, job.panel) for job in jobs)


def tabulate(jobs: list[PanelJob], on_panel: Callable[[int], None]) -> Tabulated:
    return _all_at_once(jobs, on_panel) if is_held_whole(jobs) else _one_at_a_time(jobs, on_panel)


def _all_at_once(jobs: list[PanelJob], on_panel: Callable[[int], None]) -> Tabulated:
    spectra, uppers = [], []
    for index, job in enumerate(jobs):
        on_panel(index)
        sampler, sizes = SymmetricSampler(job), range(len(job.shapes))
        spectra.append([sampler.spectra(size, 0.0) for size in sizes])
        uppers.append(np.array([sampler.upper(size) for size in sizes]))
    neighbours = neighbour_coupling(jobs[0].near, [node for nodes in spectra for node in nodes])
    maker = TableMaker.of(jobs[0].near, neighbours.coupling)
    moments, tables = iter(neighbours.moments), []
    for job, upper, nodes in zip(jobs, uppers, spectra, strict=True):
        fine = np.concatenate([node.fine for node in nodes])
        tables.append(maker.table(job.panel, upper, fine, np.concatenate([next(moments) for _ in nodes])))
    return Tabulated(tuple(tables), neighbours)


def _one_at_a_time(jobs: list[PanelJob], on_panel: Callable[[int], None]) -> Tabulated:
    """Find the common space from some of the nodes, and then project each node's currents on it."""
    on_panel(0)
    nodes = _sampled_nodes(jobs)
    samplers = {index: sampler_for(jobs[index]) for index in sorted({index for index, _, _ in nodes})}
    sampled = {node: samplers[node[0]].spectra(*node[1:]) for node in nodes}
    neighbours = neighbour_coupling(jobs[0].near, list(sampled.values()))
    projection = Projection.of(jobs[0].near, neighbours)
    maker = TableMaker.of(jobs[0].near, neighbours.coupling)

    def spectra(index: int, sampler: Sampler, size: int, rotation_rad: float) -> Spectra:
        node = index, size, rotation_rad
        return sampled.pop(node) if node in sampled else sampler.spectra(size, rotation_rad)

    def table(index: int, sampler: Sampler) -> PanelTable:
        panel, uppers, fine, moments = sampler.job.panel, [], [], []
        for size in range(len(panel.nodes_mm)):
            uppers += [sampler.upper(size)] * len(panel.rotations_rad)
            turned = (spectra(index, sampler, size, rotation_rad) for rotation_rad in panel.sampled_rotations_rad)
            parts = [(each.parity, each.fine, projection.moments(each)) for each in turned]
            for half_turns in range(len(panel.rotations_rad) // len(parts)):
                for parity, part_fine, part_moments in parts:
                    signs = sampler.half_turn_signs(parity) ** half_turns
                    fine.append(_summed(part_fine, signs, sampler.parts))
                    moments.append(_summed(part_moments, signs, sampler.parts))
        return maker.table(panel, np.array(uppers), np.concatenate(fine), np.concatenate(moments))

    tables = []
    for index, job in enumerate(jobs):
        on_panel(index)
        tables.append(table(index, samplers.pop(index) if index in samplers else sampler_for(job)))
    return Tabulated(tuple(tables), neighbours)


def _summed(values: Floats, signs: Ints, parts: int) -> Floats:
    """Return a row for each current, from a row for each of its parts."""
    signed = values * signs.reshape(-1, *[1] * (values.ndim - 1))
    return np.asarray(signed.reshape(-1, parts, *values.shape[1:]).sum(axis=1))


def _sampled_nodes(jobs: list[PanelJob]) -> list[tuple[int, int, float]]:
    """Return each one's panel, size and rotation: half from those nearest to their neighbours, half from all."""
    nodes = [
        (index, size, rotation_rad)
        for index in np.argsort([-job.reach for job in jobs], kind="stable").tolist()
        for size in reversed(range(len(jobs[index].shapes)))
        for rotation_rad in jobs[index].panel.sampled_rotations_rad
    ]
    if len(nodes) <= SAMPLED_NODES:
        return nodes
    random, half = np.random.default_rng(0), SAMPLED_NODES // 2
    nearest = random.choice(max(len(nodes) // 4, half), half, replace=False)
    chosen = {0, *nearest.tolist(), *random.choice(len(nodes), half, replace=False).tolist()}
    return [nodes[index] for index in sorted(chosen)]
