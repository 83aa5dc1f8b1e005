"""What too long a period lets through: a grating lobe of the beam, or a second Floquet mode under the feed."""

import math
from collections.abc import Iterator

from rfa.base.arrays import LIGHT_MM_GHZ
from rfa.base.codes.spec import GRATING_LOBE, SECOND_MODE
from rfa.base.diagnostics import Diagnostic
from rfa.elements.lattice import Lattice
from rfa.spec.feed_place import stated_point_mm
from rfa.spec.frequencies import merged_ghz
from rfa.spec.models.aperture import Aperture
from rfa.spec.models.beam import AnyBeam, FocusBeam, MaskBeam, MultiBeam, SectorCosecBeam
from rfa.spec.models.codebook import Codebook
from rfa.spec.models.feed import AnyFeed
from rfa.spec.models.frequency import Frequency
from rfa.spec.models.require import Require
from rfa.spec.models.synthesis import Synthesis

Direction = tuple[float, float]  # (u, v)

_KEY = "aperture.period_mm"
_SHORTEST_MM = 1e-9  # a shorter period overflows, and has its own error
_RIM_STEPS = 90  # on each side


def onset_ghz(direction: Direction, lattice: Lattice) -> float:
    """Return the frequency above which a wave in this direction has a second order that propagates.

    Order (m, n) has the direction s + wavelength times its step, and reaches the horizon where that has length 1.
    """
    if min(lattice.period_mm) < _SHORTEST_MM:
        return math.inf
    u, v = direction
    longest_mm = 0.0
    for m, n in ((1, 0), (0, 1), (1, 1), (1, -1), (2, 1)):
        step_u, step_v = lattice.order_step(m, n)
        along, squared = abs(u * step_u + v * step_v), step_u**2 + step_v**2
        root = math.sqrt(along**2 + squared * max(1 - u**2 - v**2, 0.0))
        longest_mm = max(longest_mm, (along + root) / squared)
    return LIGHT_MM_GHZ / longest_mm


def beam_has_no_grating_lobe(
    frequency: Frequency,
    aperture: Aperture,
    beam: AnyBeam | None,
    beam_y: AnyBeam | None,
    codebook: Codebook | None,
    synthesis: Synthesis,
    require: Require,
) -> Iterator[Diagnostic]:
    directions = [direction for each in (beam, beam_y) if each for direction in _beam_directions(each, aperture)]
    directions += _directions(codebook.angles_deg) if codebook else []
    highest_ghz = merged_ghz(frequency, synthesis.optimize_ghz, require.at_ghz)[-1]
    if worst := _first_to_repeat(directions, aperture, highest_ghz):
        ghz, theta_deg = worst
        message = (
            f"a beam at {theta_deg:.0f}° has a grating lobe above {ghz:.4g} GHz, and {highest_ghz:g} GHz is analysed"
        )
        yield GRATING_LOBE(message, _shorter_period(aperture, ghz / highest_ghz, "steer the beam less"), key=_KEY)


def cells_have_one_mode(
    frequency: Frequency, aperture: Aperture, feed: AnyFeed, synthesis: Synthesis, require: Require
) -> Iterator[Diagnostic]:
    highest_ghz = merged_ghz(frequency, synthesis.optimize_ghz, require.at_ghz)[-1]
    if worst := _first_to_repeat(_steepest_rays(feed, aperture), aperture, highest_ghz):
        ghz, theta_deg = worst
        message = (
            f"a second Floquet mode propagates above {ghz:.4g} GHz at the cells lit from {theta_deg:.0f}°, "
            f"and {highest_ghz:g} GHz is analysed: it carries power away from the beam"
        )
        otherwise = "face the wave" if feed.model == "plane-wave" else "move the feed up or towards the axis"
        yield SECOND_MODE(message, _shorter_period(aperture, ghz / highest_ghz, otherwise), key=_KEY)


def _steepest_rays(feed: AnyFeed, aperture: Aperture) -> list[Direction]:
    if feed.model == "plane-wave":
        sine, phi_rad = math.sin(math.radians(feed.theta_deg)), math.radians(feed.phi_deg)
        return [(-sine * math.cos(phi_rad), -sine * math.sin(phi_rad))]
    feed_x, feed_y, height = stated_point_mm(feed, aperture) or (0.0, 0.0, 0.0)
    if height <= 0:
        return []
    rays = [(x - feed_x, y - feed_y, math.hypot(x - feed_x, y - feed_y, height)) for x, y in _rim_mm(aperture)]
    return [(x / path, y / path) for x, y, path in rays]


def _first_to_repeat(directions: list[Direction], aperture: Aperture, highest_ghz: float) -> tuple[float, float] | None:
    """Return the lowest onset and its direction's theta in degrees, if a frequency analysed passes it."""
    onsets = [(onset_ghz(direction, aperture.cell_lattice), math.hypot(*direction)) for direction in directions]
    ghz, sine = min(onsets, default=(math.inf, 0.0))
    return (ghz, math.degrees(math.asin(min(sine, 1.0)))) if ghz < highest_ghz else None


def _shorter_period(aperture: Aperture, ratio: float, otherwise: str) -> str:
    stated_mm = aperture.period_mm if isinstance(aperture.period_mm, tuple) else (aperture.period_mm,)
    periods = " by ".join(f"{period_mm * ratio:.4g}" for period_mm in dict.fromkeys(stated_mm))
    return f"keep the period under {periods} mm, or {otherwise}"


def _beam_directions(beam: AnyBeam, aperture: Aperture) -> list[Direction]:
    """A mask's directions are in its file, so it is taken at the normal, where the onset is latest."""
    if isinstance(beam, FocusBeam):
        point_x, point_y, height = beam.point_mm
        rays = [(point_x - x, point_y - y, height) for x, y in _rim_mm(aperture)] if height > 0 else []
        return [(ray[0] / math.hypot(*ray), ray[1] / math.hypot(*ray)) for ray in rays]
    if isinstance(beam, MaskBeam):
        angles = [(0.0, 0.0)]
    elif isinstance(beam, SectorCosecBeam):
        angles = [(elevation_deg, beam.phi_deg) for elevation_deg in beam.elevation_deg]
    else:
        angles = [(lobe.theta_deg, lobe.phi_deg) for lobe in (beam.beams if isinstance(beam, MultiBeam) else [beam])]
    return _directions(angles)


def _directions(angles_deg: list[tuple[float, float]]) -> list[Direction]:
    radians = [(math.radians(theta), math.radians(phi)) for theta, phi in angles_deg if abs(theta) < 90]
    return [(math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi)) for theta, phi in radians]


def _rim_mm(aperture: Aperture) -> Iterator[tuple[float, float]]:
    """Yield points along the outermost cells' centres, where the incidence is steepest."""
    (columns, rows), (in_row_mm, between_rows_mm) = aperture.grid_counts, aperture.periods_mm
    half_x = (columns - 1) * in_row_mm / (4 if aperture.is_triangular else 2)
    half_y = (rows - 1) * between_rows_mm / 2
    for step in range(_RIM_STEPS + 1):
        along = 2 * step / _RIM_STEPS - 1
        for x, y in ((along, -1.0), (along, 1.0), (-1.0, along), (1.0, along)):
            reach = math.hypot(x, y) if aperture.shape == "ellipse" else 1.0
            yield half_x * x / reach, half_y * y / reach


CHECKS = (beam_has_no_grating_lobe, cells_have_one_mode)
