"""A layout that a caller gives beside the spec, as a path or as arrays."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, Union

from rfa.base.codes.running import BAD_OPTION
from rfa.base.diagnostics import RfaError
from rfa.base.limits import MAX_CELLS, MAX_FILE_BYTES
from rfa.jobs.inputs import AnyPath, read_file
from rfa.jobs.output import checksum_of, own_files
from rfa.jobs.repository.cell_changes import read_cells
from rfa.spec.source import Source

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from rfa.base.arrays import Floats


class Columns(Protocol):
    """Arrays by name: a mapping, or a data frame."""

    def keys(self) -> Iterable[Any]: ...

    def __getitem__(self, name: Any, /) -> Any: ...


AnyLayout = Union[AnyPath, Columns, "NDArray[Any]"]

_ARRAYS = "the layout"  # in place of a file's name
_CELLS_FILE = "cells.csv"
_PLAIN_NAME = re.compile(r"[A-Za-z][\w ()\[\]]*")
_NAME_WITH_UNIT = re.compile(r".*(mm|deg)\W*", re.IGNORECASE)


def with_layout(source: Source, layout: AnyLayout | None) -> Source:
    """Return the spec with this `[layout]`. A path is relative to the working folder, as every argument's is."""
    if layout is None:
        return source
    if isinstance(layout, str | os.PathLike):
        file = _seen_from_spec(source, _layout_file(Path(layout)))
        stated = source.data.get("layout")
        others = stated if isinstance(stated, Mapping) else {}  # they say how a Gerber or DXF is read
        return replace(source, data=source.data | {"layout": {**others, "file": file}})
    return replace(source, data=source.data | {"layout": {"file": _ARRAYS}}, attached={_ARRAYS: _as_table(layout)})


def require_layout(source: Source) -> Source:
    if "layout" not in source.data:
        raise RfaError(BAD_OPTION("there is no layout to analyse", "give one, or name its file in the spec's [layout]"))
    return source


def refuse_losing_layout(source: Source, folder: Path, files: Mapping[str, bytes]) -> None:
    """Refuse to write over the layout that was read, unless the new cells.csv describes the same cells."""
    _refuse_losing_artwork(source, folder, files)
    path = folder / _CELLS_FILE
    try:
        named = source.path.parent / source.data["layout"]["file"]
        if not (path.samefile(named) or folder.samefile(named)):
            return
        before = read_cells(path.read_bytes(), str(path))
    except (KeyError, OSError, ValueError, RfaError):
        return  # there is no such layout, or it is no file of rfa's, which a build never replaces
    after = read_cells(files[_CELLS_FILE], str(path))
    if not all(place in after and cell.is_kept_by(after[place]) for place, cell in before.items()):
        message = f"{path} is the layout, and this run would replace it with a table that lacks some of its values"
        raise RfaError(BAD_OPTION(message, "write to another folder, with -o"))


def _refuse_losing_artwork(source: Source, folder: Path, files: Mapping[str, bytes]) -> None:
    """A build replaces all of its earlier `fab/`, and may draw the board that it read from there otherwise."""
    if "layout" not in source.data or source.attached:
        return
    named = Path(os.path.realpath(source.path.parent / source.data["layout"]["file"]))
    for name, checksums in own_files(folder).items():
        path = Path(os.path.realpath(folder / name))
        is_read = name.startswith("fab/") and named in (path, path.parent)
        if is_read and (name not in files or checksum_of(files[name]) not in checksums):
            message = f"{folder / name} is the layout, and this run would replace it"
            raise RfaError(BAD_OPTION(message, "write to another folder, with -o"))


def _layout_file(path: Path) -> Path:
    """A build's folder stands for its cells, and any other for its Gerber or DXF files."""
    if os.path.isdir(path):  # noqa: PTH112 - unlike Path's, it never raises
        if not os.path.lexists(path / _CELLS_FILE):
            return path
        path = path / _CELLS_FILE
    if not os.path.isfile(path):  # noqa: PTH113
        read_file(path, MAX_FILE_BYTES, file=str(path))  # it says why not, and does not blame the spec
    return path


def _seen_from_spec(source: Source, path: Path) -> str:
    """A relative path keeps this machine's folders out of the report."""
    try:
        return os.path.relpath(os.path.realpath(path), os.path.realpath(source.path.parent)).replace(os.sep, "/")
    except ValueError:  # another drive
        return os.fspath(path)


def _as_table(layout: Any) -> bytes:
    """Return the arrays as a file, so that one reader checks every layout. They broadcast together."""
    import numpy as np

    from rfa.formats.layouts.table import write_layout_table

    columns = _numeric_columns(layout)
    shape = _shape_of_cells(columns)
    flat = {}
    for name, values in columns.items():
        with suppress(ValueError):  # other data that the caller keeps beside the cells
            flat[name] = np.broadcast_to(values, shape).ravel()
    return write_layout_table(flat)


def _numeric_columns(layout: Any) -> dict[str, "Floats"]:
    """Other columns are left out. If one of them is needed, the reader says that it is missing."""
    import numpy as np

    names = layout.keys() if hasattr(layout, "keys") else getattr(getattr(layout, "dtype", None), "names", None)
    if names is None:
        hint = "give a path, a Result's layout, or a mapping of column names to arrays"
        raise RfaError(BAD_OPTION(f"a layout cannot be of type {type(layout).__name__}", hint))
    columns = {}
    for name in names:
        with suppress(TypeError, ValueError):
            values = np.ma.asarray(layout[name])
            if values.dtype.kind != "c" and _PLAIN_NAME.fullmatch(str(name).strip()):
                columns[str(name).strip()] = np.ma.filled(values.astype(float), np.nan)
    return columns


def _shape_of_cells(columns: Mapping[str, "Floats"]) -> tuple[int, ...]:
    """Return the shape that the lengths and the angles broadcast to."""
    import numpy as np

    shapes = {name: values.shape for name, values in columns.items() if _NAME_WITH_UNIT.fullmatch(name)}
    with suppress(ValueError):
        shape = np.broadcast_shapes(*shapes.values())
        if len(shapes) >= 2 and len(columns) >= 3 and 1 <= np.prod(shape, dtype=float) <= MAX_CELLS:
            return shape
    sizes = {name: " x ".join(map(str, values.shape)) or "1" for name, values in columns.items()}
    found = ", ".join(f"{name} has {size}" for name, size in sizes.items()) or "it has none"
    message = f"a layout needs x_mm, y_mm and the sizes, each with a number for every cell: {found}"
    raise RfaError(BAD_OPTION(message, f"give real arrays of one shape, for up to {MAX_CELLS:,} cells"))
