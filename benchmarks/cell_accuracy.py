"""The cell solver against the reference reflections, and against itself on a finer basis."""

import numpy as np

from rfa.base.workers import one_blas_thread
from rfa.cell.accuracy import basis_errors
from rfa.cell.solve import solve
from tests.reference_cells import DESIGNS, reference_rows


def main():
    print("| Cell | From the reference | From a basis two orders higher |")
    print("|---|---|---|")
    with one_blas_thread():
        for name, design in DESIGNS.items():
            points, expected = reference_rows(name)
            difference = np.abs(solve(design, points) - expected).max()
            print(f"| {name} | {difference:.4f} | {basis_errors(design, points).max():.4f} |")


if __name__ == "__main__":
    main()
