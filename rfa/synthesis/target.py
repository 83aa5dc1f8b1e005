"""What one beam must do."""

from dataclasses import dataclass, field

import numpy as np

from rfa.base.arrays import Floats
from rfa.base.diagnostics import Diagnostic
from rfa.synthesis.earth import Mount
from rfa.synthesis.mask import Mask


@dataclass(frozen=True)
class MapLine:
    """A line of a map, as the antenna sees it."""

    label: str  # such as "30°S"
    uv: Floats  # (m, 2)


@dataclass(frozen=True)
class Target:
    """A plain pencil beam has one direction and no mask. A focus has a point alone. The other beams have both masks."""

    kind: str  # the spec's `beam.kind`
    directions_uv: Floats = field(default_factory=lambda: np.empty((0, 2)))  # (B, 2) of `pencil` and `multi`
    mask: Mask | None = None  # to optimise
    judged: Mask | None = None  # to report: finer than `mask` where rfa drew it, and the same for a user's file
    outline_uv: tuple[Floats, ...] = ()  # closed rings (m, 2) round the coverage, for `contour` and `sector-cosec`
    graticule: tuple[MapLine, ...] = ()  # for `contour`: meridians, parallels and the Earth's limb
    north_rad: float | None = None  # for `contour`: north in the (u, v) plane, from +u; a map is its mirror image
    point_mm: Floats | None = None  # (3,) for `focus`
    plane_mm: tuple[float, float] | None = None  # the sides of the plane through that point, if they are stated
    mount: Mount | None = None  # for `contour`

    @property
    def is_stated(self) -> bool:
        return self.judged is not None or len(self.directions_uv) > 0 or self.point_mm is not None


@dataclass(frozen=True)
class Targets:
    channels: tuple[Target, ...]  # (C,) one for each channel
    keys: tuple[str, ...] = ("beam", "beam")  # the spec's table of each channel
    diagnostics: tuple[Diagnostic, ...] = ()
