"""The frequencies between which the reader can switch. One choice moves every part of the report that has it."""

from collections.abc import Mapping, Sequence

import numpy as np

from rfa.report.pages.design.build import Build, scoped
from rfa.report.widgets.blocks import Block, Choice, Option
from rfa.report.widgets.numbers import brief

_MOST_PATTERNS = 16  # of all polarizations, which bounds the file's size


def by_frequency(build: Build, blocks: Mapping[int, Sequence[Block]]) -> list[Block]:
    """Return a choice between the blocks of `frequencies_shown`, or one frequency's blocks."""
    shown = list(blocks)
    if len(shown) == 1:
        return scoped([brief(build.channel.ghz[shown[0]], "GHz")], list(blocks[shown[0]]))
    options = [Option(brief(build.channel.ghz[index], "GHz"), blocks[index]) for index in shown]
    return [Choice("Frequency", options, shown.index(_frequency_opened(build, shown)))]


def _frequency_opened(build: Build, shown: list[int]) -> int:
    """Return where the first missed requirement is worst, or else the design frequency."""
    missed_ghz = [verdict.ghz for verdict in build.verdicts if verdict.ghz and not verdict.met]
    return next((index for index in shown if [build.channel.ghz[index]] == missed_ghz[:1]), build.check.design_index)


def frequencies_shown(build: Build) -> list[int]:
    """Return all, or of very many: the design frequency, the ends, those that the spec names, then an even spread."""
    ghz, spec = build.channel.ghz, build.spec
    most = max(_MOST_PATTERNS // (len(build.check.channels) * build.channel_count), 1)
    if len(ghz) <= most:
        return list(range(len(ghz)))
    named = [*(each.ghz for each in build.verdicts if each.ghz), *spec.synthesis.optimize_ghz]
    wanted = [build.check.design_index, 0, len(ghz) - 1, *(int(np.abs(ghz - each).argmin()) for each in named)]
    shown = list(dict.fromkeys(wanted))[:most]
    while len(shown) < most:
        shown.append(int(np.abs(ghz[:, None] - ghz[shown]).min(axis=1).argmax()))
    return sorted(shown)
