"""The copper of one cell from a DXF drawing: which entities count, and their curves as polygons."""

import math
from itertools import islice

from ezdxf import path
from ezdxf.entities.circle import Circle
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.entities.polygon import DXFPolygon
from ezdxf.entities.polyline import Polyline

from rfa.base.codes import pixel as codes
from rfa.base.diagnostics import RfaError
from rfa.base.limits import MAX_ELEMENT_VERTICES
from rfa.elements.drawing import too_many
from rfa.elements.merging import JOIN_GAP
from rfa.elements.outlines import Drawing, Outline
from rfa.formats.outlines.chains import closed_outlines
from rfa.formats.outlines.document import Entity, read_entities, refusing_damage
from rfa.formats.text.decoding import quoted

_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE", "SOLID", "TRACE"}
_ANNOTATION = {"TEXT", "MTEXT", "ATTDEF", "ATTRIB", "POINT", "XLINE", "RAY", "VIEWPORT", "TOLERANCE", "ACAD_TABLE"}
_ANNOTATION |= {"DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MLEADER", "MULTILEADER"}
_CHORD_ERROR = 2e-4  # of the drawing's size
_LARGEST_COORDINATE = 1e12


def read_outlines(data: bytes, file: str, layers: tuple[str, ...] | None) -> tuple[Drawing, float | None]:
    """Return the closed outlines of each layer named, as levels from 0, and the file's unit in mm if it states one."""
    with refusing_damage(file):
        entities, mm_per_unit = read_entities(data, file)
        drawn = [entity for entity in entities if entity.graphic.dxftype() not in _ANNOTATION]
        levels = [_paths(chosen) for chosen in _by_level(drawn, layers, file)]
        size = _longer_side([pair for level in levels for pair in level], file)
        outlines: list[Outline] = []
        for level, paths in enumerate(levels):
            closed = closed_outlines(_strokes(paths, level, size), JOIN_GAP * size)
            if not closed:
                name = quoted(layers[level]) if layers else "its one layer"
                raise RfaError(codes.DXF_LAYERS(f"the drawing has no outline on {name}", "draw the copper", file=file))
            outlines += closed
    return Drawing(tuple(outlines)), mm_per_unit


def _by_level(entities: list[Entity], layers: tuple[str, ...] | None, file: str) -> list[list[Entity]]:
    present = {entity.layer.casefold(): entity.layer for entity in entities}
    if not present:
        raise RfaError(codes.DXF_LAYERS("the drawing's model space has no outline", "draw the copper there", file=file))
    listed = ", ".join(quoted(name) for name in sorted(present.values())[:20])
    if layers is None and len(present) > 1:
        message = f"{file} has outlines on {len(present)} layers: {listed}"
        hint = 'name the copper, from the lowest layer up, as in dxf_layers = ["TOP"]'
        raise RfaError(codes.DXF_LAYERS(message, hint, key="element.file"))
    for index, name in enumerate(layers or ()):
        if name.casefold() not in present:
            message = f"{file} has no outline on a layer named {quoted(name)}"
            raise RfaError(codes.DXF_LAYERS(message, f"it has them on {listed}", key=f"element.dxf_layers.{index}"))
    return [[entity for entity in entities if entity.layer.casefold() == name.casefold()] for name in layers or present]


def _paths(entities: list[Entity]) -> list[tuple[Entity, path.Path]]:
    """Return each curve of one layer. A hatch only fills outlines, unless the layer has nothing else."""
    curves = [entity for entity in entities if not isinstance(entity.graphic, DXFPolygon)]
    for entity in curves:
        _refuse_unless_outline(entity)
    pairs = [(entity, part) for entity in curves or entities for part in path.make_path(entity.graphic).sub_paths()]
    return [(entity, part) for entity, part in pairs if len(part)]


def _refuse_unless_outline(entity: Entity) -> None:
    graphic, place = entity.graphic, entity.place
    is_mesh = isinstance(graphic, Polyline) and not (graphic.is_2d_polyline or graphic.is_3d_polyline)
    if graphic.dxftype() not in _CURVES or is_mesh:
        hint = "explode it into polylines, or move it to another layer"
        raise RfaError(place.finding(codes.DXF_ENTITY, f"{place.name} is not a flat outline", hint))
    if isinstance(graphic, LWPolyline | Polyline) and graphic.has_width:
        hint = "set its width to 0, and draw round the edge of the copper"
        raise RfaError(place.finding(codes.DXF_ENTITY, f"{place.name} has a width, so its edge is in doubt", hint))


def _longer_side(paths: list[tuple[Entity, path.Path]], file: str) -> float:
    points = []
    for entity, part in paths:
        controls = part.control_vertices()
        if not all(abs(value) < _LARGEST_COORDINATE for point in controls for value in point.xyz):
            message = f"{entity.place.name} has a coordinate that is not a finite length"
            raise RfaError(entity.place.finding(codes.DXF_ENTITY, message, "draw it again"))
        points += controls
    sides = [max(values) - min(values) for values in zip(*(point.vec2 for point in points), strict=True)]
    if max(sides, default=0.0) < 1e-9:
        raise RfaError(codes.DXF_LAYERS("the drawing has no outline with any size", "draw the copper", file=file))
    return float(max(sides))


def _strokes(paths: list[tuple[Entity, path.Path]], level: int, size: float) -> list[Outline]:
    strokes, room = [], 2 * MAX_ELEMENT_VERTICES  # repeats are still to be dropped
    for entity, part in paths:
        place = entity.place
        points = list(islice(part.flattening(_CHORD_ERROR * size, segments=2), room + 2))
        room -= len(points) - 1
        if room < 0:
            raise RfaError(too_many(place, f"more than {2 * MAX_ELEMENT_VERTICES:,}", "vertices", MAX_ELEMENT_VERTICES))
        rise = max(point.z for point in points) - min(point.z for point in points)
        if rise > JOIN_GAP * size:
            message = f"{place.name} is not in a plane of constant z: it rises by {rise:.4g}"
            raise RfaError(place.finding(codes.DXF_ENTITY, message, "draw the copper in the xy plane"))
        strokes.append(Outline(tuple((point.x, point.y) for point in points), place, level, _circle(entity)))
    return strokes


def _circle(entity: Entity) -> tuple[tuple[float, float], float] | None:
    graphic = entity.graphic
    if not isinstance(graphic, Circle) or graphic.dxftype() != "CIRCLE":  # an arc is a subclass
        return None
    centre = graphic.ocs().to_wcs(graphic.dxf.center)
    return (centre.x, centre.y), 2 * math.fabs(graphic.dxf.radius)
