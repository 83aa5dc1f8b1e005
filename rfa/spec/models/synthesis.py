"""The `[synthesis]` table: how the phases of a shaped beam are found, and whether the copper is optimised."""

from typing import Annotated, Literal

from pydantic import Field

from rfa.spec.models.base import SpecTable
from rfa.spec.models.fields import Flag, Gigahertz, Number, Seed, Whole
from rfa.spec.models.heuristics import HeuristicName, HeuristicSettings

Evaluations = Annotated[Whole, Field(ge=1, le=10**12)]


class Auto(SpecTable):
    """Gradient synthesis from geometrical-optics starts."""

    starts: Annotated[Whole, Field(ge=1, le=1000)] | None = None
    """How many starts are tried. By default there are fewer on a larger aperture."""
    smoothness: Annotated[Number, Field(ge=0, le=1000)] = 1.0
    """How much like phases in neighbouring cells are worth against gain; 0 asks for gain alone."""


class Synthesis(HeuristicSettings):
    """How the phases are found. A plain pencil beam reads only `phase_offset_deg` and the `optimize_` keys."""

    method: Literal["auto", "intersection", HeuristicName] = "auto"
    """The method of phase synthesis."""
    seed: Seed = 0
    """The seed of every random choice in it."""
    evaluations: Evaluations | None = None
    """The most patterns that it may evaluate, a gradient counting as one more. By default 1,000,000 for a
    heuristic, and for `auto` from 24,000 on a small design down to 3,000 on a large one."""
    margin_db: Annotated[Number, Field(ge=0, le=20)] = 0.0
    """How far inside the mask to aim, as a reserve for real cells. No bound moves by over a quarter of its room."""
    auto: Auto = Auto()
    """The settings of `auto`."""
    phase_offset_deg: Annotated[Number, Field(ge=-360, le=360)] | None = None
    """The phase added to every cell's, as `required_deg` shows it. By default, the one that costs least gain."""
    optimize_ghz: Annotated[tuple[Gigahertz, ...], Field(max_length=32)] = ()
    """Optimise the cells' dimensions against the mask, or a pencil beam's gain, at all these frequencies at once."""
    optimize_yield: Flag = False
    """Optimise the dimensions so that the design also holds under `fabrication.tolerance_mm`."""
    optimize_model: Literal["periodic", "whole-board"] = "periodic"
    """`whole-board` goes on to optimise the dimensions with all the copper solved at once, at `optimize_ghz` or else
    the design frequency. It implies `analysis.model = "whole-board"`."""
    optimize_evaluations: Evaluations | None = None
    """The most evaluations for optimising the dimensions. By default there are fewer for a larger design."""
