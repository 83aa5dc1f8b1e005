"""The model that every writer draws. The top face of the stack is z = 0, and x and y are those of the Gerber files."""

import math
from dataclasses import dataclass

from rfa.antenna.sources.feed import FeedModel
from rfa.base.arrays import Complexes, Floats
from rfa.elements.bridges import Bridge
from rfa.elements.lattice import Lattice
from rfa.layout.copper import Placed

_AIR_PERMITTIVITY = 1.001


@dataclass(frozen=True)
class Dielectric:
    name: str  # an identifier, such as "dielectric_1"
    material: str  # the laminate's name, or empty
    bottom_mm: float
    top_mm: float
    permittivity: float
    loss_tangent: float

    @property
    def is_air(self) -> bool:
        return self.permittivity < _AIR_PERMITTIVITY and not self.loss_tangent

    @property
    def thickness_mm(self) -> float:
        return round(self.top_mm - self.bottom_mm, 9)


@dataclass(frozen=True)
class Foil:
    """A layer of copper. A solver takes it as a sheet at `z_mm`, and CAD gives it its thickness."""

    name: str  # "L1" at the top, as in the fabrication files, or "ground"
    z_mm: float
    hangs: bool  # whether its thickness lies below `z_mm`
    roughness_um: float


@dataclass(frozen=True)
class Stackup:
    dielectrics: tuple[Dielectric, ...]  # from the ground up
    levels: tuple[Foil, ...]  # the patterned layers, from the lowest
    ground: Foil
    copper_thickness_mm: float
    conductivity_s_per_m: float | None  # None is a perfect conductor


@dataclass(frozen=True)
class PlacedLoad:
    """A lumped load in the state that its cell is switched to, and that cell's centre."""

    bridge: Bridge
    x_mm: float = 0.0
    y_mm: float = 0.0


@dataclass(frozen=True)
class Feed:
    """A feed in one polarization."""

    name: str
    ghz: tuple[float, ...]
    design_ghz: float
    model: FeedModel
    position_mm: Floats  # (3,)
    axes: Floats  # (3, 3): the rows are its own x, y and boresight
    drive: Complexes  # (2,) its polarization on boresight, in its own x and y
    mouth_mm: tuple[float, float]  # along its own x and y
    is_round: bool
    loss_db: float
    leaving: Complexes  # (2,) the beam's co-polar x and y, by Ludwig's third definition


@dataclass(frozen=True)
class PlaneWave:
    name: str
    ghz: tuple[float, ...]
    design_ghz: float
    direction: Floats  # (3,) in which it travels
    axes: Floats  # (2, 3) across that direction
    drive: Complexes  # (2,) its field along those axes, of unit length
    leaving: Complexes


@dataclass(frozen=True)
class AntennaModel:
    name: str
    stackup: Stackup
    laminate: tuple[Placed, ...]  # each tile's outline, less its holes; the same in every dielectric
    ground: tuple[Placed, ...]  # less the holes' clearances
    copper: tuple[Placed, ...]  # as it should be after etching: the cells, then the marks in the margin
    loads: tuple[PlacedLoad, ...]
    sources: tuple[Feed | PlaneWave, ...]  # one for each polarization of each channel
    feature_mm: float  # the narrowest track or gap of the cells
    cuts_deg: tuple[float, ...]  # the planes in which to see the pattern


@dataclass(frozen=True)
class CellShape:
    """The element at one point of a sweep, about the origin."""

    values: tuple[float, ...]  # one for each of the model's `columns`
    copper: tuple[Placed, ...]
    loads: tuple[PlacedLoad, ...] = ()
    feature_mm: float = math.inf  # the narrowest track or gap


@dataclass(frozen=True)
class CellModel:
    name: str
    stackup: Stackup
    lattice: Lattice
    columns: tuple[str, ...]  # what tells the shapes apart, as a cell table heads it
    shapes: tuple[CellShape, ...]
    ghz: tuple[float, ...]
    design_ghz: float
    theta_deg: tuple[float, ...]  # of the specular direction
    phi_deg: tuple[float, ...]

    @property
    def incidences_deg(self) -> list[tuple[float, float]]:
        """Every theta with every phi, and normal incidence once."""
        return [(theta, phi) for theta in self.theta_deg for phi in (self.phi_deg if theta else (0.0,))]

    def label(self, shape: CellShape) -> str:
        """Return a word for a file's name, such as `size_4p25mm` or `state_1`."""
        words = []
        for column, value in zip(self.columns, shape.values, strict=True):
            stem, _, unit = column.rpartition("_")
            name, unit = (stem, unit) if unit in ("mm", "um", "deg") else (column, "")
            words.append(f"{name}_{plain_number(value).replace('.', 'p').replace('-', 'm')}{unit}")
        return "_".join(words)


def plain_number(value: float, digits: int = 9) -> str:
    """Return a number with no exponent and no trailing zeros."""
    return f"{value:z.{digits}f}".rstrip("0").rstrip(".")
