"""The lines under the title: what was asked, by which model it is judged, how sure that is, and what comes next."""

from collections.abc import Sequence

from rfa.analysis.figures import Verdict
from rfa.analysis.reliability import TRUSTED_DB
from rfa.report.pages.advice.sections import FAILURE
from rfa.report.pages.design.build import FALSE_CROSS_POLAR, Build
from rfa.report.pages.design.files import FILES, orders
from rfa.report.pages.design.requirements import limit_words
from rfa.report.widgets.blocks import Line, Step
from rfa.report.widgets.numbers import brief, counted

_MOST_ASKED = 4


def brief_lines(build: Build, failures: Sequence[Step], others: Sequence[Build] = ()) -> list[Line]:
    """`others` are the builds of all the channels, if there are several."""
    least_sure = max(others or [build], key=lambda each: each.reliability.gain_db or 0.0)
    lines = [Line("Asked", _asked(build)), Line("Model", _model(build)), Line("How sure", _sureness(least_sure))]
    if failures:
        first_sentence = failures[0].cause.partition(". ")[0].removesuffix(".")
        why = Line("Cause", f"{failures[0].heading}. {first_sentence}.")
        return [lines[0], why, Line("Change", failures[0].change, FAILURE), *lines[1:]]
    if zips := orders(build.written):
        files = zips[0] if len(zips) == 1 else f"the {len(zips)} tiles' zip files"
        lines.append(Line("To order", f"Send {files} to the board house.", FILES))
    return lines


def _asked(build: Build) -> str:
    asked = list(dict.fromkeys(_limit(build, verdict) for verdict in build.verdicts))
    if not asked:
        return "The beam above. The spec has no [require] table, so no figure is held to a limit."
    more = f", and {counted(len(asked) - _MOST_ASKED, 'other')}" if asked[_MOST_ASKED:] else ""
    required_ghz = build.spec.require.at_ghz or (build.spec.frequency.design_ghz,)
    where = (
        ", ".join(map(brief, required_ghz[:-1])) + " and " * (len(required_ghz) > 1) + brief(required_ghz[-1], "GHz")
    )
    if len(required_ghz) > _MOST_ASKED:
        where = f"{len(required_ghz)} frequencies from {brief(min(required_ghz))} to {brief(max(required_ghz), 'GHz')}"
    where = "" if build.channel_count > 1 or not any(verdict.ghz for verdict in build.verdicts) else f", at {where}"
    text = ", ".join(asked[:_MOST_ASKED]) + more + where
    return f"{text[:1].upper()}{text[1:]}."


def _limit(build: Build, verdict: Verdict) -> str:
    """On a board with channels, a verdict's polarization begins with its channel's name."""
    channel = (verdict.polarization or "").removesuffix(", x").removesuffix(", y") if build.channel_count > 1 else ""
    return f"{verdict.title} {limit_words(verdict)}" + f" ({channel})" * bool(channel)


def _model(build: Build) -> str:
    if build.whole_board is not None:
        return "Whole board: all the copper is solved at once."
    cells = "each cell is solved among copies of itself"
    if build.is_imported:
        cells = "each cell reflects as the spec or its table says"
    elif build.design is None:
        cells = "the cells are ideal"
    return f"Periodic, with {build.spec.analysis.radiation} radiation: {cells}."


def _sureness(build: Build) -> str:
    reliability = build.reliability
    floor = f"A level below {brief(TRUSTED_DB, 'dB')} is not to be trusted"
    floor += f": {FALSE_CROSS_POLAR}." if build.has_false_cross_polar else "."
    if build.whole_board is not None:
        return (
            f"On boards of patches its {build.quantity.name} is within 0.01 dB of an independent solver's. "
            f"Both leave out the board's edge. {floor}"
        )
    if reliability.gain_db is None or reliability.sidelobe_db is None:
        if build.design is None and not build.is_imported:
            return f"No error is stated: real cells add loss, coupling and drift to these figures. {floor}"
        check = "" if build.is_imported else '; analysis.model = "whole-board" checks this one'
        return f"No error has been measured for switchable cells{check}. {floor}"
    designs = "far-field designs" if build.is_focused else "designs"
    designs += " under a feed" if build.is_reflector else ""
    given = ", besides any error in the table" if build.is_imported else ""
    errors = f"± {brief(reliability.gain_db, 'dB')} in {build.quantity.name}"
    errors += f" and ± {brief(reliability.sidelobe_db, 'dB')} in sidelobes at {build.design_ghz_words}{given}"
    band = ", less so off that frequency" * (len(build.channel.ghz) > 1)
    return f"{errors}: 9 in 10 like {designs} are that near the whole-board solution{band}. {floor}"
