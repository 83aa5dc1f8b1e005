"""What can be said against a mask before synthesis, and where a pattern misses it afterwards.

The aperture is too small (RFA430) if the mask falls faster than the flank of a Dolph-Chebyshev beam, if it asks for
more gain than a pencil beam has, if two beams are under a beamwidth apart, or if a contour is under one across.
"""

from collections.abc import Iterator

import numpy as np

from rfa.base.arrays import Floats, power_db
from rfa.base.codes import beams as codes
from rfa.base.diagnostics import Diagnostic
from rfa.synthesis.mask import Mask, violation_db

_MET_DB = 0.05  # a violation smaller than this is not worth a warning

_STEEP_DROP_DB = 6.0  # a smaller step may be a ripple, and needs no room
_NEIGHBOURS = 8
_FEW_POINTS = 64  # up to this many are single directions, not the samples of a region


def direction_name(u: float, v: float) -> str:
    theta_deg, phi_deg = np.degrees([np.arcsin(min(np.hypot(u, v), 1.0)), np.arctan2(v, u)])
    return f"u = {u:.3f}, v = {v:.3f} (theta {theta_deg:.1f}°, phi {phi_deg:.1f}°)"


def too_steep(mask: Mask, beamwidth: Floats, key: str) -> Iterator[Diagnostic]:
    """Warn where a lower bound and a far lower ceiling are closer than the aperture's sharpest edge.

    That edge is the flank of Dolph's pattern, which falls by a ratio R within acosh(R) / pi beamwidths.
    """
    from scipy.spatial import KDTree

    bright = np.flatnonzero(np.isfinite(mask.lower_db))
    if not len(bright) or mask.lower_is_gain != mask.upper_is_gain:
        return
    dark = np.flatnonzero(mask.upper_db < mask.lower_db[bright].min() - _STEEP_DROP_DB / 2)
    if not len(dark):
        return
    points = np.stack([mask.u, mask.v], axis=-1) / beamwidth
    distance, nearest = KDTree(points[dark]).query(points[bright], k=list(range(1, min(_NEIGHBOURS, len(dark)) + 1)))
    drop_db = mask.lower_db[bright, None] - mask.upper_db[dark[nearest]]
    needed = np.where(drop_db >= _STEEP_DROP_DB, np.arccosh(10 ** (np.minimum(drop_db, 200) / 20)) / np.pi, 0.0)
    factor = needed / np.maximum(distance, 1e-3)
    worst = np.unravel_index(np.argmax(factor), factor.shape)
    if factor[worst] > 1.1:
        point = bright[worst[0]]
        message = (
            f"the aperture is too small for the mask: near {direction_name(mask.u[point], mask.v[point])} the pattern "
            f"must fall {drop_db[worst]:.0f} dB in {distance[worst]:.2f} beamwidths, which takes {needed[worst]:.2f}"
        )
        hint = f"make the aperture at least {factor[worst]:.1f} times as wide, or leave the beam more room to fall"
        yield codes.APERTURE_TOO_SMALL(message, hint, key=key)


def too_bright(mask: Mask, most_gain: Floats, key: str, unit: str = "dBi") -> Iterator[Diagnostic]:
    """Warn where a lower bound in dBi is above (P,) `most_gain`, that of a pencil beam toward each point."""
    if not mask.lower_is_gain:
        return
    excess_db = mask.lower_db - power_db(most_gain)
    point = int(np.argmax(excess_db))
    if excess_db[point] > 0:
        place = direction_name(mask.u[point], mask.v[point])
        message = (
            f"the aperture is too small for the mask: it asks for {mask.lower_db[point]:g} {unit} at {place}, "
            f"where even a pencil beam has {excess_db[point]:.1f} dB less"
        )
        yield codes.APERTURE_TOO_SMALL(message, "enlarge the aperture, or light it better", key=key)


def too_sparse(mask: Mask, beamwidth: Floats, key: str) -> Iterator[Diagnostic]:
    """Warn if a whole lobe, or a null, fits between the points of a user's mask."""
    from scipy.spatial import KDTree

    points = np.unique(np.stack([mask.u, mask.v], axis=-1) / beamwidth, axis=0)
    if len(points) <= _FEW_POINTS:
        return
    gap = float(np.median(KDTree(points).query(points, k=2)[0][:, 1]))
    if gap > 1:
        message = f"the mask's points are about {gap:.1f} beamwidths apart, so the pattern is free between them"
        hint = f"sample u every {beamwidth[0] / 2:.2g} and v every {beamwidth[1] / 2:.2g}, or more finely"
        yield codes.MASK_SPARSE(message, hint, key=key)


def missed(mask: Mask, gain: Floats, key: str) -> Iterator[Diagnostic]:
    """Say where, and by how much, the (P,) gains of ideal phase shifters break the mask."""
    violation = violation_db(mask, gain)
    point = int(np.argmax(np.abs(violation)))
    if abs(violation[point]) <= _MET_DB:
        return
    side = "above its upper" if violation[point] > 0 else "below its lower"
    message = (
        f"the best phases found miss the mask at {np.count_nonzero(np.abs(violation) > _MET_DB):,} of its "
        f"{len(mask):,} points, with an error of {np.mean(violation**2):.2g} dB²; at worst the pattern is "
        f"{abs(violation[point]):.2f} dB {side} bound, at {direction_name(mask.u[point], mask.v[point])}"
    )
    hint = "ease the mask there, enlarge the aperture, or allow more `synthesis.evaluations`"
    yield codes.MASK_MISSED(message, hint, key=key)
