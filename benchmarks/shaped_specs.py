"""Build every shipped spec that has a shaped beam, and fail if one misses its figures: `[NAME ...]` picks some.

A spec is held to its own `[require]` and to the limits here. Those are the figures of benchmarks/speed.md less 0.2 dB,
or the best known design's where that is stricter, and hold under the model of those figures.
"""

import argparse
import sys

from benchmarks.shipped import THESIS_MODEL, run_of
from rfa.base.resources import resource_folder
from rfa.base.workers import one_blas_thread
from rfa.formats.text.rows import markdown_table
from rfa.jobs.loading import load

_MASK_MET_DB2 = 1e-4
LIMITS = {
    "morocco-625": {"max_mask_error_db2": 0.0078, "min_gain_dbi": 10.51},
    "levante-900": {"max_mask_error_db2": _MASK_MET_DB2, "min_gain_dbi": 16.26},
    "sector-cosec-805": {"max_mask_error_db2": _MASK_MET_DB2, "min_gain_dbi": 6.61},
    "cantabria-3600": {"max_mask_error_db2": _MASK_MET_DB2, "min_gain_dbi": 25.38},
    "australia-10000": {"max_mask_error_db2": _MASK_MET_DB2, "min_gain_dbi": 29.66},
    "p4-wideband": {"at_ghz": [9.5, 9.75, 10.0, 10.25, 10.5], "max_mask_violation_db": 0.22, "min_gain_dbi": 4.75},
}


def shaped_names() -> list[str]:
    paths = sorted(resource_folder("specs").glob("*.toml"))
    return [path.stem for path in paths if getattr(load(path, None).spec.beam, "kind", "pencil") != "pencil"]


def held(name: str) -> tuple[list[list[str]], list[str]]:
    """Return a row for each of a spec's requirements, and its faults."""
    limits = {f"require.{key}": limit for key, limit in LIMITS.get(name, {}).items()}
    _, run = run_of(name, THESIS_MODEL | limits if limits else None)
    with one_blas_thread():
        artifacts = [run.artifact(stage) for stage in ("check", "geometry")]
    verdicts = artifacts[0].verdicts
    rows = [
        [name, each.key, f"{each.limit:g}", f"{each.value:.4f}", "met" if each.met else "MISSED"] for each in verdicts
    ]
    faults = [found.message for artifact in artifacts for found in artifact.diagnostics if found.severity == "error"]
    if not verdicts:
        faults.append("nothing holds its figures: give it a [require] table, or limits in this benchmark")
    return rows, [f"{name}: {fault}" for fault in faults]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    outcomes = [held(name) for name in parser.parse_args().names or shaped_names()]
    rows = [row for spec_rows, _ in outcomes for row in spec_rows]
    print(markdown_table(["Spec", "Requirement", "Limit", "Achieved", "Result"], rows, text_columns=2))
    sys.exit("\n".join(fault for _, faults in outcomes for fault in faults) or 0)


if __name__ == "__main__":
    main()
