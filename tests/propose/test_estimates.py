"""The cheap models that screen designs, against closed forms and real builds; and the stock that they draw on."""

from pathlib import Path

import numpy as np
import pytest

import rfa
from rfa.jobs.loading import load_source
from rfa.jobs.propose.cell_losses import cell_losses
from rfa.jobs.propose.cells import Cell, first_cells, neighbours
from rfa.jobs.propose.optics import all_optics
from rfa.jobs.propose.request import Request
from rfa.jobs.propose.spec_tables import Design, cell_spec, design_spec
from rfa.jobs.propose.stacks import Process, Sheet, StockStack, processes
from rfa.spec.source import data_source

PATCH = Cell("patch", StockStack((Sheet("RO4003C", 1.524),)), Process("standard", 0.15), 13.0)


def placed(optics, **fields):
    return next(index for index, each in enumerate(optics.placings) if fields.items() <= vars(each).items())


def gains_dbi(tables):
    rows = rfa.design(tables, jobs=1).summary["frequencies"]
    return {row["ghz"]: row["gain_dbi"] for row in rows}


def test_a_distant_feed_on_the_axis_has_the_efficiency_of_a_gaussian_taper():
    optics = all_optics(None, 0.0)
    index = placed(optics, is_round=True, f_over_d=2.0, offset_deg=0.0, taper_db=11.0)
    nepers = 11.0 / 8.686
    of_disc = 2 * (1 - np.exp(-nepers)) ** 2 / nepers  # spillover times taper
    # The feed is not quite distant: 0.5 dB of its taper is spreading.
    assert optics.efficiency_db[index, 0] == pytest.approx(10 * np.log10(of_disc * np.pi / 4), abs=0.2)


@pytest.mark.parametrize(("theta_deg", "phi_deg"), [(None, None), (0.0, 0.0), (-40.0, 60.0)])
def test_the_optics_agree_with_a_build_of_ideal_cells_over_the_band(theta_deg, phi_deg):
    request = Request(10.0, 30.0, (9.6, 10.4), theta_deg=theta_deg, phi_deg=phi_deg)
    optics = all_optics(theta_deg, phi_deg or 0.0)
    index = placed(optics, is_round=False, f_over_d=0.8, offset_deg=np.copysign(20, theta_deg or 1), taper_db=11.0)
    tables = design_spec(Design(PATCH, optics.placings[index], 390.0, None), request, "ideal")
    built = gains_dbi(tables | {"element": {"family": "ideal"}, "stack": [], "tolerance": {}, "fabrication": {}})
    estimate_dbi = optics.gain_dbi(np.array([390.0]), 10.0, np.array(request.required_ghz))[index, 0]
    assert estimate_dbi == pytest.approx([built[ghz] for ghz in request.required_ghz], abs=0.3)


def test_a_cell_s_losses_agree_with_a_build():
    request = Request(10.0, 30.0, (9.7, 10.3))
    optics, losses = all_optics(None, 0.0), cell_losses((PATCH, request))
    index = placed(optics, is_round=True, f_over_d=0.8, offset_deg=20.0, taper_db=11.0)
    tables = design_spec(Design(PATCH, optics.placings[index], 390.0, losses.size_mm), request, "patches")
    built = gains_dbi(tables | {"tolerance": {}, "fabrication": {}})
    estimate_dbi = optics.gain_dbi(np.array([390.0]), 10.0, np.array(request.screened_ghz))[index, 0] - losses.loss_db
    assert estimate_dbi[1:-1] == pytest.approx([built[ghz] for ghz in request.required_ghz], abs=0.4)


@pytest.mark.parametrize("ghz", [1.0, 2.4, 10.0, 35.0, 100.0])
def test_every_stack_is_sold_and_every_cell_is_valid(ghz):
    request = Request(ghz, 25.0)
    first = first_cells(request)
    assert first
    for cell in [*first, *neighbours(first[-1], request)]:
        findings = load_source(data_source(cell_spec(cell, request), Path())).findings
        assert not [finding for finding in findings if finding.key.startswith("stack")]


@pytest.mark.parametrize(
    ("limits", "features_mm"),
    [
        ({}, [0.15, 0.075]),
        ({"process": "standard"}, [0.15]),
        ({"min_feature_mm": 0.3}, [0.3]),
        ({"min_feature_mm": 0.1}, [0.15, 0.1]),
    ],
)
def test_no_process_is_finer_than_allowed(limits, features_mm):
    assert [each.min_feature_mm for each in processes(Request(30.0, 30.0, **limits))] == features_mm
