"""Field types that the tables share. Numbers are strict, so that `"12"` and `true` are mistakes."""

from typing import Annotated

from pydantic import AfterValidator, Field, StrictBool, StrictFloat, StrictInt, StrictStr

Number = StrictFloat  # a whole number is taken too
Whole = StrictInt
Flag = StrictBool
Text = Annotated[StrictStr, Field(max_length=2000)]

Positive = Annotated[Number, Field(gt=0, le=1e6)]
NotNegative = Annotated[Number, Field(ge=0, le=1e6)]
Coordinate = Annotated[Number, Field(ge=-1e6, le=1e6)]
Gigahertz = Annotated[Number, Field(ge=0.1, le=3000)]
Seed = Annotated[Whole, Field(ge=0, lt=2**63)]


class FileReference(str):
    """A path relative to the spec. Its type tells the runner to read it for the stages that name its key."""


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] >= pair[1]:
        raise ValueError(f"the range must rise, but goes from {pair[0]:g} to {pair[1]:g}")
    return pair


FilePath = Annotated[Text, Field(min_length=1), AfterValidator(FileReference)]
PositiveRange = Annotated[tuple[Positive, Positive], AfterValidator(_rising)]
