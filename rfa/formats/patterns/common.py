"""What the pattern readers and writers share."""

from dataclasses import dataclass

import numpy as np

from rfa.antenna.feeds.pattern_grid import PatternGrid, turned
from rfa.base.arrays import Complexes, Floats
from rfa.base.codes import files as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.limits import MAX_PATTERN_SAMPLES

_ANGLE_DIGITS = 6


@dataclass(frozen=True)
class PatternFile:
    grids: tuple[PatternGrid, ...]
    diagnostics: tuple[Diagnostic, ...] = ()


def check_sample_count(count: int, file: str, line: int) -> None:
    if count > MAX_PATTERN_SAMPLES:
        message = f"the pattern has {count:,} samples, over the limit of {MAX_PATTERN_SAMPLES:,}"
        raise RfaError(codes.TOO_LARGE(message, "export coarser steps or fewer frequencies", file=file, line=line))


def check_range(values: Floats, bound: float, what: str, file: str, line: int) -> None:
    largest = max(float(values.max()), -float(values.min()))
    if largest > bound:
        message = f"the pattern that starts here has {what} of {largest:g}, which cannot be right"
        raise RfaError(codes.BAD_NUMBER(message, "check the order of the columns", file=file, line=line))


def complex_pairs(rows: Floats) -> Complexes:
    """Return (..., 2) fields from (..., 4) real and imaginary parts."""
    return (rows if rows.strides[-1] == rows.itemsize else np.ascontiguousarray(rows)).view(complex)


def on_grid(theta_deg: Floats, phi_deg: Floats, field: Complexes, file: str, line: int) -> PatternGrid:
    """Arrange (n, 2) samples, in any order, by theta and phi. They must hold every combination."""
    check_sample_count(len(field), file, line)
    check_range(theta_deg, 720, "a theta", file, line)
    check_range(phi_deg, 720, "a phi", file, line)
    check_range(field.view(float), 1e100, "a field", file, line)
    return _already_nested(theta_deg, phi_deg, field, line) or _sorted_onto_grid(theta_deg, phi_deg, field, file, line)


def _already_nested(theta_deg: Floats, phi_deg: Floats, field: Complexes, line: int) -> PatternGrid | None:
    """Return the grid without a copy, if one rising angle runs through all its values for each of the other's."""
    for slow, fast in ((theta_deg, phi_deg), (phi_deg, theta_deg)):
        run = int(np.argmax(slow != slow[0])) or len(slow)
        if len(slow) % run:
            continue
        outer, inner = slow[::run].round(_ANGLE_DIGITS), fast[:run].round(_ANGLE_DIGITS)
        is_nested = (slow.reshape(-1, run) == slow[::run, None]).all() and (fast.reshape(-1, run) == fast[:run]).all()
        if is_nested and (np.diff(outer) > 0).all() and (np.diff(inner) > 0).all():
            nested = field.reshape(-1, run, 2)
            axes = (outer, inner, nested) if slow is theta_deg else (inner, outer, nested.swapaxes(0, 1))
            return PatternGrid(*axes, line=line)
    return None


def _sorted_onto_grid(theta_deg: Floats, phi_deg: Floats, field: Complexes, file: str, line: int) -> PatternGrid:
    thetas, row = np.unique(theta_deg.round(_ANGLE_DIGITS), return_inverse=True)
    phis, column = np.unique(phi_deg.round(_ANGLE_DIGITS), return_inverse=True)
    slot = row * len(phis) + column
    hint = "export every theta at every phi, once"
    if len(thetas) * len(phis) > len(field) or not np.bincount(slot, minlength=len(thetas) * len(phis)).all():
        taken = np.unique(slot)
        gaps = np.flatnonzero(taken != np.arange(len(taken)))
        missing = divmod(int(gaps[0]) if len(gaps) else len(taken), len(phis))
        message = f"the pattern that starts here lacks theta {thetas[missing[0]]:g} at phi {phis[missing[1]]:g}"
        raise RfaError(codes.BAD_LAYOUT(message, f"the file may be cut short; {hint}", file=file, line=line))
    grid = np.empty((len(thetas) * len(phis), 2), dtype=complex)
    grid[slot] = field
    if len(field) > len(grid):
        clash = np.abs(grid[slot] - field).max(axis=-1) > 0.02 * np.abs(field).max()
        if clash.any():
            place = f"theta {theta_deg[clash][0]:g}, phi {phi_deg[clash][0]:g}"
            message = f"the pattern that starts here has two different values at {place}"
            raise RfaError(codes.BAD_LAYOUT(message, hint, file=file, line=line))
    return PatternGrid(thetas, phis, grid.reshape(len(thetas), len(phis), 2), line=line)


def spherical_components(grid: PatternGrid) -> Complexes:
    """Return (T, P, 2): E-theta and E-phi."""
    return turned(grid.field, -np.radians(grid.phi_deg))


def number_rows(rows: Floats, separator: str = " ", form: str = "%.7E") -> str:
    """Return a line for each row."""
    line = separator.join([form] * rows.shape[1]) + "\n"
    return "".join(line % tuple(row) for row in (rows + 0.0).tolist())
