"""Geometry and export of ring-patch boards, and how they grow from 10,000 to 100,000 cells.

Every cell has a size of its own, so that nothing is reused. Each board is made in a fresh process; its time covers both
stages with their imports, and its memory is that process's peak. Entities are counted in the DXF's text.
"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from types import SimpleNamespace

import numpy as np

from rfa.antenna.sites import aperture_sites
from rfa.base.resources import resource_folder
from rfa.jobs.loading import load
from rfa.stages import export, geometry

BOARDS = (("square", (100, 100)), ("circle", (100, 100)), ("square", (400, 250)))


@dataclass(frozen=True)
class Result:
    geometry_s: float
    export_s: float
    peak_mb: float
    zip_mb: float
    entities_per_ring: float


def measure(outline: str, cells: tuple[int, int]) -> Result:
    overrides = {"aperture.cells": list(cells), "element.outline": outline}
    spec = load(resource_folder("specs") / "p2-ring-patch.toml", overrides).spec
    sites = aperture_sites(cells, spec.aperture.periods_mm)
    size_mm = np.random.default_rng(0).uniform(5.5, 11.0, (len(sites), 1)).round(6)

    started = time.process_time()
    board = geometry.run(spec, {}, SimpleNamespace(sites=sites, size_mm=size_mm, rotation_rad=None))
    drawn = time.process_time()
    files = {name.rpartition(".")[2]: data for name, data in export.run(spec, {}, board).files.items()}
    written = time.process_time()

    ring_entities = files["dxf"].count(b"  8\nCOPPER_L1_TOP\n") - len(sites)  # each patch is one more
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Result(drawn - started, written - drawn, peak_mb, len(files["zip"]) / 1e6, ring_entities / len(sites))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the 100,000 cells")
    boards = BOARDS[:-1] if parser.parse_args().quick else BOARDS
    print("| Rings | Cells | Geometry, s | Export, s | Time ratio | Peak, MB | Memory ratio | Zip, MB | DXF a ring |")
    print("|---|" + "--:|" * 8)
    results: list[Result] = []
    for outline, cells in boards:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            results.append(process.submit(measure, outline, cells).result())
        first, this = results[0], results[-1]
        time_ratio = (this.geometry_s + this.export_s) / (first.geometry_s + first.export_s)
        print(
            f"| {outline} | {cells[0] * cells[1]:,} | {this.geometry_s:.2f} | {this.export_s:.2f} | {time_ratio:.1f} "
            f"| {this.peak_mb:.0f} | {this.peak_mb / first.peak_mb:.1f} | {this.zip_mb:.1f} "
            f"| {this.entities_per_ring:g} |"
        )


if __name__ == "__main__":
    main()
