"""The page kit: numbers, axes, curves and images."""

import base64
import io
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from rfa.antenna.sites import aperture_sites
from rfa.elements.concentric import Concentric, Spacing
from rfa.elements.family import Family
from rfa.elements.shapes import Polygon, Trace
from rfa.report.widgets.chart import SIDE, Chart, Series, histogram
from rfa.report.widgets.colours import ColourScale, phase_scale
from rfa.report.widgets.copper import copper_of
from rfa.report.widgets.coverage_map import map_degrees
from rfa.report.widgets.mask_grid import mask_grid
from rfa.report.widgets.numbers import brief, fixed
from rfa.report.widgets.scales import Axis, fit_scale
from rfa.synthesis.mask import Mask
from rfa.synthesis.target import Target


def pixels(url):
    """Decode with another library: (rows from the top, columns, RGBA)."""
    return np.array(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))).convert("RGBA")).astype(int)


def drawn_pieces(chart):
    """Follow the first series' path and its transform as SVG does: (n, 2) points of the plot for each piece."""
    x_factor, _, _, y_factor, *offset = map(float, chart.transform.removeprefix("matrix(")[:-1].split())
    pieces = (np.array(re.findall(r"-?\d+", piece), dtype=int) for piece in chart.strokes[0].path.split("M")[1:])
    return [np.rint(moves.reshape(-1, 2).cumsum(axis=0) * (x_factor, y_factor) + offset) for moves in pieces]


def test_numbers_have_no_negative_zero_and_no_nan():
    assert [fixed(-0.001), fixed(-1.234), fixed(0.5, sign=True), fixed(-0.001, sign=True)] == [
        "0.00",
        "−1.23",
        "+0.50",
        "0.00",
    ]
    assert fixed(float("nan")) == fixed(None) == brief(float("inf")) == "–"
    assert brief(0.1 + 0.2, "°") == "0.3°"


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e9, 1e9) | st.just(float("nan")), max_size=4), st.booleans())
def test_any_values_get_a_few_distinct_ticks_on_the_axis(values, log):
    ticks = fit_scale(Axis("x", log=log), np.array(values, dtype=float), padding=0.05).ticks
    assert 1 <= len(ticks) <= 8
    assert len({tick.text for tick in ticks}) == len(ticks)
    assert all(0 <= tick.percent <= 100 for tick in ticks)


def test_a_curve_has_y_up_and_breaks_at_nan():
    chart = Chart("", Axis("x", (0, 4)), Axis("y", (0, 2)), (Series("", [0, 1, 2, 3, 4], [0, 2, np.nan, 1, 1]),))
    assert [piece.tolist() for piece in drawn_pieces(chart)] == [[[0, SIDE], [2500, 0]], [[7500, 5000], [SIDE, 5000]]]


def test_thinning_a_long_curve_keeps_a_lone_spike_and_a_lone_null():
    y = np.zeros(200_001)
    y[50_000], y[150_001] = 1, -1
    chart = Chart("", Axis("x"), Axis("y", (-1, 1)), (Series("", np.arange(len(y)), y),))
    (points,) = drawn_pieces(chart)
    assert len(points) < 2500
    assert points[points[:, 1].argmin()].tolist() == [SIDE // 4, 0]
    assert points[points[:, 1].argmax()].tolist() == [3 * SIDE // 4, SIDE]


def test_zero_lies_on_the_floor_of_a_log_axis():
    chart = Chart("", Axis("x"), Axis("y", log=True), (Series("", [0, 1, 2], [100, 10, 0]),))
    assert drawn_pieces(chart)[0][:, 1].tolist() == [0, SIDE, SIDE]


def test_a_histogram_of_equal_values_is_one_full_bar():
    _, tallest = histogram("", np.full(7, 28.5), "#000000")
    assert tallest == 100


def test_an_image_has_x_to_the_right_and_y_up():
    values = np.zeros((3, 2))
    values[2, 1], values[0, 0] = 1, np.nan
    image = pixels(ColourScale("", (0, 1)).image_url(values))
    assert image.shape == (2, 3, 4)
    assert image[0, 2, :3].sum() > image[1, 2, :3].sum()
    assert image[1, 0, 3] == 0


def test_the_phase_scale_is_cyclic_and_the_others_read_in_grey():
    phase = pixels(phase_scale("").bar_url)[0]
    assert phase[0].tolist() == phase[-1].tolist()
    luminance = pixels(ColourScale("", (0, 1)).bar_url)[0, ::8, :3] @ (0.2126, 0.7152, 0.0722)
    assert np.all(np.diff(luminance) > 0)


@pytest.mark.parametrize("outline, area_mm2", [("square", 8**2 - 6**2 + 5**2), ("circle", np.pi / 4 * 53)])
def test_the_picture_holds_as_much_copper_as_the_shapes(outline, area_mm2):
    family = Concentric((Spacing(mm=1.0), Spacing(mm=0.5)), outline)
    copper = copper_of(aperture_sites((3, 2), (12.0, 10.0)), family, np.full((6, 1), 8.0))
    covered = pixels(copper.picture_url())[..., 3].mean() / 255
    assert covered * 120 == pytest.approx(area_mm2, rel=0.03)  # edges fall between samples an eighth of a mm apart


def test_the_picture_is_not_mirrored():
    class Corner(Family):
        def shape(self, size_mm):
            return (Trace(Polygon(((0, 0), (size_mm[0], 0), (0, size_mm[0])))),)

    sizes = np.array([[1.0], [1.0], [1.0], [4.0]])  # the last cell is at +x, +y
    opacity = pixels(copper_of(aperture_sites((2, 2), (10.0, 10.0)), Corner(), sizes).picture_url())[..., 3]
    sixteenths = opacity.reshape(4, len(opacity) // 4, 4, -1).sum(axis=(1, 3))
    assert np.unravel_index(sixteenths.argmax(), (4, 4)) == (0, 3)
    assert not sixteenths[1::2].any() and not sixteenths[:, ::2].any()


@pytest.mark.parametrize("scattered", [False, True])
def test_the_outline_of_a_round_coverage_is_its_circle(scattered):
    u, v = np.random.default_rng(0).uniform(-0.5, 0.5, (2, 10_000)) if scattered else np.mgrid[-50:50, -50:50] / 100
    u, v = u.ravel(), v.ravel()
    mask = Mask(u, v, np.where(np.hypot(u - 0.1, v) < 0.2, -3.0, -np.inf), np.zeros_like(u))
    ring = max(mask_grid(mask).outline(mask), key=len)
    assert np.hypot(ring[:, 0] - 0.1, ring[:, 1]) == pytest.approx(0.2, abs=0.03 if scattered else 0.01)


def test_a_map_has_east_on_the_right_and_true_angles():
    # Looking along +z with +y up, -x is to the right. At 60 degrees from the normal, du = cos(60) d(theta).
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * 1e-3
    ahead = np.array([np.sin(np.radians(60)), 0])
    target = Target("contour", outline_uv=(ahead + square,), north_rad=np.pi / 2)
    seen = map_degrees(target, np.array([(np.sin(np.radians(58)), 0), (ahead[0], 0.001)]))
    assert seen == pytest.approx(np.array([(2, 0), (0, np.degrees(0.001))]), abs=1e-3)
