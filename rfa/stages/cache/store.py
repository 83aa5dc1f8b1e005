"""Where entries are kept: nowhere, in memory, or in a folder that builds may share."""

import math
import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from rfa.base.checkpoint import Checkpoint
from rfa.base.codes.running import CACHE_TOO_SMALL, CACHE_UNWRITABLE, CANNOT_LOCK
from rfa.base.diagnostics import Diagnostic
from rfa.base.locks import locked
from rfa.formats.results.cache_entry import (
    CHECKPOINT,
    DamagedEntry,
    Entry,
    Head,
    digest_of,
    pack,
    read_entry,
    read_head,
    unpack,
    write_entry,
)
from rfa.stages.cache.pruning import UNUSED_DAYS, cache_files, due_for_removal

_FILL_AFTER_TRIMMING = 0.9  # of the bound, so that a full cache is not listed at every write

_Read = TypeVar("_Read")


class Store:
    """This one keeps nothing."""

    def get(self, key: str) -> Entry | None:
        return None

    def put(self, key: str, entry: Entry) -> None:
        """Keep the entry, if that can be done."""

    def head(self, key: str) -> Head | None:
        entry = self.get(key)
        return entry.head if entry else None

    def claim(self, key: str) -> AbstractContextManager[None]:
        """Wait until no other build is computing this entry, and keep the others waiting."""
        return nullcontext()

    def checkpoint(self) -> Checkpoint:
        return Checkpoint()

    def warnings(self) -> tuple[Diagnostic, ...]:
        return ()


class MemoryStore(Store):
    """Entries in a dict. It pickles, so it can seed a worker that shares no disk."""

    def __init__(self, entries: dict[str, Entry] | None = None) -> None:
        self.entries = dict(entries or {})

    def get(self, key: str) -> Entry | None:
        return self.entries.get(key)

    def put(self, key: str, entry: Entry) -> None:
        self.entries[key] = entry


class DiskStore(Store):
    """A file an entry. A write is a rename, a damaged file is a miss, and a file's time is that of its last use.

    A write that takes the folder past `max_bytes` removes the entries that were least recently used.
    """

    def __init__(self, cache_dir: Path, max_bytes: float = math.inf) -> None:
        self.folder = cache_dir.absolute() / "entries"
        self._max_bytes = max_bytes
        self._held_bytes = math.inf  # as last listed, plus what this store has written since; unknown at first
        self._written: set[str] = set()
        self._has_overflowed = False
        self._failure: OSError | None = None
        self._lock_failure: OSError | None = None

    def get(self, key: str) -> Entry | None:
        return self._read(key, read_entry)

    def head(self, key: str) -> Head | None:
        return self._read(key, read_head)

    def put(self, key: str, entry: Entry) -> None:
        if sum(entry.head.sizes) > _FILL_AFTER_TRIMMING * self._max_bytes and not key.startswith(f"{CHECKPOINT}-"):
            self._has_overflowed = True  # it would push out every other entry, and then itself
            return
        partial = self.folder / f"{key}.{secrets.token_hex(8)}.partial"
        try:
            self._make_folder()
            with partial.open("xb") as stream:
                write_entry(entry, stream, key)
                self._held_bytes += stream.tell()
            partial.replace(self.folder / key)
            self._written.add(key)
            if self._held_bytes > self._max_bytes:
                self._trim()
        except OSError as error:
            self._failure = error
        finally:
            _discard(partial)

    @contextmanager
    def claim(self, key: str) -> Iterator[None]:
        try:
            self._make_folder()
        except OSError as error:
            self._failure = error
        with locked(self.folder / f"{key}.lock") as failure:
            self._lock_failure = failure or self._lock_failure
            yield

    def checkpoint(self) -> Checkpoint:
        return _StoredCheckpoint(self)

    def warnings(self) -> tuple[Diagnostic, ...]:
        cache = self.folder.parent
        if self._failure:
            message = f"cannot write the cache in {cache}: {self._failure.strerror or self._failure}"
            return (CACHE_UNWRITABLE(message, "give another --cache-dir, or --no-cache"),)
        found = []
        if self._lock_failure:
            message = f"cannot lock the cache in {cache}: {self._lock_failure.strerror or self._lock_failure}"
            found.append(CANNOT_LOCK(message, "the results are valid, but jobs that share it may repeat work"))
        if self._has_overflowed:
            message = f"this job's results do not all fit in the cache, whose bound is {self._max_bytes / 1e6:,g} MB"
            found.append(CACHE_TOO_SMALL(message, "raise RFA_CACHE_MAX_MB, or the next run will compute some again"))
        return tuple(found)

    def _trim(self) -> None:
        """Hold the folder to its bound. A recent checkpoint stays, as it may hold hours of work."""
        files = cache_files(self.folder)
        self._held_bytes = sum(file.size_bytes for file in files)
        if self._held_bytes <= self._max_bytes:
            return
        removable = [file for file in files if file.stage != CHECKPOINT or file.idle_days >= UNUSED_DAYS]
        checkpoint_bytes = self._held_bytes - sum(file.size_bytes for file in removable)
        room_bytes = _FILL_AFTER_TRIMMING * self._max_bytes - checkpoint_bytes
        for file in due_for_removal(removable, older_than_days=math.inf, room_bytes=room_bytes):
            _discard(file.path)
            self._held_bytes -= file.size_bytes
            self._has_overflowed |= file.path.name in self._written

    def _read(self, key: str, read: Callable[[BinaryIO, str], _Read]) -> _Read | None:
        path = self.folder / key
        try:
            with path.open("rb") as stream:
                found = read(stream, key)
        except (OSError, DamagedEntry):
            return None
        with suppress(OSError):
            os.utime(path)
        return found

    def _make_folder(self) -> None:
        if not self.folder.is_dir():
            self.folder.mkdir(parents=True, exist_ok=True)
            (self.folder / ".gitignore").write_text("*\n")


@dataclass(frozen=True)
class _StoredCheckpoint(Checkpoint):
    """Unlike an entry's, its key leaves the code out, so that a run goes on after an upgrade."""

    store: DiskStore
    used_keys: set[str] = field(default_factory=set)

    def load(self, name: str) -> Any:
        entry = self.store.get(self._key_of(name))
        return unpack(entry) if entry else None

    def save(self, state: Any, name: str) -> None:
        self.store.put(self._key_of(name), pack(state))

    def discard(self) -> None:
        for key in self.used_keys:
            _discard(self.store.folder / key)

    def _key_of(self, name: str) -> str:
        key = f"{CHECKPOINT}-{digest_of([name.encode()])}"
        self.used_keys.add(key)
        return key


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
