"""Runs a spec with channels: each channel's own spec through the usual stages, on one layout, and then the board's."""

import importlib
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.formats.results.cache_entry import Entry, pack
from rfa.resolve.given_layout import GivenLayout
from rfa.spec.channels import channel_specs, designed_indices, lead_index, placed, placed_findings
from rfa.spec.models.spec import Spec
from rfa.spec.parts import plain
from rfa.stages.cache.store import Store
from rfa.stages.order import MODULES, STAGE_OF, STAGES
from rfa.stages.runner import Run
from rfa.stages.stage import Stage

# The board's own stages, each with the stage of a plain spec that calls for it.
_BOARD_STAGES = {
    "joint": "lookup",
    "comparison": "tolerance",
    "export": "export",
    "fields": "fields",
    "summary": "summary",
    "report": "report",
}
_DESIGN_STAGES = ("clearance", "synthesis", "lookup", "refine", "optimise")


def open_run(
    spec: Spec,
    files: Mapping[str, bytes],
    store: Store,
    *,
    findings: Sequence[Diagnostic] = (),
    stages: Sequence[str] = STAGES,
) -> Run:
    return (BoardRun if spec.channels else Run)(spec, files, store, findings=findings, stages=stages)


class _ChannelRun(Run):
    place: Callable[[Diagnostic], Diagnostic]

    def _compute(self, name: str) -> Entry:
        try:
            return super()._compute(name)
        except RfaError as error:
            raise RfaError(*map(self.place, error.diagnostics)) from None


class BoardRun(Run):
    """Its stages name what they need as a plain one's do, and are given a tuple of it: an item for each channel.

    `specs` are the channels' own, and `artifacts` all that each has, by parameter. `joint` sees the designed ones.
    """

    def __init__(
        self,
        spec: Spec,
        files: Mapping[str, bytes],
        store: Store,
        *,
        findings: Sequence[Diagnostic] = (),
        stages: Sequence[str] = STAGES,
    ) -> None:
        own_stages = [name for name, cause in _BOARD_STAGES.items() if cause in stages]
        super().__init__(spec, files, store, findings=findings, stages=own_stages)
        self._asked = tuple(stages)
        self._designed = designed_indices(spec)
        self._runs = [self._channel_run(index, each) for index, each in enumerate(channel_specs(spec))]

    @property
    def channels(self) -> dict[str, Run]:
        return {channel.name: run for channel, run in zip(self._spec.channels, self._runs, strict=True)}

    @property
    def lead(self) -> Run:
        return self._runs[lead_index(self._spec)]

    def finish(self) -> tuple[str, ...]:
        """Each stage is run for every channel before the next, so that bad input is found before any long work."""
        waiting = [run for index, run in enumerate(self._runs) if self._waits_for_layout(index)]
        ready = [run for run in self._runs if run not in waiting]
        shared = [name for name in self._asked if name not in self._stages]
        of_channels = [name for runs in (ready, waiting) for name in shared for run in runs if run.digest(name)]
        finished = tuple(dict.fromkeys([*of_channels, *super().finish()]))
        computed = [name for run in self._runs for name in run.computed if name in shared]
        self.computed[:] = dict.fromkeys([*computed, *self.computed])
        return finished

    @property
    def findings(self) -> tuple[Diagnostic, ...]:
        own = [finding for name in self._stages if name in self._heads for finding in self._heads[name].diagnostics]
        of_channels = placed_findings(self._spec, [run.findings for run in self._runs])
        return tuple(dict.fromkeys([*self._spec_findings, *of_channels, *own]))

    def among(self, stages: Sequence[str]) -> list[str]:
        """A channel's stage is named with its index, as in `tables.1`."""
        ready = [(index, run) for index, run in enumerate(self._runs) if not self._waits_for_layout(index)]
        own = [(name, index, run) for name in stages for index, run in ready if name not in run._supplied]
        return [f"{name}.{index}" for name, index, run in own if run.has(name)]

    def key(self, name: str) -> str:
        return super().key(name) if name in self._stages else self._run_with(name).key(name.partition(".")[0])

    def entry(self, name: str) -> Entry:
        return super().entry(name) if name in self._stages else self._run_with(name).entry(name.partition(".")[0])

    def completed_spec(self) -> Spec:
        return self._spec.model_copy(update={"element": self.lead.completed_spec().element})

    def _channel_run(self, index: int, spec: Spec) -> Run:
        stages = [name for name in self._asked if name not in ("export", "report")]
        supplied: dict[str, Callable[[], Entry | None]] = {}
        if index != lead_index(self._spec):
            supplied |= {name: partial(self._of_lead, name) for name in ("plate", "geometry")}
        if self._waits_for_layout(index):
            stages = [name for name in stages if name not in _DESIGN_STAGES] if "layout" in stages else []
            supplied["given"] = self._given_layout
        elif len(self._designed) > 1:
            supplied |= dict.fromkeys(("lookup", "refine"), partial(self._joint_layout, index))
        run = _ChannelRun(spec, self._files, self._store, stages=stages, supplied=supplied)
        run.place = partial(placed, self._spec, index)
        return run

    def _run_with(self, name: str) -> Run:
        if index := name.partition(".")[2]:
            return self._runs[int(index)]
        return next(run for run in (self.lead, *self._runs) if run.digest(name))

    def _waits_for_layout(self, index: int) -> bool:
        return self._spec.layout is None and index not in self._designed

    def _of_lead(self, name: str) -> Entry | None:
        return self.lead.entry(name) if self.lead.digest(name) else None

    def _given_layout(self) -> Entry:
        layout = replace(self.lead.artifact("layout"), intent=None)
        return pack(GivenLayout(layout, "", np.zeros(len(layout.sites), dtype=np.int64)))

    def _joint_layout(self, index: int) -> Entry:
        return pack(self.artifact("joint").layouts[self._designed.index(index)])

    def _runs_of(self, name: str) -> list[Run]:
        return [self._runs[index] for index in self._designed] if name == "joint" else self._runs

    def _stage(self, name: str) -> Stage:
        stage: Stage = importlib.import_module(f"rfa.stages.channels.{name}").STAGE
        return stage

    def _parameters(self, name: str) -> tuple[str, ...]:
        return tuple(inspect.signature(self._stage(name).run).parameters)

    def _content(self, name: str, parameter: str) -> Any:
        runs = self._runs_of(name)
        match parameter:
            case "specs":
                return plain(self._argument(name, parameter))
            case "comparison":
                return self.digest(parameter)
            case "artifacts":
                return [[run.digest(stage) for stage in STAGES] for run in runs]
        return [run.digest(STAGE_OF[parameter]) for run in runs]

    def _argument(self, name: str, parameter: str) -> Any:
        runs = self._runs_of(name)
        match parameter:
            case "spec" | "files" | "checkpoint" | "findings" | "written":
                return super()._argument(name, parameter)
            case "specs":
                return tuple(run.view(self._stage(name).reads) for run in runs)
            case "comparison":
                return self.artifact(parameter)
            case "artifacts":
                return tuple({MODULES[stage]: run.artifact(stage) for stage in STAGES} for run in runs)
        return tuple(run.artifact(STAGE_OF[parameter]) for run in runs)

    def _findings_before(self, name: str) -> tuple[Diagnostic, ...]:
        for run in self._runs:
            run.finish()
        self.digest("comparison")
        return self.findings
