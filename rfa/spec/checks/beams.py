"""Physical checks of the beam."""

import math
from collections.abc import Iterator

from rfa.base.codes.beams import BEYOND_HORIZON
from rfa.base.diagnostics import Diagnostic
from rfa.spec.models.beam import AnyBeam, ContourBeam, MultiBeam, PencilBeam


def _stated_angles(beam: AnyBeam, key: str) -> Iterator[tuple[str, float]]:
    """Yield the key and value of every `theta_deg` in the table."""
    if isinstance(beam, PencilBeam | ContourBeam):
        yield f"{key}.theta_deg", beam.theta_deg
    if isinstance(beam, MultiBeam):
        for index, lobe in enumerate(beam.beams):
            yield f"{key}.beams.{index}.theta_deg", lobe.theta_deg
    if isinstance(beam, PencilBeam | MultiBeam):
        for index, null in enumerate(beam.nulls):
            yield f"{key}.nulls.{index}.theta_deg", null.theta_deg


def _beyond_horizon(beam: AnyBeam, key: str) -> Iterator[Diagnostic]:
    for angle_key, theta_deg in _stated_angles(beam, key):
        if math.fabs(theta_deg) >= 90:
            yield BEYOND_HORIZON(
                f"theta_deg = {theta_deg:g} is on or beyond the horizon: the board radiates only in front of itself",
                "theta is measured from the board's normal; keep it under 90 degrees",
                key=angle_key,
            )


def beam_is_possible(beam: AnyBeam) -> Iterator[Diagnostic]:
    yield from _beyond_horizon(beam, "beam")


CHECKS = (beam_is_possible,)
