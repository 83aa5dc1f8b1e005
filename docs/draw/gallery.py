"""Each starter's board, from the DXF that its build writes, and its pattern."""

import re
import tempfile
from pathlib import Path

import ezdxf
import matplotlib.pyplot as plt
import numpy as np
from ezdxf.path import make_path
from matplotlib.collections import PolyCollection

import rfa
from docs.draw.canvas import COPPER, GREY, LAMINATE, ROOT, bare, save_png

STARTERS = re.findall(r"\(pictures/gallery/([\w-]+)\.png\)", (ROOT / "docs" / "gallery.md").read_text("utf-8"))
RANGE_DB = 40
_DETAIL_CELLS = 5


def tutorial_spec(folder):
    (spec,) = rfa.init(Path(folder) / "ka.toml", ghz=28, gain_dbi=26)
    return spec


def tutorial():
    with tempfile.TemporaryDirectory() as folder:
        _draw(tutorial_spec(folder), "tutorial")


def starter(name):
    _draw(ROOT / "specs" / f"{name}.toml", f"gallery/{name}")


def _draw(path, name):
    result = rfa.design(path, jobs=1)
    figure, (board, detail, pattern) = plt.subplots(1, 3, figsize=(8.0, 2.6), width_ratios=(1.2, 1, 1.35))
    _draw_board(result, board, detail)
    beam = rfa.load_spec(path).beam
    kind = beam.kind if beam else None
    if kind == "focus":
        _draw_near_field(result, pattern, beam.point_mm)
    elif kind == "contour":
        theta_rad, phi_rad = np.radians([beam.theta_deg, beam.phi_deg])
        middle_uv = np.sin(theta_rad) * np.array([np.cos(phi_rad), np.sin(phi_rad)])
        _draw_far_field(result, pattern, middle_uv, reach=0.15)
    else:
        _draw_far_field(result, pattern)
    save_png(figure, name)


def _draw_board(result, board, detail):
    with tempfile.TemporaryDirectory() as folder:
        drawings = [ezdxf.readfile(path) for path in result.write(folder).folder.glob("fab/*.dxf")]
    for axes in (board, detail):
        bare(axes)
        for layer in _copper(drawings[0]) if drawings else _states(result):
            axes.add_collection(layer)
    board.autoscale()
    board.set_title(f"{result.summary['cells']:,} cells")
    reach_mm = _DETAIL_CELLS * result.summary["aperture"]["period_mm"][0] / 2
    x_mm = 0.6 * result.layout.x_mm.max()
    detail.set(xlim=(x_mm - reach_mm, x_mm + reach_mm), ylim=(-reach_mm, reach_mm))
    detail.set_title(f"{2 * reach_mm:.0f} mm of it")


def _copper(drawing):
    """Yield the board, then its copper from the lowest layer up."""
    outlines = {}
    for entity in drawing.modelspace():
        outlines.setdefault(entity.dxf.layer, []).append([tuple(at.vec2) for at in make_path(entity).flattening(0.02)])
    yield PolyCollection(outlines["OUTLINE"], facecolor=LAMINATE, edgecolor=GREY, linewidth=0.5)
    copper = sorted((name for name in outlines if name.startswith("COPPER")), reverse=True)
    for name, colour in zip(copper, ["#6b3d16", "#e8b27d", COPPER][-len(copper) :], strict=True):
        yield PolyCollection(outlines[name], facecolor=colour, edgecolor=colour, linewidth=0.1)


def _states(result):
    """Yield a board of ideal switchable cells, which has no copper, shaded by state."""
    corners_mm = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * result.summary["aperture"]["period_mm"] / 2
    centres_mm = np.column_stack([result.layout.x_mm, result.layout.y_mm])
    yield PolyCollection(centres_mm[:, None] + corners_mm, array=result.layout["state"], cmap="copper")


def _draw_far_field(result, axes, middle_uv=(0, 0), reach=1):
    """Show the highest co-polar level among the channels and the polarizations."""
    u, v = np.meshgrid(*[middle + np.linspace(-reach, reach, 241) for middle in middle_uv])
    visible = np.hypot(u, v) < 1
    angles_deg = np.degrees(np.arcsin(np.hypot(u, v)[visible])), np.degrees(np.arctan2(v, u)[visible])
    fields = [
        result.pattern(*angles_deg, channel=channel, polarization=polarization).co
        for channel, section in _channels(result.summary)
        for polarization in (("x", "y") if "y_polarization" in section else (None,))
    ]
    level_db = np.full(u.shape, np.nan)
    level_db[visible] = 20 * np.log10(np.abs(fields).max(axis=0))
    _draw_map(axes, level_db, (u.min(), u.max(), v.min(), v.max()), result.cut().unit)
    axes.set(xlabel="u", ylabel="v")
    axes.locator_params(nbins=4)


def _channels(summary):
    return [(channel["name"], channel) for channel in summary.get("channels", ())] or [(None, summary)]


def _draw_near_field(result, axes, point_mm):
    x_mm, z_mm = np.linspace(-0.6, 0.6, 121) * point_mm[2], np.linspace(0.3, 1.5, 61) * point_mm[2]
    field = result.near_field(x_mm, point_mm[1], z_mm[:, None])
    level_db = 20 * np.log10(np.linalg.norm(field.e_v_per_m, axis=-1))
    _draw_map(axes, level_db, (*x_mm[[0, -1]], *z_mm[[0, -1]]), "dB V/m")
    axes.set(xlabel="x, mm", ylabel="z, mm")


def _draw_map(axes, level_db, extent, unit):
    peak_db = np.nanmax(level_db)
    image = axes.imshow(level_db, origin="lower", extent=extent, vmin=peak_db - RANGE_DB, vmax=peak_db)
    axes.figure.colorbar(image, label=unit, shrink=0.9)
