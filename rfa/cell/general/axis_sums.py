"""The one-dimensional factors of the currents on rectilinear copper, and their integrals over one wavenumber."""

from itertools import accumulate, pairwise

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.base.threads import cached_property
from rfa.cell.galerkin.basis import tail_weights
from rfa.cell.galerkin.bessel import bessel_j
from rfa.cell.polynomial import chebyshev_nodes, lagrange_weights
from rfa.elements.bridges import Span

_LOW_MODES = 6  # these stand for themselves
_BAND_RATIO = 4.0
_BAND_NODES = 7


class AxisProfiles:
    """Rows: every order on each span; then for each run of abutting spans, the combinations with no net charge."""

    def __init__(
        self, spans_mm: list[Span], orders: list[int], runs: list[list[int]], length_mm: float, reach: float
    ) -> None:
        """The integrals are sums over the modes of the period `length_mm`, up to the wavenumber `reach`."""
        self._spans_mm, self._orders, self._length_mm = spans_mm, orders, length_mm
        self._reach = max(reach, 16 * _LOW_MODES * 2 * np.pi / length_mm)
        self.span_rows = [slice(*ends) for ends in pairwise(accumulate(orders, initial=0))]
        plain = np.eye(sum(orders))
        of_runs = [self._neutral(plain, run) for run in runs]
        self.run_rows = [slice(*ends) for ends in pairwise(accumulate(map(len, of_runs), initial=len(plain)))]
        self._rows = np.vstack([plain, *of_runs])
        self._runs = runs
        self._sums: dict[float, Floats] = {}

    def _neutral(self, plain: Floats, run: list[int]) -> Floats:
        """Only order 0 holds charge, so the differences between neighbours' carry the current from span to span."""
        spans = [plain[self.span_rows[index]] for index in run]
        bridges = [one[:1] - other[:1] for one, other in pairwise(spans)]
        return np.vstack([span[1:] for span in spans] + bridges)

    def current_products(self, run: int, span: int) -> Floats:
        """Return the integrals over one span of the products of a run's currents, which are its rows' integrals."""
        nodes, weights = np.polynomial.legendre.leggauss(2 * self._orders[span] + 4)
        theta = np.pi / 2 * (1 + nodes)
        currents = np.zeros((self._rows.shape[1], len(theta)))
        for earlier in self._runs[run][: self._runs[run].index(span)]:
            currents[self.span_rows[earlier].start] = 1
        degrees = np.arange(1, self._orders[span])[:, None]
        currents[self.span_rows[span]] = np.vstack([1 - theta / np.pi, -np.sin(degrees * theta) / (degrees * np.pi)])
        values = self._rows[self.run_rows[run]] @ currents
        low_mm, high_mm = self._spans_mm[span]
        return np.asarray(values * (weights * np.sin(theta) * np.pi * (high_mm - low_mm) / 4) @ values.T)

    def spectra(self, k: Floats) -> Complexes:
        """Return (rows, len(k))."""
        distinct, inverse = np.unique(k, return_inverse=True)
        return np.asarray((self._rows @ self._plain_spectra(distinct).view(float)).view(complex)[:, inverse])

    def _plain_spectra(self, k: Floats) -> Complexes:
        parts = []
        for (low_mm, high_mm), order in zip(self._spans_mm, self._orders, strict=True):
            shift = np.exp(0.5j * k * (low_mm + high_mm)) * 1j ** np.arange(order)[:, None]
            parts.append(bessel_j(order, k * (high_mm - low_mm) / 2) * shift)
        return np.concatenate(parts)

    @cached_property
    def _modes(self) -> Floats:
        """The positive half of a set that avoids zero."""
        step = 2 * np.pi / self._length_mm
        return np.asarray(step * (np.arange(int(self._reach / step)) + 0.5))

    @cached_property
    def _band_edges(self) -> Floats:
        lowest = _LOW_MODES * 2 * np.pi / self._length_mm
        count = int(np.ceil(np.log(self._reach / lowest) / np.log(_BAND_RATIO)))
        return np.geomspace(lowest, self._reach, count + 1)

    @cached_property
    def nodes(self) -> Floats:
        """(Q,) Above the low modes a kernel is smooth in log k, so a few nodes stand for a whole band of modes."""
        bands = [np.exp(chebyshev_nodes(*ends, _BAND_NODES)) for ends in pairwise(np.log(self._band_edges))]
        return np.concatenate([self._modes[:_LOW_MODES], *bands])

    def sums(self, distance_mm: float) -> Floats:
        """Return (rows, rows, Q) weights on an even kernel at the nodes: a row tests another's copy so far away."""
        if distance_mm < 0:
            return self.sums(-distance_mm).swapaxes(0, 1)
        if distance_mm not in self._sums:
            plain = np.moveaxis(self._plain_sums(distance_mm), -1, 0)
            self._sums[distance_mm] = np.ascontiguousarray(np.moveaxis(self._rows @ plain @ self._rows.T, 0, -1))
        return self._sums[distance_mm]

    @cached_property
    def _mode_spectra(self) -> Complexes:
        return self._plain_spectra(self._modes)

    def _plain_sums(self, distance_mm: float) -> Floats:
        k, test = self._modes, self._mode_spectra
        source = test * (np.exp(1j * k * distance_mm) * tail_weights(k / self._reach) * 2 / self._length_mm)
        parts = [(test[:, None, :_LOW_MODES].conj() * source[:, :_LOW_MODES]).real]
        log_nodes = np.log(self.nodes[_LOW_MODES:]).reshape(-1, _BAND_NODES)
        for nodes, (start, stop) in zip(log_nodes, pairwise(np.searchsorted(k, self._band_edges)), strict=True):
            weights = lagrange_weights(nodes, np.log(k[start:stop])).T
            # Side by side, the real and the imaginary parts give the real part of a product with a conjugate.
            weighted = np.multiply(source[:, None, start:stop], weights, order="C").view(float)
            products = (
                np.ascontiguousarray(test[:, start:stop]).view(float) @ weighted.reshape(-1, 2 * (stop - start)).T
            )
            parts.append(products.reshape(len(test), len(test), _BAND_NODES))
        return np.concatenate(parts, axis=-1)
