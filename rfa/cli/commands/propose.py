"""`rfa propose`."""

import argparse

from rfa.base.codes.proposals import BAD_REQUEST
from rfa.base.diagnostics import RfaError
from rfa.cli import arguments
from rfa.cli.printing import print_aside, print_diagnostics
from rfa.formats.text.plain_text import one_line

HELP = "search for antennas that meet a request, and write the best few as specs, each verified by a build"

_AS_GIVEN = (
    *("polarization", "theta_deg", "phi_deg", "max_axial_ratio_db"),
    *("max_size_mm", "max_height_mm", "max_layers", "process", "min_feature_mm"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--ghz", type=float, required=True, metavar="F", help="the design frequency")
    add("--gain-dbi", type=float, required=True, metavar="G", help="the least gain, after the feed's shadow")
    add("--band-ghz", metavar="A,B", help="the band over which the gain must hold; by default only at F")
    polarizations = ("x", "y", "dual", "rhcp", "lhcp", "slant")
    add("--polarization", choices=polarizations, default="x", help="of the beam; by default x")
    text = "the beam's angle from the board's normal; by default each design's own, the mirror image of its feed"
    add("--theta-deg", type=float, metavar="T", help=text)
    add("--phi-deg", type=float, metavar="P", help="the beam's angle round the normal, from +x; by default 0")
    add("--max-axial-ratio-db", type=float, metavar="R", help="of a circular beam, over the band; by default 3")
    add("--max-size-mm", type=float, metavar="D", help="the longest side of the board, with its margin")
    add("--max-height-mm", type=float, metavar="H", help="the greatest height of the feed's phase centre")
    text = "the most laminates and foams in the stack; bonding films do not count"
    add("--max-layers", type=int, metavar="N", help=text)
    text = "use only this laminate or foam; repeat for more"
    add("--material", action="append", default=[], metavar="NAME", help=text)
    add("--process", choices=("standard", "fine"), help="the finest etching that may be used; by default fine")
    add("--min-feature-mm", type=float, metavar="W", help="the narrowest track and gap that can be etched")
    add("--panel-mm", metavar="X,Y", help="the largest board that can be made in one piece; by default 580,430")
    add("--format", choices=("text", "json"), default="text", help="how to print the proposals")
    arguments.add_output_argument(parser, "build/proposals")
    arguments.add_cache_arguments(parser)
    arguments.add_worker_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from rfa.jobs.propose.job import PAGE, as_json, propose

    result = propose(
        args.ghz,
        args.gain_dbi,
        args.output,
        band_ghz=_numbers("--band-ghz", args.band_ghz, "9.5,10.5"),
        materials=args.material,
        panel_mm=_numbers("--panel-mm", args.panel_mm, "580,430"),
        **{name: getattr(args, name) for name in _AS_GIVEN},
        **arguments.running_options(args),
    )
    if args.format == "json":
        print(as_json(result))
    else:
        print_diagnostics(result.diagnostics)
        if result.passed:
            print(result)
        print_aside(one_line(f"page: {result.folder / PAGE}"))
        if result.passed:
            print_aside(one_line(f"next: rfa build {result.specs[0]}"))
    return 0 if result.passed else 1


def _numbers(flag: str, text: str | None, example: str) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        hint = f"write numbers with a comma between them, as in {flag} {example}"
        raise RfaError(BAD_REQUEST(f"cannot read {flag} {str(text)[:80]}", hint)) from None
