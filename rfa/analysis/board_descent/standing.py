"""Ranking boards by their whole-board results: first by the requirements met, then by mask error and gain."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rfa.analysis.across_band import judge_of
from rfa.analysis.aperture_field import ApertureField
from rfa.analysis.bandwidth import gain_bandwidth
from rfa.analysis.figures import Figures
from rfa.analysis.focus.judging import FocusJudge
from rfa.analysis.judging import Judge
from rfa.analysis.verdicts import Reading, Rule, named_figures, verdict
from rfa.analysis.whole_board.radiation import ReflectedField
from rfa.analysis.whole_board.radiator import BoardRadiator
from rfa.antenna.channel import Channel
from rfa.selection.descent.goal import Goal
from rfa.synthesis.mask import mask_figures, shortfall


@dataclass(frozen=True)
class Standing:
    missed: tuple[str, ...]  # keys of `[require]`
    shortfall: float  # by the judged masks and the limits that are optimised, then the gain; lower is better

    def lost_from(self, other: "Standing") -> tuple[str, ...]:
        return tuple(key for key in self.missed if key not in other.missed)

    def is_no_worse_than(self, other: "Standing") -> bool:
        """Every requirement that the other meets is met; and so is one more, or else the rank is no worse."""
        return not self.lost_from(other) and (len(self.missed) < len(other.missed) or self.shortfall <= other.shortfall)


@dataclass(frozen=True)
class Criteria:
    channels: tuple[Channel, ...]
    goal: Goal
    limits: tuple[tuple[Rule, float], ...]
    required: tuple[int, ...]  # the frequencies at which the limits hold

    @property
    def optimised(self) -> list[int]:
        return [int(index) for index in self.goal.frequencies(self.channels[0])]

    @property
    def frequencies(self) -> list[int]:
        """The inputs needed to check a board against its requirements."""
        if any("bandwidth" in rule.key for rule, _ in self.limits):
            return list(range(len(self.channels[0].ghz)))
        return sorted({*self.optimised, *(self.required if self.limits else ())})

    def standing(self, reflected: Mapping[int, ReflectedField], truncated_cells: int) -> Standing:
        """Judge the fields at some frequencies, the optimised ones among them. A limit that needs others is missed."""
        readings = [Reading({"truncated_cells": truncated_cells})]
        errors_db2, gains_dbi = [], []
        for index, channel in enumerate(self.channels):
            figures: dict[int, Figures] = {}
            for frequency, field in reflected.items():
                judge = self._judge(index, frequency, field)
                figures[frequency] = judge.figures() if isinstance(judge, FocusJudge) else judge.figures(judge)
                if frequency in self.optimised:
                    errors_db2.append(self._error_db2(judge, figures[frequency]))
            gains_dbi.append(min(figures[frequency].min_gain_dbi for frequency in self.optimised))
            readings += [Reading(named_figures(figures[each])) for each in self.required if each in figures]
            readings += _bandwidths(channel, figures)
        missed = tuple(rule.key for rule, limit in self.limits if not verdict(rule, limit, readings).met)
        return Standing(missed, shortfall(float(np.mean(errors_db2)), float(np.mean(gains_dbi))))

    def _judge(self, index: int, frequency: int, reflected: ReflectedField) -> Judge | FocusJudge:
        """The incident field stands in for the cells' own, which only weighs the feed's shadow."""
        channel = self.channels[index]
        radiator = BoardRadiator.of(reflected, channel.polarization_out)
        field = ApertureField(
            radiator, radiator.wave_sources(index), channel.incident[frequency], channel.sites.sides_mm
        )
        return judge_of(field, channel, frequency, self.goal.targets[index])

    def _error_db2(self, judge: Judge | FocusJudge, figures: Figures) -> float:
        goal = self.goal
        ceilings = (figures.sidelobe_db, goal.max_sidelobe_db), (figures.cross_polar_db, goal.max_cross_polar_db)
        error_db2 = sum(max(level_db - limit_db, 0.0) ** 2 for level_db, limit_db in ceilings if limit_db is not None)
        if isinstance(judge, FocusJudge) or judge.target.judged is None:
            return error_db2
        return error_db2 + float(mask_figures(judge.mask.tightened(goal.margin_db), judge.mask_gains[0]).error_db2)


def _bandwidths(channel: Channel, figures: Mapping[int, Figures]) -> list[Reading]:
    if len(figures) < max(len(channel.ghz), 2):
        return []
    gain_dbi = np.array([figures[frequency].min_gain_dbi for frequency in range(len(channel.ghz))])
    bands = [gain_bandwidth(channel.ghz, gain_dbi, channel.design_index, drop_db) for drop_db in (1.0, 3.0)]
    return [Reading({f"bandwidth_{band.drop_db:g}db_ghz": band.width_ghz for band in bands})]
