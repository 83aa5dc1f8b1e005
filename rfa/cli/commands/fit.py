"""`rfa fit`."""

import argparse
from pathlib import Path

from rfa.cli import arguments
from rfa.cli.printing import print_diagnostics
from rfa.formats.text.plain_text import one_line

HELP = "find the errors that explain a board's measurements, and write the spec of a corrected board"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_spec_arguments(parser)
    text = "the board that was measured, such as its cells.csv; by default the spec's [layout]"
    parser.add_argument("--layout", type=Path, metavar="FILE", help=text)
    text = "take these as the spec states them, as in thickness,feed"
    parser.add_argument("--hold", action="append", default=[], metavar="NAMES", help=text)
    text = "by default the whole board's, wherever it can be solved"
    parser.add_argument("--model", choices=("auto", "whole-board", "periodic"), default="auto", help=text)
    arguments.add_output_argument(parser, "build/NAME-fit")
    arguments.add_cache_arguments(parser)
    arguments.add_worker_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from rfa.jobs.fit.job import fit

    result = fit(
        args.spec,
        args.layout,
        args.output,
        hold=[name.strip() for names in args.hold for name in names.split(",")],
        model=args.model,
        overrides=arguments.overrides(args),
        **arguments.running_options(args),
    )
    print_diagnostics(result.diagnostics)
    if result.explained:
        print(result)
        print(result.summary["interval"])
        print(one_line(f"corrected spec: {result.corrected_spec}"))
    else:
        print(one_line(f"{result.name}: nothing explains the measurements, so there is no corrected spec"))
    print(one_line(f"result: {result.folder / 'fit.json'}"))
    print(one_line(f"page: {result.folder / 'fit.html'}"))
    return 0 if result.explained else 1
