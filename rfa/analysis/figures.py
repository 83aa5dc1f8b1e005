"""What is measured of an antenna, as plain records. A figure is None where the beam has no such thing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rfa.analysis.focus.figures import Focus
from rfa.antenna.quantity import CROSS_SECTION, FOCUSING_GAIN, GAIN, Quantity
from rfa.base.arrays import Floats

Levels = NDArray[np.float32]


@dataclass(frozen=True)
class Budget:
    """Terms in dB, losses negative, that add up to the gain."""

    area_dbi: float  # the cells' area, lit uniformly and radiating along the normal
    scan_db: float  # that area as the beam sees it
    feed_loss_db: float  # before the feed
    spillover_db: float
    taper_db: float
    polarization_db: float  # the cross-polar part of the illumination
    element_db: float  # what the cells absorb or turn cross-polar
    phase_db: float  # phase errors, truncation and squint; for a shaped beam, the shaping
    model_db: float  # the remainder: the radiation model does not conserve power


@dataclass(frozen=True)
class Weakest:
    """Where a shaped beam's coverage has its lowest gain."""

    gain_dbi: float
    uv: tuple[float, float]
    latitude_deg: float | None = None  # of a contour
    longitude_deg: float | None = None


@dataclass(frozen=True)
class MaskScore:
    error_db2: float
    worst_db: float
    min_gain_dbi: float
    worst_uv: tuple[float, float]  # where the worst violation is
    violated_points: int
    weakest: Weakest | None = None


@dataclass(frozen=True)
class Lobe:
    """One pencil beam."""

    gain_dbi: float  # toward the stated direction
    peak_gain_dbi: float
    peak_theta_deg: float
    peak_phi_deg: float
    pointing_error_deg: float | None  # from the stated direction, if there is one
    beamwidth_deg: tuple[float, float]  # at 3 dB, in the two planes of the `Cut`s


@dataclass(frozen=True)
class SpecularLobe:
    """What half-wave plates leave unconverted, which goes on as from a mirror."""

    polarization: str  # the hand that the beam has not
    theta_deg: float  # of the feed's boresight, mirrored in the board
    phi_deg: float
    gain_dbi: float  # the highest in that hand, among the mirrored rays and outside the beam
    level_db: float  # that, from the co-polar peak
    unconverted_db: float  # its share of the power that the cells reflect


@dataclass(frozen=True)
class StrayLobe:
    """Power that a reflector sends elsewhere than into its beam, in both polarizations."""

    theta_deg: float
    phi_deg: float
    rcs_dbsm: float
    level_db: float  # from the strongest beam, or from the highest level in the coverage


@dataclass(frozen=True)
class Scattering:
    """What only a board under a plane wave has."""

    area_m2: float  # of the cells
    projected_area_m2: float  # as the wave sees it
    ideal_rcs_dbsm: float  # if all that they catch went into one pencil beam, where the strongest is
    efficiency: float | None  # the sum, over the pencil beams, of each one's cross-section over its ideal
    specular: StrayLobe  # toward the mirror's direction, whether or not a lobe stands there
    stray_lobes: tuple[StrayLobe, ...]  # the highest first

    @property
    def stray_lobe_db(self) -> float:
        """The highest one's level, or -120 where there is none."""
        return self.stray_lobes[0].level_db if self.stray_lobes else -120.0


@dataclass(frozen=True)
class Figures:
    """One polarization at one frequency. Where there are several pencil beams, a figure is their worst.

    Under a plane wave each gain is a cross-section in dBsm, and `radiated_fraction` an area in m^2.
    Of a focused beam each gain is a focusing gain, the peak and the sidelobes are those of the focal plane, and the
    peak's angles are the point's.
    """

    ghz: float
    gain_dbi: float  # toward a single pencil beam's stated direction, and otherwise the peak
    peak_gain_dbi: float
    peak_theta_deg: float
    peak_phi_deg: float
    min_gain_dbi: float  # what `[require]` bounds: the weakest pencil beam, or the lowest gain in the coverage
    directivity_dbi: float  # the peak, over the power radiated into z > 0
    radiated_fraction: float  # that power, over the feed's
    aperture_efficiency: float  # `gain_dbi` over `budget.area_dbi`
    sidelobe_db: float  # -120 where there is no sidelobe
    cross_polar_db: float
    axial_ratio_db: float | None
    pointing_error_deg: float | None
    squint_deg: float | None  # how far the peak has moved from where it is at the design frequency
    beamwidth_deg: tuple[float, float] | None
    blockage_db: float  # an estimated loss, 0 or more, that `gain_dbi` leaves out
    budget: Budget
    lobes: tuple[Lobe, ...]  # one for each pencil beam
    mask: MaskScore | None
    specular_lobe: SpecularLobe | None = None  # where rotation sets the phase
    scattering: Scattering | None = None  # under a plane wave
    focus: Focus | None = None  # of a focused beam, under either kind of source

    @property
    def quantity(self) -> Quantity:
        if self.focus is not None:
            return FOCUSING_GAIN
        return GAIN if self.scattering is None else CROSS_SECTION


@dataclass(frozen=True)
class Bandwidth:
    """The band in which `Figures.min_gain_dbi` is at most `drop_db` below its value at the design frequency."""

    drop_db: float
    low_ghz: float
    high_ghz: float
    open_ended: bool  # it runs past a frequency analysed, so the true band is wider

    @property
    def width_ghz(self) -> float:
        return round(self.high_ghz - self.low_ghz, 9)


@dataclass(frozen=True)
class PatternMap:
    """Gains at every u with every v; NaN beyond the horizon. A coarse map keeps the highest level of each pixel."""

    u: Floats  # (U,) evenly spaced
    v: Floats  # (V,)
    co_dbi: Levels  # (U, V)
    cross_dbi: Levels


@dataclass(frozen=True)
class Cut:
    """Gains from horizon to horizon. Samples are closest near the beam."""

    name: str  # a title, such as "phi = 0°"
    axis: str  # the label of `position`, with its unit
    position: Floats  # (S,) rising
    co_dbi: Levels
    cross_dbi: Levels
    lower_dbi: Levels | None = None  # the mask's bounds as gains, NaN where there is none
    upper_dbi: Levels | None = None
    periodic_dbi: Levels | None = None  # co-polar by the periodic model, beside the whole board


@dataclass(frozen=True)
class PatternPlots:
    """One polarization at one frequency, for plotting."""

    whole: PatternMap  # all of visible space
    close_up: PatternMap  # round the beams or the coverage
    cuts: tuple[Cut, ...]
    mask_gain_dbi: Levels | None  # (P,) co-polar, at the points of the mask that is judged
    mask_violation_db: Levels | None  # (P,) above (+) or below (-) it
    sidelobe_uv: tuple[float, float] | None = None  # where the highest is, if there is one


@dataclass(frozen=True)
class Verdict:
    """One key of `[require]`, at its worst."""

    key: str  # such as "min_gain_dbi"
    title: str  # such as "gain"
    unit: str
    limit: float
    value: float
    margin: float  # negative where it is missed
    ghz: float | None
    polarization: str | None  # given only where there are two

    @property
    def met(self) -> bool:
        return self.margin >= 0
