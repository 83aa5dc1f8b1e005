"""Which kind of file a layout is, by its content. Tools give Gerber files any extension."""

import re

_HEAD_BYTES = 200_000
# The format statement; or a coordinate, as an old file lacks one, which the reader then says.
_GERBER = re.compile(rb"[%*]\s*FS[LTD]?[AI]?[NG\d]*X\d\d|X[+-]?\d+Y[+-]?\d+D0?[123]\*")
_DXF = re.compile(rb"(?:^|\s|\xbf|\xfe|\xff)0\s+SECTION\s+2\s")
_OTHER_KINDS = (
    (re.compile(rb"\s*\(kicad_pcb"), "a KiCad board"),
    (re.compile(rb"\s*ISO-10303-21"), "a STEP model"),
    (re.compile(rb"\x00\x06\x00\x02"), "a GDSII stream"),
    (re.compile(rb"(?:[;%].*\n|\r?\n)*M48\s"), "a drill file"),
    (re.compile(rb'\s*\{\s*"Header"'), "a Gerber job file"),
    (re.compile(rb"%PDF-|\s*<(?:\?xml|svg)"), "a PDF, SVG or XML document"),
)


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def is_gerber(data: bytes) -> bool:
    return not is_zip(data) and _GERBER.search(_head(data)) is not None


def is_dxf(data: bytes) -> bool:
    """A DWG file counts, so that the reader can say what to do with it."""
    return not is_zip(data) and bool(re.match(rb"AutoCAD Binary DXF|AC10\d\d", data) or _DXF.search(_head(data)))


def is_artwork(data: bytes) -> bool:
    """A workbook is a zip archive too, and the reader of tables says what to do with that."""
    return (is_zip(data) and b"xl/workbook" not in data) or is_gerber(data) or is_dxf(data)


def unread_kind(data: bytes) -> str | None:
    """Name a file that goes with a board, but from which rfa reads no layout."""
    return next((name for start, name in _OTHER_KINDS if start.match(data[:_HEAD_BYTES])), None)


def _head(data: bytes) -> bytes:
    """Without its zero bytes, UTF-16 reads as ASCII."""
    return data[:_HEAD_BYTES].replace(b"\0", b"")
