"""A cell's copper as a few lengths that do not depend on where it is, or on how its curves were cut into chords.

They are the root of the area within each ring, and for each level the moments of z^p conj(z)^q over those areas about
their common centroid. A turn by an angle multiplies such a moment by exp(j (p - q) angle).
"""

import numpy as np

from rfa.base.arrays import Complexes, Floats, Ints, wrap_rad
from rfa.layout.matching.rings import Rings

_ORDERS = ((1, 0), (1, 1), (2, 0), (2, 1), (3, 0), (2, 2), (3, 1), (4, 0))
_RANKED = 6  # the largest pieces and holes of each level, whose areas count one by one
_NODES, _WEIGHTS = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1]), np.array([5, 8, 5]) / 18  # Gauss's, exact to degree 5
_TIE_MM = 5e-4
_TINY = 1e-30


def harmonics(level_count: int) -> Ints:
    """Return (F,): p - q of each length."""
    return np.array(([p - q for p, q in _ORDERS] + [0] * 2 * _RANKED) * level_count)


def moments(rings: Rings, level_count: int) -> tuple[Complexes, Complexes]:
    """Return each owner's (n, F) lengths and its (n,) centroid. Both are zero for one that has no ring."""
    count = rings.owner_count
    lengths = np.zeros((count, level_count, len(_ORDERS) + 2 * _RANKED), dtype=complex)
    if not len(rings.counts):
        return lengths.reshape(count, -1), np.zeros(count, dtype=complex)
    ring_mm2, ring_centroid = _areas_and_centroids(rings)
    area_mm2 = np.bincount(rings.owner, ring_mm2, minlength=count) + _TINY
    centroid = np.zeros(count, dtype=complex)
    np.add.at(centroid, rings.owner, ring_mm2 * ring_centroid / area_mm2[rings.owner])

    means = lengths[..., : len(_ORDERS)]
    np.add.at(means, (rings.owner, rings.level), _integrals(rings, centroid) / area_mm2[rings.owner, None])
    radius_mm = np.sqrt(np.abs(means[..., _ORDERS.index((1, 1))].sum(axis=1))) + _TINY
    means /= radius_mm[:, None, None] ** (np.sum(_ORDERS, axis=1) - 1)

    kind = (rings.owner * level_count + rings.level) * 2 + rings.is_hole
    order = np.lexsort((-ring_mm2, kind))
    rank = np.arange(len(order)) - np.searchsorted(kind[order], kind[order])
    ranked, rank = order[rank < _RANKED], rank[rank < _RANKED]
    column = len(_ORDERS) + rings.is_hole[ranked] * _RANKED + rank
    lengths[rings.owner[ranked], rings.level[ranked], column] = np.sqrt(ring_mm2[ranked])
    return lengths.reshape(count, -1), centroid


def best_turn_rad(drawn: Complexes, upright: Complexes, harmonic: Ints) -> Floats:
    """Return (n,): the turn that brings each row of `upright` nearest to `drawn`; of equal ones, the least."""
    orders = np.arange(1, harmonic.max() + 1)
    overlap = (drawn * upright.conj()) @ (harmonic[:, None] == orders)
    strongest = np.abs(overlap).argmax(axis=1)
    start_rad = np.angle(np.take_along_axis(overlap, strongest[:, None], axis=1))
    turns_rad = (start_rad + 2 * np.pi * (orders - 1)) / orders[strongest, None]
    for _ in range(2):  # Newton's steps, from each maximum of the strongest harmonic
        terms = overlap[:, None] * np.exp(-1j * orders * turns_rad[..., None])
        turns_rad += (terms.imag @ orders) / (np.abs(overlap) @ orders**2 + _TINY)[:, None]
    turns_rad = np.column_stack([np.zeros(len(drawn)), wrap_rad(turns_rad)])
    misses_mm = np.linalg.norm(drawn[:, None] - upright[:, None] * np.exp(1j * harmonic * turns_rad[..., None]), axis=2)
    is_round = np.abs(overlap).max(axis=1) < _TIE_MM**2
    misses_mm[~is_round, 0] = np.inf
    is_best = misses_mm <= misses_mm.min(axis=1, keepdims=True) * 1.01 + _TIE_MM
    return np.asarray(turns_rad[np.arange(len(drawn)), np.where(is_best, np.abs(turns_rad), np.inf).argmin(axis=1)])


def _areas_and_centroids(rings: Rings) -> tuple[Floats, Complexes]:
    corner = rings.points[rings.first]
    start = rings.points - np.repeat(corner, rings.counts)
    end = np.roll(start, -1)
    twice_mm2 = (start.conj() * end).imag
    signed_mm2 = np.add.reduceat(twice_mm2, rings.first) / 2
    offset = np.add.reduceat(twice_mm2 * (start + end), rings.first) / (6 * signed_mm2 + _TINY)
    return np.abs(signed_mm2), corner + offset


def _integrals(rings: Rings, centre: Complexes) -> Complexes:
    """Return (r, orders). Over the triangle from an edge to its owner's centre, a moment is a line integral."""
    start = rings.points - np.repeat(centre[rings.owner], rings.counts)
    end = np.roll(start, -1)
    twice_mm2 = (start.conj() * end).imag * rings.is_edge
    twice_mm2 *= np.repeat(np.sign(np.add.reduceat(twice_mm2, rings.first)), rings.counts)
    integrals = np.zeros((len(rings.counts), len(_ORDERS)), dtype=complex)
    for node, weight in zip(_NODES, _WEIGHTS, strict=True):
        point = start + node * (end - start)
        squared = point.real**2 + point.imag**2
        by_radius = [weight * twice_mm2, weight * twice_mm2 * squared, weight * twice_mm2 * squared**2]
        by_angle = [1.0, point, point * point, point * point * point, (point * point) ** 2]
        for index, (p, q) in enumerate(_ORDERS):
            integrals[:, index] += np.add.reduceat(by_radius[q] * by_angle[p - q], rings.first) / (p + q + 2)
    return integrals
