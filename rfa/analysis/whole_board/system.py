"""The board's matrix for one set of sizes, as its product with a vector. It is symmetric.

    Z = own + T^t K T

T takes each cell's currents to its moments, and K takes all moments to minus the field that they test.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rfa.analysis.whole_board.board_panels import check_sizes
from rfa.analysis.whole_board.convolution import coarse_field
from rfa.analysis.whole_board.model import Model
from rfa.analysis.whole_board.neighbour_product import from_neighbours
from rfa.analysis.whole_board.precision import AnyComplexes, AnyFloats, real_times_complex
from rfa.analysis.whole_board.tables import PanelTable
from rfa.base.arrays import Floats, Ints


@dataclass(frozen=True)
class Group:
    """The m cells whose sizes lie in one panel."""

    table: PanelTable
    cells: Ints  # (m,)
    weights: AnyFloats  # (m, node)
    unknowns: slice

    def part(self, vector: AnyComplexes) -> AnyComplexes:
        """Return an (m, r) view of a vector of all unknowns."""
        return vector[self.unknowns].reshape(len(self.cells), self.table.rank)

    def spread(self, vector: AnyComplexes) -> AnyComplexes:
        """Return (node r, m): each cell's currents shared out among the nodes."""
        shares = np.multiply(self.weights.T[:, None], self.part(vector).T, order="C")
        return np.asarray(shares.reshape(-1, len(self.cells)))


@dataclass(frozen=True)
class System:
    model: Model
    groups: tuple[Group, ...]

    @classmethod
    def of(cls, model: Model, size_mm: Floats, slope_along: int | None = None) -> "System":
        """With `slope_along`, T and `own` become their derivatives by that one of each cell's sizes."""
        check_sizes(model.board, size_mm)
        rotation_rad, groups = model.board.rotation_rad, []
        start = 0
        placed = np.zeros(len(size_mm), dtype=bool)
        for table in model.tables:
            cells = np.flatnonzero(table.panel.holds(size_mm, rotation_rad))
            stop = start + len(cells) * table.rank
            if len(cells):
                weights = table.panel.weights(size_mm[cells], rotation_rad[cells], slope_along).astype(
                    table.moments.dtype
                )
                groups.append(Group(table, cells, weights, slice(start, stop)))
            placed[cells] = True
            start = stop
        if not placed.all():
            raise ValueError(f"the model was not prepared for the size {size_mm[~placed][0]} mm: widen its ranges_mm")
        return cls(model, tuple(groups))

    @property
    def unknown_count(self) -> int:
        return int(self.groups[-1].unknowns.stop)

    @property
    def precision(self) -> np.dtype[Any]:
        return self.model.neighbour_coupling.dtype

    def apply(self, currents: AnyComplexes) -> AnyComplexes:
        return self.own(currents) + self.tested(self.coupled(self.moments(currents)))

    def own(self, currents: AnyComplexes) -> AnyComplexes:
        parts = [group.spread(currents).T @ group.table.own.reshape(-1, group.table.rank) for group in self.groups]
        return np.concatenate([part.ravel() for part in parts])

    def moments(self, currents: AnyComplexes) -> AnyComplexes:
        """Return (n, moment)."""
        count = self.model.tables[0].moments.shape[-1]
        moments = np.empty((len(self.model.board), count), dtype=currents.dtype)
        for group in self.groups:
            moments[group.cells] = real_times_complex(
                group.table.moments.reshape(-1, count).T, group.spread(currents)
            ).T
        return moments

    def tested(self, field: AnyComplexes) -> AnyComplexes:
        """The transpose of `moments`."""
        parts = []
        for group in self.groups:
            at_nodes = real_times_complex(group.table.moments.reshape(-1, field.shape[1]), field[group.cells].T)
            by_node = at_nodes.reshape(-1, group.table.rank, len(group.cells))
            parts.append((by_node * group.weights.T[:, None]).sum(axis=0).T.ravel())
        return np.concatenate(parts)

    def coupled(self, moments: AnyComplexes) -> AnyComplexes:
        model = self.model
        from_afar = coarse_field(model.board, model.grids, model.convolution, self.sources(moments))
        from_afar = from_afar.reshape(len(moments), -1)
        return np.hstack([from_neighbours(model, moments[:, : model.near_count]), from_afar])

    def sources(self, moments: AnyComplexes) -> AnyComplexes:
        """Return the (n, channel, x, y) coarse sources among the moments."""
        return moments[:, self.model.near_count :].reshape(-1, *self.model.source_shape)

    def as_field(self, on_coarse_points: AnyComplexes) -> AnyComplexes:
        """Return (n, moment) from an (n, channel, x, y) field that comes from afar. The transpose of `sources`."""
        return np.pad(on_coarse_points.reshape(len(on_coarse_points), -1), ((0, 0), (self.model.near_count, 0)))

    def by_cell(self, vector: AnyComplexes) -> AnyComplexes:
        """Return (n,): the sum of each cell's entries."""
        sums = np.empty(len(self.model.board), dtype=complex)
        for group in self.groups:
            sums[group.cells] = group.part(vector).sum(axis=1)
        return sums
