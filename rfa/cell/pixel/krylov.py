"""The iteration: GMRES, the conjugate-direction method for a matrix that is neither Hermitian nor symmetric."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Complexes

_RESTART = 100


@dataclass(frozen=True)
class Iterate:
    solution: Complexes
    residual: float  # over the right-hand side
    steps: int


def gmres(apply: Callable[[Complexes], Complexes], wanted: Complexes, tolerance: float, most_steps: int) -> Iterate:
    """Solve apply(x) = wanted. The residual returned is worked out afresh from the solution."""
    scale = float(np.linalg.norm(wanted)) or 1.0
    solution, residual, steps = np.zeros_like(wanted), wanted, 0
    while np.linalg.norm(residual) > tolerance * scale and steps < most_steps:
        change, taken = _cycle(apply, residual, 0.9 * tolerance * scale, min(_RESTART, most_steps - steps))
        solution, steps = solution + change, steps + taken
        residual = wanted - apply(solution)
    return Iterate(solution, float(np.linalg.norm(residual)) / scale, steps)


def _cycle(
    apply: Callable[[Complexes], Complexes], residual: Complexes, goal: float, most_steps: int
) -> tuple[Complexes, int]:
    directions = np.empty((most_steps + 1, len(residual)), dtype=complex)
    hessenberg = np.zeros((most_steps + 1, most_steps), dtype=complex)
    start = np.zeros(most_steps + 1, dtype=complex)
    start[0] = np.linalg.norm(residual)
    directions[0] = residual / start[0]
    for count in range(1, most_steps + 1):
        fresh = apply(directions[count - 1])
        overlaps = (directions[:count] @ fresh.conj()).conj()
        fresh = fresh - overlaps @ directions[:count]
        length = np.linalg.norm(fresh)
        if not np.isfinite(length):
            return np.full_like(residual, np.nan), count
        hessenberg[:count, count - 1], hessenberg[count, count - 1] = overlaps, length
        small, target = hessenberg[: count + 1, :count], start[: count + 1]
        mix = np.linalg.lstsq(small, target)[0]
        if np.linalg.norm(small @ mix - target) <= goal or length == 0:
            break
        directions[count] = fresh / length
    return np.asarray(mix @ directions[:count], dtype=complex), count
