"""`rfa schema`."""

import argparse

HELP = "print the JSON Schema of a spec, for editors"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(args: argparse.Namespace) -> int:
    import json

    from rfa.jobs.schema import schema

    print(json.dumps(schema(), indent=2))
    return 0
