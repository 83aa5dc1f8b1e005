"""rfa's design curves beside those of the thesis.

`python -m benchmarks.thesis_curves` prints the tables and rewrites their section of benchmarks/thesis.md.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks.thesis_sampling import Case, Curve, bar, nested, over_band, sample
from rfa.base.arrays import Floats, Ints
from rfa.base.parallel import parallel_map
from rfa.cell.design import CellPoints, Layer
from rfa.cell.merit import phase_difference_rad, sensitivity
from rfa.cell.resonances import peak_indices
from rfa.cell.solve import solve
from rfa.cell.study import solved_band_ghz
from rfa.elements.patches import Patch
from rfa.formats.text.rows import markdown_table
from rfa.jobs.options import working

DOC = Path(__file__).with_name("thesis.md")
START, END = "<!-- thesis_curves: start -->", "<!-- thesis_curves: end -->"
RANGE_MARGIN, PEAK_MARGIN = 0.02, 0.10

Values = tuple[float, ...]


@dataclass(frozen=True)
class Figure:
    """`measure` takes a case, its curve and how many values the thesis gives."""

    name: str
    margin: float
    measure: Callable[[Case, Curve, int], Sequence[float]]
    decimals: int = 1


@dataclass(frozen=True)
class Row:
    label: str
    case: Case
    thesis: tuple[Values, ...]  # for each of its table's figures; empty where the thesis gives none


@dataclass(frozen=True)
class Comparison:
    title: str
    figures: tuple[Figure, ...]
    rows: tuple[Row, ...]


def highest_peaks(values: Floats, count: int, prominence: float = 0.001) -> Ints:
    """Return where the highest peaks are, in the order of the sweep."""
    peaks = peak_indices(values, prominence)
    return np.sort(peaks[np.argsort(values[peaks])[-count:]])


def slopes(curve: Curve) -> Floats:
    phase_rad = np.unwrap(np.angle(curve.co_polar[len(curve.co_polar) // 2]))
    return np.degrees(sensitivity(curve.size_mm, phase_rad))


def slope_peaks(_case: Case, curve: Curve, count: int) -> list[float]:
    """Return NaN for a resonance that is only a shoulder of the next."""
    peaks = slopes(curve)[highest_peaks(slopes(curve), count)].tolist()
    return [math.nan] * (count - len(peaks)) + peaks


def difference_peaks(curve: Curve, count: int, *, relative: bool) -> list[float]:
    """Return each resonance's largest phase difference, on whichever side of the design frequency it is larger."""
    sides_deg = np.degrees(phase_difference_rad(curve.co_polar, 1))[[0, 2]]
    sides_deg = np.abs(sides_deg - sides_deg[:, :1] if relative else sides_deg)
    return np.max([side[highest_peaks(side, count, 0.03)] for side in sides_deg], axis=0).tolist()


def bandwidth(case: Case, curve: Curve, _count: int) -> list[float]:
    low_ghz, high_ghz, _ = solved_band_ghz(case.design, curve.merit.peak_size_mm[0], case.ghz[0], axis=0)
    return [high_ghz - low_ghz]


RANGE = Figure("Range, °", RANGE_MARGIN, lambda _, curve, __: [curve.merit.phase_range_deg])
PEAKS = Figure("Peaks, °/mm", PEAK_MARGIN, slope_peaks)
DRIFT = Figure("Relative, °", PEAK_MARGIN, lambda _, curve, count: difference_peaks(curve, count, relative=True))
ABSOLUTE = Figure("Absolute, °", PEAK_MARGIN, lambda _, curve, count: difference_peaks(curve, count, relative=False))
RELATIVE = Figure(
    "Relative difference at ±1 GHz, °", PEAK_MARGIN, lambda _, curve, __: [curve.merit.relative_difference_deg]
)
BANDWIDTH = Figure("Bandwidth, GHz", PEAK_MARGIN, bandwidth, decimals=3)

# Outline, width and gap in mm; then the range and the two peaks.
TABLE_4_1 = (
    ("square", 0.5, 0.3, 646, 201.2, 353),
    ("square", 0.5, 0.5, 635.9, 153, 309.4),
    ("square", 0.5, 0.7, 625.2, 127.5, 305.3),
    ("square", 0.5, 0.9, 615.3, 109.6, 277.9),
    ("square", 0.5, 1.1, 603.6, 97, 269.1),
    ("square", 0.3, 0.5, 639.8, 165.5, 355.5),
    ("square", 0.7, 0.5, 632.6, 145.7, 292),
    ("square", 0.9, 0.5, 627.7, 141, 280.1),
    ("square", 1.1, 0.5, 624.2, 139, 273.2),
    ("square", 0.3, 0.3, 651.2, 229.6, 393.6),
    ("square", 0.7, 0.7, 621.2, 123.8, 286),
    ("square", 0.9, 0.9, 605.7, 107.3, 251.7),
    ("square", 1.1, 1.1, 586.9, 95.7, 222),
    ("circle", 0.3, 0.3, 637.7, 174.9, 436.9),
    ("circle", 0.5, 0.5, 622.4, 131.1, 334.7),
    ("circle", 0.7, 0.7, 607.7, 108.9, 281.4),
    ("circle", 0.9, 0.9, 591.2, 96.1, 245.1),
    ("circle", 1.1, 1.1, 568.4, 85.9, 242.6),
)
FOUR_RINGS, EVOLVING = over_band(nested(7)), over_band(nested(7, sweep="evolving"))
PROTOTYPE = Case(Patch(), (2.0, 11.0), (10.0,), layer=Layer(1.524, 3.38, 0.0025))

COMPARISONS = (
    Comparison(
        "Design curves (tables 4.2, 4.3, 4.4 and 4.6, and section 4.5.2)",
        (RANGE, PEAKS),
        (
            Row("patch (4.3)", Case(Patch()), ((205.8,), (59.36,))),
            Row("ring (4.3)", nested(1), ((300.7,), (136.1,))),
            Row("ring-patch (4.6)", nested(2), ((559.5,), (156, 129.9))),
            Row("two rings (4.2, 4.6)", nested(3), ((636,), (153.2, 309.9))),
            Row("two rings, independent (4.2)", nested(3, sweep="independent"), ((636,), (136.1, 207.5))),
            Row("three rings", nested(5), ((971.9,), ())),
            Row("four rings (4.4)", FOUR_RINGS, ((1296.6,), (153.3, 334.9, 588.9, 627))),
            Row("four rings, evolving (4.4)", EVOLVING, ((1297,), (59.36, 118.1, 162.5, 236.7))),
            Row("the cell of p1-patch", PROTOTYPE, ((309.5,), ())),
        ),
    ),
    Comparison(
        "Bars (section 4.4.1)",
        (RANGE, PEAKS, BANDWIDTH),
        (Row("10 mm wide", bar(10), ((338,), (380,), (0.26,))), Row("2 mm wide", bar(2), ((350,), (870,), (0.11,)))),
    ),
    Comparison(
        "Two rings (table 4.1, as printed)",
        (RANGE, PEAKS),
        tuple(
            Row(f"{outline}, width {width}, gap {gap}", nested(3, width, gap, outline), ((span,), tuple(peaks)))
            for outline, width, gap, span, *peaks in TABLE_4_1
        ),
    ),
    Comparison(
        "Table 4.1's unequal rows, with its width and gap exchanged",
        (RANGE, PEAKS),
        tuple(
            Row(f"{outline}, width {width}, gap {gap}", nested(3, width, gap, outline), ((span,), tuple(peaks)))
            for outline, gap, width, span, *peaks in TABLE_4_1
            if gap != width
        ),
    ),
    Comparison(
        "Four rings: peak phase differences at ±1 GHz (table 4.5)",
        (DRIFT, ABSOLUTE),
        (
            Row("evolving", EVOLVING, ((29.9, 52.49, 67.16, 85.81), ())),
            Row("together", FOUR_RINGS, ((38.98, 99.35, 133.6, 149.5), ())),
        ),
    ),
    Comparison(
        "The useful range (table 4.7)",
        (RELATIVE,),
        (
            Row("ring-patch, 4.5 to 7.7 mm", over_band(nested(2), (4.5, 7.7)), ((23.6,),)),
            Row("two rings, 4.8 to 6.9 mm", over_band(nested(3), (4.8, 6.9)), ((66,),)),
            Row(
                "ring-patch, independent, 1 to 15.9 mm",
                over_band(nested(2, sweep="independent"), (1, 15.9)),
                ((36.8,),),
            ),
            Row(
                "two rings, independent, 1 to 15.6 mm",
                over_band(nested(3, sweep="independent"), (1, 15.6)),
                ((41.37,),),
            ),
            Row("evolving, 1 to 26.4 mm", over_band(EVOLVING, (1, 26.4)), ((42.8,),)),
        ),
    ),
)


def missed(text: str, share: float) -> str:
    return "**no separate peak**" if math.isnan(share) else f"**{text} ({100 * share:+.1f} %)**"


def figure_entries(figure: Figure, row: Row, thesis: Values, curve: Curve) -> tuple[list[str], list[bool]]:
    """Return the thesis' entry and rfa's, and for each value whether it is within the margin."""
    count = len(thesis) or (len(curve.merit.peak_size_mm) if figure is PEAKS else len(row.thesis[0]))
    ours = figure.measure(row.case, curve, count)
    texts = [f"{value:.{figure.decimals}f}" for value in ours]
    if not thesis:
        return ["", ", ".join(texts)], []
    shares = [value / wanted - 1 for value, wanted in zip(ours, thesis, strict=True)]
    within = [abs(share) <= figure.margin for share in shares]
    marked = [text if close else missed(text, share) for text, share, close in zip(texts, shares, within, strict=True)]
    return [", ".join(f"{value:g}" for value in thesis), ", ".join(marked)], within


def tables(curves: dict[Case, Curve]) -> Iterator[str]:
    for comparison in COMPARISONS:
        verdicts: list[bool] = []
        rows = []
        for row in comparison.rows:
            rows.append([row.label])
            for figure, thesis in zip(comparison.figures, row.thesis, strict=True):
                entries, within = figure_entries(figure, row, thesis, curves[row.case])
                rows[-1] += entries
                verdicts += within
        headings = [heading for figure in comparison.figures for heading in (f"{figure.name}: thesis", "rfa")]
        yield f"### {comparison.title}\n\n{markdown_table(['Element', *headings], rows)}"
        yield f"Within the margins: {sum(verdicts)} of {len(verdicts)}."


def second_opinion(name: str, case: Case, curve: Curve) -> str:
    """Take the slope at the four highest peaks again with CG-FFT, which shares no basis with the fast solver."""
    sizes_mm, step_mm = curve.size_mm[highest_peaks(slopes(curve), 4)], 0.04
    points = CellPoints.broadcast(np.add.outer(sizes_mm, (-step_mm / 2, step_mm / 2))[..., None], 14.0, 0.0, 0.0)
    below, above = solve(replace(case.design, solver="cg-fft"), points)[:, 0, 0].reshape(-1, 2).T
    found = ", ".join(f"{slope:.1f}" for slope in np.angle(below / above, deg=True) / step_mm)
    return f"At the peaks of {name}, CG-FFT gives slopes of {found} °/mm."


def main() -> None:
    cases = list(dict.fromkeys(row.case for comparison in COMPARISONS for row in comparison.rows))
    with working():
        curves = dict(zip(cases, parallel_map(sample, cases, "design curves"), strict=True))
    doubted = {"four rings": FOUR_RINGS, "their evolving sweep": EVOLVING}
    opinions = " ".join(second_opinion(name, case, curves[case]) for name, case in doubted.items())
    section = "\n\n".join([*tables(curves), "### A second opinion", opinions])
    print(section)
    before, _, rest = DOC.read_text(encoding="utf-8").partition(START)
    DOC.write_text(f"{before}{START}\n\n{section}\n\n{END}{rest.partition(END)[2]}", encoding="utf-8")


if __name__ == "__main__":
    main()
