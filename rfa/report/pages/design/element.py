"""The unit cell: its design curves, the sizes used, and the phase and delay that they reach."""

import math
from itertools import cycle

import numpy as np

from rfa.antenna.polarization import jones
from rfa.base.arrays import Floats
from rfa.cell.design import CellDesign
from rfa.cell.each_cell import EachCellSolved, allowed_sizes_mm
from rfa.cell.imported.comparison import TableComparison
from rfa.cell.power import reflected_shares
from rfa.layout.cells import Intent
from rfa.report.pages.design.build import Build, scoped
from rfa.report.pages.design.copper import copper_blocks
from rfa.report.pages.design.free import free_blocks, nominal_note
from rfa.report.pages.design.plates import plate_blocks
from rfa.report.pages.design.states import state_blocks
from rfa.report.widgets.blocks import Block, Facts, Section, Table, Text
from rfa.report.widgets.chart import Chart, Series, Span, histogram
from rfa.report.widgets.colours import BLUE, INK, SKY, VERMILION
from rfa.report.widgets.design_curves import PHASE_LABEL, SIZE_LABEL, Curves, angle_chart, frequency_chart, loss_chart
from rfa.report.widgets.numbers import brief, counted, degrees, fixed, percent
from rfa.report.widgets.scales import Axis


def element_section(build: Build) -> Section:
    polarization = [build.polarization_names[0]]
    if build.states is not None:
        printed = [stack_table(build.design), *copper_blocks(build, build.design.stack)] if build.design else []
        return Section("Element", [*scoped(polarization, state_blocks(build, build.states)), *printed])
    if build.design is None:
        return Section("Element", [])
    if build.plate is not None:
        plates = scoped(polarization, plate_blocks(build, build.plate, _solver_error(build)))
        return Section("Element", [*plates, stack_table(build.design), *copper_blocks(build, build.design.stack)])
    tables, channel, intent = build.tables, build.channel, build.layout.intent
    co_polar = channel.co_polar_reflection(tables.reflection)
    angles = tables.theta_rad[:, None, None], tables.phi_rad[:, None]
    share, _ = reflected_shares(tables.reflection, jones(channel.polarization_in), *angles)
    co_polar = np.sqrt(share) * np.exp(1j * np.angle(co_polar))
    curves = Curves(tables.size_mm, channel.ghz, tables.theta_rad, tables.phi_rad, co_polar, channel.design_index)
    theta, phi = _brightest_incidence(build)
    usable = (Span("Sizes that rfa picked" if tables.picked_range else "Sizes allowed", allowed_sizes_mm(tables), SKY),)
    if len(tables.theta_rad) > 1:
        second = angle_chart(curves, curves.design_index, phi, usable)
    else:
        second = loss_chart(curves, theta, phi, usable)
    blocks: list[Block] = [
        *(_unreachable(build, intent) if intent else ()),
        *nominal_note(build),
        *scoped(polarization, [frequency_chart(curves, theta, phi, usable), second]),
        _range_facts(build, intent) if intent else _given_facts(build),
        _sizes_chart(build, curves),
        *free_blocks(build),
    ]
    if build.fields.table is not None:
        blocks += _imported_table(build.fields.table)
    return Section("Element", [*blocks, stack_table(build.design), *copper_blocks(build, build.design.stack)])


def stack_table(design: CellDesign) -> Table:
    stack = design.stack
    rows = [
        [
            str(index + 1) if index < len(stack.laminates) else "Solder mask",
            "the element" if index in stack.copper_on else "none",
            *map(brief, (layer.thickness_mm, layer.permittivity, layer.loss_tangent)),
        ]
        for index, layer in enumerate(stack.layers)
    ]
    headings = ["Layer", "Copper on top", "Thickness, mm", "Permittivity", "Loss tangent"]
    return Table("Stack", headings, rows[::-1], "Layer 1 lies on the ground plane.", text_columns=2)


def _brightest_incidence(build: Build) -> tuple[int, int]:
    """Return the indices of the sampled theta and phi that are nearest to the brightest cell's."""
    channel, tables = build.channel, build.tables
    cell = np.linalg.norm(channel.incident[channel.design_index], axis=-1).argmax()
    plane_apart = np.abs(np.abs(np.cos(tables.phi_rad)) - np.abs(np.cos(channel.rays.phi_rad[cell])))
    return int(np.abs(tables.theta_rad - channel.rays.theta_rad[cell]).argmin()), int(plane_apart.argmin())


def _missing_deg(intent: Intent) -> float:
    return max(360 - math.degrees(intent.phase_range_rad), 0.0)


def _unreachable(build: Build, intent: Intent) -> list[Block]:
    if _missing_deg(intent) < 0.5:
        return []
    loss_db = max(channel.truncation_loss_db or 0.0 for channel in build.check.channels)
    text = f"The element spans {degrees(intent.phase_range_rad, 0)}, "
    text += f"so it cannot reach {fixed(_missing_deg(intent), 0, '°')} of the circle. "
    if build.is_optimised:
        text += "The copper was optimised within that range."
    elif build.check.truncated_cells:
        text += f"That leaves {counted(build.check.truncated_cells, 'cell')} with the nearest phase instead, "
        text += f"which costs {fixed(loss_db, 2, 'dB')} of {build.quantity.name}."
    else:
        text += "No cell needs a phase there."
    return [Text(text, "warn" if loss_db >= 0.1 else "plain")]


def _range_facts(build: Build, intent: Intent) -> Facts:
    tables = build.tables
    cells = len(build.illumination.sites)
    ranges = ", ".join(f"{fixed(low)} to {fixed(high)}" for low, high in allowed_sizes_mm(tables))
    items = [
        ("Sizes that rfa picked" if tables.picked_range else "Sizes allowed", f"{ranges} mm"),
        _sizes_used(build),
        ("Phase range", degrees(intent.phase_range_rad, 0)),
        ("Phase out of reach", fixed(_missing_deg(intent), 0, "°")),
        ("Truncated cells", f"{build.check.truncated_cells:,} of {cells:,}"),
        ("Range that a true time delay needs", degrees(intent.delay_range_rad, 0)),
        *_true_delay(intent),
        *_solver_error(build),
    ]
    caption = "The phase range is at the design frequency and the brightest cell's incidence."
    if tables.picked_range and not intent.sampling:
        caption += " The spec gives no size_mm, so rfa took the sizes that hold their phase best over the band."
    return Facts("Range and delay", items, caption)


def _true_delay(intent: Intent) -> list[tuple[str, str]]:
    if intent.delay_turns is None:
        return []
    compensated, cells = int(np.count_nonzero(intent.delay_turns == 0)), len(intent.delay_turns)
    return [("Cells with their true delay", f"{compensated:,} of {cells:,}, {percent(compensated / cells, 0)}")]


def _given_facts(build: Build) -> Facts:
    at_ends = f"{build.check.truncated_cells:,} of {len(build.layout.sites):,}"
    return Facts("Sizes", [_sizes_used(build), ("Cells at an end of the range", at_ends), *_solver_error(build)])


def _sizes_used(build: Build) -> tuple[str, str]:
    size_mm = build.layout.swept_mm
    return "Sizes used", f"{fixed(size_mm.min())} to {fixed(size_mm.max(), 2, 'mm')}"


def _solver_error(build: Build) -> list[tuple[str, str]]:
    if build.is_imported or isinstance(build.tables.response, EachCellSolved):
        return []
    error = build.periodic.solver_error
    return [("Difference from the full solver", "under 0.001" if error < 1e-3 else fixed(error, 3))]


def _sizes_chart(build: Build, curves: Curves) -> Chart:
    bars = [
        histogram(parameter.title.removeprefix("Size").strip().capitalize(), values, colour)
        for (parameter, values), colour in zip(build.layout.sizes, cycle((BLUE, VERMILION)))
        if parameter.is_size
    ]
    x = Axis(SIZE_LABEL, (curves.size_mm[0], curves.size_mm[-1]))
    y = Axis("Share of the cells, %", (0, 1.1 * max(tallest for _, tallest in bars)))
    return Chart("Sizes on the board", x, y, tuple(series for series, _ in bars))


def _imported_table(table: TableComparison) -> list[Block]:
    def series(in_file: Floats, used: Floats, solved: Floats) -> tuple[Series, ...]:
        return (
            Series("The file's samples", table.table_size_mm, in_file, "specks", INK),
            Series("The curve used", table.size_mm, used, "line", BLUE),
            Series("rfa's solver", table.solved_size_mm, solved, "dashed", VERMILION),
        )

    at = f"{brief(table.ghz, 'GHz')}, θ = {fixed(table.theta_deg, 0, '°')}, φ = {fixed(table.phi_deg, 0, '°')}"
    caption = f"The table spans {fixed(table.span_deg, 0, '°')}"
    caption += f" and cannot reach {fixed(table.unreachable_deg, 0, '°')}." if table.unreachable_deg >= 0.5 else "."
    if len(table.solved_size_mm):
        apart_deg = np.abs(table.solved_deg - np.interp(table.solved_size_mm, table.size_mm, table.used_deg))
        caption += f" It differs from rfa's own solution by {fixed(apart_deg.max(), 1, '°')} at most."
    else:
        caption += " rfa cannot solve this cell, so there is no second opinion."
    phases = series(table.table_deg, table.used_deg, table.solved_deg)
    magnitudes = series(table.table_db, table.used_db, table.solved_db)
    size = Axis(SIZE_LABEL)
    return [
        Chart(f"The imported table at {at}", size, Axis(PHASE_LABEL, step=45), phases, caption=caption),
        Chart("Its magnitude", size, Axis("Magnitude, dB", least_span=0.05), magnitudes),
    ]
