"""KiCad's and openEMS' modules come with the system's Python, and not from a package index."""

import subprocess

import pytest

PYTHON = "/usr/bin/python3"


def run_with(module, *arguments):
    """Return what a script prints, or skip the test where the module is missing."""
    finder = f"import importlib.util, sys; sys.exit(not importlib.util.find_spec({module!r}))"
    try:
        is_found = subprocess.run([PYTHON, "-E", "-c", finder]).returncode == 0
    except FileNotFoundError:
        is_found = False
    if not is_found:
        pytest.skip(f"{PYTHON} has no {module}")
    finished = subprocess.run([PYTHON, "-E", *map(str, arguments)], capture_output=True, text=True, timeout=1500)
    assert finished.returncode == 0, finished.stderr[-3000:]
    return finished.stdout
