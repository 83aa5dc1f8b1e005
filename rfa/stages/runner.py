"""Runs the stages of one spec, each at most once, and takes from the cache what it can."""

import importlib
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from functools import cache
from typing import Any

from rfa.base.diagnostics import Diagnostic
from rfa.base.workers import one_blas_thread
from rfa.formats.results.cache_entry import Entry, Head, digest_of, pack, unpack, unpack_field
from rfa.spec.completion import with_dimensions
from rfa.spec.models.spec import Spec
from rfa.spec.parts import file_references, plain, restricted
from rfa.stages.cache.keys import content_key
from rfa.stages.cache.store import Store
from rfa.stages.events import announce
from rfa.stages.order import MODULES, STAGE_OF, STAGES, WRITING_STAGES
from rfa.stages.stage import Stage


class Run:
    """Asking for an artifact runs only the stages that it needs. A reused stage's data is read only if it is wanted.

    `findings` are those of the spec itself. A stage that names one outside `stages` is given None for it. A stage in
    `supplied` is not run: its artifact comes from the design of a board that this spec is one channel of.
    """

    def __init__(
        self,
        spec: Spec,
        files: Mapping[str, bytes],
        store: Store,
        *,
        findings: Sequence[Diagnostic] = (),
        stages: Sequence[str] = STAGES,
        supplied: Mapping[str, Callable[[], Entry | None]] | None = None,
    ) -> None:
        self._spec = spec
        self._files = files
        self._store = store
        self._spec_findings = tuple(findings)
        self._stages = tuple(stages)
        self._supplied = supplied or {}
        self._heads: dict[str, Head] = {}
        self._entries: dict[str, Entry] = {}
        self._artifacts: dict[str, Any] = {}
        self.keys: dict[str, str] = {}
        self.computed: list[str] = []

    def finish(self) -> tuple[str, ...]:
        """Run or reuse every stage, and return those that were not skipped."""
        return tuple(name for name in self._stages if self._head(name) is not None)

    @property
    def findings(self) -> tuple[Diagnostic, ...]:
        """Every diagnostic so far, each once, in the order of the stages."""
        return self._findings_of([name for name in self._stages if name in self._heads])

    @property
    def channels(self) -> dict[str, "Run"]:
        """The run of each channel, by its name. A spec without `[[channels]]` is one channel, with no name."""
        return {"": self}

    @property
    def lead(self) -> "Run":
        """The channel's run that has the board's layout and geometry."""
        return self

    def among(self, stages: Sequence[str]) -> list[str]:
        """Return those of these stages that it has before any layout, by the names that `key` and `entry` take."""
        return [name for name in stages if self.has(name)]

    def completed_spec(self) -> Spec:
        """Return the spec with the dimensions that it leaves to the `plate` stage, as every later stage sees it."""
        plate = self.artifact("plate")
        return self._spec if plate is None else with_dimensions(self._spec, plate.dimensions)

    def has(self, name: str) -> bool:
        """Return whether a stage is among those asked for, and applies to this spec."""
        if name not in self._stages:
            return False
        applies = self._stage(name).applies
        return name in self._supplied or applies is None or applies(self._spec)

    def artifact(self, name: str) -> Any:
        """Return a stage's artifact. Fresh or reused, it has been through the cache's encoding, so both act alike."""
        if self._head(name) is None:
            return None
        if name not in self._artifacts:
            self._artifacts[name] = unpack(self.entry(name))
        return self._artifacts[name]

    def entry(self, name: str) -> Entry:
        """Return a stage's artifact as the cache keeps it."""
        self._head(name)
        if name not in self._entries:
            self._entries[name] = self._store.get(self.key(name)) or self._compute(name)
        return self._entries[name]

    def digest(self, name: str) -> str | None:
        """Return a digest of a stage's artifact, or None if it is skipped."""
        head = self._head(name)
        return head.digest if head else None

    def key(self, name: str) -> str:
        """Return a stage's cache key. This runs the stages that it reads, but not the stage itself."""
        if name not in self.keys:
            view = self._view(name)
            content: dict[str, Any] = {"spec": plain(view)}
            for parameter in self._parameters(name):
                if parameter == "files":
                    content["files"] = {path: digest_of([data]) for path, data in self._files_of(view).items()}
                elif parameter == "findings":
                    content["findings"] = [asdict(finding) for finding in self._findings_before(name)]
                elif parameter == "written":
                    content["written"] = self._written_before(name)
                elif parameter not in ("spec", "checkpoint"):
                    content[parameter] = self._content(name, parameter)
            self.keys[name] = content_key(name, content)
        return self.keys[name]

    def _content(self, name: str, parameter: str) -> Any:
        """Return what stands for an argument in a stage's key."""
        return self.digest(STAGE_OF[parameter])

    def _stage(self, name: str) -> Stage:
        return _stage(name)

    def _parameters(self, name: str) -> tuple[str, ...]:
        return _parameters(name)

    def _head(self, name: str) -> Head | None:
        if name not in self._heads:
            if self._is_skipped(name):
                return None
            if name in self._supplied:
                return self._supplied_head(name)
            self._heads[name] = self._store.head(self.key(name)) or self._compute(name).head
            if name not in self.computed:
                announce(name, "reused")
        return self._heads[name]

    def _supplied_head(self, name: str) -> Head | None:
        entry = self._supplied[name]()
        if entry is None:
            return None
        self._entries[name], self._heads[name] = entry, entry.head
        return entry.head

    def _is_skipped(self, name: str) -> bool:
        if not self.has(name):
            return True
        return name == "export" and any(finding.severity == "error" for finding in self._findings_before(name))

    def _compute(self, name: str) -> Entry:
        key = self.key(name)
        arguments = {parameter: self._argument(name, parameter) for parameter in self._parameters(name)}
        announce(name, "started")
        with self._store.claim(key):
            entry = self._store.get(key)  # another build may have made it meanwhile
            if entry is None:
                with one_blas_thread():
                    entry = pack(self._stage(name).run(**arguments))
                self._store.put(key, entry)
                if "checkpoint" in arguments:
                    arguments["checkpoint"].discard()
                self.computed.append(name)
                announce(name, "computed")
        self._entries[name] = entry
        return entry

    def _argument(self, name: str, parameter: str) -> Any:
        match parameter:
            case "spec":
                return self._view(name)
            case "files":
                return self._files_of(self._view(name))
            case "checkpoint":
                return self._store.checkpoint()
            case "findings":
                return self._findings_before(name)
            case "written":
                return self._written_before(name)
        return self.artifact(STAGE_OF[parameter])

    def view(self, reads: Sequence[str]) -> Spec:
        """Return the spec with only these keys."""
        return restricted(self.completed_spec() if "element" in reads else self._spec, reads)

    def _view(self, name: str) -> Spec:
        reads = self._stage(name).reads
        return restricted(self._spec, reads) if name == "plate" else self.view(reads)

    def _files_of(self, view: Spec) -> dict[str, bytes]:
        named = set(file_references(view).values())
        return {path: data for path, data in self._files.items() if path in named or path.rpartition("/")[0] in named}

    def _written_before(self, name: str) -> tuple[str, ...]:
        writers = [each for each in self._stages[: self._stages.index(name)] if each in WRITING_STAGES]
        return tuple(path for each in writers if self._head(each) for path in unpack_field(self.entry(each), "files"))

    def _findings_before(self, name: str) -> tuple[Diagnostic, ...]:
        return self._findings_of(self._stages[: self._stages.index(name)])

    def _findings_of(self, names: Sequence[str]) -> tuple[Diagnostic, ...]:
        heads = [self._head(name) for name in names]
        found = [finding for head in heads if head for finding in head.diagnostics]
        return tuple(dict.fromkeys([*self._spec_findings, *found]))


def _stage(name: str) -> Stage:
    stage: Stage = importlib.import_module(f"rfa.stages.{MODULES[name]}").STAGE
    return stage


@cache
def _parameters(name: str) -> tuple[str, ...]:
    parameters = tuple(inspect.signature(_stage(name).run).parameters)
    offered = {"spec", "files", "checkpoint", "findings", "written", *map(MODULES.get, STAGES[: STAGES.index(name)])}
    if not offered.issuperset(parameters):
        raise TypeError(f"the stage {name} takes {sorted(set(parameters) - offered)}, which the runner cannot give")
    return parameters
