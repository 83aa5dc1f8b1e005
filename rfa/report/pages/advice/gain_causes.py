"""Why a gain, or a figure that follows it, is too low."""

from collections.abc import Iterator

from rfa.report.pages.advice import feed_changes
from rfa.report.pages.advice.losses import WORTH_DB, Loss, net_db
from rfa.report.pages.advice.miss import Diagnosis, Miss
from rfa.report.pages.advice.study import Study, Trial
from rfa.report.widgets.numbers import fixed

_RESERVE_DB = 0.15  # beyond the limit, that a larger aperture is sized for
_LARGEST_SHORTFALL_DB = 40.0


def gain_diagnosis(miss: Miss, all_losses: list[Loss]) -> Diagnosis:
    study, extent = miss.study, miss.study.build.spec.aperture.extent_key
    losses = [loss for loss in all_losses if loss.is_in_gain]
    listed = ", ".join(f"{loss.name.lower()} ({fixed(loss.loss_db, 2, 'dB')})" for loss in losses[:3])
    cause = f"The largest {'loss is' if len(losses) == 1 else 'losses are'} {listed}." if losses else ""
    grows = miss.verdict.key in ("min_gain_dbi", "min_rcs_dbsm")
    if not study.has_closed_form:
        spread = "shared between the beams" if len(study.figures.lobes) > 1 else "spread to fit the mask"
        change = f"Ask less of [beam], with fewer beams, a smaller coverage or a looser mask; or enlarge {extent}."
        return Diagnosis(f"The power is {spread}. {cause}".strip(), change, (loss.trial for loss in losses))
    if grows and -miss.verdict.margin > _all_losses_db(study):
        cause = f"The aperture is too small, even without its losses. {cause}".strip()
    elif losses:
        cause += f" {losses[0].cause}"
    if grows or not losses:
        change = f"Enlarge {extent}" + ", or bring beam.point_mm nearer" * study.build.is_focused + "."
        change += " The cells are given, so that needs a new layout." * (study.build.spec.layout is not None)
    else:
        change = " ".join(dict.fromkeys(loss.trial.words for loss in losses[:2] if loss.trial)) or losses[0].otherwise
    return Diagnosis(cause or "Little is lost: the aperture gives no more.", change, _gain_trials(miss, losses, grows))


def _all_losses_db(study: Study) -> float:
    budget = study.figures.budget
    return -budget.element_db - budget.phase_db if study.feed is None else budget.area_dbi - study.figures.gain_dbi


def _gain_trials(miss: Miss, losses: list[Loss], grows: bool) -> Iterator[Trial | None]:
    """Yield each loss's own change, but for the beam's angle, which was asked for; and then larger apertures.

    A change whose gain the feed's shadow takes back would meet the limit on paper only.
    """
    trials = (loss.trial for loss in losses if loss.trial and "beam.theta_deg" not in loss.trial.settings)
    useful = [trial for trial in trials if miss.study.brings_db(trial) >= WORTH_DB]
    useful = [trial for trial in useful if trial.is_bound or net_db(miss.study, trial) > 0]
    yield from (trial for trial in useful if not trial.is_bound or trial is losses[0].trial)
    if grows:
        of_the_feed = [trial for trial in useful if any(key.startswith("feed.") for key in trial.settings)]
        for after in (*of_the_feed, None):
            yield _large_enough(miss, after)
    yield from (trial for trial in useful if trial.is_bound)


def _large_enough(miss: Miss, after: Trial | None) -> Trial | None:
    """A gain follows the area, and a cross-section its square. A second try makes up what the first falls short."""
    decade_db = 40 if miss.study.feed is None else 20
    short_db = -(miss.margin_after(after) if after else miss.verdict.margin) + _RESERVE_DB
    if not _RESERVE_DB < short_db < _LARGEST_SHORTFALL_DB:
        return None
    trial = feed_changes.enlarged(miss.study, 10 ** (short_db / decade_db), after)
    if trial is None or not -_LARGEST_SHORTFALL_DB < miss.margin_after(trial) < 0:
        return trial
    return feed_changes.enlarged(
        miss.study, 10 ** ((short_db + _RESERVE_DB - miss.margin_after(trial)) / decade_db), after
    )
