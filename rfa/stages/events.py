"""Which stage is running and which were reused, told to whoever watches. It never affects a result."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

Event = Literal["started", "computed", "reused"]
Watcher = Callable[[str, Event], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Watcher | None) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def also_watching(watcher: Watcher) -> Iterator[None]:
    """Add a watcher to the one in use."""
    earlier = _watcher.get()

    def both(stage: str, event: Event) -> None:
        watcher(stage, event)
        if earlier is not None:
            earlier(stage, event)

    with watching(both):
        yield


def announce(stage: str, event: Event) -> None:
    watcher = _watcher.get()
    if watcher is not None:
        watcher(stage, event)
