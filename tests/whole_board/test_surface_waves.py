"""The waves that a grounded slab guides."""

import numpy as np
import pytest

from rfa.analysis.whole_board.surface_waves import surface_waves
from rfa.base.arrays import wavenumber
from rfa.cell.design import Layer, Stack


@pytest.mark.parametrize("permittivity", [2.46, 2.7, 3.33, 3.38, 3.9])
def test_the_lowest_wave_is_found_even_where_the_search_lands_exactly_on_it(permittivity):
    # TM0 of a grounded slab: permittivity times the decay in the air is kz tan(kz h).
    (wave,) = surface_waves(Stack((Layer(1.524, permittivity),), (0,)), 10.0)
    k0 = wavenumber(10.0)
    decay, kz = np.sqrt(wave.k**2 - k0**2), np.sqrt(permittivity * k0**2 - wave.k**2)
    assert permittivity * decay == pytest.approx(kz * np.tan(kz * 1.524), rel=1e-9)
