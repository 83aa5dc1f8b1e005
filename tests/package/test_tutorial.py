"""The tutorial, followed block by block, and the links of the manual."""

import re
import shlex
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_tutorial_ends_with_a_zip_to_order(run_rfa, tmp_path):
    text = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "toml":
            with (tmp_path / "ka.toml").open("a", encoding="utf-8") as spec:
                spec.write(f"\n{block}")
            continue
        for command in block.splitlines():
            outcome = run_rfa(*shlex.split(command)[1:])
            assert outcome.status == 0, (command, outcome.err)
    (package,) = (tmp_path / "build" / "ka" / "fab").glob("*.zip")
    suffixes = {Path(name).suffix for name in zipfile.ZipFile(package).namelist()}
    assert {".gbr", ".gbrjob", ".drl"} <= suffixes


def test_every_link_leads_to_a_file_and_every_page_is_listed():
    pages = [
        page for page in (ROOT / "docs").rglob("*.md") if not page.read_text("utf-8").startswith("This page is now")
    ]
    for page in [ROOT / "README.md", *pages]:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in pages if page.relative_to(ROOT).as_posix() not in readme] == []
