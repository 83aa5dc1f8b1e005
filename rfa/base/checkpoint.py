"""The state of long work, kept so that a killed run resumes. It never affects a result."""

from typing import Any


class Checkpoint:
    """This one keeps nothing. The runner hands a stage one that is backed by the cache.

    A state is whatever an artifact may hold. Its name alone finds it, in any release, so the name must spell out all
    that the work depends on.
    """

    def load(self, name: str) -> Any:
        """Return the state last saved under `name`, with read-only arrays, or None."""
        return None

    def save(self, state: Any, name: str) -> None:
        """Replace the state under `name`, atomically."""

    def discard(self) -> None:
        """Forget the states under every name that was used."""
