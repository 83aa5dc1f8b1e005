"""Families that other packages add, through the entry point group `rfa.families`."""

from collections.abc import Callable
from functools import cache
from importlib.metadata import EntryPoint, entry_points

from rfa.elements.family import Family

GROUP = "rfa.families"


@cache
def installed_families() -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in entry_points(group=GROUP)}


def family_class(name: str) -> Callable[..., Family]:
    """Return the class that an installed package registered under that name. Its fields are the family's keys."""
    loaded = installed_families()[name].load()
    if not (isinstance(loaded, type) and issubclass(loaded, Family)):
        raise TypeError(f"the entry point {name!r} is not a subclass of rfa.Family")
    return loaded
