"""One method on one seed, and a method's standing over its seeds."""

import time
from dataclasses import dataclass
from typing import Any

from rfa.base.checkpoint import Checkpoint
from rfa.base.parallel import using_workers
from rfa.base.progress import listening
from rfa.base.workers import one_blas_thread
from rfa.resolve.synthesis_problem import chosen_method
from rfa.spec.models.heuristics import HEURISTIC_NAMES
from rfa.spec.models.synthesis import Synthesis
from rfa.synthesis.mask import mask_figures
from rfa.synthesis.problem import Problem
from rfa.synthesis.standings import MethodRun

CHECKPOINT_FORMAT = 1

_NAME_PREFIX = "comparison "  # a build's checkpoint of the same run holds no time
_WARM_UP_EVALUATIONS = 2500  # past the first population, so that every compiled loop has been called
_warmed_up: set[str] = set()  # the methods that this process has run


@dataclass(frozen=True)
class Task:
    problem: Problem
    settings: Synthesis
    checkpoint: Checkpoint  # on the comparing machine's disk, or else one that keeps nothing


@dataclass(frozen=True)
class SavedRun:
    format: int
    state: Any  # the method's own
    seconds: float  # of CPU that it had taken


class _TimedCheckpoint(Checkpoint):
    """Keeps a run's CPU time with its state, so that a resumed run reports the time of all its parts."""

    def __init__(self, kept: Checkpoint) -> None:
        self._kept = kept
        self._started = time.thread_time()

    @property
    def seconds(self) -> float:
        return time.thread_time() - self._started

    def load(self, name: str) -> Any:
        saved = self._kept.load(_NAME_PREFIX + name)
        if not isinstance(saved, SavedRun) or saved.format != CHECKPOINT_FORMAT:
            return None
        self._started = time.thread_time() - saved.seconds
        return saved.state

    def save(self, state: Any, name: str) -> None:
        seconds = self.seconds
        self._kept.save(SavedRun(CHECKPOINT_FORMAT, state, seconds), _NAME_PREFIX + name)
        self._started = time.thread_time() - seconds  # saving is no part of the method's time


def run_method(task: Task) -> MethodRun:
    problem, settings = task.problem, task.settings
    with one_blas_thread(), listening(None), using_workers(None):  # all in this thread, whose CPU time counts
        if settings.method in HEURISTIC_NAMES and (kind := settings.method + settings.pso.update) not in _warmed_up:
            chosen_method(settings)(
                problem, seed=0, evaluations=min(settings.evaluations or _WARM_UP_EVALUATIONS, _WARM_UP_EVALUATIONS)
            )
            _warmed_up.add(kind)
        timed = _TimedCheckpoint(task.checkpoint)
        solution = chosen_method(settings, timed)(problem, seed=settings.seed, evaluations=settings.evaluations)
        seconds = timed.seconds
        figures = mask_figures(problem.mask, problem.gain(solution.phase_rad))
    task.checkpoint.discard()
    return MethodRun(
        seed=settings.seed,
        error_db2=float(figures.error_db2),
        worst_db=float(figures.worst_db),
        min_gain_dbi=float(figures.min_gain_dbi),
        evaluations=solution.evaluations,
        seconds=seconds,
        history=tuple(zip(solution.history.evaluations.tolist(), solution.history.error_db2.tolist(), strict=True)),
    )
