"""The feed that a spec describes, and its channels."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from rfa.antenna.channel import Channel, feed_channel
from rfa.antenna.illumination import PlacedFeed, best_aim_mm, drive
from rfa.antenna.polarization import Polarization, orthogonal, slanted
from rfa.antenna.sites import Sites
from rfa.antenna.source import Source
from rfa.antenna.sources.cos_q import CosQ, EllipticalCosQ
from rfa.antenna.sources.feed import FeedModel
from rfa.antenna.sources.horn import Horn, shortest_horn
from rfa.antenna.sources.plane_wave import PlaneWaveSource
from rfa.antenna.sources.waveguides import BANDS, throat_mm
from rfa.base.arrays import LIGHT_MM_GHZ, Floats
from rfa.base.codes.antenna import FEED_BEHIND_BOARD, HORN_IMPOSSIBLE
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.resolve.feed_geometry import FeedSetting, stated_in_full
from rfa.resolve.frequencies import analysed_ghz
from rfa.spec.checks.lattice import cells_have_one_mode
from rfa.spec.checks.rotation import sets_phase_by_turning
from rfa.spec.feed_place import place_key, stated_point_mm
from rfa.spec.models.feed import AnyFeed, CosQFeed, HornFeed, StandingFeed
from rfa.spec.models.spec import Spec

_DEFAULT_SLANT_DEG = 45.0
_SMALL_FEED_EFFICIENCY = 0.8  # about the best that a horn reaches, so the size that it implies errs low


def feed_channels(
    spec: Spec, files: Mapping[str, bytes], sites: Sites
) -> tuple[tuple[Channel, ...], tuple[Diagnostic, ...]]:
    """Return a channel for each polarization of the feed, and what was found.

    Reads `feed`, `aperture`, `element.control` and `FREQUENCY_KEYS`.
    """
    feed, ghz, design_ghz = spec.feed, analysed_ghz(spec), spec.frequency.design_ghz
    leaving, converts = feed_polarizations(feed), sets_phase_by_turning(spec.element, feed)
    source: Source
    findings: tuple[Diagnostic, ...]
    if feed.model == "plane-wave":
        source, findings = PlaneWaveSource(math.radians(feed.theta_deg), math.radians(feed.phi_deg)), ()
    else:
        source, findings = _placed_feed(spec, feed, files, sites, converts=converts)
    channels = (feed_channel(source, sites, each, ghz, ghz.index(design_ghz), converts=converts) for each in leaving)
    return tuple(channels), findings


def feed_in_full(spec: Spec, files: Mapping[str, bytes]) -> StandingFeed:
    """Return the feed as `stated_in_full` gives it. Reads what `feed_channels` does."""
    feed, design_ghz = spec.feed, spec.frequency.design_ghz
    assert feed.model != "plane-wave"
    converts = sets_phase_by_turning(spec.element, feed)
    arriving = _arriving_polarizations(feed, converts=converts)

    def model_of(each: StandingFeed) -> FeedModel:
        return feed_model(each, files, np.array(analysed_ghz(spec)), design_ghz, keeps_hand=converts)[0]

    return stated_in_full(feed, FeedSetting(spec.aperture, design_ghz, arriving, model_of))


def _placed_feed(
    spec: Spec, stated: StandingFeed, files: Mapping[str, bytes], sites: Sites, *, converts: bool
) -> tuple[PlacedFeed, tuple[Diagnostic, ...]]:
    ghz, design_ghz = np.array(analysed_ghz(spec)), spec.frequency.design_ghz
    polarizations = _arriving_polarizations(stated, converts=converts)
    feed = feed_in_full(spec, files)
    assert feed.position_mm is not None
    model, findings = feed_model(feed, files, ghz, design_ghz, keeps_hand=converts)
    if stated_point_mm(stated, spec.aperture) is None:  # the spec's own check had no place to go by
        findings += tuple(cells_have_one_mode(spec.frequency, spec.aperture, feed, spec.synthesis, spec.require))
    aim_mm = feed.aim_mm or best_aim_mm(model, feed.position_mm, sites, design_ghz, polarizations)
    size_mm, is_round = feed_outline(feed, model, model.gain(design_ghz, drive(polarizations[0])), design_ghz)
    aimed = PlacedFeed.aimed(model, feed.position_mm, aim_mm)
    placed = replace(aimed, size_mm=size_mm, is_round=is_round, loss_db=feed.loss_db)
    if placed.lowest_mm <= 0 and (isinstance(model, Horn) or feed.size_mm is not None):
        message = f"the feed's mouth, {max(size_mm):.0f} mm across, reaches down to z = {placed.lowest_mm:.1f} mm"
        raise RfaError(FEED_BEHIND_BOARD(message, "move the feed away, or use a smaller one", key=place_key(stated)))
    return placed, findings


def feed_model(
    feed: StandingFeed, files: Mapping[str, bytes], ghz: Floats, design_ghz: float, *, keeps_hand: bool = False
) -> tuple[FeedModel, tuple[Diagnostic, ...]]:
    if isinstance(feed, CosQFeed):
        elliptical = feed.elliptical_exponents
        return EllipticalCosQ(*elliptical) if elliptical else CosQ(*feed.exponents), ()
    if isinstance(feed, HornFeed):
        return _horn(feed, design_ghz), ()
    from rfa.resolve.file_feed import file_feed

    return file_feed(feed, files, ghz, design_ghz, keeps_hand=keeps_hand)


def feed_outline(feed: StandingFeed, model: FeedModel, gain: float, ghz: float) -> tuple[tuple[float, float], bool]:
    """Return the feed's sides along its x and y, and whether it is round."""
    if isinstance(feed.size_mm, tuple):
        return feed.size_mm, False
    if feed.size_mm is not None:
        return (feed.size_mm, feed.size_mm), True
    if isinstance(model, Horn):
        h_side_mm, e_side_mm = model.mouth_mm
        sides_mm = (h_side_mm, e_side_mm) if feed.polarization == "y" else (e_side_mm, h_side_mm)
        return sides_mm, model.kind != "pyramidal"
    diameter_mm = float(np.sqrt(gain / _SMALL_FEED_EFFICIENCY) * LIGHT_MM_GHZ / ghz / np.pi)
    return (diameter_mm, diameter_mm), True


def feed_polarizations(feed: AnyFeed) -> tuple[Polarization, ...]:
    if feed.polarization == "slant":
        return (slanted(_DEFAULT_SLANT_DEG if feed.slant_deg is None else feed.slant_deg),)
    return ("x", "y") if feed.polarization == "dual" else (feed.polarization,)


def _arriving_polarizations(feed: AnyFeed, *, converts: bool) -> tuple[Polarization, ...]:
    leaving = feed_polarizations(feed)
    return tuple(map(orthogonal, leaving)) if converts else leaving


def _horn(feed: HornFeed, design_ghz: float) -> Horn:
    throat = throat_mm(feed.waveguide_mm, feed.band, design_ghz, is_round=feed.kind != "pyramidal")
    if feed.gain_dbi is None:
        assert feed.mouth_mm is not None and feed.length_mm is not None
        return Horn(feed.kind, feed.mouth_mm, throat, feed.length_mm)
    horn = shortest_horn(feed.kind, throat, feed.gain_dbi, BANDS[feed.band].middle_ghz if feed.band else design_ghz)
    if horn is None:
        message = f"a waveguide {throat[0]:g} mm wide has more than {feed.gain_dbi:g} dBi with no horn on it"
        raise RfaError(HORN_IMPOSSIBLE(message, "raise gain_dbi, or use a smaller waveguide", key="feed.gain_dbi"))
    return horn
