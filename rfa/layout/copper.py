"""Many islands of copper packed into arrays, so that 100,000 cells cache, check and split into tiles quickly."""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from rfa.base.arrays import Bools, Floats, Ints
from rfa.layout.paths import Island

NO_CELL = -1  # the `cell` of a mark in the margin
_ISLANDS_AT_ONCE = 1000


@dataclass(frozen=True)
class Placed:
    """An island about its own origin, and where that origin lies on the board."""

    island: Island
    x_nm: int
    y_nm: int
    level: int
    cell: int = NO_CELL


@dataclass(frozen=True)
class Copper:
    """k islands, made of p paths, made of m vertices. An island's first path is its outer one."""

    origin_nm: Ints  # (k, 2)
    level: Ints  # (k,) the patterned layer, from the lowest, 0
    cell: Ints  # (k,) the index in the lattice, or NO_CELL
    first_path: Ints  # (k + 1,)
    first_vertex: Ints  # (p + 1,)
    vertex_nm: Ints  # (m, 2) from the island's origin
    bulge: Floats  # (m,)

    def __len__(self) -> int:
        return len(self.level)

    def placed(self, chosen: Bools | None = None) -> Iterator[Placed]:
        """Yield the islands, or the chosen ones, in order."""
        indices = np.arange(len(self)) if chosen is None else np.flatnonzero(chosen)
        for start in range(0, len(indices), _ISLANDS_AT_ONCE):
            yield from self.take(indices[start : start + _ISLANDS_AT_ONCE])._unpacked()

    def take(self, islands: Ints) -> "Copper":
        paths, first_path = ranges(self.first_path, islands)
        vertices, first_vertex = ranges(self.first_vertex, paths)
        own = self.origin_nm[islands], self.level[islands], self.cell[islands]
        return Copper(*own, first_path, first_vertex, self.vertex_nm[vertices], self.bulge[vertices])

    def _unpacked(self) -> Iterator[Placed]:
        """Whole arrays become Python's numbers far sooner than their elements would, one at a time."""
        vertices = tuple(zip(*self.vertex_nm.T.tolist(), self.bulge.tolist(), strict=True))
        paths = tuple(vertices[start:stop] for start, stop in pairwise(self.first_vertex.tolist()))
        rows = np.column_stack([self.origin_nm, self.level, self.cell]).tolist()
        for (start, stop), row in zip(pairwise(self.first_path.tolist()), rows, strict=True):
            yield Placed(Island(paths[start], paths[start + 1 : stop]), *row)


def ranges(firsts: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """Return the indices from firsts[i] up to firsts[i + 1], for each chosen i in turn, and their own firsts."""
    counts = firsts[chosen + 1] - firsts[chosen]
    own_firsts = np.concatenate([[0], np.cumsum(counts)])
    return np.arange(own_firsts[-1]) + np.repeat(firsts[chosen] - own_firsts[:-1], counts), own_firsts


def pack(islands: Iterable[Placed]) -> Copper:
    rows, numbers = array("q"), array("d")  # a double holds any coordinate exactly
    first_path, first_vertex = array("q", [0]), array("q", [0])
    for placed in islands:
        rows.extend((placed.x_nm, placed.y_nm, placed.level, placed.cell))
        for path in placed.island.paths:
            numbers.fromlist([*chain.from_iterable(path)])
            first_vertex.append(len(numbers) // 3)
        first_path.append(len(first_vertex) - 1)
    table, vertices = np.array(rows, dtype=np.int64).reshape(-1, 4), np.array(numbers).reshape(-1, 3)
    return Copper(
        origin_nm=table[:, :2].copy(),
        level=table[:, 2].copy(),
        cell=table[:, 3].copy(),
        first_path=np.array(first_path, dtype=np.int64),
        first_vertex=np.array(first_vertex, dtype=np.int64),
        vertex_nm=vertices[:, :2].astype(np.int64),
        bulge=vertices[:, 2].copy(),
    )
