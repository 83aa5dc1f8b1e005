"""`rfa compare`, killed in the middle of a run, goes on from there to the result of one that was never stopped."""

import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from rfa.jobs.compare.job import compare
from rfa.synthesis.heuristics import heuristic

STORED = Path(__file__).with_name("comparison-checkpoint-format-1")
OPTIONS = {"methods": ["annealing"], "seeds": 3, "evaluations": 20_000, "jobs": 1}

# The command line, saving at every step. Part way through its second run it says so, and waits to be killed.
STOPPABLE = """
import sys, time
import rfa.cli.main
from rfa.synthesis.heuristics import heuristic

heuristic._SECONDS_BETWEEN_SAVES = heuristic._WORK_PER_SAVE = 0
begun = 0

def advance(label, done, total):
    global begun
    begun += total == 20_000 and done == 1
    if begun == 2 and done >= 7000:
        print("ready", flush=True)
        time.sleep(120)

heuristic.advance = advance
sys.exit(rfa.cli.main.main(sys.argv[1:]))
"""


def untimed(comparison):
    return [replace(run, seconds=0.0) for run in comparison.standings[0].runs]


@pytest.fixture
def steps(monkeypatch):
    """The evaluations spent before each step of the runs that count."""
    seen = []
    monkeypatch.setattr(heuristic, "advance", lambda label, done, total: total == 20_000 and seen.append(done))
    return seen


def test_a_killed_comparison_keeps_its_finished_runs_and_resumes_the_one_that_was_cut(mask_spec, tmp_path, steps):
    cache = tmp_path / "cache"
    flags = ["--methods=annealing", "--seeds=3", "--evaluations=20000", "--jobs=1", f"--cache-dir={cache}"]
    command = [sys.executable, "-c", STOPPABLE, "compare", str(mask_spec), "-o", str(tmp_path / "resumed"), *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "ready\n", process.stderr.read()
        process.kill()
    assert len(list(cache.rglob("checkpoint-*"))) == 1

    resumed = compare(mask_spec, tmp_path / "resumed", cache_dir=cache, **OPTIONS)
    assert 7000 <= steps[0] < 7100
    assert steps.count(1) == 1  # only the third run begins afresh
    assert not list(cache.rglob("checkpoint-*"))

    whole = compare(mask_spec, tmp_path / "whole", use_cache=False, **OPTIONS)
    assert untimed(resumed) == untimed(whole)
    assert (resumed.folder / "convergence.csv").read_bytes() == (whole.folder / "convergence.csv").read_bytes()


def test_a_stored_checkpoint_opens_and_its_time_counts(mask_spec, tmp_path, steps):
    """It is of seed 1 after 7,000 evaluations, with its time set to 1,000 s."""
    shutil.copytree(STORED, tmp_path / "cache" / "entries")
    options = OPTIONS | {"seeds": 1, "overrides": {"synthesis.seed": 1}, "cache_dir": tmp_path / "cache"}
    (run,) = compare(mask_spec, tmp_path / "out", **options).standings[0].runs
    assert 7000 <= steps[0] < 7100
    assert run.evaluations == 20_000
    assert run.seconds > 1000
