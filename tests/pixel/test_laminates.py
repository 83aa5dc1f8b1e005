"""Materials by name, and the stack's own checks."""

import json
from pathlib import Path

import pytest

import rfa
from rfa.base.diagnostics import RfaError
from rfa.cell.design import Layer
from rfa.jobs.loading import load
from rfa.resolve.stack import dielectric_layers
from rfa.spec.laminates import LAMINATES, find_laminate, full_name


@pytest.fixture
def with_layer(tiny_spec):
    return lambda **layer: load(tiny_spec(patches=True), {"stack": [layer]})


@pytest.mark.parametrize("name", ["RT/duroid 5880", "Rogers RT/Duroid® 5880", "RT5880", "duroid-5880", "RO5880"])
def test_a_name_is_found_however_it_is_spelt(with_layer, name):
    loaded = with_layer(thickness_mm=3.175, material=name)
    assert dielectric_layers(loaded.spec) == (Layer(3.175, 2.2, 0.0009),)
    assert not loaded.findings


def test_the_manual_gives_every_material_as_it_is():
    manual = (Path(__file__).parents[2] / "docs" / "reference/laminates.md").read_text()
    for laminate in LAMINATES:
        assert find_laminate(laminate.name) is laminate
        (row,) = [line for line in manual.splitlines() if line.startswith(f"| `{laminate.name}` |")]
        assert f"| {laminate.permittivity:g} | {laminate.loss_tangent:g} |" in row
        assert ", ".join(f"{thickness:.3f}" for thickness in laminate.sold_mm) in row


@pytest.mark.parametrize(
    ("layer", "words"),
    [
        ({"material": "RO4030C"}, 'did you mean "RO4003C"'),
        ({"material": "plywood"}, "docs/reference/laminates.md"),
        ({"material": "plywood", "loss_tangent": 0.01}, "give permittivity"),
        ({"loss_tangent": 0.001}, "either permittivity"),
    ],
)
def test_a_layer_that_names_no_one_dielectric_is_refused(with_layer, layer, words):
    with pytest.raises(RfaError, match=words):
        with_layer(thickness_mm=1.524, **layer)


@pytest.mark.parametrize(
    ("layer", "codes"),
    [
        ({"thickness_mm": 1.52, "material": "RO4003C"}, []),
        ({"thickness_mm": 1.6, "material": "RO4003C"}, ["RFA280"]),
        ({"thickness_mm": 0.304, "material": "RO4450F"}, []),
        ({"thickness_mm": 0.25, "material": "RO4450F"}, ["RFA280"]),
        ({"thickness_mm": 2.7, "material": "Rohacell 31 HF"}, []),
        ({"thickness_mm": 1.5, "permittivity": 3.38, "loss_tangent": 0.27}, ["RFA281"]),
        ({"thickness_mm": 1.27, "material": "RO3006"}, ["RFA282"]),
        ({"thickness_mm": 1.27, "material": "RO3006", "permittivity": 6.5}, []),
        ({"thickness_mm": 1.524, "material": "RO4003C", "permittivity": 2.2}, ["RFA124"]),
    ],
)
def test_a_doubtful_layer_is_warned_of(with_layer, layer, codes):
    assert [finding.code for finding in with_layer(**layer).findings] == codes


@pytest.mark.parametrize(
    ("layer", "dielectric"),
    [
        ({"material": "AD255C"}, (2.6, 0.0014)),
        ({"material": "RO4003C", "permittivity": 3.38}, (3.38, 0.0027)),
        ({"material": "RO4003C", "loss_tangent": 0}, (3.55, 0)),
        ({"material": "Astra MT77", "permittivity": 3, "loss_tangent": 0.0017}, (3, 0.0017)),
    ],
)
def test_a_stated_number_overrides_the_materials_design_value(with_layer, layer, dielectric):
    assert with_layer(thickness_mm=1.524, **layer).spec.stack[0].dielectric == dielectric


@pytest.mark.parametrize(
    ("written", "ordered"),
    [
        ("rohacell-71hf", "Rohacell 71 HF"),
        ("Rohacell 31", "Rohacell 31"),
        ("6010.2LM", "RT/duroid 6010.2LM"),
        ("RO4003", "RO4003C"),
        ("Arlon  25N", "Arlon 25N"),
        ("RO4003C LoPro", "RO4003C LoPro"),
    ],
)
def test_a_name_keeps_its_grade_and_its_maker(written, ordered):
    assert full_name(written) == ordered


def test_the_note_and_the_job_file_name_every_layer(tiny_spec, tmp_path):
    stack = [
        {"thickness_mm": 1.0, "material": "Rohacell 51 HF"},
        {"thickness_mm": 0.127, "material": "Astra\nMT77", "permittivity": 3.0},
        {"thickness_mm": 0.508, "material": "RO4003C", "permittivity": 3.6},
    ]
    built = rfa.build(tiny_spec(patches=True), tmp_path / "out", overrides={"stack": stack}, until="export", jobs=1)
    (job,) = (built.folder / "fab").glob("*.gbrjob")
    sheets = [ply for ply in json.loads(job.read_text())["MaterialStackup"] if ply["Type"] == "Dielectric"]
    named = [("RO4003C", 3.6), ("Astra MT77", 3.0), ("Rohacell 51 HF", 1.07)]
    assert [(sheet["Material"], sheet["DielectricConstant"]) for sheet in sheets] == named
    (note,) = (built.folder / "fab").glob("*.txt")
    for name, permittivity in named:
        assert f"{name}, permittivity {permittivity:g}" in note.read_text()
