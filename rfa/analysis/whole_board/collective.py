"""A cheap model of how the cells resonate together, for the preconditioner.

A handful of moments carry nearly all that one cell does to another. Between those the board's coupling is a
convolution with one point to a cell, so the hundreds of steps that guided waves need can be taken there.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.linalg import block_diag

from rfa.analysis.whole_board.board import Board
from rfa.analysis.whole_board.convolution import Convolution
from rfa.analysis.whole_board.model import Model
from rfa.analysis.whole_board.points import between_all_points
from rfa.analysis.whole_board.precision import AnyComplexes, AnyFloats, real_times_complex
from rfa.analysis.whole_board.system import System
from rfa.base.arrays import Floats, Ints

_LEAST_STRENGTH = 0.02  # of a moment that is kept, beside the strongest
_MOST_MOMENTS = 12
_SCATTERINGS = 3
_SAMPLES_AN_OFFSET = 75
_SAMPLE_COUNT = 300  # at least, of cells' responses


@dataclass(frozen=True)
class Collective:
    """Each cell's q principal moments, and the coupling between those of different cells."""

    model: Model
    moments: tuple[AnyFloats, ...]  # for each group, (m, r, q): of each cell's currents
    convolution: Convolution

    @classmethod
    def of(cls, system: System, inverses: tuple[AnyComplexes, ...]) -> "Collective":
        """`inverses` are each group's (m, r, r), of its cells alone."""
        model = system.model
        by_lag = _kernel_between_cells(model)
        to_all, to_principal = _principal_moments(system, inverses, _neighbour_matrices(model, by_lag))
        moments = tuple(
            np.tensordot(group.weights, group.table.moments @ to_principal.astype(np.float32), axes=1)
            for group in system.groups
        )
        return cls(model, moments, _convolution(model, by_lag, to_all))

    def field(self, moments: AnyComplexes) -> AnyComplexes:
        """Return minus the field that the other cells give each, from and in the shape (q, n)."""
        board = self.model.board
        columns, rows = board.index.T
        on_board = np.zeros((len(moments), *board.counts), dtype=moments.dtype)
        on_board[:, columns, rows] = moments
        return self.convolution.apply(on_board)[:, columns, rows]


def _furthest_steps(board: Board) -> Ints:
    """Return more columns and rows than lie between any cells, so that even a single row has all its neighbours."""
    return np.asarray(np.maximum(board.counts, board.offsets.max(axis=0)))


def _kernel_between_cells(model: Model) -> AnyComplexes:
    """Return (channel, channel, column step, row step, x lag, y lag): the coarse kernel, with each axis centred."""
    per_cell, strides = model.grids.coarse_counts, model.grids.strides
    longest = _furthest_steps(model.board) * strides + per_cell - 1
    kernel = fft.ifft2(model.convolution.spectrum)
    for axis, lag in enumerate(longest):
        kernel = kernel.take(np.arange(-lag, lag + 1), axis=2 + axis, mode="wrap")
    windows = sliding_window_view(kernel, (2 * per_cell[0] - 1, 2 * per_cell[1] - 1), axis=(2, 3))
    return np.asarray(windows[:, :, :: strides[0], :: strides[1]])


def _neighbour_matrices(model: Model, by_lag: AnyComplexes) -> AnyComplexes:
    """Return (offset, moment, moment): the whole coupling to each neighbour."""
    steps = _furthest_steps(model.board) + model.board.offsets
    coarse = [between_all_points(by_lag[:, :, column, row]) for column, row in steps]
    return np.array([block_diag(*parts) for parts in zip(model.neighbour_coupling, coarse, strict=True)])


def _principal_moments(
    system: System, inverses: tuple[AnyComplexes, ...], neighbours: AnyComplexes
) -> tuple[Floats, Floats]:
    """Return two (moment, q) matrices: from the principal moments to all, and the transpose of the way back.

    It is a balanced truncation: a moment counts by how strongly it is both excited by a neighbour and excites one.
    """
    samples = _scattered_moments(system, inverses, neighbours)
    excited = (samples.conj().T @ samples).real.astype(float)
    parts = np.concatenate([neighbours.real, neighbours.imag]).astype(float)
    felt = parts.reshape(-1, len(excited)).T @ (excited @ parts).reshape(-1, len(excited))
    variances, directions = np.linalg.eigh(excited)
    root = directions * np.sqrt(np.maximum(variances, 0))
    squared_strengths, mixtures = np.linalg.eigh(root.T @ felt @ root)
    kept = np.flatnonzero(squared_strengths > _LEAST_STRENGTH**2 * squared_strengths[-1])[-_MOST_MOMENTS:]
    to_all = root @ mixtures[:, kept] / squared_strengths[kept] ** 0.25
    return to_all, felt @ to_all / np.sqrt(squared_strengths[kept])


def _scattered_moments(system: System, inverses: tuple[AnyComplexes, ...], neighbours: AnyComplexes) -> AnyComplexes:
    """Return (sample, moment): the cells' moments once a wave has passed a few times between random neighbours."""
    random = np.random.default_rng(0)
    cell_count = len(system.model.board)
    cells = np.resize(random.permutation(cell_count), _SAMPLE_COUNT)
    responses = []
    for group, inverse in zip(system.groups, inverses, strict=True):
        rows = np.searchsorted(group.cells, cells[np.isin(cells, group.cells)])
        responses.append((np.tensordot(group.weights[rows], group.table.moments, axes=1), inverse[rows]))

    blocks = slice(system.model.near_count), slice(system.model.near_count, None)  # these two do not couple
    moments = random.standard_normal((_SAMPLE_COUNT, neighbours.shape[1])).astype(np.complex64)
    for _ in range(_SCATTERINGS):
        # Each offset's field is found for a few of the samples, and every sample sums a random choice of those.
        few = np.array([random.permutation(moments)[:_SAMPLES_AN_OFFSET] for _ in neighbours])
        arriving = np.concatenate([few[..., at] @ neighbours[:, at, at].swapaxes(1, 2) for at in blocks], axis=-1)
        phases = np.exp(2j * np.pi * random.random((len(neighbours), _SAMPLE_COUNT, 1))).astype(np.complex64)
        chosen = random.integers(_SAMPLES_AN_OFFSET, size=phases.shape[:2])
        field = (arriving[np.arange(len(neighbours))[:, None], chosen] * phases).sum(axis=0)
        parts = np.split(field[..., None], np.cumsum([len(inverse) for _, inverse in responses])[:-1])
        scattered = [
            real_times_complex(of_currents.swapaxes(1, 2), inverse @ real_times_complex(of_currents, part))
            for (of_currents, inverse), part in zip(responses, parts, strict=True)
        ]
        moments = np.concatenate(scattered)[..., 0]
        moments /= np.linalg.norm(moments)
    return moments


def _convolution(model: Model, by_lag: AnyComplexes, to_all: Floats) -> Convolution:
    """Return the coupling between the principal moments of cells any number of columns and rows apart."""
    near, far = np.split(to_all, [model.near_count])
    correlation = _correlation(far.reshape(*model.source_shape, -1)).astype(np.float32)
    count, steps = to_all.shape[1], by_lag.shape[2:4]
    by_step = by_lag.transpose(0, 1, 4, 5, 2, 3).reshape(-1, steps[0] * steps[1])
    coupling = real_times_complex(correlation.reshape(len(by_step), -1).T, by_step).reshape(count, count, *steps)
    columns, rows = _furthest_steps(model.board).tolist()
    for (column, row), matrix in zip(
        _furthest_steps(model.board) + model.board.offsets, model.neighbour_coupling, strict=True
    ):
        coupling[:, :, column, row] += near.T @ matrix @ near
    coupling[:, :, columns, rows] = 0  # a cell's own is in its inverse

    padded = np.zeros((*coupling.shape[:2], fft.next_fast_len(2 * columns + 1), fft.next_fast_len(2 * rows + 1)), "c8")
    padded[:, :, : 2 * columns + 1, : 2 * rows + 1] = coupling
    return Convolution(fft.fft2(np.roll(padded, (-columns, -rows), axis=(2, 3))))


def _correlation(sources: Floats) -> Floats:
    """Return (channel, channel, x lag, y lag, q, q) from (channel, x, y, q)."""
    channels, x_count, y_count, count = sources.shape
    correlation = np.zeros((channels, channels, 2 * x_count - 1, 2 * y_count - 1, count, count))
    for x, y in np.ndindex(x_count, y_count):
        products = np.einsum("ap,bxyq->abxypq", sources[:, x, y], sources[:, ::-1, ::-1])
        correlation[:, :, x : x + x_count, y : y + y_count] += products
    return correlation
