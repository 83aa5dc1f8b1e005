"""The two sections of advice: why a design fails, and what would raise its gain."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rfa.base.diagnostics import Diagnostic
from rfa.report.pages.advice.failures import finding_step, miss_step
from rfa.report.pages.advice.losses import Loss, largest_losses, loss_blocks
from rfa.report.pages.advice.miss import LIKE_GAIN, Miss
from rfa.report.pages.advice.study import Study
from rfa.report.pages.design.build import Build
from rfa.report.widgets.blocks import Advice, Section, Step

FAILURE = "Why it fails"
CHANGES = "What to change"
_MOST_TRIED = 3  # misses: a trial of a pattern's figure costs as much as judging one frequency


@dataclass
class Adviser:
    """It keeps the losses at each frequency, which both sections use."""

    build: Build
    feed_key: str = "feed"
    _losses: dict[int, tuple[Study, list[Loss]]] = field(default_factory=dict)

    def miss_steps(self, name: str = "") -> list[Step]:
        """`name` is the channel's. A figure that could not be measured is left to its finding."""
        missed = [verdict for verdict in self.build.verdicts if not verdict.met and not math.isnan(verdict.value)]
        steps = []
        for place, verdict in enumerate(missed):
            frequency = self._frequency(verdict.ghz)
            named = replace(verdict, polarization=", ".join(filter(None, (name, verdict.polarization))))
            study, losses = self._at(frequency)
            steps.append(miss_step(Miss(named, study), losses, may_try=place < _MOST_TRIED))
        return steps

    def changes_section(self) -> Section:
        """The losses are those where the gain is missed, or else at the design frequency."""
        missed_ghz = (each.ghz for each in self.build.verdicts if each.key in LIKE_GAIN and not each.met)
        return Section(CHANGES, loss_blocks(*self._at(self._frequency(next(missed_ghz, None)))))

    def _frequency(self, ghz: float | None) -> int:
        return self.build.check.design_index if ghz is None else int(np.abs(self.build.channel.ghz - ghz).argmin())

    def _at(self, frequency: int) -> tuple[Study, list[Loss]]:
        if frequency not in self._losses:
            study = Study(self.build, frequency, self.feed_key)
            self._losses[frequency] = study, largest_losses(study)
        return self._losses[frequency]


def failure_steps(findings: Iterable[Diagnostic], of_misses: Sequence[Step]) -> list[Step]:
    """A finding of the gate or a broken rule comes first, as it may be the cause of the misses too."""
    errors = [finding for finding in findings if finding.severity == "error"]
    of_limits = [each for each in errors if "require." in each.key and "could not be measured" not in each.message]
    others = [finding for finding in errors if finding not in of_limits]
    return [*map(finding_step, others), *(of_misses or map(finding_step, of_limits))]


def failure_section(steps: Sequence[Step]) -> Section:
    caption = (
        "A figure after a change is from a new evaluation of the pattern, with no new cell solves. Build to confirm it."
    )
    has_trials = any(step.outcome for step in steps)
    return Section(FAILURE, [Advice("Each miss, its cause and its cure", steps, caption * has_trials)] if steps else [])
