"""The headline figures. Each names its frequency and its polarization, which of two is the worse."""

from collections.abc import Callable

from rfa.analysis.figures import Figures
from rfa.analysis.reliability import TRUSTED_DB
from rfa.report.pages.design.build import Build
from rfa.report.pages.design.focus import focus_tiles
from rfa.report.widgets.blocks import Tile
from rfa.report.widgets.coverage_map import place_words
from rfa.report.widgets.numbers import MISSING, brief, fixed
from rfa.report.widgets.performance import beamwidths, gain_name, level
from rfa.report.widgets.trust import TRUSTED_AXIAL_RATIO_DB

_MOST_TILES = 6


def headline_tiles(build: Build) -> list[Tile]:
    """Return the weightiest first."""
    both = build.design_figures
    tiles = [_gain_tile(build)]
    tiles += focus_tiles(build, _of_both(build)) if build.is_focused else [_efficiency_tile(build) or _peak_tile(build)]
    if both[0].scattering:
        specular = _highest(build, lambda at: at.scattering.specular.level_db if at.scattering else 0.0)
        tiles.append(_level_tile("Specular level", *specular, "beam"))
    tiles += _shape_tiles(build)
    if both[0].axial_ratio_db is not None:
        tiles.append(_axial_ratio_tile(*_highest(build, lambda at: at.axial_ratio_db or 0.0)))
    tiles.append(_level_tile("Sidelobes", *_highest(build, lambda at: at.sidelobe_db)))
    tiles.append(_level_tile("Cross-polar", *_highest(build, lambda at: at.cross_polar_db)))
    tiles += _bandwidth_tiles(build)
    if build.layout.intent and not build.is_optimised:  # other copper has no phases to miss
        errors_deg = [channel.phase_error_rms_deg or 0.0 for channel in build.check.channels]
        at = _at(build, errors_deg.index(max(errors_deg)))
        tiles.append(Tile("Phase error", fixed(max(errors_deg), 1), "°", f"rms over all cells, {at}"))
    return tiles[:_MOST_TILES]


def _at(build: Build, polarization: int) -> str:
    return f"at {build.design_ghz_words}, {build.worse_polarization(polarization)}"


def _of_both(build: Build) -> str:
    return f"at {build.design_ghz_words}, {build.both_polarizations}"


def _highest(build: Build, figure: Callable[[Figures], float]) -> tuple[float, str]:
    """Return a figure in the polarization where it is highest, and the words for that."""
    values = [figure(at) for at in build.design_figures]
    return max(values), _at(build, values.index(max(values)))


def _lowest(build: Build, figure: Callable[[Figures], float]) -> tuple[Figures, str]:
    values = [figure(at) for at in build.design_figures]
    index = values.index(min(values))
    return build.design_figures[index], _at(build, index)


def _gain_tile(build: Build) -> Tile:
    weakest, at = _lowest(build, lambda each: each.min_gain_dbi)
    blockage_db = max(each.blockage_db for each in build.design_figures)
    place = weakest.mask.weakest if weakest.mask else None
    details = (
        "" if build.reliability.gain_db is None else f"± {brief(build.reliability.gain_db, 'dB')}",
        place_words(place) if place and place.latitude_deg is not None else "",
        f"before {fixed(blockage_db, 1, 'dB')} of blockage" if blockage_db >= 0.05 else "",
        at,
    )
    return Tile(gain_name(weakest), fixed(weakest.min_gain_dbi), build.quantity.unit, ", ".join(filter(None, details)))


def _efficiency_tile(build: Build) -> Tile | None:
    """That of a reflector, if each polarization has pencil beams."""
    if any(each.scattering is None or each.scattering.efficiency is None for each in build.design_figures):
        return None
    least, at = _lowest(build, lambda each: each.scattering.efficiency or 0.0 if each.scattering else 0.0)
    assert least.scattering is not None and least.scattering.efficiency is not None
    ideal = f"of the ideal {fixed(least.scattering.ideal_rcs_dbsm, 1, 'dBsm')}"
    if any(len(each.lobes) != 1 for each in build.design_figures):
        ideal = "of the ideal, in all beams"
    return Tile("Efficiency", fixed(100 * least.scattering.efficiency, 1), "%", f"{ideal}, {at}")


def _peak_tile(build: Build) -> Tile:
    if all(len(each.lobes) == 1 for each in build.design_figures):
        least, at = _lowest(build, lambda each: each.aperture_efficiency)
        area = f"of {fixed(least.budget.area_dbi, 1, 'dBi')} from this area"
        return Tile("Aperture efficiency", fixed(100 * least.aperture_efficiency, 1), "%", f"{area}, {at}")
    least, at = _lowest(build, lambda each: each.peak_gain_dbi)
    name, unit = least.quantity.name, least.quantity.unit
    return Tile(f"Peak {name}", fixed(least.peak_gain_dbi), unit, f"{_peak_words(least)}, {at}")


def _peak_words(figures: Figures) -> str:
    return f"θ = {fixed(figures.peak_theta_deg, 1)}°, φ = {fixed(figures.peak_phi_deg, 1)}°"


def _shape_tiles(build: Build) -> list[Tile]:
    both = build.design_figures
    if any(each.mask for each in both):
        worst_db, at = _highest(build, lambda each: each.mask.worst_db if each.mask else -1.0)
        return [Tile("Worst mask violation", fixed(worst_db), "dB", at)]
    lobes = [lobe for each in both for lobe in each.lobes]
    if not lobes:
        return []
    along_deg, across_deg = (max(lobe.beamwidth_deg[plane] for lobe in lobes) for plane in (0, 1))
    errors_deg = [lobe.pointing_error_deg for lobe in lobes if lobe.pointing_error_deg is not None]
    pointing = f"points within {fixed(max(errors_deg), 2, '°')}" if errors_deg else _peak_words(both[0])
    return [Tile("3 dB beamwidth", beamwidths((along_deg, across_deg)), "°", f"{pointing}, {_of_both(build)}")]


def _level_tile(name: str, level_db: float, at: str, reference: str = "peak") -> Tile:
    if level(level_db) is None:
        return Tile(name, MISSING, "", f"none to measure {at}")
    if level_db < TRUSTED_DB:
        computed = f"The {fixed(level_db, 1, 'dB')} computed is too low to trust"
        return Tile(name, f"< {brief(TRUSTED_DB)}", "dB", f"from the {reference}, {at}. {computed}")
    return Tile(name, fixed(level_db, 1), "dB", f"from the {reference}, {at}")


def _axial_ratio_tile(ratio_db: float, at: str) -> Tile:
    if ratio_db < TRUSTED_AXIAL_RATIO_DB:
        computed = f"The {fixed(ratio_db, 2, 'dB')} computed is too low to trust"
        return Tile("Axial ratio", f"< {fixed(TRUSTED_AXIAL_RATIO_DB)}", "dB", f"{at}. {computed}")
    return Tile("Axial ratio", fixed(ratio_db), "dB", at)


def _bandwidth_tiles(build: Build) -> list[Tile]:
    bands = [channel.bandwidths[0] for channel in build.check.channels if channel.bandwidths]
    if not bands:
        return []
    index = min(range(len(bands)), key=lambda each: bands[each].width_ghz)
    band = bands[index]
    width = ("≥ " if band.open_ended else "") + fixed(band.width_ghz)
    ends = f"{fixed(band.low_ghz)} to {fixed(band.high_ghz, 2, 'GHz')}"
    return [Tile("1 dB bandwidth", width, "GHz", f"{ends}, {build.worse_polarization(index)}")]
