"""What a first-time reader does with each page, in a real Chromium: by pointer, by keyboard and on a phone."""

import csv
import json
import re
import shlex
import tomllib
from itertools import combinations
from urllib.parse import urlparse
from urllib.request import url2pathname

import numpy as np
import pytest
from report.conftest import SWEPT, downloaded, number, settings_of

import rfa

BOXES = "(parts) => parts.map((part) => part.getBoundingClientRect().toJSON())"


def tip(page):
    """Return the readout's lines as a mapping; one with no value maps to nothing."""
    return dict(
        line.rpartition(": ")[::2] if ": " in line else (line, "") for line in page.inner_text(".tip").split("\n")
    )


def brief(page):
    return dict(zip(*(page.locator(f".brief {part}").all_inner_texts() for part in ("dt", "dd")), strict=True))


def chart(page, title):
    return page.locator("figure.chart:visible", has=page.locator("h3", has_text=title)).first


def screen_place(figure, x, y):
    plot = figure.locator(".plot")
    plot.evaluate("(plot) => plot.scrollIntoView({ block: 'center' })")
    box = plot.bounding_box()
    (left, right), (bottom, top) = (map(float, plot.get_attribute(f"data-{axis}").split()[:2]) for axis in "xy")
    return box["x"] + box["width"] * (x - left) / (right - left), box["y"] + box["height"] * (top - y) / (top - bottom)


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (390, 740)], ids=["laptop", "phone"])
def test_the_first_screen_says_what_was_asked_by_which_model_and_how_surely(built, open_page, width, height):
    build = built("pencil")
    page = open_page(build.folder / "report.html", width, height)
    lines = {lead: " ".join(text.split()) for lead, text in brief(page).items()}
    assert lines["Asked"] == "Gain ≥ 12 dBi, sidelobe level ≤ −8 dB, at 10 GHz."
    assert lines["Model"].startswith("Periodic, with matched radiation")
    assert f"± {build.summary['analysis']['gain_uncertainty_db']:g} dB in gain" in lines["How sure"]
    for part in (".verdict", ".brief", ".tile >> nth=0"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= height


def test_a_passing_report_links_the_order_and_every_other_file(built, open_page):
    build = built("pencil")
    page = open_page(build.folder / "report.html")
    links = page.locator(".files a").evaluate_all("(links) => links.map((link) => link.href)")
    assert sorted(url2pathname(urlparse(link).path) for link in links) == sorted(
        str(path) for path in build.files if path.name != "report.html"
    )
    assert page.locator(".files", has_text="Send to the board house").locator("a").all_inner_texts() == [
        "fab/pencil-fab.zip"
    ]
    assert all(page.locator(".files li span").all_inner_texts())  # each says what it holds
    assert "fab/pencil-fab.zip" in brief(page)["To order"]


def test_a_failing_report_gives_the_cause_and_the_key_and_offers_no_order(built, open_page):
    page = open_page(built("failing").folder / "report.html")
    lines = brief(page)
    assert "too tight for this aperture" in lines["Cause"]
    assert "aperture.cells" in lines["Change"] and "beam.file" in lines["Change"]
    page.locator(".brief a").click()
    assert 0 <= page.locator("h2", has_text="Why it fails").bounding_box()["y"] < 100
    assert page.locator(".files a").all_inner_texts() == ["summary.json", "cells.csv"]


def test_a_cut_reads_its_own_curve_marks_its_highest_sidelobe_and_downloads(built, open_page):
    build = built("pencil")
    result = rfa.design(build.folder.parent / "spec.json", jobs=1)
    page = open_page(build.folder / "report.html")
    figure, phi_deg = chart(page, "Plane of scan"), build.summary["frequencies"][1]["peak_phi_deg"]

    def true_dbi(theta_deg):
        return 20 * np.log10(np.abs(result.pattern(theta_deg, phi_deg).co))

    read_deg = []
    for theta_deg in (25.0, 25.6):
        page.mouse.move(*screen_place(figure, theta_deg, 19.5))  # well above the curve
        read = tip(page)
        read_deg.append(number(read["θ, °"]))
        assert "Co-polar" in read and read_deg[-1] == pytest.approx(theta_deg, abs=0.5)
        assert number(read["Gain, dBi"]) == pytest.approx(true_dbi(read_deg[-1]), abs=0.02)
    assert 0 < read_deg[1] - read_deg[0] <= 1

    headings, *rows = downloaded(page, figure)
    theta_deg, gain_dbi = np.array([row[1:] for row in rows if row[0] == "Co-polar"], dtype=float).T
    assert headings == ["Series", "θ, °", "Gain, dBi"] and len(theta_deg) > 360
    on_scale = gain_dbi > -10
    assert gain_dbi[on_scale] == pytest.approx(true_dbi(theta_deg[on_scale]), abs=0.05)

    fine_deg = np.arange(-89, 89, 0.05)
    fine_dbi = true_dbi(fine_deg)
    tops = 1 + np.flatnonzero((fine_dbi[1:-1] > fine_dbi[:-2]) & (fine_dbi[1:-1] > fine_dbi[2:]))
    second = tops[np.argsort(fine_dbi[tops])[-2]]
    (mark,) = (row for row in rows if row[0].startswith("Highest sidelobe"))
    assert float(mark[1]) == pytest.approx(fine_deg[second], abs=0.5)
    assert number(figure.locator(".note").inner_text()) == pytest.approx(fine_dbi[second] - fine_dbi.max(), abs=0.1)


@pytest.mark.slow
def test_a_map_downloads_its_levels_where_they_are(built, open_page):
    build = built("pencil")
    result = rfa.design(build.folder.parent / "spec.json", jobs=1)
    page = open_page(build.folder / "report.html")
    headings, *rows = downloaded(page, chart(page, "round the beam"))
    assert headings[3].startswith("Gain, dBi (from") and {len(row) for row in rows} == {6}
    gain_dbi, theta_deg, phi_deg = np.array([row[3:] for row in rows[:-2:37]], dtype=float).T
    shown = (gain_dbi > 0) & (theta_deg < 80)
    true_dbi = 20 * np.log10(np.abs(result.pattern(theta_deg[shown], phi_deg[shown]).co))
    assert shown.sum() > 20 and gain_dbi[shown] == pytest.approx(true_dbi, abs=0.11)  # half a step of colour


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pencil", "contour", "sweep", "curves", "compare"])
def test_every_plot_and_table_has_data_to_download(page_path, open_page, name):
    page = open_page(page_path(name))
    assert page.locator(".card > .download").count() == page.locator(".plot, table, .bars").count()
    without = """() => [...document.querySelectorAll(".plot")].filter((plot) => plotRows(plot).length < 2)
        .map((plot) => plot.ariaLabel)"""
    assert page.evaluate(without) == []


def test_a_contour_marks_its_weakest_place_and_reads_any_other(built, open_page):
    build = built("contour")
    weakest = build.summary["frequencies"][0]["mask"]["weakest"]
    page = open_page(build.folder / "report.html")
    figure = chart(page, "Gain over the coverage")
    gain, latitude, longitude = re.match(
        r"(\S+)\sdBi at (\S+) (\S+)", figure.locator(".note:not(.centre)").inner_text()
    ).groups()
    assert number(gain) == pytest.approx(weakest["gain_dbi"], abs=0.006)
    assert number(latitude) * (-1 if "S" in latitude else 1) == pytest.approx(weakest["latitude_deg"], abs=0.006)
    assert number(longitude) * (-1 if "W" in longitude else 1) == pytest.approx(weakest["longitude_deg"], abs=0.006)

    figure.locator(".plot").focus()
    assert "Weakest place" in tip(page)
    page.keyboard.press("ArrowRight")
    beside = tip(page)
    assert number(beside["Latitude, °N"]) == pytest.approx(weakest["latitude_deg"], abs=0.15)
    assert number(beside["Longitude, °E"]) == pytest.approx(weakest["longitude_deg"], abs=0.15)
    assert number(beside["Gain, dBi"]) == pytest.approx(weakest["gain_dbi"], abs=0.5)
    page.keyboard.press("Shift+ArrowRight")
    assert number(tip(page)["Longitude, °E"]) > number(beside["Longitude, °E"]) + 0.2


@pytest.mark.slow
def test_a_picked_variant_gives_the_command_that_builds_it(page_path, open_page, run_rfa, tmp_path):
    path = page_path("sweep")
    with path.with_suffix(".csv").open() as file:
        rows = list(csv.DictReader(file))
    page = open_page(path, permissions=["clipboard-read", "clipboard-write"])
    page.get_by_label("Pick 1").click()
    assert settings_of(page.inner_text(".dock code")).items() >= {"feed.q": 2.0, "aperture.shape": "rectangle"}.items()
    page.mouse.click(*screen_place(chart(page, "Gain against feed.q"), 2.0, float(rows[1]["gain_dbi"])))
    page.reload()
    page.get_by_role("button", name="Copy").click()
    program, *arguments = shlex.split(page.evaluate("navigator.clipboard.readText()"))
    outcome = run_rfa(*arguments, "-o", "taken", "--jobs", 1)
    summary = json.loads((tmp_path / "taken/summary.json").read_text())
    assert program == "rfa" and outcome.status == (rows[1]["status"] == "misses")
    assert summary["frequencies"][1]["gain_dbi"] == pytest.approx(float(rows[1]["gain_dbi"]), abs=1e-5)


@pytest.mark.parametrize("width", [1280, 360])
def test_each_point_of_a_sweep_is_named_inside_its_plot_and_clear_of_the_others(page_path, open_page, width):
    page = open_page(page_path("sweep"), width)
    for key in SWEPT:
        page.get_by_role("button", name=key).click()
        page.evaluate("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
        for plot in page.locator(".plot:visible").all():
            (frame,), boxes = plot.evaluate_all(BOXES), plot.locator(".note:visible").evaluate_all(BOXES)
            named = " ".join(text.partition("(")[0] for text in plot.locator(".note:visible").all_inner_texts())
            runs = re.findall(r"(\d+)(?:–(\d+))?", named)
            assert sorted(each for low, high in runs for each in range(int(low), int(high or low) + 1)) == [
                *range(1, 7)
            ]
            for box in boxes:
                assert frame["left"] - 1 <= box["left"] and box["right"] <= frame["right"] + 1
                assert frame["top"] - 1 <= box["top"] and box["bottom"] <= frame["bottom"] + 1
            for one, other in combinations(boxes, 2):
                across = min(one["right"], other["right"]) - max(one["left"], other["left"])
                assert across < 1 or min(one["bottom"], other["bottom"]) - max(one["top"], other["top"]) < 1
    assert (
        chart(page, "against aperture.shape").locator(".ticks.left span").all_inner_texts() == SWEPT["aperture.shape"]
    )


def test_a_range_dragged_on_the_curves_gives_the_lines_that_take_it(page_path, open_page):
    path = page_path("curves")
    page = open_page(path)
    figure = page.locator(".range figure")
    page.mouse.move(*screen_place(figure, 8.0, 0))
    page.mouse.down()
    page.mouse.move(*screen_place(figure, 6.0, 0), steps=2)
    page.mouse.up()
    lines, flag = page.locator(".range code").all_inner_texts()
    size_mm = tomllib.loads(lines)["element"]["size_mm"]
    assert size_mm == pytest.approx([6, 8], abs=0.02) and settings_of(flag) == {"element.size_mm": size_mm}
    taken = rfa.curves(
        path.parent / "my spec.json", path.parent / "taken", theta_deg=[0.0], overrides=settings_of(flag), jobs=1
    )
    assert number(page.inner_text(".range output")) == pytest.approx(taken.cells[0].whole.phase_range_deg, abs=1)
    page.get_by_label("To, mm").fill("8.5")
    assert settings_of(page.inner_text(".range code >> nth=1"))["element.size_mm"] == [size_mm[0], 8.5]


@pytest.mark.slow
def test_a_compared_method_gives_the_command_with_its_best_seed(page_path, open_page):
    path = page_path("compare")
    with (path.parent / "runs.csv").open() as file:
        runs = [row for row in csv.DictReader(file) if row["method"] == "intersection"]
    page = open_page(path)
    page.get_by_label("Pick intersection").click()
    seed = int(min(runs, key=lambda row: float(row["error_db2"]))["seed"])
    wanted = {"synthesis.method": "intersection", "synthesis.evaluations": 40, "synthesis.seed": seed}
    assert settings_of(page.inner_text(".snippets code")) == wanted


@pytest.mark.parametrize("name", ["pencil", "sweep"])
def test_on_a_phone_every_tab_and_column_is_within_reach(page_path, open_page, name):
    page = open_page(page_path(name), 360, 740, has_touch=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for box in page.locator("nav a, .buttons button:visible").evaluate_all(BOXES):
        assert box["left"] >= 0 and box["right"] <= 360
    table = page.locator(".overflows").last if name == "sweep" else page.locator(".overflows", has_text="Peak gain")
    table.evaluate("(frame) => frame.scrollBy(9999, 0)")
    (frame,), (first, *_, last) = table.evaluate_all(BOXES), table.locator("th").evaluate_all(BOXES)
    assert first["left"] == pytest.approx(frame["left"], abs=1) and first["right"] <= last["left"]
    assert last["right"] <= frame["right"] + 1
    page.locator(".plot:visible").first.tap()
    box = page.locator(".tip").bounding_box()
    assert box["x"] >= 0 and box["x"] + box["width"] <= 360


def test_the_keyboard_reaches_the_readouts_and_a_reload_keeps_the_frequency(built, open_page):
    build = built("pencil")
    page = open_page(build.folder / "report.html")
    page.get_by_role("button", name="10.5 GHz").first.press("Enter")
    page.locator("nav a", has_text="Patterns").press("Enter")
    page.reload()
    assert set(page.locator("[data-choice=Frequency] [aria-pressed=true]").all_inner_texts()) == {"10.5\xa0GHz"}
    chart(page, "Plane of scan").locator(".download").focus()
    page.keyboard.press("Tab")
    peak = tip(page)
    assert number(peak["Gain, dBi"]) == pytest.approx(build.summary["frequencies"][2]["peak_gain_dbi"], abs=0.006)
    page.keyboard.press("Shift+ArrowRight")
    beside = tip(page)
    assert number(beside["θ, °"]) > number(peak["θ, °"]) and number(beside["Gain, dBi"]) < number(peak["Gain, dBi"])
    assert beside["Gain, dBi"] in page.locator("[role=status]").text_content()
    page.keyboard.press("ArrowDown")
    assert "Cross-polar" in tip(page) and tip(page)["θ, °"] == beside["θ, °"]
    page.keyboard.press("Escape")
    assert page.locator(".tip").is_hidden()


def test_each_tile_and_plot_of_a_dual_design_states_its_polarization_and_frequency(built, open_page):
    page = open_page(built("contour").folder / "report.html")
    for tile in page.locator(".tile").all_inner_texts():
        assert re.search(r"at 10\sGHz, [xy]-polarized \(the worse of x and y\)", tile)
    page.get_by_role("button", name="y-polarized").first.click()
    plots = page.locator("figure.chart:visible").all_inner_texts()
    of_the_beam = [text for text in plots if not re.search("Side view|Convergence", text)]
    assert len(of_the_beam) > 8
    for text in of_the_beam:
        assert "y-polarized" in text and re.search(r"10\sGHz", text)
