"""The state of a Gerber file's pen, and its moves, draws and flashes. Points are x + jy in mm."""

import cmath
import math
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from rfa.formats.layouts.gerber.image import Aperture, Image
from rfa.formats.layouts.painting import turning

LINE, CLOCKWISE, ANTICLOCKWISE = 1, 2, 3
_QUARTER_SLACK_RAD = 0.1
_SAME_RADIUS_MM = 0.005
_RADIUS_SLACK_MM, _RADIUS_SLACK = 0.15, 0.05  # by which old tools miss an arc's end, and a share of its radius


@dataclass
class Plotter:
    """Its methods raise ValueError for what cannot be drawn."""

    image: Image = field(default_factory=Image)
    point: complex = 0j
    mode: int = LINE
    is_single_quadrant: bool | None = None  # None until G74 or G75
    is_dark: bool = True
    in_region: bool = False
    aperture: Aperture | None = None
    # What LM, LR and LS do to apertures.
    mirroring: str = "N"
    rotation_deg: float = 0.0
    scale: float = 1.0

    _points: list[complex] = field(default_factory=list)  # of the path that is being drawn
    _sweeps_rad: list[float] = field(default_factory=list)
    _transformed: dict[tuple[Aperture, str, float, float], Aperture] = field(default_factory=dict)

    def lift(self) -> None:
        """Paint the path so far. It must come before any change of state but that of the mode."""
        if self._points:
            if self.in_region:
                self.image.fill(self._points, self._sweeps_rad, self.is_dark)
            else:
                self.image.stroke(self._pen(), self._points, self._sweeps_rad, self.is_dark)
            self._points, self._sweeps_rad = [], []

    def move(self, point: complex) -> None:
        self.lift()
        self.point = point

    def flash(self, point: complex) -> None:
        if self.in_region:
            raise ValueError("an aperture is flashed inside a region")
        self.move(point)
        self.image.flash(self._pen(), point, self.is_dark)

    def draw(self, end: complex, to_centre: complex) -> None:
        if not self._points:
            if not self.in_region:
                self._pen()  # so that a missing one is told at this line
            self._points.append(self.point)
        if self.mode != LINE and to_centre:
            self._arc(end, self._centre(end, to_centre))
        else:
            self._sweeps_rad.append(0.0)
        self._points.append(end)
        self.point = end

    def _arc(self, end: complex, centre: complex) -> None:
        """Add all but its last point. It goes in quarters, whose centres their ends fix well."""
        (first_mm, start_rad), last_mm = cmath.polar(self.point - centre), abs(end - centre)
        if abs(last_mm - first_mm) > _RADIUS_SLACK_MM + _RADIUS_SLACK * first_mm:
            raise ValueError(f"an arc starts {first_mm:.4g} mm from its centre, and ends {last_mm:.4g} mm from it")
        sweep_rad = self._sweep_rad(end, centre)
        if end == self.point and not self.is_single_quadrant:
            sweep_rad = math.copysign(math.tau, sweep_rad)
        count = max(math.ceil(abs(sweep_rad) / (math.pi / 2) - _QUARTER_SLACK_RAD), 1)
        for step in range(1, count):
            radius_mm = first_mm + (last_mm - first_mm) * step / count
            self._points.append(centre + cmath.rect(radius_mm, start_rad + sweep_rad * step / count))
        self._sweeps_rad += [sweep_rad / count] * count

    def _sweep_rad(self, end: complex, centre: complex) -> float:
        sign = 1.0 if self.mode == ANTICLOCKWISE else -1.0
        return sign * (sign * (cmath.phase(end - centre) - cmath.phase(self.point - centre)) % math.tau)

    def _centre(self, end: complex, to_centre: complex) -> complex:
        """Under G74 the way to the centre has no signs, and the arc is at most a quarter of a turn.

        Old files that state neither G74 nor G75 mean the first, and newer ones the second.
        """
        signed = self.point + to_centre
        is_surely_signed = min(to_centre.real, to_centre.imag) < 0 or end == self.point
        if self.is_single_quadrant is False or (self.is_single_quadrant is None and is_surely_signed):
            return signed

        def misfit(centre: complex) -> tuple[bool, float]:
            is_too_long = abs(self._sweep_rad(end, centre)) > math.pi / 2 + _QUARTER_SLACK_RAD
            return is_too_long, abs(abs(end - centre) - abs(self.point - centre))

        signs = product((1, -1), repeat=2)
        centre = min((self.point + complex(x * to_centre.real, y * to_centre.imag) for x, y in signs), key=misfit)
        is_too_long, off_mm = misfit(centre)
        is_quadrant = not is_too_long and off_mm <= misfit(signed)[1] + _SAME_RADIUS_MM
        return centre if self.is_single_quadrant or is_quadrant else signed

    def _pen(self) -> Aperture:
        if self.aperture is None:
            raise ValueError("something is drawn before any aperture is chosen")
        key = self.aperture, self.mirroring, self.rotation_deg, self.scale
        if key[1:] == ("N", 0.0, 1.0):
            return self.aperture
        if key not in self._transformed:
            mirror = np.diag([-1.0 if axis in self.mirroring else 1.0 for axis in "XY"])
            self._transformed[key] = self.aperture.transformed(self.scale * turning(self.rotation_deg) @ mirror)
        return self._transformed[key]
