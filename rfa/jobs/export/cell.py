"""The unit cell over its sweep: as a solver's model, as drawings, or as a table of its reflection."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from rfa.base.arrays import Complexes
from rfa.base.codes.elements import BAD_CELL_POINT
from rfa.base.codes.export import BEYOND_OPENEMS, NOT_A_TABLE
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.cell.design import CellDesign, CellPoints
from rfa.cell.imported.angles import xy_to_modes
from rfa.cell.table import CellTables, nearest_allowed_mm
from rfa.elements.free import FreeFamily
from rfa.formats.cell_tables.tep import write_tep
from rfa.formats.fabrication.kicad.project import library_files
from rfa.formats.solvers import cst, hfss, openems
from rfa.formats.solvers.model import CellModel
from rfa.formats.solvers.step import write as step
from rfa.jobs.cell import MAX_POINTS, CellSolution, solve_cell
from rfa.jobs.cell_loading import completed, incidence_problems, load_cell
from rfa.jobs.export.cell_sweep import Asked, Shapes, rising, solver_angles, swept_shapes, tep_angles, widest_theta_deg
from rfa.jobs.export.refusals import refuse_unfit_cells
from rfa.jobs.export.targets import Made
from rfa.jobs.inputs import AnySpec
from rfa.jobs.loading import LoadedSpec
from rfa.resolve.cell_design import cell_design
from rfa.resolve.frequencies import analysed_ghz
from rfa.resolve.solid_model import stackup
from rfa.stages.cache.store import Store
from rfa.stages.runner import Run

_WRITERS = {"step": step.cell_files, "hfss": hfss.cell_files, "cst": cst.cell_files, "openems": openems.cell_files}


def export_cell(
    spec: AnySpec, overrides: Mapping[str, Any] | None, to: str, asked: Asked, store: Store, jobs: int | None
) -> Made:
    """Nothing is designed, so the spec needs no feed or beam, and its requirements do not count."""
    stated, has_feed = load_cell(spec, overrides)
    with stated.locating():
        refuse_unfit_cells(stated.spec, to)
        given = (() if values is None else values for values in (asked.ghz, asked.theta_deg, asked.phi_deg))
        if problems := list(incidence_problems(*given)):
            raise RfaError(*problems)
        loaded, run = completed(stated, store), Run(stated.spec, stated.files, store)
        design = cell_design(loaded.spec, loaded.files)
        assert design is not None
        shapes = swept_shapes(loaded, design, asked, run)
        ghz = analysed_ghz(loaded.spec) if asked.ghz is None else rising(asked.ghz)
        model = CellModel(
            loaded.spec.name,
            stackup(loaded.spec, design.stack),
            design.lattice,
            shapes.columns,
            shapes.shapes,
            tuple(ghz),
            min(max(loaded.spec.frequency.design_ghz, ghz[0]), ghz[-1]),
            *_angles(to, design, shapes, asked, run, has_feed),
        )
        findings = loaded.findings if to in ("step", "kicad") else (*loaded.findings, *_table_notes(loaded))
        if to == "openems":
            findings += openems.staircase_warning(placed for shape in model.shapes for placed in shape.copper)
        if to == "tep":
            solve = partial(solve_cell, spec, overrides=overrides, jobs=jobs)
            reflection, found = _reflection(design, model, shapes, asked, run, solve)
            files, findings = _tep_files(model, reflection), (*findings, *found)
        elif to == "kicad":
            files = library_files(
                {model.label(shape): shape.copper for shape in model.shapes}, len(model.stackup.levels)
            )
        else:
            files = _WRITERS[to](model)
    return Made(loaded.spec.name, files, (*loaded.source.findings, *dict.fromkeys(loaded.locate(findings))))


def _angles(
    to: str, design: CellDesign, shapes: Shapes, asked: Asked, run: Run, has_feed: bool
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    if to == "openems" and asked.theta_deg is not None and any(asked.theta_deg):
        message = "openEMS has no periodic boundary, so it solves a cell at normal incidence only"
        raise RfaError(BEYOND_OPENEMS(message, "leave out --theta-deg, or export to hfss or cst"))
    if to in ("openems", "step", "kicad"):
        return (0.0,), (0.0,)
    widest_deg = widest_theta_deg(run, has_feed) if asked.theta_deg is None else max(asked.theta_deg)
    return tep_angles(asked, widest_deg) if to == "tep" else solver_angles(design, shapes, asked, widest_deg)


def _table_notes(loaded: LoadedSpec) -> list[Diagnostic]:
    element = loaded.spec.element
    if element.control == "rotation":
        message = 'element.table does not go with control = "rotation", so the results are for comparison'
        return [NOT_A_TABLE(message, "`rfa cell` gives rfa's own at the same points", key="element.control")]
    if getattr(element, "free", None):
        message = "element.table does not go with free dimensions, which the sweep holds at their nominal values"
        return [NOT_A_TABLE(message, "to vary one, give it after each size, as in --size-mm 8x0.3", key="element.free")]
    return []


def _reflection(
    design: CellDesign, model: CellModel, shapes: Shapes, asked: Asked, run: Run, solve: Callable[..., CellSolution]
) -> tuple[Complexes, tuple[Diagnostic, ...]]:
    """Return (F, T, P, S, 2, 2) for waves from the model's phi: from the design's own response, if that holds them."""
    counts = len(model.ghz), len(model.theta_deg), len(model.phi_deg), len(model.shapes)
    if np.prod(counts) > MAX_POINTS:
        raise RfaError(BAD_CELL_POINT(f"that makes {np.prod(counts):,} points", f"ask for at most {MAX_POINTS:,}"))
    phi_deg = [(from_deg + 180) % 360 for from_deg in model.phi_deg]
    is_plain = asked.size_mm is None and asked.rotation_deg is None and not isinstance(design.family, FreeFamily)
    if is_plain and shapes.sizes is not None and not run.has("plate"):
        tables: CellTables = run.artifact("tables")
        size_mm, theta_rad = np.array(shapes.sizes), np.radians(model.theta_deg)
        is_held = set(model.ghz) <= set(tables.domain.ghz) and theta_rad[-1] <= tables.domain.max_theta_rad + 1e-6
        if tables.response and is_held and np.allclose(nearest_allowed_mm(size_mm, tables.domain), size_mm, atol=1e-3):
            waves = np.array(model.ghz)[:, None, None, None], theta_rad[:, None, None], np.radians(phi_deg)[:, None]
            reflection = tables.response.reflection(design, CellPoints.broadcast(size_mm, *waves))
            return reflection.reshape(*counts, 2, 2), tables.response.diagnostics
    rotation_deg = None if asked.rotation_deg is None else list(dict.fromkeys(asked.rotation_deg))
    solved = solve(shapes.sizes, ghz=model.ghz, theta_deg=model.theta_deg, phi_deg=phi_deg, rotation_deg=rotation_deg)
    return solved.reflection.reshape(*counts, 2, 2), solved.diagnostics


def _tep_files(model: CellModel, reflection: Complexes) -> dict[str, bytes]:
    theta_rad, phi_rad = np.meshgrid(np.radians(model.theta_deg), np.radians(model.phi_deg) + np.pi)
    files = {}
    for shape, own in zip(model.shapes, reflection.transpose(3, 0, 2, 1, 4, 5), strict=True):
        name, modes = model.label(shape), xy_to_modes(own, theta_rad, phi_rad)
        files[f"{name}.tep"] = write_tep(name, model.ghz, model.theta_deg, model.phi_deg, modes)
    return files
