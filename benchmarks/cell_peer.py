"""rfa's cell solver against EMerge, a general finite-element solver, on the cell of tests/reference/patch.csv.

The peer has an environment of its own, and compiles for some minutes on its first run:

    python -m venv PEER && PEER/bin/pip install "emerge>=2.8,<2.9"
    python -m benchmarks.cell_peer --peer PEER/bin/python

Both run on one thread, and times are CPU time after a warm-up. Errors are from the reference file, which is neither's.
EMerge has second-order tetrahedra, periodic walls and a Floquet port, and its mesh is refined along the patch's edges,
where its error arises. It is run on finer and finer meshes at the steepest size, and on one mesh at the other sizes.
The ratios count only its solve: it would mesh once for all the frequencies and angles of a size. No mesh that
fits in the time reaches rfa's accuracy at the steepest size, so the ratios at equal accuracy are higher still.
A direct solve is one call of `solve` for one point. A table point is the time to fit rfa's response from 2 to 11 mm and
sample its table, at p1's seven frequencies and up to 50 degrees, over the number of points in that table.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from rfa.base.workers import one_blas_thread
from rfa.cell.design import CellDesign, CellPoints, Domain, Layer, Stack
from rfa.cell.solve import fit_response, solve
from rfa.cell.table import sample_table
from rfa.elements.patches import Patch

GHZ = 10.0
PERIOD_MM = 12.0
LAYER = Layer(1.524, 3.38, 0.0025)
DESIGN = CellDesign((PERIOD_MM, PERIOD_MM), Stack((LAYER,), (0,)), Patch())
DOMAIN = Domain(((2.0, 11.0),), tuple(np.linspace(8.5, 11.5, 7).tolist()), float(np.radians(50)))
REFERENCE = Path(__file__).parent.parent / "tests" / "reference" / "patch.csv"
STEEPEST_MM = 7.0

# The patch's side, and the size of EMerge's elements along its edges, in mm.
RUNS = ((7.0, 0.4), (7.0, 0.2), (7.0, 0.1), (4.0, 0.2), (7.5, 0.2), (8.0, 0.2), (10.0, 0.2))


def reference_deg() -> dict[float, float]:
    with REFERENCE.open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["theta_deg"]) == 0]
    return {float(row["size_mm"]): float(row["xx_deg"]) for row in rows}


def point(size_mm: float) -> CellPoints:
    return CellPoints.broadcast([size_mm], GHZ, 0.0, 0.0)


def direct_solves(sizes_mm: list[float]) -> tuple[dict[float, float], float]:
    """Return each size's phase in degrees, and the seconds a solve."""
    solve(DESIGN, point(5.0))
    started = time.process_time()
    phases_deg = {size_mm: np.angle(solve(DESIGN, point(size_mm))[0, 0, 0], deg=True) for size_mm in sizes_mm}
    return phases_deg, (time.process_time() - started) / len(sizes_mm)


def table_points(sizes_mm: list[float]) -> tuple[dict[float, float], float]:
    """Return each size's phase in degrees, and the seconds a point of the table."""
    started = time.process_time()
    response = fit_response(DESIGN, DOMAIN)
    count = sample_table(DESIGN, response, DOMAIN).reflection[..., 0, 0].size
    seconds = (time.process_time() - started) / count
    return {size: np.angle(response.reflection(DESIGN, point(size))[0, 0, 0], deg=True) for size in sizes_mm}, seconds


def peer_runs(python: str) -> dict[str, Any] | None:
    """Return what emerge_patch.py answers, or None if that Python has no EMerge."""
    probe = "import importlib.util, sys; sys.exit(importlib.util.find_spec('emerge') is None)"
    if subprocess.run([python, "-c", probe], check=False).returncode:
        return None
    one_thread = {f"{library}_NUM_THREADS": "1" for library in ("MKL", "OMP", "OPENBLAS", "NUMBA")}
    with tempfile.TemporaryDirectory() as folder:
        request, answer = Path(folder, "request.json"), Path(folder, "answer.json")
        request.write_text(json.dumps({"cell": {"period_mm": PERIOD_MM, "ghz": GHZ, **vars(LAYER)}, "runs": RUNS}))
        # -P keeps the other benchmarks, whose names might shadow the peer's modules, off its path.
        command = [python, "-P", Path(__file__).with_name("emerge_patch.py"), request, answer]
        subprocess.run(command, env=os.environ | one_thread, stdout=subprocess.DEVNULL, check=True)
        return json.loads(answer.read_text())


def error_deg(phase_deg: float, wanted_deg: float) -> str:
    return f"{(phase_deg - wanted_deg + 180) % 360 - 180:+.2f}"


def refined_limit_deg(phases_deg: dict[tuple[float, float], float]) -> float:
    """Return the steepest size's phase with elements of no size. An edge's singularity makes the error linear."""
    edges_mm = [edge_mm for size_mm, edge_mm in phases_deg if size_mm == STEEPEST_MM]
    return float(np.polyfit(edges_mm, [phases_deg[STEEPEST_MM, edge_mm] for edge_mm in edges_mm], 1)[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peer", default=sys.executable, metavar="PYTHON", help="a Python that has EMerge")
    python = parser.parse_args().peer
    wanted_deg = reference_deg()
    with one_blas_thread():
        direct_deg, direct_s = direct_solves(list(wanted_deg))
        table_deg, table_s = table_points(list(wanted_deg))

    print("| rfa | ms a point | " + " | ".join(f"Error at {size_mm:g} mm, deg" for size_mm in wanted_deg) + " |")
    print("|---|--:|" + "--:|" * len(wanted_deg))
    for name, phases_deg, seconds in (("direct solve", direct_deg, direct_s), ("table point", table_deg, table_s)):
        errors = " | ".join(error_deg(phases_deg[size_mm], wanted) for size_mm, wanted in wanted_deg.items())
        print(f"| {name} | {1e3 * seconds:.3g} | {errors} |")

    peer = peer_runs(python)
    if peer is None:
        print("\nEMerge is absent: name a Python that has it with --peer.")
        return
    print(
        f"\n| EMerge {peer['version']}: patch, mm | Edge elements, mm | Tetrahedra | Error, deg | Mesh, s | Solve, s "
        "| Over a direct solve | Over a table point |"
    )
    print("|" + "--:|" * 8)
    for (size_mm, edge_mm), run in zip(RUNS, peer["runs"], strict=True):
        print(
            f"| {size_mm:g} | {edge_mm:g} | {run['tetrahedra']:,} | {error_deg(run['phase_deg'], wanted_deg[size_mm])} "
            f"| {run['mesh_s']:.1f} | {run['solve_s']:.1f} "
            f"| {run['solve_s'] / direct_s:,.0f} | {run['solve_s'] / table_s:,.0f} |"
        )
    limit_deg = refined_limit_deg({key: run["phase_deg"] for key, run in zip(RUNS, peer["runs"], strict=True)})
    print(f"| {STEEPEST_MM:g} | 0, extrapolated | | {error_deg(limit_deg, wanted_deg[STEEPEST_MM])} | | | | |")


if __name__ == "__main__":
    main()
