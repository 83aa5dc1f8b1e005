"""Real files from outside the project: each gives the facts known of it, or a refusal that names what it lacks."""

from pathlib import Path

import numpy as np
import pytest

from rfa.antenna.feeds.pattern_grid import power
from rfa.antenna.feeds.pattern_planes import completed, evenly_round, folded
from rfa.antenna.feeds.pattern_spline import radiated_power
from rfa.base.diagnostics import RfaError
from rfa.formats.cell_tables.options import TableOptions
from rfa.formats.cell_tables.read import read_cell_table, read_series
from rfa.formats.patterns.read import read_pattern
from rfa.spec.models.feed_file import FileFeed
from rfa.stages.support.file_feed import file_feed

SAMPLES = Path(__file__).resolve().parents[3] / "shared" / "samples"
GRASP = "example_GRASP_10-0-1_spherical_polar_{}_farfield.cut"
X = np.array([1, 0j])

pytestmark = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample files are not beside this checkout")


def grids(name):
    return read_pattern((SAMPLES / name).read_bytes(), name).grids


def feed(name, ghz=10.0, **keys):
    spec = FileFeed(model="file", file=name, position_mm=(0, 0, 400), **keys)
    return file_feed(spec, {name: (SAMPLES / name).read_bytes()}, [ghz], ghz)[0]


def series(name):
    return {one.heading: one for one in read_series((SAMPLES / name).read_bytes(), name)}


def decibels(ratio):
    return 10 * np.log10(ratio)


def test_the_horn():
    (grid,) = grids("ticra_hpol_horn.cut")
    assert (grid.field.shape, list(grid.phi_deg), grid.ghz) == ((361, 3, 2), [0, 45, 90], None)
    assert decibels(grid.peak()[0]) == pytest.approx(24.961, abs=1e-3)
    assert radiated_power(evenly_round(completed(folded(grid)))) / (4 * np.pi) == pytest.approx(0.999, abs=2e-3)
    levels = power(feed("ticra_hpol_horn.cut").pattern(np.radians([0, 10]), np.zeros(2), 10.0, X))
    assert decibels(4 * np.pi * levels[0]) == pytest.approx(24.961, abs=0.01)
    assert decibels(levels[0] / levels[1]) == pytest.approx(10.92, abs=0.01)


def test_the_unlabelled_sets_in_both_bases():
    spherical, circular = grids(GRASP.format("thetaphi")), grids(GRASP.format("circular"))
    assert [grid.field.shape for grid in spherical] == [(161, 3, 2)] * 3
    assert [decibels(grid.peak()[0]) for grid in spherical] == pytest.approx([39.281, 40.865, 42.204], abs=1e-3)
    for one, other in zip(spherical, circular, strict=True):
        np.testing.assert_allclose(one.field, other.field, atol=1e-7)
    with pytest.raises(RfaError, match="3 patterns, and does not state the frequency"):
        feed(GRASP.format("thetaphi"))
    assert decibels(feed(GRASP.format("circular"), pattern=2).gain(10.0, X)) == pytest.approx(40.865, abs=0.01)


def test_the_single_cut():
    (grid,) = grids("test.ffd")
    assert (grid.field.shape, grid.ghz) == ((181, 1, 2), None)
    assert (grid.peak()[0] ** 0.5, grid.peak()[1]) == pytest.approx((6.449, 176), abs=1e-3)
    assert power(grid.field[90, 0]) ** 0.5 == pytest.approx(1.510, abs=1e-3)
    with pytest.raises(RfaError, match="single cut"):
        feed("test.ffd")


def test_the_cst_far_field():
    (grid,) = grids("pattern_CP_2.92GHz.txt")
    level, theta_deg, phi_deg = grid.peak()
    assert (grid.field.shape, theta_deg) == ((37, 72, 2), 5)
    assert decibels(level) == pytest.approx(7.014, abs=2e-3)
    assert 80 <= phi_deg <= 100
    assert (power(grid.field) < 1e-19).sum() == 1296
    model = feed("pattern_CP_2.92GHz.txt", 2.92)
    assert not model.is_circular
    # By the trapezoid rule the file's own samples hold 1.029 times 4 pi, so its 6.986 dBi on the axis is a little high.
    theta_rad = np.radians(grid.theta_deg)
    held = np.trapezoid(power(grid.field).mean(axis=1) * np.sin(theta_rad), theta_rad) / 2
    assert decibels(model.gain(2.92, X)) == pytest.approx(6.986 - decibels(held), abs=0.03)


def test_the_hfss_report():
    magnitude, phase = series("S Parameter Table 1.csv").values()
    assert (len(magnitude.values), magnitude.variables[0].values[-1]) == (41, 20)
    assert magnitude.values.max() == pytest.approx(0.1256, abs=1e-4)
    assert {180, -180} <= set(phase.values)


def test_the_touchstone_files():
    one, two = series("hfss_oneport.s1p"), series("hfss_twoport.s2p")
    assert [one[name].values[0] for name in ("S11 magnitude", "S11 phase")] == pytest.approx(
        [0.19809, -75.128], abs=1e-3
    )
    assert list(one["S11 phase"].variables[-1].values[[0, -1]]) == [500, 750]
    assert [two[name].values[0] for name in ("S21 magnitude", "S21 phase")] == pytest.approx(
        [0.98408, -108.439], abs=1e-3
    )
    assert (len(one["S11 phase"].values), len(two["S21 phase"].values)) == (401, 101)
    assert len(two["S21 phase"].variables) == 14 + 1


@pytest.mark.parametrize("name", ["S Parameter Table 1.csv", "hfss_oneport.s1p", "hfss_twoport.s2p"])
def test_a_sweep_of_frequency_alone_is_no_cell_table(name):
    with pytest.raises(RfaError, match="no swept size"):
        read_cell_table({name: (SAMPLES / name).read_bytes()}, TableOptions(10.0, 12.0))
