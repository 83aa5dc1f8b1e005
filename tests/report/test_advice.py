"""What the report says that a change would bring is what a build with that change gives."""

import re
from dataclasses import dataclass
from html import unescape

import pytest
from report.conftest import BASE, PATCHES, number, settings_of
from report.test_report import html_of, text_of

import rfa
from rfa.formats.results.summary import design_figures
from rfa.spec.channels import folder_name

IDEAL = BASE | {"frequency": {"design_ghz": 10.0}, "aperture": {"cells": [14, 12], "period_mm": 12.0}}
LOSSY = IDEAL | PATCHES | {"stack": [PATCHES["stack"][0] | {"loss_tangent": 0.01}]}
PLACE = {"position_mm": [-60.0, 0.0, 150.0]}
NEAR_DB = 0.15  # half of the periodic model's own stated error


@dataclass
class Step:
    text: str
    said: float | None  # the figure after the change
    settings: dict


def steps_of(build):
    steps = {}
    for heading, body in re.findall(r"<h4>(.*?)</h4>(.*?)</li>", html_of(build), re.DOTALL):
        text = " ".join(unescape(re.sub("<[^>]*>", "", body)).split())
        said, flags = re.search(r"(?:dB, to|Gives(?: at best)?) (\S+)", text), re.search("<code>(.*?)</code>", body)
        name = re.split(r":| \(| is ", unescape(heading))[0]
        settings = settings_of(unescape(flags[1])) if flags else {}
        steps.setdefault(name, Step(text, number(said[1]) if said else None, settings))
    return steps


def advised(spec, folder):
    return steps_of(rfa.build(spec, folder, jobs=1))


def figures_with(spec, settings):
    return design_figures(rfa.design(spec, overrides=settings, jobs=1).summary)


def test_each_of_the_largest_losses_brings_what_is_said(tmp_path):
    spec = LOSSY | {"feed": PLACE | {"q": 30.0, "loss_db": 0.7}}
    steps, before = advised(spec, tmp_path), figures_with(spec, {})
    assert next(iter(steps)) == "Spillover and taper"
    for name in ("Spillover and taper", "Element loss"):
        built_dbi = figures_with(spec, steps[name].settings)["gain_dbi"]
        assert steps[name].said == pytest.approx(built_dbi, abs=NEAR_DB) and built_dbi > before["gain_dbi"] + 0.25
    assert steps["Loss before the feed"].said == pytest.approx(before["gain_dbi"] + 0.7, abs=0.006)


@pytest.mark.slow
def test_a_short_range_is_told_the_most_that_a_wider_one_brings(tmp_path):
    spec = LOSSY | {"element": {"family": "patch", "size_mm": [6.4, 7.6]}, "stack": PATCHES["stack"]}
    step = advised(spec, tmp_path)["Phase errors"]
    assert "at most" in step.text and "element.size_mm" in step.text
    wider_dbi = figures_with(spec, {"element.size_mm": [3.0, 11.0]})["gain_dbi"]
    assert wider_dbi > figures_with(spec, {})["gain_dbi"] + 0.5
    assert step.said == pytest.approx(wider_dbi, abs=0.25)  # patches still lack 50 degrees


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "loss", "key"),
    [
        ({"feed": PLACE | {"q": 8.0, "aim_mm": [50.0, 30.0]}}, "Spillover and taper", "feed.aim_mm"),
        ({"feed": {"f_over_d": 0.9, "offset_deg": 20.0, "edge_taper_db": 22.0}}, "Spillover and taper", "feed.q"),
        ({"feed": PLACE | {"q_x": 2.0, "q_y": 3.0, "polarization": "dual"}}, "Spillover and taper", "feed.q_y"),
        ({"beam": {"kind": "pencil", "theta_deg": 40.0}}, "Beam tilt", "beam.theta_deg"),
        ({"element": {"family": "ideal", "bits": 2}}, "Phase errors", "element.bits"),
        (
            {"beam": {"kind": "focus", "point_mm": [20.0, 0.0, 250.0]}, "feed": PLACE | {"q": 2.0}},
            "Spillover and taper",
            "feed.q",
        ),
    ],
    ids=["aim", "edge taper", "dual", "tilt", "bits", "focus"],
)
def test_other_kinds_of_change_bring_what_is_said(tmp_path, change, loss, key):
    spec = IDEAL | change
    step = advised(spec, tmp_path)[loss]
    summary = rfa.design(spec, overrides=step.settings, jobs=1).summary
    rows = [design_figures(summary | each) for each in (summary, summary.get("y_polarization", {}))]
    assert key in step.settings
    assert step.said == pytest.approx(min(row.get("gain_dbi") or row["focusing_gain_db"] for row in rows), abs=NEAR_DB)


@pytest.mark.parametrize(
    ("change", "miss", "cause"),
    [
        ({"require": {"min_gain_dbi": 28.0}}, "Gain", "The aperture is too small"),
        ({"require": {"min_gain_dbi": 22.5}, "feed": PLACE | {"q": 1.5}}, "Gain", "The largest losses are spillover"),
        ({"require": {"max_sidelobe_db": -22.0}}, "Sidelobe level", "The taper sets them"),
        ({"require": {"max_beamwidth_deg": 10.0}}, "Wider beamwidth", "The aperture's size"),
        (
            {"require": {"max_blockage_db": 0.1}, "feed": {"q": 8.0, "position_mm": [45.0, 25.0, 150.0]}},
            "Blockage",
            "stands in the beam",
        ),
        (
            {"require": {"min_rcs_dbsm": 12.0}, "feed": {"model": "plane-wave", "theta_deg": 10.0}},
            "Cross-section",
            "too small",
        ),
    ],
    ids=["small", "spillover", "sidelobes", "beamwidth", "blockage", "reflector"],
)
def test_the_change_offered_for_a_miss_makes_the_design_pass(tmp_path, change, miss, cause):
    spec = IDEAL | change
    step = advised(spec, tmp_path)[miss]
    assert cause in step.text and "which meets it" in step.text
    mended = rfa.design(spec, overrides=step.settings, jobs=1)
    assert mended.passed
    assert step.said == pytest.approx(mended.summary["requirements"][0]["value"], abs=NEAR_DB)


@pytest.mark.slow
def test_a_change_that_would_break_another_requirement_is_passed_over(tmp_path):
    spec = IDEAL | {"feed": PLACE | {"q": 25.0}, "require": {"min_gain_dbi": 22.8, "max_sidelobe_db": -27.0}}
    steps = advised(spec, tmp_path)
    assert not rfa.design(spec, overrides=steps["Spillover and taper"].settings, jobs=1).passed
    assert rfa.design(spec, overrides=steps["Gain"].settings, jobs=1).passed


def test_a_channel_is_told_its_own_key(tmp_path):
    channels = [{"name": "b", "design": False, "feed": {"q": 1.5, "position_mm": [-30.0, 14.0, 120.0]}}, {"name": "a"}]
    spec = IDEAL | {"channels": channels}
    step = advised(spec, tmp_path)["Spillover and taper"]
    summary = rfa.design(spec, overrides=step.settings, jobs=1).summary
    assert list(step.settings) == ["channels.0.feed.q"]
    assert step.said == pytest.approx(summary["channels"][0]["frequencies"][0]["gain_dbi"], abs=NEAR_DB)
    assert f'href="{folder_name("b")}/cells.csv"' in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_a_grating_lobe_and_a_broken_rule_name_their_keys(tmp_path):
    coarse = IDEAL | {"aperture": {"cells": [8, 8], "period_mm": 26.0}, "require": {"max_sidelobe_db": -15.0}}
    assert "Shorten aperture.period_mm" in advised(coarse, tmp_path)["Sidelobe level"].text
    holed = LOSSY | {"fabrication": {"holes": [{"x_mm": 42.0, "y_mm": 30.0, "diameter_mm": 0.05}]}}
    assert "fabrication.holes.0" in advised(holed, tmp_path)["Error RFA307"].text


def test_a_level_too_low_to_trust_is_shown_as_such(tmp_path):
    feed = {"q": 6.0, "position_mm": [0.0, 0.0, 150.0]}
    spec = IDEAL | {
        "feed": feed,
        "beam": {"kind": "pencil", "theta_deg": 5.0},
        "require": {"max_cross_polar_db": -35.0},
    }
    build = rfa.build(spec, tmp_path, jobs=1)
    text, level_db = text_of(build).replace("−", "-"), design_figures(build.summary)["cross_polar_db"]
    assert build.passed and -100 < level_db < -35
    assert "Cross-polar < -30 dB" in text and f"The {level_db:.1f} dB computed is too low to trust" in text
    assert f"{level_db:.2f} dB†" in text and f"Cross-polar {level_db:.1f} dB†" in text
    assert "The margin in cross-polar level is within the model's error" in text
    assert "Below what the model can be trusted for" in text


def test_a_large_board_is_tried_on_a_sample_of_its_cells_to_the_same_end(tmp_path, monkeypatch):
    monkeypatch.setattr("rfa.report.pages.advice.study._SAMPLE_CELLS", 503)
    aperture = {"cells": [42, 38], "period_mm": 12.0, "shape": "ellipse"}
    spec = IDEAL | {"aperture": aperture, "feed": {"q": 25.0, "position_mm": [-180.0, 0.0, 420.0]}}
    step = advised(spec, tmp_path)["Spillover and taper"]
    assert step.said == pytest.approx(figures_with(spec, step.settings)["gain_dbi"], abs=0.03)


@pytest.mark.slow
def test_the_false_cross_polar_level_of_dipoles_is_named_as_the_cause(tmp_path):
    dipoles = {"family": "dipole", "width_mm": 1.0, "size_mm": [5.0, 11.0]}
    spec = LOSSY | {"element": dipoles, "feed": PLACE | {"q": 6.0}, "beam": {"kind": "pencil", "theta_deg": 20.0}}
    step = advised(spec | {"require": {"max_cross_polar_db": -45.0}}, tmp_path)["Cross-polar level"]
    assert "false cross-polar level near −35 dB" in step.text and 'analysis.model = "whole-board"' in step.text


def test_a_gain_is_not_cured_by_a_feed_whose_shadow_takes_it_back(tmp_path):
    horn = {"model": "horn", "kind": "pyramidal", "band": "X", "f_over_d": 1.5, "offset_deg": 15, "edge_taper_db": 3.5}
    spec = IDEAL | {"aperture": {"cells": [8, 6], "period_mm": 12.0}, "feed": horn, "require": {"min_gain_dbi": 17}}
    cure = advised(spec, tmp_path)["Gain"].settings
    before, after = figures_with(spec, {}), figures_with(spec, cure)
    assert after["gain_dbi"] - after["blockage_db"] > before["gain_dbi"] - before["blockage_db"]
