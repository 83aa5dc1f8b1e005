"""The `target` stage: what each beam must do, as directions and masks."""

from dataclasses import dataclass

import numpy as np

from rfa.base.diagnostics import Diagnostic
from rfa.spec.models.beam import PencilBeam
from rfa.spec.models.spec import Spec
from rfa.stages.artifacts import Illuminated
from rfa.stages.stage import Stage
from rfa.synthesis.phases import direction_uv
from rfa.synthesis.target import Target


@dataclass(frozen=True)
class Targets:
    channels: tuple[Target, ...]  # (C,) as the requirement's polarizations
    diagnostics: tuple[Diagnostic, ...] = ()


def run(spec: Spec, requirement: Illuminated) -> Targets:
    beam = spec.beam
    assert isinstance(beam, PencilBeam)
    uv = direction_uv(np.radians(beam.theta_deg), np.radians(beam.phi_deg))
    return Targets((Target("pencil", uv[None]),) * len(requirement.polarizations))


STAGE = Stage(reads=("beam",), run=run)
