"""Measurements laid over their predictions, with the differences in figures."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rfa.analysis.measured.overlay import COMPARED_DB, Overlay, SweepOverlay
from rfa.antenna.quantity import Quantity
from rfa.report.pages.design.build import polarization_name
from rfa.report.widgets.blocks import Block, Table
from rfa.report.widgets.chart import Chart, Series
from rfa.report.widgets.colours import BLUE, VERMILION
from rfa.report.widgets.numbers import MISSING, brief, fixed
from rfa.report.widgets.scales import Axis

_DEPTH_DB = 50  # from the top of a scale to its foot
_ZOOMED_BEAMWIDTHS = 4  # to each side of the beam
_SLIVER = 0.5  # a zoom that shows more of the cut than this adds nothing
_MOST_MARKED = 40  # frequencies


def measured_blocks(cuts: Sequence[Overlay], sweeps: Sequence[SweepOverlay], quantity: Quantity) -> list[Block]:
    blocks: list[Block] = []
    for cut in cuts:
        blocks += [*cut_charts(cut, quantity), _figures_table(cut, quantity)]
    return [*blocks, *(sweep_chart(sweep, quantity) for sweep in sweeps)]


def cut_title(cut: Overlay) -> str:
    angle = f"{'θ' if cut.is_conical else 'φ'} = {brief(cut.fixed_deg, '°', digits=4)}"
    return f"{cut.label}: {angle}, at {brief(cut.ghz, 'GHz')}"


def cut_charts(cut: Overlay, quantity: Quantity, name: str = "Predicted", behind: Sequence[Series] = ()) -> list[Chart]:
    """Return the whole cut, and before it the beam alone if that would be a sliver."""
    top_dbi = 5 * math.ceil(max(cut.measured_dbi.max(), cut.predicted_dbi.max()) / 5 + 0.1)
    series = (
        *behind,
        Series(name, cut.swept_deg, cut.predicted_dbi, "line", BLUE),
        Series("Measured", cut.swept_deg, cut.measured_dbi, "dashed", VERMILION),
    )
    caption = (
        f"{polarization_name(cut.polarization)}. Within {COMPARED_DB:g} dB of the measured peak, the two differ by "
        f"{fixed(cut.rms_db, 2, 'dB')} rms."
    )
    if cut.relative:
        caption += " The measurement is relative, so its level was moved onto the prediction's."
    label = "φ, °" if cut.is_conical else "θ, °"
    levels = Axis(quantity.label, (top_dbi - _DEPTH_DB, top_dbi))
    whole = Chart(cut_title(cut), Axis(label), levels, series, caption=caption)
    window = _round_the_beams(cut)
    if window is None or window[1] - window[0] > _SLIVER * np.ptp(cut.swept_deg):
        return [whole]
    return [replace(whole, title=f"{whole.title}: the beam", x=Axis(label, window), caption=""), whole]


def sweep_chart(
    sweep: SweepOverlay, quantity: Quantity, name: str = "Predicted", behind: Sequence[Series] = ()
) -> Chart:
    is_dense = len(sweep.measured_ghz) > _MOST_MARKED
    series = (
        *behind,
        Series(name, sweep.predicted_ghz, sweep.predicted_dbi, "line-points", BLUE),
        Series("Measured", sweep.measured_ghz, sweep.measured_dbi, "dashed" if is_dense else "points", VERMILION),
    )
    where = "at each frequency's peak" if sweep.is_peak else "in one direction"
    caption = f"{polarization_name(sweep.polarization)}, {where}. "
    if sweep.rms_db is None:
        caption += "No frequency that is analysed lies in the measured band."
    elif sweep.relative:
        caption += f"The measurement is relative. Moved onto the prediction, it differs by {sweep.rms_db:.2f} dB rms."
    else:
        mean = fixed(sweep.mean_db, 2, "dB", sign=True)
        caption += f"Measured less predicted is {mean} on average, and {fixed(sweep.rms_db, 2, 'dB')} rms."
    return Chart(sweep.label, Axis("Frequency, GHz"), Axis(quantity.label, least_span=2.0), series, caption=caption)


def _round_the_beams(cut: Overlay) -> tuple[float, float] | None:
    """Return the stretch that holds both beams and their first few sidelobes."""
    beams = [(each.pointing_deg, each.beamwidth_deg) for each in (cut.measured, cut.predicted) if each.beamwidth_deg]
    ends = [middle + side * _ZOOMED_BEAMWIDTHS * width for middle, width in beams for side in (-1, 1)]
    if not ends:
        return None
    return max(min(ends), float(cut.swept_deg[0])), min(max(ends), float(cut.swept_deg[-1]))


def _figures_table(cut: Overlay, quantity: Quantity) -> Table:
    measured, predicted, differences = vars(cut.measured), vars(cut.predicted), cut.differences
    titles = {
        "peak_dbi": f"Peak {quantity.name}, {quantity.unit}",
        "pointing_deg": "Pointing, °",
        "beamwidth_deg": "Beamwidth at 3 dB, °",
        "sidelobe_db": "Highest sidelobe, dB",
    }
    rows = []
    for name, title in titles.items():
        own = MISSING if cut.relative and name == "peak_dbi" else fixed(measured[name])
        rows.append([title, own, fixed(predicted[name]), fixed(differences[name], sign=True)])
    rows.append([f"Rms within {COMPARED_DB:g} dB of the peak, dB", "", "", fixed(cut.rms_db)])
    caption = "Both are read off the measured angles, along this cut. Pointing is midway between the 3 dB points."
    headings = ("Figure", "Measured", "Predicted", "Difference")
    return Table(f"{cut_title(cut)}: figures", headings, rows, caption, wide=False)
