"""What a unit cell costs a beam, from a few dozen direct solves at one oblique incidence.

A large board uses every phase about equally. So its field is that of ideal cells times the mean, over the phases
wanted, of the reflection that the cell then gives over the one wanted.
"""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rfa.base.arrays import Complexes, Floats, power_db
from rfa.base.diagnostics import RfaError
from rfa.cell.design import CellDesign, CellPoints
from rfa.cell.solve import solve
from rfa.elements.sizes import Range, etchable_ranges, largest_size_mm
from rfa.jobs.loading import load_source
from rfa.jobs.propose.cells import Cell
from rfa.jobs.propose.request import Request
from rfa.jobs.propose.spec_tables import cell_spec
from rfa.resolve.cell_design import cell_design
from rfa.resolve.cell_response import turning_room_mm, widest_range
from rfa.spec.models.spec import Spec
from rfa.spec.source import data_source

INCIDENCE_DEG = 20.0

_SMALLEST_SIZE = 0.25  # of the period: below it the phase barely moves
_FIRST_SIZES, _MOST_HALVINGS, _MOST_SIZES = 7, 6, 30
_LARGEST_STEP_RAD = math.radians(55)
_LARGEST_RISE_RAD = math.radians(50)  # the phase falls with size, so a larger rise is the rest of a turn's fall
_LEAST_RANGE_RAD = math.radians(230)
_WORST_LOSS_DB = 4.0
_PHASES = 72
_WINDOW_STEP_RAD = math.radians(20)
_SPARE_RAD = math.radians(50)  # either side of the turn, for the curves at other angles
_TAIL_RAD = math.radians(2)
_FINE_SIZES = 600
_SPAN_WEIGHT = 0.2  # of the loss at the ends of the span, beside that in the band required
_SIZE_FOR_PERMITTIVITY = 0.4  # a change of permittivity acts as this share of that change of size
_LIKELY_SHARE = 0.7  # of both errors at their limits: about one board in twenty is further off
_PLATE_ROOM = 1 / 25  # of the period, that a build keeps for correcting each plate


@dataclass(frozen=True)
class CellLosses:
    """Losses are in dB, and positive."""

    loss_db: Floats  # (F,) at the request's `screened_ghz`
    tolerance_db: float = 0.0  # what fabrication may add at the frequencies required
    leak: float = 0.0  # the other hand's field over the beam's own, under a feed offset by `INCIDENCE_DEG`
    size_mm: Range | None = None  # the sizes worth tabulating; None leaves them to the build
    range_rad: float = 2 * math.pi  # of phase, over all sizes


def cell_losses(task: tuple[Cell, Request]) -> CellLosses | None:
    """Return None if the cell cannot be made, or is of no use."""
    cell, request = task
    try:
        spec = load_source(data_source(cell_spec(cell, request), Path())).spec
        design = cell_design(spec, {})
        assert design is not None
        losses = (_plate_losses if cell.is_turned else _sized_losses)(spec, design, cell, request)
    except RfaError:
        return None
    is_useful = losses is not None and losses.loss_db[request.screened_ghz.index(request.ghz)] < _WORST_LOSS_DB
    return losses if is_useful else None


@dataclass(frozen=True)
class _Curves:
    """The co-polar reflection at F frequencies and S sizes, between which it is interpolated."""

    size_mm: Floats
    amplitude: Floats  # (F, S)
    phase_rad: Floats  # (F, S) unwrapped along the sizes
    leak: Complexes  # (F, S) the other hand's reflection over the co-polar one

    def at(self, size_mm: Floats) -> Complexes:
        return np.asarray(self.read(self.amplitude, size_mm) * np.exp(1j * self.read(self.phase_rad, size_mm)))

    def read(self, values: Floats | Complexes, size_mm: Floats) -> Floats:
        return np.array([np.interp(size_mm, self.size_mm, row) for row in values])


def _sized_losses(spec: Spec, design: CellDesign, cell: Cell, request: Request) -> CellLosses | None:
    low_mm, high_mm = widest_range(spec, design)
    low_mm = max(low_mm, min(_SMALLEST_SIZE * cell.period_mm, high_mm / 2))
    ranges_mm = etchable_ranges(design.family, design.lattice, (low_mm, high_mm), cell.process.min_feature_mm)
    curves = _solve_curves(design, ranges_mm, request) if ranges_mm else None
    if curves is None:
        return None
    size_mm = _etchable(np.linspace(ranges_mm[0][0], ranges_mm[-1][1], _FINE_SIZES), ranges_mm)
    phase_rad = curves.read(curves.phase_rad, size_mm)[request.screened_ghz.index(request.ghz)]
    spare_rad = max(np.ptp(phase_rad) - 2 * np.pi, 0.0)
    tops_rad = phase_rad.max() - np.linspace(0, spare_rad, math.ceil(spare_rad / _WINDOW_STEP_RAD) + 1)
    turns = [_turn_losses(curves, size_mm, phase_rad, top_rad, cell, request) for top_rad in tops_rad]
    required = np.isin(request.screened_ghz, request.required_ghz)
    return min(
        turns, key=lambda turn: turn.loss_db[required].max() + turn.tolerance_db + _SPAN_WEIGHT * turn.loss_db.max()
    )


def _turn_losses(
    curves: _Curves, size_mm: Floats, phase_rad: Floats, top_rad: float, cell: Cell, request: Request
) -> CellLosses:
    """Return the losses of a board that uses the turn of phase from `top_rad` down."""
    below_rad = top_rad - phase_rad
    in_turn = np.abs(below_rad - np.pi) <= np.pi + _WINDOW_STEP_RAD / 2
    wanted_rad = np.arange(_PHASES) * 2 * np.pi / _PHASES
    used_mm = size_mm[np.argmax(np.cos(phase_rad - wanted_rad[:, None]) - 3.0 * ~in_turn, axis=1)]
    required = np.isin(request.screened_ghz, request.required_ghz)

    def loss_db(error_mm: Floats | float) -> Floats:
        return -power_db(np.abs((curves.at(used_mm + error_mm) * np.exp(-1j * wanted_rad)).mean(axis=1)) ** 2)

    drawn_db = loss_db(0.0)
    common_mm = _common_error_mm(used_mm, cell)
    common_db = max(loss_db(sign * common_mm)[required].max() for sign in (-1, 1)) - drawn_db[required].max()
    rms_mm = cell.process.tolerance_mm / math.sqrt(3)
    rms_rad = (curves.read(curves.phase_rad, used_mm + rms_mm) - curves.read(curves.phase_rad, used_mm - rms_mm)) / 2
    random_db = 10 * math.log10(math.e) * float((rms_rad[required] ** 2).mean())
    leak = np.abs(curves.read(curves.leak, used_mm).mean(axis=1))[required].max()
    is_near = np.abs(below_rad - np.pi) <= np.pi + _SPARE_RAD
    worth_mm = size_mm[is_near & (phase_rad <= phase_rad[0] - _TAIL_RAD)]
    sizes_mm = float(worth_mm[0]), float(worth_mm[-1])
    return CellLosses(drawn_db, max(float(common_db), 0.0) + random_db, float(leak), sizes_mm, float(np.ptp(phase_rad)))


def _common_error_mm(size_mm: Floats, cell: Cell) -> Floats:
    """Return the change of size that stands for a whole board's over-etch and permittivity."""
    by_permittivity = _SIZE_FOR_PERMITTIVITY * cell.stack.permittivity_percent / 100 * size_mm
    if cell.stack.has_spacer:
        by_permittivity = by_permittivity / 2  # much of the field is in the foam
    return np.asarray(_LIKELY_SHARE * (2 * cell.process.over_etch_mm + by_permittivity))


def _solve_curves(design: CellDesign, ranges_mm: tuple[Range, ...], request: Request) -> _Curves | None:
    """Halve the steps of size over which the phase moves far at the design frequency; then solve at the others."""
    even_mm = np.linspace(ranges_mm[0][0], ranges_mm[-1][1], _FIRST_SIZES)
    size_mm = np.unique([*_etchable(even_mm, ranges_mm), *np.ravel(ranges_mm)])
    at_design = _reflections(design, size_mm, [request.ghz], request)[0]
    for _ in range(_MOST_HALVINGS):
        is_far = np.abs(np.diff(_falling_phase_rad(at_design[:, 0]))) > _LARGEST_STEP_RAD
        middles_mm = _etchable((size_mm[1:] + size_mm[:-1])[is_far] / 2, ranges_mm)
        if not len(middles_mm) or len(size_mm) >= _MOST_SIZES:
            break
        size_mm = np.concatenate([size_mm, middles_mm])
        at_design = np.concatenate([at_design, _reflections(design, middles_mm, [request.ghz], request)[0]])
        order = np.argsort(size_mm)
        size_mm, at_design = size_mm[order], at_design[order]
    if np.ptp(_falling_phase_rad(at_design[:, 0])) < _LEAST_RANGE_RAD:
        return None
    others = _reflections(design, size_mm, [ghz for ghz in request.screened_ghz if ghz != request.ghz], request)
    co_polar, other_hand = np.insert(others, request.screened_ghz.index(request.ghz), at_design, axis=0).T
    return _Curves(size_mm, np.abs(co_polar.T), _falling_phase_rad(co_polar.T), (other_hand / co_polar).T)


def _reflections(design: CellDesign, size_mm: Floats, ghz: list[float], request: Request) -> Complexes:
    """Return (F, S, 2): the co-polar reflection, and what the difference between x and y sends into the other hand."""
    phi_rad = math.radians(90 * round((request.phi_deg or 0.0) / 90))  # a principal plane keeps x and y apart
    points = CellPoints.broadcast(size_mm[:, None], np.array(ghz)[:, None], math.radians(INCIDENCE_DEG), phi_rad)
    matrices = solve(design, points).reshape(len(ghz), len(size_mm), 2, 2)
    along_x, along_y = matrices[..., 0, 0], matrices[..., 1, 1]
    co_polar = {"x": along_x, "y": along_y}.get(request.polarization, (along_x + along_y) / 2)
    return np.stack([co_polar, (along_x - along_y) / 2], axis=-1)


def _falling_phase_rad(reflection: Complexes) -> Floats:
    steps_rad = np.diff(np.angle(reflection), prepend=0.0)
    return np.asarray(np.cumsum(_LARGEST_RISE_RAD - np.mod(_LARGEST_RISE_RAD - steps_rad, 2 * np.pi), axis=-1))


def _etchable(size_mm: Floats, ranges_mm: tuple[Range, ...]) -> Floats:
    return np.asarray(size_mm[np.any([(size_mm >= low) & (size_mm <= high) for low, high in ranges_mm], axis=0)])


def _plate_losses(spec: Spec, design: CellDesign, cell: Cell, request: Request) -> CellLosses | None:
    """A turned cell has no error of phase. It loses what it leaves unconverted, at the size that converts most."""
    room_mm = turning_room_mm(spec, design, is_stated=False) + _PLATE_ROOM * cell.period_mm
    high_mm = largest_size_mm(design.family, design.lattice, room_mm, turns=True)
    low_mm = max(design.family.sweep_start_mm(), high_mm / 2)
    if low_mm >= high_mm:
        return None
    ranges_mm = etchable_ranges(design.family, design.lattice, (low_mm, high_mm), cell.process.min_feature_mm)
    if not ranges_mm:
        return None

    def loss_db(size_mm: Floats, ghz: list[float]) -> Floats:
        return -power_db(np.abs(_reflections(design, size_mm, ghz, request)[..., 1]) ** 2)

    coarse_mm, step_mm = np.linspace(*ranges_mm[-1], _FIRST_SIZES, retstep=True)
    nearest_mm = coarse_mm[np.argmin(loss_db(coarse_mm, [request.ghz])[0])]
    fine_mm = _etchable(nearest_mm + step_mm * np.array([-1 / 3, 0.0, 1 / 3]), ranges_mm)
    best_mm = fine_mm[np.argmin(loss_db(fine_mm, list(request.required_ghz)).max(axis=0)), None]
    drawn_db = loss_db(best_mm, list(request.screened_ghz))[:, 0]
    shrunk_db = loss_db(best_mm - _common_error_mm(best_mm, cell), list(request.required_ghz))[:, 0]
    changes_db = np.abs(shrunk_db - drawn_db[np.isin(request.screened_ghz, request.required_ghz)])
    return CellLosses(drawn_db, float(changes_db.max()))
