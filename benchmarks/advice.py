"""What the report says that a change would bring, beside a build with that change. `python -m benchmarks.advice`."""

import re
import shlex
import tempfile
import tomllib
from collections.abc import Iterator
from html import unescape
from pathlib import Path
from typing import Any

import rfa
from rfa.formats.results.summary import design_figures
from rfa.formats.text.rows import markdown_table

PATCHES = {
    "frequency": {"design_ghz": 10.0},
    "aperture": {"cells": [20, 16], "period_mm": 13.0},
    "stack": [{"thickness_mm": 1.524, "permittivity": 3.38, "loss_tangent": 0.008}],
    "element": {"family": "patch", "size_mm": [3.0, 12.0]},
    "feed": {"q": 18.0, "position_mm": [-90.0, 0.0, 220.0]},
    "beam": {"kind": "pencil", "theta_deg": 30.0},
}
IDEAL = {key: table for key, table in PATCHES.items() if key != "stack"} | {"element": {"family": "ideal"}}
PLACE = {"position_mm": [-110.0, 0.0, 260.0]}
DESIGNS = {
    "patches, a narrow feed": PATCHES,
    "patches, too small": PATCHES | {"require": {"min_gain_dbi": 30.0}},
    "a short range, a wide feed": PATCHES
    | {"element": {"family": "patch", "size_mm": [6.0, 8.0]}, "feed": PLACE | {"q": 2.0}},
    "dual, the feed in the beam": PATCHES
    | {
        "feed": {"q": 8.0, "position_mm": [0.0, 0.0, 220.0], "polarization": "dual"},
        "beam": {"kind": "pencil", "theta_deg": 0.0},
    },
    "a horn by its gain": IDEAL | {"feed": PLACE | {"model": "horn", "gain_dbi": 12.0}},
    "a horn by its sizes": IDEAL | {"feed": PLACE | {"model": "horn", "aperture_mm": [45.0, 35.0], "length_mm": 60.0}},
    "a poor aim": IDEAL | {"feed": PLACE | {"q": 8.0, "aim_mm": [70.0, 40.0]}},
    "by its edge taper": IDEAL | {"feed": {"f_over_d": 0.9, "offset_deg": 20.0, "edge_taper_db": 22.0}},
    "a horn by its taper": IDEAL
    | {"feed": {"model": "horn", "f_over_d": 0.6, "offset_deg": 20.0, "edge_taper_db": 14.0}},
    "one bit": IDEAL | {"element": {"family": "ideal", "bits": 1}},
    "two beams": IDEAL
    | {
        "feed": PLACE | {"q": 3.0},
        "beam": {"kind": "multi", "beams": [{"theta_deg": 25, "phi_deg": 0}, {"theta_deg": 25, "phi_deg": 120}]},
    },
    "a focus": IDEAL | {"beam": {"kind": "focus", "point_mm": [60.0, 0.0, 400.0]}},
    "turned plates": IDEAL
    | {"element": {"family": "ideal", "control": "rotation"}, "feed": PLACE | {"q": 3.0, "polarization": "rhcp"}},
    "a reflector, too small": PATCHES
    | {"feed": {"model": "plane-wave", "theta_deg": 10.0}, "require": {"min_rcs_dbsm": 19.0}},
}
_STEP = re.compile(
    r"<h4>([^<]*)</h4>(?:(?!</li>).)*?(?:, to|Gives) ([−\d.]+)\sdB(?:(?!</li>).)*?<code>(.*?)<", re.DOTALL
)


def level_db(summary: dict[str, Any]) -> float:
    rows = [design_figures(summary | each) for each in (summary, summary.get("y_polarization", {}))]
    return min(row.get("min_gain_dbi", row.get("min_rcs_dbsm", row.get("focusing_gain_db"))) for row in rows if row)


def measure(name: str, spec: dict[str, Any], folder: Path) -> Iterator[list[str]]:
    built = rfa.build(spec, folder, jobs=1)
    before_db = level_db(built.summary)
    for heading, said, flags in _STEP.findall((folder / "report.html").read_text("utf-8")):
        assignments = (word.partition("=") for word in shlex.split(unescape(flags))[1::2])
        overrides = {key: tomllib.loads(f"value = {text}")["value"] for key, _, text in assignments}
        said_db = float(said.replace("−", "-")) - before_db
        built_db = level_db(rfa.design(spec, overrides=overrides, jobs=1).summary) - before_db
        loss = re.split(r":| \(", heading)[0]
        yield [name, loss, ", ".join(overrides), f"{said_db:+.2f}", f"{built_db:+.2f}", f"{said_db - built_db:+z.2f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = [row for name, spec in DESIGNS.items() for row in measure(name, spec, Path(folder))]
    print(markdown_table(["Design", "For", "Keys", "Said, dB", "Built, dB", "Error, dB"], rows, text_columns=3))


if __name__ == "__main__":
    main()
