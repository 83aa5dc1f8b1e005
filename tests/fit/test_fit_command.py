"""What `rfa fit` writes, says and refuses."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
import tomlkit
from measuring import IDEAL, THETA_DEG, codes, cut, fit, gain_dbi, principal_cuts, write_table

import rfa
from rfa.formats.text.spec_editing import toml_with

MOVED = {"feed.position_mm": [3.0, -2.0, 186.0]}
SPEC = """\
# Our first board.
name = "first"
frequency.design_ghz = 10.0

[aperture]
cells = [14, 12]  # as many as fit
period_mm = 13.0

[element]
family = "ideal"

[feed]
model = "file"
file = "horns/horn.csv"
position_mm = [0.0, 0.0, 180.0]  # by tape measure
aim_mm = [0.0, 0.0]

[beam]
theta_deg = 0.0

# Taken in May.
[[output.measured]]
file = "../cut-0.csv"
phi_deg = 0

[[output.measured]]
file = "../cut-90.csv"  # after lunch
phi_deg = 90
"""


@pytest.fixture(scope="module")
def boards():
    drawn = rfa.design(IDEAL, jobs=1)
    return drawn, rfa.analyse(IDEAL, drawn.layout, overrides=MOVED, jobs=1)


def test_the_corrected_spec_is_the_users_own_and_builds_from_where_it_is(boards, run_rfa):
    theta_deg = np.arange(0, 90, 2.0)
    level_db = 160 * np.log10(np.cos(np.radians(theta_deg)))
    write_table("specs/horns/horn.csv", "theta_deg,e_plane_db,h_plane_db", theta_deg, level_db, level_db)
    Path("specs/first.toml").write_text(SPEC)
    principal_cuts(boards[1])
    boards[0].write("first")

    outcome = run_rfa("fit", "specs/first.toml", "--layout", "first/cells.csv", "--hold", "mount", "-j", 1)
    assert outcome.status == 0
    assert "| feed z, mm" in outcome.out
    text = Path("build/first-fit/corrected.toml").read_text()
    for comment in ("# Our first board.", "# as many as fit", "# by tape measure", "# Taken in May.", "# after lunch"):
        assert comment in text
    assert "# position_mm = [0.0, 0.0, 180.0]" in text
    assert "layout" not in text
    assert tomllib.loads(text).keys() == {"name", "frequency", "aperture", "element", "feed", "beam"}

    result = json.loads(Path("build/first-fit/fit.json").read_text())
    assert (result["format"], result["verdict"], result["model"]) == (1, "explained", "periodic")
    for axis, true_mm in zip("xyz", MOVED["feed.position_mm"], strict=True):
        low_mm, high_mm = result["parameters"][f"feed_{axis}_mm"]["interval"]
        assert low_mm < true_mm < high_mm
    assert "These errors explain the measurements" in Path("build/first-fit/fit.html").read_text()

    assert run_rfa("build", "build/first-fit/corrected.toml", "-j", 1).status == 0
    second = rfa.analyse(IDEAL, "build/first-corrected", overrides=MOVED, jobs=1)
    drawn_dbi, built_dbi, second_dbi = (each.summary["frequencies"][0]["gain_dbi"] for each in (*boards, second))
    assert built_dbi < drawn_dbi - 0.1
    assert second_dbi == pytest.approx(drawn_dbi, abs=0.05)
    assert result["gain"]["drawn_dbi"] == pytest.approx(drawn_dbi, abs=0.01)


def test_one_cut_says_what_it_cannot_tell_apart_and_what_it_does_not_see(boards):
    found = fit(IDEAL, boards[0].layout, principal_cuts(boards[1])[:1])
    assert found.summary["confounded"] == [["feed_x_mm", "mount_x_deg"]]
    assert {"feed_y_mm", "mount_y_deg"} <= {*found.summary["not_seen"]}
    assert {"RFA880", "RFA881"} <= codes(found)
    assert found.estimates["feed_x_mm"].sigma > 3 * found.estimates["feed_x_mm"].sigma_alone


def test_a_feed_stated_by_its_proportions_keeps_its_horn_and_a_json_spec_stays_json():
    spec = IDEAL | {"feed": {"f_over_d": 1.0, "offset_deg": 15.0, "edge_taper_db": 10.0}}
    board = rfa.design(spec, jobs=1)
    Path("first.json").write_text(json.dumps(spec | {"output": {"measured": principal_cuts(board)}}))
    found = rfa.fit("first.json", board.layout, jobs=1)
    assert found.corrected_spec == Path("build/first-fit/corrected.json")
    first, second = board.summary["feed"], rfa.design(found.corrected_spec, jobs=1).summary["feed"]
    assert second["q"] == first["q"]
    assert second["position_mm"] == pytest.approx(first["position_mm"], abs=0.5)


def test_each_channel_has_its_own_feed_fitted_and_corrected():
    feeds = [IDEAL["feed"] | {"position_mm": [x_mm, 0.0, 180.0]} for x_mm in (0.0, 30.0)]
    channels = [{"name": "a", "feed": feeds[0]}, {"name": "b", "feed": feeds[1], "design": False}]
    spec = {key: table for key, table in IDEAL.items() if key != "feed"} | {"channels": channels}
    layout = rfa.design(spec, jobs=1).layout
    built = rfa.analyse(spec, layout, overrides={"channels.1.feed.position_mm": [34.0, 0.0, 180.0]}, jobs=1)
    measured = [cut(gain_dbi(built, THETA_DEG, 0, channel=name), 0, f"{name}.csv", channel=name) for name in "ab"]
    second = rfa.load_spec(fit(spec, layout, measured, hold=["mount"]).corrected_spec)
    assert [channel.feed.position_mm[0] for channel in second.channels] == pytest.approx([0, 34], abs=0.2)


def test_a_gain_sweep_is_fitted_at_frequencies_that_the_spec_does_not_analyse(boards):
    ghz = np.linspace(9.5, 10.5, 41)
    band = {"frequency.band_ghz": [9.5, 10.5], "frequency.points": 5}
    rows = rfa.analyse(IDEAL, boards[0].layout, overrides=MOVED | band, jobs=1).summary["frequencies"]
    peaks_dbi = np.polynomial.Polynomial.fit(ghz[::10], [row["peak_gain_dbi"] for row in rows], 4)(ghz)
    measured = [{"file": write_table("gain.csv", "ghz,peak_gain_dbi", ghz, peaks_dbi - 0.4)}]
    found = fit(IDEAL, boards[0].layout, measured)
    assert found.summary["measured"][0]["rms_db"] < 0.05
    assert found.summary["nuisances"]["calibration_db"]["value"] == pytest.approx(-0.4, abs=0.15)
    assert "mount_x_deg" in found.summary["not_seen"]  # a peak is as high on any mount


@pytest.mark.parametrize(
    "level_db",
    [
        lambda board: np.maximum(gain_dbi(board, THETA_DEG - 15, 0), gain_dbi(board, THETA_DEG + 20, 0) - 2),
        lambda board: gain_dbi(board, THETA_DEG / 2, 0),
        lambda board: gain_dbi(board, THETA_DEG, 0) - 6,
        lambda board: np.random.default_rng(1).normal(10, 1, len(THETA_DEG)),
    ],
    ids=["two beams", "twice as wide", "6 dB low", "noise"],
)
def test_what_nothing_explains_exits_with_1_and_leaves_no_corrected_spec(boards, run_rfa, level_db):
    Path("first.toml").write_text(tomlkit.dumps(IDEAL | {"output": {"measured": [cut(level_db(boards[0]), 0)]}}))
    write_table(
        "cells.csv", "x_mm,y_mm,achieved_deg", *(boards[0].layout[name] for name in ("x_mm", "y_mm", "achieved_deg"))
    )
    outcome = run_rfa("fit", "first.toml", "--layout", "cells.csv", "-o", "out", "-j", 1)
    assert outcome.status == 1
    assert "RFA875" in outcome.err
    assert sorted(path.name for path in Path("out").glob("[!.]*")) == ["fit.html", "fit.json"]
    assert json.loads(Path("out/fit.json").read_text())["explained"] is False


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"hold": ["permittivity"]}, "no unknown 'permittivity' to hold"),
        ({"hold": ["feed", "mount"]}, "nothing to fit"),
        ({"model": "whole-board"}, "cannot be solved whole"),
        ({"model": "best"}, "no model 'best'"),
        ({"overrides": {"output": None}}, "no measurement"),
    ],
)
def test_a_fit_that_cannot_run_says_why(boards, options, words):
    with pytest.raises(rfa.RfaError, match=words):
        fit(IDEAL, boards[0].layout, principal_cuts(boards[0]), **options)
    with pytest.raises(rfa.RfaError, match="needs the layout"):
        fit(IDEAL, None, [])


@pytest.mark.parametrize(
    "text",
    [
        "stack = [{ permittivity = 3.38 }]  # kept\r\noutput = { measured = [{ file = 'a' }] }\r\n",
        "[[output.measured]]\nfile = 'a'  # kept\n[[stack]]\npermittivity = 3.38\n[[output.measured]]\nfile = 'b'",
        "output.measured = [\n  { file = 'a' },  # kept\n]\nfabrication.finish = 'x'\n[[stack]]\npermittivity = 3\n",
    ],
)
def test_any_way_of_writing_a_spec_can_be_edited(text):
    data = {"stack": [{"permittivity": 3.5}], "fabrication": {"etch_compensation_mm": 0.02}, "name": "b"}
    edited = toml_with(text, data, keeps_old_lines=True)
    assert tomllib.loads(edited) == data
    assert "# kept" in edited
