"""The arguments that several commands share."""

import argparse
import re
from pathlib import Path
from typing import Any

from rfa.base.codes.spec import BAD_OVERRIDE
from rfa.base.diagnostics import RfaError

_NOT_A_WORD = re.compile(r"""^\s*$|^\s*[\[{"']""")


def add_spec_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spec", type=Path, metavar="SPEC", help="the spec, in TOML or JSON")
    add_set_argument(parser)


def add_set_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a dotted key to a TOML value, as in beam.theta_deg=20 or stack.0.thickness_mm=1.524",
    )


def add_layout_argument(parser: argparse.ArgumentParser) -> None:
    text = "analyse this board, and design nothing: a table such as cells.csv, a Gerber or DXF, or a zip or folder"
    parser.add_argument("--layout", type=Path, metavar="FILE", help=text)


def add_output_argument(parser: argparse.ArgumentParser, default: str = "build/NAME") -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help=f"where to write; by default {default}")


def add_cache_dir_argument(parser: argparse.ArgumentParser) -> None:
    text = "the cache; by default $RFA_CACHE_DIR, or else the user's cache folder"
    parser.add_argument("--cache-dir", type=Path, metavar="DIR", help=text)


def add_cache_arguments(parser: argparse.ArgumentParser) -> None:
    add_cache_dir_argument(parser)
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def add_jobs_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-j", "--jobs", type=int, metavar="N", help="how many processes compute; by default one a core")


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    add_jobs_argument(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="compute on this Dask cluster instead")


def running_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the cache and worker flags as the jobs' keyword arguments."""
    return {"cache_dir": args.cache_dir, "use_cache": not args.no_cache, "jobs": args.jobs, "scheduler": args.scheduler}


def overrides(args: argparse.Namespace) -> dict[str, Any]:
    """Return each `--set` by its dotted key, in the order given."""
    values: dict[str, Any] = {}
    problems = []
    for assignment in args.set:
        key, _, text = assignment.partition("=")
        try:
            values.pop(key.strip(), None)
            values[key.strip()] = parse_value(text)
        except ValueError:
            hint = "write KEY=VALUE with a TOML value, as in beam.theta_deg=20 or 'aperture.cells=[35, 23]'"
            problems.append(BAD_OVERRIDE(f"cannot read --set {assignment[:200]}", hint))
    if problems:
        raise RfaError(*problems)
    return values


def parse_value(text: str) -> Any:
    """Return a TOML value, or raise ValueError. A bare word is text, since a shell removes the quotes round one."""
    from rfa.formats.text.toml_document import read_toml_value

    try:
        return read_toml_value(text)
    except ValueError:
        if _NOT_A_WORD.match(text):
            raise
        return text.strip()
