"""Many islands of copper packed into arrays, so that 100,000 cells cache, check and split into tiles quickly."""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Bools, Floats, Ints
from rfa.layout.paths import Island, Path

NO_CELL = -1  # the `cell` of a mark in the margin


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
        for index in range(len(self)) if chosen is None else np.flatnonzero(chosen).tolist():
            outer, *holes = self._paths(index)
            x_nm, y_nm = self.origin_nm[index].tolist()
            yield Placed(Island(outer, tuple(holes)), x_nm, y_nm, int(self.level[index]), int(self.cell[index]))

    def _paths(self, index: int) -> Iterator[Path]:
        for path in range(self.first_path[index], self.first_path[index + 1]):
            start, stop = self.first_vertex[path : path + 2].tolist()
            xs, ys = self.vertex_nm[start:stop].T.tolist()
            yield tuple(zip(xs, ys, self.bulge[start:stop].tolist(), strict=True))


def pack(islands: Iterable[Placed]) -> Copper:
    rows, coordinates, bulges = array("q"), array("q"), array("d")
    first_path, first_vertex = array("q", [0]), array("q", [0])
    for placed in islands:
        rows.extend((placed.x_nm, placed.y_nm, placed.level, placed.cell))
        for path in placed.island.paths:
            for x, y, bulge in path:
                coordinates.extend((x, y))
                bulges.append(bulge)
            first_vertex.append(len(bulges))
        first_path.append(len(first_vertex) - 1)
    table = np.array(rows, dtype=np.int64).reshape(-1, 4)
    return Copper(
        origin_nm=table[:, :2].copy(),
        level=table[:, 2].copy(),
        cell=table[:, 3].copy(),
        first_path=np.array(first_path, dtype=np.int64),
        first_vertex=np.array(first_vertex, dtype=np.int64),
        vertex_nm=np.array(coordinates, dtype=np.int64).reshape(-1, 2),
        bulge=np.array(bulges, dtype=np.float64),
    )
