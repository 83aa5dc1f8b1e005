"""The report of one design, section by section."""

from rfa.report.pages.advice.sections import Adviser, failure_section, failure_steps
from rfa.report.pages.design.appendix import findings_section, model_section, spec_section
from rfa.report.pages.design.beam import band_section, pattern_section, synthesis_section
from rfa.report.pages.design.brief import brief_lines
from rfa.report.pages.design.build import Build
from rfa.report.pages.design.codebook import codebook_section
from rfa.report.pages.design.element import element_section
from rfa.report.pages.design.files import files_section
from rfa.report.pages.design.layout import board_view, layout_section, phase_section
from rfa.report.pages.design.optics import optics_section
from rfa.report.pages.design.overview import overview, subtitle, verdict
from rfa.report.pages.design.tolerance import tolerance_section
from rfa.report.pages.design.whole_board import whole_board_section
from rfa.report.widgets.blocks import Page, Section


def design_page(build: Build) -> Page:
    board, adviser = board_view(build), Adviser(build)
    failures = failure_steps(build.findings, adviser.miss_steps())
    sections = (
        overview(build, board),
        failure_section(failures),
        findings_section(build),
        adviser.changes_section(),
        codebook_section(build),
        layout_section(build, board),
        *beam_sections(build),
        spec_section(build),
        files_section(build),
    )
    filled = [section for section in sections if section.blocks]
    genre = f"{'Reflector' if build.is_reflector else 'Reflectarray'} design report"
    return Page(genre, build.spec.name, subtitle(build), filled, verdict(build), brief_lines(build, failures))


def beam_sections(build: Build) -> tuple[Section, ...]:
    """Return the sections that tell of one feed and its beam. Some may be empty."""
    return (
        pattern_section(build),
        band_section(build),
        whole_board_section(build),
        synthesis_section(build),
        optics_section(build),
        phase_section(build),
        element_section(build),
        tolerance_section(build),
        model_section(build),
    )
