"""The stack's Green's function, split by a smooth window in the transverse wavenumber.

Above the window it is smooth in k, so in space it reaches only a cell's neighbours. Below the window it has the
branch point and the poles, and reaches the whole board, but is smooth in space.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import special
from scipy.interpolate import make_interp_spline

from rfa.analysis.whole_board.complex_bessel import j0_and_j2
from rfa.analysis.whole_board.precision import real_times_complex
from rfa.base.arrays import Complexes, Floats
from rfa.cell.design import CellDesign
from rfa.cell.galerkin.basis import Kernel
from rfa.cell.galerkin.direct import stack_kernel
from rfa.cell.galerkin.surroundings import densest_wavenumber

_SIGMA_PERIODS = 5.4  # sigma times the shorter period: a period away, the upper part is down by exp(-this^2 / 4)
_SIGMAS = 3.0  # from the window's centre to either end
_POLE_MARGIN = 1.2
_LIFT_RAD = 4.0  # the path's height times the longest distance: the Bessel functions grow by exp of this
_TABLE_FROM = 2.0  # times the window's start
_TABLE_POINTS = 4096
_GAUSS = np.polynomial.legendre.leggauss(8)
_RADII_AT_ONCE = 128  # they share a path, whose steps follow the longest of them


@dataclass(frozen=True)
class SplitKernel:
    whole: Kernel
    start: float  # rad/mm, beyond every pole: the window is 1 up to here
    sigma: float

    @classmethod
    def of(cls, design: CellDesign, ghz: float) -> "SplitKernel":
        start = _POLE_MARGIN * densest_wavenumber(design.stack, ghz)
        return cls(stack_kernel(design.stack, ghz), start, _SIGMA_PERIODS / min(design.period_mm))

    @property
    def end(self) -> float:
        return self.start + 2 * _SIGMAS * self.sigma

    def window(self, k: Floats) -> Floats:
        return np.where(k > self.start, special.erfc((k - self.start) / self.sigma - _SIGMAS) / 2, 1.0)

    def lower(self, kt_squared: Floats) -> tuple[Complexes, Complexes]:
        share = self.window(np.sqrt(kt_squared))[..., None, None]
        current, charge = self.whole(kt_squared)
        return share * current, share * charge

    def lower_at_many(self, kt_squared: Floats) -> tuple[Complexes, Complexes]:
        """The same, to about 1e-6. Well beyond the poles it is read from a table, which is quicker for many modes."""
        table = self._lower_table
        place = (np.sqrt(kt_squared) - _TABLE_FROM * self.start) / self._table_step
        left = np.clip(place, 0, _TABLE_POINTS - 2).astype(np.int64)
        share = np.minimum(place - left, 1.0)[..., None, None]
        current, charge = (part[left] + share * np.diff(part, axis=0)[left] for part in table)
        current[place < 0], charge[place < 0] = self.lower(kt_squared[place < 0])
        return current, charge

    @property
    def _table_step(self) -> float:
        return 2 * (_SIGMAS + 1) * self.sigma / (_TABLE_POINTS - 1)

    @cached_property
    def _lower_table(self) -> tuple[Complexes, Complexes]:
        return self.lower((_TABLE_FROM * self.start + self._table_step * np.arange(_TABLE_POINTS)) ** 2)

    def upper(self, kt_squared: Floats) -> tuple[Complexes, Complexes]:
        share = 1 - self.window(np.sqrt(kt_squared))[..., None, None]
        current, charge = self.whole(np.maximum(kt_squared, self.start**2))
        return share * current, share * charge


def remembered(kernel: Kernel) -> Kernel:
    """Return the kernel, solved once for each array of modes. A panel's nodes all ask for the same modes."""
    solved: dict[tuple[tuple[int, ...], bytes], tuple[Complexes, Complexes]] = {}

    def recalled(kt_squared: Floats) -> tuple[Complexes, Complexes]:
        key = kt_squared.shape, kt_squared.tobytes()
        if key not in solved:
            solved[key] = kernel(kt_squared)
        return solved[key]

    return recalled


class SmoothKernel:
    """The part below the window, in space: two Sommerfeld integrals, tabulated against distance."""

    def __init__(self, split: SplitKernel, longest_mm: float) -> None:
        radii_mm = _radii_mm(split, longest_mm)
        chunks = np.array_split(radii_mm, 1 + len(radii_mm) // _RADII_AT_ONCE)
        values = [
            _sommerfeld(split.whole, *_lifted_path(split, chunk[-1]), chunk)
            + _sommerfeld(split.whole, *_real_path(_narrowed(split, chunk[0]), chunk[-1]), chunk)
            for chunk in chunks
        ]
        self._spline = make_interp_spline(radii_mm, np.concatenate(values), k=5)

    def on_grid(self, x_mm: Floats, y_mm: Floats) -> Complexes:
        """Return (level, 2, level, 2, X, Y): minus the field at each offset from a unit current element."""
        distinct_x, from_x = np.unique(np.abs(x_mm), return_inverse=True)
        distinct_y, from_y = np.unique(np.abs(y_mm), return_inverse=True)
        radial = self._spline(np.hypot(distinct_x[:, None], distinct_y))
        isotropic, quadrupole = radial.transpose(2, 3, 4, 0, 1)[..., from_x[:, None], from_y]
        angle = 2 * np.arctan2(y_mm, x_mm[:, None])
        along, mixed = quadrupole * np.cos(angle), quadrupole * np.sin(angle)
        rows = [np.stack([isotropic - along, -mixed], axis=2), np.stack([-mixed, isotropic + along], axis=2)]
        return np.stack(rows, axis=1)


def _radii_mm(split: SplitKernel, longest_mm: float) -> Floats:
    """The window's own ripple dies within two periods. Further out only the stack's waves are left."""
    ripple_mm = 2 * _SIGMA_PERIODS / split.sigma
    coarse_mm = min(0.5 / split.start, ripple_mm / 10)
    close = np.linspace(0, ripple_mm, int(2.5 * ripple_mm * split.end), endpoint=False)
    return np.concatenate([close, np.arange(ripple_mm, max(longest_mm, ripple_mm) + 3 * coarse_mm, coarse_mm)])


def _lifted_path(split: SplitKernel, longest_mm: float) -> tuple[Complexes, Complexes]:
    """Return nodes and weights from 0 to the window's start, passing above the branch point and the poles."""
    height = min(_LIFT_RAD / longest_mm, split.start / 16)
    corners = [0, height * (2 + 1j), split.start + height * (-1 + 1j), split.start]
    legs = [_gauss_line(first, last, 2.5 * height) for first, last in pairwise(corners)]
    return np.concatenate([k for k, _ in legs]), np.concatenate([weights for _, weights in legs])


def _narrowed(split: SplitKernel, shortest_mm: float) -> SplitKernel:
    """Beyond its own ripple a window's width does not matter, so far distances take a narrower and cheaper one."""
    return replace(split, sigma=min(split.sigma, 2 * _SIGMA_PERIODS / max(shortest_mm, 1e-9)))


def _real_path(split: SplitKernel, longest_mm: float) -> tuple[Floats, Floats]:
    k, weights = _gauss_line(split.start, split.end, min(10 / longest_mm, split.start / 4, 2 * split.sigma))
    return k, weights * split.window(k)


def _gauss_line(first: complex, last: complex, longest_step: float) -> tuple[Any, Any]:
    """Return nodes and weights along a straight line: real if its ends are."""
    count = int(np.ceil(abs(last - first) / longest_step))
    step = (last - first) / count
    nodes = first + step * np.add.outer(np.arange(count), (1 + _GAUSS[0]) / 2)
    return nodes.ravel(), np.tile(step * _GAUSS[1] / 2, count)


def _sommerfeld(kernel: Kernel, k: Any, weights: Any, radii_mm: Floats) -> Complexes:
    """Return (radius, 2, level, level): the integrals with J0 and with J2 over a real or a complex path."""
    current, charge = kernel(k**2)
    measure = (weights * k / (2 * np.pi))[:, None, None]
    quadrupole = charge * (k**2 / 2)[:, None, None]
    x = np.multiply.outer(np.maximum(radii_mm, 1e-9), k)
    if np.iscomplexobj(x):
        zeroth, second = j0_and_j2(x)
    else:
        zeroth = special.j0(x)
        second = 2 * special.j1(x) / x - zeroth
    times = np.matmul if np.iscomplexobj(x) else real_times_complex
    pairs = (zeroth, current + quadrupole), (second, quadrupole)
    integrals = [times(bessel, (values * measure).reshape(len(k), -1)) for bessel, values in pairs]
    return np.stack(integrals, axis=1).reshape(len(radii_mm), 2, *current.shape[1:])
