"""Finds the subcommands, runs one, and turns whatever goes wrong into a diagnostic."""

import argparse
import importlib
import io
import os
import pkgutil
import re
import sys
from collections.abc import Sequence
from contextlib import suppress

from rfa.base.failures import diagnostics_of
from rfa.base.version import VERSION
from rfa.base.workers import ONE_THREAD
from rfa.cli import commands
from rfa.cli.interrupts import interruptible
from rfa.cli.printing import print_diagnostics
from rfa.cli.progress import showing_progress

COULD_NOT_RUN = 2
_EPILOG = "exit status: 0 done; 1 a requirement or a fabrication rule is missed; 2 bad input, or it could not run"


def dispatch(arguments: Sequence[str] | None) -> int:
    """Return the command's exit status. Only an interrupt is raised, or argparse's own exit."""
    _never_fail_to_encode()
    try:
        with interruptible():
            args = parsers()[0].parse_args(_with_negative_values(sys.argv[1:] if arguments is None else arguments))
            os.environ.update(ONE_THREAD)  # before numpy loads, so that its threads never start
            with showing_progress(quiet=args.quiet):
                status: int = args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:
        _abandon_stdout()
        return COULD_NOT_RUN
    except Exception as error:
        print_diagnostics(diagnostics_of(error))
        if isinstance(error, OSError):
            _abandon_stdout()
        return COULD_NOT_RUN
    return status


def parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """Return the parser of `rfa`, and that of each command by name."""
    parser = argparse.ArgumentParser(
        prog="rfa", description="Compile a printed reflectarray antenna from its spec.", epilog=_EPILOG
    )
    parser.add_argument("--version", action="version", version=f"rfa {VERSION}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{found.name}")
        # Abbreviated flags would stop working as soon as a later release added a similar one.
        subparser = subparsers.add_parser(found.name, help=command.HELP, description=command.HELP, allow_abbrev=False)
        command.add_arguments(subparser)
        subparser.add_argument("-q", "--quiet", action="store_true", help="show no progress")
        subparser.set_defaults(run=command.run)
    return parser, dict(subparsers.choices)


def _with_negative_values(arguments: Sequence[str]) -> list[str]:
    """Join `--phi-deg -30,20` into one argument, as argparse would take the list for a flag."""
    joined: list[str] = []
    for argument in arguments:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-\.?\d", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _never_fail_to_encode() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _abandon_stdout() -> None:
    """If standard output cannot be flushed, keep Python from trying again and printing an error at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
