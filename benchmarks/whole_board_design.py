"""Optimise designs on the whole board, and fail if one misses its target: `[NAME ...]` picks some.

Each row gives the whole board's figures before and after, with the default settings. designs.md has the results.
"""

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path

from rfa.formats.text.rows import markdown_table
from rfa.jobs.loading import load
from rfa.stages.cache.store import MemoryStore
from rfa.stages.runner import Run

LEAST_RISE_DB = 0.7
MOST_VIOLATION_DB = 0.5
REFERENCE_DBI = 24.41  # of steered-h's reference layout

_STEERED_H = json.loads((Path(__file__).parents[1] / "tests/reference/boards/steered-h/spec.json").read_text())
_STEERED_H.pop("layout")
_RING_PATCHES = {
    "format": 1,
    "frequency": {"design_ghz": 10.0},
    "aperture": {"cells": [20, 16], "period_mm": 12.0},
    "stack": [{"thickness_mm": 3.175, "permittivity": 2.17, "loss_tangent": 0.0009}],
    "element": {"family": "ring-patch", "size_mm": [5.5, 11.0], "width_mm": 0.9, "gap_mm": 0.5},
    "feed": {"model": "cos-q", "q": 10.0, "position_mm": [-100.0, 0.0, 200.0], "aim_mm": [0.0, 0.0]},
}
_COSEC = {"kind": "sector-cosec", "elevation_deg": [10, 35], "sector_deg": 40, "ripple_db": 3.0, "sidelobe_db": -18.0}
_TWO_BEAMS = [{"theta_deg": 25.0, "phi_deg": 50.0}, {"theta_deg": 25.0, "phi_deg": -50.0, "level_db": -3.0}]
DESIGNS = {
    "steered-h": _STEERED_H,
    "steered-h-sidelobes": _STEERED_H | {"require": {"max_sidelobe_db": -20.0}},
    "cosec-patches": _STEERED_H | {"beam": _COSEC},
    "cosec-ring-patches": _RING_PATCHES | {"beam": _COSEC},
    "two-beams": _STEERED_H | {"beam": {"kind": "multi", "beams": _TWO_BEAMS, "sidelobe_db": -22.0}},
}
HEADINGS = ["Design", "Lowest gain, dBi", "Violation, dB", "Sidelobes, dB", "Evaluations", "CPU, s", "In solves"]


def run_of(name, store, overrides=None):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"{name}.json"
        path.write_text(json.dumps(DESIGNS[name] | {"name": name, "synthesis": {"optimize_model": "whole-board"}}))
        loaded = load(path, overrides)
    return Run(loaded.spec, loaded.files, store)


def cpu_s(run, stage):
    started = time.process_time()
    run.artifact(stage)
    return time.process_time() - started


def measured(run, name):
    """Return a design's row, and its faults."""
    run.artifact("refine")
    optimising_s = cpu_s(run, "optimise")
    solving_s = cpu_s(run, "whole_board") / 2  # it solves the board before and after
    checked = run.artifact("check")
    before, after = checked.channels[0].unoptimised[0], checked.channels[0].figures[0]
    row = [
        name,
        f"{before.min_gain_dbi:.2f} → {after.min_gain_dbi:.2f}",
        f"{before.mask.worst_db:.2f} → {after.mask.worst_db:.2f}" if after.mask else "",
        f"{before.sidelobe_db:.1f} → {after.sidelobe_db:.1f}",
        str(run.artifact("optimise").evaluations),
        f"{optimising_s:.0f}",
        f"{optimising_s / solving_s:.0f}",
    ]
    faults = [f"{verdict.key} is missed" for verdict in checked.verdicts if not verdict.met]
    if after.mask and after.mask.worst_db >= MOST_VIOLATION_DB:
        faults.append(f"the violation is not under {MOST_VIOLATION_DB} dB")
    if name == "steered-h" and after.gain_dbi < max(before.gain_dbi, REFERENCE_DBI) + LEAST_RISE_DB:
        faults.append(f"the gain rose by under {LEAST_RISE_DB} dB")
    return row, [f"{name}: {fault}" for fault in faults]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"by default all: {', '.join(DESIGNS)}")
    store = MemoryStore()
    outcomes = [measured(run_of(name, store), name) for name in parser.parse_args().names or DESIGNS]
    print(markdown_table(HEADINGS, [row for row, _ in outcomes], text_columns=1))
    sys.exit("\n".join(fault for _, faults in outcomes for fault in faults) or 0)


if __name__ == "__main__":
    main()
