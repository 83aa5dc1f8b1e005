"""The manual says what the code does, and the public API stays what was released."""

import json
import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import rfa
from rfa.jobs.repository.figures import MEASURES

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
GENERATOR = runpy.run_path(str(DOCS / "generate.py"))

# A name may join this list, and never leave it.
ADDED = "Arc Ellipse CellFields CellLayout CodebookArrays FarField NearField PatternCut Result analyse design"
ADDED += " Estimate Fit PhaseMap fit"
ADDED += " Proposal Proposals Shortfall propose"
ADDED += " Export export"
RELEASED = """
    Box Build CacheUsage CellChanges CellMerit CellSolution Circle Comparison DesignCurves Diagnostic Diff Family
    FigureChange Merit MethodRun Plus Polygon RfaError SpecCheck Standing Sweep Trace Variant __version__ build
    cache_usage check compare curves diff init load_spec prune_cache schema solve_cell sweep
"""


def example(page, language):
    return re.search(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)[1]


def test_the_generated_pages_are_current():
    stale = [path.name for path, text in GENERATOR["pages"]().items() if path.read_text("utf-8") != text]
    assert not stale, "run: python docs/generate.py"


def test_no_code_is_used_twice():
    ids = [code.id for code in GENERATOR["all_codes"]()]
    assert len(ids) == len(set(ids))


def test_every_key_of_the_schema_is_described_and_in_the_manual():
    schema, manual = rfa.schema(), (DOCS / "reference/spec.md").read_text("utf-8")
    for table in (schema, *schema["$defs"].values()):
        for key, described in table.get("properties", {}).items():
            assert described.get("description"), key
            assert f"`{key}`" in manual or key == "$schema", key


def test_the_schema_takes_the_example_specs_and_refuses_a_misspelt_key(run_rfa):
    jsonschema = pytest.importorskip("jsonschema")
    validator = jsonschema.Draft202012Validator(json.loads(run_rfa("schema").out))
    validator.check_schema(validator.schema)
    for path in (ROOT / "specs").glob("*.toml"):
        validator.validate(tomllib.loads(path.read_text("utf-8")))
    data = tomllib.loads(example("reference/spec.md", "toml"))
    del data["beam"]["kind"], data["feed"]["model"]
    assert validator.is_valid(data)
    assert not validator.is_valid(data | {"fabrication": {"margin": 1}})


def test_the_public_names_are_the_released_ones_and_are_documented():
    manual = (DOCS / "python.md").read_text("utf-8")
    assert sorted(rfa.__all__) == sorted([*RELEASED.split(), *ADDED.split()])
    for name in rfa.__all__:
        assert getattr(rfa, name)
        assert re.search(rf"[`.]{name}[`(]", manual), name


def test_importing_rfa_loads_nothing_heavy():
    script = "import rfa, sys; assert not {'numpy', 'pydantic'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_the_baseline_tolerances_are_those_in_the_manual():
    rows = (DOCS / "ci.md").read_text("utf-8").splitlines()
    for key, measure in MEASURES.items():
        if measure.better:
            assert any(f"`{key}`" in row and f"| {measure.tolerance:g}" in row for row in rows), key


def test_the_architecture_draws_the_contract_s_layers_in_order():
    (contract,) = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]["contracts"]
    boxes = [
        row[:37].strip("| ").split("|") for row in example("architecture.md", "text").splitlines() if row[0] == "|"
    ]
    assert [" | ".join(f"rfa.{name.strip()}" for name in names) for names in boxes] == contract["layers"]


def test_every_source_path_in_the_architecture_exists():
    pages = (DOCS / "architecture.md", ROOT / "CONTRIBUTING.md")
    paths = re.findall(r"`(rfa/[\w/.]+)`", "".join(page.read_text("utf-8") for page in pages))
    assert [path for path in paths if not (ROOT / path).exists()] == []
