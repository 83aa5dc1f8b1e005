"""The options that the jobs share: where the cache is, and who does the work."""

import math
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rfa.base.codes.running import BAD_OPTION
from rfa.base.diagnostics import RfaError
from rfa.base.interpreter import keep_freed_memory
from rfa.base.parallel import using_workers
from rfa.base.workers import LocalWorkers
from rfa.jobs.inputs import AnyPath
from rfa.stages.cache.store import DiskStore, Store

MAX_JOBS = 512
DEFAULT_CACHE_MB = 500.0


def cache_folder(cache_dir: AnyPath | None) -> Path:
    """Return the folder given, else that in `RFA_CACHE_DIR`, else the user's cache folder."""
    stated = cache_dir or os.environ.get("RFA_CACHE_DIR")
    if stated:
        return Path(stated).expanduser()
    import platformdirs

    return platformdirs.user_cache_path("rfa", appauthor=False)


def cache_bound_mb() -> float:
    """Return the size that jobs hold the cache to: that in `RFA_CACHE_MAX_MB`, else the default."""
    stated = os.environ.get("RFA_CACHE_MAX_MB", "").strip()
    try:
        bound_mb = float(stated or DEFAULT_CACHE_MB)
    except ValueError:
        bound_mb = math.nan
    if not bound_mb >= 0:
        message = f"RFA_CACHE_MAX_MB must be a number of 0 or more, not `{stated[:40]}`"
        raise RfaError(BAD_OPTION(message, "give megabytes with no unit, or inf for no bound"))
    return bound_mb


def open_store(cache_dir: AnyPath | None = None, use_cache: bool = True) -> Store:
    return DiskStore(cache_folder(cache_dir), cache_bound_mb() * 1e6) if use_cache else Store()


@contextmanager
def working(jobs: int | None = None, scheduler: str | None = None) -> Iterator[None]:
    """Spread `parallel_map` over a Dask cluster, or over `jobs` processes here; by default one a core."""
    if jobs is not None and not (isinstance(jobs, int) and 1 <= jobs <= MAX_JOBS):
        raise RfaError(BAD_OPTION(f"jobs must be from 1 to {MAX_JOBS}, not {jobs}", "leave it out to use every core"))
    keep_freed_memory()
    if scheduler is not None:
        from rfa.base.cluster import cluster_workers

        with cluster_workers(scheduler) as cluster, using_workers(cluster):
            yield
        return
    workers = LocalWorkers(jobs)
    try:
        with using_workers(None if jobs == 1 else workers):
            yield
    finally:
        workers.close()


def swept(**arguments: Any) -> tuple[Any, ...]:
    """Return each argument as a list of its values, or None. One number will do, and a size may be several."""
    return tuple(None if values is None else _numbers(name, values) for name, values in arguments.items())


def _numbers(name: str, values: Any) -> list[Any]:
    values = values.tolist() if hasattr(values, "tolist") else values
    items = list(values) if isinstance(values, Iterable) else [values]
    for item in items:
        parts = item if name == "size_mm" and isinstance(item, tuple | list) else [item]
        if not all(hasattr(part, "__float__") for part in parts):
            raise RfaError(BAD_OPTION(f"{name} takes numbers, not {values!r:.40}", "give one, or a list of them"))
    return items
