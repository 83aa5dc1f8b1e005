"""The layers of a board's artwork: a Gerber or DXF file, a zip archive or a folder."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import PurePosixPath

import numpy as np
import shapely

from rfa.base.codes import layouts as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.limits import MAX_FILE_BYTES, MAX_FOLDER_FILES, over_size_limit
from rfa.formats.layouts.gerber.reader import file_function, read_gerber
from rfa.formats.layouts.kinds import is_dxf, is_gerber, is_zip
from rfa.formats.layouts.loops import filled
from rfa.formats.layouts.painting import Geometries, geometries, mapped
from rfa.formats.text.decoding import quoted

# As KiCad, Altium, Eagle and rfa name their layers.
_NOT_COPPER = re.compile(
    r"mask|paste|silk|legend|overlay|edge.?cuts|outline|profile|drill|holes|marks|cutouts|courtyard|crtyd|[._-]fab$"
    r"|solder$|^[tb](stop|cream)$|^defpoints$|\.(g[tb][sop]|gko|gm\d*|g[dg]\d+|gp[tb]|stc|sts|plc|pls|crc|crs)$"
)
_INNER = re.compile(r"in(\d+)[._]cu|\.g(\d+)$")
_NUMBERED = re.compile(r"copper_l(\d+)")
_BOTTOM_NUMBER = 1000
# A tool's own endings come before a word, which may be part of the project's name.
_SIDES = (
    (r"f[._]cu|\.gtl$|\.cmp$", 1),
    (r"b[._]cu|\.gbl$|\.sol$", _BOTTOM_NUMBER),
    (r"(?<![a-z])bot(tom|(?![a-z]))", _BOTTOM_NUMBER),
    (r"(?<![a-z])top", 1),
)

_UNITS_MM = {"mm": 1.0, "inch": 25.4, "mil": 0.0254, "um": 1e-3, "cm": 10.0, "m": 1e3, "nm": 1e-6}
_ABSURD = 20.0  # times too large or too small, from which a drawing's own unit is not believed
_DEEPEST_ZIP = 2


@dataclass(frozen=True)
class Expected:
    """What the spec says of the board, for a drawing that leaves something out."""

    period_mm: tuple[float, float]
    side_mm: float  # the longer
    mm_per_unit: float | None = None  # if it states the file's


@dataclass(frozen=True)
class Copper:
    pieces: Geometries  # polygons, in mm
    loose: Geometries  # lines that close no outline


@dataclass(frozen=True, eq=False)
class Layer:
    """A Gerber file, or a layer of a DXF file. It is read when its copper is first asked for."""

    name: str
    file: str
    is_gerber: bool
    read: Callable[[], Copper]
    function: tuple[str, ...] = ()  # as an X2 file states it
    unread: tuple[str, ...] = ()  # kinds of DXF entity
    own_name: str = ""  # of a DXF's only layer, which goes by its file's: KiCad plots a file for each

    @cached_property
    def copper(self) -> Copper:
        return self.read()

    @property
    def may_be_copper(self) -> bool:
        return self.function[0] == "copper" if self.function else not _NOT_COPPER.search(self._plain_name)

    @property
    def is_bottom(self) -> bool:
        return "bot" in self.function if self.function else self.number == _BOTTOM_NUMBER

    @property
    def number(self) -> int | None:
        """Its place in the stack, from 1 at the top, if the file or its name tells."""
        name = self._plain_name
        if found := re.fullmatch(r"l(\d+)", "".join(self.function[1:2])) or _NUMBERED.search(name):
            return int(found[1])
        if found := _INNER.search(name):
            return int(found[1] or found[2]) + 1
        return next((number for pattern, number in _SIDES if re.search(pattern, name)), None)

    @property
    def _plain_name(self) -> str:
        return self.name.lower().removesuffix(".gbr").removesuffix(".dxf")


@dataclass(frozen=True)
class Artwork:
    layers: tuple[Layer, ...]
    findings: tuple[Diagnostic, ...] = ()


def read_artwork(files: Mapping[str, bytes], name: str, expected: Expected) -> Artwork:
    """Gerber files come before DXF ones beside them, and either before an archive, which usually repeats them."""
    for depth in range(_DEEPEST_ZIP + 1):
        if gerbers := {file: data for file, data in files.items() if is_gerber(data)}:
            return Artwork(tuple(_gerber_layer(data, file, expected) for file, data in gerbers.items()))
        if drawings := [_dxf_artwork(data, file, expected) for file, data in files.items() if is_dxf(data)]:
            layers = tuple(layer for drawing in drawings for layer in drawing.layers)
            return Artwork(layers, tuple(finding for drawing in drawings for finding in drawing.findings))
        files = dict(_members({file: data for file, data in files.items() if is_zip(data) and depth < _DEEPEST_ZIP}))
    hint = "give the copper as Gerber or DXF, or the cells as a table saved as CSV"
    raise RfaError(codes.NO_ARTWORK(f"{name} holds no Gerber or DXF file", hint, key="layout.file"))


def _members(archives: Mapping[str, bytes]) -> Iterator[tuple[str, bytes]]:
    size = 0
    for file, data in archives.items():
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                members = [each for each in archive.infolist() if not re.search(r"(^|/)\.[^./]|/$", each.filename)]
                size += sum(member.file_size for member in members)
                if size > MAX_FILE_BYTES:
                    raise ValueError(f"its files have {over_size_limit(size, MAX_FILE_BYTES)}")
                if len(members) > MAX_FOLDER_FILES:
                    raise ValueError(f"it has {len(members):,} files, over the limit of {MAX_FOLDER_FILES:,}")
                for member in sorted(members, key=lambda member: member.filename):
                    yield f"{file}/{member.filename}", archive.read(member)
        except (ValueError, RuntimeError, OSError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            message = f"the archive cannot be read: {quoted(str(error))}"
            raise RfaError(codes.NO_ARTWORK(message, "unpack it, and give the copper's file", file=file)) from None


def _gerber_layer(data: bytes, file: str, expected: Expected) -> Layer:
    def read() -> Copper:
        image = read_gerber(data, file, expected.mm_per_unit)
        if len(image.outlines) > len(image.copper):  # a plot of outlines, as for a laser or a mill
            return Copper(*filled(image.outlines, image.copper, expected.period_mm))
        return Copper(image.copper, geometries())

    return Layer(PurePosixPath(file).name, file, True, read, tuple(file_function(data)))


def _dxf_artwork(data: bytes, file: str, expected: Expected) -> Artwork:
    from rfa.formats.layouts.dxf import read_dxf  # it brings ezdxf

    drawing = read_dxf(data, file)
    mm_per_unit, findings = _unit(list(drawing.layers.values()), drawing.mm_per_unit, file, expected)

    def read(name: str) -> Copper:
        drawn = mapped(drawing.layers.get(name, geometries()), mm_per_unit * np.eye(2))
        is_line = shapely.get_dimensions(drawn) == 1
        return Copper(*filled(drawn[is_line], drawn[~is_line], expected.period_mm))

    names = sorted({*drawing.layers, *drawing.unread})
    layers = [
        Layer(name, file, False, partial(read, name), (), tuple(sorted(drawing.unread.get(name, ())))) for name in names
    ]
    if len(layers) == 1 and layers[0].number is None:
        layers = [replace(layers[0], name=PurePosixPath(file).name, own_name=names[0])]
    return Artwork(tuple(layers), findings)


def _unit(
    layers: list[Geometries], own_mm: float | None, file: str, expected: Expected
) -> tuple[float, tuple[Diagnostic, ...]]:
    """A unit that is taken from the drawing's size is put to the test later, as the period must then be the spec's."""
    if expected.mm_per_unit or not layers:
        return expected.mm_per_unit or 1.0, ()
    low, high = np.nanpercentile(shapely.bounds(max(layers, key=len)), [2, 98], axis=0)
    fitting_mm = expected.side_mm / max(float((high[2:] - low[:2]).max()), 1e-300)
    if own_mm and 1 / _ABSURD < own_mm / fitting_mm < _ABSURD:
        return own_mm, ()
    unit = min(_UNITS_MM, key=lambda unit: abs(np.log(_UNITS_MM[unit] / fitting_mm)))
    if _UNITS_MM[unit] == own_mm:
        return own_mm, ()
    stated = f"says that its unit is {own_mm:g} mm, which cannot be" if own_mm else "states no unit"
    message = f"the drawing {stated}, and is read in {unit}, as its size suggests"
    return _UNITS_MM[unit], (codes.UNIT_INFERRED(message, f'layout.unit = "{unit}" says so', file=file),)
