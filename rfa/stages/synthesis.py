"""The `synthesis` stage: the reflection phase that each cell needs at the design frequency."""

from dataclasses import dataclass, replace

import numpy as np

from rfa.base.arrays import Floats
from rfa.base.checkpoint import Checkpoint
from rfa.base.diagnostics import Diagnostic
from rfa.spec.models.spec import Spec
from rfa.spec.models.synthesis import Synthesis as SynthesisTable
from rfa.stages.antenna_artifacts import Requirement
from rfa.stages.artifacts import Phased
from rfa.stages.stage import Stage
from rfa.stages.support.synthesis_problem import channel_lag_rad, chosen_method, synthesis_problem
from rfa.stages.target import Targets
from rfa.synthesis.feasibility import missed
from rfa.synthesis.method import History
from rfa.synthesis.phases import pencil_phase_rad, unwrapped_rad
from rfa.synthesis.problem import Problem


@dataclass(frozen=True)
class Synthesis(Phased):
    method: str  # "closed-form" where no channel has a mask
    evaluations: int  # of all channels
    histories: tuple[History | None, ...]  # (C,) None for a plain pencil beam
    diagnostics: tuple[Diagnostic, ...] = ()


def run(spec: Spec, checkpoint: Checkpoint, requirement: Requirement, target: Targets) -> Synthesis:
    lattice, ghz = requirement.lattice, float(requirement.ghz[requirement.design_index])
    phases: list[Floats] = []
    histories: list[History | None] = []
    findings: list[Diagnostic] = []
    evaluations = 0
    for channel, wanted in enumerate(target.channels):
        lag_rad = channel_lag_rad(requirement, channel)
        if wanted.judged is None:
            phases.append(lag_rad + pencil_phase_rad(lattice, ghz, wanted.directions_uv[0]))
            histories.append(None)
            continue
        problem = synthesis_problem(spec, requirement, target, channel)
        method = chosen_method(spec.synthesis, checkpoint, requirement.polarizations[channel])
        solution = method(problem, seed=spec.synthesis.seed, evaluations=spec.synthesis.evaluations)
        phases.append(lag_rad + _continuous(problem, solution.phase_rad))
        histories.append(solution.history)
        evaluations += solution.evaluations

        radiator = requirement.radiator(spec.analysis.radiation, channel, requirement.design_index)
        judged = replace(problem, mask=wanted.judged, weights=radiator.weights(wanted.judged.u, wanted.judged.v)[0])
        findings += missed(judged.mask, judged.gain(solution.phase_rad), target.keys[channel])
    name = spec.synthesis.method if any(histories) else "closed-form"
    return Synthesis(np.array(phases), name, evaluations, tuple(histories), tuple(findings))


def _continuous(problem: Problem, phase_rad: Floats) -> Floats:
    """Unwrap the phases about those of a pencil beam toward the middle of the coverage."""
    lit = problem.mask.lit
    middle_uv = np.array([problem.mask.u[lit].mean(), problem.mask.v[lit].mean()])
    guide_rad = pencil_phase_rad(problem.lattice, problem.ghz, middle_uv)
    power = (np.abs(problem.sources) ** 2).sum(axis=0)
    return unwrapped_rad(problem.lattice, phase_rad, guide_rad=guide_rad, power=power)


# The `optimize_` keys belong to the refine stage, and must not renew this one.
_SETTINGS = tuple(f"synthesis.{key}" for key in SynthesisTable.model_fields if not key.startswith("optimize_"))

STAGE = Stage(reads=(*_SETTINGS, "analysis.radiation"), run=run)
