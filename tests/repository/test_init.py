"""`rfa init`, and the workflow and hook that it writes, run in a git repository."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rfa
from rfa.jobs.init.job import example_names

ROOT = Path(__file__).parents[2]
IDEAL = {"element.family": "ideal", "stack": None, "frequency.points": 1}


@pytest.mark.parametrize(("ghz", "gain_dbi", "polarization"), [(1, 18, "y"), (28, 30, "x"), (300, 24, "rhcp")])
def test_a_starter_is_sized_for_its_gain(tmp_path, ghz, gain_dbi, polarization):
    (spec,) = rfa.init(tmp_path, ghz=ghz, gain_dbi=gain_dbi, polarization=polarization)
    assert rfa.check(spec, quick=True)[0].diagnostics == ()
    summary = rfa.build(spec, tmp_path / "out", overrides=IDEAL, until="check", jobs=1).summary
    assert 0.7 < summary["frequencies"][0]["gain_dbi"] - gain_dbi < 2.5


def test_a_starter_keeps_any_name_and_its_commented_keys_are_valid(tmp_path):
    name = 'a"b\\\n[require] é \U0001f4e1'
    (spec,) = rfa.init(tmp_path / "x.toml", name=name)
    spec.write_text(re.sub(r"(?m)^# (?=\w+ = |\[\[)", "", spec.read_text("utf-8")), encoding="utf-8")
    loaded = rfa.load_spec(spec)
    assert loaded.name == name
    assert loaded.fabrication.holes
    assert loaded.element.size_mm


def test_every_example_can_be_copied_with_its_files(tmp_path):
    for example in example_names():
        rfa.init(tmp_path, example=example)
    assert [result.status for result in rfa.check(tmp_path, quick=True)] == ["passed"] * len(example_names())


@pytest.mark.parametrize(
    "arguments",
    [["--workflow"], ["new.toml", "--ghz", "28e9"], ["new.toml", "--gain-dbi", "nan"], ["--example", "../x"]],
)
def test_a_refusal_writes_and_replaces_nothing(run_rfa, tmp_path, arguments):
    (tmp_path / "antenna.toml").write_text("mine")
    assert run_rfa("init", *arguments).status == 2
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("antenna.toml", "mine")]


@pytest.mark.skipif(not (shutil.which("git") and shutil.which("bash")), reason="needs git and bash")
@pytest.mark.slow
def test_the_workflow_passes_and_then_fails_at_the_line_of_the_requirement(tmp_path, tiny_spec):
    yaml = pytest.importorskip("yaml")
    origin = tmp_path / "origin"
    spec = tiny_spec("[require]\nmin_gain_dbi = 16.0\n", name="origin/specs/ku.toml")
    (origin / "pyproject.toml").write_text('[project]\nname = "designs"\n')
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    environment |= {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "RUNNER_TEMP": str(tmp_path),
    }

    def shell(command, folder):
        return subprocess.run(["bash", "-ec", command], cwd=folder, env=environment, capture_output=True, text=True)

    def push(checkout):
        commit = "git add -A; git -c user.name=t -c user.email=t@example.com -c commit.gpgsign=false commit -m change"
        shell(f"{commit}; git clone . ../{checkout}", origin).check_returncode()
        steps = yaml.safe_load((tmp_path / checkout / ".github/workflows/rfa.yml").read_text())["jobs"]["check"][
            "steps"
        ]
        assert {step["with"]["path"] for step in steps if "cache" in step.get("uses", "")} == {
            "${{ runner.temp }}/rfa-cache"
        }
        return [shell(step["run"], tmp_path / checkout) for step in steps if step.get("run", "").startswith("rfa ")]

    shell("git init", origin).check_returncode()
    rfa.init(origin / "specs", spec=False, workflow=True)
    assert [step.returncode for step in push("first")] == [0, 0]
    assert rfa.cache_usage(cache_dir=tmp_path / "rfa-cache").entries
    spec.write_text(spec.read_text().replace("q = 6.0", "q = 0.5"))
    checked, pruned = push("second")
    assert (checked.returncode, pruned.returncode) == (1, 0)
    (annotation,) = [line for line in checked.stdout.splitlines() if line.startswith("::error")]
    line = spec.read_text().splitlines().index("min_gain_dbi = 16.0") + 1
    assert annotation.startswith(f"::error file=specs/ku.toml,line={line},")


def test_both_hooks_refuse_only_a_bad_spec(tmp_path, tiny_spec, run_rfa):
    yaml = pytest.importorskip("yaml")
    (config,) = rfa.init(tmp_path, spec=False, pre_commit=True)
    hooks = yaml.safe_load(config.read_text())["repos"][0]["hooks"] + yaml.safe_load(
        (ROOT / ".pre-commit-hooks.yaml").read_text()
    )
    (tmp_path / "package.json").write_text("{}")
    for hook in hooks:
        _, *arguments = shlex.split(hook["entry"])
        assert run_rfa(*arguments, "package.json").status == 0
        assert run_rfa(*arguments, "package.json", tiny_spec()).status == 0
        assert run_rfa(*arguments, tiny_spec("oops = 1\n")).status == 2
