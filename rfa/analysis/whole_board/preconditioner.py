"""An approximate inverse of the board's matrix: each cell alone on the stack, coupled by its principal moments.

With D the cells' own matrices, S their principal moments and G the coupling between those, Woodbury's identity gives

    (D + S^t G S)^-1 = D^-1 - D^-1 S^t G (1 + S D^-1 S^t G)^-1 S D^-1

The inner system is solved only roughly, so the outer iteration must allow its preconditioner to vary.
"""

from dataclasses import dataclass

import numpy as np

from rfa.analysis.whole_board.collective import Collective
from rfa.analysis.whole_board.gmres import gmres_cycle
from rfa.analysis.whole_board.precision import AnyComplexes
from rfa.analysis.whole_board.system import Group, System

_INNER_TOLERANCE = 0.1
_INNER_STEPS_A_SIDE = 1.0  # for each cell along the board, which a guided wave has to cross
_INNER_STEPS = (30, 150)


def _inverses(group: Group) -> AnyComplexes:
    """Return (m, r, r). Like cells, as on the two halves of a symmetric board, share the work."""
    weights, alike = np.unique(group.weights, axis=0, return_inverse=True)
    return np.asarray(np.linalg.inv(np.tensordot(weights, group.table.alone, axes=1))[alike.ravel()])


@dataclass(frozen=True)
class Preconditioner:
    system: System
    inverses: tuple[AnyComplexes, ...]  # for each group, (m, r, r)
    collective: Collective
    polarizability: AnyComplexes  # (q, q, n): S D^-1 S^t

    @classmethod
    def of(cls, system: System) -> "Preconditioner":
        inverses = tuple(_inverses(group) for group in system.groups)
        collective = Collective.of(system, inverses)
        count = collective.moments[0].shape[-1]
        polarizability = np.empty((count, count, len(system.model.board)), dtype=np.complex64)
        for group, inverse, moments in zip(system.groups, inverses, collective.moments, strict=True):
            polarizability[..., group.cells] = np.moveaxis(moments.swapaxes(1, 2) @ inverse @ moments, 0, -1)
        return cls(system, inverses, collective, polarizability)

    def apply(self, tested: AnyComplexes) -> AnyComplexes:
        currents = self.each_alone(tested)
        field = self.collective.field(self._coupled(self._moments(currents)))
        return currents - self.each_alone(self._tested(field))

    def each_alone(self, tested: AnyComplexes) -> AnyComplexes:
        """Return the currents of uncoupled cells."""
        parts = [
            (inverse @ group.part(tested).astype(inverse.dtype, copy=False)[:, :, None]).ravel()
            for group, inverse in zip(self.system.groups, self.inverses, strict=True)
        ]
        return np.concatenate(parts, dtype=tested.dtype)

    def _coupled(self, alone: AnyComplexes) -> AnyComplexes:
        """Return the (q, n) principal moments of coupled cells, from those that they have alone."""

        def product(flat: AnyComplexes) -> AnyComplexes:
            field = self.collective.field(flat.reshape(alone.shape))
            return np.asarray(flat + (self.polarizability * field).sum(axis=1).ravel())

        board = self.system.model.board
        cells_along = max(board.counts[0] / board.design.lattice.cells_in_room, board.counts[1])
        steps = int(np.clip(_INNER_STEPS_A_SIDE * cells_along, *_INNER_STEPS))
        return gmres_cycle(product, alone.ravel(), _INNER_TOLERANCE, steps).reshape(alone.shape)

    def _moments(self, currents: AnyComplexes) -> AnyComplexes:
        moments = np.empty(self.polarizability.shape[1:], dtype=np.complex64)
        for group, of_currents in zip(self.system.groups, self.collective.moments, strict=True):
            moments[:, group.cells] = (group.part(currents)[:, None] @ of_currents)[:, 0].T
        return moments

    def _tested(self, field: AnyComplexes) -> AnyComplexes:
        """The transpose of `_moments`."""
        pairs = zip(self.system.groups, self.collective.moments, strict=True)
        return np.concatenate([(of_currents @ field.T[group.cells, :, None]).ravel() for group, of_currents in pairs])
