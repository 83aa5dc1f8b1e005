"""The sum along one axis of the grid: over its n rows, of a value times exp(+jk u x), at U direction cosines."""

import math

import numpy as np

from rfa.base.arrays import Complexes, Floats, wavenumber

_FEWEST_TO_SPLIT, _FEWEST_EXPONENTIALS = 16, 1000
_WINDOW_NODES = 12  # with twice oversampling, the sum is right to 1e-10 of the sum of magnitudes
_WINDOW_SHAPE = 0.75 * np.pi * _WINDOW_NODES  # Kaiser's beta, for twice oversampling


def steering(position_mm: Floats, ghz: float, cosines: Floats) -> Complexes:
    """Return (cosines, positions): exp(+jk position cosine) along one axis."""
    return np.asarray(np.exp(1j * wavenumber(ghz) * np.multiply.outer(cosines, position_mm)))


def even_steering(position_mm: Floats, ghz: float, cosines: Floats) -> Complexes:
    """The same for evenly spaced positions. A coarse step times a fine one takes few exponentials."""
    count = len(position_mm)
    if count < _FEWEST_TO_SPLIT or count * len(cosines) < _FEWEST_EXPONENTIALS:
        return steering(position_mm, ghz, cosines)
    stride = math.isqrt(count)
    coarse = steering(position_mm[::stride], ghz, cosines)
    fine = steering(position_mm[:stride] - position_mm[0], ghz, cosines)
    return (coarse[:, :, None] * fine[:, None, :]).reshape(len(cosines), -1)[:, :count]


class DirectSum:
    """A matrix product, at a cost of U n. It is the quicker on a short axis."""

    def __init__(self, factors: Complexes) -> None:
        self._factors = factors  # (U, n)

    def forward(self, values: Complexes) -> Complexes:
        """Return (batch, U, columns) from (batch, n, columns)."""
        return self._factors @ values

    def transposed(self, values: Complexes) -> Complexes:
        """Return (batch, n, columns) from (batch, U, columns)."""
        return self._factors.T @ values


class FastSum:
    """The same by a non-uniform FFT, at a cost of U + n log n. The rows must be evenly spaced.

    An oversampled FFT is interpolated to each u by a Kaiser-Bessel window, whose spectrum is divided out beforehand.
    """

    def __init__(self, k: float, u: Floats, axis_mm: Floats) -> None:
        from scipy import fft, sparse, special

        count = len(axis_mm)
        self._length = int(fft.next_fast_len(2 * count))
        self._orders = np.arange(count) - count // 2  # rows from the middle one; an FFT keeps the negative ones last
        root = np.sqrt(_WINDOW_SHAPE**2 - (np.pi * _WINDOW_NODES * self._orders / self._length) ** 2)
        self._correction = (root / (_WINDOW_NODES * np.sinh(root)))[:, None]

        period_mm = (axis_mm[-1] - axis_mm[0]) / (count - 1)
        position = k * u * period_mm * self._length / (2 * np.pi)  # in nodes of the FFT
        nodes = np.ceil(position - _WINDOW_NODES / 2).astype(np.int64)[:, None] + np.arange(_WINDOW_NODES)
        offsets = (position[:, None] - nodes) / (_WINDOW_NODES / 2)
        window = special.i0(_WINDOW_SHAPE * np.sqrt(np.maximum(1 - offsets**2, 0)))
        weights = window * np.exp(1j * k * u * axis_mm[count // 2])[:, None]
        places = np.repeat(np.arange(len(u)), _WINDOW_NODES), nodes.ravel() % self._length
        self._to_directions = sparse.csr_array((weights.ravel(), places), shape=(len(u), self._length))
        self._to_nodes = self._to_directions.T.tocsr()

    def forward(self, values: Complexes) -> Complexes:
        padded = np.zeros((self._length, len(values) * values.shape[2]), dtype=complex)
        padded[self._orders] = _as_columns(values) * self._correction
        return _as_batches(self._to_directions @ np.fft.ifft(padded, axis=0, norm="forward"), len(values))

    def transposed(self, values: Complexes) -> Complexes:
        spectrum = np.fft.ifft(self._to_nodes @ _as_columns(values), axis=0, norm="forward")
        return _as_batches(spectrum[self._orders] * self._correction, len(values))


def _as_columns(values: Complexes) -> Complexes:
    return values.swapaxes(0, 1).reshape(values.shape[1], -1)


def _as_batches(columns: Complexes, batch_count: int) -> Complexes:
    return columns.reshape(len(columns), batch_count, -1).swapaxes(0, 1)
