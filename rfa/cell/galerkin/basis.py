"""What a set of current functions must offer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from rfa.base.arrays import Complexes, Floats, Ints

# From squared transverse wavenumbers to the (a, b) of `stack.potentials`, each (..., level, level).
Kernel = Callable[[Floats], tuple[Complexes, Complexes]]


@dataclass(frozen=True)
class Resolution:
    """How finely a shape is solved. Shapes that share one have the same unknowns, in the same order."""

    orders: tuple[tuple[int, ...], ...]  # a trace's numbers, which its basis interprets
    reach: float  # the highest wavenumber summed, rad/mm

    def at_least(self, other: "Resolution") -> "Resolution":
        orders = tuple(tuple(map(max, *pair)) for pair in zip(self.orders, other.orders, strict=True))
        return Resolution(orders, max(self.reach, other.reach))


class Basis(Protocol):
    """N current functions, each scaled by a constant that makes its Fourier transform real."""

    @property
    def level(self) -> Ints:
        """(N,) the copper level that each lies on."""
        ...

    @property
    def parity(self) -> Ints:
        """(N, 2): 1 where the function's charge is odd in x, and in y."""
        ...

    def spectrum(self, kx: Floats, ky: Floats) -> Floats:
        """Return (m, 2, N): the x and y parts of the transforms at m wavevectors, in rad/mm."""
        ...

    def projected_spectrum(self, kx: Floats, ky: Floats, currents: Floats, level_count: int) -> Floats:
        """Return (m, 2, level, r): the transforms of each level's part of (N, r) currents."""
        ...

    def matrix(self, kernel: Kernel, transverse_k: Floats, smooth_from: float) -> Complexes:
        """Return the (N, N) sum over all Floquet modes. The kernel has no pole or branch beyond `smooth_from`."""
        ...

    def projected(
        self, kernels: list[Kernel], transverse_ks: Floats, smooth_from: float, currents: Floats
    ) -> Complexes:
        """Return (kernel, wavevector, r, r): each matrix between (N, r) currents, without forming it."""
        ...


def tail_weights(share: Floats) -> Floats:
    """Return weights for the terms of a sum, at each one's share of the reach.

    A tapered sum misses a tail that falls as 1/reach. Twice it, less that of half the reach, misses none.
    """

    def taper(x: Floats) -> Floats:
        return np.asarray(np.cos(np.pi * np.clip(x - 0.5, 0, 0.5)) ** 2)

    return 2 * taper(share) - taper(2 * share)
