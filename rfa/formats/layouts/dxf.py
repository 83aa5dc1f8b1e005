"""A board's DXF drawing, as the lines and solid areas of each layer in the drawing's own unit."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import BSpline, ConstructionEllipse

from rfa.base.codes.pixel import DXF_ENTITY
from rfa.base.diagnostics import RfaError
from rfa.base.limits import MAX_FILE_BYTES
from rfa.formats.layouts.painting import (
    MOST_POINTS,
    Geometries,
    TooManyPointsError,
    areas_of,
    copies,
    lines_of,
)
from rfa.formats.outlines.document import DEEPEST_BLOCK, read_document, refusing_damage
from rfa.formats.text.decoding import quoted
from rfa.layout.arcs import Paths

_ELLIPSE_CHORDS = 360
_SPLINE_CHORDS = 360  # in all, and at least a few between knots
_UNREAD = {"REGION", "3DSOLID", "BODY", "SURFACE", "PLANESURFACE", "MESH", "MLINE", "ACAD_PROXY_ENTITY"}
_FLAT = 1 - 1e-6  # of a plane's normal along z: the sides of a solid are not its outline
_LARGEST_COORDINATE = 1e12

Curve = tuple[list[complex], list[float]]  # its points, and the sweep of each edge


@dataclass(frozen=True)
class DxfDrawing:
    layers: dict[str, Geometries]  # lines, closed or not, and polygons
    mm_per_unit: float | None  # as the file states it
    unread: dict[str, set[str]]  # by layer, the kinds of entity that may be copper and have no outline to read


def read_dxf(data: bytes, file: str) -> DxfDrawing:
    with refusing_damage(file):
        document, mm_per_unit, _ = read_document(data, file, MAX_FILE_BYTES)
        reader = _Reader(file)
        try:
            layers = reader.drawn(document.modelspace(), 0)
        except TooManyPointsError:
            message = f"the drawing's blocks make over {MOST_POINTS:,} points"
            raise RfaError(DXF_ENTITY(message, "give one board, not a panel of many", file=file)) from None
    for name, drawn in layers.items():
        if not (np.abs(shapely.get_coordinates(drawn)) < _LARGEST_COORDINATE).all():
            message = f"the layer {quoted(name)} has a coordinate that is not a finite length"
            raise RfaError(DXF_ENTITY(message, "export the drawing again", file=file))
    return DxfDrawing({name: drawn for name, drawn in layers.items() if len(drawn)}, mm_per_unit, dict(reader.unread))


@dataclass
class _Layer:
    lines: Paths = field(default_factory=Paths)
    solids: Paths = field(default_factory=Paths)
    tracks: Paths = field(default_factory=Paths)  # polylines that have a width
    widths: list[float] = field(default_factory=list)
    inserted: list[Geometries] = field(default_factory=list)

    def geometries(self) -> Geometries:
        tracks = shapely.buffer(lines_of(self.tracks), np.divide(self.widths, 2), cap_style="flat", join_style="mitre")
        return np.concatenate([lines_of(self.lines), areas_of(lines_of(self.solids)), tracks, *self.inserted])


class _Reader:
    def __init__(self, file: str) -> None:
        self.unread: defaultdict[str, set[str]] = defaultdict(set)
        self._file = file
        self._blocks: dict[str, dict[str, Geometries]] = {}

    def drawn(self, entities: Iterable[Any], depth: int) -> dict[str, Geometries]:
        """Each block is read once. In it, layer 0 means the layer of the insertion."""
        layers: defaultdict[str, _Layer] = defaultdict(_Layer)
        inserts = defaultdict(list)
        for entity in entities:
            name, kind = decode_dxf_unicode(entity.dxf.get("layer", "0")), entity.dxftype()
            if kind == "INSERT":
                inserts[name, entity.dxf.name].append(entity)
            elif kind in _UNREAD:
                self.unread[name].add(kind)
            else:
                _add(entity, layers[name])
        for (name, _), alike in inserts.items():
            matrices = np.concatenate([_placements(insert) for insert in alike])
            for inner, drawn in self._block(alike[0], depth).items():
                placed = copies(drawn, matrices[:, 3, :2], matrices[:, :2, :2].swapaxes(1, 2))
                layers[name if inner == "0" else inner].inserted.append(placed)
        return {name: layer.geometries() for name, layer in layers.items()}

    def _block(self, insert: Any, depth: int) -> dict[str, Geometries]:
        name, block = insert.dxf.name, insert.block()
        if depth >= DEEPEST_BLOCK or block is None or block.block.is_xref:
            reason = (
                f"blocks are nested more than {DEEPEST_BLOCK} deep" if depth >= DEEPEST_BLOCK else "it is elsewhere"
            )
            message = f"block {quoted(name)} cannot be inserted: {reason}"
            raise RfaError(DXF_ENTITY(message, "explode or bind the block, and save the file again", file=self._file))
        if name not in self._blocks:
            self._blocks[name] = self.drawn(block, depth + 1)
        return self._blocks[name]


def _placements(insert: Any) -> Any:
    """Return (k, 4, 4): the matrix of each copy, by which a row of coordinates is multiplied."""
    dxf = insert.dxf
    if dxf.row_count * dxf.column_count > MOST_POINTS // 20:
        raise TooManyPointsError
    column, row = np.indices((max(dxf.column_count, 1), max(dxf.row_count, 1))).reshape(2, -1)
    steps = (column * dxf.column_spacing + 1j * row * dxf.row_spacing) * cmath.rect(1, math.radians(dxf.rotation))
    ocs = insert.ocs()
    matrices = np.repeat(np.array([list(insert.matrix44().rows())]), len(steps), axis=0)
    matrices[:, 3, :3] += np.outer(steps.real, ocs.ux.xyz) + np.outer(steps.imag, ocs.uy.xyz)
    return matrices


def _add(entity: Any, layer: _Layer) -> None:
    """Text, dimensions and the like add nothing."""
    kind = entity.dxftype()
    if kind in ("SOLID", "TRACE", "3DFACE"):
        _add_face(entity.wcs_vertices(), layer)
    elif kind == "POLYLINE" and entity.is_poly_face_mesh:
        for face in entity.faces():
            _add_face([vertex.dxf.location for vertex in face[:-1]], layer)
    elif kind in ("LWPOLYLINE", "POLYLINE") and (width := _width(entity)):
        for curve in _curves(entity):
            layer.tracks.add(*curve)
            layer.widths.append(width)
    else:
        for curve in _curves(entity):
            layer.lines.add(*curve)


def _add_face(corners: Any, layer: _Layer) -> None:
    points = _points(corners)
    layer.solids.add([*points, points[0]])


def _width(polyline: Any) -> float:
    if not polyline.has_width:
        return 0.0
    if polyline.dxftype() == "LWPOLYLINE":
        return float(polyline.dxf.const_width or np.max(polyline.get_points("se")))
    return float(max(polyline.dxf.default_start_width, *(vertex.dxf.start_width for vertex in polyline.vertices)))


def _curves(entity: Any) -> Iterator[Curve]:
    """Yield them as seen from +z. A flat entity that was mirrored keeps its numbers, and faces -z."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        yield _points([dxf.start, dxf.end]), []
    elif kind == "ELLIPSE":
        yield _ellipse(entity.construction_tool())
    elif kind == "SPLINE":
        yield _spline(entity.construction_tool())
    elif kind == "POLYLINE" and entity.is_3d_polyline and len(entity.vertices) > 1:
        yield _polyline([(*point.vec2, 0.0) for point in entity.points()], entity.is_closed)
    else:
        for points, sweeps_rad in _flat_curves(entity):
            normal_z = dxf.extrusion.normalize().z
            if normal_z < 0:
                points, sweeps_rad = [-point.conjugate() for point in points], [-sweep for sweep in sweeps_rad]
            if len(points) > 1 and abs(normal_z) > _FLAT:
                yield points, sweeps_rad


def _flat_curves(entity: Any) -> Iterator[Curve]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LWPOLYLINE":
        yield _polyline(np.reshape(entity.lwpoints.values, (-1, 5))[:, [0, 1, 4]].tolist(), entity.closed)
    elif kind == "POLYLINE" and entity.is_2d_polyline:
        drawn = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & vertex.SPLINE_FRAME_CONTROL_POINT]
        yield _polyline([(*vertex.location.vec2, vertex.bulge) for vertex in drawn], entity.is_closed)
    elif kind == "CIRCLE":
        yield _arc(dxf.center, dxf.radius, 0.0, 360.0)
    elif kind == "ARC":
        yield _arc(dxf.center, dxf.radius, dxf.start_angle, dxf.end_angle)
    elif kind in ("HATCH", "MPOLYGON"):
        for path in entity.paths:
            yield _polyline(path.vertices, is_closed=True) if hasattr(path, "vertices") else _boundary(path.edges)


def _points(vectors: Iterable[Any]) -> list[complex]:
    return [complex(vector.x, vector.y) for vector in vectors]


def _polyline(vertices: Any, is_closed: bool) -> Curve:
    points = [complex(x, y) for x, y, _ in vertices]
    sweeps_rad = [4 * math.atan(bulge) for _, _, bulge in vertices]
    return (points + points[:1], sweeps_rad) if is_closed else (points, sweeps_rad[:-1])


def _arc(centre: Any, radius: float, start_deg: float, end_deg: float) -> Curve:
    """Return it anticlockwise in two halves, so that it may be a whole circle."""
    half_rad = math.radians((end_deg - start_deg) % 360 or 360 * (end_deg != start_deg)) / 2
    angles_rad = [math.radians(start_deg) + step * half_rad for step in range(3)]
    return [complex(centre.x, centre.y) + cmath.rect(abs(radius), angle) for angle in angles_rad], [half_rad] * 2


def _ellipse(ellipse: ConstructionEllipse) -> Curve:
    angles_rad = ellipse.start_param + np.linspace(0, ellipse.param_span, _ELLIPSE_CHORDS + 1)
    centre, major, minor = _points([ellipse.center, ellipse.major_axis, ellipse.minor_axis])
    return (centre + major * np.cos(angles_rad) + minor * np.sin(angles_rad)).tolist(), []


def _spline(spline: BSpline) -> Curve:
    """Every knot is a point, as a corner can be nowhere else."""
    from scipy import interpolate

    knots, weights = np.array(spline.knots()), np.array(spline.weights() or [1.0] * spline.count)
    spans = np.unique(knots[spline.degree : spline.count + 1])
    chords = 1 if spline.degree == 1 else max(_SPLINE_CHORDS // (len(spans) - 1), 4)
    at = np.append(np.linspace(spans[:-1], spans[1:], chords, endpoint=False).T, spans[-1])
    weighted = np.column_stack([np.array(_points(spline.control_points)) * weights, weights])
    points, weight = interpolate.BSpline(knots, weighted, spline.degree)(at).T
    return (points / weight).tolist(), []


def _boundary(edges: Iterable[Any]) -> Curve:
    """Return a hatch's edges as one closed curve."""
    points: list[complex] = []
    sweeps_rad: list[float] = []
    for edge in edges:
        own_points, own_sweeps_rad = _edge(edge)
        if not getattr(edge, "ccw", True):
            own_points, own_sweeps_rad = own_points[::-1], [-sweep for sweep in own_sweeps_rad]
        points += own_points
        sweeps_rad += own_sweeps_rad + [0.0] * (len(own_points) - len(own_sweeps_rad))
    return points + points[:1], sweeps_rad


def _edge(edge: Any) -> Curve:
    match edge.EDGE_TYPE:
        case "LineEdge":
            return _points([edge.start, edge.end]), []
        case "ArcEdge":
            return _arc(edge.center, edge.radius, edge.start_angle, edge.end_angle)
        case "EllipseEdge":
            return _ellipse(edge.construction_tool())
    return _spline(edge.construction_tool())
