"""Capital letters as islands of copper, from a small stroke font."""

import unicodedata

import shapely
from shapely import affinity

from rfa.elements.shapes import Polygon, Trace
from rfa.layout.paths import NM_PER_MM, Island, trace_island

# A glyph is strokes on a grid 4 units wide and 6 high. A point is its x digit and then its y digit.
_GLYPHS = {
    "A": "00 04 26 44 40, 02 42",
    "B": "03 33 42 41 30 00 06 36 45 44 33",
    "C": "45 36 16 05 01 10 30 41",
    "D": "00 06 26 44 42 20 00",
    "E": "46 06 00 40, 03 33",
    "F": "46 06 00, 03 33",
    "G": "45 36 16 05 01 10 40 43 23",
    "H": "00 06, 40 46, 03 43",
    "I": "16 36, 26 20, 10 30",
    "J": "46 41 30 10 01",
    "K": "00 06, 03 13, 46 13 40",
    "L": "06 00 40",
    "M": "00 06 23 46 40",
    "N": "00 06 40 46",
    "O": "10 01 05 16 36 45 41 30 10",
    "P": "00 06 36 45 44 33 03",
    "Q": "10 01 05 16 36 45 42 20 10, 22 40",
    "R": "00 06 36 45 44 33 03, 23 40",
    "S": "45 36 16 05 04 13 33 42 41 30 10 01",
    "T": "06 46, 26 20",
    "U": "06 01 10 30 41 46",
    "V": "06 20 46",
    "W": "06 00 23 40 46",
    "X": "00 46, 06 40",
    "Y": "06 23 46, 23 20",
    "Z": "06 46 00 40",
    "0": "10 01 05 16 36 45 41 30 10, 01 45",
    "1": "15 26 20, 10 30",
    "2": "05 16 36 45 44 00 40",
    "3": "05 16 36 45 44 33 23, 33 42 41 30 10 01",
    "4": "30 36 02 42",
    "5": "46 06 04 34 43 41 30 00",
    "6": "36 26 04 01 10 30 41 42 33 03",
    "7": "06 46 10",
    "8": "13 04 05 16 36 45 44 33 13 02 01 10 30 41 42 33",
    "9": "10 20 42 45 36 16 05 04 13 43",
    "-": "13 33",
    "_": "00 40",
    ".": "20 21",
    "+": "03 43, 21 25",
    "→": "03 43, 25 43 21",
    "↑": "20 26, 04 26 44",
    " ": "",
}
_STROKE, _ADVANCE = 0.8, 6.0
_HEIGHT = 6 + _STROKE

STROKE_PER_HEIGHT = _STROKE / _HEIGHT  # the gap between two letters is wider


def lettered(name: str) -> str:
    """Return the name in the font's letters: accents dropped, `_` for what it lacks, and no arrow to mislead."""
    plain = (letter for letter in unicodedata.normalize("NFKD", name).upper() if not unicodedata.combining(letter))
    return "".join(letter if letter.isascii() and letter in _GLYPHS else "_" for letter in plain)


def text_width_mm(text: str, height_mm: float) -> float:
    return (_ADVANCE * (len(text) - 1) + 4 + _STROKE) * height_mm / _HEIGHT


def text_islands(text: str, height_mm: float, *, turned: bool = False, mirrored: bool = False) -> list[Island]:
    """Return the text centred on the origin. It reads along +x, or along +y if `turned`."""
    strokes = [
        [(int(x) + _ADVANCE * place, int(y)) for x, y in map(tuple, stroke.split())]
        for place, letter in enumerate(text)
        for stroke in _GLYPHS[letter].split(",")
        if stroke
    ]
    unit_mm = height_mm / _HEIGHT
    ink = shapely.MultiLineString(strokes).buffer(_STROKE / 2, quad_segs=3)
    ink = affinity.translate(ink, -(_ADVANCE * (len(text) - 1) + 4) / 2, -3)
    ink = affinity.scale(ink, -unit_mm if mirrored else unit_mm, unit_mm, origin=(0, 0))
    ink = affinity.rotate(ink, 90 if turned else 0, origin=(0, 0))
    return [_island(polygon) for polygon in shapely.get_parts(shapely.set_precision(ink, 1 / NM_PER_MM))]


def _island(polygon: shapely.Polygon) -> Island:
    rings = (polygon.exterior, *polygon.interiors)
    outer, *holes = (Polygon(tuple((x, y) for x, y in ring.coords[:-1])) for ring in rings)
    return trace_island(Trace(outer, tuple(holes)))
