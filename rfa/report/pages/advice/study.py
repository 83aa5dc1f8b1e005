"""A build at one frequency, on which changes are tried."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from rfa.analysis.figures import Figures
from rfa.analysis.what_if import Case, lowest_gain_db
from rfa.antenna.illumination import PlacedFeed
from rfa.report.pages.design.build import Build
from rfa.report.widgets.flags import set_flags
from rfa.synthesis.sphere import direction_uv
from rfa.synthesis.target import Target

_SAMPLE_CELLS = 5003  # a prime, so that an even sample does not fall in columns


@dataclass(frozen=True)
class Trial:
    """A change, and the board after it."""

    words: str  # what to do, with the keys
    cases: tuple[Case, ...]
    settings: Mapping[str, Any] = field(default_factory=dict)  # by dotted key
    is_bound: bool = False  # the cases are the most that such a change could bring, as it needs new cells
    keeps_shaping: bool = False  # a build would synthesise the beam again, which the cases leave out


@dataclass(frozen=True)
class Study:
    build: Build
    frequency: int
    feed_key: str = "feed"  # a channel may have its own table

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        """One for each polarization, by the periodic model. A large board that passes is tried on a sample of cells."""
        build = self.build
        channels = enumerate(build.illumination.channels)
        cases = tuple(
            Case.of(build.periodic, index, each, self.frequency, self._target(index)) for index, each in channels
        )
        count = len(build.layout.sites)
        is_gain_alone = all(verdict.met for verdict in build.verdicts) and build.states is None
        if count <= 2 * _SAMPLE_CELLS or not is_gain_alone or not all(case.has_closed_form for case in cases):
            return cases
        return tuple(case.take(np.linspace(0, count - 1, _SAMPLE_CELLS).astype(np.int64)) for case in cases)

    def _target(self, index: int) -> Target:
        """A given board with no beam stated is judged toward its peak."""
        target, at = self.build.target.channels[index], self.build.check.channels[index].figures[self.frequency]
        peak_uv = direction_uv(math.radians(at.peak_theta_deg), math.radians(at.peak_phi_deg))
        return target if target.is_stated else replace(target, directions_uv=peak_uv[None])

    @property
    def has_beam(self) -> bool:
        return self.build.target.channels[0].is_stated

    @property
    def weaker(self) -> int:
        """The index of the polarization with less gain."""
        gains_dbi = [channel.figures[self.frequency].min_gain_dbi for channel in self.build.check.channels]
        return gains_dbi.index(min(gains_dbi))

    @property
    def figures(self) -> Figures:
        """Those of the weaker polarization."""
        return self.build.check.channels[self.weaker].figures[self.frequency]

    @property
    def feed(self) -> PlacedFeed | None:
        source = self.build.channel.source
        return source if isinstance(source, PlacedFeed) else None

    @property
    def is_at_design(self) -> bool:
        return self.frequency == self.build.check.design_index

    @property
    def has_closed_form(self) -> bool:
        return all(case.has_closed_form for case in self.cases)

    @property
    def may_redesign(self) -> bool:
        """Whether a change that needs other phases can be foreseen: rfa then picks the cells for this beam alone."""
        is_own = self.build.layout.intent is not None and self.build.channel_count == 1
        return is_own and self.is_at_design and self.has_closed_form

    def changed(self, change: Callable[[Case], Case]) -> tuple[Case, ...]:
        return tuple(map(change, self.cases))

    def brings_db(self, trial: Trial) -> float:
        return lowest_gain_db(trial.cases) - lowest_gain_db(self.cases)

    def flags(self, trial: Trial) -> str:
        return set_flags({self.key(key): value for key, value in trial.settings.items()})

    def key(self, key: str) -> str:
        return self.feed_key + key.removeprefix("feed") if key.startswith("feed.") else key
