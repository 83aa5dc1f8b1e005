"""The commands of a Gerber file, X2 or RS-274X, with the deprecated ones that tools still write."""

import re
from dataclasses import dataclass

import numpy as np
import shapely

from rfa.base.codes import layouts as codes
from rfa.base.diagnostics import RfaError
from rfa.formats.layouts.gerber.apertures import STANDARD, macro_shape, standard_shape
from rfa.formats.layouts.gerber.image import Aperture, Image
from rfa.formats.layouts.gerber.plotter import ANTICLOCKWISE, CLOCKWISE, LINE, Plotter
from rfa.formats.layouts.painting import (
    MOST_POINTS,
    Geometries,
    TooManyPointsError,
    geometries,
    lines_of,
    mapped,
    painted,
    polygons_in,
    turning,
)
from rfa.formats.text.decoding import decode, quoted

_INCH_MM = 25.4
_MOST_REPEATS = 4_000_000
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)"
# A comment, an extended command, or words. Some writers leave out the words' last star before a % or the file's end.
_COMMAND = re.compile(r"\s*+(?:(G04[^*]*|G4(?!\d)[^*]*)\*|%([^%]*)%|([^%*]*\*|[^%*]+(?=%)|M0?[02]\s*$))")
_WORDS = re.compile(
    rf"(?:N\d+)?((?:G\d+)*)(?:X({_NUMBER}))?(?:Y({_NUMBER}))?(?:I({_NUMBER}))?(?:J({_NUMBER}))?(?:D(\d+))?(?:M(\d+))?"
)
_FORMAT = re.compile(r"FS([LTD]?)([AI]?)(?:[NG]\d)*X(\d)(\d)Y(\d)(\d)(?:[DMZ]\d+)*")
_UNIT = re.compile(r"[%*]\s*(MOIN|MOMM|G70|G71)(?!\d)")
_FILE_FUNCTION = re.compile(rb"TF\.FileFunction,([^*%]*)")
_WITHOUT_EFFECT = {"TA", "TO", "TD", "IN", "LN", "AS", "IC", "IJ", "PF"}
_DRAW, _MOVE, _FLASH = 1, 2, 3


@dataclass(frozen=True)
class GerberImage:
    copper: Geometries  # polygons in mm
    outlines: Geometries  # the lines of a pen that has no width


def file_function(data: bytes) -> list[str]:
    """Return what an X2 file says that it is, as in ["copper", "l1", "top"]."""
    found = _FILE_FUNCTION.search(data)
    return [field.strip() for field in found[1].decode("latin-1").lower().split(",")] if found else []


def read_gerber(data: bytes, file: str, mm_per_unit: float | None = None) -> GerberImage:
    """`mm_per_unit` overrides the file's own."""
    text = decode(_unpadded(data), file)
    unit = _UNIT.search(text)  # old files define their apertures before they state it
    reader, place = _Reader(mm_per_unit, unit and (_INCH_MM if unit[1] in ("MOIN", "G70") else 1.0)), 0
    try:
        while not reader.has_ended:
            command = _COMMAND.match(text, place)
            if command is None:
                raise ValueError("it ends before M02, so it may have been cut short")
            if command[3] is not None:
                reader.words(command[3].removesuffix("*"))
            elif command[2] is not None:
                reader.extended(command[2])
            else:
                reader.attribute(command[1])
            place = command.end()
        return reader.finished()
    except TooManyPointsError:
        message, hint = f"its repeats make over {MOST_POINTS:,} points", "give one board, not a panel of many"
    except (ValueError, OverflowError, shapely.errors.GEOSException) as error:
        message, hint = str(error), "export the layer again, as Gerber X2 or RS-274X"
    line = text.count("\n", 0, len(text) - len(text[place:].lstrip())) + 1 if not reader.has_ended else 0
    raise RfaError(codes.BAD_GERBER(f"the file cannot be read as Gerber: {message}", hint, file=file, line=line))


class _Reader:
    def __init__(self, mm_per_unit: float | None, own_unit_mm: float | None) -> None:
        self.has_ended = False
        self._plotter = Plotter()
        self._stated_unit_mm = mm_per_unit
        self._own_unit_mm = own_unit_mm
        self._digits: tuple[tuple[int, int], ...] = ()  # of x and of y: before the point, and after it
        self._omits_trailing_zeros = self._is_incremental = self._is_negative = False
        self._operation = _MOVE
        self._macros: dict[str, list[str]] = {}
        self._apertures: dict[int, Aperture] = {}
        # The blocks that are open, each with the image that it interrupts: an aperture's number, or where to repeat it.
        self._open: list[tuple[Image, int | list[complex]]] = []
        self._mirror, self._scale = (1.0, 1.0), (1.0, 1.0)  # MI and SF, which act on coordinates alone
        self._offset, self._rotation_deg = (0.0, 0.0), 0.0  # OF and IR

    def finished(self) -> GerberImage:
        self._plotter.lift()
        self._end_repeat()
        if self._open or self._plotter.in_region:
            raise ValueError(f"a {'block aperture' if self._open else 'region'} is never closed")
        image = self._plotter.image.as_aperture()
        copper, outlines = painted(image.areas, image.is_dark), lines_of(self._plotter.image.outlines)
        if self._is_negative and len(copper):
            copper = polygons_in(shapely.box(*shapely.total_bounds(copper)).difference(shapely.union_all(copper)))
        if self._rotation_deg or any(self._offset):
            turn = turning(self._rotation_deg)
            offset_mm = turn @ self._offset * self._unit_mm
            copper, outlines = mapped(copper, turn, offset_mm), mapped(outlines, turn, offset_mm)
        return GerberImage(copper, outlines)

    def words(self, text: str) -> None:
        found = _WORDS.fullmatch(text) or _WORDS.fullmatch(_in_order(text))
        if found is None:
            raise ValueError(f"{quoted(text.strip())} is no command")
        modes, x, y, i, j, operation, stop = found.groups()
        if modes:
            for mode in modes[1:].split("G"):
                self._set_mode(int(mode))
        if operation and int(operation) > _FLASH:
            self._choose(int(operation))
        elif operation:
            self._operation = int(operation)
        if x or y or i or j or (operation and int(operation) <= _FLASH):
            self._operate(x, y, i, j)
        self.has_ended = stop is not None and int(stop) in (0, 2, 30)

    def attribute(self, text: str) -> None:
        if "TF.FilePolarity,Negative" in text:
            self._is_negative = True

    def extended(self, text: str) -> None:
        self._plotter.lift()
        statements = "".join(text.split()).split("*")
        for index, statement in enumerate(statements):
            if statement.startswith("AM"):
                self._macros[statement[2:]] = [each for each in statements[index + 1 :] if not each.startswith("G04")]
                return
            if statement and statement[:2] not in _WITHOUT_EFFECT and not statement.startswith("G04"):
                self._statement(statement)

    def _statement(self, statement: str) -> None:
        plotter, rest = self._plotter, statement[2:]
        match statement[:2]:
            case "FS" if found := _FORMAT.fullmatch(statement):
                self._omits_trailing_zeros, self._is_incremental = found[1] == "T", found[2] == "I"
                self._digits = (int(found[3]), int(found[4])), (int(found[5]), int(found[6]))
            case "MO" if rest in ("MM", "IN"):
                self._own_unit_mm = 1.0 if rest == "MM" else _INCH_MM
            case "AD" if found := re.fullmatch(r"D(\d+)([^,]+),?(.*)", rest):
                self._define(int(found[1]), found[2], found[3])
            case "LP" if rest in ("D", "C"):
                plotter.is_dark = rest == "D"
            case "LM" if rest in ("N", "X", "Y", "XY"):
                plotter.mirroring = rest
            case "LR":
                plotter.rotation_deg = _number(rest)
            case "LS":
                plotter.scale = _number(rest)
            case "AB":
                self._block(rest)
            case "SR":
                self._repeat(_lettered(rest, X=1, Y=1, I=0, J=0))
            case "TF":
                self.attribute(statement)
            case "IP" if rest in ("POS", "NEG"):
                self._is_negative |= rest == "NEG"
            case "IR":
                self._rotation_deg = _number(rest)
            case "MI":
                in_x, in_y = _lettered(rest, A=0, B=0)
                self._mirror = (-1.0 if in_x else 1.0), (-1.0 if in_y else 1.0)
            case "SF":
                along_x, along_y = _lettered(rest, A=1, B=1)
                self._scale = along_x, along_y
            case "OF":
                along_x, along_y = _lettered(rest, A=0, B=0)
                self._offset = along_x, along_y
            case _:
                raise ValueError(f"{quoted(statement)} is no command that rfa knows")

    @property
    def _unit_mm(self) -> float:
        unit_mm = self._stated_unit_mm or self._own_unit_mm
        if unit_mm is None:
            raise ValueError("it has no %MOMM*% or %MOIN*%, so layout.unit must state the unit")
        return unit_mm

    def _set_mode(self, mode: int) -> None:
        plotter = self._plotter
        if mode in (LINE, CLOCKWISE, ANTICLOCKWISE):
            is_reversed = mode != LINE and self._mirror[0] != self._mirror[1]
            plotter.mode = CLOCKWISE + ANTICLOCKWISE - mode if is_reversed else mode
        elif mode in (36, 37):
            plotter.lift()
            plotter.in_region = mode == 36
        elif mode in (74, 75):
            plotter.is_single_quadrant = mode == 74
        elif mode in (70, 71):
            self._own_unit_mm = _INCH_MM if mode == 70 else 1.0
        elif mode in (90, 91):
            self._is_incremental = mode == 91
        elif mode not in (0, 54, 55):
            raise ValueError(f"G{mode:02d} is no command that rfa knows")

    def _choose(self, number: int) -> None:
        if number not in self._apertures:
            raise ValueError(f"the aperture D{number} is not defined; an RS-274-D file keeps its apertures elsewhere")
        if not self._plotter.in_region:
            self._plotter.lift()
        self._plotter.aperture = self._apertures[number]

    def _operate(self, x: str | None, y: str | None, i: str | None, j: str | None) -> None:
        plotter = self._plotter
        base = plotter.point if self._is_incremental else 0j
        point = complex(
            base.real + self._length_mm(x, 0) if x else plotter.point.real,
            base.imag + self._length_mm(y, 1) if y else plotter.point.imag,
        )
        if self._operation == _DRAW:
            plotter.draw(point, complex(self._length_mm(i, 0) if i else 0, self._length_mm(j, 1) if j else 0))
        elif self._operation == _FLASH:
            plotter.flash(point)
        else:
            plotter.move(point)

    def _length_mm(self, text: str, axis: int) -> float:
        if not self._digits:
            raise ValueError("it has no format statement, %FS...*%, so its coordinates have no decimal point")
        before, after = self._digits[axis]
        if "." in text:
            after = 0
        elif self._omits_trailing_zeros:
            after = len(text.lstrip("+-")) - before
        if len(text) > 20:
            raise ValueError(f"{quoted(text)} is no coordinate")
        return float(text) / 10.0**after * self._unit_mm * self._mirror[axis] * self._scale[axis]

    def _define(self, number: int, name: str, listed: str) -> None:
        try:
            numbers = [_number(each) for each in listed.upper().split("X") if each]
            if name not in STANDARD and name not in self._macros:
                raise ValueError(f"there is no macro {quoted(name)}")
            shape = standard_shape(name, numbers) if name in STANDARD else macro_shape(self._macros[name], numbers)
        except ValueError as error:
            raise ValueError(f"the aperture D{number} has no shape: {error}") from None
        areas = mapped(geometries(shape), self._unit_mm * np.eye(2))
        diameter_mm = numbers[0] * self._unit_mm if name == "C" else None
        self._apertures[number] = Aperture(areas, np.ones(1, dtype=bool), diameter_mm)

    def _block(self, name: str) -> None:
        if name:
            self._begin(round(_number(name.removeprefix("D"))))
        elif self._open and isinstance(number := self._open[-1][1], int):
            self._apertures[number] = self._end()
        else:
            raise ValueError("%AB*% closes no block aperture")

    def _repeat(self, stated: list[float]) -> None:
        self._end_repeat()
        columns, rows = max(round(stated[0]), 1), max(round(stated[1]), 1)
        if columns * rows > _MOST_REPEATS:
            raise TooManyPointsError
        if columns * rows > 1:
            x_mm, y_mm = (stated[2 + axis] * self._unit_mm * self._mirror[axis] for axis in (0, 1))
            self._begin([complex(column * x_mm, row * y_mm) for column in range(columns) for row in range(rows)])

    def _end_repeat(self) -> None:
        if self._open and isinstance(places := self._open[-1][1], list):
            block = self._end()
            for place in places:
                self._plotter.image.flash(block, place, is_dark=True)

    def _begin(self, purpose: int | list[complex]) -> None:
        self._open.append((self._plotter.image, purpose))
        self._plotter.image = Image()

    def _end(self) -> Aperture:
        block = self._plotter.image.as_aperture()
        self._plotter.image, _ = self._open.pop()
        return block


def _unpadded(data: bytes) -> bytes:
    """Some old tools fill a file's last block with zero bytes."""
    return data.rstrip(b"\0") if b"\0" not in data.rstrip(b"\0") else data


def _in_order(text: str) -> str:
    """Return a command's words in their usual order, and without spaces."""
    words = re.findall(r"[A-Z]?[^A-Z]*", "".join(text.split()).upper())
    return "".join(sorted(words, key=lambda word: "NGXYIJDM".find(word[:1])))


def _number(text: str) -> float:
    if not re.fullmatch(rf"{_NUMBER}(?:E[+-]?\d\d?\d?)?", text) or not abs(float(text)) < 1e9:
        raise ValueError(f"{quoted(text)} is no number")
    return float(text)


def _lettered(text: str, **defaults: float) -> list[float]:
    """Return the number after each letter, as in X3Y2I5.0J4.0."""
    _, *fields = before = re.split(r"([A-Z])", text)
    if before[0] or not set(fields[::2]) <= set(defaults):
        raise ValueError(f"{quoted(text)} should have numbers after {', '.join(defaults)}")
    return list((defaults | dict(zip(fields[::2], map(_number, fields[1::2]), strict=True))).values())
