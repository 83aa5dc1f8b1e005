"""Physical mistakes in `[feed]`."""

import math
from collections.abc import Iterator

from rfa.antenna.sources.waveguides import BANDS, cut_off_ghz, throat_mm
from rfa.base.arrays import LIGHT_MM_GHZ
from rfa.base.codes import antenna as codes
from rfa.base.codes.focus import ELLIPTICAL_FEED
from rfa.base.diagnostics import Diagnostic
from rfa.spec.frequencies import merged_ghz
from rfa.spec.models.aperture import Aperture
from rfa.spec.models.feed import AnyFeed, CosQFeed, HornFeed
from rfa.spec.models.frequency import Frequency
from rfa.spec.models.require import Require
from rfa.spec.models.synthesis import Synthesis

_WIDEST_FLARE_DEG = 35.0
_LARGEST_MOUTH_WAVELENGTHS = 50.0


def feed_is_in_front(feed: AnyFeed) -> Iterator[Diagnostic]:
    if feed.model != "plane-wave" and feed.position_mm and feed.position_mm[2] <= 0:
        yield codes.FEED_BEHIND_BOARD(
            f"the feed is at z = {feed.position_mm[2]:g} mm, on or behind the board",
            "the board's face is z = 0 and looks toward +z: give the feed a positive z",
            key="feed.position_mm",
        )


def feed_is_clear(feed: AnyFeed, frequency: Frequency) -> Iterator[Diagnostic]:
    if feed.model == "plane-wave" or feed.position_mm is None:
        return
    height_mm = feed.position_mm[2]
    wavelength_mm = LIGHT_MM_GHZ / frequency.design_ghz
    if 0 < height_mm < wavelength_mm / 4:
        yield codes.FEED_TOO_LOW(
            f"the feed is {height_mm:g} mm above the board, under a quarter of the {wavelength_mm:.3g} mm wavelength",
            f"position_mm is in mm, not metres: did you mean {1000 * height_mm:g}?",
            key="feed.position_mm",
        )


def feed_is_aimed_at_aperture(feed: AnyFeed, aperture: Aperture) -> Iterator[Diagnostic]:
    if feed.model == "plane-wave" or feed.aim_mm is None:
        return
    x_mm, y_mm = (side_mm / 2 for side_mm in aperture.sides_mm)
    if abs(feed.aim_mm[0]) > x_mm or abs(feed.aim_mm[1]) > y_mm:
        yield codes.FEED_AIMED_OFF(
            f"the feed is aimed at ({feed.aim_mm[0]:g}, {feed.aim_mm[1]:g}) mm, "
            f"but the aperture ends at ±{x_mm:g} by ±{y_mm:g} mm",
            "leave out aim_mm to aim where the aperture catches most power",
            key="feed.aim_mm",
        )


def horn_flares(feed: AnyFeed, frequency: Frequency) -> Iterator[Diagnostic]:
    if not isinstance(feed, HornFeed) or feed.mouth_mm is None or feed.length_mm is None:
        return
    throat = throat_mm(feed.waveguide_mm, feed.band, frequency.design_ghz, is_round=feed.kind != "pyramidal")
    growth_mm = [outer - inner for outer, inner in zip(feed.mouth_mm, throat, strict=True)]
    flare_deg = math.degrees(math.atan2(max(growth_mm) / 2, feed.length_mm))
    wavelengths = max(feed.mouth_mm) * frequency.design_ghz / LIGHT_MM_GHZ
    if min(growth_mm) < 0:
        yield codes.HORN_IMPOSSIBLE(
            f"the horn's mouth, {feed.mouth_mm[0]:g} by {feed.mouth_mm[1]:g} mm, "
            f"is smaller than its throat, {throat[0]:.4g} by {throat[1]:.4g} mm",
            "give aperture_mm and waveguide_mm in mm, the H plane first",
            key="feed.aperture_mm",
        )
    elif wavelengths > _LARGEST_MOUTH_WAVELENGTHS:
        yield codes.HORN_IMPOSSIBLE(
            f"the horn's mouth is {math.ceil(wavelengths)} wavelengths across; "
            f"the limit is {_LARGEST_MOUTH_WAVELENGTHS:g}",
            "give aperture_mm in mm",
            key="feed.aperture_mm",
        )
    elif flare_deg > _WIDEST_FLARE_DEG:
        yield codes.HORN_FLARES_WIDELY(
            f"the horn's wall leans {flare_deg:.0f}° from its axis; its model holds to about {_WIDEST_FLARE_DEG:g}°",
            'give length_mm in mm, or use the horn\'s pattern with model = "file"',
            key="feed.length_mm",
        )


def horn_carries_band(
    feed: AnyFeed, frequency: Frequency, synthesis: Synthesis, require: Require
) -> Iterator[Diagnostic]:
    if not isinstance(feed, HornFeed):
        return
    ghz = merged_ghz(frequency, synthesis.optimize_ghz, require.at_ghz)
    is_round = feed.kind != "pyramidal"
    width_mm, _ = throat_mm(feed.waveguide_mm, feed.band, frequency.design_ghz, is_round=is_round)
    lowest_ghz = cut_off_ghz(width_mm, is_round=is_round)
    if ghz[0] <= lowest_ghz:
        yield codes.HORN_CUT_OFF(
            f"a waveguide {width_mm:.4g} mm wide is cut off below {lowest_ghz:.4g} GHz, but {ghz[0]:g} GHz is analysed",
            "give a lower band, or a wider waveguide_mm",
            key="feed.waveguide_mm" if feed.waveguide_mm else "feed.band" if feed.band else "feed.model",
        )
    elif feed.band and (ghz[0] < BANDS[feed.band].low_ghz or ghz[-1] > BANDS[feed.band].high_ghz):
        band = BANDS[feed.band]
        outside_ghz = ghz[0] if ghz[0] < band.low_ghz else ghz[-1]
        yield codes.HORN_OUT_OF_BAND(
            f"{feed.band} band is {band.low_ghz:g} to {band.high_ghz:g} GHz, but {outside_ghz:g} GHz is analysed",
            "choose the band that holds the frequencies, or leave out band",
            key="feed.band",
        )


def horn_carries_polarization(feed: AnyFeed) -> Iterator[Diagnostic]:
    if not isinstance(feed, HornFeed) or feed.kind != "pyramidal" or feed.polarization in ("x", "y", "slant"):
        return
    if feed.mouth_mm is None or feed.mouth_mm[0] != feed.mouth_mm[1]:
        yield codes.HORN_ONE_POLARIZATION(
            f'an oblong horn carries one linear polarization; "{feed.polarization}" is modelled as two, crossed',
            'use kind = "corrugated" or "conical", or a square aperture_mm',
            key="feed.polarization",
        )


def circular_beam_is_elliptical(feed: AnyFeed) -> Iterator[Diagnostic]:
    if isinstance(feed, CosQFeed) and feed.q_e is not None and feed.elliptical_exponents:
        yield ELLIPTICAL_FEED(
            f"a circular wave has no E plane: the feed's beam is elliptical, with q = {feed.q_e:g} along x "
            f"and {feed.q_h:g} along y",
            'write q_x and q_y to say so; for a round horn whose planes differ, use model = "horn" or "file"',
            key="feed.q_e",
        )


CHECKS = (
    circular_beam_is_elliptical,
    feed_is_in_front,
    feed_is_clear,
    feed_is_aimed_at_aperture,
    horn_flares,
    horn_carries_band,
    horn_carries_polarization,
)
