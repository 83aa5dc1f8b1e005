"""Phase maps on the lattice: the closed forms of a pencil beam and a focus, and making a map continuous."""

import numpy as np

from rfa.antenna.sites import Sites
from rfa.base.arrays import Complexes, Floats, wavenumber, wrap_rad


def pencil_phase_rad(sites: Sites, ghz: float, uv: Floats) -> Floats:
    """Return (n,): the phase of the reflected field that sends a beam toward (u, v), by the thesis' equation 3.25."""
    return -wavenumber(ghz) * (sites.xy_mm @ uv)


def focus_phase_rad(sites: Sites, ghz: float, point_mm: Floats) -> Floats:
    """Return (n,): the phase of the reflected field that makes up for each cell's path to a point."""
    paths_mm = np.hypot(np.linalg.norm(point_mm[:2] - sites.xy_mm, axis=-1), point_mm[2])
    return np.asarray(wavenumber(ghz) * (paths_mm - np.linalg.norm(point_mm)))


def feed_lag_rad(sites: Sites, ghz: float, path_mm: Floats, incident: Complexes) -> Floats:
    """Return (n,): minus the phase of the co-polar `incident` field, continuous and with the path's whole turns."""
    path_rad = wavenumber(ghz) * path_mm
    return unwrapped_rad(sites, -np.angle(incident), guide_rad=path_rad, power=np.abs(incident) ** 2)


def unwrapped_rad(sites: Sites, phase_rad: Floats, *, guide_rad: Floats, power: Floats) -> Floats:
    """Add whole turns to each phase, so that its difference from `guide_rad` is continuous across the aperture.

    The walk starts at the brightest cell and takes the gentlest steps first, which leaves the tear that a
    vortex forces where the phase already jumps.
    """
    rest = wrap_rad(phase_rad - guide_rad)
    brightest = int(np.argmax(power))
    about_brightest = rest[brightest] + wrap_rad(rest - rest[brightest])
    if np.ptp(about_brightest) < np.pi:
        return np.asarray(guide_rad + about_brightest)
    for cell, parent in _gentlest_walk(sites, rest, brightest):
        rest[cell] -= 2 * np.pi * round((rest[cell] - rest[parent]) / (2 * np.pi))
    return np.asarray(guide_rad + rest)


def _gentlest_walk(sites: Sites, phase_rad: Floats, root: int) -> list[tuple[int, int]]:
    """Return each cell but the root with a cell visited before it, along a minimum spanning tree of phase steps."""
    from scipy.sparse import coo_array, csgraph

    count = len(sites)
    first, second = sites.neighbour_pairs()
    cost = 1 + np.abs(wrap_rad(phase_rad[first] - phase_rad[second]))
    # Costly links between cells that follow each other join the parts that keep-outs have cut apart.
    chain = np.arange(count - 1)
    # Before scipy 1.17.1, csgraph takes only 32-bit indices.
    links = (np.concatenate([first, chain + 1], dtype=np.int32), np.concatenate([second, chain], dtype=np.int32))
    graph = coo_array((np.concatenate([cost, np.full(count - 1, 10.0)]), links), shape=(count, count))
    order, parents = csgraph.breadth_first_order(csgraph.minimum_spanning_tree(graph), root, directed=False)
    return list(zip(order[1:].tolist(), parents[order[1:]].tolist(), strict=True))
