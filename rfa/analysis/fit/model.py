"""A quick model of what the range reads, which agrees with a solved board in value and in slope.

    values(point) = quick(point) + offset + slopes (point - anchor)

`quick` is the periodic model, with `QuickCells`. It has the curvature, and the correction has the accuracy.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rfa.analysis.fit.antenna import Radiating, Use, periodic_fields
from rfa.analysis.fit.board import QuickCells
from rfa.analysis.fit.feed import FeedChange
from rfa.analysis.fit.model_error import error_shapes, error_unknowns, scatter_deviation, scatter_factors
from rfa.analysis.fit.readings import Case, Part, Reading
from rfa.analysis.fit.unknowns import MOUNT, Unknowns
from rfa.analysis.fit.views import Observer
from rfa.analysis.measured.peak import peak_uv
from rfa.antenna.radiation.radiator import Radiator
from rfa.base.arrays import Complexes, Floats, wavenumber

STEP = 1e-4  # of a prior, for a derivative


@dataclass(frozen=True)
class Problem:
    uses: tuple[Use, ...]
    readings: tuple[Reading, ...]
    unknowns: Unknowns
    is_periodic: bool = False

    def by_periodic_model(self) -> "Problem":
        return replace(self, unknowns=Unknowns((*self.unknowns.items, *error_unknowns())), is_periodic=True)

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple(part for reading in self.readings for part in reading.parts)

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        return tuple(dict.fromkeys(part.case for part in self.parts))


@dataclass(frozen=True)
class Solved:
    point: Floats
    fields: Mapping[Case, Radiating]


@dataclass(frozen=True)
class QuickCase:
    unknowns: Unknowns
    radiator: Radiator
    cells: QuickCells
    feed: FeedChange
    beam_cosine: float  # of the drawn beam's angle from the normal
    peak_amplitude: float  # and the square root of its gain
    error_shapes: Complexes  # (unknowns, n) of the periodic model's error, where that is fitted

    def reflected(self, points: Floats) -> Complexes:
        """Return (B, n, 2) at (B, P) points."""
        lit = np.exp(self.feed.logarithm(self.unknowns.at(points)))
        return np.asarray(self.cells.reflected(points[:, self.unknowns.of_role("board")]) * lit[..., None])

    def sources(self, points: Floats, anchor: Floats) -> Complexes:
        """Return (B, K, n), for an observer at the anchor. A further tilt of the board is a slope of phase."""
        tilt_rad = np.radians(self.unknowns.at(points - anchor).of(MOUNT))
        slope_rad = wavenumber(self.feed.ghz) * self.beam_cosine * tilt_rad @ self.feed.xy_mm.T
        error = points[:, self.unknowns.of_role("cells")] @ self.error_shapes
        return self.radiator.sources(self.reflected(points) * np.exp(error - 1j * slope_rad)[..., None])


def quick_cases(problem: Problem) -> dict[Case, QuickCase]:
    unknowns = problem.unknowns
    steps = np.eye(len(unknowns))[unknowns.of_role("board")]
    stepped = periodic_fields(problem.uses, problem.cases, [unknowns.at(step) for step in (*steps, *-steps[:1])])
    quick = {}
    for case in problem.cases:
        use = problem.uses[case.use]
        channel, drawn = use.channels[case.wave], use.drawn_field(case)
        fields = np.reshape([each[case].field.on_cells for each in stepped], (-1, *drawn.on_cells.shape))
        cells = QuickCells.through(drawn.on_cells, fields, channel.polarization_out)
        feed = FeedChange.on(channel.sites.xy_mm, use.feed, channel, drawn.radiator.ghz)
        phase_rad = np.angle(channel.co_polar_reflection(use.cells.reflections[case.wave][case.frequency]))
        shapes = error_shapes(phase_rad, 2 * channel.sites.xy_mm / drawn.sides_mm)[: len(unknowns.of_role("cells"))]
        beam_uv = peak_uv(drawn)
        amplitude = float(np.sqrt(drawn.gain_at(beam_uv)[0]))
        quick[case] = QuickCase(unknowns, drawn.radiator, cells, feed, beam_cosine(beam_uv), amplitude, shapes)
    return quick


def beam_cosine(uv: Floats) -> float:
    return float(np.sqrt(max(1 - float(uv @ uv), 0.1)))


class Antenna:
    """The problem's boards as the range sees them. A solved board serves for feeds and mounts a little off its own."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.unknowns = problem, problem.unknowns
        self.quick = quick_cases(problem)
        self._feeds: dict[tuple[Case, int], FeedChange] = {}

    @cached_property
    def least_deviations(self) -> list[Floats]:
        """Each reading's least noise, in the unit of the board's field."""
        drawn = np.zeros(len(self.unknowns))

        def scattered(part: Part) -> Complexes:
            quick = self.quick[part.case]
            factors = scatter_factors(len(quick.cells.drawn), is_periodic=self.problem.is_periodic)
            sources = quick.sources(drawn[None], drawn) * factors[:, None]
            return part.view.observer(quick.radiator, self.unknowns.at(drawn), rough=True)(sources)

        fields = [np.concatenate(list(map(scattered, each.parts)), axis=1) for each in self.problem.readings]
        return [
            scatter_deviation(field, each.orders) for field, each in zip(fields, self.problem.readings, strict=True)
        ]

    def sources(self, solved: Solved, case: Case, points: Floats) -> Complexes:
        """Return (B, K, m): the solved board under the feeds of (B, P) points."""
        radiating, use = solved.fields[case], self.problem.uses[case.use]
        key = case, len(radiating.xy_mm)
        if key not in self._feeds:
            ghz = radiating.field.radiator.ghz
            self._feeds[key] = FeedChange.on(radiating.xy_mm, use.feed, use.channels[case.wave], ghz)
        feed, untapered = self._feeds[key], solved.point.copy()
        untapered[self.unknowns.among((use.feed.taper,))] = 0  # a solve does not change the feed's taper
        as_solved = self.unknowns.at(untapered)
        logarithm = feed.logarithm(self.unknowns.at(points)) - feed.logarithm(as_solved)
        return np.asarray(radiating.field.sources * np.exp(logarithm + 1j * feed.common_rad(as_solved))[:, None])

    def seen(self, solved: Solved, part: Part, point: Floats) -> Complexes:
        """Return (M,): the solved board, under the feed and on the mount of a point."""
        observer = part.view.observer(solved.fields[part.case].field.radiator, self.unknowns.at(point))
        return np.asarray(observer(self.sources(solved, part.case, point[None]))[0])

    def local_model(self, solved: Solved, point: Floats, probed: Sequence[Complexes] = ()) -> "LocalModel":
        """Return the model about the solved board, with the feed and the mount of `point`.

        `probed` has each part's (P, M) slopes that only further solves could give.
        """
        anchor, board = point.copy(), self.unknowns.of_role("board")
        anchor[board] = solved.point[board]
        anchor[self.unknowns.of_role("cells")] = 0
        corrected = [self._corrected(solved, part, anchor) for part in self.problem.parts]
        for part, slopes in zip(corrected, probed, strict=False):
            part.slopes[:] += slopes
            part.offset[:] += (anchor - solved.point) @ slopes
        return LocalModel(self, anchor, tuple(corrected))

    def feed_slopes(self, solved: Solved, anchor: Floats, probes: Sequence[Solved]) -> list[Complexes]:
        """Return each part's (P, M) slopes that `sources` lacks: a moved feed strikes the cells at other angles."""
        steps = np.reshape([probe.point - solved.point for probe in probes], (len(probes), len(anchor)))
        slopes = []
        for part in self.problem.parts:
            missing = [
                self.seen(probe, part, anchor + step) - self.seen(solved, part, anchor + step)
                for probe, step in zip(probes, steps, strict=True)
            ]
            slopes.append(np.linalg.pinv(steps) @ np.array(missing) if probes else np.zeros((len(anchor), 1), complex))
        return slopes

    def board_slopes(self, model: "LocalModel", solved: Solved, probes: Sequence[Solved]) -> list[Complexes]:
        """Return each part's (P, M) further slopes, that take the model about `solved` through these boards too."""
        boards = solved, *probes
        steps = np.array([each.point - solved.point for each in boards])
        slopes = []
        for part, values in zip(self.problem.parts, model.by_part(model.anchor + steps), strict=True):
            missing = np.array([self.seen(each, part, model.anchor) for each in boards]) - values
            slopes.append(np.linalg.pinv(steps[1:]) @ (missing[1:] - missing[0]))
        return slopes

    def _corrected(self, solved: Solved, part: Part, anchor: Floats) -> "_CorrectedPart":
        unknowns, quick = self.unknowns, self.quick[part.case]
        of_feed, of_place = unknowns.among(quick.feed.feed.names), unknowns.among(part.view.names)
        stepped = np.concatenate([of_feed, of_place])
        points = np.vstack([anchor, anchor + STEP * np.eye(len(anchor))[stepped]])

        radiator = solved.fields[part.case].field.radiator
        sources = self.sources(solved, part.case, points[: 1 + len(of_feed)])
        values = [part.view.observer(radiator, unknowns.at(anchor))(sources)]
        values += [part.view.observer(radiator, unknowns.at(point))(sources[:1]) for point in points[len(sources) :]]
        observer = part.view.observer(quick.radiator, unknowns.at(anchor), rough=True)
        missing = np.concatenate(values) - observer(quick.sources(points, anchor))
        slopes = np.zeros((len(anchor), missing.shape[1]), dtype=complex)
        slopes[stepped] = (missing[1:] - missing[0]) / STEP
        return _CorrectedPart(observer, missing[0], slopes)


@dataclass(frozen=True)
class _CorrectedPart:
    observer: Observer  # of the quick sources
    offset: Complexes  # (M,)
    slopes: Complexes  # (P, M)


@dataclass(frozen=True)
class LocalModel:
    antenna: Antenna
    anchor: Floats
    parts: tuple[_CorrectedPart, ...]

    def by_part(self, points: Floats) -> list[Complexes]:
        """Return each part's (B, M) fields at (B, P) points."""
        unknowns, problem = self.antenna.unknowns, self.antenna.problem
        sources, rows = {}, {}
        for case, quick in self.antenna.quick.items():
            felt = np.append(unknowns.of_role("board", "cells"), unknowns.among((*quick.feed.feed.names, *MOUNT)))
            differs = (points[:, felt] != points[0, felt]).any(axis=1)
            differs[0] = True
            sources[case] = quick.sources(points[differs], self.anchor)
            rows[case] = np.where(differs, differs.cumsum() - 1, 0)  # the other points share the first one's sources
        return [
            corrected.observer(sources[part.case])[rows[part.case]]
            + corrected.offset
            + (points - self.anchor) @ corrected.slopes
            for part, corrected in zip(problem.parts, self.parts, strict=True)
        ]

    def fields(self, points: Floats) -> list[Complexes]:
        """Return the same for each reading."""
        parts = iter(self.by_part(points))
        readings = self.antenna.problem.readings
        return [np.concatenate([next(parts) for _ in reading.parts], axis=1) for reading in readings]
