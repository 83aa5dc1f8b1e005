"""Every mistake in a spec is reported in one run, at its line, with a code and a hint."""

import json
import tomllib

import pytest

import rfa
from rfa.jobs.loading import load


def mistakes(path, **overrides):
    with pytest.raises(rfa.RfaError) as caught:
        rfa.load_spec(path, **overrides)
    return [found for found in caught.value.diagnostics if found.severity == "error"]


def edited(path, *pairs):
    text = path.read_text()
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")
    return path


def line_of(path, text):
    lines = path.read_text("utf-8").split("\n")
    return max(number for number, line in enumerate(lines, 1) if text in line)


def test_syntax_keys_types_and_physics_are_reported_together(tiny_spec):
    path = edited(
        tiny_spec("[require]\nmin_gain_dbi = 20 dBi\n[fabrication]\nmargin_mm = 1\nmargin_mm = 2\n", patches=True),
        ("period_mm", "perod_mm"),
        ("q = 6.0", 'q = "6"'),
        ("1.524", "0.001524"),
        ("theta_deg = 12.0", "theta_deg = 95.0"),
    )
    found = mistakes(path)
    texts = ["perod_mm", "0.001524", 'q = "6"', "95.0", "20 dBi", "margin_mm = 2"]
    assert [each.line for each in found] == [line_of(path, text) for text in texts]
    assert [each.code for each in found if each.code < "RFA2"] == ["RFA104", "RFA120", "RFA106", "RFA102", "RFA103"]
    assert str(found[0]) == (
        f"{path}:9:1: error RFA104 unknown key `perod_mm` in [aperture]\n  hint: did you mean `period_mm`?"
    )


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ('"patch"', '"Patches"', "RFA108", "did you mean `patch`?"),
        ('"patch"', "patch", "RFA102", "needs quotes"),
        ('"patch"', "“patch”", "RFA102", "typographic quotes"),
        ('"pencil"', '"laser"', "RFA108", '"sector-cosec"'),
        ("[aperture]", "[apperture]", "RFA104", "did you mean `aperture`?"),
        ("[[stack]]", "[stack]", "RFA106", "double brackets"),
        ("period_mm = 12.0", "period_cm = 1.2", "RFA104", "Convert"),
        ("period_mm = 12.0", "period_mm = 12,5", "RFA102", "decimal point"),
        ("period_mm = 12.0", "period_mm = true", "RFA106", "a number or a list"),
        ("period_mm = 12.0", "period_mm = nan", "RFA106", "finite"),
        ("period_mm = 12.0", "period_mm = [12.0, -1]", "RFA107", "`aperture.period_mm.1` must be more than 0"),
        ("period_mm = 12.0", "period_mm = [12.0]", "RFA107", "too few"),
        ("[8, 6]", "[8.5, 6]", "RFA106", "a whole number"),
        ("[8, 6]", "[8, 6, 1]", "RFA107", "at most 2"),
        ("[8, 6]", "[1100, 1000]", "RFA112", "1,100,000 cells"),
        ("design_ghz = 10.0", "design_ghz = 10e9", "RFA122", "in Hz, write 10"),
        ("design_ghz = 10.0", "design_ghz = 10000", "RFA122", "in MHz, write 10"),
        ("[5.0, 10.0]", "[10.0, 5.0]", "RFA109", "must rise"),
        ("[5.0, 10.0]", "[0.005, 0.01]", "RFA120", "did you mean 10?"),
        ("size_mm = [5.0, 10.0]", "width_mm = 1.0", "RFA104", 'belongs to family = "dipole"'),
        ("phi_deg = 0.0", "min_gain_dbi = 20", "RFA104", "belongs in [require]"),
        ("loss_tangent", "tan_delta", "RFA104", "did you mean `loss_tangent`?"),
        ("format = 1", "format = 2", "RFA110", "upgrade"),
    ],
)
def test_one_mistake_gives_one_error_at_its_line(tiny_spec, old, new, code, words):
    path = edited(tiny_spec(patches=True), (old, new))
    (found,) = mistakes(path)
    assert (found.code, found.line) == (code, line_of(path, new))
    assert words in str(found)


def test_a_misspelt_key_does_not_hide_the_physics_of_its_table(tiny_spec):
    path = edited(tiny_spec(patches=True), ("period_mm", "perod_mm"), ("[5.0, 10.0]", "[5.0, 13.0]"))
    assert [each.key for each in mistakes(path)] == ["aperture.perod_mm", "element.size_mm"]


def test_a_missing_key_is_reported_at_its_table(tiny_spec):
    path = edited(tiny_spec(), ("cells = [8, 6]\n", ""), ('family = "ideal"\n', ""))
    found = [(each.code, each.key, each.line) for each in mistakes(path)]
    assert found == [("RFA105", "aperture.cells", 7), ("RFA105", "element.family", 10)]


def test_a_kind_named_like_one_of_its_keys_is_still_placed(tiny_spec):
    path = edited(tiny_spec(), ('"cos-q"\nq = 6.0', '"file"\nfile = 3'))
    (found,) = mistakes(path)
    assert (found.key, found.line) == ("feed.file", line_of(path, "file = 3"))


def test_json_is_the_same_spec_and_a_repeated_key_is_refused(tiny_spec):
    toml = tiny_spec(patches=True)
    path = toml.with_suffix(".json")
    path.write_text(json.dumps({"$schema": "rfa.json", **tomllib.loads(toml.read_text())}, indent=2))
    assert rfa.load_spec(path) == rfa.load_spec(toml)
    edited(path, ('"q": 6.0,', '"q": 6.0,\n"q": 7.0,'), ("period_mm", "period"))
    found = [(each.code, each.line) for each in mistakes(path)]
    assert found == [("RFA104", line_of(path, '"period"')), ("RFA103", line_of(path, "7.0"))]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spec_saved_on_windows_is_the_same_spec(tiny_spec, encoding):
    path = edited(tiny_spec(), ('"tiny"', '"año"'))
    clean = rfa.load_spec(path)
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert rfa.load_spec(path) == clean


def test_a_whole_number_may_have_a_point(tiny_spec):
    clean = rfa.load_spec(tiny_spec())
    assert rfa.load_spec(edited(tiny_spec(), ("format = 1", "format = 1.0"), ("[8, 6]", "[8.0, 6e0]"))) == clean


def test_what_is_left_out_takes_its_default(tiny_spec):
    unstated = ['format = 1\nname = "tiny"\n', 'model = "cos-q"\n', 'kind = "pencil"\n']
    assert rfa.load_spec(tiny_spec()) == rfa.load_spec(edited(tiny_spec(), *((line, "") for line in unstated)))


def test_a_missing_data_file_is_reported_at_its_key(tiny_spec, tmp_path):
    (tmp_path / "Masks").mkdir()
    (tmp_path / "Masks" / "spain.csv").write_text("u,v")
    pencil = 'kind = "pencil"\ntheta_deg = 12.0\nphi_deg = 0.0'
    path = edited(tiny_spec(), (pencil, "kind = \"mask\"\nfile = 'Masks\\Spain2.csv'"))
    (found,) = mistakes(path)
    assert (found.code, found.line, found.hint) == ("RFA101", line_of(path, "Spain2"), "did you mean `spain.csv`?")
    assert load(edited(path, ("Spain2", "spain"))).files == {"Masks\\spain.csv": b"u,v"}


def test_overrides_reach_into_lists_and_make_tables(tiny_spec):
    hole = {"x_mm": 0, "y_mm": 0, "diameter_mm": 2}
    overrides = {
        "stack.0.thickness_mm": 2,
        "aperture.cells": (4, 5),
        "fabrication.holes.0": hole,
        "element.size_mm": None,
    }
    spec = rfa.load_spec(tiny_spec(patches=True), overrides=overrides)
    assert (spec.stack[0].thickness_mm, spec.aperture.cells, spec.element.size_mm) == (2.0, (4, 5), None)
    assert spec.fabrication.holes[0].diameter_mm == 2


@pytest.mark.parametrize(
    ("key", "code"),
    [("stack.5.thickness_mm", "RFA111"), ("name.x", "RFA111"), ("a..b", "RFA111"), ("beam.theta", "RFA104")],
)
def test_an_override_that_leads_nowhere_is_refused(tiny_spec, key, code):
    (found,) = mistakes(tiny_spec(patches=True), overrides={key: 1})
    assert found.code == code
    assert "set" in found.message


@pytest.mark.parametrize(
    ("pairs", "keys"),
    [
        ([("q = 6.0", 'q = "6"'), ("90.0]", "-90.0]")], ["feed.q", "feed.position_mm"]),
        ([("q = 6.0", "q = 6 dB"), ("90.0]", "-90.0]")], ["", "feed.position_mm"]),
        ([("theta_deg = 12.0", "theta_deg = 95.0\nzoo = 1")], ["beam.theta_deg", "beam.zoo"]),
        ([("[8, 6]", "[8, 0]"), ("10.0]", "13.0]")], ["aperture.cells.1", "element.size_mm"]),
        ([("1.524", "0.001524"), ("3.38", "0.5")], ["stack.0.thickness_mm", "stack.0.permittivity"]),
        (
            [('"patch"', '"Patch"\noutline = 1'), ("10.0]", "-1]")],
            ["element.family", "element.outline", "element.size_mm.1"],
        ),
        ([('"patch"', '"pach"'), ("10.0]", "13.0]")], ["element.family", "element.size_mm"]),
    ],
)
def test_one_mistake_hides_no_other_in_its_table(tiny_spec, pairs, keys):
    found = mistakes(edited(tiny_spec(patches=True), *pairs))
    assert ["" if each.code == "RFA102" else each.key for each in found] == keys


def test_a_doubtful_key_brings_no_false_finding(tiny_spec):
    """Taken at their defaults, the sweep would leave the cell, the hole the board, and `points` would lack a band."""
    hole = "[fabrication]\nmargin_cm = 5\n[[fabrication.holes]]\nx_mm = 80\ny_mm = 0\ndiameter_mm = 3\n"
    rings = '"rings"\ncount = 1\nwidth_mm = 1\nsweep = "evolve"'
    pairs = [('"patch"', rings), ("10.0]", "18.0]"), ("design_ghz = 10.0", "design_ghz = 10.0\nzoo = 1")]
    with pytest.raises(rfa.RfaError) as caught:
        rfa.load_spec(edited(tiny_spec(hole, patches=True), *pairs))
    assert [each.key for each in caught.value.diagnostics] == [
        "frequency.zoo",
        "element.sweep",
        "fabrication.margin_cm",
    ]


@pytest.mark.parametrize(
    ("element", "blamed"),
    [
        ('"rings"\ncount = 2\nwidth_mm = [1, 1, 1]\ngap_mm = 0.5', "width_mm"),
        ('"ring-patch"\nwidth_mm = 1\ngap_mm = 0.5\ngap_ratio = 0.1', "gap_ratio"),
        ('"cross"\nwidth_mm = 12.5', "width_mm"),
    ],
)
def test_an_impossible_element_is_reported_at_its_key(tiny_spec, element, blamed):
    path = edited(tiny_spec(patches=True), ('"patch"', element))
    (found,) = mistakes(path)
    assert found.line == line_of(path, blamed)


@pytest.mark.parametrize(
    ("overrides", "code", "words"),
    [
        ({"fabrication.tolerance_mm": 50}, "RFA121", "in µm, write 0.05"),
        ({"fabrication.holes.0": {"x_mm": 0.04, "y_mm": 0, "diameter_mm": 0.0032}}, "RFA120", "did you mean 3.2"),
        ({"frequency.band_ghz": [9, 12], "frequency.points": 1}, "RFA123", "10.5 GHz"),
    ],
)
def test_a_value_that_cannot_be_meant_is_pointed_out(tiny_spec, overrides, code, words):
    path = tiny_spec(patches=True)
    try:
        found = load(path, overrides).findings
    except rfa.RfaError as error:
        found = error.diagnostics
    assert [each.code for each in found if words in str(each)] == [code]


@pytest.mark.parametrize(
    ("overrides", "gone"),
    [
        ({"element.family": "ideal"}, "size_mm"),
        ({"stack[0].material": "RO4003C"}, "permittivity, loss_tangent"),
        ({"feed.model": "horn", "feed.gain_dbi": 14}, "q"),
        ({"feed.q_e": 5, "feed.q_h": 7}, "q"),
    ],
)
def test_an_override_takes_the_place_of_the_keys_that_it_rules_out(tiny_spec, overrides, gone):
    notes = [each.message for each in load(tiny_spec(patches=True), overrides).findings if each.code == "RFA113"]
    assert len(notes) == 1
    assert f"replaces {gone} in" in notes[0]


def test_an_override_excuses_no_slip_and_no_later_spec(tiny_spec, run_rfa):
    path = tiny_spec(patches=True)
    assert mistakes(path, overrides={"element.family": "patch", "element.count": 2})[0].code == "RFA104"
    until = ("--until", "requirement")
    assert run_rfa("build", path, "--set", "stack.0.material=RO4003C", *until).status == 0
    assert run_rfa("build", path, "--set", "feed.q_e=5", "--set", "feed.q_h=7", *until).status == 0
    edited(path, ("q = 6.0", "q = 6.0\nq_e = 5\nq_h = 7"))
    assert run_rfa("build", path, *until).status == 2


def test_ideal_cells_ignore_the_sizes_with_a_warning(tiny_spec):
    loaded = load(edited(tiny_spec(), ('"ideal"', '"ideal"\nsize_mm = [2, 11]')))
    assert [(each.code, each.key) for each in loaded.findings] == [("RFA217", "element.size_mm")]


def test_an_item_of_a_list_that_the_spec_lacks_is_one_mistake(tiny_spec):
    (found,) = mistakes(tiny_spec(), overrides={"feed.aim_mm.1": 10})
    assert "does not state `feed.aim_mm`" in found.message
