"""Where the feed stands, how it lights the board, and where the gain goes."""

import numpy as np

from rfa.antenna.illumination import PlacedFeed
from rfa.antenna.polarization import is_circular
from rfa.base.arrays import Floats
from rfa.report.pages.design.build import POLARIZATION_NAMES, Build
from rfa.report.pages.design.frequencies import by_frequency, frequencies_shown
from rfa.report.pages.design.wave import wave_section
from rfa.report.pages.design.words import point_mm
from rfa.report.widgets.blocks import Block, Facts, Section
from rfa.report.widgets.focus import focus_bars
from rfa.report.widgets.numbers import brief, degrees, fixed, percent
from rfa.report.widgets.performance import BandFigures, budget_bars
from rfa.report.widgets.side_view import Scene, side_views
from rfa.synthesis.sphere import direction_uv


def optics_section(build: Build) -> Section:
    feed = build.channel.source
    if not isinstance(feed, PlacedFeed):
        return wave_section(build, _beams_uv(build))
    aim_x_mm, aim_y_mm = feed.aim_mm.tolist()
    scene = Scene(
        aperture_mm=build.layout.sites.sides_mm,
        feed_mm=feed.position_mm,
        feed_size_mm=feed.size_mm,
        aim_mm=(aim_x_mm, aim_y_mm),
        beams_uv=_beams_uv(build),
        points_mm=build.focal_points_mm,
    )
    budgets = []
    for channel, band in enumerate(build.bands):
        shown: dict[int, list[Block]] = {
            index: [_budget(band, index), _feed_facts(build, channel, index)] for index in frequencies_shown(build)
        }
        budgets.append(by_frequency(build, shown))
    return Section("Feed and budget", [*side_views(scene), *build.by_polarization(budgets)])


def _budget(band: BandFigures, frequency: int) -> Block:
    at = band.figures[frequency]
    return focus_bars(at, band.name) if at.focus else budget_bars(band, frequency)


def _beams_uv(build: Build) -> Floats:
    """Return the pencil beams' directions, and the middle of each coverage."""
    directions = []
    for target, figures in zip(build.target.channels, build.design_figures, strict=True):
        if not target.is_stated:
            directions.append(direction_uv(*np.radians([figures.peak_theta_deg, figures.peak_phi_deg]))[None])
        directions.append(target.directions_uv)
        if target.judged is not None and not len(target.directions_uv):
            covered = target.judged.take(target.judged.covered)
            directions.append(np.array([[covered.u.mean(), covered.v.mean()]]))
    return np.unique(np.concatenate(directions), axis=0)


def _feed_facts(build: Build, index: int, frequency: int) -> Facts:
    illumination = build.illumination
    channel = illumination.channels[index]
    feed, theta_rad = channel.source, channel.rays.theta_rad
    assert isinstance(feed, PlacedFeed) and build.spec.feed.model != "plane-wave"
    phase_centre_mm = feed.phase_centre_mm(channel.design_ghz)
    chosen = ", where most power is caught" if build.spec.feed.aim_mm is None else ""
    distance_mm = np.linalg.norm(phase_centre_mm)
    items = [
        ("Position", point_mm(feed.position_mm)),
        ("Aimed at", point_mm(feed.aim_mm) + chosen),
        ("Gain", fixed(channel.source_gain_dbi[frequency], 2, "dBi")),
        ("F/D: distance over the longer side", fixed(distance_mm / max(build.spec.aperture.sides_mm))),
        (
            "Incidence on the cells",
            f"{degrees(theta_rad.min())} to {degrees(theta_rad.max())}",
        ),
        (f"Edge taper at {brief(build.spec.frequency.design_ghz, 'GHz')}", fixed(illumination.edge_taper_db, 1, "dB")),
        ("Spillover efficiency", percent(channel.spillover_efficiency[frequency])),
        ("Illumination efficiency", percent(channel.illumination_efficiency[frequency])),
        ("Blockage, not in the gain", fixed(build.bands[index].figures[frequency].blockage_db, 2, "dB")),
    ]
    if feed.loss_db:
        items.insert(3, ("Loss before it, in the antenna's gain", fixed(feed.loss_db, 2, "dB")))
    if is_circular(channel.source_polarization):
        beam = POLARIZATION_NAMES[channel.polarization_out]
        items.insert(2, ("Hand", f"{POLARIZATION_NAMES[channel.source_polarization]}, for a beam that is {beam}"))
    if not np.allclose(phase_centre_mm, feed.position_mm, atol=0.05):
        items.insert(1, ("Phase centre", point_mm(phase_centre_mm)))
    if illumination.removed_cells:
        has_seams = illumination.sites.is_triangular and build.spec.fabrication.panel_mm
        removed = f"Cells removed by {'seams and ' if has_seams else ''}keep-outs"
        items.append((removed if build.layout.intent else "Cells absent", f"{illumination.removed_cells:,}"))
    return Facts(f"The feed at {brief(channel.ghz[frequency], 'GHz')}", items)
