"""A whole table by CG-FFT: which sizes to sample, and the checks of the result."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.base.codes.pixel import COARSE_PIXELS, TABLE_MISSED
from rfa.base.cost import expect
from rfa.base.diagnostics import Diagnostic
from rfa.base.parallel import parallel_map
from rfa.cell.design import CellDesign, CellPoints, Domain, Response
from rfa.cell.pixel.angles import AngleGrid
from rfa.cell.pixel.cost import table_estimate
from rfa.cell.pixel.sampling import SizeSample, SizeTask, sample_size, scattered
from rfa.cell.pixel.system import System
from rfa.cell.pixel.table import PixelTable, quotient, size_weights
from rfa.cell.pixel.turning import TurningTable, sampled_rotations_rad, turned_design
from rfa.elements.sizes import split_at_breaks

_FIRST_STEP_SHARE = 1 / 9  # of the period
_MOST_HALVINGS = 4
_SIZE_TOLERANCE = 0.12  # in the reflection, halfway between two samples; adding that size then cuts it tenfold
_SIZE_QUANTILE = 0.95  # of the angles and frequencies; the rest may lie on narrow resonances
_LEAST_THETA_RAD = np.radians(5.0)
_CHECK_COUNT, _REGRID_COUNT = 16, 6
_WARNING_ERROR = 0.052  # 3 degrees


class _Samples:
    """The sizes solved so far."""

    def __init__(self, design: CellDesign, domain: Domain) -> None:
        self._design, self._domain = design, domain
        self._solved: dict[tuple[float, ...], SizeSample] = {}

    def solve(self, sizes_mm: Iterable[tuple[float, ...]]) -> None:
        missing = sorted(set(sizes_mm) - set(self._solved), reverse=True)
        max_theta_rad = float(max(self._domain.max_theta_rad, _LEAST_THETA_RAD))
        tasks = [SizeTask(self._design, size, self._domain.ghz, max_theta_rad) for size in missing]
        self._solved.update(zip(missing, parallel_map(sample_size, tasks, "solving sizes by CG-FFT"), strict=True))

    @property
    def angles(self) -> AngleGrid:
        return max((sample.angles for sample in self._solved.values()), key=lambda angles: angles.ring_count)

    def terms(self, sizes_mm: Iterable[tuple[float, ...]]) -> Complexes:
        """Return (frequency, angle, size, 5)."""
        angles = self.angles
        return np.stack([self._solved[size].on(angles) for size in sizes_mm], axis=2)

    def diagonal(self, sizes_mm: Iterable[float]) -> list[tuple[float, ...]]:
        return [(size,) * self._design.family.size_count for size in sizes_mm]


def fit_response(design: CellDesign, domain: Domain) -> PixelTable | TurningTable:
    samples = _Samples(design, domain)
    pieces_mm = _sampled_sizes(design, domain, samples)
    every_size = list(product(np.concatenate(pieces_mm).tolist(), repeat=design.family.size_count))

    def table_of(solved: _Samples) -> PixelTable:
        solved.solve(every_size)
        return PixelTable(pieces_mm, np.array(domain.ghz), solved.angles, solved.terms(every_size))

    table: PixelTable | TurningTable
    table = upright = table_of(samples)
    if domain.turns:
        rotations_rad = sampled_rotations_rad(design.lattice)
        others = (table_of(_Samples(turned_design(design, each), domain)) for each in rotations_rad[1:].tolist())
        table = TurningTable(rotations_rad, (upright, *others))
    return replace(table, diagnostics=tuple(_check(design, domain, table)))


def _sampled_sizes(design: CellDesign, domain: Domain, samples: _Samples) -> tuple[Floats, ...]:
    """Halve each step between sizes until the table predicts the size in its middle."""
    ranges_mm = [piece for sizes in domain.size_ranges_mm for piece in split_at_breaks(design.family, sizes)]
    step_mm = _FIRST_STEP_SHARE * max(design.period_mm)
    pieces = [np.linspace(low, high, int(np.ceil((high - low) / step_mm)) + 1).tolist() for low, high in ranges_mm]
    expect(table_estimate(design, domain, [size for piece in pieces for size in piece]))
    doubtful = [list(pairwise(piece)) for piece in pieces]
    for _ in range(_MOST_HALVINGS):
        middles = [[(low + high) / 2 for low, high in steps] for steps in doubtful]
        samples.solve(samples.diagonal(size for sizes in pieces + middles for size in sizes))
        for index, steps in enumerate(doubtful):
            missed = [step for step in steps if _middle_error(samples, pieces[index], step) > _SIZE_TOLERANCE]
            pieces[index] = sorted(pieces[index] + middles[index])
            doubtful[index] = [half for low, high in missed for half in pairwise((low, (low + high) / 2, high))]
    return tuple(np.array(piece) for piece in pieces)


def _middle_error(samples: _Samples, piece_mm: list[float], step_mm: tuple[float, float]) -> float:
    middle_mm = (step_mm[0] + step_mm[1]) / 2
    weights = size_weights((np.array(piece_mm),), np.array([middle_mm]))
    predicted = quotient(weights @ samples.terms(samples.diagonal(piece_mm)))
    solved = quotient(samples.terms(samples.diagonal([middle_mm])))
    return float(np.quantile(np.abs(predicted - solved).max(axis=(-2, -1)), _SIZE_QUANTILE))


def _check(design: CellDesign, domain: Domain, table: Response) -> Iterator[Diagnostic]:
    """Compare the table with full solves that were not used to fit it, and those with another grid."""
    points = _check_points(design, domain)
    tasks = [(design, points.take(slice(row, row + 1)), row < _REGRID_COUNT) for row in range(len(points))]
    results = parallel_map(_solve_to_check, tasks, "checking the CG-FFT table")
    table_errors = np.abs(table.reflection(design, points) - [solved for solved, _ in results]).max(axis=(1, 2))
    if table_errors.max() > _WARNING_ERROR:
        yield TABLE_MISSED(
            f"the table is over 3 degrees from a full solve at {np.sum(table_errors > _WARNING_ERROR)} of "
            f"{len(points)} trial points, {_worst(points, table_errors)}",
            "narrow resonances or a grating lobe lie in this range: see `rfa curves`, and narrow size_mm to avoid them",
            key="element.size_mm",
        )
    grid_errors = np.array([change for _, change in results])
    if grid_errors.max() > _WARNING_ERROR:
        yield COARSE_PIXELS(
            f"another grid of pixels moves the reflection by over 3 degrees, {_worst(points, grid_errors)}",
            "the cell is as sensitive to etching: widen its narrowest tracks and gaps, or thicken the stack",
            key="element.family",
        )


def _check_points(design: CellDesign, domain: Domain) -> CellPoints:
    spread = scattered(_CHECK_COUNT, 3 + design.family.size_count)
    lows_mm, highs_mm = np.array(domain.size_ranges_mm).T
    ends_mm = np.cumsum(highs_mm - lows_mm)  # with the ranges laid end to end
    along_mm = spread[:, 3:] * ends_mm[-1]
    sizes_mm = along_mm + (highs_mm - ends_mm)[np.searchsorted(ends_mm, along_mm)]
    ghz = np.array(domain.ghz)[(spread[:, 0] * len(domain.ghz)).astype(int)]
    rotation_rad = 2 * np.pi * scattered(_CHECK_COUNT, 6)[:, -1] if domain.turns else None
    return CellPoints(
        sizes_mm, ghz, domain.max_theta_rad * np.sqrt(spread[:, 1]), 2 * np.pi * spread[:, 2], rotation_rad
    )


def _solve_to_check(task: tuple[CellDesign, CellPoints, bool]) -> tuple[Complexes, float]:
    """Return a point's reflection, and how far another grid moves it, if that is asked."""
    design, point, regrid = task
    if point.rotation_rad is not None:
        design = turned_design(design, float(point.rotation_rad[0]))
    size_mm = tuple(point.size_mm[0].tolist())
    system = System(design, size_mm)
    reflection = system.solve(point).reflection
    if not regrid:
        return reflection, 0.0
    other = System(design, size_mm, system.mesh.grid.second_opinion()).solve(point).reflection
    return reflection, float(np.abs(other - reflection).max())


def _worst(points: CellPoints, errors: Floats) -> str:
    row = int(errors.argmax())
    size = "x".join(f"{number:.4g}" for number in points.size_mm[row])
    return (
        f"by up to {np.degrees(errors[row]):.1f} at size {size} mm, {points.ghz[row]:g} GHz, "
        f"theta {np.degrees(points.theta_rad[row]):.0f} and phi {np.degrees(points.phi_rad[row]):.0f} degrees"
    )
