"""The cells' copper as a picture of the whole aperture, and as SVG paths for a closer look."""

import math
from dataclasses import dataclass

import numpy as np

from rfa.antenna.sites import Sites
from rfa.base.arrays import Bools, Floats, Ints, wrap_rad
from rfa.elements.family import Family
from rfa.elements.shapes import Arc, Box, Circle, Contour, Ellipse, Polygon, Shape, Trace, corners_mm, extent_mm, turned
from rfa.formats.results.png import Bytes
from rfa.report.widgets.colours import image_url

_MOST_SHAPES = {1: 512, 2: 48}  # along each number of a size
_FEWEST_TURNED, _MOST_TURNED = 180, 512  # shapes, where the copper is turned
_FINEST_STEP = 1 / 1000  # of the period
_FEWEST_FREE_SHAPES, _MOST_FREE_SHAPES = 300, 1500  # in all, where free dimensions vary too
_MOST_VERTICES = 60_000  # in all the shapes
_PICTURE_PIXELS = 1300  # along the longer side
_SAMPLES_A_CELL = 64  # along each side, at least
_SHADES = 15  # of coverage, for each of the two tones
_TOP_RGB, _BURIED_RGB = (184, 106, 44), (222, 184, 141)


@dataclass(frozen=True)
class Copper:
    """A few hundred shapes, and for each cell the one that is indistinguishable from its own."""

    sites: Sites
    shapes: tuple[Shape, ...]
    index: Ints  # (n,)
    top_level: int

    @property
    def height_mm(self) -> float:
        """What the tallest shape spans along y."""
        return max((extent_mm(trace.outer)[1] for shape in self.shapes for trace in shape), default=0.0)

    @property
    def picture_sides_mm(self) -> tuple[float, float]:
        """The centred rectangle that any copper lies in."""
        sites = self.sites
        width_mm, height_mm = np.add(sites.sides_mm, np.subtract(sites.lattice.room_mm, sites.grid.pitch_mm))
        return float(width_mm), float(height_mm)

    def picture_url(self) -> str:
        """Return an image that covers `picture_sides_mm` exactly, clear where there is no copper."""
        grid, span = self.sites.grid, self.sites.lattice.cells_in_room  # a sprite spans so many pitches each way
        pixels_a_mm = _PICTURE_PIXELS / max(self.sites.sides_mm)
        width, height = (int(np.clip(round(pixels_a_mm * pitch), 1, 96)) for pitch in grid.pitch_mm)
        absent = np.zeros((span * width, span * height), dtype=np.uint8)
        sprites = np.stack([absent, *(self._sprite(shape, *absent.shape) for shape in self.shapes)])
        sprites = sprites.reshape(-1, span, width, span, height)
        number, (columns, rows) = grid.spread(self.index + 1), grid.counts
        tiles = np.zeros((columns + span - 1, rows + span - 1, width, height), dtype=np.uint8)
        for x, y in np.ndindex(span, span):
            covered = tiles[x : x + columns, y : y + rows]
            np.maximum(covered, sprites[number, x, :, y], out=covered)
        return image_url(tiles.transpose(0, 2, 1, 3).reshape(len(tiles) * width, -1), _palette())

    def paths(self) -> list[list[str]]:
        """Return each shape's buried and top copper, in mm from its centre with y up."""
        return [[_traces_path(traces) for traces in self._by_tone(shape)] for shape in self.shapes]

    def _by_tone(self, shape: Shape) -> tuple[list[Trace], list[Trace]]:
        buried = [trace for trace in shape if trace.level != self.top_level]
        return buried, [trace for trace in shape if trace.level == self.top_level]

    def _sprite(self, shape: Shape, width: int, height: int) -> Bytes:
        fine = math.ceil(_SAMPLES_A_CELL / max(width, height))
        x_mm, y_mm = (
            ((np.arange(pixels * fine) + 0.5) / (pixels * fine) - 0.5) * period
            for pixels, period in zip((width, height), self.sites.lattice.room_mm, strict=True)
        )
        buried, top = (
            _shade(traces, x_mm[:, None], y_mm[None, :], fine) if traces else np.zeros((width, height))
            for traces in self._by_tone(shape)
        )
        return np.asarray(top * (_SHADES + 1) + buried).astype(np.uint8)


def copper_of(sites: Sites, family: Family, size_mm: Floats, rotation_rad: Floats | None = None) -> Copper:
    """Group the cells, whose sizes are (n, size_count), by the look of their shapes."""
    largest = family.shape(tuple(size_mm[size_mm.sum(axis=1).argmax()].tolist()))
    contours = [contour for trace in largest for contour in (trace.outer, *trace.holes)]
    vertices = sum(len(corners_mm(contour)) for contour in contours if isinstance(contour, Polygon | Ellipse))
    if rotation_rad is not None:
        return _turned_copper(sites, family, size_mm, rotation_rad)
    most_shapes = _MOST_VERTICES // max(vertices, 1)
    if size_mm.shape[1] > family.size_count:
        first, index = _alike_in_every_column(size_mm, min(max(most_shapes, _FEWEST_FREE_SHAPES), _MOST_FREE_SHAPES))
    else:
        steps = max(8, min(_MOST_SHAPES[size_mm.shape[1]], most_shapes))
        bins = np.rint((size_mm - size_mm.min()) / (np.ptp(size_mm) or 1.0) * steps)
        _, first, index = np.unique(
            bins @ (steps + 1.0) ** np.arange(bins.shape[1]), return_index=True, return_inverse=True
        )
    shapes = tuple(family.shape(tuple(size)) for size in size_mm[first].tolist())
    return Copper(sites, shapes, index, family.level_count - 1)


def _turned_copper(sites: Sites, family: Family, size_mm: Floats, rotation_rad: Floats) -> Copper:
    """Round the sizes and the rotations alike, by how far each moves an edge, until few enough shapes are left."""
    period_mm = min(sites.period_mm)
    edges_mm = np.column_stack([size_mm / 2, wrap_rad(rotation_rad) * period_mm / 2])
    vertices = sum(
        len(corners_mm(trace.outer))
        for trace in family.shape(tuple(size_mm[0].tolist()))
        if isinstance(trace.outer, Polygon | Ellipse)
    )
    most = max(_FEWEST_TURNED, min(_MOST_TURNED, _MOST_VERTICES // max(vertices, 1)))
    step_mm = _FINEST_STEP * period_mm
    while len(np.unique(np.rint(edges_mm / step_mm), axis=0)) > most:
        step_mm *= 1.25
    _, first, index = np.unique(np.rint(edges_mm / step_mm), axis=0, return_index=True, return_inverse=True)
    shapes = tuple(turned(family.shape(tuple(size_mm[cell].tolist())), float(rotation_rad[cell])) for cell in first)
    return Copper(sites, shapes, index.ravel(), family.level_count - 1)


def _alike_in_every_column(values: Floats, most_groups: int) -> tuple[Ints, Ints]:
    """Round ever more coarsely until few rows differ. Return each group's first row, and each row's group."""
    shares = (values - values.min(axis=0)) / np.maximum(np.ptp(values, axis=0), 1e-9)
    steps = float(_MOST_SHAPES[1])
    while True:
        _, first, index = np.unique(np.rint(shares * steps), axis=0, return_index=True, return_inverse=True)
        if len(first) <= most_groups:
            return first, index.ravel()
        steps *= 0.8


def ring_path(vertices_mm: Floats) -> str:
    return "M" + ("L%.6g %.6g" * len(vertices_mm))[1:] % tuple((vertices_mm.round(3) + 0.0).ravel().tolist()) + "Z"


def circle_path(x_mm: float, y_mm: float, diameter_mm: float, *, anticlockwise: bool = True) -> str:
    radius = round(diameter_mm / 2, 3)
    half = f"a{radius:g} {radius:g} 0 1 {int(anticlockwise)}"
    return f"M{x_mm - radius:.3f} {y_mm:.3f}{half} {2 * radius:g} 0{half} {-2 * radius:g} 0Z"


def _traces_path(traces: list[Trace]) -> str:
    """Return a path to fill by the non-zero rule: holes wind against their traces, so that levels may overlap."""
    return "".join(
        _contour_path(contour, is_hole=place > 0)
        for trace in traces
        for place, contour in enumerate((trace.outer, *trace.holes))
    )


def _contour_path(contour: Contour, *, is_hole: bool) -> str:
    if isinstance(contour, Circle):
        return circle_path(0, 0, contour.diameter_mm, anticlockwise=not is_hole)
    if isinstance(contour, Arc):
        return _arc_path(contour)
    if isinstance(contour, Box):
        return _box_path(contour, anticlockwise=not is_hole)
    vertices = np.array(corners_mm(contour))
    x, y = vertices.T
    anticlockwise = x[:-1] @ y[1:] - y[:-1] @ x[1:] + x[-1] * y[0] - y[-1] * x[0] > 0
    return ring_path(vertices[::-1] if anticlockwise == is_hole else vertices)


def _box_path(box: Box, *, anticlockwise: bool) -> str:
    x, y = round(box.x_mm / 2, 3), round(box.y_mm / 2, 3) * (1 if anticlockwise else -1)
    return f"M{x:g} {y:g}H{-x:g}V{-y:g}H{x:g}Z"


def _arc_path(arc: Arc) -> str:
    """Each curved edge is drawn in halves, as a long one's ends would fix its centre poorly."""
    angles_rad = arc.middle_rad + arc.span_rad * np.array([-0.5, 0.0, 0.5])
    directions = np.column_stack([np.cos(angles_rad), np.sin(angles_rad)])

    def edge(radius_mm: float, *, anticlockwise: bool) -> str:
        points_mm = np.round(radius_mm * (directions if anticlockwise else directions[::-1]), 3) + 0.0
        to_next = f"A{radius_mm:.3f} {radius_mm:.3f} 0 0 {int(anticlockwise)} "
        return to_next.join(f"{x:.6g} {y:.6g}" for x, y in points_mm.tolist())

    outer = edge(arc.outer_diameter_mm / 2, anticlockwise=True)
    return f"M{outer}L{edge(arc.inner_diameter_mm / 2, anticlockwise=False)}Z"


def _shade(traces: list[Trace], x_mm: Floats, y_mm: Floats, fine: int) -> Floats:
    """Return how much of each pixel, of `fine` by `fine` samples, the traces cover, from 0 to `_SHADES`."""
    covered = np.zeros((x_mm.size, y_mm.size), dtype=bool)
    for trace in traces:
        copper = _inside(trace.outer, x_mm, y_mm)
        for hole in trace.holes:
            copper &= ~_inside(hole, x_mm, y_mm)
        covered |= copper
    counts = covered.reshape(-1, fine, y_mm.size).sum(axis=1).reshape(x_mm.size // fine, -1, fine).sum(axis=2)
    return np.asarray(np.rint(counts * (_SHADES / fine**2)))


def _inside(contour: Contour, x_mm: Floats, y_mm: Floats) -> Bools:
    if isinstance(contour, Box):
        return (np.abs(x_mm) < contour.x_mm / 2) & (np.abs(y_mm) < contour.y_mm / 2)
    if isinstance(contour, Circle):
        return x_mm**2 + y_mm**2 < (contour.diameter_mm / 2) ** 2
    import shapely  # only free-form shapes pay for the import

    return np.asarray(shapely.contains_xy(shapely.Polygon(corners_mm(contour)), x_mm, y_mm))


def _palette() -> Bytes:
    """Return the colour of each pair of shades: top copper over buried copper over nothing."""
    top, buried = np.indices((_SHADES + 1, _SHADES + 1)).reshape(2, -1, 1) / _SHADES
    showing = buried * (1 - top)
    opacity = top + showing
    colour = (top * _TOP_RGB + showing * _BURIED_RGB) / np.maximum(opacity, 1e-9)
    return np.asarray(np.rint(np.concatenate([colour, 255 * opacity], axis=1)), dtype=np.uint8)
