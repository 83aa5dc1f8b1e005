"""How a planar scanner sees the board: as plane waves, summed on a plane that may be moved and a little tilted."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
from scipy import interpolate

from rfa.analysis.fit.unknowns import MOUNT, Changes
from rfa.analysis.fit.views import Observer, to_board_frame
from rfa.analysis.measured.records import Scan
from rfa.antenna.array_factor import SeparableFactor
from rfa.antenna.radiation.near_field import probe_weights
from rfa.antenna.radiation.plane_waves import PlaneWaves
from rfa.antenna.radiation.radiator import Radiator
from rfa.base.arrays import LIGHT_MM_GHZ, Complexes, Floats, Ints, wavenumber

_MOST_NODES_A_POINT = 4  # points that fill less of a grid than this are interpolated from an even one
_NODES_A_WAVELENGTH = 5
_SERIES_ERROR = 1e-4


@dataclass(frozen=True)
class ScanView:
    scan: Scan
    sides_mm: tuple[float, float]  # of the board
    beam_cosine: float  # of the beam's angle from the normal
    shift: tuple[str, ...]  # the unknowns that are added to the scanner's x, y and z
    probe: str  # the unknown exponent of the probe's pattern, cos^q

    @property
    def names(self) -> tuple[str, ...]:
        return *MOUNT, *self.shift, self.probe

    @cached_property
    def waves(self) -> PlaneWaves:
        return PlaneWaves.toward(self.scan.points_mm, self.sides_mm, self.scan.ghz)

    def observer(self, radiator: Radiator, changes: Changes, *, rough: bool = False) -> Observer:
        """Each point's height above the mean plane is made up by a Taylor series about the beam's own wave."""
        waves, k = self.waves, wavenumber(self.scan.ghz)
        height_mm, above_mm, along_x, along_y = self._placement(changes)
        cosine = waves.directions[2]
        pattern = np.maximum(cosine / self.beam_cosine, 0.05) ** changes[self.probe]
        (weights,) = probe_weights(radiator, waves, np.append(self.scan.probe, 0)[None])
        weights = weights * pattern * waves.delays(np.array([0.0, 0.0, height_mm]))
        factor = SeparableFactor(radiator.sites.grid, radiator.ghz, waves.u, waves.v)
        terms = 1 if rough else _term_count(k * np.abs(above_mm).max() * max(self.beam_cosine, 1 - self.beam_cosine))
        # As with a feed's, the phase of the whole plane is kept when the plane is moved.
        carrier = np.exp(-1j * k * self.beam_cosine * (above_mm + self.scan.points_mm[:, 2].mean() - height_mm))

        def observe(sources: Complexes) -> Complexes:
            amplitudes = np.einsum("kuv,bkuv->buv", weights, factor.crossed(sources))
            values = self._at_points(along_x @ amplitudes @ along_y.T)
            for power in range(1, terms):
                amplitudes = amplitudes * (-1j * k * (cosine - self.beam_cosine) / power)
                values += self._at_points(along_x @ amplitudes @ along_y.T) * above_mm**power
            return np.asarray(values * carrier)

        return observe

    def on_board(self, values: Complexes, changes: Changes, xy_mm: Floats) -> Complexes:
        """Return (B, n): the field that (B, m) values of the scan stand for, carried back to points of z = 0."""
        waves, k = self.waves, wavenumber(self.scan.ghz)
        height_mm, above_mm, along_x, along_y = self._placement(changes)
        on_nodes = np.zeros((len(values), len(along_x), len(along_y)), dtype=complex)
        if self._lines is None:
            nodes_mm = np.stack(np.meshgrid(*self._axes_mm, indexing="ij"), axis=-1)
            levelled = (values * np.exp(1j * k * self.beam_cosine * above_mm)).T
            spread = interpolate.griddata(self.scan.points_mm[:, :2], levelled, nodes_mm, "cubic", fill_value=0.0)
            on_nodes[:] = np.moveaxis(spread, -1, 0)
        else:
            on_nodes[:, *self._lines] = values * np.exp(1j * k * self.beam_cosine * above_mm)
        amplitudes = along_x.conj().T @ on_nodes @ along_y.conj()
        # A coarse scan repeats its spectrum, so only the stretch round the beam is believed.
        for axis, cosines in enumerate((waves.u, waves.v)):
            reach = LIGHT_MM_GHZ / self.scan.ghz / np.median(np.diff(self._axes_mm[axis])) / 2
            middle = 0.0 if reach >= 1 else self._beam_uv(amplitudes[-1])[axis]
            amplitudes *= np.expand_dims(np.abs(cosines - middle) <= reach, 1 - axis)
        amplitudes *= (waves.directions[2] > 0) * waves.delays(np.array([0.0, 0.0, -height_mm]))
        return waves.at(amplitudes, np.pad(xy_mm, ((0, 0), (0, 1))))

    def _beam_uv(self, amplitudes: Complexes) -> Floats:
        """Return the strongest of the (U, V) waves that are about as far from the normal as the beam."""
        directions = self.waves.directions
        strength = np.abs(amplitudes) * np.exp(-(((directions[2] - self.beam_cosine) / 0.1) ** 2))
        return np.asarray(directions[:2].reshape(2, -1)[:, strength.argmax()])

    def _placement(self, changes: Changes) -> tuple[float, Floats, Complexes, Complexes]:
        """Return, in the board's frame, the mean height, each point's above it, and the waves' factors at the nodes."""
        frame, shift_mm = to_board_frame(changes), changes.of(self.shift)
        points_mm = self.scan.points_mm + shift_mm
        heights_mm, middle_mm = points_mm @ frame[:, 2], points_mm.mean(axis=0)
        factors = []
        for axis, nodes_mm in enumerate(self._axes_mm):
            from_middle_mm = nodes_mm + shift_mm[axis] - middle_mm[axis]
            factors.append(self.waves.across(axis, middle_mm @ frame[:, axis] + frame[axis, axis] * from_middle_mm))
        return float(heights_mm.mean()), heights_mm - heights_mm.mean(), factors[0], factors[1]

    @cached_property
    def _lines(self) -> tuple[Ints, Ints] | None:
        """Each point's column and row, if the points lie on a grid."""
        column, row = (np.unique(along.round(4), return_inverse=True)[1] for along in self.scan.points_mm[:, :2].T)
        return (column, row) if (column.max() + 1) * (row.max() + 1) <= _MOST_NODES_A_POINT * len(column) else None

    @cached_property
    def _axes_mm(self) -> list[Floats]:
        places_mm = self.scan.points_mm[:, :2].T
        if self._lines is not None:
            return [np.unique(along.round(4)) for along in places_mm]
        step_mm = LIGHT_MM_GHZ / self.scan.ghz / _NODES_A_WAVELENGTH
        return [np.arange(along.min() - 3 * step_mm, along.max() + 4 * step_mm, step_mm) for along in places_mm]

    @cached_property
    def _stencils(self) -> list[tuple[Ints, Floats]]:
        """Along x and y: the (m, 6) nodes round each point, and their weights in Lagrange's polynomial."""
        offsets, stencils = np.arange(-2, 4), []
        for nodes_mm, along in zip(self._axes_mm, self.scan.points_mm[:, :2].T, strict=True):
            before, fraction = np.divmod((along - nodes_mm[0]) / (nodes_mm[1] - nodes_mm[0]), 1)
            weights = np.vander(fraction, 6) @ np.linalg.inv(np.vander(offsets))
            stencils.append((before.astype(np.int64)[:, None] + offsets, weights))
        return stencils

    def _at_points(self, on_nodes: Complexes) -> Complexes:
        """Return (B, m) from (B, X, Y)."""
        if self._lines is not None:
            return on_nodes[:, *self._lines]
        (columns, x_weights), (rows, y_weights) = self._stencils
        near = on_nodes[:, columns[:, :, None], rows[:, None, :]]
        return np.asarray(np.einsum("bmxy,mxy->bm", near, x_weights[:, :, None] * y_weights[:, None, :]))


def _term_count(most_rad: float) -> int:
    """Return how many terms of the exponential's series are needed for phases up to this."""
    return next(terms for terms in count(1) if most_rad**terms / math.factorial(terms) < _SERIES_ERROR)
