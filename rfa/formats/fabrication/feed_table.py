"""A feed as it is to be mounted, and the rows of figures on its drawing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rfa.antenna.illumination import PlacedFeed
from rfa.antenna.polarization import Polarization, is_circular
from rfa.antenna.sources.cos_q import CosQ, EllipticalCosQ
from rfa.antenna.sources.horn import Horn
from rfa.base.arrays import Floats, power_db

Row = tuple[str, str]


@dataclass(frozen=True)
class FeedMount:
    channel: str  # its name, or "" without channels
    feed: PlacedFeed
    polarizations: tuple[Polarization, ...]  # of the beam that a mirror would make of it: see `PlacedFeed.incident`
    own_polarization: str  # as the feed is to be ordered
    ghz: float
    aperture_mm: float  # the diameter or longer side
    position_tolerance_mm: float  # zero where none was analysed
    aim_tolerance_deg: float

    @property
    def field_directions(self) -> list[Floats]:
        """The unit vector of E on the feed's axis, for each linear polarization."""
        mounted = [self.feed.mounted(each) for each in self.polarizations if not is_circular(each)]
        return [drive.real @ axes[:2] for axes, drive in mounted]

    @property
    def tilt_deg(self) -> float:
        return math.degrees(math.acos(min(-self.feed.boresight[2], 1.0)))


def place_rows(mount: FeedMount) -> Iterator[Row]:
    feed = mount.feed
    centre_mm = feed.phase_centre_mm(mount.ghz)
    distance_mm = float(np.linalg.norm(centre_mm))
    offset_deg = math.degrees(math.atan2(math.hypot(*centre_mm[:2]), centre_mm[2]))
    yield f"P, {_reference_point(feed)}", f"{_listed(feed.position_mm, 2)} mm"
    if not np.allclose(centre_mm, feed.position_mm, atol=0.05):
        yield f"Phase centre at {mount.ghz:g} GHz", f"{_listed(centre_mm, 2)} mm"
    yield "A, where the axis meets the board", f"{_listed(np.append(feed.aim_mm, 0.0), 2)} mm"
    yield "From P to A", f"{-feed.position_mm[2] / feed.boresight[2]:.2f} mm"
    yield "Tilt of the axis from the normal", f"{mount.tilt_deg:.2f}°{_lean(mount)}"
    yield "Phase centre, seen from O", f"{distance_mm:.2f} mm, {offset_deg:.2f}° from the normal"
    yield "F/D", f"{distance_mm / mount.aperture_mm:.3f}"


def feed_rows(mount: FeedMount) -> Iterator[Row]:
    feed = mount.feed
    yield from _model_rows(feed)
    gain_dbi = float(power_db(np.array(feed.gain(mount.ghz, mount.polarizations[0]))))
    yield f"Gain at {mount.ghz:g} GHz", f"{gain_dbi:.1f} dBi"
    if is_circular(mount.own_polarization):
        yield "The feed's own hand", f"{mount.own_polarization.upper()}, by the IEEE's rule"
    for direction in mount.field_directions:
        yield "Direction of E", _listed(direction, 3)
    if mount.position_tolerance_mm:
        yield "Error analysed in P", f"±{mount.position_tolerance_mm:g} mm along each axis"
    if mount.aim_tolerance_deg:
        yield "Error analysed in the aim", f"±{mount.aim_tolerance_deg:g}°"


def _model_rows(feed: PlacedFeed) -> Iterator[Row]:
    match feed.model:
        case Horn(kind="pyramidal", mouth_mm=(h_mm, e_mm), length_mm=length_mm):
            yield "Feed", f"pyramidal horn, flare {length_mm:.1f} mm long"
            yield "Mouth, inside", f"{h_mm:.1f} mm (H plane) by {e_mm:.1f} mm (E plane)"
        case Horn(kind=kind, mouth_mm=(diameter_mm, _), length_mm=length_mm):
            yield "Feed", f"{kind} horn, flare {length_mm:.1f} mm long"
            yield "Mouth, inside", f"{diameter_mm:.1f} mm across"
        case CosQ(q_e=q_e, q_h=q_h):
            yield "Feed", f"cos-q, q = {q_e:g}" + (f" (E plane) and {q_h:g} (H plane)" if q_h != q_e else "")
        case EllipticalCosQ(q_x=q_x, q_y=q_y):
            yield "Feed", f"cos-q, q = {q_x:g} along x and {q_y:g} along y"
        case _:
            yield "Feed", "as in its pattern file"


def _reference_point(feed: PlacedFeed) -> str:
    if isinstance(feed.model, Horn):
        return "the centre of the horn's mouth"
    return "the phase centre" if isinstance(feed.model, CosQ | EllipticalCosQ) else "the origin of the pattern"


def _lean(mount: FeedMount) -> str:
    along_x, along_y = np.round(mount.feed.boresight[:2], 6) + 0.0
    return f", toward φ = {math.degrees(math.atan2(along_y, along_x)):z.1f}°" if mount.tilt_deg >= 0.005 else ""


def _listed(values: Floats, decimals: int) -> str:
    return "(" + ", ".join(f"{value:z.{decimals}f}" for value in values) + ")"
