"""Each cell in an infinite array of copies of itself: the periodic model, in the whole board's own unknowns."""

import numpy as np

from rfa.analysis.whole_board.model import Model
from rfa.analysis.whole_board.points import between_all_points, lags_mm
from rfa.analysis.whole_board.precision import real_times_complex
from rfa.analysis.whole_board.system import System
from rfa.analysis.whole_board.tables import PanelTable
from rfa.base.arrays import Complexes, Floats, wavenumber

_CELLS_AT_ONCE = 64


def periodic_currents(system: System, direction: Floats, tested: Complexes) -> Complexes:
    """Solve (W, unknowns) right-hand sides. `direction` is (n, 2): the (u, v) of each cell's specular ray."""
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
    phases = np.exp(1j * transverse_k @ (model.board.offsets * model.board.pitch_mm).T)
    own = np.tensordot(weights, table.own, axes=1)
    neighbours = np.tensordot(weights[:, :, None] * phases[:, None], table.alike, axes=2)
    sources = np.tensordot(weights, table.moments[..., model.near_count :], axes=1)
    return np.asarray(own + neighbours + _floquet_sum(model, sources, transverse_k))


def _floquet_sum(model: Model, sources: Floats, transverse_k: Floats) -> Complexes:
    """Return the coupling below the window of (m, r, coarse) sources to an infinite array of their copies."""
    shifts = model.board.design.lattice.mode_shifts
    by_lag = np.sum([_modes_by_lag(model, transverse_k + shift) for shift in shifts], axis=0)
    tested = real_times_complex(sources, between_all_points(by_lag))
    return real_times_complex(sources, tested.swapaxes(1, 2)).swapaxes(1, 2)


def _modes_by_lag(model: Model, transverse_k: Floats) -> Complexes:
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
    current, charge = model.split.lower(kx**2 + ky**2)

    # The modes are summed once for each lag between two coarse points, which is cheaper than for each current.
    k = np.stack(np.broadcast_arrays(kx, ky), axis=-1)
    outer = k[..., None, :, None, None] * k[..., None, None, None, :]
    dyad = current[..., :, None, :, None] * np.eye(2)[:, None, :] + charge[..., :, None, :, None] * outer
    by_mode = np.moveaxis(dyad.reshape(count, *dyad.shape[1:3], -1), -1, 1)
    to_lags = []
    for along_k, points_mm in zip(wavenumbers, model.grids.coarse_mm, strict=True):
        to_lags.append(np.exp(-1j * lags_mm(points_mm)[:, None] * along_k[:, None, None, :]))
    by_lag = to_lags[0] @ by_mode @ to_lags[1].swapaxes(2, 3) / model.board.cell_area_mm2
    return np.reshape(by_lag, (count, 2 * levels, 2 * levels, *by_lag.shape[2:]))
