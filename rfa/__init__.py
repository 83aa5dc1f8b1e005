"""rfa, a compiler for printed reflectarray antennas.

The names in `__all__` are the public API, described in docs/python.md. Every module under `rfa` is private.
"""

from rfa.base.version import VERSION as __version__

TYPE_CHECKING = False  # not from `typing`, whose import would come before the command can catch Ctrl-C
if TYPE_CHECKING:
    from rfa.analysis.fit.phase_map import PhaseMap
    from rfa.analysis.fit.uncertainty import Estimate
    from rfa.analysis.proposal import Proposal, Shortfall
    from rfa.analysis.variant import Variant
    from rfa.base.diagnostics import Diagnostic, RfaError
    from rfa.cell.study import Merit
    from rfa.elements.family import Family
    from rfa.elements.shapes import Arc, Box, Circle, Ellipse, Plus, Polygon, Trace
    from rfa.jobs.build import Build, build
    from rfa.jobs.cache import CacheUsage, cache_usage, prune_cache
    from rfa.jobs.cell import CellSolution, solve_cell
    from rfa.jobs.compare.job import Comparison, compare
    from rfa.jobs.curves import CellMerit, DesignCurves, curves
    from rfa.jobs.design.arrays import CellFields, CellLayout, CodebookArrays, FarField, NearField, PatternCut
    from rfa.jobs.design.job import analyse, design
    from rfa.jobs.design.result import Result
    from rfa.jobs.export.job import Export, export
    from rfa.jobs.fit.job import Fit, fit
    from rfa.jobs.init.job import init
    from rfa.jobs.loading import load_spec
    from rfa.jobs.propose.job import Proposals, propose
    from rfa.jobs.repository.cell_changes import CellChanges
    from rfa.jobs.repository.check import SpecCheck, check
    from rfa.jobs.repository.diff import Diff, FigureChange, diff
    from rfa.jobs.schema import schema
    from rfa.jobs.sweep.job import Sweep, sweep
    from rfa.synthesis.standings import MethodRun, Standing

# Each is imported at its first use, so that the command line starts at once.
_HOMES = {
    "rfa.base.diagnostics": ("Diagnostic", "RfaError"),
    "rfa.cell.study": ("Merit",),
    "rfa.elements.family": ("Family",),
    "rfa.elements.shapes": ("Arc", "Box", "Circle", "Ellipse", "Plus", "Polygon", "Trace"),
    "rfa.jobs.build": ("Build", "build"),
    "rfa.jobs.cache": ("CacheUsage", "cache_usage", "prune_cache"),
    "rfa.jobs.cell": ("CellSolution", "solve_cell"),
    "rfa.jobs.repository.check": ("SpecCheck", "check"),
    "rfa.jobs.compare.job": ("Comparison", "compare"),
    "rfa.synthesis.standings": ("MethodRun", "Standing"),
    "rfa.jobs.curves": ("CellMerit", "DesignCurves", "curves"),
    "rfa.jobs.repository.diff": ("Diff", "FigureChange", "diff"),
    "rfa.jobs.fit.job": ("Fit", "fit"),
    "rfa.analysis.fit.uncertainty": ("Estimate",),
    "rfa.analysis.fit.phase_map": ("PhaseMap",),
    "rfa.jobs.export.job": ("Export", "export"),
    "rfa.jobs.init.job": ("init",),
    "rfa.jobs.design.arrays": ("CellFields", "CellLayout", "CodebookArrays", "FarField", "NearField", "PatternCut"),
    "rfa.jobs.design.job": ("analyse", "design"),
    "rfa.jobs.design.result": ("Result",),
    "rfa.jobs.loading": ("load_spec",),
    "rfa.jobs.repository.cell_changes": ("CellChanges",),
    "rfa.jobs.propose.job": ("Proposals", "propose"),
    "rfa.analysis.proposal": ("Proposal", "Shortfall"),
    "rfa.jobs.schema": ("schema",),
    "rfa.jobs.sweep.job": ("Sweep", "sweep"),
    "rfa.analysis.variant": ("Variant",),
}

__all__ = [
    "Arc",
    "Box",
    "Build",
    "CacheUsage",
    "CellChanges",
    "CellFields",
    "CellLayout",
    "CellMerit",
    "CellSolution",
    "Circle",
    "CodebookArrays",
    "Comparison",
    "DesignCurves",
    "Diagnostic",
    "Diff",
    "Ellipse",
    "Estimate",
    "Export",
    "Family",
    "FarField",
    "FigureChange",
    "Fit",
    "Merit",
    "MethodRun",
    "NearField",
    "PatternCut",
    "PhaseMap",
    "Plus",
    "Polygon",
    "Proposal",
    "Proposals",
    "Result",
    "RfaError",
    "Shortfall",
    "SpecCheck",
    "Standing",
    "Sweep",
    "Trace",
    "Variant",
    "__version__",
    "analyse",
    "build",
    "cache_usage",
    "check",
    "compare",
    "curves",
    "design",
    "diff",
    "export",
    "fit",
    "init",
    "load_spec",
    "propose",
    "prune_cache",
    "schema",
    "solve_cell",
    "sweep",
]


def __dir__() -> list[str]:
    return __all__


def _export(name: str) -> object:
    import importlib

    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(module), name)
    raise AttributeError(f"module 'rfa' has no attribute {name!r}")


if not TYPE_CHECKING:  # so that a type checker still catches a misspelt name
    __getattr__ = _export
