"""Each requirement in words, and the table of them with their margins."""

import math

from rfa.analysis.figures import Verdict
from rfa.analysis.reliability import TRUSTED_DB, Uncertainty, figure_error
from rfa.antenna.quantity import unit_of_change
from rfa.layout.rules import GAP_BETWEEN, GAP_INSIDE, TRACK
from rfa.report.pages.design.build import Build
from rfa.report.widgets.blocks import Block, Marked, Table
from rfa.report.widgets.numbers import brief, fixed
from rfa.report.widgets.performance import level
from rfa.report.widgets.trust import TRUSTED_AXIAL_RATIO_DB, footnoted, marked

_ALWAYS_SHOWN = (TRACK.name, GAP_INSIDE.name, GAP_BETWEEN.name)
_SHARES = ("min_yield", "min_aperture_efficiency", "min_efficiency", "min_spot_power_fraction")
_DECIMALS = {"max_truncated_cells": 0, "max_mask_error_db2": 4, **dict.fromkeys(_SHARES, 1)}
_FLOORS = {
    **dict.fromkeys(("max_sidelobe_db", "max_cross_polar_db", "max_specular_db", "max_stray_lobe_db"), TRUSTED_DB),
    "max_axial_ratio_db": TRUSTED_AXIAL_RATIO_DB,
}


def requirement_tables(build: Build) -> list[Block]:
    doubted = in_doubt(build)
    rows = [*(_requirement_row(verdict, verdict in doubted) for verdict in build.verdicts), *_rule_rows(build)]
    headings = ["Requirement", "Limit", "Achieved", "Margin"]
    caption = "A margin marked ! is less than the model's error, so a real board may miss." if doubted else ""
    return [Table("Requirements and rules", headings, rows, footnoted(caption, rows), wide=False)] if rows else []


def in_doubt(build: Build) -> list[Verdict]:
    """Return the requirements that are met by less than the model's error, or whose limit it cannot be trusted at."""
    error = Uncertainty(build.reliability.gain_db or 0.0, build.reliability.sidelobe_db or 0.0)
    is_stated = build.reliability.gain_db is not None
    return [
        verdict
        for verdict in build.verdicts
        if verdict.met
        and ((is_stated and verdict.margin < figure_error(verdict, error)) or is_too_low_to_trust(verdict))
    ]


def is_too_low_to_trust(verdict: Verdict) -> bool:
    return verdict.limit < _FLOORS.get(verdict.key, -math.inf)


def requirement_name(verdict: Verdict) -> str:
    places = [brief(verdict.ghz, "GHz") if verdict.ghz else "", verdict.polarization or ""]
    where = ", ".join(filter(None, places))
    return verdict.title[:1].upper() + verdict.title[1:] + (f" ({where})" if where else "")


def limit_words(verdict: Verdict) -> str:
    scale, unit = _shown_in(verdict)
    return f"{'≥' if verdict.key.startswith('min') else '≤'} {brief(scale * verdict.limit, unit)}"


def value_words(verdict: Verdict, value: float) -> str:
    if verdict.key == "max_stray_lobe_db" and level(value) is None:
        return "none"
    scale, unit = _shown_in(verdict)
    return marked(scale * value, _DECIMALS.get(verdict.key, 2), unit, _FLOORS.get(verdict.key))


def _shown_in(verdict: Verdict) -> tuple[int, str]:
    return (100, "%") if verdict.key in _SHARES else (1, verdict.unit)


def _requirement_row(verdict: Verdict, is_in_doubt: bool) -> list[str | Marked]:
    (scale, unit), decimals = _shown_in(verdict), _DECIMALS.get(verdict.key, 2)
    margin = fixed(scale * verdict.margin, decimals, unit_of_change(unit), sign=True)
    if not verdict.met and not round(scale * verdict.margin, decimals):
        margin = brief(scale * verdict.margin, unit_of_change(unit), digits=1)
    achieved = value_words(verdict, verdict.value)
    outcome = Marked(
        "met" if achieved == "none" else margin, "warn" if is_in_doubt else "good" if verdict.met else "bad"
    )
    return [requirement_name(verdict), limit_words(verdict), achieved, outcome]


def _rule_rows(build: Build) -> list[list[str | Marked]]:
    """Return the rules on the cells' tracks and gaps, and any other that is broken."""
    return [
        [
            rule.rule.capitalize(),
            f"≥ {brief(rule.limit_mm, 'mm')}",
            fixed(rule.smallest_mm, 3, "mm"),
            Marked(fixed(rule.smallest_mm - rule.limit_mm, 3, "mm", sign=True), "bad" if rule.violations else "good"),
        ]
        for rule in build.geometry.clearances
        if rule.rule in _ALWAYS_SHOWN or rule.violations
    ]
