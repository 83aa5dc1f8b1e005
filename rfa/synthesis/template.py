"""A beam drawn as regions of the (u, v) plane, and its sampling into the mask to optimise and the mask to judge.

Unless the spec sets it, the band between the coverage and the ceiling is 1.15 times the distance in which the Gaussian
beam of the lit aperture falls to the ceiling. The optimised mask has 8 samples to a beamwidth along edges, 4 near the
beam and 2 far from it, and is stricter by what a pattern can do between its points. The judged one has 13, 6.5 and
3.25, over all of visible space. A grating lobe is judged but not optimised, since no phases can remove it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely import Geometry

from rfa.base.arrays import Bools, Floats
from rfa.base.cost import expect
from rfa.synthesis.cost import grid_estimate
from rfa.synthesis.mask import Mask
from rfa.synthesis.resolution import Resolution

# Samples to a beamwidth, on the finest of three nested grids. The others take every second and every fourth node.
_OPTIMISED_DENSITY = 8
_JUDGED_DENSITY = 13
_NEAR_BEAMWIDTHS = 6  # beyond the skirt, sidelobes this far out are on the middle grid
_SMALL_BEAMWIDTHS = 20  # and so are all those of an aperture with no more beamwidths than this to a unit of u or v
_HALF_DIAGONAL = 0.71  # of a grid's step: a region widened by this holds a node
_BETWEEN_NODES = 0.75  # the share of the worst rise of a sidelobe between nodes that is kept in reserve
_HORIZON_STRIDE = 3  # the last nodes before the horizon have the reserve of a grid this coarse
_NULL_RESERVE_DB = 0.5  # more, as a null among brighter lobes can ripple faster than any sidelobe
_RIPPLE_RESERVE = 0.1  # the share of the ripple kept in reserve on each side
_SPOT_DB = (0.05, 0.5)  # how far a pencil beam may be off its level, when optimised and when judged


def _flat(u: Floats, v: Floats) -> Floats:
    return np.zeros_like(u)


@dataclass(frozen=True)
class Template:
    """Levels are in dB relative to the peak."""

    skirt: Geometry  # the coverage or the main lobes, with the band in which they fall; the ceiling holds outside it
    ceiling_db: float | None
    coverage: Geometry = field(default_factory=shapely.Polygon)
    ripple_db: float = 0.0  # how far below `top_db` the coverage may be
    top_db: Callable[[Floats, Floats], Floats] = _flat  # the upper bound inside the skirt, at u and v
    spots: Floats = field(default_factory=lambda: np.empty((0, 3)))  # u, v and level of each pencil beam
    nulls: tuple[tuple[Geometry, float], ...] = ()  # each region, and its ceiling


def widened(region: Geometry, distance: Floats) -> Geometry:
    """Return the region grown by an ellipse with these half-axes along u and v, or shrunk if they are negative."""
    scale = np.abs(distance)
    scaled = shapely.simplify(shapely.transform(region, lambda uv: uv / scale), 0.02)
    return shapely.transform(shapely.buffer(scaled, float(np.sign(distance[0]))), lambda uv: uv * scale)


def rings(region: Geometry) -> tuple[Floats, ...]:
    return tuple(shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(region)))


def judged_mask(template: Template, resolution: Resolution) -> Mask:
    """Return the template's own bounds, on a grid that is finer than the optimised one and shares few of its nodes."""
    step = resolution.beamwidth / _JUDGED_DENSITY
    if shapely.is_empty(widened(template.coverage, -step)):  # too thin to hold any node
        template = replace(template, coverage=widened(template.coverage, step / 2))
    uv, _ = _nodes(template, resolution, step)
    return _bounded(template, uv, _SPOT_DB[1])


def optimised_mask(template: Template, resolution: Resolution) -> Mask:
    """Return bounds that are stricter by what a pattern can do between their nodes."""
    step = resolution.beamwidth / _OPTIMISED_DENSITY
    reach = _HALF_DIAGONAL * step
    strict = replace(
        template,
        coverage=widened(template.coverage, reach),
        skirt=shapely.union(widened(template.skirt, -step), widened(template.coverage, 2 * reach)),
        nulls=tuple((widened(region, step), level_db - _NULL_RESERVE_DB) for region, level_db in template.nulls),
    )
    uv, stride = _nodes(strict, resolution, step)
    # A lobe may stand just beyond the horizon, where there is no node to hold its flank.
    stride = np.where(np.hypot(*uv.T) > 1 - step.max(), np.maximum(stride, _HORIZON_STRIDE), stride)
    # The narrowest lobe is a cosine, whose crest may lie half a stride from the nearest node along u and along v.
    rise_db = -2 * 20 * np.log10(np.cos(np.pi * stride / (2 * _OPTIMISED_DENSITY)))
    mask = _bounded(strict, uv, _SPOT_DB[0], _BETWEEN_NODES * rise_db, _RIPPLE_RESERVE * template.ripple_db)
    repeats = _on_grating_lobe(template.skirt, resolution, np.stack([mask.u, mask.v], axis=-1))
    return mask.take(~repeats | mask.covered)


def _inside(region: Geometry, uv: Floats) -> Bools:
    shapely.prepare(region)
    return np.asarray(shapely.intersects_xy(region, uv[:, 0], uv[:, 1]))


def _on_grating_lobe(skirt: Geometry, resolution: Resolution, uv: Floats) -> Bools:
    """Find where the main beam repeats. No phases can darken that, and trying would only spoil the beam."""
    middle = np.reshape(shapely.bounds(skirt), (2, 2)).mean(axis=0)
    repeats = np.zeros(len(uv), dtype=bool)
    for shift in (0.0, 0.5) if resolution.is_triangular else (0.0,):
        orders = np.round((uv - middle) / resolution.grating - shift) + shift
        repeats |= orders.any(axis=-1) & _inside(skirt, uv - orders * resolution.grating)
    return repeats & ~_inside(skirt, uv)


def _nodes(template: Template, resolution: Resolution, step: Floats) -> tuple[Floats, Floats]:
    """Return (m, 2) nodes, dense along edges and sparse far from the beam, and the (m,) stride of each one's grid."""
    dark = shapely.union_all([region for region, _ in template.nulls])
    edges = [shapely.boundary(template.coverage), shapely.boundary(template.skirt), dark]
    is_small = resolution.beamwidth.prod() * _SMALL_BEAMWIDTHS**2 >= 1
    if is_small:
        edges.append(shapely.boundary(shapely.buffer(shapely.Point(0, 0), 1.0, quad_segs=64)))
    fine = shapely.union_all([widened(edge, 1.5 * step) for edge in edges if not shapely.is_empty(edge)])
    everywhere = shapely.box(-1, -1, 1, 1)
    near = everywhere if is_small else widened(template.skirt, _NEAR_BEAMWIDTHS * resolution.beamwidth)

    landmarks = _landmarks(template)
    origin = landmarks[0]
    found, strides = [landmarks], [np.ones(len(landmarks))]
    for stride, region in ((1, fine), (2, near), (4, everywhere)):
        low, high = np.clip(np.reshape(shapely.bounds(region), (2, 2)), -1, 1)
        first, last = np.ceil((low - origin) / (stride * step)), np.floor((high - origin) / (stride * step))
        axes = [origin[axis] + stride * np.arange(first[axis], last[axis] + 1) * step[axis] for axis in (0, 1)]
        expect(grid_estimate(len(axes[0]) * len(axes[1])))
        uv = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 2)
        found.append(uv[_inside(region, uv) & (np.hypot(*uv.T) <= 1)])
        strides.append(np.full(len(found[-1]), stride))
    nodes = np.concatenate(found)
    _, finest = np.unique(nodes[:, 0] + 1j * nodes[:, 1], return_index=True)
    return nodes[finest], np.concatenate(strides)[finest]


def _landmarks(template: Template) -> Floats:
    """Return (m, 2) points that are sampled wherever the grids fall: each beam and null, and the largest parts."""
    parts = sorted(shapely.get_parts(template.coverage), key=shapely.area, reverse=True)[:32]
    regions = [*parts, *(region for region, _ in template.nulls)]
    inner = shapely.get_coordinates([shapely.point_on_surface(region) for region in regions])
    return np.concatenate([template.spots[:, :2], inner[np.hypot(*inner.T) <= 1]])


def _bounded(
    template: Template, uv: Floats, spot_db: float, dark_reserve_db: Floats | float = 0.0, beam_reserve_db: float = 0.0
) -> Mask:
    """Return the bounds at these nodes, leaving out those that the template says nothing of."""
    u, v = uv.T
    top_db = template.top_db(u, v)
    covered, in_skirt = _inside(template.coverage, uv), _inside(template.skirt, uv)
    ceiling_db = np.inf if template.ceiling_db is None else template.ceiling_db - dark_reserve_db
    lower_db = np.where(covered, top_db - template.ripple_db + beam_reserve_db, -np.inf)
    top_db = top_db - np.minimum(beam_reserve_db, -top_db)
    upper_db = np.where(in_skirt, np.maximum(top_db, template.ceiling_db or -np.inf), ceiling_db)
    upper_db = np.where(covered, top_db, upper_db)
    for region, level_db in template.nulls:
        upper_db = np.where(_inside(region, uv), np.minimum(upper_db, level_db - dark_reserve_db), upper_db)
    for spot_u, spot_v, level_db in template.spots:
        at_spot = (u == spot_u) & (v == spot_v)
        lower_db[at_spot], upper_db[at_spot] = level_db - spot_db, min(level_db + spot_db, 0.0)
    return Mask(u, v, lower_db, upper_db).take(np.isfinite(upper_db))
