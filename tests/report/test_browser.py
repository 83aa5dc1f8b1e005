"""The report in a real Chromium. `open_page` fails any test whose page logs an error or uses the network."""

import csv
import json

import pytest
from report.conftest import downloaded, number


def readout(page):
    rows = page.locator(".layout aside dl > div").all_inner_texts()
    return dict(row.split("\n") for row in rows)


def screen_point(page, x_mm, y_mm):
    """Where the layout's own axis labels put a point of the board."""
    page.locator(".layout .drawing").scroll_into_view_if_needed()
    place = []
    for side, value, start, length in (("left", x_mm, "x", "width"), ("bottom", y_mm, "y", "height")):
        labels = page.locator(f".layout .axes > .ticks.{side} span").all()
        (first, at_first), (last, at_last) = (
            (number(label.inner_text()), (box := label.bounding_box())[start] + box[length] / 2)
            for label in (labels[0], labels[-1])
        )
        place.append(at_first + (value - first) / (last - first) * (at_last - at_first))
    return place


def view_box(page):
    return [float(word) for word in page.locator(".layout .drawing svg").get_attribute("viewBox").split()]


def test_pointing_at_a_cell_reads_its_row_of_cells_csv_at_any_zoom(built, open_page):
    build = built("pencil")
    page = open_page(build.folder / "report.html")
    with (build.folder / "cells.csv").open() as file:
        cells = {(int(row["ix"]), int(row["iy"])): row for row in csv.DictReader(file)}
    for index in [(0, 4), (6, 1), None, (3, 3), (4, 2)]:
        if index is None:
            page.get_by_label("Zoom in").click()
            continue
        cell = {key: number(text) for key, text in cells[index].items() if key.endswith(("_mm", "_deg"))}
        page.mouse.move(*screen_point(page, cell["x_mm"], cell["y_mm"]))
        shown = readout(page)
        assert page.locator(".layout aside h3").inner_text() == "Cell {}, {}".format(*index)
        assert number(shown["Size"]) == pytest.approx(cell["size_mm"], abs=6e-4)
        assert number(shown["Incidence θ"]) == pytest.approx(cell["theta_deg"], abs=0.06)
        error_deg = (cell["achieved_deg"] - cell["required_deg"] + 180) % 360 - 180
        assert number(shown["Phase error"]) == pytest.approx(error_deg, abs=0.01)


def test_the_layout_zooms_drags_steps_and_changes_colour(built, open_page):
    page = open_page(built("pencil").folder / "report.html")
    whole = view_box(page)
    assert page.locator(".layout .cells > g").count() == 47  # a hole takes one
    x, y = screen_point(page, 6, 6)
    page.mouse.click(x, y)
    page.mouse.wheel(0, -200)
    page.wait_for_selector(".drawing.zoomed")
    zoomed = view_box(page)
    assert zoomed[2] == pytest.approx(whole[2] / 2)
    page.mouse.down()
    page.mouse.move(x + 60, y)
    page.mouse.up()
    assert view_box(page)[0] < zoomed[0]
    page.keyboard.press("ArrowUp")
    assert page.locator(".layout aside h3").inner_text() == "Cell 4, 4"
    page.get_by_role("button", name="Fit").click()
    assert view_box(page) == pytest.approx(whole, abs=1e-3)
    page.get_by_role("button", name="Phase error").click()
    assert page.locator(".layout .layer:visible").count() == 1
    assert page.locator(".layout .colour-bar:visible .name").inner_text() == "Phase error, °"


def test_a_clicked_cell_stays_shown_and_the_zoom_keeps_it_in_view(built, open_page):
    build = built("pencil")
    page = open_page(build.folder / "report.html")
    page.mouse.click(*screen_point(page, -42, -30))
    page.mouse.move(*screen_point(page, 18, 6))
    page.get_by_label("Zoom in").click()
    page.get_by_label("Zoom in").click()
    left, top, width, height = view_box(page)
    assert page.locator(".layout aside h3").inner_text() == "Cell 0, 0"
    assert width < 48 and left <= -48 and left + width >= -36 and top <= 24 and top + height >= 36  # y runs down
    page.locator(".layout .drawing").press("Escape")
    page.mouse.move(*screen_point(page, -30, -30))
    assert page.locator(".layout aside h3").inner_text() == "Cell 1, 0"

    headings, *rows = downloaded(page, page.locator(".layout"))
    with (build.folder / "cells.csv").open() as file:
        sizes_mm = {(row["ix"], row["iy"]): float(row["size_mm"]) for row in csv.DictReader(file)}
    assert {(row[0], row[1]): float(row[headings.index("Size, mm")]) for row in rows} == pytest.approx(
        sizes_mm, abs=6e-4
    )


def test_the_frequency_selector_shows_that_frequency_alone(built, open_page):
    build = built("pencil")
    page = open_page(build.folder / "report.html")
    for figures in build.summary["frequencies"]:
        page.get_by_role("button", name=f"{figures['ghz']:g} GHz").first.click()
        assert page.locator(".option:visible").count() == 2  # the patterns, and the budget
        gain = page.locator(".option:visible .facts dd").first.inner_text()
        assert number(gain) == pytest.approx(figures["gain_dbi"], abs=0.006)


def test_the_pattern_map_has_the_beam_where_its_axes_say(built, open_page):
    build = built("pencil")
    page = open_page(build.folder / "report.html")
    plot = page.locator(".option:visible figure", has_text="in all directions").locator(".plot")
    plot.scroll_into_view_if_needed()
    box = plot.bounding_box()
    u, v = 0.296, 0.171  # theta 20, phi 30
    page.mouse.move(box["x"] + box["width"] * (1 + u) / 2, box["y"] + box["height"] * (1 - v) / 2, steps=2)
    lines = page.locator(".tip").inner_text().split("\n")
    read_u, read_v, gain, theta_deg, phi_deg = (number(line.rpartition(":")[2]) for line in lines)
    assert (theta_deg, phi_deg) == pytest.approx((20, 30), abs=1.5)
    assert (read_u, read_v) == pytest.approx((u, v), abs=0.02)
    assert gain == pytest.approx(build.summary["frequencies"][1]["gain_dbi"], abs=0.4)


def test_one_polarization_selector_moves_the_others(built, open_page):
    page = open_page(built("contour").folder / "report.html")
    page.get_by_role("button", name="y-polarized").first.click()
    pressed = page.locator("[data-choice=Polarization] > .buttons [aria-pressed=true]").all_inner_texts()
    assert len(pressed) > 1 and set(pressed) == {"y-polarized"}


def test_a_hostile_name_stays_text(built, open_page):
    build = built("failing")
    name = json.loads((build.folder.parent / "spec.json").read_text())["name"]
    page = open_page(build.folder / "report.html")
    assert page.locator("h1").inner_text() == name
    assert page.title().startswith(name)
    assert page.locator("h3", has_text="</script>").count() == 2  # the measured cut's label, on its plot and table
    assert page.locator("img[src=x]").count() == 0


@pytest.mark.parametrize("design", ["pencil", "failing"])
def test_the_first_screen_has_the_verdict_the_requirements_and_the_board(built, open_page, design):
    page = open_page(built(design).folder / "report.html")
    for part in (".verdict", "#section-1 table", "#section-1 .drawing"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 900


@pytest.mark.parametrize("design", ["pencil", "failing", "contour"])
def test_a_phone_needs_no_sideways_scrolling(built, open_page, design):
    page = open_page(built(design).folder / "report.html", width=360)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_it_prints_without_its_controls_and_reads_without_scripts(built, open_page):
    page = open_page(built("pencil").folder / "report.html", java_script_enabled=False)
    page.emulate_media(media="print")
    assert page.locator("nav:visible, .toolbar:visible").count() == 0
    assert page.locator("button:visible").all_inner_texts() == ["10\N{NO-BREAK SPACE}GHz"] * 2
    assert page.locator(".picture:visible").count() == 2
