"""The highest sidelobe of a cut, found and marked."""

from dataclasses import replace

import numpy as np

from rfa.analysis.figures import Figures, Levels
from rfa.base.arrays import Bools, Floats
from rfa.report.widgets.chart import Chart, Note, Series
from rfa.report.widgets.colours import PINK
from rfa.report.widgets.numbers import fixed
from rfa.report.widgets.trust import footnoted, marked

_SAME_DB = 0.15  # a cut's samples may miss the top of a lobe by this much
_FLANK_DB = 3.0  # under a coverage's lowest level: a lobe outside it that is higher belongs to the beam


def with_sidelobe(
    chart: Chart, position: Floats, co_dbi: Floats | Levels, figures: Figures, in_coverage: Bools | None = None
) -> Chart:
    """Mark the cut's highest sidelobe, if it is on the chart, and say whether it is the pattern's highest."""
    index = _highest_sidelobe(co_dbi, figures, in_coverage)
    if index is None:
        return chart
    x, y = float(position[index]), float(co_dbi[index])
    if not (0 <= chart.x_scale.percent(x) <= 100 and chart.y_scale.percent(y) >= 0):
        return chart
    level_db = y - figures.peak_gain_dbi
    text = marked(level_db, 1, "dB")
    remark = f"The highest sidelobe in this cut is {text} from the peak"
    if figures.sidelobe_db > level_db + _SAME_DB:
        remark += f"; the pattern's highest is {fixed(figures.sidelobe_db, 1, 'dB')}"
    elif figures.sidelobe_db < level_db - _SAME_DB:
        remark += f", on the beam's flank; the pattern's {fixed(figures.sidelobe_db, 1, 'dB')} discounts it"
    return replace(
        chart,
        series=(*chart.series, Series("Highest sidelobe", [x], [y], "points", PINK, names=[f"{text} from the peak"])),
        notes=(*chart.notes, Note(text, x, y, "above")),
        caption=footnoted(f"{remark}. {chart.caption}".strip(), text),
    )


def _highest_sidelobe(co_dbi: Floats | Levels, figures: Figures, in_coverage: Bools | None) -> int | None:
    """Return the sample at the top of the highest lobe that is neither a beam nor a ripple of the coverage."""
    padded = np.pad(np.nan_to_num(co_dbi, nan=-np.inf), 1, constant_values=-np.inf)
    is_lobe = (padded[1:-1] > padded[:-2]) & (padded[1:-1] >= padded[2:])
    beam_dbi = max((lobe.peak_gain_dbi for lobe in figures.lobes), default=figures.peak_gain_dbi)
    is_lobe[np.where(is_lobe, np.abs(co_dbi - beam_dbi), np.inf).argmin()] = False
    ceiling_dbi = figures.peak_gain_dbi + figures.sidelobe_db + _SAME_DB  # what is higher is another beam
    if in_coverage is not None and not figures.lobes:
        is_lobe &= ~in_coverage
        ceiling_dbi = max(ceiling_dbi, figures.min_gain_dbi - _FLANK_DB)
    is_lobe &= co_dbi <= ceiling_dbi
    return int(np.where(is_lobe, co_dbi, -np.inf).argmax()) if is_lobe.any() else None
