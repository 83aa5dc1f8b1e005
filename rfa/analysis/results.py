"""A judged antenna at its F frequencies, and its Monte Carlo."""

from dataclasses import dataclass

from rfa.analysis.figures import Bandwidth, Figures, PatternPlots, Verdict
from rfa.analysis.focus.figures import FocusPlots
from rfa.analysis.measured.overlay import Overlay, SweepOverlay
from rfa.antenna.polarization import Polarization
from rfa.base.arrays import Bools, Floats
from rfa.base.diagnostics import Diagnostic
from rfa.cell.imported.comparison import TableComparison


@dataclass(frozen=True)
class ChannelCheck:
    polarization: Polarization
    figures: tuple[Figures, ...]  # (F,)
    patterns: tuple[PatternPlots, ...]  # (F,) empty for a focused beam
    bandwidths: tuple[Bandwidth, ...]  # at 1 dB and 3 dB; empty with a single frequency
    unoptimised: tuple[Figures, ...] | None  # (F,) before the copper was optimised, if it was
    periodic: tuple[Figures, ...] | None  # (F,) by the periodic model, if `figures` are the whole board's
    phase_error_rms_deg: float | None  # achieved against required, over all cells; None where none is required
    truncation_loss_db: float | None  # of `min_gain_dbi` at the design frequency; None likewise
    near_fields: tuple[FocusPlots, ...] = ()  # (F,) of a focused beam


@dataclass(frozen=True)
class Check:
    """The antenna as drawn, judged. Each missed verdict is also an error in `diagnostics`."""

    channels: tuple[ChannelCheck, ...]
    design_index: int
    truncated_cells: int
    verdicts: tuple[Verdict, ...]  # every key of `[require]` but `min_yield`
    diagnostics: tuple[Diagnostic, ...] = ()


@dataclass(frozen=True)
class Spread:
    """One figure over the trials. A trial's value is its worst over the channels and the required frequencies."""

    key: str  # "min_gain_dbi", "sidelobe_db", "cross_polar_db", "mask_worst_db", "mask_error_db2", ...
    title: str
    unit: str
    nominal: float
    mean: float
    percentiles: dict[str, float]  # "p1", "p5", "p50", "p95", "p99"
    values: Floats  # (trials,)


@dataclass(frozen=True)
class Cause:
    """What one kind of error does alone to `Tolerance.ranked_by`."""

    key: str  # its dotted key in the spec
    title: str
    mean_change: float
    rms_change: float


@dataclass(frozen=True)
class Tolerance:
    """The Monte Carlo. With no tolerance stated, `trials` is 0 and the rest is the nominal design's."""

    trials: int
    mean_gain_dbi: float  # of `Figures.gain_dbi` at the design frequency, over the trials and the channels
    yield_fraction: float  # the share of trials that meet `[require]`; 1 where it asks nothing
    yield_interval: tuple[float, float]  # Wilson's, at 95 %
    spreads: tuple[Spread, ...] = ()
    ranked_by: str = ""  # the key of a spread
    causes: tuple[Cause, ...] = ()  # the one that matters most first
    verdicts: tuple[Verdict, ...] = ()  # `min_yield`, if it is required
    diagnostics: tuple[Diagnostic, ...] = ()
    has_yield: bool = False  # the trials measure some figure that is required; otherwise `yield_fraction` says nothing
    passes: Bools | None = None  # (trials,) which of them meet `[require]`
    is_partial: bool = False  # the trials followed one beam of a codebook, so they give no yield


@dataclass(frozen=True)
class Fields:
    files: dict[str, bytes]  # by path in the output folder, all under `fields/`
    measured: tuple[Overlay, ...]
    table: TableComparison | None  # with `[element.table]`
    diagnostics: tuple[Diagnostic, ...] = ()
    sweeps: tuple[SweepOverlay, ...] = ()
