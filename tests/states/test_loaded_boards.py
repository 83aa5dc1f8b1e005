"""Boards of copper with loads: their cells, their fabrication files, and the specs that are refused."""

import csv
import re

import numpy as np
import pytest
from switched_specs import BAR, DIODE, FEED, OFF, ON, WAVE, board, codes, design, figure

import rfa

pytestmark = pytest.mark.slow

NEAR = FEED | {"position_mm": [0.0, -20.0, 70.0]}


def rectangles(gerber):
    """Return the bounds of each straight-sided region of four corners, in mm."""
    regions = [re.findall(r"X(-?\d+)Y(-?\d+)D0", region) for region in re.findall(r"G36\*(.*?)G37", gerber, re.S)]
    corners = [np.array(region, dtype=float) / 1e6 for region in regions if len(region) == 5]
    return {(*each.min(axis=0).round(6), *each.max(axis=0).round(6)) for each in corners}


def test_a_cut_bar_is_the_two_halves_drawn_by_hand():
    halves = [{"points_mm": [[s * 0.15, -1], [s * 3.9, -1], [s * 3.9, 1], [s * 0.15, 1]]} for s in (-1, 1)]
    drawn = {"family": "custom", "polygons": halves, "loads": [{"width_mm": 0.4}], "states": [OFF, ON]}
    cut, by_hand = (rfa.solve_cell(board(element), theta_deg=[20], jobs=1) for element in (BAR, drawn))
    assert list(cut.state) == [0, 1]
    np.testing.assert_allclose(cut.reflection, by_hand.reflection, atol=1e-6)
    along_y = rfa.solve_cell(board(BAR, feed=FEED | {"polarization": "y"}), theta_deg=[20], phi_deg=[90], jobs=1)
    np.testing.assert_allclose(along_y.reflection[:, 1, 1], cut.reflection[:, 0, 0], atol=1e-3)


def test_pads_lie_beside_each_gap_and_each_part_is_placed_in_it(tmp_path):
    load = DIODE | {"at_mm": [0.2, 0.5], "pad_mm": 0.6, "part": "BAR64", "reversed": True}
    fabrication = {"solder_mask": True, "panel_mm": [45.0, 100.0]}
    feed = NEAR | {"polarization": "y"}
    result = design(BAR | {"loads": [load]}, (4, 3), feed=feed, fabrication=fabrication)
    assert result.passed and "RFA995" in codes(result, "note")
    result.write(tmp_path)

    def read(ending):
        return [path.read_text() for path in sorted((tmp_path / "fab").glob(f"*{ending}"))]

    centres = list(zip(result.layout.x_mm + 0.2, result.layout.y_mm + 0.5, strict=True))
    pads = {
        tuple(round(value, 6) for value in (x - 0.2, y + low, x + 0.2, y + low + 0.6))
        for x, y in centres
        for low in (-0.75, 0.15)
    }
    assert len(read("F_Paste.gbr")) == 2
    assert rectangles("".join(read("F_Paste.gbr"))) == pads
    assert pads <= rectangles("".join(read("F_Mask.gbr")))
    copper = rectangles("".join(read("F_Cu.gbr")))
    assert all(any(c[0] <= p[0] and c[1] <= p[1] and p[2] <= c[2] and p[3] <= c[3] for c in copper) for p in pads)
    parts = [row for text in read("top-pos.csv") for row in csv.DictReader(text.splitlines())]
    np.testing.assert_allclose([(float(row["PosX"]), float(row["PosY"])) for row in parts], centres, atol=1e-6)
    assert [row["Ref"] for row in parts] == [f"D{number}" for number in range(1, 13)]
    assert {(row["Val"], row["Rot"]) for row in parts} == {("BAR64", "270")}
    assert all("NO BIAS LINES" in note for note in read("fabrication-note.txt"))
    assert "bias lines are yours" in (tmp_path / "report.html").read_text()


def test_the_trials_keep_the_loads():
    """Without them both states would be alike, and the beam gone."""
    tables = {"fabrication": {"tolerance_mm": 0.02}, "tolerance": {"trials": 20, "over_etch_mm": 0.01}}
    spread = design(BAR, (8, 8), feed=NEAR, **tables).summary["tolerance"]["spreads"]["min_gain_dbi"]
    assert 0 < spread["p99"] - spread["p1"] < 0.3


def test_each_beam_of_a_codebook_is_solved_as_a_whole_board():
    tables = {"feed": NEAR, "analysis": {"model": "whole-board"}}
    result = design(BAR, (5, 5), codebook={"theta_deg": [0.0, 25.0]}, **tables)
    assert result.codebook.gain_dbi[0] == pytest.approx(figure(result), abs=1e-4)
    spec = board(BAR, (5, 5), beam={"theta_deg": 25.0}, **tables)
    second = rfa.analyse(spec, dict(result.layout, state=result.codebook.states[1]), jobs=1)
    assert result.codebook.gain_dbi[1] == pytest.approx(figure(second), abs=1e-4)


def test_a_polarization_that_the_loads_do_not_switch_stops_the_build():
    patch = {"family": "patch", "size_mm": 6.0, "loads": [DIODE], "states": [OFF, ON]}
    assert not design(patch, (12, 12), feed=WAVE | {"polarization": "dual"}).passed


STATED = [{"phase_deg": 0}, {"phase_deg": 180}]
CHANNELS = [{"name": "a"}, {"name": "b", "beam": {"theta_deg": 5.0}}]


@pytest.mark.parametrize(
    ("element", "tables", "code", "key"),
    [
        ({"bits": 1, "states": STATED}, {}, "RFA990", "element.bits"),
        ({"fixed_offsets": True}, {}, "RFA990", "element.fixed_offsets"),
        ({"states": [OFF, ON]}, {}, "RFA990", "element.states.0"),
        ({"states": [STATED[0], {"name": "b"}]}, {}, "RFA990", "element.states.1"),
        (BAR | {"size_mm": [5.0, 8.0]}, {}, "RFA990", "element.size_mm"),
        (BAR | {"states": [OFF, {"loads": [{"r_ohm": 0}] * 2}]}, {}, "RFA990", "element.states.1.loads"),
        (BAR | {"loads": [{"width_mm": 0.4}]}, {}, "RFA991", "element.loads.0"),
        (BAR | {"loads": [DIODE, DIODE | {"at_mm": [0, 3]}]}, {}, "RFA991", "element.loads.1"),
        (BAR | {"loads": [DIODE | {"gap_mm": 9.0}]}, {}, "RFA991", "element.loads.0"),
        (
            {"family": "patch", "outline": "circle"} | {k: BAR[k] for k in ("size_mm", "loads", "states")},
            {},
            "RFA991",
            "element.loads.0",
        ),
        (BAR | {"solver": "cg-fft"}, {}, "RFA992", "element.solver"),
        (BAR | {"free": {"width_mm": [1.0, 3.0]}}, {}, "RFA992", "element.free"),
        ({"bits": 2, "control": "rotation"}, {"feed": FEED | {"polarization": "rhcp"}}, "RFA992", "element.control"),
        (BAR, {"synthesis": {"optimize_ghz": [10.0]}}, "RFA992", "synthesis.optimize_ghz"),
        (BAR, {"synthesis": {"optimize_model": "whole-board"}}, "RFA992", "synthesis.optimize_model"),
        (BAR | {"states": STATED}, {"analysis": {"model": "whole-board"}}, "RFA992", "analysis.model"),
        ({"bits": 1}, {"feed": FEED | {"polarization": "dual"}, "beam_y": {"theta_deg": 5.0}}, "RFA992", "beam_y"),
        ({"bits": 1}, {"channels": CHANNELS}, "RFA992", "channels"),
        ({}, {"codebook": {"theta_deg": [0.0]}}, "RFA993", "codebook"),
    ],
)
def test_a_spec_that_cannot_work_is_refused_at_its_key(element, tables, code, key):
    with pytest.raises(rfa.RfaError) as refused:
        design(element, **tables)
    assert (code, key) in [(each.code, each.key) for each in refused.value.diagnostics]
