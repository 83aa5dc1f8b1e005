"""The templates of the beams that a few angles describe: pencil beams with ceilings, and the sector-cosec."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from rfa.base.arrays import Floats
from rfa.synthesis.resolution import Resolution
from rfa.synthesis.sphere import cone_uv, roll
from rfa.synthesis.template import Template, widened

_NARROWEST_RAD = 1e-6  # so that a line or a point still has an inside
_EDGE_CORNERS = 90
_UNBOUNDED_DROP_DB = 20.0  # sizes the main lobes where there is no ceiling


def pencil_template(
    resolution: Resolution,
    spots: Floats,
    *,
    sidelobe_db: float | None,
    main_lobe_rad: float | None,
    nulls: Sequence[tuple[Floats, float, float]],
) -> Template:
    """`spots` is (B, 3): u, v and level in dB. Each null is its (u, v), its radius and its ceiling in dB."""
    if main_lobe_rad is None:
        skirt = widened(shapely.MultiPoint(spots[:, :2]), resolution.fall(sidelobe_db or _UNBOUNDED_DROP_DB))
    else:
        skirt = shapely.union_all([_cone(uv, main_lobe_rad) for uv in spots[:, :2]])
    return Template(
        skirt=skirt,
        ceiling_db=sidelobe_db,
        spots=spots - [0, 0, spots[:, 2].max()],
        nulls=tuple((_cone(uv, radius_rad), level_db) for uv, radius_rad, level_db in nulls),
    )


def _cone(axis_uv: Floats, radius_rad: float) -> Geometry:
    return shapely.convex_hull(shapely.MultiPoint(cone_uv(axis_uv, max(radius_rad, _NARROWEST_RAD))))


def sector_cosec_template(
    resolution: Resolution,
    *,
    elevation_rad: tuple[float, float],
    sector_rad: float,
    phi_rad: float,
    ripple_db: float,
    sidelobe_db: float,
    transition_rad: float | None,
) -> Template:
    """Elevation e grows toward `phi_rad`, and azimuth a across that: the direction is (sin e, cos e sin a) there."""
    lowest, highest = elevation_rad
    turn = roll(phi_rad)[:2, :2]
    coverage = _sector(lowest, highest, sector_rad / 2, turn)
    if transition_rad is None:
        skirt = widened(coverage, resolution.fall(sidelobe_db))
    else:
        skirt = _sector(lowest - transition_rad, highest + transition_rad, sector_rad / 2 + transition_rad, turn)

    def cosecant_squared_db(u: Floats, v: Floats) -> Floats:
        sine = np.maximum(u * turn[0, 0] + v * turn[1, 0], np.sin(lowest))
        return np.asarray(20 * np.log10(np.sin(lowest) / sine))

    return Template(skirt, sidelobe_db, coverage, ripple_db, cosecant_squared_db)


def _sector(lowest_rad: float, highest_rad: float, half_width_rad: float, turn: Floats) -> Geometry:
    elevation = np.clip(np.linspace(lowest_rad, highest_rad, _EDGE_CORNERS), -np.pi / 2, np.pi / 2)
    across = np.cos(elevation) * np.sin(np.clip(half_width_rad, _NARROWEST_RAD, np.pi / 2))
    sides = [np.stack([np.sin(elevation), sign * across], axis=-1) for sign in (1, -1)]
    return shapely.convex_hull(shapely.MultiPoint(np.concatenate(sides) @ turn.T))
