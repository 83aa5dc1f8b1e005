"""The search for a half-wave plate: scans of one value from a few settings of the others, then least squares on all."""

import math
from itertools import pairwise

import numpy as np
from scipy.optimize import least_squares

from rfa.base.arrays import Complexes, Floats
from rfa.base.parallel import parallel_map
from rfa.cell.plates.space import RESIDUAL_COUNT, PlateSpace, leak_at_normal

_SCAN_COUNTS = (1, 5, 8, 12)  # by how many other values are sought
_TRIED_SHAPES = 65  # in a scan, of which some can be made
_FIRST_SOLVES = 12
_MOST_HALVINGS = 5
_LARGEST_STEP = 0.45  # in an entry of the reflection, between two solves of a scan
_STARTS_A_SCAN, _STARTS_OF_LONE_SCAN = 2, 6
_LOW_LEAK = 0.3
_POLISHED_STARTS = 2
_MOST_STEPS = 12
_NUDGE = 1e-3  # of a value's range
_FORBIDDEN = 10.0  # each residual of a shape that cannot be made
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19)

Candidate = tuple[float, Floats]  # a cost, and the (D,) values that have it


def best_plate(space: PlateSpace) -> Floats | None:
    """Return the (D,) values that convert most over the band; None if no shape can be made."""
    if not space.sought:
        return space.bounds[:, 0]
    scans = parallel_map(_scan, [(space, values) for values in _settings(space)], "seeking a half-wave plate")
    starts = sorted((start for scan in scans for start in scan), key=_cost)[:_POLISHED_STARTS]
    if not starts:
        return None
    polished = parallel_map(_polish, [(space, values) for _, values in starts], "tuning the half-wave plate")
    return min(polished, key=_cost)[1]


def _cost(candidate: Candidate) -> float:
    return candidate[0]


def _settings(space: PlateSpace) -> Floats:
    """Return (scans, D): values spread evenly over all that are sought but the first."""
    others = space.sought[1:]
    count = _SCAN_COUNTS[min(len(others), len(_SCAN_COUNTS) - 1)]
    middles = np.arange(count) + 0.5
    shares = np.zeros((count, len(space.bounds)))
    for rank, place in enumerate(others):
        shares[:, place] = middles * math.sqrt(_PRIMES[rank]) % 1 if rank else middles / count
    return np.asarray(space.bounds[:, 0] + shares * np.ptp(space.bounds, axis=1))


def _scan(task: tuple[PlateSpace, Floats]) -> list[Candidate]:
    """Return the places along the first value sought where least is left unconverted."""
    space, setting = task
    axis = space.sought[0]

    def at(value: float) -> Floats:
        return np.where(np.arange(len(setting)) == axis, value, setting)

    low, high = space.bounds[axis]
    allowed = [value for value in np.linspace(low, high, _TRIED_SHAPES).tolist() if space.allows(at(value))]
    if not allowed:
        return []
    first = np.unique(np.linspace(0, len(allowed) - 1, _FIRST_SOLVES).round().astype(int))
    solved = {allowed[index]: space.upright(at(allowed[index])) for index in first}
    for _ in range(_MOST_HALVINGS):
        steep = [pair for pair in pairwise(sorted(solved)) if _apart(*map(solved.__getitem__, pair))]
        middles = [(low + high) / 2 for low, high in steep]
        solved |= {value: space.upright(at(value)) for value in middles if space.allows(at(value))}
    values = np.array(sorted(solved))
    leak = leak_at_normal(np.array([solved[value] for value in values]))
    # An oblique ray may meet a resonance that the scan cannot see, so a lone scan offers more starts.
    chosen = _least_leaks(leak) | (_low_leaks(leak) if len(space.sought) == 1 else set())
    starts = [at(values[index]) for index in sorted(chosen)]
    return [(float(np.sum(space.residuals(start) ** 2)), start) for start in starts]


def _apart(one: Complexes, other: Complexes) -> bool:
    return bool(np.abs(one - other).max() > _LARGEST_STEP)


def _least_leaks(leak: Complexes) -> set[int]:
    """Return the places of the lowest few local minima of a leak."""
    level = np.pad(np.abs(leak), 1, constant_values=np.inf)
    minima = np.flatnonzero((level[1:-1] < level[:-2]) & (level[1:-1] <= level[2:]))
    lowest = minima[np.argsort(level[minima + 1], kind="stable")][:_STARTS_A_SCAN]
    return set(lowest.tolist())


def _low_leaks(leak: Complexes) -> set[int]:
    """Return a few places, spread evenly over all those where the leak is low."""
    low = np.flatnonzero(np.abs(leak) < _LOW_LEAK)
    spread = np.linspace(0, len(low) - 1, min(len(low), _STARTS_OF_LONE_SCAN)).round().astype(int)
    return set(low[spread].tolist())


def _polish(task: tuple[PlateSpace, Floats]) -> Candidate:
    """The unknowns are shares of each value's range. A step to a shape that cannot be made is rejected."""
    space, start = task
    sought = space.sought
    lows, spans = space.bounds[sought, 0], np.ptp(space.bounds[sought], axis=1)
    known: dict[bytes, Floats] = {}

    def values_at(shares: Floats) -> Floats:
        values = start.copy()
        values[sought] = lows + shares * spans
        return values

    def is_allowed(shares: Floats) -> bool:
        return bool(np.all((shares >= 0) & (shares <= 1))) and space.allows(values_at(shares))

    def residuals(shares: Floats) -> Floats:
        if shares.tobytes() not in known:
            found = space.residuals(values_at(shares)) if is_allowed(shares) else np.full(RESIDUAL_COUNT, _FORBIDDEN)
            known[shares.tobytes()] = found
        return known[shares.tobytes()]

    def slope(shares: Floats, axis: Floats) -> Floats:
        for nudge in (_NUDGE, -_NUDGE):
            if is_allowed(shares + nudge * axis):
                return (residuals(shares + nudge * axis) - residuals(shares)) / nudge
        return np.zeros(RESIDUAL_COUNT)

    def jacobian(shares: Floats) -> Floats:
        return np.column_stack([slope(shares, axis) for axis in np.eye(len(shares))])

    first = np.clip((start[sought] - lows) / spans, 0, 1)
    result = least_squares(residuals, first, jacobian, bounds=(0, 1), ftol=2e-2, xtol=1e-4, max_nfev=_MOST_STEPS)
    if not is_allowed(result.x):
        return float(np.sum(space.residuals(start) ** 2)), start
    return 2 * float(result.cost), values_at(result.x)
