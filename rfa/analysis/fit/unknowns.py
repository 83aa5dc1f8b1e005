"""What a fit may change. A point is a vector of changes, each in units of its prior's standard deviation."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from rfa.base.arrays import Floats, Ints

# The board's need a new solve, the feed's turn each cell's field, the place's move the observer, and the receiver's
# change only the reading. The cells' stand for the periodic model's own error.
Role = Literal["board", "feed", "place", "receiver", "cells"]

MOUNT = ("mount_x_deg", "mount_y_deg")
CALIBRATION = "calibration_db"
_MOST_PRIORS: dict[Role, float] = {"board": 5.0, "feed": 8.0, "place": 15.0, "receiver": 100.0, "cells": 10.0}


@dataclass(frozen=True)
class Unknown:
    name: str
    title: str
    unit: str
    role: Role
    prior: float  # the standard deviation of its change, before anything is measured
    drawn: float = 0.0
    is_nuisance: bool = False  # it is fitted so that it misleads nothing else, and is of no interest itself


@dataclass(frozen=True)
class Unknowns:
    items: tuple[Unknown, ...]

    def __len__(self) -> int:
        return len(self.items)

    @cached_property
    def index(self) -> dict[str, int]:
        return {each.name: index for index, each in enumerate(self.items)}

    @cached_property
    def bounds(self) -> Floats:
        """How far a search may go, either way."""
        return np.array([_MOST_PRIORS[each.role] for each in self.items])

    def of_role(self, *roles: Role) -> Ints:
        return np.array([index for index, each in enumerate(self.items) if each.role in roles], dtype=np.int64)

    def among(self, names: tuple[str, ...]) -> Ints:
        return np.array([self.index[name] for name in names if name in self.index], dtype=np.int64)

    def at(self, points: Floats) -> "Changes":
        return Changes(self, points)


@dataclass(frozen=True)
class Changes:
    """One point (P,) or several (B, P), read by name and in each unknown's own unit. What is not fitted is 0."""

    unknowns: Unknowns
    points: Floats

    def __getitem__(self, name: str) -> Floats:
        index = self.unknowns.index.get(name)
        if index is None:
            return np.zeros(self.points.shape[:-1])
        return np.asarray(self.points[..., index] * self.unknowns.items[index].prior)

    def of(self, names: tuple[str, ...]) -> Floats:
        """Return (..., len(names))."""
        return np.stack([self[name] for name in names], axis=-1)
