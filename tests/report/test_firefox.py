"""The pages in Firefox, driven by Marionette. It opens local files alone, and can look up no name."""

import csv
import json
import os
import shutil
import subprocess

import pytest
from report.conftest import number, settings_of

try:
    from marionette_driver import By, Wait, keys
    from marionette_driver.marionette import Marionette
except ImportError as error:  # it needs telnetlib, which Python 3.13 has dropped
    pytest.skip(f"Marionette cannot be loaded: {error}", allow_module_level=True)

pytestmark = pytest.mark.slow

OFF = (
    "app.normandy.enabled",
    "app.update.enabled",
    "browser.region.update.enabled",
    "browser.safebrowsing.downloads.enabled",
    "browser.safebrowsing.malware.enabled",
    "browser.safebrowsing.phishing.enabled",
    "datareporting.healthreport.uploadEnabled",
    "datareporting.policy.dataSubmissionEnabled",
    "dom.push.connection.enabled",
    "extensions.getAddons.cache.enabled",
    "extensions.update.enabled",
    "media.gmp-manager.updateEnabled",
    "network.captive-portal-service.enabled",
    "network.connectivity-service.enabled",
    "toolkit.telemetry.enabled",
)
SETTINGS = dict.fromkeys(OFF, False) | {
    "app.update.disabledForTesting": True,
    "browser.download.alwaysOpenPanel": False,
    "browser.download.folderList": 2,
    "browser.startup.page": 0,
    "marionette.port": 0,  # any that is free
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
}


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module")
def firefox(tmp_path_factory, downloads):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if program is None:
        pytest.skip("Firefox is not installed")
    profile = tmp_path_factory.mktemp("profile")
    settings = SETTINGS | {"browser.download.dir": str(downloads)}
    (profile / "user.js").write_text(
        "".join(f'user_pref("{key}", {json.dumps(value)});\n' for key, value in settings.items())
    )
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile, "about:blank"]
    environment = os.environ | {"HOME": str(profile), "MOZ_CRASHREPORTER_DISABLE": "1"}
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            port = profile / "MarionetteActivePort"
            Wait(None, timeout=180).until(lambda _: port.exists() and port.read_text())
            driver = Marionette("127.0.0.1", port=int(port.read_text()))
            driver.start_session()
            driver.set_window_rect(width=1300, height=900)
            yield driver
            driver.delete_session()
        finally:
            process.terminate()


def find(firefox, selector):
    return firefox.find_element(By.CSS_SELECTOR, selector)


def card(firefox, title):
    cards = firefox.find_elements(By.XPATH, f"//figure[starts-with(h3, '{title}')]")
    return next(each for each in cards if each.is_displayed())


def click(firefox, part):
    firefox.execute_script("arguments[0].scrollIntoView({ block: 'center' })", [part])
    part.click()


def readout(firefox):
    return dict(line.rpartition(": ")[::2] for line in find(firefox, ".tip").text.split("\n"))


def test_a_report_keeps_its_frequency_reads_a_cut_downloads_it_and_holds_a_cell(firefox, built, downloads):
    build = built("pencil")
    peak_dbi = build.summary["frequencies"][0]["peak_gain_dbi"]
    firefox.navigate((build.folder / "report.html").as_uri())
    click(firefox, find(firefox, "[data-choice=Frequency] > .buttons > button"))
    firefox.refresh()
    cut = card(firefox, "Plane of scan")
    assert "9.5" in cut.text
    cut.find_element(By.CSS_SELECTOR, ".plot").send_keys(keys.Keys.ARROW_RIGHT, keys.Keys.ARROW_LEFT)
    assert number(readout(firefox)["Gain, dBi"]) == pytest.approx(peak_dbi, abs=0.011)

    click(firefox, cut.find_element(By.CSS_SELECTOR, ".download"))
    saved = Wait(None, timeout=60).until(lambda _: [path for path in downloads.glob("*.csv") if path.stat().st_size])
    rows = csv.DictReader(saved[0].read_text("utf-8-sig").splitlines())
    assert max(float(row["Gain, dBi"]) for row in rows) == pytest.approx(peak_dbi, abs=0.006)

    click(firefox, find(firefox, ".layout .drawing"))
    find(firefox, ".layout .drawing").send_keys(keys.Keys.ARROW_LEFT)
    held = find(firefox, ".layout aside h3").text
    click(firefox, find(firefox, "[aria-label='Zoom in']"))
    assert find(firefox, ".layout.held aside h3").text == held
    assert "zoomed" in find(firefox, ".layout .drawing").get_attribute("class")


def test_a_coverage_map_reads_gain_and_place(firefox, built):
    build = built("contour")
    weakest = build.summary["frequencies"][0]["mask"]["weakest"]
    firefox.navigate((build.folder / "report.html").as_uri())
    card(firefox, "Gain over the coverage").find_element(By.CSS_SELECTOR, ".plot").send_keys(keys.Keys.ARROW_RIGHT)
    read = readout(firefox)
    assert number(read["Latitude, °N"]) == pytest.approx(weakest["latitude_deg"], abs=0.15)
    assert number(read["Gain, dBi"]) == pytest.approx(weakest["gain_dbi"], abs=0.5)


def test_the_other_pages_give_their_commands(firefox, page_path):
    firefox.navigate(page_path("sweep").as_uri())
    click(firefox, find(firefox, "[aria-label='Pick 2']"))
    assert settings_of(find(firefox, ".dock code").text)["aperture.shape"] == "ellipse"
    firefox.navigate(page_path("curves").as_uri())
    smallest = find(firefox, ".range input")
    smallest.clear()
    smallest.send_keys("6.25")
    assert "size_mm = [6.25, 9]" in find(firefox, ".range code").text
    firefox.navigate(page_path("compare").as_uri())
    click(firefox, find(firefox, "[aria-label='Pick intersection']"))
    assert settings_of(find(firefox, ".snippets code").text)["synthesis.method"] == "intersection"
