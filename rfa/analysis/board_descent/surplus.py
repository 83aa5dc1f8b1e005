"""Spurious power at the rim in the whole-board model, which the optimiser must not count as efficiency.

The slab has no edge, so copper at the rim draws on a plane wave that falls beyond the cells. On a board a few
wavelengths across, an optimiser soon exploits that. A feed's taper leaves little there to draw on.
"""

from collections.abc import Sequence

from rfa.analysis.whole_board.power import power_balance
from rfa.analysis.whole_board.solution import Solution

_ALWAYS_ALLOWED = 0.08
_ALLOWED_RISE = 0.03


def surplus(solutions: Sequence[Solution]) -> float:
    """Return the most by which the power that leaves exceeds that caught, as a share of the latter."""
    balances = [power_balance(solution) for solution in solutions]
    return max(float((-power.unexplained / power.caught).max()) for power in balances)


def allowed_surplus(start: Sequence[Solution]) -> float | None:
    """Return the largest surplus allowed for an accepted design, or None under a feed."""
    if all(solution.illumination.plane_uv is None for solution in start):
        return None
    return max(surplus(start) + _ALLOWED_RISE, _ALWAYS_ALLOWED)
