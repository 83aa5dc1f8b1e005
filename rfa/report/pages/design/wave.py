"""Where a plane wave comes from, and where its power goes."""

import math

from rfa.analysis.figures import Figures
from rfa.base.arrays import Floats
from rfa.report.pages.design.build import Build
from rfa.report.pages.design.frequencies import by_frequency, frequencies_shown
from rfa.report.widgets.blocks import Block, Section, Text
from rfa.report.widgets.focus import focus_bars
from rfa.report.widgets.numbers import fixed, percent
from rfa.report.widgets.scattering import cross_section_bars, stray_lobes_table, wave_views
from rfa.spec.blank_board import margin_share

_LEAST_MARGIN = 1e-3  # of the cells' area


def wave_section(build: Build, beams_uv: Floats) -> Section:
    views = wave_views(build.layout.sites.sides_mm, build.channel.source.specular_uv, beams_uv, build.focal_points_mm)
    budgets = [
        by_frequency(build, {index: _where_it_goes(band.figures[index]) for index in frequencies_shown(build)})
        for band in build.bands
    ]
    return Section("Wave and budget", [*views, *build.by_polarization(budgets), *_margin(build)])


def _margin(build: Build) -> list[Block]:
    at = build.design_figures[0]
    if build.design is None or at.scattering is None:
        return []
    share = margin_share(build.spec.aperture, build.spec.fabrication)
    if share < _LEAST_MARGIN:
        return []
    plate_dbsm = at.budget.area_dbi + 10 * math.log10(at.scattering.projected_area_m2**2 / at.scattering.area_m2)
    margin_dbsm = plate_dbsm + 20 * math.log10(share)
    text = (
        f"The margin has {percent(share)} of the cells' area and is not in these figures. Left uncovered, it is a "
        f"mirror with a cross-section of {fixed(margin_dbsm, 1, 'dBsm')} in the specular direction."
    )
    return [Text(text)]


def _where_it_goes(at: Figures) -> list[Block]:
    if at.focus:
        return [focus_bars(at)]
    assert at.scattering is not None
    return [cross_section_bars(at, at.scattering), stray_lobes_table(at.ghz, at.scattering)]
