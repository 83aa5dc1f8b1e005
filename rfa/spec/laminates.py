"""The laminates, films and foams that `material` can name."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Laminate:
    name: str
    permittivity: float
    loss_tangent: float


LAMINATES = (Laminate("RO4003C", 3.55, 0.0027),)


def find_laminate(name: str) -> Laminate | None:
    return next((laminate for laminate in LAMINATES if _folded(laminate.name) == _folded(name)), None)


def _folded(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())
