"""Makes a response of a table's rows, and says wherever it had to assume, smooth or hold a value."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rfa.base.arrays import Complexes, wavenumber
from rfa.base.codes import files as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.limits import MAX_TABLE_VALUES
from rfa.cell.imported import grid as imported_grid
from rfa.cell.imported.angles import NORMAL_RAD, Incidences, Symmetry, by_plane, cell_mirrors
from rfa.cell.imported.convention import is_opposite_convention, size_trend
from rfa.cell.imported.coverage import rows_for_feed
from rfa.cell.imported.curves import NOISE_RAD, backward_rad, size_curves
from rfa.cell.imported.grid import SAME_FREQUENCY, TableGrid, TableRows
from rfa.cell.imported.polarization import in_xy
from rfa.cell.imported.response import PHASES, ImportedResponse, MainCurve, SizeCurves
from rfa.cell.imported.use import TableUse, about_table

_FEWEST_SIZES = 3
FURTHEST_FREQUENCY = 0.01  # the design frequency may lie this far outside the table's, as a ratio
_COARSE_DEG = 100.0
_ANGLE_SLACK_RAD = np.radians(2)
_MOST_GAIN = 1.25  # a passive cell stays under 1, and an interpolating sweep near it


def table_response(rows: TableRows, use: TableUse) -> ImportedResponse:
    """Return the response at the frequencies of `use`. Its `main` holds the sizes that may be used."""
    mirrors = cell_mirrors(use.design, float(np.median(np.unique(rows.points.size_mm[:, 0]))))
    rows, left_out = rows_for_feed(rows, mirrors, use)
    _check_extent(rows, use)
    with_frequency = imported_grid.frequency_trend(rows)
    grid, findings = _usable(imported_grid.on_grid(rows, np.array(use.ghz), with_frequency <= 0), use)
    findings += check_magnitudes(grid)
    reflection, assumed = in_xy(grid, rows, mirrors, use)

    with_size = size_trend(reflection, use)
    is_opposite, convention = is_opposite_convention(rows, with_size, with_frequency, use)
    falls = (with_size <= 0) != is_opposite
    grid = replace(grid, reflection=at_surface(reflection.conj() if is_opposite else reflection, grid, use.height_mm))

    symmetry = Symmetry(min(mirrors, 4 if _is_isotropic_head_on(grid, rows) else 2))
    incidences = by_plane(symmetry, grid.theta_rad, grid.phi_rad)
    stored = symmetry.folded(grid.reflection, grid.phi_rad.reshape(-1, *(1,) * len(grid.axes_mm)))
    curves = size_curves(grid.axes_mm, stored, falls)
    range_mm, cut = _size_range(grid, use)
    main = _main_curve(grid, curves, range_mm, falls, use)
    held = [*held_frequencies(grid, use.ghz), *held_angles(incidences, use.max_theta_rad)]
    findings += [*left_out, *assumed, *convention, *cut, *held, *_about_curve(main, grid, use)]
    return ImportedResponse(np.array(use.ghz), incidences, curves, main, tuple(findings))


def _check_extent(rows: TableRows, use: TableUse) -> None:
    incidences, *sizes = imported_grid.grid_shape(rows.points)
    if min(sizes) < _FEWEST_SIZES:
        message = f"the table has {min(sizes)} sizes, and needs {_FEWEST_SIZES} or more"
        hint = "sweep the size in steps of about 30 degrees of phase; a table of switched states takes one size_mm"
        raise RfaError(about_table(codes.TABLE_NO_SIZE, message, hint))
    cells = incidences * int(np.prod(sizes))
    if 4 * cells * len(use.ghz) > MAX_TABLE_VALUES:
        message = f"the table's {cells:,} sizes and angles pass the limit of {MAX_TABLE_VALUES:,} values over the band"
        raise RfaError(about_table(codes.TOO_LARGE, message, "sweep fewer sizes or angles, on a regular grid"))


def _usable(grid: TableGrid, use: TableUse) -> tuple[TableGrid, list[Diagnostic]]:
    """Leave out the incidences that lack the design frequency, or most of the sizes."""
    held_ghz = grid.ghz[use.design_index]
    at_design = np.abs(held_ghz / use.design_ghz - 1) <= FURTHEST_FREQUENCY
    if not at_design.any():
        nearest = held_ghz[np.argmin(np.abs(held_ghz - use.design_ghz))]
        message = f"the table does not reach the design frequency of {use.design_ghz:g} GHz; its nearest is {nearest:g}"
        raise RfaError(about_table(codes.TABLE_RANGE, message, "export that frequency, or set frequency_unit"))
    known = np.isfinite(grid.reflection[..., 0, 0]).reshape(*grid.ghz.shape, -1)
    counts = known.sum(axis=-1).min(axis=0) * at_design
    kept = counts >= max(_FEWEST_SIZES, counts.max() / 2)
    if not kept.any():
        message = f"the table has fewer than {_FEWEST_SIZES} sizes at any one frequency and angle"
        raise RfaError(about_table(codes.TABLE_NO_SIZE, message, "solve every size at each frequency and angle"))

    findings = []
    hint = "solve the missing combinations"
    if not kept.all():
        message = f"{(~kept).sum()} of the table's {len(kept)} angles lack most sizes or the design frequency"
        findings.append(about_table(codes.TABLE_DOUBTFUL, f"{message}, and are left out", hint))
    reflection = grid.reflection[:, kept]
    axes_mm = []
    for axis, axis_mm in enumerate(grid.axes_mm, start=2):
        used = np.isfinite(np.moveaxis(reflection, axis, 0)).reshape(len(axis_mm), -1).any(axis=1)
        reflection = reflection.compress(used, axis)
        axes_mm.append(axis_mm[used])
    if min(map(len, axes_mm)) < _FEWEST_SIZES:
        raise RfaError(about_table(codes.TABLE_NO_SIZE, "one side has too few sizes at the design frequency", hint))
    gaps = np.isnan(reflection[..., 0, 0]).any(axis=0)
    if gaps.any():
        message = f"{gaps.sum()} of the table's {gaps.size} combinations of size and angle are missing, or cut short"
        findings.append(about_table(codes.TABLE_DOUBTFUL, f"{message}; they are filled from the sizes beside", hint))
    theta_rad, phi_rad = grid.theta_rad[kept], grid.phi_rad[kept]
    return TableGrid(theta_rad, phi_rad, tuple(axes_mm), grid.ghz[:, kept], reflection, grid.step_rad), findings


def check_magnitudes(grid: TableGrid) -> Iterator[Diagnostic]:
    co_polar = np.abs(np.diagonal(grid.reflection, axis1=-2, axis2=-1))
    largest = float(np.nanmax(np.abs(grid.reflection)))
    hint = "check the columns and magnitude_scale, and that the port's data are not renormalised"
    if largest > _MOST_GAIN + float(np.tan(grid.theta_rad.max())) or np.nanmax(co_polar) > _MOST_GAIN:
        message = f"the table has a magnitude of {largest:.3g}, but a passive cell reflects at most 1"
        raise RfaError(about_table(codes.TABLE_VALUES, message, hint))
    if np.nanmax(co_polar) > 1.02:
        message = f"the table has a magnitude of {np.nanmax(co_polar):.3f}, over 1; it is used as it is"
        yield about_table(codes.TABLE_DOUBTFUL, message, hint)
    if np.nanmedian(co_polar) < 0.5:
        message = f"the table's median magnitude is {np.nanmedian(co_polar):.2g}, very little for a cell on a ground"
        yield about_table(codes.TABLE_DOUBTFUL, message, hint)


def at_surface(reflection: Complexes, grid: TableGrid, height_mm: float) -> Complexes:
    """A port at height d adds -2 k d cos(theta) to the phase."""
    advance = np.exp(2j * wavenumber(grid.ghz) * height_mm * np.cos(grid.theta_rad))
    return np.asarray(reflection * advance.reshape(*advance.shape, *(1,) * (reflection.ndim - 2)))


def _is_isotropic_head_on(grid: TableGrid, rows: TableRows) -> bool:
    """Say whether an oblique table is consistent with a square cell, whose x and y are alike at normal incidence."""
    if len(grid.axes_mm) == 2 or grid.theta_rad.max() < NORMAL_RAD or rows.lone is not None:
        return False
    normal = grid.reflection[:, grid.theta_rad < NORMAL_RAD]
    return not (np.abs(normal[..., 0, 0] - normal[..., 1, 1]) > 0.3).any()


def _size_range(grid: TableGrid, use: TableUse) -> tuple[tuple[float, float], list[Diagnostic]]:
    """Return the sizes that every curve covers and the spec allows."""
    known = np.isfinite(grid.reflection[..., 0, 0])
    smallest, largest = 0.0, np.inf
    for axis, axis_mm in enumerate(grid.axes_mm):
        covered = known if len(grid.axes_mm) == 1 else np.asarray(known.any(axis=3 - axis))
        smallest = max(smallest, float(axis_mm[covered.argmax(axis=-1)].max()))
        largest = min(largest, float(axis_mm[::-1][covered[..., ::-1].argmax(axis=-1)].min()))
    wanted = use.size_mm or (smallest, largest)
    range_mm = max(smallest, wanted[0]), min(largest, wanted[1])
    if largest <= smallest:
        message = "the table's angles and frequencies share no range of sizes"
        raise RfaError(about_table(codes.TABLE_RANGE, message, "solve every size at each of them"))
    message = f"the table covers sizes of {smallest:g} to {largest:g} mm, not {wanted[0]:g} to {wanted[1]:g}"
    if range_mm[0] >= range_mm[1]:
        raise RfaError(codes.TABLE_RANGE(message, "change size_mm, or set size_unit", key="element.size_mm"))
    if np.allclose(range_mm, wanted):
        return range_mm, []
    message += f"; only {range_mm[0]:g} to {range_mm[1]:g} mm are used"
    return range_mm, [codes.TABLE_HELD(message, "extend the sweep, or narrow size_mm", key="element.size_mm")]


def _main_curve(
    grid: TableGrid, curves: SizeCurves, range_mm: tuple[float, float], falls: bool, use: TableUse
) -> MainCurve:
    samples = grid.reflection[use.design_index, 0, ..., use.axis, use.axis]
    along = use.axis % len(grid.axes_mm)
    sizes_mm = np.repeat(np.linspace(*range_mm, 1001)[:, None], len(grid.axes_mm), axis=1)
    other_side_mm = None
    if len(grid.axes_mm) == 2:
        rows = np.moveaxis(samples, along, -1)
        off_middle = np.abs(np.arange(len(rows)) - len(rows) // 2)
        fullest = int(np.argmax(np.isfinite(rows).sum(axis=1) * len(rows) - off_middle))
        samples, other_side_mm = rows[fullest], float(grid.axes_mm[1 - along][fullest])
        sizes_mm[:, 1 - along] = other_side_mm
    first = np.zeros(len(sizes_mm), dtype=np.int64)
    smooth_rad = curves.at(first + use.design_index, first, sizes_mm)[:, PHASES.start + use.axis]
    known = np.isfinite(samples)
    return MainCurve(
        ghz=use.ghz[use.design_index],
        theta_rad=float(grid.theta_rad[0]),
        phi_rad=float(grid.phi_rad[0]),
        axis=use.axis,
        other_side_mm=other_side_mm,
        size_mm=grid.axes_mm[along][known],
        phase_rad=imported_grid.unwrapped(np.angle(samples[known]), falls),
        magnitude=np.abs(samples[known]),
        range_mm=range_mm,
        span_deg=float(np.degrees(np.ptp(smooth_rad))),
        height_mm=use.height_mm,
    )


def held_frequencies(grid: TableGrid, used_ghz: tuple[float, ...]) -> Iterator[Diagnostic]:
    """Say where the table's last value stands in for one that it lacks."""
    outside = (np.abs(grid.ghz / np.array(used_ghz)[:, None] - 1) > SAME_FREQUENCY).any(axis=1)
    lowest, highest = grid.ghz[0].max(), grid.ghz[-1].min()
    if outside.any():
        held = f"only one frequency, {lowest:g} GHz" if lowest >= highest else f"only {lowest:g} to {highest:g} GHz"
        listed = ", ".join(f"{ghz:g}" for ghz in np.array(used_ghz)[outside])
        message = f"the table has {held}; at {listed} GHz the cells keep its values, so the bandwidth is not their own"
        yield about_table(codes.TABLE_HELD, message, "export the whole band")


def held_angles(incidences: Incidences, max_theta_rad: float) -> Iterator[Diagnostic]:
    needed = f"the feed's rays arrive at up to {np.degrees(max_theta_rad):.0f} degrees"
    reach_rad = min(theta_rad[-1] for theta_rad in incidences.theta_rad)
    start_rad = max(theta_rad[0] for theta_rad in incidences.theta_rad)
    if incidences.is_normal_only and max_theta_rad > NORMAL_RAD:
        message = f"the table has only normal incidence, and is used unchanged although {needed}"
        yield about_table(codes.TABLE_HELD, message, "sweep theta too, as the phase moves with it near resonance")
    elif reach_rad + _ANGLE_SLACK_RAD < max_theta_rad or start_rad > _ANGLE_SLACK_RAD:
        span = f"{np.degrees(start_rad):g} to {np.degrees(reach_rad):g}"
        message = f"the table has theta {span} in all its planes, and {needed}; other angles take the nearest"
        yield about_table(codes.TABLE_HELD, message, "sweep theta from 0 to the largest")
    if len(incidences.phi_rad) == 1 and not incidences.is_normal_only:
        kept = "TE and TM" if incidences.symmetry.mirrors == 4 else "x and y"
        message = f"the table has one plane of incidence; its {kept} reflections are used in every other"
        yield about_table(codes.TABLE_ASSUMED, message, "sweep phi too")


def _about_curve(main: MainCurve, grid: TableGrid, use: TableUse) -> Iterator[Diagnostic]:
    back_rad, steps_deg = backward_rad(main.phase_rad), np.abs(np.degrees(np.diff(main.phase_rad)))
    if back_rad > NOISE_RAD:
        message = f"the table's phase turns back by {np.degrees(back_rad):.0f} degrees, too far to be noise; it is kept"
        yield about_table(codes.TABLE_DOUBTFUL, message, "look for a run that did not converge, or narrow size_mm")
    elif np.degrees(back_rad) >= 0.05:
        message = f"the table's phase steps backwards by up to {np.degrees(back_rad):.1f} degrees; that is smoothed out"
        yield about_table(codes.TABLE_ASSUMED, message, "a finer mesh would remove the noise")
    if steps_deg.max() > _COARSE_DEG:
        low_mm, high_mm = main.size_mm[steps_deg.argmax() :][:2]
        message = f"the table's phase moves {steps_deg.max():.0f} degrees between {low_mm:g} and {high_mm:g} mm"
        yield about_table(codes.TABLE_DOUBTFUL, f"{message}, so sizes there are inaccurate", "add sizes in between")
    if np.degrees(grid.step_rad) > _COARSE_DEG:
        message = f"the table's phase moves {np.degrees(grid.step_rad):.0f} degrees between two of its frequencies"
        yield about_table(codes.TABLE_DOUBTFUL, f"{message}, so values between are inaccurate", "export those analysed")
    if use.design.family.size_count > len(grid.axes_mm):
        message = "the table has one size; each side of the rectangle is read from it as if the other did not matter"
        yield about_table(codes.TABLE_HELD, message, "sweep both sides")
