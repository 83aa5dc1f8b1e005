"""Rows of an orthogonal array of strength 2, by Rao and Hamming's construction over a finite field.

A row is a vector of m field elements, a column is a direction in that space, and an entry is their dot product.
So any two columns hold every pair of levels equally often, and a row is computed without the rest of the array.
"""

from itertools import product

import numpy as np

from rfa.base.arrays import Ints


def orthogonal_rows(random: np.random.Generator, rows: int, columns: int, levels: int) -> Ints:
    """Return (rows, columns) levels: distinct random rows of the smallest such array that has enough of both."""
    add, multiply = _field_tables(levels)
    dimension = 2
    while levels**dimension < rows or _direction_count(levels, dimension) < columns:
        dimension += 1
    vectors = _digits(random.choice(levels**dimension, rows, replace=False), levels, dimension)
    directions = _directions(random, columns, levels, dimension)
    entries = np.zeros((rows, columns), dtype=np.int64)
    for axis in range(dimension):
        entries = add[entries, multiply[vectors[:, axis, None], directions[None, :, axis]]]
    return entries


def _direction_count(levels: int, dimension: int) -> int:
    return sum(levels**place for place in range(dimension))


def _directions(random: np.random.Generator, count: int, levels: int, dimension: int) -> Ints:
    """Return (count, dimension) distinct vectors whose highest digit that is not 0 is 1: no two are parallel."""
    index = random.choice(_direction_count(levels, dimension), count, replace=False)
    firsts = np.array([_direction_count(levels, place) for place in range(dimension)])
    place = np.searchsorted(firsts, index, side="right") - 1
    return _digits(levels**place + index - firsts[place], levels, dimension)


def _digits(numbers: Ints, base: int, count: int) -> Ints:
    """Return (..., count) digits, the lowest first."""
    return np.asarray(numbers[..., None] // base ** np.arange(count) % base)


def _field_tables(order: int) -> tuple[Ints, Ints]:
    """Return the sums and products of the field of a prime power's order. An element's digits are a polynomial."""
    prime = next(divisor for divisor in range(2, order + 1) if order % divisor == 0)
    degree = round(np.log(order) / np.log(prime))
    digits = _digits(np.arange(order), prime, degree)
    places = prime ** np.arange(degree)
    add = (digits[:, None] + digits[None, :]) % prime @ places
    for overflow in product(range(prime), repeat=degree):  # what x^degree stands for
        times_x = np.vstack([np.eye(degree, dtype=int)[1:], overflow])
        shifted = np.array([digits @ np.linalg.matrix_power(times_x, power) for power in range(degree)])
        multiply = np.einsum("ai,ibd->abd", digits, shifted) % prime @ places
        if prime**degree == order and multiply[1:, 1:].all():
            return add, multiply
    raise ValueError(f"no field has {order} elements")
