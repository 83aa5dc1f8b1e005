"""The proposals for a request, as a table and as a page that compares them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from rfa.analysis.proposal import Aim, Proposal, Shortfall
from rfa.analysis.results import Check
from rfa.antenna.illumination import PlacedFeed
from rfa.base.diagnostics import Diagnostic
from rfa.elements.family import Family
from rfa.formats.text.rows import markdown_table
from rfa.layout.cells import Layout
from rfa.report.widgets.blocks import (
    Block,
    Facts,
    Files,
    Findings,
    Listing,
    Marked,
    Page,
    Points,
    Section,
    Snippets,
    Table,
    Text,
    Verdict,
)
from rfa.report.widgets.board import Artwork, BoardView, CellMap
from rfa.report.widgets.chart import Chart, Guide, Series, Span
from rfa.report.widgets.colours import SERIES, phase_scale
from rfa.report.widgets.copper import copper_of, ring_path
from rfa.report.widgets.flags import build_command
from rfa.report.widgets.numbers import brief, counted, fixed
from rfa.report.widgets.page import render_page
from rfa.report.widgets.scales import Axis
from rfa.report.widgets.side_view import Scene, side_views
from rfa.report.widgets.trust import footnoted, marked
from rfa.synthesis.sphere import direction_uv

_CURVE_POINTS = 81
_WHERE_TO_BUILD = "Run it in this page's folder, for the report and the fabrication files."
_METHOD = (
    ("Gain.", "Every figure is from a build of the spec, by the periodic model. The margin is what is left of the "
     "lowest gain in the band, after the feed's shadow."),
    ("Feed.", "Each has a cos-q feed, whose pattern does not change with frequency. A real horn spills more: put "
     "yours in the spec and build it again before you order."),
    ("Yield.", "The share of boards that meet the request, under the errors of etching and permittivity in each spec. "
     "Of equal yields, the best loses least gain in its worst twentieth."),
    ("Cost.", "The board's area times a rough price for its stack and process. It is no quotation."),
)  # fmt: skip


@dataclass(frozen=True)
class Asked:
    words: str
    gain_dbi: float
    required_ghz: tuple[float, ...]
    limits: tuple[tuple[str, str], ...]  # each flag and its value


@dataclass(frozen=True)
class Exhibit:
    """A proposal, its spec's text, and what its pictures need of its build."""

    proposal: Proposal
    text: str
    check: Check
    feed: PlacedFeed
    layout: Layout
    family: Family


@dataclass(frozen=True)
class _Row:
    heading: str
    text: Callable[[Proposal], str]
    aim: Aim | None = None  # that it decides
    is_brief: bool = False  # it is in the terminal's table too


def _bandwidth(each: Proposal) -> str:
    return ("≥ " if each.bandwidth_is_open else "") + fixed(each.bandwidth_ghz, 2)


def _aperture(each: Proposal) -> str:
    return f"{brief(each.aperture_mm, digits=4)}, {'round' if each.is_round else 'square'}"


def _board(each: Proposal) -> str:
    return brief(each.board_mm, digits=4) + (f", in {each.tiles} tiles" if each.tiles > 1 else "")


_ROWS = (
    _Row("Cells", lambda each: f"{each.cells:,} {each.element}"),
    _Row("Stack", lambda each: each.stack),
    _Row("Process", lambda each: each.process),
    _Row("Aperture, mm", _aperture, "smallest", is_brief=True),
    _Row("Board, mm", _board, is_brief=True),
    _Row("Height, mm", lambda each: fixed(each.height_mm, 0), is_brief=True),
    _Row("Cost", lambda each: fixed(each.relative_cost, 1), "cheapest", is_brief=True),
    _Row("1 dB band, GHz", _bandwidth, "widest-band", is_brief=True),
    _Row("Yield, %", lambda each: fixed(100 * each.yield_fraction, 1), "best-yield", is_brief=True),
    _Row("Loss to tolerances, dB", lambda each: fixed(each.tolerance_loss_db), "best-yield"),
    _Row("Lowest gain, dBi", lambda each: fixed(each.lowest_gain_dbi), is_brief=True),
    _Row("Blockage, dB", lambda each: fixed(each.blockage_db)),
    _Row("Margin, dB", lambda each: fixed(each.margin_db)),
    _Row("Model's uncertainty, dB", lambda each: fixed(each.gain_uncertainty_db, 1)),
    _Row("Aperture efficiency, %", lambda each: fixed(100 * each.aperture_efficiency, 0)),
    _Row("Sidelobes, dB", lambda each: marked(each.sidelobe_db, 1)),
    _Row("Cross-polar, dB", lambda each: marked(each.cross_polar_db, 1)),
    _Row("Beam's θ, φ", lambda each: f"{brief(each.theta_deg, '°')}, {brief(each.phi_deg, '°')}"),
    _Row("Feed's F/D, offset", lambda each: f"{brief(each.f_over_d)}, {brief(each.offset_deg, '°')}"),
    _Row("Feed's gain, dBi", lambda each: fixed(each.feed_gain_dbi, 1)),
)
_AXIAL_RATIO = _Row("Axial ratio, dB", lambda each: fixed(each.axial_ratio_db))


def table_text(proposals: Sequence[Proposal]) -> str:
    shown = [row for row in _ROWS if row.is_brief]
    rows = [[each.name, *(row.text(each) for row in shown)] for each in proposals]
    table = markdown_table(["Spec", *(row.heading for row in shown)], rows)
    lines = [f"{each.name}.toml: {each.title}. {each.cells:,} {each.element}, {each.stack}" for each in proposals]
    return "\n".join([*lines, "", table])


def proposals_page(
    asked: Asked, exhibits: Sequence[Exhibit], shortfall: Shortfall | None, findings: Sequence[Diagnostic]
) -> bytes:
    limits: list[Block] = [Facts("Limits", asked.limits)] if asked.limits else []
    if shortfall is not None:
        remedies = Points([(f"{number}.", f"{_sentence(way)}.") for number, way in enumerate(shortfall.remedies, 1)])
        sections = [Section("Any one of these would help", [remedies, *limits])]
        verdict = Verdict("bad", "Nothing meets the request", f"{_sentence(shortfall.reason)}.")
    else:
        of_search = [finding for finding in findings if not finding.file]  # a build's are in its own section
        warnings: list[Block] = [Findings(of_search)] if of_search else []
        specs = [(f"{each.proposal.name}.toml", each.proposal.title) for each in exhibits]
        commands = Snippets("Build", [(file, build_command(file, {})) for file, _ in specs], caption=_WHERE_TO_BUILD)
        comparison = Section(
            "Side by side", [_comparison(exhibits), commands, *warnings, *_charts(asked, exhibits), *limits]
        )
        sections = [comparison, *map(_section, exhibits), Section("How to read this", [Points(_METHOD)])]
        sections.append(Section("Files", [Files("", [*specs, ("proposals.json", "every figure, for scripts")])]))
        headline = f"{counted(len(exhibits), 'design')} {'meets' if len(exhibits) == 1 else 'meet'} the request"
        verdict = Verdict("warn" if findings else "good", headline, "Each was built as far as its fabrication files.")
    return render_page(Page("Proposals", f"{asked.gain_dbi:g} dBi antennas", asked.words, sections, verdict))


def _sentence(words: str) -> str:
    return words[0].upper() + words[1:]


def _comparison(exhibits: Sequence[Exhibit]) -> Table:
    proposals = [exhibit.proposal for exhibit in exhibits]
    shown = [*_ROWS, _AXIAL_RATIO] if proposals[0].axial_ratio_db is not None else _ROWS

    def entry(row: _Row, proposal: Proposal) -> str | Marked:
        return Marked(row.text(proposal), "good") if row.aim in proposal.wins else row.text(proposal)

    rows = [[row.heading, *(entry(row, each) for each in proposals)] for row in shown]
    caption = "The best in each aim is marked. Efficiency, sidelobes and cross-polar level are at the design frequency."
    return Table(
        "The proposals",
        ["", *(f"{each.name}.toml" for each in proposals)],
        rows,
        footnoted(caption, rows),
        len(proposals) + 1,
    )


def _charts(asked: Asked, exhibits: Sequence[Exhibit]) -> list[Chart]:
    gains: list[Series] = []
    for exhibit, colour in zip(exhibits, SERIES, strict=False):
        ghz = [figures.ghz for figures in exhibit.check.channels[0].figures]
        gain_dbi = np.min([[figures.gain_dbi for figures in each.figures] for each in exhibit.check.channels], axis=0)
        fine_ghz = np.linspace(ghz[0], ghz[-1], _CURVE_POINTS)
        gains.append(
            Series(exhibit.proposal.name, fine_ghz, PchipInterpolator(ghz, gain_dbi)(fine_ghz), "line", colour)
        )
        gains.append(Series("", ghz, gain_dbi, "points", colour))
    band = (asked.required_ghz[0], asked.required_ghz[-1])
    gain = Chart(
        "Gain",
        Axis("Frequency, GHz"),
        Axis("Gain, dBi"),
        tuple(gains),
        spans=(Span("Band asked for", (band,)),) if band[0] < band[1] else (),
        guides=(Guide("Gain asked for", "y", asked.gain_dbi),),
        caption="The points were solved, and the curves are splines through them.",
    )
    points = [
        Series(each.proposal.name, [each.proposal.relative_cost], [each.proposal.bandwidth_ghz], "points", colour)
        for each, colour in zip(exhibits, SERIES, strict=False)
    ]
    cost, width = Axis("Relative cost", least_span=0.5, padded=True), Axis("1 dB band, GHz", least_span=0.1)
    return [gain, Chart("Bandwidth against cost", cost, width, tuple(points))]


def _section(exhibit: Exhibit) -> Section:
    proposal = exhibit.proposal
    command = Text(f"For its report and its fabrication files, run: rfa build {proposal.name}.toml")
    listing = Listing(f"{proposal.name}.toml", exhibit.text)
    findings: list[Block] = [Findings(proposal.diagnostics)] if proposal.diagnostics else []
    return Section(_sentence(proposal.title), [_board_view(exhibit), _side_view(exhibit), *findings, listing, command])


def _board_view(exhibit: Exhibit) -> BoardView:
    layout, half_mm = exhibit.layout, exhibit.proposal.board_mm / 2
    corners_mm = half_mm * np.array([(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)])
    artwork = Artwork((-half_mm, -half_mm, half_mm, half_mm), ring_path(corners_mm))
    copper = copper_of(layout.sites, exhibit.family, layout.size_mm, layout.rotation_rad)
    blank = CellMap("", np.zeros(len(layout.sites)), phase_scale(""))
    caption = f"{exhibit.proposal.cells:,} {exhibit.proposal.element}, {exhibit.proposal.stack}."
    return BoardView("The board", layout.sites, artwork, copper, blank, caption)


def _side_view(exhibit: Exhibit) -> Chart:
    proposal, feed = exhibit.proposal, exhibit.feed
    beam_uv = direction_uv(*np.radians([proposal.theta_deg, proposal.phi_deg]))
    aim_x_mm, aim_y_mm = feed.aim_mm.tolist()
    scene = Scene(
        exhibit.layout.sites.sides_mm, feed.position_mm, feed.size_mm, (aim_x_mm, aim_y_mm), np.array([beam_uv])
    )
    return side_views(scene)[int(abs(feed.position_mm[1]) > abs(feed.position_mm[0]))]
