"""A seed fixes the result, whether the loops were just compiled or came from numba's cache."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

PRINT_HISTORIES = """
import sys, rfa
found = rfa.compare(*sys.argv[1:], methods=["annealing"], seeds=4, evaluations=5000, use_cache=False, jobs=1)
print([run.history for run in found.standings[0].runs])
"""


def test_the_run_that_compiles_equals_the_next(mask_spec, tmp_path):
    command = [sys.executable, "-c", PRINT_HISTORIES, mask_spec, tmp_path / "out"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "numba")}
    first = subprocess.check_output(command, env=environment)
    assert list((tmp_path / "numba").rglob("*.nbi"))
    assert subprocess.check_output(command, env=environment) == first
