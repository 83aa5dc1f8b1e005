"""From a layout of the nominal family to one in which every free dimension varies."""

from dataclasses import dataclass, replace

import numpy as np

from rfa.antenna.channel import Channel
from rfa.antenna.radiation.models import RadiationModel, cell_radiator
from rfa.antenna.sites import Sites
from rfa.base.arrays import Complexes, Floats, Ints, wrap_rad
from rfa.cell.design import CellDesign, CellPoints
from rfa.cell.each_cell import EachCellSolved, are_mirror_images
from rfa.cell.surrogate import Kernel
from rfa.elements.allowed import AllowedCells
from rfa.elements.free import free_dimensions
from rfa.elements.parameters import size_parameters
from rfa.layout.cells import Intent, Layout, Sampling
from rfa.selection.descent.goal import Goal
from rfa.selection.descent.model import PatternModel
from rfa.selection.free.aims import Aims, band_aims
from rfa.selection.free.library import Library, Solver, Verified, diagonal_of
from rfa.selection.free.patterns import PASSES, PatternSearch
from rfa.selection.free.preferences import Preferences, charged_etch_mm
from rfa.selection.free.prospects import announce_cost, candidate_pool, equivalent_sizes_mm, require_two_phases
from rfa.selection.free.search import Search
from rfa.selection.selector import Wanted

_BAND_POINTS = 5  # of the band's frequencies, that the search follows
_KERNEL_LENGTH = 1 / 3  # of the period
_KERNEL_SPANS = (0.7, 3.0)  # the fewest and the most of its lengths that a value's range may span
_MISSED_RAD = np.radians(20)  # at the design frequency; less may be traded for the band


@dataclass(frozen=True)
class FreeGoal:
    patterns: Goal  # its frequencies are those of `optimize_ghz`
    required_ghz: tuple[float, ...]  # where the requirements are judged
    radiation: RadiationModel


def free_layout(
    first: Layout,
    channels: tuple[Channel, ...],
    wanted: Wanted,
    design: CellDesign,
    response: EachCellSolved,
    goal: FreeGoal,
    solver: Solver,
) -> Layout:
    """`first` is the best that the sizes alone can do. The channels share their rays."""
    frequencies = _frequencies(channels[0], goal)
    aims = band_aims(channels, wanted, frequencies, design.family.size_count)
    allowed = AllowedCells(design.family, response.limits)
    pool = candidate_pool(design, allowed, first.values)
    require_two_phases(solver, pool, aims)
    announce_cost(design, pool, aims, passes=1 + PASSES * goal.patterns.holds_patterns)

    library = Library(solver, aims.ghz, channels[0].rays.specular_uv)
    likes = free_preferences(allowed, pool, first.sites, goal.patterns.etch_rms_mm)
    nominal = _nominal_diagonal(design, response, first, channels[0], frequencies, aims)
    search = Search(library, allowed, aims, likes, pool, aims.best_offset_rad(nominal))
    found = search.run(free_kernel(allowed, likes, pool))
    matched = search.or_else(found.verified, first.values, nominal)
    drawn = _held_to_patterns(search, matched, channels, frequencies, goal) if goal.patterns.holds_patterns else matched

    sampling = Sampling(
        ghz=tuple(channels[0].ghz[frequencies].tolist()),
        shapes=len(library.surrogate.values),
        error_rad=tuple(np.quantile(found.error_rad, (0.5, 0.95, 1.0)).tolist()),
        follows_patterns=drawn is not matched,
    )
    assert first.intent is not None
    intent = replace(
        _with_phases(first.intent, channels, wanted, search, matched, drawn),
        phase_range_rad=max(first.intent.phase_range_rad, covered_rad(found.reachable_rad, _MISSED_RAD / 2)),
        unoptimised=first.swept_mm,
        sampling=sampling,
    )
    parameters = size_parameters(design.family, response.limits.sizes_mm)
    return replace(first, parameters=parameters, values=drawn.values, intent=intent)


def _nominal_diagonal(
    design: CellDesign, response: EachCellSolved, first: Layout, channel: Channel, frequencies: Ints, aims: Aims
) -> Complexes:
    """Return (n, F, 2) from the nominal tables. A frequency that only probes the delay repeats the last of theirs."""
    ghz = channel.ghz[frequencies[np.minimum(np.arange(len(aims.ghz)), len(frequencies) - 1)]]
    rays = channel.rays
    points = CellPoints.broadcast(first.swept_mm[:, None], ghz, rays.theta_rad[:, None], rays.phi_rad[:, None])
    return diagonal_of(response.reflection(design, points).reshape(-1, len(ghz), 2, 2))


def _with_phases(
    intent: Intent, channels: tuple[Channel, ...], wanted: Wanted, search: Search, matched: Verified, drawn: Verified
) -> Intent:
    """Return the notes with the phases that the cells were matched to, and which of them fell short."""
    aims = search.aims
    offset_rad = search.offset_rad[aims.design_index, : len(channels)]
    required_rad = wrap_rad(wanted.phase_rad + offset_rad[:, None])
    truncated = (np.abs(wrap_rad(_achieved_rad(channels, matched, aims) - required_rad)) > _MISSED_RAD).any(axis=0)
    if drawn is not matched:  # the optimiser's goal is the pattern, so its phases count as required
        required_rad = np.where(truncated, required_rad, _achieved_rad(channels, drawn, aims))
    turns = _delay_turns(aims, drawn, search.offset_rad)
    return replace(intent, required_rad=required_rad, offset_rad=offset_rad, truncated=truncated, delay_turns=turns)


def _frequencies(channel: Channel, goal: FreeGoal) -> Ints:
    """Return the indices of `optimize_ghz`, or else of a few across the band; and always the design frequency's."""
    if goal.patterns.ghz:
        return np.union1d(goal.patterns.frequencies(channel), [channel.design_index])
    low, high = channel.ghz[0], channel.ghz[-1]
    spread = np.linspace(low, high, _BAND_POINTS)
    spread[1 + np.argmin(np.abs(spread[1:-1] - channel.design_ghz))] = channel.design_ghz
    required = goal.required_ghz if goal.patterns.holds_patterns else ()
    return replace(goal.patterns, ghz=(*spread, *required)).frequencies(channel)


def free_preferences(allowed: AllowedCells, pool: Floats, sites: Sites, etch_rms_mm: float) -> Preferences:
    period_mm = allowed.limits.lattice.spacing_mm
    etch_mm = charged_etch_mm(period_mm, etch_rms_mm)
    nominal = np.array([dimension.nominal for dimension in free_dimensions(allowed.family)])
    scale_mm = equivalent_sizes_mm(allowed, pool)
    return Preferences.of(scale_mm, period_mm, etch_mm, nominal, allowed.bounds, sites.neighbour_pairs())


def free_kernel(allowed: AllowedCells, likes: Preferences, pool: Floats) -> Kernel:
    ranges = np.ptp(allowed.bounds, axis=0)
    spans = np.clip(ranges * likes.scale_mm / (_KERNEL_LENGTH * likes.period_mm), *_KERNEL_SPANS)
    return Kernel(ranges / spans, bool(are_mirror_images(allowed.family, pool[:32]).all()))


def _held_to_patterns(
    search: Search, verified: Verified, channels: tuple[Channel, ...], frequencies: Ints, goal: FreeGoal
) -> Verified:
    """Optimise at `optimize_ghz`, or else over the band; if no mask holds over that, `[require]` comes first."""

    def at(ghz: tuple[float, ...]) -> PatternSearch:
        models = [
            PatternModel(
                cell_radiator(goal.radiation, channel, frequency),
                int(np.searchsorted(frequencies, frequency)),
                channel.incident[frequency],
                *goal.patterns.pattern(index, channel, frequency),
            )
            for index, channel in enumerate(channels)
            for frequency in replace(goal.patterns, ghz=ghz).frequencies(channel).tolist()
        ]
        return PatternSearch(search, models, goal.patterns.etch_rms_mm)

    band_ghz = goal.patterns.ghz or tuple(channels[0].ghz[frequencies].tolist())
    verified = at(band_ghz).best_from(verified, goal.patterns.evaluations)
    if goal.patterns.ghz or len(goal.required_ghz) == len(band_ghz):
        return verified
    required = at(goal.required_ghz)
    return verified if required.keeps_masks(verified) else required.best_from(verified, goal.patterns.evaluations)


def _achieved_rad(channels: tuple[Channel, ...], verified: Verified, aims: Aims) -> Floats:
    at_design = verified.reflection[:, aims.design_index]
    return np.asarray(np.angle([channel.co_polar_reflection(at_design) for channel in channels]))


def covered_rad(phase_rad: Floats, least_gap_rad: float) -> float:
    """Return the arc of the circle that these phases fill: all of it, unless they leave a gap that cells would miss."""
    rising = np.sort(phase_rad)
    gap_rad = float(np.diff(rising, append=rising[0] + 2 * np.pi).max())
    return 2 * np.pi - (gap_rad if gap_rad > least_gap_rad else 0.0)


def _delay_turns(aims: Aims, verified: Verified, offset_rad: Floats) -> Ints:
    """Return (n,): the whole turns by which each cell misses its true delay, read from the phase's slope."""
    relative = aims.relative(verified.diagonal, offset_rad)[:, :, np.argmax(aims.share[aims.design_index])]
    drift_rad = np.angle(relative[:, 1:] * relative[:, :-1].conj()).sum(axis=1)
    turns = drift_rad * aims.ghz[aims.design_index] / np.ptp(aims.ghz) / (2 * np.pi)
    return np.asarray(np.rint(turns), dtype=np.int64)
