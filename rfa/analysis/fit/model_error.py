"""The model's own error, as a factor on each cell's field.

The part that differs from cell to cell sets a least noise. The periodic model's has a smooth part too, which could pass
for an error of the board, and so is fitted as unknowns of its own. `benchmarks/fit.py --model periodic` tests its size.
"""

import numpy as np

from rfa.analysis.fit.noise import correlation_length
from rfa.analysis.fit.unknowns import Unknown
from rfa.base.arrays import Complexes, Floats, Ints

# Standard deviations, in radians.
_SCATTER = 0.1
_WHOLE_SCATTER = 0.005  # what the solver's tolerance and its interpolation leave
_BIAS = 0.06  # each harmonic of a function of the cell's reflection phase
_BEND = 0.02  # each term of a quadratic over the board
_AMPLITUDE_SHARE = 0.5  # the amplitude's error in nepers, over the phase's
_DRAWS = 16
_TERMS = 10


def error_unknowns() -> list[Unknown]:
    names = (f"periodic_error_{number}" for number in range(2 * _TERMS))
    return [Unknown(name, "periodic model's error", "", "cells", 1.0, is_nuisance=True) for name in names]


def error_shapes(phase_rad: Floats, across: Floats) -> Complexes:
    """Return (unknowns, n), of the logarithm. `across` is (n, 2): the cells' places, from -1 to 1."""
    x, y = across.T
    harmonics = [np.cos(phase_rad), np.sin(phase_rad), np.cos(2 * phase_rad), np.sin(2 * phase_rad), np.ones_like(x)]
    shapes = np.concatenate([_BIAS * np.array(harmonics), _BEND * np.array([x, y, x * x, x * y, y * y])])
    return np.concatenate([1j * shapes, _AMPLITUDE_SHARE * shapes])


def scatter_factors(cell_count: int, *, is_periodic: bool) -> Complexes:
    """Return (1 + draws, n). The first is no error."""
    draws = np.random.default_rng(0).standard_normal((_DRAWS, cell_count, 2)) @ [_AMPLITUDE_SHARE, 1j]
    return np.asarray(1 + (_SCATTER if is_periodic else _WHOLE_SCATTER) * np.vstack([np.zeros(cell_count), draws]))


def scatter_deviation(fields: Complexes, orders: tuple[Ints, ...]) -> Floats:
    """Return (M,): the independent noise that weighs as much as the scatter, from the fields under its factors."""
    errors = fields[1:] - fields[0]
    lengths = [np.mean([correlation_length(each[order]) for each in errors.real]) for order in orders]
    return np.asarray(np.sqrt(np.prod(lengths) * np.mean(np.abs(errors) ** 2, axis=0) / 2))
