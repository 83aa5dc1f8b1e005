"""Copper for several channels, held to closed forms and to each channel's own analysis."""

import numpy as np
import pytest
from channel_specs import LIGHT_MM_GHZ, PATCHES, alone, at_design, board, gains_dbi, scanned

import rfa


def ray_phase_rad(layout, channel):
    """The phase that a cell needs: the path from the feed, less that along the beam."""
    x_mm, _, z_mm = channel["feed"]["position_mm"]
    u = np.sin(np.radians(channel["beam"]["theta_deg"])) * np.cos(np.radians(channel["beam"]["phi_deg"]))
    path_mm = np.sqrt((layout.x_mm - x_mm) ** 2 + layout.y_mm**2 + z_mm**2)
    return 2 * np.pi * 10.0 / LIGHT_MM_GHZ * (path_mm - u * layout.x_mm)


def test_a_bifocal_board_is_as_good_as_the_mean_of_its_two_foci_and_beats_one_focus():
    ends = scanned("left", 30.0, distance_mm=160.0), scanned("right", -30.0, distance_mm=160.0)
    spec = board(*ends, cells=20)
    bifocal = rfa.design(spec, jobs=1)
    cells = {"x_mm": bifocal.layout.x_mm, "y_mm": bifocal.layout.y_mm}

    def gains_with(phase_rad):
        return gains_dbi(
            rfa.analyse(spec, cells | {"achieved_deg": np.degrees(np.angle(np.exp(1j * phase_rad)))}, jobs=1)
        )

    mean = gains_with(np.mean([ray_phase_rad(bifocal.layout, end) for end in ends], axis=0))
    central = gains_with(ray_phase_rad(bifocal.layout, scanned("middle", 0.0, distance_mm=160.0)))
    assert sum(gains_dbi(bifocal)) >= sum(mean) - 0.01
    assert min(gains_dbi(bifocal)) > max(central) + 0.1


def test_weight_moves_gain_toward_its_channel():
    def gains_at(weight):
        first, second = scanned("near", 20.0, distance_mm=90.0, weight=weight), scanned("far", -20.0, distance_mm=150.0)
        return gains_dbi(rfa.design(board(first, second), jobs=1))

    even, uneven = gains_at(1.0), gains_at(5.0)
    assert uneven[0] > even[0] + 0.1
    assert uneven[1] < even[1] - 0.1
    assert 5 * uneven[0] + uneven[1] > 5 * even[0] + even[1]
    assert sum(even) > sum(uneven)


def test_x_and_y_cost_each_other_nothing_and_their_cells_read_back(tmp_path):
    spec = board(scanned("y", 25.0, polarization="y"), scanned("x", -10.0, distance_mm=80.0))
    result = rfa.design(spec, jobs=1)
    apart = [at_design(rfa.design(alone(spec, index), jobs=1).summary)["gain_dbi"] for index in (0, 1)]
    # Alone, each has the rays' phases. A descent on the pattern itself may gain a little on those.
    assert all(-0.01 < shared - own < 0.15 for shared, own in zip(gains_dbi(result), apart, strict=True))
    again = rfa.analyse(spec, result.write(tmp_path).folder / "cells.csv", jobs=1)
    assert gains_dbi(again) == pytest.approx(gains_dbi(result), abs=1e-4)


@pytest.mark.slow
def test_a_dual_band_board_is_efficient_in_both_bands():
    def band(name, ghz, y_mm):
        return {"name": name, "frequency": {"design_ghz": ghz}, "feed": {"q": 9.0, "position_mm": [-18.0, y_mm, 55.0]}}

    spec = {
        "aperture": {"shape": "ellipse", "size_mm": 60.0, "period_mm": 5.0},
        "stack": [{"thickness_mm": each, "permittivity": 2.2, "loss_tangent": 0.0009} for each in (0.787, 0.508)],
        "element": {
            "family": "stacked-patch",
            "size_mm": [1.5, 4.8],
            "ratios": [1, 0.7],
            "free": {"ratios2": [0.3, 1.6]},
        },
        "beam": {"theta_deg": 18.0},
        "channels": [band("receive", 20.0, -7.0), band("transmit", 30.0, 7.0)],
    }
    result = rfa.design(spec, jobs=1)
    area_mm2 = 25.0 * result.summary["cells"]
    for ghz, gain_dbi in zip((20.0, 30.0), gains_dbi(result), strict=True):
        assert 10 ** (gain_dbi / 10) > 0.65 * 4 * np.pi * area_mm2 * (ghz / LIGHT_MM_GHZ) ** 2
    assert abs(result.pattern(18.0, 0.0, 30.0).co) ** 2 == pytest.approx(10 ** (gains_dbi(result)[1] / 10), rel=1e-4)


def test_each_channel_has_the_figures_of_its_own_spec_on_that_copper():
    other_band = {"frequency": {"design_ghz": 10.3}, "design": False}
    spec = board(scanned("a", 15.0), scanned("b", 0.0, polarization="rhcp"), scanned("c", 8.0, **other_band), cells=6)
    spec |= PATCHES | {"synthesis": {"optimize_evaluations": 300}}
    result = rfa.design(spec, jobs=1)
    del spec["synthesis"]
    for index, channel in enumerate(result.summary["channels"]):
        own = at_design(rfa.analyse(alone(spec, index), result.layout, jobs=1).summary)
        assert at_design(channel)["gain_dbi"] == pytest.approx(own["gain_dbi"], abs=0.005)
        assert at_design(channel)["budget"]["phase_db"] > -0.5


def test_one_designed_channel_gets_the_copper_that_it_would_alone(tmp_path):
    spec = board(scanned("watched", 5.0, design=False), scanned("designed", 15.0), cells=6, **PATCHES)
    shared, plain = (rfa.build(each, tmp_path / name, jobs=1) for name, each in (("a", spec), ("b", alone(spec, 1))))
    of_the_board = (".gbr", ".gbrjob", ".drl", ".dxf")  # the package also has a drawing for each channel's feed
    made = [path.relative_to(plain.folder) for path in plain.files if path.suffix in of_the_board]
    assert made
    for path in (*made, "cells.csv"):
        assert (shared.folder / path).read_bytes() == (plain.folder / path).read_bytes()
    assert shared.summary["frequencies"] == shared.summary["channels"][1]["frequencies"] == plain.summary["frequencies"]
    assert "channels" not in plain.summary


def test_a_mask_holds_beside_a_plain_beam():
    held = scanned("held", 10.0)
    held["beam"]["sidelobe_db"] = -22.0
    result = rfa.design(board(held, scanned("plain", 0.0), synthesis={"optimize_evaluations": 1500}), jobs=1)
    assert at_design(result.summary["channels"][0])["mask"]["worst_db"] < 0.3


def test_beams_that_one_surface_cannot_both_give_are_told():
    first, second = scanned("first", 0.0), scanned("second", 0.0)
    second["beam"] = {"theta_deg": 40.0}
    result = rfa.design(board(first, second), jobs=1)
    # A two-level grating sends (2 / pi)^2 of the power into each first order, and no phase pattern gives both more.
    for channel in result.summary["channels"]:
        assert at_design(channel)["budget"]["phase_db"] == pytest.approx(20 * np.log10(2 / np.pi), abs=0.4)
    assert [each.key for each in result.diagnostics if each.code == "RFA977"] == ["channels.0", "channels.1"]
