"""A switchable cell's reflections from a table. They are interpolated in frequency and angle, never between states."""

from dataclasses import dataclass, replace

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.base.codes import files as codes
from rfa.base.codes.states import BAD_STATES
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.cell.imported.angles import NORMAL_RAD, Incidences, Symmetry, by_plane, modes_to_xy
from rfa.cell.imported.convention import trend_at_surface
from rfa.cell.imported.coverage import BOTH, lies_along
from rfa.cell.imported.grid import TableGrid, TableRows, frequency_trend, on_grid
from rfa.cell.imported.setup import FURTHEST_FREQUENCY, at_surface, check_magnitudes, held_angles, held_frequencies
from rfa.cell.imported.use import about_table

_CLEAR = 0.5  # of a trend, which runs from -1 to 1


@dataclass(frozen=True)
class StateUse:
    """What a design asks of the table."""

    polarization: str  # the feed's
    ghz: tuple[float, ...]
    design_index: int
    max_theta_rad: float
    height_mm: float  # of the table's reference plane above z = 0
    time_convention: str
    most_states: int


@dataclass(frozen=True)
class StateTable:
    settings: Floats  # (S,) rising: what the table calls each state
    incidences: Incidences
    stored: Complexes  # (F, N, S, 2, 2), folded by the cell's symmetry
    diagnostics: tuple[Diagnostic, ...]

    def reflection(self, theta_rad: Floats, phi_rad: Floats) -> Complexes:
        """Return (F, S, n, 2, 2). Magnitude and phase are mixed apart, so that a turning phase keeps its power."""
        neighbours, weights = self.incidences.neighbours(theta_rad, phi_rad)
        values, shares = self.stored.swapaxes(1, 2)[:, :, neighbours], weights[..., None, None]
        mixed = (shares * np.abs(values)).sum(axis=2) * np.exp(1j * np.angle((shares * values).sum(axis=2)))
        return self.incidences.symmetry.unfolded(mixed, phi_rad)


def state_table(rows: TableRows, use: StateUse) -> StateTable:
    """The rows' one size is the setting that names each state."""
    count = len(np.unique(rows.points.size_mm))
    if not 2 <= count <= use.most_states:
        message = f"the table has {count:,} {'state' if count == 1 else 'states'}, and needs 2 to {use.most_states}"
        raise RfaError(about_table(BAD_STATES, message, "name the column that tells them apart in columns.state"))
    rows, polarization = _for_feed(rows, use.polarization)
    is_opposite, convention = _is_opposite(rows, use)
    grid = on_grid(rows, np.array(use.ghz), falls=frequency_trend(rows) <= 0)
    _refuse_gaps(grid, use)
    magnitudes = list(check_magnitudes(grid))
    reflection = grid.reflection.conj() if is_opposite else grid.reflection
    if rows.basis == "modes":
        reflection = modes_to_xy(reflection, grid.theta_rad[:, None], grid.phi_rad[:, None])
    is_one_quadrant = grid.phi_rad.max() <= np.pi / 2 + NORMAL_RAD or len(np.unique(grid.phi_rad)) == 1
    symmetry = Symmetry(2 if is_one_quadrant else 0)
    incidences = by_plane(symmetry, grid.theta_rad, grid.phi_rad)
    stored = symmetry.folded(at_surface(reflection, grid, use.height_mm), grid.phi_rad[:, None])
    held = [*held_frequencies(grid, use.ghz), *held_angles(incidences, use.max_theta_rad)]
    return StateTable(grid.axes_mm[0], incidences, stored, (*polarization, *convention, *magnitudes, *held))


def _for_feed(rows: TableRows, polarization: str) -> tuple[TableRows, list[Diagnostic]]:
    """A load acts on the field along it, so one polarization's reflection says nothing of the other's."""
    if rows.lone is None:
        return rows, []
    is_linear = polarization in ("x", "y")
    if not rows.names_polarization:
        message = "the table has one reflection and names no polarization, so it is used for both x and y"
        return rows, [about_table(codes.TABLE_ASSUMED if is_linear else codes.TABLE_DOUBTFUL, message, BOTH)]
    serves = lies_along(rows, rows.lone, int(polarization == "y")) & is_linear
    if not serves.any():
        held = ("TM", "TE")[rows.lone] if rows.basis == "modes" else "xy"[rows.lone] * 2
        message = f"the table holds only {held}, which does not tell how the states reflect a feed of {polarization}"
        hint = f'{BOTH}; or say what its modes are, as in modes = "x-y"' if rows.is_order_assumed else BOTH
        raise RfaError(about_table(codes.TABLE_RANGE, message, hint))
    message = "the table holds one polarization, which stands in for the other in the cross-polar figures"
    return replace(rows.take(serves), basis="xy"), [about_table(codes.TABLE_ASSUMED, message, BOTH)]


def _is_opposite(rows: TableRows, use: StateUse) -> tuple[bool, list[Diagnostic]]:
    """Say whether the table is in exp(-iwt). States have no order, so only the trend with frequency is evidence."""
    stated = use.time_convention if use.time_convention != "auto" else rows.time_convention
    if stated != "auto":
        return stated == "-iwt", []
    trend = frequency_trend(rows)
    if trend > _CLEAR and trend_at_surface(rows, use.height_mm) > _CLEAR:
        message = "the table's phase rises with frequency, as in the time convention exp(-iwt); its sign is reversed"
        return True, [
            about_table(codes.TABLE_CONVENTION, message, 'set time_convention = "-iwt" to confirm, or "+jwt"')
        ]
    if trend < -_CLEAR:
        return False, []
    message = "nothing in the table shows its time convention, so it is taken as exp(+jwt), that of HFSS, CST and a VNA"
    return False, [about_table(codes.TABLE_ASSUMED, message, 'set time_convention = "+jwt" to confirm, or "-iwt"')]


def _refuse_gaps(grid: TableGrid, use: StateUse) -> None:
    design_ghz, held_ghz = use.ghz[use.design_index], grid.ghz[use.design_index]
    furthest_ghz = held_ghz[np.abs(held_ghz - design_ghz).argmax()]
    if abs(furthest_ghz / design_ghz - 1) > FURTHEST_FREQUENCY:
        message = (
            f"the table does not reach the design frequency of {design_ghz:g} GHz; its nearest is {furthest_ghz:g}"
        )
        raise RfaError(about_table(codes.TABLE_RANGE, message, "export that frequency, or set frequency_unit"))
    gaps = np.argwhere(np.isnan(grid.reflection).any(axis=(-2, -1)))
    if len(gaps):
        frequency, incidence, state = gaps[0]
        theta_deg, phi_deg = np.degrees([grid.theta_rad[incidence], grid.phi_rad[incidence]])
        message = (
            f"the table lacks a reflection of the state {grid.axes_mm[0][state]:g} at {use.ghz[frequency]:g} GHz, "
            f"theta = {theta_deg:g}, phi = {phi_deg:g}"
        )
        hint = "give every state at each frequency and angle: none is made up from the others"
        raise RfaError(about_table(codes.TABLE_RANGE, message, hint))
