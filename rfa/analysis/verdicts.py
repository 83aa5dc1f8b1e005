"""The keys of `[require]`: which figure each bounds, and the finding when it is missed."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from rfa.analysis.figures import Figures, Verdict
from rfa.antenna.quantity import unit_of_change
from rfa.base.arrays import Real
from rfa.base.codes import antenna as codes
from rfa.base.codes.focus import FOCUS_MISSED
from rfa.base.codes.waves import CROSS_SECTION_MISSED, STRAY_LOBE_MISSED
from rfa.base.diagnostics import Code, Diagnostic


@dataclass(frozen=True)
class Rule:
    key: str
    figure: str
    title: str
    unit: str
    code: Code
    hint: str

    @property
    def is_floor(self) -> bool:
        return self.key.startswith("min_")

    def margin(self, value: Real, limit: float) -> Real:
        return value - limit if self.is_floor else limit - value


@dataclass(frozen=True)
class Reading:
    """Figures by name, and where they were taken."""

    values: Mapping[str, float]
    ghz: float | None = None
    polarization: str | None = None


_NO_GAIN_DBI = -119.0  # levels end at -120 dB

_GAIN = "the efficiency budget in the report shows where the gain goes"
_SIDELOBE = (
    "taper the illumination more, or give the beam a sidelobe_db to synthesise; "
    "a lobe in the band where a mask lets the beam fall counts too, so narrow that band"
)
_PURITY = "bring the feed nearer the aperture's axis, or move it further away"
_CROSS = f"synthesis leaves the cross-polar field free, and only synthesis.optimize_ghz lowers it; or {_PURITY}"
_MASK = "use a larger aperture or a looser mask, or optimise the copper with synthesis.optimize_ghz"
_SQUINT = "a beam squints least near the specular direction, or with true time delay"
_BAND = "use a thicker laminate, an element with a gentler phase curve, or a more distant feed"
_WIDTH = "the width follows the aperture's size and its taper"
_SHADOW = "offset the feed from the beam, or make it smaller"
_RANGE = "widen element.size_mm, or use an element whose phase range passes 360°"
_YIELD = "the report names the cause that matters most: tighten it, or leave more margin"
_REFLECTED = 'see the budget in the report; a steep beam is helped by synthesis.optimize_model = "whole-board"'
_STRAY = "give the beam a null there, or use a shorter period or a wider phase range; the report lists the lobes"
_FOCUSED = "the budget in the report shows where the power goes; a nearer point or a larger board gives more"
_SPOT = "a spot narrows and shortens as the board grows, the point comes nearer, or the rim is lit more"
_MOVED = "a spot moves least over the band where the point lies in the specular direction, or with true time delay"
_HINTS_OF_A_FOCUS = {
    _SIDELOBE: "taper the illumination more, or use an element with a wider phase range",
    _CROSS: "bring the point and the source nearer the board's axis, or optimise with synthesis.optimize_ghz",
    _PURITY: "bring the point and the source nearer the board's axis",
}
_HINTS_UNDER_A_WAVE = {
    _SIDELOBE: "a board that is lit evenly has sidelobes near -13 dB: give the beam a sidelobe_db to synthesise",
    _PURITY: "turn the board so that the wave and the beam are nearer its normal",
    _CROSS: "only synthesis.optimize_ghz lowers it; it is least with the wave and the beam in the xz or yz plane",
    _BAND: "a beam squints least near the specular direction; or use a thicker laminate, or a smaller board",
    _WIDTH: "the width follows the aperture's size as the beam sees it",
}

RULES = (
    Rule("min_gain_dbi", "min_gain_dbi", "gain", "dBi", codes.GAIN_MISSED, _GAIN),
    Rule("min_rcs_dbsm", "min_rcs_dbsm", "cross-section", "dBsm", CROSS_SECTION_MISSED, _REFLECTED),
    Rule("min_efficiency", "efficiency", "efficiency", "", CROSS_SECTION_MISSED, _REFLECTED),
    Rule("max_specular_db", "specular_db", "specular level", "dB", STRAY_LOBE_MISSED, _STRAY),
    Rule("max_stray_lobe_db", "stray_lobe_db", "highest stray lobe", "dB", STRAY_LOBE_MISSED, _STRAY),
    Rule("min_focusing_gain_db", "min_focusing_gain_db", "focusing gain", "dB", FOCUS_MISSED, _FOCUSED),
    Rule("min_field_v_per_m", "field_v_per_m", "field at the point", "V/m", FOCUS_MISSED, _FOCUSED),
    Rule("min_power_density_w_per_m2", "power_density_w_per_m2", "power density", "W/m²", FOCUS_MISSED, _FOCUSED),
    Rule("min_spot_power_fraction", "spot_power_fraction", "share of power in the spot", "", FOCUS_MISSED, _FOCUSED),
    Rule("max_spot_offset_mm", "spot_offset_mm", "spot's offset", "mm", FOCUS_MISSED, _MOVED),
    Rule("max_spot_width_mm", "widest_mm", "spot's wider width", "mm", FOCUS_MISSED, _SPOT),
    Rule("min_spot_width_mm", "narrowest_mm", "spot's narrower width", "mm", FOCUS_MISSED, _SPOT),
    Rule("max_spot_depth_mm", "spot_depth_mm", "spot's depth", "mm", FOCUS_MISSED, _SPOT),
    Rule("min_spot_depth_mm", "spot_depth_mm", "spot's depth", "mm", FOCUS_MISSED, _SPOT),
    Rule("max_sidelobe_db", "sidelobe_db", "sidelobe level", "dB", codes.SIDELOBE_MISSED, _SIDELOBE),
    Rule("max_cross_polar_db", "cross_polar_db", "cross-polar level", "dB", codes.POLARIZATION_MISSED, _CROSS),
    Rule("max_mask_violation_db", "mask_worst_db", "mask violation", "dB", codes.MASK_MISSED, _MASK),
    Rule("max_mask_error_db2", "mask_error_db2", "mask error", "dB²", codes.MASK_MISSED, _MASK),
    Rule("max_axial_ratio_db", "axial_ratio_db", "axial ratio", "dB", codes.POLARIZATION_MISSED, _PURITY),
    Rule("max_pointing_error_deg", "pointing_error_deg", "pointing error", "°", codes.BEAM_MISSED, _SQUINT),
    Rule("max_beamwidth_deg", "widest_deg", "wider beamwidth", "°", codes.BEAM_MISSED, _WIDTH),
    Rule("min_beamwidth_deg", "narrowest_deg", "narrower beamwidth", "°", codes.BEAM_MISSED, _WIDTH),
    Rule("min_aperture_efficiency", "aperture_efficiency", "aperture efficiency", "", codes.GAIN_MISSED, _GAIN),
    Rule("min_bandwidth_1db_ghz", "bandwidth_1db_ghz", "1 dB bandwidth", "GHz", codes.BANDWIDTH_MISSED, _BAND),
    Rule("min_bandwidth_3db_ghz", "bandwidth_3db_ghz", "3 dB bandwidth", "GHz", codes.BANDWIDTH_MISSED, _BAND),
    Rule("max_blockage_db", "blockage_db", "blockage", "dB", codes.BLOCKAGE_MISSED, _SHADOW),
    Rule("max_truncated_cells", "truncated_cells", "number of truncated cells", "", codes.TRUNCATION_MISSED, _RANGE),
)
YIELD_RULE = Rule("min_yield", "yield", "yield", "", codes.YIELD_MISSED, _YIELD)


def named_figures(figures: Figures) -> dict[str, float]:
    """Return the figures that this beam has, by the names that the rules use."""
    widths_deg = [width_deg for lobe in figures.lobes for width_deg in lobe.beamwidth_deg]
    values = {
        "gain_dbi": figures.gain_dbi,
        figures.quantity.key("min_gain_dbi"): figures.min_gain_dbi,
        "sidelobe_db": figures.sidelobe_db,
        "cross_polar_db": figures.cross_polar_db,
        "mask_worst_db": figures.mask.worst_db if figures.mask else None,
        "mask_error_db2": figures.mask.error_db2 if figures.mask else None,
        "axial_ratio_db": figures.axial_ratio_db,
        "pointing_error_deg": figures.pointing_error_deg,
        "widest_deg": max(widths_deg, default=None),
        "narrowest_deg": min(widths_deg, default=None),
    }
    if focus := figures.focus:
        values |= {
            "field_v_per_m": focus.field_v_per_m,
            "power_density_w_per_m2": focus.power_density_w_per_m2,
            "spot_power_fraction": focus.spot_power_fraction,
            "spot_offset_mm": focus.spot_offset_mm,
            "widest_mm": float(np.max(focus.spot_width_mm)),  # NaN if either is
            "narrowest_mm": float(np.min(focus.spot_width_mm)),
            "spot_depth_mm": focus.spot_depth_mm,
            "blockage_db": figures.blockage_db,
        }
    elif scattering := figures.scattering:
        values |= {
            "efficiency": scattering.efficiency,
            "specular_db": scattering.specular.level_db,
            "stray_lobe_db": scattering.stray_lobe_db,
        }
    else:
        values |= {"aperture_efficiency": figures.aperture_efficiency, "blockage_db": figures.blockage_db}
    radiates = figures.peak_gain_dbi > _NO_GAIN_DBI  # with no peak, "no sidelobe" and the like mean nothing
    return {name: value if radiates else math.nan for name, value in values.items() if value is not None}


def verdict(rule: Rule, limit: float, readings: Iterable[Reading]) -> Verdict:
    """Return a rule's worst case. A figure that is not a finite number, or that no reading has, is a miss."""
    having = [reading for reading in readings if rule.figure in reading.values]
    unmeasured = [reading for reading in having if not math.isfinite(reading.values[rule.figure])]
    if unmeasured or not having:
        where = unmeasured[0] if unmeasured else Reading({})
        return Verdict(rule.key, rule.title, rule.unit, limit, math.nan, math.nan, where.ghz, where.polarization)
    worst = min(having, key=lambda reading: rule.margin(reading.values[rule.figure], limit))
    value = worst.values[rule.figure]
    margin = rule.margin(value, limit)
    return Verdict(rule.key, rule.title, rule.unit, limit, value, margin, worst.ghz, worst.polarization)


def finding(rule: Rule, missed: Verdict, remark: str = "") -> Diagnostic:
    place = f" at {missed.ghz:g} GHz" if missed.ghz is not None else ""
    if missed.polarization:
        place += f" in {missed.polarization} polarization"
    if math.isnan(missed.value):
        message = f"the {rule.title} could not be measured{place}, so {rule.key} = {missed.limit:g} is not met"
        hint = "check that the cells reflect and that the feed lights them"
        if rule.code is FOCUS_MISSED and "spot" in rule.key:
            hint = "the spot runs off the plane, which beam.plane_size_mm sets, or reaches too near the board"
        return rule.code(message, hint, key=f"require.{rule.key}")
    decimals = _decimals(missed)
    value = _quantity(f"{missed.value:z.{decimals}f}", rule.unit)
    shortfall = _quantity(f"{-missed.margin:.{decimals}f}", unit_of_change(rule.unit))
    bound = f"{'below' if rule.is_floor else 'above'} {rule.key} = {missed.limit:g}"
    message = f"the {rule.title} is {value}{place}, {shortfall} {bound}{remark}"
    return rule.code(message, rule.hint, key=f"require.{rule.key}")


def under_a_wave(rule: Rule) -> Rule:
    """Return the rule with a hint that suits a plane wave."""
    return replace(rule, hint=_HINTS_UNDER_A_WAVE.get(rule.hint, rule.hint))


def of_a_focus(rule: Rule) -> Rule:
    """Return the rule with a hint that suits a focused beam."""
    return replace(rule, hint=_HINTS_OF_A_FOCUS.get(rule.hint, rule.hint))


def _decimals(missed: Verdict) -> int:
    """Return enough decimals to show the shortfall."""
    if missed.key == "max_truncated_cells":
        return 0
    return next((count for count in range(2 if missed.unit else 3, 6) if -missed.margin >= 10**-count), 6)


def _quantity(number: str, unit: str) -> str:
    return f"{number}{unit}" if unit in ("", "°") else f"{number} {unit}"
