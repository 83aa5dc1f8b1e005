"""Why a figure other than the gain is missed, and the changes to try on it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from rfa.analysis.reliability import TRUSTED_DB
from rfa.analysis.what_if import lowest_gain_db
from rfa.antenna.radiation.grating import has_grating_lobe
from rfa.report.pages.advice import cell_changes, feed_changes
from rfa.report.pages.advice.miss import Diagnosis, Miss
from rfa.report.pages.advice.study import Study, Trial
from rfa.report.pages.design.build import FALSE_CROSS_POLAR
from rfa.report.widgets.numbers import brief, counted, fixed

_TAPERS = (1.0, 1.45, 2.1)  # each try's taper over the first one's
_FIRST_TAPER_DB = 10.0


def other_diagnosis(miss: Miss) -> Diagnosis:
    key, study = miss.verdict.key, miss.study
    if key == "max_cross_polar_db" and study.build.has_false_cross_polar and miss.verdict.value < TRUSTED_DB:
        return Diagnosis(f"The miss may not be real, as {FALSE_CROSS_POLAR}.", 'Set analysis.model = "whole-board".')
    if key in _WITHOUT_PATTERNS:
        return _WITHOUT_PATTERNS[key](miss)
    if key in ("max_sidelobe_db", "max_stray_lobe_db") and _has_grating_lobe(study):
        cause = "The period is so long that a grating lobe is in sight."
        return Diagnosis(cause, 'Shorten aperture.period_mm, or use aperture.lattice = "triangular".')
    mended = cell_changes.true_phases(study) if study.figures.budget.phase_db < -0.01 else None
    is_off_band = not study.is_at_design and miss.is_met_at_design
    if is_off_band or (mended is not None and miss.margin_after(mended) >= 0):
        cause = "It is met at the design frequency. " * is_off_band + cell_changes.phase_cause(study)
        return Diagnosis(cause, cell_changes.phase_words(study), (cell_changes.more_bits(study), mended))
    return _OF_THE_PATTERN.get(key, _spot_size)(miss)


def _has_grating_lobe(study: Study) -> bool:
    case = study.cases[0]
    beams_uv = case.target.directions_uv
    return len(beams_uv) > 0 and bool(has_grating_lobe(case.channel.sites, study.figures.ghz, beams_uv).any())


def _more_taper(study: Study) -> Iterator[Trial | None]:
    if study.feed is not None and study.has_closed_form:
        first = max(_FIRST_TAPER_DB / max(-study.build.illumination.edge_taper_db, 1.0), _TAPERS[1])
        yield from (feed_changes.tapered(study, first * factor) for factor in _TAPERS)


def _sidelobes(miss: Miss) -> Diagnosis:
    study, spec = miss.study, miss.study.build.spec
    if not study.has_closed_form:
        if spec.layout is not None:
            return Diagnosis(
                "The cells are given, and their phases set the sidelobes.", cell_changes.phase_words(study)
            )
        cause = "The synthesis holds the sidelobes no lower than its mask asks, and not at all where the beam falls."
        band = "beam.main_lobe_deg" if study.figures.lobes else "beam.transition_deg"
        is_file = spec.beam is not None and spec.beam.kind == "mask"
        return Diagnosis(
            cause, "Lower the upper bound in beam.file." if is_file else f"Lower beam.sidelobe_db, or narrow {band}."
        )
    may_synthesise = spec.layout is None and not study.build.is_focused and not spec.codebook
    synthesise = f"Set beam.sidelobe_db = {miss.verdict.limit - 1:g} to synthesise them." * may_synthesise
    if study.feed is None:
        rounder = 'Set aperture.shape = "ellipse", which has about −17 dB.'
        return Diagnosis("A board that is lit evenly has sidelobes near −13 dB.", synthesise or rounder)
    rim = fixed(-study.build.illumination.edge_taper_db, 1, "dB")
    change = f"Light the rim less, by a narrower feed or a nearer {study.key('feed.position_mm')}. {synthesise}"
    return Diagnosis(
        f"The taper sets them: the rim is lit {rim} below the brightest cell.", change.strip(), _more_taper(study)
    )


def _polarization(miss: Miss) -> Diagnosis:
    study, steepest = miss.study, fixed(math.degrees(miss.study.build.channel.rays.theta_rad.max()), 0, "°")
    cause = f"Rays meet the board at up to {steepest} from its normal, where the field and the cells turn cross-polar."
    source = study.key("feed.position_mm") if study.feed else "feed.theta_deg"
    change = f"Bring {source} and the beam nearer the board's axis, or optimise the copper with synthesis.optimize_ghz."
    return Diagnosis(cause, change, feed_changes.moved_to_axis(study))


def _mask(miss: Miss) -> Diagnosis:
    spec = miss.study.build.spec
    keys = "beam.file" if spec.beam is not None and spec.beam.kind == "mask" else "beam.sidelobe_db"
    if spec.beam is not None and spec.beam.kind in ("contour", "sector-cosec"):
        keys = "beam.ripple_db, beam.sidelobe_db or beam.transition_deg"
    if spec.layout is not None:
        return Diagnosis(cell_changes.phase_cause(miss.study), cell_changes.phase_words(miss.study))
    cause = (
        "Even cells with perfect phases miss the mask: it is too tight for this aperture, or the search ended early."
    )
    if not miss.study.is_at_design:
        cause = "The mask is missed at the design frequency too: it is too tight for this aperture and these cells."
    if miss.study.build.is_optimised:
        cause = "Even the optimised copper misses the mask: it is too tight for this aperture and these cells."
        more = "raise synthesis.optimize_evaluations, or give the cells more to vary with element.free"
        return Diagnosis(cause, f"Enlarge {spec.aperture.extent_key}, loosen {keys}, {more}.")
    change = f"Enlarge {spec.aperture.extent_key}, loosen {keys}, or raise synthesis.evaluations."
    return Diagnosis(
        cause, change + " synthesis.optimize_ghz fits the copper to it." * (spec.element.family != "ideal")
    )


def _too_wide(miss: Miss) -> Diagnosis:
    study, factor = miss.study, miss.verdict.value / miss.verdict.limit
    cause = "The aperture's size as the beam sees it, and how evenly it is lit, set the width."
    larger = (feed_changes.enlarged(study, factor * reserve) for reserve in (1.01, 1.06))
    return Diagnosis(cause, f"Enlarge {study.build.spec.aperture.extent_key}.", larger)


def _too_narrow(miss: Miss) -> Diagnosis:
    cause = "The aperture's size as the beam sees it, and how evenly it is lit, set the width."
    change = f"Make {miss.study.build.spec.aperture.extent_key} smaller."
    return Diagnosis(cause, change, _more_taper(miss.study))


def _pointing(miss: Miss) -> Diagnosis:
    cause = "The peak lies nearer the normal than the direction wanted, as the board looks larger from there."
    if not miss.study.is_at_design:
        cause = "The beam squints with frequency, the more the further it is from the specular direction."
    return Diagnosis(cause, f"Enlarge {miss.study.build.spec.aperture.extent_key}, or lessen beam.theta_deg.")


def _stray(miss: Miss) -> Diagnosis:
    cause = "A sidelobe or a stray lobe of the board stands there; Wave and budget lists them."
    return Diagnosis(cause, "Add the direction to beam.nulls, or set beam.sidelobe_db.")


def _spot_size(miss: Miss) -> Diagnosis:
    cause = "The point's distance over the board's size, and how evenly the board is lit, set the spot's size."
    extent = miss.study.build.spec.aperture.extent_key
    if miss.rule.is_floor:
        return Diagnosis(cause, f"Make {extent} smaller, or move beam.point_mm away.", _more_taper(miss.study))
    return Diagnosis(
        cause, f"Enlarge {extent}, or bring beam.point_mm nearer.", [feed_changes.tapered(miss.study, 0.5)]
    )


def _spot_power(miss: Miss) -> Diagnosis:
    cause = "The rest of the power misses the cells, is lost in them, or lies in the spot's sidelobes."
    if miss.study.feed is None:
        return Diagnosis(
            "The rest of the power lies in the sidelobes of a board that is lit evenly.",
            'Set aperture.shape = "ellipse".',
        )
    return Diagnosis(
        cause, f"Bring {miss.study.key('feed.position_mm')} nearer, or narrow its beam.", _more_taper(miss.study)
    )


def _spot_offset(miss: Miss) -> Diagnosis:
    cause = "A spot's peak is pulled toward the board's axis, the more the smaller the board."
    if not miss.study.is_at_design:
        cause = "The spot moves with frequency, the more the further it is from the specular direction."
    extent = miss.study.build.spec.aperture.extent_key
    return Diagnosis(cause, f"Enlarge {extent}, or bring beam.point_mm nearer the specular direction.")


def _blockage(miss: Miss) -> Diagnosis:
    study = miss.study
    change = f"Move {study.key('feed.position_mm')} out of the beam, or make {study.key('feed.size_mm')} smaller."
    return Diagnosis("The feed stands in the beam.", change, feed_changes.moved_aside(study))


def _truncation(miss: Miss) -> Diagnosis:
    return Diagnosis(cell_changes.phase_cause(miss.study), cell_changes.phase_words(miss.study))


def _bandwidth(miss: Miss) -> Diagnosis:
    """Split the loss at the weaker end of the band, by trying cells that keep their phases at every frequency."""
    build = miss.study.build
    bands = [band for channel in build.check.channels for band in channel.bandwidths]
    if not bands or any(band.open_ended and band.width_ghz == miss.verdict.value for band in bands):
        return Diagnosis("The band runs to the end of the frequencies analysed.", "Widen frequency.band_ghz.")
    ends = (replace(miss.study, frequency=index) for index in (0, len(build.channel.ghz) - 1))
    end = min(ends, key=lambda study: study.figures.min_gain_dbi)
    design = miss.study
    drop_db = design.figures.min_gain_dbi - end.figures.min_gain_dbi
    cause = f"At {brief(end.figures.ghz, 'GHz')} the {end.figures.quantity.name} is {fixed(drop_db, 1, 'dB')} down."
    if design.has_beam:
        steady = [
            replace(there, reflection=here.reflection) for there, here in zip(end.cases, design.cases, strict=True)
        ]
        cells_db = lowest_gain_db(steady) - lowest_gain_db(end.cases)
        cause += (
            f" The cells' own drift costs {fixed(cells_db, 1, 'dB')} of that, and the unequal paths to them and the"
        )
        cause += " change in wavelength cost the rest."
    change = cell_changes.phase_words(end)
    return Diagnosis(cause, change)


def _yield(miss: Miss) -> Diagnosis:
    tolerance = miss.study.build.tolerance
    change = "or set synthesis.optimize_yield, or leave more margin in [require]."
    if not all(verdict.met for verdict in miss.study.build.check.verdicts):
        return Diagnosis("The design misses a requirement even with no error.", "Mend that miss first.")
    if not tolerance.causes:
        return Diagnosis("Too many boards miss a requirement.", f"Tighten fabrication.tolerance_mm, {change}")
    worst = tolerance.causes[0]
    cause = f"Of {counted(len(tolerance.causes), 'error')} tried, that in the {worst.title.lower()} matters most."
    return Diagnosis(cause, f"Tighten {worst.key}, {change}")


_WITHOUT_PATTERNS: dict[str, Callable[[Miss], Diagnosis]] = {
    "max_blockage_db": _blockage,
    "max_truncated_cells": _truncation,
    "min_bandwidth_1db_ghz": _bandwidth,
    "min_bandwidth_3db_ghz": _bandwidth,
    "min_yield": _yield,
    "max_pointing_error_deg": _pointing,
    "max_spot_offset_mm": _spot_offset,
}
_OF_THE_PATTERN: dict[str, Callable[[Miss], Diagnosis]] = {
    "max_sidelobe_db": _sidelobes,
    "max_cross_polar_db": _polarization,
    "max_axial_ratio_db": _polarization,
    "max_mask_violation_db": _mask,
    "max_mask_error_db2": _mask,
    "max_beamwidth_deg": _too_wide,
    "min_beamwidth_deg": _too_narrow,
    "max_specular_db": _stray,
    "min_spot_power_fraction": _spot_power,
    "max_stray_lobe_db": _stray,
}
