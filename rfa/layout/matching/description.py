"""What a drawing has, in words and without any family: its lattice, and its usual cell."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from rfa.base.arrays import Complexes
from rfa.elements.lattice import Lattice
from rfa.layout.arcs import as_xy
from rfa.layout.matching.search import piece_centres

_TRIED_FROM, _TRIED_TO = 4, 30  # points, and the neighbours of each, whose steps are tried as the lattice's
_VOTERS = 300
_SAME_STEP = 0.04  # of its length
_SAME_ANGLE = 1e-3


def lattice_vectors(points: Complexes) -> tuple[complex, complex] | None:
    """Return the two shortest steps that lead from most points to another."""
    points = points[np.unique(points.round(2), return_index=True)[1]]
    if len(points) < 4:
        return None
    tree = KDTree(as_xy(points))
    middle = np.argsort(np.abs(points - complex(np.median(points.real), np.median(points.imag))))[:_TRIED_FROM]
    near = tree.query(as_xy(points[middle]), k=min(_TRIED_TO, len(points)))[1][:, 1:]
    steps = (points[near] - points[middle, None]).ravel()
    voters = np.random.default_rng(0).permutation(points)[:_VOTERS]
    apart_mm, reached = tree.query(as_xy(voters + steps[:, None]))
    agrees = apart_mm < _SAME_STEP * np.abs(steps[:, None])
    share = agrees.mean(axis=1)
    vectors: list[complex] = []
    for index in np.argsort(np.abs(steps)):
        if share[index] >= max(0.4, 0.8 * share.max()):
            found = (points[reached[index]] - voters)[agrees[index]]
            step = complex(np.median(found.real), np.median(found.imag))
            if not vectors or abs((step / vectors[0]).imag) > 0.1:
                vectors.append(step)
    return (vectors[0], vectors[1]) if len(vectors) > 1 else None


def in_rows(vectors: tuple[complex, complex]) -> tuple[Lattice, float] | None:
    """Return it as a rectangular or triangular lattice, and the least angle in degrees by which that is turned."""
    first, second = vectors
    area_mm2, found = abs((first.conjugate() * second).imag), []
    for row, other in ((first, second), (second, first), (first + second, first), (first - second, first)):
        halves = 2 * (other / row).real
        if abs(halves - round(halves)) < 10 * _SAME_ANGLE:
            angle_deg = (float(np.angle(row, deg=True)) + 90) % 180 - 90
            lattice = Lattice((abs(row), area_mm2 / abs(row)), is_triangular=round(halves) % 2 == 1)
            found.append((lattice, angle_deg if abs(angle_deg) > np.degrees(_SAME_ANGLE) / 2 else 0.0))
    return min(found, key=lambda each: (each[1] != 0, each[0].is_triangular, abs(each[1])), default=None)


def lattice_words(lattice: Lattice) -> str:
    kind = "triangular" if lattice.is_triangular else "rectangular"
    return f"a {kind} lattice of {lattice.period_mm[0]:.5g} x {lattice.period_mm[1]:.5g} mm"


def cluster_centres(pieces: NDArray[Any]) -> Complexes:
    """Return the middles of the pieces whose boxes do not lie within another's, but for those of frames."""
    boxes = shapely.envelope(pieces)
    outer, inner = shapely.STRtree(boxes).query(boxes, predicate="contains_properly")
    is_frame = np.bincount(outer, minlength=len(pieces)) > max(len(pieces) / 20, 8)
    return piece_centres(np.delete(pieces, inner[~is_frame[outer]]))


def copper_words(pieces: NDArray[Any]) -> str:
    bounds_mm = shapely.bounds(pieces)
    sides_mm = bounds_mm[:, 2:] - bounds_mm[:, :2]
    holes = shapely.get_num_interior_rings(pieces)
    if holes.max() > max(len(pieces) / 2, 8):
        return f"a sheet of copper with {holes.max():,} holes, as a negative or a ground plane has"
    if len(pieces) == 1:
        return f"one piece of copper, {sides_mm[0, 0]:.4g} x {sides_mm[0, 1]:.4g} mm"
    fill = shapely.area(shapely.polygons(shapely.get_exterior_ring(pieces))) / sides_mm.prod(axis=1)
    is_even = np.abs(sides_mm[:, 0] / sides_mm[:, 1] - 1) < 0.01
    kinds = np.select(
        [
            (fill > 0.98) & is_even,
            fill > 0.98,
            (np.abs(fill - np.pi / 4) < 0.01) & is_even,
            np.abs(fill - np.pi / 4) < 0.01,
        ],
        ["squares", "rectangles", "circles", "ellipses"],
        "other shapes",
    )
    names, counts = np.unique(np.char.add(kinds, np.where(holes > 0, " with a hole", "")), return_counts=True)
    listed = [
        f"{counts[index]:,} {names[index]}" for index in np.argsort(-counts)[:3] if counts[index] >= counts.max() / 5
    ]
    low_mm, high_mm = np.percentile(sides_mm.max(axis=1), [10, 90])
    return f"{len(pieces):,} pieces of copper, mostly {low_mm:.3g} to {high_mm:.3g} mm across: {', '.join(listed)}"
