"""The Floquet modes of a reduced model, and the wavevectors and frequencies at which its panels are sampled."""

import math
from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Bools, Complexes, Floats, wavenumber
from rfa.cell.design import CellDesign, Domain, Stack
from rfa.cell.galerkin.ewald import FAR_REACH, floquet_modes, softened
from rfa.cell.galerkin.surroundings import densest_wavenumber
from rfa.cell.polynomial import chebyshev_nodes
from rfa.cell.stack import potentials
from rfa.elements.family import family_extent_mm

_SLOPE_STEP = 1.01  # a lone frequency gets a second node this much higher, for the slope that the probes need
_PORT_MARGIN = 1.15  # times the wavenumber in the densest dielectric, below which lie all the kernel's poles


@dataclass(frozen=True)
class Spectral:
    """The sampling that all the panels of a model share."""

    split: float  # of Ewald's, rad/mm
    modes: Floats  # (M, 2) lattice vectors of the far part: the specular mode, the other ports, and then the rest
    port_count: int  # the modes that may propagate or meet a surface wave. They are never interpolated
    k_nodes: Floats  # (K,) for kx and for ky of the incident wave
    ghz_nodes: Floats  # (G,) of a panel
    near_ghz_nodes: Floats  # the near part of the matrix is smoother, and needs fewer

    @property
    def node_wavevectors(self) -> Floats:
        """(K K, 2): every kx with every ky."""
        return np.stack(np.meshgrid(self.k_nodes, self.k_nodes, indexing="ij"), axis=-1).reshape(-1, 2)


def choose_spectral(design: CellDesign, domain: Domain) -> Spectral:
    low_ghz, high_ghz = domain.ghz[0], domain.ghz[-1]
    densest_k = densest_wavenumber(design.stack, high_ghz)
    # The near kernel must die within a period, and stay clear of the stack's surface waves.
    split = max(6.0 / min(design.period_mm), 1.8 * densest_k)
    widest_k = wavenumber(high_ghz) * math.sin(domain.max_theta_rad)
    modes = floquet_modes(design.lattice, np.zeros(2), np.full(2, widest_k), FAR_REACH * split)
    is_port = _comes_within(modes, widest_k, _PORT_MARGIN * densest_k + widest_k / 8)
    modes = modes[np.lexsort([np.linalg.norm(modes, axis=1), ~is_port])]

    largest_mm = (domain.size_ranges_mm[-1][1],) * design.family.size_count
    span_mm = max(*design.period_mm, *family_extent_mm(design.family, largest_mm))  # copper may reach between rows
    k_nodes = chebyshev_nodes(0.0, widest_k, math.ceil(3.6 + 1.2 * widest_k * span_mm))
    near_count = 3 if high_ghz < 1.5 * low_ghz else 4
    ghz_nodes = _ghz_nodes(domain, near_count + 1) if high_ghz > low_ghz else low_ghz * np.array([1, _SLOPE_STEP])
    return Spectral(split, modes, int(is_port.sum()), k_nodes, ghz_nodes, _ghz_nodes(domain, near_count))


def far_potentials(stack: Stack, split: float, k0: Floats, kt_squared: Floats) -> tuple[Complexes, Complexes]:
    """Return (a, b) of `stack.potentials`, less those of the near kernel."""
    current, charge = potentials(stack, k0, kt_squared)
    near_current, near_charge = potentials(stack, k0, softened(kt_squared, split))
    return current - near_current, charge - near_charge


def _comes_within(modes: Floats, widest_k: float, radius: float) -> Bools:
    """Return which modes come that near to zero, when kx and ky each add from 0 to `widest_k`."""
    nearest = modes + np.clip(-modes, 0, widest_k)
    return np.asarray(np.linalg.norm(nearest, axis=1) <= radius)


def _ghz_nodes(domain: Domain, count: int) -> Floats:
    if len(domain.ghz) <= count:
        return np.array(domain.ghz)
    return np.sqrt(chebyshev_nodes(domain.ghz[0] ** 2, domain.ghz[-1] ** 2, count))
