"""A layout optimised on the periodic model."""

from dataclasses import replace

import numpy as np

from rfa.antenna.channel import Channel
from rfa.antenna.radiation.models import RadiationModel, cell_radiator
from rfa.base.arrays import Complexes, Floats, Ints
from rfa.cell.design import CellDesign, CellPoints, Response
from rfa.cell.table import CellTables, drawable_mm
from rfa.layout.cells import Layout
from rfa.selection.descent.goal import Goal
from rfa.selection.descent.model import PatternModel
from rfa.selection.descent.search import optimise_copper
from rfa.selection.descent.sizes import CellRange

_SAME_SIZE = 0.005  # of the range of sizes


def optimised_layout(
    layout: Layout,
    channels: tuple[Channel, ...],
    design: CellDesign,
    tables: CellTables,
    goal: Goal,
    radiation: RadiationModel,
) -> Layout:
    """Return sizes that serve every channel at all of the goal's frequencies. The channels share their rays."""
    first = channels[0]
    frequencies = goal.frequencies(first)
    models = [
        pattern_model(goal, radiation, index, channel, position)
        for index, channel in enumerate(channels)
        for position in range(len(frequencies))
    ]
    size_mm = optimise_copper(
        cell_range(design, tables, first, frequencies),
        first.rays.specular_uv,
        models,
        layout.values,
        etch_rms_mm=goal.etch_rms_mm,
        evaluations=goal.evaluations,
    )
    return with_optimised_sizes(layout, drawable_mm(size_mm, tables.domain), channels, design, tables)


def cell_range(design: CellDesign, tables: CellTables, channel: Channel, frequencies: Ints) -> CellRange:
    """Return the sizes that the cells may take, and their reflection at these of the channel's frequencies."""
    response, ghz = tables.response, channel.ghz[frequencies]
    assert response is not None

    def solve(size_mm: Floats, uv: Floats) -> Complexes:
        theta_rad = np.minimum(np.arcsin(np.minimum(np.hypot(*uv.T), 1.0)), tables.domain.max_theta_rad)
        points = CellPoints.broadcast(size_mm, ghz[:, None], theta_rad, np.arctan2(uv[:, 1], uv[:, 0]))
        return response.reflection(design, points).reshape(len(ghz), -1, 2, 2)

    return CellRange(solve, tables.domain, tables.size_mm, tables.reflection[frequencies, 0, 0])


def pattern_model(goal: Goal, radiation: RadiationModel, index: int, channel: Channel, position: int) -> PatternModel:
    """Return the model of the channel that has this index, at the goal's frequency that has this position."""
    frequency = int(goal.frequencies(channel)[position])
    radiator = cell_radiator(radiation, channel, frequency)
    return PatternModel(radiator, position, channel.incident[frequency], *goal.pattern(index, channel, frequency))


def with_optimised_sizes(
    layout: Layout, size_mm: Floats, channels: tuple[Channel, ...], design: CellDesign, tables: CellTables
) -> Layout:
    """Return the layout with these sizes, and its notes brought up to date.

    The optimiser's goal is the pattern, so the phase that it chose counts as the required one. But a cell that it left
    truncated still is, and so is one that it pressed against an end of the range.
    """
    intent, response = layout.intent, tables.response
    assert intent is not None and response is not None
    optimised = replace(layout, values=size_mm)
    moved = (np.abs(size_mm - layout.values) > _SAME_SIZE * np.ptp(tables.bounds_mm)).any(axis=1)
    stayed_truncated = intent.truncated & ~moved
    achieved_rad = np.array([_achieved_rad(channel, design, response, size_mm) for channel in channels])
    noted = replace(
        intent,
        required_rad=np.where(stayed_truncated, intent.required_rad, achieved_rad),
        truncated=stayed_truncated | (moved & optimised.at_bounds),
        unoptimised=layout.values if intent.unoptimised is None else intent.unoptimised,
    )
    return replace(optimised, intent=noted)


def _achieved_rad(channel: Channel, design: CellDesign, response: Response, size_mm: Floats) -> Floats:
    points = CellPoints.broadcast(size_mm, channel.design_ghz, channel.rays.theta_rad, channel.rays.phi_rad)
    return np.asarray(np.angle(channel.co_polar_reflection(response.reflection(design, points))))
