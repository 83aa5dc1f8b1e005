"""From a spec's source to its findings and files, in memory. An unchanged build is answered without loading a stage."""

import importlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.parallel import current_workers
from rfa.base.workers import LocalWorkers
from rfa.formats.results.cache_entry import Entry, digest_of, pack, unpack, unpack_field
from rfa.jobs.inputs import read_reference
from rfa.spec.source import Source
from rfa.stages.cache.keys import content_key
from rfa.stages.cache.store import Store
from rfa.stages.events import Event, also_watching, announce
from rfa.stages.order import MODULES, WRITING_STAGES

if TYPE_CHECKING:
    from rfa.stages.runner import Run

_SOLVERS, _PANELS = "rfa.cell.solve", "rfa.cell.reduced.fit"
_CELLS_OF_A_LARGE_BOARD = 5000
_IMPORTED_ON_USE = {
    "geometry": ("rfa.layout.assembly", "rfa.layout.rules"),
    "export": ("rfa.formats.fabrication.package",),
}


@dataclass(frozen=True)
class Compiled:
    files: dict[str, bytes]  # by their path in the output folder
    diagnostics: tuple[Diagnostic, ...]  # located
    reused: tuple[str, ...]
    computed: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return not has_errors(self.diagnostics)


@dataclass(frozen=True)
class _Record:
    """What a whole build read and found, and where its stages are in the cache."""

    references: tuple[str, ...]
    files_digest: str
    stage_keys: dict[str, str]
    findings: tuple[Diagnostic, ...]


def has_errors(diagnostics: Sequence[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)


def compile_source(source: Source, store: Store, stages: Sequence[str]) -> Compiled:
    return recall(source, store, stages) or _run(source, store, stages)


def recall(source: Source, store: Store, stages: Sequence[str]) -> Compiled | None:
    """Return an earlier build of the same data and files, if the cache has all of its output."""
    entry = None if has_errors(source.findings) else store.get(_build_key(source, stages))
    if entry is None:
        return None
    record: _Record = unpack(entry)
    try:
        read = [read_reference(reference, source) for reference in record.references]
    except RfaError:
        return None
    if _digest({path: data for files in read for path, data in files.items()}) != record.files_digest:
        return None
    outputs = {name: store.get(key) for name, key in record.stage_keys.items() if name in WRITING_STAGES}
    entries = {name: output for name, output in outputs.items() if output}
    if len(entries) < len(outputs):
        return None
    for name, key in record.stage_keys.items():
        store.head(key)  # marks it as used, so that pruning keeps it
        announce(name, "reused")
    return _compiled(source, entries, record.findings, tuple(record.stage_keys), ())


@contextmanager
def explaining(source: Source, run: "Run") -> Iterator[None]:
    """Locate an error that a run raises, and add the findings that came before it."""
    try:
        yield
    except RfaError as error:
        raise RfaError(*source.findings, *source.locate([*run.findings, *error.diagnostics])) from None


def _run(source: Source, store: Store, stages: Sequence[str]) -> Compiled:
    cell_key = _cell_key(source) if "tables" in stages else None
    if cell_key and store.head(cell_key) is None:
        _warm_workers(stages)
    from rfa.jobs.loading import load_source
    from rfa.spec.parts import file_references

    loaded = load_source(source)
    from rfa.stages.channels.run import open_run

    run = open_run(loaded.spec, loaded.files, store, findings=loaded.findings, stages=stages)
    with explaining(source, run), also_watching(partial(_spare_memory, loaded.spec.aperture.cell_count)):
        finished = run.finish()
        entries = {name: run.entry(name) for name in finished if name in WRITING_STAGES}
    references = tuple(file_references(loaded.spec).values())
    record = _Record(references, _digest(loaded.files), {name: run.key(name) for name in finished}, run.findings)
    store.put(_build_key(source, stages), pack(record))
    if cell_key:
        store.put(cell_key, pack(None))
    reused = tuple(name for name in finished if name not in run.computed)
    return _compiled(source, entries, run.findings, reused, tuple(run.computed))


def _cell_key(source: Source) -> str | None:
    """Return the key of a note that this cell's tables have been made, or None if the spec solves no cell.

    It is a guess, from a spec that is yet to be checked, and decides nothing but when the workers start.
    """
    element = source.data.get("element")
    if not isinstance(element, dict) or element.get("family") == "ideal" or "table" in element:
        return None
    return content_key("build", ["cell", element, source.data.get("stack"), source.data.get("frequency")])


def _warm_workers(stages: Sequence[str]) -> None:
    """Where the solvers are still to be imported, let the workers import them while this process checks the spec."""
    workers = current_workers()
    if isinstance(workers, LocalWorkers) and _SOLVERS not in sys.modules:
        workers.warm(_PANELS, idle_work=partial(_import_stages, stages))


def _spare_memory(cell_count: int, stage: str, event: Event) -> None:
    """End the idle workers before a large board's largest stages. A later task would start them again."""
    workers = current_workers()
    is_due = event == "started" and stage in ("check", "geometry") and cell_count >= _CELLS_OF_A_LARGE_BOARD
    if is_due and isinstance(workers, LocalWorkers):
        workers.close()


def _import_stages(stages: Sequence[str]) -> None:
    """Import what the later stages will need, while the workers make the cell's tables."""
    for name in stages:
        for module in (f"rfa.stages.{MODULES[name]}", *_IMPORTED_ON_USE.get(name, ())):
            importlib.import_module(module)


def _compiled(
    source: Source,
    entries: dict[str, Entry],
    findings: tuple[Diagnostic, ...],
    reused: tuple[str, ...],
    computed: tuple[str, ...],
) -> Compiled:
    files: dict[str, bytes] = {}
    for name, entry in entries.items():
        if name != "export" or not has_errors(findings):
            files |= unpack_field(entry, "files")
    return Compiled(files, (*source.findings, *source.locate(findings)), reused, computed)


def _build_key(source: Source, stages: Sequence[str]) -> str:
    return content_key("build", [source.data, sorted(source.overridden), stages])


def _digest(files: dict[str, bytes]) -> str:
    return digest_of(part for path in sorted(files) for part in (ascii(path).encode(), files[path]))
