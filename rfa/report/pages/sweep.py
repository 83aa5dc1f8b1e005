"""A sweep as a table, a page and a CSV file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, groupby
from typing import Any

from rfa.analysis.reliability import TRUSTED_DB
from rfa.analysis.variant import Variant
from rfa.antenna.quantity import CROSS_SECTION, FOCUSING_GAIN, GAIN, Quantity
from rfa.formats.text.rows import Value, markdown_table, write_rows_csv
from rfa.report.pages.design.build import POLARIZATION_NAMES
from rfa.report.widgets.blocks import (
    Block,
    Choice,
    Files,
    Line,
    Marked,
    Option,
    Page,
    Scoped,
    Section,
    Snippets,
    Table,
    Text,
    Tone,
    Verdict,
)
from rfa.report.widgets.chart import Chart, Note, Series
from rfa.report.widgets.colours import BLUE, GREY, ORANGE, VERMILION
from rfa.report.widgets.flags import toml_value
from rfa.report.widgets.numbers import brief, counted, fixed
from rfa.report.widgets.page import render_page
from rfa.report.widgets.scales import Axis
from rfa.report.widgets.trust import DAGGER, footnoted, marked
from rfa.spec.channels import channel_specs
from rfa.spec.models.spec import Spec

_CSV_COLUMNS = (
    "status",
    "best_trade_off",
    "cells",
    "gain_dbi",
    "bandwidth_ghz",
    "bandwidth_is_open",
    "yield_fraction",
    "sidelobe_db",
    "cross_polar_db",
    "mask_worst_db",
    "reason",
)
_GAIN_COLUMNS = (  # of an antenna, of a reflector, and of a focused beam
    ("gain_dbi",),
    ("rcs_dbsm", "efficiency", "specular_db"),
    ("focusing_gain_db", "spot_width_mm", "spot_power_fraction"),
)
_TONES: dict[str, Tone] = {"ok": "plain", "misses": "warn", "failed": "bad"}
SCOPE = "Figures are at the design frequency and, of two polarizations, the worse."
_VARIANT = "Variant"
_MOST_LISTED = 12  # in the verdict
_MOST_LABELS = 40  # on a chart; of more variants, the best alone have one
_MOST_WITH_VALUES = 12  # variants whose labels give their values too
_LONGEST_LABEL = 18
_DOT = (1.0, 2.0)  # percent of a plot's width and height, within which two dots look like one
_MOST_CATEGORIES = 12


@dataclass(frozen=True)
class Figure:
    """A column of the table, and an axis of the charts."""

    name: str
    unit: str
    attribute: str
    decimals: int = 2
    scale: float = 1.0
    floor: float | None = None  # below this the model cannot be trusted for it

    @property
    def heading(self) -> str:
        return f"{self.name}, {self.unit}"

    @property
    def axis(self) -> Axis:
        return Axis(self.heading, least_span=10.0 ** (1 - self.decimals), padded=True)

    def of(self, variant: Variant) -> float | None:
        value = getattr(variant, self.attribute)
        return None if value is None else self.scale * value

    def text(self, variant: Variant) -> str:
        at_least = self.attribute == "bandwidth_ghz" and variant.bandwidth_is_open
        return ("≥ " if at_least else "") + marked(self.of(variant), self.decimals, floor=self.floor)


_TRADED = (
    Figure("Gain", "dBi", "gain_dbi"),
    Figure("Cross-section", "dBsm", "rcs_dbsm"),
    Figure("Focusing gain", "dB", "focusing_gain_db"),
    Figure("Bandwidth", "GHz", "bandwidth_ghz"),
    Figure("Yield", "%", "yield_fraction", 1, 100),
)
_OTHERS = (
    Figure("Efficiency", "%", "efficiency", 1, 100),
    Figure("Specular", "dB", "specular_db", 1, floor=TRUSTED_DB),
    Figure("Spot width", "mm", "spot_width_mm"),
    Figure("Power in spot", "%", "spot_power_fraction", 1, 100),
    Figure("Sidelobe", "dB", "sidelobe_db", 1, floor=TRUSTED_DB),
    Figure("Cross-polar", "dB", "cross_polar_db", 1, floor=TRUSTED_DB),
    Figure("Mask miss", "dB", "mask_worst_db"),
)
_HOW_TO_GET = {
    "bandwidth_ghz": "Give frequency.band_ghz to compare bandwidths.",
    "yield_fraction": "Give fabrication.tolerance_mm and a [require] table to compare yields.",
}

# By a variant's status and whether it is among the best: its label and colour.
_GROUPS = {
    ("ok", False): ("Passes", GREY),
    ("built", False): ("Built", GREY),
    ("misses", False): ("Misses", VERMILION),
    ("ok", True): ("Best trade-off", BLUE),
    ("built", True): ("Best trade-off", BLUE),
    ("misses", True): ("Best, but misses", ORANGE),
}

Place = Callable[[Variant], float | None]


@dataclass(frozen=True)
class _Point:
    number: int
    variant: Variant
    x: float
    y: float


def table_text(variants: Sequence[Variant]) -> str:
    headings, rows = _table(variants)
    plain = [[entry.text if isinstance(entry, Marked) else entry.removesuffix(DAGGER) for entry in row] for row in rows]
    return markdown_table(headings, plain, text_columns=len(variants[0].values) + 2)


def sweep_files(
    name: str, variants: Sequence[Variant], commands: Sequence[str], specs: Sequence[Spec]
) -> dict[str, bytes]:
    """`commands` build each variant, and `specs` are those of the variants that have a valid one."""
    columns, channels = _csv_columns(variants), _channels(variants)
    rows = (
        [number, *map(_csv_value, variant.values.values()), *(getattr(variant, column) for column in columns)]
        + [variant.channel_levels.get(channel) for channel in channels]
        for number, variant in enumerate(variants, 1)
    )
    of_channels = (f"{_quantity(variants).key('gain_dbi')}.{channel}" for channel in channels)
    headings = ("variant", *variants[0].values, *columns, *of_channels)
    page = _page(name, variants, commands, specs)
    return {"sweep.csv": write_rows_csv(headings, rows), "sweep.html": render_page(page)}


def _channels(variants: Sequence[Variant]) -> list[str]:
    return list(dict.fromkeys(channel for variant in variants for channel in variant.channel_levels))


def _csv_columns(variants: Sequence[Variant]) -> tuple[str, ...]:
    place = _CSV_COLUMNS.index("gain_dbi")
    had = [group for group in _GAIN_COLUMNS if any(getattr(variant, group[0]) is not None for variant in variants)]
    gains = [column for group in had for column in group] or ["gain_dbi"]
    return (*_CSV_COLUMNS[:place], *gains, *_CSV_COLUMNS[place + 1 :])


def _quantity(variants: Sequence[Variant]) -> Quantity:
    if any(variant.focusing_gain_db is not None for variant in variants):
        return FOCUSING_GAIN
    return CROSS_SECTION if any(variant.rcs_dbsm is not None for variant in variants) else GAIN


def value_text(value: Any) -> str:
    """Return a value as `--set` takes it."""
    return value if isinstance(value, str) else toml_value(value)


def _csv_value(value: Any) -> Value:
    return value if isinstance(value, int | float) else value_text(value)


def _passes(variant: Variant) -> bool:
    return variant.status == "ok" and variant.requirements > 0


def _is_unjudged(variant: Variant) -> bool:
    return variant.status == "ok" and not variant.requirements


def _known(figures: Sequence[Figure], variants: Sequence[Variant]) -> list[Figure]:
    return [figure for figure in figures if any(figure.of(variant) is not None for variant in variants)]


def _table(variants: Sequence[Variant]) -> tuple[list[str], list[list[str | Marked]]]:
    figures = _known(_TRADED + _OTHERS, variants)
    channels = _channels(variants)
    rows: list[list[str | Marked]] = []
    for number, variant in enumerate(variants, 1):
        tone = "good" if variant.best_trade_off and _passes(variant) else _TONES[variant.status]
        word = "built" if _is_unjudged(variant) else variant.status
        status = Marked(word + (", best" if variant.best_trade_off else ""), tone)
        values = map(value_text, variant.values.values())
        levels = (fixed(variant.channel_levels.get(channel)) for channel in channels)
        rows.append([str(number), *values, status, *(figure.text(variant) for figure in figures), *levels])
    of_channels = (f"{channel}, {_quantity(variants).unit}" for channel in channels)
    return ["#", *variants[0].values, "Status", *(figure.heading for figure in figures), *of_channels], rows


def _page(name: str, variants: Sequence[Variant], commands: Sequence[str], specs: Sequence[Spec]) -> Page:
    keys, traded = list(variants[0].values), _known(_TRADED, variants)
    trade_offs: list[Block] = [
        _scatter(f"{y.name} against {x.name.lower()}", x.axis, y.axis, variants, x.of, y.of)
        for y, x in combinations(traded, 2)
    ]
    trade_offs += [Text(_HOW_TO_GET[figure.attribute]) for figure in _TRADED[-2:] if figure not in traded]
    by_key = [Option(key, [_against_key(variants, key, figure) for figure in traded]) for key in keys]
    scope = _scope(specs)
    plots: dict[str, list[Block]] = {"Trade-offs": trade_offs, "Key by key": [Choice("Key", by_key)]} if traded else {}
    sections = [Section(title, [Scoped(scope, blocks)]) for title, blocks in plots.items()]
    sections.append(Section("Variants", _tables(variants)))
    sections.append(Section("Files", [Files("", [("sweep.csv", "every variant's values and figures")])]))
    subtitle = f"{counted(len(variants), 'variant')} of {', '.join(keys)}"
    lines = [Line("Asked", _asked(specs)), Line("Model", _model(specs)), Line("How sure", _sureness(variants))]
    return Page("Design sweep", name, subtitle, sections, _verdict(variants), lines, _commands(variants, commands))


def _commands(variants: Sequence[Variant], commands: Sequence[str]) -> Snippets:
    """It opens on the first of the best."""
    first = next((index for index, variant in enumerate(variants) if variant.best_trade_off), 0)
    names = [_name(number, variant) for number, variant in enumerate(variants, 1)]
    caption = "Click a point or a row to pick its variant. Run the command in the folder where the sweep was run."
    return Snippets(_VARIANT, list(zip(names, commands, strict=True)), first, caption)


def _name(number: int, variant: Variant) -> str:
    return f"#{number}: " + ", ".join(f"{key} = {value_text(value)}" for key, value in variant.values.items())


def _scope(specs: Sequence[Spec]) -> list[str]:
    """Return the frequency and the polarization that the figures are of."""
    beams = [each for spec in specs for each in (channel_specs(spec) if spec.channels else (spec,))]
    ghz = {each.frequency.design_ghz for each in beams}
    polarizations = {each.feed.polarization for each in beams}
    names = POLARIZATION_NAMES | {"dual": "the worse of x and y"}
    return [
        brief(min(ghz), "GHz") if len(ghz) == 1 else "at each design frequency",
        names.get(min(polarizations), min(polarizations)) if len(polarizations) == 1 else "each in its polarization",
    ]


def _asked(specs: Sequence[Spec]) -> str:
    """Name each limit, or its key alone if that is varied."""
    beams = [each for spec in specs for each in (channel_specs(spec) if spec.channels else (spec,))]
    limits: dict[str, set[str]] = {}
    for beam in beams:
        for key, limit in beam.require.model_dump(exclude_defaults=True, exclude={"accept"}).items():
            limits.setdefault(key, set()).add(toml_value(limit))
    asked = (f"{key} = {min(values)}" if len(values) == 1 else f"{key} as varied" for key, values in limits.items())
    return (", ".join(asked) or "Nothing: the spec has no [require] table") + "."


def _model(specs: Sequence[Spec]) -> str:
    analyses = (spec.analysis for spec in specs)
    models = (
        f"periodic, with {each.radiation} radiation" if each.model == "periodic" else each.model for each in analyses
    )
    return "; ".join(dict.fromkeys(models)).capitalize() + "."


def _sureness(variants: Sequence[Variant]) -> str:
    errors_db = sorted({variant.uncertainty_db for variant in variants if variant.uncertainty_db})
    floor = f"A level below {brief(TRUSTED_DB, 'dB')} is not to be trusted."
    if not errors_db:
        return f"No error is stated for this model and these cells. {floor}"
    error = brief(errors_db[0]) + (f" to {brief(errors_db[-1])}" if errors_db[1:] else "")
    return f"± {error} dB in {_quantity(variants).name}, for 9 in 10 like designs against the whole board. {floor}"


def _verdict(variants: Sequence[Variant]) -> Verdict:
    passed, unjudged = sum(map(_passes, variants)), sum(map(_is_unjudged, variants))
    missed, failed = (sum(variant.status == status for variant in variants) for status in ("misses", "failed"))
    best = [f"#{number}" for number, variant in enumerate(variants, 1) if variant.best_trade_off]
    listed = ", ".join(best[:_MOST_LISTED]) + (" and more" if best[_MOST_LISTED:] else "")
    sentences = [
        f"Best trade-offs{'' if passed or unjudged else ' of those that miss'}: {listed}." if best else "",
        f"{counted(missed, 'variant')} missed a requirement or a fabrication rule." if missed else "",
        f"{counted(failed, 'variant')} could not be built." if failed else "",
    ]
    total = counted(len(variants), "variant")
    if unjudged and not any(variant.requirements for variant in variants):
        headline = f"Built: {unjudged} of {total}; no requirement is stated"
        return Verdict("plain", headline, " ".join(filter(None, sentences)))
    sentences.append(f"{counted(unjudged, 'variant')} had no requirement to meet." if unjudged else "")
    return Verdict("good" if passed else "bad", f"Passing: {passed} of {total}", " ".join(filter(None, sentences)))


def _tables(variants: Sequence[Variant]) -> list[Block]:
    headings, rows = _table(variants)
    caption = _quantity(variants).worded(
        f"{SCOPE} The gain is toward the weakest pencil beam, or the lowest in a coverage. The bandwidth is "
        "within 1 dB of it; ≥ means that it reaches an end of the band analysed. A variant is among the best when no "
        "other that passes matches it in gain, bandwidth and yield and beats it in one."
    )
    words = len(variants[0].values) + 2
    tables: list[Block] = [Table("Every variant", headings, rows, footnoted(caption, rows), words, picks=_VARIANT)]
    reasons = [[str(number), each.status, each.reason] for number, each in enumerate(variants, 1) if each.reason]
    if reasons:
        advice = "Pick a variant that misses and build it: its report gives the cause and the key to change."
        tables.append(Table("Why a variant does not pass", ["#", "Status", "Reason"], reasons, advice, text_columns=3))
    return tables


def _scatter(title: str, across: Axis, up: Axis, variants: Sequence[Variant], x: Place, y: Place) -> Chart:
    places = ((number, each, x(each), y(each)) for number, each in enumerate(variants, 1))
    points = [
        _Point(number, each, at, height) for number, each, at, height in places if at is not None and height is not None
    ]
    groups: dict[tuple[str, str], list[_Point]] = {key: [] for key in _GROUPS.values()}
    for point in points:
        status = "built" if _is_unjudged(point.variant) else point.variant.status
        groups[_GROUPS[status, point.variant.best_trade_off]].append(point)
    series = tuple(
        Series(
            label,
            [point.x for point in group],
            [point.y for point in group],
            "points",
            colour,
            [_name(point.number, point.variant) for point in group],
        )
        for (label, colour), group in groups.items()
        if group
    )
    chart = Chart(title, across, up, series, picks=_VARIANT)
    caption = "The best are labelled. Point at any other to name it." if len(points) > _MOST_LABELS else ""
    return replace(chart, notes=_labels(chart, points), caption=caption)


def _labels(chart: Chart, points: Sequence[_Point]) -> tuple[Note, ...]:
    """Points that coincide share a label. The best come first, and so get the best places."""
    labelled = points if len(points) <= _MOST_LABELS else [each for each in points if each.variant.best_trade_off]
    alike: dict[tuple[float, float], list[_Point]] = {}  # by the first one's place, in percent
    for point in sorted(labelled, key=lambda each: not each.variant.best_trade_off)[:_MOST_LABELS]:
        x, y = chart.x_scale.percent(point.x), chart.y_scale.percent(point.y)
        touched = (place for place in alike if abs(x - place[0]) < _DOT[0] and abs(y - place[1]) < _DOT[1])
        alike.setdefault(next(touched, (x, y)), []).append(point)
    notes = []
    for first, *others in alike.values():
        text = "#" + _runs(sorted(each.number for each in (first, *others)))
        with_values = f"{text} ({', '.join(map(value_text, first.variant.values.values()))})"
        has_room = not others and len(points) <= _MOST_WITH_VALUES and len(with_values) <= _LONGEST_LABEL
        notes.append(Note(with_values if has_room else text, first.x, first.y, "right"))
    return tuple(notes)


def _runs(numbers: Sequence[int]) -> str:
    """Return rising numbers, with each run of three or more as a range."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)


def _against_key(variants: Sequence[Variant], key: str, figure: Figure) -> Chart:
    """Values that are not numbers stand at 1, 2, 3 and so on. The caption names them if the axis has no room."""
    title = f"{figure.name} against {key}"
    if all(type(variant.values[key]) in (int, float) for variant in variants):
        return _scatter(title, Axis(key, padded=True), figure.axis, variants, lambda each: each.values[key], figure.of)
    names = tuple(dict.fromkeys(value_text(variant.values[key]) for variant in variants))

    def place(variant: Variant) -> int:
        return names.index(value_text(variant.values[key])) + 1

    chart = _scatter(
        title, Axis(key, (0.5, len(names) + 0.5), step=1, names=names), figure.axis, variants, place, figure.of
    )
    if tuple(tick.text for tick in chart.x_scale.ticks) == names:
        return chart
    listed = "; ".join(f"{number}: {name}" for number, name in enumerate(names[:_MOST_CATEGORIES], 1))
    return replace(chart, caption=f"{listed}. {chart.caption}".strip())
