"""What the pictures share: their colours, their arrows and how they are saved."""

import io
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
from PIL import Image

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "docs" / "pictures"
COPPER, LAMINATE, INK, GREY = "#c47a3a", "#f4eee0", "#1d2733", "#8a94a0"
BLUE, ORANGE, GREEN = "#0072b2", "#d55e00", "#009e73"  # from Okabe and Ito, for colour-blind readers

matplotlib.use("agg")
matplotlib.rcParams.update(
    {
        "figure.constrained_layout.use": True,
        "font.size": 10,
        "axes.titlesize": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "rfa",
    }
)


def bare(axes):
    """Make axes a drawing: to scale, and with no frame."""
    axes.set_aspect("equal")
    axes.axis("off")


def arrow(axes, start, end, colour=INK, style="-|>", width=1.0):
    shape = {"arrowstyle": style, "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": width, "mutation_scale": 8}
    axes.annotate("", end, start, arrowprops=shape, annotation_clip=False)


def key(axes, place, words, **style):
    """Write a key of the spec."""
    axes.text(*place, words, **{"family": "monospace", "size": 8.5, "ha": "center", "va": "center"} | style)


def save_svg(figure, name):
    figure.savefig(FOLDER / f"{name}.svg", metadata={"Date": None, "Creator": None})
    plt.close(figure)


def save_png(figure, name):
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=130, bbox_inches="tight")
    plt.close(figure)
    save_small(buffer, name)


def save_small(png, name):
    """Save with a palette, which takes a third of the bytes."""
    picture = Image.open(png).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    picture.save(FOLDER / f"{name}.png", optimize=True)
