"""From `f_over_d`, `offset_deg` and `edge_taper_db` to a feed's position, aim and beamwidth."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from rfa.antenna.channel import edge_taper_db
from rfa.antenna.illumination import PlacedFeed, best_aim_mm
from rfa.antenna.polarization import Polarization, jones
from rfa.antenna.sites import Sites
from rfa.antenna.sources.feed import FeedModel
from rfa.antenna.sources.horn import Horn
from rfa.base.codes.antenna import HORN_IMPOSSIBLE, TAPER_OUT_OF_REACH
from rfa.base.diagnostics import RfaError
from rfa.spec.blank_board import shaped_sites
from rfa.spec.feed_place import stated_point_mm
from rfa.spec.models.aperture import Aperture
from rfa.spec.models.feed import StandingFeed

Aim = tuple[float, float]

_ROUNDS = 2  # the best aim hardly depends on the beamwidth, nor the taper on the aim
_SAMPLE_CELLS = 2000  # the brightest of these is within 0.01 dB of the brightest of all


@dataclass(frozen=True)
class _Unknown:
    """How to search a key that the edge taper sets, and the hints if it cannot."""

    steps: Sequence[float]  # from the least taper to the most
    for_less: str
    for_more: str


_FURTHER, _NEARER = "move the feed further away", "move the feed nearer"
_UNKNOWNS = {
    "q": _Unknown((0.0, *np.geomspace(1, 10_000, 14)), _FURTHER, _NEARER),
    "gain_dbi": _Unknown(tuple(np.arange(10.0, 35.5)), f'{_FURTHER}, or use model = "cos-q"', _NEARER),
    "f_over_d": _Unknown(tuple(np.geomspace(10, 0.1, 21)), "choose a wider beam", "choose a narrower beam"),
}


@dataclass(frozen=True)
class FeedSetting:
    """What the feed lights, and how its table becomes a model."""

    aperture: Aperture
    ghz: float
    polarizations: tuple[Polarization, ...]  # as they arrive
    model_of: Callable[[StandingFeed], FeedModel]


def stated_in_full(feed: StandingFeed, setting: FeedSetting) -> StandingFeed:
    """Return the feed as if the spec gave its `position_mm`, its `aim_mm` and its `q` or `gain_dbi`.

    They are found on the whole aperture, so neither holes nor a layout's missing cells move the feed.
    """
    if feed.position_mm is not None and feed.edge_taper_db is None:
        return feed
    sites = shaped_sites(setting.aperture)
    aim_mm = feed.aim_mm or (0.0, 0.0)
    found = feed
    for _ in range(1 if feed.aim_mm else _ROUNDS):
        if feed.edge_taper_db is not None:
            found = _with_taper(feed, abs(feed.edge_taper_db), aim_mm, sites, setting)
        if feed.aim_mm is None:
            placed = _placed(found, aim_mm, setting)
            x_mm, y_mm, z_mm = placed.position_mm.tolist()
            aim_mm = best_aim_mm(placed.model, (x_mm, y_mm, z_mm), sites, setting.ghz, setting.polarizations)
    position_mm = tuple(_placed(found, aim_mm, setting).position_mm.tolist())
    return found.model_copy(update={"position_mm": position_mm, "aim_mm": aim_mm})


def _placed(feed: StandingFeed, aim_mm: Aim, setting: FeedSetting) -> PlacedFeed:
    """`f_over_d` places the phase centre, so a horn's mouth stands nearer the board."""
    point_mm = stated_point_mm(feed, setting.aperture)
    assert point_mm is not None
    model = setting.model_of(feed.model_copy(update={"position_mm": point_mm}))
    aimed = PlacedFeed.aimed(model, point_mm, aim_mm)
    if feed.position_mm is not None:
        return aimed
    return aimed.moved(-model.phase_centre_mm(setting.ghz) * aimed.boresight)


def _with_taper(feed: StandingFeed, wanted_db: float, aim_mm: Aim, sites: Sites, setting: FeedSetting) -> StandingFeed:
    """Return the feed with the widest beam, or at the greatest distance, that puts the rim `wanted_db` down."""
    unknown = _UNKNOWNS[feed.key_set_by_taper]

    def trial(value: float) -> StandingFeed:
        return feed.model_copy(update={feed.key_set_by_taper: float(value)})

    def excess_db(value: float) -> float:
        return _taper_db(_placed(trial(value), aim_mm, setting), sites, setting) - wanted_db

    tried: dict[float, float] = {}
    for step in unknown.steps:
        try:
            placed = _placed(trial(step), aim_mm, setting)
        except RfaError as error:
            if error.diagnostics[0].code == HORN_IMPOSSIBLE.id and step != unknown.steps[-1]:
                continue  # the bare waveguide has more gain than this
            raise
        if tried and _is_cramped(placed):
            break
        excess = _taper_db(placed, sites, setting) - wanted_db
        if excess >= 0 and not tried:
            raise _out_of_reach(wanted_db, f"at least {wanted_db + excess:.1f}", unknown.for_less)
        if excess >= 0:
            return trial(round(brentq(excess_db, list(tried)[-1], step, xtol=1e-4), 3))
        tried[step] = excess
    raise _out_of_reach(wanted_db, f"at most {wanted_db + max(tried.values()):.1f}", unknown.for_more)


def _is_cramped(feed: PlacedFeed) -> bool:
    """A horn that is wider than its mouth is high casts that mouth's outline, and is no use as a feed."""
    return isinstance(feed.model, Horn) and max(feed.model.mouth_mm) > feed.position_mm[2]


def _out_of_reach(wanted_db: float, reached: str, hint: str) -> RfaError:
    message = f"the rim is to be {wanted_db:g} dB below the brightest cell, but with this feed it is {reached} dB below"
    return RfaError(TAPER_OUT_OF_REACH(message, f"change edge_taper_db, or {hint}", key="feed.edge_taper_db"))


def _taper_db(feed: PlacedFeed, sites: Sites, setting: FeedSetting) -> float:
    """Return how far the rim is below the brightest cell, from all of the rim and a sample of the other cells."""
    stride = 2 * math.floor(math.sqrt(len(sites) / _SAMPLE_CELLS) / 2) + 1  # odd, to keep to a triangular lattice
    on_rim = sites.on_rim
    sampled = on_rim | ((sites.grid.ix % stride == 0) & (sites.grid.iy % stride == 0))
    fields = [
        feed.incident(sites.xy_mm[sampled], setting.ghz, each) @ jones(each).conj() for each in setting.polarizations
    ]
    return -edge_taper_db(np.array(fields), on_rim[sampled])
