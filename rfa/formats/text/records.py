"""Many records of text at once. One `%` over all of them is several times quicker than formatting each."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rfa.base.arrays import Bools


class Records:
    """m records, built up from the left a part at a time."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._parts: list[tuple[str, Bools, tuple[NDArray[Any], ...]]] = []

    def add(self, form: str, *columns: NDArray[Any], where: Bools | None = None) -> None:
        """Append a `%` format, filled from (m,) columns, to every record or to those chosen."""
        self._parts.append((form, np.ones(self._count, dtype=bool) if where is None else where, columns))

    def text(self) -> str:
        return self._format() % tuple(self._values())

    def _format(self) -> str:
        """Records that have the same parts are of one kind."""
        bits = np.sum([has.astype(np.int64) << place for place, (_, has, _) in enumerate(self._parts)], axis=0)
        _, examples, kind = np.unique(bits, return_index=True, return_inverse=True)
        forms = ["".join(form for form, has, _ in self._parts if has[example]) for example in examples]
        return "".join(np.array(forms, dtype=object)[kind].tolist())

    def _values(self) -> list[Any]:
        widths = np.sum([has * len(columns) for _, has, columns in self._parts], axis=0)
        values = np.empty(widths.sum(), dtype=object)
        next_place = np.cumsum(widths) - widths
        for _, has, columns in self._parts:
            for column in columns:
                values[next_place[has]] = column[has]
                next_place += has
        return list(values.tolist())
