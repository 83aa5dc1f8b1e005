"""Why a design fails: for each miss its cause, the key to change, and where it was tried, what that gives."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from rfa.analysis.figures import Verdict
from rfa.analysis.verdicts import RULES, YIELD_RULE, Rule, named_figures
from rfa.analysis.what_if import lowest_gain_db
from rfa.antenna.radiation.grating import has_grating_lobe
from rfa.base.diagnostics import Diagnostic
from rfa.report.pages.advice import cell_changes, feed_changes
from rfa.report.pages.advice.losses import WORTH_DB, Loss
from rfa.report.pages.advice.study import Study, Trial
from rfa.report.pages.design.requirements import limit_words, requirement_name, value_words
from rfa.report.widgets.blocks import Marked, Step
from rfa.report.widgets.numbers import brief, counted, fixed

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
_RESERVE_DB = 0.15  # beyond the limit, that a larger aperture is sized for
_LARGEST_SHORTFALL_DB = 40.0
_TAPERS = (1.4, 2.0, 3.0)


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


def miss_step(miss: Miss, losses: list[Loss], *, may_try: bool) -> Step:
    """`losses` are the largest at the miss's frequency. Without `may_try`, nothing is evaluated again."""
    verdict = miss.verdict
    heading = f"{requirement_name(verdict)} is {value_words(verdict, verdict.value)}, not {limit_words(verdict)}"
    if verdict.key in LIKE_GAIN:
        diagnosis = _low_gain(miss, losses)
    else:
        diagnosis = _diagnosis(miss, may_try=may_try and miss.study.cases[0].target.is_stated)
    trial = _best_trial(miss, diagnosis.trials if may_try else ())
    if trial is None:
        return Step(heading, diagnosis.cause, diagnosis.change)
    is_met, broken = miss.margin_after(trial) >= 0, miss.broken_by(trial)
    text = f"Gives {'at best ' * trial.is_bound}{value_words(verdict, miss.value_after(trial))}, which "
    text += "still misses" if not is_met else "would meet it" if trial.is_bound else "meets it"
    text += " with the present phases" * trial.keeps_shaping
    text += f", but then the {' and the '.join(broken)} would miss" if broken else ""
    outcome = Marked(text, "plain" if trial.is_bound else "good" if is_met and not broken else "warn")
    alternative = diagnosis.change if (broken or not is_met) and diagnosis.change != trial.words else ""
    return Step(heading, diagnosis.cause, trial.words, miss.study.flags(trial), outcome, alternative)


def finding_step(finding: Diagnostic) -> Step:
    """Return the step for an error that says its own cause: a broken rule, or a finding of the gate."""
    change = f"{_sentence(finding.hint)} " if finding.hint else ""
    change += f"See {finding.key}." if finding.key else ""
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


def _low_gain(miss: Miss, all_losses: list[Loss]) -> Diagnosis:
    study, extent = miss.study, miss.study.build.spec.aperture.extent_key
    losses = [loss for loss in all_losses if loss.is_in_gain]
    listed = ", ".join(f"{loss.name.lower()} ({fixed(loss.loss_db, 2, 'dB')})" for loss in losses[:3])
    cause = f"The largest {'loss is' if len(losses) == 1 else 'losses are'} {listed}." if losses else ""
    grows = miss.verdict.key in ("min_gain_dbi", "min_rcs_dbsm")
    if not study.has_closed_form and study.cases[0].target.is_stated:
        spread = "shared between the beams" if len(study.figures.lobes) > 1 else "spread to fit the mask"
        change = f"Ask less of [beam], with fewer beams, a smaller coverage or a looser mask; or enlarge {extent}."
        return Diagnosis(f"The power is {spread}. {cause}".strip(), change, (loss.trial for loss in losses))
    if grows and -miss.verdict.margin > sum(loss.loss_db for loss in losses):
        cause = f"The aperture is too small, even without its losses. {cause}".strip()
    elif losses:
        cause += f" {losses[0].cause}"
    change = f"Enlarge {extent}." if not losses else f"See What to change{f', or enlarge {extent}' * grows}."
    return Diagnosis(cause or "Little is lost: the aperture gives no more.", change, _gain_trials(miss, losses, grows))


def _gain_trials(miss: Miss, losses: list[Loss], grows: bool) -> Iterator[Trial | None]:
    """Yield each loss's own change, but for the beam's angle, which was asked for; and then larger apertures."""
    trials = (loss.trial for loss in losses if loss.trial and "beam.theta_deg" not in loss.trial.settings)
    useful = [trial for trial in trials if miss.study.brings_db(trial) >= WORTH_DB]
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


def _diagnosis(miss: Miss, *, may_try: bool) -> Diagnosis:
    key, study = miss.verdict.key, miss.study
    if key in _WITHOUT_PATTERNS:
        return _WITHOUT_PATTERNS[key](miss)
    if key in ("max_sidelobe_db", "max_stray_lobe_db") and _has_grating_lobe(study):
        cause = "The period is so long that a grating lobe is in sight."
        return Diagnosis(cause, 'Shorten aperture.period_mm, or use aperture.lattice = "triangular".')
    mended = cell_changes.true_phases(study) if may_try and study.figures.budget.phase_db < -0.01 else None
    is_off_band = not study.is_at_design and miss.is_met_at_design
    if is_off_band or (mended is not None and miss.margin_after(mended) >= 0):
        cause = "It is met at the design frequency. " * is_off_band + cell_changes.phase_cause(study)
        return Diagnosis(cause, cell_changes.phase_words(study), (cell_changes.more_bits(study), mended))
    return _OF_THE_PATTERN.get(key, _of_a_spot)(miss)


def _has_grating_lobe(study: Study) -> bool:
    case = study.cases[0]
    beams_uv = case.target.directions_uv
    return len(beams_uv) > 0 and bool(has_grating_lobe(case.channel.sites, study.figures.ghz, beams_uv).any())


def _tapers(study: Study, factors: Iterable[float]) -> Iterator[Trial | None]:
    return (feed_changes.tapered(study, factor) for factor in factors if study.has_closed_form)


def _sidelobes(miss: Miss) -> Diagnosis:
    study = miss.study
    if not study.has_closed_form:
        cause = "The synthesis holds the sidelobes no lower than its mask asks, and not at all where the beam falls."
        return Diagnosis(cause, "Lower beam.sidelobe_db or the mask's upper bound, or narrow beam.transition_deg.")
    synthesise = (
        "" if study.build.is_focused else f"Set beam.sidelobe_db = {miss.verdict.limit - 1:g} to synthesise them."
    )
    if study.feed is None:
        return Diagnosis(
            "A board that is lit evenly has sidelobes near −13 dB.", synthesise or 'Use an aperture.shape of "ellipse".'
        )
    rim = fixed(-study.build.illumination.edge_taper_db, 1, "dB")
    cause = f"The taper sets them: the rim is lit {rim} below the brightest cell."
    change = f"Light the rim less, by a narrower feed or a nearer {study.key('feed.position_mm')}. {synthesise}"
    return Diagnosis(cause, change.strip(), _tapers(study, _TAPERS))


def _polarization(miss: Miss) -> Diagnosis:
    study, steepest = miss.study, fixed(math.degrees(miss.study.build.channel.rays.theta_rad.max()), 0, "°")
    cause = f"Rays meet the board at up to {steepest} from its normal, where the field and the cells turn cross-polar."
    source = study.key("feed.position_mm") if study.feed else "feed.theta_deg"
    change = f"Bring {source} and the beam nearer the board's axis, or optimise the copper with synthesis.optimize_ghz."
    return Diagnosis(cause, change, feed_changes.moved_to_axis(study))


def _mask(miss: Miss) -> Diagnosis:
    spec = miss.study.build.spec
    keys = "beam.file" if spec.beam is not None and spec.beam.kind == "mask" else "beam.sidelobe_db"
    if spec.beam is not None and spec.beam.kind in ("contour", "sector-cosec"):
        keys = "beam.ripple_db, beam.sidelobe_db or beam.transition_deg"
    if spec.layout is not None:
        return Diagnosis(cell_changes.phase_cause(miss.study), cell_changes.phase_words(miss.study))
    cause = (
        "Even cells with perfect phases miss the mask: it is too tight for this aperture, or the search ended early."
    )
    if not miss.study.is_at_design:
        cause = "The mask is missed at the design frequency too: it is too tight for this aperture and these cells."
    change = f"Enlarge {spec.aperture.extent_key}, loosen {keys}, or raise synthesis.evaluations."
    return Diagnosis(
        cause, change + " synthesis.optimize_ghz fits the copper to it." * (spec.element.family != "ideal")
    )


def _too_wide(miss: Miss) -> Diagnosis:
    study, factor = miss.study, miss.verdict.value / miss.verdict.limit
    cause = "The aperture's size as the beam sees it, and how evenly it is lit, set the width."
    larger = (feed_changes.enlarged(study, factor * reserve) for reserve in (1.01, 1.06))
    return Diagnosis(cause, f"Enlarge {study.build.spec.aperture.extent_key}.", larger)


def _too_narrow(miss: Miss) -> Diagnosis:
    cause = "The aperture's size as the beam sees it, and how evenly it is lit, set the width."
    change = f"Make {miss.study.build.spec.aperture.extent_key} smaller."
    return Diagnosis(cause, change, _tapers(miss.study, _TAPERS))


def _pointing(miss: Miss) -> Diagnosis:
    cause = "The peak lies nearer the normal than the direction wanted, as the board looks larger from there."
    if not miss.study.is_at_design:
        cause = "The beam squints with frequency, the more the further it is from the specular direction."
    return Diagnosis(cause, f"Enlarge {miss.study.build.spec.aperture.extent_key}, or lessen beam.theta_deg.")


def _stray(miss: Miss) -> Diagnosis:
    cause = "A sidelobe or a stray lobe of the board stands there; Wave and budget lists them."
    return Diagnosis(cause, "Add the direction to beam.nulls, or set beam.sidelobe_db.")


def _of_a_spot(miss: Miss) -> Diagnosis:
    cause = "The point's distance over the board's size, and how evenly the board is lit, set the spot."
    change = f"A larger {miss.study.build.spec.aperture.extent_key} or a nearer beam.point_mm makes it smaller."
    return Diagnosis(cause, change, _tapers(miss.study, (1 / 2, 2.0)))


def _blockage(miss: Miss) -> Diagnosis:
    study = miss.study
    change = f"Move {study.key('feed.position_mm')} out of the beam, or make {study.key('feed.size_mm')} smaller."
    return Diagnosis("The feed stands in the beam.", change, feed_changes.moved_aside(study))


def _truncation(miss: Miss) -> Diagnosis:
    return Diagnosis(cell_changes.phase_cause(miss.study), cell_changes.phase_words(miss.study))


def _bandwidth(miss: Miss) -> Diagnosis:
    """Split the loss at the weaker end of the band, by trying cells that keep their phases at every frequency."""
    build = miss.study.build
    bands = [band for channel in build.check.channels for band in channel.bandwidths]
    if not bands or any(band.open_ended and band.width_ghz == miss.verdict.value for band in bands):
        return Diagnosis("The band runs to the end of the frequencies analysed.", "Widen frequency.band_ghz.")
    ends = (replace(miss.study, frequency=index) for index in (0, len(build.channel.ghz) - 1))
    end = min(ends, key=lambda study: study.figures.min_gain_dbi)
    design = miss.study
    drop_db = design.figures.min_gain_dbi - end.figures.min_gain_dbi
    cause = f"At {brief(end.figures.ghz, 'GHz')} the {end.figures.quantity.name} is {fixed(drop_db, 1, 'dB')} down."
    if design.cases[0].target.is_stated:
        steady = [
            replace(there, reflection=here.reflection) for there, here in zip(end.cases, design.cases, strict=True)
        ]
        cells_db = lowest_gain_db(steady) - lowest_gain_db(end.cases)
        cause += (
            f" The cells' own drift costs {fixed(cells_db, 1, 'dB')} of that, and the unequal paths to them and the"
        )
        cause += " change in wavelength cost the rest."
    change = cell_changes.phase_words(end).replace("this frequency", brief(end.figures.ghz, "GHz"))
    return Diagnosis(cause, change)


def _yield(miss: Miss) -> Diagnosis:
    tolerance = miss.study.build.tolerance
    change = "or set synthesis.optimize_yield, or leave more margin in [require]."
    if not all(verdict.met for verdict in miss.study.build.check.verdicts):
        return Diagnosis("The design misses a requirement even with no error.", "Mend that miss first.")
    if not tolerance.causes:
        return Diagnosis("Too many boards miss a requirement.", f"Tighten fabrication.tolerance_mm, {change}")
    worst = tolerance.causes[0]
    cause = f"Of {counted(len(tolerance.causes), 'error')} tried, that in the {worst.title.lower()} matters most."
    return Diagnosis(cause, f"Tighten {worst.key}, {change}")


_WITHOUT_PATTERNS: dict[str, Callable[[Miss], Diagnosis]] = {
    "max_blockage_db": _blockage,
    "max_truncated_cells": _truncation,
    "min_bandwidth_1db_ghz": _bandwidth,
    "min_bandwidth_3db_ghz": _bandwidth,
    "min_yield": _yield,
}
_OF_THE_PATTERN: dict[str, Callable[[Miss], Diagnosis]] = {
    "max_sidelobe_db": _sidelobes,
    "max_cross_polar_db": _polarization,
    "max_axial_ratio_db": _polarization,
    "max_mask_violation_db": _mask,
    "max_mask_error_db2": _mask,
    "max_beamwidth_deg": _too_wide,
    "min_beamwidth_deg": _too_narrow,
    "max_pointing_error_deg": _pointing,
    "max_specular_db": _stray,
    "max_stray_lobe_db": _stray,
}
