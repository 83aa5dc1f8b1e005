"""What the synthesis benchmarks share: the shipped masks as problems, and the peers set to work on them."""

import contextlib
import tempfile
import time
from collections.abc import Callable

import numpy as np
from scipy.optimize import dual_annealing

from benchmarks.shipped import THESIS_MODEL, run_of
from rfa.base.arrays import Floats
from rfa.resolve.synthesis_problem import synthesis_problem
from rfa.synthesis.problem import Problem

TURN = 2 * np.pi


def mask_problem(name: str) -> Problem:
    spec, run = run_of(name, THESIS_MODEL)
    return synthesis_problem(spec, run.artifact("requirement").channels[0], run.artifact("target").channels[0])


class Spent(Exception):
    """A peer has used up its time or its evaluations."""


class Watch:
    """The mask's error as a peer's objective, from the whole pattern in numpy. It notes each new best, and when."""

    def __init__(
        self, problem: Problem, *, seconds: float = np.inf, evaluations: float = np.inf, enough_db2: float = -np.inf
    ) -> None:
        self.problem = problem
        self.evaluations = 0
        self.seconds = 0.0  # of CPU
        self.bests: list[tuple[float, float]] = []  # seconds and error
        self.best_rad: Floats | None = None
        self._most_seconds, self._most_evaluations, self._enough_db2 = seconds, evaluations, enough_db2
        self.restart_clock()

    def restart_clock(self) -> None:
        """Leave out what came before, such as imports and compiling."""
        self._started = time.process_time()

    def __call__(self, phase_rad: Floats) -> float:
        return self.note(float(self.problem.error_db2(phase_rad)), phase_rad)

    def note(self, error_db2: float, phase_rad: Floats | None = None) -> float:
        self.evaluations += 1
        self.seconds = time.process_time() - self._started
        if error_db2 < self.error_db2:
            self.bests.append((self.seconds, error_db2))
            self.best_rad = None if phase_rad is None else np.array(phase_rad, dtype=float)
        if (
            self.seconds >= self._most_seconds
            or self.evaluations >= self._most_evaluations
            or error_db2 <= self._enough_db2
        ):
            raise Spent
        return error_db2

    @property
    def error_db2(self) -> float:
        return self.bests[-1][1] if self.bests else np.inf

    def seconds_to(self, error_db2: float) -> float | None:
        return next((seconds for seconds, error in self.bests if error <= error_db2), None)

    def follow(self, peer: Callable[["Watch"], None]) -> bool:
        """Run a peer until it ends or is spent. Return whether it is installed."""
        try:
            with contextlib.suppress(Spent):
                peer(self)
        except ImportError:
            return False
        return True


def scipy_dual_annealing(watch: Watch) -> None:
    """Without its local search, which would spend every evaluation on finite differences."""
    bounds = [(0.0, TURN)] * len(watch.problem.sites)
    watch.restart_clock()
    dual_annealing(watch, bounds, maxiter=10**6, maxfun=10**9, no_local_search=True, seed=0)


def pyswarms_pso(watch: Watch, wall: str = "reflective", population: int = 200) -> None:
    """With the thesis' constants and its limit on the velocity."""
    cells = len(watch.problem.sites)
    # Importing pyswarms, and making a swarm, each open a log in the working folder.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        from pyswarms.single import GlobalBestPSO

        np.random.seed(0)  # noqa: NPY002 - the generator that pyswarms draws from
        swarm = GlobalBestPSO(
            population,
            cells,
            {"w": 0.729, "c1": 1.49445, "c2": 1.49445},
            bounds=(np.zeros(cells), np.full(cells, TURN)),
            bh_strategy=wall,
            velocity_clamp=(-np.pi, np.pi),
        )

        def errors(positions: Floats) -> Floats:
            swarm.pos_history.clear()  # it would keep every swarm: a gigabyte in 100,000 evaluations
            swarm.velocity_history.clear()
            return np.array([watch(position) for position in positions])  # quicker than one large batch

        watch.restart_clock()
        swarm.optimize(errors, iters=10**6, verbose=False)
