"""The choice, for each cell, of one among N candidate shapes from all over the allowed values."""

from dataclasses import replace
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

from rfa.base.arrays import Complexes, Floats, Ints, Singles
from rfa.cell.surrogate import Kernel, Prediction
from rfa.selection.free.aims import Aims
from rfa.selection.free.preferences import Preferences

_INCIDENCES = 16  # cells of nearly one incidence share their candidates' reflections
_SAMPLE_CELLS = 120  # that choose the offsets
_OFFSET_STARTS = 96
_KEPT_STARTS = 8
_OFFSET_ROUNDS = 5
_SWEEPS = 6  # in which each cell chooses again, knowing its neighbours' choices
_CELLS_AT_ONCE = 1024
_TUNABLE = 0.04  # of the field: the loss to a common error of phase, 16 degrees, that tuning will mostly recover
_RECOVERED = 0.8


class StandIn(Protocol):
    """What stands in for the cell solver: a `Surrogate`, or a family's own response."""

    @property
    def kernel(self) -> Kernel: ...

    def at(self, values: Floats, uv: Floats) -> Prediction: ...

    def at_every(self, values: Floats, uv: Floats) -> Complexes: ...

    def doubt_rad(self, values: Floats, uv: Floats) -> Floats: ...


class Candidates:
    def __init__(self, surrogate: StandIn, values: Floats, uv: Floats, aims: Aims, preferences: Preferences) -> None:
        """`values` are the candidates, and `uv` the direction cosines of the board's cells."""
        self.values, self._aims, self._preferences = values, aims, preferences
        angles = surrogate.kernel.place(np.zeros((len(uv), values.shape[1])), uv)
        typical = spread_rows(angles, _INCIDENCES, angles[[np.argmax(aims.amplitude)]], with_first=True)
        self._group = cdist(angles, angles[typical]).round(9).argmin(axis=1)
        self._diagonal = surrogate.at_every(values, uv[typical]).reshape(len(typical), len(values), -1)
        self._diagonal = self._diagonal.astype(np.complex64)

        brightest_uv = np.tile(uv[np.argmax(aims.amplitude)], (len(values), 1))
        own = preferences.own_cost(values, surrogate.at(values, brightest_uv).phase_slope, aims.share)
        doubt = (aims.share * -np.expm1(-(surrogate.doubt_rad(values, brightest_uv) ** 2) / 2)).sum(axis=(1, 2))
        self._own_cost = (own + doubt).astype(np.float32)

    @property
    def design_phases_rad(self) -> Floats:
        """(N,) at the design frequency and the brightest cell's incidence, in the polarization that counts most."""
        aims = self._aims
        column = 2 * aims.design_index + int(np.argmax(aims.share[aims.design_index]))
        return np.angle(self._diagonal[self._group[np.argmax(aims.amplitude)], :, column]).astype(float)

    def best_offset_rad(self, *known_rad: Floats) -> Floats:
        """Return the offsets at which the cells lose least. `known_rad` are some that have served."""
        aims = self._aims
        by_amplitude = np.cumsum(aims.amplitude)
        cells = np.searchsorted(by_amplitude, (np.arange(_SAMPLE_CELLS) + 0.5) / _SAMPLE_CELLS)
        starts = [*known_rad, *self._offset_starts(cells)]
        first_costs = [self._settled(cells[::3], start, 1)[0] for start in starts]
        kept = [starts[index] for index in (0, *np.argsort(first_costs, kind="stable")[:_KEPT_STARTS])]
        return min((self._settled(cells, start, _OFFSET_ROUNDS) for start in kept), key=lambda found: found[0])[1]

    def choose(self, offset_rad: Floats) -> Floats:
        """Return (n, D): each cell's candidate, with neighbours alike wherever that costs little."""
        count = len(self._group)
        chunks = np.array_split(np.arange(count), 1 + count // _CELLS_AT_ONCE)
        choice = np.concatenate([self._costs(cells, offset_rad).argmin(axis=1) for cells in chunks])
        earlier = choice
        cell, neighbour = self._preferences.pairs
        for _ in range(_SWEEPS if len(cell) else 0):
            # All cells update at once, so the last two sweeps both count: else neighbours would only swap shapes.
            used, seen = np.unique(np.concatenate([choice[neighbour], earlier[neighbour]]), return_inverse=True)
            around = csr_array(
                (np.full(len(seen), 0.5, np.float32), (np.tile(cell, 2), seen)), shape=(count, len(used))
            )
            jump_costs = self._preferences.jump_costs(self.values[used], self.values).astype(np.float32)
            totals = (self._costs(cells, offset_rad) + around[cells] @ jump_costs for cells in chunks)
            earlier, choice = choice, np.concatenate([total.argmin(axis=1) for total in totals])
        return np.asarray(self.values[choice])

    def choose_apart(self, cells: Ints, offset_rad: Floats, excluded: Floats) -> Floats:
        """Return (m, D): for each of these cells, the best candidate that is unlike its row of `excluded`."""
        unlike = self._preferences.jump_costs(excluded, self.values)
        is_near = unlike < 0.2 * unlike.max()
        return np.asarray(self.values[(self._costs(cells, offset_rad) + is_near).argmin(axis=1)])

    def _offset_starts(self, cells: Ints) -> Floats:
        """Return offsets at each of which one candidate suits the cell of middling delay exactly."""
        aims = self._aims
        middle = cells[np.argsort(aims.phase_rad[cells, aims.design_index, 0], kind="stable")[len(cells) // 2]]
        sound = np.flatnonzero(self._own_cost <= np.median(self._own_cost))
        diagonal = self._diagonal[self._group[middle], sound].astype(complex)
        places = (diagonal * np.sqrt(aims.share.ravel())).view(float)
        fields = diagonal[spread_rows(places, _OFFSET_STARTS, places[:1], with_first=True)]
        return aims.permitted_rad(fields.reshape(len(fields), -1, 2) * np.exp(-1j * aims.phase_rad[middle]))

    def _settled(self, cells: Ints, offset_rad: Floats, rounds: int) -> tuple[float, Floats]:
        """Choose for these cells and renew the offsets, in turn. Return their mean cost, and the offsets."""
        evenly = np.full(len(cells), 1 / len(cells))  # they were drawn by their amplitude
        aims = replace(self._aims.take(cells), amplitude=evenly)
        for _ in range(rounds):
            costs = self._costs(cells, offset_rad)
            chosen = self._diagonal[self._group[cells], costs.argmin(axis=1)]
            offset_rad = aims.best_offset_rad(chosen.reshape(len(cells), -1, 2))
        return float(costs.min(axis=1).mean()), offset_rad

    def _costs(self, cells: Ints, offset_rad: Floats) -> Singles:
        """Return (m, N): what each candidate would lose in each of these cells, once it is tuned."""
        aims = self._aims
        wanted = (aims.share * aims.take(cells).conjugate(offset_rad)).reshape(len(cells), -1)
        field = np.empty((len(cells), len(self.values)), dtype=np.complex64)
        for group in np.unique(self._group[cells]):
            members = self._group[cells] == group
            field[members] = wanted[members].astype(np.complex64) @ self._diagonal[group].T
        recovered = _RECOVERED * np.minimum(np.abs(field) - field.real, _TUNABLE)
        return np.asarray(1 - field.real - recovered + self._own_cost, dtype=np.float32)


def spread_rows(places: Floats, count: int, known: Floats, *, with_first: bool = False) -> Ints:
    """Return the indices of up to `count` rows, each the farthest from the `known` places and from those before it."""
    distance = cdist(places, known).min(axis=1)
    rows = [int(distance.argmin())] if with_first else []
    while len(rows) < count and distance.max() > 1e-6:
        rows.append(int(distance.round(9).argmax()))
        distance = np.minimum(distance, np.linalg.norm(places - places[rows[-1]], axis=1))
    return np.array(rows, dtype=np.int64)
