"""A headline is the worst case, or says what it is of: in the report, the terminal, a sweep and a diff."""

import csv
import json
import re

import pytest
from report.conftest import BASE
from report.test_report import Words, text_of

import rfa
from rfa.formats.results.summary import design_figures, headline
from rfa.formats.text.rows import write_numbers_csv, write_rows_csv
from rfa.jobs.repository.diff_formats import as_text

# x has the lower gain, as it is scanned further; y, in the other plane, has a wider beam.
DUAL = BASE | {
    "feed": BASE["feed"] | {"polarization": "dual"},
    "beam": {"kind": "pencil", "theta_deg": 40.0, "phi_deg": 0.0},
    "beam_y": {"kind": "pencil", "theta_deg": 35.0, "phi_deg": 90.0},
}
SWAPPED = DUAL | {"beam": {"kind": "pencil", "theta_deg": 5.0}}
TRIALS = "[tolerance]\ntrials = 10\nfeed_position_mm = 1.0\n"


def build(folder, design):
    (folder / "spec.json").write_text(json.dumps(design))
    return rfa.build(folder / "spec.json", folder / "out", jobs=1)


@pytest.mark.parametrize("design", [DUAL, SWAPPED], ids=["x is weaker", "y is weaker"])
def test_each_headline_of_two_polarizations_is_the_worse(tmp_path, design):
    built = build(tmp_path, design)
    rows = [channel["frequencies"][1] for channel in (built.summary, built.summary["y_polarization"])]
    along, across = (max(row["beamwidth_deg"][plane] for row in rows) for plane in (0, 1))
    pointing = max(row["pointing_error_deg"] for row in rows)
    gain, sidelobe = min(row["gain_dbi"] for row in rows), max(row["sidelobe_db"] for row in rows)
    text, scope = text_of(built).replace("−", "-"), "at 10 GHz, the worse of x and y"

    def of(key, value):
        return f"at 10 GHz, {'xy'[[row[key] for row in rows].index(value)]}-polarized (the worse of x and y)"

    assert f"3 dB beamwidth {along:.1f} × {across:.1f} ° points within {pointing:.2f}°, {scope}" in text
    blockage = f"{max(row['blockage_db'] for row in rows):.1f}"
    assert (f"before {blockage} dB of blockage, {of('gain_dbi', gain)}" in text) == (blockage != "0.0")
    assert re.search("x: Pencil beam .* y: Pencil beam toward θ = 35°", text)
    assert f"Sidelobes {sidelobe:.1f} dB from the peak, {of('sidelobe_db', sidelobe)}" in text
    assert f"{gain:.2f} dBi at 10 GHz, sidelobes {sidelobe:.1f} dB (each the worse of x and y)" in headline(
        built.summary
    )


def test_the_terminal_gives_a_shaped_beam_its_lowest_gain_and_a_diff_calls_the_other_its_peak(built):
    shaped = built("failing")
    assert f"lowest coverage gain {design_figures(shaped.summary)['min_gain_dbi']:.2f} dBi" in headline(shaped.summary)
    titles = [figure.title for figure in rfa.diff(shaped.folder, shaped.folder).figures]
    assert "peak gain at 10 GHz" in titles


def test_a_diff_names_both_polarizations(built):
    titles = [figure.title for figure in rfa.diff(built("contour").folder, built("contour").folder).figures]
    assert {"sidelobes at 10 GHz (x)", "sidelobes at 10 GHz (y)", "cells"} <= set(titles)


def test_a_diff_says_when_a_design_passes_by_asking_less(tiny_spec):
    before = tiny_spec("[require]\nmin_gain_dbi = 40.0\nmax_sidelobe_db = -50.0\n", name="before.toml")
    text = as_text(rfa.diff(before, tiny_spec("[require]\nmin_gain_dbi = 10.0\n"), jobs=1))
    assert "Loosened: min_gain_dbi.\nNo longer required: max_sidelobe_db." in text


def test_the_budget_follows_the_frequency_chosen_for_the_patterns(built, open_page):
    pencil = built("pencil")
    page = open_page(pencil.folder / "report.html")
    page.locator(".choice[data-choice=Frequency] button").first.click()
    budget = page.locator(".card:visible", has_text="Efficiency budget").inner_text().replace("−", "-")
    assert re.search(r"at 9\.5\sGHz", budget)
    assert f"{pencil.summary['frequencies'][0]['budget']['phase_db']:.2f}" in budget


@pytest.mark.parametrize(
    ("require", "verdict", "has_yield"),
    [
        ("", "Built: 2 of 2 variants; no requirement is stated", False),
        ("[require]\nmax_beamwidth_deg = 60.0\n", "Passing: 2 of 2 variants", False),
        ("[require]\nmin_gain_dbi = 5.0\n", "Passing: 2 of 2 variants", True),
    ],
)
def test_a_sweep_claims_no_pass_and_no_yield_that_nothing_tested(tiny_spec, tmp_path, require, verdict, has_yield):
    found = rfa.sweep(tiny_spec(TRIALS + require), tmp_path / "out", vary={"feed.q": [5.0, 6.0]}, jobs=1)
    html = (found.folder / "sweep.html").read_text(encoding="utf-8")
    assert verdict in " ".join(Words(html).lines)
    assert bool(re.search(r'class="[^"]*\bgood\b', html)) == ("| ok" in str(found)) == bool(require)
    assert (found.variants[0].yield_fraction is not None) == ("Yield, %" in html) == has_yield


def test_a_varied_name_is_no_formula_in_the_sweep_csv(tiny_spec, run_rfa, tmp_path):
    varied = ("--vary", 'name="=ZZ(1)","plain"', "--vary", "beam.phi_deg=-10")
    assert run_rfa("sweep", tiny_spec(), *varied, "-o", "out", "--jobs", 1).status == 0
    rows = csv.DictReader((tmp_path / "out" / "sweep.csv").read_text().splitlines())
    assert [(row["name"], row["beam.phi_deg"]) for row in rows] == [("'=ZZ(1)", "-10"), ("plain", "-10")]


@pytest.mark.parametrize("text", ["=A1", "+A1", "-A1", "@SUM(A1)", "  =A1", "\t=A1", "a\r=A1", "a\n=A1", "a;=A1"])
def test_no_text_starts_a_cell_with_a_formula_however_the_csv_is_split(text):
    for content in (write_rows_csv([text], [[text]]), write_numbers_csv([text], ["1\n"])):
        cells = re.split(r"[,;\t\r\n]", content.decode())
        assert not any(cell.lstrip(' "').startswith(tuple("=+-@")) for cell in cells)
