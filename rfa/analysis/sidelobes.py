"""The sidelobe level: the highest lobe or shoulder outside the beam.

A lobe counts in full, however shallow the dip before it. A shoulder, where the beam's flank flattens without turning,
counts with its field times (1 - slope / mean slope), the slopes being in dB and the mean taken from the beam. A flank
that keeps steepening, as that of every textbook aperture does, counts for nothing, and a level shoulder counts as the
lobe that it is about to become. So the figure does not jump when a lobe appears.

Distances are in beamwidths: a wavelength over the side of a uniform aperture whose field has the same spread.

A ripple within 0.75 of them from a peak or the coverage is part of the beam, and counts in full from one. Each dB by
which it is lower than the beam beside it takes 0.05 off both. For one pencil beam the slope is taken along the cut
through the peak, and a second peak counts even within 3 dB of the first. For several or shaped beams it is the steepest
in any direction, and a valley between beams or in a bay of the coverage does not count.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from rfa.analysis.survey import Peak, Survey
from rfa.base.arrays import Bools, Floats

_BEAM_REACH = 0.75  # a lobe as high as the beam, and this near its peak or coverage, is part of it
_FULL_REACH = 1.0  # from here on a lobe counts in full; a uniform aperture's first null is here
_DROP_OF_A_BEAMWIDTH_DB = 20.0  # a lobe this far below the beam is as distinct as one a beamwidth further out
_LEAST_MEAN_SLOPE_DB = 3.0  # a beamwidth; for a shoulder about as high as the weak beam or edge beside it
_VALLEY_DB = 15.0  # a beamwidth squared: a floor that curves up this much lies between two parts of the beam

_TILE_STEPS = 4  # the side of a tile, in steps of the survey
_TILE_SAMPLES = 32
_MOST_TILES = 32
_SURVEY_SLACK = 0.25  # how far the survey's coarse differences may understate a share of the field
_SUMMIT_RISE = 1.4  # how far a peak that has not been climbed may be above its nearest node
_FAINTEST_GAIN = 1e-30


class MainBeam:
    """The directions that belong to the beam, each pencil beam's peak or the points of a coverage, and their gains."""

    def __init__(self, uv: Floats, gains: Floats, beamwidth_uv: Floats, *, is_pencil: bool) -> None:
        self.uv, self.beamwidth_uv, self.is_pencil = uv, beamwidth_uv, is_pencil
        self._levels_db = _db(gains)
        self._points = KDTree(uv / beamwidth_uv, balanced_tree=False, compact_nodes=False)

    def nearest(self, uv: Floats) -> tuple[Floats, Floats]:
        """Return the (..., 2) offsets in beamwidths from the nearest direction of the beam, and its level in dB."""
        _, index = self._points.query(uv / self.beamwidth_uv)
        return (uv - self.uv[index]) / self.beamwidth_uv, self._levels_db[index]

    def is_near(self, u: Floats, v: Floats, margin: float = 0.0) -> Bools:
        """Return (U, V): where a lobe may not count in full, and `margin` beamwidths beyond."""
        reach = _FULL_REACH + margin
        reach_uv = reach * self.beamwidth_uv
        low_uv, high_uv = self.uv.min(axis=0) - reach_uv, self.uv.max(axis=0) + reach_uv
        rows, columns = (u >= low_uv[0]) & (u <= high_uv[0]), (v >= low_uv[1]) & (v <= high_uv[1])
        places = _mesh(u[rows], v[columns]) / self.beamwidth_uv
        distance, _ = self._points.query(places, distance_upper_bound=reach)
        near = np.zeros((len(u), len(v)), dtype=bool)
        near[np.ix_(rows, columns)] = np.isfinite(distance)
        return near


class Tile:
    """An even grid on a beam's flank. Its outermost lines serve only to take differences."""

    def __init__(self, beam: MainBeam, u: Floats, v: Floats) -> None:
        self.beam, self.u, self.v = beam, u, v
        self.inner_uv = _mesh(u[1:-1], v[1:-1])
        self._step = np.array([u[1] - u[0], v[1] - v[0]]) / beam.beamwidth_uv
        self._offset, self._beam_db = beam.nearest(self.inner_uv)

    def counted_gains(self, gains: Floats) -> Floats:
        """Return (..., U - 2, V - 2): how much of the (..., U, V) gains counts as sidelobe."""
        around = np.lib.stride_tricks.sliding_window_view(gains, (3, 3), axis=(-2, -1))
        around_db = np.lib.stride_tricks.sliding_window_view(_db(gains), (3, 3), axis=(-2, -1))
        share = _field_share(around_db, self._step, self._offset, self._beam_db, self.beam.is_pencil)
        is_visible = (np.abs(self.inner_uv) + self._step * self.beam.beamwidth_uv) ** 2 @ np.ones(2) <= 1
        return np.asarray(around[..., 1, 1] * share**2 * is_visible)


@dataclass(frozen=True)
class Sidelobes:
    highest: Peak | None  # its gain is the part that counts
    shoulders: tuple[Tile, ...]  # where the flank counts, from the highest down


def find_sidelobes(survey: Survey, beam: MainBeam) -> Sidelobes:
    near = beam.is_near(survey.u, survey.v, margin=float(np.linalg.norm(survey.step / beam.beamwidth_uv)) / 2)
    highest = survey.highest(~near)
    shoulders = []
    for corner_uv, bound in _flank_tiles(survey, beam, near, highest.gain if highest else 0.0):
        if highest and bound <= highest.gain:
            break
        steps = (np.arange(-1, _TILE_SAMPLES + 1) + 0.5) * _TILE_STEPS / _TILE_SAMPLES
        tile = Tile(beam, *(corner_uv[:, None] + survey.step[:, None] * steps))
        counted = tile.counted_gains(survey.field.gain_on_grid(tile.u, tile.v)[0].astype(float))
        gain = float(counted.max())
        if gain > 0:
            shoulders.append((gain, tile))
        if gain > (highest.gain if highest else 0.0):
            highest = Peak(tile.inner_uv.reshape(-1, 2)[counted.argmax()], gain)
    shoulders.sort(key=lambda shoulder: -shoulder[0])
    return Sidelobes(highest, tuple(tile for _, tile in shoulders))


def _flank_tiles(survey: Survey, beam: MainBeam, near: Bools, lobe_gain: float) -> list[tuple[Floats, float]]:
    """Return the corner of each tile that may count for more than the highest lobe, and the most that it may count."""
    rows, columns = np.nonzero((survey.co > lobe_gain) | (near & (survey.co * _SUMMIT_RISE > lobe_gain)))
    offset, beam_db = beam.nearest(np.stack([survey.u[rows], survey.v[columns]], axis=-1))
    step = survey.step / beam.beamwidth_uv
    on_flank = (
        _clear_of_beam(np.linalg.norm(offset, axis=-1), beam_db - _db(survey.co[rows, columns].astype(float))) > 0
    )
    rows, columns, offset, beam_db = rows[on_flank], columns[on_flank], offset[on_flank], beam_db[on_flank]

    beside = np.arange(-1, 2)
    around_rows = np.clip(rows[:, None, None] + beside[:, None], 0, len(survey.u) - 1)
    around_columns = np.clip(columns[:, None, None] + beside, 0, len(survey.v) - 1)
    around = survey.co[around_rows, around_columns].astype(float)
    share = _field_share(_db(around), step, offset, beam_db, beam.is_pencil, _SURVEY_SLACK)
    share[around.min(axis=(1, 2)) == 0] = 1  # there is no difference to take across the horizon
    bounds = around.max(axis=(1, 2)) * share**2 * np.where(near[rows, columns], _SUMMIT_RISE, 1)

    tiles: dict[tuple[int, int], float] = {}
    for node in np.argsort(-bounds, kind="stable"):
        if bounds[node] <= lobe_gain or len(tiles) == _MOST_TILES:
            break
        tiles.setdefault((rows[node] // _TILE_STEPS, columns[node] // _TILE_STEPS), float(bounds[node]))
    first_corner_uv = np.array([survey.u[0], survey.v[0]]) - survey.step / 2
    return [(first_corner_uv + np.array(tile) * _TILE_STEPS * survey.step, bound) for tile, bound in tiles.items()]


def _field_share(
    around_db: Floats, step: Floats, offset: Floats, beam_db: Floats, is_pencil: bool, slack: float = 0.0
) -> Floats:
    """Return the share of the field that counts in the middle of (..., 3, 3) levels, which are `step` apart."""
    distance = np.maximum(np.linalg.norm(offset, axis=-1), 1e-9)
    drop_db = beam_db - around_db[..., 1, 1]
    mean_slope = drop_db / distance
    shares = [_clear_of_beam(distance, drop_db)]
    lines_db = around_db[..., :, 1], around_db[..., 1, :]
    if is_pencil:
        # Along the cut through the peak, so that whatever is a lobe on some cut counts in full.
        falls = [(line_db[..., 0] - line_db[..., 2]) / (2 * each) for line_db, each in zip(lines_db, step, strict=True)]
        slope = (falls[0] * offset[..., 0] + falls[1] * offset[..., 1]) / distance
        shares.append(1 - slope / np.maximum(mean_slope, 1e-9))
    else:
        slope = np.hypot(*map(_gentler_slope, lines_db, step))
        shares.append(1 - slope / np.maximum(mean_slope, _LEAST_MEAN_SLOPE_DB))
        shares.append(1 - _upward_curvature(around_db, step) / _VALLEY_DB)
    share = np.ones(mean_slope.shape)
    for each in shares:
        share *= np.clip(each + slack, 0, 1)
    return share


def _clear_of_beam(distance: Floats, drop_db: Floats) -> Floats:
    """Return 0 or less inside the main beam, as at a ripple on a coverage's edge, and 1 or more clear of that."""
    reach = distance + np.maximum(drop_db, 0) / _DROP_OF_A_BEAMWIDTH_DB
    return np.asarray((reach - _BEAM_REACH) / (_FULL_REACH - _BEAM_REACH))


def _gentler_slope(line_db: Floats, step: float) -> Floats:
    """Return the lesser slope to either side of the middle of (..., 3) levels. It is 0 at the sample on a peak."""
    before, after = line_db[..., 1] - line_db[..., 0], line_db[..., 2] - line_db[..., 1]
    return np.asarray(np.minimum(np.abs(before), np.abs(after)) * (before * after > 0) / step)


def _upward_curvature(around_db: Floats, step: Floats) -> Floats:
    """Return the larger eigenvalue of the Hessian, which is never positive on a lobe's peak."""
    middle = around_db[..., 1, 1]
    along_u = (around_db[..., 2, 1] - 2 * middle + around_db[..., 0, 1]) / step[0] ** 2
    along_v = (around_db[..., 1, 2] - 2 * middle + around_db[..., 1, 0]) / step[1] ** 2
    twist = around_db[..., 2, 2] - around_db[..., 2, 0] - around_db[..., 0, 2] + around_db[..., 0, 0]
    return np.asarray((along_u + along_v) / 2 + np.hypot((along_u - along_v) / 2, twist / (4 * step.prod())))


def _mesh(u: Floats, v: Floats) -> Floats:
    return np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1)


def _db(gains: Floats) -> Floats:
    return np.asarray(10 * np.log10(np.maximum(gains, _FAINTEST_GAIN)))
