"""The shapes, frequencies and angles over which a unit cell is exported: those asked for, or else the design's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from rfa.base.codes.elements import BAD_CELL_POINT
from rfa.base.codes.export import TEP_ANGLES
from rfa.base.codes.rotation import ROTATION_NOT_PAIRED
from rfa.base.diagnostics import RfaError
from rfa.cell.design import CellDesign
from rfa.cell.imported.angles import cell_mirrors
from rfa.cell.table import CellTables, adaptive_sizes
from rfa.elements.parameters import size_parameters
from rfa.elements.shapes import turned
from rfa.elements.switched import Switched
from rfa.formats.solvers.model import CellShape
from rfa.jobs.cell import Size, checked_sizes
from rfa.jobs.loading import LoadedSpec
from rfa.jobs.switched_cell import sized_designs
from rfa.resolve.solid_model import cell_shape
from rfa.stages.runner import Run

MAX_SHAPES = 2000

_PHASE_STEP_DEG = 40.0  # at most, between neighbouring sizes
_MOST_SIDES = 15  # along each axis of a cell with two sizes
_THETA_STEP_DEG = 15.0
_WIDEST_THETA_DEG = 45.0  # for a spec without a feed
_PHI_DEG = {4: (0.0, 45.0), 2: (0.0, 45.0, 90.0), 0: tuple(45.0 * step for step in range(8))}  # by the cell's mirrors
_TEP_THETA_STEP_DEG = 10.0
_TEP_LEAST_THETAS = 4
_TEP_PHI_DEG = tuple(22.5 * step for step in range(16))


@dataclass(frozen=True)
class Asked:
    size_mm: Sequence[Size] | None
    ghz: Sequence[float] | None
    theta_deg: Sequence[float] | None
    phi_deg: Sequence[float] | None
    rotation_deg: Sequence[float] | None


@dataclass(frozen=True)
class Shapes:
    """In the order of `solve_cell`'s rows: the state changes fastest, then the size, then the rotation."""

    columns: tuple[str, ...]
    shapes: tuple[CellShape, ...]
    sizes: list[Size] | None  # as `solve_cell` takes them


def swept_shapes(loaded: LoadedSpec, design: CellDesign, asked: Asked, run: Run) -> Shapes:
    if isinstance(design.family, Switched):
        return _states(loaded, design, asked)
    rotations_deg = list(dict.fromkeys(map(float, [0.0] if asked.rotation_deg is None else asked.rotation_deg)))
    wanted = _design_sizes(design, run) if asked.size_mm is None else asked.size_mm
    if (count := len(wanted) * len(rotations_deg)) > MAX_SHAPES:
        raise RfaError(BAD_CELL_POINT(f"that makes {count:,} shapes", f"ask for at most {MAX_SHAPES:,}"))
    sizes = list(dict.fromkeys(checked_sizes(loaded, design, wanted, rotations_deg)))
    names = [parameter.name for parameter in size_parameters(design.family)]
    if design.family.size_count == 2:
        names[0] = "size_x_mm"
    shown = [at for at in range(len(names)) if at < design.family.size_count or len({size[at] for size in sizes}) > 1]
    is_turned = asked.rotation_deg is not None
    shapes = []
    for deg, size in product(rotations_deg, sizes):
        copper = turned(design.family.shape(size), math.radians(deg))
        shapes.append(cell_shape([size[at] for at in shown] + [deg] * is_turned, copper, design.lattice))
    return Shapes((*(names[at] for at in shown), *["rotation_deg"] * is_turned), tuple(shapes), list(sizes))


def solver_angles(
    design: CellDesign, shapes: Shapes, asked: Asked, widest_deg: float
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Return theta out to the widest incidence, and as few planes as the cell's symmetry allows."""
    steps = math.ceil(widest_deg / _THETA_STEP_DEG - 1e-9)
    theta_deg = np.linspace(0, widest_deg, steps + 1).round(3).tolist() if asked.theta_deg is None else asked.theta_deg
    if asked.phi_deg is not None:
        return rising(theta_deg), rising(asked.phi_deg)
    sizes_mm = [0.0] if isinstance(design.family, Switched) else [shape.values[0] for shape in shapes.shapes]
    mirrors = min(cell_mirrors(design, size_mm) for size_mm in set(sizes_mm))
    if design.family.size_count == 2 or isinstance(design.family, Switched):
        mirrors = min(mirrors, 2)
    return rising(theta_deg), _PHI_DEG[0 if "rotation_deg" in shapes.columns else mirrors]


def tep_angles(asked: Asked, widest_deg: float) -> tuple[tuple[float, ...], tuple[float, ...]]:
    count = max(math.ceil(widest_deg / _TEP_THETA_STEP_DEG - 1e-9) + 1, _TEP_LEAST_THETAS)
    theta_deg = rising(np.linspace(0, widest_deg, count).tolist() if asked.theta_deg is None else asked.theta_deg)
    phi_deg = _TEP_PHI_DEG if asked.phi_deg is None else rising(asked.phi_deg)
    for name, angles_deg in (("theta", theta_deg), ("phi", phi_deg)):
        if not np.allclose(angles_deg, np.linspace(angles_deg[0], angles_deg[-1], len(angles_deg)), rtol=0, atol=1e-6):
            message = f"a .tep file holds {name} in even steps, and these are not"
            raise RfaError(TEP_ANGLES(message, f"give even steps, such as --{name}-deg 0,15,30,45"))
    return theta_deg, phi_deg


def widest_theta_deg(run: Run, has_feed: bool) -> float:
    return round(math.degrees(run.artifact("incidence").max_theta_rad), 6) if has_feed else _WIDEST_THETA_DEG


def rising(values: Sequence[float]) -> tuple[float, ...]:
    return tuple(sorted({float(value) for value in values}))


def _design_sizes(design: CellDesign, run: Run) -> list[Size]:
    """Return the half-wave plate that is turned, or sizes over the design's range, closer where the phase is steep."""
    if plate := run.artifact("plate"):
        return [plate.size_mm]
    tables: CellTables = run.artifact("tables")
    assert tables.response is not None
    design_index = run.artifact("incidence").design_index
    exact_mm = adaptive_sizes(design, tables.response, tables.domain, _PHASE_STEP_DEG, design_index)
    sizes_mm = np.unique(exact_mm.round(3).clip(*tables.bounds_mm).round(6))
    if design.family.size_count == 1:
        return list(sizes_mm.tolist())
    kept = np.unique(np.linspace(0, len(sizes_mm) - 1, _MOST_SIDES).round().astype(int))
    return list(product(sizes_mm[kept].tolist(), repeat=design.family.size_count))


def _states(loaded: LoadedSpec, design: CellDesign, asked: Asked) -> Shapes:
    if asked.rotation_deg is not None:
        raise RfaError(ROTATION_NOT_PAIRED("switchable cells stay upright", "leave out the rotation", key="element"))
    sizes = None if asked.size_mm is None else list(dict.fromkeys(asked.size_mm))
    shapes = []
    for sized in [design] if sizes is None else sized_designs(loaded, sizes):
        assert isinstance(sized.family, Switched)
        for state in map(float, range(len(sized.family.loads))):
            values = (state,) if sizes is None else (sized.family.copper_size_mm, state)
            shapes.append(cell_shape(values, sized.family.shape((state,)), design.lattice))
    return Shapes(("state",) if sizes is None else ("size_mm", "state"), tuple(shapes), sizes)
