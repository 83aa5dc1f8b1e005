"""The keys that every feed shares."""

from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator
from pydantic_core import PydanticKnownError

from rfa.spec.models.base import SpecTable
from rfa.spec.models.fields import Coordinate, Number, Positive

SlantAngle = Annotated[Number, Field(ge=-180, le=180)]


def refuse_idle_slant(polarization: str, slant_deg: float | None) -> None:
    if slant_deg is not None and polarization != "slant":
        raise ValueError(f'slant_deg needs polarization = "slant", not "{polarization}"')


class FeedBase(SpecTable):
    f_over_d: Annotated[Number, Field(ge=0.05, le=100)] | None = None
    """In place of `position_mm`: the distance from the aperture's centre to the feed's phase centre, over the
    aperture's diameter or longer side. It is measured along the slant, not as a height."""

    offset_deg: Annotated[Number, Field(ge=-80, le=80)] | None = None
    """With `f_over_d`: the feed's angle from the board's normal. By default 0. A positive angle puts the feed on the
    -x side, so a mirror would send its ray to theta = `offset_deg`, phi = `offset_phi_deg`."""

    offset_phi_deg: Annotated[Number, Field(ge=-360, le=360)] | None = None
    """The plane of the offset, from +x towards +y. By default 0; 90 puts the feed on the -y side."""

    edge_taper_db: Annotated[Number, Field(ge=-60, le=60)] | None = None
    """How far the rim's mean level lies below the brightest cell at the design frequency, spreading included;
    10 and -10 mean the same. It sets `q` or a horn's gain, or else the distance of a feed whose beam is given."""

    position_mm: tuple[Coordinate, Coordinate, Coordinate] | None = Field(default=None, validate_default=True)
    """A cos-q feed's phase centre, the centre of a horn's aperture, or the origin of a file's pattern.
    Give this or `f_over_d`."""

    aim_mm: tuple[Coordinate, Coordinate] | None = None
    """Where the feed's boresight meets the board. By default, where the aperture catches most power."""

    polarization: Literal["x", "y", "dual", "rhcp", "lhcp", "slant"] = "x"
    """Of the beam that leaves the reflectarray. `dual` is x and y. A circular feed has the other hand, but
    the same hand where `element.control` is `rotation`. `slant` is linear, at `slant_deg`."""

    slant_deg: SlantAngle | None = None
    """With `polarization = "slant"`: the field's angle from x, counter-clockwise seen from +z. By default 45."""

    loss_db: Annotated[Number, Field(ge=0, le=30)] = 0.0
    """The loss before the feed, in its cable, polarizer or mismatch. Every gain includes it."""

    size_mm: Positive | tuple[Positive, Positive] | None = None
    """The feed's outer diameter, or its sides along x and y, for the blockage and the near-field warning.
    By default a horn's aperture, and for other feeds the disc that their gain needs."""

    @property
    def key_set_by_taper(self) -> str:
        """The key that is left for `edge_taper_db` to set."""
        return "f_over_d"

    @property
    def _has_distance(self) -> bool:
        return self.position_mm is not None or self.f_over_d is not None

    @field_validator("position_mm")
    @classmethod
    def _needed_without_ratio(cls, position_mm: tuple[float, ...] | None, known: ValidationInfo) -> object:
        others = ("f_over_d", "edge_taper_db")
        if position_mm is None and all(key in known.data and known.data[key] is None for key in others):
            raise PydanticKnownError("missing")
        return position_mm

    @model_validator(mode="after")
    def _one_way_to_give_place(self) -> Self:
        for key in ("f_over_d", "offset_deg", "offset_phi_deg"):
            if self.position_mm is not None and getattr(self, key) is not None:
                raise ValueError(f"give either position_mm or {key}, not both\nhint: each says where the feed is")
        return self

    @model_validator(mode="after")
    def _taper_sets_one_key(self) -> Self:
        if self.edge_taper_db is None:
            return self
        sets_distance = self.key_set_by_taper == "f_over_d"
        if sets_distance and self._has_distance:
            hint = "leave out edge_taper_db, or the distance, for rfa to find"
            raise ValueError(f"the feed's beam and its distance are both given, and they set the taper\nhint: {hint}")
        if not sets_distance and not self._has_distance:
            hint = f"add f_over_d, and the taper sets {self.key_set_by_taper}"
            raise ValueError(f"edge_taper_db alone does not fix both the feed's beam and its distance\nhint: {hint}")
        return self

    @model_validator(mode="after")
    def _slant_is_asked_for(self) -> Self:
        refuse_idle_slant(self.polarization, self.slant_deg)
        return self
