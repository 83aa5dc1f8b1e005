"""The marks of a technical drawing, as SVG. Points are on the sheet, in mm, with y down."""

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from rfa.base.arrays import Floats
from rfa.formats.text.plain_text import one_line

SHEET_MM = (297.0, 210.0)  # A4, lying
_ARROW_MM = 2.0
_OVERSHOOT_MM = 1.5
_STYLE = """
text{font:3px sans-serif;fill:#000;stroke:#fff;stroke-width:.8;paint-order:stroke}
.heading{font-weight:bold;font-size:3.6px}
.middle{text-anchor:middle}
polyline,polygon,circle{fill:none;stroke:#000;stroke-width:.15;stroke-linejoin:round}
.part{stroke-width:.4;fill:#eee;fill-opacity:.6}
.axis{stroke-dasharray:3 .8 .6 .8}
.solid{fill:#000}
.field{stroke:#b3261e;stroke-width:.4}
.field.solid{fill:#b3261e}
"""

Point = Floats | Sequence[float]


def sheet(title: str, marks: Iterable[str]) -> bytes:
    width, height = SHEET_MM
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}mm" height="{height:g}mm"'
        f' viewBox="0 0 {width:g} {height:g}">',
        f"<title>{escape(one_line(title), quote=False)}</title>",
        f"<style>{_STYLE}</style>",
        f'<rect width="{width:g}" height="{height:g}" fill="#fff"/>',
    ]
    return "\n".join([*lines, *marks, "</svg>", ""]).encode()


def text(at: Point, words: str, style: str = "", *, upright: bool = False) -> str:
    turn = f' transform="rotate(-90 {at[0]:.2f} {at[1]:.2f})"' if upright else ""
    return f'<text x="{at[0]:.2f}" y="{at[1]:.2f}" class="{style}"{turn}>{escape(one_line(words), quote=False)}</text>'


def line(points: Iterable[Point], style: str = "") -> str:
    return f'<polyline points="{_listed(points)}" class="{style}"/>'


def outline(points: Iterable[Point], style: str = "") -> str:
    return f'<polygon points="{_listed(points)}" class="{style}"/>'


def circle(centre: Point, radius_mm: float, style: str = "") -> str:
    return f'<circle cx="{centre[0]:.2f}" cy="{centre[1]:.2f}" r="{radius_mm:.2f}" class="{style}"/>'


def arrow(tail: Point, tip: Point, style: str = "") -> str:
    back = np.subtract(tail, tip)
    back = back / np.linalg.norm(back) * _ARROW_MM
    aside = np.array([-back[1], back[0]]) / 5
    return line([tail, tip], style) + outline([tip, tip + back + aside, tip + back - aside], f"{style} solid")


def dimension(one: Floats, other: Floats, axis: int, level_mm: float, words: str) -> str:
    """Dimension two points along a sheet's axis, on a line that lies at `level_mm` of the other axis."""
    across = 1 - axis
    ends = np.array([one, other])
    ends[:, across] = level_mm
    overshot = ends.copy()
    overshot[:, across] += _OVERSHOOT_MM * np.sign(level_mm - np.array([one[across], other[across]]))
    marks = [line([one, overshot[0]]), line([other, overshot[1]])]

    middle = ends.mean(axis=0)
    is_cramped = abs(one[axis] - other[axis]) < 3 * _ARROW_MM
    for end, outward in zip(ends, np.sign(ends - middle), strict=True):
        marks.append(arrow(end + 2 * _ARROW_MM * outward if is_cramped else middle, end))
    middle[across] -= 2.0 if is_cramped else 1.0
    return "".join([*marks, text(middle, words, "middle", upright=axis == 1)])


def _listed(points: Iterable[Point]) -> str:
    return " ".join(f"{point[0]:.2f},{point[1]:.2f}" for point in points)
