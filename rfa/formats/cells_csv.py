"""cells.csv: a header, and a row of numbers for each cell."""

import csv
import io
import re
from collections.abc import Mapping

import numpy as np

from rfa.base.arrays import Bools, Floats, Ints

_DECIMALS = 6  # 1 nm, the layout's grid


def write_cells(columns: Mapping[str, Floats | Ints | Bools]) -> bytes:
    """A NaN is written as an empty field."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_column_name, columns))
    writer.writerows(zip(*map(_fields, columns.values()), strict=True))
    return text.getvalue().encode()


def _column_name(name: str) -> str:
    """A plugin names columns too: keep a spreadsheet from taking one for a formula."""
    return re.sub(r"\W", "_", name)


def _fields(values: Floats | Ints | Bools) -> list[str]:
    if values.dtype.kind != "f":
        return [str(value) for value in values.astype(int).tolist()]
    rounded = (np.round(values, _DECIMALS) + 0.0).tolist()
    return [f"{value:.{_DECIMALS}f}".rstrip("0").rstrip(".") if value == value else "" for value in rounded]
