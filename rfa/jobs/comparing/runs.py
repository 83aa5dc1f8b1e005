"""One method on one seed, and a method's standing over its seeds."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from rfa.base.parallel import using_workers
from rfa.base.progress import listening
from rfa.base.workers import one_blas_thread
from rfa.spec.models.heuristics import HEURISTIC_NAMES
from rfa.spec.models.synthesis import Synthesis
from rfa.stages.support.synthesis_problem import chosen_method
from rfa.synthesis.mask import mask_figures
from rfa.synthesis.problem import Problem

_WARM_UP_EVALUATIONS = 2500  # past the first population, so that every compiled loop has been called
_warmed_up: set[str] = set()  # the methods that this process has run


@dataclass(frozen=True)
class MethodRun:
    """What one seed reached, on the mask's points that were optimised."""

    seed: int
    error_db2: float
    worst_db: float
    min_gain_dbi: float
    evaluations: int
    seconds: float  # of CPU, without imports and compiling
    history: tuple[tuple[int, float], ...]  # evaluations spent, and the lowest error by then


@dataclass(frozen=True)
class Standing:
    """A method and its runs, in the order of their seeds."""

    method: str
    runs: tuple[MethodRun, ...]

    @property
    def best_db2(self) -> float:
        return min(run.error_db2 for run in self.runs)

    @property
    def mean_db2(self) -> float:
        return fmean(run.error_db2 for run in self.runs)

    @property
    def worst_db2(self) -> float:
        return max(run.error_db2 for run in self.runs)

    @property
    def mean_min_gain_dbi(self) -> float:
        return fmean(run.min_gain_dbi for run in self.runs)

    @property
    def mean_evaluations(self) -> float:
        return fmean(run.evaluations for run in self.runs)

    @property
    def mean_seconds(self) -> float:
        return fmean(run.seconds for run in self.runs)


def ranked(standings: Sequence[Standing]) -> tuple[Standing, ...]:
    """Order by mean error. Errors that round to the same millionth of a dB² are a tie, which the gain breaks."""
    return tuple(sorted(standings, key=lambda each: (round(each.mean_db2, 6), -each.mean_min_gain_dbi)))


def run_method(task: tuple[Problem, Synthesis]) -> MethodRun:
    problem, settings = task
    method = chosen_method(settings)
    with one_blas_thread(), listening(None), using_workers(None):  # all in this thread, whose CPU time counts
        if settings.method in HEURISTIC_NAMES and (kind := settings.method + settings.pso.update) not in _warmed_up:
            method(problem, seed=0, evaluations=min(settings.evaluations or _WARM_UP_EVALUATIONS, _WARM_UP_EVALUATIONS))
            _warmed_up.add(kind)
        started = time.thread_time()
        solution = method(problem, seed=settings.seed, evaluations=settings.evaluations)
        seconds = time.thread_time() - started
        figures = mask_figures(problem.mask, problem.gain(solution.phase_rad))
    return MethodRun(
        seed=settings.seed,
        error_db2=float(figures.error_db2),
        worst_db=float(figures.worst_db),
        min_gain_dbi=float(figures.min_gain_dbi),
        evaluations=solution.evaluations,
        seconds=seconds,
        history=tuple(zip(solution.history.evaluations.tolist(), solution.history.error_db2.tolist(), strict=True)),
    )
