"""A dimensioned drawing of where the feed goes: three views at one scale, and a table."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from rfa.antenna.sources.horn import Horn
from rfa.base.arrays import Floats
from rfa.formats.fabrication import drafting
from rfa.formats.fabrication.feed_table import FeedMount, Row, feed_rows, place_rows
from rfa.layout.board import Board
from rfa.layout.paths import NM_PER_MM, Path, flattened

_VIEWS = (("From the front (+z)", 0, 1), ("From the -y side", 0, 2), ("From the +x side", 1, 2))
_VIEW_PITCH_MM = 94.0
_VIEW_ROOM_MM = np.array([62.0, 78.0])  # for the parts; their dimensions lie outside it
_FIRST_VIEW_MM = np.array([56.0, 78.0])
_DIMENSION_GAP_MM = 8.0
_SHORTEST_DIMENSION_MM = 0.005
_TITLE_LETTERS = 110
_NOTES = (
    "O is the centre of the aperture, on the top face of the stack. x and y are those of the Gerber files, seen from"
    " the patches' side; z points at the feed.",
    "Lengths are in mm. Use the figures, and do not measure the drawing. Only a horn's flare is drawn to its true"
    " shape.",
)


@dataclass(frozen=True)
class _View:
    """Space seen along one axis, with two others to the right and up."""

    right: int
    up: int
    scale: float
    origin: Floats  # (2,) where O lies on the sheet

    def on_sheet(self, points_mm: Floats) -> Floats:
        return np.asarray(self.origin + self.scale * points_mm[..., [self.right, self.up]] * [1, -1])


def feed_drawing(name: str, board: Board, thickness_mm: float, mount: FeedMount) -> bytes:
    title = f"Where the feed goes: {name}" + (f", channel {mount.channel}" if mount.channel else "")
    body_mm = _feed_body_mm(mount)
    everything_mm = np.vstack([_edge_mm(board.outline), body_mm, [*mount.feed.aim_mm, 0.0]])
    low_mm, high_mm = everything_mm.min(axis=0), everything_mm.max(axis=0)
    scale = min(float((_VIEW_ROOM_MM / (high_mm - low_mm)[[right, up]]).min()) for _, right, up in _VIEWS)

    marks = [drafting.text((10, 13), title[:_TITLE_LETTERS], "heading")]
    for index, (caption, right, up) in enumerate(_VIEWS):
        middle = _FIRST_VIEW_MM + np.array([index * _VIEW_PITCH_MM, 0.0])
        view = _View(right, up, scale, middle - scale * (low_mm + high_mm)[[right, up]] / 2 * [1, -1])
        marks.append(drafting.text((middle[0], 23), caption, "middle heading"))
        marks += _board(view, board, thickness_mm)
        marks += _dimensions(view, board, mount, everything_mm)
        marks += _feed(view, mount, body_mm)
        marks += _axes(view, middle + np.array([-42.0, 60.0]))
    marks += _table(place_rows(mount), 10.0)
    marks += _table(feed_rows(mount), 160.0)
    marks += (drafting.text((10, 196 + 5 * index), note) for index, note in enumerate(_NOTES))
    return drafting.sheet(title, marks)


def _board(view: _View, board: Board, thickness_mm: float) -> Iterator[str]:
    if view.up == 2:
        edge_mm = _edge_mm(board.outline)
        yield _silhouette(view, np.vstack([edge_mm, edge_mm - [0, 0, thickness_mm]]))
        return
    for tile in board.tiles:
        yield drafting.outline(view.on_sheet(_edge_mm(tile.outline)), "part")
    for hole in board.holes:
        centre = view.on_sheet(np.array([hole.x_mm, hole.y_mm, 0.0]))
        yield drafting.circle(centre, view.scale * hole.diameter_mm / 2)


def _feed(view: _View, mount: FeedMount, body_mm: Floats) -> Iterator[str]:
    position, aim = view.on_sheet(np.array([mount.feed.position_mm, [*mount.feed.aim_mm, 0.0]]))
    yield _silhouette(view, body_mm)
    yield drafting.line([position, aim], "axis")
    # Each letter has its own corner, as the points may coincide.
    for letter, point, corner in (("P", position, (-3.2, -1.2)), ("A", aim, (1.2, -1.2)), ("O", view.origin, (1.2, 4))):
        yield drafting.circle(point, 0.45, "solid") + drafting.text(point + corner, letter)
    for direction in mount.field_directions:
        seen = direction[[view.right, view.up]] * [1, -1]
        if np.linalg.norm(seen) > 0.3:
            yield drafting.arrow(position, position + 10 * seen, "field")
            yield drafting.text(position + 12.5 * seen + [0, 1], "E", "middle")
    if view.up == 2:
        yield from _tilt(position, aim)


def _tilt(position: Floats, aim: Floats) -> Iterator[str]:
    """Mark the axis' angle from the normal, as it is seen in this view."""
    aside, rise = (position - aim) * [1, -1]
    tilt_rad = math.atan2(aside, rise)
    if abs(math.degrees(tilt_rad)) < 0.005:
        return
    radius = 0.45 * math.hypot(aside, rise)
    angles_rad = np.linspace(0, tilt_rad, 13)
    arc = aim + radius * np.stack([np.sin(angles_rad), -np.cos(angles_rad)], axis=-1)
    yield drafting.line([aim, aim - [0, radius + 3]]) + drafting.line(arc)
    yield drafting.text(arc[0] + [-6.5 * np.sign(tilt_rad), 1], f"{abs(math.degrees(tilt_rad)):.2f}°", "middle")


def _dimensions(view: _View, board: Board, mount: FeedMount, everything_mm: Floats) -> Iterator[str]:
    seen = view.on_sheet(everything_mm)
    left, top = seen.min(axis=0) - _DIMENSION_GAP_MM
    bottom = seen[:, 1].max() + _DIMENSION_GAP_MM
    position_mm, aim_mm = mount.feed.position_mm, np.append(mount.feed.aim_mm, 0.0)

    def from_origin(point_mm: Floats, sheet_axis: int, level: float) -> Iterator[str]:
        axis = (view.right, view.up)[sheet_axis]
        if abs(point_mm[axis]) >= _SHORTEST_DIMENSION_MM:
            words = f"{'xyz'[axis]} = {point_mm[axis]:.2f}"
            yield drafting.dimension(view.origin, view.on_sheet(point_mm), sheet_axis, level, words)

    yield from from_origin(position_mm, 0, top)
    yield from from_origin(position_mm, 1, left)
    if view.up == 2:
        yield from from_origin(aim_mm, 0, bottom + 2)
        return
    width_mm, height_mm = board.size_mm
    corners = view.on_sheet(np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0]]) * [width_mm / 2, height_mm / 2, 0])
    yield drafting.dimension(corners[0], corners[1], 0, bottom, f"{width_mm:.2f}")
    yield drafting.dimension(corners[1], corners[2], 1, seen[:, 0].max() + _DIMENSION_GAP_MM, f"{height_mm:.2f}")


def _axes(view: _View, corner: Floats) -> Iterator[str]:
    for axis, step in ((view.right, np.array([1, 0])), (view.up, np.array([0, -1]))):
        yield drafting.arrow(corner, corner + 7 * step)
        yield drafting.text(corner + 9 * step + [0, 1], "xyz"[axis], "middle")


def _table(rows: Iterable[Row], left: float) -> Iterator[str]:
    for index, (label, value) in enumerate(rows):
        baseline = 152.0 + 5.5 * index
        yield drafting.text((left, baseline), label) + drafting.text((left + 58, baseline), value)


def _silhouette(view: _View, points_mm: Floats) -> str:
    hull = shapely.MultiPoint(view.on_sheet(points_mm)).convex_hull
    return drafting.outline(shapely.get_coordinates(hull), "part")


def _edge_mm(path: Path) -> Floats:
    """(n, 3) on the top face."""
    return np.pad(np.array(flattened(path, NM_PER_MM / 10)) / NM_PER_MM, ((0, 0), (0, 1)))


def _feed_body_mm(mount: FeedMount) -> Floats:
    """Return (n, 3) points round the feed's mouth and its throat. A feed that is no horn is drawn as a small one."""
    feed = mount.feed
    axes, _ = feed.mounted(mount.polarizations[0])
    if feed.is_round:
        angles_rad = np.linspace(0, 2 * np.pi, 36, endpoint=False)
        rim = np.stack([np.cos(angles_rad), np.sin(angles_rad)], axis=-1)
    else:
        rim = np.array([[-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0], [1.0, -1.0]])
    throat_mm, length_mm = np.divide(feed.size_mm, 3), max(feed.size_mm)
    if isinstance(feed.model, Horn):
        h_side_mm, e_side_mm = feed.model.throat_mm
        throat_mm = np.array((h_side_mm, e_side_mm) if mount.polarizations[0] == "y" else (e_side_mm, h_side_mm))
        length_mm = feed.model.length_mm
    mouth = (rim * feed.size_mm / 2) @ axes[:2]
    throat = (rim * throat_mm / 2) @ axes[:2] - length_mm * feed.boresight
    return np.asarray(feed.position_mm + np.vstack([mouth, throat]))
