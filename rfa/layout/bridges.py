"""Islands without holes, for formats that have none. Arcs stay arcs.

A bridge is a horizontal line through the copper, from a hole's leftmost or rightmost vertex to the nearest path.
With every hole bridged to the left, the copper has one boundary; bridged both ways, it falls into solid pieces.
"""

import math

from rfa.layout.paths import Island, Path, Vertex, crossing, edges, split_edge

Point = tuple[int, int]
Step = tuple[Point, Point, float]  # from, to, bulge; the copper is on its left

_LEFT, _RIGHT = -1, 1


def cut_in(island: Island) -> Path:
    """Return one path that goes out to each hole and back along the same line."""
    if not island.holes:
        return island.outer
    (boundary,) = _faces(_steps(island, (_LEFT,)))
    return boundary


def solid_pieces(island: Island) -> list[Path]:
    """Return simple paths that together make the island. A ring gives two."""
    return _faces(_steps(island, (_LEFT, _RIGHT))) if island.holes else [island.outer]


def _steps(island: Island, directions: tuple[int, ...]) -> list[Step]:
    paths = list(island.paths)
    bridges: dict[Step, None] = {}  # two holes may bridge to each other along one line
    for hole in island.holes:
        for direction in directions:
            source = (min(hole) if direction == _LEFT else max(hole))[:2]
            target = _land(paths, source, direction)
            bridges[source, target, 0.0] = bridges[target, source, 0.0] = None
    return [(start[:2], end[:2], start[2]) for path in paths for start, end in edges(path)] + list(bridges)


def _land(paths: list[Path], source: Point, direction: int) -> Point:
    """Return where a bridge ends, and give the path there a vertex."""
    x0, y = source
    hits = []
    for path_index, path in enumerate(paths):
        for edge_index, (start, end) in enumerate(edges(path)):
            x = _meeting_x(start, end, y)
            if x is not None and (x - x0) * direction > 0:
                hits.append((abs(x - x0), x, path_index, edge_index, start, end))
    _, x, path_index, edge_index, start, end = min(hits)
    if start[1] != y:
        path = paths[path_index]
        paths[path_index] = path[:edge_index] + split_edge(start, end, x, y) + path[edge_index + 1 :]
    return x, y


def _meeting_x(start: Vertex, end: Vertex, y: int) -> int | None:
    """Return where an edge, less its last point, meets a horizontal line."""
    if start[1] == y:
        return start[0]
    if start[1] < y < end[1] or end[1] < y < start[1]:
        return crossing(start, end, 1, y)
    return None


def _faces(steps: list[Step]) -> list[Path]:
    """Walk round each piece of copper, turning as far left as possible at every fork."""
    leaving: dict[Point, list[Step]] = {}
    for step in steps:
        leaving.setdefault(step[0], []).append(step)
    faces = []
    walked: set[Step] = set()
    for step in steps:
        face: list[Vertex] = []
        while step not in walked:
            walked.add(step)
            face.append((*step[0], step[2]))
            forks = leaving[step[1]]
            step = forks[0] if len(forks) == 1 else _leftmost(step, forks)
        if face:
            faces.append(tuple(face))
    return faces


def _leftmost(arriving: Step, forks: list[Step]) -> Step:
    (x, y), (back_x, back_y) = arriving[1], arriving[0]
    back_rad = math.atan2(back_y - y, back_x - x)

    def clockwise_rad(fork: Step) -> float:
        return (back_rad - math.atan2(fork[1][1] - y, fork[1][0] - x)) % math.tau or math.tau

    return min(forks, key=clockwise_rad)
