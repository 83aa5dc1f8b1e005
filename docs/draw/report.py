"""The first screen of the tutorial's report, in Chromium."""

import io
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import rfa
from docs.draw.canvas import save_small
from docs.draw.gallery import tutorial_spec


def first_screen():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        built = rfa.build(tutorial_spec(folder), Path(folder) / "build", jobs=1)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 930})
        page.goto((built.folder / "report.html").as_uri())
        save_small(io.BytesIO(page.screenshot()), "report")
