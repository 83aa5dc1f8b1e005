"""From `[layout]` to the cells of a board that exists. Each mistake is told with its row."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from rfa.antenna.sites import ON_SITE, Sites
from rfa.base.arrays import Bools, Floats, Ints
from rfa.base.codes import layouts as codes
from rfa.base.codes.states import NO_SUCH_STATE
from rfa.base.diagnostics import Code, Diagnostic, RfaError
from rfa.cell.design import CellDesign
from rfa.elements.family import family_extent_mm
from rfa.elements.parameters import ROTATION, STATE, phase_parameters, size_parameters
from rfa.formats.layouts.kinds import is_artwork, unread_kind
from rfa.formats.layouts.table import LayoutRows, read_layout_table
from rfa.layout.cells import Layout
from rfa.layout.keepouts import cells_kept
from rfa.resolve.cell_design import CELL_KEYS, cell_design
from rfa.resolve.named_files import file_or_folder
from rfa.spec.blank_board import rectangle_sites, shaped_sites
from rfa.spec.channels import PHASE_KEYS, has_two_phases
from rfa.spec.checks.element import size_problem
from rfa.spec.checks.rotation import fixed_sizes_mm, turning_problem
from rfa.spec.models.layout import LayoutFile
from rfa.spec.models.spec import Spec

if TYPE_CHECKING:
    from rfa.cell.plates.plate import Plate

_OF_FABRICATION = ("holes", "panel_mm", "margin_mm", "outline", "corner_radius_mm", "etch_compensation_mm")
_BOARD_KEYS = tuple(f"fabrication.{key}" for key in _OF_FABRICATION)
GIVEN_KEYS = (*CELL_KEYS, "aperture", *_BOARD_KEYS, "layout", "analysis.model", *PHASE_KEYS)

_SMALLEST = 1e-3  # of the period: the solver resolves no current on a smaller element
_MOST_LISTED = 5  # rows, of each kind of mistake


@dataclass(frozen=True)
class GivenLayout:
    layout: Layout
    file: str
    lines: Ints  # (n,) of each cell's row; 0 in a Gerber or DXF
    diagnostics: tuple[Diagnostic, ...] = ()


def given_layout(spec: Spec, files: Mapping[str, bytes], plate: "Plate | None" = None) -> GivenLayout:
    """Return the cells in the order of their sites. Reads `GIVEN_KEYS`."""
    assert spec.layout is not None
    file, design = spec.layout.file, cell_design(spec, files)
    is_dual = has_two_phases(spec)
    parameters = size_parameters(design.family) if design else phase_parameters(is_dual=is_dual)
    if spec.element.is_switchable:
        parameters = (STATE,)
    turns = spec.element.control == "rotation"
    if turns:
        parameters = (*parameters, ROTATION) if design else (ROTATION,)

    whole, named = rectangle_sites(spec.aperture), file_or_folder(files, file)
    mistakes: list[Diagnostic] = []
    if table := _table_among(named, file):
        rows = read_layout_table(named[table], table, parameters, fixed_sizes_mm(spec.element))
        rows = replace(rows, diagnostics=(*rows.diagnostics, *_unused_keys(spec.layout)))
        site = whole.nearest(rows.xy_mm)
        mistakes = [*_off_lattice(rows, whole, site, spec.aperture.extent_key)] or [*_duplicates(rows, site)]
        if mistakes and (moved := _sites_of_moved_cells(rows.xy_mm, whole)) is not None:
            site, mistakes = moved, []
    else:
        from rfa.resolve.drawn.rows import drawn_rows  # it brings shapely

        rows, site = drawn_rows(spec, named, _printed(spec, design), plate.size_mm if plate else ())
    if design is not None and not spec.element.is_switchable:
        mistakes += _misfits(rows, design, turns=turns)
    if mistakes:
        raise RfaError(*mistakes)
    order = np.argsort(site)
    sites = whole.take(site[order])
    findings = (*rows.diagnostics, *_kept_out(spec, rows, whole, site))
    if (is_moved := _off_site(rows.xy_mm, whole, site)).any():
        even_mm = _on_one_lattice(rows.xy_mm, whole)
        xy_mm = rows.xy_mm if even_mm is None else even_mm
        sites = replace(sites, grid=replace(sites.grid, offset_mm=xy_mm[order] - sites.xy_mm))
        findings += (_moved(spec, rows, whole.xy_mm[site], is_moved, is_even=even_mm is not None),)
    return GivenLayout(Layout(sites, parameters, rows.values[order]), rows.file, rows.lines[order], findings)


def refuse_beyond_table(given: GivenLayout, range_mm: tuple[float, float]) -> None:
    """Refuse the cells for whose sizes an imported table has no response."""
    size_mm = given.layout.size_mm
    beyond = np.asarray(((size_mm < range_mm[0] - 1e-6) | (size_mm > range_mm[1] + 1e-6)).any(axis=1))

    def describe(row: int) -> tuple[str, str]:
        message = f"size {_named(size_mm[row])} mm is outside the table's {range_mm[0]:g} to {range_mm[1]:g} mm"
        if not given.lines[row]:
            message = f"the cell at {_place(given.layout.sites.xy_mm[row])}: {message}"
        return message, "sweep the cell over all of the layout's sizes, and let element.size_mm allow them"

    if beyond.any():
        raise RfaError(*_listed(codes.SIZE_DOES_NOT_FIT, given.file, given.lines, beyond, describe))


def refuse_unknown_states(given: GivenLayout, count: int) -> None:
    states = given.layout.values[:, 0]

    def describe(row: int) -> tuple[str, str]:
        return f"the cell has no state {states[row]:g}", f"its states are the whole numbers from 0 to {count - 1}"

    if (is_unknown := ~np.isin(states, np.arange(count))).any():
        raise RfaError(*_listed(NO_SUCH_STATE, given.file, given.lines, is_unknown, describe))


def _table_among(named: Mapping[str, bytes], file: str) -> str | None:
    """Return the name of the table of cells, unless the layout is artwork. A build's folder has both."""
    if file in named:
        if kind := unread_kind(named[file]):
            hint = "give the copper as Gerber or DXF, or a table of cells such as cells.csv"
            raise RfaError(codes.NO_ARTWORK(f"{file} is {kind}, which rfa does not read", hint, key="layout.file"))
        return None if is_artwork(named[file]) else file
    return next((name for name in named if name.endswith("/cells.csv")), None)


def _unused_keys(table: LayoutFile) -> Iterator[Diagnostic]:
    if keys := [key for key in table.model_dump(exclude_defaults=True) if key != "file"]:
        message = f"a table of cells is read as it stands, without layout.{', '.join(keys)}"
        yield codes.KEY_UNUSED(message, "these keys are for a Gerber or DXF", key=f"layout.{keys[0]}")


def _printed(spec: Spec, design: CellDesign | None) -> CellDesign:
    """Return the design, if its copper tells all that a cell does."""
    if design is not None and not spec.element.is_switchable:
        return design
    cells = (
        "switchable cells have the same copper in every state"
        if spec.element.is_switchable
        else "ideal cells have none"
    )
    hint = "give a table with a column `state`" if spec.element.is_switchable else "state the board's family and stack"
    raise RfaError(
        codes.ARTWORK_NOT_PAIRED(f"a Gerber or DXF gives only the copper, and {cells}", hint, key="layout.file")
    )


def _off_site(xy_mm: Floats, whole: Sites, site: Ints) -> Bools:
    return np.asarray((np.abs(xy_mm - whole.xy_mm[site]) > ON_SITE * np.array(whole.grid.pitch_mm)).any(axis=1))


def _sites_of_moved_cells(xy_mm: Floats, whole: Sites) -> Ints | None:
    """Return each cell's site, unless the table looks mirrored, or of another period, origin or aperture."""
    from rfa.antenna import placing  # it brings scipy's trees and graphs

    pitch_mm, lattice = np.array(whole.grid.pitch_mm), whole.lattice
    if placing.crowded(xy_mm, lattice).any() or not placing.keeps_period(xy_mm, lattice):
        return None
    mirrored_mm = xy_mm * [-1, 1]
    if not _off_site(mirrored_mm, whole, whole.nearest(mirrored_mm)).any():
        return None
    beyond_mm = np.maximum([-xy_mm.min(axis=0), xy_mm.max(axis=0)] - whole.xy_mm.max(axis=0), 0)
    is_lopsided = (np.abs(beyond_mm[0] - beyond_mm[1]) >= whole.period_mm).any()
    site = None if is_lopsided else placing.assigned_sites(xy_mm, whole)
    if site is None or _on_one_lattice(xy_mm, whole) is None:
        return site
    is_shifted_whole = np.ptp(xy_mm - whole.xy_mm[site], axis=0).max() <= 2 * ON_SITE * pitch_mm.max()
    return None if is_shifted_whole or beyond_mm.max() > ON_SITE * pitch_mm.max() else site


def _on_one_lattice(xy_mm: Floats, whole: Sites) -> Floats | None:
    """Return the cells without their rounding, if they lie on the aperture's lattice once that is shifted."""
    pitch_mm = np.array(whole.grid.pitch_mm)
    steps = np.rint((xy_mm - xy_mm[0]) / pitch_mm)
    first_mm = xy_mm - steps * pitch_mm
    is_between_cells = (steps.sum(axis=1) % whole.lattice.cells_in_room).any()
    if is_between_cells or (np.ptp(first_mm, axis=0) > 2 * ON_SITE * pitch_mm).any():
        return None
    return np.asarray(np.median(first_mm, axis=0) + steps * pitch_mm)


def _moved(spec: Spec, rows: LayoutRows, site_mm: Floats, is_moved: Bools, *, is_even: bool) -> Diagnostic:
    """Return what to say of cells that are off their sites. Raises it, if the model cannot have them."""
    apart_mm = np.hypot(*(rows.xy_mm - site_mm).T)
    row, count = int(apart_mm.argmax()), int(is_moved.sum())
    message = (
        f"{count:,} of the {len(is_moved):,} cells {'is' if count == 1 else 'are'} off the lattice; "
        f"the one at {_place(rows.xy_mm[row])} is {apart_mm[row]:.4g} mm from its site"
    )
    if is_even:
        message = f"the cells keep one lattice, but lie up to {apart_mm[row]:.4g} mm from the aperture's sites"
        hint = "they are analysed where they are; check the layout's origin, and from which side it is seen"
        return codes.CELLS_MOVED(message, hint, file=rows.file)
    if spec.analysis.model == "whole-board":
        message = f'analysis.model = "whole-board" needs every cell on the lattice, but in {rows.file} {message}'
        hint = 'use analysis.model = "periodic", which takes the cells where they are'
        raise RfaError(codes.MOVED_CELLS_NOT_PAIRED(message, hint, key="analysis.model"))
    hint = "each is lit and radiates where it is, and reflects as it would in the even lattice"
    return codes.CELLS_MOVED(message, hint, file=rows.file, line=int(rows.lines[row]))


def _off_lattice(rows: LayoutRows, whole: Sites, site: Ints, extent_key: str) -> Iterator[Diagnostic]:
    nearest_mm = whole.xy_mm[site]
    is_off = _off_site(rows.xy_mm, whole, site)
    counts, period_mm = whole.counts, whole.period_mm
    shifted = f", with every other row shifted from a first cell at {_place(whole.xy_mm[0])}" * whole.is_triangular
    hint = (
        f"the aperture has {counts[0]} x {counts[1]} cells, {period_mm[0]:g} x {period_mm[1]:g} mm apart and centred "
        f"on the origin{shifted}: check {extent_key}, period_mm and lattice, and the layout's origin and unit"
    )

    def describe(row: int) -> tuple[str, str]:
        return f"no cell lies at {_place(rows.xy_mm[row])}; the nearest is at {_place(nearest_mm[row])}", hint

    yield from _listed(codes.OFF_LATTICE, rows.file, rows.lines, is_off, describe)


def _duplicates(rows: LayoutRows, site: Ints) -> Iterator[Diagnostic]:
    _, first_rows, group = np.unique(site, return_index=True, return_inverse=True)
    first_row = first_rows[group]

    def describe(row: int) -> tuple[str, str]:
        message = f"the cell at {_place(rows.xy_mm[row])} is also in line {rows.lines[first_row[row]]}"
        return message, "keep one row for each cell"

    yield from _listed(codes.DUPLICATE_CELL, rows.file, rows.lines, first_row != np.arange(len(site)), describe)


def _kept_out(spec: Spec, rows: LayoutRows, whole: Sites, site: Ints) -> Iterator[Diagnostic]:
    """The board is analysed as it is, but the spec may be that of another."""
    shaped = shaped_sites(spec.aperture)
    is_outside = shaped.nearest(whole.xy_mm[site]) < 0
    is_at_hole = ~cells_kept(whole, spec.fabrication.holes)[site]
    for is_wrong, where, key in (
        (is_outside, "outside the aperture's outline", "aperture.shape"),
        (is_at_hole, "in a hole's keep-out", "fabrication.holes"),
    ):
        if is_wrong.any():
            row, count = int(is_wrong.argmax()), int(is_wrong.sum())
            message = f"the cell at {_place(rows.xy_mm[row])} lies {where}, and is analysed and drawn all the same"
            message += f"; there are {count:,} such cells" if count > 1 else ""
            hint = (
                f"remove their rows, or correct {key}" if rows.lines[row] else f"check {key}, and the layout's origin"
            )
            yield codes.CELL_KEPT_OUT(message, hint, file=rows.file, line=int(rows.lines[row]))


def _misfits(rows: LayoutRows, design: CellDesign, *, turns: bool) -> Iterator[Diagnostic]:
    @cache
    def problem(size_mm: tuple[float, ...]) -> tuple[str, str] | None:
        if min(size_mm[: design.family.size_count]) <= 0:
            return f"size {_named(np.array(size_mm))} mm leaves no copper", "leave out the row of a cell that is absent"
        found = size_problem(design.family, design.lattice, size_mm, "")
        if turns and not found:
            found = turning_problem(design.family, design.lattice, size_mm, "")
        if found:
            return found.message, found.hint
        if max(family_extent_mm(design.family, size_mm)) < _SMALLEST * max(design.period_mm):
            return f"size {_named(np.array(size_mm))} mm is too small to solve", "give sizes in mm, not in metres"
        return None

    sizes_mm = rows.values[:, :-1] if turns else rows.values
    problems = [problem(tuple(size_mm)) for size_mm in sizes_mm.tolist()]
    is_wrong = np.array([found is not None for found in problems])

    def describe(row: int) -> tuple[str, str]:
        message, hint = problems[row] or ("", "")
        return message if rows.lines[row] else f"the cell at {_place(rows.xy_mm[row])}: {message}", hint

    yield from _listed(codes.SIZE_DOES_NOT_FIT, rows.file, rows.lines, is_wrong, describe)


def _listed(
    code: Code, file: str, lines: Ints, is_wrong: Bools, describe: Callable[[int], tuple[str, str]]
) -> Iterator[Diagnostic]:
    """Yield the first few rows that are wrong. `describe` gives a row's message and hint."""
    wrong = np.flatnonzero(is_wrong)
    listed = wrong[np.argsort(lines[wrong])][:_MOST_LISTED].tolist()
    for row in listed:
        message, hint = describe(row)
        if row == listed[-1] and len(wrong) > len(listed):
            message += f"; {len(wrong) - len(listed):,} more {'rows' if lines[row] else 'cells'} are like it"
        yield code(message, hint, file=file, line=int(lines[row]))


def _place(xy_mm: Floats) -> str:
    return f"({xy_mm[0]:zg}, {xy_mm[1]:zg}) mm"


def _named(size_mm: Floats) -> str:
    return "x".join(f"{number:g}" for number in size_mm)
