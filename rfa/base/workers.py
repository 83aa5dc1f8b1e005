"""Worker processes on this machine, each with one thread of linear algebra."""

import importlib
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from itertools import islice
from typing import Any

from rfa.base.codes.running import OUT_OF_MEMORY
from rfa.base.interpreter import collect_garbage_rarely, keep_freed_memory
from rfa.base.parallel import Lost, Result, Task

# A threaded BLAS would fight the workers for cores, and would make the last bits of a sum depend on the core count.
ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "BLIS_NUM_THREADS"), "1"
)
_QUEUED_PER_WORKER = 3  # enough to keep a worker busy, without pickling every task at once
_PARENT_POLL_S = 0.25

# Set in a thread whose parent holds the limit. The limit is the process's, so threads must not set and lift it.
blas_is_held: ContextVar[bool] = ContextVar("blas_is_held", default=False)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold numpy's and scipy's linear algebra to one thread in this process."""
    if blas_is_held.get():
        yield
        return
    with _blas_libraries().limit(limits=1):
        yield


@cache
def _blas_libraries() -> Any:
    import scipy.linalg  # noqa: F401 - only a library that is loaded can be limited
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


class LocalWorkers:
    """A pool that starts at its first task, and whose processes end with this one."""

    def __init__(self, jobs: int | None) -> None:
        self._jobs = jobs  # None is every core that this process may use
        self._executor: Any = None
        self._idle_work: Callable[[], object] | None = None

    @property
    def count(self) -> int:
        if self._jobs is None:
            import loky

            self._jobs = int(loky.cpu_count())
        return self._jobs

    def reduce_to(self, jobs: int) -> None:
        """Go on with fewer processes. No task may be under way."""
        self.close()
        self._jobs = jobs

    def run(
        self, function: Callable[[Task], Result], tasks: Sequence[Task]
    ) -> Generator[tuple[int, Result | Lost], None, None]:
        """A dead process breaks the whole pool, so each task that was then under way is tried again on its own."""
        waiting = enumerate(tasks)
        while suspects := (yield from self._until_broken(function, waiting)):
            for index in suspects:
                if (yield from self._until_broken(function, iter([(index, tasks[index])]))):
                    hint = "it may have run out of memory: use fewer cells or frequencies"
                    yield index, Lost(OUT_OF_MEMORY("a worker process ended before its task was done", hint))

    def warm(self, module: str, idle_work: Callable[[], object]) -> None:
        """Start the processes now, each importing a module. This one does `idle_work` when it first waits for them."""
        self._idle_work = idle_work
        if self._executor is None and self.count > 1:
            executor = self._pool()
            with _interrupts_held():
                for _ in range(self.count):
                    executor.submit(_load, module)

    def _pool(self) -> Any:
        import loky

        if self._executor is None:
            self._executor = loky.ProcessPoolExecutor(
                self.count, initializer=_start_worker, initargs=(os.getpid(),), env=ONE_THREAD
            )
        return self._executor

    def _until_broken(
        self, function: Callable[[Task], Result], waiting: Iterator[tuple[int, Task]]
    ) -> Generator[tuple[int, Result], None, list[int]]:
        """Yield results until all are in or a process dies. Return the tasks that were taken but not finished."""
        from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait

        jobs, executor = self.count, self._pool()
        running: dict[Any, int] = {}
        unfinished: set[int] = set()
        try:
            while True:
                with _interrupts_held():  # a first task starts the processes
                    for index, task in islice(waiting, jobs * _QUEUED_PER_WORKER - len(running)):
                        unfinished.add(index)
                        running[executor.submit(function, task)] = index
                if not running:
                    return []
                idle_work, self._idle_work = self._idle_work, None
                if idle_work is not None:
                    idle_work()
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    result, index = future.result(), running.pop(future)
                    unfinished.remove(index)
                    yield index, result
        except BrokenExecutor:
            return sorted(unfinished)
        finally:
            if unfinished:
                self.close(abandon=True)

    def close(self, *, abandon: bool = False) -> None:
        """End the processes; with `abandon`, without waiting for their tasks. A later task starts new ones."""
        executor, self._executor = self._executor, None
        if executor is not None:
            executor.shutdown(wait=True, kill_workers=abandon)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started inside inherits the hold, so Ctrl-C cannot catch it half started, with a traceback."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _load(module: str) -> None:
    importlib.import_module(module)


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    collect_garbage_rarely()
    keep_freed_memory()
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    if sys.platform == "win32":  # Windows goes on reporting a dead parent's id
        import _winapi as windows

        handle = windows.OpenProcess(windows.SYNCHRONIZE, False, parent)
        windows.WaitForSingleObject(handle, windows.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(_PARENT_POLL_S)
    os._exit(1)
