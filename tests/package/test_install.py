"""Installed from a wheel or a git URL, rfa works in any folder."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir"]
SHIPPED = ("rfa", "templates", "specs", "pyproject.toml", "README.md", "LICENSE", ".gitignore")


def run(command, folder, **variables):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")} | variables
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    for name in SHIPPED:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, folder)
    return folder


def installed(requirement, folder):
    """Return a function that runs the command that this install made."""
    site = folder / "site"
    run([*PIP, "install", *OFFLINE, "--no-compile", "--target", site, requirement], folder)
    assert str(site) in run([sys.executable, "-c", "import rfa; print(rfa.__file__)"], folder, PYTHONPATH=str(site))
    return lambda *arguments: run([shutil.which("rfa", path=site / "bin"), *arguments], folder, PYTHONPATH=str(site))


def test_the_wheel_goes_from_init_to_a_zip(source, tmp_path):
    run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, source], tmp_path)
    rfa = installed(*tmp_path.glob("rfa-*.whl"), tmp_path)
    rfa("init", "ka.toml", "--ghz", "28", "--gain-dbi", "18", "--workflow")
    rfa("build", "ka.toml", "--jobs", "1", "--set", "frequency.points=1")
    assert list((tmp_path / "build/ka/fab").glob("*.zip"))
    assert (tmp_path / "build/ka/report.html").exists()


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_git_url_installs_with_its_templates_and_examples(source, tmp_path, tiny_spec):
    identity = ["-c", "user.name=t", "-c", "user.email=t@example.com", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "release"]):
        run(["git", *command], source)
    rfa = installed(f"git+{source.as_uri()}", tmp_path)
    rfa("init", "--example", "p4-wideband")
    assert "report.html" in rfa("build", tiny_spec(), "--jobs", "1")
