"""What the pages name exists: files, pictures, starters, commands, flags, keys and codes."""

import inspect
import re
import runpy

import pytest
from manual.examples import PAGES, ROOT

import rfa
from rfa.cli.main import command_parsers

DOCS = ROOT / "docs"
TEXTS = {page.relative_to(ROOT).as_posix(): page.read_text("utf-8") for page in PAGES}
CODE_OR_GENERATED = re.compile(r"```.*?```|<!-- Everything below.*", re.DOTALL)
PROSE = {name: CODE_OR_GENERATED.sub("", text) for name, text in TEXTS.items()}


def mentions(pattern):
    return [(name, found) for name, text in PROSE.items() for found in re.findall(pattern, text)]


def test_every_link_leads_to_a_file():
    for page in [*PAGES, *(ROOT / "benchmarks").rglob("*.md")]:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_readme_lists_every_page():
    pages = [name for name in TEXTS if name != "README.md"]
    assert [name for name in pages if f"({name})" not in TEXTS["README.md"]] == []


def test_every_picture_is_shown():
    shown = {target for _, target in mentions(r"pictures/([\w/.-]+)\)")}
    assert {path.relative_to(DOCS / "pictures").as_posix() for path in (DOCS / "pictures").rglob("*.*")} == shown


def test_every_starter_is_in_the_gallery():
    specs = (ROOT / "specs").glob("*.toml")
    assert [path.name for path in specs if f"specs/{path.name})" not in TEXTS["docs/gallery.md"]] == []


def test_every_command_in_the_prose_takes_its_flags():
    parsers = command_parsers()
    for page, (command, rest) in mentions(r"`rfa ([a-z]+)([^`]*)`"):
        assert command in parsers, (page, command)
        assert set(re.findall(r"--[a-z-]+", rest)) <= parsers[command]._option_string_actions.keys(), (page, rest)


def test_every_signature_names_the_function_s_arguments():
    shared = "cache_dir, use_cache, jobs, scheduler"
    signatures = re.findall(r"`([a-z_]+)\(([^`]*)\)`", PROSE["docs/python.md"].partition("## Result")[0])
    assert {name for name, _ in signatures} == {name for name in rfa.__all__ if inspect.isfunction(getattr(rfa, name))}
    for name, arguments in signatures:
        stated = re.findall(r"(?:^|, )([a-z_]+)", arguments.replace("...", shared))
        assert set(stated) == set(inspect.signature(getattr(rfa, name)).parameters), name


def test_every_code_exists():
    codes = {code.id for code in runpy.run_path(str(DOCS / "generate.py"))["all_codes"]()}
    assert [(page, code) for page, code in mentions(r"RFA\d+") if code not in codes] == []


def test_every_dotted_key_exists():
    schema = rfa.schema()
    keys = {key for table in schema["$defs"].values() for key in table.get("properties", ())}
    dotted = mentions(r"`(?:frequency|aperture|element|feed|beam|synthesis|analysis|fabrication|require)\.(\w+)")
    assert [(page, key) for page, key in dotted if key not in keys | {"csv"}] == []


@pytest.mark.parametrize("folder", ["rfa", "templates", "specs", "tests", "benchmarks"])
def test_every_page_that_the_source_names_exists(folder):
    files = [path for path in (ROOT / folder).rglob("*.*") if path.suffix in (".py", ".j2", ".toml", ".md", ".js")]
    for path in files:
        for page in re.findall(r"\b(?:docs|benchmarks)/[\w/-]+\.md", path.read_text("utf-8")):
            assert (ROOT / page).exists(), (path, page)
