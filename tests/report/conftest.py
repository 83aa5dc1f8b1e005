"""A few small builds that the tests of the report share, and a real browser."""

import csv
import functools
import json
import re
import shlex
import shutil
from itertools import pairwise

import pytest

import rfa
from rfa.cli.arguments import parse_value

BASE = {
    "name": "pencil",
    "frequency": {"design_ghz": 10.0, "band_ghz": [9.5, 10.5], "points": 3},
    "aperture": {"cells": [8, 6], "period_mm": 12.0},
    "element": {"family": "ideal"},
    "feed": {"model": "cos-q", "q": 6.0, "position_mm": [-30.0, 10.0, 120.0]},
    "beam": {"kind": "pencil", "theta_deg": 20.0, "phi_deg": 30.0},
}
PATCHES = {
    "stack": [{"thickness_mm": 1.524, "permittivity": 3.38, "loss_tangent": 0.0025}],
    "element": {"family": "patch", "size_mm": [5.0, 9.0]},
}
HOSTILE = "</script><script>document.title='taken'</script><img src=x onerror=alert(1)> \"&amp; {{ 7*7 }} =1+1 ../"

DESIGNS = {
    "pencil": {
        **PATCHES,
        "fabrication": {"tolerance_mm": 0.05, "holes": [{"x_mm": 42.0, "y_mm": 30.0, "diameter_mm": 3.2}]},
        "tolerance": {"trials": 50, "feed_position_mm": 1.0},
        "require": {"min_gain_dbi": 12.0, "max_sidelobe_db": -8.0},
    },
    "failing": {
        "name": HOSTILE,
        "beam": {"kind": "mask", "file": "mask.csv"},
        "synthesis": {"evaluations": 200},
        "fabrication": {"note": HOSTILE},
        "require": {"at_ghz": [10.5], "max_mask_violation_db": 0.5},
        "output": {"measured": [{"file": "cut.csv", "label": HOSTILE}]},
    },
    "contour": {
        "name": "contour",
        "frequency": {"design_ghz": 10.0},
        "aperture": {"cells": [14, 14], "period_mm": 14.0, "shape": "ellipse"},
        "feed": {**BASE["feed"], "polarization": "dual"},
        "beam": {
            "kind": "contour",
            "polygon_deg": [[-2, -1], [2, -1], [-2, 2]],
            "longitude_deg": 0,
            "altitude_km": 800,
        },
        "synthesis": {"evaluations": 100},
    },
}
SHAPED = {"frequency": {"design_ghz": 10.0}, "beam": {"kind": "mask", "file": "mask.csv"}}
SWEPT = {"feed.q": [2.0, 6.0, 6.1], "aperture.shape": ["rectangle", "ellipse"]}
# A flat top, and a ceiling so near it that eight cells cannot meet both.
MASK = "u,v,lower_db,upper_db\n" + "".join(
    f"{u / 10},{v / 10},{'-1,0' if max(abs(u - 1), abs(v)) <= 1 else ',-30'}\n"
    for u in range(-6, 7)
    for v in range(-6, 7)
)
CUT = "theta_deg,gain_db\n" + "".join(f"{theta},{-((theta - 5) ** 2) / 100}\n" for theta in range(-60, 61, 5))


def number(text):
    return float(re.search(r"-?[\d.]+", text.replace("−", "-"))[0])


def settings_of(command):
    """Return the overrides that a command's `--set` flags stand for, as a shell and rfa read them."""
    words = shlex.split(command)
    assignments = (word.partition("=") for flag, word in pairwise(words) if flag == "--set")
    return {key: parse_value(text) for key, _, text in assignments}


def downloaded(page, card):
    """Press a card's download button, and return the rows of the file that the browser saves."""
    with page.expect_download() as saved:
        card.locator(".download").click()
    assert saved.value.suggested_filename.endswith(".csv")
    with saved.value.path().open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Return the build of one of `DESIGNS`, made at most once."""
    builds = {}

    def build(name):
        if name not in builds:
            folder = tmp_path_factory.mktemp(name)
            (folder / "mask.csv").write_text(MASK)
            (folder / "cut.csv").write_text(CUT)
            (folder / "spec.json").write_text(json.dumps(BASE | DESIGNS[name]))
            builds[name] = rfa.build(folder / "spec.json", folder / "out", jobs=1)
        return builds[name]

    return build


@pytest.fixture(scope="session")
def page_path(built, tmp_path_factory):
    """Return the page of one of `DESIGNS`, or of "sweep", "curves" or "compare", made at most once."""

    @functools.cache
    def path(name):
        if name in DESIGNS:
            return built(name).folder / "report.html"
        folder = tmp_path_factory.mktemp(name)
        (folder / "mask.csv").write_text(MASK)
        spec = folder / "my spec.json"
        spec.write_text(json.dumps(BASE | {"curves": PATCHES, "compare": SHAPED}.get(name, {})))
        if name == "sweep":
            rfa.sweep(spec, folder, vary=SWEPT, overrides={"require.min_gain_dbi": 17.5}, jobs=1)
        elif name == "curves":
            rfa.curves(spec, folder, theta_deg=[0.0], jobs=1)
        else:
            rfa.compare(spec, folder, methods=["auto", "intersection"], seeds=2, evaluations=40, jobs=1)
        return folder / f"{name}.html"

    return path


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser):
    """Open a file. The test fails if the page logs anything, throws, opens a dialog or asks for anything else."""
    faults, pages = [], []

    def open_(path, width=1280, height=900, **options):
        page = browser.new_page(viewport={"width": width, "height": height}, offline=True, **options)
        pages.append(page)
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url.startswith((path.as_uri(), "data:")) or faults.append(sent.url))
        page.goto(path.as_uri())
        return page

    yield open_
    for page in pages:
        page.close()
    assert faults == []
