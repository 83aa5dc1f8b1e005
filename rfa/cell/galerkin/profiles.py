"""The one-dimensional factors of the rectilinear basis, and their sums over Floquet modes.

A trace's edges cut an axis into a centre interval and, for a ring or a cross, a pair of outer ones. Each interval
carries Chebyshev polynomials over sqrt(1 - t^2), whose transforms are Bessel functions. Across the current a profile
is used as it is. Along the current its integral is used, so it must hold no net charge; its transform is then the
profile's over k. Every divergence-free loop therefore lies exactly in the basis.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from rfa.base.arrays import Floats, Ints
from rfa.cell.galerkin.basis import tail_weights
from rfa.cell.galerkin.bessel import bessel_j
from rfa.cell.polynomial import chebyshev_nodes, lagrange_weights

_NEAR_ZERO = 1e-5  # rad/mm: a transform over k takes its limit from here
_BAND_RATIO = 4.0
_BAND_NODES = 6  # they follow the kernel to 1e-4 across a band
_FIRST_BAND_NODES = 9  # it lies next to the kernel's poles, and carries most of the energy


@dataclass(frozen=True)
class Profiles:
    """One trace on one axis. Rows: the centre's orders, the outer pair's even ones, its odd ones, and the ramp."""

    centre_mm: float  # half-widths
    outer_mm: float
    centre_order: int
    outer_order: int  # 0 where there is no outer pair

    @cached_property
    def centre(self) -> Ints:
        return np.arange(self.centre_order)

    @cached_property
    def outer(self) -> Ints:
        return self.centre_order + np.arange(2 * self.outer_order)

    @cached_property
    def within_centre(self) -> Ints:
        """The profiles whose integral stays inside the centre interval."""
        return self.centre[1:]

    @cached_property
    def within_outer(self) -> Ints:
        return self.outer.reshape(2, -1)[:, 1:].ravel()

    @cached_property
    def throughout(self) -> Ints:
        """Every profile with no net charge: those above, the plateau between the outer pair, and the ramp."""
        bridging = [self.centre_order + self.outer_order, len(self.parity) - 1] if self.outer_order else []
        return np.concatenate([self.within_centre, self.within_outer, bridging]).astype(np.int64)

    @cached_property
    def parity(self) -> Ints:
        outer = [0] * self.outer_order + [1] * self.outer_order + [0] if self.outer_order else []
        return np.concatenate([self.centre % 2, outer]).astype(np.int64)

    def spectra(self, k: Floats) -> Floats:
        """Return (rows, len(k))."""
        centre = bessel_j(self.centre_order, k * self.centre_mm)
        if not self.outer_order:
            return centre
        envelope = bessel_j(self.outer_order, k * (self.outer_mm - self.centre_mm) / 2)
        turn = np.exp(0.5j * k * (self.outer_mm + self.centre_mm)) * 1j ** np.arange(self.outer_order)[:, None]
        even, odd = envelope * turn.real, envelope * turn.imag
        return np.concatenate([centre, even, odd, even[:1] - centre[:1]])


def off_zero(k: Floats) -> Floats:
    return np.where(np.abs(k) < _NEAR_ZERO, _NEAR_ZERO, k)


def mode_sums(
    profiles: list[Profiles], shift: float, period_mm: float, smooth_from: float, reach: float
) -> tuple[Floats, Floats]:
    """Return Q wavenumbers and (rows, rows, Q) weights that stand for all the modes along one axis.

    The sum of two profiles times an even kernel is their weights times the kernel at the Q wavenumbers. Low modes
    stand for themselves. Above them the kernel is smooth in log k, so a few nodes stand for a whole band of modes.
    """
    step = 2 * np.pi / period_mm
    lowest = max(smooth_from, 2.5 * step)
    reach = max(reach, 8 * lowest)
    count = int(reach / step) + 1
    k = off_zero(shift + step * np.arange(-count, count + 1))
    k = k[np.argsort(np.abs(k), kind="stable")]
    spectra = np.concatenate([profile.spectra(k) for profile in profiles])

    edges, band_nodes = _bands(lowest, reach)
    cuts = np.searchsorted(np.abs(k), edges)
    log_k, tail = np.log(np.abs(k)), tail_weights(np.abs(k) / reach)
    nodes = np.concatenate([k[: cuts[0]], *map(np.exp, band_nodes)])
    sums = np.empty((len(nodes), len(spectra), len(spectra)))
    sums[: cuts[0]] = spectra.T[: cuts[0], :, None] * spectra.T[: cuts[0], None, :]
    done = cuts[0]
    for (start, stop), log_nodes in zip(pairwise(cuts), band_nodes, strict=True):
        weights = lagrange_weights(log_nodes, log_k[start:stop]).T * tail[start:stop]
        in_band = np.ascontiguousarray(spectra[:, start:stop])
        sums[done : done + len(log_nodes)] = (np.ascontiguousarray(weights)[:, None] * in_band) @ in_band.T
        done += len(log_nodes)
    return nodes, np.ascontiguousarray(sums.transpose(1, 2, 0))


@lru_cache(maxsize=32)
def _bands(lowest: float, reach: float) -> tuple[Floats, list[Floats]]:
    """Return the bands' edges, and the logarithms of each band's nodes."""
    edges = np.geomspace(lowest, reach, 1 + int(np.ceil(np.log(reach / lowest) / np.log(_BAND_RATIO))))
    counts = [_FIRST_BAND_NODES] + [_BAND_NODES] * (len(edges) - 2)
    return edges, [chebyshev_nodes(*ends, count) for ends, count in zip(pairwise(np.log(edges)), counts, strict=True)]
