"""Where the incident power goes. Each share is computed on its own, so their sum is a check on the solution."""

from dataclasses import astuple, dataclass

import numpy as np
from scipy import special

from rfa.analysis.whole_board.convolution import to_board
from rfa.analysis.whole_board.illumination import on_coarse_points, sample_areas_mm2, times, waves_toward
from rfa.analysis.whole_board.model import Model
from rfa.analysis.whole_board.radiation import ReflectedField, transform_at
from rfa.analysis.whole_board.solution import Solution
from rfa.analysis.whole_board.surface_waves import surface_waves
from rfa.antenna.radiation.grating import scaled_admittance
from rfa.base.arrays import Complexes, Floats, wavenumber
from rfa.base.workers import one_blas_thread

_DIRECTIONS_AT_ONCE = 2048


@dataclass(frozen=True)
class PowerBalance:
    """(W,) powers. A unit field at normal incidence brings 1 a mm^2, so with a feed's field they are shares of it."""

    caught: Floats  # falls on the cells
    radiated: Floats
    absorbed: Floats  # in the dielectric and the copper
    surface_waves: Floats  # leaves along the slab, which has no edge here

    def as_shares_of_caught(self) -> "PowerBalance":
        """A plane wave has no whole power to take shares of."""
        return PowerBalance(*(power / self.caught for power in astuple(self)))

    @property
    def unexplained(self) -> Floats:
        """What the model gains or loses at the board's edge, where the bare reflection is cut off."""
        return self.caught - self.radiated - self.absorbed - self.surface_waves


def power_balance(solution: Solution) -> PowerBalance:
    model, illumination = solution.system.model, solution.illumination
    areas_mm2 = sample_areas_mm2(model.board, model.ghz)
    u, v = illumination.direction.T
    with one_blas_thread():
        stack = waves_toward(model.board.design.stack, model.ghz, illumination.direction)
        bare = times(stack.bare, illumination.field)
        caught = _power_density(illumination.field, u, v) @ areas_mm2
        bare_power = _power_density(bare, u, v) @ areas_mm2

        sources = np.array([solution.sources(currents) for currents in solution.currents])
        radiated, from_copper = _radiated(solution.reflected)
        guided = _guided(model, sources)
        # Along each ray, the copper's wave interferes with the bare reflection.
        probes = times(stack.radiate.swapaxes(-1, -2), _admitted(bare, u, v).conj()[:, :, None])
        overlaps = [(on_coarse_points(model, probe) * one).sum() for probe, one in zip(probes, sources, strict=True)]
    absorbed = caught - bare_power - 2 * np.real(overlaps) - from_copper - guided
    return PowerBalance(caught, radiated, absorbed, guided)


def _admitted(field: Complexes, u: Floats, v: Floats) -> Complexes:
    """Return (Hy, -Hx), times the impedance of free space, of waves that leave with (..., M, 2) tangential fields."""
    return _scaled_admitted(field, u, v) / np.sqrt(1 - u**2 - v**2)[:, None]


def _scaled_admitted(field: Complexes, u: Floats, v: Floats) -> Complexes:
    """The same times cos(theta), which is finite on the horizon."""
    return times(np.moveaxis(scaled_admittance(u, v), -1, 0).astype(complex), field)


def _power_density(field: Complexes, u: Floats, v: Floats) -> Floats:
    return np.asarray((field.conj() * _admitted(field, u, v)).real.sum(axis=-1))


def _radiated(reflected: ReflectedField) -> tuple[Floats, Floats]:
    """Return the power of the whole field, and of the copper's alone, with u = sin(a) and v = cos(a) sin(b)."""
    k0 = wavenumber(reflected.ghz)
    x_mm, y_mm = reflected.axis_mm(0), reflected.axis_mm(1)
    # Along a, the phase across the board turns with both of its sides.
    a_rad, a_weights = _half_turn_rule(k0 * float(np.hypot(np.ptp(x_mm), np.ptp(y_mm))))
    by_u = np.exp(1j * k0 * np.outer(np.sin(a_rad), x_mm)) @ reflected.samples
    b_rad, b_weights = _half_turn_rule(k0 * float(np.ptp(y_mm)))

    powers = np.zeros((2, len(reflected.samples)))
    for rows in np.array_split(np.arange(len(a_rad)), 1 + len(a_rad) * len(b_rad) // _DIRECTIONS_AT_ONCE):
        v_by_row = np.outer(np.cos(a_rad[rows]), np.sin(b_rad))
        sums = _sum_over_y(by_u[:, :, rows], y_mm, k0 * v_by_row)
        u, v = np.repeat(np.sin(a_rad[rows]), len(b_rad)), v_by_row.ravel()
        factor = reflected.factor(u, v)
        copper = np.einsum("mpc,wcm->wmp", factor[..., 2:], sums[:, 2:])
        fields = np.stack([copper + np.einsum("mpc,wcm->wmp", factor[..., :2], sums[:, :2]), copper])
        # The measure du dv is cos(a) cos(theta) da db, which cancels the admittance's 1 / cos(theta).
        measure = np.outer(a_weights[rows] * np.cos(a_rad[rows]), b_weights).ravel()
        powers += (fields.conj() * _scaled_admitted(fields, u, v)).real.sum(axis=-1) @ measure
    powers *= (k0 / (2 * np.pi) * reflected.step_mm[0] * reflected.step_mm[1]) ** 2
    return powers[0], powers[1]


def _sum_over_y(by_u: Complexes, y_mm: Floats, ky: Floats) -> Complexes:
    """Return (W, C, U V) from (W, C, U, Y) values at evenly spaced y, and (U, V) wavenumbers."""
    waves = np.empty((len(y_mm), *ky.shape), dtype=complex)
    waves[0], step = np.exp(1j * ky * y_mm[0]), np.exp(1j * ky * (y_mm[1] - y_mm[0]))
    for index in range(1, len(y_mm)):  # a product is much quicker than an exponential
        np.multiply(waves[index - 1], step, out=waves[index])
    sums = by_u.reshape(-1, *by_u.shape[2:]).swapaxes(0, 1) @ waves.swapaxes(0, 1)
    return np.asarray(sums.swapaxes(0, 1).reshape(*by_u.shape[:2], -1))


def _half_turn_rule(phase_rad: float) -> tuple[Floats, Floats]:
    """Return Gauss nodes and weights over -90 to 90 degrees that integrate exp(j phase_rad sin(angle))."""
    nodes, weights = special.roots_legendre(int(0.8 * phase_rad) + 24)
    return nodes * np.pi / 2, weights * np.pi / 2


def _guided(model: Model, sources: Complexes) -> Floats:
    """Return (W,): the power that (W, n, channel, x, y) sources give to the poles of the lossless stack."""
    board = model.board
    x_mm, y_mm = (board.axis_mm(axis, model.grids.coarse_mm[axis]) for axis in (0, 1))
    on_board = np.array([to_board(board, one) for one in sources])
    power = np.zeros(len(sources))
    for wave in surface_waves(board.design.stack, model.ghz):
        count = int(1.1 * wave.k * np.hypot(np.ptp(x_mm), np.ptp(y_mm))) + 16
        angle_rad = 2 * np.pi * np.arange(count) / count
        cos, sin = np.cos(angle_rad), np.sin(angle_rad)
        transform = transform_at(on_board, x_mm, y_mm, wave.k * cos, wave.k * sin)
        along_x, along_y = transform[:, 0::2], transform[:, 1::2]
        driving = along_x * cos + along_y * sin if wave.is_tm else along_y * cos - along_x * sin
        power += wave.k / (2 * count) * np.einsum("wam,ab,wbm->w", driving.conj(), wave.residue, driving).real
    return power
