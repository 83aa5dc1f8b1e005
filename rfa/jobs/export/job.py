"""Export one spec in one format."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rfa.base.codes.export import BAD_TARGET
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.jobs.cell import Size
from rfa.jobs.compiling import has_errors
from rfa.jobs.export.antenna import export_antenna
from rfa.jobs.export.cell import export_cell
from rfa.jobs.export.cell_sweep import Asked
from rfa.jobs.export.targets import TARGETS
from rfa.jobs.inputs import AnyPath, AnySpec, read_source
from rfa.jobs.layouts import AnyLayout, with_layout
from rfa.jobs.options import open_store, swept, working
from rfa.jobs.output import check_writable, default_folder, own_files, write_output


@dataclass(frozen=True)
class Export:
    """What an export found and wrote."""

    name: str
    passed: bool  # False if the design misses a requirement or a fabrication rule
    folder: Path
    files: tuple[Path, ...] = field(repr=False)
    diagnostics: tuple[Diagnostic, ...] = field(repr=False)


def export(
    spec: AnySpec,
    to: str,
    output: AnyPath | None = None,
    *,
    cell: bool = False,
    layout: AnyLayout | None = None,
    size_mm: Sequence[Size] | None = None,
    ghz: Sequence[float] | None = None,
    theta_deg: Sequence[float] | None = None,
    phi_deg: Sequence[float] | None = None,
    rotation_deg: Sequence[float] | None = None,
    overrides: Mapping[str, Any] | None = None,
    cache_dir: AnyPath | None = None,
    use_cache: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Export:
    """Write the antenna, or its unit `cell`, for "step", "hfss", "cst", "openems", "kicad" or "tep".

    The files go in `output`, by default `build/NAME-FORMAT`. The sizes, frequencies and angles replace those of the
    cell's own sweep. Bad input raises `RfaError`. A failed design does not: it has no STEP or KiCad files, and still
    has a solver's model.
    """
    asked = Asked(*swept(size_mm=size_mm, ghz=ghz, theta_deg=theta_deg, phi_deg=phi_deg, rotation_deg=rotation_deg))
    is_cell = cell or to == "tep"
    if problems := list(_option_problems(to, is_cell, asked, layout)):
        raise RfaError(*problems)
    source = with_layout(read_source(spec, overrides), layout)
    kind = f"{to}-cell" if is_cell and to != "tep" else to
    folder = Path(output) if output is not None else _default_folder(str(source.data.get("name", "")), kind)
    check_writable(folder)
    store = open_store(cache_dir, use_cache)
    with working(jobs, scheduler):
        made = export_cell(spec, overrides, to, asked, store, jobs) if is_cell else export_antenna(source, to, store)
    diagnostics = (*made.diagnostics, *store.warnings())
    if made.files or own_files(folder, f"export-{kind}"):
        diagnostics += write_output(folder, made.files, job=f"export-{kind}")
    files = tuple(folder / name for name in made.files)
    return Export(made.name, not has_errors(diagnostics), folder, files, diagnostics)


def _default_folder(name: str, kind: str) -> Path:
    build = default_folder(name)
    return build.with_name(f"{build.name}-{kind}")


def _option_problems(to: str, is_cell: bool, asked: Asked, layout: AnyLayout | None) -> Iterator[Diagnostic]:
    if to not in TARGETS:
        yield BAD_TARGET(f"there is no format {to!r:.40} to export to", f"choose from {', '.join(TARGETS)}")
        return
    if is_cell and layout is not None:
        yield BAD_TARGET("a layout does not change the unit cell", "leave out --layout, or export the whole antenna")
    for name, values in vars(asked).items():
        flag = f"--{name.replace('_', '-')}"
        if values is None:
            continue
        if not is_cell:
            yield BAD_TARGET(f"{flag} sets the sweep of a unit cell", "add --cell, or change the spec with --set")
        elif to in ("step", "kicad") and name not in ("size_mm", "rotation_deg"):
            yield BAD_TARGET(f"{flag} does not change a drawing of the cell", "leave it out")
        elif not len(values):
            yield BAD_TARGET(f"{flag} has no values", "give some, or leave it out")
