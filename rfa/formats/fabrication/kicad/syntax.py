"""How KiCad spells text, lengths and polygons. Its y points down the page, so every y is negated here."""

from rfa.layout.bridges import cut_in
from rfa.layout.paths import NM_PER_MM, Island, flattened

FORMAT_VERSION = 20211014
ARC_ERROR_NM = 500.0  # of the polygon that stands for an arc
_POINTS_A_LINE = 8
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})


def string(text: str) -> str:
    escaped = text.translate(_ESCAPES)
    return '"' + "".join(letter if letter.isprintable() else " " for letter in escaped) + '"'


def length(nm: float) -> str:
    return f"{nm / NM_PER_MM:z.6f}".rstrip("0").rstrip(".")


def point(x_nm: float, y_nm: float) -> str:
    return f"{length(x_nm)} {length(-y_nm)}"


def points(island: Island, x_nm: float = 0, y_nm: float = 0) -> str:
    """Return an island, moved by so much, as one polygon that goes out to each hole and back."""
    corners = [f"(xy {point(x + x_nm, y + y_nm)})" for x, y in flattened(cut_in(island), ARC_ERROR_NM)]
    rows = (" ".join(corners[start : start + _POINTS_A_LINE]) for start in range(0, len(corners), _POINTS_A_LINE))
    return "(pts " + "\n      ".join(rows) + ")"
