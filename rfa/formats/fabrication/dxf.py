"""The layout as DXF in mm: closed polylines with true arcs, and no loop inside copper.

ezdxf writes the document. The entities are put into it as text, which takes a fraction of the time and memory.
"""

import io
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from ezdxf import options, units  # type: ignore[attr-defined]
from ezdxf.document import Drawing
from ezdxf.filemanagement import new

from rfa.base.arrays import Bools, Ints
from rfa.formats.text.records import Records
from rfa.layout.board import Tile
from rfa.layout.bridges import solid_pieces
from rfa.layout.copper import Copper, Placed, pack
from rfa.layout.layers import CopperLayer
from rfa.layout.paths import NM_PER_MM, Island, Path, bounds_nm
from rfa.layout.solids import Solids, solids

_ENTITIES = "  0\nSECTION\n  2\nENTITIES\n"
_FIRST_HANDLE = 0x1000  # above all that the empty document uses
_RED, _YELLOW, _GREEN, _CYAN, _BLUE, _WHITE = 1, 2, 3, 4, 5, 7


class _Entities:
    """The text of the ENTITIES section."""

    def __init__(self, document: Drawing) -> None:
        self.text = io.StringIO()
        self.next_handle = _FIRST_HANDLE
        self._is_r12 = document.acad_release == "R12"
        self._owner = document.modelspace().layout_key

    def add_islands(self, layer: str, copper: Copper) -> None:
        polylines = self._polylines if self._is_r12 else self._light_polylines
        for paths in solids(copper, solid_pieces):
            self.text.write(polylines(layer, paths).text())

    def add_circle(self, layer: str, x_mm: float, y_mm: float, radius_mm: float) -> None:
        self.text.write(self._beginning("CIRCLE", layer, "AcDbCircle") % self.next_handle)
        self.text.write(f" 10\n{x_mm:.6f}\n 20\n{y_mm:.6f}\n 30\n0.0\n 40\n{radius_mm:.6f}\n")
        self.next_handle += 1

    def _light_polylines(self, layer: str, paths: Solids) -> Records:
        is_first = paths.is_first
        (handles,) = self._handles(is_first)
        head = self._beginning("LWPOLYLINE", layer, "AcDbPolyline") + " 90\n%d\n 70\n1\n"
        vertices = Records(len(is_first))
        vertices.add(head, handles, paths.on_vertices(paths.vertex_count), where=is_first)
        _add_places(vertices, paths)
        return vertices

    def _polylines(self, layer: str, paths: Solids) -> Records:
        is_first, is_last = paths.is_first, paths.is_last
        of_polyline, of_vertex, of_end = self._handles(is_first, np.ones_like(is_first), is_last)
        head = self._beginning("POLYLINE", layer) + " 66\n1\n 10\n0.0\n 20\n0.0\n 30\n0.0\n 70\n1\n"
        vertices = Records(len(is_first))
        vertices.add(head, of_polyline, where=is_first)
        vertices.add(self._beginning("VERTEX", layer), of_vertex)
        _add_places(vertices, paths)
        vertices.add(self._beginning("SEQEND", layer), of_end, where=is_last)
        return vertices

    def _handles(self, *has_entity: Bools) -> Ints:
        """Return a row of handles for each kind of entity that a vertex may have, rising in the order of the text."""
        taken = np.cumsum(np.column_stack(has_entity)).reshape(-1, len(has_entity))
        handles = self.next_handle - 1 + taken
        self.next_handle += int(taken[-1, -1])
        return handles.T

    def _beginning(self, kind: str, layer: str, subclass: str = "") -> str:
        """Return a format that takes the entity's handle."""
        if self._is_r12:
            return f"  0\n{kind}\n  5\n%X\n  8\n{layer}\n"
        return f"  0\n{kind}\n  5\n%X\n330\n{self._owner}\n100\nAcDbEntity\n  8\n{layer}\n100\n{subclass}\n"


def layout_dxf(tile: Tile, layers: Sequence[CopperLayer], version: str) -> bytes:
    with _no_clock_or_guid():
        document = _new_document(version)
        entities = _Entities(document)
        for name, colour, islands in _drawing_layers(tile, layers):
            document.layers.add(name, color=colour)
            entities.add_islands(name, islands)
        document.layers.add("HOLES", color=_CYAN)
        for hole in tile.holes:
            entities.add_circle("HOLES", hole.x_mm, hole.y_mm, hole.diameter_mm / 2)
        document.entitydb.handles.reset(f"{entities.next_handle:X}")
        _frame_view(document, tile.outline)
        before, after = _text(document).split(_ENTITIES)
    return "".join((before, _ENTITIES, entities.text.getvalue(), after)).encode("ascii")


def _new_document(version: str) -> Drawing:
    """Whatever unit it is given, ezdxf would say on standard error that R12 has none."""
    log = logging.getLogger("ezdxf")
    was_disabled, log.disabled = log.disabled, True
    try:
        return new(version, units=units.MM if version != "R12" else 0)
    finally:
        log.disabled = was_disabled


def _drawing_layers(tile: Tile, layers: Sequence[CopperLayer]) -> Iterator[tuple[str, int, Copper]]:
    for layer in layers:
        if layer.is_ground:
            yield "GROUND", _BLUE, layer.conducting
            yield "GROUND_CUTOUTS", _CYAN, pack(layer.cutouts)
        else:
            name, colour = ("COPPER_L1_TOP", _RED) if layer.number == 1 else (f"COPPER_L{layer.number}", _GREEN)
            yield name, colour, layer.conducting
            yield f"MARKS_L{layer.number}", _YELLOW, layer.marking
    yield "OUTLINE", _WHITE, pack([Placed(Island(tile.outline), 0, 0, 0)])


def _add_places(vertices: Records, paths: Solids) -> None:
    xy_mm = (paths.on_vertices(paths.origin_nm) + paths.vertex_nm) / NM_PER_MM
    vertices.add(" 10\n%.6f\n 20\n%.6f\n", *xy_mm.T)
    vertices.add(" 42\n%.12f\n", paths.bulge, where=paths.bulge != 0)


def _frame_view(document: Drawing, outline: Path) -> None:
    left, bottom, right, top = (value / NM_PER_MM for value in bounds_nm(outline))
    document.modelspace().reset_extents((left, bottom, 0), (right, top, 0))
    document.set_modelspace_vport(1.1 * max(right - left, top - bottom), ((left + right) / 2, (bottom + top) / 2))


def _text(document: Drawing) -> str:
    # Left to itself, ezdxf lists these classes in the order of a set, which changes from run to run.
    for kind in sorted(document.entitydb.dxf_types_in_use()):
        document.classes.add_class(kind)
    text = io.StringIO()
    document.write(text)
    return text.getvalue()


@contextmanager
def _no_clock_or_guid() -> Iterator[None]:
    before = options.write_fixed_meta_data_for_testing
    options.write_fixed_meta_data_for_testing = True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before
