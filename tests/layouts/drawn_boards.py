"""Boards as Gerber and DXF files, and what rfa reads from them. No cell is solved."""

import numpy as np
import pytest

from rfa.base.diagnostics import RfaError
from rfa.elements.shapes import turned
from rfa.layout.assembly import assemble
from rfa.layout.board import Geometry
from rfa.resolve.board_plan import board_plan
from rfa.resolve.cell_design import cell_design
from rfa.resolve.given_layout import given_layout
from rfa.spec.blank_board import shaped_sites
from rfa.spec.models.spec import Spec
from rfa.stages import export

LAMINATE = {"thickness_mm": 1.524, "permittivity": 3.38}
# Five columns and four rows, 12 mm apart. No turn or flip leaves the sizes as they were.
XY_MM = np.array([(x, y) for x in range(-24, 25, 12) for y in range(-18, 19, 12)], dtype=float)
SIZE_MM = 5.0 + 0.254 * np.arange(20)


def spec_of(element=None, layout=None, layers=1, fabrication=None, **aperture):
    tables = {
        "name": "board",
        "frequency": {"design_ghz": 10.0},
        "aperture": {"cells": [5, 4], "period_mm": 12.0} | aperture,
        "stack": [LAMINATE] * layers,
        "element": element or {"family": "patch"},
        "feed": {"model": "cos-q", "q": 6.0, "position_mm": [0.0, 0.0, 100.0]},
        "fabrication": fabrication or {},
        "layout": {"file": "board"} | (layout or {}),
    }
    return Spec.model_validate(tables)


def own_files(spec, values, rotation_deg=None, design=None):
    """Return what a build writes to fab/ for these cells, as the folder `board`."""
    design = design or cell_design(spec, {})
    shapes = [design.family.shape(tuple(row)) for row in np.reshape(values, (len(values), -1)).tolist()]
    if rotation_deg is not None:
        shapes = list(map(turned, shapes, np.radians(rotation_deg)))
    board, _ = assemble(board_plan(spec, design.stack), shaped_sites(spec.aperture), shapes)
    return {name.replace("fab/", "board/"): data for name, data in export.run(spec, {}, Geometry(board)).files.items()}


def read(files, spec=None):
    """`files` is one file, or a folder's by name."""
    if not isinstance(files, dict):
        files = {"board": files.encode() if isinstance(files, str) else files}
    return given_layout(spec or spec_of(), files)


def refusal(files, spec=None):
    with pytest.raises(RfaError) as caught:
        read(files, spec)
    return caught.value.diagnostics[-1]


def said(given):
    return {finding.code: finding.message for finding in given.diagnostics}


def assert_is_the_board(given, size_mm=SIZE_MM, xy_mm=XY_MM, within_mm=0.002):
    np.testing.assert_allclose(given.layout.sites.xy_mm, xy_mm, rtol=0, atol=0.002)
    np.testing.assert_allclose(given.layout.values[:, 0], size_mm, rtol=0, atol=within_mm)


def at(x_mm, y_mm):
    return f"X{round(x_mm * 1e6)}Y{round(y_mm * 1e6)}"


def gerber(body, head="%FSLAX46Y46*%\n%MOMM*%\n"):
    return f"{head}G01*\nG75*\n{body}M02*\n"


def region(corners):
    first, *others = (at(*corner) for corner in corners)
    return f"G36*\n{first}D02*\n" + "".join(f"{corner}D01*\n" for corner in (*others, first)) + "G37*\n"


def square(x_mm, y_mm, side_mm):
    half = side_mm / 2
    return [
        (x_mm - half, y_mm - half),
        (x_mm + half, y_mm - half),
        (x_mm + half, y_mm + half),
        (x_mm - half, y_mm + half),
    ]


def patches(xy_mm=XY_MM, size_mm=SIZE_MM):
    return "".join(region(square(x, y, size)) for (x, y), size in zip(xy_mm, size_mm, strict=True))
