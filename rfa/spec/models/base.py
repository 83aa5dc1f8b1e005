"""The one strict base of every table."""

from pydantic import BaseModel, ConfigDict


class SpecTable(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True
    )
