"""The largest losses of the budget, each with the change that wins most of it back."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from rfa.analysis.what_if import lowest_gain_db, shadowed_gain_db
from rfa.report.pages.advice import cell_changes, feed_changes
from rfa.report.pages.advice.study import Study, Trial
from rfa.report.widgets.blocks import Advice, Block, Marked, Step
from rfa.report.widgets.numbers import brief, fixed, percent
from rfa.report.widgets.performance import gain_name

WORTH_DB = 0.05  # a change that brings less is not offered
_SMALLEST_DB = 0.1  # of a loss that is listed
_MOST_LISTED = 4
_EXACT_DEG = 1.0  # rms: phases this near cost nothing worth a trial


@dataclass(frozen=True)
class Loss:
    name: str
    loss_db: float
    cause: str
    search: Callable[[], Trial | None]  # it is run only if the loss is listed
    otherwise: str  # what to say if no trial helps
    is_in_gain: bool = True

    @cached_property
    def trial(self) -> Trial | None:
        return self.search()


def largest_losses(study: Study) -> list[Loss]:
    losses = [_cells(study), *([_phases(study)] if study.has_beam else ()), *(_of_a_feed(study) if study.feed else ())]
    listed = (loss for loss in losses if loss.loss_db >= _SMALLEST_DB)
    return sorted(listed, key=lambda loss: -loss.loss_db)[:_MOST_LISTED]


def loss_blocks(study: Study, losses: list[Loss]) -> list[Block]:
    if not losses:
        return []
    build, at = study.build, study.figures
    polarization = build.worse_polarization(study.weaker)
    caption = (
        f"The {gain_name(at).lower()} was evaluated again after each change alone, by the periodic model. No cell was "
        "solved again: each keeps its loss and its phase error. “At most” is what perfect cells would give, where a "
        "change needs new ones. Add the flags to the command that built this, or edit the spec."
    )
    title = f"The largest losses at {brief(at.ghz, 'GHz')}, {polarization}"
    return [Advice(title, [_step(study, loss) for loss in losses], caption)]


def _step(study: Study, loss: Loss) -> Step:
    heading, trial = f"{loss.name}: {fixed(loss.loss_db, 2, 'dB')}", loss.trial
    if trial is None or max(study.brings_db(trial), net_db(study, trial)) < WORTH_DB:
        return Step(heading, loss.cause, loss.otherwise)
    brings_db, at = study.brings_db(trial), study.figures
    saved_db = net_db(study, trial) - brings_db  # of blockage
    reached = fixed(at.min_gain_dbi + brings_db, 2, at.quantity.unit)
    text = f"Brings {'at most ' * trial.is_bound}{fixed(brings_db, 2, 'dB', sign=True)}, to {reached}"
    if abs(saved_db) >= WORTH_DB and not trial.is_bound:
        text += f", and {fixed(abs(saved_db), 2, 'dB')} {'less' if saved_db > 0 else 'more'} blockage"
    text += ", with the present phases; a new synthesis usually brings more" * trial.keeps_shaping
    outcome = Marked(text, "plain" if trial.is_bound else "good" if brings_db + saved_db >= WORTH_DB else "warn")
    return Step(heading, loss.cause, trial.words, study.flags(trial), outcome)


def net_db(study: Study, trial: Trial) -> float:
    """Return what a change brings after the feed's shadow."""
    return shadowed_gain_db(trial.cases) - shadowed_gain_db(study.cases)


def _best(study: Study, trials: Iterable[Trial | None]) -> Trial | None:
    return max(filter(None, trials), key=lambda trial: net_db(study, trial), default=None)


def _cells(study: Study) -> Loss:
    cause = "The cells absorb power, most near their resonance, or reflect it cross-polar."
    otherwise = "Little is absorbed; the rest leaves cross-polar, which is least for rays near the board's normal."
    return Loss(
        "Element loss", -study.figures.budget.element_db, cause, lambda: cell_changes.less_absorption(study), otherwise
    )


def _phases(study: Study) -> Loss:
    """The budget counts a beam's shaping with its phase errors, so those of a shaped beam are found by a trial."""
    loss_db, trial = -study.figures.budget.phase_db, None
    if not study.has_closed_form:
        errors_deg = (each.phase_error_rms_deg or 0.0 for each in study.build.check.channels)
        is_exact = study.is_at_design and max(errors_deg) < _EXACT_DEG
        trial = None if is_exact else cell_changes.true_phases(study)
        loss_db = study.brings_db(trial) if trial else 0.0

    def search() -> Trial | None:
        return trial or cell_changes.more_bits(study) or cell_changes.true_phases(study)

    return Loss("Phase errors", loss_db, cell_changes.phase_cause(study), search, cell_changes.phase_words(study))


def _of_a_feed(study: Study) -> list[Loss]:
    at, position = study.figures, study.key("feed.position_mm")
    before = "The cable, polarizer or mismatch ahead of the feed takes it."
    shadow = "The feed stands in the beam. This estimate is not in the gain."
    aside = f"Move {position} out of the beam, or make {study.key('feed.size_mm')} smaller."
    losses = [
        _illumination(study),
        Loss("Loss before the feed", -at.budget.feed_loss_db, before, lambda: _no_feed_loss(study), ""),
        Loss("Blockage", at.blockage_db, shadow, lambda: _best(study, feed_changes.moved_aside(study)), aside, False),
    ]
    return losses if at.focus else [*losses, _tilt(study)]


def _tilt(study: Study) -> Loss:
    scan_db = study.figures.budget.scan_db
    theta_deg = math.degrees(math.acos(min(10 ** (scan_db / 10), 1.0)))
    cause = f"Seen from {fixed(theta_deg, 0, '°')} off its normal, the board is smaller."
    otherwise = "Turn the board, so that the beam is nearer its normal and the feed further from it."
    if feed_changes.may_tilt(study):
        otherwise = "None. What a smaller beam.theta_deg wins is lost to the feed's shadow, or to its steeper angle."

    def search() -> Trial | None:
        best = _best(study, feed_changes.less_tilt(study))
        return best if best is not None and net_db(study, best) >= WORTH_DB else None

    return Loss("Beam tilt", -scan_db, cause, search, otherwise)


def _illumination(study: Study) -> Loss:
    budget, build = study.figures.budget, study.build

    def search() -> Trial | None:
        """A narrower beam needs a larger feed. Where its shadow grows, the best is that which allows for it."""
        taper = feed_changes.best_taper(study, lowest_gain_db)
        if taper is not None and net_db(study, taper) < study.brings_db(taper) - 2 * WORTH_DB:
            allowing = feed_changes.best_taper(study, shadowed_gain_db)
            taper = allowing if allowing is not None and net_db(study, allowing) >= WORTH_DB else taper
        return max(filter(None, (taper, feed_changes.best_aim(study))), key=study.brings_db, default=None)

    cause = f"The cells miss {percent(1 - 10 ** (budget.spillover_db / 10), 0)} of the feed's power"
    rim = f"the rim is lit {fixed(-build.illumination.edge_taper_db, 1, 'dB')} below the brightest cell"
    if not study.has_closed_form:
        otherwise = (
            f"With the present phases no other feed brings more, but a new synthesis may. Try a few values of "
            f"{study.key('feed.q' if build.spec.feed.model == 'cos-q' else 'feed.position_mm.2')} with rfa sweep."
        )
        return Loss("Spillover", -budget.spillover_db, f"{cause}, and {rim}.", search, otherwise)
    cause += f", which costs {fixed(-budget.spillover_db, 2, 'dB')}; {rim}, "
    cause += f"which costs {fixed(-budget.taper_db, 2, 'dB')}."
    otherwise = f"None. A wider or a narrower beam from the feed brings under {brief(WORTH_DB, 'dB')}."
    if build.spec.feed.model != "cos-q" and not study.may_redesign:
        otherwise = f"Another feed or {study.key('feed.position_mm')} needs other cells: try a few with rfa sweep."
    return Loss("Spillover and taper", -budget.spillover_db - budget.taper_db, cause, search, otherwise)


def _no_feed_loss(study: Study) -> Trial:
    assert study.feed is not None
    lossless = replace(study.feed, loss_db=0.0)
    words = f"Shorten the line to the feed, or match it better, and lower {study.key('feed.loss_db')}."
    return Trial(words, study.changed(lambda case: case.lit_by(lossless)), is_bound=True)
