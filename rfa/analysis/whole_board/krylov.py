"""The iteration: flexible GMRES, preconditioned on the right so that it watches the true residual.

Each cycle runs in single precision, on the preconditioner's own system. The residual is then taken afresh: in
double, if the tolerance is fine.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, gcrotmk

from rfa.analysis.whole_board.precision import AnyComplexes
from rfa.analysis.whole_board.preconditioner import Preconditioner
from rfa.analysis.whole_board.system import System
from rfa.base.arrays import Complexes

MOST_STEPS = 1000
_FIRST_RESTART = 16  # it doubles with each cycle
_MOST_RESTART = 256
_KRYLOV_BYTES = 1.2e9
_SINGLE_FLOOR = 3e-5  # one cycle in single precision is asked to lower the residual by no more
_SINGLE_CHECKS = 1e-3  # single precision knows a residual this large to about 1 %


class NotConvergedError(ArithmeticError):
    """The iteration stopped above its tolerance, so there is no result."""

    def __init__(self, ghz: float, steps: int, residual: float, tolerance: float) -> None:
        super().__init__(ghz, steps, residual, tolerance)
        self.ghz, self.steps, self.residual, self.tolerance = ghz, steps, residual, tolerance

    def __str__(self) -> str:
        return (
            f"at {self.ghz:g} GHz the whole board did not converge: after {self.steps} steps "
            f"the residual is {self.residual:.1e}, and {self.tolerance:.1e} is needed"
        )


@dataclass(frozen=True)
class Stop:
    tolerance: float
    most_steps: int

    def __post_init__(self) -> None:
        if not 0 < self.tolerance < 1:
            raise ValueError(f"the tolerance must lie between 0 and 1, not {self.tolerance}")


@dataclass(frozen=True)
class Iterated:
    currents: Complexes
    steps: int
    residual: float  # over the norm of the right-hand side


def restart_steps(unknown_count: int) -> int:
    return int(np.clip(_KRYLOV_BYTES / (16 * unknown_count), _FIRST_RESTART, _MOST_RESTART))


def iterate(
    system: System,
    preconditioner: Preconditioner,
    tested: Complexes,
    start: Complexes,
    stop: Stop,
    on_step: Callable[[float], None],
) -> Iterated:
    """Solve Z x = tested. `on_step` is told the share of the way to the tolerance, in decades."""
    tolerance, most_steps = stop.tolerance, stop.most_steps
    scale = float(np.linalg.norm(tested))
    if scale == 0:
        return Iterated(np.zeros_like(tested), 0, 0.0)
    shape = (len(tested), len(tested))
    currents, steps, share = start, 0, 0.0

    def counted_product(trial: AnyComplexes) -> AnyComplexes:
        nonlocal steps
        steps += 1
        on_step(share)
        return preconditioner.system.apply(trial)

    checked_on = system if tolerance < _SINGLE_CHECKS else preconditioner.system
    while True:
        remainder = (tested - checked_on.apply(currents.astype(checked_on.precision, copy=False))) / scale
        residual = float(np.linalg.norm(remainder))
        if residual <= tolerance:
            return Iterated(currents, steps, residual)
        if steps >= most_steps or not np.isfinite(residual):
            raise NotConvergedError(system.model.ghz, steps, residual, tolerance)
        share = float(np.clip(np.log(residual) / np.log(tolerance), share, 1))
        change, _ = gcrotmk(  # with nothing recycled, one of its cycles is flexible GMRES
            LinearOperator(shape, counted_product, dtype=np.complex64),
            (remainder / residual).astype(np.complex64),
            rtol=max(0.95 * tolerance / residual, _SINGLE_FLOOR),
            maxiter=1,
            M=LinearOperator(shape, preconditioner.apply, dtype=np.complex64),
            m=min(_FIRST_RESTART + steps, restart_steps(len(tested)), most_steps - steps),
            k=0,
        )
        currents = currents + scale * residual * change
