"""Keys that suit only a feed, or only a plane wave."""

import math
from collections.abc import Iterator

from rfa.base.codes import waves as codes
from rfa.base.codes.antenna import REQUIREMENT_UNMEASURABLE
from rfa.base.diagnostics import Diagnostic
from rfa.base.limits import MAX_CELLS
from rfa.spec.blank_board import margin_share
from rfa.spec.models.analysis import Analysis
from rfa.spec.models.aperture import Aperture
from rfa.spec.models.beam import AnyBeam
from rfa.spec.models.element import Element
from rfa.spec.models.fabrication import Fabrication
from rfa.spec.models.feed import AnyFeed
from rfa.spec.models.require import Require
from rfa.spec.models.tolerance import Tolerance

# Each requirement, with what to do under the other kind of source.
_OF_A_FEED = {
    "min_gain_dbi": "use min_rcs_dbsm",
    "min_aperture_efficiency": "use min_efficiency",
    "max_blockage_db": "remove it: nothing stands in the beam",
}
_OF_A_WAVE = {
    "min_rcs_dbsm": "use min_gain_dbi",
    "min_efficiency": "use min_aperture_efficiency",
    "max_specular_db": "use max_sidelobe_db",
    "max_stray_lobe_db": "use max_sidelobe_db",
}
_SHAPED = ("sector-cosec", "contour", "mask")


def requirements_suit_source(require: Require, feed: AnyFeed, beam: AnyBeam | None) -> Iterator[Diagnostic]:
    if feed.model == "plane-wave":
        code, unsuited, reason = codes.OF_A_FEED, _OF_A_FEED, "a feed's figure, but a plane wave lights the board"
    else:
        code, unsuited, reason = codes.OF_A_WAVE, _OF_A_WAVE, 'a figure of feed.model = "plane-wave" alone'
    is_focused = beam is not None and beam.kind == "focus"  # its own checks refuse all but the blockage
    for key, hint in unsuited.items():
        if getattr(require, key) is not None and (key == "max_blockage_db" or not is_focused):
            yield code(f"{key} bounds {reason}", hint, key=f"require.{key}")


def efficiency_has_an_ideal(
    require: Require, feed: AnyFeed, beam: AnyBeam | None, beam_y: AnyBeam | None
) -> Iterator[Diagnostic]:
    kinds = [each.kind for each in (beam, beam_y) if each is not None]
    if feed.model == "plane-wave" and require.min_efficiency is not None and set(kinds) & set(_SHAPED):
        message = "min_efficiency cannot be judged: a shaped beam has no ideal reflector to compare with"
        yield REQUIREMENT_UNMEASURABLE(message, "use min_rcs_dbsm", key="require.min_efficiency")


def wave_has_no_position(tolerance: Tolerance, feed: AnyFeed) -> Iterator[Diagnostic]:
    if feed.model == "plane-wave" and tolerance.feed_position_mm:
        message = "feed_position_mm moves a feed, but a plane wave has no position"
        yield codes.OF_A_FEED(message, "feed_aim_deg varies its direction", key="tolerance.feed_position_mm")


def radiation_suits_wave(analysis: Analysis, feed: AnyFeed) -> Iterator[Diagnostic]:
    if feed.model == "plane-wave" and analysis.model == "periodic" and analysis.radiation != "matched":
        message = (
            f'radiation = "{analysis.radiation}" neither conserves power nor is reciprocal: off the normal, '
            "a plain mirror comes out too weak, and a steep beam may come out above the ideal"
        )
        yield codes.WAVE_MISSTATED(message, 'use "matched"', key="analysis.radiation")


def margin_allows_specular_level(
    require: Require, feed: AnyFeed, element: Element, aperture: Aperture, fabrication: Fabrication
) -> Iterator[Diagnostic]:
    """The margin is a mirror that no pattern includes. Set against the ideal beam on the normal, its level errs low."""
    if feed.model != "plane-wave" or require.max_specular_db is None or element.family == "ideal":
        return
    if math.prod(aperture.grid_counts) > MAX_CELLS:
        return
    level = margin_share(aperture, fabrication) ** 2 * math.cos(math.radians(feed.theta_deg))
    if level > 10 ** (require.max_specular_db / 10):
        message = (
            f"the board's margin, which no pattern includes, alone gives a specular level of "
            f"{10 * math.log10(level):.1f} dB or more, above max_specular_db = {require.max_specular_db:g}"
        )
        yield codes.WAVE_MISSTATED(message, "narrow the margin, or cover it with absorber", key="fabrication.margin_mm")


CHECKS = (
    margin_allows_specular_level,
    radiation_suits_wave,
    requirements_suit_source,
    efficiency_has_an_ideal,
    wave_has_no_position,
)
