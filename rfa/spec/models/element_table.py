"""`[element.table]`: a cell's response from another solver."""

from typing import Annotated, Literal

from pydantic import Field

from rfa.spec.models.base import SpecTable
from rfa.spec.models.fields import Coordinate, FilePath, Flag, Gigahertz, Number, Text


class TableColumns(SpecTable):
    """The names of columns or parameters, as the file spells them, for when rfa cannot tell which is which.

    Without a header they are `"column 1"`, `"column 2"` and so on.
    """

    size: Text | None = None
    """The element's size; for a `rectangle`, its side along x."""

    size_y: Text | None = None
    """A `rectangle`'s side along y."""

    state: Text | None = None
    """What tells a switchable cell's states apart: a number, a voltage or a word."""

    frequency: Text | None = None
    """The frequency."""

    theta: Text | None = None
    """The angle of incidence from the normal."""

    phi: Text | None = None
    """The plane of incidence."""

    magnitude: Text | None = None
    """The magnitude of the co-polar reflection. Name `phase` too."""

    phase: Text | None = None
    """The phase of the co-polar reflection. The file's other reflections are then ignored."""


class ElementTable(SpecTable):
    file: FilePath
    """An HFSS report, CST text, a plain table, what `rfa cell` wrote, or a folder of these, Touchstone or .tep."""

    phase_file: FilePath | None = None
    """A second file, when the phase was exported apart from the magnitude."""

    reference_height_mm: Coordinate = 0.0
    """How far above the top of the stack the table's port, or its de-embedded plane, lies."""

    columns: TableColumns = TableColumns()
    """Which column is which, where names and units do not settle it."""

    where: Annotated[dict[Text, Number], Field(max_length=100)] = Field(default_factory=dict)
    """Use only the rows with these values of other parameters, such as `{ h = 1.524 }`, in mm, GHz or degrees."""

    size_unit: Literal["auto", "mm", "um", "cm", "m", "mil", "in"] = "auto"
    """The unit of sizes that the file gives without one. `auto` takes mm, and refuses sizes that cannot be mm."""

    size_factor: Annotated[Number, Field(ge=0.01, le=100)] | None = None
    """The element's size over the swept length, such as 2 for a table that sweeps a radius. By default 1."""

    frequency_unit: Literal["auto", "GHz", "MHz", "kHz", "Hz", "THz"] = "auto"
    """The unit of frequencies that the file gives without one. `auto` takes the one that fits the design frequency."""

    phase_unit: Literal["auto", "deg", "rad"] = "auto"
    """The unit of phases that the file gives without one. `auto` takes degrees, unless all lie within a few radians."""

    angle_unit: Literal["auto", "deg", "rad"] = "auto"
    """The unit of a theta or phi that the file gives without one. `auto` takes degrees, or asks if they look small."""

    magnitude_scale: Literal["auto", "db", "linear", "db10", "loss", "power"] = "auto"
    """The scale of magnitudes that the file gives without one. `auto` takes dB if any is negative.

    `db10` is 10 log of the magnitude, `loss` is dB down, and `power` is the squared magnitude.
    """

    port: Text | None = None
    """The port above the element, in a table of several. By default the one whose reflection follows the size."""

    renormalized: Flag | None = None
    """Whether the data refer to the impedance that a Touchstone file names. By default rfa weighs the evidence."""

    reference_ohm: Annotated[Number, Field(ge=1, le=10_000)] | None = None
    """The impedance that the data were renormalised to, for a file that does not name it."""

    modes: Literal["auto", "te-tm", "tm-te", "x-y", "y-x"] = "auto"
    """What the port's modes 1 and 2 are. `auto` takes the Floquet modes TE and TM, as HFSS and CST number them."""

    time_convention: Literal["auto", "+jwt", "-iwt"] = "auto"
    """The table's time convention. `auto` takes the one that it states, or in which its phase falls with size."""

    ghz: Gigahertz | None = None
    """The frequency of a table that states none. By default the design frequency."""
