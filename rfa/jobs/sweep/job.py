"""Build many variants of one spec, and set their gain, bandwidth and yield side by side."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from rfa.analysis.variant import Variant
from rfa.base.codes.heuristics import BAD_SWEEP, NO_VARIANT_BUILT, VARIANT_FAILED
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.progress import advance
from rfa.jobs.inputs import AnyPath, AnySpec, read_source
from rfa.jobs.layouts import AnyLayout, with_layout
from rfa.jobs.loading import LoadedSpec, load_source
from rfa.jobs.options import open_store, working
from rfa.jobs.output import check_writable, default_folder, write_output
from rfa.jobs.sweep.schedule import judge_all
from rfa.jobs.sweep.values import choices, grid, sample
from rfa.jobs.sweep.variant import Failure, errors_text, with_best_marked
from rfa.report.pages.sweep import sweep_files, table_text
from rfa.report.widgets.flags import build_command
from rfa.spec.parts import leaves
from rfa.spec.source import Source, within


@dataclass(frozen=True)
class Sweep:
    """What a sweep found and wrote. As text it is the table of its variants."""

    name: str
    variants: tuple[Variant, ...] = field(repr=False)
    folder: Path
    files: tuple[Path, ...] = field(repr=False)
    diagnostics: tuple[Diagnostic, ...] = field(repr=False)

    def __str__(self) -> str:
        return table_text(self.variants)


def sweep(
    spec: AnySpec,
    output: AnyPath | None = None,
    *,
    vary: Mapping[str, str | Iterable[Any]],
    layout: AnyLayout | None = None,
    samples: int | None = None,
    seed: int = 0,
    overrides: Mapping[str, Any] | None = None,
    cache_dir: AnyPath | None = None,
    use_cache: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Sweep:
    """Build every combination of `vary`, or a sample of so many, and write to `output`, or `build/NAME-sweep`.

    `vary` gives each dotted key its values: a list, or text as `--vary` takes it. A variant that fails is a row.
    With a `layout`, every variant has that copper.
    Bad input, or a sweep in which no variant can be built, raises `RfaError`.
    """
    if not vary:
        raise RfaError(BAD_SWEEP("no key is varied", "name one, as in --vary feed.position_mm.2=300:500:5"))
    source = with_layout(read_source(spec, overrides), layout)
    _refuse_idle_keys(vary, has_layout="layout" in source.data, is_argument=layout is not None)
    name, present = str(source.data["name"]), _present_values(source)
    axes = {key: choices(key, values, present.get(key)) for key, values in vary.items()}
    plans = grid(axes) if samples is None else sample(axes, samples, seed)
    folder = Path(output) if output is not None else default_folder(f"{name}-sweep")
    check_writable(folder)

    loaded = _load_all(spec, layout, overrides or {}, plans)
    store = open_store(cache_dir, use_cache)
    with working(jobs, scheduler):
        outcomes = judge_all(loaded, store)
    variants = with_best_marked([_row(values, outcome) for values, outcome in zip(plans, outcomes, strict=True)])
    failures = [
        VARIANT_FAILED(f"variant {number} was not built: {variant.reason}", "")
        for number, variant in enumerate(variants, 1)
        if variant.status == "failed"
    ]
    if len(failures) == len(variants):
        raise RfaError(*failures, NO_VARIANT_BUILT("no variant could be built", "try one with `rfa build --set`"))

    commands = [build_command(spec, _changes(overrides or {}, values), layout) for values in plans]
    files = sweep_files(name, variants, commands, [each.spec for each in loaded if isinstance(each, LoadedSpec)])
    diagnostics = (*failures, *store.warnings(), *write_output(folder, files, job="sweep"))
    return Sweep(name, variants, folder, tuple(folder / file for file in sorted(files)), diagnostics)


def _refuse_idle_keys(keys: Iterable[str], *, has_layout: bool, is_argument: bool) -> None:
    """On a fixed board these keys would give rows that are all alike."""
    for key in keys:
        if has_layout and within(key, "synthesis"):
            message = f"`{key}` cannot change a board that is given, as nothing is designed"
            raise RfaError(BAD_SWEEP(message, "vary another key, or leave out the layout"))
        if is_argument and within(key, "layout"):
            raise RfaError(BAD_SWEEP(f"`{key}` is varied, but one layout is given for all", "leave out --layout"))


def _present_values(source: Source) -> dict[str, Any]:
    """Return the spec's values by key. It need not be valid until the varied keys are set."""
    try:
        return dict(leaves(load_source(source).spec))
    except RfaError:
        return dict(leaves(source.data))


def _changes(overrides: Mapping[str, Any], values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in overrides.items() if key not in values} | values


def _load_all(
    spec: AnySpec, layout: AnyLayout | None, overrides: Mapping[str, Any], plans: Sequence[dict[str, Any]]
) -> list[LoadedSpec | Failure]:
    """Where no variant is valid, the fault is the spec's or a key's, and the first variant's errors are raised."""
    loaded: list[LoadedSpec | Failure] = []
    errors = []
    contents: dict[bytes, bytes] = {}  # one copy of each data file, however many variants name it
    for values in plans:
        try:
            variant = load_source(with_layout(read_source(spec, _changes(overrides, values)), layout))
            files = {path: contents.setdefault(data, data) for path, data in variant.files.items()}
            loaded.append(replace(variant, files=files))
        except RfaError as error:
            errors.append(error)
            loaded.append(Failure(errors_text(error.diagnostics)))
        advance("specs", len(loaded), len(plans))
    if len(errors) == len(plans):
        raise errors[0]
    return loaded


def _row(values: dict[str, Any], outcome: Variant | Failure) -> Variant:
    return (
        Variant(values, "failed", outcome.reason) if isinstance(outcome, Failure) else replace(outcome, values=values)
    )
