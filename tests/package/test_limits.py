"""Every limit is in the manual, as the code has it, and a refusal shows that it was passed."""

import ast
import re
from pathlib import Path

import pytest

import rfa
from rfa.base.limits import MAX_SPEC_BYTES, over_size_limit

ROOT = Path(__file__).parents[2]

# The limits that are not named MAX_..., and those whose value other rows have too: by the words of their row.
ROWS = {
    "MAX_CELLS": "Cells",
    "MAX_SPEC_BYTES": "Bytes in a spec",
    "MAX_FOLDER_FILES": "Files in a folder",
    "MAX_NESTING": "Arrays and tables nested",
    "MAX_MASK_POINTS": "Points in a mask",
    "MAX_OUTLINE_VERTICES": "Vertices in a coverage",
    "MAX_ELEMENT_VERTICES": "Vertices in a custom",
    "MAX_TRIALS": "Monte Carlo",
    "MAX_PATTERN_SAMPLES": "Samples in a pattern",
    "MAX_TABLE_ROWS": "Rows in a table",
    "MAX_TABLE_COLUMNS": "Columns in a table",
    "MAX_TABLE_VALUES": "Values in a table",
    "MAX_LINE_BYTES": "Bytes in a line",
    "MAX_TEXT_LINES": "Lines of headings",
    "MAX_LIKE_FINDINGS": "Findings of one code",
    "MAX_CELL_FREQUENCIES": "Cells times frequencies",
    "MAX_DXF_BYTES": "Bytes in a DXF",
    "MAX_HOLES": "Holes",
    "MAX_LEVELS": "Copper layers",
    "MAX_TILES": "Tiles",
    "MAX_POINTS": "Points in `rfa cell`",
    "MAX_SPECS": "Specs in `rfa curves`",
    "MAX_CURVES": "Curves of one spec",
    "MAX_SEEDS": "Seeds",
    "DEFAULT_CACHE_MB": "MB in [the cache]",
    "_MAX_LAYERS": "Layers in the stack",
    "_MAX_STEM": "Characters of it in a fabrication file's name",
    "_LONGEST_SIDE": "A side of the aperture",
    "_LARGEST_AREA": "Its two sides",
    "_MOST_WAVELENGTHS": "A cell's period",
    "_WIDEST_CELL_WAVELENGTHS": "The same, on the",
    "_MOST_ASPECT": "One period over",
    "_LARGEST_MOUTH_WAVELENGTHS": "A horn's mouth",
    "_MOST_ENTITIES": "Entities in a DXF",
    "_LARGEST_COORDINATE": "A coordinate in a DXF",
    "_LARGEST_DB": "A level in a mask",
    "_LONGEST_NUMBER": "Characters in a number",
    "_LONGEST_NAME": "Characters in the name given",
    "_LONGEST_NAME_BYTES": "Bytes of the design's name",
    "_MOST_BAD_LINES": "Lines of bad TOML",
}


def numeric_constants():
    for path in (ROOT / "rfa").rglob("*.py"):
        for name, value in re.findall(r"^([A-Z_]+) = ([\d_.e]+)(?: |$)", path.read_text("utf-8"), re.MULTILINE):
            yield name, ast.literal_eval(value)


def test_every_limit_in_the_code_has_its_row():
    manual = (ROOT / "docs" / "reference/limits.md").read_text("utf-8")
    rows = re.findall(r"^\| (.*) \| ([\d,]+) \|$", manual, re.MULTILINE)
    limits = [(name, value) for name, value in numeric_constants() if name in ROWS or name.startswith("MAX_")]
    assert ROWS.keys() <= {name for name, _ in limits}
    for name, value in limits:
        assert f"{value:,.0f}" in [stated for words, stated in rows if words.startswith(ROWS.get(name, ""))], name


def test_every_length_that_the_schema_limits_is_in_the_reference():
    page = (ROOT / "docs" / "reference/spec.md").read_text("utf-8")
    (text_length,) = re.findall(r"text holds up to ([\d,]+) characters", page)
    rows = page.splitlines()
    schema = rfa.schema()
    checked = set()
    for table in (schema, *schema["$defs"].values()):
        for key, described in table.get("properties", {}).items():
            for most in re.findall(r"'max(?:Length|Items|Properties)': (\d+)", str(described)):
                values = [row.split(" | ")[1] for row in rows if row.startswith(f"| `{key}` |")]
                values = [re.sub(r"text(?! of)", f"text of up to {text_length}", value) for value in values]
                assert any(f"{int(most):,}" in value for value in values), key
                checked.add(key)
    assert {"note", "holes", "stack"} <= checked


@pytest.mark.parametrize(
    ("size_bytes", "words"),
    [
        (2_000_001, "2,000,001 bytes, over the limit of 2,000,000"),
        (2_049_000, "2,049,000 bytes, over the limit of 2,000,000"),
        (2_060_000, "2.1 MB, over the limit of 2 MB"),
    ],
)
def test_a_size_is_given_closely_enough_to_show_the_excess(size_bytes, words):
    assert over_size_limit(size_bytes, 2_000_000) == words


def test_a_spec_just_over_the_limit_is_said_to_be(tiny_spec):
    path = tiny_spec()
    path.write_bytes(path.read_bytes().ljust(MAX_SPEC_BYTES + 1))
    with pytest.raises(rfa.RfaError, match="2,000,001 bytes, over the limit of 2,000,000"):
        rfa.load_spec(path)
