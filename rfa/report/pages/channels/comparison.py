"""The channels side by side: their figures, their beams, where those cross and how they interfere."""

from collections.abc import Iterator

import numpy as np

from rfa.report.pages.channels.board import Board
from rfa.report.pages.design.build import polarization_name
from rfa.report.widgets.blocks import Block, Section, Table
from rfa.report.widgets.chart import Chart, Note, Series
from rfa.report.widgets.numbers import MISSING, brief, fixed
from rfa.report.widgets.performance import beamwidths, level
from rfa.report.widgets.scales import Axis
from rfa.report.widgets.trust import footnoted, marked, untrusted_span

_CUT_DEPTH_DB = 45
_MOST_COLUMNS = 12  # of the table of interference; beyond that, only each beam's worst interferer is listed


def comparison_section(board: Board) -> Section:
    blocks: list[Block] = [_figures_table(board), *_charts(board)]
    if board.comparison.crossovers:
        blocks.append(_crossover_table(board))
    if any(standing.interference for standing in board.comparison.standings):
        blocks.append(_interference_table(board))
    return Section("Channels", blocks)


def _figures_table(board: Board) -> Table:
    figures, standings = board.beam_figures, board.comparison.standings
    channels = [channel for build in board.builds for channel in build.illumination.channels]
    tables = {table.name: table for table in board.spec.channels}
    is_given, quantity = board.spec.layout is not None, figures[0].quantity
    pencils = [at if len(at.lobes) == 1 else None for at in figures]
    columns = {
        "Channel": board.beam_names,
        "Polarization": [polarization_name(channel.polarization_out) for channel in channels],
        "Weight": [
            MISSING if is_given else brief(tables[each.name].weight) if tables[each.name].design else "analysed only"
            for each in standings
        ],
        "GHz": [brief(at.ghz) for at in figures],
        f"{quantity.title}, {quantity.unit}": [fixed(at.min_gain_dbi) for at in figures],
        "Aperture efficiency, %": [
            fixed(100 * at.aperture_efficiency if at and at.scattering is None else None, 1) for at in pencils
        ],
        "Lost to phases, dB": [fixed(-at.budget.phase_db if at else None) for at in pencils],
        "Scan loss, dB": [fixed(each.scan_loss_db) for each in standings],
        "Peak θ, °": [fixed(None if at.focus else at.peak_theta_deg) for at in figures],
        "Peak φ, °": [
            fixed(at.peak_phi_deg if at.peak_theta_deg >= 0.005 and not at.focus else None) for at in figures
        ],
        "3 dB widths, °": [beamwidths(at.beamwidth_deg) if at.beamwidth_deg else MISSING for at in figures],
        "Spot's offset, mm": [fixed(at.focus.spot_offset_mm if at.focus else None, 1) for at in figures],
        "3 dB spot, mm": [beamwidths(at.focus.spot_width_mm) if at.focus else MISSING for at in figures],
        "Sidelobes, dB": [marked(level(at.sidelobe_db), 1) for at in figures],
        "Cross-polar, dB": [marked(level(at.cross_polar_db), 1) for at in figures],
    }
    shown = {heading: values for heading, values in columns.items() if set(values) != {MISSING}}
    caption = "Each at its design frequency."
    if not figures[0].focus:
        caption += f" A shaped beam's {quantity.name} is the lowest in its coverage."
    if "Scan loss, dB" in shown:
        caption += " Scan loss is from the highest peak among the channels of that frequency."
    return Table(
        "The channels", list(shown), list(zip(*shown.values(), strict=True)), footnoted(caption, shown), text_columns=2
    )


def _charts(board: Board) -> Iterator[Chart]:
    comparison, names, quantity = board.comparison, board.beam_names, board.beam_figures[0].quantity
    if not len(comparison.cut_deg):
        return
    top_dbi = 5 * float(np.ceil(comparison.cut_dbi.max() / 5 + 0.1))
    yield Chart(
        "The beams in one plane",
        Axis("Angle from the middle of the beams, °", (comparison.cut_deg[0], comparison.cut_deg[-1])),
        Axis(f"Co-polar {quantity.name}, {quantity.unit}", (top_dbi - _CUT_DEPTH_DB, top_dbi)),
        tuple(Series(name, comparison.cut_deg, dbi) for name, dbi in zip(names, comparison.cut_dbi, strict=True)),
        (untrusted_span(float(comparison.cut_dbi.max())),),
        caption="Along the great circle through the two peaks that lie furthest apart. Each at its design frequency.",
    )
    contours = [each.contour_uv for each in comparison.standings]
    drawn = np.concatenate([uv for uv in contours if uv is not None])
    middle, half = (drawn.max(axis=0) + drawn.min(axis=0)) / 2, 0.6 * float(np.ptp(drawn, axis=0).max())
    outlines = [np.full((1, 2), np.nan) if uv is None else uv for uv in contours]
    centres = np.array([uv.mean(axis=0) for uv in outlines])
    apart = np.linalg.norm(centres[:, None] - centres, axis=-1) + np.diag(np.full(len(centres), np.inf))
    yield Chart(
        "The 3 dB contours",
        Axis("u", (middle[0] - half, middle[0] + half)),
        Axis("v", (middle[1] - half, middle[1] + half)),
        tuple(Series(name if np.isfinite(uv).all() else "", *uv.T) for name, uv in zip(names, outlines, strict=True)),
        notes=tuple(
            Note(name, *centre)
            for name, centre, others in zip(names, centres, apart, strict=True)
            if np.isfinite(centre).all() and not (others < 0.25 * half).any()
        ),
        caption="Each from its own peak, at its design frequency.",
        to_scale=True,
        places="uv",
    )


def _crossover_table(board: Board) -> Table:
    names, unit = board.beam_names, board.beam_figures[0].quantity.unit
    rows = [
        [
            " and ".join(names[beam] for beam in each.beams),
            *map(fixed, (each.separation_deg, each.gain_dbi, each.level_db)),
        ]
        for each in board.comparison.crossovers
    ]
    headings = ["Beams", "Apart, °", f"Crossover, {unit}", "From the higher peak, dB"]
    return Table("Crossover", headings, rows, "Where two main lobes are equal, on the arc between their peaks.")


def _interference_table(board: Board) -> Table:
    names = board.beam_names
    has_columns = len(names) <= _MOST_COLUMNS
    rows = []
    for name, standing in zip(names, board.comparison.standings, strict=True):
        if not standing.interference:
            continue
        levels = {each.beam: marked(level(each.at_peak_db), 1) for each in standing.interference}
        worst = max(standing.interference, key=lambda each: each.at_peak_db).beam
        others = (
            [levels.get(beam, MISSING) for beam in range(len(names))] if has_columns else [names[worst], levels[worst]]
        )
        rows.append([name, fixed(standing.c_over_i_db, 1), fixed(standing.worst_c_over_i_db, 1), *others])
    sources = [f"From {name}, dB" for name in names] if has_columns else ["Worst interferer", "Its level, dB"]
    caption = (
        "Every feed has the same power. A beam counts if its band holds the wanted one's design frequency, and by its "
        "part in the wanted one's polarization. Each single level is at the wanted peak, and relative to it."
    )
    return Table(
        "Interference",
        ["Wanted beam", "C/I at its peak, dB", "Worst within 3 dB", *sources],
        rows,
        footnoted(caption, rows),
    )
