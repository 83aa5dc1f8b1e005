"""Solids whose walls rise through a few flat sections: prisms, and horns."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from rfa.formats.solvers.regions import Chain, Edge, Loop, Oval, Point, Rectangle, Region
from rfa.formats.solvers.step.entities import UP, Entities, listed, logical, real, string

Section = tuple[float, Region]  # its z in mm. All of a solid's sections have loops of the same kinds


@dataclass(frozen=True)
class _Rim:
    """One loop of a section, as it is written."""

    z_mm: float
    chain: Chain
    ellipse: Oval | None
    vertices: list[str]
    curves: list[str]
    edges: list[str]


def prism(entities: Entities, name: str, region: Region, bottom_mm: float, top_mm: float) -> str:
    return solid(entities, name, [(bottom_mm, region), (top_mm, region)])


def solid(entities: Entities, name: str, sections: Sequence[Section]) -> str:
    """Return the solid through rising sections. A circle may widen from one to the next, and an ellipse may not."""
    rims = [
        [_rim(entities, loop, z_mm, is_hole=index > 0) for index, loop in enumerate((region.outer, *region.holes))]
        for z_mm, region in sections
    ]
    faces = [_cap(entities, rims[0], faces_up=False), _cap(entities, rims[-1], faces_up=True)]
    for lower, upper in pairwise(rims):
        for pair in zip(lower, upper, strict=True):
            faces += _walls(entities, *pair)
    shell = entities.add(f"CLOSED_SHELL('',{listed(faces)})")
    return entities.add(f"MANIFOLD_SOLID_BREP({string(name)},{shell})")


def _chain(loop: Loop, is_hole: bool) -> Chain:
    if isinstance(loop, Rectangle):
        corners = [(loop.left_mm, loop.bottom_mm), (loop.right_mm, loop.bottom_mm)]
        corners += [(loop.right_mm, loop.top_mm), (loop.left_mm, loop.top_mm)]
        corners = corners[::-1] if is_hole else corners
        return tuple(Edge(start, end) for start, end in pairwise([*corners, corners[0]]))
    if isinstance(loop, Oval):
        centre, reach = complex(*loop.centre_mm), cmath.rect(loop.major_mm, math.radians(loop.rotation_deg))
        one, other = ((end.real, end.imag) for end in (centre + reach, centre - reach))
        return Edge(one, other, loop.centre_mm, not is_hole), Edge(other, one, loop.centre_mm, not is_hole)
    return loop


def _rim(entities: Entities, loop: Loop, z_mm: float, *, is_hole: bool) -> _Rim:
    chain = _chain(loop, is_hole)
    ellipse = loop if isinstance(loop, Oval) and loop.major_mm != loop.minor_mm else None
    vertices = [entities.add(f"VERTEX_POINT('',{entities.point((*edge.start_mm, z_mm))})") for edge in chain]
    curves = [_curve(entities, edge, ellipse, z_mm) for edge in chain]
    edges = [
        entities.add(f"EDGE_CURVE('',{start},{end},{curve},{logical(edge.is_anticlockwise)})")
        for (start, end), curve, edge in zip(pairwise([*vertices, vertices[0]]), curves, chain, strict=True)
    ]
    return _Rim(z_mm, chain, ellipse, vertices, curves, edges)


def _curve(entities: Entities, edge: Edge, ellipse: Oval | None, z_mm: float) -> str:
    if edge.centre_mm is None:
        return _line(entities, (*edge.start_mm, z_mm), (*edge.end_mm, z_mm))
    if ellipse is None:
        return entities.shared(f"CIRCLE('',{entities.placement((*edge.centre_mm, z_mm))},{real(_radius_mm(edge))})")
    turn_rad = math.radians(ellipse.rotation_deg)
    placement = entities.placement((*edge.centre_mm, z_mm), UP, (math.cos(turn_rad), math.sin(turn_rad), 0.0))
    return entities.shared(f"ELLIPSE('',{placement},{real(ellipse.major_mm)},{real(ellipse.minor_mm)})")


def _line(entities: Entities, start: Sequence[float], end: Sequence[float]) -> str:
    along = [to - origin for origin, to in zip(start, end, strict=True)]
    return entities.add(f"LINE('',{entities.point(start)},{entities.vector(along)})")


def _radius_mm(edge: Edge) -> float:
    return math.dist(edge.start_mm, edge.centre_mm or edge.start_mm)


def _cap(entities: Entities, rims: Sequence[_Rim], *, faces_up: bool) -> str:
    bounds = [
        _bound(entities, [(edge, faces_up) for edge in (rim.edges if faces_up else rim.edges[::-1])], index == 0)
        for index, rim in enumerate(rims)
    ]
    plane = entities.shared(f"PLANE('',{entities.placement((0.0, 0.0, rims[0].z_mm))})")
    return entities.add(f"ADVANCED_FACE('',{listed(bounds)},{plane},{logical(faces_up)})")


def _walls(entities: Entities, lower: _Rim, upper: _Rim) -> list[str]:
    risers = []
    for index, (below, above) in enumerate(zip(lower.chain, upper.chain, strict=True)):
        line = _line(entities, (*below.start_mm, lower.z_mm), (*above.start_mm, upper.z_mm))
        risers.append(entities.add(f"EDGE_CURVE('',{lower.vertices[index]},{upper.vertices[index]},{line},.T.)"))
    faces = []
    for index, (first, second) in enumerate(pairwise([*risers, risers[0]])):
        sides = [(lower.edges[index], True), (second, True), (upper.edges[index], False), (first, False)]
        bound, surface = _bound(entities, sides, True), _wall_surface(entities, lower, upper, index)
        faces.append(
            entities.add(f"ADVANCED_FACE('',({bound}),{surface},{logical(lower.chain[index].is_anticlockwise)})")
        )
    return faces


def _wall_surface(entities: Entities, lower: _Rim, upper: _Rim, index: int) -> str:
    """Return a surface that faces to the right of a line, or away from an arc's centre."""
    below, above, height_mm = lower.chain[index], upper.chain[index], upper.z_mm - lower.z_mm
    if below.centre_mm is None:
        (x, y), (lean_x, lean_y) = _step(below.start_mm, below.end_mm), _step(below.start_mm, above.start_mm)
        normal = (y * height_mm, -x * height_mm, x * lean_y - y * lean_x)
        return entities.add(f"PLANE('',{entities.placement((*below.start_mm, lower.z_mm), normal, (x, y, 0.0))})")
    if lower.ellipse is not None:
        return entities.shared(f"SURFACE_OF_LINEAR_EXTRUSION('',{lower.curves[index]},{entities.vector(UP)})")
    axis, radius_mm = entities.placement((*below.centre_mm, lower.z_mm)), _radius_mm(below)
    flare_rad = math.atan2(_radius_mm(above) - radius_mm, height_mm)
    if flare_rad < 1e-9:
        return entities.shared(f"CYLINDRICAL_SURFACE('',{axis},{real(radius_mm)})")
    return entities.shared(f"CONICAL_SURFACE('',{axis},{real(radius_mm)},{real(flare_rad, 12)})")


def _step(start: Point, end: Point) -> Point:
    return end[0] - start[0], end[1] - start[1]


def _bound(entities: Entities, sides: Sequence[tuple[str, bool]], is_outer: bool) -> str:
    oriented = [entities.add(f"ORIENTED_EDGE('',*,*,{edge},{logical(is_forward)})") for edge, is_forward in sides]
    loop = entities.add(f"EDGE_LOOP('',{listed(oriented)})")
    return entities.add(f"{'FACE_OUTER_BOUND' if is_outer else 'FACE_BOUND'}('',{loop},.T.)")
