"""The families with several dimensions, by two methods of rfa's and by an outside solver."""

import csv

import numpy as np
import pytest
from family_cells import CELLS, GHZ, THICK, design_of, differences
from reference_cells import FOLDER

from rfa.cell.design import CellPoints
from rfa.cell.solve import solve

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", CELLS)
def test_the_fast_solver_agrees_with_cg_fft_head_on_and_oblique_turned_and_unturned(name):
    assert differences(name).max() < 0.03


def _entries(row):
    values = [complex(float(row[f"{name}_re"]), float(row[f"{name}_im"])) for name in ("xx", "xy", "yx", "yy")]
    return np.reshape(values, (2, 2))


@pytest.mark.parametrize("splits", [1, 2])
def test_a_split_ring_agrees_with_finite_elements_in_the_limit_of_a_fine_mesh(splits):
    with (FOLDER / "split-ring.csv").open() as file:
        coarse, fine = (row for row in csv.DictReader(file) if int(row["splits"]) == splits)
    design = design_of({"family": "split-ring", "splits": splits, "width_mm": 1.0, "split_deg": 30.0}, **THICK)
    point = CellPoints.broadcast([float(fine["size_mm"])], GHZ, 0.0, 0.0, np.radians(float(fine["rotation_deg"])))
    in_the_limit = 2 * _entries(fine) - _entries(coarse)  # the error is in proportion to the elements' size
    np.testing.assert_allclose(solve(design, point)[0], in_the_limit, rtol=0, atol=0.01)
