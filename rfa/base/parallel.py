"""Independent tasks spread over workers. Results never depend on who ran them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol, TypeVar

from rfa.base.progress import advance

Task = TypeVar("Task")
Result = TypeVar("Result")


class Workers(Protocol):
    def run(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        """Yield each task's index and result, in any order."""
        ...


_workers: ContextVar[Workers | None] = ContextVar("workers", default=None)


@contextmanager
def using_workers(workers: Workers | None) -> Iterator[None]:
    token = _workers.set(workers)
    try:
        yield
    finally:
        _workers.reset(token)


def parallel_map(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    label: str,
    on_result: Callable[[int, Result], None] | None = None,
) -> list[Result]:
    """Return `function` of each task, in order. Both must pickle, as workers are other processes.

    With no workers in use, as inside a worker, the tasks run here one by one.
    `on_result` is called in this process with each index and result as it arrives.
    """
    workers = _workers.get()
    finished = workers.run(function, tasks) if workers and len(tasks) > 1 else enumerate(map(function, tasks))
    results: dict[int, Result] = {}
    for index, result in finished:
        results[index] = result
        if on_result:
            on_result(index, result)
        advance(label, len(results), len(tasks))
    return [results[index] for index in range(len(tasks))]
