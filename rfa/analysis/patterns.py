"""The maps and cuts that the report draws."""

import math

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from rfa.analysis.aperture_field import ApertureField
from rfa.analysis.figures import Cut, Levels, PatternMap, PatternPlots
from rfa.analysis.judging import Judge
from rfa.analysis.lobes import angles_deg, direction, on_arc, principal_planes, visible_arc_rad
from rfa.analysis.survey import Survey
from rfa.base.arrays import Floats, power_db
from rfa.synthesis.mask import bounds_dbi, violation_db

_MOST_PIXELS = 257  # along a side of a map
_CLOSE_LOBES = 5  # the room that a close-up leaves round the beam


def pattern(judge: Judge, periodic: ApertureField | None = None) -> PatternPlots:
    """Return the plots of one pattern. Its cuts also follow the `periodic` field, if there is one to set beside it."""
    has_mask = judge.target.judged is not None
    sidelobe = judge.sidelobes.highest
    return PatternPlots(
        whole=_whole_map(judge.survey),
        close_up=_close_up(judge),
        cuts=_mask_cuts(judge, periodic) if judge.is_shaped else _principal_cuts(judge, periodic),
        mask_gain_dbi=_levels(judge.mask_gains[0]) if has_mask else None,
        mask_violation_db=violation_db(judge.mask, judge.mask_gains[0]).astype(np.float32) if has_mask else None,
        sidelobe_uv=(float(sidelobe.uv[0]), float(sidelobe.uv[1])) if sidelobe else None,
    )


def _levels(gain: Floats | Levels) -> Levels:
    return power_db(np.asarray(gain, dtype=float)).astype(np.float32)


def _map(u: Floats, v: Floats, co: Levels, cross: Levels) -> PatternMap:
    co_dbi, cross_dbi = _levels(co), _levels(cross)
    invisible = u[:, None] ** 2 + v**2 > 1 + 1e-12
    co_dbi[invisible] = cross_dbi[invisible] = np.nan
    return PatternMap(u, v, co_dbi, cross_dbi)


def _whole_map(survey: Survey) -> PatternMap:
    strides = [math.ceil(count / _MOST_PIXELS) for count in survey.co.shape]
    rows, columns = (
        slice(count // 2 % stride, None, stride) for count, stride in zip(survey.co.shape, strides, strict=True)
    )
    co, cross = (ndimage.maximum_filter(gain, size=strides)[rows, columns] for gain in (survey.co, survey.cross))
    return _map(survey.u[rows], survey.v[columns], co, cross)


def _close_up(judge: Judge) -> PatternMap:
    peaks_uv = [peak.uv for peak in judge.lobe_peaks]
    held_uv = judge.coverage_uv if judge.is_shaped else np.vstack([judge.target.directions_uv, *peaks_uv])
    room_uv = _CLOSE_LOBES * judge.field.lobe_uv.max()
    low_uv, high_uv = np.maximum(held_uv.min(axis=0) - room_uv, -1), np.minimum(held_uv.max(axis=0) + room_uv, 1)
    counts = np.clip((high_uv - low_uv) / judge.survey.step * 1.5, 121, _MOST_PIXELS).astype(int)
    u, v = (np.linspace(low_uv[axis], high_uv[axis], counts[axis]) for axis in (0, 1))
    return _map(u, v, *judge.field.gain_on_grid(u, v))


def _positions(low: float, high: float, middle: float, step: float) -> Floats:
    """Return samples from `low` to `high` that resolve each lobe near `middle`, and elsewhere as far as is useful."""
    everywhere = np.linspace(low, high, int(np.clip(2 * (high - low) / step, 361, 1441)))
    near = middle + step / 3 * np.arange(-120, 121)
    if step / 3 > everywhere[1] - everywhere[0]:
        near = np.array([middle])
    outside = (everywhere < near[0]) | (everywhere > near[-1])
    return np.sort(np.concatenate([everywhere[outside], near[(near >= low) & (near <= high)]]))


def _principal_cuts(judge: Judge, periodic: ApertureField | None) -> tuple[Cut, ...]:
    """Return the cuts through the highest pencil beam, in its plane of scan and across it."""
    peak_uv = max(judge.lobe_peaks, key=lambda peak: peak.gain).uv
    along, across = principal_planes(judge.field, peak_uv)
    _, phi_deg = angles_deg(np.array([across[1], -across[0]]))
    theta_rad = np.arctan2(-along[2], direction(peak_uv)[2])
    planes = [
        (along, theta_rad, f"Plane of scan, φ = {round(phi_deg)}°", "θ, °"),
        (across, 0.0, "Across the plane of scan", "Angle from the peak, °"),
    ]
    cuts = []
    for toward, origin_rad, name, axis in planes:
        angle_rad = _positions(*visible_arc_rad(peak_uv, toward), 0.0, judge.survey.step.min())
        cuts.append(
            _cut(judge, periodic, name, axis, np.degrees(angle_rad + origin_rad), on_arc(peak_uv, toward, angle_rad))
        )
    return tuple(cuts)


def _mask_cuts(judge: Judge, periodic: ApertureField | None) -> tuple[Cut, ...]:
    """Return the cuts along u and along v through the middle of the coverage."""
    coverage_uv = judge.coverage_uv
    middle_uv = coverage_uv[np.linalg.norm(coverage_uv - coverage_uv.mean(axis=0), axis=-1).argmin()]
    cuts = []
    for axis, name in enumerate("uv"):
        fixed = middle_uv[1 - axis]
        reach = np.sqrt(max(1 - fixed**2, 1e-12))
        position = _positions(-reach, reach, middle_uv[axis], judge.survey.step[axis])
        uv = np.full((len(position), 2), fixed)
        uv[:, axis] = position
        cuts.append(_cut(judge, periodic, f"Along {name}, at {'vu'[axis]} = {fixed:z.3f}", name, position, uv))
    return tuple(cuts)


def _cut(judge: Judge, periodic: ApertureField | None, name: str, axis: str, position: Floats, uv: Floats) -> Cut:
    co_dbi, cross_dbi = _levels(judge.field.gain_at(uv))
    lower_dbi, upper_dbi = (None, None) if judge.target.judged is None else _bounds_along(judge, uv)
    periodic_dbi = None if periodic is None else _levels(periodic.gain_at(uv)[0])
    return Cut(name, axis, position, co_dbi, cross_dbi, lower_dbi, upper_dbi, periodic_dbi)


def _bounds_along(judge: Judge, uv: Floats) -> tuple[Levels, Levels]:
    """Return the bounds of the mask's nearest point, where that is no further off than its own neighbours are."""
    mask = judge.mask
    points = KDTree(np.stack([mask.u, mask.v], axis=-1), balanced_tree=False, compact_nodes=False)
    distance, nearest = points.query(uv)
    spacing = points.query(points.data[nearest], k=[min(4, len(mask))])[0][:, 0]
    bounds = np.array(bounds_dbi(mask, power_db(judge.mask_gains[0])))[:, nearest]
    lower_dbi, upper_dbi = np.where(np.isfinite(bounds) & (distance <= spacing), bounds, np.nan).astype(np.float32)
    return lower_dbi, upper_dbi
