"""Array types and the conventions that all numerics share.

Lengths are in mm, frequencies in GHz and angles in radians, unless a name says otherwise.
Time goes as exp(+jwt), so a path d multiplies a field by exp(-jkd).
"""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Singles = NDArray[np.float32]
SingleComplexes = NDArray[np.complex64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

LIGHT_MM_GHZ = 299.792458  # the speed of light: a wavelength in mm times its frequency in GHz

Real = TypeVar("Real", float, Floats)


def wavenumber(ghz: Real) -> Real:
    """Return the free-space wavenumber in rad/mm."""
    return ghz * (2 * np.pi / LIGHT_MM_GHZ)


def wrap_rad(angle_rad: Floats) -> Floats:
    """Return the same angles in [-pi, pi)."""
    return (angle_rad + np.pi) % (2 * np.pi) - np.pi


def distinct_rows(rows: Floats) -> tuple[Floats, Ints]:
    """Return the distinct rows in order, and each row's index among them: `np.unique` on axis 0, but far quicker."""
    order = np.lexsort(rows.T[::-1])
    in_order = rows[order]
    is_new = np.ones(len(rows), dtype=bool)
    is_new[1:] = (in_order[1:] != in_order[:-1]).any(axis=1)
    source = np.empty(len(rows), dtype=np.int64)
    source[order] = np.cumsum(is_new) - 1
    return in_order[is_new], source


def power_db(ratio: Floats, floor_db: float = -120.0) -> Floats:
    """Return a power ratio in dB, with `floor_db` standing for zero."""
    return np.asarray(10 * np.log10(np.maximum(ratio, 10 ** (floor_db / 10))))
