"""The manual's commands for a cluster, with every machine on loopback."""

import os
import re
import shlex
import socket
import subprocess
import sys

import pytest
from manual.examples import ROOT, blocks

pytest.importorskip("distributed", reason="the cluster extra is not installed")

LOOPBACK_DASK = ROOT / "tests" / "heuristics" / "loopback_dask.py"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@pytest.mark.slow
def test_the_sweep_runs_on_the_cluster(run_rfa, tiny_spec, tmp_path):
    (block,) = [block for block in blocks(ROOT / "docs" / "ci.md") if block.directive == "by"]
    text = re.sub(r"\d+\.\d+\.\d+\.\d+", "127.0.0.1", block.text).replace("8786", str(free_port()))
    text = text.replace("--nworkers 8", "--nworkers 1 --no-nanny")
    scheduler, worker, sweep = [words[1:] for line in text.splitlines() if (words := shlex.split(line, comments=True))]
    tiny_spec(name="x-band.toml")
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
    processes = [
        subprocess.Popen([sys.executable, LOOPBACK_DASK, *arguments], env=environment, stderr=subprocess.DEVNULL)
        for arguments in (scheduler, worker)
    ]
    try:
        outcome = run_rfa(*sweep)
    finally:
        for process in processes:
            process.kill()
            process.wait()
    assert outcome.status == 0, outcome.err
    assert len(next(tmp_path.glob("build/*/sweep.csv")).read_text().splitlines()) == 3
