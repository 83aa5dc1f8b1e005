"""The JSON Schema of a spec, for editors."""

from typing import Any

from rfa.spec.models.beam import PencilBeam
from rfa.spec.models.spec import Spec


def schema() -> dict[str, Any]:
    """Return the JSON Schema, draft 2020-12, of a spec. The families of installed plugins are in it."""
    generated = Spec.model_json_schema()
    generated["properties"]["$schema"] = {"type": "string", "description": "Where an editor finds this schema."}
    del generated["properties"]["name"]["default"]  # it is the file's own name
    pencil = generated["$defs"][PencilBeam.__name__]
    pencil["required"] = [key for key in pencil["required"] if key != "kind"]  # it is the default kind
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **generated, "title": "rfa spec"}
