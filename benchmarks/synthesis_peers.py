"""`auto` against metasurface-py, pyswarms and scipy, as CPU time to an equal error.

None of the peers has a mask objective, so each is given the mask's error, and starts from its own random phases.
A peer runs for a fixed time of CPU, with imports and compiling left out. Its row gives the lowest error that
it reached (errors under 0.001 dB² count as equal), when it first reached it, and when `auto` first did.
The gain is there because a relative mask can be met by throwing power away.
The last peer is what an expert would write: scipy's L-BFGS-B on an exact gradient derived by hand.

`python -m benchmarks.synthesis_peers [expert]`: with `expert`, only that peer, in several turns with `auto`.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.optimize import minimize

from benchmarks.mask_problems import TURN, Spent, Watch, mask_problem, pyswarms_pso, scipy_dual_annealing
from rfa.antenna.axis_sum import steering
from rfa.base.arrays import Floats
from rfa.base.workers import one_blas_thread
from rfa.resolve.synthesis_problem import chosen_method
from rfa.spec.models.synthesis import Synthesis
from rfa.synthesis.mask import mask_figures, violation_db
from rfa.synthesis.method import Tally
from rfa.synthesis.problem import Problem

MASKS = ("morocco-625", "sector-cosec-805", "cantabria-3600")
PEER_SECONDS = 5.0
AUTO_SECONDS = 30.0
MET_DB2 = 1e-3
TURNS = 5
STEPS = (1e-3, 1e-2)  # learning rates, over the cells; of the powers of ten, one of these does best


def metasurface_continuous(watch: Watch) -> None:
    """Its default optimiser: L-BFGS-B on finite differences."""
    from metasurface_py.elements import ContinuousPhaseSpace, PhaseOnlyCell
    from metasurface_py.geometry import RectangularLattice
    from metasurface_py.optimize import optimize_continuous
    from metasurface_py.surfaces import Metasurface

    problem = watch.problem
    periods_m = (period / 1000 for period in problem.sites.period_mm)
    surface = Metasurface(
        RectangularLattice(*problem.sites.grid.counts, *periods_m), PhaseOnlyCell(ContinuousPhaseSpace())
    )
    watch.restart_clock()
    optimize_continuous(lambda phase, *_: watch(phase), surface, problem.ghz * 1e9, None, seed=0, maxfun=10**9)


def metasurface_gradient(watch: Watch, step: float) -> None:
    """Its gradient descent, on a compiled JAX objective."""
    os.environ["JAX_PLATFORMS"] = "cpu"
    import jax
    from metasurface_py.optimize.gradient import optimize_gradient

    error = jax.jit(jax_error(watch.problem))
    cells = len(watch.problem.sites)

    def watched(phase_rad: Any) -> Any:
        value = error(phase_rad)
        if not isinstance(value, jax.core.Tracer):
            watch.note(float(value), phase_rad)
        return value

    optimize_gradient(error, cells, maxiter=1)
    watch.restart_clock()
    optimize_gradient(watched, cells, maxiter=10**9, learning_rate=step * cells, seed=0)


def jax_error(problem: Problem) -> Callable[[Any], Any]:
    """Return the error of a relative mask on a full rectangle of cells, by the same two matrix products."""
    import jax.numpy as jnp

    sites, mask = problem.sites, problem.mask
    u, row = np.unique(mask.u, return_inverse=True)
    v, column = np.unique(mask.v, return_inverse=True)
    along_x = jnp.asarray(steering(sites.grid.axis_mm(0), problem.ghz, u))
    along_y = jnp.asarray(steering(sites.grid.axis_mm(1), problem.ghz, v))

    def error(phase_rad: Any) -> Any:
        board = (problem.sources * jnp.exp(1j * phase_rad)).reshape(-1, *sites.grid.counts)
        field = (problem.weights * (along_x @ board @ along_y.T)[:, row, column]).sum(axis=0)
        level_db = 10 * jnp.log10(field.real**2 + field.imag**2 + 1e-30)
        level_db -= level_db.max()
        return jnp.mean(jnp.maximum(jnp.maximum(level_db - mask.upper_db, mask.lower_db - level_db), 0) ** 2)

    return error


def scipy_exact_gradient(watch: Watch) -> None:
    """Restarted from new random phases whenever it converges."""
    problem, random = watch.problem, np.random.default_rng(0)

    def error_and_gradient(phase_rad: Floats) -> tuple[float, Floats]:
        field = problem.field(phase_rad)
        gain = field.real**2 + field.imag**2
        miss_db = violation_db(problem.mask, gain)
        by_level = 2 * miss_db / len(gain)
        by_level[np.argmax(gain)] -= by_level.sum()  # the bounds move with the peak
        pull = 20 / np.log(10) * by_level * field.conj() / gain
        by_phasor = (problem.sources * problem.array_factor.transposed(problem.weights * pull)).sum(axis=0)
        return watch.note(float(np.mean(miss_db**2)), phase_rad), -(by_phasor * np.exp(1j * phase_rad)).imag

    watch.restart_clock()
    while watch.error_db2 > MET_DB2:
        minimize(error_and_gradient, random.uniform(0, TURN, len(problem.sites)), jac=True, method="L-BFGS-B")


PEERS: dict[str, Callable[[Watch], None]] = {
    "metasurface-py, `optimize_continuous`": metasurface_continuous,
    **{f"metasurface-py, JAX gradient, step {step:g}": partial(metasurface_gradient, step=step) for step in STEPS},
    "pyswarms": pyswarms_pso,
    "scipy, `dual_annealing`": scipy_dual_annealing,
    "scipy, L-BFGS-B with a gradient by hand": scipy_exact_gradient,
}


def watched_auto(problem: Problem, until_db2: float) -> Watch:
    """Run `auto` with its defaults, noting the errors that it reports, until it reaches this one."""
    method, spend = chosen_method(Synthesis()), Tally.spend
    method(problem, seed=0, evaluations=20)  # its imports
    watch = Watch(problem, seconds=AUTO_SECONDS)

    def noting(tally: Tally, evaluations: int, error_db2: float) -> None:
        spend(tally, evaluations, error_db2)
        if watch.note(error_db2) <= until_db2:
            raise Spent

    with patch.object(Tally, "spend", noting), suppress(Spent):
        method(problem, seed=0, evaluations=None)
    return watch


def print_mask(name: str) -> None:
    problem = mask_problem(name)
    watches = {}
    for label, peer in PEERS.items():
        watch = Watch(problem, seconds=PEER_SECONDS)
        if watch.follow(peer):
            watches[label] = watch
    auto = watched_auto(problem, max(MET_DB2, min(watch.error_db2 for watch in watches.values())))
    for label in PEERS:
        print(f"| {name} | {label} | {row(watches[label], auto) if label in watches else 'not installed | | | |'} |")


def row(peer: Watch, auto: Watch) -> str:
    error_db2 = max(peer.error_db2, MET_DB2)
    peer_s, auto_s = peer.seconds_to(error_db2), auto.seconds_to(error_db2)
    gain_dbi = mask_figures(peer.problem.mask, peer.problem.gain(peer.best_rad)).min_gain_dbi
    reached = f"{error_db2:.3g} | {gain_dbi:.1f} | {peer_s:.2f}"
    if peer_s is None or auto_s is None:
        return f"{reached} | not reached |"
    return f"{reached} | {auto_s:.3f} | {peer_s / auto_s:,.1f}"


def print_expert(name: str) -> None:
    """Both repeat their steps exactly, so each turn runs only as far as the error that the peer's first run reached."""
    problem = mask_problem(name)
    first = Watch(problem, seconds=PEER_SECONDS)
    first.follow(scipy_exact_gradient)
    error_db2 = max(first.error_db2, MET_DB2)
    turns = []
    for _ in range(TURNS):
        peer = Watch(problem, enough_db2=error_db2)
        peer.follow(scipy_exact_gradient)
        turns.append([watch.seconds_to(error_db2) or np.inf for watch in (peer, watched_auto(problem, error_db2))])
    peer_s, auto_s = np.array(turns).T
    ratios = peer_s / auto_s
    print(
        f"| {name} | {error_db2:.3g} | {np.median(peer_s):.3f} | {np.median(auto_s):.4f} | {np.median(ratios):.1f} "
        f"| {ratios.min():.1f} to {ratios.max():.1f} |"
    )


def main() -> None:
    if "expert" in sys.argv[1:]:
        print("| Mask | Error, dB² | L-BFGS-B, s | `auto`, s | Times sooner | Range |\n|---|---:|---:|---:|---:|---:|")
        with one_blas_thread():
            for name in MASKS:
                print_expert(name)
        return
    print("| Mask | Peer | Error, dB² | Peer's lowest gain, dBi | Peer, s | `auto`, s | Times sooner |")
    print("|---|---|---:|---:|---:|---:|---:|")
    with one_blas_thread():
        for name in MASKS:
            print_mask(name)


if __name__ == "__main__":
    main()
