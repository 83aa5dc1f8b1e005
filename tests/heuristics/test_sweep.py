import csv
import os

import numpy as np
import pytest

from rfa.analysis.variant import Variant
from rfa.base.diagnostics import RfaError
from rfa.jobs.build import build
from rfa.jobs.sweep import schedule
from rfa.jobs.sweep.job import sweep
from rfa.jobs.sweep.values import choices, grid, sample
from rfa.jobs.sweep.variant import judged, with_best_marked
from rfa.stages import runner


@pytest.mark.parametrize(
    ("stated", "present", "values"),
    [
        ("1,2.5,-3e2", None, (1, 2.5, -300.0)),
        ("[1, 2]", None, (1, 2)),
        ("patch, ring-patch", None, ("patch", "ring-patch")),
        ("RO4003C,RT/duroid 5880", None, ("RO4003C", "RT/duroid 5880")),
        ("[0,0,90],[0,0,120]", None, ([0, 0, 90], [0, 0, 120])),
        (
            '{family="patch"},{family="cross", width_mm=1}',
            None,
            ({"family": "patch"}, {"family": "cross", "width_mm": 1}),
        ),
        (".5,.7", 1.0, (0.5, 0.7)),
        ("0.1:0.4:4", 1.0, (0.1, 0.2, 0.3, 0.4)),
        ("1:2:3", 1.0, (1.0, 1.5, 2.0)),
        ("1:2:3", None, (1.0, 1.5, 2.0)),
        ("8:10:5", 8, (8, 9, 10)),
        (np.arange(2), None, (0, 1)),
    ],
)
def test_values_are_read_as_written(stated, present, values):
    found = choices("key", stated, present)
    assert found == values
    assert list(map(type, found)) == list(map(type, values))


@pytest.mark.parametrize("stated", ["", "3:1:2", "1:1e999:2", "1:2:0", "1:2:3:4", "1,,2", "[1,", 5, [], "1:2:99999"])
def test_values_that_cannot_be_used_are_refused(stated):
    with pytest.raises(RfaError, match="RFA470"):
        choices("key", stated, 1.0)


def test_a_grid_is_every_combination_and_needs_counts():
    assert grid({"a": (1, 2), "b": ("x", "y")}) == [{"a": a, "b": b} for a in (1, 2) for b in "xy"]
    with pytest.raises(RfaError, match="no count"):
        grid({"a": choices("a", "1:2", 1.0)})
    with pytest.raises(RfaError, match="1,000,000 variants"):
        grid(dict.fromkeys("abc", tuple(range(100))))


def test_a_sample_is_a_seeded_latin_hypercube():
    axes = {"real": choices("real", "0:12", 1.0), "whole": choices("whole", "1:4", 1), "word": ("a", "b", "c")}
    drawn = sample(axes, 12, seed=4)
    assert sorted(int(row["real"]) for row in drawn) == list(range(12))
    assert sorted(row["whole"] for row in drawn) == sorted([1, 2, 3, 4] * 3)
    assert sorted(row["word"] for row in drawn) == sorted("abc" * 4)
    assert drawn == sample(axes, 12, seed=4) != sample(axes, 12, seed=5)


def test_the_best_trade_offs_are_those_that_no_passing_variant_beats():
    figures = [(30, 1, 0.9), (29, 2, 0.9), (29, 1, 0.9), (28, 1, 1.0), (30, 1, 0.9), (31, 3, 1.0)]
    statuses = ["ok"] * 5 + ["misses"]
    variants = [
        Variant({}, status, gain_dbi=gain, bandwidth_ghz=band, yield_fraction=share)
        for status, (gain, band, share) in zip(statuses, figures, strict=True)
    ]
    marked = with_best_marked([*variants, Variant({}, "failed")])
    assert [variant.best_trade_off for variant in marked] == [True, True, False, True, True, False, False]


def test_a_variant_that_fails_is_a_row(run_rfa, tiny_spec, tmp_path):
    spec = tiny_spec("[require]\nmin_gain_dbi = 15.0\n")
    outcome = run_rfa("sweep", spec, "--vary", "feed.position_mm.2=-5,90,900", "--jobs", 1)
    assert outcome.status == 0, outcome.err
    folder = tmp_path / "build" / "tiny-sweep"
    rows = list(csv.DictReader((folder / "sweep.csv").read_text(encoding="utf-8").splitlines()))
    assert [(row["feed.position_mm.2"], row["status"]) for row in rows] == [
        ("-5", "failed"),
        ("90", "ok"),
        ("900", "misses"),
    ]
    assert [bool(row["reason"]) for row in rows] == [True, False, True]
    assert [row["best_trade_off"] for row in rows] == ["false", "true", "false"]
    assert "RFA471 variant 1" in outcome.err
    assert len(outcome.out.splitlines()) == 5
    assert "Passing: 1 of 3 variants" in (folder / "sweep.html").read_text(encoding="utf-8")


def test_a_variant_that_breaks_a_stage_is_a_row_and_is_tried_again(tiny_spec, tmp_path, monkeypatch):
    compute, options = runner.Run._compute, {"vary": {"feed.q": [5, 6]}, "cache_dir": tmp_path / "cache", "jobs": 1}

    def short_of_memory(run, name):
        if name == "check" and run._spec.feed.q == 5:
            raise MemoryError
        return compute(run, name)

    with monkeypatch.context() as patch:
        patch.setattr(runner.Run, "_compute", short_of_memory)
        first = sweep(tiny_spec(), tmp_path / "out", **options)
    assert [variant.status for variant in first.variants] == ["failed", "ok"]
    assert "out of memory" in first.variants[0].reason
    assert [variant.status for variant in sweep(tiny_spec(), tmp_path / "out", **options).variants] == ["ok", "ok"]


@pytest.mark.slow
def test_a_variant_that_ends_its_worker_is_a_row_even_when_it_alone_is_left(tiny_spec, tmp_path, monkeypatch):
    monkeypatch.setattr(schedule, "judged", lambda work: os._exit(1) if work.spec.feed.q == 5 else judged(work))
    options = {"vary": {"feed.q": [5, 6]}, "cache_dir": tmp_path / "cache"}
    sweep(tiny_spec(), tmp_path / "out", **options | {"vary": {"feed.q": [6]}}, jobs=1)
    variants = sweep(tiny_spec(), tmp_path / "out", **options, jobs=2).variants
    assert [variant.status for variant in variants] == ["failed", "ok"]
    assert "RFA702" in variants[0].reason


def test_variants_share_their_tables_and_match_their_own_builds(tiny_spec, tmp_path, monkeypatch):
    spec = tiny_spec("[require]\nmin_gain_dbi = 10.0\n[tolerance]\ntrials = 20\n", patches=True)
    overrides = {"frequency.band_ghz": [9.0, 11.0], "frequency.points": 3, "fabrication.tolerance_mm": 0.05}
    compute, computed = runner.Run._compute, []
    monkeypatch.setattr(runner.Run, "_compute", lambda run, name: computed.append(name) or compute(run, name))
    vary = {"beam.theta_deg": [5, 15], "feed.position_mm.2": [90, 91]}
    found = sweep(spec, tmp_path / "out", vary=vary, overrides=overrides, cache_dir=tmp_path / "cache", jobs=1)
    assert computed.count("tables") == 1

    last = found.variants[-1]
    built = build(
        spec, tmp_path / "b", overrides=overrides | last.values, until="check", cache_dir=tmp_path / "cache", jobs=1
    )
    assert "tables" in built.reused
    assert last.gain_dbi == pytest.approx(built.summary["frequencies"][1]["gain_dbi"], abs=1e-3)
    assert last.yield_fraction == built.summary["tolerance"]["yield"]
    assert 0 < last.bandwidth_ghz <= 2


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--vary", "feed.qq=1,2"], "unknown key `qq`"),
        (["--vary", "feed.q"], "KEY=VALUES"),
        (["--vary", "feed.q=1,2", "--vary", "feed.q=3"], "twice"),
        (["--vary", "feed.q=1:2", "--samples", "0"], "0 variants"),
        (["--vary", "feed.q=1:2", "--samples", "2", "--seed", "-1"], "seed"),
    ],
)
def test_bad_options_are_named(run_rfa, tiny_spec, tmp_path, arguments, said):
    outcome = run_rfa("sweep", tiny_spec(), *arguments)
    assert outcome.status == 2
    assert said in outcome.err
    assert not (tmp_path / "build").exists()
