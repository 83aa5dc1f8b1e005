"""A real scheduler and two worker processes on loopback give the local results, even when one worker is killed."""

import json
import os
import socket
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from rfa.base import cluster
from rfa.base.diagnostics import RfaError
from rfa.base.parallel import parallel_map
from rfa.base.progress import listening
from rfa.jobs.build import build
from rfa.jobs.compare.job import compare
from rfa.jobs.options import working
from rfa.jobs.sweep.job import sweep

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")


class Cluster:
    """Its processes live in a folder of their own, so they see no spec and no cache of the test's."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []

    def start(self, *arguments):
        command = [sys.executable, str(Path(__file__).with_name("loopback_dask.py")), *arguments]
        environment = os.environ | {"RFA_CACHE_DIR": str(self.folder / "cache"), "DASK_TEMPORARY_DIRECTORY": "."}
        with (self.folder / f"{len(self.processes)}.log").open("w") as log:
            self.processes.append(subprocess.Popen(command, cwd=self.folder, env=environment, stdout=log, stderr=log))
        return self.processes[-1]

    def start_scheduler(self):
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        deadline, file = time.monotonic() + 120, self.folder / "scheduler.json"
        while not (file.exists() and file.read_text().rstrip().endswith("}")):
            assert self.scheduler.poll() is None, (self.folder / "0.log").read_text()
            assert time.monotonic() < deadline
            time.sleep(0.05)
        self.address = json.loads(file.read_text())["address"]

    def have_workers(self, count):
        workers = [process for process in self.processes[1:] if process.poll() is None]
        workers += [
            self.start("worker", self.address, "--nthreads", "1", "--no-nanny") for _ in range(count - len(workers))
        ]
        with distributed.Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)
        return workers

    def stop(self):
        for process in self.processes:
            process.kill()
            process.wait()


def running_cluster(folder):
    started = Cluster(folder)
    try:
        started.start_scheduler()
        yield started
    finally:
        started.stop()


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    yield from running_cluster(tmp_path_factory.mktemp("cluster"))


@pytest.fixture
def empty_dask(tmp_path):
    yield from running_cluster(tmp_path)


def test_a_sweep_that_loses_a_worker_equals_the_local_one(dask, tiny_spec, tmp_path):
    victim, _ = dask.have_workers(2)
    spec = tiny_spec(patches=True)
    options = {"vary": {"stack.0.thickness_mm": [1.524, 1.6], "beam.theta_deg": "0:15:2"}, "use_cache": False}

    def kill_one(label, done, total):
        if label != "specs":
            spec.unlink(missing_ok=True)  # no worker may need it
        if (label, done) == ("variants", 1):
            victim.kill()

    local = sweep(spec, tmp_path / "local", jobs=1, **options)
    with listening(kill_one):
        remote = sweep(spec, tmp_path / "remote", scheduler=dask.address, **options)
    assert victim.wait(timeout=10) != 0
    assert [variant.status for variant in remote.variants] == ["ok"] * 4
    assert remote.variants == local.variants
    assert [file.read_bytes() for file in remote.files] == [file.read_bytes() for file in local.files]
    assert not (dask.folder / "cache").exists()


def test_a_comparison_equals_the_local_one(dask, mask_spec, tmp_path):
    def runs(**where):
        options = {"methods": ["annealing", "pso"], "seeds": 2, "evaluations": 500, "use_cache": False}
        standings = compare(mask_spec, tmp_path / "out", **options, **where).standings
        return [replace(run, seconds=0) for standing in standings for run in standing.runs]

    dask.have_workers(1)
    assert runs(scheduler=dask.address) == runs(jobs=1)


def test_a_build_and_a_check_equal_the_local_ones(dask, tiny_spec, tmp_path, run_rfa):
    dask.have_workers(1)
    spec = tiny_spec("[require]\nmin_gain_dbi = 40.0\n", patches=True)
    remote = build(spec, tmp_path / "remote", until="check", use_cache=False, scheduler=dask.address)
    local = build(spec, tmp_path / "local", until="check", jobs=1)
    assert [file.read_bytes() for file in remote.files] == [file.read_bytes() for file in local.files]

    tiny_spec(name="ideal.toml")
    there = run_rfa(
        "check", tmp_path, "--format", "json", "--cache-dir", tmp_path / "cache", "--scheduler", dask.address
    )
    here = run_rfa("check", tmp_path, "--format", "json", "--jobs", 1)
    assert (there.status, there.out) == (1, here.out)


def test_a_tasks_error_comes_back_as_itself(dask):
    dask.have_workers(1)
    with working(scheduler=dask.address), pytest.raises(ValueError, match="nine"):
        parallel_map(int, ["8", "nine"], "numbers")


def test_a_worker_with_other_code_is_refused(dask, monkeypatch):
    dask.have_workers(1)
    monkeypatch.setattr(cluster, "identity", lambda: "rfa 9.9")
    with working(scheduler=dask.address), pytest.raises(RfaError, match=r"RFA482.*this machine has rfa 9\.9"):
        parallel_map(abs, [1, 2], "numbers")


def test_a_cluster_with_no_worker_and_then_no_scheduler_is_an_error_not_a_hang(empty_dask, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 3.0)
    with working(scheduler=empty_dask.address):
        with monkeypatch.context() as patch, pytest.raises(RfaError, match=r"RFA481.*no worker"):
            patch.setattr(cluster, "WAIT_FOR_WORKER_S", 0.1)
            parallel_map(abs, [1, 2], "numbers")
        empty_dask.stop()
        with pytest.raises(RfaError, match="RFA483"):
            parallel_map(abs, [1, 2], "numbers")


def test_a_client_that_fails_to_close_does_not_hide_the_error_of_the_run(empty_dask, monkeypatch):
    close = distributed.Client.close

    def close_and_fail(client):
        close(client)
        raise RuntimeError("Cannot change state of expiring Timeout")

    with monkeypatch.context() as patch, pytest.raises(RfaError, match=r"RFA481.*no worker"):
        patch.setattr(distributed.Client, "close", close_and_fail)
        patch.setattr(cluster, "WAIT_FOR_WORKER_S", 0.1)
        with working(scheduler=empty_dask.address):
            parallel_map(abs, [1, 2], "numbers")


def test_a_scheduler_that_does_not_answer_is_named(run_rfa, tiny_spec, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{deaf.getsockname()[1]}", "", "pigeon://127.0.0.1:1", "tcp://127.0.0.1:port"):
            outcome = run_rfa("build", tiny_spec(), "--no-cache", "--scheduler", address)
            assert outcome.status == 2
            assert "RFA481" in outcome.err


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(RfaError, match=r"rfa\[cluster\]"), working(scheduler="unused"):
        pass
