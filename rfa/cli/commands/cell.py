"""`rfa cell`."""

import argparse

from rfa.cli import arguments
from rfa.cli.printing import print_diagnostics

HELP = "solve the unit cell directly, and print its reflection as CSV"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_spec_arguments(parser)
    parser.add_argument(
        "--size-mm",
        type=sizes,
        metavar="A,B",
        help="sizes; AxB for a rectangle. The values of element.free may follow a size, as in 8x0.3x0.9. "
        "Only a switchable cell needs none",
    )
    parser.add_argument("--ghz", type=numbers, metavar="F,G", help="frequencies; by default the design's")
    parser.add_argument("--theta-deg", type=numbers, default=[0.0], metavar="T,U", help="angles from the normal")
    parser.add_argument("--phi-deg", type=numbers, default=[0.0], metavar="P,Q", help="angles from x towards y")
    parser.add_argument(
        "--rotation-deg", type=numbers, metavar="R,S", help="turn the copper anticlockwise in its lattice"
    )
    arguments.add_jobs_argument(parser)


def run(args: argparse.Namespace) -> int:
    from rfa.jobs.cell import solve_cell

    solution = solve_cell(
        args.spec,
        args.size_mm,
        ghz=args.ghz,
        theta_deg=args.theta_deg,
        phi_deg=args.phi_deg,
        rotation_deg=args.rotation_deg,
        overrides=arguments.overrides(args),
        jobs=args.jobs,
    )
    print_diagnostics(solution.diagnostics)
    print(solution.to_csv(), end="")
    return 0


def numbers(text: str, separator: str = ",") -> list[float]:
    try:
        return [float(word) for word in text.split(separator)]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not numbers separated by {separator!r}") from None


def sizes(text: str) -> list[float | tuple[float, ...]]:
    listed = [numbers(word, "x") for word in text.lower().split(",")]
    return [size[0] if len(size) == 1 else tuple(size) for size in listed]
