"""Every timed benchmark, each in a process of its own: `python -m benchmarks [NAME ...]`.

Run it on a quiet machine, in an environment that has rfa and benchmarks/requirements.txt. A peer that is not installed
is reported as absent. speed.md explains the figures.
"""

import argparse
import subprocess
import sys

TIMED = (
    "builds",
    "release",
    "analyse",
    "round_trip",
    "rotation",
    "propose",
    "codebook",
    "whole_board",
    "whole_board_release",
    "whole_board_design",
    "anomalous_reflector",
    "free_band",
    "dual_band",
    "model_error",
    "openems",
    "cell_table",
    "cell_peer",
    "cg_fft",
    "families",
    "far_field",
    "synthesis",
    "shaped_specs",
    "synthesis_peers",
    "heuristics",
    "tolerance",
    "fit",
    "export",
    "growth",
    "report_size",
    "pattern_load",
)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"by default all: {', '.join(TIMED)}")
    parser.add_argument("--largest", action="store_true", help="add the build of 100,000 cells")
    parser.add_argument("--peer", metavar="PYTHON", help="a Python that has EMerge, for cell_peer")
    args = parser.parse_args()
    flags = {"cell_peer": ["--peer", args.peer] if args.peer else []}
    flags |= dict.fromkeys(("builds", "release"), ["--largest"] if args.largest else [])
    failed = []
    for name in args.names or TIMED:
        print(f"\n## {name}\n", flush=True)
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *flags.get(name, [])]).returncode:
            failed.append(name)
    sys.exit(f"failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
