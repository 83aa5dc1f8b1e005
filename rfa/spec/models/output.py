"""`[output]`: fields written for other tools, and measurements to lay over the prediction."""

from typing import Annotated, Literal

from pydantic import Field

from rfa.spec.models.base import SpecTable
from rfa.spec.models.fields import FilePath, Flag, Gigahertz, Number, Positive, Text, Whole


class MeasuredCut(SpecTable):
    file: FilePath
    """A cut: a table of angle and level in dB, or any pattern file that a feed may use. Or a table of gain against
    frequency, or of a planar near-field scan."""

    kind: Literal["auto", "cut", "gain", "scan"] = "auto"
    """What the file holds. `auto` tells from its columns."""

    phi_deg: Annotated[Number, Field(ge=-360, le=360)] | None = None
    """The plane of the cut; negative theta lies at phi + 180. By default the file's, else the beam's."""

    theta_deg: Annotated[Number, Field(gt=-90, lt=90)] | None = None
    """Makes the cut conical: phi varies, at this theta. For gain against frequency it is the direction, with
    `phi_deg`; by default the file's, else a pencil beam's stated direction, else the peak."""

    peak: Flag | None = None
    """Whether gain against frequency is that of the peak at each frequency. By default, if its heading says so."""

    angle_offset_deg: Annotated[Number, Field(ge=-360, le=360)] = 0.0
    """Added to the file's angles along the cut, where the positioner's zero is not the board's normal."""

    z_mm: Positive | None = None
    """A scan's distance from the board's top face. By default the file's."""

    time_convention: Literal["+jwt", "-iwt"] = "+jwt"
    """That of a scan's phases. A network analyser's is `+jwt`."""

    ghz: Gigahertz | None = None
    """The frequency. By default the file's, else the design frequency. A build needs a cut's to be analysed."""

    pattern: Annotated[Whole, Field(ge=1)] | None = None
    """Which of the file's patterns to use, counted from 1, where their frequencies do not tell."""

    levels: Literal["auto", "dbi", "dbsm", "relative"] = "auto"
    """`relative` moves the cut's peak onto the prediction's. `auto` does so unless the file says that it is in dBi,
    or under a plane wave in dBsm."""

    polarization: Literal["x", "y"] = "x"
    """Which beam of a `dual` feed was measured."""

    channel: Text | None = None
    """The name of the channel that was measured. By default the first that the board is designed for."""

    label: Text | None = None
    """The cut's name in the report. By default the file's."""


class Output(SpecTable):
    far_field: Annotated[tuple[Literal["cut", "ffd", "csv"], ...], Field(max_length=3)] = ()
    """The formats in which to write the far field, under `fields/`: GRASP .cut, HFSS .ffd, CSV."""

    theta_step_deg: Annotated[Number, Field(ge=0.01, le=30)] | None = None
    """The far field's step in theta. By default a round step that puts several samples across the beam."""

    phi_step_deg: Annotated[Number, Field(ge=0.05, le=90)] = 5.0
    """The far field's step in phi."""

    at_ghz: Annotated[tuple[Gigahertz, ...], Field(min_length=1, max_length=201)] | None = None
    """The analysed frequencies at which to write fields. By default all of them."""

    aperture_field: Flag = False
    """Write each cell's incident and reflected field to `fields/aperture.csv`."""

    measured: Annotated[tuple[MeasuredCut, ...], Field(max_length=50)] = ()
    """Measurements. The report lays cuts and gains over the prediction, and `rfa fit` fits the board to them all."""
