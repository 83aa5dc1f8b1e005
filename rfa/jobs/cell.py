"""Solve a spec's unit cell directly, at every combination of sizes, frequencies and angles."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.base.codes.channels import FOR_ONE_CHANNEL
from rfa.base.codes.elements import BAD_CELL_POINT, NO_PRINTED_CELL
from rfa.base.codes.rotation import HALF_WAVE_FOUND, NO_ROOM_TO_TURN, ROTATION_NOT_PAIRED
from rfa.base.codes.spec import SECOND_MODE
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.base.workers import one_blas_thread
from rfa.cell.accuracy import basis_warning
from rfa.cell.design import CellDesign, CellPoints
from rfa.cell.solve import are_fast, solve
from rfa.elements.free import free_dimensions, value_count
from rfa.elements.measures import neighbour_gap_mm
from rfa.elements.parameters import size_parameters
from rfa.elements.shapes import turned
from rfa.formats.results.cell_csv import write_cell_csv
from rfa.jobs.cell_loading import completed, incidence_problems, load_cell
from rfa.jobs.inputs import AnySpec
from rfa.jobs.loading import LoadedSpec
from rfa.jobs.options import open_store, swept, working
from rfa.jobs.switched_cell import sized_designs, solve_states
from rfa.resolve.cell_design import cell_design
from rfa.spec.checks.element import size_problem
from rfa.spec.checks.lattice import onset_ghz
from rfa.spec.models.element_base import PrintedElement

MAX_POINTS = 1_000_000
_FEW_POINTS = 100  # quicker to solve here than to start workers for

Size = float | tuple[float, ...]


@dataclass(frozen=True)
class CellSolution:
    """n points, in the order of `rfa cell`'s rows: the size changes fastest, then rotation, phi, theta, frequency."""

    size_mm: Floats  # (n, 1), or (n, 2) for a rectangle
    ghz: Floats  # (n,)
    theta_deg: Floats  # (n,)
    phi_deg: Floats  # (n,)
    reflection: Complexes  # (n, 2, 2) from incident to reflected (Ex, Ey); [0, 1] is x from y
    diagnostics: tuple[Diagnostic, ...]
    rotation_deg: Floats | None = None  # (n,) if any was asked for
    free: Mapping[str, Floats] = field(default_factory=dict)  # (n,) for each dimension of `element.free`
    state: Floats | None = None  # (n,) of a switchable cell; it changes faster than the size

    def to_csv(self) -> str:
        rotation_rad = None if self.rotation_deg is None else np.radians(self.rotation_deg)
        points = CellPoints(self.size_mm, self.ghz, np.radians(self.theta_deg), np.radians(self.phi_deg), rotation_rad)
        return write_cell_csv(
            points, self.reflection, self.free if self.state is None else {"state": self.state}
        ).decode()


def solve_cell(
    spec: AnySpec,
    size_mm: Sequence[Size] | None = None,
    *,
    ghz: Sequence[float] | None = None,
    theta_deg: Sequence[float] = (0.0,),
    phi_deg: Sequence[float] = (0.0,),
    rotation_deg: Sequence[float] | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
) -> CellSolution:
    """Solve every combination. A rectangle's size is a pair; the frequency is by default the design's.

    Under `element.free` a size may be followed by a value for each free dimension; if not, they are nominal.
    A rotation turns the copper anticlockwise, and leaves the lattice, the ray and the axes x and y as they are.
    A switchable cell has a row for each state, and its size is by default the spec's.
    """
    size_mm, ghz, rotation_deg = swept(size_mm=size_mm, ghz=ghz, rotation_deg=rotation_deg)
    theta_deg, phi_deg = swept(theta_deg=theta_deg, phi_deg=phi_deg)
    loaded, _ = load_cell(spec, overrides)
    with loaded.locating():
        with working(jobs):
            loaded = completed(loaded, open_store())
        design = cell_design(loaded.spec, loaded.files)
        if design is None:
            message = "ideal phase shifters have no cell to solve"
            raise RfaError(NO_PRINTED_CELL(message, 'choose a printed family, such as "patch"', key="element.family"))
        frequencies = [loaded.spec.frequency.design_ghz] if ghz is None else list(ghz)
        if loaded.spec.element.is_switchable:
            with working(jobs or 1), one_blas_thread():
                return _in_each_state(loaded, size_mm, frequencies, theta_deg, phi_deg, rotation_deg)
        if size_mm is None:
            raise RfaError(BAD_CELL_POINT("no size is given to solve the cell at", "give some, with --size-mm"))
        sizes = [_numbers(size, design) for size in size_mm]
        rotations = [0.0] if rotation_deg is None else list(rotation_deg)
        problems = list(_problems(design, sizes, frequencies, list(theta_deg), list(phi_deg), len(rotations)))
        if problems := problems or list(_rotation_problems(loaded, design, sizes, rotations)):
            raise RfaError(*problems)
        grid = np.meshgrid(frequencies, theta_deg, phi_deg, rotations, indexing="ij")
        each_ghz, each_theta, each_phi, each_turn = (np.repeat(axis.ravel(), len(sizes)).astype(float) for axis in grid)
        points = CellPoints(np.tile(sizes, (grid[0].size, 1)), each_ghz, np.radians(each_theta), np.radians(each_phi))
        if rotation_deg is not None:
            points = replace(points, rotation_rad=np.radians(each_turn))
        few = len(points) < _FEW_POINTS and are_fast(design, points)
        with working(1 if few and jobs is None else jobs), one_blas_thread():
            reflection, findings = _reflection(loaded, design, points)
    findings += tuple(found for found in loaded.findings if found.code in (HALF_WAVE_FOUND.id, FOR_ONE_CHANNEL.id))
    findings += tuple(_second_mode(design, max(frequencies), theta_deg, phi_deg))
    turns_deg = None if rotation_deg is None else each_turn
    sizes_mm, free_values = np.hsplit(points.size_mm, [design.family.size_count])
    free = {each.name: values for each, values in zip(free_dimensions(design.family), free_values.T, strict=True)}
    return CellSolution(sizes_mm, each_ghz, each_theta, each_phi, reflection, loaded.locate(findings), turns_deg, free)


def checked_sizes(
    loaded: LoadedSpec, design: CellDesign, size_mm: Sequence[Size], rotation_deg: list[float]
) -> list[tuple[float, ...]]:
    """Return all that the family's `shape` takes for each size, or refuse a shape that does not fit its cell."""
    sizes = [_numbers(size, design) for size in size_mm]
    problems = list(_problems(design, sizes, [loaded.spec.frequency.design_ghz], [0.0], [0.0], len(rotation_deg)))
    if problems := problems or list(_rotation_problems(loaded, design, sizes, rotation_deg)):
        raise RfaError(*problems)
    return sizes


def _in_each_state(
    loaded: LoadedSpec,
    size_mm: Sequence[Size] | None,
    ghz: Sequence[float],
    theta_deg: Sequence[float],
    phi_deg: Sequence[float],
    rotation_deg: Sequence[float] | None,
) -> CellSolution:
    designs = sized_designs(loaded, size_mm)
    problems = list(incidence_problems(ghz, theta_deg, phi_deg))
    count = len(designs) * len(loaded.spec.element.states or ()) * len(ghz) * len(theta_deg) * len(phi_deg)
    if not 0 < count <= MAX_POINTS:
        problems.append(BAD_CELL_POINT(f"that makes {count} points", f"ask for 1 to {MAX_POINTS:,}"))
    if rotation_deg is not None:
        problems.append(ROTATION_NOT_PAIRED("switchable cells stay upright", "leave out the rotation", key="element"))
    if problems:
        raise RfaError(*problems)
    points, states, reflection = solve_states(designs, ghz, theta_deg, phi_deg)
    findings = loaded.locate(tuple(_second_mode(designs[0], max(ghz), theta_deg, phi_deg)))
    angles_deg = np.degrees(points.theta_rad), np.degrees(points.phi_rad)
    return CellSolution(points.size_mm, points.ghz, *angles_deg, reflection, findings, state=states)


def _numbers(size: Size, design: CellDesign) -> tuple[float, ...]:
    """Return all that the family's `shape` takes."""
    size_count = design.family.size_count
    numbers = tuple(map(float, size)) if isinstance(size, Sequence) else (float(size),) * size_count
    nominal = tuple(dimension.nominal for dimension in free_dimensions(design.family))
    return numbers + nominal if len(numbers) == size_count else numbers


def _problems(
    design: CellDesign,
    sizes: list[tuple[float, ...]],
    ghz: list[float],
    theta_deg: list[float],
    phi_deg: list[float],
    rotation_count: int,
) -> Iterator[Diagnostic]:
    count = len(sizes) * len(ghz) * len(theta_deg) * len(phi_deg) * rotation_count
    if not 0 < count <= MAX_POINTS:
        yield BAD_CELL_POINT(f"that makes {count} points", f"ask for 1 to {MAX_POINTS:,}")
        return
    for size in sizes:
        named = "x".join(f"{number:g}" for number in size)
        if len(size) != value_count(design.family):
            yield BAD_CELL_POINT(f"size {named} has the wrong count of numbers", _count_hint(design))
        elif not all(map(math.isfinite, size)) or min(size[: design.family.size_count]) < 1e-3:
            yield BAD_CELL_POINT(f"size {named} mm is not a length of 0.001 mm or more", "give sizes in mm")
        elif problem := size_problem(design.family, design.lattice, size, "element"):
            yield problem
    yield from incidence_problems(ghz, theta_deg, phi_deg)


def _count_hint(design: CellDesign) -> str:
    if not free_dimensions(design.family):
        return 'only a "rectangle" takes AxB'
    return "give the size alone, or " + " x ".join(parameter.name for parameter in size_parameters(design.family))


def _rotation_problems(
    loaded: LoadedSpec, design: CellDesign, sizes: list[tuple[float, ...]], rotation_deg: list[float]
) -> Iterator[Diagnostic]:
    if any(rotation_deg) and getattr(loaded.spec.element, "table", None) is not None:
        message = "element.table holds the unturned cell alone, and cannot tell how turned copper reflects"
        yield ROTATION_NOT_PAIRED(message, "remove [element.table], or leave out the rotation", key="element.table")
        return
    for value in filter(None, rotation_deg):
        if not abs(value) <= 360:
            yield BAD_CELL_POINT(f"a rotation of {value:g} degrees is not within 360 of zero", "give angles in degrees")
            continue
        for size in sizes:
            if neighbour_gap_mm(turned(design.family.shape(size), math.radians(value)), design.lattice) <= 0:
                named = "x".join(f"{number:g}" for number in size)
                message = f"at size {named} mm and turned by {value:g} degrees, the element reaches out of its cell"
                yield NO_ROOM_TO_TURN(message, "lower the size, or widen period_mm", key="element")
                return


def _second_mode(
    design: CellDesign, ghz: float, theta_deg: Sequence[float], phi_deg: Sequence[float]
) -> Iterator[Diagnostic]:
    sine = math.sin(math.radians(max(theta_deg)))  # in any one plane, the steepest ray is the first to have one
    directions = [(sine * math.cos(phi), sine * math.sin(phi)) for phi in map(math.radians, phi_deg)]
    lowest_ghz = min(onset_ghz(direction, design.lattice) for direction in directions)
    if lowest_ghz < ghz:
        yield SECOND_MODE(
            f"a second Floquet mode propagates above {lowest_ghz:.4g} GHz at theta = {max(theta_deg):g}°",
            "the rows give the specular reflection alone, so the power of that mode shows as loss",
            key="aperture.period_mm",
        )


def _reflection(loaded: LoadedSpec, design: CellDesign, points: CellPoints) -> tuple[Complexes, tuple[Diagnostic, ...]]:
    element = loaded.spec.element
    if isinstance(element, PrintedElement) and element.table is not None:
        return _from_table(loaded, design, points)
    reflection = solve(design, points)
    if not are_fast(design, points):
        return reflection, ()
    # The estimate is made for the point after the largest step in phase: the likeliest to lie on a resonance.
    steps = np.abs(np.angle(reflection[1:, 0, 0] * reflection[:-1, 0, 0].conj()))
    doubtful = 1 + int(np.argmax(steps)) if len(steps) else 0
    return reflection, basis_warning(design, points.take(slice(doubtful, doubtful + 1)))


def _from_table(loaded: LoadedSpec, design: CellDesign, points: CellPoints) -> tuple[Complexes, tuple[Diagnostic, ...]]:
    """An imported table stands in for the solver here too, as it does in a build."""
    from rfa.resolve.imported_table import imported_response

    ghz = tuple(np.unique(points.ghz).tolist())
    response, (low_mm, high_mm) = imported_response(loaded.spec, loaded.files, design, ghz, points.theta_rad.max())
    if points.size_mm.min() < low_mm or points.size_mm.max() > high_mm:
        message = f"the element's table serves sizes from {low_mm:g} to {high_mm:g} mm only"
        raise RfaError(BAD_CELL_POINT(message, "keep the sizes within it", key="element.table"))
    return response.reflection(design, points), response.diagnostics
