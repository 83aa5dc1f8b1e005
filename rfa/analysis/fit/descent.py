"""The likeliest point under one local model: damped Gauss-Newton steps, by turns with the noise's estimate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rfa.analysis.fit.model import STEP, LocalModel
from rfa.analysis.fit.noise import Noise
from rfa.analysis.fit.readings import Values
from rfa.base.arrays import Complexes, Floats

_MOST_STEPS = 12
_MOST_TURNS = 4
_SETTLED = 0.05  # a fall in the sum of squares
_SHARES = np.array([1.0, 0.5, 0.2, 0.05])  # of a step, tried together


@dataclass(frozen=True)
class Optimum:
    model: LocalModel
    point: Floats
    noises: tuple[Noise, ...]  # of each reading

    @cached_property
    def linearised(self) -> tuple[list[Floats], list[Floats]]:
        """Each reading's (R,) residuals, and their (R, P) derivatives."""
        points = np.vstack([self.point, self.point + STEP * np.eye(len(self.point))])
        residuals = self.residuals(points)
        return [each[0] for each in residuals], [(each[1:] - each[0]).T / STEP for each in residuals]

    @cached_property
    def jacobian(self) -> Floats:
        return np.concatenate(self.linearised[1])

    @cached_property
    def precision(self) -> Floats:
        return np.asarray(self.jacobian.T @ self.jacobian + np.eye(len(self.point)))

    @cached_property
    def covariance(self) -> Floats:
        return np.asarray(np.linalg.inv(self.precision), dtype=float)

    @cached_property
    def fields(self) -> list[Complexes]:
        return [each[0] for each in self.model.fields(self.point[None])]

    @cached_property
    def predicted(self) -> list[Values]:
        changes = self.model.antenna.unknowns.at(self.point)
        each = zip(self.model.antenna.problem.readings, self.fields, self.noises, strict=True)
        return [reading.predicted(fields, changes, noise) for reading, fields, noise in each]

    def residuals(self, points: Floats) -> list[Floats]:
        changes, readings = self.model.antenna.unknowns.at(points), self.model.antenna.problem.readings
        each = zip(readings, self.model.fields(points), self.noises, strict=True)
        return [reading.residuals(fields, changes, noise) for reading, fields, noise in each]

    def costs(self, points: Floats) -> Floats:
        """Return (B,): the sums of squares, the priors' included."""
        return np.asarray(sum((each**2).sum(axis=1) for each in (*self.residuals(points), points)))

    def with_noise_left(self) -> "Optimum":
        """Return the same point, with the noise that its errors show."""
        antenna, noises = self.model.antenna, []
        changes = antenna.unknowns.at(self.point)
        for index, reading in enumerate(antenna.problem.readings):
            jacobian = self.linearised[1][index]
            fitted = float(np.sum(jacobian @ self.covariance * jacobian)) + (reading.levels is None)
            scale = abs(reading.scale(self.fields[index], changes, self.noises[index]).item())
            noise = reading.noise_left(self.predicted[index], fitted)
            noises.append(replace(noise, least=scale * antenna.least_deviations[index]))
        return Optimum(self.model, self.point, tuple(noises))


def descended(model: LocalModel, point: Floats, noises: Sequence[Noise]) -> Optimum:
    """Return the nearest minimum, at a fixed noise."""
    bounds = model.antenna.unknowns.bounds
    here, damping = Optimum(model, point, tuple(noises)), 0.0
    for _ in range(_MOST_STEPS):
        residuals = np.concatenate(here.linearised[0])
        gradient = here.jacobian.T @ residuals + here.point
        step = -np.linalg.solve(here.precision + damping * np.eye(len(point)), gradient)
        if -step @ gradient < _SETTLED:
            break
        tried = np.clip(here.point + _SHARES[:, None] * step, -bounds, bounds)
        falls = residuals @ residuals + here.point @ here.point - here.costs(tried)
        best = int(falls.argmax())
        damping = damping / 10 if best == 0 and falls[0] > 0 else 10 * damping + 1
        if falls[best] > 0:
            here = Optimum(model, tried[best], here.noises)
    return here


def settled(start: Optimum) -> Optimum:
    """Return the minimum at the noise that it shows itself."""
    here = start
    for _ in range(_MOST_TURNS):
        before = here.with_noise_left()
        here = descended(before.model, before.point, before.noises)
        step = here.point - before.point
        if step @ here.precision @ step < 1:
            break
    return here
