"""Cells that lie off the lattice, as on a board of panels with gaps between them."""

from dataclasses import replace

import numpy as np
import pytest
from layouts.drawn_boards import SIZE_MM, gerber, patches

import rfa
from rfa.antenna.array_factor import ArrayFactor, SeparableFactor, array_factor_at, array_factor_on_grid
from rfa.antenna.placing import assigned_sites
from rfa.antenna.sites import lattice_sites
from rfa.elements.lattice import Lattice

K = 2 * np.pi * 10.0 / 299.792458


def with_gaps(xy_mm, gap_mm):
    return xy_mm + np.sign(xy_mm) * np.divide(gap_mm, 2)


def moves(name, xy_mm):
    if name == "gaps":
        return with_gaps(xy_mm, (17.0, 2.5)) - xy_mm
    if name == "a turned panel":
        return 0.02 * xy_mm[:, ::-1] * (1, -1) * (xy_mm[:, :1] > 0)
    return np.random.default_rng(0).uniform(-3, 3, xy_mm.shape)


@pytest.mark.parametrize("is_triangular", [False, True])
@pytest.mark.parametrize("name", ["gaps", "a turned panel", "scattered"])
def test_every_form_of_the_array_factor_is_the_direct_sum(name, is_triangular):
    sites = lattice_sites(Lattice((12.0, 11.0), is_triangular), (70, 22))
    grid = replace(sites.grid, offset_mm=moves(name, sites.xy_mm))
    x_mm, y_mm = (sites.xy_mm + grid.offset_mm).T
    values = np.exp(2j * np.pi * np.random.default_rng(1).random((2, len(sites))))
    u, v = np.arange(-16, 17) * (2 * np.pi / K / 12.0 / 256), np.linspace(-1, 1, 33)
    terms = np.exp(1j * K * (u[:, None, None] * x_mm + v[:, None] * y_mm))
    expected = np.einsum("uvn,kn->kuv", terms, values)
    close = {"rtol": 0, "atol": 1e-8 * len(sites)}

    np.testing.assert_allclose(array_factor_on_grid(grid, 10.0, values, u, v), expected, **close)
    along_diagonal = np.einsum("kuu->ku", expected)
    np.testing.assert_allclose(array_factor_at(grid, 10.0, values, u, v), along_diagonal, **close)
    np.testing.assert_allclose(ArrayFactor(grid, 10.0, u, v).forward(values), along_diagonal, **close)
    back = SeparableFactor(grid, 10.0, u, v).crossed_transposed(expected / len(sites))
    np.testing.assert_allclose(back, np.einsum("uvn,kuv->kn", terms, expected / len(sites)), **close)


@pytest.mark.parametrize("is_triangular", [False, True])
@pytest.mark.parametrize("gap_mm", [0.4, 7.0, 30.0])
def test_cells_keep_their_columns_and_rows_across_gaps(gap_mm, is_triangular):
    whole = lattice_sites(Lattice((12.0, 11.0), is_triangular), (20, 12))
    np.testing.assert_array_equal(assigned_sites(with_gaps(whole.xy_mm, gap_mm), whole), np.arange(len(whole)))


def test_the_prediction_is_the_sum_over_the_cells_where_they_are(tiny_spec):
    spec, options = tiny_spec(), {"overrides": {"analysis.radiation": "e-field"}, "jobs": 1}
    designed = rfa.design(spec, **options).layout
    x_mm, y_mm = with_gaps(np.column_stack([designed.x_mm, designed.y_mm]), (9.0, 3.0)).T
    result = rfa.analyse(spec, dict(designed, x_mm=x_mm, y_mm=y_mm), **options)
    assert "RFA721" in [finding.code for finding in result.diagnostics]
    np.testing.assert_allclose([result.layout.x_mm, result.layout.y_mm], [x_mm, y_mm], atol=1e-9)

    fields = result.aperture_field()
    path_mm = np.sqrt((x_mm + 20) ** 2 + y_mm**2 + 90**2)
    left_rad = np.angle(fields.incident[:, 0] * np.exp(1j * K * path_mm) / fields.incident[0, 0])
    assert np.ptp(np.unwrap(left_rad)) < 1e-9

    u = np.sin(np.radians(np.linspace(-80, 80, 161)))
    direct = np.sinc(u * 12.0 * K / (2 * np.pi)) * (np.exp(1j * K * np.outer(u, x_mm)) @ fields.reflected[:, 0])
    predicted = result.pattern(np.degrees(np.arcsin(u)), 0).co
    peak = np.abs(direct).argmax()
    np.testing.assert_allclose(predicted / predicted[peak], direct / direct[peak], atol=1e-8)
    assert result.summary["frequencies"][0]["peak_gain_dbi"] == pytest.approx(
        20 * np.log10(abs(predicted[peak])), abs=0.02
    )


def table(path, xy_mm):
    path.write_text("x_mm,y_mm,size_mm\n" + "".join(f"{x},{y},7.5\n" for x, y in xy_mm))
    return path


def sites_mm():
    return lattice_sites(Lattice((12.0, 12.0)), (8, 6)).xy_mm


def test_the_board_and_its_seam_follow_the_panels(tiny_spec, run_rfa, tmp_path):
    spec = tiny_spec("[fabrication]\npanel_mm = 100.0\nmargin_mm = 4.0\ntolerance_mm = 0.02\n", patches=True)
    table(tmp_path / "board.csv", with_gaps(sites_mm(), (15.0, 0.0)))
    outcome = run_rfa("analyse", spec, "--layout", "board.csv", "-o", "out", "-j", 1)
    assert outcome.status == 0, outcome.err
    assert "48 of the 48 cells are off the lattice" in outcome.err
    assert "X53250000Y" in (tmp_path / "out/fab/tiny-B1-F_Cu.gbr").read_text()  # 42 + 7.5 + half the patch
    assert "X59500000Y" in (tmp_path / "out/fab/tiny-B1-Edge_Cuts.gbr").read_text()


def test_the_whole_board_model_refuses_them_by_name(tiny_spec, tmp_path):
    board = table(tmp_path / "board.csv", with_gaps(sites_mm(), 1.0))
    with pytest.raises(rfa.RfaError, match=r'RFA722 analysis.model = "whole-board" needs every cell on the lattice'):
        rfa.analyse(tiny_spec(patches=True), board, overrides={"analysis.model": "whole-board"}, jobs=1)


@pytest.mark.parametrize(
    "changed",
    [lambda xy: xy * 1.02, lambda xy: xy / 25.4, lambda xy: xy + 3.0, lambda xy: with_gaps(xy, 1.0) + 48],
    ids=["another period", "inches", "all shifted", "origin at a corner"],
)
def test_a_table_of_another_lattice_is_still_refused(tiny_spec, tmp_path, changed):
    with pytest.raises(rfa.RfaError, match="RFA670"):
        rfa.analyse(tiny_spec(patches=True), table(tmp_path / "board.csv", changed(sites_mm())), jobs=1)


@pytest.mark.slow
def test_the_whole_board_model_takes_a_lattice_that_is_shifted_as_one(tiny_spec, tmp_path):
    """A plane wave along the normal lights a board alike wherever it is, so a shift only delays the far field."""
    (tmp_path / "board.gbr").write_text(gerber(patches(size_mm=SIZE_MM / 10 + 7)))
    changes = {"aperture.cells": [5, 4], "analysis.model": "whole-board", "beam": None}
    changes["feed"] = {"model": "plane-wave", "theta_deg": 0.0}
    theta_deg = np.array([0.0, 10.0, 40.0])
    centred, shifted = (
        rfa.analyse(tiny_spec(patches=True), tmp_path / "board.gbr", overrides=changes | origin, jobs=1)
        .pattern(theta_deg, 0)
        .co
        for origin in ({}, {"layout.origin_mm": [-2.5, 1.0]})
    )
    np.testing.assert_allclose(shifted, centred * np.exp(1j * K * 2.5 * np.sin(np.radians(theta_deg))), rtol=1e-3)
