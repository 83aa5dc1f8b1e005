"""A whole fit, as plain records."""

from dataclasses import dataclass

import numpy as np

from rfa.analysis.fit.misfit import Misfit, misfits
from rfa.analysis.fit.model import Antenna, Problem, Solved
from rfa.analysis.fit.phase_map import PhaseMap, phase_maps
from rfa.analysis.fit.readings import Case
from rfa.analysis.fit.search import Search, search
from rfa.analysis.fit.uncertainty import Estimate, estimates, full_covariance, remaining_loss_db
from rfa.analysis.measured.overlay import Overlay, SweepOverlay
from rfa.analysis.measured.peak import peak_gains, peak_uv
from rfa.analysis.measured.records import GainSweep, PatternSamples, unit_vectors
from rfa.antenna.quantity import Quantity
from rfa.base.arrays import Floats, power_db


@dataclass(frozen=True)
class Curve:
    """A cut or a sweep over the fit's prediction of it."""

    overlay: Overlay | SweepOverlay
    drawn_dbi: Floats  # the prediction for the drawn board, in a perfect range


@dataclass(frozen=True)
class Gains:
    """In the board's own frame, toward a pencil beam's stated direction and else at the peak."""

    ghz: float  # of those measured, the nearest to the design's
    drawn_dbi: float
    built_dbi: float
    remaining_loss_db: float  # expected of a corrected board, as the fit is uncertain


@dataclass(frozen=True)
class Outcome:
    is_periodic: bool
    quantity: Quantity
    estimates: tuple[Estimate, ...]
    nuisances: tuple[Estimate, ...]
    correlation: Floats  # of `estimates`
    misfits: tuple[Misfit, ...]
    curves: tuple[Curve, ...]
    phase_maps: tuple[PhaseMap, ...]
    gains: Gains
    solves: int
    is_settled: bool
    has_rival: bool
    at_bounds: tuple[str, ...]  # the unknowns that went as far as the search may


def fitted(antenna: Antenna, beams_deg: dict[Case, tuple[float, float] | None]) -> Outcome:
    """`beams_deg` has the stated direction of each case that has a pencil beam."""
    problem = antenna.problem
    found = search(antenna)
    best, covariance = found.optimum, full_covariance(found)
    reported, nuisances = estimates(problem.unknowns, best.point, covariance)
    places = problem.unknowns.among(tuple(each.name for each in reported))
    deviations = np.sqrt(np.diag(covariance))

    is_at_bound = np.abs(best.point) > 0.98 * problem.unknowns.bounds
    case = _nearest_to_design(problem)
    gains = Gains(
        ghz=antenna.quick[case].radiator.ghz,
        drawn_dbi=_gain_dbi(antenna, found.drawn, case, found.drawn.point, beams_deg[case]),
        built_dbi=_gain_dbi(antenna, found.solved, case, best.point, beams_deg[case]),
        remaining_loss_db=remaining_loss_db(antenna.quick[case], best.point, covariance),
    )
    return Outcome(
        is_periodic=problem.is_periodic,
        quantity=problem.uses[case.use].channels[0].source.quantity,
        estimates=tuple(reported),
        nuisances=tuple(nuisances),
        correlation=(covariance / np.outer(deviations, deviations))[np.ix_(places, places)],
        misfits=tuple(misfits(best)),
        curves=tuple(_curves(antenna, found)),
        phase_maps=tuple(phase_maps(best)),
        gains=gains,
        solves=found.solves,
        is_settled=found.is_settled,
        has_rival=bool(found.rivals),
        at_bounds=tuple(problem.unknowns.items[index].name for index in np.flatnonzero(is_at_bound)),
    )


def _nearest_to_design(problem: Problem) -> Case:
    def apart(case: Case) -> tuple[int, float]:
        channel = problem.uses[case.use].channels[case.wave]
        return case.use, abs(channel.ghz[case.frequency] - channel.design_ghz)

    return min(problem.cases, key=apart)


def _gain_dbi(
    antenna: Antenna, solved: Solved, case: Case, point: Floats, beam_deg: tuple[float, float] | None
) -> float:
    field, sources = solved.fields[case].field, antenna.sources(solved, case, point[None])
    if beam_deg is None:
        return float(power_db(peak_gains(field.radiator, sources, peak_uv(field), field.lobe_uv))[0])
    u, v, _ = unit_vectors(np.array(beam_deg[:1]), np.array(beam_deg[1:])).T
    return float(power_db(np.abs(field.radiator.at(sources, u, v)) ** 2)[0, 0, 0])


def _curves(antenna: Antenna, found: Search) -> list[Curve]:
    """A relative measurement is put on the fit's scale."""
    best, curves = found.optimum, []
    changes = antenna.unknowns.at(best.point)
    for reading, fields, predicted, noise in zip(
        antenna.problem.readings, best.fields, best.predicted, best.noises, strict=True
    ):
        each, case = reading.measurement, reading.parts[0].case
        if not isinstance(each, PatternSamples | GainSweep):
            continue
        scale = max(abs(reading.scale(fields, changes, noise).item()), 1e-30) if each.is_relative else 1.0
        drawn = np.concatenate([antenna.seen(found.drawn, part, found.drawn.point) for part in reading.parts])
        measured_dbi, fitted_dbi, drawn_dbi = (
            power_db(np.abs(values) ** 2) for values in (reading.values / scale, predicted / scale, drawn)
        )
        polarization = antenna.quick[case].radiator.polarization
        overlay: Overlay | SweepOverlay
        if isinstance(each, PatternSamples):
            angles = each.theta_deg, each.phi_deg, each.is_conical
            overlay = Overlay(each.label, each.ghz, polarization, *angles, measured_dbi, fitted_dbi, each.is_relative)
        else:
            levels = each.ghz, measured_dbi, each.ghz, fitted_dbi
            overlay = SweepOverlay(each.label, polarization, *levels, each.is_relative, each.angles_deg is None)
        curves.append(Curve(overlay, drawn_dbi))
    return curves
