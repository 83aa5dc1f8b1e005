"""One board as different tools write Gerber. Each must give the sizes that it was drawn with."""

import re
import shutil
import subprocess

import numpy as np
import pytest
import shapely
from layouts.drawn_boards import (
    SIZE_MM,
    XY_MM,
    assert_is_the_board,
    at,
    gerber,
    patches,
    read,
    refusal,
    region,
    spec_of,
    square,
)
from PIL import Image

from rfa.formats.layouts.gerber.arithmetic import evaluate
from rfa.formats.layouts.gerber.reader import read_gerber

CELLS = [(10 + index, x, y, size) for index, ((x, y), size) in enumerate(zip(XY_MM, SIZE_MM, strict=True))]
SQUARE = {"family": "patch"}
ROUND = {"family": "patch", "outline": "circle"}
SQUARE_RING = {"family": "rings", "count": 1, "width_mm": 0.8}
RING = SQUARE_RING | {"outline": "circle"}
ROUND_RECT = (
    "%AMRoundRect*\n0 Corners, then the sides*\n4,1,4,$2,$3,$4,$5,$6,$7,$8,$9,$2,$3,0*\n"
    + "".join(f"1,1,$1+$1,${x},${x + 1}*\n" for x in (2, 4, 6, 8))
    + "".join(f"20,1,$1+$1,${x},${x + 1},${x % 8 + 2},${x % 8 + 3},0*\n" for x in (2, 4, 6, 8))
    + "%\n"
)


def each(draw):
    return "".join(draw(*cell) for cell in CELLS)


def flashed(aperture):
    return each(lambda d, x, y, size: f"%ADD{d}{aperture(size)}*%\nD{d}*\n{at(x, y)}D03*\n")


def circle(x, y, radius, mode="G03"):
    return f"{at(x + radius, y)}D02*\n{mode}*\n{at(x + radius, y)}I{-round(radius * 1e6)}J0D01*\nG01*\n"


def cut_in_ring(_, x, y, size):
    outer, inner = size / 2, size / 2 - 0.8
    hole = circle(x, y, inner, "G02").replace("D02", "D01")
    return f"G36*\n{circle(x, y, outer)}{hole}{at(x + outer, y)}D01*\nG37*\n"


def quadrants(_, x, y, size):
    radius = size / 2 - 0.4
    nm, ends = round(radius * 1e6), [(x, y - radius), (x - radius, y), (x, y + radius), (x + radius, y)]
    arcs = (f"G02{at(*end)}{'IJ'[index % 2]}{nm}D01*\n" for index, end in enumerate(ends))
    return f"G01{at(*ends[-1])}D02*\n{''.join(arcs)}"


def traced(corners):
    return f"{at(*corners[-1])}D02*\n" + "".join(f"{at(*corner)}D01*\n" for corner in corners)


def hatched(_, x, y, size):
    half = size / 2 - 0.05
    rows = np.linspace(y - half, y + half, int(size / 0.09) + 2)
    return traced(square(x, y, 2 * half)) + "".join(f"{at(x - half, row)}D02*{at(x + half, row)}D01*\n" for row in rows)


def in_inches(text_of, head):
    def draw(d, x, y, size):
        return f"%ADD{d}R,{size / 25.4:.6f}X{size / 25.4:.6f}*%\nG54D{d}*X{text_of(x)}Y{text_of(y)}D3*\n"

    return gerber(each(draw), head)


def incremental():
    steps = np.diff(XY_MM, axis=0, prepend=0)
    body = "".join(
        f"%ADD{d}R,{s}X{s}*%\nD{d}*\n{at(*step)}D03*\n" for (d, _, _, s), step in zip(CELLS, steps, strict=True)
    )
    return gerber(body, "%FSLIX46Y46*%\n%MOMM*%\n")


def without_trailing_zeros(mm):
    return f"{round(mm / 25.4 * 1e5):+08d}".rstrip("0").ljust(2, "0")


def rounded(size):
    return "RoundRect,0.05X" + "X".join(f"{value:.6f}" for corner in square(0, 0, size - 0.1) for value in corner)


BLOCK = (
    "%ADD10R,1X0.5*%\n%ADD11R,0.5X0.5*%\n%ABD12*%\nD10*\nX0Y250000D03*\nD11*\nX250000Y-250000D03*X-250000D03*\n%AB*%\n"
)
HOLLOW = "%AMHOLLOW*\n$3=$1-2x$2*\n21,1,$1,$1,0,0,90*\n22,0,$3,$3,-$3/2,0-($3/2),0*%\n"
FRAME = region(square(0, 0, 90))

# The element, the file, and whether gerbv 2.9 knows its commands.
HABITS = {
    "regions": (SQUARE, gerber("%ADD10C,0.1*%\n" + patches()), True),
    "rectangles": (SQUARE, gerber(flashed(lambda size: f"R,{size}X{size}")), True),
    "obrounds": (ROUND, gerber(flashed(lambda size: f"O,{size}X{size}")), True),
    "regular polygons": (SQUARE, gerber(flashed(lambda size: f"P,{size * 2**0.5:.6f}X4X45")), True),
    "apertures with holes": (RING, gerber(flashed(lambda size: f"C,{size}X{size - 1.6:.4f}")), True),
    "inches": (SQUARE, in_inches(lambda mm: round(mm / 25.4 * 1e5), "G04 50% *\n%FSLAX25Y25*MOIN*%\n%IPPOS*%\n"), True),
    "no trailing zeros": (SQUARE, in_inches(without_trailing_zeros, "%FSTAX25Y25*%\nG70*\n%OFA0B0*%\n"), True),
    "decimal points": (SQUARE, in_inches(lambda mm: f"{mm / 25.4:.6f}", "%FSLAX24Y24*%\n%MOIN*%\n"), False),
    "incremental": (SQUARE, incremental(), True),
    "rounded pads": (SQUARE, gerber(ROUND_RECT + flashed(rounded)), True),
    "a macro that erases": (
        SQUARE_RING,
        gerber(HOLLOW + flashed("HOLLOW,{}X0.8".format)),
        True,
    ),
    "cut-ins": (RING, gerber("%ADD10C,0.1*%\n" + each(cut_in_ring)), True),
    "clear polarity": (
        SQUARE_RING,
        gerber(
            "%ADD10C,0.1*%\n"
            + each(lambda _, x, y, s: f"%LPD*%\n{region(square(x, y, s))}%LPC*%\n{region(square(x, y, s - 1.6))}")
        ),
        True,
    ),
    "drawn over a clearance": (
        SQUARE,
        gerber(f"%ADD10C,0.1*%\n{FRAME}%LPC*%\n{region(square(0, 0, 70))}%LPD*%\n{patches()}"),
        True,
    ),
    "a negative": (SQUARE, gerber(f"%IPNEG*%\n{FRAME}%LPC*%\n{patches()}"), False),
    "stroked circles": (
        RING,
        gerber("%ADD10C,0.8*%\nD10*\n" + each(lambda _, x, y, s: circle(x, y, s / 2 - 0.4))),
        True,
    ),
    "discs of one stroke": (
        ROUND,
        gerber(each(lambda d, x, y, s: f"%ADD{d}C,{s / 2}*%\nD{d}*\n{circle(x, y, s / 4)}")),
        True,
    ),
    "single quadrants": (RING, gerber("%ADD10C,0.8*%\nG74*\nD10*\n" + each(quadrants)), True),
    "no quadrant mode": (RING, gerber("%ADD10C,0.8*%\nD10*\n" + each(quadrants)).replace("G75*\n", ""), True),
    "words in any order": (SQUARE, gerber(re.sub(r"(X-?\d+)(Y-?\d+)", r"\2 \1", patches())) + "\0" * 99, False),
    "a square pen": (
        SQUARE_RING,
        gerber("%ADD10R,0.8X0.8*%\nD10*\n" + each(lambda _, x, y, s: traced(square(x, y, s - 0.8)))),
        True,
    ),
    "hatched": (SQUARE, gerber("%ADD10C,0.1*%\nD10*\n" + each(hatched)), True),
    "outlines alone": (SQUARE, gerber("%ADD10C,0*%\nD10*\n" + each(lambda _, x, y, s: traced(square(x, y, s)))), False),
    "scaled blocks": (
        SQUARE,
        gerber(BLOCK + "D12*\n" + each(lambda d, x, y, s: f"%LS{s}*%\n%LR{90 * d}*%\n%LMX*%\n{at(x, y)}D03*\n")),
        False,
    ),
    "one line from Windows": (
        SQUARE,
        "\ufeff" + gerber(patches()).replace("\n", "").replace("Y", "\r\nY") + "\x1a",
        False,
    ),
}


@pytest.mark.parametrize("name", HABITS)
def test_each_habit_gives_the_board(name):
    element, text, _ = HABITS[name]
    assert_is_the_board(read(text, spec_of(element)))


def test_step_and_repeat_copies_dark_and_clear():
    ring = f"{region(square(-24, -18, 7))}%LPC*%\n{region(square(-24, -18, 5.4))}%LPD*%\n"
    assert_is_the_board(read(gerber(f"%SRX5Y4I12.0J12.0*%\n{ring}%SR*%\n"), spec_of(SQUARE_RING)), np.full(20, 7.0))


def test_an_aperture_is_mirrored_before_it_is_turned():
    bar = "%AMBAR*\n21,1,2,1,3,0.5,0*%\n%ADD10BAR*%\nD10*\n%LMX*%\n%LR90*%\n%LS2*%\nX0Y0D03*\n"
    (piece,) = read_gerber(gerber(bar).encode(), "board").copper
    assert piece.bounds == pytest.approx((-2, -8, 0, -4))


def test_a_block_flashed_clear_exchanges_its_dark_and_clear():
    block = f"%ABD10*%\n{region(square(0, 0, 4))}%LPC*%\n{region(square(0, 0, 2))}%AB*%\n"
    copper = read_gerber(gerber(f"{block}%LPD*%\n{FRAME}%LPC*%\nD10*\nX0Y0D03*\n").encode(), "board").copper
    assert sorted(shapely.area(copper)) == pytest.approx([2**2, 90**2 - 4**2])


@pytest.mark.parametrize(
    ("text", "value"), [("1+2x3", 7), ("(1+2)X$2", 12), ("-$1-1/2", -2.5), ("8/2/2", 2), ("$9", 0)]
)
def test_macros_have_the_usual_arithmetic(text, value):
    assert evaluate(text, {1: 2.0, 2: 4.0}) == value


def test_a_file_that_gerbonara_wrote(tmp_path):
    from gerbonara import GerberFile, apertures, graphic_objects
    from gerbonara.utils import MM

    flashes = [
        graphic_objects.Flash(x, y, apertures.CircleAperture(s, s - 1.6, unit=MM), unit=MM) for _, x, y, s in CELLS
    ]
    GerberFile(objects=flashes).save(tmp_path / "board.art")
    assert_is_the_board(read((tmp_path / "board.art").read_bytes(), spec_of(RING)))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("gerbv"), reason="gerbv is not installed")
@pytest.mark.parametrize("name", [name for name, habit in HABITS.items() if habit[2]])
def test_gerbv_draws_the_same_copper(name, tmp_path):
    text = HABITS[name][1]
    (tmp_path / "top.gbr").write_text(text)
    window = ["--origin=-1.25x-1", "--window_inch=2.5x2", "--dpi=200", "--border=0"]
    colours = ["--background=#000000", "--foreground=#FFFFFFFF"]
    subprocess.run(
        ["gerbv", "--export=png", *window, *colours, "--output=top.png", "top.gbr"], cwd=tmp_path, check=True
    )
    drawn = np.array(Image.open(tmp_path / "top.png").convert("L")) > 127
    rows, columns = np.indices(drawn.shape)
    x_mm, y_mm = 25.4 * ((columns + 0.5) / 200 - 1.25), 25.4 * (1 - (rows + 0.5) / 200)
    copper, two_pixels_mm = shapely.union_all(read_gerber(text.encode(), "top.gbr").copper), 2 * 25.4 / 200
    assert drawn[shapely.contains_xy(copper.buffer(-two_pixels_mm), x_mm, y_mm)].all()
    assert not drawn[~shapely.contains_xy(copper.buffer(two_pixels_mm), x_mm, y_mm)].any()


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (gerber("D11*\n"), 5, "the aperture D11 is not defined"),
        (gerber("X0Y0D03*\n"), 5, "before any aperture is chosen"),
        (gerber("%KOX0Y0*%\n"), 5, "'KOX0Y0' is no command"),
        (gerber("X12Q4*\n"), 5, "'X12Q4' is no command"),
        (gerber("%ADD10R,1*%\n"), 5, "needs 2 numbers"),
        (gerber("%ADD10PAD,1*%\n"), 5, "there is no macro 'PAD'"),
        (gerber("%AMA*1,1,1/$1,0,0*%\n%ADD10A,0*%\n"), 6, "divides by zero"),
        (gerber("G36*\nX0Y0D02*\nG03X5000000Y0I1000000D01*\n"), 7, "starts 1 mm from its centre, and ends 4 mm"),
        (gerber("G36*\n"), 0, "a region is never closed"),
        (gerber("%SRX99999Y99999I1J1*%\n"), 5, "its repeats make over"),
        (gerber(patches(), "%FSLAX46Y46*%\n"), 5, "layout.unit"),
        (gerber(patches(), "%MOMM*%\n"), 5, "no format statement"),
        (gerber(region(square(0, 0, 5)))[:-5], 12, "cut short"),
    ],
)
def test_a_damaged_file_is_refused_at_its_line(text, line, words):
    finding = refusal(text)
    assert (finding.code, finding.file, finding.line) == ("RFA724", "board", line)
    assert words in finding.message
