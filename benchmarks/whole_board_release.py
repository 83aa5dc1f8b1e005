"""p1 solved whole, beside an earlier commit: `[COMMIT]`, by default the solver's first release. It needs the history.

Each side has a process of its own, and they take turns. A figure is the mean CPU time of two rounds, with the imports
and a first solve left out. Nothing that depends on the frequency is kept from one solve to the next.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from benchmarks.release import ROOT, unpack
from rfa.base.workers import ONE_THREAD
from rfa.formats.text.rows import markdown_table

SOLVER_RELEASE = "b20da2d"
GHZ = (8.5, 9.0, 9.5, 10.0, 10.5, 11.0, 11.5)
_ROUNDS = 2
WORKS = ("The matrix and the currents", "With the power balance and each cell's error, as a build has it")

# It runs in either checkout, so it uses only what both have.
_SOLVER = """
import json, sys, time
import numpy as np
from rfa.analysis.whole_board.cells import cell_fields
from rfa.analysis.whole_board.model import prepare
from rfa.analysis.whole_board.power import power_balance
from rfa.analysis.whole_board.solution import solve
from tests.reference_boards import lit_by, reference_board

p1, u = reference_board("p1"), np.linspace(-0.99, 0.99, 199)
for line in sys.stdin:
    ghz, started = float(line), time.process_time()
    solution = solve(prepare(p1.board, ghz, p1.size_mm), p1.size_mm, lit_by(p1.feed, p1.board, ghz))
    solved = time.process_time()
    cell_fields(solution), power_balance(solution)
    seconds = [solved - started, time.process_time() - started]
    cut = solution.reflected.spectrum(u, 0 * u)[0, :, 0]
    print(json.dumps([seconds, cut.real.tolist(), cut.imag.tolist()]), flush=True)
"""


def solver_in(checkout: Path) -> subprocess.Popen:
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(checkout)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", _SOLVER], cwd=checkout, env=environment, **pipes)


def solved_by(solver: subprocess.Popen, ghz: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the seconds of each work, and the complex field along the cut through the beam."""
    print(ghz, file=solver.stdin, flush=True)
    seconds, real, imaginary = map(np.array, json.loads(solver.stdout.readline()))
    return seconds, real + 1j * imaginary


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default=SOLVER_RELEASE)
    commit = parser.parse_args().commit
    with tempfile.TemporaryDirectory() as earlier, ExitStack() as stack:
        unpack(commit, Path(earlier))
        solvers = [stack.enter_context(solver_in(checkout)) for checkout in (Path(earlier), ROOT)]
        _, *turns = ([solved_by(solver, ghz) for solver in solvers] for ghz in (9.75, *GHZ * _ROUNDS))
    then_s, now_s = np.sum([[seconds for seconds, _ in turn] for turn in turns], axis=0) / _ROUNDS
    rows = [(work, f"{a:.2f}", f"{b:.2f}", f"{a / b:.2f}") for work, a, b in zip(WORKS, then_s, now_s, strict=True)]
    print(markdown_table(("p1 at seven frequencies", f"{commit}, s", "Now, s", "Times faster"), rows))
    change = max(np.abs(now - then).max() / np.abs(then).max() for (_, then), (_, now) in turns)
    print(f"The fields differ by at most {20 * np.log10(max(change, 1e-16)):.0f} dB of their peak.")


if __name__ == "__main__":
    main()
