"""The manual builds as a site, with no broken link or anchor, and is searchable from disk with no network."""

import shutil
import subprocess
import sys

import pytest
from manual.examples import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    return folder


def test_the_site_holds_the_pages_and_what_they_link_to(site):
    for path in ("index.html", "reference/spec.html", "benchmarks/thesis.html", "specs/p1-patch.toml.txt"):
        assert (site / path).is_file()


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_search_works_from_disk_and_nothing_is_fetched(site):
    from playwright.sync_api import sync_playwright

    requested = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(offline=True)
        page.on("request", lambda request: requested.append(request.url))
        page.goto((site / "tutorial.html").as_uri())
        page.get_by_placeholder("Search").press_sequentially("fiducials")
        page.locator(".md-search-result__link[href*='fabrication.html']").first.wait_for()
    assert [url for url in requested if not url.startswith(("file:", "blob:", "data:"))] == []
