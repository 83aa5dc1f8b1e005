"""Which site of an aperture each cell of a real board belongs to, when gaps between panels have moved some."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.spatial import KDTree

from rfa.antenna.sites import ON_SITE, Sites
from rfa.base.arrays import Bools, Floats, Ints
from rfa.elements.lattice import Lattice

_NEIGHBOUR_REACH = 0.3  # of the spacing, round where a neighbour should be
_CLOSEST = 0.75  # of the spacing: two cells that are nearer cannot each have a cell's area
_FEWEST_PAIRED = 0.2  # of the cells, along each vector
_SITES_TRIED = 36


def neighbour_steps_mm(xy_mm: Floats, lattice: Lattice) -> list[tuple[Ints, Ints, Floats]]:
    """Return for each of the lattice's two vectors the pairs of cells about so far apart, and their (m, 2) steps."""
    tree, steps = KDTree(xy_mm), []
    for vector_mm in lattice.vectors_mm:
        apart_mm, second = tree.query(xy_mm + vector_mm)
        first = np.flatnonzero(apart_mm < _NEIGHBOUR_REACH * lattice.spacing_mm)
        steps.append((first, second[first], xy_mm[second[first]] - xy_mm[first]))
    return steps


def keeps_period(xy_mm: Floats, lattice: Lattice) -> bool:
    """Return whether most cells have neighbours, and the usual step to them is the lattice's."""
    pairs = neighbour_steps_mm(xy_mm, lattice)
    paired = np.unique(np.concatenate([cells for first, second, _ in pairs for cells in (first, second)]))
    if 2 * len(paired) < len(xy_mm):
        return False
    is_wide = np.ptp(xy_mm, axis=0) > 1.1 * np.array(lattice.period_mm)
    for axis, ((_, _, steps_mm), vector_mm) in enumerate(zip(pairs, lattice.vectors_mm, strict=True)):
        if is_wide[axis] and len(steps_mm) < _FEWEST_PAIRED * len(xy_mm):
            return False
        if len(steps_mm):
            usual_mm = np.median(steps_mm, axis=0)
            scatter_mm = np.median(np.abs(steps_mm - usual_mm), axis=0)
            allowed_mm = ON_SITE * lattice.spacing_mm + 6 * scatter_mm / np.sqrt(len(steps_mm))
            if (np.abs(usual_mm - vector_mm) > allowed_mm).any():
                return False
    return True


def crowded(xy_mm: Floats, lattice: Lattice) -> Bools:
    """Return (n,): the cells that stand too near another."""
    in_periods = xy_mm / lattice.period_mm
    return np.asarray(KDTree(in_periods).query(in_periods, k=2)[0][:, 1] < _CLOSEST)


def assigned_sites(xy_mm: Floats, whole: Sites) -> Ints | None:
    """Return a site of its own for each cell, in the cells' order along x and y; None if there are not enough."""
    site = whole.nearest(xy_mm)
    if len(np.unique(site)) == len(site) and (np.abs(xy_mm - whole.xy_mm[site]) < np.divide(whole.period_mm, 2)).all():
        return site
    closed_up_mm = _closed_up_mm(xy_mm, whole)
    site = whole.nearest(closed_up_mm)
    if len(np.unique(site)) == len(site):
        return site
    if len(xy_mm) > len(whole):
        return None
    tried = min(_SITES_TRIED, len(whole))
    apart, near = KDTree(whole.xy_mm / whole.period_mm).query(closed_up_mm / whole.period_mm, k=tried)
    cost = 1 + np.rint(1000 * apart.ravel() ** 2)  # whole numbers, on which the matching cannot cycle
    choices = sparse.csr_matrix(
        (cost, (np.repeat(np.arange(len(xy_mm)), tried), near.ravel())), (len(site), len(whole))
    )
    try:
        return np.asarray(min_weight_full_bipartite_matching(choices)[1], dtype=np.int64)
    except ValueError:
        return None


def _closed_up_mm(xy_mm: Floats, whole: Sites) -> Floats:
    """Return the cells drawn evenly together until they lie within the aperture."""
    low_mm, high_mm, last_mm = xy_mm.min(axis=0), xy_mm.max(axis=0), whole.xy_mm.max(axis=0)
    span_mm = np.minimum(high_mm - low_mm, 2 * last_mm)
    start_mm = np.clip(low_mm, -last_mm, last_mm - span_mm)
    return np.asarray(start_mm + (xy_mm - low_mm) * span_mm / np.maximum(high_mm - low_mm, 1e-12))
