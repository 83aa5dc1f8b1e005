"""Requirements and tolerances that the design gives no meaning."""

from collections.abc import Iterator

from rfa.base.codes import antenna as codes
from rfa.base.diagnostics import Diagnostic
from rfa.spec.frequencies import merged_ghz
from rfa.spec.models.beam import AnyBeam, MultiBeam, PencilBeam
from rfa.spec.models.codebook import Codebook
from rfa.spec.models.element import IdealElement
from rfa.spec.models.fabrication import Fabrication
from rfa.spec.models.feed import AnyFeed
from rfa.spec.models.frequency import Frequency
from rfa.spec.models.layout import LayoutFile
from rfa.spec.models.require import Require
from rfa.spec.models.tolerance import Tolerance

_CELL_ERRORS = ("over_etch_mm", "permittivity_percent", "thickness_percent")
_FEED_ERRORS = ("feed_position_mm", "feed_aim_deg")


def _unmeasurable(require: Require, keys: tuple[str, ...], reason: str, hint: str) -> Iterator[Diagnostic]:
    for key in keys:
        if getattr(require, key) is not None:
            yield codes.REQUIREMENT_UNMEASURABLE(f"{key} cannot be judged: {reason}", hint, key=f"require.{key}")


def beam_has_figures(
    require: Require, beam: AnyBeam | None, beam_y: AnyBeam | None, codebook: Codebook | None, layout: LayoutFile | None
) -> Iterator[Diagnostic]:
    beams = [each for each in (beam, beam_y) if each is not None]
    if codebook is not None and layout is None:
        beams.append(codebook.first_beam)
    if beam is not None and beam.kind == "focus":  # its own checks refuse these
        return
    if not beams:
        aimed = ("max_mask_violation_db", "max_mask_error_db2", "max_pointing_error_deg")
        yield from _unmeasurable(require, aimed, "the spec states no beam", "add [beam]")
        return
    if all(isinstance(each, PencilBeam) and each.sidelobe_db is None and not each.nulls for each in beams):
        keys: tuple[str, ...] = ("max_mask_violation_db", "max_mask_error_db2")
        yield from _unmeasurable(require, keys, "a plain pencil beam has no mask", "use max_sidelobe_db")
    if not any(isinstance(each, PencilBeam | MultiBeam) for each in beams):
        keys = ("max_pointing_error_deg", "max_beamwidth_deg", "min_beamwidth_deg")
        yield from _unmeasurable(require, keys, "a shaped beam has no axis", "use max_mask_violation_db")


def polarization_has_axial_ratio(require: Require, feed: AnyFeed) -> Iterator[Diagnostic]:
    if feed.polarization not in ("rhcp", "lhcp"):
        yield from _unmeasurable(require, ("max_axial_ratio_db",), "the beam is linear", "use max_cross_polar_db")


def band_has_width(require: Require, frequency: Frequency) -> Iterator[Diagnostic]:
    if len(merged_ghz(frequency)) < 2:
        keys = ("min_bandwidth_1db_ghz", "min_bandwidth_3db_ghz")
        yield from _unmeasurable(require, keys, "no band is analysed", "give frequency.band_ghz and points")


def levels_lie_below_peak(require: Require) -> Iterator[Diagnostic]:
    for key in ("max_sidelobe_db", "max_cross_polar_db", "max_specular_db", "max_stray_lobe_db"):
        limit_db = getattr(require, key)
        if limit_db is not None and limit_db > 0:
            message = f"{key} = {limit_db:g} allows a level above the beam's peak"
            yield codes.REQUIREMENT_ODD_SIGN(message, f"did you mean {-limit_db:g}?", key=f"require.{key}")


def tolerances_act(
    tolerance: Tolerance, fabrication: Fabrication, element: object, require: Require
) -> Iterator[Diagnostic]:
    on_cells = [f"tolerance.{key}" for key in _CELL_ERRORS if getattr(tolerance, key)]
    if fabrication.tolerance_mm:
        on_cells.append("fabrication.tolerance_mm")
    elif tolerance.scenario != "together":
        message = "scenario says how fabrication.tolerance_mm acts, but there is none"
        yield codes.TOLERANCE_UNUSED(message, "give fabrication.tolerance_mm", key="tolerance.scenario")
    is_ideal = isinstance(element, IdealElement)
    for key in on_cells if is_ideal else ():
        yield codes.TOLERANCE_UNUSED("ideal cells have no copper or laminate to vary", "remove it", key=key)

    if require.min_yield is None:
        return
    if not any(getattr(tolerance, key) for key in _FEED_ERRORS) and (is_ideal or not on_cells):
        message = "no tolerance is stated, so the yield is that of a perfect board"
        yield codes.TOLERANCE_UNUSED(message, "give fabrication.tolerance_mm or [tolerance]", key="require.min_yield")
    if not require.model_dump(exclude_none=True, exclude={"at_ghz", "min_yield", "accept"}):
        message = "nothing else is required, so every trial passes"
        yield codes.TOLERANCE_UNUSED(
            message, "add a requirement such as min_gain_dbi or min_rcs_dbsm", key="require.min_yield"
        )


CHECKS = (beam_has_figures, polarization_has_axial_ratio, band_has_width, levels_lie_below_peak, tolerances_act)
