"""`rfa export`."""

import argparse

from rfa.cli import arguments
from rfa.cli.commands.cell import numbers, sizes
from rfa.cli.printing import print_diagnostics
from rfa.formats.text.plain_text import one_line
from rfa.jobs.export.targets import TARGETS

HELP = "write the antenna or its unit cell for another solver, for CAD or for KiCad"
_LISTED_FILES = 6


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_spec_arguments(parser)
    parser.add_argument("--to", required=True, choices=TARGETS, metavar="FORMAT", help=f"one of: {', '.join(TARGETS)}")
    parser.add_argument("--cell", action="store_true", help="the unit cell and its sweep; tep is always the cell")
    arguments.add_layout_argument(parser)
    parser.add_argument("--size-mm", type=sizes, metavar="A,B", help="the cell's sizes; by default the design's range")
    parser.add_argument("--ghz", type=numbers, metavar="F,G", help="the cell's frequencies; by default the band")
    parser.add_argument(
        "--theta-deg", type=numbers, metavar="T,U", help="its angles; by default out to the feed's widest"
    )
    parser.add_argument("--phi-deg", type=numbers, metavar="P,Q", help="its planes; by default those that differ")
    parser.add_argument("--rotation-deg", type=numbers, metavar="R,S", help="turn its copper anticlockwise")
    arguments.add_output_argument(parser, "build/NAME-FORMAT, or build/NAME-FORMAT-cell")
    arguments.add_cache_arguments(parser)
    arguments.add_worker_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from rfa.jobs.export.job import export

    sweep = {name: getattr(args, name) for name in ("size_mm", "ghz", "theta_deg", "phi_deg", "rotation_deg")}
    options = arguments.running_options(args) | sweep
    overrides = arguments.overrides(args)
    result = export(args.spec, args.to, args.output, cell=args.cell, layout=args.layout, overrides=overrides, **options)
    print_diagnostics(result.diagnostics)
    if not result.passed:
        outcome = "the model is for finding out why" if result.files else f"there is no {args.to} file"
        print(one_line(f"{result.name}: the design fails, so {outcome}"))
    if len(result.files) > _LISTED_FILES:
        print(one_line(f"wrote {len(result.files)} files in {result.folder}, beginning with {result.files[0].name}"))
    else:
        for path in result.files:
            print(one_line(f"wrote {path}"))
    return 0 if result.passed else 1
