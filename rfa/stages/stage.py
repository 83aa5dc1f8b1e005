"""What a stage declares about itself, so that the runner can key and cache it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rfa.spec.models.spec import Spec


@dataclass(frozen=True)
class Stage:
    """A pure function of part of the spec and of earlier artifacts. Each stage's module holds one as `STAGE`.

    `run` names what it needs by its parameters:
    - `spec`: a `Spec` on which only the dotted keys in `reads` exist, so an undeclared read fails loudly;
    - `files`: a `Mapping[str, bytes]` of the files that those keys name, by their path as the spec writes it
      (a folder's files as `folder/name`);
    - `checkpoint`: a `Checkpoint`, for long work that should survive a kill;
    - `written`: the paths of the files that earlier stages put in the output folder;
    - the name of any earlier stage's module: that stage's artifact.

    It returns a frozen dataclass, which may have a `diagnostics` tuple.
    An error among them means that the design misses a
    requirement or a rule (exit 1). Bad input raises `RfaError` (exit 2). The cache stores dataclasses of rfa's own,
    arrays, tuples, string-keyed dicts, bytes, strings, numbers and None.
    """

    reads: tuple[str, ...]
    run: Callable[..., Any]
    applies: Callable[[Spec], bool] | None = None  # where it does not, later stages are given None for it


def is_designed(spec: Spec) -> bool:
    return spec.layout is None
