"""Tasks that share large arrays, and so stay in this process. Results never depend on the number of threads."""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING

from rfa.base.parallel import Result, Task, current_workers
from rfa.base.workers import LocalWorkers, blas_is_held, one_blas_thread

_QUEUED_PER_THREAD = 2

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property as cached_property
else:

    class cached_property:
        """Python 3.11's own holds one lock for all the instances of a class, so threads would take turns."""

        def __init__(self, function):
            self._function, self.__doc__ = function, function.__doc__

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            value = vars(instance)[self._function.__name__] = self._function(instance)
            return value


def thread_map(function: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
    """Return `function` of each task, in order, on as many threads as there are local workers."""
    return list(thread_results(function, tasks, most_threads=len(tasks)))


def thread_results(function: Callable[[Task], Result], tasks: Iterable[Task], most_threads: int) -> Iterator[Result]:
    """Yield the same one by one. Tasks are drawn in this thread, and only a few ahead of the results."""
    workers = current_workers()
    count = min(workers.count, most_threads) if isinstance(workers, LocalWorkers) else 1
    if count <= 1:
        yield from map(function, tasks)
        return
    queued: deque[Future[Result]] = deque()
    with one_blas_thread(), ThreadPoolExecutor(count, initializer=blas_is_held.set, initargs=(True,)) as threads:
        try:
            for task in tasks:
                queued.append(threads.submit(function, task))
                if len(queued) > _QUEUED_PER_THREAD * count:
                    yield queued.popleft().result()
            while queued:
                yield queued.popleft().result()
        finally:
            threads.shutdown(cancel_futures=True)
