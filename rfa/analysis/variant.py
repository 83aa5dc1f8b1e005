"""A variant of a design, as a sweep lists it."""

from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["ok", "misses", "failed"]


@dataclass(frozen=True)
class Variant:
    """A row of a sweep. Figures are at the design frequency, and the worst of all the beams. None is not known."""

    values: dict[str, Any]  # of the keys that were varied
    status: Status  # "misses" a requirement or a fabrication rule; "failed" to build
    reason: str = ""
    cells: int | None = None
    gain_dbi: float | None = None  # toward the pencil beam, or the lowest in the coverage
    bandwidth_ghz: float | None = None  # within 1 dB of that gain
    bandwidth_is_open: bool = False  # it reaches an end of the band analysed, so the true one is wider
    yield_fraction: float | None = None  # None also where nothing that the trials measure is required
    sidelobe_db: float | None = None
    cross_polar_db: float | None = None
    mask_worst_db: float | None = None
    best_trade_off: bool = False  # no other variant is as good in gain, bandwidth and yield, and better in one
    requirements: int = 0  # how many it was held to; with none, "ok" says only that it can be made
    channel_levels: dict[str, float] = field(default_factory=dict)  # by name: `gain_dbi`, or what stands for it
    rcs_dbsm: float | None = None  # under a plane wave, in place of `gain_dbi`
    efficiency: float | None = None  # likewise: against the ideal reflector
    specular_db: float | None = None
    focusing_gain_db: float | None = None  # of a focused beam, in place of `gain_dbi`
    spot_width_mm: float | None = None  # the wider
    spot_power_fraction: float | None = None
    uncertainty_db: float | None = None  # of the gain, or of what stands for it, where the model has one stated
