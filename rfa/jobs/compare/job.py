"""Run methods of synthesis by seeds on one spec's mask, and rank them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rfa.antenna.quantity import CROSS_SECTION, GAIN
from rfa.base.codes.channels import CHANNELS_NOT_PAIRED
from rfa.base.codes.heuristics import BAD_COMPARISON, NOTHING_TO_COMPARE
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.parallel import parallel_map
from rfa.formats.results.cache_entry import pack, unpack
from rfa.formats.text.toml_document import read_toml_value
from rfa.jobs.compare.runs import Task, run_method
from rfa.jobs.inputs import AnyPath, AnySpec
from rfa.jobs.loading import LoadedSpec, load
from rfa.jobs.options import open_store, working
from rfa.jobs.output import check_writable, default_folder, write_output
from rfa.report.pages.comparison import comparison_files, ranking_text
from rfa.report.widgets.flags import build_command
from rfa.report.widgets.numbers import counted
from rfa.resolve.synthesis_problem import synthesis_problem
from rfa.spec.models.heuristics import HEURISTIC_NAMES
from rfa.spec.models.synthesis import Synthesis
from rfa.spec.parts import plain
from rfa.stages.cache.keys import content_key
from rfa.stages.cache.store import Store
from rfa.stages.runner import Run
from rfa.synthesis.problem import Problem
from rfa.synthesis.standings import MethodRun, Standing, ranked

METHODS = ("auto", "intersection", *HEURISTIC_NAMES)
HEURISTIC_EVALUATIONS = 100_000  # a tenth of a build's default, as there are many runs
MAX_SEEDS = 1000


@dataclass(frozen=True)
class Comparison:
    """What a comparison found and wrote. As text it is the table of its standings."""

    name: str
    standings: tuple[Standing, ...] = field(repr=False)  # the lowest mean error first
    folder: Path
    files: tuple[Path, ...] = field(repr=False)
    diagnostics: tuple[Diagnostic, ...] = field(repr=False)

    def __str__(self) -> str:
        return ranking_text(self.standings)


def compare(
    spec: AnySpec,
    output: AnyPath | None = None,
    *,
    methods: Sequence[str] = METHODS,
    seeds: int = 5,
    evaluations: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    cache_dir: AnyPath | None = None,
    use_cache: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Comparison:
    """Run each method on `seeds` seeds, counting up from the spec's, and write to `output`, or `build/NAME-compare`.

    A method may carry settings, as in `pso:wall=periodic:polish=true`. Each run may spend `evaluations`: by default
    the spec's, or else 100,000 for a heuristic and its own default for another method. Bad input raises `RfaError`.
    """
    labels = _labels(methods)
    if not 1 <= seeds <= MAX_SEEDS:
        raise RfaError(BAD_COMPARISON(f"{seeds} seeds were asked for", f"give from 1 to {MAX_SEEDS}"))
    base = load(spec, overrides)
    if base.spec.channels:
        message = "rfa compare ranks the methods of synthesis on one beam, and cannot take [[channels]]"
        raise RfaError(
            *base.locate([CHANNELS_NOT_PAIRED(message, "give it a spec with that beam alone", key="channels")])
        )
    evaluations = base.spec.synthesis.evaluations if evaluations is None else evaluations
    entrants = [load(spec, {**(overrides or {}), **_settings(label, evaluations)}) for label in labels]
    folder = Path(output) if output is not None else default_folder(f"{base.spec.name}-compare")
    check_writable(folder)

    store = open_store(cache_dir, use_cache)
    near_store = store if scheduler is None else Store()  # a cluster's workers do not share this disk
    with working(jobs, scheduler), base.locating():
        problems, polarization = _problems(base, entrants, store)
        tasks = [
            Task(problem, settings.model_copy(update={"seed": settings.seed + offset}), near_store.checkpoint())
            for problem, settings in zip(problems, (entrant.spec.synthesis for entrant in entrants), strict=True)
            for offset in range(seeds)
        ]
        runs = _runs(tasks, store)

    quantity = CROSS_SECTION if base.spec.feed.model == "plane-wave" else GAIN
    by_method = [tuple(runs[at * seeds : (at + 1) * seeds]) for at in range(len(labels))]
    standings = ranked([Standing(label, each, quantity) for label, each in zip(labels, by_method, strict=True)])
    subtitle = (
        f"{counted(len(problems[0].sites), 'cell')} and {counted(len(problems[0].mask), 'mask point')}, polarization "
        f"{polarization}, {base.spec.frequency.design_ghz:g} GHz; {counted(seeds, 'seed')} of each method"
    )

    def command(label: str, seed: int) -> str:
        settings = {key: value for key, value in _settings(label, evaluations).items() if value is not None}
        return build_command(spec, {**(overrides or {}), **settings, "synthesis.seed": seed})

    files = comparison_files(base.spec.name, subtitle, standings, command)
    diagnostics = (
        *base.source.findings,
        *base.locate(base.findings),
        *store.warnings(),
        *write_output(folder, files, job="compare"),
    )
    return Comparison(base.spec.name, standings, folder, tuple(folder / name for name in sorted(files)), diagnostics)


def _labels(methods: Sequence[str]) -> list[str]:
    labels = [label.strip() for label in (methods.split(",") if isinstance(methods, str) else methods)]
    unknown = [label for label in labels if label.partition(":")[0] not in METHODS]
    if unknown or not labels:
        message = f"there is no method `{unknown[0]}`" if unknown else "no method was named"
        raise RfaError(BAD_COMPARISON(message, f"choose from {', '.join(METHODS)}"))
    return list(dict.fromkeys(labels))


def _settings(label: str, evaluations: int | None) -> dict[str, Any]:
    """Return the overrides that `NAME:KEY=VALUE:...` stands for. A key is the method's own, or one of `[synthesis]`."""
    name, *assignments = label.split(":")
    if evaluations is None and name in HEURISTIC_NAMES:
        evaluations = HEURISTIC_EVALUATIONS
    settings: dict[str, Any] = {"synthesis.method": name, "synthesis.evaluations": evaluations}
    for assignment in assignments:
        key, _, text = (part.strip() for part in assignment.partition("="))
        if not key or not text:
            hint = "write NAME:KEY=VALUE, as in pso:wall=periodic"
            raise RfaError(BAD_COMPARISON(f"cannot read the method `{label}`", hint))
        table = name.replace("-", "_")
        is_own = table in Synthesis.model_fields and key.partition(".")[0] not in Synthesis.model_fields
        try:
            value = read_toml_value(text)
        except ValueError:
            value = text
        settings[f"synthesis.{table}.{key}" if is_own else f"synthesis.{key}"] = value
    return settings


def _problems(base: LoadedSpec, entrants: Sequence[LoadedSpec], store: Store) -> tuple[list[Problem], str]:
    """Return each entrant's problem, and its polarization: the first that has a mask."""
    run = Run(base.spec, base.files, store)
    illumination, target = run.artifact("requirement"), run.artifact("target")
    channel = next((index for index, wanted in enumerate(target.channels) if wanted.mask is not None), None)
    if channel is None and base.spec.beam is None:
        raise RfaError(NOTHING_TO_COMPARE("the spec states no beam to synthesise", "add a shaped [beam]", key="beam"))
    if channel is None:
        hint = "compare on a shaped beam, or give the pencil a sidelobe ceiling"
        raise RfaError(NOTHING_TO_COMPARE("a plain pencil beam needs no synthesis", hint, key="beam.kind"))
    problems = [
        synthesis_problem(entrant.spec, illumination.channels[channel], target.channels[channel])
        for entrant in entrants
    ]
    return problems, illumination.channels[channel].polarization_out


def _runs(tasks: Sequence[Task], store: Store) -> list[MethodRun]:
    """Each run is cached as it ends, so a killed comparison resumes, and a larger one reuses a smaller.

    A heuristic that was cut midway goes on from its checkpoint.
    """
    keys = [content_key("comparison", [pack(task.problem).head.digest, plain(task.settings)]) for task in tasks]
    runs: dict[str, MethodRun] = {key: unpack(entry) for key in keys if (entry := store.get(key))}
    waiting = [(key, task) for key, task in zip(keys, tasks, strict=True) if key not in runs]

    def keep(index: int, run: MethodRun) -> None:
        runs[waiting[index][0]] = run
        store.put(waiting[index][0], pack(run))

    parallel_map(run_method, [task for _, task in waiting], "runs", on_result=keep)
    return [runs[key] for key in keys]
