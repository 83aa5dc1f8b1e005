"""A coverage on the Earth, turned into a region of the antenna's (u, v) plane.

A cluster of islands is left out if it has under 5 % of the area, and is further from the rest than a quarter of the
root of the area.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from rfa.base.arrays import Bools, Floats
from rfa.base.codes import beams as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.synthesis.earth import Area, View, place_name, traced
from rfa.synthesis.sphere import flattened, lifted, roll, tilt
from rfa.synthesis.target import MapLine

_LARGE_SHARE = 0.05  # of the whole area: a part this large is covered wherever it is
_NEAR_SHARE = 0.25  # of the root of the whole area: parts this close belong together
_DETAIL_SHARE = 1e-3  # of the same: finer detail, and the slivers between provinces, are dropped
_GRATICULE_DEG = (30, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1)


@dataclass(frozen=True)
class Footprint:
    """A coverage in the (u, v) plane of a frame that looks at its middle, with north along +v."""

    view: View
    centring: Floats  # (3, 3) from the view's frame to that one
    region: Geometry
    places_deg: Floats  # (m, 2) the visible corners of the parts that are covered
    diagnostics: tuple[Diagnostic, ...]


def footprint(areas: Sequence[Area], view: View, *, all_islands: bool, key: str) -> Footprint:
    """Project the areas, leaving out what cannot be seen and, unless `all_islands`, what is small and far away."""
    outlines = [[traced(ring) for ring in area] for area in areas]
    seen = [view.sees(outline[0]) for outline in outlines]
    if not any(corners.any() for corners in seen):
        message = (
            f"the coverage, at {place_name(*outlines[0][0][0])}, is behind the Earth as seen from "
            f"{view.altitude_km:g} km above {place_name(view.longitude_deg, view.latitude_deg)}"
        )
        hint = "check the longitude (east is positive), and that the outline gives longitude first"
        raise RfaError(codes.OUT_OF_SIGHT(message, hint, key=f"{key}.longitude_deg"))
    visible = np.array([index for index, corners in enumerate(seen) if corners.any()])
    parts = np.array([_projected(outlines[index], view) for index in visible])
    if not shapely.area(parts).sum() > 1e-14:
        raise RfaError(
            codes.BAD_OUTLINE("the outline encloses no area", "give three corners that are not in line", key=key)
        )

    visible, parts = visible[shapely.area(parts) > 0], parts[shapely.area(parts) > 0]
    kept = np.ones(len(parts), dtype=bool) if all_islands else _main_parts(parts)
    diagnostics = []
    hidden = [outline[0][~corners][0] for outline, corners in zip(outlines, seen, strict=True) if not corners.all()]
    if hidden:
        message = f"the coverage at {_listed(hidden)} is behind the Earth's limb, and is left out"
        diagnostics.append(codes.PARTLY_HIDDEN(message, "move the antenna, or trim the outline", key=key))
    if not kept.all():
        left_out = sorted(np.flatnonzero(~kept), key=lambda part: -shapely.area(parts[part]))
        share = shapely.area(parts[~kept]).sum() / shapely.area(parts).sum()
        places = _listed([_middle(outlines[visible[part]][0]) for part in left_out])
        message = f"small parts far from the rest are not covered: {100 * share:.2g} % of the area, at {places}"
        diagnostics.append(codes.ISLANDS_LEFT_OUT(message, 'set islands = "all" to cover them', key=key))

    joined = _joined(parts[kept])
    centring = _looking_at_middle(joined)
    places_deg = np.concatenate([outlines[index][0][seen[index]] for index in visible[kept]])
    return Footprint(view, centring, turned(joined, centring), places_deg, tuple(diagnostics))


def mounting(beam_uv: Floats, north_rad: float) -> Floats:
    """Return the (3, 3) rotation from a footprint's frame to the board's."""
    return tilt(beam_uv) @ roll(north_rad - np.pi / 2)


def turned(region: Geometry, rotation: Floats) -> Geometry:
    """Return a region of the (u, v) plane as a rotated frame has it."""
    fine = shapely.segmentize(region, 0.01)
    return _valid(shapely.transform(fine, lambda uv: flattened(lifted(uv) @ rotation.T)))


def graticule(coverage: Footprint, to_board: Floats) -> tuple[MapLine, ...]:
    """Return the limb, and about five meridians and five parallels round the coverage, in the board's (u, v)."""
    view, rotation = coverage.view, to_board @ coverage.centring
    places_deg = coverage.places_deg.copy()
    places_deg[:, 0] = view.longitude_deg + (places_deg[:, 0] - view.longitude_deg + 180) % 360 - 180
    span_deg = np.ptp(places_deg, axis=0).max()
    step_deg = next((step for step in _GRATICULE_DEG if step <= span_deg / 3), _GRATICULE_DEG[-1])
    low = np.maximum(places_deg.min(axis=0) - span_deg, [view.longitude_deg - 180, -90])
    high = np.minimum(places_deg.max(axis=0) + span_deg, [view.longitude_deg + 180, 90])

    lines = _in_front("limb", view.limb() @ rotation.T, True)
    for axis in (0, 1):
        for value_deg in step_deg * np.arange(np.ceil(low[axis] / step_deg), high[axis] / step_deg):
            line_deg = np.linspace(low, high, 121)
            line_deg[:, axis] = value_deg
            label = place_name(latitude_deg=value_deg) if axis else place_name(longitude_deg=value_deg)
            lines += _in_front(label, view.directions(line_deg) @ rotation.T, view.sees(line_deg))
    return tuple(lines)


def _in_front(label: str, directions: Floats, seen: Bools | bool) -> list[MapLine]:
    """Return the stretches of a line that are seen and in front of the board."""
    shown = np.flatnonzero(seen & (directions[:, 2] > 0))
    stretches = np.split(shown, np.flatnonzero(np.diff(shown) > 1) + 1)
    return [MapLine(label, directions[stretch, :2]) for stretch in stretches if len(stretch) > 1]


def _projected(outline: Sequence[Floats], view: View) -> Geometry:
    outer, *holes = (_valid(shapely.Polygon(view.directions(ring)[:, :2])) for ring in outline)
    return shapely.difference(outer, shapely.union_all(holes)) if holes else outer


def _valid(region: Geometry) -> Geometry:
    return shapely.make_valid(region, method="structure", keep_collapsed=False)


def _main_parts(parts: np.ndarray) -> Bools:
    """Find the parts of the largest cluster, and of every other cluster that is large."""
    from scipy.sparse import coo_array, csgraph

    areas = shapely.area(parts)
    hulls = shapely.convex_hull(parts)
    pairs = shapely.STRtree(hulls).query(hulls, predicate="dwithin", distance=_NEAR_SHARE * np.sqrt(areas.sum()))
    links = coo_array((np.ones(pairs.shape[1]), tuple(pairs)), shape=(len(parts), len(parts)))
    _, cluster = csgraph.connected_components(links, directed=False)
    cluster_areas = np.bincount(cluster, areas)
    return np.asarray(cluster_areas[cluster] >= min(_LARGE_SHARE * areas.sum(), cluster_areas.max()))


def _joined(parts: np.ndarray) -> Geometry:
    detail = _DETAIL_SHARE * float(np.sqrt(shapely.area(parts).sum()))
    grown = shapely.union_all(shapely.buffer(shapely.simplify(parts, detail / 2), 2 * detail, join_style="mitre"))
    return shapely.simplify(shapely.buffer(grown, -2 * detail, join_style="mitre"), detail / 2)


def _looking_at_middle(region: Geometry) -> Floats:
    """Return the rotation to a frame whose z is the middle of the smallest circle round the region, and y north."""
    middle = lifted(shapely.get_coordinates(shapely.centroid(shapely.minimum_bounding_circle(region)))[0])
    west = np.cross([0.0, 1.0, 0.0], middle)
    west /= np.linalg.norm(west)
    return np.array([west, np.cross(middle, west), middle])


def _middle(ring_deg: Floats) -> Floats:
    return np.asarray((ring_deg.min(axis=0) + ring_deg.max(axis=0)) / 2)


def _listed(places_deg: Sequence[Floats]) -> str:
    more = f" and {len(places_deg) - 3} more" if len(places_deg) > 3 else ""
    return ", ".join(place_name(*place) for place in places_deg[:3]) + more
