"""The four prototypes' cells, by the thesis' own recipe. `python -m benchmarks.prototypes` writes as-built/*.csv.

The thesis' text gives the recipe but not the sizes. measurements.md says what is a guess.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.shipped import THESIS_MODEL, run_of
from rfa.base.arrays import Floats
from rfa.base.workers import one_blas_thread
from rfa.cell.design import CellPoints
from rfa.resolve.cell_design import cell_design

FOLDER = Path(__file__).parent / "as-built"
DESIGN_GHZ = 10.0
FEED_MM = np.array([-210.0, 0.0, 360.0])
_WAVELENGTH_MM = 30.0  # the thesis takes c as 3e8 m/s: only then do p1's shifted phases span its 357.16 degrees
_CURVE_SIZES = 46


@dataclass(frozen=True)
class Recipe:
    cell_of: str  # the shipped spec that has this cell and this lattice
    beam_phi_deg: float | None  # at theta = 29 degrees; None is the shaped beam
    shift_deg: float  # added to the phases, which are then wrapped into 0 to 360 degrees
    fine_shift_deg: float = 0.0  # added after that


RECIPES = {
    "p1": Recipe("p1-patch", 0.0, 66.0, 25.0),
    "p2": Recipe("p2-ring-patch", 0.0, -319.0),
    "p3": Recipe("p2-ring-patch", 90.0, -233.0),
    "p4": Recipe("p2-ring-patch", None, 0.0),
}


@dataclass(frozen=True)
class Curves:
    """Each cell's design curve at its own incidence."""

    xy_mm: Floats  # (n, 2)
    size_mm: Floats  # (S,)
    phase_deg: Floats  # (n, S), on the thesis' scale: the smallest size at normal incidence has 360 degrees
    scale_deg: float  # the true phase less that on the thesis' scale


@cache
def design_curves(name: str) -> Curves:
    spec, run = run_of(name, {"frequency": {"design_ghz": DESIGN_GHZ}})
    lit, response = run.artifact("requirement").channels[0], run.artifact("tables").response
    size_mm = np.linspace(*spec.element.size_mm, _CURVE_SIZES)
    theta_rad, phi_rad = np.append(0.0, lit.rays.theta_rad), np.append(0.0, lit.rays.phi_rad)
    points = [CellPoints.broadcast(np.array([[size]]), DESIGN_GHZ, theta_rad, phi_rad) for size in size_mm]
    along_x = np.array([response.reflection(cell_design(spec, {}), each)[:, 0, 0] for each in points]).T
    smallest = along_x[0, 0]
    phase_deg = 360 + np.degrees(np.unwrap(np.angle(along_x[1:] / smallest)))
    return Curves(lit.sites.xy_mm, size_mm, phase_deg, float(np.angle(smallest, deg=True)))


def pencil_phase_deg(xy_mm: Floats, phi_deg: float) -> Floats:
    """The thesis' equation 3.28."""
    path_mm = np.hypot(np.linalg.norm(xy_mm - FEED_MM[:2], axis=1), FEED_MM[2])
    beam_uv = np.sin(np.radians(29.0)) * np.array([np.cos(np.radians(phi_deg)), np.sin(np.radians(phi_deg))])
    return 360 * (path_mm - xy_mm @ beam_uv) / _WAVELENGTH_MM


@cache
def shaped_phase_deg(method: str, seed: int) -> Floats:
    """Synthesise for ideal phase shifters under the cos-q feed. The defaults of `annealing` are table 5.1."""
    feed = {"q": 24.5, "position_mm": FEED_MM.tolist()}
    synthesis = {"method": method, "seed": seed} | ({"evaluations": 1_000_000} if method == "annealing" else {})
    _, run = run_of("sector-cosec-805", THESIS_MODEL | {"feed": feed, "synthesis": synthesis})
    return np.degrees(run.artifact("synthesis").phase_rad[0])


def cell_sizes_mm(name: str, *, extra_shift_deg: float = 0.0, method: str = "annealing", seed: int = 0) -> Floats:
    """Return (n, 1). A phase beyond a cell's curve takes the size at the nearer end."""
    recipe = RECIPES[name]
    curves = design_curves(recipe.cell_of)
    if recipe.beam_phi_deg is None:
        phase_deg = shaped_phase_deg(method, seed)
    else:
        phase_deg = pencil_phase_deg(curves.xy_mm, recipe.beam_phi_deg)
    wanted_deg = (phase_deg + recipe.shift_deg + extra_shift_deg) % 360 + recipe.fine_shift_deg
    pairs = zip(wanted_deg, curves.phase_deg, strict=True)
    return np.array([[np.interp(-wanted, -curve, curves.size_mm)] for wanted, curve in pairs]).round(3)


def main() -> None:
    for name, recipe in RECIPES.items():
        with one_blas_thread():
            size_mm, curves = cell_sizes_mm(name), design_curves(recipe.cell_of)
        table = np.hstack([curves.xy_mm, size_mm])
        np.savetxt(FOLDER / f"{name}.csv", table, fmt="%g", delimiter=",", header="x_mm,y_mm,size_mm", comments="")
        print(f"{name}: {size_mm.min():g} to {size_mm.max():g} mm; the thesis' 360° is {curves.scale_deg:.1f}°")


if __name__ == "__main__":
    main()
