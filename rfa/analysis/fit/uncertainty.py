"""How well each unknown is known, and which cannot be told apart."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.sparse import csgraph

from rfa.analysis.fit.model import QuickCase
from rfa.analysis.fit.search import Search
from rfa.analysis.fit.unknowns import Unknown, Unknowns
from rfa.antenna.polarization import jones
from rfa.base.arrays import Bools, Floats

Status = Literal["determined", "confounded", "not seen"]

COVERAGE = 3.0  # standard deviations in an interval, so that all of a fit's hold together
_UNSOLVED_SHARE = 0.25  # of the step beyond the board last solved, by which the local model may err
_DRAWS = 200
_UNSEEN = 0.7  # of the prior's deviation
_SHARP = 0.1  # of the prior's: a group that is all known so well is told apart, however it is correlated
_CORRELATED = 0.85
_BLURRED = 2.0  # times the deviation that it would have, were the others known


@dataclass(frozen=True)
class Estimate:
    """One unknown, in its own unit. The truth lies within `uncertainty` of `value`."""

    name: str
    title: str
    unit: str
    drawn: float
    value: float
    sigma: float  # the posterior's standard deviation
    sigma_alone: float  # the same, were the others that are reported known
    prior_sigma: float
    status: Status
    confounded_with: tuple[str, ...] = ()

    @property
    def change(self) -> float:
        return self.value - self.drawn

    @property
    def uncertainty(self) -> float:
        return COVERAGE * self.sigma


def full_covariance(found: Search) -> Floats:
    """Return the posterior's, widened by the local model's error and to reach any rival."""
    best = found.optimum
    shifts = [(_UNSOLVED_SHARE if found.is_settled else 1.0) * found.last_step]
    shifts += [(rival - best.point) / (COVERAGE - 1) for rival in found.rivals]
    return np.asarray(best.covariance + np.transpose(shifts) @ np.array(shifts))


def estimates(unknowns: Unknowns, point: Floats, covariance: Floats) -> tuple[list[Estimate], list[Estimate]]:
    """Return those that are reported, and those of the nuisances."""
    deviations = np.sqrt(np.diag(covariance))
    is_reported = np.array([not each.is_nuisance for each in unknowns.items])
    reported = np.flatnonzero(is_reported)
    alone = deviations.copy()
    alone[reported] = np.diag(np.linalg.inv(covariance[np.ix_(reported, reported)])) ** -0.5
    together = np.zeros(covariance.shape, dtype=bool)
    together[np.ix_(reported, reported)] = _confounded(covariance[np.ix_(reported, reported)])

    def estimate(index: int, each: Unknown) -> Estimate:
        others = tuple(unknowns.items[other].name for other in np.flatnonzero(together[index]))
        status: Status = "confounded" if others else "not seen" if deviations[index] > _UNSEEN else "determined"
        value, sigma, sigma_alone = (each.prior * float(values[index]) for values in (point, deviations, alone))
        return Estimate(
            each.name,
            each.title,
            each.unit,
            each.drawn,
            each.drawn + value,
            sigma,
            sigma_alone,
            each.prior,
            status,
            others,
        )

    found = [estimate(index, each) for index, each in enumerate(unknowns.items)]
    nuisances = np.setdiff1d(np.flatnonzero(~is_reported), unknowns.of_role("cells"))
    return [found[index] for index in reported], [found[index] for index in nuisances]


def confounded_groups(found: Iterable[Estimate]) -> list[list[Estimate]]:
    groups: dict[frozenset[str], list[Estimate]] = {}
    for each in found:
        if each.confounded_with:
            groups.setdefault(frozenset((each.name, *each.confounded_with)), []).append(each)
    return list(groups.values())


def remaining_loss_db(quick: QuickCase, point: Floats, covariance: Floats) -> float:
    """Return the gain that a board made for the fitted errors loses on average, as the true ones differ."""
    draws = np.random.default_rng(0).standard_normal((_DRAWS, len(point))) @ np.linalg.cholesky(covariance).T
    co_polar = quick.reflected(np.vstack([point, point + draws])) @ jones(quick.radiator.polarization).conj()
    weights = np.abs(co_polar[0]) / np.abs(co_polar[0]).sum()
    coherence = np.abs(np.exp(1j * np.angle(co_polar[1:] * co_polar[0].conj())) @ weights)
    return float(-20 * np.log10(coherence).mean())


def _confounded(covariance: Floats) -> Bools:
    """Return which pairs are in one group: the data see each, but one can stand in for the others."""
    precision = np.linalg.inv(covariance)
    deviations, alone = np.sqrt(np.diag(covariance)), np.diag(precision) ** -0.5
    is_blurred = (deviations > _BLURRED * alone) & (alone < _UNSEEN)
    correlation = np.abs(covariance) / np.outer(deviations, deviations)
    partial = np.abs(precision) * np.outer(alone, alone)  # with all the others known
    linked = (np.maximum(correlation, partial) > _CORRELATED) & np.outer(is_blurred, is_blurred)
    _, group = csgraph.connected_components(linked)
    together = (group[:, None] == group) & np.isin(group, group[deviations > _SHARP])
    return np.asarray(together & ~np.eye(len(group), dtype=bool))
