"""From wanted phases to sizes: the common offset, and the turn of the design curve that each cell uses."""

from dataclasses import dataclass, replace

import numpy as np

from rfa.base.arrays import Bools, Complexes, Floats, Ints, wrap_rad
from rfa.cell.design import Domain
from rfa.cell.table import CurveTable, at_incidence, design_phases_rad, nearest_allowed_mm

TRUNCATED_RAD = np.radians(0.5)

_TURN = 2 * np.pi
_OFFSETS = 72
_SAMPLE_CELLS = 1500  # cells, evenly spread, that choose the offset for a larger aperture
_CELLS_AT_ONCE = 4096
_GAIN_SLACK = 10 ** (-0.005 / 20)  # among offsets within 0.005 dB of the best, bandwidth decides
_SAME_MERIT = 1e-12
_ETCH_RMS = 1 / 400  # of the period: the size error assumed when penalising a steep part of the curve
_MISS_COST = 1e3  # for each radian missed: it outweighs every other cost, so truncation is a last resort


@dataclass(frozen=True)
class Cells:
    """n cells and what is wanted of them at the design frequency."""

    phase_rad: Floats  # continuous across the aperture, path delay included
    weight: Floats  # each one's share of the field in the beam
    theta_rad: Floats
    phi_rad: Floats

    def take(self, index: Ints | slice) -> "Cells":
        return Cells(self.phase_rad[index], self.weight[index], self.theta_rad[index], self.phi_rad[index])


@dataclass(frozen=True)
class Choice:
    size_mm: Floats  # (n,)
    truncated: Bools  # (n,)
    wraps: Ints  # (n,) whole turns between each cell's delay and the true one
    offset_rad: float
    range_rad: float  # of the brightest cell's curve


@dataclass(frozen=True)
class _Curves:
    """Design curves for n cells: (band ends, n, S). Index 0 is the design frequency, whose phase never rises."""

    size_mm: Floats
    phase_rad: Floats
    magnitude: Floats  # (n, S), at the design frequency
    ghz_ratio: Floats  # (band ends,) over the design frequency


@dataclass(frozen=True)
class _Options:
    """For each cell, what each of K turns would give: (K, n)."""

    turns: Ints
    size_mm: Floats
    miss_rad: Floats
    field: Floats  # in phase with the beam at the design frequency
    etch_cost: Floats
    band: Complexes  # (band ends - 1, K, n): the phase error at the ends of the band, as a unit phasor


class Picker:
    """Chooses sizes from one table. `co_polar` is its (F, T, P, S) reflection for the polarization in hand."""

    def __init__(
        self, table: CurveTable, co_polar: Complexes, domain: Domain, design_index: int, period_mm: float
    ) -> None:
        self._table = table
        self._domain = domain
        self._etch_mm = _ETCH_RMS * period_mm
        indices = list(dict.fromkeys([design_index, 0, len(domain.ghz) - 1]))
        phases = np.array([design_phases_rad(co_polar[index]) for index in indices])
        # All phases are negated for a family whose phase rises with its size.
        self._sign = 1.0 if phases[0, 0, 0, -1] <= phases[0, 0, 0, 0] else -1.0
        self._phases = self._sign * phases
        self._magnitude = np.abs(co_polar[design_index])
        self._ghz_ratio = np.array(domain.ghz)[indices] / domain.ghz[design_index]

    def choose(self, cells: Cells, true_time_delay: bool | None, offset_rad: float | None = None) -> Choice:
        """Return the sizes. With no `offset_rad`, the one that costs least gain is found."""
        signed = replace(cells, phase_rad=self._sign * cells.phase_rad)
        sample = signed.take(np.unique(np.linspace(0, len(cells.weight) - 1, _SAMPLE_CELLS).astype(np.int64)))
        curves = self._curves(sample)
        range_rad = float(np.ptp(curves.phase_rad[0, np.argmax(sample.weight)]))
        delayed = range_rad >= 2 * _TURN if true_time_delay is None else true_time_delay
        tried = np.arange(_OFFSETS) * _TURN / _OFFSETS if offset_rad is None else np.array([self._sign * offset_rad])
        offset = self._best_offset(curves, sample, tried, delayed)
        _, drift = _pick(self._options(curves, sample, offset), sample.weight, delayed)

        sizes, misses, turns = [], [], []
        for start in range(0, len(cells.weight), _CELLS_AT_ONCE):
            chunk = signed.take(slice(start, start + _CELLS_AT_ONCE))
            options = self._options(self._curves(chunk), chunk, offset)
            picked = np.argmin(_cost(options, drift, delayed), axis=0), np.arange(len(chunk.weight))
            sizes.append(options.size_mm[picked])
            misses.append(options.miss_rad[picked])
            turns.append(options.turns[picked])
        truncated = np.concatenate(misses) > TRUNCATED_RAD
        wraps = _from_commonest(np.concatenate(turns), cells.weight**2)
        return Choice(np.concatenate(sizes), truncated, wraps, self._sign * offset, range_rad)

    def _best_offset(self, curves: _Curves, cells: Cells, tried_rad: Floats, delayed: bool) -> float:
        """Return the offset of most gain. Ties go to the most power under true time delay, or else the best band."""
        shifted = [offset + _TURN * _best_turn(curves, cells, offset) for offset in tried_rad.tolist()]
        gains, merits = [], []
        for offset in shifted:
            options = self._options(curves, cells, offset)
            choice, _ = _pick(options, cells.weight, delayed)
            picked = choice, np.arange(len(choice))
            gains.append(cells.weight @ options.field[picked])
            band = np.abs(options.band[:, *picked] @ cells.weight).sum() - cells.weight @ options.etch_cost[picked]
            merits.append(cells.weight**2 @ (options.turns[picked] == 0) if delayed else band)
        slack = _GAIN_SLACK**4 if delayed else _GAIN_SLACK
        among_best = np.array(gains) >= slack * max(gains)
        merit = np.where(among_best, merits, -np.inf)
        # Merits may be equal but for rounding, which must not decide: then the gain does.
        return float(shifted[int(np.argmax(np.where(merit >= merit.max() - _SAME_MERIT, gains, -np.inf)))])

    def _curves(self, cells: Cells) -> _Curves:
        angles = cells.theta_rad, cells.phi_rad
        phase_rad = np.array([at_incidence(self._table, phases, *angles) for phases in self._phases])
        phase_rad[0] = np.minimum.accumulate(phase_rad[0], axis=-1)
        magnitude = at_incidence(self._table, self._magnitude, *angles)
        return _Curves(self._table.size_mm, phase_rad, magnitude, self._ghz_ratio)

    def _options(self, curves: _Curves, cells: Cells, offset_rad: float) -> _Options:
        design = curves.phase_rad[0]
        wanted = cells.phase_rad + offset_rad
        lowest_turn = np.floor((design[:, -1] - wanted) / _TURN).astype(np.int64)
        turns = lowest_turn + np.arange(int((design[:, 0] - design[:, -1]).max() / _TURN) + 3)[:, None]
        target = wanted + _TURN * turns

        left = _interval(design, target)
        place = len(curves.size_mm) * np.arange(len(wanted)) + left  # in a flattened (n, S) array
        drop = np.maximum(design.take(place) - design.take(place + 1), 1e-12)
        step_mm = np.diff(curves.size_mm)[left]
        share = np.clip((design.take(place) - target) / drop, 0, 1)
        size_mm = nearest_allowed_mm(curves.size_mm[left] + share * step_mm, self._domain)
        share = (size_mm - curves.size_mm[left]) / step_mm

        def at_size(values: Floats) -> Floats:
            flat = values.reshape(*values.shape[:-2], -1)
            return np.asarray(flat.take(place, axis=-1) * (1 - share) + flat.take(place + 1, axis=-1) * share)

        phase_rad = at_size(curves.phase_rad)
        miss_rad = np.abs(phase_rad[0] - target)
        field = at_size(curves.magnitude) * np.cos(wrap_rad(miss_rad))
        # A beam with no squint needs a true time delay: a phase in proportion to the frequency.
        band = np.exp(1j * (phase_rad[1:] - cells.phase_rad * curves.ghz_ratio[1:, None, None]))
        return _Options(turns, size_mm, miss_rad, field, (drop / step_mm * self._etch_mm) ** 2 / 2, band)


def _interval(curves: Floats, target: Floats) -> Ints:
    """Return (K, n): the last interval of each of (n, S) falling curves that starts above its target, or the first."""
    last = curves.shape[1] - 2
    starts = curves.shape[1] * np.arange(len(curves))
    left = np.zeros(target.shape, dtype=np.int64)
    for bit in reversed(range(last.bit_length())):  # a binary search, of all the curves at once
        further = np.minimum(left + 2**bit, last)
        left = np.where(curves.take(starts + further) > target, further, left)
    return left


def _from_commonest(turns: Ints, power: Floats) -> Ints:
    """Return each cell's distance from the turn that holds most power: a delay that all share is no error."""
    counted = turns - turns.min()
    return np.asarray(np.abs(counted - np.argmax(np.bincount(counted, power))))


def _best_turn(curves: _Curves, cells: Cells, offset_rad: float) -> int:
    """Return the whole turns that, added to the offset, put most power inside the curves with no wrap."""
    wanted = cells.phase_rad + offset_rad
    fewest = np.ceil((curves.phase_rad[0, :, -1] - wanted) / _TURN)
    most = np.floor((curves.phase_rad[0, :, 0] - wanted) / _TURN)
    turns = np.arange(fewest.min() - 1, most.max() + 2)
    inside = (fewest <= turns[:, None]) & (turns[:, None] <= most)
    return int(turns[np.argmax(inside @ cells.weight**2)])


def _pick(options: _Options, weight: Floats, delayed: bool) -> tuple[Ints, Complexes]:
    """Return each cell's option, and the harmless phase error that all cells share at each end of the band."""
    drift = np.zeros(len(options.band), dtype=complex)
    choice = np.argmin(_cost(options, drift, delayed=True), axis=0)
    for _ in range(3):
        drift = np.exp(1j * np.angle(options.band[:, choice, np.arange(len(choice))] @ weight))
        choice = np.argmin(_cost(options, drift, delayed), axis=0)
    return choice, drift


def _cost(options: _Options, drift: Complexes, delayed: bool) -> Floats:
    """Return the share of a cell's field that each option loses; or under true time delay, the turns that it wraps."""
    missed = _MISS_COST * options.miss_rad
    if delayed:
        return np.asarray(missed + np.abs(options.turns))
    off_band = (1 - (options.band * drift.conj()[:, None, None]).real).sum(axis=0) / (1 + len(drift))
    return np.asarray(missed + off_band + options.etch_cost - options.field)
