"""A requirement that is missed, and its figure after a change."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rfa.analysis.figures import Verdict
from rfa.analysis.verdicts import RULES, YIELD_RULE, Rule, named_figures
from rfa.report.pages.advice.study import Study, Trial

_RULES = {rule.key: rule for rule in (*RULES, YIELD_RULE)}
# The figures that follow the gain, and the dB in a tenfold change of each; None for one that is in dB.
LIKE_GAIN = {
    "min_gain_dbi": None,
    "min_rcs_dbsm": None,
    "min_focusing_gain_db": None,
    "min_field_v_per_m": 20,
    "min_power_density_w_per_m2": 10,
    "min_efficiency": 10,
    "min_aperture_efficiency": 10,
}


@dataclass(frozen=True)
class Miss:
    """A verdict that is not met, with the build at its frequency."""

    verdict: Verdict
    study: Study

    @property
    def rule(self) -> Rule:
        return _RULES[self.verdict.key]

    def value_after(self, trial: Trial) -> float:
        """A trial is by the periodic model and of one beam, so its change is added to the verdict's own figure."""
        verdict, study = self.verdict, self.study
        if verdict.key in LIKE_GAIN:
            decade_db, brings_db = LIKE_GAIN[verdict.key], study.brings_db(trial)
            return verdict.value + brings_db if decade_db is None else verdict.value * 10 ** (brings_db / decade_db)
        after = self._worst(case.figures for case in trial.cases)
        if study.build.whole_board is None and study.build.codebook is None:
            return after
        return verdict.value + after - self._worst(case.figures for case in study.cases)

    def margin_after(self, trial: Trial) -> float:
        margin = self.rule.margin(self.value_after(trial), self.verdict.limit)
        return -math.inf if math.isnan(margin) else margin

    def broken_by(self, trial: Trial) -> list[str]:
        """Return the figures that now meet their limits at this frequency, and would not after a change."""
        if trial.is_bound or trial.keeps_shaping:
            return []
        met = (each for each in self.study.build.check.verdicts if each.met and each.ghz == self.verdict.ghz)
        return [each.title for each in met if each.ghz and Miss(each, self.study).margin_after(trial) < 0]

    @property
    def is_met_at_design(self) -> bool:
        value = self._worst(map(named_figures, self.study.build.design_figures))
        return self.rule.margin(value, self.verdict.limit) >= 0

    def _worst(self, readings: Iterable[dict[str, float]]) -> float:
        values = [reading.get(self.rule.figure, math.nan) for reading in readings]
        return float(np.min(values) if self.rule.is_floor else np.max(values))


@dataclass(frozen=True)
class Diagnosis:
    cause: str
    change: str  # what to say if no trial helps
    trials: Iterable[Trial | None] = ()  # the mildest first
