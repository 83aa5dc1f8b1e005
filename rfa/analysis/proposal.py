"""What `rfa propose` finds: designs that meet a request, or why there are none."""

from dataclasses import dataclass, field
from typing import Literal, get_args

from rfa.base.diagnostics import Diagnostic

Aim = Literal["smallest", "cheapest", "widest-band", "best-yield"]
AIMS: tuple[Aim, ...] = get_args(Aim)
_AIM_WORDS: dict[Aim, str] = {
    "smallest": "smallest",
    "cheapest": "cheapest stack",
    "widest-band": "widest band",
    "best-yield": "best yield",
}


@dataclass(frozen=True)
class Proposal:
    """A design that a build has shown to meet the request. Of two polarizations, each figure is the worse."""

    name: str  # of the spec, whose file is NAME.toml
    wins: tuple[Aim, ...]  # the aims in which it is the best of the proposals
    element: str
    stack: str  # from the top down, without its bonding films
    layers: int  # laminates and foams
    process: str
    cells: int
    aperture_mm: float  # its side or diameter
    is_round: bool
    board_mm: float  # the side of the square board, with its margin
    tiles: int
    height_mm: float  # of the feed's phase centre
    f_over_d: float
    offset_deg: float
    feed_gain_dbi: float
    theta_deg: float  # of the beam
    phi_deg: float
    gain_dbi: float  # at the design frequency
    lowest_gain_dbi: float  # in the band asked for
    blockage_db: float
    margin_db: float  # of the lowest gain, less the blockage, over the gain asked for
    gain_uncertainty_db: float
    aperture_efficiency: float
    sidelobe_db: float
    cross_polar_db: float
    axial_ratio_db: float | None  # the worst in the band asked for
    bandwidth_ghz: float  # within 1 dB of `gain_dbi`
    bandwidth_is_open: bool  # it reaches an end of the band analysed, so the true one is wider
    yield_fraction: float
    tolerance_loss_db: float  # of the lowest gain, in the worst twentieth of the trials
    relative_cost: float  # of the board, over the cheapest proposal's: a rough ranking
    diagnostics: tuple[Diagnostic, ...] = field(default=(), repr=False)  # of its build

    @property
    def title(self) -> str:
        """What it is best at, in words."""
        *others, last = [_AIM_WORDS[aim] for aim in self.wins] or ["an alternative"]
        return f"{', '.join(others)} and {last}" if others else last


@dataclass(frozen=True)
class Shortfall:
    """Why nothing meets a request."""

    limits: tuple[str, ...]  # the arguments that bind: each would let the gain be reached, if it alone were eased
    reachable_gain_dbi: float | None  # about what can be asked for within the limits; None if nothing can be made
    reason: str
    remedies: tuple[str, ...]
