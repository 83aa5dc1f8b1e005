"""Smooth curves over size from a table's samples, with their gaps filled and their noise taken out."""

import numpy as np
from scipy.optimize import isotonic_regression

from rfa.base.arrays import Complexes, Floats
from rfa.cell.imported.grid import unwrapped
from rfa.cell.imported.response import CROSS_IMAGINARY, CROSS_REAL, MAGNITUDES, PHASES, SizeCurves
from rfa.cell.imported.spline import interpolate, monotone_slopes

NOISE_RAD = np.radians(30)  # a reversal of phase larger than this is real, and not noise


def size_curves(axes_mm: tuple[Floats, ...], stored: Complexes, falls: bool) -> SizeCurves:
    """Fit (F, N, *sizes, 2, 2) reflections, NaN in their gaps. Over two sizes, entry i follows size i."""
    cross = stored[..., (0, 1), (1, 0)]
    values = np.empty((*stored.shape[:-2], 8))
    values[..., MAGNITUDES] = np.abs(np.diagonal(stored, axis1=-2, axis2=-1))
    values[..., CROSS_REAL], values[..., CROSS_IMAGINARY] = cross.real, cross.imag
    for index in np.ndindex(stored.shape[:2]):
        for entry in range(2):
            sheet = _phase_sheet(axes_mm, np.angle(stored[index][..., entry, entry]), entry % len(axes_mm), falls)
            values[index][..., PHASES.start + entry] = sheet
        for axis, axis_mm in enumerate(axes_mm):
            _fill(axis_mm, np.moveaxis(values[index], axis, -1))
    slopes = [monotone_slopes(axis_mm, values, 2 + axis) for axis, axis_mm in enumerate(axes_mm)]
    return SizeCurves(axes_mm, values, tuple(slopes))


def backward_rad(phase_rad: Floats) -> float:
    """Return the furthest that an unwrapped phase runs against its own direction."""
    falling = phase_rad if phase_rad[-1] <= phase_rad[0] else -phase_rad
    return float((falling - np.minimum.accumulate(falling)).max())


def _phase_sheet(axes_mm: tuple[Floats, ...], phase_rad: Floats, axis: int, falls: bool) -> Floats:
    """Unwrap and smooth along one axis, and put neighbouring rows on one branch. Rows with no samples stay NaN."""
    rows = np.moveaxis(phase_rad, axis, -1).reshape(-1, len(axes_mm[axis])).copy()
    before = None
    for row in rows:
        known = np.isfinite(row)
        if not known.any():
            continue
        row[:] = _smoothed(axes_mm[axis], axes_mm[axis][known], unwrapped(row[known], falls))
        if before is not None:
            row -= 2 * np.pi * np.round(np.median((row - before)[known]) / (2 * np.pi))
        before = row
    return rows[0] if len(axes_mm) == 1 else np.moveaxis(rows, -1, axis)


def _smoothed(axis_mm: Floats, size_mm: Floats, phase_rad: Floats) -> Floats:
    """Return the phase at every size of the axis, running strictly one way if only noise stops it.

    Samples that step back are pooled with their neighbours by isotonic regression, and each pool becomes one point.
    """
    if len(size_mm) > 2 and 0 < backward_rad(phase_rad) <= NOISE_RAD:
        fit = isotonic_regression(phase_rad, increasing=bool(phase_rad[-1] > phase_rad[0]))
        if len(fit.blocks) > 2:
            middles_mm = np.add.reduceat(size_mm, fit.blocks[:-1]) / np.diff(fit.blocks)
            size_mm, phase_rad = np.r_[size_mm[0], middles_mm[1:-1], size_mm[-1]], fit.x[fit.blocks[:-1]]
    return _through(axis_mm, size_mm, phase_rad)


def _fill(axis_mm: Floats, curves: Floats) -> None:
    """Fill, in place, the gaps along the last axis of each curve that has any samples."""
    known = np.isfinite(curves)
    for index in np.argwhere(known.any(axis=-1) & ~known.all(axis=-1)):
        curve, present = curves[tuple(index)], known[tuple(index)]
        curve[:] = _through(axis_mm, axis_mm[present], curve[present])


def _through(axis_mm: Floats, size_mm: Floats, values: Floats) -> Floats:
    if len(size_mm) == len(axis_mm):
        return values
    if len(size_mm) == 1:
        return np.full(len(axis_mm), values[0])
    return interpolate(size_mm, values, axis_mm.clip(size_mm[0], size_mm[-1]))
