"""Why a design fails: for each miss its cause, the key to change, and where it was tried, what that gives."""

from collections.abc import Iterable
from dataclasses import replace

from rfa.base.diagnostics import Diagnostic
from rfa.report.pages.advice.causes import other_diagnosis
from rfa.report.pages.advice.gain_causes import gain_diagnosis
from rfa.report.pages.advice.losses import Loss
from rfa.report.pages.advice.miss import LIKE_GAIN, Miss
from rfa.report.pages.advice.study import Trial
from rfa.report.pages.design.requirements import is_too_low_to_trust, limit_words, requirement_name, value_words
from rfa.report.widgets.blocks import Marked, Step
from rfa.report.widgets.trust import UNTRUSTED


def miss_step(miss: Miss, losses: list[Loss], *, may_try: bool) -> Step:
    """`losses` are the largest at the miss's frequency. Without `may_try`, no change is tried."""
    verdict = miss.verdict
    heading = f"{requirement_name(verdict)} is {value_words(verdict, verdict.value)}, not {limit_words(verdict)}"
    diagnosis = gain_diagnosis(miss, losses) if verdict.key in LIKE_GAIN else other_diagnosis(miss)
    if is_too_low_to_trust(verdict):
        diagnosis = replace(diagnosis, cause=f"{diagnosis.cause} The limit itself is {UNTRUSTED}.")
    trial = _best_trial(miss, diagnosis.trials if may_try else ())
    if trial is None:
        return Step(heading, diagnosis.cause, diagnosis.change)
    is_met, broken = miss.margin_after(trial) >= 0, miss.broken_by(trial)
    text = f"Gives {'at best ' * trial.is_bound}{value_words(verdict, miss.value_after(trial))}, which "
    text += "still misses" if not is_met else "would meet it" if trial.is_bound else "meets it"
    text += " with the present phases" * trial.keeps_shaping
    text += f", {'but' if is_met else 'and'} then the {' and the '.join(broken)} would miss" if broken else ""
    outcome = Marked(text, "plain" if trial.is_bound else "good" if is_met and not broken else "warn")
    step = Step(heading, diagnosis.cause, trial.words, miss.study.flags(trial), outcome)
    if trial.words in diagnosis.change:
        return replace(step, change=diagnosis.change)
    if not is_met:
        return replace(
            step, change=f"{diagnosis.change} To go part of the way, {trial.words[0].lower()}{trial.words[1:]}"
        )
    return replace(step, alternative=diagnosis.change) if broken else step


def finding_step(finding: Diagnostic) -> Step:
    """Return the step for an error that says its own cause: a broken rule, or a finding of the gate."""
    change = f"{_sentence(finding.hint)} " if finding.hint else ""
    change += f"The key is {finding.key}." if finding.key else ""
    return Step(f"Error {finding.code}", _sentence(finding.message), change.strip())


def _sentence(text: str) -> str:
    is_key = "." in text.partition(" ")[0] or "_" in text.partition(" ")[0]
    return (text if is_key else text[:1].upper() + text[1:]).removesuffix(".") + "."


def _best_trial(miss: Miss, trials: Iterable[Trial | None]) -> Trial | None:
    """Return the first that meets the limit and breaks no other; or the nearest, if it makes up a tenth of the miss."""
    tried = []
    for trial in filter(None, trials):
        if miss.margin_after(trial) >= 0 and not miss.broken_by(trial):
            return trial
        tried.append(trial)
    best = max(tried, key=lambda trial: min(miss.margin_after(trial), 0.0), default=None)
    return best if best and miss.margin_after(best) > 0.9 * miss.verdict.margin else None
