"""Arrays of either precision. The iteration runs in single precision, and a fine residual is checked in double."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

AnyFloats = NDArray[Any]  # float32 or float64
AnyComplexes = NDArray[Any]  # complex64 or complex128


def real_times_complex(real: AnyFloats, values: AnyComplexes) -> AnyComplexes:
    """Return the matrix product in the precision of `values`, at half the cost of a complex one."""
    part = values.real.dtype
    return np.asarray((real.astype(part, copy=False) @ np.ascontiguousarray(values).view(part)).view(values.dtype))
