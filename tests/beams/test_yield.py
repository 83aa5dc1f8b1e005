"""`optimize_yield` through whole builds. The boards are read back from their files, and judged on fresh trials."""

import numpy as np
import pytest

import rfa

TOLERANCE_MM = 0.1
PATCHES = {
    "format": 1,
    "name": "yield",
    "frequency": {"design_ghz": 10.0},
    "aperture": {"cells": [12, 10], "period_mm": 12.0},
    "stack": [{"thickness_mm": 1.524, "permittivity": 3.38, "loss_tangent": 0.0025}],
    "element": {"family": "patch", "size_mm": [2.0, 11.0]},
    "feed": {"q": 6.0, "position_mm": [-30.0, 0.0, 100.0]},
    "fabrication": {"tolerance_mm": TOLERANCE_MM},
    "tolerance": {"trials": 10, "seed": 0},
}
PENCIL = {"kind": "pencil", "theta_deg": 20.0}
DESIGNS = {
    "sidelobes": PATCHES | {"beam": PENCIL, "require": {"max_sidelobe_db": -21.5}},
    "mask": PATCHES | {"beam": PENCIL | {"sidelobe_db": -24.0}, "require": {"max_mask_violation_db": 0.5}},
}
# The same optimiser with the same budget, without and with the etching.
OPTIMISATIONS = ({"optimize_ghz": [10.0]}, {"optimize_yield": True})
BUDGET = {"evaluations": 600, "optimize_evaluations": 1500}


@pytest.fixture(scope="module")
def options(tmp_path_factory):
    return {"cache_dir": tmp_path_factory.mktemp("cache"), "jobs": 1}


@pytest.fixture(scope="module", params=DESIGNS)
def boards(request, tmp_path_factory, options):
    """A spec, and the layout files of its two builds."""
    spec = DESIGNS[request.param]
    builds = [
        rfa.build(spec | {"synthesis": BUDGET | each}, tmp_path_factory.mktemp("out") / "board", **options)
        for each in OPTIMISATIONS
    ]
    assert all(build.passed for build in builds)
    return spec, [build.folder / "cells.csv" for build in builds]


def test_the_yield_rises_by_more_than_the_noise_of_fresh_trials(boards, options):
    spec, layouts = boards
    fresh = spec | {"tolerance": {"trials": 400, "seed": 2718}}
    plain, robust = (rfa.analyse(fresh, layout, **options).summary for layout in layouts)
    assert robust["tolerance"]["yield_interval"][0] > plain["tolerance"]["yield_interval"][1] + 0.15
    assert robust["tolerance"]["yield"] > 0.85
    assert robust["frequencies"][0]["gain_dbi"] > plain["frequencies"][0]["gain_dbi"] - 0.5


@pytest.mark.slow
@pytest.mark.parametrize("boards", ["sidelobes"], indirect=True)
def test_more_boards_pass_when_each_is_etched_here_and_analysed_in_full(boards, options):
    """This does not lean on the tolerance study. Of 40 boards, the two counts differ by chance by about 4."""
    spec, layouts = boards
    as_etched = spec | {"fabrication": {}, "element": {"family": "patch", "size_mm": [1.8, 11.2]}}
    passed = []
    for path in layouts:
        cells, random = np.genfromtxt(path, delimiter=",", names=True), np.random.default_rng(31)
        errors_mm = random.uniform(-TOLERANCE_MM, TOLERANCE_MM, (40, len(cells)))
        etched = ({"x_mm": cells["x_mm"], "y_mm": cells["y_mm"], "size_mm": cells["size_mm"] + e} for e in errors_mm)
        passed.append(sum(rfa.analyse(as_etched, layout, **options).passed for layout in etched))
    assert passed[1] >= passed[0] + 10
