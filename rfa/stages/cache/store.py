"""Where entries are kept: nowhere, in memory, or in a folder that builds may share."""

import os
import re
import secrets
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from rfa.base.checkpoint import Checkpoint
from rfa.base.codes.running import CACHE_UNWRITABLE
from rfa.base.diagnostics import Diagnostic
from rfa.base.locks import locked
from rfa.formats.cache_entry import (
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

# A key is a kind and a digest. A lock or a write in progress adds a suffix to it.
CACHE_FILE = re.compile(r"(?P<kind>[a-z_]+)-[0-9a-f]{64}(?P<suffix>(\.[0-9a-z]+)*)")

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
    """A file an entry. A write is a rename, a damaged file is a miss, and a file's time is that of its last use."""

    def __init__(self, cache_dir: Path) -> None:
        self.folder = cache_dir.absolute() / "entries"
        self._failure: OSError | None = None

    def get(self, key: str) -> Entry | None:
        return self._read(key, read_entry)

    def head(self, key: str) -> Head | None:
        return self._read(key, read_head)

    def put(self, key: str, entry: Entry) -> None:
        partial = self.folder / f"{key}.{secrets.token_hex(8)}.partial"
        try:
            self._make_folder()
            with partial.open("xb") as stream:
                write_entry(entry, stream)
            partial.replace(self.folder / key)
        except OSError as error:
            self._failure = error
        finally:
            _discard(partial)

    @contextmanager
    def claim(self, key: str) -> Iterator[None]:
        lock = self.folder / f"{key}.lock"
        with suppress(OSError):
            self._make_folder()
            lock.touch()
        with locked(lock):
            try:
                yield
            finally:
                _discard(lock)

    def checkpoint(self) -> Checkpoint:
        return _StoredCheckpoint(self)

    def warnings(self) -> tuple[Diagnostic, ...]:
        if self._failure is None:
            return ()
        message = f"cannot write the cache in {self.folder.parent}: {self._failure.strerror or self._failure}"
        return (CACHE_UNWRITABLE(message, "give another --cache-dir, or --no-cache"),)

    def _read(self, key: str, read: Callable[[BinaryIO], _Read]) -> _Read | None:
        path = self.folder / key
        try:
            with path.open("rb") as stream:
                found = read(stream)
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
        key = f"checkpoint-{digest_of([name.encode()])}"
        self.used_keys.add(key)
        return key


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
