"""The unknowns of the laminate and the copper, and a quick model of what they do to each cell."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from rfa.analysis.fit.unknowns import Changes, Unknown
from rfa.antenna.polarization import Polarization, jones
from rfa.base.arrays import Complexes, Floats
from rfa.cell.design import CellDesign, Layer
from rfa.cell.variation import Variation, varied_design
from rfa.elements.family import Family
from rfa.elements.free import FreeFamily

OVER_ETCH = "over_etch_mm"

_FOAM_PERMITTIVITY = 1.2  # a lighter layer's is taken as known
_THINNEST_SHARE = 0.05  # of the stack: a thinner layer, such as a bonding film, is taken as known
_MOST_MATERIALS = 4
_MOST_BEND = 3.0
_OUTLYING = 1.5  # times the turn that nine cells in ten stay within
_MOST_REMAINDER = 0.2  # of a cell's field


@dataclass(frozen=True)
class BoardPriors:
    """Standard deviations."""

    permittivity_share: float
    thickness_share: float
    over_etch_mm: float


@dataclass(frozen=True)
class Material:
    """Layers of one permittivity and thickness, which are taken to come from one batch."""

    layer: Layer
    places: tuple[int, ...]  # in the stack
    prefix: str  # of its unknowns' names

    @property
    def permittivity(self) -> str:
        return f"{self.prefix}permittivity"

    @property
    def thickness(self) -> str:
        return f"{self.prefix}thickness_mm"


def materials(design: CellDesign) -> tuple[Material, ...]:
    """Return those that matter, from the ground up. A film that carries copper matters, however thin."""
    layers = design.stack.laminates
    least_mm = _THINNEST_SHARE * sum(layer.thickness_mm for layer in layers)
    carriers = {layers[place] for place in design.stack.copper_on}
    distinct = [layer for layer in dict.fromkeys(layers) if layer.thickness_mm >= least_mm or layer in carriers]
    thickest = sorted(distinct, key=lambda layer: -layer.thickness_mm)[:_MOST_MATERIALS]
    found = []
    for layer in (layer for layer in distinct if layer in thickest):
        places = tuple(place for place, other in enumerate(layers) if other == layer)
        found.append(Material(layer, places, f"layer{places[0] + 1}_" if len(thickest) > 1 else ""))
    return tuple(found)


def board_unknowns(design: CellDesign, priors: BoardPriors) -> list[Unknown]:
    unknowns = []
    for material in materials(design):
        numbers = " and ".join(str(place + 1) for place in material.places)
        of = f" of layer{'s' * (len(material.places) > 1)} {numbers}" if material.prefix else ""
        permittivity, thickness_mm = material.layer.permittivity, material.layer.thickness_mm
        if permittivity > _FOAM_PERMITTIVITY:
            prior = priors.permittivity_share * permittivity
            unknowns.append(Unknown(material.permittivity, f"permittivity{of}", "", "board", prior, permittivity))
        prior = priors.thickness_share * thickness_mm
        unknowns.append(Unknown(material.thickness, f"thickness{of}", "mm", "board", prior, thickness_mm))
    return [*unknowns, Unknown(OVER_ETCH, "over-etch", "mm", "board", priors.over_etch_mm)]


def variation_of(design: CellDesign, changes: Changes) -> Variation:
    ratios = [(1.0, 1.0)] * len(design.stack.laminates)
    for material in materials(design):
        permittivity = 1 + float(changes[material.permittivity]) / material.layer.permittivity
        thickness = 1 + float(changes[material.thickness]) / material.layer.thickness_mm
        for place in material.places:
            ratios[place] = permittivity, thickness
    is_as_drawn = set(ratios) == {(1.0, 1.0)}
    return Variation(over_etch_mm=float(changes[OVER_ETCH]), layer_ratios=() if is_as_drawn else tuple(ratios))


def built_design(design: CellDesign, variation: Variation) -> CellDesign:
    """Return the cell as it was built, still with any free dimensions that it has."""
    varied, family = varied_design(design, variation), design.family
    if not variation.over_etch_mm:
        return replace(varied, family=family)
    if not isinstance(family, FreeFamily):
        return varied
    nominal = varied_design(replace(design, family=family.nominal), variation).family
    return replace(varied, family=FreeFamily(nominal, family.free, _BuiltFamilies(design, variation)))


@dataclass(frozen=True)
class _BuiltFamilies:
    design: CellDesign
    variation: Variation

    def __call__(self, dimensions: Mapping[str, float]) -> Family:
        assert isinstance(self.design.family, FreeFamily)
        return varied_design(replace(self.design, family=self.design.family.make(dimensions)), self.variation).family


@dataclass(frozen=True)
class QuickCells:
    """Each cell as one resonator, which the board's D unknowns detune. With d the sum of their detunings,

        tan(turn / 2) = d / (1 - bend d)

    holds for a lossless resonator however far it is detuned, and lets one error cancel another.
    """

    drawn: Complexes  # (n, 2) the reflected field
    detunings: Floats  # (D, n) for one prior of each unknown
    bend: Floats  # (n,)
    remainders: Complexes  # (D, n, 2) the change of amplitude and polarization

    @classmethod
    def through(cls, drawn: Complexes, stepped: Complexes, polarization: Polarization) -> "QuickCells":
        """`stepped` is (D + 1, n, 2): the field one prior up along each unknown, then one down along the first."""
        if not len(stepped):
            return cls(drawn, np.zeros((0, len(drawn))), np.zeros(len(drawn)), stepped)
        co_polar = jones(polarization).conj()
        turns_rad = np.angle((stepped @ co_polar) * (drawn @ co_polar).conj())
        tangents = np.tan(turns_rad / 2)
        up, down = tangents[0], tangents[-1]
        remainders = stepped[:-1] * np.exp(-1j * turns_rad[:-1, :, None]) - drawn
        most_bend = np.minimum(_MOST_BEND, 0.5 / (np.abs(tangents).max(axis=0) + 1e-12))
        bend = np.clip(-(up + down) * up * down / (2 * (up * down) ** 2 + 1e-10), -most_bend, most_bend)
        detunings = tangents[:-1] / (1 + bend * tangents[:-1])

        # A few cells may be near a second, narrow resonance, and fit no such curve. A steep slope there would pass
        # for information, so they take the board's usual slope.
        is_steep = np.abs(tangents) > _OUTLYING * np.percentile(np.abs(tangents), 90, axis=1, keepdims=True)
        is_converted = np.linalg.norm(remainders, axis=-1) > _MOST_REMAINDER * np.linalg.norm(drawn, axis=-1)
        is_odd = (up * down > 0) | (is_steep.any(axis=0) & is_converted.any(axis=0))
        detunings[:, is_odd] = np.median(detunings, axis=1, keepdims=True)
        return cls(drawn, detunings, bend * ~is_odd, remainders * ~is_odd[:, None])

    def turn_rad(self, board: Floats) -> Floats:
        """Return (B, n) at (B, D) changes, in priors."""
        detuning = board @ self.detunings
        return np.asarray(2 * np.arctan2(detuning, 1 - self.bend * detuning))

    def reflected(self, board: Floats) -> Complexes:
        """Return (B, n, 2)."""
        field = self.drawn + np.tensordot(board, self.remainders, axes=1)
        return np.asarray(field * np.exp(1j * self.turn_rad(board))[..., None])
