"""Point sources of one parity, given by a quadrant of their grid, and the coupling between such quadrants.

A quadrant has a quarter of the points, and an offset along an axis couples only some parities, so a product of
quadrants takes from a sixteenth to a quarter of the arithmetic. Sources end in the axes (level, 2, x, y).
"""

from itertools import product

import numpy as np

from rfa.analysis.whole_board.kernel import SmoothKernel
from rfa.analysis.whole_board.points import CellGrids, lags_mm
from rfa.analysis.whole_board.precision import real_times_complex
from rfa.base.arrays import Complexes, Floats

Parity = tuple[int, int]  # 1 where the charge is odd in x, and in y
QuadrantCoupling = dict[tuple[Parity, Parity], Complexes]  # by the parities of test and source: (source, test)

PARITIES: tuple[Parity, ...] = ((0, 0), (0, 1), (1, 0), (1, 1))


def current_parity(kind: Parity, component: int) -> Parity:
    """Along its own direction a current has the other parity than its charge."""
    return (1 - kind[0], kind[1]) if component == 0 else (kind[0], 1 - kind[1])


def couples(test: Parity, source: Parity, offset: tuple[int, int]) -> bool:
    """With no offset along an axis, the mirror plane across it keeps even and odd apart."""
    return all(steps != 0 or one == other for one, other, steps in zip(test, source, offset, strict=True))


def quadrant(fine: Floats) -> Floats:
    """Return (m, Q) from m sources that each have one parity."""
    corner = fine[..., : _half(fine.shape[-2]), : _half(fine.shape[-1])]
    return corner.reshape(len(fine), np.prod(corner.shape[1:]))


def quadrants_of_parts(fine: Floats) -> dict[Parity, Floats]:
    """Return the (m, Q) quadrant of each parity's part of any m sources."""
    x_half, y_half = _half(fine.shape[-2]), _half(fine.shape[-1])
    lower, upper = fine[..., :x_half, :] / 4, fine[..., ::-1, :][..., :x_half, :] / 4
    in_x = lower + upper, lower - upper

    def part(kind: Parity, component: int) -> Floats:
        odd_x, odd_y = current_parity(kind, component)
        values = in_x[odd_x][:, :, component]
        return np.asarray((np.subtract if odd_y else np.add)(values[..., :y_half], values[..., ::-1][..., :y_half]))

    return {kind: np.stack([part(kind, 0), part(kind, 1)], axis=2).reshape(len(fine), -1) for kind in PARITIES}


class GridError:
    """What the coarse grid misses of the coupling below the window between fine sources."""

    def __init__(self, kernel: SmoothKernel, grids: CellGrids, pitch_mm: tuple[float, float]) -> None:
        self._kernel, self._grids, self._pitch_mm = kernel, grids, pitch_mm
        self._x_weights, self._y_weights = (_lag_weights(coarsening) for coarsening in grids.coarsening)

    def between(self, offset: tuple[int, int]) -> QuadrantCoupling:
        """Return the coupling to a cell this many columns and rows away."""
        by_lag = self._by_lag(offset)
        levels, x_half, y_half = len(by_lag), self._x_weights.shape[2], self._y_weights.shape[2]
        x_weights, y_weights = (each.reshape(2, 2, -1, each.shape[-1]) for each in (self._x_weights, self._y_weights))
        over_x = real_times_complex(x_weights[:, :, None, None, None, None], by_lag)
        coupling = {}
        for test, source in product(PARITIES, PARITIES):
            if not couples(test, source, offset):
                continue
            block = np.empty((levels, 2, x_half, y_half) * 2, dtype=complex)
            for tested, driven in product((0, 1), (0, 1)):
                (test_x, test_y), (source_x, source_y) = current_parity(test, tested), current_parity(source, driven)
                by_y_lag = over_x[test_x, source_x, :, tested, :, driven].swapaxes(-1, -2)
                sums = real_times_complex(y_weights[test_y, source_y], by_y_lag)
                by_point = sums.reshape(levels, levels, y_half, y_half, x_half, x_half)
                block[:, driven, :, :, :, tested] = by_point.transpose(1, 5, 3, 0, 4, 2)
            coupling[test, source] = block.reshape(2 * levels * x_half * y_half, -1)
        return coupling

    def _by_lag(self, offset: tuple[int, int]) -> Complexes:
        """Return (level, 2, level, 2, x lag, y lag): the kernel at the fine lags, then minus that at the coarse."""
        x_mm, y_mm = np.multiply(offset, self._pitch_mm)
        exact, rough = (
            self._kernel.on_grid(x_mm + lags_mm(points_mm[0]), y_mm + lags_mm(points_mm[1]))
            for points_mm in (self._grids.fine_mm, self._grids.coarse_mm)
        )
        x_count, y_count = exact.shape[-2:]
        both = np.zeros((*exact.shape[:-2], x_count + rough.shape[-2], y_count + rough.shape[-1]), dtype=complex)
        both[..., :x_count, :y_count] = exact
        both[..., x_count:, y_count:] = -rough
        return both


def _half(count: int) -> int:
    return (count + 1) // 2


def _lag_weights(coarsening: Floats) -> Floats:
    """Return (test parity, source parity, test point, source point, lag) along one axis: fine lags, then coarse."""
    count = coarsening.shape[1]
    own = np.eye(count)[: _half(count)]
    mirrored = own[:, ::-1]
    unfolded = np.array([np.maximum(own, mirrored), own - mirrored])
    return np.concatenate([_correlations(unfolded), _correlations(unfolded @ coarsening.T)], axis=-1)


def _correlations(shapes: Floats) -> Floats:
    """Return (parity, parity, shape, shape, lag) from (parity, shape, point)."""
    count = shapes.shape[-1]
    sums = np.zeros((2, 2, shapes.shape[1], shapes.shape[1], 2 * count - 1))
    for point in range(count):
        sums[..., point : point + count] += shapes[:, None, :, None, point, None] * shapes[:, None, :, ::-1]
    return sums
