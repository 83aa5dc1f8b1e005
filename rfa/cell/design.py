"""The records that every cell solver takes, and what each must offer."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from rfa.base.arrays import Bools, Complexes, Floats, Ints, wavenumber
from rfa.base.diagnostics import Diagnostic
from rfa.cell.copper.foil import Foil
from rfa.elements.family import Family
from rfa.elements.lattice import Lattice


@dataclass(frozen=True)
class Layer:
    thickness_mm: float
    permittivity: float
    loss_tangent: float = 0.0


@dataclass(frozen=True)
class Stack:
    """Dielectric layers over a ground plane, from the ground up. The top face is z = 0."""

    layers: tuple[Layer, ...]
    copper_on: tuple[int, ...]  # for each copper level, rising, the layer (from 0) that it lies on top of
    conductivity_s_per_m: float | None = None  # None is a perfect conductor
    foil: Foil | None = None  # None is a smooth sheet of no thickness
    has_mask: bool = False  # whether the last layer is a solder mask

    @property
    def laminates(self) -> tuple[Layer, ...]:
        return self.layers[:-1] if self.has_mask else self.layers


@dataclass(frozen=True)
class CellDesign:
    """Everything about a unit cell but its size and its illumination."""

    period_mm: tuple[float, float]
    stack: Stack
    family: Family
    solver: str = "auto"
    is_triangular: bool = False

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.period_mm, self.is_triangular)


@dataclass(frozen=True)
class CellPoints:
    """Points to solve. (theta, phi) is the specular direction of the ray."""

    size_mm: Floats  # (n, size_count)
    ghz: Floats  # (n,)
    theta_rad: Floats  # (n,)
    phi_rad: Floats  # (n,)
    rotation_rad: Floats | None = None  # (n,) of the copper, anticlockwise; the lattice does not turn

    @classmethod
    def broadcast(
        cls,
        size_mm: ArrayLike,
        ghz: ArrayLike,
        theta_rad: ArrayLike,
        phi_rad: ArrayLike,
        rotation_rad: ArrayLike | None = None,
    ) -> "CellPoints":
        """Broadcast and flatten, in C order. The last axis of `size_mm` holds one shape's numbers."""
        sizes = np.asarray(size_mm, dtype=float)
        given = (ghz, theta_rad, phi_rad, rotation_rad)
        others = [np.asarray(values, dtype=float) for values in given if values is not None]
        shape = np.broadcast_shapes(sizes.shape[:-1], *(values.shape for values in others))
        flat_sizes = np.broadcast_to(sizes, (*shape, sizes.shape[-1])).reshape(-1, sizes.shape[-1])
        return cls(flat_sizes, *(np.broadcast_to(values, shape).ravel() for values in others))

    def __len__(self) -> int:
        return len(self.ghz)

    def take(self, index: Ints | Bools | slice) -> "CellPoints":
        rotation_rad = None if self.rotation_rad is None else self.rotation_rad[index]
        return CellPoints(
            self.size_mm[index], self.ghz[index], self.theta_rad[index], self.phi_rad[index], rotation_rad
        )

    @property
    def is_turned(self) -> bool:
        return self.rotation_rad is not None and bool(self.rotation_rad.any())

    def require_unturned(self) -> None:
        """Solvers of unrotated copper call this, so that a rotation is never silently ignored."""
        if self.is_turned:
            raise ValueError("this response holds for unturned copper only; fit it over a domain that turns")

    @property
    def transverse_k(self) -> Floats:
        """(n, 2) in rad/mm: all fields go as exp(-j (kx x + ky y)) from cell to cell."""
        along = wavenumber(self.ghz) * np.sin(self.theta_rad)
        return np.stack([along * np.cos(self.phi_rad), along * np.sin(self.phi_rad)], axis=-1)


@dataclass(frozen=True)
class Domain:
    """Where a response must be valid."""

    size_ranges_mm: tuple[tuple[float, float], ...]  # rising and disjoint; they bound each of a shape's numbers
    ghz: tuple[float, ...]  # rising; a response is only ever asked at these
    max_theta_rad: float
    turns: bool = False  # whether the copper may stand at any rotation


class Response(Protocol):
    """A cell's reflection, quick to evaluate anywhere in a domain. A frozen dataclass, so that it can be cached."""

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]: ...

    def reflection(self, design: CellDesign, points: CellPoints) -> Complexes:
        """Return (n, 2, 2): from incident to reflected tangential (Ex, Ey) at z = 0; [0, 1] is x from y."""
        ...


@dataclass(frozen=True)
class Incidence:
    """All that a cell's tables need to know of the antenna."""

    ghz: tuple[float, ...]
    design_index: int
    max_theta_rad: float
    other_sizes_mm: tuple[tuple[float, float], ...] = ()  # ranges that a given layout has, and a design may not use
    diagnostics: tuple[Diagnostic, ...] = ()
