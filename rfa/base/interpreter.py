"""Settings of Python and its allocator that suit a build. None affects a result."""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_LARGEST_KEPT_BYTES = 30_000_000  # just under the most that glibc allows


def collect_garbage_rarely() -> None:
    """For rfa's own processes only. Imports and shapes make many objects and few cycles, so searches find little."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # spares the last search, of every module


def keep_freed_memory() -> None:
    """Have temporary arrays reuse memory, where each would otherwise fault in fresh pages.

    glibc hands a large block straight back to the system, unless it has already freed one that large.
    """
    bytes(_LARGEST_KEPT_BYTES)
