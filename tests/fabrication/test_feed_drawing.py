"""The drawing of where the feed goes."""

import io
import tomllib
import zipfile
from xml.etree import ElementTree

import pytest
from conftest import TINY_PATCHES, TINY_SPEC

import rfa

SPEC = tomllib.loads(TINY_SPEC.replace('[element]\nfamily = "ideal"\n', TINY_PATCHES))
SVG = "{http://www.w3.org/2000/svg}"
# From (-30, 40, 120) to the origin is 130 mm, and atan(50 / 120) is 22.62 degrees.
FEED = {"q": 6.0, "position_mm": [-30.0, 40.0, 120.0], "aim_mm": [0.0, 0.0]}


def drawings(folder, **tables):
    rfa.design(SPEC | tables).write(folder)
    return sorted((folder / "fab").glob("*feed-drawing*"))


def words(path):
    return [text.text for text in ElementTree.parse(path).iter(f"{SVG}text")]


@pytest.fixture(scope="module")
def drawing(tmp_path_factory):
    (path,) = drawings(tmp_path_factory.mktemp("out"), feed=FEED, name='<a> & "b"')
    return path


def test_it_dimensions_the_feed_and_keeps_the_name_as_text(drawing):
    said = words(drawing)
    assert {"x = -30.00", "y = 40.00", "z = 120.00", "130.00 mm", "22.62°, toward φ = -53.1°"} <= set(said)
    assert said[0].endswith('<a> & "b"')


def test_no_view_is_mirrored(drawing):
    dots = [each for each in ElementTree.parse(drawing).iter(f"{SVG}circle") if each.get("class") == "solid"]
    places = [complex(float(dot.get("cx")), -float(dot.get("cy"))) for dot in dots]
    seen = [feed - origin for feed, origin in zip(places[::3], places[2::3], strict=True)]
    scale = abs(seen[0]) / 50
    assert [each / scale for each in seen] == pytest.approx([-30 + 40j, -30 + 120j, 40 + 120j], abs=0.1)


def test_it_is_in_the_zip_and_the_note(drawing):
    (archive,) = drawing.parent.glob("*.zip")
    assert zipfile.ZipFile(io.BytesIO(archive.read_bytes())).read(drawing.name) == drawing.read_bytes()
    assert drawing.name in next(drawing.parent.glob("*note.txt")).read_text()


def test_a_circular_feed_is_ordered_with_the_other_hand(tmp_path):
    (path,) = drawings(tmp_path, feed=FEED | {"polarization": "rhcp"})
    assert "LHCP, by the IEEE's rule" in words(path)


def test_each_channel_has_its_own(tmp_path):
    moved = {"name": "side", "design": False, "feed": FEED | {"position_mm": [-20.0, 40.0, 120.0]}}
    first, second = drawings(tmp_path, feed=FEED, channels=[{"name": "main"}, moved])
    assert "x = -30.00" in words(first)
    assert "x = -20.00" in words(second)


def test_a_plane_wave_has_none(tmp_path):
    assert not drawings(tmp_path, feed={"model": "plane-wave", "theta_deg": 10.0})
    assert list((tmp_path / "fab").glob("*.gbr"))
