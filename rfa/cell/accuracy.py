"""The fast solver's checks on itself.

A build solves the steepest point of the design curve again with every order two higher, and warns (RFA210) if the
reflection moves by over 0.035, which is 2 degrees. Sixteen cells of the finished board are also solved in full, for the
summary's `solver_error`.
"""

from dataclasses import replace

import numpy as np

from rfa.base.arrays import Floats
from rfa.base.codes.elements import BASIS_ERROR, NARROW_RESONANCE
from rfa.base.diagnostics import Diagnostic
from rfa.cell.design import CellDesign, CellPoints, Response
from rfa.cell.full import solve_points
from rfa.cell.plates.tables import OneSizeResponse
from rfa.cell.reduced.probes import NUDGE_MM
from rfa.cell.solve import ReducedResponse

_LARGE_ERROR = 0.035  # in an entry of the reflection: about 2 degrees
_SPOT_CHECKS = 16


def basis_errors(design: CellDesign, points: CellPoints) -> Floats:
    """Return how far each reflection moves when every order of the basis rises by two."""
    return np.asarray(np.abs(solve_points(design, points, extra=2) - solve_points(design, points)).max(axis=(1, 2)))


def basis_warning(design: CellDesign, points: CellPoints) -> tuple[Diagnostic, ...]:
    errors = basis_errors(design, points)
    worst = int(np.argmax(errors))
    if errors[worst] <= _LARGE_ERROR:
        return ()
    message = (
        f"at size {points.size_mm[worst, 0]:.4g} mm and {points.ghz[worst]:g} GHz a finer basis moves the reflection "
        f"by {errors[worst]:.3f}, about {np.degrees(errors[worst]):.1f} degrees"
    )
    hint = 'the cell is very sensitive there: avoid those sizes, widen its gaps, or compare with solver = "cg-fft"'
    return (BASIS_ERROR(message, hint, key="element"),)


def spot_check(design: CellDesign, response: Response, points: CellPoints) -> tuple[float, tuple[Diagnostic, ...]]:
    """Return the largest difference of a reduced model from full solves, on points spread over the sizes."""
    if not isinstance(response.fitted if isinstance(response, OneSizeResponse) else response, ReducedResponse):
        return 0.0, ()
    by_size = np.argsort(points.size_mm[:, 0], kind="stable")
    sample = points.take(by_size[np.unique(np.linspace(0, len(points) - 1, _SPOT_CHECKS).astype(np.int64))])
    reduced = response.reflection(design, sample)
    nudged = replace(sample, size_mm=sample.size_mm + NUDGE_MM)
    movement = np.abs(response.reflection(design, nudged) - reduced).max(axis=(1, 2))
    errors = np.abs(solve_points(design, sample) - reduced).max(axis=(1, 2))
    doubtful = int(np.count_nonzero(errors > _LARGE_ERROR + movement))
    if not doubtful:
        return float(errors.max()), ()
    message = f"{doubtful} of {len(sample)} cells solved in full differ from the tables, by up to {errors.max():.2f}"
    hint = "narrow size_mm to keep clear of the resonances that `rfa curves` marks, or shorten the period"
    return float(errors.max()), (NARROW_RESONANCE(message, hint, key="element"),)
