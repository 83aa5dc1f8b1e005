"""The solver's own special functions and folded couplings, against plain ways of finding the same."""

import numpy as np
import pytest
from reference_boards import reference_board
from scipy import special
from scipy.sparse.linalg import gmres

from rfa.analysis.whole_board.complex_bessel import j0_and_j2
from rfa.analysis.whole_board.gmres import gmres_cycle
from rfa.analysis.whole_board.kernel import SmoothKernel, SplitKernel
from rfa.analysis.whole_board.points import cell_grids, point_coupling
from rfa.analysis.whole_board.quadrants import GridError, quadrants_of_parts


def test_the_bessel_functions_agree_with_scipy_s_over_the_lifted_path():
    x = np.geomspace(1e-9, 3000, 2000)[:, None] + 1j * np.linspace(0, 4.5, 5)
    envelope = np.cosh(x.imag) / np.sqrt(1 + np.abs(x))
    assert (np.abs(j0_and_j2(x) - special.jv([[[0]], [[2]]], x)) / envelope).max() < 1e-9


def test_the_kernel_s_table_agrees_with_the_stack():
    split = SplitKernel.of(reference_board("p1").board.design, 10.0)
    kt_squared = np.linspace(0, 2 * split.end, 3001) ** 2
    for read, exact in zip(split.lower_at_many(kt_squared), split.lower(kt_squared), strict=True):
        np.testing.assert_allclose(read, exact, rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize("offset", [(0, 0), (1, 0), (0, 1), (1, 1)])
def test_quadrants_couple_as_the_whole_grids_do(offset):
    design = reference_board("p1").board.design
    split = SplitKernel.of(design, 10.0)
    kernel, grids = SmoothKernel(split, 60.0), cell_grids(design, 10.0, split, (12.0, 13.0))
    assert {len(points_mm) % 2 for points_mm in grids.fine_mm} == {0, 1}
    fine = np.random.default_rng(0).standard_normal((3, 1, 2, *map(len, grids.fine_mm)))

    def whole(sources, points_mm):
        flat = sources.reshape(len(sources), -1)
        return flat @ point_coupling(kernel, points_mm, np.multiply(offset, 12.0)) @ flat.T

    expected = whole(fine, grids.fine_mm) - whole(grids.coarsened(fine), grids.coarse_mm)
    parts, blocks = quadrants_of_parts(fine), GridError(kernel, grids, (12.0, 12.0)).between(offset)
    found = sum(parts[test] @ block.T @ parts[source].T for (test, source), block in blocks.items())
    np.testing.assert_allclose(found, expected, atol=1e-9 * np.abs(expected).max())


@pytest.mark.parametrize(("tolerance", "most_steps"), [(0.1, 40), (1e-9, 6), (1e-9, 80)])
def test_a_cycle_of_gmres_ends_where_scipy_s_does(tolerance, most_steps):
    random = np.random.default_rng(0)
    matrix = np.eye(30) + (random.standard_normal((30, 30)) + 1j * random.standard_normal((30, 30))) / 10
    wanted = random.standard_normal(30) + 1j * random.standard_normal(30)
    expected, _ = gmres(matrix, wanted, rtol=tolerance, restart=most_steps, maxiter=1)
    np.testing.assert_allclose(gmres_cycle(matrix.__matmul__, wanted, tolerance, most_steps), expected, atol=1e-6)
