"""Every example in the manual runs. examples.py says how."""

import os
import re
import zipfile
from pathlib import Path

import pytest
from manual.examples import DIRECTIVES, PAGES, ROOT, RUN_BY_DEFAULT, Reader, blocks

DOCS = ROOT / "docs"
WITH_TESTS_OF_THEIR_OWN = (DOCS / "tutorial.md", DOCS / "python.md")


def from_root(page):
    return page.relative_to(ROOT).as_posix()


@pytest.fixture
def reader(run_rfa, capsys, monkeypatch):
    """On one core, so that no command starts workers: the other tests have the rest."""
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    return Reader(run_rfa, capsys)


@pytest.mark.parametrize("page", PAGES, ids=from_root)
def test_no_block_is_left_out(page):
    text, found = page.read_text("utf-8"), list(blocks(page))
    assert len(re.findall(r"^[ >]*(?:```|~~~)", text, re.MULTILINE)) == 2 * len(found)
    assert text.count("<!-- test") == sum(bool(block.directive) for block in found)
    for block in found:
        assert block.directive in DIRECTIVES if block.directive else block.language in RUN_BY_DEFAULT, block.place
        if block.directive == "by":
            assert f'"{page.name}"' in (ROOT / block.argument).read_text("utf-8"), block.place


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(blocks(page)) and page not in WITH_TESTS_OF_THEIR_OWN], ids=from_root
)
def test_a_page_s_examples_run(reader, page):
    reader.follow(page)


@pytest.mark.slow
def test_the_tutorial_ends_with_a_zip_to_order(reader):
    reader.follow(DOCS / "tutorial.md")
    suffixes = {Path(name).suffix for name in zipfile.ZipFile("build/ka/fab/ka-fab.zip").namelist()}
    assert {".gbr", ".gbrjob", ".drl"} <= suffixes
    assert not Path("build/greedy/fab").exists()


@pytest.mark.slow
def test_the_python_page_runs_and_its_optimiser_wins_back_gain(reader):
    reader.follow(DOCS / "python.md")
    change_mm, before_dbi, after_dbi = map(float, re.findall(r"-?\d+\.\d+", reader.printed))
    assert -0.8 < change_mm < -0.1  # a denser laminate needs smaller patches
    assert after_dbi > before_dbi + 0.2
    assert Path("corrected/report.html").exists()


@pytest.mark.slow
def test_the_notebook_runs(tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(DOCS / "notebook.ipynb", as_version=4)
    environment = os.environ | {"LOKY_MAX_CPU_COUNT": "1", "IPYTHONDIR": str(tmp_path)}
    nbclient.NotebookClient(notebook, timeout=300).execute(cwd=str(tmp_path), env=environment)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any("passed: True" in output.get("text", "") for output in outputs)
    assert sum("image/png" in output.get("data", ()) for output in outputs) == 3
    assert "text/html" in outputs[-1].data


@pytest.mark.parametrize(
    "markdown",
    [
        "```sh\nrfa build absent.toml\n```",
        "```sh\nls\n```",
        "```toml\n[beam]\ntheta = 3\n```",
        "```python\nprint(1)\n```\n<!-- test: output -->\n```text\n2\n```",
    ],
    ids=["a command that fails", "a program that is not run", "a wrong key", "other output"],
)
def test_a_wrong_example_is_caught(reader, tmp_path, monkeypatch, markdown):
    monkeypatch.setattr("manual.examples.ROOT", tmp_path)
    (tmp_path / "page.md").write_text(markdown)
    with pytest.raises(AssertionError):
        reader.follow(tmp_path / "page.md")
