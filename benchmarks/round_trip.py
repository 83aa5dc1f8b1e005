"""Every shipped board, read back from its Gerber files and from its DXF: `python -m benchmarks.round_trip [FOLDER]`.

The boards are built in FOLDER, or taken from there if they already are. An error is the largest of any cell: of its
place, of a value that is a length, and of any edge of its copper, which covers rotations and ratios too. It fails if
one is over 2 um. The copper of switchable cells does not tell their states, so only their places are compared.
"""

import csv
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import shapely

import rfa
from rfa.base.resources import resource_folder
from rfa.elements.parameters import size_parameters
from rfa.formats.text.rows import markdown_table
from rfa.jobs.inputs import read_named
from rfa.jobs.loading import load
from rfa.layout.arcs import as_xy
from rfa.layout.cells import Layout
from rfa.layout.matching.model import CopperModel
from rfa.resolve.cell_design import cell_design
from rfa.resolve.drawn.rows import drawn_rows
from rfa.resolve.given_layout import given_layout
from rfa.spec.blank_board import shaped_sites
from rfa.spec.channels import channel_specs, lead_index
from rfa.spec.models.layout import LayoutFile
from rfa.stages import export, geometry
from rfa.stages.cache.store import MemoryStore
from rfa.stages.runner import Run

NO_TRIALS = {"fabrication.tolerance_mm": None}
LIMIT_UM = 2.0
STORE = MemoryStore()


def edge_points(model, values, rotation_deg):
    rings = model.rings(values[None])
    return shapely.multipoints(as_xy(rings.points * np.exp(1j * np.radians(rotation_deg))))


def errors_um(design, columns, names, values):
    """Return the errors of the lengths and of the edges. `values` are in the order of `columns`."""
    made = np.column_stack([columns[name] for name in names])
    is_length = [name.endswith("_mm") for name in names]
    model, count = CopperModel(design.family, design.lattice), len(names) - ("rotation_deg" in names)
    edges_mm = [
        shapely.hausdorff_distance(*(edge_points(model, row[:count], row[count:].sum()) for row in pair))
        for pair in np.unique(np.stack([made, values], axis=1), axis=0)
    ]
    return 1000 * np.abs(values - made)[:, is_length].max(initial=0), 1000 * max(edges_mm)


def read_back(path, folder, file):
    """Return the errors, and the CPU time of reading."""
    loaded = load(path, NO_TRIALS | {"layout": {"file": str(file)}})
    spec = channel_specs(loaded.spec)[lead_index(loaded.spec)] if loaded.spec.channels else loaded.spec
    run = Run(spec, loaded.files, STORE)
    spec, plate = run.completed_spec(), run.artifact("plate")
    design = cell_design(spec, loaded.files)
    with (folder / "cells.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    columns = {name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0] if name != "state_name"}
    start_s = time.process_time()
    if spec.element.is_switchable:
        found, site = drawn_rows(spec, read_named(str(file), path), design, ())
        names, xy_mm, values = [], found.xy_mm[np.argsort(site)], None
    else:
        layout = given_layout(spec, loaded.files, plate).layout
        names, xy_mm, values = [each.name for each in layout.parameters], layout.sites.xy_mm, layout.values
    cpu_s = time.process_time() - start_s
    places_um = 1000 * np.abs(xy_mm - np.column_stack([columns["x_mm"], columns["y_mm"]])).max()
    return len(rows), (places_um, *(errors_um(design, columns, names, values) if names else (np.nan, np.nan))), cpu_s


def large_boards():
    """Yield the CPU time to draw and write 10,000 different ring-patches, and to read them back."""
    size_mm = np.random.default_rng(0).uniform(5.5, 11.0, (10_000, 1))
    for outline in ("square", "circle"):
        changes = {"aperture.cells": [100, 100], "aperture.shape": "rectangle", "element.outline": outline}
        spec = load(resource_folder("specs") / "p2-ring-patch.toml", changes | {"fabrication.panel_mm": None}).spec
        spec = spec.model_copy(update={"layout": LayoutFile(file="fab")})
        layout = Layout(shaped_sites(spec.aperture), size_parameters(cell_design(spec, {}).family), size_mm)
        start_s = time.process_time()
        files = export.run(spec, {}, geometry.run(spec, {}, layout)).files
        write_s = time.process_time() - start_s
        for kind, ending in (("Gerber", ".gbr"), ("DXF", ".dxf")):
            start_s = time.process_time()
            found = given_layout(spec, {name: data for name, data in files.items() if name.endswith(ending)}).layout
            read_s, error_um = time.process_time() - start_s, 1000 * np.abs(found.values - size_mm).max()
            yield outline, kind, f"{error_um:.2f}", f"{read_s:.1f}", f"{read_s / write_s:.1f}"


def main():
    rows, worst_um = [], 0.0
    with tempfile.TemporaryDirectory() as scratch:
        for path in sorted(resource_folder("specs").glob("*.toml")):
            if rfa.load_spec(path).element.family == "ideal":
                continue
            folder = Path(sys.argv[1] if sys.argv[1:] else scratch).resolve() / path.stem
            if not (folder / "fab").is_dir():
                rfa.build(path, folder, overrides=NO_TRIALS, until="export")
            drawings = list(folder.glob("fab/*.dxf"))
            for kind, file in (("Gerber", folder / "fab"), *[("DXF", drawings[0])] * (len(drawings) == 1)):
                count, errors, cpu_s = read_back(path, folder, file)
                rows.append(
                    (
                        path.stem,
                        kind,
                        f"{count:,}",
                        *("" if np.isnan(error) else f"{error:.2f}" for error in errors),
                        f"{cpu_s:.1f}",
                    )
                )
                worst_um = np.nanmax([worst_um, *errors])
    print(markdown_table(("Spec", "From", "Cells", "Places, um", "Lengths, um", "Edges, um", "CPU, s"), rows))
    headings = "10,000 ring-patches", "From", "Lengths, um", "CPU, s", "Over drawing and writing them"
    print(markdown_table(headings, list(large_boards())))
    sys.exit(f"the worst error is {worst_um:.2f} um" if worst_um > LIMIT_UM else 0)


if __name__ == "__main__":
    main()
