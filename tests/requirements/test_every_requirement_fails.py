"""Every key of `[require]` fails, in every kind of design to which it applies.

The values come from the rows of summary.json, by each key's documented meaning, and not from the verdicts.
"""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from antenna.ideal_antennas import judged, pencil

import rfa
from rfa.analysis.verdicts import RULES, YIELD_RULE, Reading, finding, verdict
from rfa.base.codes.focus import FOCUS_MISSED
from rfa.base.codes.waves import CROSS_SECTION_MISSED, STRAY_LOBE_MISSED
from rfa.spec.models.require import Require

BAND_GHZ = [9.5, 10.0, 10.5]
BASE = {
    "name": "tiny",
    "frequency": {"design_ghz": 10.0, "band_ghz": [9.5, 10.5], "points": 3},
    "aperture": {"cells": [8, 6], "period_mm": 12.0},
    "element": {"family": "ideal"},
    "feed": {"q": 6.0, "position_mm": [-20.0, 5.0, 90.0]},
    "beam": {"kind": "pencil", "theta_deg": 12.0},
}
PATCHES = {
    "stack": [{"thickness_mm": 1.524, "permittivity": 3.38, "loss_tangent": 0.0025}],
    "element": {"family": "patch", "size_mm": [5.0, 9.0]},
}
DUAL = {"feed": BASE["feed"] | {"polarization": "dual"}}
RHCP = {"feed": BASE["feed"] | {"polarization": "rhcp"}}
QUICK = {"synthesis": {"evaluations": 60}}
SHAPED = {"kind": "mask", "file": "mask.csv"}
CEILING = {"kind": "pencil", "theta_deg": 12.0, "sidelobe_db": -35.0}
MODES = {
    "ideal": {},
    "y": {"feed": BASE["feed"] | {"polarization": "y"}},
    "patches": PATCHES,
    "imported": PATCHES | {"element": PATCHES["element"] | {"table": {"file": "table.csv"}}},
    "dual": DUAL,
    "circular": RHCP,
    "ceiling": QUICK | {"beam": CEILING},
    "multi": QUICK
    | {
        "beam": {
            "kind": "multi",
            "sidelobe_db": -30.0,
            "beams": [{"theta_deg": 25.0}, {"theta_deg": 25.0, "phi_deg": 170.0}],
        }
    },
    "shaped": QUICK | {"beam": SHAPED},
    "shaped-circular": QUICK | RHCP | {"beam": SHAPED},
    "shaped-y-alone": QUICK | DUAL | {"beam_y": SHAPED},
    "optimize_ghz": PATCHES | {"synthesis": {"optimize_ghz": BAND_GHZ}},
    "optimize_yield": PATCHES
    | {"synthesis": {"optimize_yield": True}, "fabrication": {"tolerance_mm": 0.02}, "tolerance": {"trials": 10}},
}
MASK = "u,v,lower_db,upper_db\n" + "".join(
    f"{u / 10},{v / 10},{'-1,0' if max(abs(u - 1), abs(v)) <= 1 else ',-30'}\n"
    for u in range(-6, 7)
    for v in range(-6, 7)
)
TABLE = "size_mm,ghz,phase_deg,magnitude_db\n" + "".join(
    f"{size:g},{ghz},{-2 * math.degrees(math.atan(1.5 * (size * ghz / 10 - 7))):.3f},-0.2\n"
    for ghz in BAND_GHZ
    for size in np.linspace(5, 9, 41)
)
OF_A_ROW = {
    "min_gain_dbi": lambda row: [row["min_gain_dbi"]],
    "max_sidelobe_db": lambda row: [row["sidelobe_db"]],
    "max_cross_polar_db": lambda row: [row["cross_polar_db"]],
    "max_mask_violation_db": lambda row: [row["mask"]["worst_db"]] if "mask" in row else [],
    "max_mask_error_db2": lambda row: [row["mask"]["error_db2"]] if "mask" in row else [],
    "max_axial_ratio_db": lambda row: [row["axial_ratio_db"]] if "axial_ratio_db" in row else [],
    "max_pointing_error_deg": lambda row: [lobe["pointing_error_deg"] for lobe in row["lobes"]],
    "max_beamwidth_deg": lambda row: [width for lobe in row["lobes"] for width in lobe["beamwidth_deg"]],
    "min_beamwidth_deg": lambda row: [width for lobe in row["lobes"] for width in lobe["beamwidth_deg"]],
    "min_aperture_efficiency": lambda row: [row["aperture_efficiency"]],
    "max_blockage_db": lambda row: [row["blockage_db"]],
}
BANDWIDTHS = ("min_bandwidth_1db_ghz", "min_bandwidth_3db_ghz")


@pytest.fixture
def write(tmp_path):
    (tmp_path / "mask.csv").write_text(MASK)
    (tmp_path / "table.csv").write_text(TABLE)

    def write_(design, require=None):
        path = tmp_path / "spec.json"
        path.write_text(json.dumps(BASE | design | {"require": require or {}}))
        return path

    return write_


def checked(path):
    (result,) = rfa.check(path, jobs=1)
    assert result.summary, result.diagnostics
    return result


def missed(result):
    """Return the keys that draw an error, which must be those whose verdict is a miss."""
    keys = {each.key.removeprefix("require.") for each in result.diagnostics if each.severity == "error"}
    assert keys == {each["key"] for each in result.summary["requirements"] if not each["met"]}
    assert result.status == ("failed" if keys else "passed")
    return keys


def worst_figures(channels, at_ghz):
    rows = [row for channel in channels for row in channel["frequencies"] if row["ghz"] in at_ghz]
    values = {key: [value for row in rows for value in of(row)] for key, of in OF_A_ROW.items()}
    for index, key in enumerate(BANDWIDTHS):
        values[key] = [channel["bandwidths"][index]["width_ghz"] for channel in channels]
    return {key: (min if key.startswith("min") else max)(each) for key, each in values.items() if each}


def channels_of(summary):
    return [summary, summary["y_polarization"]] if "y_polarization" in summary else [summary]


def tightened(figures, by):
    return {key: value + (by if key.startswith("min") else -by) for key, value in figures.items()}


def between(better, worse):
    """Return a limit halfway for each figure that is clearly worse in the second."""
    sign = {key: 1 if key.startswith("min") else -1 for key in worse}
    return {key: (better[key] + worse[key]) / 2 for key in worse if sign[key] * (better[key] - worse[key]) > 1e-4}


def test_every_key_has_a_rule_and_is_tried_here():
    keys = Require.model_fields.keys() - {"at_ghz", "accept"}
    assert keys == {rule.key for rule in (*RULES, YIELD_RULE)}
    tried_elsewhere = {
        rule.key for rule in RULES if rule.code in (FOCUS_MISSED, CROSS_SECTION_MISSED, STRAY_LOBE_MISSED)
    }
    assert keys - tried_elsewhere == {*OF_A_ROW, *BANDWIDTHS, "max_truncated_cells", "min_yield"}


@pytest.mark.parametrize("mode", MODES)
def test_each_fails_just_inside_its_worst_figure_and_holds_just_outside(write, mode):
    figures = worst_figures(channels_of(checked(write(MODES[mode])).summary), BAND_GHZ)
    if mode.startswith("optimize"):
        del figures["max_cross_polar_db"]  # it steers the optimiser, and has a test of its own
    if mode == "optimize_yield":
        del figures["max_sidelobe_db"]  # likewise
    assert missed(checked(write(MODES[mode], tightened(figures, 1e-5) | {"at_ghz": BAND_GHZ}))) == figures.keys()
    assert missed(checked(write(MODES[mode], tightened(figures, -1e-5) | {"at_ghz": BAND_GHZ}))) == set()


@pytest.mark.parametrize("mode", ["optimize_ghz", "optimize_yield"])
def test_a_cross_polar_level_that_the_optimiser_cannot_reach_fails(write, mode):
    assert missed(checked(write(MODES[mode], {"max_cross_polar_db": -70.0}))) == {"max_cross_polar_db"}


def test_a_sidelobe_level_that_steers_the_yield_s_optimiser_still_fails_or_holds(write):
    assert missed(checked(write(MODES["optimize_yield"], {"max_sidelobe_db": -70.0}))) == {"max_sidelobe_db"}
    assert missed(checked(write(MODES["optimize_yield"], {"max_sidelobe_db": -8.0}))) == set()


def test_each_fails_in_y_alone(write):
    wide_band = {"frequency": {"design_ghz": 10.0, "band_ghz": [6.0, 12.0], "points": 4}}
    beams = CEILING | {"sidelobe_db": -22.0}, CEILING | {"theta_deg": 50.0, "phi_deg": 30.0}
    tried = set()
    for beam_x, beam_y in (beams, beams[::-1]):
        design = QUICK | DUAL | wide_band | {"beam": beam_x, "beam_y": beam_y}
        limits = between(*(worst_figures([each], [10.0]) for each in channels_of(checked(write(design)).summary)))
        result = checked(write(design, limits))
        assert missed(result) == limits.keys()
        assert {each["polarization"] for each in result.summary["requirements"]} == {"y"}
        tried |= limits.keys()
    assert tried == {*OF_A_ROW, *BANDWIDTHS} - {"max_axial_ratio_db"}


def test_each_fails_at_one_frequency_of_several_alone(write):
    design = QUICK | RHCP | {"beam": CEILING}
    summary = checked(write(design)).summary
    at_each = [worst_figures([summary], [ghz]) for ghz in BAND_GHZ]
    limits, worst_ghz = {}, {}
    for key in OF_A_ROW:
        order = np.argsort([figures[key] * (1 if key.startswith("min") else -1) for figures in at_each])
        limits[key], worst_ghz[key] = (at_each[order[0]][key] + at_each[order[1]][key]) / 2, BAND_GHZ[order[0]]
    result = checked(write(design, limits | {"at_ghz": BAND_GHZ}))
    assert missed(result) == OF_A_ROW.keys()
    assert {each["key"]: each["ghz"] for each in result.summary["requirements"]} == worst_ghz


@pytest.mark.parametrize(
    "design", [PATCHES, MODES["imported"], PATCHES | DUAL, PATCHES | RHCP, PATCHES | MODES["shaped"]]
)
def test_truncated_cells_fail(write, design):
    design = design | {"feed": design.get("feed", BASE["feed"]) | {"position_mm": [-40.0, 5.0, 60.0]}}
    assert missed(checked(write(design, {"max_truncated_cells": 0}))) == {"max_truncated_cells"}


@pytest.mark.parametrize("mode", MODES)
def test_the_yield_fails_on_each_figure_that_a_perfect_board_just_meets(write, mode):
    design = MODES[mode] | {"tolerance": {"trials": 40, "feed_position_mm": 5.0}}
    figures = worst_figures(channels_of(checked(write(design)).summary), [10.0])
    require = tightened({"min_gain_dbi": figures["min_gain_dbi"]}, -1e-5) | {"min_yield": 0.95}
    assert missed(checked(write(design, require))) == {"min_yield"}


@pytest.mark.parametrize("key", sorted(OF_A_ROW.keys() - {"max_beamwidth_deg", "min_beamwidth_deg", "max_blockage_db"}))
def test_the_yield_counts_each_figure_that_the_trials_measure(write, key):
    design = QUICK | RHCP | {"beam": CEILING, "tolerance": {"trials": 40, "feed_position_mm": 5.0}}
    figures = worst_figures([checked(write(design)).summary], [10.0])
    assert missed(checked(write(design, tightened({key: figures[key]}, -1e-5) | {"min_yield": 0.95}))) == {"min_yield"}


def test_a_yield_that_no_trial_can_move_is_warned_of(write):
    design = {"tolerance": {"trials": 10, "feed_position_mm": 5.0}}
    result = checked(write(design, {"max_beamwidth_deg": 60.0, "min_yield": 0.5}))
    assert any("measure none" in each.message for each in result.diagnostics)


def test_build_check_and_sweep_all_report_every_miss(write, run_rfa, tmp_path):
    design = QUICK | PATCHES | {"beam": CEILING, "feed": RHCP["feed"] | {"position_mm": [-40.0, 5.0, 60.0]}}
    limits = tightened(worst_figures([checked(write(design)).summary], [10.0]), 1e-5)
    limits |= {"max_truncated_cells": 0, "min_yield": 0.5}
    path = write(design, limits)
    built, judged_ = run_rfa("build", path, "-o", "out", "--jobs", 1), run_rfa("check", path, "--jobs", 1)
    (variant,) = rfa.sweep(path, tmp_path / "sweep", vary={"feed.q": [6.0]}, jobs=1).variants
    assert (built.status, judged_.status, variant.status) == (1, 1, "misses")
    assert not (tmp_path / "out" / "fab").exists()
    for key in limits:
        assert all(key in text for text in (built.err, judged_.err, variant.reason)), key


@pytest.mark.parametrize("rule", [*RULES, YIELD_RULE], ids=lambda rule: rule.key)
def test_a_figure_that_is_missing_or_no_number_is_a_miss(rule):
    good = Reading({rule.figure: 1.0}, 10.0)
    for readings in ([], *([good, Reading({rule.figure: bad}, 11.0), good] for bad in (math.nan, math.inf, -math.inf))):
        outcome = verdict(rule, 1.0, readings)
        assert not outcome.met
        assert "could not be measured" in finding(rule, outcome).message


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("factor", [0.0, math.nan])
def test_a_board_that_radiates_nothing_at_one_frequency_meets_no_limit_on_its_levels(factor):
    require = {"at_ghz": [10.0, 11.0], "max_sidelobe_db": -5.0, "max_cross_polar_db": -5.0, "max_blockage_db": 200.0}
    antenna = pencil(aperture={"cells": [8, 6]}, frequency={"band_ghz": [10.0, 11.0], "points": 2}, require=require)
    cells = replace(antenna.cells, reflection=antenna.cells.reflection * np.array([1, factor])[:, None, None, None])
    verdicts = judged(antenna.spec, antenna.lit, antenna.targets.channels[0], cells).check.verdicts
    assert [each.met for each in antenna.check.verdicts] == [True] * 3
    assert [(each.met, each.ghz) for each in verdicts] == [(False, 11.0)] * 3
