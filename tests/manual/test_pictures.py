"""The script that draws the manual's pictures still runs on today's rfa."""

import pytest
from manual.examples import ROOT


@pytest.mark.slow
@pytest.mark.parametrize("name", ["frame", "optics", "lattices", "stack", "families", "sweeps", "stages", "tutorial"])
def test_a_picture_is_drawn(name, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    from docs.draw.__main__ import PICTURES

    monkeypatch.setattr("docs.draw.canvas.FOLDER", tmp_path)
    PICTURES[name]()
    (picture,) = tmp_path.iterdir()
    assert picture.stem == name
    assert picture.stat().st_size > 1000
