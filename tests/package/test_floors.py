"""Builds that reach every library. `make test-floors` runs them on the lowest versions that pyproject.toml allows."""

import runpy
import tomllib
from pathlib import Path

import pytest

import rfa

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
SHAPED = {
    "analysis.radiation": "e-field",
    "aperture": {"cells": [14, 14], "period_mm": 14.0},
    "element.size_mm": [3.0, 12.0],
    "feed": {"q": 5, "position_mm": [-50.0, 0.0, 170.0]},
    "beam": {"kind": "sector-cosec", "elevation_deg": [10, 37], "sector_deg": 90, "ripple_db": 4, "sidelobe_db": -18},
}


def test_every_dependency_has_a_floor_to_test():
    pins = runpy.run_path(str(ROOT / ".ci" / "floors.py"))["pins"]
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    assert len(pins(declared)) == len(declared)
    assert pins(["scipy>=1.14,<2", "dask[distributed] >= 2025.1"]) == ["scipy==1.14", "dask==2025.1"]
    with pytest.raises(SystemExit, match="lowest version"):
        pins(["scipy<2"])


def test_a_shaped_beam_builds_to_its_files_with_the_gain_of_the_newest_libraries(tiny_spec, tmp_path):
    built = rfa.build(tiny_spec(patches=True), tmp_path / "out", overrides=SHAPED, jobs=2)
    assert built.summary["frequencies"][0]["gain_dbi"] == pytest.approx(14.68, abs=0.05)
    assert {".gbr", ".dxf", ".html"} <= {path.suffix for path in built.files}


def test_a_mistyped_key_is_named(tiny_spec, run_rfa):
    path = tiny_spec(patches=True)
    path.write_text(path.read_text().replace("q = 6.0", 'qq = "5%0A"'))
    outcome = run_rfa("check", path, "--quick")
    assert outcome.status == 2
    assert "RFA104 unknown key `qq`" in outcome.err
    assert "RFA701" not in outcome.err


def test_a_required_key_takes_no_default_from_another_of_its_type(tiny_spec):
    with pytest.raises(rfa.RfaError, match=r"RFA105 \[feed\] is missing `file`"):
        rfa.load_spec(tiny_spec(), overrides={"feed.model": "file"})
