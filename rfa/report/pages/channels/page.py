"""The report of a board with channels: how they compare, and then the usual sections for each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rfa.report.pages.advice.sections import Adviser, failure_section, failure_steps
from rfa.report.pages.channels.board import Board
from rfa.report.pages.channels.comparison import comparison_section
from rfa.report.pages.design.appendix import findings_section, spec_section
from rfa.report.pages.design.brief import brief_lines
from rfa.report.pages.design.build import Build
from rfa.report.pages.design.files import files_section
from rfa.report.pages.design.layout import board_view, layout_section
from rfa.report.pages.design.overview import design_facts, subtitle, verdict
from rfa.report.pages.design.page import beam_sections
from rfa.report.pages.design.requirements import requirement_tables
from rfa.report.pages.design.tiles import headline_tiles
from rfa.report.pages.design.words import feed_words
from rfa.report.widgets.blocks import Block, Choice, Column, Option, Page, Points, Section, Text, Tile, Tiles
from rfa.report.widgets.numbers import brief, counted, percent
from rfa.spec.channels import lead_index

_MOST_TILES = 6
_BETWEEN_FEEDS = "The other channels' feeds.", "Feeds do not couple, and none shades or scatters another's wave."
_OF_ONE_FEED = ("Feed", "Hand")  # facts of the design that differ from channel to channel


def channels_page(board: Board) -> Page:
    whole, view = board.whole, board_view(board.whole)
    facts = design_facts(whole)
    facts = replace(facts, items=[item for item in facts.items if not item[0].startswith(_OF_ONE_FEED)])
    layout = layout_section(whole, view)
    whose = Text(
        f'Phases, incidence and illumination are those of the channel "{board.names[lead_index(board.spec)]}".'
    )
    advisers = [Adviser(build, _feed_key(board, index)) for index, build in enumerate(board.builds)]
    misses = [step for name, adviser in zip(board.names, advisers, strict=True) for step in adviser.miss_steps(name)]
    failures = failure_steps(whole.findings, misses)
    sections = (
        Section("Overview", [Tiles(_tiles(board)), Column([*requirement_tables(whole), facts]), view]),
        failure_section(failures),
        findings_section(whole),
        comparison_section(board),
        replace(layout, blocks=[whose, *layout.blocks]),
        *_by_channel(board, advisers),
        spec_section(replace(whole, spec=board.spec)),
        files_section(whole),
    )
    filled = [section for section in sections if section.blocks]
    lines = brief_lines(whole, failures, board.builds)
    return Page("Reflectarray design report", board.spec.name, _subtitle(board), filled, verdict(whole), lines)


def _feed_key(board: Board, index: int) -> str:
    return "feed" if board.spec.channels[index].feed is None else f"channels.{index}.feed"


def _subtitle(board: Board) -> str:
    frequencies = dict.fromkeys(brief(build.channel.design_ghz) for build in board.builds)
    cells = counted(len(board.whole.illumination.sites), f"{board.spec.element.family} cell")
    return " · ".join((counted(len(board.builds), "channel"), ", ".join(frequencies) + " GHz", cells))


def _tiles(board: Board) -> list[Tile]:
    """Return the weightiest figures of each channel, as many as there is room for."""
    each = max(_MOST_TILES // len(board.builds), 1)
    named = zip(board.names, board.builds, strict=True)
    tiles = [
        replace(tile, label=f"{name}: {tile.label}") for name, build in named for tile in headline_tiles(build)[:each]
    ]
    return tiles[:_MOST_TILES]


def _by_channel(board: Board, advisers: Sequence[Adviser]) -> Iterator[Section]:
    """Yield each of the usual sections, with a choice between the channels that have it."""
    own = [(_headline_section(each.build), each.changes_section(), *beam_sections(each.build)) for each in advisers]
    for alike in zip(*own, strict=True):
        filled = [(name, section) for name, section in zip(board.names, alike, strict=True) if section.blocks]
        if not filled:
            continue
        first = filled[0][1]
        if isinstance(first.blocks[0], Points):
            points = (
                point for _, section in filled for block in section.blocks for point in getattr(block, "items", ())
            )
            yield Section(first.title, [Points([*dict.fromkeys(points), _BETWEEN_FEEDS])])
            continue
        options = [Option(name, section.blocks or _nothing()) for name, section in zip(board.names, alike, strict=True)]
        yield Section(
            first.title, [*_board_yield(board, first.title), Choice("Channel", options, lead_index(board.spec))]
        )


def _headline_section(build: Build) -> Section:
    return Section(
        "Each channel", [Text(f"{subtitle(build)}. Feed: {feed_words(build)}."), Tiles(headline_tiles(build))]
    )


def _nothing() -> list[Block]:
    return [Text("There is nothing to show for this channel.")]


def _board_yield(board: Board, title: str) -> list[Block]:
    tolerance = board.tolerance
    if title != "Tolerance" or not tolerance.has_yield:
        return []
    low, high = map(percent, tolerance.yield_interval)
    text = (
        f"Each trial is one board, with the same errors in every channel. {percent(tolerance.yield_fraction)} of them "
        f"meet the requirements of all the channels, and between {low} and {high} with 95 % confidence."
    )
    return [Text(text)]
