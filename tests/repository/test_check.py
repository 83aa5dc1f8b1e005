"""`rfa check`: finding specs, its formats, and baselines."""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rfa

MISS = "[require]\nmin_gain_dbi = 40.0\n"
MISS_LINE = 24
HOSTILE = "</script>]]>*%\\n::error::x\\u001b[2J##[group]=1+1 `@me` ../"
STORED = Path(__file__).parent / "stored"


@pytest.fixture
def repository(tiny_spec, tmp_path):
    tiny_spec(name="a/good.toml")
    tiny_spec(MISS, name="b/weak.toml")
    tiny_spec("[oops\n", name="a/broken.toml")
    tiny_spec(name=".hidden/skipped.toml")
    (tmp_path / "pyproject.toml").write_text('[project]\nname = "x"\n[tool.feed]\nformat = 1\n')
    (tmp_path / "tsconfig.json").write_text('{\n // a comment\n "element": {"feed": 1}}')
    (tmp_path / "list.json").write_text("[1, 2]")
    (tmp_path / "binary.json").write_bytes(b"\0\1\2")
    (tmp_path / "schema.json").write_text(json.dumps(rfa.schema()))
    shutil.copy(STORED / "summary.json", tmp_path)
    return tmp_path


def test_it_finds_only_specs_goes_on_past_a_bad_one_and_writes_nothing(repository, run_rfa):
    before = set(repository.rglob("*"))
    outcome = run_rfa("check", ".", "a/good.toml", "--format", "json", "-j", 1)
    verdicts = {spec["file"]: spec["status"] for spec in json.loads(outcome.out)["specs"]}
    assert verdicts == {"a/broken.toml": "invalid", "a/good.toml": "passed", "b/weak.toml": "failed"}
    assert outcome.status == 2
    assert set(repository.rglob("*")) == before


@pytest.mark.slow
def test_workers_give_the_same_verdicts(repository):
    assert rfa.check(repository, jobs=2, use_cache=False) == rfa.check(repository, jobs=1)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["a/good.toml", "pyproject.toml"], 0),
        (["b"], 1),
        (["b", "--quick"], 0),
        (["a", "--quick"], 2),
        (["a/good.toml", "absent"], 2),
        (["pyproject.toml"], 2),
        (["tsconfig.json"], 2),
        (["--only-specs", "tsconfig.json", "pyproject.toml"], 0),
        (["--only-specs", "a/broken.toml"], 2),
    ],
)
def test_the_exit_status_is_the_worst_verdict(repository, run_rfa, arguments, status):
    assert run_rfa("check", *arguments, "-j", 1).status == status


def test_each_format_points_at_the_missed_requirement(repository, run_rfa):
    def printed(form):
        return run_rfa("check", repository / "b", "--format", form, "-j", 1)

    assert f"weak.toml:{MISS_LINE}:1: error" in printed("text").err
    assert f"\n::error file=b/weak.toml,line={MISS_LINE},col=1,title=RFA" in "\n" + printed("github").out
    suite = ElementTree.fromstring(printed("junit").out).find("testsuite")
    assert (suite.get("tests"), suite.get("failures"), suite.get("errors")) == ("1", "1", "0")
    assert f".toml:{MISS_LINE}:1: error" in suite.find("testcase/failure").text
    assert "min_gain_dbi" in suite.find("testcase/failure").get("message")


def test_hostile_names_keys_and_paths_stay_text(tiny_spec, run_rfa, tmp_path):
    named = tiny_spec(MISS, name="in/x,y:\n::error::z.toml")
    named.write_text(named.read_text().replace('"tiny"', f'"{HOSTILE}"'))
    tiny_spec(f'"{HOSTILE}" = 1\n', name="in/key.toml")
    github = run_rfa("check", "in", "--format", "github", "-j", 1).out
    commands = [line for line in github.splitlines() if line.lstrip().startswith("::")]
    assert all(line.split(" ")[1].startswith("file=in/") for line in commands)
    assert any("file=in/x%2Cy%3A%0A%3A%3Aerror%3A%3Az.toml,line=" in line for line in commands)
    assert (
        len(ElementTree.fromstring(run_rfa("check", "in", "--format", "junit", "-j", 1).out).findall(".//testcase"))
        == 2
    )
    markdown = run_rfa("diff", named, named, "--format", "markdown", "-j", 1).out
    assert markdown.startswith("### `` </script>")
    assert markdown.split("\n")[0].endswith("../ ``")
    for outcome in (run_rfa("check", "in", "-j", 1), run_rfa("build", named, "-j", 1)):
        printed = outcome.out + outcome.err
        assert not any(line.lstrip().startswith("::") for line in printed.splitlines())
        assert "\x1b" not in printed + github
        assert "##[" not in printed
    assert sorted(path.name for path in tmp_path.iterdir()) == ["build", "in"]
    (folder,) = (tmp_path / "build").iterdir()
    assert "=" not in (folder / "cells.csv").read_text()


def findings(spec, **options):
    (result,) = rfa.check(spec, jobs=1, **options)
    return result.status, [found for found in result.diagnostics if found.code.startswith("RFA71")]


def test_a_baseline_catches_a_loss_that_meets_the_requirement(tiny_spec):
    spec = tiny_spec("[require]\nmin_gain_dbi = 5.0\n")
    baseline = spec.with_name("tiny.toml.baseline.json")
    assert findings(spec, baselines="update") == ("passed", [])
    assert findings(spec.parent) == ("passed", [])
    spec.write_text(spec.read_text().replace("[8, 6]", "[8, 4]"))
    status, (loss, *_) = findings(spec)
    assert (status, loss.code, loss.line) == ("failed", "RFA712", MISS_LINE)
    assert loss.message.startswith("gain at 10 GHz")
    assert findings(spec, baselines="ignore") == ("passed", [])
    record = json.loads(baseline.read_text())
    baseline.write_text(json.dumps(record | {"tolerances": dict.fromkeys(record["tolerances"], 50)}))
    assert findings(spec) == ("passed", [])
    findings(spec, baselines="update")
    assert json.loads(baseline.read_text())["tolerances"]["gain_dbi"] == 50


def test_a_figure_cannot_be_dropped_and_a_new_one_is_pointed_out(tiny_spec):
    spec = tiny_spec("[require]\nat_ghz = [10.5]\n")
    findings(spec, baselines="update")
    assert findings(tiny_spec())[0] == "failed"
    status, (warning,) = findings(tiny_spec("[require]\nat_ghz = [10.5, 11]\n"))
    assert (status, warning.code) == ("passed", "RFA713")


@pytest.mark.parametrize(
    "text",
    [
        "{",
        "[]",
        '{"format": 2}',
        '{"format": 1, "tolerances": {}, "figures": [{"key": "gain_dbi", "ghz": 10, "value": NaN}]}',
        '{"format": 1, "tolerances": {"gain": 1}, "figures": []}',
    ],
)
def test_a_damaged_baseline_never_passes(tiny_spec, text):
    spec = tiny_spec()
    spec.with_name("tiny.toml.baseline.json").write_text(text)
    status, (found,) = findings(spec)
    assert (status, found.code, Path(found.file).name) == ("invalid", "RFA711", "tiny.toml.baseline.json")
