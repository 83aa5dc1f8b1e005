"""Local worker processes."""

import os
import subprocess
import sys

import pytest

import rfa
from rfa.base.parallel import parallel_map
from rfa.jobs.options import working

# The workers hold the pipe that they inherit, so it closes only when the last of them has gone.
ORPHANER = """
import os, time
from rfa.base.parallel import parallel_map
from rfa.jobs.options import working

def kill_parent(parent):
    if os.getppid() == parent:
        os.kill(parent, 9)
    time.sleep(100)

with working(2):
    parallel_map(kill_parent, [os.getpid()] * 2, "")
"""


def test_results_keep_their_order_and_a_failure_does_not_spoil_the_pool(monkeypatch):
    def describe(number):
        if number < 0:
            os._exit(1)
        return number, os.getpid(), os.environ["OPENBLAS_NUM_THREADS"]

    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    with working(2):
        with pytest.raises(rfa.RfaError, match="RFA702"):
            parallel_map(describe, [1, -1], "")
        numbers, processes, threads = zip(*parallel_map(describe, range(20), ""), strict=True)
    assert numbers == tuple(range(20))
    assert os.getpid() not in processes
    assert set(threads) == {"1"}


def test_only_a_task_that_always_ends_its_worker_is_lost(tmp_path):
    def square(number):
        tried = tmp_path / str(number)
        is_first_try = not tried.exists()
        tried.touch()
        if number == 3 or (number == 9 and is_first_try):
            os._exit(1)
        return number**2

    with working(2):
        squares = parallel_map(square, range(12), "", if_lost=lambda why: why.code)
    assert squares == ["RFA702" if number == 3 else number**2 for number in range(12)]


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_workers_end_with_a_killed_parent():
    result = subprocess.run([sys.executable, "-c", ORPHANER], capture_output=True, timeout=60)
    assert result.returncode == -9
    assert b"Traceback" not in result.stderr


def test_the_bytes_do_not_depend_on_the_jobs(tiny_spec, tmp_path):
    spec = tiny_spec("[fabrication]\ntolerance_mm = 0.05\n[tolerance]\ntrials = 50\n", patches=True)
    alone = rfa.build(spec, tmp_path / "alone", jobs=1)
    spread = rfa.build(spec, tmp_path / "spread", jobs=2, use_cache=False)
    assert [path.read_bytes() for path in alone.files] == [path.read_bytes() for path in spread.files]


def test_the_figures_of_a_large_board_do_not_depend_on_the_threads(tiny_spec, tmp_path):
    overrides = {
        "aperture.cells": [72, 70],
        "feed.position_mm": [-200.0, 0.0, 900.0],
        "frequency": {"design_ghz": 10.0, "band_ghz": [9.8, 10.2], "points": 3},
        "element.size_mm": [6.0, 8.5],
        "fabrication.tolerance_mm": 0.02,
        "tolerance.trials": 60,
    }
    spec = tiny_spec(patches=True)
    alone, threaded = (
        rfa.build(spec, tmp_path / str(jobs), overrides=overrides, until="check", use_cache=False, jobs=jobs)
        for jobs in (1, 3)
    )
    assert alone.summary["tolerance"]["spreads"]
    assert alone.summary == threaded.summary
