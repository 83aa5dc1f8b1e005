"""`[[stack]]`: the dielectric layers, from the ground plane up."""

from typing import Annotated, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from rfa.spec.laminates import Laminate, find_laminate, similar_names
from rfa.spec.models.base import SpecTable
from rfa.spec.models.fields import Number, Text


class StackLayer(SpecTable):
    """One dielectric layer. The first lies on the ground plane."""

    thickness_mm: Annotated[Number, Field(ge=1e-4, le=1000)]
    """The thickness of the dielectric, without its copper."""

    permittivity: Annotated[Number, Field(ge=1, le=200)] | None = None
    """The relative permittivity. Give this or `material`; beside `material`, it overrides that one's value."""

    loss_tangent: Annotated[Number, Field(ge=0, le=1)] | None = None
    """The loss tangent. By default that of `material`, or else 0."""

    material: Text | None = None
    """A laminate, bonding film or foam by name, such as `RO4003C`, which the board house is told. One that rfa does
    not know needs `permittivity`."""

    @field_validator("material")
    @classmethod
    def _known(cls, name: str | None, info: ValidationInfo) -> str | None:
        has_no_permittivity = "permittivity" in info.data and info.data["permittivity"] is None  # absent if invalid
        if name is not None and has_no_permittivity and find_laminate(name) is None:
            meant = " or ".join(f'"{similar}"' for similar in similar_names(name))
            advice = (
                f"did you mean {meant}? Otherwise" if meant else "docs/reference/laminates.md lists them; for another,"
            )
            advice += " give permittivity and loss_tangent beside the name"
            raise ValueError(f'"{name[:80]}" is not a material that rfa knows\nhint: {advice}')
        return name

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        if self.material is None and self.permittivity is None:
            raise ValueError("a layer needs either permittivity (with loss_tangent) or material")
        return self

    @property
    def laminate(self) -> Laminate | None:
        return None if self.material is None else find_laminate(self.material)

    @property
    def dielectric(self) -> tuple[float, float]:
        """The relative permittivity and the loss tangent, however they were given."""
        laminate = self.laminate
        if laminate is None:
            assert self.permittivity is not None
            return self.permittivity, self.loss_tangent or 0.0
        loss_tangent = laminate.loss_tangent if self.loss_tangent is None else self.loss_tangent
        return self.permittivity or laminate.permittivity, loss_tangent
