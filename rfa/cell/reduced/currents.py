"""The few currents that span a set of full solutions.

Loops are inductive and all other fine currents capacitive, so a blend of the two can resonate where the cell does not.
Keeping the kinds apart rules that out: within the second kind, a projection can only raise a resonant frequency.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import eigh

from rfa.base.arrays import Bools, Complexes, Floats, Ints
from rfa.cell.galerkin.basis import Basis, Kernel

_LOOP_SHARE = 1e-3  # of a current's energy that may be electric for it to count as a loop
_WEAKEST = 1e-2  # a snapshot this much weaker than the strongest of its parity is not raised further


@dataclass(frozen=True)
class EnergyBasis:
    """The currents of one parity, recombined so that each stores unit energy and none shares any."""

    parity: Ints  # (2,)
    members: Ints  # (m,) which unknowns
    currents: Floats  # (m, m), a column each
    coordinates: Floats  # (m, m), its inverse
    electric_share: Floats  # (m,) of each one's energy

    @property
    def is_loop(self) -> Bools:
        return self.electric_share < _LOOP_SHARE


@dataclass(frozen=True)
class PrincipalCurrents:
    """r real currents, each of one parity. Those that may resonate in or near the band come first."""

    weights: Floats  # (N, r)
    parity: Ints  # (r, 2)
    resonant_count: int


def energy_bases(basis: Basis, near: Kernel, smooth_from: float) -> list[EnergyBasis]:
    """`near` must be the stack's kernel beyond its resonances, where it is purely inductive and capacitive."""
    magnetic, electric = (basis.matrix(kernel, np.zeros(2), smooth_from).real for kernel in stored_energy(near))
    bases = []
    for parity in np.unique(basis.parity, axis=0):
        members = np.flatnonzero((basis.parity == parity).all(axis=1))
        block = np.ix_(members, members)
        bases.append(energy_basis(magnetic[block], electric[block], parity, members))
    return bases


def energy_basis(magnetic: Floats, electric: Floats, parity: Ints, members: Ints) -> EnergyBasis:
    energy = magnetic + electric
    energy += np.diag(1e-10 * np.diag(energy))
    electric_share, currents = eigh(electric, energy)
    return EnergyBasis(parity, members, currents, currents.T @ energy, electric_share)


def stored_energy(near: Kernel) -> tuple[Kernel, Kernel]:
    """Return the kernels of the magnetic and of the electric energy."""
    return partial(_stored, near, (1, 0)), partial(_stored, near, (0, 1))


def _stored(near: Kernel, weights: tuple[int, int], kt_squared: Floats) -> tuple[Complexes, Complexes]:
    current, charge = near(kt_squared)
    return weights[0] * current.imag.astype(complex), -weights[1] * charge.imag.astype(complex)


def principal_currents(
    snapshots: Complexes, bases: list[EnergyBasis], share: float, resonant_below: float
) -> PrincipalCurrents:
    """Return the currents that hold the snapshots but for `share` of their norm.

    A current counts as resonant if it resonates below `resonant_below` times the frequency of the energy bases.
    Each parity is raised to the same strength: the weakly excited ones are those that carry the narrow resonances.
    """
    columns, parities, electric_shares = [], [], []
    for basis in bases:
        coordinates = basis.coordinates @ snapshots[basis.members]
        strength = np.linalg.norm(coordinates, axis=0)
        coordinates = coordinates / np.maximum(strength, _WEAKEST * strength.max() + 1e-300)
        for kind in (basis.is_loop, ~basis.is_loop):
            parts = np.hstack([coordinates[kind].real, coordinates[kind].imag])
            directions, values, _ = np.linalg.svd(parts, full_matrices=False)
            directions = directions[:, values > share]
            # Recombined to share no energy, each current has a resonant frequency of its own.
            electric_share, turn = np.linalg.eigh(directions.T * basis.electric_share[kind] @ directions)
            kept = np.zeros((len(snapshots), len(turn)))
            kept[basis.members] = basis.currents[:, kind] @ directions @ turn
            columns.append(kept)
            parities += [basis.parity] * len(turn)
            electric_shares += electric_share.tolist()
    electric = np.array(electric_shares)
    # The magnetic energy rises against the electric as the square of the frequency, and they are equal at resonance.
    resonates = (electric >= _LOOP_SHARE) & (electric < resonant_below**2 * (1 - electric))
    order = np.argsort(~resonates, kind="stable")
    return PrincipalCurrents(np.hstack(columns)[:, order], np.array(parities)[order], int(resonates.sum()))
