"""The fit: descents on a local model, which is corrected by solving the board wherever the last descent ended."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from rfa.analysis.fit.antenna import periodic_fields, whole_fields
from rfa.analysis.fit.descent import Optimum, descended, settled
from rfa.analysis.fit.misfit import is_hopeless
from rfa.analysis.fit.model import Antenna, Solved
from rfa.analysis.fit.unknowns import MOUNT
from rfa.base.arrays import LIGHT_MM_GHZ, Complexes, Floats, Ints
from rfa.base.progress import advance, listening

USUAL_SOLVES = 10  # for the estimate of the time; moved feeds share most of their work
_MOST_ROUNDS = 7
_SOFT = 0.1  # priors: an axis of the posterior that is longer than this
_NEAR, _SETTLED = 8.0, 2.0  # standard deviations from the board last solved: to take slopes there, and to stop
_DETUNED_STARTS = (0.0, -1.5, 1.5, -3.5, 3.5)  # priors of the board's first unknown
_WIDEST_TILT = 4.0  # priors, of the first search for the mounting angles
_MOST_TILTS = 15
_LEAST_PROBE_RAD = np.radians(1.0)  # rms, so that a solve's own error does not spoil the slope
_LONGEST_LEAST_PROBE = 0.2  # priors
_RIVAL_COST = 9.0  # another minimum within this of the best is as good, at three standard deviations
_RIVAL_DISTANCE = 4.0


@dataclass(frozen=True)
class Search:
    optimum: Optimum
    drawn: Solved
    solved: Solved  # the board last solved
    rivals: tuple[Floats, ...]  # other points that explain the data as well
    solves: int  # of the board, at each frequency

    @property
    def last_step(self) -> Floats:
        """From the board last solved to the optimum."""
        return np.asarray(self.optimum.point - self.solved.point)

    @property
    def is_settled(self) -> bool:
        return _distance(self.optimum, self.solved.point) < 2 * _SETTLED


def search(antenna: Antenna) -> Search:
    problem, unknowns = antenna.problem, antenna.unknowns
    solver, solves = periodic_fields if problem.is_periodic else whole_fields, 0

    def solve(*points: Floats) -> list[Solved]:
        nonlocal solves
        advance("fit: boards solved", solves, solves + len(points) + 1)
        solves += len(points)
        with listening(None):
            fields = solver(problem.uses, problem.cases, [unknowns.at(point) for point in points])
        return [Solved(point, each) for point, each in zip(points, fields, strict=True)]

    (drawn,) = solve(np.zeros(len(unknowns)))
    solved, best = drawn, _first_optimum(antenna, drawn)
    slopes: list[Complexes] = []
    probed = None  # the board about which the slopes were last taken
    board = unknowns.of_role("board")
    for number in range(_MOST_ROUNDS):
        (solved,) = solve(best.point)
        best = _refitted(antenna, solved, best, slopes)
        if number == 0:
            best = min(best, *_other_optima(best), key=_cost_at_noise_of(best))
        if number >= 1 and is_hopeless(best):
            break
        if number == 0 and _distance(best, solved.point) > _NEAR:
            continue
        # A slope that is wrong along a soft axis passes for information, and would hold the fit where it is.
        if not problem.is_periodic and (probed is None or _distance(best, probed, board) > _SETTLED):
            if probed is None:
                slopes = antenna.feed_slopes(solved, best.model.anchor, solve(*_moved_feeds(antenna, solved)))
            if len(board):
                probes = solve(*_probes(best, solved, 0.0 if probed is None else _SOFT))
                further = antenna.board_slopes(best.model, solved, probes)
                slopes = [old + new for old, new in zip(slopes, further, strict=True)]
            best, probed = _refitted(antenna, solved, best, slopes), solved.point
        if _distance(best, solved.point) < _SETTLED:
            break
    advance("fit: boards solved", solves, solves)
    return Search(best, drawn, solved, _rivals(best), solves)


def _first_optimum(antenna: Antenna, drawn: Solved) -> Optimum:
    """Find the beam, and then the best of several detunings."""
    noises = tuple(reading.first_noise() for reading in antenna.problem.readings)
    here = Optimum(antenna.local_model(drawn, drawn.point), drawn.point, noises)
    tilted = _tilted_points(antenna)
    point = tilted[
        np.concatenate([here.costs(batch) for batch in np.array_split(tilted, _MOST_TILTS) if len(batch)]).argmin()
    ]
    here = descended(antenna.local_model(drawn, point), point, noises)
    here = min(here, *_other_optima(here), key=_cost_at_noise_of(here))
    return _refitted(antenna, drawn, here, [])


def _tilted_points(antenna: Antenna) -> Floats:
    """Return the drawn board on a grid of mounts, about a beamwidth apart."""
    unknowns = antenna.unknowns
    mount = unknowns.among(MOUNT)
    side_wavelengths = max(
        max(quick.radiator.sites.sides_mm) * quick.radiator.ghz / LIGHT_MM_GHZ for quick in antenna.quick.values()
    )
    axes = []
    for index in mount:
        beams = _WIDEST_TILT * np.radians(unknowns.items[index].prior) * side_wavelengths
        axes.append(np.linspace(-_WIDEST_TILT, _WIDEST_TILT, min(2 * int(np.ceil(1.5 * beams)) + 1, _MOST_TILTS)))
    tilts = np.array(list(product(*axes)))
    points = np.zeros((len(tilts), len(unknowns)))
    points[:, mount] = tilts
    return points


def _refitted(antenna: Antenna, solved: Solved, start: Optimum, slopes: Sequence[Complexes]) -> Optimum:
    """The model is made again where the feed or the mount has moved far, which needs no solve."""
    here, moving = start, antenna.unknowns.of_role("feed", "place")
    for _ in range(3):
        model = antenna.local_model(solved, here.point, slopes)
        here = settled(Optimum(model, here.point, here.noises))
        if np.abs(here.point - model.anchor)[moving].max(initial=0) < 0.1:
            break
    return here


def _other_optima(best: Optimum) -> list[Optimum]:
    """Amplitudes alone may not show which way the cells are detuned, so start from either side."""
    board = best.model.antenna.unknowns.of_role("board")
    starts = np.tile(best.point, (len(_DETUNED_STARTS), 1))
    if not len(board):
        return [best]
    starts[:, board] = 0
    starts[:, board[0]] = _DETUNED_STARTS
    return [descended(best.model, start, best.noises) for start in starts]


def _cost_at_noise_of(best: Optimum) -> Callable[[Optimum], float]:
    return lambda other: float(best.costs(other.point[None])[0])


def _rivals(best: Optimum) -> tuple[Floats, ...]:
    cost, physical = _cost_at_noise_of(best), best.model.antenna.unknowns.of_role("board", "feed", "place")
    deviations = np.sqrt(np.diag(best.covariance))
    return tuple(
        other.point
        for other in _other_optima(best)
        if cost(other) < cost(best) + _RIVAL_COST
        and np.abs((other.point - best.point) / deviations)[physical].max() > _RIVAL_DISTANCE
    )


def _moved_feeds(antenna: Antenna, solved: Solved) -> Floats:
    """Return the solved board with each feed one prior away along each axis, or a plane wave turned so far."""
    items = antenna.unknowns.items
    moved = [index for index in antenna.unknowns.of_role("feed") if not items[index].is_nuisance]
    return np.asarray(solved.point + np.eye(len(items))[moved])


def _probes(best: Optimum, solved: Solved, shortest: float) -> Floats:
    """Return boards along the posterior's longest axis, and any others over `shortest`, as far out as each reaches."""
    antenna = best.model.antenna
    board = antenna.unknowns.of_role("board")
    variances, axes = np.linalg.eigh(best.covariance[np.ix_(board, board)])
    is_probed = np.sqrt(variances) >= min(shortest, np.sqrt(variances[-1]))
    lengths, axes = np.sqrt(variances[is_probed]), axes[:, is_probed].T
    turns_rad = np.concatenate([2 * axes @ quick.cells.detunings for quick in antenna.quick.values()], axis=1)
    least = np.minimum(_LEAST_PROBE_RAD / (np.sqrt(np.mean(turns_rad**2, axis=1)) + 1e-12), _LONGEST_LEAST_PROBE)
    onward = np.where(axes @ (best.point - solved.point)[board] < 0, -1.0, 1.0)
    points = np.tile(solved.point, (len(axes), 1))
    points[:, board] += (onward * np.maximum(lengths, least))[:, None] * axes
    return points


def _distance(best: Optimum, point: Floats, among: Ints | None = None) -> float:
    """Return how far the optimum is from a point, in standard deviations: by default in all that a solve takes."""
    among = best.model.antenna.unknowns.of_role("board", "feed") if among is None else among
    step = (best.point - point)[among]
    return float(np.sqrt(step @ np.linalg.solve(best.covariance[np.ix_(among, among)], step)))
