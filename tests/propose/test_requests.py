"""Requests that are mistaken, or out of reach."""

import math
import re

import pytest

import rfa


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--ghz 10e9", "--ghz must be from 1 to 300"),
        ("--gain-dbi nan", "--gain-dbi must be from 10 to 50"),
        ("--band-ghz 9.5", "two frequencies"),
        ("--band-ghz 9.5-10.5", "cannot read --band-ghz"),
        ("--band-ghz 10.5,9.5", "rising"),
        ("--band-ghz 11,12", "does not hold the design frequency"),
        ("--theta-deg 95", "--theta-deg must be"),
        ("--phi-deg 90", "add --theta-deg"),
        ("--max-size-mm 0.3", "give it in mm"),
        ("--max-layers 0", "--max-layers must be"),
        ("--max-axial-ratio-db 2", "a linear beam"),
        ("--material RO4030C", "did you mean RO4003C"),
        ("--material air", "with copper"),
        ("--panel-mm 1,2,3", "--panel-mm must be"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(run_rfa, tmp_path, flags, words):
    outcome = run_rfa("propose", "--ghz", 10, "--gain-dbi", 28, *flags.split())
    assert outcome.status == 2
    assert "RFA830" in outcome.err
    assert words in outcome.err
    assert not list(tmp_path.iterdir())


def test_every_argument_of_the_wrong_type_is_named(tmp_path):
    with pytest.raises(rfa.RfaError) as refusal:
        rfa.propose("10", None, tmp_path, polarization="circular", max_layers=1.5, materials=[3])
    assert [finding.code for finding in refusal.value.diagnostics] == ["RFA830"] * 5


def test_a_board_too_small_is_answered_by_its_area_with_no_cell_solved(tmp_path):
    result = rfa.propose(10, 35, tmp_path / "out", max_size_mm=300, max_height_mm=900, cache_dir=tmp_path / "cache")
    bound_dbi = 10 * math.log10(4 * math.pi * (300 / 29.979) ** 2)
    assert not result.passed
    assert result.shortfall.limits == ("max_size_mm",)
    assert f"at most {bound_dbi:.1f} dBi" in result.shortfall.reason
    assert bound_dbi - 3 < result.shortfall.reachable_gain_dbi < bound_dbi - 1  # 50 % to 80 % of the area
    needed_mm = float(re.search(r"to about (\d+)", result.shortfall.remedies[0])[1])
    assert 0.5 < 10**3.5 / (4 * math.pi * (needed_mm / 29.979) ** 2) < 0.8
    assert not (tmp_path / "cache").exists()


@pytest.mark.parametrize(
    ("request_", "limit"),
    [({"max_height_mm": 40}, "max_height_mm"), ({"band_ghz": (8, 12), "max_layers": 2}, "band_ghz")],
)
def test_the_limit_that_binds_is_named(tmp_path, request_, limit):
    shortfall = rfa.propose(10, 40, tmp_path, **request_).shortfall
    assert shortfall.limits == (limit,)
    assert shortfall.reachable_gain_dbi < 40


def test_an_etching_too_coarse_for_any_cell_is_named(tmp_path):
    shortfall = rfa.propose(94, 24, tmp_path, min_feature_mm=0.9, materials="RO4003C", max_layers=1, jobs=1).shortfall
    assert shortfall.limits == ("min_feature_mm",)


@pytest.mark.slow
def test_what_is_said_to_be_within_reach_can_be_had(tmp_path):
    limits = {"max_size_mm": 160, "max_layers": 1, "materials": "RO3003", "jobs": 1}
    reachable_dbi = rfa.propose(12, 30, tmp_path, **limits).shortfall.reachable_gain_dbi
    result = rfa.propose(12, reachable_dbi, tmp_path, **limits)
    assert result.passed
    assert all(each.board_mm <= 160 for each in result.proposals)
