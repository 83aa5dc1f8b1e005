"""What long work will cost, said before it starts; and the refusal of work that cannot fit in memory.

An estimate depends on the machine, so it is told to whoever listens and never becomes a finding or enters a file.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from rfa.base.codes.cost import WOULD_NOT_FIT
from rfa.base.diagnostics import RfaError
from rfa.base.memory import OVERRIDE, machine_bytes
from rfa.base.parallel import current_workers
from rfa.base.workers import LocalWorkers

LONG_S = 20.0  # work that takes this long, or this much memory, is announced
LARGE_BYTES = 1e9
PROCESS_BYTES = 100e6  # Python with numpy and scipy


@dataclass(frozen=True)
class Estimate:
    """The cost of some work. Memory should err low, as it can refuse a job."""

    what: str  # the subject of a sentence, such as "solving 400 cells"
    cpu_s: float  # on one core of the machine in benchmarks/speed.md
    held_bytes: float  # at the peak, in this process
    hint: str  # how to make it cheaper
    key: str = ""  # the spec's key that causes it
    tasks: int = 1  # how many parts `parallel_map` can run at once
    task_bytes: float = 0.0  # what each of them needs while it runs
    always_told: bool = False  # however short it is


Listener = Callable[[str], None]

_listener: ContextVar[Listener | None] = ContextVar("cost_listener", default=None)


@contextmanager
def hearing_costs(listener: Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def expect(estimate: Estimate) -> None:
    """Call before work that may be long. Refuse it if it cannot fit, use only the workers that fit, and announce it."""
    workers = current_workers() if estimate.tasks > 1 else None
    if workers is not None and not isinstance(workers, LocalWorkers):
        # A cluster's cores and memory are not known here.
        _refuse_unless_fits(estimate, PROCESS_BYTES + estimate.held_bytes)
        _announce(estimate, estimate.cpu_s, _peak_bytes(estimate, 1), " on one core")
        return
    _refuse_unless_fits(estimate, _peak_bytes(estimate, 1))
    jobs = _jobs_that_fit(estimate, workers) if workers else 1
    _announce(estimate, estimate.cpu_s / jobs, _peak_bytes(estimate, jobs), f" on {jobs} cores" * (jobs > 1))


def _peak_bytes(estimate: Estimate, jobs: int) -> float:
    processes = 1 if jobs == 1 else 1 + jobs
    return processes * PROCESS_BYTES + estimate.held_bytes + jobs * estimate.task_bytes


def _refuse_unless_fits(estimate: Estimate, needed_bytes: float) -> None:
    available_bytes = machine_bytes()
    if needed_bytes > available_bytes:
        needed, available = bytes_text(needed_bytes), bytes_text(available_bytes)
        amount = f"over {needed}" if needed == available else f"about {needed}"
        message = f"{estimate.what} needs {amount} of memory, and this machine allows {available}"
        hint = f"{estimate.hint}; or, to try it all the same, set {OVERRIDE} to the gigabytes that rfa may use"
        raise RfaError(WOULD_NOT_FIT(message, hint, key=estimate.key))


def _jobs_that_fit(estimate: Estimate, workers: LocalWorkers) -> int:
    wanted = jobs = min(workers.count, estimate.tasks)
    available_bytes = machine_bytes()
    while jobs > 1 and _peak_bytes(estimate, jobs) > available_bytes:
        jobs -= 1
    if jobs < wanted:
        workers.reduce_to(jobs)
    return jobs


def _announce(estimate: Estimate, seconds: float, peak_bytes: float, cores: str) -> None:
    listener = _listener.get()
    if listener is not None and (estimate.always_told or seconds >= LONG_S or peak_bytes >= LARGE_BYTES):
        cost = f"about {duration_text(seconds)}{cores} and {bytes_text(peak_bytes)} of memory"
        listener(f"{estimate.what} will take {cost}; to cut that, {estimate.hint}")


def duration_text(seconds: float) -> str:
    """Return a time, rounded as suits an estimate."""
    if seconds < 90:
        return f"{max(5 * round(seconds / 5), 5)} s"
    if seconds < 90 * 60:
        return f"{seconds / 60:.0f} min"
    if seconds < 48 * 3600:
        return f"{seconds / 3600:.0f} h"
    return f"{seconds / 86400:,.0f} days"


def bytes_text(count: float) -> str:
    return f"{round(count / 1e6, -1):.0f} MB" if count < 995e6 else f"{count / 1e9:,.1f} GB"
