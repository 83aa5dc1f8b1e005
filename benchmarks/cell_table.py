"""A ring-patch table of 60 angles by 7 frequencies: the reduced model against solving each point in full."""

import time

import numpy as np

from rfa.base.workers import one_blas_thread
from rfa.cell.design import CellDesign, CellPoints, Domain, Layer, Stack
from rfa.cell.solve import fit_response, solve
from rfa.elements.concentric import Concentric, Spacing

DESIGN = CellDesign((12.0, 12.0), Stack((Layer(3.175, 2.17, 0.0009),), (0,)), Concentric((Spacing(0.9), Spacing(0.5))))
SIZES_MM = np.linspace(5.5, 11.0, 45)
GHZ = np.linspace(8.5, 11.5, 7)
THETA_RAD = np.radians(np.arange(0, 51, 10.0))
PHI_RAD = np.radians(np.arange(0, 91, 10.0))
FULL_SOLVES = 1500  # a seeded sample of the table's points; their time is scaled to all of them


def main():
    points = CellPoints.broadcast(
        SIZES_MM[:, None], GHZ[:, None, None, None], THETA_RAD[:, None, None], PHI_RAD[:, None]
    )
    sample = np.random.default_rng(0).choice(len(points), FULL_SOLVES, replace=False)
    with one_blas_thread():
        start = time.process_time()
        model = fit_response(DESIGN, Domain(((5.5, 11.0),), tuple(GHZ.tolist()), float(THETA_RAD[-1])))
        table = model.reflection(DESIGN, points)
        shared_s = time.process_time() - start

        start = time.process_time()
        full = solve(DESIGN, points.take(sample))
        full_s = (time.process_time() - start) * len(points) / FULL_SOLVES

    error_deg = np.abs(np.angle(np.diagonal(table[sample] * full.conj(), axis1=1, axis2=2), deg=True)).max(axis=1)
    print("| Points | One by one, s | Shared, s | Ratio | Phase error: median, worst, deg |")
    print("|---|---|---|---|---|")
    errors = f"{np.median(error_deg):.3f}, {error_deg.max():.2f}"
    print(f"| {len(points)} | {full_s:.0f} | {shared_s:.1f} | {full_s / shared_s:.0f} | {errors} |")


if __name__ == "__main__":
    main()
