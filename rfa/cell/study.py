"""A unit cell's design curves, sampled finely, with the figures of merit of thesis 4.3.

Steps in size are at most 6 degrees of phase at normal incidence, and 1/150 of the period. The element bandwidth is
solved at frequencies of its own, except for CG-FFT and imported tables, where it is read from those sampled.
"""

from dataclasses import dataclass, replace

import numpy as np

from rfa.base.arrays import Complexes, Floats, power_db
from rfa.cell.design import CellDesign, CellPoints, Domain, Response
from rfa.cell.merit import element_band_ghz, phase_difference_rad, phase_range_rad, relative_difference_rad, sensitivity
from rfa.cell.power import reflected_shares
from rfa.cell.resonances import Resonance, peak_indices, spurious_resonances
from rfa.cell.solve import is_fast, solve
from rfa.cell.table import adaptive_sizes, sample_curves, sample_table
from rfa.cell.useful_range import useful_range
from rfa.elements.sizes import Range

_STEP_DEG = 6.0
_WIDEST_STEP = 1 / 150  # of the period: spurious resonances lie where the normal curve is flat
_DETUNINGS = 0.001 * 1.5 ** np.arange(14)  # to 19 %, for the element's bandwidth


@dataclass(frozen=True)
class Merit:
    """One stretch of sizes at normal incidence. The differences are from the design frequency, at their worst."""

    size_mm: tuple[float, float]
    phase_range_deg: float
    peak_size_mm: tuple[float, ...]  # where the sensitivity peaks
    peak_deg_per_mm: tuple[float, ...]
    absolute_difference_deg: float
    relative_difference_deg: float  # the most that two sizes drift apart
    worst_loss_db: float


@dataclass(frozen=True)
class Study:
    """F frequencies, T angles theta from 0, P angles phi and S sizes."""

    size_mm: Floats
    ghz: Floats
    theta_rad: Floats
    phi_rad: Floats
    design_index: int
    co_polar: Complexes  # (F, T, P, S) the phase of the tangential field; its square is the share of the power
    cross_polar: Complexes
    etchable_mm: tuple[Range, ...]
    whole: Merit
    useful: Merit | None  # the full turn that holds best over the band; None if no size can be etched
    band_ghz: tuple[float, float]  # the narrowest of any resonant size, within 45 degrees
    band_is_open: bool  # it runs past the frequencies tried
    resonances: tuple[Resonance, ...]


@dataclass(frozen=True)
class Subject:
    """What to study. `axis` is the polarization: 0 for x, 1 for y."""

    design: CellDesign
    response: Response
    domain: Domain
    design_index: int
    axis: int
    etchable_mm: tuple[Range, ...]
    is_imported: bool


def study_cell(subject: Subject, theta_rad: Floats, phi_rad: Floats) -> Study:
    """Sample the curves at these angles, of which the first theta must be 0, and judge them."""
    design_index, axis = subject.design_index, subject.axis
    size_mm, ghz = _fine_sizes(subject), np.array(subject.domain.ghz)
    reflection = sample_curves(subject.design, subject.response, size_mm, ghz, theta_rad, phi_rad)
    co_polar = reflection[..., axis, axis]
    co_share, cross_share = reflected_shares(reflection, np.eye(2)[axis], theta_rad[:, None, None], phi_rad[:, None])
    normal = co_polar[:, 0, 0]
    whole = merit_of(size_mm, normal, design_index)
    useful = None
    if subject.etchable_mm:
        low_mm, high_mm = _useful_sizes_mm(subject)
        window = slice(int(np.abs(size_mm - low_mm).argmin()), int(np.abs(size_mm - high_mm).argmin()) + 1)
        useful = merit_of(size_mm[window], normal[:, window], design_index) if window.stop - window.start > 1 else None
    low_ghz, high_ghz, is_open = _narrowest_band(subject, size_mm, normal, whole.peak_size_mm)
    return Study(
        size_mm=size_mm,
        ghz=ghz,
        theta_rad=theta_rad,
        phi_rad=phi_rad,
        design_index=design_index,
        co_polar=np.sqrt(co_share) * np.exp(1j * np.angle(co_polar)),
        cross_polar=np.sqrt(cross_share) * np.exp(1j * np.angle(reflection[..., 1 - axis, axis])),
        etchable_mm=subject.etchable_mm,
        whole=whole,
        useful=useful,
        band_ghz=(low_ghz, high_ghz),
        band_is_open=is_open,
        resonances=spurious_resonances(size_mm, co_polar),
    )


def merit_of(size_mm: Floats, co_polar: Complexes, design_index: int) -> Merit:
    """Judge (F, S) co-polar reflections."""
    phase_rad = np.unwrap(np.angle(co_polar[design_index]))
    steepness = np.degrees(sensitivity(size_mm, phase_rad))
    peaks = peak_indices(steepness)
    difference_rad = phase_difference_rad(co_polar, design_index)
    return Merit(
        size_mm=(float(size_mm[0]), float(size_mm[-1])),
        phase_range_deg=float(np.degrees(phase_range_rad(phase_rad))),
        peak_size_mm=tuple(size_mm[peaks].tolist()),
        peak_deg_per_mm=tuple(steepness[peaks].tolist()),
        absolute_difference_deg=float(np.degrees(np.abs(difference_rad).max())),
        relative_difference_deg=float(np.degrees(relative_difference_rad(difference_rad))),
        worst_loss_db=-float(power_db(np.abs(co_polar[design_index]) ** 2).min()),
    )


def solved_band_ghz(design: CellDesign, size_mm: float, ghz: float, axis: int) -> tuple[float, float, bool]:
    """Return one size's `element_band_ghz`, by direct solves that lie closest near the design frequency."""
    ladder_ghz = ghz * np.concatenate([1 - _DETUNINGS[::-1], [1.0], 1 + _DETUNINGS])
    points = CellPoints.broadcast([size_mm] * design.family.size_count, ladder_ghz, 0.0, 0.0)
    return element_band_ghz(ladder_ghz, solve(design, points)[:, axis, axis], len(_DETUNINGS))


def _fine_sizes(subject: Subject) -> Floats:
    coarse_mm = adaptive_sizes(subject.design, subject.response, subject.domain, _STEP_DEG)
    parts = np.ceil(np.diff(coarse_mm) / (_WIDEST_STEP * min(subject.design.period_mm))).astype(int)
    steps = zip(coarse_mm[:-1], coarse_mm[1:], parts, strict=True)
    return np.concatenate([*(np.linspace(*step, endpoint=False) for step in steps), coarse_mm[-1:]])


def _useful_sizes_mm(subject: Subject) -> Range:
    """Return the range that a build would pick, from the same table."""
    domain = replace(subject.domain, size_ranges_mm=subject.etchable_mm)
    table = sample_table(subject.design, subject.response, domain)
    co_polar = table.reflection[..., subject.axis, subject.axis]
    window = useful_range(table.size_mm, co_polar, domain, subject.design_index, min(subject.design.period_mm))
    return float(table.size_mm[window][0]), float(table.size_mm[window][-1])


def _narrowest_band(
    subject: Subject, size_mm: Floats, normal: Complexes, resonant_mm: tuple[float, ...]
) -> tuple[float, float, bool]:
    """Where direct solves are slow, or are not the cell's response, the band is read from the curves."""
    ghz = np.array(subject.domain.ghz)
    if not subject.is_imported and is_fast(subject.design, size_mm[0], size_mm[-1]):
        bands = [solved_band_ghz(subject.design, size, ghz[subject.design_index], subject.axis) for size in resonant_mm]
    else:
        columns = normal[:, np.searchsorted(size_mm, resonant_mm)].T
        bands = [element_band_ghz(ghz, column, subject.design_index) for column in columns]
    return min(bands, key=lambda band: band[1] - band[0])
