"""The moments, in a common space already found, of currents that had no part in finding it.

They are those with which the current couples to the whole space as it really does, by least squares. That is linear
in the current, so each moment is its product with a dual field.
"""

from dataclasses import dataclass

import numpy as np

from rfa.analysis.whole_board.neighbours import NearKernel, Neighbours, offset_waves, parity_slices
from rfa.analysis.whole_board.precision import real_times_complex
from rfa.analysis.whole_board.quadrants import Parity, quadrant
from rfa.analysis.whole_board.spectra import OneParity, Spectra
from rfa.base.arrays import Complexes, Floats

_FIELD_AXES = ((1, 2, 3, 4), (1, 2, 3, 4))


@dataclass(frozen=True)
class Projection:
    duals: dict[Parity, OneParity]

    @classmethod
    def of(cls, kernel: NearKernel, neighbours: Neighbours) -> "Projection":
        common, places = neighbours.common, parity_slices(neighbours.common)
        weights = _least_squares(neighbours)
        potentials = kernel.upper_potentials(common[0, 0].modes)
        fields = {kind: kernel.upper_field(each.modes, *potentials) for kind, each in common.items()}
        errors = [kernel.grid_error.between(offset) for offset in kernel.distinct_offsets]
        modes = {kind: np.zeros_like(each.modes) for kind, each in common.items()}
        quadrants = {kind: np.zeros_like(each.quadrant) for kind, each in common.items()}
        for index, test, source, sign, wave in offset_waves(kernel, *kernel.wavenumbers(common[0, 0].modes)):
            mixture = weights[index, places[source], places[test]].T
            modes[test] += np.tensordot((sign * mixture).astype(np.complex64), fields[source], axes=1).real * wave
            quadrants[test] += (mixture @ real_times_complex(common[source].quadrant, errors[index][test, source])).real
        return cls({kind: OneParity(modes[kind], quadrants[kind]) for kind in common})

    def moments(self, spectra: Spectra) -> Floats:
        """Return (m, R)."""
        x_count, y_count = spectra.modes.shape[-2:]
        moments = np.zeros((len(spectra.parity), sum(map(len, self.duals.values()))))
        for kind, columns in parity_slices(self.duals).items():
            rows, duals = spectra.of_parity(kind), self.duals[kind]
            above = np.tensordot(spectra.modes[rows], duals.modes[..., :x_count, :y_count], _FIELD_AXES)
            moments[rows, columns] = above + quadrant(spectra.fine[rows]) @ duals.quadrant.T
        return moments


def _least_squares(neighbours: Neighbours) -> Complexes:
    """Return (distinct offset, R, R): a current's moments are the real part of its couplings times these."""
    distinct = neighbours.distinct_coupling
    weights = np.zeros_like(distinct)
    for rows in parity_slices(neighbours.common).values():
        couplings = np.hstack(list(distinct[:, rows]))
        real, imaginary = np.split(np.linalg.pinv(np.hstack([couplings.real, couplings.imag]), rtol=1e-6), 2)
        weights[:, :, rows] = (real - 1j * imaginary).reshape(*distinct.shape[:2], rows.stop - rows.start)
    return weights
