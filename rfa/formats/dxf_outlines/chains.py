"""Lines, arcs and open polylines, joined end to end into closed outlines."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from rfa.base.codes.pixel import DXF_OPEN
from rfa.base.diagnostics import RfaError
from rfa.elements.drawing import Outline, point_text


def closed_outlines(strokes: list[Outline], tolerance: float) -> list[Outline]:
    """Return the strokes that close on themselves, then the loops that the others form. Repeats are dropped."""
    strokes = _distinct(strokes, tolerance)
    is_closed = [math.dist(stroke.vertices[0], stroke.vertices[-1]) <= tolerance for stroke in strokes]
    closed = [replace(one, vertices=one.vertices[:-1]) for one, yes in zip(strokes, is_closed, strict=True) if yes]
    pieces = [one for one, yes in zip(strokes, is_closed, strict=True) if not yes]
    return closed + (_loops(pieces, _partners(pieces, tolerance)) if pieces else [])


def _distinct(strokes: list[Outline], tolerance: float) -> list[Outline]:
    """Leave out dots, and strokes drawn twice in either direction."""
    kept: dict[frozenset[frozenset[tuple[int, int]]], Outline] = {}
    for stroke in strokes:
        snapped = [(round(x / tolerance), round(y / tolerance)) for x, y in stroke.vertices]
        if np.ptp(stroke.vertices, axis=0).max() > tolerance:
            kept.setdefault(frozenset(map(frozenset, pairwise(snapped))), stroke)
    return list(kept.values())


def _partners(pieces: list[Outline], tolerance: float) -> list[int]:
    """Return for each end the one that it meets. Piece i has the ends 2i and 2i + 1."""
    ends = [piece.vertices[index] for piece in pieces for index in (0, -1)]
    distances, neighbours = KDTree(ends).query(ends, k=3)
    partners = []
    for end, (reach, nearest) in enumerate(zip(distances, neighbours, strict=True)):
        place, where = pieces[end // 2].place, point_text(ends[end])
        if reach[1] > tolerance:
            message = f"{place.name} is not closed: it ends at {where}, {reach[1]:.4g} from the nearest other end"
            raise RfaError(place.finding(DXF_OPEN, message, "close the outline, or move the line to another layer"))
        if reach[2] <= tolerance:
            message = f"three or more lines meet at {where}, {place.name} among them"
            raise RfaError(place.finding(DXF_OPEN, message, "keep only the outline of the copper on this layer"))
        partners.append(int(nearest[1] if nearest[0] == end else nearest[0]))
    return partners


def _loops(pieces: list[Outline], partners: list[int]) -> list[Outline]:
    loops, used = [], set()
    for start, first in enumerate(pieces):
        vertices: list[tuple[float, float]] = []
        end = 2 * start
        while end // 2 not in used:
            used.add(end // 2)
            vertices += pieces[end // 2].vertices[:: -1 if end % 2 else 1][:-1]
            end = partners[end ^ 1]
        if vertices:
            place = replace(first.place, name=f"the outline that starts with {first.place.name}")
            loops.append(Outline(tuple(vertices), place, first.level))
    return loops
