"""The speed targets, each as a ratio to an earlier release, in one run of about four minutes. It needs the git history.

The releases take turns, and each figure is the best of its runs. All have their bytecode compiled first, as an
installed package has. `--largest` adds 100,489 cells, which the first release takes over two minutes to build.
"""

import argparse
import compileall
import io
import subprocess
import tarfile
import tempfile
import time
from contextlib import chdir
from pathlib import Path

import rfa
from benchmarks import far_field
from benchmarks.builds import Timing, grown, timed
from rfa.formats.text.rows import markdown_table

ROOT = Path(__file__).resolve().parent.parent
FIRST_RELEASE, SECOND_RELEASE = "b97bbff", "b20da2d"
P2 = "specs/p2-ring-patch.toml"
BEAMS_DEG = (25.0, 20.0, 15.0)  # p2's own is at 29 degrees


def unpack(commit: str, folder: Path) -> None:
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")


def built(checkout: Path, arguments: list[str], folder: str) -> Timing:
    """`python -m rfa` takes the package of the folder that it starts in."""
    with chdir(checkout):
        return timed("build", *arguments, f"--output={folder}/out", f"--cache-dir={folder}/cache")


def cold(checkout: Path, arguments: list[str]) -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        return built(checkout, arguments, folder)


def quickest(runs: list[Timing]) -> Timing:
    return min(runs, key=lambda run: run.seconds)


def cold_in_turn(checkouts: dict[str, Path], arguments: list[str], repeats: int) -> dict[str, Timing]:
    rounds = [{name: cold(checkout, arguments) for name, checkout in checkouts.items()} for _ in range(repeats)]
    return {name: quickest([runs[name] for runs in rounds]) for name in checkouts}


def changed_beam() -> tuple[Timing, Timing]:
    """Return p2 with another beam and its tables in the cache: by the command, and by a second call of `rfa.build`."""
    with tempfile.TemporaryDirectory() as folder:
        built(ROOT, [P2], folder)
        by_command = [built(ROOT, [P2, f"--set=beam.theta_deg={theta_deg}"], folder) for theta_deg in BEAMS_DEG]
        in_python = []
        for theta_deg in (28.0, *(theta_deg + 1 for theta_deg in BEAMS_DEG)):
            started, cpu_before_s = time.perf_counter(), time.process_time()
            rfa.build(ROOT / P2, f"{folder}/out", overrides={"beam.theta_deg": theta_deg}, cache_dir=f"{folder}/cache")
            in_python.append(Timing(time.perf_counter() - started, time.process_time() - cpu_before_s, 0.0, {}))
    return quickest(by_command), quickest(in_python[1:])


def row(work: str, now: Timing, release: str, then: Timing) -> tuple[str, ...]:
    seconds = (f"{now.seconds:.2f}", f"{then.seconds:.2f}")
    sooner = (f"{then.seconds / now.seconds:.2f}", f"{then.cpu_s / now.cpu_s:.2f}")
    memory = (f"{now.peak_mb:.0f}", f"{now.peak_mb / then.peak_mb:.2f}") if now.peak_mb else ("", "")
    return work, release, *seconds, *sooner, *memory


def build_rows(checkouts: dict[str, Path], largest: bool) -> list[tuple[str, ...]]:
    p2 = cold_in_turn(checkouts, [P2], repeats=3)
    cases = {"Cold p2": p2, "Cold, 10,000 cells": cold_in_turn(checkouts, [P2, *grown(100)], repeats=2)}
    if largest:
        pair = {name: checkouts[name] for name in (FIRST_RELEASE, "now")}
        cases["Cold, 100,489 cells"] = cold_in_turn(pair, [P2, *grown(317)], repeats=1)
    rows = [row(work, runs["now"], name, runs[name]) for work, runs in cases.items() for name in runs if name != "now"]
    for work, warm in zip(("A changed beam, by command", "A changed beam, in Python"), changed_beam(), strict=True):
        rows.append(row(work, warm, f"{SECOND_RELEASE}, cold p2", p2[SECOND_RELEASE]))
    return rows


def far_field_row(counts: tuple[int, int]) -> tuple[str, ...]:
    own_s, bare_s = far_field.beside_pyfftw(counts)
    return f"{counts[0] * counts[1]:,}", f"{1e3 * own_s:.3f}", f"{1e3 * bare_s:.3f}", f"{bare_s / own_s:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", action="store_true", help="add the build of 100,489 cells")
    largest = parser.parse_args().largest
    with tempfile.TemporaryDirectory() as folder:
        checkouts = {commit: Path(folder, commit) for commit in (FIRST_RELEASE, SECOND_RELEASE)}
        for commit, checkout in checkouts.items():
            unpack(commit, checkout)
        checkouts["now"] = ROOT
        for checkout in checkouts.values():
            compileall.compile_dir(checkout / "rfa", quiet=1)
        rows = build_rows(checkouts, largest)
    headings = ("Work", "Against", "Now, s", "Then, s", "Times faster", "In CPU time", "Peak, MB", "Memory, ratio")
    print(markdown_table(headings, rows, text_columns=2), end="\n\n")
    headings = ("Far field, cells", "rfa, ms", "Bare pyfftw, ms", "Speed, ratio")
    print(markdown_table(headings, [far_field_row(counts) for counts in far_field.APERTURES]))


if __name__ == "__main__":
    main()
