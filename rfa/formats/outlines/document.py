"""A DXF file's entities, with blocks expanded, each with its layer and its line."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

from ezdxf.document import Drawing
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.insert import Insert
from ezdxf.filemanagement import read
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader

from rfa.base.codes import pixel as codes
from rfa.base.diagnostics import RfaError
from rfa.elements.drawing import too_many
from rfa.elements.outlines import Place
from rfa.formats.outlines.markers import with_markers
from rfa.formats.text.decoding import decode, quoted

MAX_DXF_BYTES = 20_000_000
_MOST_ENTITIES = 20_000
DEEPEST_BLOCK = 16
_BINARY_MARK = b"AutoCAD Binary DXF"
# By the code in $INSUNITS.
_MM_PER_UNIT = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1e3, 8: 25.4e-6, 9: 0.0254, 12: 1e-6, 13: 1e-3, 14: 100.0}
_PARTS_OF_OTHERS = {"VERTEX", "SEQEND", "ATTRIB"}


@dataclass(frozen=True)
class Entity:
    graphic: DXFGraphic
    layer: str
    place: Place


@contextmanager
def refusing_damage(file: str) -> Iterator[None]:
    """Turn whatever ezdxf raises for a damaged file, which may be of any type, into a finding; and keep it quiet."""
    logger = logging.getLogger("ezdxf")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    except RfaError:
        raise
    except Exception as error:
        message = f"the file cannot be read as DXF: {quoted(str(error) or type(error).__name__)}"
        raise RfaError(codes.DXF_UNREADABLE(message, "save it again as DXF, R12 or later", file=file)) from error
    finally:
        logger.disabled = was_disabled


def read_document(data: bytes, file: str, max_bytes: int) -> tuple[Drawing, float | None, list[int]]:
    """Return the drawing, the length in mm of the unit that it states, and its entities' lines if it has lines."""
    if re.match(rb"AC10\d\d", data):
        raise RfaError(codes.DXF_UNREADABLE("this is a DWG file, not a DXF", "save it as DXF", file=file))
    if data.startswith(_BINARY_MARK) and len(data) <= max_bytes:
        document = Drawing.load(binary_tags_loader(data))
        lines, unit = [], document.header.get("$INSUNITS") if b"$INSUNITS" in data else None
    else:
        text = decode(data, file, max_bytes=max_bytes)
        skipped = text[: len(text) - len(text.lstrip())].count("\n")
        rows = [row.strip() for row in text.strip().split("\n")]
        document = read(io.StringIO("\n".join(with_markers(rows)) + "\n"))
        lines = [skipped + line for line in _entity_lines(rows)]
        unit = document.header.get("$INSUNITS") if "$INSUNITS" in text else None  # ezdxf would fill in metres
    return document, _MM_PER_UNIT.get(unit or 0), lines


def read_entities(data: bytes, file: str) -> tuple[list[Entity], float | None]:
    """Return the model space's entities, and the length in mm of the unit that the file states."""
    document, mm_per_unit, lines = read_document(data, file, MAX_DXF_BYTES)
    graphics = list(document.modelspace())
    if len(lines) != len(graphics):
        lines = [0] * len(graphics)
    expanded = (
        entity for graphic, line in zip(graphics, lines, strict=True) for entity in _expand(graphic, "0", file, line, 0)
    )
    entities = list(islice(expanded, _MOST_ENTITIES + 1))
    if len(entities) > _MOST_ENTITIES:
        raise RfaError(too_many(entities[-1].place, f"more than {_MOST_ENTITIES:,}", "entities", _MOST_ENTITIES))
    return [entity for entity in entities if not isinstance(entity.graphic, Insert)], mm_per_unit


def _entity_lines(rows: list[str]) -> list[int]:
    """Return the line that names each entity of the model space, in order."""
    lines: list[int] = []
    inside = is_part = False
    for index in range(0, len(rows) - 1, 2):
        code, value = rows[index], rows[index + 1]
        if (code, value) == ("2", "ENTITIES"):
            inside = True
        elif inside and code == "0":
            if value == "ENDSEC":
                break
            is_part = value in _PARTS_OF_OTHERS
            lines += [] if is_part else [index + 2]
        elif inside and (code, value) == ("67", "1") and not is_part:
            del lines[-1:]  # it is in paper space
    return lines


def _expand(graphic: DXFGraphic, block_layer: str, file: str, line: int, depth: int) -> Iterator[Entity]:
    """Yield the entity, then what it inserts. In a block, layer 0 means the layer of the insertion."""
    layer = block_layer if graphic.dxf.layer == "0" else decode_dxf_unicode(graphic.dxf.layer)
    name = f"the {graphic.dxftype()[:40]}{' of a block' if depth else ''}{f' at line {line}' if line else ''}"
    place = Place(name, file=file, line=line)
    yield Entity(graphic, layer, place)
    if not isinstance(graphic, Insert):
        return

    def refuse(reason: str) -> None:
        message = f"block {quoted(graphic.dxf.name)} cannot be inserted: {reason}"
        raise RfaError(place.finding(codes.DXF_ENTITY, message, "explode or bind the block, and save the file again"))

    block = graphic.block()
    if depth >= DEEPEST_BLOCK:
        refuse(f"blocks are nested more than {DEEPEST_BLOCK} deep")
    if block is None or (block.block is not None and block.block.is_xref):
        refuse("it is not in this file")
    if graphic.mcount > _MOST_ENTITIES:
        refuse(f"it is repeated {graphic.mcount:,} times")
    if graphic.mcount > 1:
        members: Iterator[DXFGraphic] = graphic.multi_insert()
    else:
        members = graphic.virtual_entities(skipped_entity_callback=lambda _, reason: refuse(reason))
    for member in members:
        yield from _expand(member, layer, file, line, depth + 1)
