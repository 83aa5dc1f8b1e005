"""Correct looked-up sizes by solving each cell at its own incidence."""

from dataclasses import dataclass

import numpy as np

from rfa.base.arrays import Bools, Complexes, Floats, Ints
from rfa.cell.design import CellDesign, CellPoints, Domain, Response
from rfa.cell.merit import sensitivity
from rfa.cell.table import CurveTable, nearest_allowed_mm

_CLOSE_RAD = np.radians(0.03)
_MISSED_RAD = np.radians(0.5)
_STEPS = 8
_NUDGE_MM = 0.001
_LONGEST_STEP = 0.06  # of the period
_ETCH_RMS = 1 / 400  # of the period
_TOO_STEEP = 3.0  # times the steepest nearby slope at normal incidence: the mark of a narrow resonance
_TOO_WEAK = 0.9  # of the co-polar field at normal incidence: a resonance is turning it into cross-polar
_MOST_MISS_PENALTY = 0.2  # the largest share of its field that a cell gives up to reach the phase wanted
_SCANNED_AT_ONCE = 1024


@dataclass(frozen=True)
class Tuning:
    """One of a size's numbers, and the co-polar phase that it sets at one frequency."""

    design: CellDesign
    response: Response
    domain: Domain
    table: CurveTable
    frequency_index: int
    axis: int
    jones: Complexes  # (2,) the polarization whose phase is set
    theta_rad: Floats  # (n,)
    phi_rad: Floats
    wanted_rad: Floats

    def error(self, size_mm: Floats, cells: Ints, value_mm: Floats) -> Complexes:
        """Return the co-polar reflection over the wanted one, for those cells with this axis set to `value_mm`."""
        sizes = size_mm[cells]
        sizes[:, self.axis] = value_mm
        ghz = np.full(len(cells), self.domain.ghz[self.frequency_index])
        reflection = self.response.reflection(
            self.design, CellPoints(sizes, ghz, self.theta_rad[cells], self.phi_rad[cells])
        )
        return np.asarray(reflection @ self.jones @ self.jones.conj() * np.exp(-1j * self.wanted_rad[cells]))

    @property
    def normal_curve(self) -> Complexes:
        return np.asarray(self.table.reflection[self.frequency_index, 0, 0] @ self.jones @ self.jones.conj())


def corrected_mm(tuning: Tuning, size_mm: Floats) -> Floats:
    """Return the (n,) values of one axis that give the wanted phases, or come nearest to them."""
    cells = np.arange(len(size_mm))
    value_mm, error, slope = _descend(tuning, size_mm, cells, size_mm[:, tuning.axis].copy())
    ends_mm = np.array(tuning.domain.size_ranges_mm).ravel()
    missed = np.abs(np.angle(error)) > _MISSED_RAD
    stopped = missed & np.isin(value_mm, ends_mm)
    troubled = (missed & ~stopped) | (~missed & _on_resonance(tuning, value_mm, error, slope))

    # A cell stuck at one end of a range is retried from another. Other failures search the whole curve.
    for doubtful, starts_mm in ((stopped, ends_mm), (troubled, tuning.table.size_mm)):
        members = np.flatnonzero(doubtful)
        for chunk in np.array_split(members, 1 + len(members) // _SCANNED_AT_ONCE) if len(members) else []:
            other_mm, other_merit = _search(tuning, size_mm, chunk, starts_mm)
            better = other_merit > _merit(tuning, error[chunk], slope[chunk]) + 1e-4
            value_mm[chunk[better]] = other_mm[better]
    return value_mm


def _descend(tuning: Tuning, size_mm: Floats, cells: Ints, value_mm: Floats) -> tuple[Floats, Complexes, Floats]:
    """Run the secant method, halving any step that makes things worse. Return sizes, errors and slopes in rad/mm."""
    error = tuning.error(size_mm, cells, value_mm)
    nudge_mm = np.where(nearest_allowed_mm(value_mm + _NUDGE_MM, tuning.domain) > value_mm + _NUDGE_MM / 2, 1, -1)
    nudge_mm = nudge_mm * _NUDGE_MM
    slope = np.angle(tuning.error(size_mm, cells, value_mm + nudge_mm) * error.conj()) / nudge_mm
    reach_mm = np.full(len(cells), _LONGEST_STEP * min(tuning.design.period_mm))
    for _ in range(_STEPS):
        step_mm = np.clip(-np.angle(error) / np.where(slope == 0, 1e-12, slope), -reach_mm, reach_mm)
        trial_mm = nearest_allowed_mm(value_mm + step_mm, tuning.domain)
        active = np.flatnonzero((np.abs(np.angle(error)) > _CLOSE_RAD) & (np.abs(trial_mm - value_mm) > 1e-7))
        if not len(active):
            break
        trial = tuning.error(size_mm, cells[active], trial_mm[active])
        moved_mm = trial_mm[active] - value_mm[active]
        better = np.abs(np.angle(trial)) < np.abs(np.angle(error[active]))
        reach_mm[active] = np.where(better, reach_mm[active], np.abs(moved_mm) / 2)
        kept = active[better]
        slope[kept] = (np.angle(trial * error[active].conj()) / moved_mm)[better]
        value_mm[kept], error[kept] = trial_mm[kept], trial[better]
    return value_mm, error, slope


def _on_resonance(tuning: Tuning, value_mm: Floats, error: Complexes, slope: Floats) -> Bools:
    sizes_mm, normal = tuning.table.size_mm, tuning.normal_curve
    phase_rad = np.unwrap(np.angle(normal))
    nearby = np.abs(sizes_mm[:, None] - sizes_mm) <= _LONGEST_STEP * min(tuning.design.period_mm)
    steepest = np.interp(value_mm, sizes_mm, (nearby * sensitivity(sizes_mm, phase_rad)).max(axis=1))
    backwards = slope * (phase_rad[-1] - phase_rad[0]) < 0
    weak = np.abs(error) < _TOO_WEAK * np.interp(value_mm, sizes_mm, np.abs(normal))
    return np.asarray(backwards | weak | (np.abs(slope) > _TOO_STEEP * steepest))


def _search(tuning: Tuning, size_mm: Floats, cells: Ints, starts_mm: Floats) -> tuple[Floats, Floats]:
    """Descend from every start that is nearer the wanted phase than its neighbours. Return the best, and its merit."""
    scan = tuning.error(size_mm, np.repeat(cells, len(starts_mm)), np.tile(starts_mm, len(cells)))
    miss = np.pad(np.abs(np.angle(scan)).reshape(len(cells), -1), [(0, 0), (1, 1)], constant_values=np.inf)
    row, column = np.nonzero((miss[:, 1:-1] <= miss[:, :-2]) & (miss[:, 1:-1] <= miss[:, 2:]))
    value_mm, error, slope = _descend(tuning, size_mm, cells[row], starts_mm[column])
    found_mm = np.zeros((len(cells), len(starts_mm)))
    merit = np.full(found_mm.shape, -np.inf)
    found_mm[row, column], merit[row, column] = value_mm, _merit(tuning, error, slope)
    return found_mm[np.arange(len(cells)), merit.argmax(axis=1)], merit.max(axis=1)


def _merit(tuning: Tuning, error: Complexes, slope: Floats) -> Floats:
    """Return the field that a cell adds to the beam, less the mean loss to etching and a penalty for phase error."""
    etch_rad = slope * _ETCH_RMS * min(tuning.design.period_mm)
    return np.asarray(error.real * np.exp(-(etch_rad**2) / 2) - np.minimum(np.abs(np.angle(error)), _MOST_MISS_PENALTY))
