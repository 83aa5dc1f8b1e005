"""From `[layout]` and its Gerber or DXF files to the pieces of copper, seen from the feed's side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from rfa.base.arrays import Floats, Ints
from rfa.base.codes import layouts as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.formats.layouts.artwork import Expected, Layer, read_artwork
from rfa.formats.layouts.choice import chosen_layers, file_name, is_named, listed
from rfa.formats.layouts.painting import Geometries, mapped, turning
from rfa.formats.text.decoding import quoted
from rfa.formats.text.units import MM_PER, unit_key
from rfa.spec.models.aperture import Aperture
from rfa.spec.models.layout import LayoutFile


@dataclass(frozen=True)
class DrawnCopper:
    """Mirrored and turned as the spec says, but still about the file's origin."""

    pieces: Geometries  # (k,) polygons
    level: Ints  # (k,)
    loose: Geometries  # lines that close no outline
    matrix: Floats  # (2, 2) from the file's x and y
    is_gerber: bool
    source: str  # the layers, in words
    findings: tuple[Diagnostic, ...]

    def place(self, point: complex) -> str:
        """Return where a point is in the file."""
        x_mm, y_mm = (self.matrix.T @ (point.real, point.imag)).round(3)
        return f"({x_mm:zg}, {y_mm:zg})"


def drawn_copper(table: LayoutFile, aperture: Aperture, level_count: int, files: Mapping[str, bytes]) -> DrawnCopper:
    mm_per_unit = MM_PER[unit_key(table.unit)] if table.unit else None
    artwork = read_artwork(files, table.file, Expected(aperture.periods_mm, max(aperture.sides_mm), mm_per_unit))
    levels = chosen_layers(artwork.layers, level_count, table.layers)
    layers = [layer for level in levels for layer in level]
    _refuse_unread(layers)
    _refuse_unknown_side(table, levels[-1])
    shifts_mm = _shifts_mm(table, layers)

    matrix = turning(table.rotation_deg) @ np.diag([-1.0 if table.mirror else 1.0, 1.0])
    pieces = {layer: mapped(layer.copper.pieces, matrix, matrix @ shifts_mm[layer]) for layer in layers}
    loose = [mapped(layer.copper.loose, matrix, matrix @ shifts_mm[layer]) for layer in layers]
    by_level = [_side_by_side({layer: pieces[layer] for layer in level}) for level in levels]
    source = listed((quoted(layer.name) for layer in layers), most=3)
    if not all(map(len, by_level)):
        lines = f", only {sum(map(len, loose)):,} lines that close no outline" if any(map(len, loose)) else ""
        hint = "give the file of the cells' copper, or name its layer in layout.layers"
        raise RfaError(codes.NO_ARTWORK(f"there is no copper on {source}{lines}", hint, key="layout.file"))
    level = np.repeat(np.arange(level_count), list(map(len, by_level)))
    is_gerber = layers[0].is_gerber
    return DrawnCopper(
        np.concatenate(by_level), level, np.concatenate(loose), matrix, is_gerber, source, artwork.findings
    )


def _refuse_unread(layers: Sequence[Layer]) -> None:
    for layer in layers:
        if layer.unread:
            message = (
                f"the layer {quoted(layer.name)} has {listed(layer.unread)} entities, whose outlines rfa cannot read"
            )
            hint = "explode them into polylines or lines and arcs, or move them to another layer"
            raise RfaError(codes.NO_ARTWORK(message, hint, file=layer.file))


def _refuse_unknown_side(table: LayoutFile, top: Sequence[Layer]) -> None:
    if table.mirror is None and top[0].is_bottom:
        message = (
            f"the cells are on the bottom layer, {quoted(top[0].name)}, which is usually drawn as seen from the top"
        )
        hint = "set layout.mirror = true to see them from the feed's side, or false if the file already does"
        raise RfaError(codes.LAYERS_UNCLEAR(message, hint, key="layout.file"))


def _shifts_mm(table: LayoutFile, layers: Sequence[Layer]) -> dict[Layer, Floats]:
    shifts_mm = {layer: np.zeros(2) for layer in layers}
    for pattern, shift_mm in (table.shifts_mm or {}).items():
        named = [layer for layer in layers if is_named(file_name(layer), pattern)]
        if not named:
            hint = f"they are in {listed(quoted(file_name(layer)) for layer in layers)}"
            message = f"no file of the cells is named {quoted(pattern)}"
            raise RfaError(codes.LAYERS_UNCLEAR(message, hint, key="layout.shifts_mm"))
        for layer in named:
            shifts_mm[layer] += shift_mm
    return shifts_mm


def _side_by_side(pieces: Mapping[Layer, Geometries]) -> Geometries:
    """Return the pieces of one level's tiles, which must not lie on each other."""
    layers, together = list(pieces), np.concatenate(list(pieces.values()))
    if len(layers) > 1:
        source = np.repeat(np.arange(len(layers)), list(map(len, pieces.values())))
        one, other = shapely.STRtree(together).query(together)
        one, other = one[source[one] < source[other]], other[source[one] < source[other]]
        if (meets := shapely.intersects(together[one], together[other])).any():
            first, second = (layers[source[side[meets.argmax()]]] for side in (one, other))
            names = [file_name(layer) if first.file != second.file else layer.name for layer in (first, second)]
            message = f"the copper of {quoted(names[0])} lies on that of {quoted(names[1])}"
            hint = "name one in layout.layers, or place panels that have their own origins by layout.shifts_mm"
            raise RfaError(codes.LAYERS_UNCLEAR(message, hint, key="layout.file"))
    return together
