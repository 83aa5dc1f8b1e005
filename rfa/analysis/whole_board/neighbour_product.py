"""The field that every cell's neighbours give it.

Mirroring an offset changes only the sign of the coupling between unlike parities. So the sums and differences of
opposite neighbours each couple a parity to just one other, which takes a quarter of the arithmetic.
"""

import math
from itertools import product

import numpy as np

from rfa.analysis.whole_board.model import Model
from rfa.analysis.whole_board.precision import AnyComplexes
from rfa.analysis.whole_board.quadrants import PARITIES


def from_neighbours(model: Model, moments: AnyComplexes) -> AnyComplexes:
    """Return minus the field, from and in the shape (n, R)."""
    board = model.board
    # In a flattened grid with empty last rows and columns, each neighbour is a fixed number of places away.
    columns, rows = board.counts + board.offsets.max(axis=0)
    nodes_a_cell = board.design.lattice.cells_in_room
    stride = rows + (rows + 1) % nodes_a_cell  # odd for a checkerboard, whose cells are then every other node
    places = board.index @ (stride, 1) // nodes_a_cell
    grid = np.zeros((moments.shape[1], columns * stride // nodes_a_cell + 1), dtype=moments.dtype)
    grid[:, places] = moments.T
    members = _parity_slices(model)
    coupling = dict(zip(map(tuple, board.offsets.tolist()), model.neighbour_coupling, strict=True))

    field = np.zeros_like(grid)
    for source, x_steps in product(PARITIES, range(board.offsets[:, 0].max() + 1)):
        # An odd step in x is half a place. It is rounded down, and the odd step in y that goes with it up.
        x_shifts = [sign * x_steps * stride // nodes_a_cell for sign in (1, -1)]
        for x_odd, along_x in _folded(grid[members[source]], *x_shifts):
            for y_steps in [y for x, y in coupling if x == x_steps and y >= 0]:
                y_shifts = [math.ceil(sign * y_steps / nodes_a_cell) for sign in (1, -1)]
                for y_odd, along_both in _folded(along_x, *y_shifts):
                    test = members[source[0] ^ x_odd, source[1] ^ y_odd]
                    field[test] += coupling[x_steps, y_steps][test, members[source]] @ along_both
    return field[:, places].T


def _folded(values: AnyComplexes, forward: int, backward: int) -> list[tuple[int, AnyComplexes]]:
    """Return the parity and the values of two opposite neighbours' sum and difference, or of the cell itself."""
    if forward == backward:
        return [(0, values)]
    behind, ahead = np.roll(values, forward, axis=1), np.roll(values, backward, axis=1)
    return [(0, behind + ahead), (1, behind - ahead)]


def _parity_slices(model: Model) -> dict[tuple[int, int], slice]:
    counts = [np.count_nonzero((model.near_parity == kind).all(axis=1)) for kind in PARITIES]
    stops = np.cumsum(counts)
    return {kind: slice(stop - count, stop) for kind, count, stop in zip(PARITIES, counts, stops, strict=True)}
