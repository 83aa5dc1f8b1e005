"""The board, the layout to point at, the phase maps and the fabrication rules."""

import math
from collections.abc import Iterator

import numpy as np

from rfa.base.arrays import Floats, wrap_rad
from rfa.elements.parameters import STATE, Parameter
from rfa.layout import board as fabricated
from rfa.layout.cells import Intent
from rfa.layout.copper import NO_CELL
from rfa.layout.paths import NM_PER_MM, Path, flattened
from rfa.report.pages.design.build import Build, scoped
from rfa.report.pages.design.plates import FLOOR_DB, unconverted_db
from rfa.report.pages.design.words import sides_mm
from rfa.report.widgets.blocks import Block, Marked, Section, Table
from rfa.report.widgets.board import Artwork, BoardView, CellMap, Flags, LayoutView, Reading, cell_map
from rfa.report.widgets.chart import Chart, Raster
from rfa.report.widgets.colours import BLUE, INK, ColourScale, phase_scale
from rfa.report.widgets.copper import circle_path, copper_of, ring_path
from rfa.report.widgets.numbers import brief, counted, fixed
from rfa.report.widgets.scales import Axis, round_step

_ARC_ERROR_NM = 20_000


def board_view(build: Build) -> BoardView:
    sites, made = build.illumination.sites, build.geometry.board
    phase = _phase_layer("Reflection phase" + _suffix(build, 0), build.periodic.achieved_rad[0])
    if build.design is None or made is None:
        width, height = sites.bounds_mm
        artwork = Artwork((-width / 2, -height / 2, width / 2, height / 2))
        return BoardView(
            "The aperture", sites, artwork, None, phase, f"At {build.design_ghz_words}, seen from {_front(build)}, +z."
        )
    copper = copper_of(sites, build.design.family, build.layout.size_mm, build.layout.rotation_rad)
    caption = f"{sides_mm(made.size_mm)}, seen from {_front(build)}, +z."
    if len(made.tiles) > 1:
        caption += f" Made as {len(made.tiles)} tiles."
    if made.level_count > 1:
        caption += " The paler copper lies on the lower layers."
    return BoardView("The board", sites, _artwork(made), copper, phase, caption)


def layout_section(build: Build, board: BoardView) -> Section:
    intent = build.layout.intent
    layers = []
    if (board.copper or build.states) and intent:
        layers += [_error_layer(build, intent, index) for index in range(len(build.channel_names))]
    layers += [dimension_layer(*pair) for pair in build.layout.sizes]
    layers += _rotation_layers(build)
    theta_deg = np.degrees(build.channel.rays.theta_rad)
    if not build.is_reflector:  # a plane wave is the same on every cell
        layers.append(CellMap("Incidence", theta_deg, _fitted("Angle of incidence, °", theta_deg)))
        layers.append(_illumination_layer(build))
    breaking = np.unique(np.concatenate([np.empty(0, int), *(rule.cells for rule in build.geometry.clearances)]))
    flags = (
        Flags(
            f"No {'rotation' if build.plate else 'size'} reaches its phase" if intent else "At an end of the range",
            np.flatnonzero(build.layout.truncated),
            BLUE,
        ),
        Flags("Breaks a fabrication rule", breaking, INK),
    )
    only_polarization = build.polarization_names if len(build.channel_names) == 1 else ()
    blocks = scoped(
        [build.design_ghz_words, *only_polarization],
        [LayoutView(board, tuple(layers), tuple(_readings(build)), flags)],
    )
    if build.geometry.clearances:
        blocks.append(_rules_table(build))
    return Section("Layout", blocks)


def phase_section(build: Build) -> Section:
    charts: list[list[Block]] = [
        [map_chart(build, layer, caption) for layer, caption in _phase_maps(build, index)]
        for index in range(len(build.channel_names))
    ]
    return Section("Phases", scoped([build.design_ghz_words], build.by_polarization(charts)))


def _phase_maps(build: Build, index: int) -> Iterator[tuple[CellMap, str]]:
    """Yield a channel's maps, each with its caption."""
    intent, is_printed = build.layout.intent, build.design is not None or build.states is not None
    if intent:
        offset = f"It includes a common offset of {fixed(np.degrees(intent.offset_rad[index]), 1, '°')}."
        caption = "These are the phases that optimising the copper arrived at." if build.is_optimised else offset
        yield _phase_layer("Required phase", intent.required_rad[index]), caption
    if is_printed or not intent:
        caption = "Of the copper as drawn, each cell at its own incidence." if build.design else ""
        yield _phase_layer("Achieved phase", build.periodic.achieved_rad[index]), caption
    if is_printed and intent:
        error_deg = build.check.channels[index].phase_error_rms_deg
        yield _error_layer(build, intent, index), f"Achieved less required: {fixed(error_deg, 2, '°')} rms."
    if index == 0 and (turned := _rotation_layers(build)):
        yield turned[0], f"Anticlockwise, seen from {_front(build)}."
    if build.is_reflector:
        return
    taper = f"The rim is {fixed(-build.illumination.edge_taper_db, 1, 'dB')} below the brightest cell on average."
    yield _illumination_layer(build, index), taper


def _front(build: Build) -> str:
    return "the front" if build.is_reflector else "the feed's side"


def _artwork(made: fabricated.Board) -> Artwork:
    copper = made.copper
    marks = [
        _svg(path, (placed.x_nm, placed.y_nm))
        for placed in copper.placed((copper.cell == NO_CELL) & (copper.level == made.level_count - 1))
        for path in (placed.island.outer, *placed.island.holes)
    ]
    width, height = made.size_mm
    return Artwork(
        bounds_mm=(-width / 2, -height / 2, width / 2, height / 2),
        laminate="".join(_svg(tile.outline) for tile in made.tiles),
        marks="".join(marks),
        holes="".join(circle_path(hole.x_mm, hole.y_mm, hole.diameter_mm) for hole in made.holes),
    )


def _svg(path: Path, origin_nm: tuple[int, int] = (0, 0)) -> str:
    return ring_path((np.array(flattened(path, _ARC_ERROR_NM)) + origin_nm) / NM_PER_MM)


def _suffix(build: Build, channel: int) -> str:
    return f" ({build.illumination.channels[channel].polarization_out})" if build.channel_names[channel] else ""


def _phase_layer(name: str, phase_rad: Floats) -> CellMap:
    return CellMap(name, np.degrees(wrap_rad(phase_rad)), phase_scale(f"{name}, °"))


def _error_layer(build: Build, intent: Intent, channel: int) -> CellMap:
    error_deg = np.degrees(build.periodic.phase_error_rad(intent)[channel])
    largest = max(float(np.abs(error_deg).max()), 0.99)
    step = round_step(largest)
    limit = min(step * np.ceil(largest / step), 180.0)
    name = "Phase error" + _suffix(build, channel)
    return CellMap(name, error_deg, ColourScale(f"{name}, °", (-limit, limit), "diverging"))


def _rotation_layers(build: Build) -> list[CellMap]:
    if build.layout.rotation_rad is None:
        return []
    rotation_deg = np.degrees(wrap_rad(build.layout.rotation_rad))
    widest_deg = max(float(np.ceil(np.abs(rotation_deg).max())), 1.0)
    if not build.channel.converts:
        return [CellMap("Rotation", rotation_deg, ColourScale("Rotation, °", (-widest_deg, widest_deg), "diverging"))]
    half_deg = 90 if widest_deg <= 90 else 180
    scale = ColourScale("Rotation, °", (-half_deg, half_deg), "cyclic", step=half_deg / 2)
    unconverted = CellMap("Unconverted", unconverted_db(build), ColourScale("Unconverted power, dB", (FLOOR_DB, 0.0)))
    return [CellMap("Rotation", rotation_deg, scale), unconverted]


def _illumination_layer(build: Build, channel: int = 0) -> CellMap:
    level_db = build.illumination.channels[channel].illumination_db
    foot_db = float(np.clip(5 * np.floor(level_db.min() / 5), -40, -5))
    return CellMap("Illumination" + _suffix(build, channel), level_db, ColourScale("Illumination, dB", (foot_db, 0.0)))


def dimension_layer(parameter: Parameter, values: Floats) -> CellMap:
    label = f"{parameter.title}, {parameter.unit}".removesuffix(", ")
    if parameter == STATE:
        highest = max(float(values.max()), 1.0)
        return CellMap(parameter.title, values, ColourScale(label, (0.0, highest), step=math.ceil(highest / 4)))
    if parameter.is_free and parameter.bounds is not None:
        ends = min(parameter.bounds[0], float(values.min())), max(parameter.bounds[1], float(values.max()))
        return CellMap(parameter.title, values, ColourScale(label, ends))
    return CellMap(parameter.title, values, _fitted(label, values))


def _fitted(label: str, values: Floats) -> ColourScale:
    return ColourScale(label, (float(np.floor(values.min())), float(np.floor(values.max())) + 1))


def _readings(build: Build) -> list[Reading]:
    layout, cells, rays = build.layout, build.periodic, build.channel.rays
    readings = [
        Reading(parameter.title, values, 0 if parameter == STATE else 3, parameter.unit)
        for parameter, values in layout.sizes
    ]
    if layout.rotation_rad is not None:
        readings.append(Reading("Rotation", np.degrees(layout.rotation_rad), 2, "°"))
    readings.append(Reading("Incidence θ", np.degrees(rays.theta_rad), 1, "°"))
    readings.append(Reading("Incidence φ", np.degrees(rays.phi_rad), 1, "°"))
    readings.append(Reading("Illumination" + _suffix(build, 0), _illumination_layer(build).values, 1, "dB"))
    for index, channel in enumerate(build.illumination.channels):
        suffix = _suffix(build, index)
        if intent := layout.intent:
            readings.append(Reading("Required phase" + suffix, np.degrees(intent.required_rad[index]), 1, "°"))
            readings.append(Reading("Phase error" + suffix, _error_layer(build, intent, index).values, 2, "°"))
        else:
            readings.append(Reading("Phase" + suffix, np.degrees(cells.achieved_rad[index]), 1, "°"))
        readings.append(Reading("Reflection" + suffix, cells.reflection_db(index, channel), 2, "dB"))
    if layout.intent and layout.truncated.any():
        readings.append(Reading("Phase in reach", layout.truncated.astype(float), 0, words=("yes", "no")))
    return readings


def map_chart(build: Build, layer: CellMap, caption: str) -> Chart:
    sites = build.illumination.sites
    x, y = ((-side / 2, side / 2) for side in sites.bounds_mm)
    raster = Raster(cell_map(sites, layer.values), x, y, layer.scale)
    return Chart(layer.name, Axis("x, mm", x), Axis("y, mm", y), raster=raster, caption=caption, to_scale=True)


def _rules_table(build: Build) -> Table:
    rows: list[list[str | Marked]] = [
        [
            rule.rule.capitalize(),
            rule.where,
            brief(rule.limit_mm),
            fixed(rule.smallest_mm, 3),
            Marked(counted(rule.violations, "violation"), "bad") if rule.violations else Marked("met", "good"),
        ]
        for rule in build.geometry.clearances
    ]
    headings = ["Rule", "Closest at", "Limit, mm", "Smallest, mm", "Result"]
    return Table("Fabrication rules", headings, rows, "Checked on the final geometry.", text_columns=2)
