"""The array factor over all directions, against phased-array-modeling's FFT route and a bare pyfftw transform.

Each computes the same grid in double precision on one thread, four samples to a lobe. pyfftw is planned by measurement
beforehand and writes into ready buffers; rfa and phased-array-modeling start from the cells' values. Like the bare
transform, rfa refers the phase to a corner of the board, as it does whenever it wants gains. The error is the
largest difference in amplitude from a direct sum at 50 of the directions, over the largest amplitude there.
The last column is all that `check` does at one frequency: two polarizations, every search, the budget and the maps.
"""

import time
from collections.abc import Callable

import numpy as np
import pyfftw
from scipy.fft import next_fast_len

from benchmarks.shipped import run_of
from rfa.antenna.array_factor import array_factor_on_grid
from rfa.antenna.sites import Sites, aperture_sites
from rfa.base.arrays import LIGHT_MM_GHZ, Complexes, Floats, wavenumber
from rfa.base.interpreter import keep_freed_memory
from rfa.base.workers import one_blas_thread
from rfa.stages import check

GHZ = 10.0
PERIOD_MM = LIGHT_MM_GHZ / GHZ / 2
APERTURES = ((35, 23), (100, 100), (316, 316))

Route = Callable[[], Complexes]


def least_seconds(work: Callable[[], object], repeats: int = 15) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def pyfftw_route(values: Complexes, shape: tuple[int, int]) -> Route:
    padded, spectrum = pyfftw.empty_aligned(shape, complex), pyfftw.empty_aligned(shape, complex)
    plan = pyfftw.FFTW(padded, spectrum, axes=(0, 1), direction="FFTW_BACKWARD", flags=["FFTW_MEASURE"])
    padded[:] = 0
    # Alternating signs start the grid at u = v = -1, as the others do.
    padded[: values.shape[0], : values.shape[1]] = values * (-1.0) ** np.indices(values.shape).sum(axis=0)
    return lambda: plan(normalise_idft=False)


def phased_array_route(values: Complexes, shape: tuple[int, int]) -> Route | None:
    try:
        from phased_array import array_factor_fft
    except ImportError:
        return None
    conjugate = values.conj()  # its transform has the other sign
    return lambda: array_factor_fft(conjugate, 0.5, 0.5, *shape)[2]


def error(field: Complexes, values: Complexes, xy_mm: Floats, u: Floats, v: Floats) -> float:
    random = np.random.default_rng(1)
    rows, columns = random.integers(len(u), size=50), random.integers(len(v), size=50)
    direct = np.abs(values.ravel() @ np.exp(1j * wavenumber(GHZ) * xy_mm @ np.array([u[rows], v[columns]])))
    return float(np.abs(np.abs(field[rows, columns]) - direct).max() / direct.max())


def check_seconds(counts: tuple[int, int]) -> float:
    height_mm = counts[0] * PERIOD_MM
    overrides = {
        "frequency": {"design_ghz": GHZ},
        "aperture": {"cells": list(counts), "period_mm": PERIOD_MM},
        "element": {"family": "ideal"},
        "stack": [],
        "feed": {"q": 8.0, "position_mm": [-0.3 * height_mm, 0.0, height_mm]},
    }
    spec, run = run_of("p1-patch", overrides)
    inputs = [run.artifact(name) for name in ("requirement", "target", "layout", "periodic")]
    return least_seconds(lambda: check.run(spec, *inputs), repeats=2)


def problem(counts: tuple[int, int]) -> tuple[Sites, Complexes, Floats, Floats]:
    """Return the sites, their (nx, ny) values, and the grid's u and v."""
    sites = aperture_sites(counts, (PERIOD_MM, PERIOD_MM))
    values = np.exp(2j * np.pi * np.random.default_rng(0).random(counts))
    u, v = (np.arange(length) * 2 / length - 1 for length in (2 * next_fast_len(2 * count) for count in counts))
    return sites, values, u, v


def rfa_route(sites: Sites, values: Complexes, u: Floats, v: Floats) -> Route:
    return lambda: array_factor_on_grid(sites.grid, GHZ, values.ravel(), u, v, centred=False)


def beside_pyfftw(counts: tuple[int, int]) -> tuple[float, float]:
    """Return the seconds of rfa and of the bare transform, which take turns."""
    sites, values, u, v = problem(counts)
    routes = rfa_route(sites, values, u, v), pyfftw_route(values, (len(u), len(v)))
    with one_blas_thread():
        own_s, bare_s = np.min([[least_seconds(route) for route in routes] for _ in range(3)], axis=0)
    return float(own_s), float(bare_s)


def row(counts: tuple[int, int]) -> str:
    sites, values, u, v = problem(counts)
    shape = len(u), len(v)
    routes = [
        rfa_route(sites, values, u, v),
        phased_array_route(values, shape),
        pyfftw_route(values, shape),
    ]
    seconds = [route and least_seconds(route) for route in routes]
    worst = max(error(route(), values, sites.xy_mm, u, v) for route in routes if route)
    peers = [f"{1e3 * each:.2f} ({each / seconds[0]:.2f}×)" if each else "not installed" for each in seconds[1:]]
    cells = [f"{len(sites):,}", f"{shape[0]} × {shape[1]}", f"{1e3 * seconds[0]:.2f}", *peers, f"{worst:.0e}"]
    return f"| {' | '.join(cells)} | {1e3 * check_seconds(counts):.0f} |"


def main() -> None:
    keep_freed_memory()
    print("| Cells | Grid | rfa, ms | phased-array-modeling, ms | Bare pyfftw, ms | Largest error | Whole check, ms |")
    print("|---|---|---|---|---|---|---|")
    with one_blas_thread():
        for counts in APERTURES:
            print(row(counts))


if __name__ == "__main__":
    main()
