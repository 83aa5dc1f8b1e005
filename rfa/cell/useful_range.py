"""The stretch of a design curve that gives a full turn and holds it best over the band (thesis 4.5.4).

It must span 360 degrees at every incidence. A stretch with a spurious resonance, or with phases that cannot be etched,
costs more, and with no band the least steep wins. An element with no full turn, a rectangle, or one that follows the
true time delay uses all its sizes.
"""

import numpy as np

from rfa.base.arrays import Bools, Complexes, Floats
from rfa.cell.design import Domain
from rfa.cell.merit import phase_difference_rad, relative_difference_rad, sensitivity, spurious
from rfa.cell.table import design_phases_rad, nearest_allowed_mm

_SPARE_RAD = np.radians(8)  # over a turn, for what interpolation misses
_FLAT_TAIL_RAD = np.radians(1)
_RESONANCE_COST_RAD = np.radians(1000)  # if every angle and frequency met one at every size
_HOLE_COST = 10.0  # for each radian of phase that falls among sizes too fine to etch
_SPREAD = 0.004  # of the period: with no band, the cost is the phase that this change of size moves


def useful_range(size_mm: Floats, co_polar: Complexes, domain: Domain, design_index: int, period_mm: float) -> slice:
    """Return the sizes to use, from (F, T, P, S) reflections.

    The turn must be whole at every angle that has one. If the element has no full turn, all of it is used.
    """
    phase_rad = design_phases_rad(co_polar[design_index])
    curves = phase_rad.reshape(-1, len(size_mm))
    wanted_rad = np.minimum(2 * np.pi + _SPARE_RAD, np.abs(curves[:, -1] - curves[:, 0]) - _FLAT_TAIL_RAD)
    typical_rad = phase_rad[len(phase_rad) // 2, 0]
    drift_rad = phase_difference_rad(co_polar[:, 0, 0], design_index)
    etch_rad = sensitivity(size_mm, typical_rad) * _SPREAD * period_mm
    resonant = spurious(co_polar[:, 1:], co_polar[:, :1]).mean(axis=(0, 1, 2))
    middles_mm = (size_mm[1:] + size_mm[:-1]) / 2
    skipped = nearest_allowed_mm(middles_mm, domain) != middles_mm

    def cost(window: slice) -> float:
        band = relative_difference_rad(drift_rad[:, window]) if len(domain.ghz) > 1 else etch_rad[window].max()
        holes_rad = _holes_rad(typical_rad[window], skipped[window.start : window.stop - 1])
        return float(band + _RESONANCE_COST_RAD * resonant[window].mean() + _HOLE_COST * holes_rad)

    windows = []
    for first in range(len(size_mm) - 1):
        spanned = (np.abs(curves[:, first + 1 :] - curves[:, first, None]) >= wanted_rad[:, None]).all(axis=0)
        # The shortest window first, so that it wins a tie. A longer one may fill a hole from its other turn.
        windows += [slice(first, first + 2 + last) for last in np.flatnonzero(spanned).tolist()]
    return min(windows, key=cost, default=slice(0, len(size_mm)))


def _holes_rad(phase_rad: Floats, skipped: Bools) -> float:
    """Return the phase that the skipped steps hold, and that no other turn of the window reaches."""
    low, high = phase_rad.min() + _SPARE_RAD, phase_rad.max() - _SPARE_RAD
    ends = np.sort([phase_rad[:-1][skipped], phase_rad[1:][skipped]], axis=0)
    filled = (ends[0] - 2 * np.pi >= low) | (ends[1] + 2 * np.pi <= high)
    return float((ends[1] - ends[0])[~filled].sum())
