"""One size at every angle and frequency, from a handful of full solves."""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.cell.design import CellDesign, CellPoints
from rfa.cell.pixel.angles import AngleGrid, reversed_reflection
from rfa.cell.pixel.projection import Projection
from rfa.cell.pixel.system import System

_BAND_RATIO = 1.45  # the widest band that one projection serves
_SNAPSHOT_TOLERANCE = 5e-3  # a projection's error is the square of its currents'
_CHECK_TOLERANCE = 2e-3
_FIRST_SNAPSHOTS, _CHECKS_A_ROUND, _MOST_ROUNDS = 4, 2, 5
_PROJECTION_TOLERANCE = 0.008
_ANGLE_COUNTS = ((4, 12), (5, 16), (7, 24), (10, 32), (14, 48))
_ANGLE_TOLERANCE = 3e-3
_ANGLE_CHECKS = 8


@dataclass(frozen=True)
class SizeTask:
    design: CellDesign
    size_mm: tuple[float, ...]
    ghz: tuple[float, ...]
    max_theta_rad: float


@dataclass(frozen=True)
class SizeSample:
    angles: AngleGrid
    terms: Complexes  # (frequency, angle, 5): the reflection's four entries times its denominator, then that

    def on(self, angles: AngleGrid) -> Complexes:
        return self.terms if angles == self.angles else self.angles.weights(*angles.samples_rad) @ self.terms


def scattered(count: int, dimensions: int) -> Floats:
    """Return (count, dimensions) in [0, 1): an additive sequence, each of whose beginnings is evenly spread."""
    steps = np.sqrt([2.0, 3.0, 5.0, 7.0, 11.0, 13.0][:dimensions])
    return np.asarray(np.arange(1, count + 1)[:, None] * steps % 1)


def sample_size(task: SizeTask) -> SizeSample:
    system = System(task.design, task.size_mm)
    bands = _bands(task.ghz)
    models = [_projection(system, task, band) if system.mesh.rooftop_count else None for band in bands]

    def terms_at(theta_rad: Floats, phi_rad: Floats) -> Complexes:
        parts = [_terms(system, model, band, theta_rad, phi_rad) for model, band in zip(models, bands, strict=True)]
        return np.concatenate(parts)

    spread = scattered(_ANGLE_CHECKS, 2)
    check_rad = (task.max_theta_rad * np.sqrt(spread[:, 0]), 2 * np.pi * spread[:, 1])
    expected = terms_at(*check_rad)
    for ring_count, spoke_count in _ANGLE_COUNTS:
        angles = AngleGrid(task.max_theta_rad, ring_count, spoke_count)
        one_side = np.tile(np.arange(spoke_count) < spoke_count // 2, ring_count)
        theta_rad, phi_rad = (values[one_side] for values in angles.samples_rad)
        terms = _with_opposites(terms_at(theta_rad, phi_rad), theta_rad, phi_rad, ring_count)
        errors = np.abs(angles.weights(*check_rad) @ terms - expected).max(axis=(1, 2))
        if np.all(errors <= _ANGLE_TOLERANCE * np.abs(terms[..., 4]).max(axis=1)):
            break
    return SizeSample(angles, terms)


def _bands(ghz: tuple[float, ...]) -> list[Floats]:
    bands: list[list[float]] = []
    for value in ghz:
        if not bands or value > _BAND_RATIO * bands[-1][0]:
            bands.append([])
        bands[-1].append(value)
    return [np.array(band) for band in bands]


def _projection(system: System, task: SizeTask, ghz: Floats) -> Projection:
    """Add full solves to the basis until it predicts the next ones."""
    spread = scattered(_FIRST_SNAPSHOTS + _CHECKS_A_ROUND * _MOST_ROUNDS, 2)
    # The top of the band and the widest angles excite the most.
    band_shares = np.resize([1.0, 0.0, 1.0, 0.5, 1.0, 0.75, 0.25], len(spread))
    theta_shares = np.resize([1.0, 1.0, 1.0, 0.4, 1.0, 0.9], len(spread))
    frequencies = ghz[0] + (ghz[-1] - ghz[0]) * band_shares
    points = CellPoints.broadcast(
        task.size_mm, frequencies, task.max_theta_rad * theta_shares, 2 * np.pi * spread[:, 0]
    )

    def solved(start: int, stop: int, tolerance: float) -> tuple[Complexes, Complexes]:
        solutions = [system.solve(points.take(slice(row, row + 1)), tolerance) for row in range(start, stop)]
        return np.stack([one.reflection for one in solutions]), np.concatenate([one.currents for one in solutions])

    _, snapshots = solved(0, _FIRST_SNAPSHOTS, _SNAPSHOT_TOLERANCE)
    for start in range(_FIRST_SNAPSHOTS, len(points), _CHECKS_A_ROUND):
        model = Projection(system, snapshots, (ghz[0], ghz[-1]))
        expected, currents = solved(start, start + _CHECKS_A_ROUND, _CHECK_TOLERANCE)
        predicted, _ = model.evaluate(points.take(slice(start, start + _CHECKS_A_ROUND)))
        if np.abs(predicted - expected).max() <= _PROJECTION_TOLERANCE:
            return model
        snapshots = np.concatenate([snapshots, currents])
    return Projection(system, snapshots, (ghz[0], ghz[-1]))


def _terms(system: System, model: Projection | None, ghz: Floats, theta_rad: Floats, phi_rad: Floats) -> Complexes:
    points = CellPoints.broadcast([0.0], ghz[:, None], theta_rad, phi_rad)
    reflection, denominator = model.evaluate(points) if model else (system.wave(points).bare, np.ones(len(points)))
    entries = np.concatenate([reflection.reshape(-1, 4), np.ones((len(points), 1))], axis=1)
    return np.asarray((entries * denominator[:, None]).reshape(len(ghz), -1, 5))


def _with_opposites(terms: Complexes, theta_rad: Floats, phi_rad: Floats, ring_count: int) -> Complexes:
    """Return the terms of every spoke from those of the first half. Opposite spokes share a denominator."""
    opposite = terms.copy()
    for row in opposite:
        row[:, :4] = reversed_reflection(row[:, :4].reshape(-1, 2, 2), theta_rad, phi_rad).reshape(-1, 4)
    halves = [half.reshape(len(terms), ring_count, -1, 5) for half in (terms, opposite)]
    return np.concatenate(halves, axis=2).reshape(len(terms), -1, 5)
