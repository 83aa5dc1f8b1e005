"""The family of docs/python.md, installed as its own package would be."""

import csv
import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from conftest import TINY_PATCHES, TINY_SPEC
from manual.examples import blocks

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


@pytest.fixture
def run_with_plugin(tmp_path):
    example, project = (block.text for block in blocks(MANUAL) if block.directive == "by")
    ((name, target),) = tomllib.loads(project)["project"]["entry-points"]["rfa.families"].items()
    info = tmp_path / "slotted-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: slotted\nVersion: 1.0\n")
    entries = (f"{name} = {target}", f"split-ring = {target}", "broken = absent:X")
    (info / "entry_points.txt").write_text("\n".join(("[rfa.families]", *entries)))

    def run(element, members="", sizes="size_mm = [6.0, 8.0]"):
        (tmp_path / "slotted.py").write_text(f"{example}\n    {members}\n")
        tables = TINY_PATCHES.replace('family = "patch"', element).replace("size_mm = [5.0, 10.0]", sizes)
        (tmp_path / "spec.toml").write_text(TINY_SPEC.replace('[element]\nfamily = "ideal"\n', tables))
        command = [sys.executable, "-m", "rfa", "build", "spec.toml", "-o", "out", "-j", "2"]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(MANUAL.parents[1])])}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


@pytest.mark.parametrize("name", ["slotted-patch", "split-ring"], ids=["its own name", "a name that rfa took later"])
def test_a_packaged_family_builds_to_gerber(run_with_plugin, tmp_path, name):
    result = run_with_plugin(f'family = "{name}"\nslot_mm = 0.8')
    assert result.returncode == 0, result.stderr
    assert list((tmp_path / "out" / "fab").glob("*.gbr"))


@pytest.mark.slow
def test_its_fields_keep_the_names_that_rfa_took_later(run_with_plugin, tmp_path):
    names = ("control", "copper", "roughness_um", "free", "states", "loads", "is_switchable")
    fields = "\n    ".join(f"{name}: float = 0.0" for name in names)
    reported = f"def dimensions(self, size_mm): return {{'sum_mm': {' + '.join(f'self.{name}' for name in names)}}}"
    stated = "\n".join(f"{name} = {2**index}" for index, name in enumerate(names))
    result = run_with_plugin(f'family = "slotted-patch"\n{stated}', f"{fields}\n    {reported}")
    assert result.returncode == 0, result.stderr
    with (tmp_path / "out" / "cells.csv").open() as table:
        assert {float(row["sum_mm"]) for row in csv.DictReader(table)} == {127.0}
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(Path(__file__).parents[2])])}
    schema = subprocess.check_output([sys.executable, "-m", "rfa", "schema"], env=environment)
    assert json.loads(schema)["$defs"]["Element_slotted_patch"]["properties"]["copper"]["type"] == "number"


@pytest.mark.parametrize(
    ("element", "words"),
    [
        ('family = "slotted-patch"\nslot_mm = -1', "slot_mm must be positive"),
        ('family = "slotted-patch"\nslotmm = 1', "did you mean `slot_mm`"),
        ('family = "broken"', "could not be loaded"),
    ],
)
def test_its_mistakes_are_reported_like_any_other(run_with_plugin, element, words):
    result = run_with_plugin(element)
    assert result.returncode == 2
    assert words in result.stderr and "Traceback" not in result.stderr


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ("size_count = 3", "has size_count = 3, but a family has 1 size, or 2"),
        ("level_count = 0", "has level_count = 0"),
        ("def breaks_mm(self): return 3.0", "not a tuple of sizes"),
        ("def shape(self, size_mm): return rfa.Box(1, 1)", "not a tuple of rfa.Trace"),
        ("def shape(self, size_mm): return (rfa.Trace(rfa.Box(1, 1), level=1),)", "a trace on level 1"),
        ("def shape(self, size_mm): return (rfa.Trace(rfa.Circle(float('nan'))),)", "of real dimensions"),
        ("def shape(self, size_mm): return size_mm[2]", "failed in shape() of slotted.py"),
        ("def shape(self, size_mm): a, b, c = size_mm", "not enough values"),
        ("def dimensions(self, size_mm): return {str(size_mm): 1}", "other keys"),
    ],
)
@pytest.mark.slow
def test_a_family_that_breaks_the_contract_is_named_as_the_cause(run_with_plugin, members, words):
    result = run_with_plugin('family = "slotted-patch"', members, sizes="")
    assert result.returncode == 2
    assert "error RFA209" in result.stderr and words in result.stderr
    assert "RFA701" not in result.stderr
