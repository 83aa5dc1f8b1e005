"""Whole builds through the command line: cold, unchanged, and stage by stage as the aperture grows.

Each cold build starts with an empty cache and uses every core. Memory is the peak of the resident sets of the command
and its workers added together, sampled every 50 ms, so shared libraries count once a process. `--largest` adds the
100,000-cell build, which takes minutes.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import psutil

from rfa.formats.text.rows import markdown_table
from rfa.stages.order import STAGES

SPECS = Path(__file__).parent.parent / "specs"
SHAPED = ("morocco-625", "levante-900", "sector-cosec-805", "cantabria-3600", "australia-10000", "p4-wideband")
_REPEATS = 5  # of the short commands, whose best time counts
_STAGE_LINE = re.compile(r"^(\w+) +([\d.]+) s$", re.MULTILINE)


@dataclass(frozen=True)
class Timing:
    seconds: float
    cpu_s: float  # with the workers'
    peak_mb: float
    stage_seconds: dict[str, float]


def children_cpu_s() -> float:
    times = os.times()
    return times.children_user + times.children_system


def timed(*arguments: str) -> Timing:
    with tempfile.TemporaryFile("w+") as log:
        started, cpu_before_s = time.perf_counter(), children_cpu_s()
        process = psutil.Popen([sys.executable, "-m", "rfa", *arguments], stdout=subprocess.DEVNULL, stderr=log)
        peak_bytes = 0
        while process.poll() is None:
            with suppress(psutil.Error):
                family = (process, *process.children(recursive=True))
                peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
                process.wait(0.05)
        seconds = time.perf_counter() - started
        log.seek(0)
        printed = log.read()
    if process.wait() != 0:
        raise RuntimeError(f"rfa {' '.join(arguments)} failed:\n{printed}")
    stage_seconds = {name: float(text) for name, text in _STAGE_LINE.findall(printed)}
    return Timing(seconds, children_cpu_s() - cpu_before_s, peak_bytes / 1e6, stage_seconds)


def best_seconds(*arguments: str) -> float:
    times = []
    for _ in range(_REPEATS):
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - started)
    return min(times)


def grown(across: int) -> list[str]:
    """p2 on a square aperture, with its feed moved out in proportion."""
    scale = across / 35
    return [f"--set=aperture.cells=[{across}, {across}]", f"--set=feed.position_mm=[{-210 * scale}, 0, {360 * scale}]"]


def print_shaped() -> None:
    rows = []
    for name in SHAPED:
        with tempfile.TemporaryDirectory() as folder:
            run = timed("build", str(SPECS / f"{name}.toml"), f"--output={folder}/out", f"--cache-dir={folder}/cache")
        rows.append((name, f"{run.seconds:.1f}", f"{run.peak_mb:.0f}"))
    print(markdown_table(("Shaped beam", "Cold build, s", "Peak memory, MB"), rows))


def main(largest: bool = False) -> None:
    p1, p2 = str(SPECS / "p1-patch.toml"), str(SPECS / "p2-ring-patch.toml")
    cases = {"p1, 805 cells": [p1], "p2, 805 cells": [p2], "p2, 10,000 cells": [p2, *grown(100)]}
    if largest:
        cases["p2, 100,489 cells"] = [p2, *grown(317)]
    cold, unchanged = [], []
    for arguments in cases.values():
        with tempfile.TemporaryDirectory() as folder:
            command = ["build", *arguments, f"--output={folder}/out", f"--cache-dir={folder}/cache"]
            cold.append(timed(*command))
            unchanged.append(best_seconds("rfa", *command))
    rows = [(f"{stage}, s", *(f"{run.stage_seconds.get(stage, 0):.1f}" for run in cold)) for stage in STAGES]
    rows += [
        ("cold build, s", *(f"{run.seconds:.1f}" for run in cold)),
        ("peak memory, MB", *(f"{run.peak_mb:.0f}" for run in cold)),
        ("time over the column before", "", *(f"{b.seconds / a.seconds:.1f}" for a, b in pairwise(cold))),
        ("memory over the column before", "", *(f"{b.peak_mb / a.peak_mb:.1f}" for a, b in pairwise(cold))),
        ("unchanged rebuild, s", *(f"{seconds:.2f}" for seconds in unchanged)),
        (
            "cold over unchanged",
            *(f"{run.seconds / seconds:.0f}" for run, seconds in zip(cold, unchanged, strict=True)),
        ),
    ]
    print(markdown_table(("", *cases), rows))
    help_s, bare_s = best_seconds("rfa", "--help"), best_seconds("site")
    print(f"\n`rfa --help` takes {help_s:.2f} s, {help_s / bare_s:.1f} times Python's own start.\n")
    print_shaped()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", action="store_true")
    main(parser.parse_args().largest)
