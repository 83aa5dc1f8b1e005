"""The family of docs/elements.md, installed as its own package would be."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import TINY_PATCHES, TINY_SPEC

MANUAL = Path(__file__).parents[2] / "docs" / "elements.md"


@pytest.fixture
def run_with_plugin(tmp_path):
    (tmp_path / "slotted.py").write_text(re.search(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1])
    info = tmp_path / "slotted-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: slotted\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[rfa.families]\nslotted-patch = slotted:SlottedPatch\nbroken = absent:X\n")

    def run(element):
        tables = TINY_PATCHES.replace('family = "patch"', element).replace("[5.0, 10.0]", "[6.0, 8.0]")
        (tmp_path / "spec.toml").write_text(TINY_SPEC.replace('[element]\nfamily = "ideal"\n', tables))
        command = [sys.executable, "-m", "rfa", "build", "spec.toml", "-o", "out", "-j", "2"]
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


def test_a_packaged_family_builds_to_gerber(run_with_plugin, tmp_path):
    result = run_with_plugin('family = "slotted-patch"\nslot_mm = 0.8')
    assert result.returncode == 0, result.stderr
    assert list((tmp_path / "out" / "fab").glob("*.gbr"))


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
