"""Showing and pruning the cache. Only files that are named as rfa names its entries are ever touched."""

import math
import os
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from rfa.base.codes.running import BAD_OPTION, CANNOT_WRITE
from rfa.base.diagnostics import RfaError
from rfa.jobs.inputs import AnyPath
from rfa.jobs.options import cache_folder
from rfa.stages.cache.store import CACHE_FILE, DiskStore

_DAY_S = 86_400
_DEFAULT_DAYS = 30.0
_IN_PROGRESS = (".lock", ".partial")  # a running build's, unless they are a day old


@dataclass(frozen=True)
class CacheUsage:
    """Some of a cache's entries: those that it holds, or those that were pruned."""

    folder: Path
    entries: int
    size_bytes: int
    by_stage: dict[str, tuple[int, int]]  # entries and bytes


@dataclass(frozen=True)
class _File:
    path: Path
    stage: str
    size_bytes: int
    idle_days: float


def cache_usage(*, cache_dir: AnyPath | None = None) -> CacheUsage:
    """Return what the cache holds."""
    folder = cache_folder(cache_dir)
    return _usage(folder, _files(folder))


def prune_cache(
    *, older_than_days: float | None = None, max_size_mb: float | None = None, cache_dir: AnyPath | None = None
) -> CacheUsage:
    """Remove the entries unused for so many days, then the least recently used down to a size. Return what went.

    With neither given, the age is 30 days.
    """
    for limit in (older_than_days, max_size_mb):
        if limit is not None and not limit >= 0:
            raise RfaError(BAD_OPTION(f"cannot prune to {limit}", "give an age or a size of 0 or more"))
    if older_than_days is None:
        older_than_days = _DEFAULT_DAYS if max_size_mb is None else math.inf
    room_bytes = math.inf if max_size_mb is None else max_size_mb * 1e6
    folder = cache_folder(cache_dir)
    removed = []
    for file in sorted(_files(folder), key=lambda file: file.idle_days):
        room_bytes -= file.size_bytes
        is_due = file.idle_days >= older_than_days or room_bytes < 0
        if file.idle_days >= 1 if file.path.suffix in _IN_PROGRESS else is_due:
            _remove(file.path)
            removed.append(file)
    return _usage(folder, removed)


def _files(folder: Path) -> list[_File]:
    now = time.time()
    files = []
    with suppress(FileNotFoundError, NotADirectoryError), os.scandir(DiskStore(folder).folder) as listing:
        for item in listing:
            if (named := CACHE_FILE.fullmatch(item.name)) and item.is_file(follow_symlinks=False):
                with suppress(FileNotFoundError):
                    status = item.stat()
                    idle_days = max(now - status.st_mtime, 0) / _DAY_S
                    files.append(_File(Path(item.path), named["kind"], status.st_size, idle_days))
    return files


def _remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise RfaError(CANNOT_WRITE(f"cannot remove {path}: {error.strerror}", "check its permissions")) from None


def _usage(folder: Path, files: list[_File]) -> CacheUsage:
    by_stage: dict[str, tuple[int, int]] = {}
    for file in sorted(files, key=lambda file: file.stage):
        entries, size_bytes = by_stage.get(file.stage, (0, 0))
        by_stage[file.stage] = (entries + 1, size_bytes + file.size_bytes)
    return CacheUsage(folder, len(files), sum(file.size_bytes for file in files), by_stage)
