"""Gain contours over the coverage's outline, as the antenna sees the Earth: north up and east to the right."""

import math

import numpy as np
from scipy import ndimage

from rfa.analysis.figures import PatternMap, Weakest
from rfa.antenna.quantity import Quantity
from rfa.base.arrays import Floats
from rfa.report.widgets.chart import Chart, Note, Raster, Series, Style, broken_line
from rfa.report.widgets.colours import GREY, VERMILION, ColourScale, ordered_colours
from rfa.report.widgets.mask_grid import contour_lines
from rfa.report.widgets.numbers import brief, fixed
from rfa.report.widgets.scales import Axis
from rfa.synthesis.earth import EQUATOR_OVER_POLE
from rfa.synthesis.target import Target

_DROPS_DB = (1, 2, 3, 6, 10, 20)  # below the peak, once that is rounded up to a whole dB
_SURROUND = 0.28  # of the coverage's width, shown on every side
_LABEL_ROOM = (0.14, 0.07)  # of the width and the height
_GRATICULE = "#c3cbd4"
_READ_PIXELS = 121  # along a side, of the levels that the readout gives
_READ_DEPTH_DB = 25.4  # so that those come in steps of 0.1 dB


def coverage_map(
    title: str, target: Target, levels: PatternMap, quantity: Quantity, weakest: Weakest | None = None
) -> Chart:
    rings = [map_degrees(target, ring) for ring in target.outline_uv]
    corners = np.concatenate(rings)
    surround = _SURROUND * np.ptp(corners, axis=0).max()
    low, high = corners.min(axis=0) - surround, corners.max(axis=0) + surround
    graticule = [(line.label, map_degrees(target, line.uv)) for line in target.graticule]
    series = [
        Series("", *broken_line([points for _, points in graticule]), "thin", _GRATICULE),
        Series("Coverage", *broken_line(rings), "area", GREY),
        *_contours(target, levels, quantity.unit),
    ]
    notes = list(_line_labels(graticule, low, high))
    caption = "The Earth as the antenna sees it. The maps over u and v face the board, and so mirror it."
    if weakest is not None:
        east, north = map_degrees(target, np.array([weakest.uv]))[0]
        words = weakest_words(weakest, quantity)
        series.append(Series("Weakest place", [east], [north], "points", VERMILION, names=[words]))
        notes.append(Note(words, east, north, "below" if north < 0 else "above"))
        caption = f"The weakest place has {words}. The coverage includes any margin for pointing error. {caption}"
    return Chart(
        title,
        Axis("East of the coverage's middle, °", (low[0], high[0])),
        Axis("North, °", (low[1], high[1])),
        tuple(series),
        notes=tuple(notes),
        raster=_levels_seen(target, levels, quantity, low, high),
        caption=caption,
        to_scale=True,
        grid=False,
        places=_earth_numbers(target),
    )


def weakest_words(weakest: Weakest, quantity: Quantity) -> str:
    return f"{fixed(weakest.gain_dbi, 2, quantity.unit)} at {place_words(weakest)}"


def place_words(weakest: Weakest) -> str:
    latitude_deg, longitude_deg = weakest.latitude_deg, weakest.longitude_deg
    if latitude_deg is None or longitude_deg is None:
        return f"u = {fixed(weakest.uv[0], 3)}, v = {fixed(weakest.uv[1], 3)}"
    latitude = fixed(abs(latitude_deg), 2, "°S" if latitude_deg < 0 else "°N")
    return f"{latitude} {fixed(abs(longitude_deg), 2, '°W' if longitude_deg < 0 else '°E')}"


def map_degrees(target: Target, uv: Floats) -> Floats:
    """Return (m, 2) angles east and north of the coverage's middle, for (m, 2) directions."""
    seen = _directions(uv) @ _map_axes(target).T
    return np.asarray(np.degrees(np.arctan2(seen[:, :2], seen[:, 2:])))


def _map_axes(target: Target) -> Floats:
    """Return the rows east, north and ahead, in the board's frame."""
    assert target.north_rad is not None
    corners = np.concatenate(target.outline_uv)
    ahead = _directions((corners.min(axis=0) + corners.max(axis=0)) / 2)
    north_uv = np.array([np.cos(target.north_rad), np.sin(target.north_rad)])
    north = np.append(north_uv, -(north_uv @ ahead[:2]) / ahead[2])
    north /= np.linalg.norm(north)
    east = np.cross(ahead, north)  # to the right of one who looks ahead with north up
    return np.stack([east, north, ahead])


def _earth_numbers(target: Target) -> str:
    """Return what plot-data.js needs to give the latitude and the longitude of a point of the map."""
    if target.mount is None:
        return ""
    eye, rays = target.mount.view.rays(_map_axes(target) @ target.mount.to_board)
    return "earth " + " ".join(f"{number:z.12f}" for number in (*rays.T.ravel(), *eye, EQUATOR_OVER_POLE))


def _levels_seen(target: Target, levels: PatternMap, quantity: Quantity, low: Floats, high: Floats) -> Raster:
    """Return the co-polar levels on the map's own axes."""
    centres_deg = low + (np.arange(_READ_PIXELS)[:, None] + 0.5) / _READ_PIXELS * (high - low)
    east, north = np.meshgrid(*np.tan(np.radians(centres_deg.T)), indexing="ij")
    directions = np.stack([east, north, np.ones_like(east)], axis=-1) @ _map_axes(target)
    u, v, w = np.moveaxis(directions / np.linalg.norm(directions, axis=-1, keepdims=True), -1, 0)
    nodes = [(cosine - axis[0]) / (axis[1] - axis[0]) for cosine, axis in ((u, levels.u), (v, levels.v))]
    gain_dbi = ndimage.map_coordinates(levels.co_dbi.astype(float), nodes, order=1, cval=np.nan)
    top_dbi = math.ceil(np.nanmax(levels.co_dbi))
    scale = ColourScale(quantity.label, (round(top_dbi - _READ_DEPTH_DB, 1), top_dbi))
    return Raster(np.where(w > 0, gain_dbi, np.nan), (low[0], high[0]), (low[1], high[1]), scale, is_drawn=False)


def _directions(uv: Floats) -> Floats:
    return np.concatenate([uv, np.sqrt(np.maximum(1 - (uv**2).sum(axis=-1, keepdims=True), 1e-12))], axis=-1)


def _contours(target: Target, levels: PatternMap, unit: str) -> list[Series]:
    gain_dbi = levels.co_dbi.astype(float)
    top_dbi = math.ceil(np.nanmax(gain_dbi))
    series = []
    for drop_db, colour in zip(_DROPS_DB, ordered_colours(len(_DROPS_DB))[::-1], strict=True):
        pieces = [map_degrees(target, uv) for uv in contour_lines(levels.u, levels.v, gain_dbi, top_dbi - drop_db)]
        style: Style = "thin" if drop_db == _DROPS_DB[-1] else "line"
        series.append(Series(brief(top_dbi - drop_db, unit), *broken_line(pieces), style, colour))
    return series


def _line_labels(graticule: list[tuple[str, Floats]], low: Floats, high: Floats) -> tuple[Note, ...]:
    """Label the lines nearest the middle first, and leave out a label that would touch another."""
    notes: list[Note] = []
    room = _LABEL_ROOM * (high - low)
    for label, points in sorted(graticule, key=lambda line: np.nanmin(np.hypot(*line[1].T), initial=np.inf)):
        for note in _line_label(label, points, low, high):
            if all(abs(note.x - other.x) > room[0] or abs(note.y - other.y) > room[1] for other in notes):
                notes.append(note)
    return tuple(notes)


def _line_label(label: str, points: Floats, low: Floats, high: Floats) -> list[Note]:
    """Name a parallel where it comes nearest the left edge, and a meridian where it comes nearest the bottom."""
    inset = 0.06 * (high - low)
    shown = points[((points > low + inset) & (points < high - inset)).all(axis=1)]
    if len(shown) < 2 or "°" not in label:
        return []
    along = np.ptp(shown, axis=0).argmax()
    x, y = shown[shown[:, along].argmin()]
    return [Note(label, x, y)]
