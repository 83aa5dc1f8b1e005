"""A first design for a frequency and a gain: a round aperture of patches under an offset horn."""

import math
from dataclasses import dataclass

from rfa.base.arrays import LIGHT_MM_GHZ
from rfa.jobs.rounding import significant
from rfa.spec.laminates import Laminate, find_laminate

GHZ_RANGE = (1.0, 300.0)
GAIN_RANGE_DBI = (18.0, 50.0)

_PERIOD_WAVELENGTHS = 0.45  # no second Floquet mode at any incidence, up to 11 % above the design frequency
_THICKNESS_WAVELENGTHS = 0.05  # a gentle phase curve that still spans over 300 degrees
_MATERIAL = "RO4003C"
_OFFSET_DEG = 22.0  # of the feed, and of the beam on the other side, which then clears it
_SMALL_OFFSET_DEG = 28.0  # the horn is as wide beside a small board, and needs more room
_SMALL_WAVELENGTHS = 6.0  # across the board
_RIM_WAVELENGTHS = 0.5  # added to the diameter, as a small aperture under a horn does worse
_EFFICIENCY = 0.43  # of the aperture, set low so that the gain is met with a margin
_FINE_PROCESS_GHZ = 60.0


@dataclass(frozen=True)
class Starter:
    ghz: float
    band_ghz: tuple[float, float]
    gain_dbi: float
    cells: int  # across
    period_mm: float
    laminate: Laminate
    thickness_mm: float
    is_stock: bool
    feed_mm: tuple[float, float, float]
    theta_deg: float
    process: str
    tolerance_mm: float


def size_starter(ghz: float, gain_dbi: float) -> Starter:
    wavelength_mm = LIGHT_MM_GHZ / ghz
    period_mm = significant(_PERIOD_WAVELENGTHS * wavelength_mm, 3)
    # Gain = efficiency (pi diameter / wavelength)^2.
    diameter_mm = wavelength_mm * (math.sqrt(10 ** (gain_dbi / 10) / _EFFICIENCY) / math.pi + _RIM_WAVELENGTHS)
    cells = math.ceil(diameter_mm / period_mm)
    offset_deg = _SMALL_OFFSET_DEG if diameter_mm < _SMALL_WAVELENGTHS * wavelength_mm else _OFFSET_DEG
    distance_mm, offset_rad = cells * period_mm, math.radians(offset_deg)
    wanted_mm = _THICKNESS_WAVELENGTHS * wavelength_mm
    laminate = find_laminate(_MATERIAL)
    assert laminate is not None
    stock_mm = _stock_near(laminate, wanted_mm)
    is_fine = ghz > _FINE_PROCESS_GHZ
    return Starter(
        ghz=ghz,
        band_ghz=(significant(0.95 * ghz, 6), significant(1.05 * ghz, 6)),
        gain_dbi=gain_dbi,
        cells=cells,
        period_mm=period_mm,
        laminate=laminate,
        thickness_mm=stock_mm or significant(wanted_mm, 2),
        is_stock=stock_mm is not None,
        feed_mm=(
            significant(-distance_mm * math.sin(offset_rad), 3),
            0.0,
            significant(distance_mm * math.cos(offset_rad), 3),
        ),
        theta_deg=offset_deg,
        process="fine" if is_fine else "standard",
        tolerance_mm=0.01 if is_fine else 0.025,
    )


def _stock_near(laminate: Laminate, wanted_mm: float) -> float | None:
    nearest_mm = min(laminate.sold_mm, key=lambda sold_mm: abs(math.log(sold_mm / wanted_mm)))
    return round(nearest_mm, 3) if 1 / 1.4 < nearest_mm / wanted_mm < 1.4 else None
