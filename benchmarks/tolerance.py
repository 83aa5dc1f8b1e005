"""The time of 1,000 tolerance trials of p2, and how well their cells agree with solving the erroneous copper afresh.

The CPU time is the whole stage's, from the finished design, on one thread.
"""

import time

import numpy as np

from benchmarks.shipped import run_of
from rfa.analysis.tolerance.error_sources import Nominal
from rfa.analysis.tolerance.perturbation import perturbed
from rfa.antenna.waves import reflect
from rfa.base.workers import one_blas_thread
from rfa.cell.design import CellPoints
from rfa.cell.solve import solve
from rfa.resolve.cell_design import cell_design
from rfa.resolve.error_sources import error_sources

EVERY_CAUSE = {
    "over_etch_mm": 0.02,
    "permittivity_percent": 1.0,
    "thickness_percent": 3.0,
    "feed_position_mm": 2.0,
    "feed_aim_deg": 1.0,
}
SETTINGS = {
    "`tolerance_mm` alone": {},
    "`active`": {"scenario": "active"},
    "`independent`": {"scenario": "independent"},
    "every cause": EVERY_CAUSE,
}
CELLS_SOLVED = 40


def row(title: str, settings: dict[str, object]) -> str:
    _, run = run_of("p2-ring-patch", {"tolerance": settings})
    run.artifact("check")
    started = time.process_time()
    result = run.artifact("tolerance")
    seconds = time.process_time() - started
    gain = result.spreads[0]
    losses_db = (gain.nominal - gain.mean, gain.nominal - gain.percentiles["p1"])
    return f"| {title} | {seconds:.2f} | {losses_db[0]:.4f} | {losses_db[1]:.4f} | {result.causes[0].title} |"


def phase_errors_deg() -> tuple[float, float]:
    """Return the rms phase change of one trial's cells, and the rms error of that change against direct solves."""
    spec, run = run_of("p2-ring-patch")
    (channel,), layout, cells = run.artifact("requirement").channels, run.artifact("layout"), run.artifact("periodic")
    design, response, rays = cell_design(spec, {}), run.artifact("tables").response, channel.rays
    index, limit_mm = channel.design_index, spec.fabrication.tolerance_mm
    (source,) = error_sources(spec, Nominal((channel,), layout.size_mm, cells, (index,)), design, response)
    draws = np.random.default_rng(0).uniform(-1, 1, (1, len(layout.sites)))
    nominal = cells.field(0, channel, index).on_cells
    quick = perturbed(nominal, [(source.errors[0][0, index], draws)])[0][0, :, 0] / nominal[:, 0]

    some = np.linspace(0, len(nominal) - 1, CELLS_SOLVED).astype(int)
    sizes_mm = layout.size_mm[some] + np.multiply.outer([0, limit_mm], draws[0, some, None])
    points = CellPoints.broadcast(sizes_mm, channel.ghz[index], rays.theta_rad[some], rays.phi_rad[some])
    before, after = reflect(solve(design, points).reshape(2, -1, 2, 2), channel.incident[index, some])[..., 0]
    angles_deg = np.angle([after / before, quick[some] * before / after], deg=True)
    change_deg, error_deg = np.sqrt(np.mean(angles_deg**2, axis=-1))
    return float(change_deg), float(error_deg)


def main() -> None:
    print("| Errors | Seconds | Mean loss, dB | Loss of the worst 1 %, dB | Matters most |")
    print("|---|---|---|---|---|")
    with one_blas_thread():
        for title, settings in SETTINGS.items():
            print(row(title, settings))
        change_deg, error_deg = phase_errors_deg()
    print(
        f"\nIn one trial, {CELLS_SOLVED} cells move by {change_deg:.2f}° rms; direct solves differ by {error_deg:.3f}°."
    )


if __name__ == "__main__":
    main()
