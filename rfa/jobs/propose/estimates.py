"""Every placing and size of a board of one cell, estimated: the optics' gain less the cell's losses."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rfa.base.arrays import LIGHT_MM_GHZ, Bools, Floats
from rfa.jobs.propose.cell_losses import INCIDENCE_DEG, CellLosses
from rfa.jobs.propose.cells import Cell
from rfa.jobs.propose.optics import Optics, all_optics
from rfa.jobs.propose.request import LEAST_MARGIN_MM, Request
from rfa.jobs.propose.spec_tables import is_tiled
from rfa.jobs.propose.stacks import WEAK_WAVELENGTHS

_MOST_CELLS = 120_000
_LARGEST_SIDE = 2.6  # over that of a uniformly lit square: an aperture efficiency of 15 %
_FEWEST_ROWS = 7
_SIDE_STEP = 0.017  # of the side: 0.15 dB
_MOST_TILES_A_SIDE = 19
_MODEL_DB, _WEAK_MODEL_DB = 0.3, 0.6  # the periodic model's uncertainty of gain
_LOBE_CLEARANCE = 0.5  # beamwidths beyond the horizon
_AXIAL_RATIO_SHARE = 0.75  # of the bound, as the estimate is rough
_MOST_BLOCKAGE_DB = 1.5

# What a sound design keeps to. Others are proposed only where the limits leave none.
_SOUND_F_OVER_D = (0.45, 1.25)
_SOUND_BLOCKAGE_DB = 0.3
_SOUND_GRAZING_SHARE = 0.06
_SOUND_FEED_GAIN = 6.0  # that of a patch or an open waveguide
_SOUND_FAR_FIELD = 1.06
_SOUND_SIDE = 2.0  # an aperture efficiency of 25 %


@dataclass(frozen=True)
class Screened:
    """A cell and its losses. `bias_db` is what a build of it has shown the estimate to overstate."""

    cell: Cell
    losses: CellLosses
    bias_db: float = 0.0

    def corrected(self, excess_db: float) -> "Screened":
        return replace(self, bias_db=self.bias_db + excess_db)


@dataclass(frozen=True)
class Boards:
    """P placings by S sides."""

    screened: Screened
    request: Request

    @cached_property
    def optics(self) -> Optics:
        return all_optics(self.request.theta_deg, self.request.phi_deg or 0.0)

    @cached_property
    def sides_mm(self) -> Floats:
        """(S,) rising, each a whole number of rows, up to the largest that the request allows."""
        request, cell = self.request, self.screened.cell
        smallest_mm = _FEWEST_ROWS * cell.row_pitch_mm
        largest_mm = min(
            max(_LARGEST_SIDE * request.least_side_mm, 1.5 * smallest_mm),
            (request.max_size_mm or math.inf) - 2 * LEAST_MARGIN_MM,
            math.sqrt(_MOST_CELLS) * cell.row_pitch_mm,
            _MOST_TILES_A_SIDE * min(request.panel_mm),
        )
        most_rows = math.floor(largest_mm / cell.row_pitch_mm + 1e-9)
        if most_rows < _FEWEST_ROWS:
            return np.empty(0)
        # Boards too small for the request still show what its limits allow.
        least_mm = min(request.least_side_mm / 2, largest_mm / 2, request.max_height_mm or math.inf)
        least_rows = max(least_mm / cell.row_pitch_mm, _FEWEST_ROWS)
        steps = math.ceil(math.log(most_rows / least_rows) / _SIDE_STEP)
        rows = np.unique(np.geomspace(most_rows, least_rows, steps + 1).round())
        decimals = 1 if cell.is_triangular else 6
        return np.asarray(np.ceil(np.round(rows * cell.row_pitch_mm * 10**decimals, 3)) / 10**decimals)

    @cached_property
    def gain_dbi(self) -> Floats:
        """(P, S, F) at the frequencies screened."""
        ideal_dbi = self.optics.gain_dbi(self.sides_mm, self.request.ghz, np.array(self.request.screened_ghz))
        return ideal_dbi - self.screened.losses.loss_db - self.screened.bias_db

    @cached_property
    def blockage_db(self) -> Floats:
        return self.optics.blockage_db(self.sides_mm, self.request.ghz)

    @cached_property
    def level_dbi(self) -> Floats:
        """(P, S): the lowest gain at a frequency required, less the feed's shadow."""
        required = np.isin(self.request.screened_ghz, self.request.required_ghz)
        return np.asarray(self.gain_dbi[..., required].min(axis=-1) - self.blockage_db)

    @property
    def span_loss_db(self) -> Floats:
        """(P, S): the mean fall of gain from the design frequency to the ends of the span."""
        at_design = self.gain_dbi[..., self.request.screened_ghz.index(self.request.ghz)]
        return np.asarray(at_design - self.gain_dbi[..., [0, -1]].mean(axis=-1))

    @property
    def reserve_db(self) -> float:
        """The gain to keep in hand, for the model's uncertainty and for fabrication."""
        is_weak = self.screened.cell.stack.optical_mm > WEAK_WAVELENGTHS * self.request.wavelength_mm
        return (_WEAK_MODEL_DB if is_weak else _MODEL_DB) + self.screened.losses.tolerance_db

    @property
    def has_reserve(self) -> Bools:
        return self.level_dbi >= self.request.gain_dbi + self.reserve_db

    @cached_property
    def is_allowed(self) -> Bools:
        """(P, S): within the request's limits, and with no grating lobe or second Floquet mode."""
        request, cell, optics, sides_mm = self.request, self.screened.cell, self.optics, self.sides_mm
        shortest_mm = LIGHT_MM_GHZ / request.span_ghz[1]
        lobe_wavelengths = (
            (1 + _LOBE_CLEARANCE * request.wavelength_mm / sides_mm) * cell.row_pitch_mm / request.wavelength_mm
        )
        allowed = lobe_wavelengths * (1 + np.sin(np.radians(np.abs(optics.column("theta_deg"))))) < 1
        allowed &= cell.period_mm <= shortest_mm * optics.longest_period[:, int(cell.is_triangular), None]
        allowed &= optics.column("height_over_d") * sides_mm <= (request.max_height_mm or math.inf)
        allowed &= sides_mm + 2 * LEAST_MARGIN_MM <= (request.max_size_mm or math.inf)
        allowed &= self.blockage_db <= _MOST_BLOCKAGE_DB
        if cell.is_triangular:  # a seam would cross its cells
            allowed &= np.array([not is_tiled(side_mm, request) for side_mm in sides_mm.tolist()], dtype=bool)
        if request.is_circular:
            allowed &= self._axial_ratio_db <= _AXIAL_RATIO_SHARE * request.axial_ratio_db
        return np.asarray(allowed)

    @cached_property
    def is_sound(self) -> Bools:
        optics, f_over_d = self.optics, self.optics.column("f_over_d")
        sound = self.is_allowed & (f_over_d >= _SOUND_F_OVER_D[0]) & (f_over_d <= _SOUND_F_OVER_D[1])
        sound &= optics.column("feed_gain") >= _SOUND_FEED_GAIN
        sound &= self.blockage_db <= _SOUND_BLOCKAGE_DB
        sound &= optics.grazing_share[:, None] <= _SOUND_GRAZING_SHARE
        sound &= optics.far_field_ratio(self.sides_mm, self.request.ghz) >= _SOUND_FAR_FIELD
        smallest_mm = (_FEWEST_ROWS + 3) * self.screened.cell.row_pitch_mm
        return np.asarray(sound & (self.sides_mm <= max(_SOUND_SIDE * self.request.least_side_mm, smallest_mm)))

    @property
    def _axial_ratio_db(self) -> Floats:
        """(P, 1): x and y part as the square of the sine of the feed's offset."""
        sine = np.sin(np.radians(self.optics.column("offset_deg"))) / math.sin(math.radians(INCIDENCE_DEG))
        leak = np.minimum(self.screened.losses.leak * sine**2, 0.99)
        return np.asarray(20 * np.log10((1 + leak) / (1 - leak)))
