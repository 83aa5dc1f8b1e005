"""What a fit's outcome means for its user."""

import math
from collections.abc import Iterable, Iterator, Sequence

from rfa.analysis.fit.misfit import Misfit
from rfa.analysis.fit.outcome import Outcome
from rfa.analysis.fit.uncertainty import Estimate, confounded_groups
from rfa.analysis.fit.unknowns import CALIBRATION
from rfa.analysis.measured.records import GainSweep, Scan
from rfa.base.codes import fit as codes
from rfa.base.diagnostics import Diagnostic

_KEY = "output.measured"
_UNLIKELY_PRIORS = 3.0
_LOOSE_PRIORS = 0.6  # an estimate whose deviation is more than this rests largely on its prior
_EXCUSE_PRIORS = 4.5
_ABSURD_PRIORS = 5.0
_ACCEPTED_LOSS_DB = 0.2


def fit_findings(outcome: Outcome) -> list[Diagnostic]:
    """An error means that the fit is not to be used."""
    errors = [*_misfits(outcome.misfits, "not explained")] or [*_absurd(outcome)]
    if errors:
        return errors
    return [*_misfits(outcome.misfits, "partly explained"), *_doubts(outcome), *_limits(outcome.estimates)]


def _misfits(misfits: Iterable[Misfit], verdict: str) -> Iterator[Diagnostic]:
    for each in misfits:
        label, key = each.measurement.label, each.measurement.key
        if each.verdict == verdict == "not explained":
            message = f"no errors of laminate, etch, feed and mount explain {label}: " + (
                "it shows no pattern above its floor"
                if each.is_blank
                else f"the best fit misses its field by {each.error:.0%} rms"
            )
            yield codes.NOT_EXPLAINED(message, _what_to_check(each), key=key)
        elif each.verdict == verdict:
            share = each.error if isinstance(each.measurement, GainSweep) else each.systematic
            message = f"the fit leaves a systematic error of {share:.0%} rms in the field of {label}"
            hint = (
                "the intervals are widened for it, but hold only if its cause is unlike the fitted errors: look for "
                "a bowed or damaged board, the feed's shadow, or echoes in the range"
            )
            yield codes.PARTLY_EXPLAINED(message, hint, key=key)


def _what_to_check(misfit: Misfit) -> str:
    if isinstance(misfit.measurement, Scan):
        return "check that the layout is this board's, and the scan's z_mm, axes, origin, frequency and time_convention"
    return (
        "check that the layout and the feed are this board's, and the file's plane, sense of angle, frequency and unit"
    )


def _priors(estimate: Estimate) -> float:
    return abs(estimate.change) / estimate.prior_sigma


def _watched(outcome: Outcome) -> list[Estimate]:
    return [*outcome.estimates, *(each for each in outcome.nuisances if each.name == CALIBRATION)]


def _absurd(outcome: Outcome) -> Iterator[Diagnostic]:
    """A large error is believed where the data show it, but not where it only serves to excuse them."""
    loose = [each for each in outcome.estimates if each.sigma > _LOOSE_PRIORS * each.prior_sigma]
    excuses = [each for each in loose if _priors(each) > 1] if math.hypot(*map(_priors, loose)) > _EXCUSE_PRIORS else []
    calibration = [each for each in outcome.nuisances if each.name == CALIBRATION and _priors(each) > _ABSURD_PRIORS]
    beyond = [each for each in outcome.estimates if each.name in outcome.at_bounds]
    if needed := beyond or calibration or excuses:
        message = f"the measurements are explained only if {' and '.join(map(_change_words, needed))}"
        hint = (
            "check the spec against the board; if it may be so far out, say so in [tolerance]"
            if beyond
            else 'check the levels and the angles: see feed.loss_db, levels = "relative" and angle_offset_deg'
        )
        yield codes.NOT_EXPLAINED(message, hint, key=_KEY)


def _doubts(outcome: Outcome) -> Iterator[Diagnostic]:
    for each in _watched(outcome):
        if _priors(each) > _UNLIKELY_PRIORS:
            message = f"the fit finds that {_change_words(each)}, which is more than is usual"
            yield codes.ERROR_UNLIKELY(message, "check it directly before a second board is made", key=_KEY)
    more = "measure at another frequency too, or scan the near field"
    if outcome.has_rival or not outcome.is_settled:
        problem = (
            "quite other errors explain the measurements as well" if outcome.has_rival else "the fit did not settle"
        )
        yield codes.FIT_AMBIGUOUS(f"{problem}, so its intervals are widened", more, key=_KEY)
    if (loss_db := outcome.gains.remaining_loss_db) > _ACCEPTED_LOSS_DB:
        message = f"the errors are so loosely known that the corrected board may still lose about {loss_db:.1f} dB"
        yield codes.FIT_TOO_WIDE(message, f"give cuts through the beam in two planes, {more}", key=_KEY)


def _limits(estimates: Sequence[Estimate]) -> Iterator[Diagnostic]:
    for group in confounded_groups(estimates):
        message = f"the measurements cannot tell {_listed(group)} apart: they fix a combination better than any one"
        easiest = next((each for each in group if "thickness" in each.name), group[0])
        hint = f"measure one directly, put it in the spec, and hold it, as with --hold {easiest.name}"
        yield codes.CONFOUNDED(message, hint, key=_KEY)
    if unseen := [each for each in estimates if each.status == "not seen"]:
        message = f"the measurements say little of {_listed(unseen)}, beyond what was assumed beforehand"
        yield codes.NOT_SEEN(message, "cuts in more planes or at more frequencies, or a scan, would say more", key=_KEY)


def _change_words(estimate: Estimate) -> str:
    unit = f" {estimate.unit}".rstrip().replace(" °", "°")
    return f"the {estimate.title} is out by {estimate.change:+.3g}{unit}"


def _listed(estimates: list[Estimate]) -> str:
    *others, last = (each.title for each in estimates)
    return f"{', '.join(others)} and {last}" if others else last
