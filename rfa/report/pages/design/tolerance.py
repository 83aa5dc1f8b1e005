"""The Monte Carlo of fabrication errors."""

import numpy as np

from rfa.analysis.reliability import TRUSTED_DB
from rfa.analysis.results import Spread, Tolerance
from rfa.antenna.quantity import unit_of_change
from rfa.report.pages.design.build import Build, scoped
from rfa.report.widgets.blocks import Bar, Bars, Block, Section, Table, Text
from rfa.report.widgets.chart import Chart, Guide, histogram
from rfa.report.widgets.colours import BLUE, INK, VERMILION
from rfa.report.widgets.numbers import brief, fixed, percent
from rfa.report.widgets.performance import level
from rfa.report.widgets.scales import Axis
from rfa.report.widgets.trust import footnoted, marked

_MOST_NAMED = 5  # frequencies
_FLOORED = ("sidelobe_db", "cross_polar_db", "specular_db", "stray_lobe_db")
_DECIMALS = {"dB²": 4, "": 3}  # by unit
_REQUIREMENT_OF = {"mask_worst_db": "max_mask_violation_db"}  # where it is not the figure's key after min_ or max_


def tolerance_section(build: Build) -> Section:
    tolerance = build.tolerance
    spreads = [spread for spread in tolerance.spreads if level(spread.mean) is not None]
    if not spreads:
        return Section("Tolerance", [])
    ranked = next((spread for spread in spreads if spread.key == tolerance.ranked_by), spreads[0])
    blocks: list[Block] = [Text(_outcome(build)), _histogram(build, ranked)]
    if len(tolerance.causes) > 1:
        blocks.append(_causes(tolerance, ranked))
    else:
        blocks += [_histogram(build, spread) for spread in spreads if spread.key != ranked.key][:1]
    required_ghz = build.spec.require.at_ghz or (build.channel.design_ghz,)
    where = ", ".join(map(brief, required_ghz)) + " GHz" if len(required_ghz) <= _MOST_NAMED else "require.at_ghz"
    labels = [build.both_polarizations, "the worst of " * (len(required_ghz) > 1) + where]
    return Section("Tolerance", scoped(labels, [*blocks, _percentiles(spreads)]))


def _outcome(build: Build) -> str:
    tolerance = build.tolerance
    both = build.design_figures
    gain = "gain" if build.is_focused or all(len(each.lobes) == 1 for each in both) else "peak gain"
    gain += f"{' of x and y together' if len(both) > 1 else ''} at {brief(both[0].ghz, 'GHz')}"
    text = f"Over {tolerance.trials:,} random boards the mean {gain} is {fixed(tolerance.mean_gain_dbi, 2, 'dBi')}."
    text = build.quantity.worded(text)
    if len(tolerance.causes) == 1:
        text += f" The one error tried is in the {tolerance.causes[0].title.lower()}."
    if tolerance.is_partial:
        return text + " These trials follow one beam. With min_yield they give the whole codebook's yield."
    if build.codebook is not None:
        text += " The spreads are those of one beam, but a board counts toward the yield only if all its beams pass."
    if not tolerance.has_yield:
        return text + " The spec requires nothing that the trials measure, so there is no yield to give."
    low, high = map(percent, tolerance.yield_interval)
    return (
        f"{text} The yield is {percent(tolerance.yield_fraction)}, and between {low} and {high} with 95 % confidence."
    )


def _name(spread: Spread) -> str:
    return spread.title[:1].upper() + spread.title[1:] + (f", {spread.unit}" if spread.unit else "")


def _histogram(build: Build, spread: Spread) -> Chart:
    keys = (spread.key, f"min_{spread.key}", f"max_{spread.key}", _REQUIREMENT_OF.get(spread.key))
    limit = next((verdict.limit for verdict in build.verdicts if verdict.key in keys), None)
    guides = [Guide("As designed", "x", spread.nominal, INK)]
    caption = ""
    if limit is not None and abs(limit - spread.mean) <= 3 * np.ptp(np.append(spread.values, spread.nominal)):
        guides.append(Guide("Required", "x", limit, VERMILION))
    elif limit is not None:
        caption = f"The limit, {fixed(limit, 2, spread.unit)}, is off this scale."
    series, tallest = histogram("Trials", spread.values, BLUE)
    x, y = Axis(_name(spread), least_span=0.004, padded=True), Axis("Share of the trials, %", (0, 1.1 * tallest))
    return Chart(f"Spread of the {spread.title}", x, y, (series,), guides=tuple(guides), caption=caption)


def _causes(tolerance: Tolerance, spread: Spread) -> Bars:
    unit = unit_of_change(spread.unit)
    bars = [
        Bar(
            cause.title[:1].upper() + cause.title[1:], fixed(cause.rms_change, 3, unit), 0, cause.rms_change, place == 0
        )
        for place, cause in enumerate(tolerance.causes)
    ]
    return Bars("Which error matters most", bars, f"The rms change in the {spread.title} from each error alone.")


def _percentiles(spreads: list[Spread]) -> Table:
    keys = sorted(spreads[0].percentiles, key=lambda key: float(key[1:]))
    rows = []
    for spread in spreads:
        values = (spread.nominal, spread.mean, *(spread.percentiles[key] for key in keys))
        decimals, floor = _DECIMALS.get(spread.unit, 2), TRUSTED_DB if spread.key in _FLOORED else None
        rows.append([_name(spread), *(marked(value, decimals, floor=floor) for value in values)])
    headings = ["Figure", "As designed", "Mean", *(f"{key[1:]} %" for key in keys)]
    caption = "A trial counts at its worst over the polarizations and the required frequencies."
    return Table("Percentiles", headings, rows, footnoted(caption, rows))
