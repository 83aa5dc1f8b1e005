"""One use of the board: a source, a polarization and a band, and how that lights the n cells at F frequencies."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfa.antenna.illumination import taper_efficiency
from rfa.antenna.polarization import Polarization, is_circular, jones, orthogonal
from rfa.antenna.sites import Sites
from rfa.antenna.source import Rays, Source
from rfa.antenna.waves import as_field, as_wave, power_density
from rfa.base.arrays import Bools, Complexes, Floats, power_db
from rfa.base.diagnostics import Diagnostic


@dataclass(frozen=True)
class Channel:
    source: Source
    sites: Sites
    polarization_in: Polarization  # of the source's wave, named as a plain mirror would send it on
    polarization_out: Polarization  # of the beam
    ghz: Floats  # (F,) rising
    design_index: int
    rays: Rays  # at the design frequency
    incident: Complexes  # (F, n, 2) tangential (Ex, Ey), in 1/mm: a feed's |E|^2 over a sphere integrates to 1
    source_gain_dbi: Floats  # (F,) NaN for a plane wave

    @property
    def design_ghz(self) -> float:
        return float(self.ghz[self.design_index])

    @property
    def converts(self) -> bool:
        """Whether the cells are to be half-wave plates, which keep the hand that a mirror would reverse."""
        return self.polarization_in != self.polarization_out

    @property
    def source_polarization(self) -> Polarization:
        """As the source's own data sheet names it."""
        return orthogonal(self.polarization_in) if is_circular(self.polarization_in) else self.polarization_in

    @property
    def steered(self) -> Complexes:
        """(n, 2) the part of an ideal cell's field that takes its phase, at phase 0 and the design frequency."""
        incident, angles = self.incident[self.design_index], (self.rays.theta_rad, self.rays.phi_rad)
        if not self.converts:
            return np.asarray(incident)
        arriving = as_wave(incident, *angles) @ jones(self.polarization_in).conj()
        return as_field(arriving[:, None] * jones(self.polarization_out), *angles)

    @property
    def co_polar_incident(self) -> Complexes:
        """(n,) at the design frequency."""
        return np.asarray(self.incident[self.design_index] @ jones(self.polarization_in).conj())

    @property
    def brightest_cell(self) -> int:
        return int(np.abs(self.co_polar_incident).argmax())

    @property
    def illumination_db(self) -> Floats:
        """(n,) the co-polar level at the design frequency, relative to the brightest cell's."""
        power = np.abs(self.co_polar_incident) ** 2
        return power_db(power / (power.max() or 1.0))

    @property
    def caught(self) -> Floats:
        """(F, n) the share of a feed's radiation that each cell catches; under a plane wave, its area seen in m^2."""
        density = power_density(self.incident, self.rays.theta_rad, self.rays.phi_rad)
        return np.asarray(density * self.sites.cell_area_mm2 * 10 ** (self.source.loss_db / 10))

    @property
    def spillover_efficiency(self) -> Floats:
        """(F,) the share that all the cells catch."""
        return np.asarray(self.caught.sum(axis=-1))

    @property
    def illumination_efficiency(self) -> Floats:
        """(F,) of the co-polar tangential field."""
        return taper_efficiency(self.incident @ jones(self.polarization_in).conj())

    def co_polar_reflection(self, reflection: Complexes) -> Complexes:
        """Return (...) from (..., 2, 2): from the polarization that arrives to the one that is to leave."""
        return np.asarray(reflection @ jones(self.polarization_in) @ jones(self.polarization_out).conj())


@dataclass(frozen=True)
class Illumination:
    """The cells that the board has, and each channel that lights them: two for `dual`, x then y, and otherwise one."""

    channels: tuple[Channel, ...]
    removed_cells: int  # of the aperture's, by keep-outs or by a layout's holes
    diagnostics: tuple[Diagnostic, ...] = ()

    @property
    def sites(self) -> Sites:
        return self.channels[0].sites

    @property
    def edge_taper_db(self) -> float:
        """At the design frequency."""
        return edge_taper_db(np.array([channel.co_polar_incident for channel in self.channels]), self.sites.on_rim)


def edge_taper_db(co_polar: Complexes, on_rim: Bools) -> float:
    """Return the rim's mean power over the brightest cell's. `co_polar` is (polarizations, n), the incident field."""
    level = np.mean(np.abs(co_polar) ** 2, axis=0)
    return float(power_db(level[on_rim].mean() / (level.max() or 1.0)))


def feed_channel(
    feed: Source,
    sites: Sites,
    polarization: Polarization,
    ghz: Sequence[float],
    design_index: int,
    *,
    converts: bool = False,
) -> Channel:
    """Return the channel whose beam has this polarization. Its cells act as mirrors do, unless it `converts`."""
    xy_mm = sites.xy_mm
    arriving = orthogonal(polarization) if converts else polarization
    return Channel(
        source=feed,
        sites=sites,
        polarization_in=arriving,
        polarization_out=polarization,
        ghz=np.array(ghz),
        design_index=design_index,
        rays=feed.rays(xy_mm, ghz[design_index]),
        incident=np.array([feed.incident(xy_mm, each, arriving) for each in ghz]),
        source_gain_dbi=power_db(np.array([feed.gain(each, arriving) for each in ghz])),
    )
