"""Where a spec puts its feed, by coordinates or by `f_over_d` and `offset_deg`."""

import math

from rfa.spec.models.aperture import Aperture
from rfa.spec.models.feed import StandingFeed

Point = tuple[float, float, float]


def stated_point_mm(feed: StandingFeed, aperture: Aperture) -> Point | None:
    """Return `position_mm`, or the phase centre that `f_over_d` means. None if the edge taper sets the distance."""
    if feed.position_mm is not None or feed.f_over_d is None:
        return feed.position_mm
    distance_mm = feed.f_over_d * max(aperture.sides_mm)
    offset_rad, phi_rad = math.radians(feed.offset_deg or 0.0), math.radians(feed.offset_phi_deg or 0.0)
    aside_mm = -distance_mm * math.sin(offset_rad)  # the feed stands opposite the side that its ray is mirrored to
    point_mm = (aside_mm * math.cos(phi_rad), aside_mm * math.sin(phi_rad), distance_mm * math.cos(offset_rad))
    x_mm, y_mm, z_mm = (round(value, 9) + 0.0 for value in point_mm)
    return x_mm, y_mm, z_mm


def place_key(feed: StandingFeed) -> str:
    """Return the dotted key that sets how far away the feed is."""
    if feed.position_mm is not None:
        return "feed.position_mm"
    return "feed.edge_taper_db" if feed.f_over_d is None else "feed.f_over_d"
