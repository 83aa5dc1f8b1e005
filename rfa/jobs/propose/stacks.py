"""The stacks that can be ordered from stock, the processes that etch them, and roughly what they cost."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rfa.jobs.propose.request import Request
from rfa.spec.laminates import Laminate, find_laminate
from rfa.spec.models.fabrication import Fabrication

WEAK_WAVELENGTHS = 0.17  # a thicker stack, measured in its own dielectrics, makes the periodic model weak

_USUAL = ("FR-4", "RO4003C", "RO3003", "RT/duroid 5880")  # the cheapest, a cheap one, a stable one, the least dense
_FOAM, _FILM = "Rohacell 51", "RO4450F"
_FILM_MM = 0.102
_FR4_MOST_GHZ = 12.5  # above it FR-4 is too lossy, and too uncertain, to design a resonator on
_FOAM_MM = (1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 15.0, 20.0, 25.0, 30.0, 40.0)
_FR4_MM = (0.4, 0.6, 0.8, 1.0, 1.2, 1.6, 2.0, 2.4, 3.2)
_COMMON_MM = (0.127, 0.254, 0.508, 0.762, 1.524, 3.175)  # for a laminate with no list of its own
_THIN, _THICK = 0.09, 0.155  # wavelengths in the dielectrics: what suits one resonance, and what suits two
_THICKNESS_RANGE = (0.02, 0.26)
_LEAST_SKIN_MM, _SKIN_WAVELENGTHS = 0.2, 0.015

# Prices of equal areas, in units of an etched board of 1.6 mm FR-4. They only rank stacks, and are no quotation.
_ETCHING, _FINE_ETCHING, _BONDING = 0.7, 2.5, 1.5
_SHEET_PRICES = {"FR-4": (0.15, 0.1), "RO4003C": (1.5, 1.5), "RO4350B": (1.5, 1.5), "RO3003": (2.5, 2.5)}  # + a mm
_PTFE_PRICE, _FOAM_PRICE = (4.0, 5.0), (0.3, 0.15)


@dataclass(frozen=True)
class Sheet:
    material: str
    thickness_mm: float

    @property
    def laminate(self) -> Laminate:
        return _laminate(self.material)

    @property
    def optical_mm(self) -> float:
        return self.thickness_mm * math.sqrt(self.laminate.permittivity)

    @property
    def price(self) -> float:
        usual = _FOAM_PRICE if _is_spacer(self.laminate) else _PTFE_PRICE
        base, a_mm = _SHEET_PRICES.get(self.material, usual)
        return base + a_mm * self.thickness_mm


@dataclass(frozen=True)
class StockStack:
    """Sheets from the ground up, with a bonding film between each two."""

    sheets: tuple[Sheet, ...]

    @property
    def layers(self) -> tuple[Sheet, ...]:
        bonded = [layer for sheet in self.sheets for layer in (Sheet(_FILM, _FILM_MM), sheet)]
        return tuple(bonded[1:])

    @property
    def optical_mm(self) -> float:
        return sum(layer.optical_mm for layer in self.layers)

    @property
    def has_spacer(self) -> bool:
        return _is_spacer(self.sheets[0].laminate)

    @property
    def is_plain(self) -> bool:
        """Whether it is one microwave laminate: nothing to bond, and a permittivity that is known."""
        return len(self.sheets) == 1 and self.sheets[0].material != "FR-4"

    @property
    def permittivity_percent(self) -> float:
        """How far the permittivity may be off. FR-4 is not made to a value."""
        return 4.0 if self.sheets[-1].material == "FR-4" else 1.5

    def __str__(self) -> str:
        return " on ".join(f"{sheet.thickness_mm:g} mm {sheet.material}" for sheet in reversed(self.sheets))


@dataclass(frozen=True)
class Process:
    name: str  # of the preset
    min_feature_mm: float

    @property
    def is_fine(self) -> bool:
        return self.name == "fine"

    @property
    def tolerance_mm(self) -> float:
        """Of one cell's size."""
        return 0.01 if self.is_fine else 0.025

    @property
    def over_etch_mm(self) -> float:
        """Of every edge on a board."""
        return self.tolerance_mm / 2

    @property
    def rules(self) -> Fabrication:
        return _preset(self.name)


def processes(request: Request) -> list[Process]:
    """Return those that the request allows, the coarsest first."""
    standard, fine = (Process(name, _preset(name).min_feature_mm) for name in ("standard", "fine"))
    least_mm = request.min_feature_mm
    if request.process == "standard":
        return [Process("standard", least_mm or standard.min_feature_mm)]
    if least_mm is None:
        return [standard, fine]
    return (
        [Process("standard", least_mm)]
        if least_mm >= standard.min_feature_mm
        else [standard, Process("fine", least_mm)]
    )


def price(stack: StockStack, process: Process, patterned_layers: int) -> float:
    etching = (_FINE_ETCHING if process.is_fine else _ETCHING) * patterned_layers
    return etching + sum(sheet.price for sheet in stack.sheets) + _BONDING * len(stack.sheets[1:])


def stock_stacks(request: Request) -> list[StockStack]:
    """Return a thin and a thick stack of each kind that the request allows."""
    named = [_laminate(name) for name in request.materials]
    usual = [_laminate(name) for name in _USUAL if name != "FR-4" or request.ghz <= _FR4_MOST_GHZ]
    laminates = [each for each in named if each.foil_roughness_um is not None] or usual
    spacers = [each for each in named if _is_spacer(each)] if named else [_laminate(_FOAM)]
    kinds = [[StockStack((sheet,)) for sheet in _sheets(laminate)] for laminate in laminates]
    stacks = [stack for kind in kinds for stack in _nearest(kind, request, (_THIN, _THICK))]
    if request.max_layers != 1:
        for laminate in laminates:
            pairs = [StockStack((sheet, sheet)) for sheet in _sheets(laminate) if sheet.thickness_mm > 2 * _FILM_MM]
            stacks += _nearest(pairs, request, (_THICK,))
        for spacer in spacers:
            for kind in _sandwiches(spacer, laminates[:2], request):
                stacks += _nearest(kind, request, (_THIN, _THICK))
    return list(dict.fromkeys(stacks))


def _sandwiches(spacer: Laminate, skins: Sequence[Laminate], request: Request) -> Iterator[list[StockStack]]:
    """Yield, for each laminate, a thin sheet of it on every thickness of the spacer."""
    wanted_mm = max(_LEAST_SKIN_MM, _SKIN_WAVELENGTHS * request.wavelength_mm / 2)
    for laminate in skins:
        skin = min(_sheets(laminate), key=lambda sheet: abs(math.log(sheet.thickness_mm / wanted_mm)))
        yield [StockStack((Sheet(spacer.name, thickness_mm), skin)) for thickness_mm in _FOAM_MM]


def _nearest(stacks: Sequence[StockStack], request: Request, wanted: Sequence[float]) -> list[StockStack]:
    """Return the stack nearest each thickness, in wavelengths. One that makes the model weak counts as further."""
    thickness = {stack: stack.optical_mm / request.wavelength_mm for stack in stacks}
    usable = [stack for stack in stacks if _THICKNESS_RANGE[0] <= thickness[stack] <= _THICKNESS_RANGE[1]]

    def distance(stack: StockStack, target: float) -> float:
        return abs(math.log(thickness[stack] / target)) + 0.3 * (thickness[stack] > WEAK_WAVELENGTHS)

    return [min(usable, key=lambda stack: distance(stack, target)) for target in wanted if usable]


def _sheets(laminate: Laminate) -> list[Sheet]:
    sold_mm = _FR4_MM if laminate.name == "FR-4" else laminate.sold_mm or _COMMON_MM
    return [Sheet(laminate.name, round(thickness_mm, 3)) for thickness_mm in sold_mm]


def _is_spacer(laminate: Laminate) -> bool:
    return laminate.permittivity < 1.5


def _laminate(name: str) -> Laminate:
    laminate = find_laminate(name)
    assert laminate is not None
    return laminate


def _preset(name: str) -> Fabrication:
    return Fabrication.model_validate({"process": name})
