"""The `[layout]` table."""

from typing import Annotated, Literal

from pydantic import Field

from rfa.spec.models.base import SpecTable
from rfa.spec.models.fields import Coordinate, FilePath, Flag, Number, Positive, Text


class LayoutFile(SpecTable):
    """A board that exists. Nothing is designed, so `[synthesis]` is not read.

    All keys but `file` are for a Gerber or DXF.
    """

    file: FilePath
    """A table of cells, such as a build's cells.csv: `x_mm`, `y_mm` and a column for each of the family's sizes. Or the
    copper: a Gerber or DXF file, or a zip or a folder of them."""

    layers: Annotated[tuple[Text, ...], Field(min_length=1)] | None = None
    """The DXF layer or the Gerber file of each of the element's layers, from the lowest up. `*` stands for any text. By
    default those that have the cells, in the order that their attributes or names give."""

    unit: Literal["mm", "um", "cm", "m", "mil", "inch"] | None = None
    """The file's unit, in place of the one that it states."""

    origin_mm: tuple[Coordinate, Coordinate] | None = None
    """Where the aperture's centre is in the file. By default the file's origin if the cells lie on the aperture's sites
    about it, and otherwise the middle of the cells."""

    mirror: Flag | None = None
    """Reverse x, for a file that is drawn as seen from behind. Cells on a bottom layer must say `true` or `false`."""

    rotation_deg: Annotated[Number, Field(ge=-360, le=360)] = 0.0
    """Turn the copper anticlockwise, after any mirroring, as seen from the feed."""

    shifts_mm: dict[str, tuple[Coordinate, Coordinate]] | None = None
    """Move the files of some panels first, along their own x and y, as in `{ "*-B1-*" = [2.0, 0.0] }`."""

    etch_compensation_mm: Annotated[Number, Field(ge=-1, le=1)] | None = None
    """How far the file's edges lie outside the finished copper's. By default that of `[fabrication]` for Gerber, and
    0 for DXF."""

    tolerance_mm: Positive | None = None
    """How far an edge may be from that of the family's nearest shape. By default a 200th of the shorter period, and at
    least 0.01."""
