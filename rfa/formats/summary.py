"""summary.json: a build's figures, for scripts."""

import json
import math
from dataclasses import fields, is_dataclass
from typing import Any

SUMMARY_FORMAT = 1
_DECIMALS = 6

Summary = dict[str, Any]


def write_summary(content: dict[str, Any]) -> bytes:
    """Records become objects, numbers are rounded, and one that is not finite becomes null."""
    return json.dumps(_plain({"format": SUMMARY_FORMAT, **content}), indent=2, allow_nan=False).encode() + b"\n"


def design_figures(summary: Summary) -> dict[str, Any] | None:
    """Return the row of `frequencies` at the design frequency, if the build got that far."""
    rows = summary.get("frequencies", [])
    return next((row for row in rows if row["ghz"] == summary.get("design_ghz")), None)


def headline(summary: Summary) -> str:
    """Return the few figures that say what a design is."""
    parts = [f"{summary['cells']:,} cells"]
    if figures := design_figures(summary):
        parts.append(f"{figures['gain_dbi']:.2f} dBi at {figures['ghz']:g} GHz")
        if mask := figures.get("mask"):
            parts.append(f"worst mask violation {mask['worst_db']:.2f} dB")
        parts.append(f"sidelobes {figures['sidelobe_db']:.1f} dB")
    return ", ".join(parts)


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items() if item is not None}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return round(value, _DECIMALS) + 0.0 if math.isfinite(value) else None  # adding zero turns -0.0 into 0.0
    return value
