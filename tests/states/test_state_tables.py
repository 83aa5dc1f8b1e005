"""States from a table."""

import numpy as np
import pytest
from switched_specs import BAR, FEED, WAVE, WAVELENGTH_MM, board, codes, design, figure

import rfa


@pytest.fixture
def tabulated(tmp_path):
    def build(text, element=None, keys=None, **tables):
        (tmp_path / "states.csv").write_text(text)
        table = {"file": str(tmp_path / "states.csv"), **(keys or {})}
        return design({"table": table, **(element or {})}, (8, 8), **{"feed": WAVE, **tables})

    return build


def states_of(result):
    return [
        (each["name"], round(each["magnitude_db"], 2), round(each["phase_deg"], 2))
        for each in result.summary["element"]["states"]
    ]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("state,magnitude_db,phase_deg\n0,-1,20\n1,-2,-165\n", ("0", "1")),
        ("state,magnitude_db,phase_deg\n1,-2,-165\n0,-1,20\n", ("0", "1")),
        ("State;magnitude_db;phase_deg\non;-1;20\noff;-2;-165\n", ("on", "off")),
        ("magnitude_db,phase_deg\n-1,20\n-2,-165\n", ("0", "1")),
        ("bias_v,magnitude_db,phase_deg\n-5,-1,20\n0.7,-2,-165\n", ("-5", "0.7")),
        ("state,ghz,magnitude_db,phase_deg\n0,9,-1,30\n0,11,-1,10\n1,9,-2,-155\n1,11,-2,-175\n", ("0", "1")),
        ("state,ghz,magnitude_db,phase_deg\n0,9,-1,-30\n0,11,-1,-10\n1,9,-2,155\n1,11,-2,175\n", ("0", "1")),  # -iwt
    ],
)
def test_two_rows_are_enough(tabulated, text, names):
    result = tabulated(text)
    assert states_of(result) == [(names[0], -1, 20), (names[1], -2, -165)]
    assert set(result.layout.state) == {0, 1}
    assert result.passed


def test_a_port_above_the_board_is_moved_down_to_it(tabulated):
    result = tabulated("state,phase_deg\n0,0\n1,170\n", keys={"reference_height_mm": WAVELENGTH_MM / 8})
    assert [phase for _, _, phase in states_of(result)] == [90, -100]


def test_each_cell_takes_its_own_incidence(tabulated, tmp_path):
    rows = "".join(f"{state},{theta},{180 * state - theta}\n" for state in (0, 1) for theta in range(0, 61, 5))
    result = tabulated("state,theta_deg,phase_deg\n" + rows, feed=FEED)
    field = result.aperture_field()
    theta_deg = np.degrees(np.arctan(np.hypot(field.x_mm + 30, field.y_mm - 10) / 160))
    expected = np.exp(1j * np.radians(180 * result.layout.state - theta_deg))
    np.testing.assert_allclose(field.reflected[:, 0] / field.incident[:, 0], expected, atol=0.025)


@pytest.mark.slow
def test_what_rfa_cell_writes_stands_in_for_the_solver_and_the_copper_is_still_drawn(tabulated, tmp_path):
    text = rfa.solve_cell(board(BAR), jobs=1).to_csv()
    result = tabulated(text, BAR | {"states": [{"name": "off"}, {"name": "on"}]})
    assert figure(result, "rcs_dbsm") == pytest.approx(figure(design(BAR, (8, 8), feed=WAVE), "rcs_dbsm"), abs=0.02)
    assert codes(result) == []
    result.write(tmp_path / "out")
    assert (tmp_path / "out" / "fab" / "switched-top-pos.csv").exists()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("state,phase_deg\n0,10\n", "has 1 state"),
        ("state,phase_deg\n0,10\n0,190\n", "state 0 at 10 GHz has one value here"),
        ("state,ghz,phase_deg\n0,12,0\n1,12,180\n", "does not reach the design frequency"),
        ("state,theta_deg,phase_deg\n0,0,0\n1,0,180\n0,30,5\n", "lacks a reflection of the state 1"),
        ("a,b,phase_deg\n0,0,0\n1,0,90\n0,1,180\n1,1,270\n", "which is the state"),
        ("state,yy_deg\n0,0\n1,180\n", "holds only yy"),
        ("state,magnitude,phase_deg\n0,2,0\n1,1,180\n", "passive"),
        ("state,magnitude_db,phase_deg\n0,,20\n1,-2,-165\n", "state 0 has a phase at 10 GHz, and no magnitude"),
        ("state,magnitude_db,phase_deg\non,-1,20\noff,-2,-165\nTotal,-3,-145\n", "'Total', would be read as one more"),
    ],
)
def test_a_table_that_cannot_serve_is_refused(tabulated, text, words):
    with pytest.raises(rfa.RfaError, match=words):
        tabulated(text)
