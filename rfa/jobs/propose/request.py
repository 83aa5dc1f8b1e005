"""What is asked of an antenna, and the frequencies and bounds that follow from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral, Real

from rfa.base.arrays import LIGHT_MM_GHZ
from rfa.base.codes.proposals import BAD_REQUEST
from rfa.base.diagnostics import Diagnostic
from rfa.jobs.rounding import significant
from rfa.spec.laminates import find_laminate, similar_names

POLARIZATIONS = ("x", "y", "dual", "rhcp", "lhcp", "slant")
PROCESSES = ("standard", "fine")
PANEL_MM = (580.0, 430.0)  # a sheet of 24 by 18 inches, less the border that the board house handles it by
LEAST_MARGIN_MM = 1.0  # round the aperture, where the size is tight

_AXIAL_RATIO_DB = 3.0
_RANGES = {  # the least, the most, and the unit
    "ghz": (1.0, 300.0, "GHz"),
    "gain_dbi": (10.0, 50.0, "dBi"),
    "theta_deg": (-70.0, 70.0, "degrees"),
    "phi_deg": (-360.0, 360.0, "degrees"),
    "max_axial_ratio_db": (0.1, 20.0, "dB"),
    "max_size_mm": (5.0, 1e6, "mm"),
    "max_height_mm": (1.0, 1e6, "mm"),
    "min_feature_mm": (0.01, 10.0, "mm"),
}
_PANEL_RANGE_MM = (50.0, 19_000.0)
_WIDEST_BAND = (0.5, 1.5)  # of the design frequency
_SPAN_WAVELENGTHS = 4.0  # over the aperture's side: a little more than half the 1 dB bandwidth of ideal cells
_SPAN_RANGE = (0.05, 0.15)
_BEYOND_BAND = 0.02
_USUAL_SIDE = 1.35  # over that of a uniformly lit square: an aperture efficiency of 55 %


@dataclass(frozen=True)
class Request:
    """The arguments of `propose`. None sets no limit."""

    ghz: float
    gain_dbi: float
    band_ghz: tuple[float, float] | None = None
    polarization: str = "x"
    theta_deg: float | None = None
    phi_deg: float | None = None
    max_axial_ratio_db: float | None = None
    max_size_mm: float | None = None
    max_height_mm: float | None = None
    max_layers: int | None = None
    materials: tuple[str, ...] = ()
    process: str | None = None
    min_feature_mm: float | None = None
    panel_mm: tuple[float, float] = PANEL_MM

    @property
    def wavelength_mm(self) -> float:
        return LIGHT_MM_GHZ / self.ghz

    @property
    def is_circular(self) -> bool:
        return self.polarization in ("rhcp", "lhcp")

    @property
    def is_linear(self) -> bool:
        """Whether the cells serve one of their axes alone."""
        return self.polarization in ("x", "y")

    @property
    def axial_ratio_db(self) -> float:
        return self.max_axial_ratio_db or _AXIAL_RATIO_DB

    @property
    def required_ghz(self) -> tuple[float, ...]:
        return tuple(sorted({self.ghz, *(self.band_ghz or ())}))

    @property
    def span_ghz(self) -> tuple[float, float]:
        """The band that every proposal is analysed over: wider than that asked for, so that bandwidths compare."""
        share = _SPAN_WAVELENGTHS * self.wavelength_mm / self.usual_side_mm
        share = min(max(share, _SPAN_RANGE[0]), _SPAN_RANGE[1])
        low_ghz = min(self.ghz * (1 - share), self.required_ghz[0] * (1 - _BEYOND_BAND))
        high_ghz = max(self.ghz * (1 + share), self.required_ghz[-1] * (1 + _BEYOND_BAND))
        half_ghz = significant(max(self.ghz - low_ghz, high_ghz - self.ghz), 2)
        return round(min(self.ghz - half_ghz, self.required_ghz[0]), 9), round(
            max(self.ghz + half_ghz, self.required_ghz[-1]), 9
        )

    @property
    def screened_ghz(self) -> tuple[float, ...]:
        return tuple(sorted({*self.required_ghz, *self.span_ghz}))

    @property
    def least_side_mm(self) -> float:
        """The side of the square that has the gain, if lit uniformly and with no loss."""
        return math.sqrt(10 ** (self.gain_dbi / 10) / self._gain_a_mm2)

    @property
    def usual_side_mm(self) -> float:
        return _USUAL_SIDE * self.least_side_mm

    def area_bound_dbi(self, side_mm: float) -> float:
        """Return the most gain that a square has toward the beam, at the lowest frequency required."""
        return 10 * math.log10(self._gain_a_mm2 * side_mm**2)

    @property
    def _gain_a_mm2(self) -> float:
        longest_mm = LIGHT_MM_GHZ / self.required_ghz[0]
        return 4 * math.pi * math.cos(math.radians(self.theta_deg or 0.0)) / longest_mm**2

    def __str__(self) -> str:
        band = "from {:g} to {:g} GHz".format(*self.band_ghz) if self.band_ghz else f"at {self.ghz:g} GHz"
        parts = [f"{self.gain_dbi:g} dBi {band}", f"{self.polarization} polarization"]
        if self.theta_deg is not None:
            parts.append(f"a beam at theta {self.theta_deg:g}°, phi {self.phi_deg or 0:g}°")
        return ", ".join(parts)


def flag(name: str) -> str:
    """Return the command's flag for a field of a request."""
    return "--material" if name == "materials" else f"--{name.replace('_', '-')}"


def request_problems(request: Request) -> list[Diagnostic]:
    """Return every reason why a request cannot be searched for. Its fields may be of any type."""
    of_numbers = list(_number_problems(request))
    return [*(of_numbers or _band_problems(request)), *_choice_problems(request), *_material_problems(request)]


def _is_between(value: object, low: float, high: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and low <= float(value) <= high


def _is_pair(values: object, low: float, high: float) -> bool:
    return isinstance(values, tuple) and len(values) == 2 and all(_is_between(each, low, high) for each in values)


def _refused(name: str, wanted: str, value: object, hint: str = "") -> Diagnostic:
    return BAD_REQUEST(f"{flag(name)} must be {wanted}, not {str(value)[:80]}", hint)


def _number_problems(request: Request) -> Iterator[Diagnostic]:
    for name, (low, high, unit) in _RANGES.items():
        value = getattr(request, name)
        if (value is not None or name in ("ghz", "gain_dbi")) and not _is_between(value, low, high):
            yield _refused(name, f"from {low:,g} to {high:,.0f}", value, f"give it in {unit}")
    layers = request.max_layers
    if layers is not None and not (isinstance(layers, Integral) and _is_between(layers, 1, math.inf)):
        yield _refused("max_layers", "a whole number from 1", layers, "1 is a single laminate, clad on both sides")
    if not _is_pair(request.panel_mm, *_PANEL_RANGE_MM):
        wanted = "one or two lengths from {:g} to {:,g}".format(*_PANEL_RANGE_MM)
        yield _refused("panel_mm", wanted, request.panel_mm, "give the largest board that can be made, in mm")


def _band_problems(request: Request) -> Iterator[Diagnostic]:
    band, ghz = request.band_ghz, request.ghz
    if band is None:
        return
    lowest_ghz, highest_ghz = (share * ghz for share in _WIDEST_BAND)
    hint = f"give its ends in GHz, as in {0.95 * ghz:.4g},{1.05 * ghz:.4g}"
    if not _is_pair(band, lowest_ghz, highest_ghz):
        yield _refused("band_ghz", f"two frequencies from {lowest_ghz:g} to {highest_ghz:g}", band, hint)
    elif band[0] >= band[1]:
        yield _refused("band_ghz", "rising", band, hint)
    elif not band[0] <= ghz <= band[1]:
        message = f"the band, {band[0]:g} to {band[1]:g} GHz, does not hold the design frequency, {ghz:g} GHz"
        yield BAD_REQUEST(message, f"the band's middle is --ghz {sum(band) / 2:g}")


def _choice_problems(request: Request) -> Iterator[Diagnostic]:
    if request.polarization not in POLARIZATIONS:
        yield _refused("polarization", f"one of {', '.join(POLARIZATIONS)}", request.polarization)
    elif request.max_axial_ratio_db is not None and not request.is_circular:
        yield BAD_REQUEST("a linear beam has no axial ratio to bound", "ask for rhcp or lhcp, or leave the bound out")
    if request.process not in (None, *PROCESSES):
        yield _refused("process", " or ".join(PROCESSES), request.process)
    if request.phi_deg is not None and request.theta_deg is None:
        yield BAD_REQUEST("--phi-deg alone gives the beam no direction", "add --theta-deg")


def _material_problems(request: Request) -> Iterator[Diagnostic]:
    laminates = [find_laminate(name) if isinstance(name, str) else None for name in request.materials]
    for name, laminate in zip(request.materials, laminates, strict=True):
        if laminate is None:
            similar = " or ".join(similar_names(str(name)))
            hint = f"did you mean {similar}?" if similar else "the manual lists the laminates"
            yield BAD_REQUEST(f"rfa knows no material called `{str(name)[:80]}`", hint)
    if laminates and all(laminate and laminate.foil_roughness_um is None for laminate in laminates):
        yield BAD_REQUEST("none of the materials is sold with copper on it", "add a laminate, such as RO4003C")
