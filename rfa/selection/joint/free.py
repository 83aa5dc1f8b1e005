"""Cells with free dimensions for several uses, by the search that serves one, over the rows of them all."""

from collections.abc import Sequence

import numpy as np

from rfa.antenna.radiation.models import RadiationModel
from rfa.base.arrays import Floats
from rfa.cell.design import CellDesign
from rfa.cell.each_cell import EachCellSolved
from rfa.cell.table import CellTables
from rfa.elements.allowed import AllowedCells
from rfa.elements.free import free_dimensions
from rfa.elements.parameters import size_parameters
from rfa.layout.cells import Layout, Sampling
from rfa.selection.free.design import free_kernel, free_preferences
from rfa.selection.free.library import Library, Solver
from rfa.selection.free.patterns import PASSES, PatternSearch
from rfa.selection.free.prospects import announce_cost, candidate_pool
from rfa.selection.free.search import Search
from rfa.selection.joint.intents import noted_layouts
from rfa.selection.joint.uses import Rows, Use, joint_aims, pattern_models


def free_layouts(
    uses: Sequence[Use], design: CellDesign, tables: CellTables, radiation: RadiationModel, solver: Solver
) -> tuple[Layout, ...]:
    """Return the one layout, with each use's notes. `tables` are any use's."""
    assert isinstance(tables.response, EachCellSolved)
    rows, goal = Rows(uses, [use.followed for use in uses]), uses[0].goal
    aims = joint_aims(rows, design.family.size_count)
    allowed = AllowedCells(design.family, tables.response.limits)
    pool = candidate_pool(design, allowed, _nominal_cells(design, tables))
    holds_patterns = any(use.goal.holds_patterns for use in uses)
    announce_cost(design, pool, aims, passes=1 + PASSES * holds_patterns)

    library = Library(solver, rows.ghz, rows.uv, rows.owners)
    likes = free_preferences(allowed, pool, rows.sites, goal.etch_rms_mm)
    search = Search(library, allowed, aims, likes, pool, np.zeros((len(rows.ghz), 2)))
    found = search.run(free_kernel(allowed, likes, pool))
    drawn = found.verified
    if holds_patterns:
        patterns = PatternSearch(search, pattern_models(rows, radiation), goal.etch_rms_mm)
        drawn = patterns.best_from(drawn, goal.evaluations)

    sampling = Sampling(
        ghz=tuple(np.unique(rows.ghz).tolist()),
        shapes=len(library.surrogate.values),
        error_rad=tuple(np.quantile(found.error_rad, (0.5, 0.95, 1.0)).tolist()),
        follows_patterns=holds_patterns,
    )
    at_design = [rows.design_row(index) for index in range(len(uses))]
    reachable = library.surrogate.at_every(pool, rows.uv[[np.argmax(aims.amplitude)]])[0, :, :, :, None] * np.eye(2)
    layout = Layout(rows.sites, size_parameters(design.family, tables.bounds_mm), drawn.values)
    reflections = (each.swapaxes(0, 1)[at_design] for each in (drawn.reflection, reachable))
    return noted_layouts(layout, uses, *reflections, sampling=sampling)


def _nominal_cells(design: CellDesign, tables: CellTables) -> Floats:
    nominal = [dimension.nominal for dimension in free_dimensions(design.family)]
    return np.array([[size_mm] * design.family.size_count + nominal for size_mm in tables.size_mm.round(4).tolist()])
