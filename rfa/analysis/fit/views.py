"""How a range sees the board's far field. The board may stand tilted in the range's frame."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.spatial.transform import Rotation

from rfa.analysis.fit.unknowns import MOUNT, Changes
from rfa.analysis.measured.peak import peak_gains
from rfa.analysis.measured.records import unit_vectors
from rfa.antenna.array_factor import SeparableFactor
from rfa.antenna.radiation.radiator import Radiator
from rfa.base.arrays import Complexes, Floats

Observer = Callable[[Complexes], Complexes]  # from (B, K, n) sources to (B, M) values


class View(Protocol):
    @property
    def names(self) -> tuple[str, ...]:
        """The unknowns that move it."""
        ...

    def observer(self, radiator: Radiator, changes: Changes, *, rough: bool = False) -> Observer:
        """A `rough` one may save time by being a few per cent out."""
        ...


def to_board_frame(changes: Changes) -> Floats:
    """Return the (3, 3) matrix that takes the range's row vectors to the board's.

    The mounting angles lean the board's normal toward the range's +x and +y, and its beam with it.
    """
    toward_x, toward_y = np.radians(changes.of(MOUNT))
    return np.asarray(Rotation.from_rotvec([-toward_y, toward_x, 0.0]).as_matrix())


@dataclass(frozen=True)
class Directions:
    """The co-polar far field in the directions that the positioner read."""

    theta_deg: Floats
    phi_deg: Floats
    zero: str = ""  # the unknown that is added to theta
    aside: str = ""  # the unknown by which the plane of a cut leans off the normal

    @property
    def names(self) -> tuple[str, ...]:
        return *MOUNT, self.zero, self.aside

    def observer(self, radiator: Radiator, changes: Changes, *, rough: bool = False) -> Observer:
        along = unit_vectors(self.theta_deg + changes[self.zero], self.phi_deg)
        level = unit_vectors(np.full_like(self.phi_deg, 90.0), self.phi_deg)
        leant = Rotation.from_rotvec(np.radians(changes[self.aside]) * level).apply(along)
        u, v, _ = (leant @ to_board_frame(changes)).T
        weights = radiator.weights(u, v)[0]
        factor = SeparableFactor(radiator.sites.grid, radiator.ghz, u, v)
        return lambda sources: np.asarray((weights * factor.paired(sources)).sum(axis=1))


@dataclass(frozen=True)
class Peak:
    """The amplitude at the peak, wherever that has gone."""

    near_uv: Floats
    lobe_uv: Floats

    @property
    def names(self) -> tuple[str, ...]:
        return ()

    def observer(self, radiator: Radiator, changes: Changes, *, rough: bool = False) -> Observer:
        return lambda sources: np.sqrt(peak_gains(radiator, sources, self.near_uv, self.lobe_uv))[:, None] + 0j
