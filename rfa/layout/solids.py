"""Packed copper as paths with no holes, thousands of islands at a time, for the writers of large files."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Bools, Floats, Ints, distinct_rows
from rfa.layout.copper import Copper, ranges
from rfa.layout.paths import Island, Path, circle_path, edges, moved, reversed_path

Bridging = Callable[[Island], list[Path]]

_VERTICES_AT_ONCE = 30_000
_MOST_PATTERN_VERTICES = 64
_CIRCULAR_RING = Island(moved(circle_path(2), 2, 2), (moved(reversed_path(circle_path(1)), 2, 2),))  # as a pattern


@dataclass(frozen=True)
class Solids:
    """p closed paths, made of m vertices."""

    origin_nm: Ints  # (p, 2)
    vertex_count: Ints  # (p,)
    vertex_nm: Ints  # (m, 2) from the path's origin
    bulge: Floats  # (m,)

    def on_vertices(self, of_paths: Ints) -> Ints:
        return np.repeat(of_paths, self.vertex_count, axis=0)

    @property
    def is_first(self) -> Bools:
        """(m,) whether each vertex starts its path."""
        is_first = np.zeros(len(self.bulge), dtype=bool)
        is_first[np.cumsum(self.vertex_count) - self.vertex_count] = True
        return is_first

    @property
    def is_last(self) -> Bools:
        return np.roll(self.is_first, -1)

    @property
    def end_nm(self) -> Ints:
        """(m, 2): where the edge that starts at each vertex ends."""
        end_nm = np.roll(self.vertex_nm, -1, axis=0)
        end_nm[self.is_last] = self.vertex_nm[self.is_first]
        return end_nm

    @property
    def arc_centre_nm(self) -> Ints:
        """(m, 2): the centre of each edge that is an arc, as `paths.arc_centre` has it, rounded."""
        start, end = self.vertex_nm, self.end_nm
        bulge = np.where(self.bulge == 0, 1.0, self.bulge)[:, None]
        to_left = (end - start)[:, ::-1] * (-1, 1)
        return np.asarray(np.rint((start + end) / 2 + (1 / bulge - bulge) / 4 * to_left), dtype=np.int64)


@dataclass(frozen=True)
class _Paths:
    """The same for some of a batch's islands, in any order."""

    island: Ints  # (p,)
    vertex_count: Ints
    vertex_nm: Ints
    bulge: Floats


def solids(copper: Copper, bridging: Bridging) -> Iterator[Solids]:
    """Yield the paths that `bridging` makes of each island, in order and in batches."""
    batch_of_island = copper.first_vertex[copper.first_path[:-1]] // _VERTICES_AT_ONCE
    for islands in np.split(np.arange(len(copper)), np.flatnonzero(np.diff(batch_of_island)) + 1):
        if len(islands):
            batch = copper.take(islands)
            yield _in_order(batch, list(_bridged(batch, bridging)))


def _bridged(copper: Copper, bridging: Bridging) -> Iterator[_Paths]:
    counts = np.diff(copper.first_vertex[copper.first_path])
    is_left = np.diff(copper.first_path) > 1
    solid = copper.take(np.flatnonzero(~is_left))
    yield _Paths(np.flatnonzero(~is_left), counts[~is_left], solid.vertex_nm, solid.bulge)
    for count in np.unique(counts[is_left & (counts <= _MOST_PATTERN_VERTICES)]):
        for paths in _by_pattern(copper, np.flatnonzero(is_left & (counts == count)), bridging):
            is_left[paths.island] = False
            yield paths
    for island, placed in zip(np.flatnonzero(is_left), copper.placed(is_left), strict=True):
        pieces = bridging(placed.island)
        counts, vertex_nm, bulge = _as_arrays(pieces)
        yield _Paths(np.full(len(pieces), island), counts, vertex_nm, bulge)


def _by_pattern(copper: Copper, islands: Ints, bridging: Bridging) -> Iterator[_Paths]:
    """Bridge rings of many sizes at once. The islands have equal counts of vertices.

    An island's pattern has the rank of each coordinate in place of its value. Where the ranks alone fix the bridges,
    the pattern is bridged, and each island puts its own values back.
    """
    alike = copper.take(islands)
    vertex_nm = alike.vertex_nm.reshape(len(islands), -1, 2)
    rank, by_rank_nm = _ranked(vertex_nm)
    starts_path = np.zeros(len(alike.bulge))
    starts_path[alike.first_vertex[:-1]] = 1
    rows = np.column_stack([rank.reshape(-1, 2), alike.bulge, starts_path])
    patterns, pattern_of = distinct_rows(rows.reshape(len(islands), -1))
    for index, row in enumerate(patterns):
        pattern = _as_island(row.reshape(-1, 4))
        if _is_rectilinear(pattern) or pattern == _CIRCULAR_RING:
            members = np.flatnonzero(pattern_of == index)
            counts, ranks, bulge = _as_arrays(bridging(pattern))
            own_nm = by_rank_nm[members][:, ranks, [0, 1]].reshape(-1, 2)
            island = np.repeat(islands[members], len(counts))
            yield _Paths(island, np.tile(counts, len(members)), own_nm, np.tile(bulge, len(members)))


def _ranked(values: Ints) -> tuple[Ints, Ints]:
    """Return the rank of each of (k, m, 2) values along axis 1, equal values sharing one; and each rank's value."""
    order = np.argsort(values, axis=1)
    rising = np.take_along_axis(values, order, axis=1)
    rising_rank = np.cumsum(np.diff(rising, axis=1, prepend=rising[:, :1]) > 0, axis=1, dtype=np.int64)
    rank, by_rank = np.empty_like(values), np.zeros_like(values)
    np.put_along_axis(rank, order, rising_rank, axis=1)
    np.put_along_axis(by_rank, rising_rank, rising, axis=1)
    return rank, by_rank


def _as_island(vertices: Floats) -> Island:
    """Each row is x, y, the bulge, and whether the vertex starts a path."""
    paths: list[list[tuple[int, int, float]]] = []
    for x, y, bulge, starts_path in vertices.tolist():
        if starts_path:
            paths.append([])
        paths[-1].append((int(x), int(y), bulge))
    outer, *holes = map(tuple, paths)
    return Island(outer, tuple(holes))


def _is_rectilinear(island: Island) -> bool:
    sides = (side for path in island.paths for side in edges(path))
    return all(not start[2] and (start[0] == end[0] or start[1] == end[1]) for start, end in sides)


def _as_arrays(paths: list[Path]) -> tuple[Ints, Ints, Floats]:
    """Return the paths' counts of vertices, and the vertices' (m, 2) places and bulges."""
    vertices = np.array([vertex for path in paths for vertex in path])
    return np.array([len(path) for path in paths]), vertices[:, :2].astype(np.int64), vertices[:, 2].astype(float)


def _in_order(copper: Copper, parts: list[_Paths]) -> Solids:
    island = np.concatenate([part.island for part in parts])
    counts = np.concatenate([part.vertex_count for part in parts])
    order = np.argsort(island, kind="stable")
    vertices, _ = ranges(np.concatenate([[0], np.cumsum(counts)]), order)
    vertex_nm = np.concatenate([part.vertex_nm for part in parts])[vertices]
    bulge = np.concatenate([part.bulge for part in parts])[vertices]
    return Solids(copper.origin_nm[island[order]], counts[order], vertex_nm, bulge)
