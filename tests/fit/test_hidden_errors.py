"""A small part of the study in benchmarks/fit.py: boards with hidden errors, solved whole and measured with noise."""

import runpy
from pathlib import Path

import pytest

STUDY = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "fit.py"))


@pytest.mark.slow
@pytest.mark.parametrize(("data", "seed"), [("cuts", 1), ("relative", 2), ("scan", 3)])
def test_hidden_errors_are_found_within_useful_intervals_and_the_second_board_regains_the_loss(data, seed):
    ((_, trial),) = STUDY["trials"](STUDY["SMALL"], [data], seed)
    assert (trial.fit.summary["model"], trial.fit.summary["verdict"]) == ("whole-board", "explained")
    assert len(trial.misses) == 8
    assert trial.is_covered, trial.misses
    assert trial.left_db <= 0.2
    gains, second = trial.fit.summary["gain"], trial.fit.summary["corrected"]
    assert gains["drawn_dbi"] - gains["built_dbi"] == pytest.approx(trial.loss_db, abs=0.1)
    assert second["first_drawn_dbi"] - second["second_dbi"] == pytest.approx(trial.left_db, abs=0.1)
    for name in ("permittivity", "thickness_mm", "feed_z_mm"):
        assert trial.fit.estimates[name].sigma < 0.4 * trial.fit.estimates[name].prior_sigma
