"""`[[stack]]`: the dielectric layers, from the ground plane up."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from rfa.spec.laminates import Laminate, find_laminate, similar_names
from rfa.spec.models.base import Table
from rfa.spec.models.fields import Number, Text


class StackLayer(Table):
    """One dielectric layer. The first lies on the ground plane."""

    thickness_mm: Annotated[Number, Field(ge=1e-4, le=1000)]
    """The thickness of the dielectric, without its copper."""

    permittivity: Annotated[Number, Field(ge=1, le=200)] | None = None
    """The relative permittivity. Give this or `material`."""

    loss_tangent: Annotated[Number, Field(ge=0, le=1)] | None = None
    """The loss tangent that goes with `permittivity`. Without it the layer is lossless."""

    material: Text | None = None
    """A laminate, bonding film or foam by name, such as `RO4003C`, in place of `permittivity` and `loss_tangent`."""

    @field_validator("material")
    @classmethod
    def _known(cls, name: str | None) -> str | None:
        if name is not None and find_laminate(name) is None:
            meant = " or ".join(f'"{similar}"' for similar in similar_names(name))
            advice = f"did you mean {meant}?" if meant else "docs/laminates.md lists them, or give its permittivity"
            raise ValueError(f'"{name[:80]}" is not a material that rfa knows\nhint: {advice}')
        return name

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        if self.material is None and self.permittivity is None:
            raise ValueError("a layer needs either permittivity (with loss_tangent) or material")
        if self.material is not None and (self.permittivity is not None or self.loss_tangent is not None):
            raise ValueError(
                f'material "{self.material}" sets permittivity and loss_tangent: give it or them, not both'
            )
        return self

    @property
    def laminate(self) -> Laminate | None:
        return None if self.material is None else find_laminate(self.material)

    @property
    def dielectric(self) -> tuple[float, float]:
        """The relative permittivity and the loss tangent, however they were given."""
        if laminate := self.laminate:
            return laminate.permittivity, laminate.loss_tangent
        assert self.permittivity is not None
        return self.permittivity, self.loss_tangent or 0.0
