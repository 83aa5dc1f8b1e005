"""Proposals meet their request when built afresh, and a user's files are safe."""

import json
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import rfa

SMALL = {"band_ghz": (9.9, 10.1), "max_layers": 1, "materials": "RO4003C", "max_height_mm": 110, "jobs": 1}
FLAGS = "--ghz 10 --gain-dbi 21 --band-ghz 9.9,10.1 --max-layers 1 --material RO4003C --max-height-mm 110 -j 1 -q"
IMPOSSIBLE = "--ghz 10 --gain-dbi 35 --max-size-mm 300 -j 1 -q"


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    return rfa.propose(10, 21, tmp_path_factory.mktemp("proposals"), **SMALL)


@pytest.fixture
def folder(small, tmp_path):
    return Path(shutil.copytree(small.folder, tmp_path / "out"))


def built_summaries(result, tmp_path, **options):
    assert result.passed
    assert sorted(result.specs) == sorted(result.folder.glob("*.toml"))
    for path in result.specs:
        build = rfa.build(path, tmp_path / path.stem, jobs=1, **options)
        assert build.passed
        assert list((build.folder / "fab").glob("*-fab.zip"))
        yield build.summary


def test_each_spec_meets_the_request_when_built(small, tmp_path):
    for proposal, summary in zip(small.proposals, built_summaries(small, tmp_path), strict=True):
        in_band = [row for row in summary["frequencies"] if 9.9 <= row["ghz"] <= 10.1]
        assert min(row["gain_dbi"] - row["blockage_db"] for row in in_band) >= 21 + 0.25
        assert min(row["gain_dbi"] for row in in_band) == pytest.approx(proposal.lowest_gain_dbi, abs=1e-5)
        assert summary["feed"]["position_mm"][2] <= 110
        assert summary["tolerance"]["yield"] == proposal.yield_fraction


def test_each_spec_carries_the_request_and_keeps_to_its_limits(small):
    for path in small.specs:
        spec = tomllib.loads(path.read_text("utf-8"))
        assert spec["require"] == {"at_ghz": [9.9, 10.0, 10.1], "min_gain_dbi": 21.0}
        assert [layer["material"] for layer in spec["stack"]] == ["RO4003C"]
        assert {"f_over_d", "offset_deg", "edge_taper_db"} <= set(spec["feed"])


def test_every_aim_is_won_once_and_by_the_best(small):
    winners = {aim: each for each in small.proposals for aim in each.wins}
    assert sum(len(each.wins) for each in small.proposals) == len(winners) == 4
    assert winners["smallest"].aperture_mm == min(each.aperture_mm for each in small.proposals)
    assert winners["cheapest"].relative_cost == min(each.relative_cost for each in small.proposals) == 1
    assert winners["widest-band"].bandwidth_ghz == max(each.bandwidth_ghz for each in small.proposals)
    assert winners["best-yield"].yield_fraction == max(each.yield_fraction for each in small.proposals)
    page = (small.folder / "proposals.html").read_text("utf-8")
    for each, path in zip(small.proposals, small.specs, strict=True):
        assert each.title in path.read_text("utf-8")
        assert path.name in page


def test_the_command_writes_the_same_files_and_prints_their_record(small, run_rfa, tmp_path):
    outcome = run_rfa("propose", *FLAGS.split(), "--format", "json")
    assert outcome.status == 0
    written = tmp_path / "build" / "proposals"
    assert json.loads(outcome.out) == json.loads((written / "proposals.json").read_text())
    for path in small.files:
        assert (written / path.name).read_bytes() == path.read_bytes()


def test_an_edited_spec_is_kept_and_the_user_is_told(folder, run_rfa):
    edited = (folder / "smallest.toml").read_text("utf-8") + "# mine\n"
    (folder / "smallest.toml").write_text(edited, "utf-8")
    outcome = run_rfa("propose", *FLAGS.split(), "-o", folder)
    assert outcome.status == 0
    assert "smallest.toml has changed since rfa wrote it" in outcome.err
    assert [path.read_text("utf-8") for path in (folder / "edited").iterdir()] == [edited]


def test_a_request_out_of_reach_leaves_no_earlier_proposal(folder, run_rfa):
    (folder / "mine.toml").write_text("# mine\n")
    outcome = run_rfa("propose", *IMPOSSIBLE.split(), "-o", folder)
    assert outcome.status == 1
    assert "RFA831" in outcome.err
    assert [path.name for path in folder.glob("*.toml")] == ["mine.toml"]
    assert "Nothing meets the request" in (folder / "proposals.html").read_text("utf-8")


def test_a_file_of_the_user_s_under_a_proposal_s_name_stops_it(run_rfa, tmp_path):
    (tmp_path / "cheapest.toml").write_text("# mine\n")
    outcome = run_rfa("propose", *FLAGS.split(), "-o", tmp_path)
    assert outcome.status == 2
    assert "cheapest.toml" in outcome.err
    assert (tmp_path / "cheapest.toml").read_text() == "# mine\n"


@pytest.mark.slow
def test_workers_propose_the_same_circular_beam_as_one_process(tmp_path):
    request = {"polarization": "lhcp", "theta_deg": 30, "phi_deg": 90, "max_size_mm": 200, "max_layers": 1}
    request |= {"materials": ["RO4003C"], "max_axial_ratio_db": 2}
    spread = rfa.propose(10, 22, tmp_path / "spread", jobs=2, cache_dir=tmp_path / "cache", **request)
    for summary in built_summaries(spread, tmp_path, use_cache=False):
        (row,) = [row for row in summary["frequencies"] if row["ghz"] == 10]
        assert row["axial_ratio_db"] <= 2
        assert (row["peak_theta_deg"], row["peak_phi_deg"]) == pytest.approx((30, 90), abs=1.5)
    assert all(each.board_mm <= 200 for each in spread.proposals)
    alone = rfa.propose(10, 22, tmp_path / "alone", jobs=1, use_cache=False, **request)
    assert [path.read_bytes() for path in alone.specs] == [path.read_bytes() for path in spread.specs]


@pytest.mark.slow
def test_the_manual_s_commands_run(run_rfa):
    page = (Path(__file__).parents[2] / "docs" / "proposals.md").read_text("utf-8")
    for command in re.search(r"```sh\n(.*?)```", page, re.DOTALL)[1].splitlines():
        assert run_rfa(*shlex.split(command)[1:], "-j", 1).status == 0
