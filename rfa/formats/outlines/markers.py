"""The subclass markers that KLayout and many scripts leave out of a DXF's newer entities, and that ezdxf needs."""

from itertools import pairwise

_SUBCLASS = {"LWPOLYLINE": "AcDbPolyline", "HATCH": "AcDbHatch", "SPLINE": "AcDbSpline", "ELLIPSE": "AcDbEllipse"}
_OF_ANY_ENTITY = {"6", "8", "48", "60", "62", "67", "370", "420"}  # group codes: the layer, the colour and so on
_EXTENDED_DATA = "1001"


def with_markers(rows: list[str]) -> list[str]:
    """`rows` are the file's lines, stripped: a group code, then its value."""
    starts = [2 * index for index, code in enumerate(rows[:-1:2]) if code == "0"]
    repaired, done = [], 0
    for start, end in pairwise(starts):
        if rows[start + 1] in _SUBCLASS and "100" not in rows[start:end:2]:
            repaired += rows[done : start + 2] + _marked(rows[start + 2 : end], _SUBCLASS[rows[start + 1]])
            done = end
    return repaired + rows[done:]


def _marked(rows: list[str], subclass: str) -> list[str]:
    """The tags also stay ahead of the markers, where ezdxf looks for them if the file is R12 or names no version."""
    unmarked: list[str] = []
    common, own = ["100", "AcDbEntity"], ["100", subclass]
    for code, value in zip(rows[::2], rows[1::2], strict=True):
        if code == _EXTENDED_DATA:
            break
        unmarked += code, value
        (common if code in _OF_ANY_ENTITY else own).extend((code, value))
    return unmarked + common + own
