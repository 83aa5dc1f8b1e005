"""Past a limit a spec is refused at once, and the manual states each one."""

from pathlib import Path

import pytest

from rfa.base import limits


def test_the_manual_states_every_limit():
    page = (Path(__file__).parents[2] / "docs/reference/limits.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        assert not name.startswith("MAX_") or f"| {value:,} |" in page, name


@pytest.mark.parametrize(
    ("setting", "limit"),
    [
        ("aperture.cells=[100000, 100000]", limits.MAX_CELLS),
        ("frequency={design_ghz=10.0, band_ghz=[9.0, 11.0], points=1000000000}", limits.MAX_FREQUENCIES),
        ("tolerance.trials=1000000000000", limits.MAX_TRIALS),
    ],
)
def test_a_design_past_a_limit_is_refused(tiny_spec, run_rfa, setting, limit):
    outcome = run_rfa("build", tiny_spec(), "--set", setting)
    assert outcome.status == 2
    assert str(limit) in outcome.err.replace(",", "")


def test_deep_nesting_is_refused(tiny_spec, run_rfa):
    outcome = run_rfa("build", tiny_spec("deep = " + "[" * 5000 + "]" * 5000))
    assert outcome.status == 2
    assert str(limits.MAX_NESTING) in outcome.err


def test_a_file_past_the_limit_is_refused_unread(tiny_spec, run_rfa):
    path = tiny_spec("\n[[output.measured]]\nfile = 'huge.cut'\n")
    with path.with_name("huge.cut").open("wb") as sparse:
        sparse.truncate(limits.MAX_FILE_BYTES + 1)
    outcome = run_rfa("build", path)
    assert outcome.status == 2
    assert "500" in outcome.err
