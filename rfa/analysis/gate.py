"""The physical gate: results that no working antenna gives, whatever their cause.

The bounds are wide, so that a design that is merely modest passes.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rfa.analysis.figures import Figures
from rfa.antenna.channel import Channel
from rfa.antenna.polarization import Polarization, cross_jones, jones
from rfa.antenna.waves import power_density
from rfa.base.arrays import Complexes, Floats, power_db
from rfa.base.codes import gate as codes
from rfa.base.diagnostics import Diagnostic

_ACTIVE_BOARD_DB = 0.2
_ACTIVE_CELL_DB = 0.5  # above what interpolation near a resonance adds
_ACTIVE_SHARE = 0.05  # of the cells
_BLACK_DB = -10.0
_SHORT_RANGE_DEG = 180.0
_SHORT_RANGE_LOSS_DB = 3.0
_NO_RANGE_DEG = 30.0
_NO_RANGE_LOSS_DB = 0.5
_FAR_BELOW_DB = 6.0
_NO_GAIN_EFFICIENCY_DB = -30.0


@dataclass(frozen=True)
class Evidence:
    """One polarization at the design frequency, over n cells."""

    channel: Channel
    reflected: Complexes  # (n, 2) the tangential field
    phase_loss_db: float  # against the same cells, each with the phase that it should have
    phase_range_rad: float | None  # of the element; None where rfa did not choose the cells
    figures: Figures
    is_imported: bool  # the cells' response is a table from another solver
    state_count: int | None = None  # of switchable cells; `phase_loss_db` then leaves out the loss of even states

    @property
    def key(self) -> str:
        return "element.table.file" if self.is_imported else "element"

    @property
    def incident(self) -> Complexes:
        return np.asarray(self.channel.incident[self.channel.design_index])

    def returned_power(self) -> tuple[Floats, Floats]:
        """Return the (n,) power that each cell reflects, and that which it receives."""
        rays = self.channel.rays
        leaving = power_density(self.reflected, rays.theta_rad, rays.phi_rad)
        return leaving, power_density(self.incident, rays.theta_rad, rays.phi_rad)


def gate_findings(evidence: Evidence) -> Iterator[Diagnostic]:
    """Yield each cause that is found. A far too low gain is reported only where no cause explains it."""
    checks = (_active, _black, _no_range, _wrong_polarization)
    causes = [finding for check in checks for finding in check(evidence)]
    yield from causes or [*_far_below_ideal(evidence)] or _no_gain(evidence)


def phase_loss_db(reflected: Complexes, error_rad: Floats) -> float:
    """Return the gain that (n,) phase errors cost a beam of these (n,) co-polar fields. A common error costs none."""
    amplitude = np.abs(reflected)
    return -_db(abs(amplitude @ np.exp(1j * error_rad)) ** 2, amplitude.sum() ** 2)


def _db(power: float, reference: float) -> float:
    return float(power_db(np.array(power / max(reference, 1e-300))))


def _active(evidence: Evidence) -> Iterator[Diagnostic]:
    """A table from one incidence, used at another, keeps the field's magnitude but not its power: either may serve."""
    leaving, arriving = evidence.returned_power()
    by_power = leaving / np.maximum(arriving, 1e-300)
    leaving_field, arriving_field = (
        np.linalg.norm(field, axis=-1) for field in (evidence.reflected, evidence.incident)
    )
    by_field = (leaving_field / np.maximum(arriving_field, 1e-150)) ** 2
    ratio = np.minimum(by_power, by_field)
    board_db = _db(ratio @ arriving, arriving.sum())
    cell_db = power_db(ratio)
    if board_db <= _ACTIVE_BOARD_DB and np.mean(cell_db > _ACTIVE_CELL_DB) <= _ACTIVE_SHARE:
        return
    message = f"the cells reflect more than they receive: up to {cell_db.max():+.2f} dB, and {board_db:+.2f} dB in all"
    hint = 'the solver is wrong for this cell: compare with solver = "cg-fft"'
    if evidence.is_imported:
        hint = "check the magnitude's column and unit, and that the simulation converged"
    yield codes.CELLS_ACTIVE(message, hint, key=evidence.key)


def _black(evidence: Evidence) -> Iterator[Diagnostic]:
    leaving, arriving = evidence.returned_power()
    returned_db = _db(leaving.sum(), arriving.sum())
    if returned_db >= _BLACK_DB:
        return
    hint = "check the stack's loss_tangent and thickness_mm, and the copper's conductivity_s_per_m and thickness"
    if evidence.is_imported:
        hint = "the magnitude may be another column, such as a phase or a cross-polar term, or the wrong port's"
    message = f"the cells reflect {returned_db:.1f} dB of the power that they receive"
    yield codes.CELLS_BLACK(message, hint, key=evidence.key)


def _no_range(evidence: Evidence) -> Iterator[Diagnostic]:
    """A small board under a distant feed needs little range, so the range is judged by what it costs."""
    if evidence.phase_range_rad is None:
        return
    range_deg, loss_db = np.degrees(evidence.phase_range_rad), evidence.phase_loss_db
    is_short = range_deg < _SHORT_RANGE_DEG and loss_db > _SHORT_RANGE_LOSS_DB
    is_none = range_deg < _NO_RANGE_DEG and loss_db > _NO_RANGE_LOSS_DB
    if not (is_short or is_none):
        return
    if evidence.state_count is not None:
        message = (
            f"the states span {range_deg:.0f}° of phase, too little to form a beam, "
            f"which loses {loss_db:.1f} dB more than with {evidence.state_count} even states"
        )
        hint = "tune the copper and its loads with `rfa cell`, and check that the loads lie along the feed's field"
        yield codes.NO_PHASE_RANGE(
            message, "check the table's columns and units" if evidence.is_imported else hint, key=evidence.key
        )
        return
    message = f"the sizes span {range_deg:.0f}° of phase, too little to form the beam, which loses {loss_db:.1f} dB"
    hint = "the sizes miss the resonance: check size_mm, the period, the stack and the frequency with `rfa curves`"
    if evidence.is_imported:
        hint = "the phase may be in radians, or from another column, port or frequency; or the sweep misses resonance"
    yield codes.NO_PHASE_RANGE(message, hint, key=evidence.key if evidence.is_imported else "element.size_mm")


def _wrong_polarization(evidence: Evidence) -> Iterator[Diagnostic]:
    polarization = evidence.channel.polarization_out
    share = _cross_polar_share(evidence.reflected, polarization)
    if share <= 0.5:
        return
    other = "hand" if polarization in ("rhcp", "lhcp") else "polarization"
    message = f"{share:.0%} of the reflected power leaves in the other {other}, not as {polarization}"
    if _cross_polar_share(evidence.incident, evidence.channel.polarization_in) > 0.5:
        hint = "the feed's pattern has the other one; polarization names the beam, and a reflection reverses a hand"
        if evidence.channel.converts:
            hint = "the feed's pattern has the other one; polarization names the beam, and turned cells keep a hand"
        yield codes.WRONG_POLARIZATION_OUT(message, hint, key="feed.polarization")
    elif evidence.channel.converts:
        hint = "the cells are far from half-wave plates, whose two axes reflect 180° apart: let rfa find their size"
        yield codes.WRONG_POLARIZATION_OUT(message, hint, key=evidence.key)
    else:
        hint = "the cells convert it: their x and y phases differ by about 180°, or a table's modes are mixed up"
        yield codes.WRONG_POLARIZATION_OUT(message, hint, key=evidence.key)


def _cross_polar_share(field: Complexes, polarization: Polarization) -> float:
    cross_polar = np.abs(field @ cross_jones(polarization).conj()) ** 2
    return float(cross_polar.sum() / max((np.abs(field) ** 2).sum(), 1e-300))


def _far_below_ideal(evidence: Evidence) -> Iterator[Diagnostic]:
    leaving = np.abs(evidence.reflected @ jones(evidence.channel.polarization_out).conj()).sum()
    arriving = np.abs(evidence.channel.co_polar_incident).sum()
    element_loss_db = -_db(leaving**2, arriving**2)
    loss_db = element_loss_db + evidence.phase_loss_db
    if loss_db <= _FAR_BELOW_DB:
        return
    ideal = "ideal cells" if evidence.state_count is None else f"{evidence.state_count} even and lossless states"
    message = (
        f"the {evidence.figures.quantity.name} is {loss_db:.1f} dB below what {ideal} would give: "
        f"{element_loss_db:z.1f} dB is lost in the cells and {evidence.phase_loss_db:z.1f} dB to their phases"
    )
    hint = "see the element's curves in the report: check the stack, the period, the sizes and any table's columns"
    if evidence.state_count is not None:
        hint = "see the states in the report: they must differ in phase, and reflect well, in each polarization used"
    yield codes.FAR_BELOW_IDEAL(message, hint, key=evidence.key)


def _no_gain(evidence: Evidence) -> Iterator[Diagnostic]:
    figures = evidence.figures
    if figures.scattering or (figures.focus and not figures.focus.is_fed):  # a plane wave cannot miss the board
        return
    lossless_dbi = figures.peak_gain_dbi - figures.budget.feed_loss_db
    if lossless_dbi > 0 or lossless_dbi - figures.budget.area_dbi > _NO_GAIN_EFFICIENCY_DB:
        return
    message = (
        f"the antenna peaks at {figures.peak_gain_dbi:.1f} {figures.quantity.unit}, "
        f"where its area allows {figures.budget.area_dbi:.1f}: "
        f"the cells catch {figures.budget.spillover_db:.1f} dB of the feed's power"
    )
    hint = "check the feed's position and aim, and the scale of its pattern"
    yield codes.NO_GAIN(message, hint, key="feed")
