"""Materials by name, and the stack's own checks."""

from pathlib import Path

import pytest

from rfa.base.diagnostics import RfaError
from rfa.cell.design import Layer
from rfa.jobs.loading import load
from rfa.spec.laminates import LAMINATES, find_laminate
from rfa.stages.support.stack import dielectric_layers


@pytest.fixture
def with_layer(tiny_spec):
    return lambda **layer: load(tiny_spec(patches=True), {"stack": [layer]})


@pytest.mark.parametrize("name", ["RT/duroid 5880", "Rogers RT/Duroid® 5880", "RT5880", "duroid-5880", "RO5880"])
def test_a_name_is_found_however_it_is_spelt(with_layer, name):
    loaded = with_layer(thickness_mm=3.175, material=name)
    assert dielectric_layers(loaded.spec) == (Layer(3.175, 2.2, 0.0009),)
    assert not loaded.findings


def test_the_manual_gives_every_material_as_it_is():
    manual = (Path(__file__).parents[2] / "docs" / "laminates.md").read_text()
    for laminate in LAMINATES:
        assert find_laminate(laminate.name) is laminate
        (row,) = [line for line in manual.splitlines() if line.startswith(f"| `{laminate.name}` |")]
        assert f"| {laminate.permittivity:g} | {laminate.loss_tangent:g} |" in row
        assert ", ".join(f"{thickness:.3f}" for thickness in laminate.sold_mm) in row


@pytest.mark.parametrize(
    ("layer", "words"),
    [
        ({"material": "RO4030C"}, 'did you mean "RO4003C"'),
        ({"material": "plywood"}, "docs/laminates.md"),
        ({"material": "RO4003C", "permittivity": 3.38}, "not both"),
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
    ],
)
def test_a_doubtful_layer_is_warned_of(with_layer, layer, codes):
    assert [finding.code for finding in with_layer(**layer).findings] == codes
