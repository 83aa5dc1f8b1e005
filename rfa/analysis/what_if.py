"""A solved board at one frequency, evaluated again after a change. No cell is solved.

Where the change means a new layout, each cell takes its new phase but keeps its loss and its phase error.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rfa.analysis.aperture_field import ApertureField
from rfa.analysis.budget import blockage_db, shadow
from rfa.analysis.focus.judging import FocusJudge
from rfa.analysis.judging import Judge, MaskView
from rfa.analysis.periodic import PeriodicSolution, field_of_cells
from rfa.analysis.verdicts import named_figures
from rfa.antenna.channel import Channel
from rfa.antenna.illumination import PlacedFeed
from rfa.antenna.radiation.bars import BarRadiation
from rfa.antenna.radiation.models import RadiationModel
from rfa.antenna.radiation.near_field import near_field
from rfa.antenna.sites import Sites
from rfa.antenna.source import Source
from rfa.antenna.waves import power_density, reflect
from rfa.base.arrays import Complexes, Floats, Ints, power_db, wrap_rad
from rfa.synthesis.phases import focus_phase_rad, pencil_phase_rad
from rfa.synthesis.target import Target


@dataclass(frozen=True)
class Case:
    """One polarization."""

    channel: Channel  # with the design frequency and the one in hand alone, which is the last
    reflection: Complexes  # (n, 2, 2)
    radiation: RadiationModel | BarRadiation
    target: Target

    @classmethod
    def of(cls, solution: PeriodicSolution, index: int, channel: Channel, frequency: int, target: Target) -> "Case":
        kept = list(dict.fromkeys([channel.design_index, frequency]))
        narrowed = replace(
            channel,
            ghz=channel.ghz[kept],
            design_index=0,
            incident=channel.incident[kept],
            source_gain_dbi=channel.source_gain_dbi[kept],
        )
        radiation = solution.radiation
        if isinstance(radiation, BarRadiation):
            radiation = replace(radiation, te=radiation.te[kept], tm=radiation.tm[kept])
        return cls(narrowed, solution.reflections[index][frequency], radiation, target)

    @property
    def frequency(self) -> int:
        return len(self.channel.ghz) - 1

    @property
    def has_closed_form(self) -> bool:
        """Whether the beam's phases need no synthesis."""
        return self.target.is_stated and self.target.judged is None

    @property
    def reflected(self) -> Complexes:
        return reflect(self.reflection, self.channel.incident[self.frequency])

    @property
    def field(self) -> ApertureField:
        """It is not kept, as a large board's is large."""
        return field_of_cells(self.radiation, self.channel, self.frequency, self.reflected)

    @cached_property
    def gain_db(self) -> float:
        """As `Figures.min_gain_dbi`, without a search of the pattern."""
        field, target = self.field, self.target
        if target.point_mm is not None:
            probe = FocusJudge(field, self.channel, self.frequency, target).focal.probe[0]
            electric = near_field(field.radiator, field.sources, field.sides_mm, target.point_mm[None])[:3, 0]
            return float(power_db(np.abs(probe @ electric) ** 2))
        if len(target.directions_uv):
            return float(power_db(field.gain_at(target.directions_uv)[0].min()))
        assert target.judged is not None
        gains = MaskView(field.radiator, target.judged.take(target.judged.covered)).gains(field.sources)[0]
        return float(power_db(gains.min() if np.isfinite(target.judged.lower_db).any() else gains.max()))

    @cached_property
    def blockage_db(self) -> float:
        """Of one pencil beam under a feed, and otherwise 0."""
        feed = self.channel.source
        if not isinstance(feed, PlacedFeed) or len(self.target.directions_uv) != 1:
            return 0.0
        hidden = shadow(self.channel.sites, feed.position_mm, feed.size_mm, feed.is_round, self.target.directions_uv[0])
        return blockage_db(np.linalg.norm(self.reflected, axis=-1), hidden)

    @cached_property
    def figures(self) -> dict[str, float]:
        """Every figure, by the names that the rules use. This searches the whole pattern."""
        if self.target.point_mm is not None:
            return named_figures(FocusJudge(self.field, self.channel, self.frequency, self.target).figures())
        judge = Judge(self.field, self.channel, self.frequency, self.target)
        return named_figures(judge.figures(judge))

    def take(self, cells: Ints) -> "Case":
        """Return a sample of the cells. A change does to its gain toward a beam what it does to the whole board's."""
        channel = self.channel
        sample = _relit(channel, channel.source, channel.sites.take(cells))
        return replace(self, channel=sample, reflection=self.reflection[cells])

    def lit_by(self, source: Source) -> "Case":
        """Return the same copper under another source."""
        return replace(self, channel=_relit(self.channel, source, self.channel.sites))

    def redesigned(self, source: Source, sites: Sites | None = None, uv: Floats | None = None) -> "Case":
        """Return the board designed for this source, and for these cells and this pencil beam if they are given.

        A shaped beam keeps the phases of its aperture field.
        """
        old = self.channel.sites
        sites = sites or old
        target = self.target if uv is None else replace(self.target, directions_uv=uv[None])
        moved = replace(self, channel=_relit(self.channel, source, sites), target=target)
        like = np.arange(len(old))
        if sites is not old:
            like = old.nearest(sites.xy_mm * np.divide(old.sides_mm, sites.sides_mm))
            like = np.where(like < 0, np.flatnonzero(old.on_rim)[0], like)
        step_rad = moved.wanted_rad(0) - self.wanted_rad(0)[like]
        return replace(moved, reflection=self.reflection[like] * np.exp(1j * step_rad)[:, None, None])

    def wanted_rad(self, frequency: int) -> Floats:
        """Return (n,): the reflection phase that cancels the source's and forms the beam, but for any shaping."""
        channel, target = self.channel, self.target
        ghz = float(channel.ghz[frequency])
        lag_rad = -np.angle(replace(channel, design_index=frequency).co_polar_incident)
        if target.point_mm is not None:
            return np.asarray(lag_rad + focus_phase_rad(channel.sites, ghz, target.point_mm))
        if self.has_closed_form:
            return np.asarray(lag_rad + pencil_phase_rad(channel.sites, ghz, target.directions_uv[0]))
        return np.asarray(lag_rad)

    def with_phases(self, phase_rad: Floats) -> "Case":
        """Return the cells with these (n,) co-polar phases, and their own losses."""
        step_rad = phase_rad - np.angle(self.channel.co_polar_reflection(self.reflection))
        return replace(self, reflection=self.reflection * np.exp(1j * step_rad)[:, None, None])

    def with_absorption(self, share: float) -> "Case":
        """Return the cells with this share of what each absorbs, in dB."""
        rays = self.channel.rays
        leaving, arriving = (
            np.maximum(power_density(field, rays.theta_rad, rays.phi_rad), 1e-300)
            for field in (self.reflected, self.channel.incident[self.frequency])
        )
        regained = np.maximum(arriving / leaving, 1.0) ** ((1 - share) / 2)
        return replace(self, reflection=self.reflection * regained[:, None, None])


def quantised_rad(phase_rad: Floats, states: int) -> Floats:
    """Return the nearest of so many even steps."""
    step_rad = 2 * np.pi / states
    return np.asarray(step_rad * np.rint(wrap_rad(phase_rad) / step_rad))


def lowest_gain_db(cases: Sequence[Case]) -> float:
    return min(case.gain_db for case in cases)


def shadowed_gain_db(cases: Sequence[Case]) -> float:
    return lowest_gain_db(cases) - max(case.blockage_db for case in cases)


def _relit(channel: Channel, source: Source, sites: Sites) -> Channel:
    xy_mm = sites.xy_mm
    incident = np.array([source.incident(xy_mm, ghz, channel.polarization_in) for ghz in channel.ghz.tolist()])
    return replace(channel, source=source, sites=sites, rays=source.rays(xy_mm, channel.design_ghz), incident=incident)
