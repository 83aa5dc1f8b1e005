"""What all tests share: a cache of their own, a tiny spec, and the command line run in this process."""

import os
from dataclasses import dataclass

import pytest
from hypothesis import settings

from rfa.base.workers import ONE_THREAD
from rfa.cli.main import main

os.environ.update(ONE_THREAD)
settings.register_profile("rfa", derandomize=True, deadline=None, database=None)
settings.load_profile("rfa")

TINY_SPEC = """\
format = 1
name = "tiny"

[frequency]
design_ghz = 10.0

[aperture]
cells = [8, 6]
period_mm = 12.0

[element]
family = "ideal"

[feed]
model = "cos-q"
q = 6.0
position_mm = [-20.0, 0.0, 90.0]

[beam]
kind = "pencil"
theta_deg = 12.0
phi_deg = 0.0
"""
TINY_PATCHES = """\
[[stack]]
thickness_mm = 1.524
permittivity = 3.38
loss_tangent = 0.0025

[element]
family = "patch"
size_mm = [5.0, 10.0]
"""


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """The default cache of every test, so that none writes to the user's and all share their tables."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RFA_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def tiny_spec(tmp_path):
    """Write a spec of 8 by 6 ideal cells, or patches, with `extra` text at its end, and return its path."""

    def write(extra="", *, patches=False, name="tiny.toml"):
        text = TINY_SPEC.replace('[element]\nfamily = "ideal"\n', TINY_PATCHES) if patches else TINY_SPEC
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + extra, encoding="utf-8")
        return path

    return write


@pytest.fixture
def run_rfa(capsys, monkeypatch, tmp_path):
    """Run `rfa` with these arguments in the test's own folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run
