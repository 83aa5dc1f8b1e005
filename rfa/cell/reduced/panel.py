"""The condensed system over one box of sizes, and its solution at many points at once.

Only a smooth matrix is interpolated (see `condensing`). The Floquet modes that can resonate are added to it, and the
currents that can resonate are solved for, at each point's own angle: no narrow resonance is smoothed over.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rfa.base.arrays import Complexes, Floats, SingleComplexes, wavenumber
from rfa.cell.design import CellDesign, CellPoints
from rfa.cell.polynomial import lagrange_weights, tensor_weights
from rfa.cell.reduced.spectral import Spectral, far_potentials
from rfa.cell.stack import plane_wave

ENTRIES_AT_ONCE = 1 << 17  # of the points' matrices, so that they stay in the processor's cache
_FEWEST_POINTS = 64  # at once, as each batch reads all of a frequency's samples


@dataclass(frozen=True)
class Panel:
    """The system at S sizes, which are the product of the D rows of `size_nodes_mm`."""

    size_nodes_mm: Floats  # (D, nodes)
    matrices: SingleComplexes  # (G, S, K K, n (n + 1) / 2): upper triangles, stored in single and used in double

    @property
    def order(self) -> int:
        """n: the currents that can resonate, and then the ports."""
        return math.isqrt(2 * self.matrices.shape[-1])


def panel_reflection(design: CellDesign, spectral: Spectral, panel: Panel, points: CellPoints) -> Complexes:
    """Return (n, 2, 2), for points whose phi lies in the first quadrant."""
    samples = panel.matrices.astype(complex).view(float).reshape(len(spectral.ghz_nodes), -1)
    order = np.argsort(points.ghz, kind="stable")

    @lru_cache(maxsize=1)  # the points are in order of frequency
    def at_frequency(ghz: float) -> Floats:
        (shares,) = lagrange_weights(spectral.ghz_nodes**2, np.array([ghz**2]))
        return np.reshape(shares @ samples, (-1, 2 * panel.matrices.shape[-1]))

    reflection = np.empty((len(points), 2, 2), dtype=complex)
    step = max(ENTRIES_AT_ONCE // panel.order**2, _FEWEST_POINTS)
    for start in range(0, len(points), step):
        members = order[start : start + step]
        chunk = points.take(members)
        reflection[members] = _solved(design, spectral, _interpolated(spectral, panel, at_frequency, chunk), chunk)
    return reflection


def _interpolated(
    spectral: Spectral, panel: Panel, at_frequency: Callable[[float], Floats], points: CellPoints
) -> Complexes:
    """Return the (n, order, order) condensed matrices, for points in order of frequency."""
    by_size = map(lagrange_weights, panel.size_nodes_mm, points.size_mm.T)
    by_angle = (lagrange_weights(spectral.k_nodes, k) for k in points.transverse_k.T)
    weights = tensor_weights(*by_size, *by_angle)
    ghz, starts = np.unique(points.ghz, return_index=True)
    parts = np.split(weights, starts[1:])
    triangles = [part @ at_frequency(each) for each, part in zip(ghz.tolist(), parts, strict=True)]
    place = np.empty((panel.order, panel.order), dtype=np.int64)
    upper = np.triu_indices(panel.order)
    place[upper] = place.T[upper] = np.arange(len(upper[0]))
    return np.concatenate(triangles).view(complex).take(place, axis=1)


def _solved(design: CellDesign, spectral: Spectral, condensed: Complexes, points: CellPoints) -> Complexes:
    """Add to the condensed equations that the ports' field e is the drive less the far kernel times their current y.

    The unknowns are x and -k0 e, which takes the factors of k0 out of the kept currents' equations.
    """
    count, levels = len(points), len(design.stack.copper_on)
    kept = condensed.shape[-1] - 2 * levels * spectral.port_count
    k0 = wavenumber(points.ghz)
    to_current = condensed[:, kept:].copy()  # from the unknowns to y
    to_current[:, :, kept:] /= k0[:, None, None] ** 2

    kernel = _port_kernel(design, spectral, points.transverse_k, k0)
    system = condensed
    by_mode = to_current.reshape(count, spectral.port_count, 2 * levels, -1)
    system[:, kept:] = (kernel @ by_mode).reshape(to_current.shape)
    ports = np.arange(kept, system.shape[-1])
    system[:, ports, ports] -= 1 / k0[:, None]

    wave = plane_wave(design.stack, k0, points.theta_rad, points.phi_rad)
    drive = np.zeros((*system.shape[:2], 2), dtype=complex)
    drive[:, kept : kept + 2 * levels] = wave.drive.swapaxes(1, 2).reshape(count, -1, 2)
    specular = by_mode[:, 0] @ np.linalg.solve(system, drive)
    return wave.reflection(specular.reshape(count, 2, levels, 2).swapaxes(1, 2))


def _port_kernel(design: CellDesign, spectral: Spectral, transverse_k: Floats, k0: Floats) -> Complexes:
    """Return (n, port mode, 2 level, 2 level): the far kernel, from a mode's current to minus its field."""
    modes = transverse_k[:, None] + spectral.modes[: spectral.port_count]
    squared = modes[..., 0] ** 2 + modes[..., 1] ** 2
    current, charge = far_potentials(design.stack, spectral.split, k0[:, None], squared)
    outer = modes[:, :, :, None, None, None] * modes[:, :, None, None, :, None]
    kernel = charge[:, :, None, :, None, :] * outer
    for axis in (0, 1):
        kernel[:, :, axis, :, axis] += current
    return np.asarray(kernel.reshape(*squared.shape, 2 * current.shape[-1], -1))
