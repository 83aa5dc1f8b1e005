"""Each cell in an infinite array of copies of itself: the periodic model, in the whole board's own unknowns."""

import numpy as np
from numpy.typing import DTypeLike

from rfa.analysis.whole_board.model import Model
from rfa.analysis.whole_board.points import between_all_points, lags_mm
from rfa.analysis.whole_board.precision import AnyComplexes, real_times_complex
from rfa.analysis.whole_board.system import System
from rfa.analysis.whole_board.tables import PanelTable
from rfa.base.arrays import Complexes, Floats, wavenumber

_CELLS_AT_ONCE = 64


def periodic_currents(system: System, direction: Floats, tested: Complexes) -> Complexes:
    """Solve (W, unknowns) right-hand sides. `direction` is (n, 2): the (u, v) of each cell's specular ray.

    The matrices are formed in the precision of `system`.
    """
    transverse_k = wavenumber(system.model.ghz) * direction
    currents = np.empty_like(tested)
    for group in system.groups:
        for chunk in np.array_split(np.arange(len(group.cells)), 1 + len(group.cells) // _CELLS_AT_ONCE):
            wavevectors = transverse_k[group.cells[chunk]]
            matrices = _periodic_matrices(system.model, group.table, group.weights[chunk], wavevectors)
            solved = np.linalg.solve(matrices, np.stack([group.part(wave)[chunk] for wave in tested], axis=-1))
            for wave, vector in enumerate(currents):
                group.part(vector)[chunk] = solved[..., wave]
    return currents


def _periodic_matrices(model: Model, table: PanelTable, weights: Floats, transverse_k: Floats) -> Complexes:
    """Return (m, r, r) for m cells' interpolation weights and wavevectors."""
    phases = np.exp(1j * transverse_k @ (model.board.offsets * model.board.pitch_mm).T).astype(table.own.dtype)
    own = np.tensordot(weights, table.own, axes=1)
    neighbours = np.tensordot(weights[:, :, None] * phases[:, None], table.alike, axes=2)
    sources = np.tensordot(weights, table.moments[..., model.near_count :], axes=1)
    return np.asarray(own + neighbours + _floquet_sum(model, sources, transverse_k))


def _floquet_sum(model: Model, sources: Floats, transverse_k: Floats) -> Complexes:
    """Return the coupling below the window of (m, r, coarse) sources to an infinite array of their copies."""
    shifts = model.board.design.lattice.mode_shifts
    precision = np.result_type(sources, np.complex64)
    by_lag = np.sum([_modes_by_lag(model, transverse_k + shift, precision) for shift in shifts], axis=0)
    tested = real_times_complex(sources, between_all_points(by_lag))
    return real_times_complex(sources, tested.swapaxes(1, 2)).swapaxes(1, 2)


def _modes_by_lag(model: Model, transverse_k: Floats, precision: DTypeLike) -> AnyComplexes:
    """Return (m, channel, channel, x lag, y lag): the kernel of one rectangular set of modes between coarse points."""
    count = len(transverse_k)
    levels = model.board.level_count
    wavenumbers = []
    for axis, pitch_mm in enumerate(model.board.pitch_mm):
        step = 2 * np.pi / pitch_mm
        most = int(np.ceil(model.split.end / step - 0.5))
        lowest = (transverse_k[:, axis] + step / 2) % step - step / 2
        wavenumbers.append(lowest[:, None] + step * np.arange(-most, most + 1))
    kx, ky = wavenumbers[0][:, :, None], wavenumbers[1][:, None, :]
    current, charge = (np.moveaxis(part, (3, 4), (1, 2)) for part in model.split.lower_at_many(kx**2 + ky**2))

    # The modes are summed once for each lag between two coarse points, which is cheaper than for each current.
    k = kx[:, None, None], ky[:, None, None]
    dyad = np.empty((count, levels, 2, levels, 2, *current.shape[3:]), dtype=precision)
    dyad[:, :, 0, :, 0], dyad[:, :, 1, :, 1] = current + charge * k[0] ** 2, current + charge * k[1] ** 2
    dyad[:, :, 0, :, 1] = dyad[:, :, 1, :, 0] = charge * (k[0] * k[1])
    to_x, to_y = (
        _to_lags(along_k, lags_mm(points_mm)).astype(precision)
        for along_k, points_mm in zip(wavenumbers, model.grids.coarse_mm, strict=True)
    )
    by_y_lag = dyad.reshape(count, -1, dyad.shape[-1]) @ to_y.swapaxes(1, 2)
    by_lag = to_x[:, None] @ by_y_lag.reshape(count, 4 * levels**2, to_x.shape[2], -1) / model.board.cell_area_mm2
    return np.reshape(by_lag, (count, 2 * levels, 2 * levels, *by_lag.shape[2:]))


def _to_lags(k: Floats, lags_mm: Floats) -> Complexes:
    """Return (m, lag, mode): exp(-j k lag) for (m, mode) wavenumbers whose rows differ only by a shift."""
    shifts = np.exp(-1j * np.outer(k[:, 0] - k[0, 0], lags_mm))
    return np.asarray(shifts[:, :, None] * np.exp(-1j * np.outer(lags_mm, k[0])))
