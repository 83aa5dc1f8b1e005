"""The `[feed]` table."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from rfa.spec.models.feed_base import FeedBase
from rfa.spec.models.feed_file import FileFeed
from rfa.spec.models.feed_wave import PlaneWaveFeed
from rfa.spec.models.fields import Number, Positive

Exponent = Annotated[Number, Field(ge=0, le=10_000)]
Band = Literal["L", "S", "C", "X", "Ku", "K", "Ka", "Q", "U", "V", "E", "W", "F", "D", "G"]


class CosQFeed(FeedBase):
    model: Literal["cos-q"] = "cos-q"
    """A field pattern of cos^q, with nothing behind it. Its directivity is 2 (2q + 1)."""

    q: Exponent | None = None
    """The exponent in both planes."""

    q_e: Exponent | None = None
    """The exponent in the E plane, with `q_h`, in place of `q`. For a circular beam it means `q_x`."""

    q_h: Exponent | None = None
    """The exponent in the H plane, with `q_e`, in place of `q`. For a circular beam it means `q_y`."""

    q_x: Exponent | None = None
    """With `q_y`, an elliptical beam of pure polarization: the exponent in the plane of the feed's x axis."""

    q_y: Exponent | None = None
    """With `q_x`: the exponent in the plane of the feed's y axis."""

    @property
    def elliptical_exponents(self) -> tuple[float, float] | None:
        """Along x and y, if the beam's shape does not follow its polarization."""
        if self.q_x is not None and self.q_y is not None:
            return self.q_x, self.q_y
        return self.exponents if self.polarization in ("rhcp", "lhcp") and self.q_e != self.q_h else None

    @property
    def exponents(self) -> tuple[float, float]:
        """In the E and H planes."""
        both = self.q or 0.0
        return both if self.q_e is None else self.q_e, both if self.q_h is None else self.q_h

    @property
    def key_set_by_taper(self) -> str:
        return super().key_set_by_taper if self._given_exponents else "q"

    @property
    def _given_exponents(self) -> list[str]:
        return [key for key in ("q", "q_e", "q_h", "q_x", "q_y") if getattr(self, key) is not None]

    @model_validator(mode="after")
    def _one_way_to_give_q(self) -> Self:
        given = self._given_exponents
        if not given and self.edge_taper_db is not None:
            return self
        if given not in (["q"], ["q_e", "q_h"], ["q_x", "q_y"]):
            hint = "or give edge_taper_db, and rfa finds q"
            raise ValueError(f"a cos-q feed needs either q, or both q_e and q_h, or both q_x and q_y\nhint: {hint}")
        return self


class HornFeed(FeedBase):
    model: Literal["horn"]
    """A horn, whose aperture field is radiated to each cell. `position_mm` is the centre of that aperture."""

    kind: Literal["pyramidal", "conical", "corrugated"] = "pyramidal"
    """A rectangular horn (TE10), a smooth round one (TE11) or a corrugated round one (HE11)."""

    gain_dbi: Annotated[Number, Field(ge=10, le=35)] | None = None
    """Make the shortest horn with this gain, in place of giving its dimensions."""

    band: Band | None = None
    """The standard waveguide that feeds it; `gain_dbi` then holds at the middle of that band.
    By default `gain_dbi` holds at the design frequency. From L to G they are WR-650, 284, 137, 90, 62, 42, 28, 22, 19,
    15, 12, 10, 8, 6 and 5."""

    aperture_mm: Positive | tuple[Positive, Positive] | None = None
    """The mouth's inner sides, in the H plane and then the E plane, or a round horn's inner diameter."""

    waveguide_mm: Positive | tuple[Positive, Positive] | None = None
    """The same at the throat. By default it follows from `band`, or else from the design frequency."""

    length_mm: Positive | None = None
    """The flare's length along the axis, from the throat to the mouth."""

    @property
    def mouth_mm(self) -> tuple[float, float] | None:
        """`aperture_mm` as two numbers."""
        return (self.aperture_mm, self.aperture_mm) if isinstance(self.aperture_mm, float) else self.aperture_mm

    @property
    def key_set_by_taper(self) -> str:
        return super().key_set_by_taper if self._given_sizes else "gain_dbi"

    @property
    def _given_sizes(self) -> list[str]:
        return [key for key in ("gain_dbi", "aperture_mm", "length_mm") if getattr(self, key) is not None]

    @model_validator(mode="after")
    def _gain_or_dimensions(self) -> Self:
        is_left_to_taper = not self._given_sizes and self.edge_taper_db is not None
        if not is_left_to_taper and self._given_sizes not in (["gain_dbi"], ["aperture_mm", "length_mm"]):
            hint = "or give edge_taper_db, and rfa finds the horn"
            raise ValueError(f"a horn needs either gain_dbi, or both aperture_mm and length_mm\nhint: {hint}")
        for key, value in (("aperture_mm", self.aperture_mm), ("waveguide_mm", self.waveguide_mm)):
            if value is not None and isinstance(value, tuple) != (self.kind == "pyramidal"):
                wanted = "two sides, [H plane, E plane]" if self.kind == "pyramidal" else "one diameter"
                raise ValueError(f"{key} of a {self.kind} horn is {wanted}")
        return self


def _cos_q_by_default(table: object) -> object:
    return {"model": "cos-q", **table} if isinstance(table, dict) else table


StandingFeed = CosQFeed | HornFeed | FileFeed  # those that have a place
AnyFeed = StandingFeed | PlaneWaveFeed
Feed = Annotated[AnyFeed, Field(discriminator="model"), BeforeValidator(_cos_q_by_default)]
