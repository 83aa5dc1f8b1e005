"""A switchable cell: what each state reflects, and the parts that it carries."""

import numpy as np

from rfa.base.arrays import Complexes, power_db
from rfa.cell.states import CellStates, even_states_loss_db, spacing_loss_db
from rfa.report.pages.design.build import Build, scoped
from rfa.report.widgets.blocks import Block, Facts, Table, Text
from rfa.report.widgets.chart import Chart, Series
from rfa.report.widgets.colours import BLUE, GREY
from rfa.report.widgets.numbers import MISSING, brief, counted, fixed, percent
from rfa.report.widgets.scales import Axis

_MOST_ROWS = 16
_MOST_CURVES = 8

BIAS = (
    "The bias lines are yours to add. rfa draws and solves the copper and the loads alone: no line, via, choke or "
    "driver is in the fabrication files or in these figures."
)


def state_blocks(build: Build, states: CellStates) -> list[Block]:
    channel = build.channel
    reflection = channel.co_polar_reflection(states.of_cell(channel.brightest_cell))
    at_design = reflection[channel.design_index]
    blocks: list[Block] = [Text(BIAS, "warn")] if build.design is not None else []
    blocks += scoped([build.design_ghz_words], [_plane_chart(at_design), _facts(build, states, at_design)])
    if np.abs(reflection - at_design).max() > 0:
        blocks += _band_charts(build, states, reflection)
    return blocks + scoped(
        [build.design_ghz_words], [_table(build, states, at_design)] if len(states) <= _MOST_ROWS else []
    )


def _plane_chart(reflection: Complexes) -> Chart:
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 73))
    series = (
        Series("No loss", circle.real, circle.imag, "thin", GREY),
        Series("A state", reflection.real, reflection.imag, "points", BLUE),
    )
    caption = "Co-polar, at the design frequency and the brightest cell's incidence."
    return Chart(
        "The states' reflections", Axis("Real part"), Axis("Imaginary part"), series, caption=caption, to_scale=True
    )


def _facts(build: Build, states: CellStates, reflection: Complexes) -> Facts:
    items = [
        ("States", f"{len(states)}, in {counted(states.bits, 'bit')}"),
        ("Quantisation loss", fixed(spacing_loss_db(reflection), 2, "dB")),
        ("That of even steps", fixed(even_states_loss_db(len(states)), 2, "dB")),
    ]
    if states.fixed_rad is not None:
        items.append(("Fixed offsets", f"0° to {brief(360 / len(states), '°')}, listed in cells.csv"))
    if loads := getattr(build.spec.element, "loads", None):
        items.append(("Parts", f"{len(loads)} in a cell, {len(loads) * len(build.layout.sites):,} in all"))
    if states.solver_error is not None:
        error = states.solver_error
        items.append(("Difference from the full solver", "under 0.001" if error < 1e-3 else fixed(error, 3)))
    return Facts("Switching", items, "The losses are those of a large board, whose cells want all phases alike.")


def _band_charts(build: Build, states: CellStates, reflection: Complexes) -> list[Chart]:
    ghz, axis = build.channel.ghz, Axis("Frequency, GHz")
    shown = np.unique(np.linspace(0, len(states) - 1, _MOST_CURVES).round().astype(int)).tolist()
    labels = [states.names[state] or f"State {state}" for state in shown]
    phase_deg = np.unwrap(np.angle(reflection[:, shown], deg=True), period=360, axis=0)
    level_db = power_db(np.abs(reflection[:, shown]) ** 2)
    phases, levels = (
        tuple(Series(label, ghz, curve, "line-points") for label, curve in zip(labels, values.T, strict=True))
        for values in (phase_deg, level_db)
    )
    return [
        Chart("Phase over the band", axis, Axis("Phase, °", step=45), phases),
        Chart("Magnitude over the band", axis, Axis("Magnitude, dB", least_span=0.1), levels),
    ]


def _table(build: Build, states: CellStates, reflection: Complexes) -> Table:
    shares = np.bincount(build.layout.size_mm[:, 0].astype(int), minlength=len(states)) / len(build.layout.sites)
    levels_db, phases_deg = power_db(np.abs(reflection) ** 2), np.angle(reflection, deg=True)
    rows = [
        [str(state), name or MISSING, fixed(levels_db[state]), fixed(phases_deg[state], 1), percent(shares[state], 0)]
        for state, name in enumerate(states.names)
    ]
    return Table("States", ["State", "Name", "Magnitude, dB", "Phase, °", "Cells in it"], rows, text_columns=2)
