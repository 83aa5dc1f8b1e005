"""The waves that the stack guides, found with its losses left out."""

from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np
from scipy.optimize import brentq

from rfa.base.arrays import Complexes, Floats, wavenumber
from rfa.cell.design import Layer, Stack
from rfa.cell.galerkin.surroundings import densest_wavenumber
from rfa.cell.stack import mode_lines

_SCAN_POINTS = 2000


@dataclass(frozen=True)
class SurfaceWave:
    k: float  # rad/mm
    is_tm: bool
    residue: Floats  # (level, level): the line's resistance is pi times this times a delta function at k


def surface_waves(stack: Stack, ghz: float) -> list[SurfaceWave]:
    k0 = wavenumber(ghz)
    layers = tuple(Layer(layer.thickness_mm, layer.permittivity) for layer in stack.layers)
    lossless = Stack(layers, stack.copper_on)
    most_decay = np.sqrt(max(densest_wavenumber(stack, ghz) ** 2 - k0**2, 0.0))
    if most_decay < 1e-4 * k0:
        return []
    # The scan is in the rate of decay into the air, which spreads out the waves that are near their cut-off.
    decays = most_decay * np.sin(np.linspace(1e-4, np.pi / 2 - 1e-3, _SCAN_POINTS))
    waves = []
    for is_tm in (False, True):
        susceptance = partial(_susceptance, lossless, k0, is_tm)
        values = susceptance(decays)
        # The sign changes at each guided wave, and also where the susceptance jumps through infinity.
        for before in np.flatnonzero(values[:-1] * values[1:] < 0):
            decay = brentq(susceptance, decays[before], decays[before + 1], xtol=1e-14 * k0)
            if abs(susceptance(decay)) < np.abs(values[before : before + 2]).max():
                k = float(np.hypot(k0, decay))
                lift = 1e-5 * (k - k0)
                residue = lift * _impedance(lossless, k0, is_tm, np.asarray((k + 1j * lift) ** 2)).real
                waves.append(SurfaceWave(k, is_tm, residue))
    return waves


def _susceptance(stack: Stack, k0: float, is_tm: bool, decay: Floats) -> Floats:
    """The search may land on a wave to the last bit, where the impedance is no number and the susceptance is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        impedance = _impedance(stack, k0, is_tm, np.asarray(k0**2 + decay**2))
        return np.asarray(np.nan_to_num((1 / np.trace(impedance, axis1=-2, axis2=-1)).imag))


def _impedance(stack: Stack, k0: float, is_tm: bool, kt_squared: Floats | Complexes) -> Complexes:
    te, tm = mode_lines(stack, np.asarray(k0), cast(Floats, kt_squared))
    return tm.impedance if is_tm else te.impedance
