"""The checks of a spec with channels: those of each channel's own spec, and those between channels."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import dist
from typing import Any

from rfa.base.codes import channels as codes
from rfa.base.codes.antenna import TOLERANCE_UNUSED
from rfa.base.codes.spec import INPUT_TOO_LARGE, MISSING_KEY, UNKNOWN_CHOICE
from rfa.base.diagnostics import Diagnostic
from rfa.spec.channels import channel_specs, designed_indices, folder_name, placed, placed_findings
from rfa.spec.checks.focus import is_focused
from rfa.spec.checks.general import MAX_CELL_FREQUENCIES
from rfa.spec.checks.require import tolerances_act
from rfa.spec.checks.rotation import sets_phase_by_turning
from rfa.spec.feed_place import place_key, stated_point_mm
from rfa.spec.frequencies import merged_ghz
from rfa.spec.models.element_base import SweptElement
from rfa.spec.models.layout import LayoutFile
from rfa.spec.models.spec import Spec
from rfa.spec.physical import physical_findings
from rfa.spec.suggestions import closest

_OTHER_BAND = 1.1  # the ratio of two design frequencies
_ONE_DESIGNED = "design the board for one channel, and give the others design = false"


def channel_findings(spec: Spec) -> Iterator[Diagnostic]:
    specs = channel_specs(spec)
    own = [_own_findings(each, spec, index) for index, each in enumerate(specs)]
    yield from placed_findings(spec, own)
    yield from _names(spec)
    yield from _unused(spec, specs)
    yield from _same_copper(spec, specs)
    yield from _same_figures(spec, specs)
    yield from _board_yield(spec, specs)
    yield from _feeds_apart(spec, specs)
    yield from _work(spec, specs)
    if spec.layout is None and not designed_indices(spec):
        hint = "design the board for at least one of them, or name the cells of a board that exists in [layout]"
        yield codes.NOTHING_DESIGNED("every channel has design = false", hint, key="channels.0.design")
    if len(designed_indices(spec)) > 1:
        yield from _joint_design(spec, [specs[index] for index in designed_indices(spec)])


def lacking_tables(data: dict[str, Any], mistake: Diagnostic) -> list[Diagnostic]:
    """Return the mistake; or, if it is that the spec lacks a table, the channels that lack it too."""
    channels, table = data.get("channels"), mistake.key
    if not (mistake.code == MISSING_KEY.id and table in ("frequency", "feed") and isinstance(channels, list)):
        return [mistake]
    hint = f"add [channels.{table}] to it, or a [{table}] for the channels that have none"
    return [
        MISSING_KEY(f"[channels.{index}] has no {table}, and the spec has none", hint, key=f"channels.{index}")
        for index, channel in enumerate(channels)
        if isinstance(channel, dict) and channel.get(table) is None
    ] or ([] if channels else [mistake])


def _own_findings(own: Spec, spec: Spec, index: int) -> Iterator[Diagnostic]:
    """To a channel that is only analysed, the layout is given."""
    layout = spec.layout if spec.channels[index].design else spec.layout or LayoutFile(file="designed")
    return physical_findings(vars(own) | {"layout": layout, "channels": spec.channels}, {})


def _names(spec: Spec) -> Iterator[Diagnostic]:
    names = [channel.name for channel in spec.channels]
    folders = [folder_name(name).casefold() for name in names]
    for index, name in enumerate(names):
        if (first := folders.index(folders[index])) < index:
            how = "the same name" if names[first] == name else f'the same folder as "{names[first]}"'
            message = f'the channel "{name}" has {how}: that of channels.{first}'
            yield codes.CHANNEL_NAME(message, "give each its own letters or digits", key=f"channels.{index}.name")
    yield from measured_channels(spec)


def measured_channels(spec: Spec) -> Iterator[Diagnostic]:
    names = [channel.name for channel in spec.channels]
    for index, cut in enumerate(spec.output.measured):
        if cut.channel is not None and cut.channel not in names:
            meant = closest(cut.channel, names)
            hint = f'did you mean "{meant}"?' if meant else f"the channels are {', '.join(names) or 'none: remove it'}"
            message = f'there is no channel "{cut.channel[:80]}"'
            yield UNKNOWN_CHOICE(message, hint, key=f"output.measured.{index}.channel")


def _unused(spec: Spec, specs: Sequence[Spec]) -> Iterator[Diagnostic]:
    stated = sorted(name for name in spec.model_fields_set & {"frequency", "feed", "beam"} if getattr(spec, name))
    if spec.require.model_dump(exclude_none=True, exclude={"min_yield", "accept"}):
        stated.append("require")
    for name in stated:
        if all(getattr(channel, name) is not None for channel in spec.channels):
            message = f"every channel has its own {name}, which replaces [{name}] whole"
            yield codes.TABLE_UNUSED(message, f"remove [{name}], or move its keys into the channels", key=name)
    if spec.beam_y is not None and not any(each.beam_y is spec.beam_y for each in specs):
        hint = 'only a channel with a "dual" feed and no beam of its own does'
        yield codes.TABLE_UNUSED("no channel takes [beam_y]", hint, key="beam_y")
    for index, channel in enumerate(spec.channels):
        if "weight" in channel.model_fields_set and channel.weight != 1 and not channel.design:
            message = f'the channel "{channel.name}" has a weight, but the board is not designed for it'
            yield codes.TABLE_UNUSED(message, "remove weight, or design = false", key=f"channels.{index}.weight")


def _same_copper(spec: Spec, specs: Sequence[Spec]) -> Iterator[Diagnostic]:
    """Some families take their orientation from the feed, or a dimension from the frequency."""
    element = spec.element
    if len({sets_phase_by_turning(element, each.feed) for each in specs}) > 1:
        message = 'control = "rotation" sets the phase of a circular beam, so its channels cannot mix in a linear one'
        hint = "make every channel circular, or every one linear"
        yield codes.CHANNELS_NOT_PAIRED(message, hint, key="element.control")
    if not isinstance(element, SweptElement):
        return
    follows_feed = element.is_polarized or "aspect_ratio" in (element.free or {}) or element.family == "stub-patch"
    if follows_feed and len({each.feed.polarization == "y" for each in specs}) > 1:
        message = f"the family \"{element.family}\" lies along the feed's polarization here, and the channels' differ"
        yield codes.CELLS_DIFFER(message, 'use family = "rectangle" for x and y', key="element.family")
    has_resonant_patch = element.family == "stub-patch" and getattr(element, "patch_mm", None) is None
    if has_resonant_patch and len({each.frequency.design_ghz for each in specs}) > 1:
        message = "the patch is by default resonant at the design frequency, and the channels' differ"
        yield codes.CELLS_DIFFER(message, "give patch_mm", key="element.patch_mm")


def _same_figures(spec: Spec, specs: Sequence[Spec]) -> Iterator[Diagnostic]:
    if len({each.feed.model == "plane-wave" for each in specs}) > 1:
        message = "[[channels]] cannot mix plane waves, which give a cross-section, with feeds, which give a gain"
        hint = "analyse the board's cells.csv under a second spec for the others"
        index = next(index for index, each in enumerate(specs) if each.feed.model == "plane-wave")
        yield placed(spec, index, codes.CHANNELS_NOT_PAIRED(message, hint, key="feed.model"))
    if len({is_focused(each.beam) for each in specs}) > 1:
        message = '[[channels]] cannot mix beam.kind = "focus", which is judged in the near field, with far-field beams'
        hint = "analyse the board's cells.csv under a second spec for the others"
        index = next(index for index, each in enumerate(specs) if is_focused(each.beam))
        yield placed(spec, index, codes.CHANNELS_NOT_PAIRED(message, hint, key="beam.kind"))


def _board_yield(spec: Spec, specs: Sequence[Spec]) -> Iterator[Diagnostic]:
    if spec.require.min_yield is None:
        return
    fullest = max((each.require for each in specs), key=lambda require: len(require.model_dump(exclude_none=True)))
    require = fullest.model_copy(update={"min_yield": spec.require.min_yield})
    for finding in tolerances_act(spec.tolerance, spec.fabrication, spec.element, require):
        if finding.code == TOLERANCE_UNUSED.id and finding.key == "require.min_yield":
            yield finding


def _work(spec: Spec, specs: Sequence[Spec]) -> Iterator[Diagnostic]:
    counts = [len(merged_ghz(each.frequency, each.synthesis.optimize_ghz, each.require.at_ghz)) for each in specs]
    cells = spec.aperture.cell_count
    if cells * max(counts) <= MAX_CELL_FREQUENCIES < cells * sum(counts):  # else one channel's own check tells
        message = f"{cells:,} cells at the channels' {sum(counts):,} frequencies are over the limit"
        hint = f"analyse at most {MAX_CELL_FREQUENCIES // cells} in one build, over all the channels"
        yield INPUT_TOO_LARGE(message, hint, key="channels")


def _feeds_apart(spec: Spec, specs: Sequence[Spec]) -> Iterator[Diagnostic]:
    """Only stated sizes count. Feeds at one place are one horn; one that is only analysed may be it, moved."""
    feeds = [(index, specs[index].feed) for index in designed_indices(spec)]
    sized = [(index, feed) for index, feed in feeds if feed.model != "plane-wave" and feed.size_mm]
    for (first, one), (second, other) in combinations(sized, 2):
        here_mm, there_mm = stated_point_mm(one, spec.aperture), stated_point_mm(other, spec.aperture)
        apart_mm = dist(here_mm, there_mm) if here_mm and there_mm else 0.0
        needed_mm = (_narrowest_mm(one.size_mm) + _narrowest_mm(other.size_mm)) / 2
        if 0 < apart_mm < needed_mm - 1e-6:
            names = f'"{spec.channels[first].name}" and "{spec.channels[second].name}"'
            message = f"the feeds of {names} are {apart_mm:.3g} mm apart, and their sizes need {needed_mm:.3g} mm"
            hint = "move them apart; for one horn that serves both, give both the same position_mm"
            yield codes.FEEDS_COLLIDE(message, hint, key=f"channels.{second}.{place_key(other)}")


def _narrowest_mm(size_mm: float | tuple[float, float] | None) -> float:
    return min(size_mm) if isinstance(size_mm, tuple) else size_mm or 0.0


def _joint_design(spec: Spec, specs: Sequence[Spec]) -> Iterator[Diagnostic]:
    element, synthesis = spec.element, spec.synthesis
    refusals = {
        "element.control": (element.control == "rotation", 'control = "rotation"', _ONE_DESIGNED),
        "element.true_time_delay": (
            bool(getattr(element, "true_time_delay", None)),
            "true_time_delay",
            "give each channel a band_ghz, and name the frequencies that must hold in synthesis.optimize_ghz",
        ),
        "synthesis.phase_offset_deg": (
            synthesis.phase_offset_deg is not None,
            "phase_offset_deg",
            "remove it: rfa searches each channel's offset",
        ),
        "synthesis.optimize_model": (
            synthesis.optimize_model == "whole-board",
            'optimize_model = "whole-board"',
            f'analysis.model = "whole-board" judges each channel on the whole board; or {_ONE_DESIGNED}',
        ),
    }
    for key, (is_stated, words, hint) in refusals.items():
        if is_stated:
            message = f"{words} cannot be used in a design for several [[channels]] together"
            yield codes.CHANNELS_NOT_PAIRED(message, hint, key=key)
    low_ghz, *_, high_ghz = sorted(each.frequency.design_ghz for each in specs)
    if element.family == "ideal" and high_ghz > _OTHER_BAND * low_ghz:
        message = f"an ideal cell has the same phase at {low_ghz:g} and at {high_ghz:g} GHz, so it serves neither well"
        hint = "choose a family with a resonance for each band, such as rings with element.free"
        yield codes.ONE_IDEAL_PHASE(message, hint, key="element.family")
