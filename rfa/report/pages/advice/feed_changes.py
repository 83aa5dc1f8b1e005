"""Changes to the feed, the beam's angle and the aperture, each with the keys that make it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, replace
from functools import cache, lru_cache
from typing import Any

import numpy as np

from rfa.analysis.what_if import Case
from rfa.antenna.illumination import PlacedFeed, best_aim_mm, drive, unit
from rfa.antenna.sources.cos_q import CosQ, EllipticalCosQ
from rfa.antenna.sources.horn import Horn
from rfa.base.arrays import Floats
from rfa.base.diagnostics import RfaError
from rfa.report.pages.advice.study import Study, Trial
from rfa.report.widgets.flags import toml_value
from rfa.resolve.feeds import feed_model, feed_outline
from rfa.spec.blank_board import shaped_sites
from rfa.spec.models.beam import PencilBeam
from rfa.spec.models.feed import CosQFeed, HornFeed, StandingFeed
from rfa.synthesis.sphere import direction_uv, lifted, tilt

_STEP = 1.5  # by which the taper, in dB, changes from one try to the next
_MOST_STEPS = 7
_HORN_GAINS_DBI = (10.0, 35.0)
_HIGHEST_Q = 10_000.0
_ASIDE_DEG = (10, 20, 35, 50)
_LOWEST_FEED_DEG = 50.0  # from the normal
_MOST_CELLS_TRIED = 200_000


def tapered(study: Study, factor: float) -> Trial | None:
    """Return the feed with about `factor` times its taper in dB: by its beam if a key sets that, or else its place."""
    feed, stated = study.feed, study.build.spec.feed
    if feed is None:
        return None
    if isinstance(stated, CosQFeed):
        return _with_exponents(study, feed, stated, factor)
    if not study.may_redesign:  # a horn's phase centre moves with its size
        return None
    if isinstance(stated, HornFeed) and stated.gain_dbi is not None and stated.position_mm is not None:
        return _with_horn(study, feed, stated, stated.gain_dbi + 10 * math.log10(factor))
    position_mm = _aim_point_mm(feed) + (feed.position_mm - _aim_point_mm(feed)) / math.sqrt(factor)
    return _placed(study, feed, position_mm, f"Move the feed {'nearer' if factor > 1 else 'further away'}")


def best_taper(study: Study, merit_db: Callable[[Sequence[Case]], float]) -> Trial | None:
    """Step the taper up or down while the gain rises, and end at the top of a parabola through the last three."""
    trial_at = lru_cache(maxsize=1)(lambda steps: tapered(study, _STEP**steps))

    @cache
    def gain_db(steps: float) -> float:
        if not steps:
            return merit_db(study.cases)
        trial = trial_at(steps)
        return merit_db(trial.cases) if trial else -math.inf

    way, best = 1 if gain_db(1) > gain_db(0) else -1, 0
    while abs(best) < _MOST_STEPS and gain_db(best + way) > gain_db(best):
        best += way
    before, middle, after = map(gain_db, (best - 1, best, best + 1))
    bend = 2 * middle - before - after
    top = best + (after - before) / (2 * bend) if 0 < bend < math.inf and middle >= max(before, after) else best
    return trial_at(max((top, best), key=gain_db) or top)


def best_aim(study: Study) -> Trial | None:
    feed, channel = study.feed, study.build.channel
    if feed is None or _stated(study).aim_mm is None:
        return None
    x_mm, y_mm, z_mm = feed.position_mm.tolist()
    arriving = tuple(case.channel.polarization_in for case in study.cases)
    found_mm = best_aim_mm(feed.model, (x_mm, y_mm, z_mm), channel.sites, channel.design_ghz, arriving)
    aim_mm = [round(each, 1) + 0.0 for each in found_mm]
    aimed = replace(feed, boresight=unit(np.array([*aim_mm, 0.0]) - feed.position_mm))
    return _trial(study, "Aim the feed where the board catches most", aimed, {"feed.aim_mm": aim_mm})


def moved_aside(study: Study) -> Iterator[Trial]:
    """Yield the feed ever further from a pencil beam, at its present distance."""
    feed, directions_uv = study.feed, study.cases[0].target.directions_uv
    if feed is None or not study.may_redesign or len(directions_uv) != 1:
        return
    beam, back = lifted(directions_uv[0]), -feed.boresight
    away = back * (back @ beam) - beam
    if np.linalg.norm(away) < 1e-6:  # the feed is on the beam's axis
        away = np.cross(back, [0.0, 1.0, 0.0])
    distance_mm = np.linalg.norm(feed.position_mm - _aim_point_mm(feed))
    for angle_rad in np.radians(_ASIDE_DEG):
        toward = back * np.cos(angle_rad) + unit(away) * np.sin(angle_rad)
        if toward[2] > math.cos(math.radians(_LOWEST_FEED_DEG)):
            yield _placed(study, feed, _aim_point_mm(feed) + distance_mm * toward, "Move the feed out of the beam")


def moved_to_axis(study: Study) -> Iterator[Trial]:
    feed = study.feed
    if feed is None or not study.may_redesign or np.linalg.norm(feed.boresight[:2]) < 0.05:
        return
    distance_mm = np.linalg.norm(feed.position_mm - _aim_point_mm(feed))
    for share in (0.5, 0.0):
        position_mm = _aim_point_mm(feed) + distance_mm * lifted(-share * feed.boresight[:2])
        yield _placed(study, feed, position_mm, "Bring the feed toward the board's axis, and mind its shadow")


def may_tilt(study: Study) -> bool:
    spec = study.build.spec
    is_alone = not (spec.beam_y or spec.codebook or spec.channels)
    return study.may_redesign and isinstance(spec.beam, PencilBeam) and is_alone


def less_tilt(study: Study) -> Iterator[Trial]:
    """Yield a pencil beam nearer the normal: with the feed where it is, and with the feed turned as the beam is."""
    beam, feed = study.build.spec.beam, study.feed
    if not may_tilt(study) or not isinstance(beam, PencilBeam) or feed is None:
        return
    theta_deg = float(round(beam.theta_deg / 2))
    uv = direction_uv(math.radians(theta_deg), math.radians(beam.phi_deg))
    settings: dict[str, Any] = {"beam.theta_deg": theta_deg}
    words = "Mount the antenna turned, so that the beam is nearer the board's normal"
    yield Trial(_with_keys(study, words, settings), study.changed(lambda case: case.redesigned(feed, uv=uv)), settings)

    turn = tilt(uv) @ tilt(study.cases[0].target.directions_uv[0]).T
    turned = _moved_to(feed, _aim_point_mm(feed) + turn @ (feed.position_mm - _aim_point_mm(feed)))
    if -turned.boresight[2] > math.cos(math.radians(_LOWEST_FEED_DEG)):
        settings = settings | _place_settings(study, turned)
        cases = study.changed(lambda case: case.redesigned(turned, uv=uv))
        yield Trial(
            _with_keys(study, "Turn the board, so that the beam is nearer its normal", settings), cases, settings
        )


def enlarged(study: Study, factor: float, after: Trial | None = None) -> Trial | None:
    """Return an aperture with at least `factor` times each side and its feed at the same angles, `after` a change."""
    spec = study.build.spec
    aperture = spec.aperture
    if not study.may_redesign or study.build.is_focused or spec.channels:
        return None
    if aperture.cell_count * factor**2 > _MOST_CELLS_TRIED:
        return None
    if aperture.cells is not None:
        key, extent = "cells", tuple(math.ceil(factor * count) for count in aperture.cells)
    else:
        key, extent = "size_mm", tuple(math.ceil(factor * side) for side in aperture.sides_mm)
    larger = aperture.model_copy(update={key: extent})
    cases = after.cases if after else study.cases
    sites, source = shaped_sites(larger), cases[0].channel.source
    settings: dict[str, Any] = {f"aperture.{key}": list(extent), **(after.settings if after else {})}
    words = f"Enlarge the aperture to {len(sites):,} cells"
    if isinstance(source, PlacedFeed):
        scale = math.sqrt(math.prod(larger.sides_mm) / math.prod(aperture.sides_mm))
        source = source.moved((scale - 1) * source.phase_centre_mm(spec.frequency.design_ghz))
        source = replace(source, position_mm=np.round(source.position_mm, 1) + 0.0)
        settings["feed.position_mm"] = source.position_mm.tolist()
        if _stated(study).aim_mm is not None or "feed.aim_mm" in settings:
            settings["feed.aim_mm"] = (np.round(source.aim_mm, 1) + 0.0).tolist()
        words += ", and suit the feed to it" if after else ", and move the feed back to suit"
    return Trial(_with_keys(study, words, settings), tuple(case.redesigned(source, sites) for case in cases), settings)


def _stated(study: Study) -> StandingFeed:
    stated = study.build.spec.feed
    assert stated.model != "plane-wave"
    return stated


def _with_exponents(study: Study, feed: PlacedFeed, stated: CosQFeed, factor: float) -> Trial:
    model = feed.model
    assert isinstance(model, CosQ | EllipticalCosQ)
    first, second = (min(float(f"{factor * max(q, 0.5):.3g}"), _HIGHEST_Q) for q in astuple(model))
    names = ("q_x", "q_y") if stated.q_x is not None else ("q_e", "q_h") if stated.q_e is not None else ("q",)
    settings: dict[str, Any] = {f"feed.{name}": q for name, q in zip(names, (first, second), strict=False)}
    if stated.position_mm is None and stated.f_over_d is None:  # the taper had set the distance
        settings["feed.position_mm"] = (np.round(feed.position_mm, 1) + 0.0).tolist()
    changed = _with_model(study, replace(feed, model=type(model)(first, second)))
    return _trial(study, _beam_words(factor), changed, settings)


def _with_horn(study: Study, feed: PlacedFeed, stated: HornFeed, gain_dbi: float) -> Trial | None:
    assert stated.gain_dbi is not None
    gain_dbi, channel = round(gain_dbi, 1), study.build.channel
    if not _HORN_GAINS_DBI[0] <= gain_dbi <= _HORN_GAINS_DBI[1]:
        return None
    try:
        model, _ = feed_model(stated.model_copy(update={"gain_dbi": gain_dbi}), {}, channel.ghz, channel.design_ghz)
    except RfaError:  # its waveguide alone has more gain
        return None
    changed = _with_model(study, replace(feed, model=model))
    return _trial(study, _beam_words(gain_dbi - stated.gain_dbi + 1), changed, {"feed.gain_dbi": gain_dbi})


def _beam_words(factor: float) -> str:
    return "Narrow the feed's beam" if factor > 1 else "Widen the feed's beam, which also raises the sidelobes"


def _with_model(study: Study, feed: PlacedFeed) -> PlacedFeed:
    """Return the feed with the size of its new model."""
    channel = study.build.channel
    gain = feed.model.gain(channel.design_ghz, drive(channel.polarization_in))
    return replace(feed, size_mm=feed_outline(_stated(study), feed.model, gain, channel.design_ghz)[0])


def _aim_point_mm(feed: PlacedFeed) -> Floats:
    return np.append(feed.aim_mm, 0.0)


def _moved_to(feed: PlacedFeed, position_mm: Floats) -> PlacedFeed:
    """Return the feed at a place that a spec can state, with the same aim."""
    position_mm = np.round(position_mm, 1) + 0.0
    return replace(feed, position_mm=position_mm, boresight=unit(_aim_point_mm(feed) - position_mm))


def _place_settings(study: Study, feed: PlacedFeed) -> dict[str, Any]:
    """Return a feed's place, with its aim and its beam where a build would otherwise find new ones for that place."""
    stated, model = _stated(study), feed.model
    settings: dict[str, Any] = {"feed.position_mm": feed.position_mm.tolist()}
    if stated.aim_mm is None:
        settings["feed.aim_mm"] = (np.round(feed.aim_mm, 1) + 0.0).tolist()
    if stated.edge_taper_db is None or stated.key_set_by_taper == "f_over_d":
        return settings
    if isinstance(model, CosQ):
        return settings | {"feed.q": model.q_e}
    assert isinstance(model, Horn)
    mouth_mm = [round(side, 2) for side in model.mouth_mm]
    sizes = {"feed.aperture_mm": mouth_mm if model.kind == "pyramidal" else mouth_mm[0]}
    return settings | sizes | {"feed.length_mm": round(model.length_mm, 2)}


def _placed(study: Study, feed: PlacedFeed, position_mm: Floats, words: str) -> Trial:
    moved = _moved_to(feed, position_mm)
    return _trial(study, words, moved, _place_settings(study, moved))


def _trial(study: Study, words: str, feed: PlacedFeed, settings: dict[str, Any]) -> Trial:
    change: Callable[[Case, PlacedFeed], Case] = Case.redesigned if study.may_redesign else Case.lit_by
    keeps_shaping = not study.has_closed_form and study.build.layout.intent is not None
    cases = study.changed(lambda case: change(case, feed))
    return Trial(_with_keys(study, words, settings), cases, settings, keeps_shaping=keeps_shaping)


def _with_keys(study: Study, words: str, settings: dict[str, Any]) -> str:
    return f"{words}: " + ", ".join(f"{study.key(key)} = {toml_value(value)}" for key, value in settings.items()) + "."
