"""The unknowns of a source, and what they do to the field that it brings to each point of the board."""

from dataclasses import dataclass, replace

import numpy as np

from rfa.analysis.fit.unknowns import Changes, Unknown
from rfa.antenna.channel import Channel
from rfa.antenna.illumination import PlacedFeed, unit
from rfa.antenna.source import Source
from rfa.base.arrays import Complexes, Floats, wavenumber

_POSITION_SHARE = 0.015  # of the feed's distance: the prior of its place along each axis
_LEAST_POSITION_MM = 2.5
_AIM_DEG = 1.0
_TAPER_DB = 1.0
_STEP = 0.01  # mm or degrees
_NEPERS_A_DB = np.log(10) / 20


@dataclass(frozen=True)
class FittedFeed:
    """A source, and the names of its unknowns. One that is moved still aims at the same point, before it is tilted."""

    drawn: Source
    owner: str = ""  # the channel that it is named after, where the board has several feeds

    @property
    def position(self) -> tuple[str, ...]:
        return self._names("feed_x_mm", "feed_y_mm", "feed_z_mm")

    @property
    def aim(self) -> tuple[str, ...]:
        stem = "feed_aim" if isinstance(self.drawn, PlacedFeed) else "arrival"
        return self._names(f"{stem}_x_deg", f"{stem}_y_deg")

    @property
    def taper(self) -> str:
        return self._names("edge_taper_db")[0]

    @property
    def names(self) -> tuple[str, ...]:
        return *self.position, *self.aim, self.taper

    def unknowns(self, least_mm: float, least_deg: float) -> list[Unknown]:
        """The priors are at least these."""
        of = f' of "{self.owner}"' if self.owner else ""
        aim_deg = max(_AIM_DEG, least_deg)
        taper = Unknown(self.taper, f"level at the rim{of}", "dB", "feed", _TAPER_DB, is_nuisance=True)
        if not isinstance(self.drawn, PlacedFeed):
            named = zip(self.aim, "xy", strict=True)
            return [*(Unknown(name, f"arrival{of} toward {axis}", "°", "feed", aim_deg) for name, axis in named), taper]
        position_mm = self.drawn.position_mm
        prior_mm = max(_POSITION_SHARE * float(np.linalg.norm(position_mm)), _LEAST_POSITION_MM, least_mm)
        places = [
            Unknown(name, f"feed {axis}{of}", "mm", "feed", prior_mm, drawn_mm)
            for name, axis, drawn_mm in zip(self.position, "xyz", position_mm.tolist(), strict=True)
        ]
        aims = [
            Unknown(name, f"feed's aim{of} toward its {axis}", "°", "feed", aim_deg, is_nuisance=True)
            for name, axis in zip(self.aim, "xy", strict=True)
        ]
        return [*places, *aims, taper]

    def built(self, changes: Changes) -> Source:
        """Return the source as it stood. Its taper is not changed."""
        return self.moved(changes.of(self.position), changes.of(self.aim))

    def moved(self, by_mm: Floats, tilt_deg: Floats) -> Source:
        source = self.drawn
        if isinstance(source, PlacedFeed) and by_mm.any():
            position_mm = source.position_mm + by_mm
            source = replace(source, position_mm=position_mm, boresight=unit(np.append(source.aim_mm, 0) - position_mm))
        return source.tilted(np.radians(tilt_deg)) if tilt_deg.any() else source

    def _names(self, *names: str) -> tuple[str, ...]:
        return tuple(f"{self.owner}.{name}" if self.owner else name for name in names)


@dataclass(frozen=True)
class FeedChange:
    """The incident field at m points, over the drawn source's. The paths are exact, and the rest is to first order.

    The phase at the board's centre is kept, as no measurement sees it.
    """

    feed: FittedFeed
    ghz: float
    xy_mm: Floats
    slopes: Complexes  # (6, m) of the field's logarithm, by each of the feed's names

    @classmethod
    def on(cls, xy_mm: Floats, feed: FittedFeed, channel: Channel, ghz: float) -> "FeedChange":
        paths = cls(feed, ghz, xy_mm, np.zeros((6, len(xy_mm)), dtype=complex))
        drawn = feed.drawn.incident(xy_mm, ghz, channel.polarization_in)
        power = (np.abs(drawn) ** 2).sum(axis=-1)
        slopes = []
        for step in _STEP * np.eye(5):
            moved = feed.moved(step[:3], step[3:]).incident(xy_mm, ghz, channel.polarization_in)
            undelayed = moved * np.exp(1j * wavenumber(ghz) * paths.extra_path_mm(step[:3], xy_mm))[:, None]
            slopes.append(((undelayed - drawn) * drawn.conj()).sum(axis=-1) / (power + 1e-4 * power.max()) / _STEP)

        sites = channel.sites
        rim_mm2 = (sites.xy_mm[sites.on_rim] ** 2).sum(axis=1).mean()
        caught = channel.caught[channel.design_index]
        mean_mm2 = np.average((sites.xy_mm**2).sum(axis=1), weights=caught)  # so that the power caught is kept
        taper = _NEPERS_A_DB * ((xy_mm**2).sum(axis=1) - mean_mm2) / max(rim_mm2, 1e-9)
        return replace(paths, slopes=np.array([*slopes, taper]))

    def extra_path_mm(self, by_mm: Floats, xy_mm: Floats) -> Floats:
        """Return (..., m) for (..., 3) moves."""
        source = self.feed.drawn
        if not isinstance(source, PlacedFeed):
            return np.zeros((*by_mm.shape[:-1], len(xy_mm)))
        rays_mm = source.phase_centre_mm(self.ghz) - np.pad(xy_mm, ((0, 0), (0, 1)))
        squares_mm2 = (rays_mm**2).sum(axis=1)
        moved_mm2 = squares_mm2 + 2 * by_mm @ rays_mm.T + (by_mm**2).sum(axis=-1)[..., None]
        return np.asarray(np.sqrt(moved_mm2) - np.sqrt(squares_mm2))

    def common_rad(self, changes: Changes) -> Floats:
        """Return (..., 1): how much later the wave reaches the board's centre."""
        return wavenumber(self.ghz) * self.extra_path_mm(changes.of(self.feed.position), np.zeros((1, 2)))

    def logarithm(self, changes: Changes) -> Complexes:
        """Return (..., m)."""
        delay_rad = wavenumber(self.ghz) * self.extra_path_mm(changes.of(self.feed.position), self.xy_mm)
        return np.asarray(changes.of(self.feed.names) @ self.slopes - 1j * (delay_rad - self.common_rad(changes)))
