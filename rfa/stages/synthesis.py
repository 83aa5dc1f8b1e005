"""The `synthesis` stage: the reflection phase that each cell needs at the design frequency."""

from dataclasses import dataclass

import numpy as np

from rfa.antenna.polarization import jones
from rfa.base.diagnostics import Diagnostic
from rfa.stages.artifacts import Illuminated, Phased
from rfa.stages.stage import Stage
from rfa.stages.target import Targets
from rfa.synthesis.method import History
from rfa.synthesis.phases import feed_lag_rad, pencil_phase_rad


@dataclass(frozen=True)
class Synthesis(Phased):
    method: str  # "closed-form" where no channel has a mask
    evaluations: int  # of all channels
    histories: tuple[History | None, ...]  # (C,) None for a plain pencil beam
    diagnostics: tuple[Diagnostic, ...] = ()


def run(requirement: Illuminated, target: Targets) -> Synthesis:
    lattice, ghz = requirement.lattice, float(requirement.ghz[requirement.design_index])
    phases = []
    for channel, wanted in enumerate(target.channels):
        polarization = requirement.polarizations[channel]
        incident = requirement.incident[channel, requirement.design_index] @ jones(polarization).conj()
        lag_rad = feed_lag_rad(lattice, ghz, requirement.path_mm, incident)
        phases.append(lag_rad + pencil_phase_rad(lattice, ghz, wanted.directions_uv[0]))
    return Synthesis(np.array(phases), "closed-form", 0, (None,) * len(phases))


STAGE = Stage(reads=(), run=run)
